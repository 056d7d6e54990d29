//! A large model seen in two or three of its variables: its projection on them, or its slice through a point.
//!
//! Both start from the variables' own bounds, and cut off each vertex and direction that does not belong until none
//! is left. Coordinates are centred and scaled, so that one tolerance serves.

use crate::geometry::{Halfspace, Polytope};
use crate::linalg::small::{dot, largest_magnitude, scaled, unit_vector};
use crate::lp::explain::redundant_rows;
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::number::tidy;
use crate::model::{Interval, LinearProgram, Sense};

/// A picture holds no more sides than this.
const MOST_SIDES: usize = 110;
const TOLERANCE: f64 = 1e-7;

pub struct Section {
    /// In the chosen variables. A projection has no costs.
    pub program: LinearProgram,
    /// For each of a slice's rows, the model's.
    pub rows: Vec<usize>,
    /// If not, time or sides ran out, and the true region may be smaller.
    pub is_complete: bool,
}

/// Given a point, or a direction if the flag is set: a side that it breaks, with its row if it has one.
type Separator<'a> = dyn FnMut(&[f64], bool) -> Result<Option<(Halfspace, usize)>, Unfinished> + 'a;
struct Unfinished;

struct Frame {
    centre: Vec<f64>,
    scales: Vec<f64>,
}

impl Frame {
    fn outer(&self, inner: &[f64], is_direction: bool) -> Vec<f64> {
        (0..inner.len())
            .map(|axis| inner[axis] * self.scales[axis] + if is_direction { 0.0 } else { self.centre[axis] })
            .collect()
    }

    fn inner(&self, side: &Halfspace) -> Option<Halfspace> {
        Halfspace { normal: self.outer(&side.normal, true), limit: -side.excess(&self.centre) }.normalized()
    }
}

fn sides_of(normal: Vec<f64>, limits: Interval) -> impl Iterator<Item = Halfspace> {
    let sides =
        [Halfspace { normal: normal.clone(), limit: limits.high }, Halfspace { normal, limit: limits.low }.opposite()];
    sides.into_iter().filter(|side| side.limit.is_finite())
}

fn cut_down(bounds: &[Interval], frame: &Frame, separate: &mut Separator) -> (Vec<(Halfspace, usize)>, bool) {
    let (mut polytope, mut sides, mut accepted) = (Polytope::whole_space(bounds.len()), Vec::new(), Vec::new());
    let own = bounds.iter().enumerate().flat_map(|(axis, &own)| sides_of(unit_vector(bounds.len(), axis), own));
    own.filter_map(|side| frame.inner(&side)).for_each(|side| _ = polytope.cut(&side, usize::MAX));
    loop {
        let directions = polytope.directions().into_iter().map(|direction| (direction, true));
        let mut generators = directions.chain(polytope.vertices().into_iter().map(|vertex| (vertex, false)));
        let Some(next) = generators.find(|generator| !accepted.contains(generator)) else { return (sides, true) };
        match separate(&frame.outer(&next.0, next.1), next.1) {
            Ok(None) => accepted.push(next),
            Ok(Some(found)) if sides.len() < 4 * MOST_SIDES => {
                frame.inner(&found.0).and_then(|side| polytope.cut(&side, usize::MAX));
                sides.push(found);
                // Round-off may leave it standing.
                accepted.push(next);
            }
            _ => return (sides, false),
        }
    }
}

/// Without the rows that the others imply.
fn essential(mut section: Section, budget: Budget) -> Section {
    let (redundant, all) = (redundant_rows(&section.program, budget.with_grace()), section.program.clone());
    let kept: Vec<usize> = (0..all.row_count()).filter(|&row| !redundant[row]).collect();
    section.is_complete &= kept.len() <= MOST_SIDES;
    let kept = &kept[..kept.len().min(MOST_SIDES)];
    section.program.rows = kept.iter().map(|&row| all.rows.line(row).iter()).collect();
    section.program.limits = kept.iter().map(|&row| all.limits[row]).collect();
    section.rows = kept.iter().filter_map(|&row| section.rows.get(row).copied()).collect();
    section
}

fn bounds_of(program: &LinearProgram, columns: &[usize]) -> Vec<Interval> {
    columns.iter().map(|&column| program.bounds[column]).collect()
}

/// With every other variable held as it is at the feasible `point`.
pub fn slice(program: &LinearProgram, columns: &[usize], point: &[f64], budget: Budget) -> Section {
    let centre: Vec<f64> = columns.iter().map(|&column| point[column]).collect();
    let restricted = |row: usize| {
        let line = program.rows.line(row);
        let normal: Vec<f64> = columns
            .iter()
            .map(|&column| line.iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1))
            .collect();
        // The point is feasible only up to round-off, which must not empty the slice.
        let limits = program.limits[row].shifted(dot(&normal, &centre) - program.limits[row].nearest(line.dot(point)));
        (normal, Interval::new(tidy(limits.low), tidy(limits.high)))
    };
    let frame = Frame { scales: centre.iter().map(|value| value.abs().max(1.0)).collect(), centre: centre.clone() };
    let all = (0..program.row_count()).flat_map(|row| {
        let (normal, limits) = restricted(row);
        sides_of(normal, limits).map(move |side| (side, row))
    });
    let all: Vec<(f64, Halfspace, usize)> = all
        .map(|(side, row)| (largest_magnitude(&frame.outer(&side.normal, true)), side, row))
        .filter(|side| side.0 > 0.0)
        .collect();
    let bounds = bounds_of(program, columns);
    let (sides, is_complete) = cut_down(&bounds, &frame, &mut |at, is_direction| {
        let breach = |(size, side, _): &(f64, Halfspace, usize)| {
            (side.excess(at) + if is_direction { side.limit } else { 0.0 }) / size
        };
        let worst = all.iter().max_by(|a, b| breach(a).total_cmp(&breach(b))).filter(|worst| breach(worst) > TOLERANCE);
        Ok(worst.map(|(_, side, row)| (side.clone(), *row)))
    });
    let mut rows: Vec<usize> = sides.iter().map(|side| side.1).collect();
    rows.sort_unstable();
    rows.dedup();
    let costs: Vec<f64> = columns.iter().map(|&column| program.costs[column]).collect();
    let offset = program.objective(point) - dot(&costs, &centre);
    let mut small = LinearProgram { sense: program.sense, costs, offset, bounds, ..LinearProgram::default() };
    for (normal, limits) in rows.iter().map(|&row| restricted(row)) {
        small.add_row(normal.into_iter().enumerate().filter(|entry| entry.1 != 0.0), limits);
    }
    essential(Section { program: small, rows, is_complete }, budget)
}

/// The values of `columns` that some values of the other variables make feasible. `None` if there are none.
pub fn projection(program: &LinearProgram, columns: &[usize], budget: Budget) -> Option<Section> {
    let costless = LinearProgram {
        sense: Sense::Minimize,
        costs: vec![0.0; program.column_count()],
        offset: 0.0,
        ..program.clone()
    };
    let mut support = Simplex::new(costless.clone(), Settings::default());
    let bounds = bounds_of(program, columns);
    let mut small =
        LinearProgram { costs: vec![0.0; columns.len()], bounds: bounds.clone(), ..LinearProgram::default() };
    match support.solve(budget) {
        Status::Optimal => {}
        Status::Infeasible => return None,
        _ => return Some(Section { program: small, rows: Vec::new(), is_complete: false }),
    }
    let centre: Vec<f64> = columns.iter().map(|&column| support.value_of(column)).collect();
    let mut furthest = |normal: &[f64]| {
        columns.iter().zip(normal).for_each(|(&column, entry)| support.set_cost(column, -entry));
        (support.solve(budget) == Status::Optimal).then(|| -support.objective())
    };
    let mut scale = |axis: usize| {
        let ends = [1.0, -1.0].map(|sign| {
            furthest(&scaled(&unit_vector(columns.len(), axis), sign)).map_or(0.0, |end| end - sign * centre[axis])
        });
        Some(ends[0] + ends[1])
            .filter(|&width| width > 1e-6 * centre[axis].abs() + 1e-9)
            .unwrap_or(centre[axis].abs().max(1.0))
    };
    let frame = Frame { scales: (0..columns.len()).map(&mut scale).collect(), centre: centre.clone() };
    let mut cone = costless.clone();
    cone.bounds.iter_mut().chain(&mut cone.limits).for_each(|interval| *interval = interval.recession());
    let mut distances = [costless, cone].map(|program| distance_to(program, columns, &frame.scales));
    let (sides, is_complete) = cut_down(&bounds, &frame, &mut |at, is_direction| {
        let (simplex, first) = (&mut distances[usize::from(is_direction)], program.row_count());
        at.iter()
            .enumerate()
            .for_each(|(axis, &value)| simplex.set_limits(first + axis, Interval::point(value / frame.scales[axis])));
        (simplex.solve(budget) == Status::Optimal).then_some(()).ok_or(Unfinished)?;
        if simplex.objective() <= 10.0 * TOLERANCE {
            return Ok(None);
        }
        // The distance's slope is the normal of a side that separates.
        let slopes = simplex.duals().split_off(first);
        let normal: Vec<f64> = slopes
            .iter()
            .zip(&frame.scales)
            .map(|(slope, scale)| if slope.abs() < 1e-11 { 0.0 } else { slope / scale })
            .collect();
        let normal = scaled(&normal, 1.0 / largest_magnitude(&normal));
        Ok(Some((Halfspace { limit: furthest(&normal).ok_or(Unfinished)?, normal }, 0)))
    });
    for (side, _) in sides {
        small.add_row(side.entries().map(|(axis, entry)| (axis, tidy(entry))), Interval::at_most(tidy(side.limit)));
    }
    Some(essential(Section { program: small, rows: Vec::new(), is_complete }, budget))
}

/// Minimises the distance of `columns`, in units of `scales`, to the point that the last rows' limits give.
fn distance_to(mut program: LinearProgram, columns: &[usize], scales: &[f64]) -> Simplex {
    for (&column, scale) in columns.iter().zip(scales) {
        let [over, under] = [(); 2].map(|()| program.add_column(1.0, Interval::NONNEGATIVE));
        program.add_row([(column, 1.0 / scale), (over, 1.0), (under, -1.0)], Interval::point(0.0));
    }
    Simplex::new(program, Settings::default())
}
