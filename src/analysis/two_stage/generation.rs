//! The exact methods: the extensive form, column-and-constraint generation, and Benders's cuts in place of copies.

use super::infeasibility::culprits;
use super::master::Master;
use super::outline::Outline;
use super::probe::Probe;
pub use super::probe::Search;
use super::{Observer, Outcome, Problem, Recourse, Step, in_time, transport};
use crate::lp::{Budget, Status};
use crate::model::staged::Scenario;

/// The gap of an integer master until no scenario is found.
const EARLY_GAP: f64 = 0.12;
/// Up to this many samples, a new scenario is opened to them all.
const MOST_LINKED: usize = 30;
/// When no round can help, the cost and the bound may be apart by this many times the master's noise, beyond the gap.
const LINEAR_LEEWAY: f64 = 100.0;
const CONIC_LEEWAY: f64 = 20.0;

pub struct Generation<'a> {
    pub problem: &'a Problem<'a>,
    pub search: &'a mut dyn Search,
    pub uses_cuts: bool,
    pub budget: Budget<'a>,
    pub observer: Observer<'a>,
}

/// Solves in one go. At radius 0 the support plays no part.
pub fn extensive(problem: &Problem, support: &[Scenario], budget: Budget) -> Outcome {
    let master = match Master::extensive(problem, support, budget) {
        Ok(master) => master,
        Err(status) => return Outcome { status, ..Outcome::default() },
    };

    let mut outcome = Outcome::default();
    let ending = master.program.solve(problem.gap, budget).and_then(|solved| {
        outcome.bound = Some(solved.bound);
        let mut recourse = Recourse::new(problem.stages, problem.gap, budget.with_grace());
        recourse.decide(&solved.values);
        master.copies.keys().try_for_each(|scenario| recourse.cost(scenario).map(drop))?;

        let cost = recourse.first_cost() + transport::worst(problem, &recourse.known()).expected;
        outcome.offer(cost.min(solved.objective), &recourse);
        outcome.close_round(&recourse);
        // The second stages, solved on their own, must not undercut the bound.
        if cost >= solved.bound - leeway(&master, solved.objective) { Ok(()) } else { Err(Status::Stalled) }
    });
    ended(outcome, ending, &master, budget)
}

/// How far round-off may put a cost and a bound of about `objective` apart.
fn leeway(master: &Master, objective: f64) -> f64 {
    master.program.noise(objective) * if master.program.cones.is_empty() { LINEAR_LEEWAY } else { CONIC_LEEWAY }
}

fn ended(outcome: Outcome, ending: Step<()>, master: &Master, budget: Budget) -> Outcome {
    if ending != Err(Status::Infeasible) {
        return outcome.ended(ending);
    }
    // The master's own check shows that its copies conflict, even if they cannot be narrowed down.
    let copied = Vec::from_iter(master.copies.keys().cloned());
    Outcome::infeasible(culprits(master.problem.stages, &copied, budget.with_grace()).unwrap_or(copied))
}

impl Generation<'_> {
    /// `Unbounded` is said of the scenarios generated so far; others may yet bound the model.
    pub fn run(mut self) -> Outcome {
        let mut master = match Master::new(self.problem, self.budget) {
            Ok(master) => master,
            Err(status) => return Outcome { status, ..Outcome::default() },
        };
        let mut outcome = Outcome::default();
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
            // The master proposes a decision, and gives a bound.
            is_relaxed &= master.program.integer[shared..].contains(&true);
            let solved = match (is_relaxed, &mut outline) {
                (true, Some(outline)) => outline.solve(master, gap, self.budget)?,
                (true, None) => master.program.whole_up_to(shared).solve(gap, self.budget)?,
                (false, _) => master.program.solve(gap, self.budget)?,
            };
            outcome.bound = Some(solved.bound.max(outcome.bound.unwrap_or(f64::NEG_INFINITY)));
            let size = solved.objective.abs();
            let noise = master.program.noise(size);
            let is_tight = gap <= target || solved.objective - solved.bound <= noise.max(target * size);

            // The search looks for scenarios that cost more than the master allowed for.
            recourse.decide(&solved.values);
            let mut probe = Probe::new(problem, &mut recourse, master.terms(&solved.values), noise)?;
            let breaches = self.breaches(master, &mut probe, is_tight, outcome)?;
            outcome.close_round(&recourse);

            let open = outcome.cost.zip(outcome.bound).map_or(f64::INFINITY, |(cost, bound)| cost - bound);
            // A cut that changes nothing has met the solver's tolerance.
            let is_stuck = !breaches.is_empty() && (&breaches, &solved.values) == (&last_breaches.0, &last_breaches.1);
            let is_exhausted = breaches.is_empty() && is_tight && !is_relaxed;
            if open <= noise.max(problem.gap * size) || is_stuck || is_exhausted {
                let leeway = leeway(master, size);
                return match (-leeway..=problem.gap * size + leeway).contains(&open) {
                    true => self.settle(master, outcome, &mut recourse, noise),
                    false => Err(Status::Stalled),
                };
            }

            if breaches.is_empty() {
                gap = target;
                is_relaxed &= !is_tight;
            }
            self.add(master, &breaches, &mut recourse)?;
            last_breaches = (breaches, solved.values);
            (self.observer)(outcome);
        }
    }

    /// Those that the master does not have, from the first pass that finds any. A pass that leaves nothing out gives
    /// `outcome` a cost.
    fn breaches(
        &mut self,
        master: &Master,
        probe: &mut Probe,
        is_thorough: bool,
        outcome: &mut Outcome,
    ) -> Step<Vec<(usize, Scenario)>> {
        for pass in 0..if is_thorough { self.search.passes() } else { 1 } {
            if self.search.run(pass, probe)? {
                outcome.offer(probe.ceiling(), probe.recourse);
            }
            let mut breaches = probe.breaches();
            breaches.retain(|(sample, scenario)| !master.has(*sample, scenario));
            if !breaches.is_empty() {
                return Ok(breaches);
            }
        }
        Ok(Vec::new())
    }

    fn add(&self, master: &mut Master, breaches: &[(usize, Scenario)], recourse: &mut Recourse) -> Step<()> {
        // Few copies at a time keep an integer master easy.
        let most = master.copies.len() + (self.problem.samples.len() / 5).max(5);
        for (sample, scenario) in breaches {
            in_time(self.budget)?;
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
        while outcome.cost > outcome.bound.map(|bound| bound + LINEAR_LEEWAY * tolerance) {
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
