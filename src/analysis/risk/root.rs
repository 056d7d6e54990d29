//! Where a rising function passes 0.

use crate::model::Interval;

/// Narrows `bracket`, at whose high end `rising` is at least 0. The Illinois rule does it, with a halving every third
/// step, which a staircase needs.
pub fn crossing(rising: impl Fn(f64) -> f64, mut bracket: Interval) -> Interval {
    let (mut ends, mut last_moved) = ([rising(bracket.low), rising(bracket.high)], 2);
    let finest = f64::EPSILON * bracket.width();
    for step in 0..240 {
        let (guess, resolution) = (
            bracket.low + bracket.width() * ends[0] / (ends[0] - ends[1]),
            finest.max(2.0 * f64::EPSILON * bracket.magnitude()),
        );
        if bracket.width() <= 2.0 * resolution {
            break;
        }
        let at = if step % 3 == 2 || !guess.is_finite() {
            bracket.middle()
        } else {
            guess.max(bracket.low + resolution).min(bracket.high - resolution)
        };
        let value = rising(at);
        let moved = usize::from(value >= 0.0);
        *[&mut bracket.low, &mut bracket.high][moved] = at;
        ends[1 - moved] *= if moved == last_moved { 0.5 } else { 1.0 };
        (ends[moved], last_moved) = (value, moved);
        if value == 0.0 {
            return Interval::point(at);
        }
    }
    bracket
}
