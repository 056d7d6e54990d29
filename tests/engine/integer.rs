use crate::exact::{self, Verdict};
use crate::{assert_near, is_near, random, run, seeds};
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::lp::{Budget, Settings};
use leeway::internal::mip::{self, Fate, Problem};
use leeway::internal::model::{Interval, LinearProgram};

/// The best value over every assignment of the integer variables from `column` on.
fn enumerate(program: &LinearProgram, integer: &[bool], column: usize) -> Option<f64> {
    let Some(column) = (column..integer.len()).find(|&column| integer[column]) else {
        if integer.contains(&false) {
            return if let Verdict::Optimal(value) = exact::solve(program) { Some(value) } else { None };
        }
        let point: Vec<f64> = program.bounds.iter().map(|bounds| bounds.low).collect();
        return (program.violation(&point) == 0.0).then(|| program.objective(&point));
    };
    let values = (program.bounds[column].low as i32..=program.bounds[column].high as i32).filter_map(|value| {
        let mut fixed = program.clone();
        fixed.bounds[column] = Interval::point(value.into());
        enumerate(&fixed, integer, column + 1)
    });
    values.min_by(|a, b| (program.sense.sign() * a).total_cmp(&(program.sense.sign() * b)))
}

#[test]
fn branch_and_bound_agrees_with_enumeration() {
    let mut branched = 0;
    for seed in seeds(300) {
        let mut random = Rng::with_seed(seed);
        // Every fourth model is large enough for pseudocosts.
        let (width, height) = (if seed % 4 == 0 { 10 } else { random.usize(2..5) }, random.usize(1..5));
        let mut program = random::program(&mut random, width, height, 0.9, 0.2);
        let integer: Vec<bool> = (0..width).map(|_| width == 10 || random.u8(..4) > 0).collect();
        for bounds in &mut program.bounds {
            let low = bounds.nearest(-1.0);
            *bounds = Interval::new(low, low + if width == 10 { 1.0 } else { 4.0 });
        }
        let outcome = mip::solve(
            Problem { program: &program, integer: &integer, settings: Settings::default() },
            Budget::UNLIMITED,
            &mut |_| {},
        );
        match enumerate(&program, &integer, 0) {
            Some(best) => {
                let point = outcome.incumbent.unwrap_or_else(|| panic!("seed {seed}"));
                assert!(
                    outcome.verdict == mip::Verdict::Optimal && is_near(program.objective(&point), best, 1e-7),
                    "seed {seed}"
                );
                assert!(
                    program.violation(&point) <= 1e-6
                        && point.iter().zip(&integer).all(|(value, whole)| !whole || value.fract() == 0.0)
                );
            }
            None => assert_eq!(outcome.verdict, mip::Verdict::Infeasible, "seed {seed}"),
        }
        // The record is the real run: each node's bound is its own relaxation's value.
        for (index, node) in outcome.tree.nodes.iter().enumerate() {
            let mut relaxation = program.clone();
            for branch in outcome.tree.path(index) {
                relaxation.bounds[branch.variable] = relaxation.bounds[branch.variable].intersection(branch.interval());
            }
            let children = outcome.tree.nodes.iter().filter(|child| child.parent == Some(index)).count();
            assert_eq!(children, if node.fate == Fate::Branched { 2 } else { 0 }, "seed {seed}");
            assert_ne!(node.fate, Fate::Open, "seed {seed}");
            if let Some(bound) = node.bound {
                assert!(
                    matches!(exact::solve(&relaxation), Verdict::Optimal(value) if is_near(bound, value, 1e-7)),
                    "seed {seed}"
                );
            }
        }
        branched += usize::from(outcome.nodes > 1);
    }
    assert!(branched > 40, "{branched}");
}

#[test]
fn a_big_m_does_not_leak_through_the_tolerance() {
    let report = run(Analysis::Solve, "min 100 open + x; x >= 5; x <= 1e9 open; binary open", &[]);
    assert_near(&report["objective"], 105.0);
}

#[test]
fn an_unbounded_relaxation_is_not_taken_for_an_unbounded_model() {
    assert_eq!(run(Analysis::Solve, "max x + y; 2x - 2y = 1; int x, y", &[])["status"], "infeasible");
    assert_eq!(run(Analysis::Solve, "max z; 0.2 <= x <= 0.8; int x", &[])["status"], "infeasible");
    assert_eq!(run(Analysis::Solve, "max x + y; 2x - 3y = 1; int x, y", &[])["status"], "unbounded");
}

#[test]
fn a_search_that_is_cut_short_is_never_called_optimal() {
    let report = run(Analysis::Solve, &crate::example("knapsack"), &[("time-limit", "0")]);
    assert_eq!(report["status"], "limit");
    assert!(crate::number(&report["bound"]) >= 24.0);
}
