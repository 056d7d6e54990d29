use super::{Rescaling, Tally, gallery, require};
use crate::exact::{self, Verdict};
use crate::simplex::small_program;
use crate::{files, is_near, number, routes, run, seeds};
use fastrand::Rng;
use leeway::Analysis::Solve;
use leeway::internal::model::LinearProgram;
use leeway::internal::notation::print::print;
use serde_json::{Value, json};

fn text_of(program: &LinearProgram) -> String {
    print(&files::named(program.clone())).0
}

/// Holds the report on the rescaled `program` against the `expected` answer to `program` itself.
pub fn agrees(report: &Value, program: &LinearProgram, rescaling: &Rescaling, expected: Verdict) -> Result<(), String> {
    let status = match expected {
        Verdict::Optimal(_) => "optimal",
        Verdict::Infeasible => "infeasible",
        Verdict::Unbounded => "unbounded",
    };
    require(report["status"] == status, || format!("{} and not {status}", report["status"]))?;
    let Verdict::Optimal(optimum) = expected else { return Ok(()) };

    let objective = rescaling.old_objective(number(&report["objective"]));
    require(is_near(objective, optimum, 1e-6), || format!("{objective} and not {optimum}"))?;
    let value = |column| rescaling.old_value(column, number(&report["variables"][format!("x{column}")]["value"]));
    let point: Vec<f64> = (0..program.column_count()).map(value).collect();
    // A moved value has only a float's digits, and a big M multiplies what they miss.
    let size = |(column, entry): (usize, f64)| (entry * (point[column] + rescaling.shift[column])).abs();
    let lost = 4.0 * f64::EPSILON * program.rows.lines().map(|row| row.iter().map(size).sum()).fold(0.0, f64::max);
    require(program.violation(&point) < 1e-6 + lost, || format!("{point:?} is not feasible"))
}

fn any_program(random: &mut Rng, gallery: &[LinearProgram]) -> LinearProgram {
    match random.u8(..10) {
        0 => random.choice(gallery).unwrap().clone(),
        1..=4 => small_program(random),
        _ => routes::reducible(random, 9),
    }
}

fn linear_gallery() -> Vec<LinearProgram> {
    let models = gallery().filter(|model| model.curved.is_empty() && model.rows.len() + model.variables.len() <= 25);
    // The two about the last digits of their data are no longer the same model once they are moved.
    let is_short = |number: f64| number.is_infinite() || (number * 1e4).round() / 1e4 == number;
    models.map(|model| model.program).filter(|program| program.numbers().all(|(_, number)| is_short(number))).collect()
}

#[test]
fn linear_programs_keep_their_answer_by_every_route() {
    let (mut tally, gallery) = (Tally::new("linear"), linear_gallery());
    for seed in seeds(600) {
        let random = &mut Rng::with_seed(seed);
        let program = any_program(random, &gallery);
        let rescaling = Rescaling::drawn(random, &program, &[]);
        let options = [
            ("proof", random.choice(["off", "off", "off", "auto"]).unwrap()),
            ("presolve", random.choice(["on", "off"]).unwrap()),
            ("algorithm", random.choice(["dual", "dual", "primal", "barrier", "sifting"]).unwrap()),
        ];
        let text = text_of(&rescaling.applied(&program));
        let report = run(Solve, &text, &options);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            let judgement = agrees(&report, &program, &rescaling, exact::solve(&program));
            tally.judge(seed, judgement.map_err(|fault| format!("{fault} with {options:?}\n{text}")));
        }
    }
    tally.finish();
}

#[test]
fn uniqueness_and_both_sides_of_each_dual_scale() {
    let (mut tally, gallery) = (Tally::new("prices"), linear_gallery());
    for seed in seeds(500) {
        let random = &mut Rng::with_seed(seed);
        let program = any_program(random, &gallery);
        let rescaling = Rescaling::drawn(random, &program, &[]);
        let text = text_of(&rescaling.applied(&program));
        let [plain, rescaled] = [&text_of(&program), &text].map(|text| run(Solve, text, &[]));
        if plain["status"] != "optimal" {
            continue;
        }
        let same_sides = |row: usize| {
            let [old, new] = [&plain, &rescaled].map(|report| {
                let row = &report["constraints"][format!("r{row}")];
                let sides = if row["dual_sides"].is_null() {
                    json!([row["dual"], row["dual"]])
                } else {
                    row["dual_sides"].clone()
                };
                [sides[0].as_f64(), sides[1].as_f64()]
            });
            let is_same = old.into_iter().zip(new).all(|sides| match sides {
                (Some(old), Some(new)) => is_near(rescaling.old_dual(row, new), old, 1e-6),
                (old, new) => old == new,
            });
            require(is_same, || format!("r{row} has the slopes {new:?} for {old:?}"))
        };
        let judgement = require(plain["unique"] == rescaled["unique"], || format!("unique is {}", rescaled["unique"]))
            .and_then(|()| (0..program.row_count()).try_for_each(same_sides));
        tally.judge(seed, judgement.map_err(|fault| format!("{fault}\n{text}")));
    }
    tally.finish();
}
