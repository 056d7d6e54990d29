//! Each analysis under a clock that ticks whenever it is read, so that time runs out at every stage in turn.

use crate::{example, example_file, number};
use leeway::{Analysis, Request};
use serde_json::Value;
use std::cell::Cell;

const TICK: f64 = 0.002;

/// The last report is that of a run with all the time that it needs. Runs that had no answer yet are left out.
fn under_rising_limits(analysis: Analysis, text: &str, options: &[(&str, &str)]) -> Vec<Value> {
    let limits = (0..22).map(|step| TICK * 1.5f64.powi(step)).chain([1e4]);
    let run = |limit: f64| {
        let now = Cell::new(0.0);
        let request =
            options.iter().fold(Request::new(analysis, text), |request, (name, value)| request.option(*name, value));
        let result = leeway::run(&request.option("time-limit", limit), &|| now.replace(now.get() + TICK));
        assert!(now.get() <= 1.1 * limit + 0.2, "{options:?} took {} of {limit}", now.get());
        match result {
            Ok(report) => Some(serde_json::from_str(&report.to_json()).unwrap()),
            Err(error) if error.to_string().contains("time") => None,
            Err(error) => panic!("{error}"),
        }
    };
    limits.filter_map(run).collect()
}

/// Of a minimum at `path`: no bound is above it, and a run that calls itself optimal has found it.
fn assert_honest(reports: &[Value], path: &str, value: &str) {
    let [objective, bound] = [value, "bound"].map(|field| format!("{path}/{field}"));
    let last = reports.last().unwrap();
    let sign = if last["sense"] == "maximize" { -1.0 } else { 1.0 };
    let read = |report: &Value, path: &str| report.pointer(path).and_then(Value::as_f64).map(|value| sign * value);
    let optimum = read(last, &objective).unwrap();
    let allowed = 1e-3 * optimum.abs();

    assert!(last["status"] == "optimal" && reports[0]["status"] == "limit");
    for report in reports {
        assert!(read(report, &bound).is_none_or(|bound| bound <= optimum + allowed), "{report}");
        assert!(
            report["status"] == "limit" || (read(report, &objective).unwrap() - optimum).abs() <= allowed,
            "{report}"
        );
    }
}

#[test]
fn decompositions_stop_in_time_and_an_order_is_still_met() {
    for (name, method) in [("farms", "dantzig-wolfe"), ("farms", "consensus"), ("warehouses", "benders")] {
        assert_honest(
            &under_rising_limits(Analysis::Decompose, &example(name), &[("method", method)]),
            "",
            "objective",
        );
    }

    let reports = under_rising_limits(Analysis::Decompose, &example_file("timber.csv"), &[]);
    assert_honest(&reports, "", "objective");
    for cutting in reports.iter().map(|report| &report["cutting"]) {
        let mut left =
            Vec::from_iter(cutting["pieces"].as_array().unwrap().iter().map(|piece| number(&piece["amount"])));
        for pattern in cutting["plan"].as_array().unwrap() {
            assert!(number(&pattern["waste"]) >= 0.0);
            for piece in pattern["pieces"].as_array().unwrap() {
                left[number(&piece[0]) as usize] -= number(&pattern["rolls"]) * number(&piece[1]);
            }
        }
        assert!(left.iter().all(|&left| left == 0.0));
    }
}

#[test]
fn interdiction_stops_in_time() {
    for pricer in ["flows", "milp"] {
        let options = [("gamma", "2"), ("pricer", pricer), ("simulate", "200")];
        let reports = under_rising_limits(Analysis::Interdict, &example_file("grid.csv"), &options);
        assert_honest(&reports, "/randomized", "value");
        assert_honest(&reports, "/deterministic", "value");
    }
}

#[test]
fn two_stage_methods_stop_in_time() {
    for method in ["extensive", "ccg", "benders"] {
        let reports = under_rising_limits(Analysis::Solve, &example("backbone"), &[("method", method)]);
        assert_honest(&reports, "", "objective");
    }
    under_rising_limits(Analysis::Solve, &example("backbone"), &[("method", "relaxation")]);
    under_rising_limits(Analysis::Solve, &example("bakery"), &[("sweep", "on")]);
    under_rising_limits(Analysis::Solve, &example("bakery"), &[("folds", "3")]);
}

#[test]
fn regression_and_the_frontier_stop_in_time() {
    under_rising_limits(
        Analysis::Regress,
        &example_file("outliers.csv"),
        &[("column", "rent"), ("compare", "median;range")],
    );
    for report in under_rising_limits(Analysis::Frontier, &example("portfolio"), &[]) {
        assert!(!report["warnings"].to_string().contains("no least value"));
    }
}

#[test]
fn linear_integer_and_curved_solves_stop_in_time() {
    let text =
        "max 7 a + 5 b - 3 c; 6 a + 4 b - c <= 4000000000003; 2 a - 9 c <= 11; c <= 900000000000; integer a, b, c";
    for textbook in ["on", "off"] {
        under_rising_limits(Analysis::Solve, text, &[("textbook", textbook)]);
    }
    for name in ["workshop", "inventory", "warehouses", "portfolio"] {
        under_rising_limits(Analysis::Solve, &example(name), &[("proof", "on")]);
    }
}

#[test]
fn robust_analyses_stop_in_time_and_never_pass_the_true_range() {
    for method in ["auto", "exact", "relaxation"] {
        for report in under_rising_limits(Analysis::Robust, &example("inventory"), &[("method", method)]) {
            assert!(report["worst"]["value"].as_f64().is_none_or(|value| value <= 25600.0), "{report}");
            assert!(report["worst"]["bound"].as_f64().is_none_or(|bound| bound >= 25599.999), "{report}");
        }
    }
    for analysis in [Analysis::Fan, Analysis::Map, Analysis::Diagnose, Analysis::Steps, Analysis::Duality] {
        under_rising_limits(analysis, &example("workshop"), &[]);
    }
}
