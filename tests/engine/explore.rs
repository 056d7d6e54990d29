use crate::exact::{self, Verdict};
use crate::{assert_near, attempt, example, is_near, random, run, seeds};
use fastrand::Rng;
use leeway::internal::engine::report::{CurveReport, MapReport, Status};
use leeway::internal::model::Model;
use leeway::internal::notation;
use leeway::{Analysis, Request};

fn answer(analysis: Analysis, text: &str, term: &str) -> leeway::internal::engine::report::Answer {
    leeway::run(&Request::new(analysis, text).option("term", term), &|| 0.0).unwrap().answer
}

/// The exact verdict with the first terms at `values`, which must be short binary fractions.
fn assert_agrees(model: &Model, values: &[f64], status: Status, value: Option<f64>, text: &str) {
    let changes: Vec<f64> =
        values.iter().zip(&model.uncertainty.terms).map(|(value, term)| value - term.nominal).collect();
    let agrees = match exact::solve(&model.uncertainty.apply(&model.program, &changes)) {
        Verdict::Optimal(exact) => value.is_some_and(|value| is_near(value, exact, 1e-6)),
        Verdict::Infeasible => status == Status::Infeasible,
        Verdict::Unbounded => status == Status::Unbounded,
    };
    assert!(agrees, "{status:?} {value:?} at {values:?}\n{text}");
}

fn on_grid(value: f64) -> f64 {
    (value * 65536.0).round() / 65536.0
}

pub fn area(corners: &[[f64; 2]]) -> f64 {
    0.5 * corners.iter().zip(corners.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>()
}

#[test]
fn curves_have_no_gaps_and_agree_with_exact_solves() {
    for seed in seeds(150) {
        let text = random::uncertain_model(&mut Rng::with_seed(seed), "box");
        let model = notation::read(&text).model;
        let leeway::internal::engine::report::Answer::Curve(CurveReport { pieces, .. }) =
            answer(Analysis::Curve, &text, &model.uncertainty.terms[0].name())
        else {
            panic!()
        };
        assert!(pieces.windows(2).all(|pair| is_near(pair[0].range.high, pair[1].range.low, 1e-6)), "{text}");
        for piece in pieces.iter().filter(|piece| piece.range.width() > 1e-3) {
            for at in [0.03, 0.41, 0.97].map(|share| on_grid(piece.range.low + share * piece.range.width())) {
                assert_agrees(&model, &[at], piece.status, piece.value(None, at), &text);
            }
        }
    }
}

#[test]
fn maps_cover_the_set_and_agree_with_exact_solves() {
    for seed in seeds(90) {
        let text = random::uncertain_model(&mut Rng::with_seed(seed), ["box", "budget", "ball"][seed as usize % 3]);
        let model = notation::read(&text).model;
        let leeway::internal::engine::report::Answer::Map(MapReport { cells, outline, nominal, .. }) =
            answer(Analysis::Map, &text, &model.uncertainty.terms[0].name())
        else {
            panic!()
        };
        assert!(cells.iter().map(|cell| area(&cell.corners)).sum::<f64>() >= 0.99999 * area(&outline), "{text}");
        for cell in cells.iter().filter(|cell| area(&cell.corners) > 1e-2) {
            let mean =
                |axis: usize| cell.corners.iter().map(|corner| corner[axis]).sum::<f64>() / cell.corners.len() as f64;
            let point = [0, 1]
                .map(|axis| on_grid(0.63 * mean(axis) + 0.26 * cell.corners[0][axis] + 0.11 * cell.corners[1][axis]));
            let value = cell.objective.map(|surface| surface.at([point[0] - nominal[0], point[1] - nominal[1]]));
            assert_agrees(&model, &point, cell.status, value, &text);
        }
    }
}

#[test]
fn a_map_that_runs_out_of_time_still_tiles_the_set() {
    for readings in [30.0, 100.0, 300.0] {
        let count = std::cell::Cell::new(0.0);
        let clock = || count.replace(count.get() + 1.0) / readings;
        let request = Request::new(Analysis::Map, example("product-mix")).option("time-limit", "1");
        let leeway::internal::engine::report::Answer::Map(map) = leeway::run(&request, &clock).unwrap().answer else {
            panic!()
        };
        assert!(is_near(map.cells.iter().map(|cell| area(&cell.corners)).sum(), area(&map.outline), 1e-7));
        assert!(map.warnings.iter().all(|warning| !warning.contains("unconfirmed")));
    }
}

#[test]
fn any_number_of_a_model_has_a_curve() {
    let text = "param a = 2; param b = 3 a; max 5 x; r: a x <= 12; s: x <= b + 1";
    let curve = |term| run(Analysis::Curve, text, &[("term", term), ("from", "2"), ("to", "20")]);
    assert_eq!(curve("rhs(r)")["pieces"][0]["range"], serde_json::json!([2.0, 14.0]));
    assert_eq!(curve("b")["pieces"][0]["variables"]["x"], serde_json::json!([3.0, 6.0]));
    assert_eq!(curve("a")["exact"], false);
    assert!(attempt(Analysis::Curve, text, &[("term", "rhs(rr)")]).unwrap_err().contains("did you mean `r`?"));
}

#[test]
fn tornado_and_fan_match_a_model_solved_by_hand() {
    // The value is cost × limit.
    let text = "max 4 x; r: x <= 10; uncertain; cost(x) +- 1; rhs(r) +- 2";
    let tornado = run(Analysis::Tornado, text, &[]);
    assert_eq!(tornado["terms"]["cost(x)"]["objective"], serde_json::json!([30.0, 50.0]));
    assert_eq!(tornado["terms"]["rhs(r)"]["objective"], serde_json::json!([32.0, 48.0]));
    let fan = run(Analysis::Fan, text, &[]);
    assert_eq!(fan["steps"].as_array().unwrap().len(), 11);
    for step in fan["steps"].as_array().unwrap() {
        let scale = crate::number(&step["scale"]);
        assert_near(&step["best"], (4.0 + scale) * (10.0 + 2.0 * scale));
        assert_near(&step["worst"], (4.0 - scale) * (10.0 - 2.0 * scale));
    }
    // Alone, heat gives (4 + 2h)(7.5 − 3h) + 3(5 + h), which peaks inside its range.
    assert_near(&run(Analysis::Tornado, &example("heatwave"), &[])["terms"]["heat"]["objective"][1], 46.5);
}
