//! Finds the plan that is best for a convex, rising function of its flows, with nothing but maximum flows.
//!
//! The function is at least a weighted sum of the flows. Removing an arc lowers a flow by at most what it carries, so
//! flows that load no removable arc beyond a *cap* lose at most the cap for each removal. The best cap gives the bound,
//! its cut gives a plan to try, and the search branches on that cut's largest arc.

use super::{Game, Plan, Step};
use crate::linalg::small::{add_scaled, between, dot};
use crate::lp::{Budget, Status};

/// A bound is a difference of flows and caps, and is lowered by this share of them so that round-off cannot prune.
const ROUND_OFF: f64 = 1e-14;
/// The bound's slope counts arcs, and a smaller one is level.
const LEVEL: f64 = 1e-9;
/// A better cap is not looked for if it can gain only this share of the cutoff.
const LEAST_GAIN: f64 = 1e-10;
/// Tangents whose weights, which add up to about 1, differ by less than this in all are the same.
const SAME_WEIGHTS: f64 = 1e-9;

/// The function is nowhere below `constant + weights · flows`.
#[derive(Clone)]
pub struct Tangent {
    pub constant: f64,
    pub weights: Vec<f64>,
}

/// Gives the value at some flows, and a tangent there.
pub type Function<'f> = &'f mut dyn FnMut(&[f64]) -> Step<(f64, Tangent)>;

#[derive(Clone)]
struct Node {
    removed: Plan,
    is_kept: Vec<bool>,
    tangent: Tangent,
    cap: f64,
}

/// What one cap shows.
struct Capped {
    cap: f64,
    /// The bound as a function of the cap, and its slope.
    value: f64,
    slope: f64,
    /// The weighted flow on each arc that can be removed.
    loads: Vec<f64>,
    /// The arcs that can be removed in the cuts, largest first.
    cut: Vec<usize>,
}

pub struct Found {
    /// With its value, if some plan is below the cutoff.
    pub best: Option<(Plan, f64)>,
    pub is_finished: bool,
}

impl Game<'_> {
    fn capped(&mut self, node: &Node, tangent: &Tangent, sizes: &[f64], cap: f64, budget: Budget) -> Step<Capped> {
        let (count, left) = (sizes.len(), (self.budget - node.removed.len()) as f64);
        let mut shares: Vec<f64> =
            (0..count).map(|arc| if node.is_kept[arc] || sizes[arc] <= cap { 1.0 } else { cap / sizes[arc] }).collect();
        node.removed.iter().for_each(|&arc| shares[arc] = 0.0);
        let (mut value, mut slope, mut loads, mut crossing) =
            (tangent.constant - left * cap, -left, vec![0.0; count], vec![0.0; count]);
        for (capacities, &weight) in
            self.network.capacities.iter().zip(&tangent.weights).filter(|scenario| *scenario.1 > 0.0)
        {
            let capped = capacities.iter().zip(&shares).map(|(capacity, share)| capacity * share);
            value += weight * self.flows.maximum(capped, budget)?;
            for arc in (0..count).filter(|&arc| !node.is_kept[arc]) {
                loads[arc] += weight * self.flows.on(arc);
                crossing[arc] += if self.flows.is_cut(arc) { weight * capacities[arc] } else { 0.0 };
            }
        }
        value -= ROUND_OFF * (tangent.constant.abs() + left * cap);

        let mut cut: Vec<usize> = (0..count).filter(|&arc| crossing[arc] > 0.0).collect();
        slope += cut.iter().filter(|&&arc| sizes[arc] > cap).map(|&arc| crossing[arc] / sizes[arc]).sum::<f64>();
        cut.sort_by(|&a, &b| crossing[b].total_cmp(&crossing[a]));
        Ok(Capped { cap, value, slope, loads, cut })
    }

    /// The bound is concave in the cap, so two tangents of opposite slope point at the next cap to try.
    fn best_cap(&mut self, node: &Node, tangent: &Tangent, cutoff: f64, budget: Budget) -> Step<Capped> {
        let mut sizes = vec![0f64; self.network.arcs.len()];
        self.network
            .capacities
            .iter()
            .zip(&tangent.weights)
            .filter(|scenario| *scenario.1 > 0.0)
            .for_each(|(capacities, &weight)| add_scaled(&mut sizes, weight, capacities));
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let first = if node.removed.len() < self.budget { node.cap.min(largest) } else { largest };
        let mut best = self.capped(node, tangent, &sizes, first, budget)?;

        let (mut ends, mut latest) = ([None::<(f64, f64, f64)>; 2], (best.cap, best.value, best.slope));
        for round in 0..12 {
            ends[usize::from(latest.2 <= 0.0)] = Some(latest);
            let cap = match ends {
                _ if best.value >= cutoff || latest.2.abs() < LEVEL => break,
                [Some((low, at_low, rise)), Some((high, at_high, fall))] => {
                    let cap = (at_high - at_low + rise * low - fall * high) / (rise - fall);
                    let ceiling = at_low + rise * (cap - low);
                    if ceiling - best.value <= LEAST_GAIN * cutoff
                        || (ceiling < cutoff && ceiling - best.value <= 0.2 * (cutoff - ceiling))
                    {
                        break;
                    }
                    // Cancellation between a huge cap and a small one must not lead outside them.
                    cap.max(low).min(high)
                }
                [Some((low, ..)), None] => (low * 1.25f64.powi(1 << round.min(4))).max(0.01 * largest).min(largest),
                [None, Some((high, ..))] if high > 0.0 => {
                    if round < 3 {
                        high * 0.8f64.powi(1 << round)
                    } else {
                        0.0
                    }
                }
                _ => break,
            };
            let tried = self.capped(node, tangent, &sizes, cap, budget)?;
            latest = (tried.cap, tried.value, tried.slope);
            best = if tried.value > best.value { tried } else { best };
        }
        Ok(best)
    }

    /// Only the flows of the `relevant` scenarios are computed; `function` must not depend on the others.
    pub(super) fn search(
        &mut self,
        function: Function,
        first: Tangent,
        relevant: &[bool],
        cutoff: f64,
        budget: Budget,
    ) -> Step<Found> {
        let mut best = None;
        match self.branch_on_arcs(function, first, relevant, cutoff, &mut best, budget) {
            Ok(()) => Ok(Found { best, is_finished: true }),
            Err(Status::Interrupted) => Ok(Found { best, is_finished: false }),
            Err(status) => Err(status),
        }
    }

    fn branch_on_arcs(
        &mut self,
        function: Function,
        first: Tangent,
        relevant: &[bool],
        mut cutoff: f64,
        best: &mut Option<(Plan, f64)>,
        budget: Budget,
    ) -> Step<()> {
        let count = self.network.arcs.len();
        let mut tried = rustc_hash::FxHashMap::<Plan, Tangent>::default();
        let mut open =
            vec![Node { removed: Plan::new(), is_kept: vec![false; count], tangent: first, cap: f64::INFINITY }];
        'nodes: while let Some(mut node) = open.pop().filter(|_| cutoff > 0.0) {
            if budget.is_spent() {
                return Err(Status::Interrupted);
            }
            let left = self.budget - node.removed.len();
            let mut own = self.best_cap(&node, &node.tangent.clone(), cutoff, budget)?;
            if own.value >= cutoff {
                continue;
            }

            // The cut's largest arcs make a plan to try.
            let mut plan: Plan = node.removed.iter().chain(own.cut.iter().take(left)).copied().collect();
            plan.sort_unstable();
            if !tried.contains_key(&plan) {
                let flows: Vec<f64> = self
                    .network
                    .capacities
                    .iter()
                    .zip(relevant)
                    .map(
                        |(capacities, &counts)| {
                            if counts { self.flows.without(capacities, &plan, budget) } else { Ok(0.0) }
                        },
                    )
                    .collect::<Step<_>>()?;
                let (value, tangent) = function(&flows)?;
                if value < cutoff {
                    *best = Some((plan.clone(), value));
                    cutoff = value * (1.0 - self.precision);
                }
                tried.insert(plan.clone(), tangent);
            }
            if left == 0 || own.value >= cutoff {
                continue;
            }

            // The weights that rule this plan out may rule out the node.
            let (inherited, theirs) = (node.tangent.clone(), &tried[&plan]);
            let distance: f64 = inherited.weights.iter().zip(&theirs.weights).map(|(a, b)| (a - b).abs()).sum();
            for share in [0.5, 1.0].into_iter().filter(|_| distance > SAME_WEIGHTS) {
                let tangent = Tangent {
                    constant: inherited.constant + share * (theirs.constant - inherited.constant),
                    weights: between(&inherited.weights, &theirs.weights, share),
                };
                node.cap = own.cap;
                match self.best_cap(&node, &tangent, cutoff, budget)? {
                    other if other.value >= cutoff => continue 'nodes,
                    other if other.value > own.value => (own, node.tangent) = (other, tangent),
                    _ => break,
                }
            }

            let mut loads = own.loads.clone();
            loads.sort_unstable_by(|a, b| b.total_cmp(a));
            let (bound, last) =
                (own.value + left as f64 * own.cap - loads.iter().take(left).sum::<f64>(), loads[left.min(count) - 1]);
            // An arc that carries little cannot take the place of one that carries much.
            node.is_kept
                .iter_mut()
                .zip(&own.loads)
                .for_each(|(is_kept, load)| *is_kept |= bound + f64::max(last - load, 0.0) >= cutoff);
            let is_open = |arc: &usize| !node.is_kept[*arc];
            let by_load = || (0..count).filter(is_open).max_by(|&a, &b| own.loads[a].total_cmp(&own.loads[b]));
            let Some(arc) = own.cut.iter().copied().find(is_open).or_else(by_load).filter(|_| bound < cutoff) else {
                // With no arc left to remove, the node is one plan.
                open.extend((bound < cutoff && plan.len() > node.removed.len()).then_some(node));
                continue;
            };
            (node.is_kept[arc], node.cap) = (true, own.cap);
            let removed = node.removed.iter().copied().chain([arc]).collect();
            open.extend([node.clone(), Node { removed, ..node }]);
        }
        Ok(())
    }
}

/// The least of `θ + E[(flows − θ)⁺] / (1 − level)` over `θ` in `thresholds`; that `θ`; and a tangent.
pub fn tail(
    flows: &[f64],
    distribution: &[f64],
    level: f64,
    thresholds: crate::model::Interval,
) -> (f64, f64, Tangent) {
    let mut order: Vec<usize> = (0..flows.len()).filter(|&scenario| distribution[scenario] > 0.0).collect();
    order.sort_unstable_by(|&a, &b| flows[b].total_cmp(&flows[a]));
    let (mut weights, mut total, mut threshold) = (vec![0.0; flows.len()], 0f64, thresholds.low);
    for scenario in order.into_iter().take_while(|&scenario| flows[scenario] > thresholds.low) {
        let (most, is_above) = (distribution[scenario] / (1.0 - level), flows[scenario] > thresholds.high);
        weights[scenario] = if is_above { most } else { most.min((1.0 - total).max(0.0)) };
        if total < 1.0 && total + most >= 1.0 {
            threshold = flows[scenario].min(thresholds.high);
        }
        total += weights[scenario];
    }
    let constant = (1.0 - total) * if total > 1.0 { thresholds.high } else { thresholds.low };
    (constant + dot(&weights, flows), threshold, Tangent { constant, weights })
}
