//! Minimise `costs · x` with `A x = rhs` and `x` within bounds: scaled, with slacks, and without fixed columns.

use crate::linalg::{SparseMatrix, small};
use crate::lp::{Scaling, scaling};
use crate::model::{Interval, LinearProgram};

pub struct Form<'a> {
    pub costs: Vec<f64>,
    pub bounds: Vec<Interval>,
    pub columns: SparseMatrix,
    pub rhs: Vec<f64>,
    program: &'a LinearProgram,
    /// The program's columns that are not fixed, with their scales.
    kept: Vec<(usize, f64)>,
    row_factors: Vec<f64>,
    cost_scale: f64,
    offset: f64,
}

impl<'a> Form<'a> {
    /// `None` if some bounds cross or nothing is left to solve.
    pub fn of(program: &'a LinearProgram, scaling: Scaling) -> Option<Self> {
        let width = program.column_count();
        let (row_factors, scales) = scaling::factors(&program.rows, width, scaling);
        let kept: Vec<_> =
            scales.into_iter().enumerate().filter(|&(column, _)| !program.bounds[column].is_point()).collect();
        let fixed: Vec<f64> =
            program.bounds.iter().map(|bounds| if bounds.is_point() { bounds.low } else { 0.0 }).collect();
        let costs: Vec<f64> = kept.iter().map(|&(column, scale)| program.costs[column] * scale).collect();
        let cost_scale = program.sense.sign() / crate::model::units::power_of_two(small::largest_magnitude(&costs));
        let by_column = program.rows.transposed(width);
        let scaled = |&(column, scale): &(usize, f64)| {
            by_column
                .line(column)
                .iter()
                .map(|(row, entry)| (row, entry * scale * row_factors[row]))
                .collect::<Vec<_>>()
        };
        let mut form = Self {
            costs: small::scaled(&costs, cost_scale),
            bounds: kept.iter().map(|&(column, scale)| program.bounds[column].scaled(1.0 / scale)).collect(),
            columns: kept.iter().map(scaled).collect(),
            rhs: Vec::new(),
            program,
            kept,
            row_factors,
            cost_scale,
            offset: program.objective(&fixed),
        };
        for (row, (entries, limits)) in program.rows.lines().zip(&program.limits).enumerate() {
            let limits = limits.shifted(-entries.dot(&fixed)).scaled(form.row_factors[row]);
            let rhs = [limits.low, limits.high].into_iter().find(|limit| limit.is_finite()).unwrap_or(0.0);
            form.rhs.push(rhs);
            if !limits.is_point() {
                form.costs.push(0.0);
                form.bounds.push(limits.shifted(-rhs));
                form.columns.push([(row, -1.0)]);
            }
        }
        let is_open = form.bounds.iter().all(|bounds| bounds.width() > 0.0);
        (is_open && !form.rhs.is_empty() && !form.kept.is_empty()).then_some(form)
    }

    /// `A x`.
    pub fn times(&self, values: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.rhs.len()];
        self.columns.lines().zip(values).for_each(|(column, &value)| column.add_to(&mut product, value));
        product
    }

    /// `rhs − A x`.
    pub fn residual(&self, values: &[f64]) -> Vec<f64> {
        self.rhs.iter().zip(self.times(values)).map(|(rhs, activity)| rhs - activity).collect()
    }

    /// `costs − Aᵀ y`.
    pub fn reduced_costs(&self, duals: &[f64]) -> Vec<f64> {
        self.columns.lines().zip(&self.costs).map(|(column, cost)| cost - column.dot(duals)).collect()
    }

    pub fn outer_objective(&self, inner: f64) -> f64 {
        self.offset + inner / self.cost_scale
    }

    pub fn outer_values(&self, values: &[f64]) -> Vec<f64> {
        let mut outer: Vec<f64> = self.program.bounds.iter().map(|bounds| bounds.low).collect();
        self.kept.iter().zip(values).for_each(|(&(column, scale), value)| outer[column] = value * scale);
        outer
    }

    /// Moved within the bounds.
    pub fn outer_point(&self, values: &[f64], duals: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let outer = self
            .outer_values(values)
            .into_iter()
            .zip(&self.program.bounds)
            .map(|(value, bounds)| bounds.nearest(value))
            .collect();
        (outer, duals.iter().zip(&self.row_factors).map(|(dual, factor)| dual * factor / self.cost_scale).collect())
    }
}
