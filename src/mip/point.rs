//! Whether a point is a solution of a problem, and the best solution with its integers.
//!
//! Whole values are exact, so their terms get no tolerance: a big M cannot hide a breach of its row.

use super::Problem;
use super::problem::INTEGRALITY;
use crate::check::{Checker, Precision, Sum};
use crate::lp::{self, Budget, Plan, Status};
use crate::model::number::has_all_digits;
use crate::model::{Amount, Interval, LinearProgram};

/// A limit that its row's integer terms cancel to less than this share of their size is worked out in fractions.
const HEAVY_CANCELLATION: f64 = 1e-3;
/// Data that a program computed may be off by this share of a row's terms. Typed data is exact.
const COMPUTED_ERROR: f64 = 1e-11;
/// A point that breaks a limit by this much, in the search's units, is not worth a closer look.
const PLAIN_BREACH: f64 = 1e-3;
/// Where a sum's terms are this many times one step of an integer in it, floating point may miss that step.
const UNDECIDABLE_RATIO: f64 = 1e11;

/// `limit − Σ entry × whole`.
fn remainder(limit: f64, terms: &[(f64, f64)]) -> f64 {
    let sum = Sum::of(terms.iter().map(|(entry, whole)| -entry * whole).chain([limit]));
    if !sum.size.is_finite() || sum.value.abs() >= HEAVY_CANCELLATION * sum.size || sum.value == 0.0 {
        return sum.value;
    }
    let fraction = |number: f64| Amount::from(number).fraction();
    let exact = terms.iter().fold(fraction(limit), |rest, &(entry, whole)| rest - fraction(entry) * fraction(whole));
    let rest = exact.to_f64().value();

    let least_step = terms.iter().map(|(entry, _)| entry.abs()).fold(f64::INFINITY, f64::min);
    let is_dust = rest.abs() <= (COMPUTED_ERROR * sum.size).min(INTEGRALITY * least_step);
    let is_computed = || terms.iter().map(|term| term.0).chain([limit]).any(has_all_digits);
    if is_dust && is_computed() { 0.0 } else { rest }
}

impl Problem {
    /// Rounds the integers of `point`, and returns it if every row, bound and switch then holds.
    pub fn checked(&self, mut point: Vec<f64>) -> Option<Vec<f64>> {
        self.integers().for_each(|column| point[column] = point[column].round() + 0.0);
        let is_switched_off =
            self.switches.iter().all(|switch| !switch.is_thrown(&point) || point[switch.column] == 0.0);
        (is_switched_off && self.holds(&point)).then_some(point)
    }

    /// It is judged with the integers, and so their big Ms, moved into the limits.
    fn holds(&self, point: &[f64]) -> bool {
        let rest = point.iter().zip(&self.integer).map(|(&value, &integer)| if integer { 0.0 } else { value });
        self.program.violation(point) <= PLAIN_BREACH
            && Checker::new(&self.with_integers_of(point), Precision::VERTEX).point(&Vec::from_iter(rest)).is_ok()
    }

    /// The best point with the rounded integers of `point`. A fraction that leaked through a big M is gone from it.
    /// The error is the status of that linear program.
    pub fn completed(&self, point: &[f64], budget: Budget) -> Result<Vec<f64>, Status> {
        let mut point = point.to_vec();
        self.integers().for_each(|column| point[column] = point[column].round());
        let run = lp::solve(&self.with_integers_of(&point), &Plan::default(), budget);
        if run.status != Status::Optimal {
            return Err(run.status);
        }
        let mut values = run.simplex.values();
        self.integers().for_each(|column| values[column] = point[column]);
        self.checked(values).ok_or(Status::Stalled)
    }

    /// The program that is left once the integers have moved into the limits. Their columns stay, empty.
    fn with_integers_of(&self, point: &[f64]) -> LinearProgram {
        let mut program = LinearProgram::default();
        for (column, (&cost, &bounds)) in self.program.costs.iter().zip(&self.program.bounds).enumerate() {
            match self.integer[column] {
                true => program.add_column(0.0, bounds.shifted(-point[column]).intersection(Interval::point(0.0))),
                false => program.add_column(cost, bounds),
            };
        }
        for switch in self.switches.iter().filter(|switch| switch.is_thrown(point)) {
            let zero = if self.integer[switch.column] { -point[switch.column] } else { 0.0 };
            program.bounds[switch.column] = program.bounds[switch.column].intersection(Interval::point(zero));
        }
        for (row, limits) in self.program.rows.lines().zip(&self.program.limits) {
            let whole = row.iter().filter(|&(column, _)| self.integer[column] && point[column] != 0.0);
            let terms: Vec<(f64, f64)> = whole.map(|(column, entry)| (entry, point[column])).collect();
            let limits = Interval::new(remainder(limits.low, &terms), remainder(limits.high, &terms));
            program.add_row(row.iter().filter(|&(column, _)| !self.integer[column]), limits);
        }
        program
    }

    /// Whether, at `point`, one step of some integer is too small for floating point to be sure of.
    pub fn is_beyond_floats(&self, point: &[f64]) -> bool {
        let hides_a_step = |terms: Vec<(usize, f64)>| {
            let size = Sum::of(terms.iter().map(|&(column, entry)| entry * point[column])).size;
            let mut steps = terms.iter().filter(|&&(column, entry)| self.integer[column] && entry != 0.0);
            steps.any(|(_, entry)| size > UNDECIDABLE_RATIO * entry.abs())
        };
        self.program.rows.lines().any(|row| hides_a_step(row.iter().collect()))
            || hides_a_step(self.program.costs.iter().copied().enumerate().collect())
    }
}
