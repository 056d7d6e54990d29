use super::rescaling::times_ten_to;
use super::{Tally, require};
use crate::exact::Verdict;
use crate::two_stage::Case;
use crate::{attempt, example, example_file, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis::{Coast, Relief, Solve};

fn exponent(random: &mut Rng, chance: f64) -> i32 {
    if random.f64() < chance { random.i32(-6..=9) } else { 0 }
}

/// A case in other units and about another origin, with the exponents of ten on its objective and on its distances.
struct Rescaled {
    case: Case,
    objective: i32,
    distance: i32,
}

impl Rescaled {
    fn drawn(random: &mut Rng, mut case: Case) -> Self {
        let limits = exponent(random, 0.6);
        let objective = limits + exponent(random, 0.6);
        let reach = random.choice([0, 0, 0, 10, 1000, 1_000_000]).unwrap();
        // Numbers from 1e20 on would be read as infinite.
        let highest = if reach > 10 { 10 } else { 15 };

        let mut stand_ins = Vec::new();
        let mut bounds = String::new();
        for name in ["x1", "x2", "y1§", "y2§", "short0§", "short1§", "short2§"] {
            let is_whole = case.integers.contains(name.trim_end_matches('§'));
            let unit =
                if is_whole { 0 } else { limits - exponent(random, 0.3) }.clamp(objective.min(highest) - 15, highest);
            let unit = if is_whole { 0 } else { unit };
            let shift = random.i32(0..=reach);
            stand_ins.push((name, format!("(1e{} {name} - {shift})", -unit)));
            bounds += &format!("; {name} >= {shift}e{unit}");
        }

        // Zero-one parameters have no unit.
        let distance = if case.budget.is_some() { 0 } else { exponent(random, 0.6) };
        for (term, name) in ["A", "B", "C"].into_iter().enumerate().filter(|_| case.budget.is_none()) {
            let shift = f64::from(random.i32(0..=reach.min(1000)));
            stand_ins.push((name, format!("(1e{} {name} - {shift})", -distance)));
            let scenarios = case.samples.iter_mut().chain(&mut case.support);
            scenarios.for_each(|scenario| scenario[term] = times_ten_to(scenario[term] + shift, distance));
        }

        let restated = |text: &str, exponent: i32| {
            let text =
                stand_ins.iter().fold(text.to_owned(), |text, (name, new)| text.replace(name, &format!("* {new}")));
            let text = text.replace("+ *", "+").replace("* *", "*").replace("(*", "(");
            format!("1e{exponent} * ({})", text.trim_start_matches('*'))
        };
        let mut row = |row: &str| {
            let relation = [" <= ", " >= ", " = "].into_iter().find(|relation| row.contains(relation)).unwrap();
            let unit = (limits + exponent(random, 0.3)).min(highest);
            Vec::from_iter(row.split(relation).map(|side| restated(side, unit))).join(relation)
        };
        case.rows.iter_mut().for_each(|(_, text)| *text = row(text));
        case.first[1] = row(&case.first[1]) + &bounds;

        let objective = objective.min(highest);
        case.first[0] = restated(&case.first[0], objective);
        case.cost = restated(&case.cost, objective);
        Self { case, objective, distance }
    }
}

#[test]
fn every_method_keeps_its_answer() {
    let mut tally = Tally::new("two stages");
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(!seed);
        let integers = random.choice(["", "", "", "integer x1", "integer x2, y1"]).unwrap();
        let mut plain = Case::new(seed, random.bool(), integers);
        if random.u8(..4) == 0 {
            plain.rows.push(plain.rows[random.usize(..3)].clone());
        }
        if random.u8(..6) == 0 {
            plain.rows.push((None, "y2§ = 1".to_owned()));
        }
        let radius = random.choice([0.0, 0.1, 0.4, 1.0, f64::INFINITY]).unwrap();
        let methods = match (integers.contains("y1"), plain.budget) {
            (true, _) => 2,
            (false, None) => 3,
            (false, Some(_)) => 5,
        };
        let method = ["extensive", "ccg", "benders", "relaxation", "lift"][random.usize(..methods)];
        let options = [
            ("method", method),
            ("reformulation", random.choice(["penalty", "mccormick"]).unwrap()),
            ("time-limit", "10"),
        ];

        // A model with a number of 1e20 or more is refused.
        let (Rescaled { case, objective, .. }, text, report) = loop {
            let rescaled = Rescaled::drawn(random, plain.clone());
            let text = rescaled.case.text(&times_ten_to(radius, rescaled.distance).to_string());
            match attempt(Solve, &text, &options) {
                Ok(report) => break (rescaled, text, report),
                Err(error) => assert!(error.contains("too large"), "{error}\n{text}"),
            }
        };
        let judgement = match (report["status"].as_str().unwrap(), plain.truth(radius)) {
            ("limit", _) => {
                tally.unconfirmed(seed);
                continue;
            }
            ("optimal", Verdict::Optimal(optimum)) => {
                let found = times_ten_to(case.cost(&report), -objective);
                let is_above = report["is_conservative"] == true && found > optimum;
                require(is_above || is_near(found, optimum, 1e-4), || format!("{found} and not {optimum}"))
            }
            ("infeasible", Verdict::Infeasible) => {
                // A first stage may be infeasible by itself.
                let blames = |report: &serde_json::Value| report["infeasible_scenarios"][0].is_object();
                let unscaled = run(Solve, &plain.text(&radius.to_string()), &options);
                require(blames(&report) || !blames(&unscaled), || "no scenario".into())
            }
            (status, truth) => Err(format!("{status} and not {truth:?}")),
        };
        tally.judge(seed, judgement.map_err(|fault| format!("{fault} with {options:?}\n{text}")));
    }
    tally.finish();
}

#[test]
fn the_gallerys_models_keep_their_answers() {
    let mut tally = Tally::new("two stages in the gallery");
    let models = [
        ("bakery", ["late[k]", "dough["]),
        ("backbone", ["flow[a, k]", "unmet[k]"]),
        ("blackout", ["p_short2[b]", "q_spare2[b]"]),
    ];
    let optima = models.map(|(name, _)| number(&run(Solve, &example(name), &[])["objective"]));
    for seed in seeds(9) {
        let random = &mut Rng::with_seed(seed);
        let (name, variables) = models[seed as usize % 3];
        // With the penalty and a column's factor, more would pass what the notation reads.
        let objective = exponent(random, 1.0).min(5);
        let mut text = example(name)
            .replace("minimize cost:", &format!("minimize cost: 1e{objective} * ("))
            .replace("\nsubject to", ")\nsubject to");
        for variable in variables {
            let stand_in = format!("(1e{}) {variable}", exponent(random, 1.0));
            text = text
                .replace(&format!(" {variable}"), &format!(" {stand_in}"))
                .replace(&format!("({variable}"), &format!("({stand_in}"));
        }

        let report = run(Solve, &text, &[("method", random.choice(["ccg", "benders", "extensive"]).unwrap())]);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            let found = report["objective"].as_f64().map_or(f64::NAN, |value| times_ten_to(value, -objective));
            let optimum = optima[seed as usize % 3];
            tally.judge(seed, require(is_near(found, optimum, 3e-4), || format!("{found} and not {optimum}\n{text}")));
        }
    }
    tally.finish();
}

#[test]
fn relief_costs_the_same_in_any_currency() {
    let mut tally = Tally::new("relief");
    for seed in seeds(6) {
        let random = &mut Rng::with_seed(seed);
        let coast = match seed % 50 {
            5 => example_file("gulf.csv"),
            _ => run(Coast, "", &[("towns", "5"), ("sites", "3"), ("seed", &seed.to_string())])["text"]
                .as_str()
                .unwrap()
                .to_owned(),
        };
        let variant = if seed % 50 == 5 { "assign" } else { random.choice(["stock", "assign", "flow"]).unwrap() };
        let solve = |exponent: i32| {
            let costs = [188_400.0, 173.74, 0.0026].map(|cost| times_ten_to(cost, exponent).to_string());
            let costs = ["opening", "price", "haulage"].into_iter().zip(costs.iter().map(String::as_str));
            let others =
                [("variant", variant), ("samples", "3"), ("tests", "0"), ("intensities", "3"), ("gap", "0.001")];
            run(Relief, &coast, &Vec::from_iter(costs.chain(others)))
        };

        // A bundle's price may be a million at most.
        let exponent = random.i32(-6..=3);
        let [plain, report] = [0, exponent].map(solve);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            let [optimum, found] = [number(&plain["objective"]), times_ten_to(number(&report["objective"]), -exponent)];
            tally.judge(
                seed,
                require(is_near(found, optimum, 2e-3), || format!("{found} and not {optimum} at 1e{exponent}")),
            );
        }
    }
    tally.finish();
}
