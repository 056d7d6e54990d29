//! Steps, the dual and the diagnosis say the same in any units.

use super::restated::{Restated, certain_model, gallery, verdict};
use super::{Tally, require};
use crate::exact::Verdict;
use crate::{attempt, number, run, seeds};
use dashu_ratio::RBig;
use fastrand::Rng;
use leeway::Analysis;
use leeway::internal::model::Model;
use serde_json::Value;

struct Case {
    model: Model,
    new: Restated,
    text: String,
}

impl Case {
    fn agrees(&self, status: &Value, objective: Option<f64>) -> Result<(), String> {
        let expected = verdict(&self.model.program);
        let holds = match expected {
            Verdict::Optimal(exact) => objective.is_some_and(|value| self.new.agrees(value, exact, &self.model)),
            Verdict::Infeasible => status == "infeasible",
            Verdict::Unbounded => status == "unbounded",
        };
        require(holds, || format!("{status} {objective:?}, not {expected:?}"))
    }

    fn plain(&self) -> String {
        Restated::plain(&self.model).text(&self.model)
    }
}

/// `judge` gives `None` for an unconfirmed answer.
fn for_each_case(name: &'static str, judge: impl Fn(&Case, u64) -> Option<Result<(), String>>) {
    let is_small = |model: &Model| model.variables.len() <= 12 && model.rows.len() <= 12;
    let gallery: Vec<Model> = gallery().into_iter().filter(is_small).collect();
    let mut tally = Tally::new(name);
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let model = certain_model(seed, random, 2 + seed as usize / 4 % 3, &gallery);
        let new = Restated::random(random, &model, 1e6);
        let case = Case { text: new.text(&model), model, new };
        match judge(&case, seed) {
            Some(judgement) => tally.judge(seed, judgement.map_err(|fault| format!("{fault}\n{}", case.text))),
            None => tally.unconfirmed(seed),
        }
    }
    tally.finish();
}

#[test]
fn steps_and_the_central_path_end_at_the_optimum_in_any_units() {
    for_each_case("steps", |case, _| {
        let report = run(Analysis::Steps, &case.text, &[("rule", "bland")]);
        let objective = report["objective"].as_str().map(|it| it.parse::<RBig>().unwrap().to_f64().value());
        let last = |report: &Value| report["paths"]["central"].as_array()?.last()?.as_array().cloned();
        let plain = run(Analysis::Steps, &case.plain(), &[("rule", "bland")]);

        let ends_well = match (last(&report), last(&plain), objective) {
            (Some(end), Some(_), Some(best)) => {
                let end: Vec<f64> =
                    end.iter().enumerate().map(|(column, at)| case.new.own_value(column, number(at))).collect();
                crate::is_near(case.model.program.objective(&end), best / case.new.objective, 1e-2)
            }
            (end, plain, _) => end.is_some() == plain.is_some(),
        };
        let fault = || format!("the path ends at {:?}, not {:?}", last(&report), last(&plain));
        Some(case.agrees(&report["status"], objective).and(require(ends_well, fault)))
    });
}

#[test]
fn the_dual_meets_the_primal_in_any_units() {
    for_each_case("duals", |case, seed| {
        let report = match attempt(Analysis::Duality, &case.text, &[("proof", ["on", "off"][seed as usize / 8 % 2])]) {
            Ok(report) => report,
            Err(error) => return Some(require(error.contains("no limits"), || error)),
        };
        let [primal, dual] = [&report["primal"], &report["dual"]];
        (primal["status"] != "limit" && dual["status"] != "limit").then_some(())?;

        let is_tight = |pair: &Value| pair["primal"]["slack"] == 0.0 || pair["dual"]["slack"] == 0.0;
        let of_dual = match primal["status"].as_str() {
            Some("optimal") => case.agrees(&dual["status"], dual["objective"].as_f64()).and_then(|()| {
                let loose = report["pairs"].as_array().unwrap().iter().find(|pair| !is_tight(pair));
                loose.map_or(Ok(()), |pair| Err(format!("neither side is tight in {pair}")))
            }),
            Some("unbounded") => require(dual["status"] == "infeasible", || dual.to_string()),
            _ => require(dual["status"] != "optimal", || dual.to_string()),
        };
        Some(case.agrees(&primal["status"], primal["objective"].as_f64()).and(of_dual))
    });
}

#[test]
fn a_diagnosis_finds_the_same_parallel_rows_in_any_units() {
    for_each_case("diagnoses", |case, _| {
        let [plain, report] = [&case.plain(), &case.text].map(|text| run(Analysis::Diagnose, text, &[]));
        (report["status"] != "limit").then_some(())?;

        let parallel = |report: &Value| {
            let mut findings = report["findings"].as_array().unwrap().iter();
            findings.find(|finding| finding["code"] == "nearly-parallel").map(|finding| finding["rows"].clone())
        };
        let same = require(parallel(&plain) == parallel(&report), || report["findings"].to_string());
        Some(case.agrees(&report["status"], report["objective"].as_f64()).and(same))
    });
}

#[test]
fn small_units_are_not_taken_for_specks() {
    let has_speck = |text: &str| run(Analysis::Diagnose, text, &[])["findings"].to_string().contains("below-tolerance");
    assert!(!has_speck("max 3e-8 x + 2e-8 y; a: 1e-7 x + 2e-7 y <= 4e-7; x <= 3"));
    assert!(!has_speck("max x + y; a: x + 2 y <= 4e-8; x <= 3e-8"));
    assert!(has_speck("max x + y; a: x + 2e-8 y <= 4; y <= 3"));
}
