//! Generalised linear regression. By the Regression Theorem the slopes minimise the residual's deviation, and the
//! intercept makes its statistic 0.
//!
//! The factors are made orthonormal first. That gives least squares at once, and every other error a well-scaled
//! program for what is left.

use super::{Profile, Sample};
use crate::conic::curved;
use crate::linalg::small::{add_scaled, scaled, unit_vector};
use crate::lp::{self, Budget, Dual, Plan, Status};
use crate::model::quadrangle::reformulation::{Linear, Symbol, reformulate};
use crate::model::quadrangle::{Corner, Quadrangle};
use crate::model::{Affine, Amount, CurvedRow, Interval, LinearProgram};
use dashu_ratio::RBig;
use std::rc::Rc;

pub struct Fit {
    pub intercept: f64,
    pub coefficients: Vec<f64>,
    /// Computed from the residuals.
    pub error: f64,
    /// The solver's lower bound, if it finished.
    pub bound: Option<f64>,
}

pub struct Problem<'a> {
    response: &'a Sample,
    factors: &'a [Vec<f64>],
    /// Orthonormal and centred, each with its recipe in the factors.
    basis: Vec<(Vec<f64>, Vec<f64>)>,
    /// The factors that follow from the earlier ones and a constant. They get the coefficient 0.
    pub dependent: Vec<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(response: &'a Sample, factors: &'a [Vec<f64>]) -> Self {
        let mut problem = Self { response, factors, basis: Vec::new(), dependent: Vec::new() };
        for (index, factor) in factors.iter().enumerate() {
            let (rest, fitted) = problem.least_squares(factor);
            let (length, mut recipe) = (problem.inner(&rest, &rest).sqrt(), unit_vector(factors.len(), index));
            add_scaled(&mut recipe, -1.0, &fitted);
            match length > 1e-11 * problem.inner(factor, factor).sqrt() {
                true => problem.basis.push((scaled(&rest, 1.0 / length), scaled(&recipe, 1.0 / length))),
                false => problem.dependent.push(index),
            }
        }
        problem
    }

    fn inner(&self, first: &[f64], second: &[f64]) -> f64 {
        self.response.probabilities.iter().zip(first).zip(second).map(|((probability, a), b)| probability * a * b).sum()
    }

    /// The centred residual, and the coefficients.
    fn least_squares(&self, values: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut rest, mut coefficients, ones) =
            (values.to_vec(), vec![0.0; self.factors.len()], vec![1.0; values.len()]);
        // The second pass removes what cancellation left in the first.
        for _ in 0..2 {
            let mean = self.inner(&rest, &ones);
            add_scaled(&mut rest, -mean, &ones);
            for (direction, recipe) in &self.basis {
                let overlap = self.inner(&rest, direction);
                add_scaled(&mut rest, -overlap, direction);
                add_scaled(&mut coefficients, overlap, recipe);
            }
        }
        (rest, coefficients)
    }

    pub fn fit(&self, quadrangle: &Quadrangle, budget: Budget) -> Fit {
        let (rest, mut coefficients) = self.least_squares(&self.response.values);
        let size = self.inner(&rest, &rest).sqrt();
        let is_settled = quadrangle.basics().iter().all(|basic| matches!(basic, Quadrangle::Norm | Quadrangle::Square))
            || size <= 1e-14 * self.response.variance.sqrt()
            || self.basis.is_empty();
        let mut bound = None;
        if !is_settled {
            let unit = if quadrangle.is_homogeneous() { size } else { 1.0 };
            if let Some((steps, least)) = self.solve(quadrangle, &scaled(&rest, 1.0 / unit), budget) {
                self.basis
                    .iter()
                    .zip(steps)
                    .for_each(|(direction, step)| add_scaled(&mut coefficients, unit * step, &direction.1));
                bound = Some(unit * least);
            }
        }
        let mut residuals = self.response.values.clone();
        self.factors
            .iter()
            .zip(&coefficients)
            .for_each(|(factor, coefficient)| add_scaled(&mut residuals, -coefficient, factor));
        let profile = Profile::new(
            quadrangle,
            &Rc::new(Sample::new(residuals, &self.response.probabilities, self.response.groups.clone())),
        );
        let error = profile.deviation();
        Fit {
            intercept: profile.statistic().middle(),
            coefficients,
            error,
            bound: if is_settled { Some(error) } else { bound.map(|bound| bound.min(error)) },
        }
    }

    /// The steps along the basis that make the deviation of `rest` least, and a bound on it.
    fn solve(&self, quadrangle: &Quadrangle, rest: &[f64], budget: Budget) -> Option<(Vec<f64>, f64)> {
        // Relative to the largest, equal weights are exactly 1.
        let largest = crate::linalg::small::largest_magnitude(&self.response.probabilities);
        let weights: Vec<RBig> = self
            .response
            .probabilities
            .iter()
            .map(|probability| Amount::from(probability / largest).fraction())
            .collect();
        let total = weights.iter().fold(RBig::ZERO, |sum, weight| sum + weight);
        let made = reformulate(
            quadrangle,
            Corner::Deviation,
            &Vec::from_iter(weights.iter().map(|weight| weight / &total)),
            &self.response.groups,
        );
        let width = self.basis.len();
        let affine = |linear: &Linear| {
            let mut affine = Affine::default();
            for (coefficient, symbol) in linear.iter().map(|term| (term.0.to_f64_fast(), term.1)) {
                match symbol {
                    Symbol::One => affine.constant += coefficient,
                    Symbol::Mean => {}
                    Symbol::Variable(variable) => affine.slopes.push((width + variable, coefficient)),
                    Symbol::Loss(row) => {
                        affine.constant += coefficient * rest[row];
                        affine
                            .slopes
                            .extend(self.basis.iter().map(|direction| -coefficient * direction.0[row]).enumerate());
                    }
                }
            }
            affine.collected()
        };
        // Costs of the order of 1 suit the tolerances.
        let (value, scale, mut program) = (affine(&made.value), rest.len() as f64, LinearProgram::default());
        for is_free in std::iter::repeat_n(true, width).chain(made.variables.iter().map(|variable| variable.1)) {
            program.add_column(0.0, if is_free { Interval::FREE } else { Interval::NONNEGATIVE });
        }
        value.slopes.iter().for_each(|&(column, cost)| program.costs[column] = scale * cost);
        program.offset = scale * value.constant;
        for (row, is_equation) in made.rows.iter().map(|row| (affine(&row.1), row.2)) {
            program.add_row(
                row.slopes,
                if is_equation { Interval::point(-row.constant) } else { Interval::at_least(-row.constant) },
            );
        }
        let cones: Vec<CurvedRow> = made
            .cones
            .iter()
            .map(|(curve, entries)| CurvedRow { curve: *curve, entries: entries.iter().map(affine).collect() })
            .collect();
        if cones.is_empty() {
            // Presolve leaves the dual a row for each factor, whose price is that factor's step.
            let run = lp::solve(&Dual::of(&program).program, &Plan::default(), budget);
            return (run.status == Status::Optimal)
                .then(|| (run.simplex.duals()[..width].to_vec(), run.simplex.objective() / scale));
        }
        let solution = curved::solve(&program, &cones, budget);
        (solution.status == Status::Optimal).then(|| (solution.values[..width].to_vec(), solution.bound / scale))
    }
}
