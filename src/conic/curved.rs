//! A model with squares and cones, in its own sense and units.

use super::clarabel::{self, Solution};
use crate::linalg::small::scaled;
use crate::lp::{Budget, Status};
use crate::model::{Curve, CurvedRow, Interval, LinearProgram, Sense};

/// `bound` and `duals` are in the program's own sense. What is left `Stalled` is not to be trusted.
pub fn solve(program: &LinearProgram, cones: &[CurvedRow], budget: Budget) -> Solution {
    solve_to(program, cones, 1e-10, budget)
}

/// With fewer digits, for one of many solves.
pub fn solve_briskly(program: &LinearProgram, cones: &[CurvedRow], budget: Budget) -> Solution {
    solve_to(program, cones, 1e-8, budget)
}

fn solve_to(program: &LinearProgram, cones: &[CurvedRow], tolerance: f64, budget: Budget) -> Solution {
    let sign = program.sense.sign();
    let minimised = LinearProgram {
        sense: Sense::Minimize,
        costs: scaled(&program.costs, sign),
        offset: sign * program.offset,
        ..program.clone()
    };
    let mut solution = attempt(&minimised, cones, &vec![1.0; cones.len()], tolerance, budget);
    // A sum of squares makes a cone that is well scaled only when its size is known.
    let size = |cone: &CurvedRow| cone.entries[0].at(&solution.values).abs().sqrt();
    let sizes: Vec<f64> = cones
        .iter()
        .map(
            |cone| {
                if cone.curve == Curve::Square && size(cone).is_finite() { size(cone).clamp(1e-4, 1e8) } else { 1.0 }
            },
        )
        .collect();
    if (!solution.is_accurate && tolerance < 1e-8) || sizes.iter().any(|size| !(0.03..30.0).contains(size)) {
        let second = attempt(&minimised, cones, &sizes, if solution.is_accurate { tolerance } else { 1e-8 }, budget);
        solution = if second.is_accurate || solution.status == Status::Stalled { second } else { solution };
    }
    let (objective, limits) = (minimised.objective(&solution.values), program.limits.iter().chain(&program.bounds));
    let size = limits
        .flat_map(|limits| [limits.low, limits.high])
        .chain(solution.values.iter().copied())
        .filter(|end| end.is_finite())
        .fold(1.0, |most, end| end.abs().max(most));
    let is_confirmed = (objective - solution.bound).abs() <= 1e-5 * objective.abs().max(1.0)
        && program.violation(&solution.values) <= 1e-6 * size;
    solution.status = match solution.status {
        Status::Optimal if !is_confirmed => Status::Stalled,
        // A ray proves that only if some point is feasible.
        Status::Unbounded => match attempt(
            &LinearProgram { costs: vec![0.0; program.column_count()], ..minimised },
            cones,
            &sizes,
            1e-8,
            budget,
        )
        .status
        {
            Status::Optimal => Status::Unbounded,
            other => other,
        },
        status => status,
    };
    Solution { bound: sign * solution.bound, duals: scaled(&solution.duals, sign), ..solution }
}

/// Equations that only define a free variable go into the objective, and with them sums of squares that nothing else
/// uses. An interior-point method finds the point far more exactly that way than through a cone.
fn attempt(original: &LinearProgram, cones: &[CurvedRow], sizes: &[f64], tolerance: f64, budget: Budget) -> Solution {
    let (mut program, width) = (original.clone(), original.column_count());
    let mut uses = vec![0; width];
    let in_cones = cones.iter().flat_map(|cone| &cone.entries).flat_map(|entry| entry.slopes.iter().copied());
    original.rows.lines().flat_map(|row| row.iter()).chain(in_cones).for_each(|entry| uses[entry.0] += 1);
    let mut definitions = Vec::new();
    for (row, entries) in original.rows.lines().enumerate().filter(|row| original.limits[row.0].is_point()) {
        let Some((column, entry)) = entries.iter().find(|entry| {
            uses[entry.0] == 1 && program.bounds[entry.0] == Interval::FREE && original.costs[entry.0] != 0.0
        }) else {
            continue;
        };
        let price = program.costs[column] / entry;
        entries.add_to(&mut program.costs, -price);
        entries.iter().for_each(|entry| uses[entry.0] -= 1);
        program.offset += price * original.limits[row].low;
        (program.limits[row], program.bounds[column]) = (Interval::FREE, Interval::point(0.0));
        definitions.push((row, column, entry, price));
    }
    let (mut plain, mut squares, mut sums) = (Vec::new(), Vec::new(), Vec::new());
    for (cone, &size) in cones.iter().zip(sizes) {
        match (cone.curve, &cone.entries[0].slopes[..]) {
            (Curve::Square, &[(sum, 1.0)]) if uses[sum] == 1 && program.costs[sum] > 0.0 => {
                let weight = std::mem::take(&mut program.costs[sum]);
                program.bounds[sum] = Interval::point(0.0);
                for entry in &cone.entries[1..] {
                    let root = program.add_column(0.0, Interval::FREE);
                    program
                        .add_row(entry.slopes.iter().copied().chain([(root, -1.0)]), Interval::point(-entry.constant));
                    squares.push((root, weight));
                }
                sums.push((sum, &cone.entries[1..]));
            }
            _ => plain.push(cone.homogeneous(size)),
        }
    }
    let Some(mut solution) = clarabel::minimize(&program, &squares, &plain, tolerance, budget) else {
        let (values, duals) = (vec![0.0; width], vec![0.0; original.row_count()]);
        return Solution {
            status: Status::Stalled,
            is_accurate: false,
            values,
            duals,
            cone_duals: Vec::new(),
            bound: f64::NAN,
            iterations: 0,
        };
    };
    solution.values.truncate(width);
    solution.duals.truncate(original.row_count());
    solution.bound += program.offset;
    for (sum, entries) in sums {
        solution.values[sum] = entries.iter().map(|entry| entry.at(&solution.values).powi(2)).sum();
    }
    for (row, column, entry, price) in definitions.into_iter().rev() {
        solution.values[column] += (original.limits[row].low - original.rows.line(row).dot(&solution.values)) / entry;
        solution.duals[row] = price;
    }
    solution
}
