//! A large model seen in two or three of its variables: its projection on them, or its slice through a point.
//!
//! Both start from the variables' own bounds, and cut off each vertex and direction that does not belong until none
//! is left. They work around a feasible point, in units that make the section about 1 wide.

mod projection;
mod slice;

pub use projection::projection;
pub use slice::slice;

use crate::check::Sum;
use crate::geometry::{Halfspace, Polytope};
use crate::linalg::small::unit_vector;
use crate::lp::Budget;
use crate::lp::explain::redundant_rows;
use crate::model::{Interval, LinearProgram};

/// A picture holds no more sides than this.
const MOST_SIDES: usize = 110;
/// Later cuts make many earlier ones redundant, so more are made than are kept.
const MOST_CUTS: usize = 4 * MOST_SIDES;
/// How far round-off in the sides moves a vertex, relative to the section's widths.
const BLUR: f64 = 1e-9;
/// The round-off in the centre and in a sum there, relative to the terms of that sum.
const ROUND_OFF: f64 = 1e-14;

pub struct Section {
    /// In the chosen variables. A projection has no costs.
    pub program: LinearProgram,
    /// For each of a slice's rows, the model's.
    pub rows: Vec<usize>,
    /// How far the sides may be off along each axis.
    pub blur: Vec<f64>,
    /// With one, the true region may be smaller.
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortfall {
    /// Time or room for sides ran out.
    Limit,
    /// A solve did not pass its check.
    Unconfirmed,
}

/// A corner of the region so far, or a direction in which it has no end.
#[derive(PartialEq)]
enum Generator {
    Vertex(Vec<f64>),
    Direction(Vec<f64>),
}

impl Shortfall {
    /// Why a solve gave no answer.
    pub fn of_solve(budget: Budget) -> Self {
        if budget.is_spent() { Self::Limit } else { Self::Unconfirmed }
    }
}

impl Section {
    /// The variables' own bounds, which hold every section.
    pub fn of_bounds(program: &LinearProgram, columns: &[usize], shortfall: Option<Shortfall>) -> Self {
        let bounds = columns.iter().map(|&column| program.bounds[column]).collect();
        let program = LinearProgram { costs: vec![0.0; columns.len()], bounds, ..LinearProgram::default() };
        Self { program, rows: Vec::new(), blur: vec![0.0; columns.len()], shortfall }
    }
}

fn sides_of(normal: Vec<f64>, limits: Interval) -> impl Iterator<Item = Halfspace> {
    let sides =
        [Halfspace { normal: normal.clone(), limit: limits.high }, Halfspace { normal, limit: limits.low }.opposite()];
    sides.into_iter().filter(|side| side.limit.is_finite())
}

/// Cuts the box of `bounds` by the sides that `separate` finds, until it finds none for any generator.
fn cut_down(
    bounds: &[Interval],
    budget: Budget,
    separate: &mut dyn FnMut(&Generator) -> Result<Option<Halfspace>, Shortfall>,
) -> Result<(), Shortfall> {
    let mut polytope = Polytope::whole_space(bounds.len());
    for side in bounds.iter().enumerate().flat_map(|(axis, &own)| sides_of(unit_vector(bounds.len(), axis), own)) {
        polytope.cut(&side, usize::MAX).ok_or(Shortfall::Limit)?;
    }

    // A generator that was cut off counts as seen too, since round-off may leave it standing.
    let mut seen = Vec::new();
    let mut cuts = 0;
    loop {
        let directions = polytope.directions().into_iter().map(Generator::Direction);
        let mut generators = directions.chain(polytope.vertices().into_iter().map(Generator::Vertex));
        let Some(next) = generators.find(|generator| !seen.contains(generator)) else { return Ok(()) };
        if cuts > MOST_CUTS || budget.is_spent() {
            return Err(Shortfall::Limit);
        }

        if let Some(side) = separate(&next)? {
            polytope.cut(&side, usize::MAX).ok_or(Shortfall::Limit)?;
            cuts += 1;
        }
        seen.push(next);
    }
}

/// The round-off in each of `columns` at `point`: its own, or that of the other terms in a tight row that fixes it.
fn centre_errors(program: &LinearProgram, point: &[f64], columns: &[usize]) -> Vec<f64> {
    let mut sizes: Vec<f64> = point.iter().map(|value| value.abs()).collect();
    for (row, limits) in program.rows.lines().zip(&program.limits) {
        let Sum { value, size } = Sum::of(row.iter().map(|(column, entry)| entry * point[column]));
        if [limits.low, limits.high].iter().any(|limit| (limit - value).abs() <= ROUND_OFF * size) {
            row.iter().for_each(|(column, entry)| sizes[column] = sizes[column].max(size / entry.abs()));
        }
    }
    columns.iter().map(|&column| ROUND_OFF * sizes[column]).collect()
}

/// Along each axis, for the `kept` rows of a program around its centre in `units`. Sides through the centre are exact.
fn blur(inner: &LinearProgram, kept: &[usize], centre_errors: &[f64], units: &[f64]) -> Vec<f64> {
    let is_off_centre = |interval: Interval| interval != interval.recession();
    let is_blurred = |axis: usize| {
        let has_axis = |row: usize| inner.rows.line(row).iter().any(|entry| entry.0 == axis);
        is_off_centre(inner.bounds[axis]) || kept.iter().any(|&row| has_axis(row) && is_off_centre(inner.limits[row]))
    };
    let of_sides = |axis: usize| if is_blurred(axis) { BLUR * units[axis] } else { 0.0 };
    centre_errors.iter().enumerate().map(|(axis, error)| of_sides(axis) + error).collect()
}

/// The rows that the others do not imply, as many as a picture holds.
fn essential_rows(program: &LinearProgram, shortfall: &mut Option<Shortfall>, budget: Budget) -> Vec<usize> {
    let redundant = redundant_rows(program, budget.with_grace());
    let mut kept: Vec<usize> = (0..program.row_count()).filter(|&row| !redundant[row]).collect();
    if kept.len() > MOST_SIDES {
        kept.truncate(MOST_SIDES);
        shortfall.get_or_insert(Shortfall::Limit);
    }
    kept
}
