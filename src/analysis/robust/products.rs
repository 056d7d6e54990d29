//! A bound on a quadratic over one region, from products of the region's own sides (level-1 RLT, by cutting planes).
//!
//! It is exact in the case that defeats branching: where the value is flat along a face, as the product of a price
//! and a quantity is when one of them is 0.

use super::study::Study;
use super::tolerance::{NEGLIGIBLE_ENTRY, SET_SIMPLEX};
use crate::analysis::parametric::Quadratic;
use crate::geometry::Halfspace;
use crate::linalg::small::{add_scaled, dot, scaled, symmetric_eigen, unit_vector};
use crate::lp::{Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram, Norm};

const MOST_TERMS: usize = 14;
const MOST_ROUNDS: usize = 40;
/// For products of slacks with unit normals, on a domain of size 1.
const VIOLATED: f64 = 1e-9;
/// A slack whose mean is below this, or a point no further outside a ball, gives no tangent.
const TOO_SLIGHT: f64 = 1e-7;

/// A *form* is an affine function of the point, with its constant first.
type Form = Vec<f64>;

fn slack(side: &Halfspace) -> Form {
    [side.limit].into_iter().chain(side.normal.iter().map(|entry| -entry)).collect()
}

/// The column of the product of coordinates `a` and `b`, where coordinate 0 is the constant 1.
fn column(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
}

fn product(left: &Form, right: &Form) -> Vec<f64> {
    let mut row = vec![0.0; column(0, left.len())];
    for (a, first) in left.iter().enumerate() {
        right.iter().enumerate().for_each(|(b, second)| row[column(a, b)] += first * second);
    }
    row
}

/// A lower bound on `value` over the set within `sides`. It stops as soon as that reaches `target`.
pub fn bound(value: &Quadratic, sides: &[Halfspace], target: f64, study: &Study) -> f64 {
    let order = study.domain.dimension() + 1;
    if order > MOST_TERMS + 1 {
        return f64::NEG_INFINITY;
    }
    let one = unit_vector(order, 0);
    let mut costs = product(&one, &[value.constant].into_iter().chain(value.gradient.iter().copied()).collect());
    for (term, row) in value.curvature.iter().enumerate() {
        add_scaled(
            &mut costs,
            1.0,
            &product(&unit_vector(order, term + 1), &[0.0].into_iter().chain(row.iter().copied()).collect()),
        );
    }
    let program =
        LinearProgram { bounds: vec![Interval::new(-1.0, 1.0); costs.len()], costs, ..LinearProgram::default() };
    let mut simplex = Simplex::new(program, Settings::with_tolerance(SET_SIMPLEX).unscaled());
    simplex.set_bounds(0, Interval::point(1.0));
    let mut cuts = Vec::new();
    for ball in study.domain.set.balls.iter().filter(|ball| ball.norm == Norm::Two) {
        let mut room = product(&one, &one);
        for entry in &ball.entries {
            let mut form = scaled(&one, entry.constant);
            entry.slopes.iter().for_each(|&(term, slope)| form[term + 1] = slope);
            add_scaled(&mut room, -1.0, &product(&form, &form));
        }
        cuts.push(room);
    }
    let mut slacks: Vec<Form> =
        [one].into_iter().chain(sides.iter().chain(&study.domain.flat_sides()).map(slack)).collect();
    let mut bound = f64::NEG_INFINITY;
    for _ in 0..MOST_ROUNDS {
        for cut in cuts {
            simplex.add_row(
                cut.into_iter().enumerate().filter(|entry| entry.1.abs() > NEGLIGIBLE_ENTRY),
                Interval::NONNEGATIVE,
            );
        }
        if simplex.solve(study.budget) != Status::Optimal {
            break;
        }
        bound = simplex.objective();
        let moments: Vec<Form> =
            (0..order).map(|a| (0..order).map(|b| simplex.value_of(column(a, b))).collect()).collect();
        cuts = violated(moments, &mut slacks, study);
        if bound >= target || cuts.is_empty() {
            break;
        }
    }
    bound
}

/// For each slack its most violated product with another or with a ball's tangent, and any negative squares.
fn violated(moments: Vec<Form>, slacks: &mut Vec<Form>, study: &Study) -> Vec<Vec<f64>> {
    let mut cuts = Vec::new();
    let mut found = None;
    for first in slacks.iter() {
        let weighted: Form = moments.iter().map(|row| dot(row, first)).collect();
        let mean = (weighted[0] > TOO_SLIGHT).then(|| scaled(&weighted[1..], 1.0 / weighted[0]));
        let tangent = mean.and_then(|mean| study.domain.separate(&mean, TOO_SLIGHT)).as_ref().map(slack);
        let worst = slacks.iter().chain(&tangent).min_by(|a, b| dot(a, &weighted).total_cmp(&dot(b, &weighted)));
        cuts.extend(worst.filter(|worst| dot(worst, &weighted) < -VIOLATED).map(|worst| product(first, worst)));
        found = found.or(tangent);
    }
    slacks.extend(found);
    let negative = symmetric_eigen(moments).into_iter().filter(|pair| pair.0 < -VIOLATED);
    cuts.extend(negative.map(|(_, form)| product(&form, &form)));
    cuts
}
