//! A whole solve: presolve and search, again after each restart.

use super::ledger::{Ledger, Limit, Observer, Outcome, Verdict};
use super::rescaling::Rescaling;
use super::search::{End, Search};
use super::space::Space;
use super::{Fate, Problem, Settings};
use crate::lp::Budget;
use crate::model::number::common_step;
use crate::model::{Interval, Target};

/// Beyond this, round-off in a limit is as large as the tolerances with which presolve and cuts round it.
const HUGE_LIMIT: f64 = 1e10;
/// Up to here a float holds every whole number.
const LARGEST_WHOLE: f64 = 9e15;

pub fn solve(problem: &Problem, settings: &Settings, budget: Budget, observer: Observer) -> Outcome {
    let Some(rescaling) = Rescaling::of(problem) else { return solve_as_it_is(problem, settings, budget, observer) };
    let mut observer = |outcome: &dyn Fn() -> Outcome| observer(&|| rescaling.undone(outcome()));
    rescaling.undone(solve_as_it_is(&rescaling.applied(problem), settings, budget, &mut observer))
}

fn solve_as_it_is(problem: &Problem, settings: &Settings, budget: Budget, observer: Observer) -> Outcome {
    let plain = settings.clone().without_rounding();
    let rounded = has_huge_limits(problem).then(|| with_whole_limits(problem));
    let (problem, settings) = rounded.as_ref().map_or((problem, settings), |rounded| (rounded, &plain));
    let mut observer = |outcome: &dyn Fn() -> Outcome| observer(outcome);
    let mut ledger = Ledger::new(problem, settings, budget, Some(&mut observer));
    complete_start(&mut ledger);
    let mut verdict = run(&mut ledger);
    if verdict == Verdict::Limit(Limit::Accuracy) && settings.presolve {
        // Presolve may have taken a small breach for round-off.
        (ledger.settings, ledger.bound) = (&plain, f64::NEG_INFINITY);
        verdict = run(&mut ledger);
    }
    // The incumbent may come from a relaxation with cuts, whose values are less clean.
    let polished = ledger
        .incumbent
        .as_ref()
        .filter(|_| problem.integer.contains(&false))
        .and_then(|point| problem.completed(point, budget.with_grace()).ok());
    if let Some(point) = polished {
        (ledger.value, ledger.incumbent) = (problem.program.objective(&point), Some(point));
    }
    ledger.log(Some("end".to_owned()));
    ledger.outcome(verdict)
}

fn has_huge_limits(Problem { program, integer, .. }: &Problem) -> bool {
    program.numbers().any(|(target, number)| match target {
        Target::Limit(..) => number.abs() > HUGE_LIMIT,
        Target::Bound(column, _) => integer[column] && number.abs() > HUGE_LIMIT,
        _ => false,
    })
}

/// Moves each limit on a sum of integers in to a value that the sum can take. Unlike presolve, it rounds only given data.
fn with_whole_limits(problem: &Problem) -> Problem {
    let mut rounded = problem.clone();
    for (row, limits) in problem.program.rows.lines().zip(&mut rounded.program.limits) {
        let is_whole = row.iter().all(|(column, entry)| problem.integer[column] && entry.fract() == 0.0);
        if let Some(step) = common_step(row.values.iter().copied()).filter(|_| is_whole) {
            // The remainder of two floats is exact.
            let down = |end: f64| {
                if end.abs() < LARGEST_WHOLE && end.fract() == 0.0 { end - end.rem_euclid(step) } else { end }
            };
            *limits = Interval::new(0.0 - down(-limits.low), down(limits.high));
        }
    }
    rounded
}

/// The best point of `problem` below `cutoff` that a short search finds, how that ended, and its iterations.
pub(super) fn solve_part(
    problem: &Problem,
    settings: &Settings,
    cutoff: f64,
    budget: Budget,
) -> (Option<Vec<f64>>, Verdict, usize) {
    let settings =
        Settings { start: Vec::new(), priorities: Vec::new(), recorded_nodes: 0, witness: None, ..settings.clone() };
    let mut ledger = Ledger::new(problem, &settings, budget, None);
    ledger.value = cutoff;
    let verdict = run(&mut ledger);
    (ledger.incumbent, verdict, ledger.counts.iterations)
}

fn complete_start(ledger: &mut Ledger) {
    if ledger.settings.start.is_empty() {
        return;
    }
    let mut part = ledger.problem.clone();
    for &(column, value) in ledger.settings.start.iter().filter(|given| ledger.problem.integer[given.0]) {
        part.program.bounds[column] = part.program.bounds[column].intersection(Interval::point(value.round()));
    }
    let settings = Settings { node_limit: 500, ..Settings::default() };
    let found = solve_part(&part, &settings, f64::INFINITY, ledger.budget.with_grace()).0;
    ledger.counts.used_start = found.is_some_and(|point| ledger.offer(point, "the given start"));
}

fn run(ledger: &mut Ledger) -> Verdict {
    let mut space = Space::new(ledger.problem, ledger.settings, ledger.budget);
    loop {
        ledger.record.tree = Default::default();
        let root = ledger.record.tree.open(None, None, ledger.settings.recorded_nodes);
        let Some(current) = space else {
            ledger.record.tree.note(root, |root| root.fate = Fate::Propagated);
            ledger.bound = f64::INFINITY;
            return ledger.verdict(None);
        };
        match Search::new(&current, ledger).run() {
            End::Finished(limit) => return ledger.verdict(limit),
            End::Unbounded => return Verdict::Unbounded,
            End::Restart(program) => {
                ledger.counts.restarts += 1;
                ledger.log(Some("restart".to_owned()));
                space = current.narrowed(program, ledger.settings, ledger.budget);
            }
        }
    }
}
