//! The central path of a model in a few variables: for each weight, the point that is best once the logarithms of
//! all slacks are added to the objective with that weight.

use super::local::Local;
use crate::geometry::Halfspace;
use crate::linalg::small::{add_scaled, combine, dot, norm, null_space, scaled, symmetric_eigen, unit_vector};
use crate::lp::{self, Budget, Plan, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram, Side};

const POINTS: i32 = 90;
/// The first weight, relative to the greatest of `wall_costs`. There the costs hardly count.
const FIRST_WEIGHT: f64 = 20.0;
/// The last weight is `NEAREST_SHARE` of the least of them, but within these shares of the first.
const LAST_WEIGHT: Interval = Interval::new(1e-18, 2e-9);
const NEAREST_SHARE: f64 = 1e-3;
/// A point is strictly inside if it is this far from every wall, in the local units: the simplex's tolerance.
const LEAST_DEPTH: f64 = 1e-7;
/// Newton's decrement at which a point is central. It has no unit.
const CENTRAL: f64 = 1e-5;

/// Empty if there is none: when no point is strictly inside, or the optimal points go on for ever.
pub fn central_path(program: &LinearProgram, budget: Budget) -> Vec<Vec<f64>> {
    let run = lp::solve(program, &Plan::default(), budget);
    if run.status != Status::Optimal {
        return Vec::new();
    }

    // Slacks are smallest near the optimum, so they are measured from there.
    let local = Local::around(program, &run.simplex.values());
    follow(&local.program, budget).unwrap_or_default().iter().map(|point| local.outer(point)).collect()
}

/// `program` has its optimum at the origin.
fn follow(program: &LinearProgram, budget: Budget) -> Option<Vec<Vec<f64>>> {
    let (walls, equations) = walls_and_equations(program);
    let directions = null_space(&equations, program.column_count());
    let costs = scaled(&program.costs, program.sense.sign() / Some(norm(&program.costs)).filter(|&size| size > 0.0)?);
    let mut point = inside(program, &walls, budget)?;

    // A cone has no size of its own.
    let changes = Some(wall_costs(&costs, &walls)).filter(|it| it.width() >= 0.0).unwrap_or(Interval::point(1.0));
    let first = FIRST_WEIGHT * changes.high;
    let shrinking = LAST_WEIGHT.nearest(NEAREST_SHARE * changes.low / first).powf(1.0 / f64::from(POINTS - 1));

    let mut path = Vec::new();
    for weight in (0..POINTS).map(|step| first * shrinking.powi(step)) {
        match centred(point, &scaled(&costs, 1.0 / weight), &walls, &directions) {
            Some(next) if !budget.is_spent() => point = next,
            _ => break,
        }
        path.push(point.clone());
    }
    Some(path)
}

/// The range of the objective's changes on the way from the optimum along an axis to a wall.
fn wall_costs(costs: &[f64], walls: &[Halfspace]) -> Interval {
    let changes = walls.iter().flat_map(|wall| wall.entries().map(|(axis, entry)| costs[axis] * wall.limit / entry));
    Interval::around(changes.map(f64::abs).filter(|&change| change > 0.0))
}

/// The inequalities with unit normals, and the normals of the equations.
fn walls_and_equations(program: &LinearProgram) -> (Vec<Halfspace>, Vec<Vec<f64>>) {
    let width = program.column_count();
    let rows = program.rows.lines().map(|row| (0..width).map(|axis| row.dot(&unit_vector(width, axis))).collect());
    let normals = rows.chain((0..width).map(|axis| unit_vector(width, axis)));

    let mut walls = Vec::new();
    let mut equations = Vec::new();
    for (normal, interval) in normals.zip(program.limits.iter().chain(&program.bounds)) {
        if interval.is_point() {
            equations.push(normal);
            continue;
        }
        let below = |side: Side| Halfspace { normal: Vec::clone(&normal), limit: interval.end(side) };
        let sides = [below(Side::High), below(Side::Low).opposite()];
        walls.extend(sides.into_iter().filter(|wall| wall.limit.is_finite()).filter_map(Halfspace::normalized));
    }
    (walls, equations)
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
    (simplex.solve(budget) == Status::Optimal && simplex.value_of(depth) > LEAST_DEPTH)
        .then(|| simplex.values()[..depth].to_vec())
}

/// The Hessian is first scaled to a diagonal of 1, or its small eigenvalues would be lost beside the large.
fn newton_step(mut hessian: Vec<Vec<f64>>, gradient: &[f64]) -> Vec<f64> {
    let factors: Vec<f64> = (0..gradient.len()).map(|axis| 1.0 / hessian[axis][axis].sqrt()).collect();
    let balanced = |vector: &[f64]| vector.iter().zip(&factors).map(|(entry, by)| entry * by).collect::<Vec<_>>();
    hessian.iter_mut().zip(&factors).for_each(|(row, &factor)| *row = scaled(&balanced(row), factor));

    let gradient = balanced(gradient);
    let mut step = vec![0.0; gradient.len()];
    for (curvature, axis) in symmetric_eigen(hessian) {
        add_scaled(&mut step, -dot(&axis, &gradient) / curvature, &axis);
    }
    balanced(&step)
}

/// Damped Newton steps, which never leave the region.
fn centred(mut point: Vec<f64>, costs: &[f64], walls: &[Halfspace], directions: &[Vec<f64>]) -> Option<Vec<f64>> {
    let along = |vector: &[f64]| directions.iter().map(|direction| dot(direction, vector)).collect::<Vec<_>>();
    for _ in 0..200 {
        let mut gradient = along(costs);
        let mut hessian = vec![vec![0.0; directions.len()]; directions.len()];
        for wall in walls {
            let push = scaled(&along(&wall.normal), -1.0 / wall.excess(&point));
            add_scaled(&mut gradient, 1.0, &push);
            hessian.iter_mut().zip(&push).for_each(|(row, &factor)| add_scaled(row, factor, &push));
        }

        let step = newton_step(hessian, &gradient);
        let decrement = Some((-dot(&step, &gradient)).sqrt()).filter(|decrement| decrement.is_finite())?;
        if decrement < CENTRAL {
            return Some(point);
        }
        point = combine(&point, directions, &scaled(&step, 1.0 / (1.0 + decrement)));
    }
    None
}
