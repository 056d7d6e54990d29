//! The value is concave in the costs. So if they move within a polytope of their own, the lowest value is at one of its
//! vertices, where it takes one linear program. A Euclidean ball is replaced by a tangent plane, which only adds points.

use super::polytope::ExactPolytope;
use super::{Claim, ExactSolver, fraction};
use crate::analysis::robust::joint::lay_out;
use crate::analysis::robust::vertices::cost_block;
use crate::conic::curved;
use crate::linalg::small::norm;
use crate::lp::Status;
use crate::lp::exact::Verdict;
use crate::model::{Affine, Ball, Curve, CurvedRow, Interval, LinearProgram, Side};
use dashu_ratio::{RBig, Relaxed};
use std::collections::HashSet;

/// Covers the rounding of a square root.
const UPWARDS: f64 = 1.0 + 8.0 * f64::EPSILON;
/// A vertex whose value is within this share of the attained one may be the lowest.
const CLEARLY: f64 = 1e-9;

/// A vertex whose value is above `attained` needs no more than a rough bound.
pub fn lowest(claim: &Claim, most_vertices: usize, attained: f64) -> Option<RBig> {
    let family = claim.family;
    let is_pinned = |term: &usize| claim.pinned.iter().any(|(pinned, _)| pinned == term);
    let moving: Vec<usize> = family.cost_terms().into_iter().filter(|term| !is_pinned(term)).collect();
    let block = cost_block(family, &moving, claim.domain)?;
    let mut polytope = polytope_of(&block, claim, most_vertices)?;

    let (mut program, balls, first) = lay_out(family, claim.domain);
    claim.confine_terms(&mut program);
    program.offset = family.program.offset;
    let cones: Vec<CurvedRow> = balls.iter().map(|ball| add_entries(&mut program, ball)).collect();
    let fixed_costs = fixed_costs(claim, first, program.column_count());
    let attained = fraction(attained + CLEARLY * attained.abs());
    let mut centred = (!cones.is_empty()).then(|| at_centres(&program, &cones));
    let mut solver = ExactSolver::new(program);

    let mut lowest: Option<RBig> = None;
    let mut seen = HashSet::new();
    let mut pending = polytope.vertices()?;
    while let Some(mut vertex) = pending.pop() {
        let dimension = vertex.len();
        vertex.truncate(block.len());
        (!claim.budget.is_spent()).then_some(())?;
        if !seen.insert(vertex.clone()) {
            continue;
        }
        let mut costs = fixed_costs.clone();
        add_costs(&mut costs[first..], claim, block.iter().copied().zip(vertex.iter().cloned()));
        let hold = |solver: &mut ExactSolver| {
            block.iter().zip(&vertex).for_each(|(&term, value)| solver.fix(term, value));
            solver.set_costs(&costs);
        };
        hold(&mut solver);
        let rough = match &mut centred {
            Some(centred) => {
                hold(centred);
                centred.solve(claim.budget).and_then(|verdict| bound_from_centres(verdict, &cones))
            }
            None => solver.quick_bound(claim.budget),
        };
        if let Some(bound) = rough.filter(|bound| *bound > attained) {
            lowest = lowest.into_iter().chain([bound]).min();
            continue;
        }

        let verdict = match with_tangents(solver.simplex.program(), &cones, claim) {
            Some(tightened) => {
                let mut own = ExactSolver::new(tightened);
                hold(&mut own);
                own.solve(claim.budget)?
            }
            None => solver.solve(claim.budget)?,
        };
        match verdict {
            Verdict::Optimal { objective, .. } => lowest = lowest.into_iter().chain([objective]).min(),
            // Only costs with an optimum count, so the polytope is cut down to those that this ray does not improve.
            Verdict::Unbounded { ray } if claim.pinned.is_empty() => {
                polytope.cut(&boundedness_cut(claim, &block, &ray[first..], dimension), most_vertices, claim.budget)?;
                pending = polytope.vertices()?;
            }
            _ => return None,
        }
    }
    lowest
}

fn entry_columns(cone: &CurvedRow) -> impl Iterator<Item = usize> {
    cone.entries[1..].iter().map(|entry| entry.slopes[0].0)
}

/// With every ball's entries held at 0.
fn at_centres(program: &LinearProgram, cones: &[CurvedRow]) -> ExactSolver {
    let mut centred = program.clone();
    cones.iter().flat_map(entry_columns).for_each(|column| centred.bounds[column] = Interval::point(0.0));
    ExactSolver::new(centred)
}

/// The value is convex in the entries, so within a ball it falls by at most the radius times the length of their prices.
fn bound_from_centres(verdict: Verdict, cones: &[CurvedRow]) -> Option<RBig> {
    let Verdict::Optimal { objective, prices, .. } = verdict else { return None };
    cones.iter().try_fold(objective, |bound, cone| {
        let squares = entry_columns(cone).fold(Relaxed::ZERO, |sum, column| sum + prices[column].sqr());
        let fall = UPWARDS * cone.entries[0].constant * squares.to_f64().value().max(f64::MIN_POSITIVE).sqrt();
        Some(bound - RBig::try_from(fall).ok()?)
    })
}

/// The joint program's costs, with the pinned terms at their values and the others at 0.
fn fixed_costs(claim: &Claim, first: usize, width: usize) -> Vec<RBig> {
    let family = claim.family;
    let mut costs = vec![RBig::ZERO; width];
    costs.iter_mut().zip(&family.terms).for_each(|(cost, slopes)| *cost = fraction(slopes.offset));
    costs[first..].iter_mut().zip(&family.program.costs).for_each(|(cost, &own)| *cost = fraction(own));
    add_costs(&mut costs[first..], claim, claim.pinned.iter().map(|&(term, value)| (term, fraction(value))));
    costs
}

/// Adds to the solution's `costs` what the `held` terms do to them.
fn add_costs(costs: &mut [RBig], claim: &Claim, held: impl Iterator<Item = (usize, RBig)>) {
    for (term, value) in held.filter(|(_, value)| !value.is_zero()) {
        claim.family.terms[term].costs.iter().for_each(|&(column, rate)| costs[column] += fraction(rate) * &value);
    }
}

/// `−costs(p) · ray ≤ 0`.
fn boundedness_cut(claim: &Claim, block: &[usize], ray: &[Relaxed], dimension: usize) -> Vec<RBig> {
    let against = |costs: &mut dyn Iterator<Item = (usize, f64)>| {
        costs.fold(RBig::ZERO, |sum, (column, cost)| sum - fraction(cost) * ray[column].clone().canonicalize())
    };
    let mut side: Vec<RBig> =
        block.iter().map(|&term| against(&mut claim.family.terms[term].costs.iter().copied())).collect();
    side.resize(dimension, RBig::ZERO);
    side.push(against(&mut claim.family.program.costs.iter().copied().enumerate()));
    side
}

/// Gives each of a ball's entries a column, and returns the ball as a cone on those.
pub fn add_entries(program: &mut LinearProgram, ball: &Ball) -> CurvedRow {
    let mut entries = vec![Affine { constant: ball.radius, slopes: Vec::new() }];
    for entry in &ball.entries {
        let column = program.add_column(0.0, Interval::new(-ball.radius, ball.radius));
        program.add_row(entry.slopes.iter().copied().chain([(column, -1.0)]), Interval::point(-entry.constant));
        entries.push(Affine::default().with(column, 1.0));
    }
    CurvedRow { curve: Curve::Norm, entries }
}

/// `program` with the plane that touches each cone where the cone program's optimum presses on it.
fn with_tangents(program: &LinearProgram, cones: &[CurvedRow], claim: &Claim) -> Option<LinearProgram> {
    let solution = (!cones.is_empty()).then(|| curved::solve_briskly(program, cones, claim.budget))?;
    (solution.status == Status::Optimal).then_some(())?;
    let mut tightened = program.clone();
    for (cone, weights) in cones.iter().zip(&solution.cone_duals) {
        // A little more than the length, so that the normal is no longer than 1 however it rounds.
        let length = norm(&weights[1..]) * (1.0 + (weights.len() + 4) as f64 * f64::EPSILON);
        if length.is_normal() {
            let normal =
                cone.entries.iter().zip(weights).skip(1).map(|(entry, weight)| (entry.slopes[0].0, -weight / length));
            tightened.add_row(normal, Interval::at_most(cone.entries[0].constant));
        }
    }
    Some(tightened)
}

/// The set's part in the terms of `block`. After them come the sizes of the 1-norm balls' entries.
fn polytope_of(block: &[usize], claim: &Claim, most_vertices: usize) -> Option<ExactPolytope> {
    let domain = claim.domain;
    let balls: Vec<&Ball> =
        domain.set.balls.iter().filter(|ball| ball.terms().iter().any(|term| block.contains(term))).collect();
    let dimension = block.len() + balls.iter().map(|ball| ball.entries.len()).sum::<usize>();
    let side = |slopes: &[(usize, f64)], constant: f64, sign: f64| {
        let mut side = vec![RBig::ZERO; dimension + 1];
        for &(term, slope) in slopes {
            side[block.binary_search(&term).ok()?] += fraction(sign * slope);
        }
        side[dimension] = fraction(sign * constant);
        Some(side)
    };

    let mut sides = Vec::new();
    let mut size = block.len();
    for ball in balls {
        let mut total = side(&[], -ball.radius, 1.0)?;
        for entry in &ball.entries {
            for sign in [1.0, -1.0] {
                let mut within = side(&entry.slopes, entry.constant, sign)?;
                within[size] = RBig::NEG_ONE;
                sides.push(within);
            }
            total[size] = RBig::ONE;
            size += 1;
        }
        sides.push(total);
    }

    // Lower limits first, and relations before upper limits, keep the polytopes on the way small for a budget.
    let relations = domain.set.relations.iter().map(|relation| (relation.slopes.clone(), relation.limits));
    let ranges = block.iter().map(|&term| (vec![(term, 1.0)], domain.stated_range(term)));
    let ordered = ranges.clone().chain(relations.clone()).map(|limited| (limited, Side::Low));
    for ((slopes, limits), end) in ordered.chain(relations.chain(ranges).map(|limited| (limited, Side::High))) {
        if limits.end(end).is_finite() {
            sides.extend(side(&slopes, -limits.end(end), end.infinity().signum()));
        }
    }

    let mut polytope = ExactPolytope::whole_space(dimension);
    sides.iter().try_for_each(|side| polytope.cut(side, most_vertices, claim.budget))?;
    Some(polytope)
}
