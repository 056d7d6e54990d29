//! The region in a few variables while all others stay at a feasible point.

use super::{Generator, ROUND_OFF, Section, Shortfall, blur, centre_errors, cut_down, essential_rows, sides_of};
use crate::analysis::local::{Local, moved_to};
use crate::geometry::Halfspace;
use crate::linalg::small::{dot, largest_magnitude};
use crate::lp::Budget;
use crate::model::number::tidy_within;
use crate::model::{Interval, LinearProgram};

/// A row that cuts off less than this, in the slice's own units, is left out.
const SHALLOW: f64 = 1e-9;

/// With every other variable held as it is at the feasible `point`.
pub fn slice(program: &LinearProgram, columns: &[usize], point: &[f64], budget: Budget) -> Section {
    let (changes, sources) = restricted(&moved_to(program, point), columns);
    let local = Local::around(&changes, &vec![0.0; columns.len()]);

    let (found, mut shortfall) = bounding_rows(&local.program, budget);
    let bounding = LinearProgram {
        rows: found.iter().map(|&row| local.program.rows.line(row).iter()).collect(),
        limits: found.iter().map(|&row| local.program.limits[row]).collect(),
        ..local.program.clone()
    };
    let kept = essential_rows(&bounding, &mut shortfall, budget);

    let centre: Vec<f64> = columns.iter().map(|&column| point[column]).collect();
    let mut section = Section::of_bounds(program, columns, shortfall);
    section.blur = blur(&bounding, &kept, &centre_errors(program, point, columns), &local.units);
    for row in kept.into_iter().map(|place| found[place]) {
        let terms = program.rows.line(sources[row]).iter().map(|(column, entry)| (entry * point[column]).abs());
        let noise = ROUND_OFF * terms.sum::<f64>();
        let limits: [f64; 2] = changes.limits[row].shifted(changes.rows.line(row).dot(&centre)).into();
        section
            .program
            .add_row(changes.rows.line(row).iter(), Interval::from(limits.map(|end| tidy_within(end, noise))));
        section.rows.push(sources[row]);
    }
    section.program.sense = program.sense;
    section.program.offset = program.objective(point) - dot(&changes.costs, &centre);
    section.program.costs = changes.costs;
    section
}

/// Only `columns`, and the rows that have any of them, with those rows' numbers.
fn restricted(program: &LinearProgram, columns: &[usize]) -> (LinearProgram, Vec<usize>) {
    let mut small = LinearProgram::default();
    for &column in columns {
        small.add_column(program.costs[column], program.bounds[column]);
    }

    let mut sources = Vec::new();
    for (row, line) in program.rows.lines().enumerate() {
        let entry = |(axis, &column): (usize, &usize)| Some((axis, line.iter().find(|entry| entry.0 == column)?.1));
        let entries: Vec<(usize, f64)> = columns.iter().enumerate().filter_map(entry).collect();
        if !entries.is_empty() {
            small.add_row(entries, program.limits[row]);
            sources.push(row);
        }
    }
    (small, sources)
}

/// Rows that make the region with the bounds, in rising order. Each was the most broken at some generator.
fn bounding_rows(program: &LinearProgram, budget: Budget) -> (Vec<usize>, Option<Shortfall>) {
    let mut sides: Vec<(Halfspace, usize)> = Vec::new();
    for (row, (line, &limits)) in program.rows.lines().zip(&program.limits).enumerate() {
        let size = largest_magnitude(line.values);
        let mut normal = vec![0.0; program.column_count()];
        line.add_to(&mut normal, 1.0 / size);
        sides.extend(sides_of(normal, limits.scaled(1.0 / size)).map(|side| (side, row)));
    }

    let mut rows = Vec::new();
    let outcome = cut_down(&program.bounds, budget, &mut |generator| {
        let breach = |side: &Halfspace| match generator {
            Generator::Vertex(point) => side.excess(point),
            Generator::Direction(direction) => dot(&side.normal, direction),
        };
        let broken = sides.iter().map(|found| (breach(&found.0), found)).filter(|found| found.0 > SHALLOW);
        let Some((_, (side, row))) = broken.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };
        rows.push(*row);
        Ok(Some(side.clone()))
    });
    rows.sort_unstable();
    rows.dedup();
    (rows, outcome.err())
}
