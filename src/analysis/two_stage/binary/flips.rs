//! The search for a sample's worst zero-one scenario: a climb, then branch and bound with the penalty, then without.

use super::policy::Policy;
use super::softened::{Form, Softened};
use super::{Cube, Penalty, Settings};
use crate::analysis::two_stage::modelled::Modelled;
use crate::analysis::two_stage::probe::{Probe, Search};
use crate::analysis::two_stage::recourse::value_of;
use crate::analysis::two_stage::{Program, Recourse, Stages, Step, in_time};
use crate::lp::{Budget, Status};
use crate::model::Affine;
use crate::model::staged::Scenario;

/// The penalty is tried on this many of the costliest scenarios known.
const MOST_TRIED: usize = 30;

pub struct Flips<'a> {
    pub(super) stages: &'a Modelled,
    pub(super) cube: &'a Cube,
    pub(super) softened: Softened,
    /// McCormick's form has a plan for all scenarios even when no breach is allowed.
    strict: Softened,
    pub(super) penalty: Penalty,
    allowance: usize,
}

fn flipped(scenario: &Scenario, term: usize) -> Scenario {
    scenario.iter().enumerate().map(|(other, &value)| if other == term { 1.0 - value } else { value }).collect()
}

impl<'a> Flips<'a> {
    pub fn new(stages: &'a Modelled, cube: &'a Cube, settings: Settings, budget: Budget) -> Self {
        let (softened, strict) = (Softened::of(stages, settings.form), Softened::of(stages, Form::McCormick));
        // The robust problem of Proposition 4, in which all parts fail.
        let robust = || {
            let (scenario, mut program) = (Scenario::from_iter(vec![1.0; cube.size]), stages.first().clone());
            let cost = program.append(&stages.second(&scenario, None), stages.first().width());
            program.charge(&cost, 1.0);
            let mut recourse = Recourse::new(stages, 0.0, budget);
            recourse.decide(&program.solve(0.0, budget).ok()?.values);
            softened.sufficient(0.0, &scenario, &mut recourse).ok()
        };
        let first = settings.penalty.or_else(robust).unwrap_or(0.0);
        let penalty = Penalty { first, weight: first, is_checked: false };
        Self { stages, cube, softened, strict, penalty, allowance: settings.allowance }
    }

    /// Flips the parameter that raises the score most, for as long as one does.
    pub(super) fn climb(&self, probe: &mut Probe) -> Step<()> {
        self.cube.strays.iter().try_for_each(|stray| probe.visit(stray).map(drop))?;
        for (sample, (start, _)) in probe.problem.samples.iter().enumerate() {
            let mut best = (probe.score(sample, start)?, start.clone());
            while best.0 < f64::INFINITY {
                let here = best.1.clone();
                for next in (0..here.len()).map(|term| flipped(&here, term)).filter(|next| self.cube.holds(next)) {
                    let score = probe.score(sample, &next)?;
                    best = if score > best.0 + probe.tolerance { (score, next) } else { best };
                }
                if best.1 == here {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Raises the penalty until it is exact in the scenarios known. Returns whether it rose.
    pub(super) fn raise(&mut self, recourse: &mut Recourse) -> Step<bool> {
        let (mut known, before) = (recourse.known(), self.penalty.weight);
        known.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (scenario, _) in known.iter().take(MOST_TRIED) {
            self.penalty.weight = self.softened.sufficient(self.penalty.weight, scenario, recourse)?;
        }
        Ok(self.penalty.weight > before)
    }

    /// The check of section 3.5, whose bounds need no penalty. Returns whether it came to an end.
    pub(super) fn check(&mut self, probe: &mut Probe) -> Step<bool> {
        let allowance = if self.stages.frame.is_discrete() { usize::MAX } else { self.allowance };
        let is_whole = self.branch(f64::INFINITY, allowance, probe)?;
        // One that ran out would only run out again.
        self.allowance = if is_whole { self.allowance } else { 0 };
        Ok(is_whole)
    }

    /// A node stands for the scenarios that differ from its own only in the open parameters, and do differ.
    fn branch(&self, weight: f64, allowance: usize, probe: &mut Probe) -> Step<bool> {
        let last = probe.recourse.solves.saturating_add(allowance);
        for (sample, (start, _)) in probe.problem.samples.iter().enumerate() {
            // The parameters that matter most come first, so that bounds fall early.
            let mut order = Vec::new();
            for term in 0..start.len() {
                let next = flipped(start, term);
                order.push((if self.cube.holds(&next) { probe.visit(&next)? } else { f64::NEG_INFINITY }, term));
            }
            order.sort_by(|a, b| b.0.total_cmp(&a.0));
            let mut nodes = vec![(start.clone(), 0)];
            while let Some((here, depth)) = nodes.pop() {
                in_time(probe.recourse.budget)?;
                let mut fixed = vec![None; here.len()];
                order[..depth].iter().for_each(|&(_, term)| fixed[term] = Some(here[term] == 1.0));
                let may_flip = |&(_, term): &(f64, usize)| {
                    self.cube.may_hold(|other| if other == term { Some(here[term] == 0.0) } else { fixed[other] })
                };
                let open = order[depth..].iter().filter(|term| may_flip(term)).count();
                if open == 0 || probe.bar(sample) == f64::INFINITY {
                    continue;
                } else if probe.recourse.solves >= last {
                    return Ok(false);
                } else if open > 2 && self.bound(sample, &here, &fixed, weight, probe)? <= probe.bar(sample) {
                    continue;
                }
                let next = flipped(&here, order[depth].1);
                if self.cube.holds(&next) {
                    probe.visit(&next)?;
                }
                nodes.extend([(here, depth + 1), (next, depth + 1)]);
            }
        }
        Ok(true)
    }

    fn bound(
        &self,
        sample: usize,
        here: &Scenario,
        fixed: &[Option<bool>],
        weight: f64,
        probe: &mut Probe,
    ) -> Step<f64> {
        let (mut limits, mut flips) = (self.cube.inequalities(), Affine::default());
        for (term, &value) in here.iter().enumerate() {
            let flip = Affine { constant: value, slopes: vec![(term, 1.0 - 2.0 * value)] };
            match fixed[term] {
                Some(_) => limits.push(flip.times(-1.0)),
                None => flips = flips.plus(&flip, 1.0),
            }
        }
        limits.push(Affine { constant: flips.constant - 1.0, ..flips.clone() });
        // The distance is concave in the number of flips, so its chord lies below it.
        let (metric, open) = (self.stages.metric, flips.slopes.len());
        let done = here.iter().zip(probe.problem.samples[sample].0.iter()).filter(|(a, b)| a != b).count();
        let rate = (metric.of_flips(done + open) - metric.of_flips(done + 1)) / (open - 1) as f64;
        let mut tolls = vec![Affine::default(); here.len()];
        flips.slopes.iter().for_each(|&(term, slope)| tolls[term].constant = -probe.price * rate * slope);
        let toll = probe.price * (metric.of_flips(done + 1) + rate * (flips.constant - 1.0));

        let stage = if weight.is_finite() { &self.softened } else { &self.strict }.weighed(weight, fixed);
        let mut program = Program::after(self.stages.first());
        let policy = Policy { stage: &stage, shared: program.width(), tolls, limits: &limits, lifted: &[] };
        let (bound, _) = policy.add_to(&mut program);
        program.charge(&bound, 1.0);
        program.pin(probe.recourse.decision());
        match value_of(probe.recourse.solve(program)) {
            Err(Status::Stalled) => Ok(f64::INFINITY),
            value => value.map(|value| value - toll),
        }
    }
}

impl Search for Flips<'_> {
    fn passes(&self) -> usize {
        2
    }

    fn run(&mut self, pass: usize, probe: &mut Probe) -> Step<bool> {
        if pass == 0 {
            return self.climb(probe).map(|()| false);
        }
        if !self.stages.frame.is_discrete() {
            self.raise(probe.recourse)?;
            self.branch(self.penalty.weight, usize::MAX, probe)?;
            while probe.breaches().is_empty() && self.raise(probe.recourse)? {
                self.branch(self.penalty.weight, usize::MAX, probe)?;
            }
            if !probe.breaches().is_empty() {
                return Ok(false);
            }
        }
        self.penalty.is_checked = self.check(probe)?;
        Ok(self.penalty.is_checked || probe.breaches().is_empty())
    }

    fn penalty(&self) -> Option<Penalty> {
        Some(self.penalty).filter(|_| !self.stages.frame.is_discrete())
    }
}
