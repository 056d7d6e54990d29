//! What floating-point multipliers prove, worked out exactly. Any multipliers give a valid bound; good ones a tight one.

use super::ExactProgram;
use super::program::whole;
use crate::linalg::small::largest_magnitude;
use crate::model::Side;
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::{RBig, Relaxed};

/// Multipliers are rounded to this many binary digits below the largest.
const DIGITS: i32 = 100;
/// Or to this many decimal ones.
const DECIMALS: i32 = 11;

impl ExactProgram {
    /// A value that no feasible point beats, by `duals` in the program's own sense. `None` if they give none.
    pub fn bound_by(&self, duals: impl Iterator<Item = (usize, f64)>) -> Option<Relaxed> {
        let scale = self.cost_scale.to_f64().value();
        self.bound_from(self.binary_weights(duals.map(|(row, dual)| (row, dual * scale)))?)
    }

    /// The same for duals that are short decimals but for round-off, as a network's are. Only exact duals give a bound
    /// where a basic variable has none.
    pub fn bound_by_decimals(&self, duals: &[f64]) -> Option<Relaxed> {
        let places = u32::try_from(DECIMALS - largest_magnitude(duals).max(1.0).log10().ceil() as i32).ok()?;
        let unit = 10u64.pow(places);
        let weight = |(row, dual): (usize, &f64)| {
            let numerator = IBig::from((dual * unit as f64).round() as i64) * &self.cost_scale;
            RBig::from_parts_signed(numerator, -self.row_factor(row) * unit)
        };
        self.bound_from(whole(&Vec::from_iter(duals.iter().enumerate().map(weight))))
    }

    /// Whether Farkas's `multipliers` show that no point is feasible.
    pub fn refutes(&self, multipliers: impl Iterator<Item = (usize, f64)>) -> bool {
        let least = self.binary_weights(multipliers).and_then(|weights| self.least_lagrangian(None, weights));
        least.is_some_and(|least| least > Relaxed::ZERO)
    }

    fn bound_from(&self, weights: (Vec<IBig>, UBig)) -> Option<Relaxed> {
        let least = self.least_lagrangian(Some(&self.costs), weights)?;
        Some(least / Relaxed::from(self.cost_scale.clone()) + self.offset.as_relaxed())
    }

    fn logical(&self, row: usize) -> usize {
        self.columns.len() - self.height + row
    }

    /// Minus what the row was multiplied by.
    fn row_factor(&self, row: usize) -> &IBig {
        &self.columns[self.logical(row)][0].1
    }

    /// The weights of the rows as they are kept, over one denominator.
    fn binary_weights(&self, multipliers: impl Iterator<Item = (usize, f64)>) -> Option<(Vec<IBig>, UBig)> {
        let mut weights = vec![0.0; self.height];
        for (row, multiplier) in multipliers {
            if self.end(self.logical(row), if multiplier > 0.0 { Side::Low } else { Side::High }).is_some() {
                weights[row] = -multiplier / self.row_factor(row).to_f64().value();
            }
        }
        let largest = largest_magnitude(&weights);
        let shift = if largest > 0.0 { (DIGITS - largest.log2().min(DIGITS.into()) as i32).min(900) } else { 0 };
        let numerator = |weight: f64| IBig::try_from((weight * 2f64.powi(shift)).round()).ok();
        Some((weights.into_iter().map(numerator).collect::<Option<_>>()?, UBig::ONE << shift as usize))
    }

    /// The least of `costs · x − Σ weight × (row · x − activity)`, with each variable anywhere within its ends.
    fn least_lagrangian(&self, costs: Option<&[IBig]>, (weights, denominator): (Vec<IBig>, UBig)) -> Option<Relaxed> {
        let mut least = Relaxed::ZERO;
        for (variable, column) in self.columns.iter().enumerate() {
            let cost = costs.map_or(IBig::ZERO, |costs| &costs[variable] * &denominator);
            let price = column.iter().fold(cost, |rest, (row, entry)| rest - entry * &weights[*row]);
            if !price.is_zero() {
                let end = self.end(variable, if price.sign() == Sign::Positive { Side::Low } else { Side::High })?;
                least += end * price;
            }
        }
        Some(least / denominator)
    }
}
