//! Measures a model's columns from their bounds, if it was written far from 0. Otherwise the two stages' costs would be
//! huge and nearly cancel, and a tolerance on either would swamp their sum.

use super::modelled::Modelled;
use crate::check::Sum;
use crate::model::Affine;
use crate::model::number::after_cancelling;

/// The origin is far if the terms of the objective or of a row cancel to less than this share of themselves there.
const CANCELLED: f64 = 1e-3;

fn terms_at(sum: &Affine, origin: &[f64]) -> Sum {
    Sum::of(sum.slopes.iter().map(|&(column, slope)| slope * origin[column]).chain([sum.constant]))
}

impl Modelled {
    pub(super) fn move_origin(&mut self) {
        let shared = self.first.width();
        let bounds = self.first.linear.bounds.iter().chain(&self.frame.linear.bounds[shared..]);
        let nearest = bounds
            .map(|bounds| bounds.nearest(0.0))
            .zip(self.first.integer.iter().chain(&self.frame.integer[shared..]));
        let origin: Vec<f64> = nearest.map(|(value, &integer)| if integer { value.round() } else { value }).collect();
        if !self.is_far(&origin) {
            return;
        }

        let settled = |sum: Sum| after_cancelling(sum.value, sum.size);
        for rule in &mut self.rules {
            let Sum { value, size } = terms_at(&rule.sum, &origin);
            let ends = [rule.limits.low, rule.limits.high].map(|end| after_cancelling(end - value, size));
            (rule.limits, rule.sum.constant) = (ends.into(), 0.0);
        }
        let shifts = self.rules.iter_mut().flat_map(|rule| rule.shifts.values_mut());
        let in_cones = self.first.cones.iter_mut().chain(&mut self.frame.cones).flat_map(|cone| &mut cone.entries);
        shifts.chain(in_cones).chain(&mut self.costs).for_each(|sum| sum.constant = settled(terms_at(sum, &origin)));

        self.first.linear = self.first.linear.about(&origin[..shared]);
        self.frame.linear = self.frame.linear.about(&origin);
        let carried = std::mem::take(&mut self.frame.linear.offset);
        self.first.linear.offset += carried;
        (self.origin, self.carried) = (origin, self.unit * carried);
    }

    fn is_far(&self, origin: &[f64]) -> bool {
        let cancels = |sum: Sum| sum.net() != 0.0 && sum.value.abs() < CANCELLED * sum.size;
        let objective = self.first.cost().plus(&self.frame.cost(), 1.0);
        let mut ends =
            self.rules.iter().flat_map(|rule| [rule.limits.low, rule.limits.high].map(|end| (&rule.sum, end)));
        let misses = |(sum, end): (&Affine, f64)| {
            let mut miss = terms_at(sum, origin);
            miss.add(-end);
            end.is_finite() && cancels(miss)
        };
        cancels(terms_at(&objective, origin)) || ends.any(misses)
    }
}
