//! The central path of a model in a few variables: for each weight, the point that is best once the logarithms of
//! all slacks are added to the objective with that weight.

use crate::geometry::Halfspace;
use crate::linalg::small::{add_scaled, combine, dot, norm, null_space, scaled, symmetric_eigen, unit_vector};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram, Side};

const POINTS: i32 = 90;
/// From one point to the next, the weight shrinks by this factor.
const SHRINKING: f64 = 0.8;

/// Empty if there is none: when no point is strictly inside, or the optimal points go on for ever.
pub fn central_path(program: &LinearProgram, budget: Budget) -> Vec<Vec<f64>> {
    follow(program, budget).unwrap_or_default()
}

fn follow(program: &LinearProgram, budget: Budget) -> Option<Vec<Vec<f64>>> {
    let width = program.column_count();
    let rows = program.rows.lines().map(|row| (0..width).map(|axis| row.dot(&unit_vector(width, axis))).collect());
    let normals = rows.chain((0..width).map(|axis| unit_vector(width, axis)));
    let (mut walls, mut equations) = (Vec::new(), Vec::new());
    for (normal, interval) in normals.zip(program.limits.iter().chain(&program.bounds)) {
        let below = |side: Side| Halfspace { normal: Vec::clone(&normal), limit: interval.end(side) };
        match interval.is_point() {
            true => equations.push(normal),
            false => walls.extend(
                [below(Side::High), below(Side::Low).opposite()]
                    .into_iter()
                    .filter(|wall| wall.limit.is_finite())
                    .filter_map(Halfspace::normalized),
            ),
        }
    }
    let (mut point, directions) = (inside(program, &walls, budget)?, null_space(&equations, width));
    let costs = scaled(&program.costs, program.sense.sign() / Some(norm(&program.costs)).filter(|&size| size > 0.0)?);
    let reach = walls.iter().map(|wall| -wall.excess(&point)).fold(0.0, f64::max);
    let mut path = Vec::new();
    for weight in (0..POINTS).map(|step| 20.0 * reach * SHRINKING.powi(step)) {
        match centred(point, &scaled(&costs, 1.0 / weight), &walls, &directions) {
            Some(next) => point = next,
            None => break,
        }
        path.push(point.clone());
    }
    Some(path)
}

/// A point that holds the equations and touches no wall.
fn inside(program: &LinearProgram, walls: &[Halfspace], budget: Budget) -> Option<Vec<f64>> {
    let mut deepest = LinearProgram { costs: vec![0.0; program.column_count()], offset: 0.0, ..program.clone() };
    let most = walls.iter().map(|wall| wall.limit.abs()).fold(1.0, f64::max);
    let depth = deepest.add_column(-program.sense.sign(), Interval::new(0.0, most));
    for wall in walls {
        deepest.add_row(wall.entries().chain([(depth, 1.0)]), Interval::at_most(wall.limit));
    }
    let mut simplex = Simplex::new(deepest, Settings::default());
    (simplex.solve(budget) == Status::Optimal && simplex.value_of(depth) > 1e-7)
        .then(|| simplex.values()[..depth].to_vec())
}

/// Damped Newton steps, which never leave the region.
fn centred(mut point: Vec<f64>, costs: &[f64], walls: &[Halfspace], directions: &[Vec<f64>]) -> Option<Vec<f64>> {
    let along = |vector: &[f64]| directions.iter().map(|direction| dot(direction, vector)).collect::<Vec<_>>();
    for _ in 0..200 {
        let (mut gradient, mut hessian) = (along(costs), vec![vec![0.0; directions.len()]; directions.len()]);
        for wall in walls {
            let push = scaled(&along(&wall.normal), -1.0 / wall.excess(&point));
            add_scaled(&mut gradient, 1.0, &push);
            hessian.iter_mut().zip(&push).for_each(|(row, &factor)| add_scaled(row, factor, &push));
        }
        let mut step = vec![0.0; directions.len()];
        for (curvature, axis) in symmetric_eigen(hessian) {
            add_scaled(&mut step, -dot(&axis, &gradient) / curvature, &axis);
        }
        let decrement = Some((-dot(&step, &gradient)).sqrt()).filter(|decrement| decrement.is_finite())?;
        if decrement < 1e-5 {
            return Some(point);
        }
        point = combine(&point, directions, &scaled(&step, 1.0 / (1.0 + decrement)));
    }
    None
}
