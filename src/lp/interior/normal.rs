//! The normal equations `A Θ Aᵀ y = r`.
//!
//! One dense column would fill the whole matrix, so each gets an unknown of its own, `w = Θ aᵀ y`, and the system
//! becomes quasi-definite. The factors then precondition conjugate gradients on the true equations.

use super::form::Form;
use crate::linalg::ldl::{Ldl, Pattern};
use crate::linalg::{SparseMatrix, small};

/// Larger matrices and factors would not fit a browser's memory.
const MOST_ENTRIES: usize = 25_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fill {
    pub dense_columns: usize,
    /// Nonzeros in one triangle of the matrix, and in its factor.
    pub matrix: usize,
    pub factor: usize,
}

impl Fill {
    pub fn fits(self) -> bool {
        self.factor <= MOST_ENTRIES
    }
}

/// The few columns that are far longer than the rest.
pub fn dense_columns(columns: &SparseMatrix, height: usize) -> Vec<usize> {
    let longest = (10 * columns.nonzeros() / columns.line_count().max(1)).max(50).max(height / 10);
    let dense: Vec<usize> = (0..columns.line_count()).filter(|&column| columns.line(column).len() > longest).collect();
    if dense.len() <= height / 4 { dense } else { Vec::new() }
}

pub struct Normal<'a> {
    form: &'a Form<'a>,
    /// By rows, without the dense columns.
    sparse_rows: SparseMatrix,
    dense: Vec<usize>,
    ldl: Ldl,
    weights: Vec<f64>,
    /// Brings the diagonal to 1, so that small pivots are small in proportion.
    scale: Vec<f64>,
}

impl<'a> Normal<'a> {
    pub fn new(form: &'a Form, splits: bool, reorder: bool) -> Option<Self> {
        let (height, columns) = (form.rhs.len(), &form.columns);
        let dense = if splits { dense_columns(columns, height) } else { Vec::new() };
        let sparse = columns.lines().enumerate().map(|(column, entries)| {
            entries.iter().take(if dense.binary_search(&column).is_ok() { 0 } else { height })
        });
        let sparse_rows = sparse.collect::<SparseMatrix>().transposed(height);
        let (mut pattern, mut seen_in) = (Pattern { starts: vec![0], rows: Vec::new() }, vec![usize::MAX; height]);
        for (row, entries) in sparse_rows.lines().enumerate() {
            let above = entries.iter().flat_map(|(column, _)| {
                columns.line(column).iter().map(|entry| entry.0).take_while(|&other| other < row)
            });
            pattern.rows.extend(above.filter(|&other| std::mem::replace(&mut seen_in[other], row) != row));
            pattern.rows[pattern.starts[row]..].sort_unstable();
            pattern.rows.push(row);
            pattern.starts.push(Some(pattern.rows.len()).filter(|&entries| entries <= MOST_ENTRIES / 2)?);
        }
        for (index, &column) in dense.iter().enumerate() {
            pattern.rows.extend(columns.line(column).iter().map(|entry| entry.0).chain([height + index]));
            pattern.starts.push(pattern.rows.len());
        }
        Some(Self {
            form,
            sparse_rows,
            dense,
            ldl: Ldl::analyse(pattern, reorder)?,
            weights: Vec::new(),
            scale: Vec::new(),
        })
    }

    pub fn fill(&self) -> Fill {
        Fill { dense_columns: self.dense.len(), matrix: self.ldl.pattern.rows.len(), factor: self.ldl.nonzeros() }
    }

    /// Factors the equations for `Θ = weights`.
    pub fn factor(&mut self, weights: &[f64]) -> bool {
        let (height, columns, pattern) = (self.form.rhs.len(), &self.form.columns, &self.ldl.pattern);
        weights.clone_into(&mut self.weights);
        let mut work = vec![0.0; height];
        for (column, weight) in columns.lines().zip(weights) {
            column.iter().for_each(|(row, entry)| work[row] += weight * entry * entry);
        }
        self.scale = work.iter_mut().map(|diagonal| 1.0 / std::mem::take(diagonal).max(1e-40).sqrt()).collect();
        let regularization = if self.dense.is_empty() { 1e-15 } else { 1e-11 };
        let mut values = Vec::with_capacity(pattern.rows.len());
        for (row, entries) in self.sparse_rows.lines().enumerate() {
            for (column, entry) in entries.iter() {
                let factor = entry * weights[column] * self.scale[row];
                columns
                    .line(column)
                    .iter()
                    .take_while(|other| other.0 <= row)
                    .for_each(|(other, value)| work[other] += factor * value);
            }
            work[row] += regularization / self.scale[row];
            let above = &pattern.rows[pattern.starts[row]..pattern.starts[row + 1]];
            values.extend(above.iter().map(|&other| std::mem::take(&mut work[other]) * self.scale[other]));
        }
        for &column in &self.dense {
            values.extend(
                columns
                    .line(column)
                    .iter()
                    .map(|(row, entry)| entry * self.scale[row] * weights[column].sqrt())
                    .chain([-1.0]),
            );
        }
        let signs = [vec![1; height], vec![-1; self.dense.len()]].concat();
        self.ldl.factor(&values, &signs, 1e-17)
    }

    fn precondition(&mut self, right: &[f64]) -> Vec<f64> {
        let mut solution: Vec<f64> = right.iter().zip(&self.scale).map(|(value, scale)| value * scale).collect();
        solution.resize(right.len() + self.dense.len(), 0.0);
        self.ldl.solve(&mut solution);
        solution.iter().zip(&self.scale).map(|(value, scale)| value * scale).collect()
    }

    /// `Θ Aᵀ y`.
    pub fn weighted(&self, duals: &[f64]) -> Vec<f64> {
        self.form.columns.lines().zip(&self.weights).map(|(column, weight)| weight * column.dot(duals)).collect()
    }

    /// Solves until the residual is at most `accuracy`, or stops falling.
    pub fn solve(&mut self, right: &[f64], accuracy: f64) -> Vec<f64> {
        let mut solution = self.precondition(right);
        let mut residual = right.to_vec();
        small::add_scaled(&mut residual, -1.0, &self.form.times(&self.weighted(&solution)));
        let (mut best, mut least) = (solution.clone(), small::largest_magnitude(&residual));
        let (mut direction, mut last_product) = (vec![0.0; right.len()], 1.0);
        let mut failures = 0;
        for _ in 0..20 {
            if least <= accuracy || failures > 2 {
                break;
            }
            let smoothed = self.precondition(&residual);
            let product = small::dot(&residual, &smoothed);
            direction.iter_mut().zip(smoothed).for_each(|(step, fresh)| *step = fresh + *step * product / last_product);
            let image = self.form.times(&self.weighted(&direction));
            let length = product / small::dot(&direction, &image);
            if !length.is_finite() {
                break;
            }
            small::add_scaled(&mut solution, length, &direction);
            small::add_scaled(&mut residual, -length, &image);
            last_product = product;
            match small::largest_magnitude(&residual) {
                size if size < 0.9 * least => (best, least) = (solution.clone(), size),
                _ => failures += 1,
            }
        }
        best
    }
}
