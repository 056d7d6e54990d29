//! The global minimum of a region's quadratic over the region's part of the set.
//!
//! Along its eigenvectors the quadratic is a sum of squares. Convex squares, and those of Euclidean balls, are
//! approached from below by tangents. Concave squares are bounded by chords and branched on.

use super::study::{Goal, Study};
use super::tolerance::{NEGLIGIBLE_GAIN, ON_SIDE, SET_SIMPLEX};
use super::{Extreme, products};
use crate::analysis::parametric::{Quadratic, Region};
use crate::geometry::Halfspace;
use crate::linalg::small::{add_scaled, combine, dot, largest_magnitude, null_space, symmetric_eigen};
use crate::lp::{Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram};

/// Polyhedral sets are solved to this gap, unless that takes more than `EXACT_SOLVES`; then the goal's will do.
const EXACT_GAP: f64 = 1e-8;
const EXACT_SOLVES: usize = 500;
/// A search that is still going after this many solves gets a second opinion from `products`.
const QUICK_SOLVES: usize = 50;
const MOST_SOLVES: usize = 4000;
/// Chords that are off by less than this share of the objective's size are not split.
const EXACT_CHORD: f64 = 1e-11;
/// A point counts as outside the set from this share of the chords' error on, and from `LEAST_SHORTFALL`.
const OUTSIDE: f64 = 1e-4;
/// A square of a coordinate of size 1 gets a tangent only if it falls short by more.
const LEAST_SHORTFALL: f64 = 1e-9;
/// An eigenvalue below this share of the largest entry is 0.
const FLAT: f64 = 1e-12;

/// `weight × base²`, in the objective or, with weight 0, in a ball. `square` is the column that stands in for it.
#[derive(Clone, Copy)]
struct Convex {
    base: usize,
    square: usize,
    weight: f64,
}

struct Relaxation {
    simplex: Simplex,
    convex: Vec<Convex>,
    /// Each concave square's base column and its negative weight.
    concave: Vec<(usize, f64)>,
    constant: f64,
}

/// Offers `study` the best points that it finds, and returns a lower bound.
pub fn minimize(region: &Region, extreme: Extreme, study: &mut Study) -> f64 {
    let value = region.value.scaled(extreme.sign());
    let mut relaxation = Relaxation::new(&value, &region.sides, study);
    let root = match relaxation.concave_ranges(study) {
        Ok(ranges) => ranges,
        Err(Status::Infeasible) => return f64::INFINITY,
        Err(_) => return f64::NEG_INFINITY,
    };
    let (mut open, mut floor) = (vec![(f64::NEG_INFINITY, root)], f64::INFINITY);
    let mut overall = f64::NEG_INFINITY;
    for solves in 0..MOST_SOLVES {
        let target = |study: &Study| target(study, extreme, solves < EXACT_SOLVES);
        if solves == QUICK_SOLVES {
            overall = products::bound(&value, &region.sides, target(study), study);
        }

        let Some(lowest) = (0..open.len()).min_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) else { break };
        if open[lowest].0.max(overall) >= target(study) || study.budget.is_spent() {
            break;
        }
        let (inherited, ranges) = open.swap_remove(lowest);
        match relaxation.solve(&ranges, study) {
            Status::Optimal => {}
            Status::Infeasible => continue,
            _ => {
                floor = floor.min(inherited);
                continue;
            }
        }
        let (bound, values) = (relaxation.simplex.objective(), relaxation.simplex.values());
        let outer = &values[..study.domain.dimension()];
        let point = study.domain.retract(outer);
        if value.at(&point) < study.bracket(extreme).value {
            study.offer(&point);
            if let Some(stationary) = stationary_point(&value, &region.sides, &point, study) {
                study.visit(&stationary);
            }
        }
        let (chord_error, branch) = relaxation.worst_chord(&ranges, &values);
        let tangent_error = relaxation.tangent_error(&values) + (value.at(&point) - value.at(outer)).abs();
        let outside =
            study.domain.set.excess(outer) > OUTSIDE * (chord_error / study.size(bound)).min(1.0) + LEAST_SHORTFALL;
        if bound >= target(study) {
            floor = floor.min(bound);
        } else if (tangent_error >= chord_error || (outside && chord_error < NEGLIGIBLE_GAIN * bound.abs()))
            && relaxation.add_tangents(&values)
        {
            open.push((bound, ranges));
        } else if chord_error > EXACT_CHORD * study.size(bound) {
            let (range, at) = (ranges[branch], values[relaxation.concave[branch].0]);
            let split = range.padded(-0.05).nearest(at);
            for half in [Interval::new(range.low, split), Interval::new(split, range.high)] {
                let mut narrowed = ranges.clone();
                narrowed[branch] = half;
                open.push((bound, narrowed));
            }
        } else {
            floor = floor.min(bound);
        }
    }
    open.iter().map(|node| node.0).fold(floor, f64::min).max(overall)
}

/// Nodes at or above this need no more work. It is tighter than the goal, so that later gains leave the goal met.
fn target(study: &Study, extreme: Extreme, exact: bool) -> f64 {
    let value = study.bracket(extreme).value;
    match study.goal {
        Goal::Gap(gap) if exact && study.domain.set.is_polyhedral() => value - gap.min(EXACT_GAP) * study.size(value),
        Goal::Gap(gap) => value - 0.5 * gap * study.size(value),
        Goal::Sign(_) => study.target(extreme),
    }
}

impl Relaxation {
    fn new(value: &Quadratic, sides: &[Halfspace], study: &Study) -> Self {
        let mut program = LinearProgram::default();
        let balls = study.domain.embed(&mut program);
        program.costs[..value.gradient.len()].copy_from_slice(&value.gradient);
        for side in sides {
            program.add_row(side.entries(), Interval::at_most(side.limit));
        }
        let add_base = |program: &mut LinearProgram, slopes: &[(usize, f64)], constant: f64, bounds: Interval| {
            let base = program.add_column(0.0, bounds);
            program.add_row(slopes.iter().copied().chain([(base, -1.0)]), Interval::point(-constant));
            base
        };
        let (mut convex, mut concave) = (Vec::new(), Vec::new());
        for ball in balls {
            let first = convex.len();
            for entry in &ball.entries {
                let base = add_base(&mut program, &entry.slopes, entry.constant, Interval::new(-1.0, 1.0));
                convex.push(Convex { base, square: program.add_column(0.0, Interval::NONNEGATIVE), weight: 0.0 });
            }
            program.add_row(convex[first..].iter().map(|term| (term.square, 1.0)), Interval::at_most(1.0));
        }
        let size = value.curvature.iter().map(|row| largest_magnitude(row)).fold(0.0, f64::max);
        for (weight, axis) in
            symmetric_eigen(value.curvature.clone()).into_iter().filter(|pair| pair.0.abs() > FLAT * size)
        {
            let slopes: Vec<_> = Halfspace { normal: axis, limit: 0.0 }.entries().collect();
            let base = add_base(&mut program, &slopes, 0.0, Interval::FREE);
            match weight > 0.0 {
                true => convex.push(Convex { base, square: program.add_column(weight, Interval::NONNEGATIVE), weight }),
                false => concave.push((base, weight)),
            }
        }
        let simplex = Simplex::new(program, Settings::with_tolerance(SET_SIMPLEX).unscaled());
        let mut relaxation = Self { simplex, convex, concave, constant: value.constant };
        for term in relaxation.convex.clone() {
            [-0.7, -0.3, 0.3, 0.7].into_iter().for_each(|at| relaxation.add_tangent(term, at));
        }
        relaxation
    }

    fn concave_ranges(&self, study: &Study) -> Result<Vec<Interval>, Status> {
        let mut simplex = self.simplex.clone();
        let mut end = |base: usize, sign: f64| {
            simplex.set_costs(&[]);
            simplex.set_cost(base, sign);
            match simplex.solve(study.budget) {
                Status::Optimal => Ok(simplex.value_of(base)),
                status => Err(status),
            }
        };
        self.concave.iter().map(|&(base, _)| Ok(Interval::around([end(base, 1.0)?, end(base, -1.0)?]))).collect()
    }

    fn solve(&mut self, ranges: &[Interval], study: &Study) -> Status {
        let mut offset = self.constant;
        for (&(base, weight), &range) in self.concave.iter().zip(ranges) {
            self.simplex.set_bounds(base, range);
            self.simplex.set_cost(base, weight * (range.low + range.high));
            offset -= weight * range.low * range.high;
        }
        self.simplex.set_offset(offset);
        self.simplex.solve(study.budget)
    }

    /// The chords' total error at `values`, and the square with the largest.
    fn worst_chord(&self, ranges: &[Interval], values: &[f64]) -> (f64, usize) {
        let error = |(&(base, weight), range): (&(usize, f64), &Interval)| {
            -weight * (values[base] - range.low) * (range.high - values[base])
        };
        let errors: Vec<f64> = self.concave.iter().zip(ranges).map(error).collect();
        (errors.iter().sum(), (0..errors.len()).max_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0))
    }

    fn tangent_error(&self, values: &[f64]) -> f64 {
        self.convex.iter().map(|term| term.weight * (values[term.base].powi(2) - values[term.square])).sum()
    }

    /// Whether any square was short enough to get a tangent.
    fn add_tangents(&mut self, values: &[f64]) -> bool {
        let shortfall = |term: &Convex| values[term.base].powi(2) - values[term.square];
        let threshold = (0.01 * self.convex.iter().map(shortfall).fold(0.0, f64::max)).max(LEAST_SHORTFALL);
        let short: Vec<Convex> = self.convex.iter().copied().filter(|term| shortfall(term) > threshold).collect();
        short.iter().for_each(|&term| self.add_tangent(term, values[term.base]));
        !short.is_empty()
    }

    fn add_tangent(&mut self, term: Convex, at: f64) {
        self.simplex.add_row([(term.square, 1.0), (term.base, -2.0 * at)], Interval::at_least(-at * at));
    }
}

/// The minimum of `value` on the face that `point` lies on, where it curves upwards. Tangents only creep up on it.
fn stationary_point(value: &Quadratic, sides: &[Halfspace], point: &[f64], study: &Study) -> Option<Vec<f64>> {
    if value.curvature.is_empty() {
        return None;
    }
    let mut normals = study.domain.active_normals(point);
    normals.extend(sides.iter().filter(|side| side.excess(point) > -ON_SIDE).map(|side| side.normal.clone()));
    let face = null_space(&normals, point.len());
    let bent: Vec<Vec<f64>> =
        face.iter().map(|axis| value.curvature.iter().map(|row| dot(row, axis)).collect()).collect();
    let curvature = face.iter().map(|axis| bent.iter().map(|other| dot(axis, other)).collect()).collect();
    let (slope, mut stationary) = (value.slope_at(point), point.to_vec());
    for (weight, mix) in symmetric_eigen(curvature).into_iter().filter(|pair| pair.0 > NEGLIGIBLE_GAIN) {
        let direction = combine(&vec![0.0; point.len()], &face, &mix);
        add_scaled(&mut stationary, -dot(&slope, &direction) / (2.0 * weight), &direction);
    }
    (stationary != point).then(|| study.domain.retract(&stationary))
}
