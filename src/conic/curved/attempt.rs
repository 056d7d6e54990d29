//! One run of Clarabel in one frame. Nothing that it returns has been checked.

use super::Problem;
use super::frame::Frame;
use crate::check::Multipliers;
use crate::conic::clarabel::{self, Pace};
use crate::linalg::small::add_scaled;
use crate::lp::{Budget, Status};
use crate::model::{Curve, CurvedRow, Interval, LinearProgram};

pub struct Attempt {
    pub status: Status,
    pub is_accurate: bool,
    /// A point, or after `Unbounded` a ray.
    pub values: Vec<f64>,
    /// Duals, or after `Infeasible` Farkas's multipliers.
    pub multipliers: Multipliers,
    pub iterations: usize,
}

impl Attempt {
    pub fn failed(problem: &Problem) -> Self {
        Self {
            status: if problem.budget.is_spent() { Status::Interrupted } else { Status::Stalled },
            is_accurate: false,
            values: vec![f64::NAN; problem.program.column_count()],
            multipliers: Multipliers { rows: vec![0.0; problem.program.row_count()], cones: Vec::new() },
            iterations: 0,
        }
    }

    pub fn has_point(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Stalled) && self.values.iter().all(|value| value.is_finite())
    }

    /// In the problem's own units, if it was found in `frame`.
    pub fn out_of(mut self, Frame { origin, units }: &Frame, cones: &[CurvedRow]) -> Self {
        self.values = units.true_values(&self.values);
        if self.status != Status::Unbounded {
            add_scaled(&mut self.values, 1.0, origin);
        }
        self.multipliers.rows = units.true_duals(&self.multipliers.rows);
        for (index, (weights, cone)) in self.multipliers.cones.iter_mut().zip(cones).enumerate() {
            for (place, weight) in weights.iter_mut().enumerate() {
                *weight *= units.objective / units.of_entry(index, cone, place);
            }
        }
        self
    }
}

/// In the problem's own units.
pub fn attempt(problem: &Problem, frame: &Frame, pace: Pace) -> Attempt {
    let (program, cones) = frame.applied(problem);
    let found = minimize(&program, &cones, pace, problem.budget);
    found.map_or_else(|| Attempt::failed(problem), |found| found.out_of(frame, &cones))
}

/// An equation that does nothing but give a free `column` its value.
struct Definition {
    row: usize,
    column: usize,
    entry: f64,
    price: f64,
}

/// A sum of squares whose first entry, `constant + slope × column`, nothing but the objective uses.
#[derive(Clone, Copy)]
struct LoneSum {
    column: usize,
    slope: f64,
    price: f64,
}

/// Definitions and lone sums of squares go into the objective. An interior-point method finds the point far more
/// exactly that way than through a cone.
fn minimize(given: &LinearProgram, cones: &[CurvedRow], pace: Pace, budget: Budget) -> Option<Attempt> {
    let mut program = given.clone();
    let mut uses = vec![0; given.column_count()];
    let in_cones = cones.iter().flat_map(|cone| &cone.entries).flat_map(|entry| entry.slopes.iter().copied());
    given.rows.lines().flat_map(|row| row.iter()).chain(in_cones).for_each(|(column, _)| uses[column] += 1);
    let definitions = take_definitions(&mut program, given, &mut uses);

    let lone_sums: Vec<Option<LoneSum>> = cones.iter().map(|cone| lone_sum(cone, &program, &uses)).collect();
    let mut squares = Vec::new();
    let mut kept_cones = Vec::new();
    for (cone, lone_sum) in cones.iter().zip(&lone_sums) {
        let Some(LoneSum { column, price, .. }) = *lone_sum else {
            kept_cones.push(cone.homogeneous());
            continue;
        };
        (program.costs[column], program.bounds[column]) = (0.0, Interval::point(0.0));
        for entry in &cone.entries[1..] {
            let root = program.add_column(0.0, Interval::FREE);
            program.add_row(entry.slopes.iter().copied().chain([(root, -1.0)]), Interval::point(-entry.constant));
            squares.push((root, price));
        }
    }

    let clarabel::Solution { status, is_accurate, mut values, mut duals, cone_duals, iterations } =
        clarabel::minimize(&program, &squares, &kept_cones, pace, budget)?;
    values.truncate(given.column_count());
    let mut of_roots = duals.split_off(given.row_count()).into_iter();

    // A ray has no part in the constants, and a contradiction none in the costs.
    let of_point = f64::from(status != Status::Unbounded);
    let of_costs = f64::from(status != Status::Infeasible);
    let mut cone_duals = cone_duals.into_iter();
    let mut weights = Vec::new();
    for (cone, lone_sum) in cones.iter().zip(lone_sums) {
        let Some(LoneSum { column, slope, price }) = lone_sum else {
            weights.push(cone.weights_from_homogeneous(cone_duals.next()?));
            continue;
        };
        let sum: f64 = cone.entries[1..].iter().map(|entry| entry.at(&values).powi(2)).sum();
        values[column] = of_point * (sum - cone.entries[0].constant) / slope;
        let rest = of_roots.by_ref().take(cone.entries.len() - 1);
        weights.push([price].into_iter().chain(rest).map(|weight| of_costs * weight).collect());
    }
    for Definition { row, column, entry, price } in definitions.into_iter().rev() {
        values[column] += (of_point * given.limits[row].low - given.rows.line(row).dot(&values)) / entry;
        duals[row] = of_costs * price;
    }
    Some(Attempt { status, is_accurate, values, multipliers: Multipliers { rows: duals, cones: weights }, iterations })
}

fn take_definitions(program: &mut LinearProgram, given: &LinearProgram, uses: &mut [usize]) -> Vec<Definition> {
    let mut definitions = Vec::new();
    for (row, entries) in given.rows.lines().enumerate().filter(|(row, _)| given.limits[*row].is_point()) {
        let is_defined =
            |column: usize| uses[column] == 1 && program.bounds[column] == Interval::FREE && given.costs[column] != 0.0;
        let Some((column, entry)) = entries.iter().find(|&(column, _)| is_defined(column)) else { continue };
        let price = program.costs[column] / entry;
        entries.add_to(&mut program.costs, -price);
        entries.iter().for_each(|(other, _)| uses[other] -= 1);
        (program.limits[row], program.bounds[column]) = (Interval::FREE, Interval::point(0.0));
        definitions.push(Definition { row, column, entry, price });
    }
    definitions
}

fn lone_sum(cone: &CurvedRow, program: &LinearProgram, uses: &[usize]) -> Option<LoneSum> {
    let (Curve::Square, &[(column, slope)]) = (cone.curve, &cone.entries[0].slopes[..]) else { return None };
    let reach = program.bounds[column].scaled(slope).shifted(cone.entries[0].constant);
    let price = program.costs[column] / slope;
    let is_unhindered = reach.low <= 0.0 && reach.high == f64::INFINITY;
    (uses[column] == 1 && price > 0.0 && is_unhindered).then_some(LoneSum { column, slope, price })
}
