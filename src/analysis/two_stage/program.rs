//! A program to minimise that is put together from stages, and goes to whichever solver suits it.

use super::{LEAST_OBJECTIVE, Step};
use crate::check::Sum;
use crate::conic::curved;
use crate::lp::{self, Budget, Plan, Status};
use crate::mip::{self, Limit, Verdict};
use crate::model::{Affine, CurvedRow, Interval, LinearProgram};

/// The share of an objective that the simplex, and the interior method for cones, may leave in error.
const LINEAR_ACCURACY: f64 = 1e-8;
const CONIC_ACCURACY: f64 = 1e-5;

/// `limits` less `amount`. Ends that cancel are 0, since round-off there could make a row impossible.
pub(super) fn less(limits: Interval, amount: Sum) -> Interval {
    let end = |end: f64| Sum { value: end - amount.value, size: end.abs() + amount.size }.net();
    Interval::new(end(limits.low), end(limits.high))
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub linear: LinearProgram,
    pub integer: Vec<bool>,
    pub cones: Vec<CurvedRow>,
}

pub struct Solved {
    pub values: Vec<f64>,
    /// Empty for an integer program.
    pub duals: Vec<f64>,
    pub objective: f64,
    pub bound: f64,
}

impl Program {
    pub fn width(&self) -> usize {
        self.integer.len()
    }

    pub fn is_discrete(&self) -> bool {
        self.integer.contains(&true)
    }

    /// A second stage that has only the first's columns so far.
    pub fn after(first: &Self) -> Self {
        let mut second = Self::default();
        (0..first.width()).for_each(|_| _ = second.column(0.0, Interval::FREE));
        second
    }

    pub fn column(&mut self, cost: f64, bounds: Interval) -> usize {
        self.integer.push(false);
        self.linear.add_column(cost, bounds)
    }

    pub fn binary(&mut self, cost: f64) -> usize {
        self.integer.push(true);
        self.linear.add_column(cost, Interval::new(0.0, 1.0))
    }

    /// Adds the row that keeps `sum` within `limits`.
    pub fn keep(&mut self, mut sum: Affine, limits: Interval) -> usize {
        sum.slopes.sort_by_key(|slope| slope.0);
        let by_column = sum.slopes.chunk_by(|a, b| a.0 == b.0);
        let entries = by_column.map(|slopes| (slopes[0].0, Sum::of(slopes.iter().map(|slope| slope.1)).net()));
        self.linear.add_row(entries, less(limits, Sum::of([sum.constant])))
    }

    pub fn cost(&self) -> Affine {
        let slopes = self.linear.costs.iter().copied().enumerate().filter(|cost| cost.1 != 0.0).collect();
        Affine { constant: self.linear.offset, slopes }
    }

    pub fn charge(&mut self, sum: &Affine, weight: f64) {
        self.linear.offset += weight * sum.constant;
        for &(column, slope) in &sum.slopes {
            self.linear.costs[column] = Sum::of([self.linear.costs[column], weight * slope]).net();
        }
    }

    /// Adds a copy of `second`, whose first `shared` columns are this program's. Returns its cost.
    pub fn append(&mut self, second: &Self, shared: usize) -> Affine {
        let start = self.width();
        let place = |column: usize| if column < shared { column } else { start + column - shared };
        second.linear.bounds[shared..].iter().for_each(|&bounds| _ = self.linear.add_column(0.0, bounds));
        self.integer.extend(&second.integer[shared..]);
        for (row, &limits) in second.linear.rows.lines().zip(&second.linear.limits) {
            self.linear.add_row(row.iter().map(|(column, entry)| (place(column), entry)), limits);
        }
        self.cones.extend(second.cones.iter().map(|cone| cone.renumbered(place)));
        second.cost().renumbered(place)
    }

    /// Holds the first columns at `decision`. Returns those that matter, each with the row whose dual is its slope.
    pub fn pin(&mut self, decision: &[f64]) -> Vec<(usize, usize)> {
        let mut matters: Vec<bool> = self.linear.costs.iter().map(|&cost| cost != 0.0).collect();
        let in_cones = self.cones.iter().flat_map(|cone| &cone.entries).flat_map(|entry| entry.slopes.iter().copied());
        self.linear.rows.lines().flat_map(|row| row.iter()).chain(in_cones).for_each(|entry| matters[entry.0] = true);
        let pin = |(column, &value): (usize, &f64)| {
            self.linear.bounds[column] = if matters[column] { Interval::FREE } else { Interval::point(0.0) };
            matters[column].then(|| (column, self.linear.add_row([(column, 1.0)], Interval::point(value))))
        };
        decision.iter().enumerate().filter_map(pin).collect()
    }

    /// With only its first `count` columns still integer.
    pub fn whole_up_to(&self, count: usize) -> Self {
        let mut relaxed = self.clone();
        relaxed.integer[count..].fill(false);
        relaxed
    }

    /// With its integers held at `values`.
    pub fn settled(&self, values: &[f64]) -> Self {
        let mut settled = Self { integer: vec![false; self.width()], ..self.clone() };
        for column in (0..self.width()).filter(|&column| self.integer[column]) {
            settled.linear.bounds[column] = Interval::point(values[column]);
        }
        settled
    }

    /// The relative error that its solver leaves in an objective.
    pub fn accuracy(&self) -> f64 {
        if self.cones.is_empty() { LINEAR_ACCURACY } else { CONIC_ACCURACY }
    }

    /// That error, for an objective of this size.
    pub fn noise(&self, objective: f64) -> f64 {
        self.accuracy() * objective.abs().max(LEAST_OBJECTIVE)
    }

    pub fn solve(&self, gap: f64, budget: Budget) -> Step<Solved> {
        let linear = &self.linear;
        let (status, values, duals, bound) = if budget.is_spent() {
            return Err(Status::Interrupted);
        } else if !self.cones.is_empty() {
            let solution = curved::solve_briskly(linear, &self.cones, budget);
            (solution.status, solution.values, solution.duals, solution.bound)
        } else if self.is_discrete() {
            let settings = mip::Settings { gap, ..mip::Settings::for_subproblems() };
            let problem = mip::Problem::new(linear.clone(), self.integer.clone());
            let outcome = mip::solve(&problem, &settings, budget, &mut |_| {});
            let status = match outcome.verdict {
                Verdict::Optimal | Verdict::Limit(Limit::Gap) => Status::Optimal,
                Verdict::Infeasible => Status::Infeasible,
                Verdict::Unbounded => Status::Unbounded,
                Verdict::Limit(Limit::Accuracy) => Status::Stalled,
                Verdict::Limit(_) => Status::Interrupted,
            };
            (status, outcome.incumbent.unwrap_or_default(), Vec::new(), outcome.bound)
        } else {
            let run = lp::solve(linear, &Plan::default(), budget);
            (run.status, run.simplex.values(), run.simplex.duals(), run.simplex.objective())
        };
        match status {
            Status::Optimal => Ok(Solved { objective: linear.objective(&values), values, duals, bound }),
            _ => Err(status),
        }
    }
}
