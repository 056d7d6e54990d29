//! Shows by linear programs that a feasible curved program has no lower limit, even where no ray does.
//!
//! Suppose that a direction costs nothing, breaks nothing, and makes some constraints ever slacker. Any point that keeps
//! the others can be moved along it until it keeps those too, so they can be dropped. If that leaves a ray in the end,
//! the objective falls without limit along a curve. With sums of squares only, this finds every unbounded program.

use super::{Drift, Problem};
use crate::lp::{self, Plan, Status};
use crate::model::{Curve, Interval, LinearProgram, Side};

/// A constraint, as the rows of the program of directions that stand for it.
struct Constraint {
    rows: std::ops::Range<usize>,
    /// The one of them whose rise makes it slacker, if that is enough to meet it in the end.
    slack: Option<usize>,
}

pub fn escape(problem: &Problem) -> Option<Drift> {
    let (mut directions, mut constraints) = directions(problem);
    let mut is_growing = vec![false; problem.program.column_count()];
    loop {
        let run = lp::solve(&directions, &Plan::default(), problem.budget);
        let is_straight = !is_growing.contains(&true);
        let step = match run.status {
            Status::Unbounded if is_straight => return Some(Drift::Ray(run.simplex.ray().to_vec())),
            Status::Unbounded => run.simplex.ray().to_vec(),
            Status::Optimal => drop_slackening(&mut directions, &mut constraints, problem)?,
            _ => return None,
        };
        is_growing.iter_mut().zip(step).for_each(|(is_growing, step)| *is_growing |= step != 0.0);
        if run.status == Status::Unbounded {
            return Some(Drift::Curve((0..is_growing.len()).filter(|&column| is_growing[column]).collect()));
        }
    }
}

/// The directions that break nothing, as far as rows can say: a cone's outer entries may rise while the rest stay.
fn directions(Problem { program, cones, .. }: &Problem) -> (LinearProgram, Vec<Constraint>) {
    let bounds = vec![Interval::FREE; program.column_count()];
    let mut directions = LinearProgram { costs: program.costs.clone(), bounds, ..LinearProgram::default() };
    let mut constraints = Vec::new();

    let of_columns = (0..program.column_count()).map(|column| vec![(column, 1.0)]);
    let lines = of_columns.chain(program.rows.lines().map(|row| row.iter().collect()));
    for (line, interval) in lines.zip(program.bounds.iter().chain(&program.limits)) {
        for side in Side::BOTH.into_iter().filter(|&side| interval.end(side).is_finite()) {
            let inwards = line.iter().map(|&(column, entry)| (column, -side.infinity().signum() * entry));
            let row = directions.add_row(inwards, Interval::NONNEGATIVE);
            constraints.push(Constraint { rows: row..row + 1, slack: Some(row) });
        }
    }

    for cone in *cones {
        let first = directions.row_count();
        for (place, entry) in cone.entries.iter().enumerate() {
            let limits = match (cone.curve, place) {
                (Curve::Norm | Curve::Square, 0) | (Curve::Exponential, 2) | (Curve::Power(_), 0 | 1) => {
                    Interval::NONNEGATIVE
                }
                (Curve::Exponential, 0) => Interval::at_most(0.0),
                _ => Interval::point(0.0),
            };
            directions.add_row(entry.slopes.iter().copied(), limits);
        }
        let slack = matches!(cone.curve, Curve::Norm | Curve::Square).then_some(first);
        constraints.push(Constraint { rows: first..directions.row_count(), slack });
    }
    (directions, constraints)
}

/// Drops all the constraints that one direction without a cost can slacken, and returns it. `None` if there are none.
fn drop_slackening(
    directions: &mut LinearProgram,
    constraints: &mut Vec<Constraint>,
    problem: &Problem,
) -> Option<Vec<f64>> {
    let width = directions.column_count();
    let mut program = LinearProgram { costs: vec![0.0; width], ..directions.clone() };
    program.add_row(directions.costs.iter().copied().enumerate(), Interval::at_most(0.0));
    // Directions can be added and stretched, so each gain is 0 or 1 at the optimum.
    let units = &problem.checker.units().columns;
    let mut add_gain = |row: usize| {
        let (gain, line) = (program.add_column(-1.0, Interval::new(0.0, 1.0)), directions.rows.line(row));
        let unit = line.iter().map(|(column, entry)| (entry * units[column]).abs()).fold(f64::MIN_POSITIVE, f64::max);
        program.add_row(
            line.iter().map(|(column, entry)| (column, entry / unit)).chain([(gain, -1.0)]),
            Interval::NONNEGATIVE,
        );
        gain
    };
    let gains: Vec<Option<usize>> = constraints.iter().map(|constraint| constraint.slack.map(&mut add_gain)).collect();
    let run =
        Some(lp::solve(&program, &Plan::default(), problem.budget)).filter(|run| run.status == Status::Optimal)?;

    let before = constraints.len();
    let mut gains = gains.into_iter();
    constraints.retain(|constraint| {
        let is_slackened = gains.next().flatten().is_some_and(|gain| run.simplex.value_of(gain) > 0.5);
        if is_slackened {
            directions.limits[constraint.rows.clone()].fill(Interval::FREE);
        }
        !is_slackened
    });
    (constraints.len() < before).then(|| run.simplex.values()[..width].to_vec())
}
