//! Mixed-integer rounding, with Marchand and Wolsey's search for the divisor and the complements.

use super::mixed_row::{Candidate, MixedRow};

/// A limit nearer than this to a whole number gives a cut too sensitive to round-off.
const LEAST_FRACTION: f64 = 0.01;
const MOST_DIVISORS: usize = 8;

/// Rounds a weight, given the fraction of the limit.
#[inline]
fn rounded(weight: f64, fraction: f64) -> f64 {
    let whole = (weight + 1e-10).floor();
    whole + (weight - whole - fraction).max(0.0) / (1.0 - fraction)
}

fn fraction(row: &MixedRow, divisor: f64) -> Option<f64> {
    let limit = row.limit / divisor;
    Some(limit - limit.floor())
        .filter(|fraction| (LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(fraction) && limit.abs() < 1e7)
}

/// The cut from `row / divisor`.
pub fn round(row: &MixedRow, divisor: f64) -> Option<Candidate> {
    let fraction = fraction(row, divisor)?;
    let weights = row.wholes.iter().map(|whole| rounded(whole.weight / divisor, fraction)).collect();
    Some(Candidate { weights, slack_factor: 1.0 / (divisor * (1.0 - fraction)), limit: (row.limit / divisor).floor() })
}

/// Judges a divisor by the integers that are off their bounds, which come first in `row`.
fn promise(row: &MixedRow, count: usize, divisor: f64) -> f64 {
    let Some(fraction) = fraction(row, divisor) else { return 0.0 };
    let slack_factor = 1.0 / (divisor * (1.0 - fraction));
    let (mut excess, mut length) =
        (-(row.limit / divisor).floor() - slack_factor * row.slack, slack_factor * slack_factor * row.slack_length);
    for whole in &row.wholes[..count] {
        let weight = rounded(whole.weight / divisor, fraction);
        excess += weight * whole.value;
        length += weight * weight;
    }
    excess / length.sqrt().max(1e-9)
}

/// The deepest cut found. `row` is left with the complements that it needs.
pub fn best(row: &mut MixedRow) -> Option<Candidate> {
    row.wholes.sort_by_key(|whole| whole.value <= 1e-6);
    let count = row.wholes.iter().take_while(|whole| whole.value > 1e-6).count();
    let mut divisors = vec![1.0];
    let largest = row.wholes.iter().map(|whole| whole.weight.abs()).fold(0.0, f64::max);
    for size in row.wholes[..count].iter().map(|whole| whole.weight.abs()).chain([largest, largest + 1.0]) {
        if divisors.len() < MOST_DIVISORS
            && size > 1e-4 * largest
            && divisors.iter().all(|known| (known - size).abs() > 1e-6 * size)
        {
            divisors.push(size);
        }
    }
    let deepest = |divisors: &[f64]| {
        divisors
            .iter()
            .map(|&divisor| (promise(row, count, divisor), divisor))
            .reduce(|best, other| if other.0 > best.0 + 1e-9 { other } else { best })
    };
    let (_, first) = deepest(&divisors).filter(|found| found.0 > 1e-5)?;
    let (mut depth, divisor) = deepest(&[first, first / 2.0, first / 4.0, first / 8.0])?;
    for index in (0..count.min(20)).filter(|&index| row.wholes[index].range.is_finite()).collect::<Vec<_>>() {
        row.complement(index);
        match promise(row, count, divisor) {
            deeper if deeper > depth + 1e-9 => depth = deeper,
            _ => row.complement(index),
        }
    }
    round(row, divisor)
}
