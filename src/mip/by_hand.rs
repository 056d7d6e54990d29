//! Branch and bound in which the user picks each node and variable.

use super::ledger::{Ledger, Limit, Outcome, Verdict};
use super::problem::is_fractional;
use super::{Branch, Fate, Problem, Settings};
use crate::lp::{Budget, Simplex, Status};
use crate::model::Interval;
use crate::model::number::trimmed;

/// A bound within this share of the incumbent's value is tied with it.
const TIED: f64 = 1e-13;

/// Splits each of the `choices` of a node and a variable in turn, and solves both children.
/// The error is the place of the first choice that is no open node with that variable fractional.
pub fn branch_by_hand(problem: &Problem, choices: &[(usize, usize)], budget: Budget) -> Result<Outcome, usize> {
    let settings = Settings::textbook();
    let mut ledger = Ledger::new(problem, &settings, budget, None);
    let mut points = vec![solve_node(&mut ledger, None, None)];
    for (place, &(parent, column)) in choices.iter().enumerate() {
        let is_open = ledger.record.tree.nodes.get(parent).is_some_and(|node| node.fate == Fate::Open);
        let value = is_open
            .then(|| splittable(problem, &points[parent]).find(|found| found.0 == column))
            .flatten()
            .ok_or(place)?
            .1;
        ledger.record.tree.nodes[parent].fate = Fate::Branched;
        points.extend(Branch::pair(column, value).map(|branch| solve_node(&mut ledger, Some(parent), Some(branch))));
    }
    ledger.log(Some("end".to_owned()));
    if ledger.record.tree.nodes[0].fate == Fate::Unbounded {
        // Whether it holds an integer point at all is no matter for branching by hand.
        return Ok(super::solve(problem, &settings, budget, &mut |_| {}));
    }
    Ok(ledger.outcome(if ledger.counts.open > 0 { Verdict::Limit(Limit::Choice) } else { ledger.verdict(None) }))
}

/// The integers that are fractional at `point`. If none is, those that are not exactly whole or break a switch.
fn splittable<'a>(problem: &'a Problem, point: &'a [f64]) -> impl Iterator<Item = (usize, f64)> {
    let integers = problem.integers().filter_map(|column| Some((column, *point.get(column)?)));
    let has_fraction = integers.clone().any(|found| is_fractional(found.1));
    let switches =
        problem.switches.iter().filter(move |switch| !has_fraction && !point.is_empty() && switch.is_broken(point));
    integers
        .filter(move |found| if has_fraction { is_fractional(found.1) } else { found.1.fract() != 0.0 })
        .chain(switches.map(|switch| (switch.binary, 0.5)))
}

/// Adds a node, solves it, and prunes what its solution beats. Returns that solution.
fn solve_node(ledger: &mut Ledger, parent: Option<usize>, branch: Option<Branch>) -> Vec<f64> {
    let (problem, index) = (ledger.problem, ledger.record.tree.nodes.len());
    ledger.record.tree.open(parent, branch, usize::MAX);
    let mut program = problem.program.clone();
    let mut narrow = |column: usize, to: Interval| {
        program.bounds[column] = program.bounds[column].intersection(to);
        program.bounds[column]
    };
    ledger.record.tree.path(index).into_iter().for_each(|branch| _ = narrow(branch.variable, branch.interval()));
    for switch in &problem.switches {
        if narrow(switch.binary, Interval::FREE) == Interval::point(switch.when.into()) {
            narrow(switch.column, Interval::point(0.0));
        }
    }
    let mut simplex = Simplex::in_any_units(program, Default::default());
    let status = simplex.solve_confirmed(ledger.budget);
    ledger.counts.nodes += 1;
    ledger.counts.iterations += simplex.iterations();
    let point = if status == Status::Optimal { simplex.values() } else { Vec::new() };
    let is_whole = status == Status::Optimal
        && !problem.integers().any(|column| is_fractional(point[column]))
        && problem.checked(point.clone()).is_some();
    let is_taken = is_whole && ledger.offer(point.clone(), "a node");
    let node = &mut ledger.record.tree.nodes[index];
    node.turn = Some(index + 1);
    node.bound = (status == Status::Optimal).then(|| trimmed(problem.sign * simplex.net_objective()));
    node.values = point.iter().take(problem.integer.len() - problem.helpers.len()).copied().map(trimmed).collect();
    node.fractional = splittable(problem, &point)
        .filter(|_| !is_whole)
        .map(|(column, value)| (column as u32, value as f32))
        .collect();
    node.fractional_count = node.fractional.len();
    node.fate = match status {
        Status::Infeasible => Fate::Infeasible,
        Status::Unbounded => Fate::Unbounded,
        _ if is_taken => Fate::Incumbent,
        _ => Fate::Open,
    };
    (ledger.bound, ledger.counts.open) = (f64::INFINITY, 0);
    for node in ledger.record.tree.nodes.iter_mut().filter(|node| node.fate == Fate::Open) {
        match node.bound.map_or(f64::NEG_INFINITY, |bound| problem.sign * bound) {
            bound if bound >= ledger.value - TIED * ledger.value.abs().min(f64::MAX) => node.fate = Fate::Pruned,
            bound => (ledger.bound, ledger.counts.open) = (ledger.bound.min(bound), ledger.counts.open + 1),
        }
    }
    point
}
