//! Where a cut comes from, in words.

use super::listing;
use crate::mip::CutFamily;
use crate::mip::record::Derivation;
use crate::model::number::brief;

/// `entries` as a sum over `names`.
pub fn sum(entries: &[(usize, f64)], number: fn(f64) -> String, name: &dyn Fn(usize) -> String) -> String {
    let term = |(place, &(index, entry)): (usize, &(usize, f64))| {
        let sign = [["", "−"], [" + ", " − "]][usize::from(place > 0)][usize::from(entry < 0.0)];
        match &number(entry.abs())[..] {
            "1" => format!("{sign}{}", name(index)),
            size => format!("{sign}{size} {}", name(index)),
        }
    };
    entries.iter().enumerate().map(term).collect()
}

impl Derivation {
    /// In small whole numbers where it has them.
    pub fn inequality(&self, variable: &dyn Fn(usize) -> String) -> String {
        let unit = self.unit();
        let turned = self.entries.iter().all(|entry| entry.1 < 0.0);
        let scaled = |value: f64| (value / if turned { -unit } else { unit } * 1e7).round() / 1e7;
        let entries: Vec<(usize, f64)> = self.entries.iter().map(|&(column, entry)| (column, scaled(entry))).collect();
        format!(
            "{} {} {}",
            sum(&entries, |size| brief(size, 4), variable),
            if turned { "≥" } else { "≤" },
            brief(scaled(self.limit), 4).replace('-', "−")
        )
    }

    /// What the stored entries are divided by when written.
    pub fn unit(&self) -> f64 {
        let least = self.entries.iter().map(|entry| entry.1.abs()).fold(f64::INFINITY, f64::min);
        let makes_whole =
            |unit: &f64| self.entries.iter().all(|entry| (entry.1 / unit - (entry.1 / unit).round()).abs() < 1e-7);
        (1..=60).map(|parts| least / f64::from(parts)).find(makes_whole).unwrap_or(least)
    }

    /// `row` gives a source's name, and what its stored form is divided by when written.
    pub fn story(&self, row: &dyn Fn(usize) -> (String, f64)) -> String {
        let weights: Vec<(usize, f64)> =
            self.sources.iter().map(|&(source, weight)| (source, weight * row(source).1)).collect();
        let start = match self.family {
            CutFamily::Gomory | CutFamily::ZeroHalf => sum(&weights, |size| brief(size, 4), &|source| row(source).0),
            _ => listing(weights.iter().map(|source| row(source.0).0), 6),
        };
        match self.family {
            CutFamily::Gomory => format!(
                "The rows added up as {start} give the tableau's row of a fractional variable. Its whole parts must add up to a whole number, so rounding its coefficients loses no integer point."
            ),
            CutFamily::ZeroHalf => format!("The rows added up as {start} have whole coefficients, bounds allowing, and a limit that ends in a half, which can be rounded down."),
            CutFamily::Rounding => format!("Dividing {start} by one of its coefficients leaves a fractional limit. Rounding it down, and the coefficients to match, loses no integer point."),
            CutFamily::Cover => format!("In {start}, some variables are together too heavy, so not all of them can be 1. The others join in as far as their weights allow."),
            CutFamily::FlowCover => format!("In {start}, the capacities of some flows add up to more than can pass, so closing one of them gains less than its capacity."),
            CutFamily::Clique => "Each two of these conflict, so at most one of them holds.".to_owned(),
            CutFamily::ImpliedBound => "The variable has one bound while the binary is 0 and another while it is 1, so the line between the two bounds holds as well.".to_owned(),
        }
    }
}
