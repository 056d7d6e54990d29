use crate::exact::{self, Verdict};
use crate::{assert_near, attempt, example, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::internal::notation;
use leeway::{Analysis, Request};
use serde_json::Value;

const RANDOM: [&str; 3] = ["A", "B", "C"];

/// A seeded model in which `A`, `B` and `C` are the random parameters and `§` marks the second stage's variables.
#[derive(Clone)]
pub struct Case {
    pub is_maximised: bool,
    pub first: [String; 2],
    pub cost: String,
    /// Each with the parameter and the value that it needs, if any.
    pub rows: Vec<(Option<(usize, u8)>, String)>,
    pub integers: &'static str,
    pub samples: Vec<[f64; 3]>,
    pub support: Vec<[f64; 3]>,
    /// For a binary support, the most ones.
    pub budget: Option<u8>,
    pub norm: &'static str,
}

impl Case {
    pub fn new(seed: u64, is_binary: bool, integers: &'static str) -> Self {
        let random = &mut Rng::with_seed(seed);
        let chance = |random: &mut Rng| format!("{} {}", random.i32(-4..=6), RANDOM[random.usize(..3)]);
        let mut rows = Vec::new();
        for row in 0..3 {
            let [a, b, c, d, limit] = [(); 5].map(|()| random.i32(-1..=3));
            let mut left = format!("{a} x1 + {b} x2 + {c} y1§ + {d} y2§");
            // Most rows can be met at a price.
            left += &if random.u8(..8) > 0 { format!(" + short{row}§") } else { String::new() };
            left += &if random.u8(..4) == 0 {
                format!(" + 0.5 * {} * {}", chance(random), ["x1", "y2§"][row % 2])
            } else {
                String::new()
            };
            let condition = (is_binary && random.u8(..4) == 0).then(|| (random.usize(..3), random.u8(..2)));
            rows.push((
                condition,
                format!("{left} {} {} + {}", [">=", ">=", ">=", "="][random.usize(..4)], 3 * limit, chance(random)),
            ));
        }
        rows.push((None, format!("y1§ <= 5 - {} + x2", chance(random))));
        rows.push((None, format!("y2§ <= 6 + 0.25 * {}", chance(random))));
        let [a, b, c, d] = [(); 4].map(|()| random.i32(0..=4));
        let budget = is_binary.then(|| random.u8(1..=3));
        let support: Vec<[f64; 3]> = match budget {
            Some(most) => (0..8u8)
                .filter(|code| code.count_ones() <= most.into())
                .map(|code| [1, 2, 4].map(|bit| f64::from(code & bit > 0)))
                .collect(),
            None => (0..5).map(|_| [(); 3].map(|()| f64::from(random.i32(-1..=2)))).collect(),
        };
        Self {
            is_maximised: random.bool(),
            first: [format!("{a} x1 + {b} x2 + 3"), "x1 + x2 <= 7".to_owned()],
            cost: format!(
                "{c} y1§ + ({d} + {}) * y2§ + 12 (short0§ + short1§ + short2§) + {}",
                chance(random),
                chance(random)
            ),
            rows,
            integers,
            samples: (0..3).map(|_| support[random.usize(..support.len())]).collect(),
            support,
            budget,
            norm: ["1", "1", "2", "inf"][random.usize(..4)],
        }
    }

    pub fn text(&self, radius: &str) -> String {
        let table = |rows: &[[f64; 3]]| String::from_iter(rows.iter().map(|[a, b, c]| format!("{a}, {b}, {c}\n")));
        let row = |(condition, row): &(Option<(usize, u8)>, String)| {
            format!(
                "{}{row};\n",
                condition.map(|(term, value)| format!("{} = {value} -> ", RANDOM[term])).unwrap_or_default()
            )
        };
        format!(
            "random A, B, C\nrecourse y1, y2, short0, short1, short2\n{}({} + {})\n{};\n{}{}\nsamples\nA, B, C\n{}support{}wasserstein radius {radius} norm {}",
            if self.is_maximised { "max -" } else { "min " },
            self.first[0],
            self.cost,
            self.first[1],
            String::from_iter(self.rows.iter().map(row)),
            self.integers,
            table(&self.samples),
            self.budget.map_or(format!("\nA, B, C\n{}", table(&self.support)), |most| format!(" binary\nA + B + C <= {most}\n")),
            self.norm,
        )
        .replace('§', "")
    }

    /// The least cost from a model of one stage that is written here, in the sense of minimising.
    pub fn truth(&self, radius: f64) -> Verdict {
        let scenarios = if radius == 0.0 { &self.samples } else { &self.support };
        let at = |text: &str, place: usize| {
            let numbers = RANDOM.iter().zip(scenarios[place]);
            numbers.fold(text.replace('§', &format!("_{place}")), |text, (name, value)| {
                text.replace(name, &format!("({value})"))
            })
        };
        let mut text = format!("{};\n", self.first[1]);
        for (place, scenario) in scenarios.iter().enumerate() {
            let rows =
                self.rows.iter().filter(|row| row.0.is_none_or(|(term, value)| scenario[term] == f64::from(value)));
            text.extend(rows.map(|row| at(&row.1, place) + ";\n"));
            for (sample, seen) in self.samples.iter().enumerate().filter(|sample| radius > 0.0 || sample.0 == place) {
                let gaps = [0, 1, 2].map(|term| (seen[term] - scenario[term]).abs());
                let distance = match self.norm {
                    "1" => gaps.iter().sum(),
                    "2" => gaps[0].hypot(gaps[1]).hypot(gaps[2]),
                    _ => gaps[0].max(gaps[1]).max(gaps[2]),
                };
                text += &format!("level{sample} >= {} - {distance} price;\n", at(&self.cost, place));
            }
            text += &(at(&self.integers.replace("y1", "y1§"), place) + "\n");
        }
        let toll = if radius.is_finite() { format!("{radius} price") } else { "0 price\nprice = 0".to_owned() };
        let text = format!(
            "min {} + (level0 + level1 + level2) / 3 + {toll}\n{text}free level0, level1, level2",
            self.first[0]
        );
        if self.integers.is_empty() {
            let reading = notation::read(&text);
            assert!(!reading.has_errors(), "{text}");
            return exact::solve(&reading.model.program);
        }
        let report = run(Analysis::Solve, &text, &[]);
        report["objective"].as_f64().map_or(Verdict::Infeasible, Verdict::Optimal)
    }

    pub fn cost(&self, report: &Value) -> f64 {
        number(&report["objective"]) * if self.is_maximised { -1.0 } else { 1.0 }
    }
}

fn solve(text: &str, options: &[(&str, &str)]) -> Value {
    run(Analysis::Solve, text, options)
}

/// The moves stay within the radius, and the worst distribution gives the objective.
fn assert_attained(report: &Value, radius: f64, text: &str) {
    let sum = |list: &str, [first, second]: [&str; 2]| -> f64 {
        report[list].as_array().unwrap().iter().map(|it| number(&it[first]) * number(&it[second])).sum()
    };
    assert!(sum("moves", ["mass", "distance"]) <= radius + 1e-7, "{text}");
    let total = number(&report["first_stage"]) + sum("scenarios", ["worst", "recourse"]);
    assert!(is_near(total, number(&report["objective"]), 1e-5), "{total} {report} {text}");
}

#[test]
fn exact_methods_agree_with_a_model_written_by_hand() {
    let mut infeasible = 0;
    for seed in seeds(120) {
        let case = Case::new(seed, seed % 2 == 0, ["", "", "integer x1", "integer x2, y1"][seed as usize / 2 % 4]);
        for radius in [0.0, [0.1, 0.4, 1.0][seed as usize % 3], f64::INFINITY] {
            let (text, truth) = (case.text(&radius.to_string()), case.truth(radius));
            let routes =
                [("extensive", "penalty"), ("ccg", "penalty"), ("benders", "penalty"), ("benders", "mccormick")];
            for (method, form) in
                routes.into_iter().filter(|route| route.0 != "benders" || !case.integers.contains("y1"))
            {
                let report = solve(&text, &[("method", method), ("reformulation", form)]);
                match truth {
                    Verdict::Optimal(cost) => {
                        assert!(
                            report["status"] == "optimal" && is_near(case.cost(&report), cost, 1e-5),
                            "{method} {cost} {report}\n{text}"
                        );
                        assert_attained(&report, radius, &text);
                    }
                    _ => {
                        assert!(
                            report["status"] == "infeasible" && report["infeasible_scenarios"][0].is_object(),
                            "{method} {report}\n{text}"
                        );
                        infeasible += 1;
                    }
                }
            }
        }
    }
    assert!(infeasible > 20);
}

#[test]
fn the_worst_distribution_includes_scenarios_that_only_tie() {
    let text = "random A, B, C\nrecourse y1, y2, s0, s1\nmin x1 + 4 x2 + 3 + 2 y1 + (3 - 2 A) * y2 + 12 (s0 + s1) + B
        a: -x1 + 3 x2 + y1 + 3 y2 + s0 >= 3 - A; b: 2 x1 + 2 x2 + y1 + 2 y2 + s1 >= 6 - 4 A; y1 <= 5 - 6 B + x2; y2 <= 6 + 1.25 C
        samples\nA, B, C\n0, 0, 1\nsupport binary\nA + B + C <= 1\nwasserstein radius 1";
    assert_attained(&solve(text, &[("method", "benders")]), 1.0, text);
}

#[test]
fn a_large_radius_is_the_robust_model() {
    for seed in seeds(20) {
        let case = Case::new(seed, seed % 2 == 0, "");
        if let Verdict::Optimal(cost) = case.truth(f64::INFINITY) {
            assert!(is_near(case.cost(&solve(&case.text("50"), &[])), cost, 1e-6), "{seed}");
        }
    }
}

#[test]
fn lifting_lies_between_the_optimum_and_the_relaxation() {
    let mut tighter = [0, 0];
    for seed in seeds(80) {
        let (case, radius) = (
            Case::new(seed, true, ["", "", "integer x1"][seed as usize % 3]),
            [0.05, 0.3, 1.0, f64::INFINITY][seed as usize % 4],
        );
        let (text, truth) = (case.text(&radius.to_string()), case.truth(radius));
        for form in ["penalty", "mccormick"] {
            let reports =
                [("relaxation", "exact"), ("lift", "heuristic"), ("lift", "exact")].map(|(method, lifting)| {
                    solve(&text, &[("method", method), ("lifting", lifting), ("reformulation", form)])
                });
            let Verdict::Optimal(cost) = truth else {
                assert!(reports.iter().all(|report| report["status"] == "infeasible"), "{reports:?}\n{text}");
                continue;
            };
            assert!(
                reports.iter().all(|it| it["is_conservative"] == true && it["penalty"]["is_checked"] == true),
                "{reports:?}\n{text}"
            );
            let (relaxed, slack) = (case.cost(&reports[0]), 1e-4 * cost.abs().max(1.0));
            for (lifted, count) in reports[1..].iter().map(|report| case.cost(report)).zip(&mut tighter) {
                assert!(
                    cost <= lifted + slack && lifted <= relaxed + slack,
                    "{cost} {lifted} {relaxed} {form}\n{text}"
                );
                *count += usize::from(lifted < relaxed - 100.0 * slack);
            }
        }
    }
    assert!(tighter.iter().all(|&count| count > 10), "{tighter:?}");
}

#[test]
fn a_large_cube_is_searched_without_being_listed() {
    for seed in seeds(3).map(|seed| seed.to_string()) {
        let text =
            run(Analysis::Design, "", &[("nodes", "9"), ("goods", "2"), ("seed", &seed), ("tests", "0")])["text"]
                .as_str()
                .unwrap()
                .to_owned();
        let row = |code: u32| Vec::from_iter((0..9).map(|bit| (code >> bit & 1).to_string())).join(",") + "\n";
        let listed = text.replace(
            "support binary\n",
            &format!("support\n1,2,3,4,5,6,7,8,9\n{}", String::from_iter((0..512).map(row))),
        );
        let (searched, truth) = (solve(&text, &[]), solve(&listed, &[]));
        assert_near(&searched["objective"], number(&truth["objective"]));
        assert!(searched["penalty"]["is_checked"] == true && number(&searched["solves"]) < number(&truth["solves"]));
        let robust = [("radius", "inf"), ("failures", "1")];
        assert_near(&solve(&text, &robust)["objective"], number(&solve(&listed, &robust)["objective"]));
    }
}

#[test]
fn a_penalty_that_is_too_small_is_found_out() {
    // Only three failures together do harm, so no single flip shows it.
    let text = "random a, b, c\nrecourse y\nmin x + 10 y\nx + y >= 9 (a + b + c) - 18\nsamples\na, b, c\n0, 0, 0\nsupport binary\nwasserstein radius 0.6";
    for method in ["benders", "relaxation"] {
        let report = solve(text, &[("method", method), ("penalty", "0")]);
        let (value, is_exact) = (number(&report["objective"]), method == "benders");
        assert!(report["penalty"]["is_checked"] == true && (is_near(value, 9.0, 1e-7) || (value > 9.0 && !is_exact)));
        let blind = solve(text, &[("method", method), ("penalty", "0"), ("penalty-check", "off")]);
        assert!(blind["penalty"]["is_checked"] == false && blind["warnings"][0].as_str().unwrap().contains("penalty"));
    }
}

#[test]
fn cones_take_random_parameters() {
    // The place that is nearest to the corners of a right triangle in the worst case is the middle of its long side.
    let text = "random a, b\nmin norm2(x - a, y - b)\nsupport\na, b\n0, 0\n6, 0\n0, 8\nwasserstein radius inf";
    for method in ["extensive", "ccg", "benders"] {
        assert!(is_near(number(&solve(text, &[("method", method)])["objective"]), 5.0, 1e-4), "{method}");
    }
    let text = "random d\nrecourse y\nmin x^2 + y^2 + abs(x - d)\nx + y >= d\nsamples\nd\n2\n4";
    // The slope 2x − (2 − x) − (4 − x) − 1 is 0 at 7/4.
    assert!(is_near(number(&solve(text, &[])["variables"]["x"]["value"]), 1.75, 1e-3));
    let [exact, lifted, relaxed] = ["benders", "lift", "relaxation"]
        .map(|method| number(&solve(&example("blackout"), &[("method", method)])["objective"]));
    assert!(
        is_near(exact, number(&solve(&example("blackout"), &[])["objective"]), 1e-4)
            && exact <= lifted * 1.0001
            && lifted < 0.99 * relaxed
    );
}

#[test]
fn infeasible_and_unbounded_models_say_why() {
    let model = |rows: &str| {
        format!("random d\nrecourse y\n{rows}\nsamples\nd\n1\nsupport\nday, d\ncalm, 2\nwild, 9\nwasserstein radius 1")
    };
    let names = |report: Value| {
        Vec::from_iter(report["infeasible_scenarios"].as_array().unwrap().iter().map(|it| it["name"].to_string()))
            .join(" ")
    };
    for method in ["extensive", "ccg", "benders"].map(|method| [("method", method)]) {
        assert_eq!(names(solve(&model("min x\nx + y >= d\nx, y <= 3"), &method)), "\"wild\"");
        assert!(names(solve(&model("min x\nx + y = d\ny <= 7.5"), &method)).matches('"').count() == 4);
        assert_eq!(solve(&model("min -x\nx + y >= d"), &method)["status"], "unbounded");
        // Only the scenarios that were not sampled hold this one back.
        assert_near(&solve(&model("min -x + y\n(d - 1) * x <= 16"), &method)["objective"], -2.0);
    }
    let trial =
        &solve(&(model("min x\nx + y >= d\ny <= 1") + "\ntests\nd\n1\n1\n1\n5"), &[("radius", "0")])["out_of_sample"];
    assert!(trial["infeasible"] == 0.25 && trial["infeasible_scenario"]["values"]["d"] == 5.0);
}

#[test]
fn radii_follow_their_rules_and_the_sweep_tries_each_decision() {
    let text = example("bakery");
    assert_near(&solve(&text, &[("nu", "2")])["radius"], 2.0 * (7f64.ln() / 6.0).sqrt());
    // The holiday is 63 from (42, 20), and there are 10 scenarios.
    assert_near(
        &solve(&text, &[("confidence", "0.9")])["radius"],
        63.0 * ((10.0 * 7f64.ln() + 10f64.ln()) / 12.0).sqrt(),
    );
    let report = solve(&text, &[("sweep", "on")]);
    let tests = [
        (4., 41., 21.),
        (5., 46., 25.),
        (4., 52., 27.),
        (3., 57., 33.),
        (2., 63., 35.),
        (1., 78., 41.),
        (1., 36., 17.),
    ];
    let sweep = report["sweep"].as_array().unwrap();
    for point in sweep {
        let [white, rye] = ["dough[white]", "dough[rye]"].map(|name| number(&point["variables"][name]));
        let late = tests
            .map(|(count, w, r): (f64, f64, f64)| count * (9.0 * (w - white).max(0.0) + 11.0 * (r - rye).max(0.0)));
        assert_near(&point["out_of_sample"]["mean"], 2.0 * white + 3.0 * rye + late.iter().sum::<f64>() / 20.0);
    }
    assert!(sweep.len() > 6 && sweep.is_sorted_by(|a, b| number(&a["objective"]) <= number(&b["objective"]) + 1e-9));

    // A fold that holds out the 9 does best with a radius that stocks for it; the other does best with none.
    let text = "random d\nrecourse y\nmin x + 5 y\nx + y >= d\nsamples\nd\n1\n9\n1\n9\nwasserstein folds 2";
    let stocks_nine = |radius: &&Value| {
        solve(&text.replace("1\n9\n1\n9", "1\nsupport\nd\n9"), &[("radius", &radius.to_string())])["variables"]["x"]["value"]
            == 9.0
    };
    let report = solve(text, &[]);
    assert_near(
        &report["radius"],
        number(report["ladder"].as_array().unwrap().iter().find(stocks_nine).unwrap()) / 2.0,
    );
}

#[test]
fn indexed_tables_may_be_files_and_have_weights() {
    let text = "set I = {a, b}\nrandom d[i, 1] for i in I\nrecourse y\nmin sum{i in I} (x[i] + 3 y[i, 1])\nx[i] + y[i, 1] >= d[i, 1] for i in I\nsamples from \"seen.csv\"";
    let request =
        Request::new(Analysis::Solve, text).attach("seen.csv", "d[b, 1],d[a,1],probability\n1,2,0.8\n5,2,0.2\n");
    assert!(
        leeway::run(&request, &|| 0.0).unwrap().to_string().contains("the mean objective over the samples is 5.4.")
    );
    // The new keywords are still free to be names.
    assert_near(
        &solve("max random + support + tests\nsupport + random +\n tests\n <= 4\nsamples: random <= 1", &[])["objective"],
        4.0,
    );
}

#[test]
fn faults_in_two_stage_models_have_a_place_and_a_remedy() {
    let whole = "random d\nrecourse y\nmin x + 2 y\nx + y >= d\nsamples\nd\n1\n2\nwasserstein radius 1 norm 1";
    for (old, new, message) in [
        ("recourse y", "recourse z", "line 2, column 10: no variable `z`"),
        ("samples\nd", "samples\ne", "line 6, column 1: no random parameter `e`"),
        ("random d", "random d, e", "no column `e`"),
        ("1\n2\n", "1\n2x\n", "line 8, column 1: row 2, column `d`, holds `2x`"),
        ("samples\nd\n1\n2\n", "", "there are no samples"),
        ("radius 1", "radius -1", "it must be at least 0"),
        ("radius 1", "radius 1 nu 2", "one rule"),
        ("radius 1", "radius d", "cannot be random"),
        ("norm 1", "norm 3", "1, 2 or `inf`"),
        ("norm 1", "norm", "has no value"),
        ("wasserstein", "support binary\nwasserstein", "`d` is 2 in row 2"),
        ("wasserstein", "d <= 1\nwasserstein", "need the line `support binary`"),
        ("random d", "param d = 1\nrandom d", "defined twice"),
        ("min", "param p = 2 d\nmin", "`d`"),
        (">= d", ">= d * d", "multiplies two"),
        ("2 y", "2 y + d * abs(x)", "multiplied by a random parameter"),
        ("norm 1", "norm 1\nuncertain\ncost(x) +- 1", "both two stages"),
        ("min", "sos1 x, y\nmin", "ordered sets"),
        ("random d", "randon d", "did you mean `random`"),
    ] {
        let error = attempt(Analysis::Solve, &whole.replace(old, new), &[]).expect_err(new);
        assert!(error.contains(message), "{new}: {error}");
    }
    assert!(attempt(Analysis::Solve, whole, &[("method", "lift")]).unwrap_err().contains("support binary"));
    assert!(attempt(Analysis::Solve, whole, &[("nu", "1"), ("radius", "1")]).unwrap_err().contains("give one"));
    assert!(
        [Analysis::Robust, Analysis::Decompose, Analysis::Steps]
            .iter()
            .all(|&it| attempt(it, whole, &[]).unwrap_err().contains("one stage"))
    );
}

#[test]
fn the_extensive_form_can_be_exported() {
    for seed in seeds(20) {
        let text = Case::new(seed, seed % 2 == 0, ["", "integer x2, y1"][seed as usize / 2 % 2])
            .text(["0", "0.3", "inf"][seed as usize % 3]);
        let report = solve(&text, &[]);
        for format in ["lw", "cplex", "mps"] {
            let written = run(Analysis::Convert, &text, &[("to", format), ("expand", "on")]);
            let direct = solve(written["text"].as_str().unwrap(), &[]);
            assert_eq!(direct["status"], report["status"], "{text}");
            assert!(
                report["objective"].as_f64().is_none_or(|value| is_near(number(&direct["objective"]), value, 1e-6)),
                "{text}"
            );
        }
    }
}
