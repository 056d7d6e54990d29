//! Proves a bound that the search has found, on the model and the set as they were stated.
//!
//! Nothing that the search computed is trusted. It only says which argument to try, and with which multipliers.

mod coordinates;
mod polytope;
mod relaxation;
mod vertices;

use super::domain::Domain;
use super::relaxation::Evidence;
use super::trend;
use crate::analysis::parametric::Family;
use crate::lp::exact::{self, ExactProgram, Verdict, float};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::{Amount, Interval, LinearProgram, Side, Typed};
use dashu_ratio::{RBig, Relaxed};

/// The lowest value of a family over a set, both in their own units.
pub struct Claim<'a> {
    family: &'a Family,
    domain: &'a Domain,
    /// Terms that need only be tried at one value.
    pinned: Vec<(usize, f64)>,
    budget: Budget<'a>,
}

/// A float stands for its shortest decimal, as it does everywhere.
fn fraction(number: f64) -> RBig {
    Amount::from(number).fraction()
}

impl<'a> Claim<'a> {
    /// Pinning a term never spoils a bound, but without `may_pin` it might leave none.
    pub fn new(family: &'a Family, domain: &'a Domain, may_pin: bool, budget: Budget<'a>) -> Self {
        let exactly = |products: &[(f64, f64)]| {
            products
                .iter()
                .fold(RBig::ZERO, |sum, &(left, right)| sum + fraction(left) * fraction(right))
                .to_f64()
                .value()
        };
        let ends = if may_pin { trend::favourable_ends(family, domain, exactly) } else { Vec::new() };
        let pinned = ends.into_iter().map(|(term, side)| (term, domain.stated_range(term).end(side)));
        Self { family, domain, pinned: pinned.filter(|(_, end)| end.is_finite()).collect(), budget }
    }

    /// A bound from exact linear programs at the vertices of the costs' polytope, if there are at most so many.
    pub fn by_vertices(&self, most_vertices: usize, attained: f64) -> Option<f64> {
        attained.is_finite().then_some(())?;
        vertices::lowest(self, most_vertices, attained).map(|lowest| lowest.to_f64().value())
    }

    /// A bound from a dual point of the semidefinite relaxation, in outward-rounded arithmetic.
    pub fn by_relaxation(&self, evidence: &Evidence) -> Option<f64> {
        relaxation::lowest(self, evidence)
    }

    /// Gives the terms, which come first in `program`, the ranges that were stated or their pinned values.
    fn confine_terms(&self, program: &mut LinearProgram) {
        (0..self.domain.dimension()).for_each(|term| program.bounds[term] = self.domain.stated_range(term));
        self.pinned.iter().for_each(|&(term, value)| program.bounds[term] = Interval::point(value));
    }
}

/// A minimisation that is solved exactly again and again, each time from the basis that floating point finds.
struct ExactSolver {
    exact: ExactProgram,
    simplex: Simplex,
}

impl ExactSolver {
    fn new(program: LinearProgram) -> Self {
        Self {
            exact: ExactProgram::new(&program, &Typed::default()),
            simplex: Simplex::in_any_units(program, Settings::default()),
        }
    }

    fn fix(&mut self, column: usize, value: &RBig) {
        let value: &Relaxed = value.as_relaxed();
        self.simplex.set_bounds(column, Interval::point(float(value)));
        self.exact.ends[column] = Side::BOTH.map(|_| Some(value.clone()));
    }

    fn set_costs(&mut self, costs: &[RBig]) {
        self.simplex.set_costs(&costs.iter().map(|cost| float(cost.as_relaxed())).collect::<Vec<_>>());
        self.exact.set_costs(costs);
    }

    /// A bound that is cheaper than `solve`, where there is one.
    fn quick_bound(&mut self, budget: Budget) -> Option<RBig> {
        (self.simplex.solve(budget) == Status::Optimal).then_some(())?;
        self.exact.bound_by_decimals(&self.simplex.duals()).map(Relaxed::canonicalize)
    }

    fn solve(&mut self, budget: Budget) -> Option<Verdict> {
        (!budget.is_spent()).then_some(())?;
        self.simplex.solve(budget);
        let proof =
            exact::prove_program(&self.exact, self.simplex.basis(), self.simplex.infeasible_variable(), budget)?;
        Some(proof.verdict)
    }
}
