//! Scale factors that bring a matrix's entries near 1. They are powers of two, so scaling loses no digit.

use super::Scaling;
use crate::linalg::{SparseMatrix, small};
use crate::model::units::power_of_two;

const PASSES: usize = 4;

/// The factor that brings the geometric mean of the extreme `entries` to 1.
pub fn balancing_factor(entries: impl Iterator<Item = f64>) -> f64 {
    // Sizes are in the order of their bits, and integers are compared without a branch.
    let sizes = entries.map(|entry| entry.abs().to_bits());
    let (least, most) = sizes.fold((u64::MAX, 0), |(least, most), size| (least.min(size), most.max(size)));
    let (least, most) = (f64::from_bits(least), f64::from_bits(most));
    // One stray speck must not drag a whole line's scale with it.
    if most > 0.0 { 1.0 / (small::most(least, 1e-12 * most) * most).sqrt() } else { 1.0 }
}

/// Factors for the rows and for the columns: rows by geometric means or by their largest entry, then columns to a
/// largest entry of 1.
pub fn factors(rows: &SparseMatrix, column_count: usize, scaling: Scaling) -> (Vec<f64>, Vec<f64>) {
    let (mut of_rows, mut of_columns) = (vec![1.0; rows.line_count()], vec![1.0; column_count]);
    if scaling == Scaling::Off
        || rows.lines().flat_map(|row| row.values).all(|entry| (0.2..=5.0).contains(&entry.abs()))
    {
        return (of_rows, of_columns);
    }
    let columns = rows.transposed(column_count);
    let balance = |lines: &SparseMatrix, across: &[f64]| -> Vec<f64> {
        lines.lines().map(|line| balancing_factor(line.iter().map(|(index, entry)| entry * across[index]))).collect()
    };
    if scaling == Scaling::Equilibrate {
        of_rows = rows.lines().map(|row| 1.0 / small::largest_magnitude(row.values)).collect();
    } else {
        of_rows = balance(rows, &of_columns);
        (1..PASSES).for_each(|_| of_rows = balance(rows, &balance(&columns, &of_rows)));
    }
    of_rows.iter_mut().for_each(|factor| *factor = power_of_two(*factor));
    for (factor, column) in of_columns.iter_mut().zip(columns.lines()) {
        let largest = column.iter().map(|(row, entry)| (entry * of_rows[row]).abs()).fold(0.0, small::most);
        *factor = power_of_two(1.0 / largest);
    }
    (of_rows, of_columns)
}
