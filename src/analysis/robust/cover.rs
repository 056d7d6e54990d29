//! Extremes for any set: covers it with critical regions, on each of which the value is one quadratic.
//!
//! The cover takes a cell, solves at its centre, and splits what that basis leaves of the cell into smaller cells
//! (Bemporad, Morari, Dua and Pistikopoulos). It needs no assumption on degeneracy, and ends when no cell is left.

use super::joint::Joint;
use super::study::Study;
use super::tolerance::SET_SIMPLEX;
use super::{Method, quadratic};
use crate::analysis::parametric::Finding;
use crate::geometry::Halfspace;
use crate::linalg::small::{add_scaled, combine, dot, norm, orthonormal_to, scaled, unit_vector};
use crate::lp::{Basis, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram};
use std::collections::HashSet;
use std::rc::Rc;

/// Cells that hold no ball of this radius are left out; the value is continuous, so their neighbours speak for them.
const THIN: f64 = 1e-8;
/// A unit normal with less than this length within the hull is parallel to it.
const PARALLEL: f64 = 1e-7;
/// Attempts to move a cell's centre into the balls. A centre outside them wastes work but does no harm.
const MOST_TANGENTS: usize = 40;

/// Sides are in the coordinates of the hull.
struct Cell {
    sides: Vec<Rc<Halfspace>>,
    centre: Vec<f64>,
    radius: f64,
}

pub struct Cover {
    /// With the study's anchor, the affine hull of the points that have an optimum. Orthonormal.
    axes: Vec<Vec<f64>>,
    /// Sides that hold for every cell.
    common: Vec<Halfspace>,
    cells: Vec<Cell>,
    seen: HashSet<Basis>,
    /// For each extreme, the lowest bound over the regions so far.
    floors: [f64; 2],
    failed: bool,
}

impl Cover {
    pub fn new(study: &mut Study) -> Option<Self> {
        let axes = hull(study)?;
        let mut cover = Self {
            axes,
            common: Vec::new(),
            cells: Vec::new(),
            seen: HashSet::new(),
            floors: [f64::INFINITY; 2],
            failed: false,
        };
        cover.common = study.domain.flat_sides().iter().filter_map(|side| cover.project(side, study)).collect();
        let first = cover.cell(Vec::new(), study);
        // Nothing but the anchor, or a sliver that this method cannot see into.
        cover.failed |= first.is_none() && !cover.axes.is_empty();
        cover.cells.extend(first);
        Some(cover)
    }

    pub fn is_finished(&self) -> bool {
        self.cells.is_empty() || self.failed
    }

    /// Works through up to `cells` cells. Once none is left, it reports the bounds.
    pub fn advance(&mut self, study: &mut Study, cells: usize) {
        for _ in 0..cells {
            if self.failed || study.budget.is_spent() || study.unsettled().is_empty() {
                return;
            }
            let Some(cell) = self.cells.pop() else { break };
            self.explore(cell, study);
        }
        if self.cells.is_empty() && !self.failed {
            for extreme in study.unsettled() {
                study.limit(extreme, self.floors[extreme as usize], Method::Regions);
            }
        }
    }

    fn explore(&mut self, cell: Cell, study: &mut Study) {
        // A random point near the centre is almost surely inside a region of full dimension.
        let mut inner = cell.centre.clone();
        let reach = 0.5 * cell.radius / (inner.len() as f64).sqrt();
        inner.iter_mut().for_each(|coordinate| *coordinate += reach * (2.0 * study.random.f64() - 1.0));
        let point = combine(&study.anchor, &self.axes, &inner);
        match study.probe.solve(&point, study.budget) {
            Finding::Optimal(_) => {}
            Finding::Infeasible(Some(cut)) | Finding::Unbounded(Some(cut)) => {
                let cut = self.project(&cut, study).filter(|cut| cut.excess(&inner) > -THIN);
                self.failed |= cut.is_none();
                self.common.extend(cut);
                let rest = self.cell(cell.sides, study);
                return self.cells.extend(rest);
            }
            _ => return self.failed = true,
        }
        let (mut region, is_new) = (study.probe.region(), self.seen.insert(study.probe.basis()));
        region.sides.retain(|side| can_bind(side, &study.domain.ranges));
        for extreme in if is_new { study.unsettled() } else { Vec::new() } {
            let bound = quadratic::minimize(&region, extreme, study);
            self.floors[extreme as usize] = self.floors[extreme as usize].min(bound);
        }
        let mut kept = cell.sides;
        for side in &region.sides {
            let Some(side) = self.project(side, study) else { continue };
            let beyond = kept.iter().cloned().chain([Rc::new(side.opposite())]).collect();
            if let Some(beyond) = self.cell(beyond, study) {
                self.cells.push(beyond);
                kept.push(Rc::new(side));
            }
        }
    }

    /// `side` in the hull's coordinates, unless it is parallel to the hull.
    fn project(&self, side: &Halfspace, study: &Study) -> Option<Halfspace> {
        let normal: Vec<f64> = self.axes.iter().map(|axis| dot(axis, &side.normal)).collect();
        (norm(&normal) > PARALLEL).then(|| Halfspace { normal, limit: -side.excess(&study.anchor) })?.normalized()
    }

    /// The cell within `sides`, with the largest ball in it, unless it is thin or misses the set.
    fn cell(&mut self, mut sides: Vec<Rc<Halfspace>>, study: &Study) -> Option<Cell> {
        let dimension = self.axes.len();
        let mut program = LinearProgram {
            costs: vec![0.0; dimension],
            bounds: vec![Interval::FREE; dimension],
            ..LinearProgram::default()
        };
        let radius = program.add_column(-1.0, Interval::at_most(1.0));
        for side in self.common.iter().chain(sides.iter().map(Rc::as_ref)) {
            program.add_row(side.entries().chain([(radius, 1.0)]), Interval::at_most(side.limit));
        }
        let mut simplex = Simplex::new(program, Settings::with_tolerance(SET_SIMPLEX).unscaled());
        let mut tangents = 0;
        loop {
            let status = simplex.solve(study.budget);
            self.failed |= status != Status::Optimal;
            if self.failed || simplex.value_of(radius) < THIN || dimension == 0 {
                return None;
            }
            let centre = simplex.values()[..dimension].to_vec();
            let outside = study.domain.separate(&combine(&study.anchor, &self.axes, &centre), 0.0);
            let Some(tangent) =
                outside.and_then(|side| self.project(&side, study)).filter(|_| tangents < MOST_TANGENTS)
            else {
                return Some(Cell { sides, centre, radius: simplex.value_of(radius) });
            };
            simplex.add_row(tangent.entries().chain([(radius, 1.0)]), Interval::at_most(tangent.limit));
            sides.push(Rc::new(tangent));
            tangents += 1;
        }
    }
}

fn can_bind(side: &Halfspace, ranges: &[Interval]) -> bool {
    side.entries().map(|(term, slope)| ranges[term].scaled(slope).high).sum::<f64>() > side.limit
}

/// The directions in which points with an optimum extend from the anchor. Balanced supply and demand, say, leave
/// them no volume in the whole space.
fn hull(study: &Study) -> Option<Vec<Vec<f64>>> {
    let dimension = study.domain.dimension();
    let mut joint = Joint::new(study.probe.family(), study.domain, true).flattened();
    let (mut axes, mut known) = (Vec::new(), Vec::new());
    while known.len() < dimension {
        let tolerance = 0.5 / (dimension as f64).sqrt();
        let direction =
            (0..dimension).find_map(|axis| orthonormal_to(&known, &unit_vector(dimension, axis), tolerance))?;
        let mut across = joint.minimize(&scaled(&direction, -1.0), &[], study.budget).ok()?.point;
        add_scaled(&mut across, -1.0, &joint.minimize(&direction, &[], study.budget).ok()?.point);
        if dot(&across, &direction) > 10.0 * THIN {
            let axis = orthonormal_to(&known, &across, 0.0)?;
            axes.push(axis.clone());
            known.push(axis);
        } else {
            known.push(direction);
        }
    }
    // The terms' own axes keep the cells' rows sparse.
    Some(if axes.len() == dimension { (0..dimension).map(|axis| unit_vector(dimension, axis)).collect() } else { axes })
}
