//! The engine's tests, in one program so that they link once.

mod command_line;
mod deadlines;
mod decomposition;
mod diagnosis;
mod editing;
mod exact;
mod explore;
mod files;
mod fuzz;
mod gallery;
mod guidelines;
mod indexing;
mod integer;
mod interdiction;
mod layering;
mod limits;
mod links;
mod logic;
mod notation;
mod power;
mod proof;
mod random;
mod relief;
mod risk;
mod robust;
mod routes;
mod shapes;
mod simplex;
mod steps;
mod two_stage;
mod units;

use leeway::{Analysis, Request};
use serde_json::Value;

fn attempt(analysis: Analysis, text: &str, options: &[(&str, &str)]) -> Result<Value, String> {
    let request =
        options.iter().fold(Request::new(analysis, text), |request, (name, value)| request.option(*name, value));
    let start = std::time::Instant::now();
    let report = leeway::run(&request, &|| start.elapsed().as_secs_f64()).map_err(|error| error.to_string())?;
    assert!(!report.to_string().is_empty());
    if chosen_seed().is_some() {
        println!("{analysis:?} with {options:?}:\n{text}\n{report}");
    }
    Ok(serde_json::from_str(&report.to_json()).unwrap())
}

fn run(analysis: Analysis, text: &str, options: &[(&str, &str)]) -> Value {
    attempt(analysis, text, options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn example(name: &str) -> String {
    example_file(&format!("{name}.lw"))
}

fn example_file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

fn is_near(actual: f64, expected: f64, tolerance: f64) -> bool {
    actual == expected || (actual - expected).abs() <= tolerance * expected.abs().max(1.0)
}

#[track_caller]
fn assert_near(actual: &Value, expected: f64) {
    assert!(is_near(number(actual), expected, 1e-7), "{actual} is not {expected}");
}

/// The one seed that `LEEWAY_SEED` names.
fn chosen_seed() -> Option<u64> {
    std::env::var("LEEWAY_SEED").ok().map(|seed| seed.parse().unwrap())
}

/// The seeds of a property test. `LEEWAY_CASES=20` runs twenty times as many.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let all = 0..count * std::env::var("LEEWAY_CASES").map_or(1, |factor| factor.parse().unwrap());
    chosen_seed().map_or(all, |seed| seed..seed + 1)
}
