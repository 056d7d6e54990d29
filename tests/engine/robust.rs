use crate::exact::{self, Verdict};
use crate::{assert_near, attempt, example, is_near, number, random, run, seeds};
use fastrand::Rng;
use leeway::Analysis::Robust;
use leeway::internal::lp::{Budget, Settings, Simplex, Status};
use leeway::internal::model::Model;
use leeway::internal::notation;
use leeway::{Host, Report, Request};
use serde_json::Value;
use std::cell::{Cell, RefCell};

fn changes(model: &Model, point: &Value) -> Vec<f64> {
    model.uncertainty.terms.iter().map(|term| number(&point[term.name()]) - term.nominal).collect()
}

/// Points of the set on a grid that floats hold exactly, many of them on its boundary.
fn samples(model: &Model, random: &mut Rng) -> Vec<Vec<f64>> {
    let set = &model.uncertainty.set;
    let point = |_| {
        let direction: Vec<f64> = model.uncertainty.terms.iter().map(|_| random::whole(random, -4, 4)).collect();
        let first = if random.bool() { 64 } else { random.i32(1..64) };
        let along = (0..=first)
            .rev()
            .map(|step| direction.iter().map(|entry| entry * f64::from(step) / 64.0).collect::<Vec<_>>());
        along.into_iter().find(|point| set.excess(point) <= 1e-12).unwrap()
    };
    (0..40).map(point).collect()
}

/// No sampled point lies outside the bounds or contradicts a verdict, and every witness does what is claimed.
fn check(text: &str, options: &[(&str, &str)], random: &mut Rng) -> Value {
    let (model, report) = (notation::read(text).model, run(Robust, text, options));
    let (sign, context) = (model.program.sense.sign(), format!("{text}\n{report}"));
    for point in samples(&model, random) {
        match exact::solve(&model.uncertainty.apply(&model.program, &point)) {
            Verdict::Infeasible => assert_ne!(report["can_be_infeasible"], false, "{point:?}\n{context}"),
            Verdict::Unbounded => assert_ne!(report["can_be_unbounded"], false, "{point:?}\n{context}"),
            Verdict::Optimal(value) => {
                for (side, outwards) in [("best", -sign), ("worst", sign)] {
                    assert!(report[side].is_object(), "{point:?}\n{context}");
                    let beyond = report[side]["bound"]
                        .as_f64()
                        .filter(|_| report[side]["proven"] == true)
                        .map_or(0.0, |bound| outwards * (value - bound));
                    assert!(beyond <= 1e-6 * value.abs().max(1.0), "{side}: {value} at {point:?}\n{context}");
                }
            }
        }
    }
    let witnesses = [("infeasible_point", Verdict::Infeasible), ("unbounded_point", Verdict::Unbounded)];
    for (point, verdict) in
        witnesses.map(|(field, verdict)| (&report[field], verdict)).into_iter().filter(|witness| witness.0.is_object())
    {
        let point = changes(&model, point);
        let mut simplex = Simplex::new(model.uncertainty.apply(&model.program, &point), Settings::with_tolerance(1e-9));
        assert!(model.uncertainty.set.excess(&point) <= 1e-7, "{context}");
        assert_eq!(
            simplex.solve(Budget::UNLIMITED),
            if verdict == Verdict::Infeasible { Status::Infeasible } else { Status::Unbounded },
            "{context}"
        );
    }
    for extreme in [&report["best"], &report["worst"]].into_iter().filter(|extreme| extreme.is_object()) {
        let point = changes(&model, &extreme["point"]);
        let mut simplex = Simplex::new(model.uncertainty.apply(&model.program, &point), Settings::default());
        assert!(
            model.uncertainty.set.excess(&point) <= 1e-7 && simplex.solve(Budget::UNLIMITED) == Status::Optimal,
            "{context}"
        );
        assert!(is_near(simplex.objective(), number(&extreme["value"]), 1e-6), "{context}");
    }
    report
}

#[test]
fn no_point_of_any_set_lies_outside_the_bounds_and_the_gap_closes() {
    for seed in seeds(240) {
        let mut random = Rng::with_seed(seed);
        let text = random::uncertain_model(
            &mut random,
            ["box", "relation", "equation", "budget", "ball", "balls"][seed as usize % 6],
        );
        let report = check(&text, &[], &mut random);
        assert!(report["status"] != "limit", "seed {seed}\n{text}\n{report}");
        assert!(
            report["can_be_infeasible"].is_boolean() && report["can_be_unbounded"].is_boolean(),
            "seed {seed}\n{text}\n{report}"
        );
    }
}

#[test]
fn the_relaxation_never_cuts_off_the_exact_extremes() {
    let (mut proven, mut tight) = (0, 0);
    for seed in seeds(48) {
        let mut random = Rng::with_seed(seed);
        let text = random::uncertain_model(&mut random, ["box", "budget", "ball", "balls"][seed as usize % 4]);
        let switch = |bit: u64| if seed % 3 > 0 || (seed / 3) >> bit & 1 == 0 { "on" } else { "off" };
        let options =
            [("method", "relaxation"), ("rlt", switch(0)), ("soc-rlt", switch(1)), ("complementarity", switch(2))];
        let (relaxed, exact) = (check(&text, &options, &mut random), run(Robust, &text, &[("method", "exact")]));
        let sign = if exact["sense"] == "minimize" { 1.0 } else { -1.0 };
        for (side, outwards) in
            [("best", -sign), ("worst", sign)].into_iter().filter(|(side, _)| relaxed[side]["proven"] == true)
        {
            let (bound, value) = (number(&relaxed[side]["bound"]), number(&exact[side]["value"]));
            assert!(outwards * (bound - value) >= -1e-6 * value.abs().max(1.0), "seed {seed}\n{text}\n{relaxed}");
            proven += 1;
            tight += usize::from(is_near(bound, value, 1e-3));
        }
    }
    assert!(proven >= 30 && 2 * tight > proven, "{proven} proven, {tight} tight");
}

#[test]
fn the_first_order_method_proves_a_narrow_bracket_on_the_transportation_network() {
    let report = check(
        &example("transportation").replace("<= 27", "<= 9"),
        &[("gap", "0.0025"), ("time-limit", "600")],
        &mut Rng::with_seed(1),
    );
    for side in ["best", "worst"] {
        assert_eq!((&report[side]["method"], &report[side]["proven"]), (&"semidefinite".into(), &true.into()));
        assert!(number(&report[side]["gap"]) <= 0.0025);
    }
}

#[test]
fn each_family_of_constraints_tightens_the_relaxation() {
    let worst = |name, family, switch| {
        number(&run(Robust, &example(name), &[("method", "relaxation"), (family, switch)])["worst"]["bound"])
    };
    // The paper's Table 5 has 0 for the product mix without complementarity.
    assert!(is_near(worst("product-mix", "complementarity", "on"), 16000.0, 1e-5));
    assert!(worst("product-mix", "complementarity", "off").abs() < 0.1);
    let with_all = worst("interbank", "rlt", "on");
    assert!(
        worst("interbank", "rlt", "off") > 1.05 * with_all && worst("interbank", "soc-rlt", "off") > 1.05 * with_all
    );
}

#[test]
fn the_papers_first_examples_come_out() {
    let model = "min x1 + x2; r: x1 + x2 = 2; uncertain; cost(x1) +- 0.5; ";
    let report = run(Robust, &format!("{model} rhs(r) +- 1"), &[]);
    assert_eq!([&report["best"]["value"], &report["worst"]["value"]], [0.5, 3.0]);
    assert_eq!(report["can_be_infeasible"], false);
    let report = run(Robust, &format!("{model} -3 <= delta(rhs(r)) <= 1"), &[]);
    assert_eq!([&report["best"]["value"], &report["worst"]["value"]], [0.0, 3.0]);
    assert!(number(&report["infeasible_point"]["rhs(r)"]) < 0.0);
}

#[test]
fn the_classical_tools_match_the_papers_product_mix() {
    let classical = &run(Robust, &example("product-mix"), &[])["classical"];
    assert_near(&classical["tolerance"], 1.0 / 6.0);
    assert_eq!(classical["ranges"]["cost(stools)"], serde_json::json!([10.0, 16.0]));
    assert_near(&classical["ranges"]["cost(chairs)"][1], 80.0 / 3.0);
}

#[test]
fn an_extreme_inside_the_set_is_found_exactly() {
    // The value is (4 + p)(10 − 2p), which peaks at p = 1/2.
    let report = run(Robust, "param p = 0; max (4 + p) x; r: x <= 10 - 2p; uncertain; p +- 2", &[]);
    assert_near(&report["best"]["point"]["p"], 0.5);
    assert_near(&report["best"]["value"], 40.5);
}

#[test]
fn hundreds_of_independent_terms_need_no_enumeration() {
    let each = |line: &dyn Fn(usize) -> String| (0..300).map(line).collect::<String>();
    let (costs, rows) = (each(&|i| format!(" + 2 x{i}")), each(&|i| format!("r{i}: x{i} <= 5\n")));
    let report = run(
        Robust,
        &format!("max {costs}\n{rows}uncertain\n{}", each(&|i| format!("cost(x{i}), rhs(r{i}) +- 10%\n"))),
        &[],
    );
    assert_near(&report["best"]["bound"], 3630.0);
    assert_near(&report["worst"]["bound"], 2430.0);
}

#[test]
fn a_model_too_large_for_the_relaxation_says_so_and_still_gives_a_bracket() {
    let each = |line: &dyn Fn(usize) -> String, between: &str| (0..120).map(line).collect::<Vec<_>>().join(between);
    let (costs, bounds) = (each(&|i| format!("{} x{i}", 1 + i % 3), " + "), each(&|i| format!("x{i} <= 1"), "\n"));
    let text = format!(
        "max {costs}\n{} <= 30\n{bounds}\nuncertain\nnorm2({}) <= 2",
        each(&|i| format!("x{i}"), " + "),
        each(&|i| format!("delta(cost(x{i}))"), ",")
    );
    // A clock that ticks when read makes the limit the same on every machine.
    let ticks = std::cell::Cell::new(0.0);
    let report = leeway::run(&leeway::Request::new(Robust, text), &|| ticks.replace(ticks.get() + 0.002)).unwrap();
    let report: Value = serde_json::from_str(&report.to_json()).unwrap();
    assert!(report["warnings"].to_string().contains("too large"), "{}", report["warnings"]);
    assert!(is_near(number(&report["best"]["value"]), 90.0 + 2.0 * 30f64.sqrt(), 1e-6));
    assert!(number(&report["best"]["bound"]) >= number(&report["best"]["value"]));
}

#[test]
fn integers_and_matrix_terms_are_labelled() {
    let report = run(Robust, "max x; r: 2x <= 5; int x; uncertain; rhs(r) +- 2", &[]);
    assert_eq!((&report["relaxed"], &report["best"]["value"]), (&true.into(), &3.5.into()));
    let report = run(Robust, "param a = 2; max x; a x <= 12; uncertain; a +- 1", &[]);
    assert_eq!([&report["best"]["value"], &report["worst"]["value"]], [12.0, 4.0]);
    assert!(report["best"]["bound"].is_null() && report["warnings"].to_string().contains("no bound"));
}

#[test]
fn a_bad_set_is_refused_by_its_term() {
    let refusal = |set: &str| attempt(Robust, &format!("max 2x\nr: x <= 5\nuncertain\n{set}"), &[]).unwrap_err();
    assert!(refusal("rhs(r) <= 6").starts_with("line 4, column 1: the set is unbounded in `rhs(r)`"));
    assert!(refusal("norm2(delta(rhs(r)) + delta(cost(x))) <= 1").contains("unbounded in `rhs(r)`"));
    assert!(refusal("3 <= cost(x) <= 4").contains("leaves out the nominal data (`cost(x)` = 2)"));
    assert!(refusal("").contains("nothing is uncertain"));
}

/// Its clock runs fast enough for every step to be reported.
#[derive(Default)]
struct Listener {
    now: Cell<f64>,
    heard: RefCell<Vec<Value>>,
}

impl Host for Listener {
    fn seconds(&self) -> f64 {
        self.now.replace(self.now.get() + 0.01)
    }

    fn wants_progress(&self) -> bool {
        true
    }

    fn progress(&self, report: &Report) {
        self.heard.borrow_mut().push(serde_json::from_str(&report.to_json()).unwrap());
    }
}

#[test]
fn a_report_on_the_way_names_all_its_data_and_doubts_nothing() {
    for name in ["workshop", "heatwave", "inventory"] {
        let listener = Listener::default();
        leeway::run(&Request::new(Robust, example(name)).option("time-limit", 1e4), &listener).unwrap();
        let heard = listener.heard.into_inner();
        assert!(!heard.is_empty(), "{name}");
        for report in heard {
            let count = |names: &Value| names.as_object().unwrap().len();
            assert_eq!(["best", "worst"].map(|side| count(&report[side]["point"])), [count(&report["terms"]); 2]);
            assert!(!report["warnings"].to_string().contains("unconfirmed"), "{report}");
        }
    }
}
