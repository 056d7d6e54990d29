//! Indicators, ordered sets and semi-continuous variables, against trying each of their cases exactly.

use crate::exact::{self, Verdict};
use crate::{attempt, files, is_near, number, random, run, seeds};
use fastrand::Rng;
use leeway::Analysis::Solve;
use leeway::internal::model::{Interval, LinearProgram, Model, OrderedSet};
use leeway::internal::notation::print::print;

/// The linear programs whose union is the model.
fn cases(model: &Model) -> Vec<LinearProgram> {
    let mut cases = vec![model.program.clone()];
    let mut split = |count: usize, change: &dyn Fn(&mut LinearProgram, usize)| {
        let variants = cases.iter().flat_map(|case| (0..count).map(move |choice| (case.clone(), choice)));
        cases = variants
            .map(|(mut case, choice)| {
                change(&mut case, choice);
                case
            })
            .collect();
    };
    let narrow = |case: &mut LinearProgram, column: usize, to: Interval| {
        case.bounds[column] = case.bounds[column].intersection(to)
    };
    for &(column, on) in &model.logic.semicontinuous {
        split(2, &|case, choice| narrow(case, column, [on, Interval::point(0.0)][choice]));
    }
    for indicator in &model.logic.indicators {
        split(2, &|case, choice| {
            narrow(case, indicator.variable, Interval::point(choice as f64));
            case.limits[indicator.row] =
                if choice == usize::from(indicator.when) { indicator.limits } else { Interval::FREE };
        });
    }
    for set in &model.logic.sets {
        split(set.members.len(), &|case, start| {
            let outside =
                set.members.iter().enumerate().filter(|(place, _)| !(start..start + set.order).contains(place));
            outside.for_each(|(_, &column)| narrow(case, column, Interval::point(0.0)));
        });
    }
    cases
}

#[test]
fn conditions_agree_with_their_cases_whether_or_not_the_bounds_are_finite() {
    let mut kinds = [0; 3];
    for seed in seeds(500) {
        let mut random = Rng::with_seed(seed);
        let mut model = files::named(random::program(&mut random, 5, 3, 0.7, 0.1));
        if seed % 2 == 0 {
            model.program.bounds.iter_mut().for_each(|bounds| *bounds = bounds.intersection(Interval::new(-9.0, 9.0)));
        }
        (model.variables[4].integer, model.program.bounds[4]) = (true, Interval::new(0.0, 1.0));
        model.add_indicator(0, 4, random.bool());
        (0..4).filter(|_| random.u8(..4) > 1).for_each(|column| model.make_semicontinuous(column));
        if random.bool() {
            model.logic.sets.push(OrderedSet {
                name: "s".into(),
                order: random.usize(1..=2),
                members: [2, 0, 3, 1][..random.usize(2..=4)].to_vec(),
            });
        }
        let sign = model.program.sense.sign();
        let value = |case: &LinearProgram| match exact::solve(case) {
            Verdict::Optimal(value) => sign * value,
            Verdict::Infeasible => f64::INFINITY,
            Verdict::Unbounded => f64::NEG_INFINITY,
        };
        let best = cases(&model).iter().map(value).fold(f64::INFINITY, f64::min);
        let kind = usize::from(best.is_infinite()) + usize::from(best == f64::NEG_INFINITY);
        for textbook in ["on", "off"] {
            let report = run(Solve, &print(&model).0, &[("textbook", textbook)]);
            assert_eq!(report["status"], ["optimal", "infeasible", "unbounded"][kind], "seed {seed}");
            assert!(kind > 0 || is_near(number(&report["objective"]), sign * best, 1e-7), "seed {seed}");
        }
        kinds[kind] += 1;
    }
    assert!(kinds.iter().all(|&count| count > 20), "{kinds:?}");
}

#[test]
fn a_wrong_condition_is_refused_with_its_remedy() {
    let cases = [
        ("max x; z = 1 -> x <= 1", "add `binary z`"),
        ("max x; z = 2 -> x <= 1; binary z", "0 or 1"),
        ("max x + y; sos1 x, y, x", "twice"),
        ("max x + y; sos2 s: x, yy", "no variable `yy`"),
    ];
    for (text, words) in cases {
        assert!(attempt(Solve, text, &[]).unwrap_err().contains(words), "{text}");
    }
}
