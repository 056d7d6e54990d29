//! Units must not matter: each analysis gets models with their limits, costs, rows and columns multiplied by powers of
//! ten and their origin moved. The answer must scale and the status must stay.

mod curved;
mod decomposition;
mod explore;
mod integer;
mod interdiction;
mod lessons;
mod linear;
mod rescaling;
mod restated;
mod risk;
mod robust;
mod semidefinite;
mod shapes;
mod two_stage;

use fastrand::Rng;
use leeway::internal::model::Model;
use leeway::internal::notation;
use rescaling::Rescaling;

/// The gallery's models that need no other file and have one stage, in the order of their names.
pub fn gallery() -> impl Iterator<Item = Model> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let texts = paths.into_iter().filter(|path| path.extension().is_some_and(|ending| ending == "lw"));
    let readings = texts.map(|path| notation::read(&std::fs::read_to_string(path).unwrap()));
    readings
        .filter(|reading| !reading.has_errors())
        .map(|reading| reading.model)
        .filter(|model| model.staging.is_none())
}

pub fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// From 1e-6 to 1e9.
pub fn power_of_ten(random: &mut Rng) -> f64 {
    format!("1e{}", random.i32(-6..=9)).parse().unwrap()
}

/// Counts a property test's answers. Any wrong one fails the test, and so do too many that were unconfirmed.
pub struct Tally {
    name: &'static str,
    right: usize,
    unconfirmed: Vec<u64>,
    wrong: Vec<String>,
}

impl Tally {
    pub fn new(name: &'static str) -> Self {
        Self { name, right: 0, unconfirmed: Vec::new(), wrong: Vec::new() }
    }

    pub fn unconfirmed(&mut self, seed: u64) {
        self.unconfirmed.push(seed);
    }

    /// An error says what was wrong.
    pub fn judge(&mut self, seed: u64, judgement: Result<(), String>) {
        match judgement {
            Ok(()) => self.right += 1,
            Err(fault) => self.wrong.push(format!("seed {seed}: {fault}")),
        }
    }

    pub fn finish(self) {
        let Self { name, right, unconfirmed, wrong } = self;
        let total = right + unconfirmed.len() + wrong.len();
        println!("{name}: {total} models, {} wrong, {} unconfirmed {unconfirmed:?}", wrong.len(), unconfirmed.len());
        assert!(wrong.is_empty(), "{}", wrong[..wrong.len().min(5)].join("\n\n"));
        assert!(right > 0 && 200 * unconfirmed.len() < total.max(201), "too many are unconfirmed");
    }
}
