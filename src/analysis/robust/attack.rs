//! One extreme as the lowest value of a family: the shortcuts that make it convex, and the search for good points.

use super::joint::{Joint, Pair};
use super::study::Study;
use super::tolerance::NEGLIGIBLE_GAIN;
use super::{Extreme, Method, trend};
use crate::analysis::parametric::Family;
use crate::check::Sum;
use crate::linalg::small::{between, dot};
use crate::model::Interval;

const MOST_ALTERNATIONS: usize = 40;

pub struct Attack {
    pub extreme: Extreme,
    /// The model's family for the best case, its dual for the worst, less the terms in `pinned`.
    pub family: Family,
    /// Whether `family` may be unbounded somewhere in the set.
    pub has_rays: bool,
    pub joint: Joint,
    /// Terms whose extreme value is known at the outset.
    pinned: Vec<(usize, f64)>,
}

impl Attack {
    /// With `may_pin`, a term that pushes the value one way only is set to its favourable end at once.
    pub fn new(study: &Study, extreme: Extreme, has_rays: bool, may_pin: bool) -> Self {
        let mut family = match extreme {
            Extreme::Best => study.probe.family().clone(),
            Extreme::Worst => study.probe.family().dual().0,
        };
        let ranges = &study.domain.ranges;
        let add_up = |products: &[(f64, f64)]| Sum::of(products.iter().map(|(left, right)| left * right)).net();
        // With rays, the favourable end may be a point without an optimum.
        let ends =
            if may_pin && !has_rays { trend::favourable_ends(&family, study.domain, add_up) } else { Vec::new() };
        let mut pinned: Vec<(usize, f64)> =
            ends.into_iter().map(|(term, side)| (term, ranges[term].end(side))).collect();
        let fixed = family.cost_terms().into_iter().filter(|&term| ranges[term].is_point());
        pinned.extend(fixed.map(|term| (term, ranges[term].low)));
        pinned.iter().for_each(|&(term, value)| family.fix(term, value));
        let joint = Joint::new(&family, study.domain, has_rays && !family.cost_terms().is_empty());
        Self { extreme, family, has_rays, joint, pinned }
    }

    pub fn is_convex(&self) -> bool {
        self.family.cost_terms().is_empty()
    }

    /// `point` with the pinned terms at their values.
    pub fn completed(&self, point: &[f64]) -> Vec<f64> {
        let mut point = point.to_vec();
        self.pinned.iter().for_each(|&(term, value)| point[term] = value);
        point
    }

    /// With no term left in the costs, one convex program gives the extreme (the paper's Remarks 1 and 2).
    pub fn solve_convex(&mut self, study: &mut Study) {
        let origin = vec![0.0; self.family.terms.len()];
        if let Some(pair) = self.minimize_holding(&[], &origin, study) {
            study.offer(&self.completed(&pair.point));
            let method = if self.pinned.is_empty() { Method::Convex } else { Method::Monotone };
            study.limit(self.extreme, self.last_bound(study), method);
        }
    }

    /// The best pair with the terms `held` as in `point`. They must include all that move a cost.
    pub fn minimize_holding(&mut self, held: &[usize], point: &[f64], study: &Study) -> Option<Pair> {
        held.iter().for_each(|&term| self.joint.confine(term, Interval::point(point[term])));
        let offsets: Vec<f64> = self.family.terms.iter().map(|slopes| slopes.offset).collect();
        self.joint.minimize(&offsets, &self.family.costs_at(point), study.budget).ok()
    }

    /// A bound on the value that `minimize_holding` has just found.
    pub fn last_bound(&self, study: &Study) -> f64 {
        self.family.program.offset + self.joint.last_bound(study.budget)
    }

    /// The paper's Algorithm 1, with each random extreme point then improved.
    pub fn sample(&mut self, study: &mut Study, starts: usize) {
        for _ in 0..starts {
            if study.is_settled(self.extreme) || study.budget.is_spent() {
                return;
            }
            let direction = study.domain.random_direction(&mut study.random);
            if let Ok(start) = self.joint.minimize(&direction, &[], study.budget) {
                self.improve(study, &start.point);
            }
        }
    }

    /// Alternates between the solution and the costs from `start`, down to a local minimum. The costs' step is a
    /// Frank-Wolfe step in both, so that it also works where a term moves costs and right-hand sides at once.
    pub fn improve(&mut self, study: &mut Study, start: &[f64]) {
        let held = self.family.cost_terms();
        let (mut point, mut value) = (start.to_vec(), f64::INFINITY);
        for _ in 0..MOST_ALTERNATIONS {
            let solved = self.minimize_holding(&held, &point, study);
            self.joint.release();
            let Some(here) = solved else { break };
            let (previous, costs) = (value, self.family.costs_at(&here.point));
            (point, value) = (here.point.clone(), dot(&costs, &here.solution) + self.family.offset_at(&here.point));
            // A start that is clearly going nowhere is not worth its last digits.
            let behind = (value - study.bracket(self.extreme).value).max(0.0);
            if previous - value <= NEGLIGIBLE_GAIN * study.size(value) + 0.02 * behind || study.budget.is_spent() {
                break;
            }
            let rates: Vec<f64> =
                self.family.terms.iter().map(|slopes| slopes.objective_rate(&here.solution)).collect();
            let Ok(there) = self.joint.minimize(&rates, &costs, study.budget) else { break };
            point = between(&here.point, &there.point, self.best_step(&here, &there));
        }
        study.offer(&self.completed(&point));
    }

    /// `improve` from a point that may be slightly outside those with an optimum.
    pub fn improve_from_nearby(&mut self, study: &mut Study, nearby: &[f64]) {
        self.improve(study, &study.domain.retract(nearby));
        // Where that point has no optimum, the furthest one in its direction stands in for it.
        if let Ok(furthest) = self.joint.minimize(&crate::linalg::small::scaled(nearby, -1.0), &[], study.budget) {
            self.improve(study, &furthest.point);
        }
    }

    /// The objective is quadratic along the segment, so three values give its minimum there.
    fn best_step(&self, from: &Pair, to: &Pair) -> f64 {
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|share| {
            let point = between(&from.point, &to.point, share);
            dot(&self.family.costs_at(&point), &between(&from.solution, &to.solution, share))
                + self.family.offset_at(&point)
        });
        let curvature = 2.0 * (start - 2.0 * middle + end);
        if curvature > 0.0 {
            (0.5 - (end - start) / (2.0 * curvature)).clamp(0.0, 1.0)
        } else {
            f64::from(end <= start)
        }
    }
}
