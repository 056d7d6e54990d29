use crate::files::named;
use crate::{assert_near, attempt, example, is_near, number, random, run, seeds};
use dashu_ratio::RBig;
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::model::{Interval, Model};
use leeway::internal::notation::print::print;
use serde_json::{Value, json};

const METHODS: [&str; 3] = ["two-phase", "big-m", "dual"];
const RULES: [&str; 4] = ["dantzig", "bland", "steepest", "greatest"];

fn small_model(random: &mut Rng) -> Model {
    let (width, height) = (random.usize(1..=4), random.usize(0..=4));
    named(random::program(random, width, height, 0.8, 0.2))
}

fn fraction(written: &Value) -> f64 {
    written.as_str().unwrap().parse::<RBig>().unwrap().to_f64().value()
}

fn point(tableau: &Value) -> Vec<f64> {
    tableau["point"].as_array().unwrap().iter().map(number).collect()
}

fn steps(report: &Value) -> &[Value] {
    report["steps"].as_array().unwrap()
}

#[test]
fn every_method_and_rule_agrees_with_the_main_solver() {
    for seed in seeds(150) {
        let model = small_model(&mut Rng::with_seed(seed));
        let text = print(&model).0;
        let solved = run(Analysis::Solve, &text, &[]);
        for (method, rule) in METHODS.into_iter().flat_map(|method| RULES.map(|rule| (method, rule))) {
            let report = run(Analysis::Steps, &text, &[("simplex", method), ("rule", rule)]);
            assert_eq!(report["status"], solved["status"], "{method} {rule}\n{text}");
            if report["status"] == "optimal" {
                let end = point(steps(&report).last().unwrap());
                assert_eq!(report["objective"], solved["proof"]["objective"], "{method} {rule}\n{text}");
                assert!(model.program.violation(&end) < 1e-9);
                assert_near(&solved["objective"], model.program.objective(&end));
            }
        }
    }
}

#[test]
fn the_first_pivot_of_a_textbook_model_is_the_textbooks() {
    let report = run(Analysis::Steps, "max 3 x + 5 y; a: x <= 4; b: 2 y <= 12; c: 3 x + 2 y <= 18", &[]);
    let [first, second, last] = steps(&report) else { panic!("{report}") };
    assert_eq!(
        (&first["entering"], &first["leaving"], &first["row_ratios"]),
        (&json!(1), &json!(1), &json!([null, "6", "9"]))
    );
    assert_eq!(second["objectives"][0], json!({"name": "z", "entries": ["-3", "0", "0", "5/2", "0"], "value": "30"}));
    assert_eq!(last["rows"][0], json!({"name": "s1", "entries": ["0", "0", "1", "1/3", "-1/3"], "value": "2"}));
    let with_m = run(
        Analysis::Steps,
        "min 4 x + y; a: 3 x + y = 3; b: 4 x + 3 y >= 6; c: x + 2 y <= 4",
        &[("simplex", "big-m")],
    );
    assert_eq!(
        steps(&with_m)[0]["objectives"][0],
        json!({"name": "z", "entries": ["7M-4", "4M-1", "-M", "0", "0", "0"], "value": "9M"})
    );
    assert_eq!(with_m["objective"], "17/5");
}

#[test]
fn beales_model_cycles_and_the_cube_is_walked_whole() {
    let cycle = run(Analysis::Steps, &example("beale"), &[]);
    assert_eq!((&cycle["status"], &steps(&cycle)[6]["repeats"]), (&json!("cycling"), &json!(0)));
    assert_eq!(run(Analysis::Steps, &example("beale"), &[("rule", "bland")])["objective"], "-1/20");
    let pivots = |rule| steps(&run(Analysis::Steps, &example("klee-minty"), &[("rule", rule)])).len() - 1;
    assert_eq!(RULES.map(pivots), [7, 5, 1, 1]);
}

#[test]
fn any_allowed_pivot_still_leads_to_the_answer_and_others_are_explained() {
    let (mut allowed, mut refused) = (0, 0);
    for seed in seeds(500) {
        let random = &mut Rng::with_seed(seed);
        let (text, method) = (print(&small_model(random)).0, random.choice(METHODS).unwrap());
        let plain = run(Analysis::Steps, &text, &[("simplex", method), ("rule", "bland")]);
        let step = random.usize(..steps(&plain).len());
        let tableau = &steps(&plain)[step];
        let Some(row) = random.choice(tableau["rows"].as_array().unwrap()) else { continue };
        let column = random.usize(..tableau["columns"].as_array().unwrap().len());
        let moves = format!("{step}: #{column} for {}", row["name"].as_str().unwrap());
        let report = run(Analysis::Steps, &text, &[("simplex", method), ("rule", "bland"), ("moves", &moves)]);
        assert_eq!(
            (&report["status"], &report["objective"]),
            (&plain["status"], &plain["objective"]),
            "{moves}\n{text}"
        );
        match report["objection"].is_null() {
            true => allowed += usize::from(steps(&report)[step]["entering"] == column),
            false => refused += usize::from(report["steps"] == plain["steps"]),
        }
    }
    assert!(allowed > 15 && refused > 200, "{allowed} {refused}");
    let objection =
        |moves| run(Analysis::Steps, &example("first-steps"), &[("moves", moves)])["objection"]["reason"].clone();
    assert_eq!(
        objection("0: x for s2"),
        "s2 cannot leave: its ratio is 6, but s1 reaches 0 at 5, and would fall to -1."
    );
    assert_eq!(objection("0: y for s1"), "s1 cannot leave: it does not move as y rises, so it sets no limit.");
    assert_eq!(objection("1: s1 for x"), "s1 cannot enter: each unit would worsen z by 5.");
    assert!(attempt(Analysis::Steps, &example("beale"), &[("moves", "x")]).unwrap_err().contains("`0: x for s1`"));
}

#[test]
fn gomory_cuts_take_the_vertex_and_never_the_integer_optimum() {
    let mut made = 0;
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let mut model = named(random::program(random, 3, 3, 1.0, 0.0));
        model.program.bounds.iter_mut().for_each(|bounds| *bounds = bounds.intersection(Interval::new(-6.0, 6.0)));
        model.variables.iter_mut().for_each(|variable| variable.integer = random.u8(..5) > 0);
        let (text, method) = (print(&model).0, random.choice(METHODS).unwrap());
        let solved = run(Analysis::Solve, &text, &[]);
        let best: Vec<f64> = (0..3).map(|column| number(&solved["variables"][format!("x{column}")]["value"])).collect();
        let mut moves = String::new();
        for _ in 0..4 {
            let report = run(Analysis::Steps, &text, &[("simplex", method), ("moves", &moves)]);
            let (last, sign) = (steps(&report).last().unwrap(), model.program.sense.sign());
            assert!(
                report["objection"].is_null()
                    && sign * fraction(&report["objective"]) <= sign * number(&solved["objective"]) + 1e-9,
                "{moves}\n{text}"
            );
            for cut in last["cuts"].as_array().unwrap() {
                let activity: f64 = (0..3).map(|column| number(&cut[0][column]) * best[column]).sum();
                assert!(activity <= number(&cut[1]) + 1e-6, "{moves}\n{text}");
            }
            let Some(column) = random.choice(last["fractional"].as_array().unwrap()) else { break };
            moves += &format!("{}: cut #{column};", steps(&report).len() - 1);
            let after = run(Analysis::Steps, &text, &[("simplex", method), ("moves", &moves)]);
            made += usize::from(steps(&after)[steps(&report).len()]["phase"] == "Dual simplex");
        }
    }
    assert!(made > 100, "{made}");
}

#[test]
fn interior_paths_end_at_the_optimum_and_the_central_one_is_central() {
    let report = run(Analysis::Steps, "max x + 2 y; x <= 1; y <= 1", &[]);
    let path = |report: &Value, name: &str| {
        report["paths"][name].as_array().unwrap().iter().map(|at| [number(&at[0]), number(&at[1])]).collect::<Vec<_>>()
    };
    // On the unit square the barrier's slope is in proportion to the costs.
    for [x, y] in path(&report, "central").into_iter().take(50) {
        let slope = |at: f64| 1.0 / (1.0 - at) - 1.0 / at;
        assert!(is_near(slope(y), 2.0 * slope(x), 1e-3));
    }
    let report = run(Analysis::Steps, &example("interior"), &[]);
    for name in ["barrier", "affine", "central"] {
        let [x, y] = *path(&report, name).last().unwrap();
        assert!(is_near(x, 8.0, 1e-3) && is_near(y, 7.0, 1e-3), "{name}");
    }
    assert_eq!(run(Analysis::Steps, &example("unbounded"), &[])["paths"], json!({}));
}

#[test]
fn the_dual_meets_the_primal_in_complementary_pairs() {
    for seed in seeds(300) {
        let model = small_model(&mut Rng::with_seed(seed));
        let text = print(&model).0;
        let Ok(report) = attempt(Analysis::Duality, &text, &[]) else {
            assert!(model.program.limits.iter().all(|limits| *limits == Interval::FREE));
            continue;
        };
        let (primal, dual) = (&report["primal"], &report["dual"]);
        if primal["status"] != "optimal" {
            assert!(
                dual["status"] == "infeasible" || (primal["status"] == "infeasible" && dual["status"] == "unbounded"),
                "{text}"
            );
            continue;
        }
        assert_eq!(primal["objective"], dual["objective"], "{text}");
        let pairs = report["pairs"].as_array().unwrap();
        assert!(pairs.iter().all(|pair| pair["primal"]["slack"] == 0.0 || pair["dual"]["slack"] == 0.0), "{text}");
        for (column, &cost) in model.program.costs.iter().enumerate() {
            assert!(
                is_near(
                    pairs.iter().map(|pair| number(&pair["price"]) * number(&pair["normal"][column])).sum(),
                    cost,
                    1e-9
                ),
                "{text}"
            );
        }
    }
}

#[test]
fn a_large_model_is_refused_with_its_size() {
    let text = format!("max {}", (0..61).map(|column| format!("x{column}")).collect::<Vec<_>>().join(" + "));
    for analysis in [Analysis::Steps, Analysis::Duality] {
        assert!(attempt(analysis, &text, &[]).unwrap_err().contains("this one has 0 rows and 61 variables"));
    }
}
