//! The optimal value and solution as exact functions of one term.

use super::{Finding, Probe, Region};
use crate::geometry::Halfspace;
use crate::lp::Budget;
use crate::model::Interval;

/// A curve is cut off after this many pieces.
const MOST_PIECES: usize = 400;

/// What holds on a part of the space of terms.
#[derive(Clone, Debug)]
pub enum State {
    Optimal(Region),
    Infeasible,
    /// Unbounded wherever it is feasible.
    Unbounded,
    /// Not reached within the limits.
    Unknown,
}

impl State {
    /// The state at `point`, with the sides of a convex part around `point` on which it holds.
    pub fn around(probe: &mut Probe, point: &[f64], budget: Budget) -> (Self, Vec<Halfspace>) {
        match probe.solve(point, budget) {
            Finding::Optimal(_) => {
                let region = probe.region();
                let sides = region.sides.clone();
                (Self::Optimal(region), sides)
            }
            Finding::Infeasible(cut) => (Self::Infeasible, cut.iter().map(Halfspace::opposite).collect()),
            Finding::Unbounded(cut) => {
                // Only as far as the basis at hand stays feasible is the program known to be unbounded.
                let mut sides = probe.feasible_sides();
                sides.extend(cut.iter().map(Halfspace::opposite));
                (Self::Unbounded, sides)
            }
            Finding::Unknown => (Self::Unknown, Vec::new()),
        }
    }

    /// Whether both give the same answer wherever both are used.
    pub fn same_as(&self, other: &Self) -> bool {
        let close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * (1.0 + a.abs()));
        match (self, other) {
            (Self::Optimal(a), Self::Optimal(b)) => {
                close(&a.origin, &b.origin) && a.motions.iter().zip(&b.motions).all(|(a, b)| close(a, b))
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// The part of the line that lies within `sides`, along the axis of `term`.
pub fn along_axis(sides: &[Halfspace], term: usize) -> Interval {
    let crossing = sides.iter().filter(|side| side.normal[term].abs() > 1e-12);
    crossing.fold(Interval::FREE, |range, side| {
        range.intersection(Interval::at_most(side.limit).scaled(1.0 / side.normal[term]))
    })
}

/// The pieces, left to right, of a family with one term over the finite `range`.
pub fn trace(probe: &mut Probe, range: Interval, budget: Budget) -> Vec<(Interval, State)> {
    let mut pieces: Vec<(Interval, State)> = Vec::new();
    let mut gaps = vec![range];
    while let Some(gap) = gaps.pop() {
        if pieces.len() >= MOST_PIECES || budget.is_spent() {
            pieces.push((gap, State::Unknown));
            continue;
        }
        // The origin comes first, as it may be the only point with an optimum. Elsewhere, round numbers are avoided
        // because breakpoints tend to be round.
        let at = if pieces.is_empty() { range.nearest(0.0) } else { gap.low + 0.4623 * gap.width() };
        let (state, sides) = State::around(probe, &[at], budget);
        let reach = along_axis(&sides, 0);
        let piece = Interval::new(reach.low.min(at), reach.high.max(at)).intersection(gap);
        let rest = [Interval::new(gap.low, piece.low), Interval::new(piece.high, gap.high)];
        gaps.extend(rest.into_iter().filter(|rest| rest.width() > 1e-9 * range.width()));
        pieces.push((piece, state));
    }
    pieces.sort_by(|a, b| a.0.middle().total_cmp(&b.0.middle()));
    let has_width = |piece: &(Interval, State)| piece.0.width() > 1e-9 * range.width();
    if pieces.iter().any(|piece| has_width(piece) && matches!(piece.1, State::Optimal(_))) {
        pieces.retain(has_width);
    }
    pieces.dedup_by(|later, earlier| {
        let same = later.1.same_as(&earlier.1);
        if same {
            earlier.0.high = later.0.high;
        }
        same
    });
    pieces
}
