//! What holds on a convex part of the space of terms, and its confirmation there.

use super::{Finding, Probe, Region};
use crate::geometry::Halfspace;
use crate::linalg::small::between;
use crate::lp::Budget;

/// Two solutions are one if each column agrees to this share of its value and its motions.
const SAME_SOLUTION: f64 = 1e-9;
/// A region's formula must agree with a solve to this share of the terms in the objective.
const SAME_VALUE: f64 = 1e-7;
/// A part is confirmed this share of the way in from each corner, since on a side the status is a matter of round-off.
const INWARDS: f64 = 1e-4;
/// A point this near a side, in the terms' units, is on it as far as the simplex's tolerance can tell.
const ON_SIDE: f64 = 1e-7;

#[derive(Clone, Debug)]
pub enum State {
    Optimal(Region),
    Infeasible,
    Unbounded,
    /// Time or room ran out.
    Unreached,
    /// Round-off kept the answer from passing its check.
    Unconfirmed,
}

/// The state at a point, and the sides of a convex part around that point on which it should hold too.
pub struct Claim {
    pub state: State,
    pub sides: Vec<Halfspace>,
    point: Vec<f64>,
}

impl State {
    /// Why there is no answer.
    pub fn missing(budget: Budget) -> Self {
        if budget.is_spent() { Self::Unreached } else { Self::Unconfirmed }
    }

    /// Whether both give the same answer wherever both are used.
    pub fn same_as(&self, other: &Self) -> bool {
        let (Self::Optimal(first), Self::Optimal(second)) = (self, other) else {
            return std::mem::discriminant(self) == std::mem::discriminant(other);
        };
        (0..first.origin.len()).all(|column| {
            let pairs = || formula(first, column).zip(formula(second, column));
            let size: f64 = pairs().map(|(a, b)| a.abs() + b.abs()).sum();
            pairs().all(|(a, b)| (a - b).abs() <= SAME_SOLUTION * size)
        })
    }
}

/// A column's value at the origin, and its motion with each term.
fn formula(region: &Region, column: usize) -> impl Iterator<Item = f64> {
    [&region.origin].into_iter().chain(&region.motions).map(move |line| line[column])
}

impl Claim {
    /// `None` if the solve at `point` has no confirmed answer.
    pub fn around(probe: &mut Probe, point: &[f64], budget: Budget) -> Option<Self> {
        let (state, mut sides) = match probe.solve(point, budget) {
            Finding::Optimal(_) => {
                let region = probe.region();
                let sides = region.sides.clone();
                (State::Optimal(region), sides)
            }
            Finding::Infeasible(cut) => (State::Infeasible, cut.iter().map(Halfspace::opposite).collect()),
            Finding::Unbounded(cut) => {
                // Only as far as the basis at hand stays feasible is the program known to be unbounded.
                let mut sides = probe.feasible_sides();
                sides.extend(cut.iter().map(Halfspace::opposite));
                (State::Unbounded, sides)
            }
            Finding::Unknown => return None,
        };

        // Round-off may leave the point just outside its own part.
        sides.iter_mut().for_each(|side| side.limit += side.excess(point).max(0.0));
        Some(Self { state, sides, point: point.to_vec() })
    }

    /// Whether checked solves near the `corners` of its part bear it out. The points where one basis is optimal, or
    /// where the program is unbounded, are a convex set; and the multipliers that prove infeasibility need no more.
    pub fn holds_out_to(&self, corners: &[Vec<f64>], probe: &mut Probe, budget: Budget) -> bool {
        let is_clear = |point: &Vec<f64>| self.sides.iter().all(|side| side.excess(point) < -ON_SIDE);
        let mut points = corners.iter().map(|corner| between(corner, &self.point, INWARDS)).filter(is_clear);
        match &self.state {
            State::Optimal(region) => points.all(|point| {
                let allowed = SAME_VALUE * objective_size(probe, region, &point);
                let solved = probe.solve(&point, budget).value();
                solved.is_some_and(|value| (value - region.value.at(&point)).abs() <= allowed)
            }),
            State::Unbounded => points.all(|point| matches!(probe.solve(&point, budget), Finding::Unbounded(_))),
            State::Infeasible | State::Unreached | State::Unconfirmed => true,
        }
    }
}

/// The sum of the magnitudes of all that the region's value at `point` is made of.
pub fn objective_size(probe: &Probe, region: &Region, point: &[f64]) -> f64 {
    let family = probe.family();
    let of_offset = family.terms.iter().zip(point).map(|(slopes, change)| (slopes.offset * change).abs());
    let of_costs = family.program.costs.iter().enumerate().map(|(column, cost)| (column, *cost));
    let of_terms = family
        .terms
        .iter()
        .zip(point)
        .flat_map(|(slopes, change)| slopes.costs.iter().map(move |&(column, rate)| (column, rate * change)));
    let products = of_costs.chain(of_terms).map(|(column, cost)| cost.abs() * column_size(region, column, point));
    family.program.offset.abs() + of_offset.chain(products).sum::<f64>()
}

/// The same for a column's value.
pub fn column_size(region: &Region, column: usize, point: &[f64]) -> f64 {
    formula(region, column).zip([1.0].iter().chain(point)).map(|(part, factor)| (part * factor).abs()).sum()
}
