//! Generalised linear regression. By the Regression Theorem the slopes minimise the residual's deviation, and the
//! intercept makes its statistic 0.
//!
//! The factors are made orthonormal first. That gives least squares at once, and every other error a well-scaled
//! program for what is left.

use super::{Profile, Sample};
use crate::conic::curved;
use crate::linalg::small::{add_scaled, dot, scaled, unit_vector};
use crate::lp::{self, Budget, Dual, Plan, Status};
use crate::model::quadrangle::reformulation::{Linear, Symbol, reformulate};
use crate::model::quadrangle::{Corner, Quadrangle};
use crate::model::units::power_of_two;
use crate::model::{Affine, Amount, CurvedRow, Interval, LinearProgram};
use dashu_ratio::RBig;
use std::rc::Rc;

/// A factor follows from the earlier ones if what they leave of it is below this share of the root mean
/// squares that cancelled.
const DEPENDENT: f64 = 1e-13;
/// The same, as a share of its standard deviation.
const NEARLY_DEPENDENT: f64 = 1e-11;
/// The share of the response's standard deviation that round-off may leave in a residual.
const ROUND_OFF: f64 = 1e-14;
/// The share of it that round-off may leave in an error, whose slopes can be steep.
const ERROR_ROUND_OFF: f64 = 1e-12;
/// A fit is the best if its error is within this share of the solver's bound.
const GAP: f64 = 1e-5;
/// A fit is refined if its usual residual is below this share of the unit that it was solved in. Outliers do that.
const COARSE: f64 = 1e-3;
const MOST_REFINEMENTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// The error, computed from the data, meets a checked bound.
    Best,
    OutOfTime,
    Unconfirmed,
}

pub struct Fit {
    pub intercept: f64,
    pub coefficients: Vec<f64>,
    /// Computed from the residuals.
    pub error: f64,
    /// The solver's lower bound, if it finished.
    pub bound: Option<f64>,
    pub standing: Standing,
}

pub struct Problem<'a> {
    response: &'a Sample,
    factors: &'a [Vec<f64>],
    pub means: Vec<f64>,
    /// Orthonormal and centred, each with its recipe in the factors.
    basis: Vec<(Vec<f64>, Vec<f64>)>,
    /// The factors that follow from the earlier ones and a constant. They get the coefficient 0.
    pub dependent: Vec<usize>,
}

fn centred(values: &[f64], centre: f64) -> Vec<f64> {
    values.iter().map(|value| value - centre).collect()
}

impl<'a> Problem<'a> {
    /// `None` if time runs out.
    pub fn new(response: &'a Sample, factors: &'a [Vec<f64>], budget: Budget) -> Option<Self> {
        let means = factors.iter().map(|factor| dot(factor, &response.probabilities)).collect();
        let mut problem = Self { response, factors, means, basis: Vec::new(), dependent: Vec::new() };
        let mut sizes = Vec::new();
        for (index, factor) in factors.iter().enumerate() {
            if budget.is_spent() {
                return None;
            }
            let (rest, fitted) = problem.least_squares(factor);
            let length = problem.length(&rest);
            let mut recipe = unit_vector(factors.len(), index);
            add_scaled(&mut recipe, -1.0, &fitted);

            let spread = problem.length(&centred(factor, problem.means[index]));
            sizes.push(problem.length(factor));
            let size_of_terms: f64 = recipe.iter().zip(&sizes).map(|(weight, size)| weight.abs() * size).sum();
            match length > (DEPENDENT * size_of_terms).max(NEARLY_DEPENDENT * spread) {
                true => problem.basis.push((scaled(&rest, 1.0 / length), scaled(&recipe, 1.0 / length))),
                false => problem.dependent.push(index),
            }
        }
        Some(problem)
    }

    fn length(&self, values: &[f64]) -> f64 {
        self.inner(values, values).sqrt()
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

    /// Less a constant. The data are centred first, so that a far origin costs no digits.
    fn residuals(&self, coefficients: &[f64]) -> Rc<Sample> {
        let mut residuals = centred(&self.response.values, self.response.mean);
        for ((factor, &mean), coefficient) in self.factors.iter().zip(&self.means).zip(coefficients) {
            residuals.iter_mut().zip(factor).for_each(|(residual, value)| *residual -= coefficient * (value - mean));
        }
        Rc::new(Sample::new(residuals, &self.response.probabilities, self.response.groups.clone()))
    }

    /// For each factor, the coefficient at which it alone would account for the response's spread.
    pub fn natural_coefficients(&self) -> Vec<f64> {
        let spread = |(factor, &mean): (&Vec<f64>, &f64)| self.length(&centred(factor, mean));
        self.factors.iter().zip(&self.means).map(|factor| self.response.variance.sqrt() / spread(factor)).collect()
    }

    /// With no bound yet.
    fn measured(&self, quadrangle: &Quadrangle, coefficients: Vec<f64>) -> Fit {
        let profile = Profile::new(quadrangle, &self.residuals(&coefficients));
        Fit {
            intercept: profile.statistic().middle() + (self.response.mean - dot(&coefficients, &self.means)),
            coefficients,
            error: profile.deviation(),
            bound: None,
            standing: Standing::Unconfirmed,
        }
    }

    /// The least-squares fit stands in for one that cannot be found.
    pub fn fit(&self, quadrangle: &Quadrangle, budget: Budget) -> Fit {
        let (rest, start) = self.least_squares(&self.response.values);
        let noise = ROUND_OFF * self.response.variance.sqrt();
        let is_squares = quadrangle.basics().iter().all(|basic| matches!(basic, Quadrangle::Norm | Quadrangle::Square));
        if is_squares || self.length(&rest) <= noise || self.basis.is_empty() {
            let fit = self.measured(quadrangle, start);
            return Fit { bound: Some(fit.error), standing: Standing::Best, ..fit };
        }

        let unit = power_of_two(self.length(&rest));
        let mut fit = match self.improved(quadrangle, &start, &rest, unit, budget) {
            Some(fit) => self.refined(quadrangle, fit, unit, budget),
            None => self.measured(quadrangle, start),
        };

        // A bound above the error is as much a fault as one far below it.
        let allowed = GAP * fit.error + ERROR_ROUND_OFF * self.response.variance.sqrt();
        fit.standing = match fit.bound {
            Some(bound) if (fit.error - bound).abs() <= allowed && fit.error.is_finite() => Standing::Best,
            None if budget.is_spent() => Standing::OutOfTime,
            _ => Standing::Unconfirmed,
        };
        fit.bound = fit.bound.filter(|&bound| bound <= fit.error + allowed).map(|bound| bound.min(fit.error));
        fit
    }

    /// Solves again about the fit, in the unit of its usual residual, for as long as that is much finer.
    fn refined(&self, quadrangle: &Quadrangle, mut fit: Fit, mut unit: f64, budget: Budget) -> Fit {
        for _ in 0..MOST_REFINEMENTS {
            let residuals = self.residuals(&fit.coefficients);
            let [low, middle, high] = [0.75, 0.5, 0.25].map(|tail| residuals.quantiles(tail)[0]);
            let usual = high - low;
            if usual >= COARSE * unit || usual <= ERROR_ROUND_OFF * self.response.variance.sqrt() {
                break;
            }

            unit = power_of_two(usual);
            let rest = centred(&residuals.values, middle);
            match self.improved(quadrangle, &fit.coefficients, &rest, unit, budget) {
                Some(finer) if finer.error <= fit.error * (1.0 + ERROR_ROUND_OFF) => fit = finer,
                _ => break,
            }
        }
        fit
    }

    /// The best fit, found from the coefficients `start`, whose residuals are `rest` and of the order of `unit`.
    fn improved(&self, quadrangle: &Quadrangle, start: &[f64], rest: &[f64], unit: f64, budget: Budget) -> Option<Fit> {
        let (steps, least) = self.solve(&quadrangle.in_units_of(unit), &scaled(rest, 1.0 / unit), budget)?;
        let mut coefficients = start.to_vec();
        for ((_, recipe), step) in self.basis.iter().zip(steps) {
            add_scaled(&mut coefficients, unit * step, recipe);
        }
        Some(Fit { bound: Some(unit * least), ..self.measured(quadrangle, coefficients) })
    }

    /// The steps along the basis that make the deviation of `rest` least, and a bound on it.
    fn solve(&self, quadrangle: &Quadrangle, rest: &[f64], budget: Budget) -> Option<(Vec<f64>, f64)> {
        let in_time = || (!budget.is_spent()).then_some(());
        in_time()?;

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
        in_time()?;

        let width = self.basis.len();
        // The residuals and the directions are of the order of 1.
        let sound = |value: f64| if value.abs() < ROUND_OFF { 0.0 } else { value };
        let mean = sound(dot(rest, &self.response.probabilities));
        let affine = |linear: &Linear| {
            let mut affine = Affine::default();
            for (coefficient, symbol) in linear.iter().map(|term| (term.0.to_f64_fast(), term.1)) {
                match symbol {
                    Symbol::One => affine.constant += coefficient,
                    Symbol::Mean => affine.constant += coefficient * mean,
                    Symbol::Variable(variable) => affine.slopes.push((width + variable, coefficient)),
                    Symbol::Loss(row) => {
                        affine.constant += coefficient * sound(rest[row]);
                        let slopes = self.basis.iter().map(|direction| -coefficient * sound(direction.0[row]));
                        affine.slopes.extend(slopes.enumerate());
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
            if program.row_count() % 1024 == 0 {
                in_time()?;
            }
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
        in_time()?;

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
