use crate::{attempt, is_near, number, run};
use leeway::Analysis;

const RING: &str = include_str!("../data/ring.m");

fn pair(branch: &str, cost: &str) -> String {
    format!(
        "mpc.baseMVA = 100;\nmpc.bus = [7 3 0 0 0 0 1 1 0 1 1 1.05 0.9; 9 1 80 30 0 0 1 1 0 1 1 1.2 0.5];\n\
         mpc.gen = [7, 0, 0, 300, -300, 1, 100, 1, 300, 0];\nmpc.gencost = [{cost}];\nmpc.branch = [\n{branch}\n];"
    )
}

#[test]
fn two_buses_lose_what_the_circuit_does() {
    // The far end's squared voltage solves a quadratic, and the line loses r |S|² over it.
    let generated = |r: f64, x: f64, tap: f64| {
        let (drop, load) = ((1.05 / tap).powi(2) - 2.0 * (0.8 * r + 0.3 * x), 0.73);
        100.0 * (0.8 + r * load / (0.5 * (drop + (drop * drop - 4.0 * (r * r + x * x) * load).sqrt())))
    };
    for (branch, power) in [
        ("7 9 0.05 0.2 0 0 0 0 0 0 1", generated(0.05, 0.2, 1.0)),
        ("7 9 0.05 0.2 0 0 0 0 1.04 20 1 % a transformer", generated(0.05, 0.2, 1.04)),
        ("7 9 0.05 0.2 0 0 0 0 0 0 1; 9 7 0.05 0.2 0 0 0 0 0 0 1; 7 9 1 1 0 0 0 0 0 0 0", generated(0.025, 0.1, 1.0)),
    ] {
        let text = pair(branch, "2 0 0 3 0.1 20 50");
        for text in [&text[..], run(Analysis::Convert, &text, &[])["text"].as_str().unwrap()] {
            assert!(
                is_near(
                    number(&run(Analysis::Solve, text, &[])["objective"]),
                    0.1 * power * power + 20.0 * power + 50.0,
                    1e-6
                ),
                "{branch}"
            );
        }
    }
    assert_eq!(run(Analysis::Solve, &pair("7 9 0.05 0.2 0 70 0 0 0 0 1", "2 0 0 2 1 0"), &[])["status"], "infeasible");
}

#[test]
fn without_failures_two_stages_cost_what_one_does() {
    let text = run(Analysis::Outages, RING, &[("rarity", "0")]);
    let [two, one] = [(text["text"].as_str().unwrap(), "0"), (RING, "0")]
        .map(|(text, radius)| number(&run(Analysis::Solve, text, &[("radius", radius)])["objective"]));
    assert!(is_near(two, one, 1e-5) && one > 12.0 * 220.0);
}

#[test]
fn faults_in_a_case_have_a_place() {
    for (old, new, message) in [
        ("1 2 0.01 0.1", "1 8 0.01 0.1", "line 23, column 1: `mpc.bus` must list bus 8 once"),
        ("1 2 0.01 0.1", "1 2 0 0", "no impedance"),
        ("1 2 0.01 0.1", "1 2 0.01 1/3", "`1/3` in `mpc.branch` is not a number"),
        ("2 3 0.01 0.1", "2 3 0.01", "has 10 numbers, not 11"),
        ("2 0 0 2 12 0", "1 0 0 2 0 0 9 9", "not a convex polynomial"),
        ("  2 0 0 2 12 0;\n", "", "one row for each generator"),
        ("mpc.gen =", "mpc.gem =", "must set `mpc.gen` once"),
        ("mpc.version", "mpc.bus(:, 3) = 0;\nmpc.version", "MATLAB code"),
    ] {
        let error = attempt(Analysis::Solve, &RING.replace(old, new), &[]).expect_err(new);
        assert!(error.contains(message), "{error}");
    }
}
