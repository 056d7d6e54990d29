//! A polygon of two terms, divided into the regions where each basis is optimal.

use super::Probe;
use super::curve::State;
use crate::geometry::{HalfPlane, Halfspace, Polygon};
use crate::lp::Budget;

/// What is left after this many solves is marked as unknown.
const MOST_SOLVES: usize = 1500;

pub fn flattened(side: &Halfspace) -> HalfPlane {
    HalfPlane { normal: [side.normal[0], side.normal[1]], limit: side.limit }
}

/// Convex cells that cover `outline`. Cells overlap only where they agree on the value.
pub fn divide(probe: &mut Probe, outline: &Polygon, budget: Budget) -> Vec<(Polygon, State)> {
    let negligible = 1e-9 * outline.area();
    let mut cells: Vec<(Polygon, State)> = Vec::new();
    let mut uncovered = vec![outline.clone()];
    let mut solves = 0;
    while let Some(mut rest) = uncovered.pop() {
        solves += 1;
        if solves > MOST_SOLVES || budget.is_spent() {
            cells.insert(0, (rest, State::Unknown));
            continue;
        }
        // Off centre, as symmetric data tends to put a boundary through the centre.
        let (centre, corners) = (rest.centre(), rest.corners());
        let point =
            [0, 1].map(|axis| 0.8 * centre[axis] + 0.137 * corners[0][axis] + 0.063 * corners[1 % corners.len()][axis]);
        let (state, sides) = State::around(probe, &point, budget);
        let sides: Vec<HalfPlane> = sides
            .iter()
            .map(flattened)
            .map(|side| HalfPlane { limit: side.limit.max(side.at(point)), ..side })
            .collect();
        let whole =
            if matches!(state, State::Unknown) { rest.clone() } else { outline.clipped_by_all(sides.iter().copied()) };
        for side in sides {
            uncovered.extend(Some(rest.clipped(side.opposite())).filter(|outside| outside.area() > negligible));
            rest = rest.clipped(side);
        }
        let known = |(cell, other): &(Polygon, State)| {
            other.same_as(&state) && crate::geometry::coincide(cell.centre(), whole.centre())
        };
        if whole.area() > negligible && !cells.iter().any(known) {
            cells.push((whole, state));
        }
    }
    cells
}
