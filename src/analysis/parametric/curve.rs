//! The optimal value and solution as exact functions of one term.

use super::Probe;
use super::state::{Claim, State};
use crate::geometry::Halfspace;
use crate::lp::Budget;
use crate::model::Interval;

/// A curve is cut off after this many pieces.
const MOST_PIECES: usize = 400;
/// Where in a gap to solve, as shares of it: the next if one fails. Breakpoints tend to be round, so these are not.
const SHARES: [f64; 3] = [0.4623, 0.7319, 0.1871];
/// The narrowest piece, relative to its distance from the origin plus the term's unit, or the range if that is less.
const RESOLUTION: f64 = 1e-9;
/// A side whose unit normal has less than this along an axis runs parallel to it.
const PARALLEL: f64 = 1e-12;

/// The part of the line that lies within `sides`, along the axis of `term`.
pub fn along_axis(sides: &[Halfspace], term: usize) -> Interval {
    let crossing = sides.iter().filter(|side| side.normal[term].abs() > PARALLEL);
    crossing.fold(Interval::FREE, |range, side| {
        range.intersection(Interval::at_most(side.limit).scaled(1.0 / side.normal[term]))
    })
}

/// The pieces, left to right and end to end, of a family with one term over the finite `range`.
pub fn trace(probe: &mut Probe, range: Interval, budget: Budget) -> Vec<(Interval, State)> {
    let has_width = |piece: Interval| piece.width() > RESOLUTION * (piece.magnitude() + range.width().min(1.0));
    let mut pieces: Vec<(Interval, State)> = Vec::new();
    let mut gaps = vec![range];
    while let Some(gap) = gaps.pop() {
        if pieces.len() >= MOST_PIECES || budget.is_spent() {
            pieces.push((gap, State::Unreached));
            continue;
        }

        // The origin comes first, as it may be the only point with an optimum.
        let origin = pieces.is_empty().then(|| range.nearest(0.0));
        let mut points = origin.into_iter().chain(SHARES.map(|share| gap.low + share * gap.width()));
        let found = points.find_map(|at| piece_at(probe, at, gap, budget));
        let (piece, state) = found.unwrap_or_else(|| (gap, State::missing(budget)));

        let rest = [Interval::new(gap.low, piece.low), Interval::new(piece.high, gap.high)];
        gaps.extend(rest.into_iter().filter(|&rest| has_width(rest)));
        pieces.push((piece, state));
    }

    // A single point is worth showing only if it has the only optimum.
    let is_optimal = |state: &State| matches!(state, State::Optimal(_));
    let has_wide_optimum = pieces.iter().any(|(piece, state)| has_width(*piece) && is_optimal(state));
    if pieces.iter().any(|piece| has_width(piece.0)) {
        pieces.retain(|(piece, state)| has_width(*piece) || (is_optimal(state) && !has_wide_optimum));
    }
    joined(pieces, range)
}

/// The confirmed piece of `gap` around the point `at`.
fn piece_at(probe: &mut Probe, at: f64, gap: Interval, budget: Budget) -> Option<(Interval, State)> {
    let claim = Claim::around(probe, &[at], budget)?;
    let reach = along_axis(&claim.sides, 0);
    let piece = Interval::new(reach.low.min(at), reach.high.max(at)).intersection(gap);
    claim.holds_out_to(&[vec![piece.low], vec![piece.high]], probe, budget).then_some((piece, claim.state))
}

/// In order, with equal neighbours made one and the slivers between the others closed.
fn joined(mut pieces: Vec<(Interval, State)>, range: Interval) -> Vec<(Interval, State)> {
    pieces.sort_by(|a, b| a.0.middle().total_cmp(&b.0.middle()));
    pieces.dedup_by(|later, earlier| {
        let same = later.1.same_as(&earlier.1);
        if same {
            earlier.0.high = later.0.high;
        } else if matches!(earlier.1, State::Optimal(_)) {
            later.0.low = earlier.0.high;
        } else {
            earlier.0.high = later.0.low;
        }
        same
    });

    let last = pieces.len() - 1;
    pieces[0].0.low = range.low;
    pieces[last].0.high = range.high;
    pieces
}
