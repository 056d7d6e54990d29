//! Solves a conic program in any units, and has the checker confirm the status.

use super::{Iterate, Solution, solve};
use crate::check::{ConicChecker, Doubt, Verdict};
use crate::linalg::small::{dot, norm, scaled};
use crate::lp::{Budget, Status};
use crate::model::{Block, ConicProgram, Interval, LinearProgram, Units};
use std::ops::RangeInclusive;

/// With all its units in this range, a program is tried as it is first.
const ORDINARY_UNITS: RangeInclusive<f64> = 1e-2..=1e4;

/// What is not confirmed is `Stalled`, and comes with the checker's doubt.
pub fn solve_confirmed(program: &ConicProgram, budget: Budget) -> (Solution, Option<Doubt>) {
    let units = units_of(program);
    let is_ordinary =
        units.columns.iter().chain(&units.rows).chain([&units.objective]).all(|unit| ORDINARY_UNITS.contains(unit));
    let attempt = |is_balanced: bool| {
        let solution = if is_balanced { solve_in(program, &units, budget) } else { solve(program, budget) };
        match check(program, &units, &solution, budget) {
            Ok(()) => (solution, None),
            Err(doubt) => (Solution { status: Status::Stalled, ..solution }, Some(doubt)),
        }
    };

    let first = attempt(!is_ordinary);
    if first.1.is_none() {
        return first;
    }
    let second = attempt(is_ordinary);
    if second.0.status == Status::Stalled { first } else { second }
}

fn check(program: &ConicProgram, units: &Units, solution: &Solution, budget: Budget) -> Verdict {
    let checker = ConicChecker::new(program, &units.columns);
    let Iterate { values, duals, .. } = &solution.iterate;
    match solution.status {
        Status::Optimal => checker.optimum(values, duals),
        Status::Infeasible => checker.infeasibility(duals),
        Status::Unbounded => {
            checker.ray(values)?;
            let costless = ConicProgram { costs: vec![0.0; values.len()], blocks: program.blocks.clone() };
            checker.point(&solve_in(&costless, units, budget).iterate.values)
        }
        Status::Interrupted => Ok(()),
        Status::Stalled => Err(Doubt::NoAnswer),
    }
}

/// Those of the linear program that has a row for each block, with the lengths of its lines as entries.
fn units_of(program: &ConicProgram) -> Units {
    let bounds = vec![Interval::FREE; program.costs.len()];
    let mut outline = LinearProgram { costs: program.costs.clone(), bounds, ..LinearProgram::default() };
    for block in &program.blocks {
        let lengths =
            block.variables.iter().zip(block.lines.lines()).map(|(&variable, line)| (variable, norm(line.values)));
        outline.add_row(lengths, Interval::point(norm(&block.constant)));
    }
    Units::of(&outline)
}

fn solve_in(program: &ConicProgram, units: &Units, budget: Budget) -> Solution {
    let balanced = |(block, unit): (&Block, &f64)| {
        let lines = block.lines.lines().zip(&block.variables);
        let lines = lines.map(|(line, &variable)| {
            line.iter().map(move |(place, entry)| (place, entry * units.columns[variable] / unit))
        });
        Block { constant: scaled(&block.constant, 1.0 / unit), lines: lines.collect(), ..block.clone() }
    };
    let costs = program.costs.iter().zip(&units.columns).map(|(cost, unit)| cost * unit / units.objective).collect();
    let solution =
        solve(&ConicProgram { costs, blocks: program.blocks.iter().zip(&units.rows).map(balanced).collect() }, budget);

    let Iterate { values, slacks, duals } = &solution.iterate;
    let iterate = Iterate {
        values: units.true_values(values),
        slacks: slacks.iter().zip(&units.rows).map(|(slack, &unit)| scaled(slack, unit)).collect(),
        duals: duals.iter().zip(&units.rows).map(|(dual, unit)| scaled(dual, units.objective / unit)).collect(),
    };
    let objective = dot(&program.costs, &iterate.values);
    Solution { iterate, objective, dual_objective: units.objective * solution.dual_objective, ..solution }
}
