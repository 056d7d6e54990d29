//! The distributionally robust network interdiction game of Sadana and Delage.
//!
//! The interdictor removes a few arcs, perhaps at random, to make the worst-case CVaR of the maximum flow least. With
//! the CVaR's threshold `ζ` fixed that is a linear program over all plans, so the search branches on `ζ`.

mod ambiguity;
mod flow;
mod milp;
mod plans;
mod relaxation;
mod restricted;

pub use ambiguity::{Adversary, Ambiguity, Worst};
pub use flow::Flows;

use crate::linalg::small::largest_magnitude;
use crate::lp::{Budget, Status};
use crate::mip::record::{Node, Sample};
use crate::mip::{Branch, Fate, Record};
use crate::model::{Interval, Network, Side, number};
use indexmap::IndexMap;
use plans::{Tangent, tail};
use relaxation::Relaxed;

/// Values that differ by less than this share of themselves are equal.
const TIE: f64 = 1e-9;
/// An interval of thresholds is not split once its width is below this share of its upper end.
const NARROWEST: f64 = 1e-10;

/// An error is the status that ends the search: time ran out, or a linear program could not be confirmed.
pub type Step<T> = Result<T, Status>;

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

#[derive(Clone)]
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
    /// Whether time cut a search short.
    pub is_interrupted: bool,
}

impl Game<'_> {
    fn flows_without(&mut self, plan: &[usize], budget: Budget) -> Step<Vec<f64>> {
        self.network.capacities.iter().map(|capacities| self.flows.without(capacities, plan, budget)).collect()
    }

    /// The plan's place in the pool.
    pub fn learn(&mut self, plan: Plan, budget: Budget) -> Step<usize> {
        if let Some(place) = self.pool.get_index_of(&plan) {
            return Ok(place);
        }
        let flows = self.flows_without(&plan, budget)?;
        Ok(self.pool.insert_full(plan, flows).0)
    }

    pub fn judge(&self, mixture: Vec<(usize, f64)>, budget: Budget) -> Step<Strategy> {
        let (shares, flows): (Vec<f64>, Vec<&[f64]>) =
            mixture.iter().map(|&(plan, share)| (share, &self.pool[plan][..])).unzip();
        let worst = Adversary::new(&self.ambiguity, self.level, &shares).worst(&flows.concat(), budget)?;
        Ok(Strategy { mixture, worst })
    }

    /// Coordinate descent: the best mixture for a threshold, and the best threshold for that.
    fn descend(&mut self, relaxed: &Relaxed, budget: Budget) -> Step<Strategy> {
        let mut best = self.judge(relaxed.mixture.clone(), budget)?;
        let mut threshold = relaxed.threshold;
        for round in 0.. {
            let next = self.relax(Interval::point(threshold), None, budget);
            match next.and_then(|next| self.judge(next.mixture, budget)) {
                Ok(next) if next.worst.value < best.worst.value * (1.0 - TIE) => best = next,
                Ok(_) if round == 0 => {}
                // It is only a heuristic, so what it has found stands.
                _ => break,
            }
            threshold = best.worst.threshold;
        }
        Ok(best)
    }

    /// The best of the pool's plans from `first` on, if it beats `best`.
    fn improve(&self, best: &mut Strategy, first: usize, budget: Budget) -> Step<()> {
        let mut adversary = Adversary::new(&self.ambiguity, self.level, &[1.0]);
        for (plan, flows) in self.pool.values().enumerate().skip(first) {
            let worst = adversary.worst(flows, budget)?;
            if worst.value < best.worst.value {
                *best = Strategy { mixture: vec![(plan, 1.0)], worst };
            }
        }
        Ok(())
    }

    /// `observe` hears of each node. It fails only if not even the empty plan could be judged.
    pub fn solve(&mut self, gap: f64, budget: Budget, observe: &mut dyn FnMut(&Self, &Outcome)) -> Step<Outcome> {
        let idle = self.learn(Plan::new(), budget.with_grace())?;
        let idle = self.judge(vec![(idle, 1.0)], budget.with_grace())?;
        let mut outcome = Outcome {
            randomized: idle.clone(),
            deterministic: idle,
            bounds: [0.0; 2],
            record: Record { helpers: vec!["ζ".to_owned()], ..Record::default() },
            is_interrupted: false,
        };

        // A search that breaks off leaves the bounds that it had proved.
        let mut against = self.ambiguity.reference.clone();
        let mixed = self.branch_on_thresholds(&mut outcome, &mut against, gap, budget, observe);
        let single = self.settle_deterministic(&mut outcome, &against, gap, budget);
        outcome.is_interrupted = [mixed, single].contains(&Err(Status::Interrupted));

        if outcome.deterministic.worst.value < outcome.randomized.worst.value {
            outcome.randomized = outcome.deterministic.clone();
        }
        Ok(outcome)
    }

    /// Leaves the root's worst distribution in `against`.
    fn branch_on_thresholds(
        &mut self,
        outcome: &mut Outcome,
        against: &mut Vec<f64>,
        gap: f64,
        budget: Budget,
        observe: &mut dyn FnMut(&Self, &Outcome),
    ) -> Step<()> {
        let start = budget.now();
        // The deterministic search must have time left.
        let own_budget = budget.share(0.75);
        let enough = |outcome: &Outcome| outcome.randomized.worst.value * (1.0 - gap);
        let greatest = largest_magnitude(&self.pool[outcome.deterministic.mixture[0].0]);

        outcome.record.tree.nodes.push(open_node(None, None));
        let mut open = vec![(0, Interval::new(0.0, greatest), 0.0)];
        let mut closed_bound = f64::INFINITY;
        let mut judged = 0;
        while let Some(place) = (0..open.len()).min_by(|&a, &b| f64::total_cmp(&open[a].2, &open[b].2)) {
            let (index, thresholds, mut bound) = open.swap_remove(place);
            let mut split = None;
            if bound < enough(outcome) {
                // Single plans are judged even if the relaxation broke off.
                let relaxed = self.relax(thresholds, Some(enough(outcome)), own_budget);
                self.improve(&mut outcome.deterministic, std::mem::replace(&mut judged, self.pool.len()), budget)?;
                let relaxed = relaxed?;

                // A single plan goes first, so that a mixture is reported only where it helps.
                outcome.offer(outcome.deterministic.clone());
                outcome.offer(self.descend(&relaxed, budget)?);

                bound = bound.max(relaxed.bound);
                if bound < enough(outcome) && thresholds.width() > NARROWEST * thresholds.high {
                    split = Some(split_point(thresholds, relaxed.threshold));
                }
                if index == 0 {
                    *against = relaxed.distribution;
                }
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
            match split {
                Some(value) => {
                    for branch in [Side::High, Side::Low].map(|side| Branch { variable: 0, side, value }) {
                        open.push((nodes.len(), thresholds.intersection(branch.interval()), bound));
                        nodes.push(open_node(Some(index), Some(branch)));
                    }
                }
                None => closed_bound = closed_bound.min(bound),
            }

            let value = outcome.randomized.worst.value;
            outcome.bounds = [open.iter().map(|node| node.2).fold(closed_bound.min(value), f64::min); 2];
            outcome.record.log.push(Sample {
                seconds: budget.now() - start,
                nodes: turn,
                open: open.len(),
                iterations: self.pool.len(),
                incumbent: Some(value),
                bound: Some(outcome.bounds[0]),
                note: None,
            });
            observe(self, outcome);
            if !open.is_empty() && own_budget.is_spent() {
                return Err(Status::Interrupted);
            }
        }
        Ok(())
    }

    /// A bound on mixtures holds for single plans too, and often leaves nothing to search.
    fn settle_deterministic(&mut self, outcome: &mut Outcome, against: &[f64], gap: f64, budget: Budget) -> Step<()> {
        let cutoff = outcome.deterministic.worst.value * (1.0 - gap);
        if outcome.bounds[0] >= cutoff {
            return Ok(());
        }

        let mut adversary = Adversary::new(&self.ambiguity, self.level, &[1.0]);
        let first = tail(&self.pool[outcome.deterministic.mixture[0].0], against, self.level, Interval::NONNEGATIVE).2;
        let function = &mut |flows: &[f64]| {
            let worst = adversary.worst(flows, budget)?;
            Ok((worst.value, Tangent { constant: 0.0, weights: worst.weights }))
        };
        let found = self.search(function, first, &vec![true; against.len()], cutoff, budget)?;

        if found.is_finished {
            outcome.bounds[1] =
                found.best.as_ref().map_or(cutoff, |best| best.1 * (1.0 - self.precision)).max(outcome.bounds[0]);
        }
        if let Some((plan, _)) = found.best {
            let plan = self.learn(plan, budget.with_grace())?;
            outcome.deterministic = self.judge(vec![(plan, 1.0)], budget.with_grace())?;
        }
        if found.is_finished { Ok(()) } else { Err(Status::Interrupted) }
    }
}

impl Outcome {
    /// Keeps the better mixture, and of equal ones that with fewer plans.
    fn offer(&mut self, strategy: Strategy) {
        let margin = if strategy.mixture.len() < self.randomized.mixture.len() { TIE } else { -TIE };
        if strategy.worst.value < self.randomized.worst.value * (1.0 + margin) {
            self.randomized = strategy;
        }
    }
}

fn open_node(parent: Option<usize>, branch: Option<Branch>) -> Node {
    Node {
        parent,
        branch,
        turn: None,
        bound: None,
        values: Vec::new(),
        fractional: Vec::new(),
        fractional_count: 0,
        fate: Fate::Open,
    }
}

/// A round number near the relaxation's mean threshold, which parts the plans' own thresholds. It keeps a fifth of
/// the interval on each side, as the paper's rule does.
fn split_point(thresholds: Interval, mean: f64) -> f64 {
    let step = crate::geometry::ticks::round_step(0.01 * thresholds.width());
    number::tidy_against((thresholds.padded(-0.2).nearest(mean) / step).round() * step, step)
}
