//! What follows from a sum of integer variables taking only multiples of one step.

use super::Problem;

/// The step of `Σ entry × variable`, if all its variables are integers and its entries are short decimals.
pub fn step(entries: impl Iterator<Item = (usize, f64)>, integer: &[bool]) -> Option<f64> {
    const UNIT: f64 = 1e4;
    let mut divisor = 0u64;
    for (column, entry) in entries.filter(|entry| entry.1 != 0.0) {
        let units = entry.abs() * UNIT;
        if !integer[column] || units > 1e14 || (units - units.round()).abs() > 1e-14 * units {
            return None;
        }
        let mut rest = units.round() as u64;
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
    }
    (divisor != 0).then(|| divisor as f64 / UNIT)
}

/// A row whose limits hold no multiple of its step. Branching alone may never find this out.
pub fn contradictory_row(problem: &Problem) -> Option<usize> {
    let program = problem.program;
    program.rows.lines().zip(&program.limits).position(|(row, limits)| {
        step(row.iter(), problem.integer).is_some_and(|step| {
            let slack = 1e-6 + 1e-12 * limits.magnitude();
            limits.is_bounded() && ((limits.low - slack) / step).ceil() > ((limits.high + slack) / step).floor()
        })
    })
}
