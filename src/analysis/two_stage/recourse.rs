//! The second stage's cost for one decision, each scenario solved once.

use super::program::Solved;
use super::{Program, Stages, Step};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::Affine;
use crate::model::staged::Scenario;
use indexmap::IndexMap;

pub struct Recourse<'a> {
    stages: &'a dyn Stages,
    pub budget: Budget<'a>,
    gap: f64,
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
        let (decision, costs) = Default::default();
        Self { stages, budget, gap: gap / 100.0, decision, costs, warm: None, solves: 0, decisions: 0 }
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
        let mut program = self.stages.second(scenario, Some(&self.decision));
        program.pin(&self.decision);
        let cost = value_of(self.solve(program))?;
        self.costs.insert(scenario.clone(), cost);
        Ok(cost)
    }

    /// A function of the decision that is nowhere above the scenario's cost, and meets it at this one.
    pub fn tangent(&mut self, scenario: &Scenario) -> Step<Affine> {
        let mut program = self.stages.second(scenario, None);
        let pins = program.pin(&self.decision);
        let solved = self.solve(program)?;
        let slopes = pins.into_iter().map(|(column, row)| (column, solved.duals[row])).collect();
        let tangent = Affine { constant: 0.0, slopes };
        Ok(Affine { constant: solved.bound - tangent.at(&self.decision), ..tangent })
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
            None => self.warm.insert(Simplex::new(linear, Settings::default())),
        };
        match simplex.solve(self.budget) {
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
