use super::{Rescaling, Tally, gallery, require};
use crate::integer::{any_problem, enumerate};
use crate::random::whole;
use crate::{assert_near, files, is_near, number, run, seeds};
use fastrand::Rng;
use leeway::Analysis::Solve;
use leeway::internal::mip::Problem;
use leeway::internal::model::LinearProgram;
use leeway::internal::notation::print::print;
use serde_json::Value;

fn text_of(program: LinearProgram, integer: &[bool]) -> String {
    let mut model = files::named(program);
    model.variables.iter_mut().zip(integer).for_each(|(variable, &integer)| variable.integer = integer);
    print(&model).0
}

fn any_options(random: &mut Rng) -> [(&'static str, &'static str); 2] {
    [("proof", random.choice(["off", "auto"]).unwrap()), ("textbook", random.choice(["on", "off"]).unwrap())]
}

/// The gallery's small integer models without conditions, each with its proved optimum.
fn integer_gallery() -> Vec<(Problem, Option<f64>)> {
    let models = gallery().filter(|model| model.is_discrete() && model.logic == Default::default());
    let small = models.filter(|model| {
        model.variables.len() <= 16 && model.program.numbers().all(|(_, number)| number.to_string().len() <= 7)
    });
    let solved = small.map(|model| {
        let integer: Vec<bool> = model.variables.iter().map(|variable| variable.integer).collect();
        let report = run(Solve, &text_of(model.program.clone(), &integer), &[("proof", "on"), ("time-limit", "2")]);
        let problem = Problem { program: model.program, ..Problem::new(LinearProgram::default(), integer) };
        report["proof"].is_object().then(|| (problem, report["objective"].as_f64()))
    });
    solved.flatten().collect()
}

fn has_optimum(report: &Value, optimum: Option<f64>, own_value: impl Fn(f64) -> f64) -> Result<(), String> {
    let status = if optimum.is_some() { "optimal" } else { "infeasible" };
    let found = report["objective"].as_f64().map(own_value);
    let is_right =
        report["status"] == status && optimum.zip(found).is_none_or(|(optimum, found)| is_near(found, optimum, 1e-6));
    require(is_right, || format!("{} at {found:?} and not {optimum:?}", report["status"]))
}

#[test]
fn integer_programs_keep_their_answer_with_and_without_the_proof() {
    let (mut tally, gallery) = (Tally::new("integer"), integer_gallery());
    assert!(gallery.len() >= 3);
    for seed in seeds(600) {
        let random = &mut Rng::with_seed(seed);
        let (Problem { program, integer, .. }, optimum) = if seed % 10 == 0 {
            random.choice(&gallery).unwrap().clone()
        } else {
            let problem = any_problem(random);
            let optimum = enumerate(&problem).map(|point| problem.program.objective(&point));
            (problem, optimum)
        };
        let (rescaling, options) = (Rescaling::drawn(random, &program, &integer), any_options(random));
        let text = text_of(rescaling.applied(&program), &integer);
        let report = run(Solve, &text, &options);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
            continue;
        }
        let is_proved = options[0].1 == "off" || !integer.contains(&true) || report["proof"].is_object();
        let judgement = has_optimum(&report, optimum, |value| rescaling.old_objective(value))
            .and_then(|()| require(is_proved, || "no proof".to_owned()));
        tally.judge(seed, judgement.map_err(|fault| format!("{fault} with {options:?}\n{text}")));
    }
    tally.finish();
}

/// Products with a set-up cost share one resource, or meet one demand. The best plan makes only one of them.
#[test]
fn a_big_m_of_any_size_changes_nothing() {
    let mut tally = Tally::new("big M");
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let (limit, big_m) = (whole(random, 20, 200), random.i32(3..=15));
        let product = |_| [whole(random, 2, 20), whole(random, 1, 8), whole(random, 5, 400)];
        let products: Vec<[f64; 3]> = (0..1 + seed % 5).map(product).collect();
        let (is_demand, is_inverted) = (random.bool(), random.bool());

        let (mut objective, mut sum, mut switches) = (String::new(), String::new(), String::new());
        for (index, [price, need, setup]) in products.iter().enumerate() {
            let is_on = if is_inverted { format!("(1 - y{index})") } else { format!("y{index}") };
            objective += &format!(" + {} x{index} - {setup} * {is_on}", if is_demand { -price } else { *price });
            sum += &format!(" + {need} x{index}");
            switches += &format!("x{index} <= 1e{big_m} * {is_on}; binary y{index}\n");
        }
        let text = format!("max 0{objective}\n0{sum} {} {limit}\n{switches}", if is_demand { ">=" } else { "<=" });
        let (sign, idle) = if is_demand { (-1.0, f64::NEG_INFINITY) } else { (1.0, 0.0) };
        let optimum =
            products.iter().map(|[price, need, setup]| sign * price * limit / need - setup).fold(idle, f64::max);

        let options = any_options(random);
        let report = run(Solve, &text, &options);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            let judgement = has_optimum(&report, Some(optimum), |value| value);
            tally.judge(seed, judgement.map_err(|fault| format!("{fault} with {options:?}\n{text}")));
        }
    }
    tally.finish();
}

/// With limits near 1e12 the best whole point is one of the few near the relaxation's corner.
#[test]
fn the_last_digit_of_a_huge_integer_is_right() {
    let mut tally = Tally::new("huge integers");
    for seed in seeds(200) {
        let random = &mut Rng::with_seed(seed);
        let [first, second] = [(); 2].map(|()| [random.i64(1..=9), random.i64(2..=9)]);
        let capacity = 10i64.pow(random.u32(6..=13)) + random.i64(..1000).rem_euclid(1000);
        // Swapping a multiple of both sizes for the better product never loses, so the worse one needs few tries.
        let best_with = |few: [i64; 2], many: [i64; 2]| {
            (0..10).map(move |count| count * few[0] + (capacity - count * few[1]) / many[1] * many[0])
        };
        let optimum = best_with(first, second).chain(best_with(second, first)).max().unwrap();
        let text = format!(
            "max {} a + {} b; {} a + {} b <= {capacity}; integer a, b",
            first[0], second[0], first[1], second[1]
        );
        let report = run(Solve, &text, &[("textbook", random.choice(["on", "off"]).unwrap()), ("time-limit", "5")]);
        if report["status"] == "limit" {
            tally.unconfirmed(seed);
        } else {
            let is_right = report["proof"]["objective"].as_str() == Some(&optimum.to_string())
                && number(&report["objective"]) == optimum as f64;
            tally.judge(seed, require(is_right, || format!("{} and not {optimum}\n{text}", report["objective"])));
        }
    }
    tally.finish();
}

#[test]
fn an_integer_stays_within_a_huge_bound() {
    for proof in ["on", "off"] {
        let report = run(Solve, "max n + m; n <= 7e12; 2 m <= 5; integer n, m", &[("proof", proof)]);
        assert_eq!(report["variables"]["n"]["value"], 7e12);
        assert_near(&report["variables"]["m"]["value"], 2.0);
    }
}
