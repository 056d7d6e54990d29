//! An origin and units in which to solve a curved program.

use super::Problem;
use crate::check::Sum;
use crate::lp::{self, Plan, Status};
use crate::model::units::typical;
use crate::model::{Affine, CurvedRow, Interval, LinearProgram, Units};

/// A frame whose objective or whose typical column has a unit this many times smaller shows more digits.
const CLOSER_OBJECTIVE: f64 = 64.0;
const CLOSER_COLUMNS: f64 = 16.0;
/// A cone's entry counts as at least this share of its terms, since below that it is an interior point's error.
const LEAST_ENTRY: f64 = 1e-9;

pub struct Frame {
    pub origin: Vec<f64>,
    pub units: Units,
}

impl Frame {
    pub fn at_origin(units: Units) -> Self {
        Self { origin: vec![0.0; units.columns.len()], units }
    }

    pub fn as_given(problem: &Problem) -> Self {
        Self::at_origin(Units::ones(problem.program, problem.cones.len()))
    }

    /// About a point that is nearly the answer. The cones' sizes there set the units: a row or a bound is either
    /// tight, which says nothing about sizes, or slack and of no account.
    pub fn around(problem: &Problem, point: &[f64]) -> Self {
        let (mut program, mut cones) = moved(problem, point);
        program.bounds.iter_mut().chain(&mut program.limits).for_each(|interval| *interval = Interval::FREE);
        for (entry, given) in
            cones.iter_mut().zip(problem.cones).flat_map(|(cone, given)| cone.entries.iter_mut().zip(&given.entries))
        {
            let size = Sum::of(given.slopes.iter().map(|&(column, slope)| slope * point[column])).size;
            entry.constant = entry.constant.abs().max(LEAST_ENTRY * size);
        }
        // A cone is as large as its largest entry. The others may be 0 by chance.
        for cone in &mut cones {
            let largest = cone.entries[1..].iter().map(|entry| entry.constant).fold(0.0, f64::max);
            cone.entries[1..].iter_mut().for_each(|entry| entry.constant = largest);
        }
        Self { origin: point.to_vec(), units: Units::with_cones(&program, &cones) }
    }

    pub fn near_cones(problem: &Problem) -> Self {
        let origin = point_near_cones(problem);
        let (program, cones) = moved(problem, &origin);
        Self { origin, units: Units::with_cones(&program, &cones) }
    }

    pub fn is_much_closer_than(&self, other: &Self) -> bool {
        let shrinkage = typical(other.units.columns.iter().zip(&self.units.columns).map(|(old, new)| old / new));
        shrinkage >= CLOSER_COLUMNS || other.units.objective >= CLOSER_OBJECTIVE * self.units.objective
    }

    /// The problem in this frame.
    pub fn applied(&self, problem: &Problem) -> (LinearProgram, Vec<CurvedRow>) {
        let (program, cones) = moved(problem, &self.origin);
        (self.units.applied(&program), self.units.applied_to_cones(&cones))
    }
}

/// A point that keeps the rows and lies at the cones' tips, or on their axes, or failing that on fewer of them.
pub fn point_near_cones(problem: &Problem) -> Vec<f64> {
    let width = problem.program.column_count();
    let vertex = |(first_entry, has_rows): (usize, bool)| {
        let mut program = LinearProgram { costs: vec![0.0; width], ..problem.program.clone() };
        if !has_rows {
            program.bounds.iter_mut().chain(&mut program.limits).for_each(|interval| *interval = Interval::FREE);
        }
        let entries = problem.cones.iter().flat_map(|cone| cone.entries.iter().skip(first_entry));
        for entry in entries.filter(|entry| !entry.slopes.is_empty()) {
            program.add_row(entry.slopes.iter().copied(), Interval::point(-entry.constant));
        }
        let run = lp::solve(&program, &Plan::default(), problem.budget.share(0.1));
        (run.status == Status::Optimal).then(|| run.simplex.values())
    };
    let (tips, axes, none) = (0, 1, usize::MAX);
    [(tips, true), (axes, true), (none, true), (axes, false)]
        .into_iter()
        .find_map(vertex)
        .unwrap_or_else(|| vec![0.0; width])
}

/// The problem in the columns' distances from `origin`.
pub fn moved(problem: &Problem, origin: &[f64]) -> (LinearProgram, Vec<CurvedRow>) {
    let entry = |entry: &Affine| {
        let terms = entry.slopes.iter().map(|&(column, slope)| slope * origin[column]);
        Affine { constant: Sum::of(terms.chain([entry.constant])).net(), slopes: entry.slopes.clone() }
    };
    let cone = |cone: &CurvedRow| CurvedRow { curve: cone.curve, entries: cone.entries.iter().map(entry).collect() };
    (problem.program.about(origin), problem.cones.iter().map(cone).collect())
}
