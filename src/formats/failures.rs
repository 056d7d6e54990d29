//! What the models of rare failures share: their tables in the notation, and their seeded data.

use crate::model::number::rounded;
use std::collections::BTreeMap;

/// How the failures are drawn, and what one costs.
#[derive(Clone, Copy)]
pub struct Risks {
    pub samples: usize,
    pub tests: usize,
    /// The mean number of failures in a scenario: ψ.
    pub rarity: f64,
    /// The cost of a shortfall, as a multiple of the greatest running cost: φ.
    pub impact: f64,
    pub seed: u64,
}

/// A table under its opening line, with a label before each row's numbers.
pub(super) fn table(opening: &str, header: &str, rows: impl Iterator<Item = (String, Vec<f64>)>) -> String {
    let line = |(label, numbers): (String, Vec<f64>)| {
        format!(
            "  {label}{}\n",
            String::from_iter(numbers.into_iter().map(|number| format!(", {}", rounded(number, 9))))
        )
    };
    format!("\n{opening}\n  {header}\n{}", String::from_iter(rows.map(line)))
}

impl Risks {
    /// The ball, and the samples and tests in which each of `parts` fails on its own.
    pub(super) fn data(&self, parts: &[String], random: &mut fastrand::Rng) -> String {
        let mut drawn = |(opening, count): (&str, usize)| {
            let mut counts = BTreeMap::<Vec<bool>, usize>::new();
            for _ in 0..count {
                *counts
                    .entry(parts.iter().map(|_| random.f64() * (parts.len() as f64) < self.rarity).collect())
                    .or_default() += 1;
            }
            let row =
                |(failed, count): (Vec<bool>, usize)| (count.to_string(), failed.into_iter().map(f64::from).collect());
            table(opening, &format!("count, {}", parts.join(", ")), counts.into_iter().map(row))
        };
        let tables = [("samples", self.samples), ("tests", self.tests)].into_iter().filter(|table| table.1 > 0);
        format!("\nsupport binary\nwasserstein nu 0.1 norm 1\n{}", String::from_iter(tables.map(&mut drawn)))
    }
}
