//! The conservative approximations of section 3.4, each a single convex program beside the first stage.

use super::Flips;
use super::policy::Policy;
use crate::analysis::two_stage::infeasibility::culprits;
use crate::analysis::two_stage::master::Master;
use crate::analysis::two_stage::probe::Probe;
use crate::analysis::two_stage::{Observer, Outcome, Problem, Recourse, Stages, Step, in_time};
use crate::lp::{Budget, Status};
use crate::model::staged::{Metric, Scenario};
use crate::model::{Affine, Curve, CurvedRow, Interval};

/// The heuristic's rounds after the relaxation, and how far from whole a parameter must be.
const ROUNDS: usize = 4;
const FRACTIONAL: f64 = 1e-2;
/// The most parameters that one round lifts, since each adds a copy of the second stage.
const MOST_NEW: usize = 5;
const MOST_RETRIES: usize = 200;
/// In usual costs. A master that is unbounded even at this penalty is not made bounded by a higher one.
const HIGHEST_PENALTY: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifting {
    None,
    Heuristic,
    Exact,
}

struct Approximation<'a> {
    problem: &'a Problem<'a>,
    flips: Flips<'a>,
    /// By sample.
    lifted: Vec<Vec<usize>>,
    /// The scenarios that no penalty covers, which get second stages of their own.
    copied: Vec<Scenario>,
}

/// Starts with the relaxation, and keeps the lowest bound.
pub fn solve<'a>(
    problem: &'a Problem<'a>,
    flips: Flips<'a>,
    lifting: Lifting,
    budget: Budget<'a>,
    observer: Observer,
) -> Outcome {
    let (lifted, copied) = (vec![Vec::new(); problem.samples.len()], flips.cube.strays.clone());
    let (mut approximation, mut outcome) = (Approximation { problem, flips, lifted, copied }, Outcome::default());
    let ending = match approximation.rounds(lifting, &mut outcome, budget, observer) {
        // The bounds before the one that round-off spoilt still hold.
        Err(Status::Stalled) if outcome.cost.is_some() && lifting == Lifting::Heuristic => Ok(()),
        ending => ending,
    };
    if ending != Err(Status::Infeasible) {
        return outcome.ended(ending);
    }

    // An approximation can be infeasible where the model is not, so only scenarios that conflict show that.
    let suspects = Vec::from_iter(problem.sampled().chain(&approximation.copied).cloned());
    match culprits(problem.stages, &suspects, budget.with_grace()) {
        Ok(culprits) => Outcome::infeasible(culprits),
        Err(status) => outcome.ended(Err(status)),
    }
}

impl<'a> Approximation<'a> {
    fn rounds(&mut self, lifting: Lifting, outcome: &mut Outcome, budget: Budget<'a>, observer: Observer) -> Step<()> {
        let mut recourse = Recourse::new(self.problem.stages, self.problem.gap, budget);
        for _ in 0..MOST_RETRIES {
            let (master, rows) = self.master(budget)?;
            let mut solved = match master.program.solve(self.problem.gap, budget) {
                Err(Status::Unbounded) if self.flips.penalty.weight < HIGHEST_PENALTY => {
                    self.flips.penalty.weight = (10.0 * self.flips.penalty.weight).max(1.0);
                    continue;
                }
                solved => solved?,
            };

            recourse.is_interior = !master.program.cones.is_empty();
            recourse.decide(&solved.values);
            let tolerance = 10.0 * master.program.noise(solved.objective);
            let mut probe = Probe::new(self.problem, &mut recourse, master.terms(&solved.values), tolerance)?;
            if !self.holds(&mut probe)? {
                continue;
            }
            // The second stages, solved on their own, must bear the master out.
            if probe.ceiling() > solved.objective + 10.0 * tolerance {
                return Err(Status::Stalled);
            }

            if outcome.cost.is_none_or(|cost| solved.objective < cost - tolerance) {
                outcome.offer(solved.objective, &recourse);
                (outcome.penalty, outcome.lifted) = (Some(self.flips.penalty), self.lifted.iter().map(Vec::len).sum());
            }
            outcome.close_round(&recourse);
            observer(outcome);
            match (lifting, outcome.rounds.len()) {
                (Lifting::Exact, 1) => self.lifted.fill((0..self.flips.cube.size).collect()),
                (Lifting::Heuristic, ..=ROUNDS) => {
                    if master.program.is_discrete() {
                        solved = master.program.settled(&solved.values).solve(0.0, budget)?;
                    }
                    if !self.lift_fractional(&rows, &solved.duals) {
                        return Ok(());
                    }
                }
                _ => return Ok(()),
            }
        }
        Err(Status::Stalled)
    }

    /// Whether no scenario is found to cost more than the levels allow. If one is, the next master will know of it.
    fn holds(&mut self, probe: &mut Probe) -> Step<bool> {
        self.flips.climb(probe)?;
        if self.flips.raise(probe.recourse)? {
            return Ok(false);
        }
        self.flips.penalty.is_checked = self.flips.check(probe)?;
        let (mut breaches, count) = (probe.breaches(), self.copied.len());
        if !breaches.is_empty() && self.flips.raise(probe.recourse)? {
            return Ok(false);
        }
        breaches.retain(|breach| !self.copied.contains(&breach.1));
        self.copied.extend(breaches.into_iter().map(|breach| breach.1));
        Ok(self.copied.len() == count)
    }

    fn lift_fractional(&mut self, rows: &[Vec<usize>], duals: &[f64]) -> bool {
        let mut candidates = Vec::new();
        for (sample, (rows, (_, probability))) in rows.iter().zip(&self.problem.samples).enumerate() {
            for (term, &row) in rows.iter().enumerate().filter(|row| !self.lifted[sample].contains(&row.0)) {
                let value = duals[row].abs() / probability;
                candidates.push((value.min(1.0 - value) * probability, sample, term));
            }
        }
        // A smaller radius moves less mass, and all fractions shrink with it.
        candidates.retain(|candidate| candidate.0 >= FRACTIONAL * self.problem.radius.min(0.1));
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        candidates.iter().take(MOST_NEW).for_each(|&(_, sample, term)| self.lifted[sample].push(term));
        !candidates.is_empty()
    }

    /// Also returns, by sample, the rows whose duals give the worst parameters.
    fn master(&self, budget: Budget) -> Step<(Master<'a>, Vec<Vec<usize>>)> {
        let (mut master, shared) = (Master::bare(self.problem), self.flips.stages.first().width());
        self.copied.iter().for_each(|scenario| master.link_all(scenario));
        let (stage, limits) =
            (self.flips.softened.weighed(self.flips.penalty.weight, &[]), self.flips.cube.inequalities());
        let mut rows = Vec::new();
        for (sample, (scenario, _)) in self.problem.samples.iter().enumerate() {
            in_time(budget)?;
            let rates = self.rates(&mut master);
            let tolls = rates.iter().zip(scenario.iter()).map(|(rate, value)| rate.times(2.0 * value - 1.0)).collect();
            let policy = Policy { stage: &stage, shared, tolls, limits: &limits, lifted: &self.lifted[sample] };
            let (bound, own) = policy.add_to(&mut master.program);
            let bound = rates.iter().zip(scenario.iter()).fold(bound, |bound, (rate, value)| bound.plus(rate, -value));
            master.allow(sample, scenario, bound);
            rows.push(own);
        }
        Ok((master, rows))
    }

    /// The price of flipping each parameter, of which the dual norm is at most the price of distance.
    fn rates(&self, master: &mut Master) -> Vec<Affine> {
        let (size, metric, program) = (self.flips.cube.size, self.flips.stages.metric, &mut master.program);
        let price = Affine::default().with(master.price, 1.0);
        // Integers cannot go with a cone, and equal rates need none.
        if metric == Metric::One || (metric == Metric::Two && program.is_discrete()) {
            return vec![price.times(metric.of_flips(size) / size as f64); size];
        }
        let rates =
            Vec::from_iter((0..size).map(|_| Affine::default().with(program.column(0.0, Interval::NONNEGATIVE), 1.0)));
        match metric {
            Metric::Two => {
                program.cones.push(CurvedRow { curve: Curve::Norm, entries: [&[price], &rates[..]].concat() })
            }
            _ => _ = program.keep(rates.iter().fold(price, |left, rate| left.plus(rate, -1.0)), Interval::NONNEGATIVE),
        }
        rates
    }
}
