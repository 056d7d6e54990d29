//! Scale factors that bring a matrix's entries near 1. They are powers of two, so scaling loses no digit.

use crate::linalg::SparseMatrix;

const PASSES: usize = 4;

/// The power of two nearest to `value`, kept within 2⁻⁴⁰ and 2⁴⁰; 1 if there is nothing to scale.
pub fn power_of_two(value: f64) -> f64 {
    if value > 0.0 && value.is_finite() { value.log2().round().clamp(-40.0, 40.0).exp2() } else { 1.0 }
}

/// The factor that brings the geometric mean of the extreme `entries` to 1.
pub fn balancing_factor(entries: impl Iterator<Item = f64>) -> f64 {
    let (least, most) =
        entries.fold((f64::INFINITY, 0.0_f64), |(a, b), entry| (a.min(entry.abs()), b.max(entry.abs())));
    // One stray speck must not drag a whole line's scale with it.
    if most > 0.0 { 1.0 / (least.max(1e-12 * most) * most).sqrt() } else { 1.0 }
}

/// Factors for the rows and for the columns: geometric scaling, then columns of largest entry 1.
pub fn factors(rows: &SparseMatrix, column_count: usize) -> (Vec<f64>, Vec<f64>) {
    let (mut of_rows, mut of_columns) = (vec![1.0; rows.line_count()], vec![1.0; column_count]);
    if rows.lines().flat_map(|row| row.values).all(|entry| (0.2..=5.0).contains(&entry.abs())) {
        return (of_rows, of_columns);
    }
    let columns = rows.transposed(column_count);
    let balance = |lines: &SparseMatrix, across: &[f64]| -> Vec<f64> {
        lines.lines().map(|line| balancing_factor(line.iter().map(|(index, entry)| entry * across[index]))).collect()
    };
    for _ in 0..PASSES {
        of_rows = balance(rows, &of_columns);
        of_columns = balance(&columns, &of_rows);
    }
    of_rows.iter_mut().for_each(|factor| *factor = power_of_two(*factor));
    for (factor, column) in of_columns.iter_mut().zip(columns.lines()) {
        let largest = column.iter().map(|(row, entry)| (entry * of_rows[row]).abs()).fold(0.0, f64::max);
        *factor = power_of_two(1.0 / largest);
    }
    (of_rows, of_columns)
}
