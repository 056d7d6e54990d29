//! Round numbers for axes, sliders and snapping.

use crate::model::Interval;
use crate::model::number::trimmed;

/// A size this much above a round number, relative to it, is that number with round-off.
const ROUND_OFF: f64 = 1e-9;

/// The smallest of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_step(size: f64) -> f64 {
    let power = 10f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|step| *step >= size * (1.0 - ROUND_OFF))
        .unwrap_or(10.0 * power)
}

pub fn snap(value: f64, step: f64) -> f64 {
    trimmed((value / step).round() * step)
}

/// At most about `count` round numbers within `range`.
pub fn ticks(range: Interval, count: f64) -> Vec<f64> {
    let step = round_step(range.width() / count.max(2.0));
    let first = (range.low / step).ceil();
    let all = (0..=count.max(2.0) as u32 + 1).map(|index| trimmed((first + f64::from(index)) * step));
    all.take_while(|tick| *tick <= range.high).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_inside() {
        assert_eq!(ticks(Interval::new(-0.05, 0.72), 4.0), [0.0, 0.2, 0.4, 0.6]);
        assert_eq!(ticks(Interval::new(990.0, 1160.0), 4.0), [1000.0, 1050.0, 1100.0, 1150.0]);
    }
}
