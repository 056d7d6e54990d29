//! The lower bound on an interval of thresholds, by column generation.
//!
//! With the McCormick and reduced-RLT constraints, the paper's relaxation (7) lets each plan have its own threshold in
//! the interval. So a column here is a plan with a threshold, and the program is a game between those and the
//! distributions. It is solved from the distributions' side, where each column is a row.

use super::plans::tail;
use super::restricted::Restricted;
use super::{Game, Pricing, Step, TIE};
use crate::lp::{Budget, Status};
use crate::model::Interval;
use std::collections::BTreeMap;

/// A column with a smaller probability is left out of the mixture.
const LEAST_SHARE: f64 = 1e-9;

pub struct Relaxed {
    /// Over all plans, as far as that was proved.
    pub bound: f64,
    pub distribution: Vec<f64>,
    /// Each plan's place in the pool, and its probability.
    pub mixture: Vec<(usize, f64)>,
    /// The mean of the plans' thresholds.
    pub threshold: f64,
}

impl Game<'_> {
    /// With `enough`, new plans are looked for until the bound is proved or reaches that; without, the pool must do.
    pub(super) fn relax(&mut self, thresholds: Interval, enough: Option<f64>, budget: Budget) -> Step<Relaxed> {
        let level = self.level;
        let mut restricted = Restricted::new(&self.ambiguity);
        let mut columns = Vec::<(usize, f64)>::new();
        let mut bound = 0f64;
        loop {
            // The pool's best answer to the distribution comes first.
            let distribution = &restricted.distribution;
            let priced = self.pool.values().map(|flows| tail(flows, distribution, level, thresholds)).enumerate();
            let (plan, (least, threshold, tangent)) =
                priced.min_by(|a, b| a.1.0.total_cmp(&b.1.0)).ok_or(Status::Stalled)?;
            if least < restricted.value * (1.0 - TIE) && !columns.contains(&(plan, threshold)) {
                let payoffs =
                    self.pool[plan].iter().map(|flow| threshold + (flow - threshold).max(0.0) / (1.0 - level));
                restricted.add(payoffs.collect(), budget)?;
                columns.push((plan, threshold));
                continue;
            }

            // Then all other plans.
            let cutoff = enough.map(|enough| enough.min(least * (1.0 - self.precision)));
            let Some(cutoff) = cutoff.filter(|&cutoff| cutoff > bound) else { break };
            let relevant: Vec<bool> = distribution.iter().map(|&probability| probability > 0.0).collect();
            let function =
                &mut |flows: &[f64]| Ok(tail(flows, distribution, level, thresholds)).map(|found| (found.0, found.2));
            // The search stops early, so that there is time to use what it found.
            let early = budget.share(0.9);
            let found = match self.pricing {
                Pricing::Flows => self.search(function, tangent, &relevant, cutoff, early)?,
                Pricing::Milp => self.price_by_milp(distribution, thresholds, cutoff, early)?,
            };

            // No strategy does better against this distribution than its best plan.
            if found.is_finished {
                bound = bound.max(found.best.as_ref().map_or(cutoff, |best| best.1 * (1.0 - self.precision)));
            }
            let known = self.pool.len();
            let Some((best, _)) = found.best else { break };
            if self.learn(best, budget)? < known || !found.is_finished {
                break;
            }
        }

        let shares = restricted.shares();
        let mut mixture = BTreeMap::new();
        for (&(plan, _), share) in columns.iter().zip(&shares).filter(|column| *column.1 > LEAST_SHARE) {
            *mixture.entry(plan).or_insert(0.0) += share;
        }
        let total: f64 = mixture.values().sum();
        Ok(Relaxed {
            bound,
            distribution: restricted.distribution,
            mixture: mixture.into_iter().map(|(plan, share)| (plan, share / total)).collect(),
            threshold: columns.iter().zip(&shares).map(|(column, share)| column.1 * share).sum(),
        })
    }
}
