//! The zero-one points within linear limits.

use crate::analysis::two_stage::{Program, Step};
use crate::lp::Budget;
use crate::model::staged::Scenario;
use crate::model::{Affine, Interval, Relation};

/// A limit holds if it is missed by less than this share of the terms that it limits.
const ROUND_OFF: f64 = 1e-12;
/// Listing the points gives up after looking at this many numbers.
const MOST_EFFORT: usize = 200_000_000;
const BETWEEN_READINGS: usize = 1024;

#[derive(Clone)]
pub struct Cube {
    pub size: usize,
    pub limits: Vec<Relation>,
    /// The samples that break the limits, and belong to the support all the same.
    pub strays: Vec<Scenario>,
}

impl Cube {
    /// False only if no point with these values is within the limits.
    pub fn may_hold(&self, value: impl Fn(usize) -> Option<bool>) -> bool {
        self.limits.iter().all(|relation| {
            let part = |&(term, slope): &(usize, f64)| match value(term) {
                Some(is_one) => Interval::point(f64::from(is_one) * slope),
                None => Interval::around([0.0, slope]),
            };
            let add = |(reach, size): (Interval, f64), part: Interval| {
                (reach.plus(part), size + part.high.abs() + part.low.abs())
            };
            let (reach, size) = relation.slopes.iter().map(part).fold((Interval::point(0.0), 0.0), add);
            reach.intersection(relation.limits).width() >= -ROUND_OFF * size
        })
    }

    pub fn holds(&self, scenario: &[f64]) -> bool {
        self.may_hold(|term| Some(scenario[term] == 1.0))
    }

    /// All points, unless there are more than `most` or they are hard to find.
    pub fn listed(&self, most: usize, budget: Budget) -> Option<Vec<Scenario>> {
        let (mut points, mut open) = (self.strays.clone(), vec![Vec::<bool>::new()]);
        let terms: usize = self.limits.iter().map(|relation| relation.slopes.len()).sum();
        for step in 1..MOST_EFFORT / (self.size + terms + 20) {
            match open.pop() {
                _ if points.len() > most || (step % BETWEEN_READINGS == 0 && budget.is_spent()) => break,
                None => return Some(points),
                Some(start) if !self.may_hold(|term| start.get(term).copied()) => {}
                Some(point) if point.len() == self.size => points.push(point.into_iter().map(f64::from).collect()),
                Some(start) => open.extend([true, false].map(|next| [&start[..], &[next]].concat())),
            }
        }
        None
    }

    /// A point with the fewest ones.
    pub fn lowest(&self, budget: Budget) -> Step<Scenario> {
        let mut program = Program::default();
        (0..self.size).for_each(|_| _ = program.binary(1.0));
        self.limits.iter().for_each(|limit| _ = program.linear.add_row(limit.slopes.iter().copied(), limit.limits));
        Ok(program.solve(0.0, budget)?.values.into_iter().collect())
    }

    /// The limits, each as a sum that is at least 0.
    pub(super) fn inequalities(&self) -> Vec<Affine> {
        let sides = |limit: &Relation| Affine { constant: 0.0, slopes: limit.slopes.clone() }.margins(limit.limits);
        self.limits.iter().flat_map(sides).collect()
    }
}
