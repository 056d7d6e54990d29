use super::restated::{Restated, gallery};
use super::{Tally, require};
use crate::{assert_near, example, number, random, run, seeds};
use fastrand::Rng;
use leeway::Analysis::{Fan, Robust};
use leeway::internal::model::Model;
use leeway::internal::notation;
use serde_json::Value;

const SHAPES: [&str; 6] = ["box", "relation", "equation", "budget", "ball", "balls"];

/// Each report's value is attained and its bound is claimed, so neither's value may pass the other's bound.
fn agree(plain: &Value, new: &Value, restated: &Restated, model: &Model) -> Result<(), String> {
    for field in ["can_be_infeasible", "can_be_unbounded"] {
        let is_same = plain[field] == new[field] || plain[field].is_null() || new[field].is_null();
        require(is_same, || format!("{field} is {}", new[field]))?;
    }
    let sign = model.program.sense.sign();
    for (side, outwards) in [("best", -sign), ("worst", sign)] {
        let (plain, new) = (&plain[side], &new[side]);
        if plain.is_null() || new.is_null() {
            continue;
        }
        for (reported, own, outwards) in
            [(&new["value"], &plain["bound"], outwards), (&new["bound"], &plain["value"], -outwards)]
        {
            let Some((reported, own)) = reported.as_f64().zip(own.as_f64()) else { continue };
            let holds =
                outwards * (reported / restated.objective - own) <= 0.0 || restated.agrees(reported, own, model);
            require(holds, || format!("the {side} is {new} for {plain}"))?;
        }
    }
    let is_settled = plain["status"] != "limit" && new["status"] != "limit";
    require(!is_settled || plain["status"] == new["status"], || format!("the status is {}", new["status"]))
}

fn compare(name: &'static str, count: u64, options: &[(&str, &str)], must_close: bool) {
    let small = |model: &Model| (1..=6).contains(&model.uncertainty.terms.len()) && model.rows.len() <= 6;
    let gallery: Vec<Model> = gallery().into_iter().filter(small).collect();
    let mut tally = Tally::new(name);
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let model = match SHAPES.get(seed as usize % 7) {
            Some(shape) => notation::read(&random::uncertain_model(random, shape)).model,
            None => random.choice(&gallery).unwrap().clone(),
        };
        let restated = Restated::random(random, &model, 1e3);
        let text = restated.text(&model);
        let [plain, new] = [&Restated::plain(&model).text(&model), &text].map(|text| run(Robust, text, options));

        let judgement = agree(&plain, &new, &restated, &model);
        let is_open = |report: &Value| {
            report["status"] == "limit" || report["can_be_infeasible"].is_null() || report["can_be_unbounded"].is_null()
        };
        let is_unconfirmed = new["warnings"].to_string().contains("unconfirmed");
        if judgement.is_ok() && (is_unconfirmed || (must_close && is_open(&new) && !is_open(&plain))) {
            tally.unconfirmed(seed);
        } else {
            tally.judge(seed, judgement.map_err(|fault| format!("{fault}\n{text}")));
        }
    }
    tally.finish();
}

#[test]
fn the_range_scales_and_the_verdicts_stay() {
    compare("robust", 280, &[("time-limit", "5")], true);
}

#[test]
fn the_relaxation_alone_bounds_the_range_in_any_units() {
    compare("robust, by the relaxation", 56, &[("method", "relaxation"), ("time-limit", "5")], false);
}

#[test]
fn the_gallery_in_millions_has_its_range_in_millions() {
    for (name, range) in [("workshop", [550.0, 360.0]), ("inventory", [24700.0, 25600.0])] {
        let model = notation::read(&example(name)).model;
        let mut restated = Restated::plain(&model);
        restated.columns.fill(1e6);
        restated.objective = 1e6;
        let text = restated.text(&model);

        let (report, fan) = (run(Robust, &text, &[]), run(Fan, &text, &[]));
        for (side, value) in ["best", "worst"].into_iter().zip(range) {
            assert_eq!(report[side]["value"], 1e6 * value, "{name}");
            assert!(report[side]["proven"] == true && number(&report[side]["gap"]) <= 1e-4, "{report}");
            assert_near(&fan["steps"][5][side], 1e6 * value);
        }
    }
}

#[test]
fn a_cost_that_moves_alone_breaks_nothing_and_gives_exact_ends() {
    let text = "min 40 a - 30 b; a + b <= 90000000; a - b >= -20000000; uncertain; cost(a) +- 50";
    for method in ["auto", "exact", "relaxation"] {
        let report = run(Robust, text, &[("method", method)]);
        assert_eq!([&report["best"]["exact_value"], &report["worst"]["exact_value"]], ["-2000000000", "-600000000"]);
        assert!(report["best"]["bound"].as_f64().is_none_or(|bound| bound <= -2e9), "{report}");
        assert_eq!([&report["can_be_infeasible"], &report["can_be_unbounded"]], [false, false]);
    }
}
