//! A polygon of two terms, divided into the regions where each basis is optimal.

use super::Probe;
use super::state::{Claim, State};
use crate::geometry::{HalfPlane, Halfspace, Point, Polygon};
use crate::lp::Budget;

/// What is left after this many regions is marked as not reached.
const MOST_REGIONS: usize = 1500;
/// A piece with less than this share of the outline's area is a sliver that round-off left between two cells.
const SLIVER: f64 = 1e-9;
/// How many points of a piece are solved before it is given up.
const ATTEMPTS: usize = 3;

pub fn flattened(side: &Halfspace) -> HalfPlane {
    HalfPlane { normal: [side.normal[0], side.normal[1]], limit: side.limit }
}

/// Convex cells that tile `outline`. Where two regions overlap, as those of degenerate bases and of proofs of
/// infeasibility do, the one found first keeps the common part.
pub fn divide(probe: &mut Probe, outline: &Polygon, budget: Budget) -> Vec<(Polygon, State)> {
    let sliver = SLIVER * outline.area();
    let mut cells: Vec<(Polygon, State)> = Vec::new();
    let mut uncovered = vec![outline.clone()];
    for _ in 0..MOST_REGIONS {
        let Some(piece) = uncovered.pop_if(|_| !budget.is_spent()) else { break };
        let found = (0..ATTEMPTS).find_map(|attempt| region_at(probe, inner_point(&piece, attempt), outline, budget));
        let Some((region, claim)) = found else {
            cells.push((piece, State::missing(budget)));
            continue;
        };

        // The piece is split even if the region is only a line, so that the next point is another.
        let rest = match overlap(&piece, &region, sliver) {
            Some(common) => piece.beyond(common.sides()),
            None => piece.beyond(claim.sides.iter().map(flattened)),
        };
        uncovered = without(uncovered, &region, sliver);
        uncovered.extend(rest.into_iter().filter(|rest| rest.area() > sliver));

        let whole = Vec::from_iter((region.area() > sliver).then_some(region));
        let new = cells.iter().fold(whole, |parts, (cell, _)| without(parts, cell, sliver));
        cells.extend(new.into_iter().map(|part| (part, claim.state.clone())));
    }
    cells.extend(uncovered.into_iter().map(|piece| (piece, State::Unreached)));
    cells
}

/// Off centre, as symmetric data tends to put a boundary through the centre.
fn inner_point(piece: &Polygon, attempt: usize) -> Point {
    let centre = piece.centre();
    let corners = piece.corners();
    let corner = |index: usize| corners[(attempt + index) % corners.len()];
    [0, 1].map(|axis| 0.8 * centre[axis] + 0.137 * corner(0)[axis] + 0.063 * corner(1)[axis])
}

/// The confirmed region of `outline` around `point`.
fn region_at(probe: &mut Probe, point: Point, outline: &Polygon, budget: Budget) -> Option<(Polygon, Claim)> {
    let claim = Claim::around(probe, &point, budget)?;
    let region = outline.clipped_by_all(claim.sides.iter().map(flattened));
    let corners: Vec<Vec<f64>> = region.corners().into_iter().map(Vec::from).collect();
    claim.holds_out_to(&corners, probe, budget).then_some((region, claim))
}

/// The common part, unless it is a sliver.
fn overlap(first: &Polygon, second: &Polygon, sliver: f64) -> Option<Polygon> {
    let extents_meet = first.extent().into_iter().zip(second.extent()).all(|(a, b)| a.intersection(b).width() > 0.0);
    let may_meet = extents_meet && second.area() > sliver;
    may_meet.then(|| first.clipped_by_all(second.sides())).filter(|common| common.area() > sliver)
}

/// What `taken` leaves of `pieces`. One that it only touches stays whole.
fn without(pieces: Vec<Polygon>, taken: &Polygon, sliver: f64) -> Vec<Polygon> {
    let mut left = Vec::with_capacity(pieces.len());
    for piece in pieces {
        match overlap(&piece, taken, sliver) {
            Some(common) => left.extend(piece.beyond(common.sides()).into_iter().filter(|rest| rest.area() > sliver)),
            None => left.push(piece),
        }
    }
    left
}
