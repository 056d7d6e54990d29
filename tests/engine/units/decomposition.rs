use super::rescaling::times_ten_to;
use super::{Rescaling, Tally, require};
use crate::{decomposition, example, example_file, files, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis::{Decompose, Solve};
use leeway::internal::model::{Interval, LinearProgram, Model};
use leeway::internal::notation::{self, print::print};
use serde_json::Value;

/// With the integers and the blocks of `model`.
fn text_of(program: &LinearProgram, model: &Model) -> String {
    let mut named = files::named(program.clone());
    named.variables.iter_mut().zip(&model.variables).for_each(|(new, old)| new.integer = old.integer);
    let block =
        |rows: &[usize]| format!("block {}\n", Vec::from_iter(rows.iter().map(|row| format!("r{row}"))).join(", "));
    print(&named).0 + &String::from_iter(model.groups.iter().map(|group| block(&group.rows)))
}

/// Now and then from the gallery, or with a row repeated, a variable fixed or a variable whole.
fn any_model(random: &mut Rng, method: &str) -> Model {
    let is_benders = method == "benders";
    if random.u8(..20) == 0 {
        let name = if is_benders { "warehouses" } else { random.choice(["farms", "two-plants"]).unwrap() };
        return notation::read(&example(name)).model;
    }
    let is_bounded = random.bool();
    let mut model = notation::read(&decomposition::model(random, is_bounded, is_benders)).model;
    let program = &mut model.program;

    if random.u8(..3) == 0 {
        let row = random.usize(..program.row_count());
        let copy = program.add_row(Vec::from_iter(program.rows.line(row).iter()), program.limits[row]);
        model.groups.iter_mut().filter(|group| group.rows.contains(&row)).for_each(|group| group.rows.push(copy));
    }
    let [fixed, whole] = [(); 2].map(|()| random.usize(..program.column_count()));
    if random.u8(..4) == 0 {
        program.bounds[fixed] = Interval::point(f64::from(random.u8(..4)));
    }
    model.variables[whole].integer = is_bounded && random.u8(..3) == 0;
    model
}

fn agrees(
    report: &Value,
    expected: &Value,
    model: &Model,
    rescaling: &Rescaling,
    tolerance: f64,
) -> Result<(), String> {
    require(report["status"] == expected["status"], || format!("{} and not {}", report["status"], expected["status"]))?;
    let Some(optimum) = expected["objective"].as_f64() else { return Ok(()) };
    for field in ["objective", "bound"] {
        let found = report[field].as_f64().map_or(f64::NAN, |value| rescaling.old_objective(value));
        // The consensus's bound is the best that it met on its way, and need not be close.
        let is_loose =
            report["method"] == "consensus" && field == "bound" && model.program.sense.sign() * (found - optimum) < 0.0;
        require(is_loose || is_near(found, optimum, tolerance), || format!("the {field} {found} is not {optimum}"))?;
    }

    let program = &model.program;
    let value = |column| rescaling.old_value(column, number(&report["variables"][format!("x{column}")]));
    let point: Vec<f64> = (0..program.column_count()).map(value).collect();
    let activities = point.iter().copied().chain(program.rows.lines().map(|row| row.dot(&point)));
    let mut limits = program.bounds.iter().chain(&program.limits).zip(activities);
    require(limits.all(|(limits, at)| is_near(at, limits.nearest(at), 20.0 * tolerance)), || {
        format!("{point:?} is not feasible")
    })
}

fn keeps_its_answer(method: &'static str, count: u64, tolerance: f64) {
    let mut tally = Tally::new(method);
    for seed in seeds(count) {
        let random = &mut Rng::with_seed(seed);
        let model = any_model(random, method);
        let plain = text_of(&model.program, &model);
        let expected = match model.is_discrete() && method != "benders" {
            true => run(Decompose, &plain, &[("method", "dantzig-wolfe")]),
            false => run(Solve, &plain, &[]),
        };

        let is_whole = Vec::from_iter(model.variables.iter().map(|variable| variable.integer));
        let rescaling = Rescaling::drawn(random, &model.program, &is_whole);
        let text = text_of(&rescaling.applied(&model.program), &model);
        let report = run(Decompose, &text, &[("method", method), ("time-limit", "5")]);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            let judgement = agrees(&report, &expected, &model, &rescaling, tolerance);
            tally.judge(seed, judgement.map_err(|fault| format!("{fault}\n{text}")));
        }
    }
    tally.finish();
}

#[test]
fn dantzig_wolfe_keeps_its_answer() {
    keeps_its_answer("dantzig-wolfe", 400, 2e-6);
}

#[test]
fn the_consensus_keeps_its_answer() {
    keeps_its_answer("consensus", 200, 2e-3);
}

#[test]
fn benders_keeps_its_answer() {
    keeps_its_answer("benders", 400, 2e-6);
}

/// Each row's length, and its demand if it is a piece or else its cost.
fn any_order(random: &mut Rng) -> Vec<(f64, bool, f64)> {
    if random.u8(..50) == 0 {
        let text = example_file("timber.csv");
        let rows =
            text.lines().map(|line| Vec::from_iter(line.split(',').rev().map(|cell| cell.trim().parse::<f64>())));
        let read = |cells: Vec<Result<f64, _>>| match cells[..] {
            [Err(_), Ok(demand), Ok(length), ..] => Some((length, true, demand)),
            [Ok(cost), Err(_), Ok(length), ..] => Some((length, false, cost)),
            _ => None,
        };
        return rows.filter_map(read).collect();
    }
    let pieces = random.usize(1..6);
    let row = |row: usize| match row < pieces {
        true => (f64::from(random.u8(9..40)), true, f64::from(random.u8(..30))),
        false => (f64::from(random.u8(40..70)), false, f64::from(random.u8(4..9))),
    };
    (0..pieces + 1 + pieces % 3).map(row).collect()
}

#[test]
fn cutting_stock_keeps_its_answer() {
    let mut tally = Tally::new("cutting stock");
    for seed in seeds(100) {
        let random = &mut Rng::with_seed(seed);
        let order = any_order(random);
        let text = |[lengths, demands, costs]: [i32; 3]| {
            let row = |&(length, is_piece, amount): &(f64, bool, f64)| match is_piece {
                true => format!("{},{},\n", times_ten_to(length, lengths), times_ten_to(amount, demands)),
                false => format!("{},,{}\n", times_ten_to(length, lengths), times_ten_to(amount, costs)),
            };
            format!("length,demand,cost\n{}", String::from_iter(order.iter().map(row)))
        };
        let optimum = number(&run(Decompose, &text([0; 3]), &[])["objective"]);

        // As far as an order's limits allow.
        let exponents @ [_, demands, costs] = [random.i32(-2..=5), random.i32(0..=6), random.i32(-6..=9)];
        let (method, tolerance) = random.choice([("dantzig-wolfe", 2e-6), ("consensus", 2e-3)]).unwrap();
        let report = run(Decompose, &text(exponents), &[("method", method), ("time-limit", "5")]);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
            continue;
        }
        let [found, bound, cost] = [&report["objective"], &report["cutting"]["bound"], &report["cutting"]["cost"]]
            .map(|value| times_ten_to(number(value), -demands - costs));
        let holds = is_near(found, optimum, tolerance) && bound <= cost && optimum * (1.0 - tolerance) <= bound;
        tally.judge(seed, require(holds, || format!("{found}, {bound} and {cost} for {optimum}\n{}", text(exponents))));
    }
    tally.finish();
}
