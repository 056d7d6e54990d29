//! Dikin's affine scaling: rescale so that every bound is equally far, and step along the projected cost.

use super::form::Form;
use super::normal::Normal;
use super::{Iterate, Method};
use crate::linalg::small::{add_scaled, dot, largest_magnitude};

/// Tsuchiya and Muramatsu proved convergence for steps up to this share of the way to the boundary.
const STEP_SHARE: f64 = 2.0 / 3.0;

pub struct Affine<'a> {
    form: &'a Form<'a>,
    values: Vec<f64>,
    duals: Vec<f64>,
}

impl<'a> Affine<'a> {
    pub fn new(form: &'a Form) -> Self {
        let margin = largest_magnitude(&form.rhs).max(1.0);
        let inside = |bounds: &crate::model::Interval| {
            let margin = margin.min(0.5 * bounds.width());
            0f64.max(bounds.low + margin).min(bounds.high - margin)
        };
        Self { form, values: form.bounds.iter().map(inside).collect(), duals: vec![0.0; form.rhs.len()] }
    }

    /// How far the point can go along `direction`.
    fn room(&self, direction: &[f64]) -> f64 {
        let each = self.values.iter().zip(direction).zip(&self.form.bounds).filter(|((_, step), _)| **step != 0.0);
        each.map(|((value, step), bounds)| (if *step > 0.0 { bounds.high } else { bounds.low } - value) / step)
            .fold(f64::INFINITY, f64::min)
    }

    fn primal_infeasibility(&self) -> f64 {
        largest_magnitude(&self.form.residual(&self.values)) / (1.0 + largest_magnitude(&self.form.rhs))
    }
}

impl Method for Affine<'_> {
    fn iterate(&self) -> Iterate<'_> {
        let (mut dual_objective, mut infeasibility) = (dot(&self.form.rhs, &self.duals), self.primal_infeasibility());
        for (reduced_cost, bounds) in self.form.reduced_costs(&self.duals).into_iter().zip(&self.form.bounds) {
            match if reduced_cost > 0.0 { bounds.low } else { bounds.high } {
                bound if bound.is_finite() => dual_objective += reduced_cost * bound,
                _ => infeasibility = infeasibility.max(reduced_cost.abs()),
            }
        }
        Iterate { values: &self.values, duals: &self.duals, dual_objective, infeasibility }
    }

    fn step(&mut self, normal: &mut Normal) -> bool {
        let distance = |(value, bounds): (&f64, &crate::model::Interval)| {
            (value - bounds.low).min(bounds.high - value).min(1e3 * (1.0 + value.abs()))
        };
        let weights: Vec<f64> = self.values.iter().zip(&self.form.bounds).map(|pair| distance(pair).powi(2)).collect();
        if !normal.factor(&weights) {
            return false;
        }
        let weighted_costs: Vec<f64> =
            self.form.costs.iter().zip(&weights).map(|(cost, weight)| cost * weight).collect();
        self.duals = normal.solve(&self.form.times(&weighted_costs), 0.0);
        // Until the rows hold, the step is the shortest one, in the rescaled space, that would make them hold.
        let (direction, longest) = if self.primal_infeasibility() > 1e-9 {
            let correction = normal.solve(&self.form.residual(&self.values), 0.0);
            (normal.weighted(&correction), 1.0)
        } else {
            let reduced_costs = self.form.reduced_costs(&self.duals);
            (reduced_costs.iter().zip(&weights).map(|(cost, weight)| -cost * weight).collect(), f64::INFINITY)
        };
        let length = (STEP_SHARE * self.room(&direction)).min(longest);
        add_scaled(&mut self.values, length, &direction);
        length.is_finite()
    }
}
