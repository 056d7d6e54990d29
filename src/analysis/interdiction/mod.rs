//! The distributionally robust network interdiction game of Sadana and Delage.
//!
//! The interdictor removes a few arcs, perhaps at random, to make the worst-case CVaR of the maximum flow least. With
//! the CVaR's threshold `ζ` fixed that is a linear program over all plans, so the search branches on `ζ`.

mod ambiguity;
mod flow;
mod milp;
mod plans;
mod relaxation;

pub use ambiguity::{Adversary, Ambiguity, Inaccurate, Worst};
pub use flow::Flows;

use crate::lp::Budget;
use crate::mip::record::{Node, Sample};
use crate::mip::{Branch, Fate, Record};
use crate::model::{Interval, Network, Side, number};
use indexmap::IndexMap;
use plans::{Tangent, tail};
use relaxation::Relaxed;

/// The arcs removed, in rising order.
pub type Plan = Vec<usize>;

#[derive(Clone, Copy, PartialEq)]
pub enum Pricing {
    Flows,
    Milp,
}

pub struct Game<'a> {
    pub network: &'a Network,
    pub source: usize,
    pub sink: usize,
    pub budget: usize,
    /// The CVaR's `α`.
    pub level: f64,
    pub ambiguity: Ambiguity,
    pub pricing: Pricing,
    pub flows: Flows,
    /// The relative gap within which a plan counts as the best.
    pub precision: f64,
    /// The plans met so far, with their flows by scenario.
    pub pool: IndexMap<Plan, Vec<f64>>,
}

pub struct Strategy {
    /// Each plan's place in the pool, and its probability.
    pub mixture: Vec<(usize, f64)>,
    pub worst: Worst,
}

pub struct Outcome {
    pub randomized: Strategy,
    pub deterministic: Strategy,
    /// Of the two.
    pub bounds: [f64; 2],
    pub record: Record,
}

impl Game<'_> {
    /// The plan's place in the pool.
    pub fn learn(&mut self, plan: Plan) -> usize {
        self.pool.get_index_of(&plan).unwrap_or_else(|| {
            let flows =
                self.network.capacities.iter().map(|capacities| self.flows.without(capacities, &plan)).collect();
            self.pool.insert_full(plan, flows).0
        })
    }

    pub fn judge(&self, mixture: Vec<(usize, f64)>) -> Result<Strategy, Inaccurate> {
        let (shares, flows): (Vec<f64>, Vec<&[f64]>) =
            mixture.iter().map(|&(plan, share)| (share, &self.pool[plan][..])).unzip();
        Ok(Strategy { worst: Adversary::new(&self.ambiguity, self.level, &shares).worst(&flows.concat())?, mixture })
    }

    /// Coordinate descent: the best mixture for a threshold, and the best threshold for that.
    fn descend(&mut self, relaxed: &Relaxed, budget: Budget) -> Result<Strategy, Inaccurate> {
        let (mut best, mut threshold) = (self.judge(relaxed.mixture.clone())?, relaxed.threshold);
        for round in 0.. {
            let mixture = self.relax(Interval::point(threshold), None, budget)?.mixture;
            match self.judge(mixture)? {
                next if next.worst.value < best.worst.value * (1.0 - 1e-9) => best = next,
                _ if round > 0 => break,
                _ => {}
            }
            threshold = best.worst.threshold;
        }
        Ok(best)
    }

    /// The best of the pool's plans from `first` on, if it beats `best`.
    fn improve(&self, best: &mut Strategy, first: usize) -> Result<(), Inaccurate> {
        let mut adversary = Adversary::new(&self.ambiguity, self.level, &[1.0]);
        for (plan, flows) in self.pool.values().enumerate().skip(first) {
            let worst = adversary.worst(flows)?;
            if worst.value < best.worst.value {
                *best = Strategy { mixture: vec![(plan, 1.0)], worst };
            }
        }
        Ok(())
    }

    /// `observe` hears of each node.
    pub fn solve(
        &mut self,
        gap: f64,
        budget: Budget,
        observe: &mut dyn FnMut(&Self, &Outcome),
    ) -> Result<Outcome, Inaccurate> {
        let (idle, start) = (self.learn(Plan::new()), budget.now());
        let node = |parent, branch| Node {
            parent,
            branch,
            turn: None,
            bound: None,
            values: Vec::new(),
            fractional: Vec::new(),
            fractional_count: 0,
            fate: Fate::Open,
        };
        let mut record = Record { helpers: vec!["ζ".to_owned()], ..Record::default() };
        record.tree.nodes.push(node(None, None));
        let mut outcome = Outcome {
            randomized: self.judge(vec![(idle, 1.0)])?,
            deterministic: self.judge(vec![(idle, 1.0)])?,
            bounds: [0.0; 2],
            record,
        };
        let mut open = vec![(0, Interval::new(0.0, self.pool[idle].iter().copied().fold(0.0, f64::max)), 0.0)];
        let (mut closed_bound, mut judged, mut against) = (f64::INFINITY, 0, self.ambiguity.reference.clone());
        // The deterministic search must have time left.
        let own_budget = budget.share(0.7);
        while let Some(place) = (0..open.len())
            .min_by(|&a, &b| f64::total_cmp(&open[a].2, &open[b].2))
            .filter(|_| judged == 0 || !own_budget.is_spent())
        {
            let (index, thresholds, inherited) = open.swap_remove(place);
            let enough = |outcome: &Outcome| outcome.randomized.worst.value * (1.0 - gap);
            let (mut bound, mut split) = (inherited, None);
            if bound < enough(&outcome) {
                let relaxed = self.relax(thresholds, Some(enough(&outcome)), own_budget)?;
                self.improve(&mut outcome.deterministic, std::mem::replace(&mut judged, self.pool.len()))?;
                // A single plan goes first, so that a mixture is reported only where it helps.
                for strategy in [self.judge(outcome.deterministic.mixture.clone())?, self.descend(&relaxed, budget)?] {
                    let margin = if strategy.mixture.len() < outcome.randomized.mixture.len() { 1e-9 } else { -1e-9 };
                    if strategy.worst.value < outcome.randomized.worst.value * (1.0 + margin) {
                        outcome.randomized = strategy;
                    }
                }
                bound = bound.max(relaxed.bound);
                split = (bound < enough(&outcome) && thresholds.width() > 1e-10 * thresholds.high)
                    .then(|| split_point(thresholds, relaxed.threshold));
                against = if index == 0 { relaxed.distribution } else { against };
            }
            let nodes = &mut outcome.record.tree.nodes;
            let turn = outcome.record.log.len() + 1;
            nodes[index] = Node {
                turn: Some(turn),
                bound: Some(bound),
                values: vec![thresholds.low, thresholds.high],
                fate: if split.is_some() { Fate::Branched } else { Fate::Pruned },
                ..nodes[index].clone()
            };
            for branch in split
                .into_iter()
                .flat_map(|value| [Side::High, Side::Low].map(|side| Branch { variable: 0, side, value }))
            {
                open.push((nodes.len(), thresholds.intersection(branch.interval()), bound));
                nodes.push(node(Some(index), Some(branch)));
            }
            closed_bound = if split.is_some() { closed_bound } else { closed_bound.min(bound) };
            let value = outcome.randomized.worst.value;
            outcome.bounds = [open.iter().map(|node| node.2).fold(closed_bound.min(value), f64::min); 2];
            let (incumbent, bound) = (Some(value), Some(outcome.bounds[0]));
            outcome.record.log.push(Sample {
                seconds: budget.now() - start,
                nodes: turn,
                open: open.len(),
                iterations: self.pool.len(),
                incumbent,
                bound,
                note: None,
            });
            observe(self, &outcome);
        }
        self.settle_deterministic(&mut outcome, &against, gap, budget)?;
        Ok(outcome)
    }

    /// A bound on mixtures holds for single plans too, and often leaves nothing to search.
    fn settle_deterministic(
        &mut self,
        outcome: &mut Outcome,
        against: &[f64],
        gap: f64,
        budget: Budget,
    ) -> Result<(), Inaccurate> {
        let (cutoff, mut adversary) =
            (outcome.deterministic.worst.value * (1.0 - gap), Adversary::new(&self.ambiguity, self.level, &[1.0]));
        if outcome.bounds[0] >= cutoff {
            return Ok(());
        }
        let first = tail(&self.pool[outcome.deterministic.mixture[0].0], against, self.level, Interval::NONNEGATIVE).2;
        let function = &mut |flows: &[f64]| {
            adversary.worst(flows).map(|worst| (worst.value, Tangent { constant: 0.0, weights: worst.weights }))
        };
        let found = self.search(function, first, &vec![true; against.len()], cutoff, budget)?;
        if found.is_finished {
            outcome.bounds[1] =
                found.best.as_ref().map_or(cutoff, |best| best.1 * (1.0 - self.precision)).max(outcome.bounds[0]);
        }
        if let Some(plan) = found.best.map(|best| self.learn(best.0)) {
            outcome.deterministic = self.judge(vec![(plan, 1.0)])?;
        }
        if outcome.deterministic.worst.value < outcome.randomized.worst.value {
            outcome.randomized = self.judge(outcome.deterministic.mixture.clone())?;
        }
        Ok(())
    }
}

/// A round number near the relaxation's mean threshold, which parts the plans' own thresholds. It keeps a fifth of
/// the interval on each side, as the paper's rule does.
fn split_point(thresholds: Interval, mean: f64) -> f64 {
    let step = crate::geometry::ticks::round_step(0.01 * thresholds.width());
    number::tidy((thresholds.padded(-0.2).nearest(mean) / step).round() * step)
}
