//! The basis's condition number in the 1-norm.

use super::Simplex;
use crate::linalg::Stage;

/// Larger bases get Hager's estimate, which is a lower bound and seldom off by more than a factor of 3.
const MOST_EXACT_ROWS: usize = 300;

impl Simplex {
    /// Of the scaled basis or of the one as given, with the row whose right-hand side moves the solution most.
    pub fn condition(&mut self, scaled: bool) -> (f64, Option<usize>) {
        let (width, height) = (self.width(), self.height());
        let factor = |variable: usize| if scaled { 1.0 } else { self.scale[variable] };
        let of_rows: Vec<f64> = (width..width + height).map(factor).collect();
        let of_columns: Vec<f64> = self.basic.iter().map(|&variable| factor(variable as usize)).collect();
        let length = |(&variable, scale): (&u32, &f64)| {
            self.columns.line(variable as usize).iter().map(|(row, entry)| entry.abs() * of_rows[row] / scale).sum()
        };
        let norm = self.basic.iter().zip(&of_columns).map(length).fold(0.0, f64::max);
        // The product of the inverse, or of its transpose, with `right`.
        let mut apply = |right: &[(usize, f64)], transposed: bool| -> Vec<f64> {
            self.scratch.clear();
            for &(index, value) in right {
                self.scratch.add(index, if transposed { value * of_columns[index] } else { value / of_rows[index] });
            }
            if transposed {
                self.lu.solve_transposed(&mut self.scratch, Stage::Other);
                self.scratch.values.iter().zip(&of_rows).map(|(value, scale)| value / scale).collect()
            } else {
                self.lu.solve(&mut self.scratch, Stage::Other);
                self.scratch.values.iter().zip(&of_columns).map(|(value, scale)| value * scale).collect()
            }
        };
        let mut tried: Vec<usize> = (0..height).filter(|_| height <= MOST_EXACT_ROWS).collect();
        let mut image = apply(&(0..height).map(|row| (row, 1.0)).collect::<Vec<_>>(), false);
        for _ in 0..4 {
            let gradient = apply(&image.iter().map(|value| value.signum()).enumerate().collect::<Vec<_>>(), true);
            let Some(row) = (0..height).max_by(|&a, &b| gradient[a].abs().total_cmp(&gradient[b].abs())) else { break };
            image = apply(&[(row, 1.0)], false);
            tried.push(row);
        }
        let lengths = tried
            .into_iter()
            .map(|row| (apply(&[(row, 1.0)], false).iter().map(|value| value.abs()).sum::<f64>(), row));
        lengths.max_by(|a, b| a.0.total_cmp(&b.0)).map_or((1.0, None), |(length, row)| (norm * length, Some(row)))
    }
}
