//! The values of a few variables that some values of the others make feasible.

use super::{Generator, ROUND_OFF, Section, Shortfall, blur, centre_errors, cut_down, essential_rows};
use crate::analysis::local::Local;
use crate::geometry::Halfspace;
use crate::linalg::small::{dot, largest_magnitude, scaled, unit_vector};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::number::{tidy_within, trimmed};
use crate::model::{Interval, LinearProgram, Sense};

/// A generator belongs if it is this near, relative to the projection's widths: ten times the simplex's tolerance.
const NEAR: f64 = 1e-6;
/// An axis is flat if the projection is narrower than this, in the column's unit.
const FLAT: f64 = 1e-6;
/// The round-off in a side's normal, relative to its largest entry, and in its limit, relative to the widths.
const NOISE: f64 = 1e-11;

/// `point` is any feasible one.
pub fn projection(program: &LinearProgram, columns: &[usize], point: &[f64], budget: Budget) -> Section {
    let costs = vec![0.0; program.column_count()];
    let costless = LinearProgram { sense: Sense::Minimize, costs, ..program.clone() };
    let point = &among_vertices(&Local::around(&costless, point), budget).unwrap_or_else(|| point.to_vec());
    let local = Local::around(&costless, point);
    let mut shadow = Shadow::new(&local.program, columns, budget);

    let mut inner = Section::of_bounds(&local.program, columns, None).program;
    inner.bounds.iter_mut().zip(&shadow.widths).for_each(|(bounds, width)| *bounds = bounds.scaled(1.0 / width));
    let mut shortfall = cut_down(&inner.bounds, budget, &mut |generator| shadow.separate(generator)).err();
    for side in &shadow.sides {
        inner.add_row(side.entries(), Interval::at_most(side.limit));
    }
    let kept = essential_rows(&inner, &mut shortfall, budget);

    let centre: Vec<f64> = columns.iter().map(|&column| point[column]).collect();
    let widths: Vec<f64> =
        columns.iter().zip(&shadow.widths).map(|(&column, width)| width * local.units[column]).collect();
    let mut section = Section::of_bounds(program, columns, shortfall);
    section.blur = blur(&inner, &kept, &centre_errors(program, point, columns), &widths);
    for side in kept.into_iter().map(|row| outer(&shadow.sides[row], &centre, &widths)) {
        section.program.add_row(side.normal.into_iter().enumerate(), Interval::at_most(side.limit));
    }
    section
}

/// The point with the least total slack. In an unbounded region any other may be so far out that the vertices run together.
fn among_vertices(local: &Local, budget: Budget) -> Option<Vec<f64>> {
    let inwards = |interval: &Interval| f64::from(interval.low.is_finite()) - f64::from(interval.high.is_finite());
    let mut program = local.program.clone();
    program.costs = program.bounds.iter().map(inwards).collect();
    for (row, limits) in local.program.rows.lines().zip(&local.program.limits) {
        row.add_to(&mut program.costs, inwards(limits));
    }
    let mut simplex = Simplex::new(program, Settings::default());
    least(&mut simplex, budget).ok().map(|_| local.outer(&simplex.values()))
}

/// `side` in the model's own terms, with a largest entry of 1.
fn outer(side: &Halfspace, centre: &[f64], widths: &[f64]) -> Halfspace {
    let slopes: Vec<f64> = side.normal.iter().zip(widths).map(|(entry, width)| entry / width).collect();
    let largest = largest_magnitude(&slopes);
    let normal: Vec<f64> = slopes.iter().map(|slope| trimmed(slope / largest)).collect();

    let at_centre: f64 = normal.iter().zip(centre).map(|(entry, at)| (entry * at).abs()).sum();
    let noise = NOISE * side.limit.abs() / largest + ROUND_OFF * at_centre;
    Halfspace { limit: tidy_within(side.limit / largest + dot(&normal, centre), noise), normal }
}

/// Finds the projection's sides, in coordinates that are the columns divided by `widths`.
struct Shadow<'a> {
    /// Without costs, and feasible at the origin.
    program: &'a LinearProgram,
    columns: &'a [usize],
    widths: Vec<f64>,
    sides: Vec<Halfspace>,
    support: Simplex,
    /// For the distance to the region, and to the cone of its directions. Each is made when it is first needed.
    to_region: Option<Simplex>,
    to_cone: Option<Simplex>,
    budget: Budget<'a>,
}

impl<'a> Shadow<'a> {
    fn new(program: &'a LinearProgram, columns: &'a [usize], budget: Budget<'a>) -> Self {
        let mut shadow = Self {
            program,
            columns,
            widths: vec![1.0; columns.len()],
            sides: Vec::new(),
            support: Simplex::new(program.clone(), Settings::default()),
            to_region: None,
            to_cone: None,
            budget,
        };
        let width = |axis: usize| {
            let reach = |sign| shadow.furthest(&scaled(&unit_vector(columns.len(), axis), sign)).unwrap_or(0.0);
            let width: f64 = [1.0, -1.0].map(reach).iter().sum();
            if width > FLAT { width } else { 1.0 }
        };
        shadow.widths = (0..columns.len()).map(width).collect();
        shadow
    }

    /// The greatest value of `normal · point`.
    fn furthest(&mut self, normal: &[f64]) -> Result<f64, Shortfall> {
        for (axis, &column) in self.columns.iter().enumerate() {
            self.support.set_cost(column, -normal[axis] / self.widths[axis]);
        }
        least(&mut self.support, self.budget).map(|least| -least)
    }

    /// A side that `generator` breaks, if there is one.
    fn separate(&mut self, generator: &Generator) -> Result<Option<Halfspace>, Shortfall> {
        let (simplex, target, limits): (_, _, fn(Interval) -> Interval) = match generator {
            Generator::Vertex(point) => (&mut self.to_region, point, |interval| interval),
            Generator::Direction(direction) => (&mut self.to_cone, direction, Interval::recession),
        };
        let simplex = simplex.get_or_insert_with(|| distance_to(self.program, limits, self.columns, &self.widths));
        let first = self.program.row_count();
        target.iter().enumerate().for_each(|(axis, &value)| simplex.set_limits(first + axis, Interval::point(value)));
        if least(simplex, self.budget)? <= NEAR {
            return Ok(None);
        }

        // The distance's slope is the normal of a side that separates. Its largest entry is 1.
        let slopes = simplex.duals().split_off(first);
        let mut normal: Vec<f64> = slopes.into_iter().map(|slope| tidy_within(slope, NOISE)).collect();
        // The two sides of a flat projection must be parallel to the last digit, or they would cross.
        let is_opposite = |known: &&Halfspace| known.normal.iter().zip(&normal).all(|(a, b)| (a + b).abs() <= NOISE);
        if let Some(known) = self.sides.iter().find(is_opposite) {
            normal = known.opposite().normal;
        }

        let side = Halfspace { limit: tidy_within(self.furthest(&normal)?, NOISE), normal };
        self.sides.push(side.clone());
        Ok(Some(side))
    }
}

fn least(simplex: &mut Simplex, budget: Budget) -> Result<f64, Shortfall> {
    let is_solved = !budget.is_spent() && simplex.solve_confirmed(budget) == Status::Optimal;
    if is_solved { Ok(simplex.objective()) } else { Err(Shortfall::of_solve(budget)) }
}

/// Minimises the distance of `columns`, in `widths`, to the point that the last rows' limits give. Each bound and
/// limit of `program` goes through `limits`.
fn distance_to(
    program: &LinearProgram,
    limits: fn(Interval) -> Interval,
    columns: &[usize],
    widths: &[f64],
) -> Simplex {
    let mut program = program.clone();
    program.bounds.iter_mut().chain(&mut program.limits).for_each(|interval| *interval = limits(*interval));
    for (&column, width) in columns.iter().zip(widths) {
        let [over, under] = [(); 2].map(|()| program.add_column(1.0, Interval::NONNEGATIVE));
        program.add_row([(column, 1.0 / width), (over, 1.0), (under, -1.0)], Interval::point(0.0));
    }
    Simplex::new(program, Settings::default())
}
