//! The second stage's cost for one decision, each scenario solved once.

use super::program::Solved;
use super::{Program, Stages, Step};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::staged::Scenario;
use crate::model::{Affine, Interval};
use indexmap::IndexMap;

/// How far a master may leave a decision off, as a share of its value and one unit: the simplex, and the interior
/// method for cones.
const VERTEX_BLUR: f64 = 1e-12;
const INTERIOR_BLUR: f64 = 1e-6;

pub struct Recourse<'a> {
    stages: &'a dyn Stages,
    pub budget: Budget<'a>,
    gap: f64,
    /// Whether the decisions come from a master with cones that the stages do not have.
    pub is_interior: bool,
    decision: Vec<f64>,
    costs: IndexMap<Scenario, f64>,
    /// Most scenarios differ from the last only in limits and costs.
    warm: Option<Simplex>,
    pub solves: usize,
    pub decisions: usize,
}

impl<'a> Recourse<'a> {
    /// An integer second stage is solved to a hundredth of the whole problem's `gap`.
    pub fn new(stages: &'a dyn Stages, gap: f64, budget: Budget<'a>) -> Self {
        Self {
            stages,
            budget,
            gap: gap / 100.0,
            is_interior: false,
            decision: Vec::new(),
            costs: IndexMap::new(),
            warm: None,
            solves: 0,
            decisions: 0,
        }
    }

    /// Takes the decision from the first of `values`.
    pub fn decide(&mut self, values: &[f64]) {
        let bounds = &self.stages.first().linear.bounds;
        let decision: Vec<f64> = bounds.iter().zip(values).map(|(bounds, &value)| bounds.nearest(value)).collect();
        if decision != self.decision || self.decisions == 0 {
            (self.decision, self.decisions) = (decision, self.decisions + 1);
            self.costs.clear();
        }
    }

    pub fn decision(&self) -> &[f64] {
        &self.decision
    }

    pub fn first_cost(&self) -> f64 {
        self.stages.first().linear.objective(&self.decision)
    }

    pub fn known(&self) -> Vec<(Scenario, f64)> {
        self.costs.iter().map(|(scenario, &cost)| (scenario.clone(), cost)).collect()
    }

    pub fn remember(&mut self, known: &[(Scenario, f64)]) {
        self.costs.extend(known.iter().cloned());
    }

    /// Infinite where the second stage is infeasible or unbounded.
    pub fn cost(&mut self, scenario: &Scenario) -> Step<f64> {
        if let Some(&cost) = self.costs.get(scenario) {
            return Ok(cost);
        }
        let cost = value_of(self.second_stage(scenario, true).map(|found| found.0))?;
        self.costs.insert(scenario.clone(), cost);
        Ok(cost)
    }

    /// A function of the decision that is nowhere above the scenario's cost, and meets it at this one.
    pub fn tangent(&mut self, scenario: &Scenario) -> Step<Affine> {
        // One decision's failure says nothing of the model.
        let fault = |status| if status == Status::Interrupted { status } else { Status::Stalled };
        let (solved, pins) = self.second_stage(scenario, false).map_err(fault)?;
        let slopes = pins.into_iter().map(|(column, row)| (column, solved.duals[row])).collect();
        let tangent = Affine { constant: 0.0, slopes };
        Ok(Affine { constant: solved.bound - tangent.at(&self.decision), ..tangent })
    }

    /// With the rows that pin the decision. With `is_pruned`, what the decision rules out may be left out.
    ///
    /// A best decision often lies on the edge of what a scenario allows, and round-off can put it outside. So a second
    /// stage is infeasible only if it is so for every decision within that round-off.
    fn second_stage(&mut self, scenario: &Scenario, is_pruned: bool) -> Step<(Solved, Vec<(usize, usize)>)> {
        let pinned = |own: &Self| {
            let mut program = own.stages.second(scenario, is_pruned.then_some(&own.decision));
            let pins = program.pin(&own.decision);
            (program, pins)
        };
        let (program, pins) = pinned(self);
        match self.solve(program) {
            Err(Status::Infeasible | Status::Stalled) => {}
            solved => return solved.map(|solved| (solved, pins)),
        }

        let (mut program, pins) = pinned(self);
        let first = self.stages.first();
        let is_interior = self.is_interior || !first.cones.is_empty() || !program.cones.is_empty();
        for &(column, row) in pins.iter().filter(|pin| !first.integer[pin.0]) {
            let value = self.decision[column];
            let blur = (value.abs() + 1.0) * if is_interior { INTERIOR_BLUR } else { VERTEX_BLUR };
            program.linear.limits[row] = Interval::new(value - blur, value + blur);
        }
        self.solves -= 1;
        self.solve(program).map(|solved| (solved, pins))
    }

    pub(super) fn solve(&mut self, program: Program) -> Step<Solved> {
        self.solves += 1;
        if program.is_discrete() || !program.cones.is_empty() || self.budget.is_spent() {
            return program.solve(self.gap, self.budget);
        }
        let linear = program.linear;
        let is_alike = |warm: &mut Simplex| {
            warm.program().column_count() == linear.column_count() && warm.program().rows == linear.rows
        };
        let simplex = match self.warm.take_if(is_alike) {
            Some(mut simplex) => {
                let intervals = linear.bounds.iter().chain(&linear.limits);
                intervals.enumerate().for_each(|(variable, &interval)| simplex.set_interval(variable, interval));
                simplex.set_costs(&linear.costs);
                simplex.set_offset(linear.offset);
                self.warm.insert(simplex)
            }
            None => self.warm.insert(Simplex::in_any_units(linear, Settings::default())),
        };
        match simplex.solve_confirmed(self.budget) {
            Status::Optimal => {
                let objective = simplex.objective();
                Ok(Solved { values: simplex.values(), duals: simplex.duals(), objective, bound: objective })
            }
            status => Err(status),
        }
    }
}

pub(super) fn value_of(solved: Step<Solved>) -> Step<f64> {
    match solved {
        Err(Status::Infeasible) => Ok(f64::INFINITY),
        Err(Status::Unbounded) => Ok(f64::NEG_INFINITY),
        solved => solved.map(|solved| solved.objective),
    }
}
