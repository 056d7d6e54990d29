//! What makes a model one of two stages: random parameters, their data, and the variables that wait for them.

use super::{Relation, Term};
use serde::{Deserialize, Serialize};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

/// A value for each random parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario(Rc<[f64]>);

impl FromIterator<f64> for Scenario {
    fn from_iter<Values: IntoIterator<Item = f64>>(values: Values) -> Self {
        // Adding 0 takes the sign from a zero, so that equal scenarios hash alike.
        Self(values.into_iter().map(|value| value + 0.0).collect())
    }
}

impl std::ops::Deref for Scenario {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl Eq for Scenario {}

impl Hash for Scenario {
    fn hash<State: Hasher>(&self, state: &mut State) {
        self.iter().for_each(|value| value.to_bits().swap_bytes().hash(state));
    }
}

/// Scenarios with weights. One that was seen twice is listed twice.
pub type Cases = Vec<(Scenario, f64)>;

/// Each scenario that has weight, once, with its probability.
pub fn distribution(cases: &[(Scenario, f64)]) -> Cases {
    let (mut merged, total) = (indexmap::IndexMap::new(), cases.iter().map(|case| case.1).sum::<f64>());
    for (scenario, weight) in cases.iter().filter(|case| case.1 > 0.0) {
        *merged.entry(scenario.clone()).or_default() += weight / total;
    }
    merged.into_iter().collect()
}

/// What can happen besides the samples.
#[derive(Clone, Debug)]
pub enum Support {
    Table(Vec<Scenario>),
    /// All zero-one points within these limits.
    Binary(Vec<Relation>),
}

/// The radius of the Wasserstein ball, or the rule that gives it. An infinite one makes the model robust.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Radius {
    Given(f64),
    Confidence(f64),
    Nu(f64),
    Folds(usize),
}

impl Radius {
    pub const RULES: [&str; 4] = ["radius", "confidence", "nu", "folds"];

    /// An error says what the value must be.
    pub fn by(rule: &str, value: f64) -> Result<Self, &'static str> {
        match rule {
            "confidence" if value > 0.0 && value < 1.0 => Ok(Self::Confidence(value)),
            "confidence" => Err("between 0 and 1"),
            "folds" if value.fract() == 0.0 && (2.0..=100.0).contains(&value) => Ok(Self::Folds(value as usize)),
            "folds" => Err("a whole number from 2 to 100"),
            _ if value < 0.0 => Err("at least 0"),
            "nu" => Ok(Self::Nu(value)),
            _ => Ok(Self::Given(value)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    One,
    Two,
    Largest,
}

impl Metric {
    pub fn between(self, first: &[f64], second: &[f64]) -> f64 {
        let gaps = first.iter().zip(second).map(|(a, b)| (a - b).abs());
        match self {
            Self::One => gaps.sum(),
            Self::Two => gaps.map(|gap| gap * gap).sum::<f64>().sqrt(),
            Self::Largest => gaps.fold(0.0, f64::max),
        }
    }

    /// Between zero-one points that differ in `count` places.
    pub fn of_flips(self, count: usize) -> f64 {
        match self {
            Self::One => count as f64,
            Self::Two => (count as f64).sqrt(),
            Self::Largest => count.min(1) as f64,
        }
    }
}

/// The model's program holds each random parameter at 0.
#[derive(Clone, Debug)]
pub struct Staging {
    pub terms: Vec<Term>,
    /// By column.
    pub is_recourse: Vec<bool>,
    /// A row, and the term and the value for which alone it holds.
    pub conditions: Vec<(usize, (usize, bool))>,
    pub samples: Cases,
    pub tests: Cases,
    pub support: Support,
    pub radius: Radius,
    pub metric: Metric,
    /// The scenarios that a table names.
    pub labels: Vec<(Scenario, String)>,
    pub sketch: Option<Sketch>,
}

/// The network that a model's tables describe.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sketch {
    pub nodes: Vec<String>,
    /// Empty unless a table places every node.
    pub places: Vec<[f64; 2]>,
    pub arcs: Vec<[usize; 2]>,
    /// Where each subscript belongs.
    pub sites: indexmap::IndexMap<String, Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Site {
    Node(usize),
    Arc(usize),
}

impl Sketch {
    /// Where an element such as `fail[l3]` belongs.
    pub fn site_of(&self, name: &str) -> Option<Site> {
        self.sites.get(name.strip_suffix(']')?.split_once('[')?.1).copied()
    }
}
