//! The exact methods: the extensive form, column-and-constraint generation, and Benders's cuts in place of copies.

use super::master::Master;
use super::outline::Outline;
use super::probe::Probe;
pub use super::probe::Search;
use super::{Observer, Outcome, Problem, Recourse, Step, transport};
use crate::lp::{Budget, Status};
use crate::model::staged::Scenario;

/// The gap of an integer master until no scenario is found.
const EARLY_GAP: f64 = 0.12;
/// Up to this many samples, a new scenario is opened to them all.
const MOST_LINKED: usize = 30;

pub struct Generation<'a> {
    pub problem: &'a Problem<'a>,
    pub search: &'a mut dyn Search,
    pub uses_cuts: bool,
    pub budget: Budget<'a>,
    pub observer: Observer<'a>,
}

/// Solves in one go. At radius 0 the support plays no part.
pub fn extensive(problem: &Problem, support: &[Scenario], budget: Budget) -> Outcome {
    let (master, mut outcome) = (Master::extensive(problem, support), Outcome::default());
    let mut recourse = Recourse::new(problem.stages, problem.gap, budget.with_grace());
    let ending = master.program.solve(problem.gap, budget).and_then(|solved| {
        (recourse.budget, outcome.bound) = (budget.with_grace(), Some(solved.bound));
        recourse.decide(&solved.values);
        master.copies.keys().try_for_each(|scenario| recourse.cost(scenario).map(drop))?;
        let cost = recourse.first_cost() + transport::worst(problem, &recourse.known()).expected;
        outcome.offer(cost.min(solved.objective), &recourse);
        outcome.close_round(&recourse);
        Ok(())
    });
    ended(outcome, ending, &master, budget)
}

pub(super) fn ended(mut outcome: Outcome, ending: Step<()>, master: &Master, budget: Budget) -> Outcome {
    outcome.status = ending.err().unwrap_or(Status::Optimal);
    match outcome.status {
        Status::Infeasible => {
            let culprits = culprits(master, budget.with_grace()).unwrap_or_default();
            Outcome { status: outcome.status, culprits, ..Outcome::default() }
        }
        _ => Outcome { bound: outcome.bound.map(|bound| bound.min(outcome.cost.unwrap_or(bound))), ..outcome },
    }
}

/// Gathers scenarios until no decision suits them all, and then drops those that are not needed for that.
fn culprits(master: &Master, budget: Budget) -> Step<Vec<Scenario>> {
    let stages = master.problem.stages;
    let suited = |scenarios: &[Scenario]| {
        let mut program = stages.first().clone();
        scenarios
            .iter()
            .for_each(|scenario| _ = program.append(&stages.second(scenario, None), stages.first().width()));
        program.linear.costs.fill(0.0);
        match program.solve(0.0, budget) {
            Err(Status::Infeasible) => Ok(None),
            solved => solved.map(|solved| Some(solved.values)),
        }
    };
    let (mut gathered, mut recourse) = (Vec::new(), Recourse::new(stages, 1.0, budget));
    while let Some(values) = suited(&gathered)? {
        recourse.decide(&values);
        let mut others = master.copies.keys().filter(|scenario| !gathered.contains(*scenario));
        gathered.push(others.find(|it| recourse.cost(it) == Ok(f64::INFINITY)).ok_or(Status::Stalled)?.clone());
    }
    for place in (0..gathered.len().saturating_sub(1)).rev() {
        let dropped = gathered.remove(place);
        if suited(&gathered)?.is_some() {
            gathered.insert(place, dropped);
        }
    }
    Ok(gathered)
}

impl Generation<'_> {
    /// `Unbounded` is said of the scenarios generated so far; others may yet bound the model.
    pub fn run(mut self) -> Outcome {
        let (mut master, mut outcome) = (Master::new(self.problem), Outcome::default());
        let ending = self.rounds(&mut master, &mut outcome);
        ended(Outcome { penalty: self.search.penalty(), ..outcome }, ending, &master, self.budget)
    }

    fn rounds(&mut self, master: &mut Master, outcome: &mut Outcome) -> Step<()> {
        let (problem, target) = (self.problem, 0.9 * self.problem.gap);
        let mut recourse = Recourse::new(problem.stages, problem.gap, self.budget);
        let mut gap = if master.program.is_discrete() { EARLY_GAP.max(target) } else { target };
        // The copies' integers weigh on the master, and their relaxation is often tight enough.
        let (mut is_relaxed, shared) = (true, problem.stages.first().width());
        let mut last_breaches = (Vec::new(), Vec::new());
        let mut outline = problem.stages.suits_outline().then(|| Outline::new(master));
        loop {
            is_relaxed &= master.program.integer[shared..].contains(&true);
            let solved = match (is_relaxed, &mut outline) {
                (true, Some(outline)) => outline.solve(master, gap, self.budget)?,
                (true, None) => master.program.whole_up_to(shared).solve(gap, self.budget)?,
                (false, _) => master.program.solve(gap, self.budget)?,
            };
            outcome.bound = Some(solved.bound.max(outcome.bound.unwrap_or(f64::NEG_INFINITY)));
            let (size, accuracy) = (solved.objective.abs().max(1e-2), master.program.accuracy());
            let is_tight = gap <= target || solved.objective - solved.bound <= target.max(accuracy) * size;
            recourse.decide(&solved.values);
            let mut probe = Probe::new(problem, &mut recourse, master.terms(&solved.values), accuracy * size)?;
            let (mut breaches, passes) = (Vec::new(), self.search.passes());
            for pass in 0..if is_tight { passes } else { 1 } {
                if self.search.run(pass, &mut probe)? {
                    outcome.offer(probe.ceiling(), probe.recourse);
                }
                breaches = probe.breaches();
                breaches.retain(|(sample, scenario)| !master.has(*sample, scenario));
                if !breaches.is_empty() {
                    break;
                }
            }
            outcome.close_round(&recourse);
            let open = outcome.cost.zip(outcome.bound).map_or(f64::INFINITY, |(cost, bound)| cost - bound);
            // A cut that changes nothing has met the solver's tolerance.
            let is_stuck = !breaches.is_empty() && (&breaches, &solved.values) == (&last_breaches.0, &last_breaches.1);
            if open <= problem.gap.max(accuracy) * size || is_stuck || (breaches.is_empty() && is_tight && !is_relaxed)
            {
                let is_closed = open <= (problem.gap + 1e-6_f64.max(20.0 * accuracy)) * size;
                return if is_closed {
                    self.settle(master, outcome, &mut recourse, accuracy * size)
                } else {
                    Err(Status::Stalled)
                };
            } else if breaches.is_empty() {
                (gap, is_relaxed) = (target, is_relaxed && !is_tight);
            }
            self.add(master, &breaches, &mut recourse)?;
            last_breaches = (breaches, solved.values);
            (self.observer)(outcome);
        }
    }

    fn add(&self, master: &mut Master, breaches: &[(usize, Scenario)], recourse: &mut Recourse) -> Step<()> {
        // Few copies at a time keep an integer master easy.
        let most = master.copies.len() + (self.problem.samples.len() / 5).max(5);
        for (sample, scenario) in breaches {
            let is_copied = master.copies.contains_key(scenario);
            if self.uses_cuts && !is_copied && recourse.cost(scenario)?.is_finite() {
                master.allow(*sample, scenario, recourse.tangent(scenario)?);
            } else if is_copied || master.copies.len() < most {
                match self.problem.samples.len() <= MOST_LINKED {
                    true => master.link_all(scenario),
                    false => master.link(*sample, scenario),
                }
            }
        }
        Ok(())
    }

    /// Within a gap, the master's price and levels overstate the best decision's cost. This finds the cost itself.
    fn settle(&mut self, master: &Master, outcome: &mut Outcome, recourse: &mut Recourse, tolerance: f64) -> Step<()> {
        recourse.decide(&outcome.decision);
        recourse.remember(&outcome.known);
        // The worst distribution lies on these, though the last search may have passed over those that only tie.
        master.met.iter().try_for_each(|scenario| recourse.cost(scenario).map(drop))?;
        while outcome.cost > outcome.bound.map(|bound| bound + 100.0 * tolerance) {
            let price = transport::worst(self.problem, &recourse.known()).price;
            let mut probe =
                Probe::new(self.problem, recourse, (price, vec![0.0; self.problem.samples.len()]), tolerance)?;
            probe.levels = (0..probe.levels.len()).map(|sample| probe.excess(sample)).collect();
            let Ok(true) = self.search.run(self.search.passes() - 1, &mut probe) else { break };
            outcome.offer(probe.ceiling(), probe.recourse);
            if probe.breaches().is_empty() {
                break;
            }
        }
        (outcome.known, outcome.solves) = (recourse.known(), recourse.solves);
        outcome.rounds.last_mut().into_iter().for_each(|last| last[0] = outcome.cost);
        Ok(())
    }
}
