//! Extremes by enumeration. The value is concave in the costs, so if the costs move within a polytope of
//! their own, the lowest value is at one of its vertices.

use super::Method;
use super::attack::Attack;
use super::domain::Domain;
use super::study::Study;
use crate::analysis::parametric::{Family, Finding, Probe};
use crate::geometry::{Halfspace, Polytope};
use crate::linalg::small::unit_vector;
use crate::lp::Budget;
use crate::model::{Interval, Norm};
use std::collections::HashSet;

/// Vertices nearer than this share of the terms' ranges are one.
const SAME_VERTEX: f64 = 1e-10;

/// Settles `attack`'s extreme if the method applies and the polytope has at most `most_vertices`.
pub fn enumerate(attack: &mut Attack, study: &mut Study, most_vertices: usize) -> Option<()> {
    let terms = cost_block(&attack.family, &attack.family.cost_terms(), study.domain)?;
    let mut polytope = polytope_of(&terms, study.domain, most_vertices, study.budget)?;
    let others_move = attack
        .family
        .terms
        .iter()
        .enumerate()
        .any(|(term, slopes)| !terms.contains(&term) && (!slopes.shifts.is_empty() || slopes.offset != 0.0));
    let mut probe = Probe::quick(attack.family.clone());
    let (mut seen, mut lowest) = (HashSet::new(), f64::INFINITY);
    let mut pending = polytope.vertices();
    while let Some(vertex) = pending.pop() {
        let key: Vec<i64> = vertex[..terms.len()].iter().map(|value| (value / SAME_VERTEX).round() as i64).collect();
        if study.budget.is_spent() || study.is_settled(attack.extreme) {
            return None;
        }
        if seen.contains(&key) {
            continue;
        }
        study.publish();
        let mut point = study.anchor.clone();
        terms.iter().zip(&vertex).for_each(|(&term, &value)| point[term] = value);
        // Where other terms move too, the probe only looks for rays.
        let finding = (!others_move || attack.has_rays).then(|| probe.solve(&point, study.budget));
        let value = match finding {
            Some(Finding::Optimal(value)) if !others_move => value,
            Some(Finding::Optimal(_)) | None => {
                let pair = attack.minimize_holding(&terms, &point, study);
                let bound = pair.as_ref().map(|_| attack.last_bound(study));
                attack.joint.release();
                point = pair?.point;
                bound?
            }
            // Only costs with an optimum count, so the polytope is cut down to them as its rays come to light.
            Some(Finding::Unbounded(Some(cut))) if cut.excess(&point) > 10.0 * SAME_VERTEX => {
                let mut normal: Vec<f64> = terms.iter().map(|&term| cut.normal[term]).collect();
                normal.resize(vertex.len(), 0.0);
                polytope.cut(&Halfspace { normal, limit: cut.limit }, most_vertices)?;
                pending = polytope.vertices();
                continue;
            }
            _ => return None,
        };
        seen.insert(key);
        lowest = lowest.min(value);
        if value < study.bracket(attack.extreme).value {
            study.offer(&attack.completed(&point));
        }
    }
    study.limit(attack.extreme, Some(lowest).filter(|lowest| lowest.is_finite())?, Method::Vertices);
    Some(())
}

/// The `moving` terms and those tied to them, if none of these moves a row or lies in a Euclidean ball.
pub fn cost_block(family: &Family, moving: &[usize], domain: &Domain) -> Option<Vec<usize>> {
    const MOST_TERMS: usize = 300;
    let components = domain.components();
    let involved: HashSet<usize> = moving.iter().map(|&term| components[term]).collect();
    let terms: Vec<usize> = (0..components.len()).filter(|&term| involved.contains(&components[term])).collect();
    let mut round = domain.set.balls.iter().filter(|ball| ball.norm == Norm::Two).flat_map(|ball| ball.terms());
    let separate = terms.iter().all(|&term| family.terms[term].shifts.is_empty());
    (separate && terms.len() <= MOST_TERMS && !round.any(|term| involved.contains(&components[term]))).then_some(terms)
}

/// The set's part in `terms`. After the terms come the sizes of the 1-norm balls' entries: with them such a ball
/// is a simplex, without them it has exponentially many sides.
fn polytope_of(terms: &[usize], domain: &Domain, most_vertices: usize, budget: Budget) -> Option<Polytope> {
    let balls: Vec<_> =
        domain.set.balls.iter().filter(|ball| ball.terms().iter().any(|term| terms.contains(term))).collect();
    let dimension = terms.len() + balls.iter().map(|ball| ball.entries.len()).sum::<usize>();
    let dense = |slopes: &[(usize, f64)], sign: f64| {
        let mut normal = vec![0.0; dimension];
        for &(term, slope) in slopes {
            normal[terms.binary_search(&term).ok()?] = sign * slope;
        }
        Some(normal)
    };
    let (mut sides, mut next) = (Vec::new(), terms.len());
    for ball in balls {
        let sizes = next..next + ball.entries.len();
        next = sizes.end;
        for (entry, size) in ball.entries.iter().zip(sizes.clone()) {
            for sign in [1.0, -1.0] {
                let mut normal = dense(&entry.slopes, sign)?;
                normal[size] = -1.0;
                sides.push(Halfspace { normal, limit: -sign * entry.constant });
            }
        }
        sides.push(Halfspace {
            normal: (0..dimension).map(|axis| f64::from(sizes.contains(&axis))).collect(),
            limit: 1.0,
        });
    }
    let ranges =
        terms.iter().enumerate().map(|(axis, &term)| (unit_vector(dimension, axis), domain.stated_range(term)));
    let relations =
        domain.set.relations.iter().filter_map(|relation| Some((dense(&relation.slopes, 1.0)?, relation.limits)));
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for (normal, Interval { low, high }) in ranges.chain(relations) {
        lows.push(Halfspace { normal: normal.clone(), limit: low }.opposite());
        highs.push(Halfspace { normal, limit: high });
    }
    // Lower limits first, and relations before upper limits, keep the polytopes on the way small for a budget.
    highs.rotate_left(terms.len());
    let mut polytope = Polytope::whole_space(dimension);
    for side in sides.iter().chain(&lows).chain(&highs).filter(|side| side.limit.is_finite()) {
        polytope.cut(side, most_vertices).filter(|()| !budget.is_spent())?;
    }
    Some(polytope)
}
