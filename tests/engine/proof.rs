use crate::exact::{self, Verdict};
use crate::simplex::{assert_same, small_program};
use crate::{assert_near, example, files, is_near, number, routes, run, seeds};
use dashu_ratio::RBig;
use fastrand::Rng;
use leeway::Analysis::Solve;
use leeway::internal::lp::{self, Budget, Settings, Simplex};
use leeway::internal::model::{Interval, LinearProgram, Side, Typed};
use leeway::internal::notation::print::print;
use serde_json::{Value, json};

fn solved(program: &LinearProgram, options: &[(&str, &str)]) -> Value {
    run(Solve, &print(&files::named(program.clone())).0, options)
}

#[test]
fn exact_pivots_reach_the_verdict_from_any_basis() {
    let mut pivots = 0;
    for seed in seeds(500) {
        let program = small_program(&mut Rng::with_seed(seed));
        let mut simplex = Simplex::new(program.clone(), Settings::default());
        simplex.evaluate_basis();
        let proof = lp::exact::prove(&program, &Typed::default(), simplex.basis(), None, Budget::UNLIMITED).unwrap();
        let verdict = match proof.verdict {
            lp::exact::Verdict::Optimal { objective, .. } => Verdict::Optimal(objective.to_f64().value()),
            lp::exact::Verdict::Infeasible(_) => Verdict::Infeasible,
            lp::exact::Verdict::Unbounded { .. } => Verdict::Unbounded,
        };
        assert_same(verdict, exact::solve(&program), seed);
        pivots += proof.pivots;
    }
    assert!(pivots > 500);
}

#[test]
fn a_hilbert_system_that_floats_cannot_solve_has_its_exact_answer() {
    let row = |i: usize, x: &dyn Fn(usize) -> String| {
        (1..=14).map(|j| format!("{}/{}", x(j), i + j - 1)).collect::<Vec<_>>().join(" + ")
    };
    let rows: String =
        (1..=14).map(|i| format!("{} = {}\n", row(i, &|j| format!("x{j}")), row(i, &|j| j.to_string()))).collect();
    let report = run(Solve, &format!("max x14\n{rows}"), &[]);
    assert_eq!(report["proof"]["objective"], "14");
    assert!((1..=14).all(|j| report["variables"][format!("x{j}")]["exact_value"].as_str() == Some(&j.to_string())));
}

#[test]
fn the_numbers_count_as_typed() {
    let report = run(Solve, "max x; a: 1/3 x + 0.1 y <= 1/7; b: y >= 0.3 - 0.2", &[]);
    assert_eq!(
        (&report["proof"]["objective"], &report["constraints"]["a"]["exact_dual"]),
        (&json!("279/700"), &json!("3"))
    );
    assert_eq!(run(Solve, "max x; a: 0.1 x + 0.2 x = 0.3; b: x = 1", &[])["proof"]["objective"], "1");
    assert_eq!(run(Solve, "min x; a: x + y >= 1.000000001; b: x + y <= 1", &[])["status"], "infeasible");
    assert_eq!(run(Solve, "max x - 0.999999999 y; a: x - y <= 1", &[])["status"], "unbounded");
}

#[test]
fn a_contradiction_in_the_sixteenth_digit_is_told_but_not_held_against_the_model() {
    let report = run(Solve, "min x; a: x + y = 0.30000000000000004; b: x = 0.1; c: y = 0.2", &[]);
    assert_eq!((&report["status"], &report["proof"]), (&json!("optimal"), &Value::Null));
    assert!(report["warnings"][0].as_str().unwrap().contains("as typed the model is infeasible"));
}

#[test]
fn the_articles_examples_are_settled() {
    let report = run(Solve, &example("edge-of-feasibility"), &[]);
    assert_eq!(report["conflict"].as_array().unwrap().len(), 3);
    assert_eq!(report["repair"], json!({"c1": 1.92e-6}));
    assert_eq!(run(Solve, &example("rounded-thirds"), &[])["proof"]["objective"], "2");
    assert_eq!(
        run(Solve, &example("rounded-thirds").replace("0.333333", "1/3").replace("0.666667", "2/3"), &[])["proof"]["objective"],
        "3"
    );
}

/// `program` with only the given members of a conflict in force.
fn only(program: &LinearProgram, members: &[&Value]) -> LinearProgram {
    let mut part = LinearProgram { costs: vec![0.0; program.column_count()], ..program.clone() };
    part.bounds.iter_mut().chain(&mut part.limits).for_each(|interval| *interval = Interval::FREE);
    for member in members {
        let intervals = if member["is_bound"] == true { &mut part.bounds } else { &mut part.limits };
        *intervals[number(&member["index"]) as usize].end_mut(if member["side"] == "low" {
            Side::Low
        } else {
            Side::High
        }) = number(&member["limit"]);
    }
    part
}

#[test]
fn conflicts_are_irreducible_and_certified_and_their_repair_is_the_least() {
    let mut count = 0;
    for seed in seeds(900) {
        let program = small_program(&mut Rng::with_seed(seed));
        let options = [
            ("proof", ["on", "off"][seed as usize % 2]),
            ("algorithm", ["dual", "primal", "barrier"][seed as usize % 3]),
        ];
        let report = solved(&program, &options);
        assert_eq!(report["status"] == "infeasible", exact::solve(&program) == Verdict::Infeasible);
        let Some(members) = report["conflict"].as_array().map(|members| members.iter().collect::<Vec<_>>()) else {
            continue;
        };
        for left_out in 0..members.len() {
            assert_ne!(
                exact::solve(&only(&program, &[&members[..left_out], &members[left_out + 1..]].concat())),
                Verdict::Infeasible,
                "seed {seed}"
            );
        }
        let (mut sum, mut limit) = (vec![0.0; program.column_count()], 0.0);
        for member in &members {
            let (index, size) = (number(&member["index"]) as usize, number(&member["multiplier"]));
            let weight = if member["side"] == "low" { -size } else { size };
            if member["is_bound"] == true {
                sum[index] += weight
            } else {
                program.rows.line(index).add_to(&mut sum, weight)
            }
            limit += weight * number(&member["limit"]);
            assert!(
                size > 0.0
                    && member["exact_multiplier"].as_str().is_none_or(|exact| exact
                        .parse::<RBig>()
                        .unwrap()
                        .to_f64()
                        .value()
                        == size)
            );
        }
        assert!(sum.iter().all(|entry| entry.abs() < 1e-9) && limit < -1e-6, "seed {seed}");
        let mended = |share: f64| {
            let mut mended = program.clone();
            for (name, change) in report["repair"].as_object().unwrap() {
                let side = if number(change) > 0.0 { Side::High } else { Side::Low };
                *mended.limits[name[1..].parse::<usize>().unwrap()].end_mut(side) += share * number(change);
            }
            exact::solve(&mended) != Verdict::Infeasible
        };
        assert!(mended(1.0 + 1e-9) && !mended(0.999), "seed {seed}");
        count += 1;
    }
    assert!(count > 60);
}

#[test]
fn uniqueness_and_both_sides_of_a_dual_agree_with_solving_again() {
    let (mut tied, mut one_sided) = (0, 0);
    for seed in seeds(500) {
        let mut random = Rng::with_seed(seed);
        let program = if seed % 2 == 0 { small_program(&mut random) } else { routes::reducible(&mut random, 5) };
        let (report, Verdict::Optimal(value)) = (solved(&program, &[]), exact::solve(&program)) else { continue };
        // On the optimal face, each column's least and greatest value.
        let mut face = program.clone();
        face.add_row(
            program.costs.iter().copied().enumerate(),
            Interval::new(-1e-11, 1e-11).shifted(value - program.offset),
        );
        let is_pinned = |column: usize| {
            let reach = |way: f64| {
                exact::solve(&LinearProgram {
                    costs: (0..face.costs.len()).map(|other| way * f64::from(other == column)).collect(),
                    offset: 0.0,
                    ..face.clone()
                })
            };
            matches!((reach(1.0), reach(-1.0)), (Verdict::Optimal(a), Verdict::Optimal(b)) if (a + b).abs() < 1e-6)
        };
        assert_eq!(report["unique"], (0..program.column_count()).all(is_pinned), "seed {seed}");
        tied += usize::from(report["unique"] == false);
        for (row, limits) in program.limits.iter().enumerate().filter(|row| *row.1 != Interval::FREE) {
            let constraint = &report["constraints"][format!("r{row}")];
            for (place, step) in [-1.0 / 8192.0, 1.0 / 8192.0].into_iter().enumerate() {
                let mut moved = program.clone();
                Side::BOTH
                    .into_iter()
                    .filter(|&side| limits.end(side) == constraint["rhs"])
                    .for_each(|side| *moved.limits[row].end_mut(side) += step);
                let slope = if constraint["dual_sides"].is_null() {
                    &constraint["dual"]
                } else {
                    &constraint["dual_sides"][place]
                };
                match exact::solve(&moved) {
                    Verdict::Optimal(other) => {
                        assert!(is_near(number(slope), (other - value) / step, 1e-6), "seed {seed}")
                    }
                    _ => assert!(slope.is_null(), "seed {seed}"),
                }
            }
            one_sided += usize::from(!constraint["dual_sides"].is_null());
        }
    }
    assert!(tied > 30 && one_sided > 30, "{tied} {one_sided}");
}

#[test]
fn larger_models_are_proved_on_request() {
    let rows: String = (0..300).map(|row| format!("x{row} + 3 x{} >= 1\n", (row + 1) % 300)).collect();
    let text = format!("min {}\n{rows}", (0..300).map(|column| format!("x{column}")).collect::<Vec<_>>().join(" + "));
    assert!(run(Solve, &text, &[])["proof"].is_null());
    let report = run(Solve, &text, &[("proof", "on")]);
    assert_eq!(report["proof"]["objective"], "75");
    assert_near(&report["objective"], 75.0);
}
