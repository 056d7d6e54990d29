//! The lower bound on an interval of thresholds, by column generation.
//!
//! With the McCormick and reduced-RLT constraints, the paper's relaxation (7) lets each plan have its own threshold in
//! the interval. So a column here is a plan with a threshold, and the program is a game between those and the
//! distributions. It is solved from the distributions' side, where each column is a row.

use super::ambiguity::{Inaccurate, optimise};
use super::plans::tail;
use super::{Game, Pricing};
use crate::lp::{Budget, Settings, Simplex};
use crate::model::Interval;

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
    pub(super) fn relax(
        &mut self,
        thresholds: Interval,
        enough: Option<f64>,
        budget: Budget,
    ) -> Result<Relaxed, Inaccurate> {
        let (mut program, count) = (self.ambiguity.program(), self.network.scenarios.len());
        let (value, first_row) = (program.add_column(1.0, Interval::FREE), program.row_count());
        let mut simplex = Simplex::new(program, Settings::with_tolerance(1e-9));
        let (mut columns, mut distribution) = (Vec::<(usize, f64)>::new(), self.ambiguity.reference.clone());
        let (mut restricted, mut bound) = (f64::INFINITY, 0f64);
        loop {
            let priced = self.pool.values().map(|flows| tail(flows, &distribution, self.level, thresholds)).enumerate();
            let Some((plan, (least, threshold, tangent))) = priced.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) else {
                return Err(Inaccurate);
            };
            if least < restricted * (1.0 - 1e-9) - 1e-11 && !columns.contains(&(plan, threshold)) {
                let payoffs =
                    self.pool[plan].iter().map(|flow| -threshold - (flow - threshold).max(0.0) / (1.0 - self.level));
                simplex.add_row(payoffs.enumerate().chain([(value, 1.0)]), Interval::at_most(0.0));
                columns.push((plan, threshold));
                optimise(&mut simplex)?;
                restricted = simplex.objective();
                distribution = (0..count)
                    .map(|scenario| {
                        Some(simplex.value_of(scenario)).filter(|&probability| probability > 1e-12).unwrap_or(0.0)
                    })
                    .collect();
                continue;
            }
            let Some(cutoff) =
                enough.map(|enough| enough.min(least * (1.0 - self.precision))).filter(|&cutoff| cutoff > bound)
            else {
                break;
            };
            let (relevant, level): (Vec<bool>, _) =
                (distribution.iter().map(|&probability| probability > 0.0).collect(), self.level);
            let function =
                &mut |flows: &[f64]| Ok(tail(flows, &distribution, level, thresholds)).map(|found| (found.0, found.2));
            let found = match self.pricing {
                Pricing::Flows => self.search(function, tangent, &relevant, cutoff, budget)?,
                Pricing::Milp => self.price_by_milp(&distribution, thresholds, cutoff, budget),
            };
            // No strategy does better against this distribution than its best plan.
            if found.is_finished {
                bound = bound.max(found.best.as_ref().map_or(cutoff, |best| best.1 * (1.0 - self.precision)));
            }
            let known = self.pool.len();
            if found.best.is_none_or(|best| self.learn(best.0) < known) || !found.is_finished {
                break;
            }
        }
        let shares = simplex.duals().split_off(first_row);
        let mut mixture = std::collections::BTreeMap::new();
        columns
            .iter()
            .zip(&shares)
            .filter(|column| *column.1 > 1e-9)
            .for_each(|(column, share)| *mixture.entry(column.0).or_insert(0.0) += share);
        let total: f64 = mixture.values().sum();
        Ok(Relaxed {
            bound,
            distribution,
            mixture: mixture.into_iter().map(|(plan, share)| (plan, share / total)).collect(),
            threshold: columns.iter().zip(&shares).map(|(column, share)| column.1 * share).sum(),
        })
    }
}
