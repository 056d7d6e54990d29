//! LU factors of a simplex basis, with Forrest-Tomlin updates.
//!
//! `factor` reorders the basis so that the column at place `i` pivots in row `i`. Right-hand sides and solutions
//! then share one numbering, and no solve needs a permutation.

#[cfg(feature = "full")]
mod lanes;
mod markowitz;
mod triangle;

use super::indexed::NEGLIGIBLE;
use super::{IndexedVector, SparseMatrix};
use markowitz::{Elimination, NONE};
use triangle::{Search, Triangle, VACATED};

/// A solve searches for its nonzeros when both its input and its usual result are sparser than this.
const HYPERSPARSE: f64 = 0.05;

/// What a solve is for. Each use has its own typical density, and two of them feed the next update.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The entering column, or the leaving row.
    Pivot,
    EdgeWeights,
    Other,
}

/// `B = L R⁻¹ U`, where `R` is the product of one row transformation for each update.
#[derive(Clone, Debug, Default)]
pub struct Lu {
    elimination: Elimination,
    lower_columns: Triangle,
    lower_rows: Triangle,
    upper_columns: Triangle,
    upper_rows: Triangle,
    /// The pivots that have entries in `lower_columns`, and those that have in `lower_rows`.
    lower_orders: [Vec<u32>; 2],
    upper_order: Vec<u32>,
    place_in_order: Vec<u32>,
    diagonal: Vec<f64>,
    etas: SparseMatrix,
    eta_rows: Vec<u32>,
    /// `R L⁻¹ a` for the last pivot column.
    spike: Vec<(u32, f64)>,
    /// `U⁻ᵀ e` for the last pivot row.
    partial_row: Vec<(u32, f64)>,
    search: Search,
    /// Running mean density of results, by direction and stage.
    density: [[f64; 3]; 2],
    factor_entries: usize,
    update_entries: usize,
}

impl Lu {
    /// Factors the columns `basis` of `matrix` and reorders `basis` by pivot row. A dependent column gives way to
    /// `logical(row)`, whose column must be minus the unit vector; those dropped are returned.
    pub fn factor(
        &mut self,
        matrix: &SparseMatrix,
        basis: &mut [u32],
        threshold: f64,
        logical: impl Fn(usize) -> usize,
    ) -> Vec<usize> {
        let size = basis.len();
        let found = &mut self.elimination;
        found.run(matrix, basis, threshold);
        let mut dropped = Vec::new();
        let unordered = basis.to_vec();
        for (&variable, &row) in unordered.iter().zip(&found.pivot_row) {
            match row {
                NONE => dropped.push(variable as usize),
                row => basis[row as usize] = variable,
            }
        }
        for (row, diagonal) in found.diagonal.iter_mut().enumerate().filter(|(_, diagonal)| **diagonal == 0.0) {
            basis[row] = logical(row) as u32;
            *diagonal = -1.0;
            found.order.push(row as u32);
        }
        let flipped = |(owner, other, value)| (other, owner, value);
        let lower = found.lower.iter().copied();
        let upper = found.upper.iter().map(|&(column, row, value)| (found.pivot_row[column as usize], row, value));
        let upper = upper.filter(|entry| entry.0 != NONE);
        self.lower_columns.fill(size, lower.clone());
        self.lower_rows.fill(size, lower.map(flipped));
        self.upper_columns.fill(size, upper.clone());
        self.upper_rows.fill(size, upper.map(flipped));
        self.diagonal.clone_from(&found.diagonal);
        for (order, lists) in self.lower_orders.iter_mut().zip([&self.lower_columns, &self.lower_rows]) {
            order.clear();
            order.extend(found.order.iter().filter(|&&pivot| !lists.list(pivot as usize).is_empty()));
        }
        self.upper_order.clone_from(&found.order);
        self.place_in_order.resize(size, 0);
        for (place, &row) in found.order.iter().enumerate() {
            self.place_in_order[row as usize] = place as u32;
        }
        self.etas.clear();
        self.eta_rows.clear();
        self.factor_entries = size + found.lower.len() + found.upper.len();
        self.update_entries = 0;
        dropped
    }

    /// Copies the factors without the workspace, into the room that is there.
    pub fn copy_from(&mut self, other: &Self) {
        self.lower_columns.copy_from(&other.lower_columns);
        self.lower_rows.copy_from(&other.lower_rows);
        self.upper_columns.copy_from(&other.upper_columns);
        self.upper_rows.copy_from(&other.upper_rows);
        self.lower_orders.iter_mut().zip(&other.lower_orders).for_each(|(own, other)| own.clone_from(other));
        self.upper_order.clone_from(&other.upper_order);
        self.place_in_order.clone_from(&other.place_in_order);
        self.diagonal.clone_from(&other.diagonal);
        self.etas.clone_from(&other.etas);
        self.eta_rows.clone_from(&other.eta_rows);
        (self.factor_entries, self.update_entries) = (other.factor_entries, other.update_entries);
    }

    pub fn updates(&self) -> usize {
        self.eta_rows.len()
    }

    /// Whether the updates have made solves dearer than a new factorisation would be.
    pub fn is_worn(&self) -> bool {
        self.updates() >= 40 && self.update_entries > 2 * self.factor_entries
    }

    /// `x ← B⁻¹ x`.
    pub fn solve(&mut self, x: &mut IndexedVector, stage: Stage) {
        let usually_sparse = self.density[0][stage as usize] < HYPERSPARSE;
        let is_sparse = x.density() < HYPERSPARSE && usually_sparse;
        if is_sparse {
            self.lower_columns.solve_hypersparse(&mut self.search, |_, value| value, x);
        } else {
            self.lower_columns.eliminate(self.lower_orders[0].iter().copied(), &mut x.values);
        }
        for (eta, &row) in self.etas.lines().zip(&self.eta_rows) {
            let change = eta.dot(&x.values);
            if !is_sparse {
                x.values[row as usize] -= change;
            } else if change != 0.0 {
                x.add(row as usize, -change);
            }
        }
        if stage == Stage::Pivot && !is_sparse {
            x.relist(std::iter::repeat_n(true, x.values.len()));
        }
        if stage == Stage::Pivot {
            keep_nonzeros(x, &mut self.spike);
        }
        let diagonal = &self.diagonal[..];
        let scale = |row: usize, value: f64| value / diagonal[row];
        if is_sparse && x.density() < HYPERSPARSE {
            self.upper_columns.solve_hypersparse(&mut self.search, scale, x);
        } else {
            self.upper_columns.solve(self.upper_order.iter().rev().copied(), scale, x);
        }
        blend(&mut self.density[0][stage as usize], x.density());
    }

    /// `x ← B⁻ᵀ x`.
    pub fn solve_transposed(&mut self, x: &mut IndexedVector, stage: Stage) {
        let usually_sparse = self.density[1][stage as usize] < HYPERSPARSE;
        let diagonal = &self.diagonal[..];
        let scale = |row: usize, value: f64| value / diagonal[row];
        if x.density() < HYPERSPARSE && usually_sparse {
            self.upper_rows.solve_hypersparse(&mut self.search, scale, x);
        } else {
            self.upper_rows.solve(self.upper_order.iter().copied(), scale, x);
        }
        if stage == Stage::Pivot {
            keep_nonzeros(x, &mut self.partial_row);
        }
        let is_sparse = x.density() < HYPERSPARSE && usually_sparse;
        for (eta, &row) in self.eta_rows.iter().enumerate().rev() {
            match x.values[row as usize] {
                value if value.abs() <= NEGLIGIBLE => {}
                value if is_sparse => {
                    self.etas.line(eta).iter().for_each(|(index, entry)| x.add(index, -value * entry))
                }
                value => self.etas.line(eta).add_to(&mut x.values, -value),
            }
        }
        if is_sparse && x.density() < HYPERSPARSE {
            self.lower_rows.solve_hypersparse(&mut self.search, |_, value| value, x);
        } else {
            self.lower_rows.eliminate(self.lower_orders[1].iter().rev().copied(), &mut x.values);
            x.relist(std::iter::repeat_n(true, x.values.len()));
        }
        blend(&mut self.density[1][stage as usize], x.density());
    }

    /// Replaces the column at `row` by the entering one, whose solved entry in that row is `pivot`.
    /// Both must have been solved as `Stage::Pivot` since the last update.
    pub fn update(&mut self, row: usize, pivot: f64) {
        let old_diagonal = self.diagonal[row];
        let others = self.partial_row.iter().filter(|entry| entry.0 as usize != row);
        self.etas.push(others.map(|&(index, value)| (index as usize, -value * old_diagonal)));
        self.eta_rows.push(row as u32);
        self.upper_columns.detach(row, &mut self.upper_rows);
        self.upper_rows.detach(row, &mut self.upper_columns);
        self.upper_columns.reserve(row, self.spike.len() as u32);
        for &(index, value) in self.spike.iter().filter(|entry| entry.0 as usize != row) {
            self.upper_columns.push(row, index, value);
            self.upper_rows.push(index as usize, row as u32, value);
        }
        self.diagonal[row] = old_diagonal * pivot;
        self.upper_order[self.place_in_order[row] as usize] = VACATED;
        self.place_in_order[row] = self.upper_order.len() as u32;
        self.upper_order.push(row as u32);
        self.update_entries += self.spike.len() + self.partial_row.len();
    }
}

fn keep_nonzeros(x: &IndexedVector, kept: &mut Vec<(u32, f64)>) {
    kept.clear();
    kept.extend(x.iter().filter(|entry| entry.1.abs() > NEGLIGIBLE).map(|(index, value)| (index as u32, value)));
}

fn blend(mean: &mut f64, sample: f64) {
    *mean += 0.05 * (sample - *mean);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vector(size: usize, entries: impl Iterator<Item = (usize, f64)>) -> IndexedVector {
        let mut x = IndexedVector::new(size);
        entries.for_each(|(index, value)| x.add(index, value));
        x
    }

    #[test]
    fn solves_stay_right_through_dependent_columns_and_updates() {
        for seed in 0..60 {
            let mut random = fastrand::Rng::with_seed(seed);
            let size = random.usize(1..80);
            let mut matrix: SparseMatrix = (0..size).map(|row| [(row, -1.0)]).collect();
            for _ in 0..2 * size {
                let entry = |row| (random.usize(..size) < 3).then(|| (row, f64::from(random.i8(-3..4))));
                matrix.push((0..size).filter_map(entry));
            }
            let mut basis: Vec<u32> = (size as u32..2 * size as u32).collect();
            let mut lu = Lu::default();
            lu.factor(&matrix, &mut basis, 0.1, |row| row);
            for _ in 0..30 {
                let entering = random.usize(..3 * size);
                let mut column = vector(size, matrix.line(entering).iter());
                lu.solve(&mut column, Stage::Pivot);
                let mut residual = vector(size, matrix.line(entering).iter()).values;
                column.iter().for_each(|(row, value)| matrix.line(basis[row] as usize).add_to(&mut residual, -value));
                assert!(residual.iter().all(|error| error.abs() < 1e-7), "seed {seed}");

                let Some((row, pivot)) = column.iter().find(|entry| entry.1.abs() > 0.3) else { continue };
                let mut inverse_row = vector(size, [(row, 1.0)].into_iter());
                lu.solve_transposed(&mut inverse_row, Stage::Pivot);
                for (place, &variable) in basis.iter().enumerate() {
                    let product = matrix.line(variable as usize).dot(&inverse_row.values);
                    assert!((product - f64::from(place == row)).abs() < 1e-7, "seed {seed}");
                }
                lu.update(row, pivot);
                basis[row] = entering as u32;
            }
        }
    }
}
