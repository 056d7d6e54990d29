//! What floating-point multipliers prove, worked out exactly. Any multipliers give a valid bound; good ones a tight one.

use super::ExactProgram;
use crate::model::Side;
use dashu_int::{IBig, Sign, UBig};
use dashu_ratio::Relaxed;

/// Multipliers are rounded to this many binary digits below the largest.
const DIGITS: i32 = 100;

impl ExactProgram {
    /// A value that no feasible point beats, by `duals` in the program's own sense. `None` if they give none.
    pub fn bound_by(&self, duals: impl Iterator<Item = (usize, f64)>) -> Option<Relaxed> {
        let scale = self.cost_scale.to_f64().value();
        let least = self.least_lagrangian(Some(&self.costs), duals.map(|(row, dual)| (row, dual * scale)))?;
        Some(least / Relaxed::from(self.cost_scale.clone()) + self.offset.as_relaxed())
    }

    /// Whether Farkas's `multipliers` show that no point is feasible.
    pub fn refutes(&self, multipliers: impl Iterator<Item = (usize, f64)>) -> bool {
        self.least_lagrangian(None, multipliers).is_some_and(|least| least > Relaxed::ZERO)
    }

    /// The least of `costs · x − Σ multiplier × (row · x − activity)`, with each variable anywhere within its ends.
    fn least_lagrangian(
        &self,
        costs: Option<&[IBig]>,
        multipliers: impl Iterator<Item = (usize, f64)>,
    ) -> Option<Relaxed> {
        let mut weights = vec![0.0; self.height];
        for (row, multiplier) in multipliers {
            let logical = self.columns.len() - self.height + row;
            if self.end(logical, if multiplier > 0.0 { Side::Low } else { Side::High }).is_some() {
                weights[row] = -multiplier / self.columns[logical][0].1.to_f64().value();
            }
        }
        let largest = crate::linalg::small::largest_magnitude(&weights);
        let shift = if largest > 0.0 { (DIGITS - largest.log2().min(DIGITS.into()) as i32).min(900) } else { 0 };
        let whole = |weight: f64| IBig::try_from((weight * 2f64.powi(shift)).round()).ok();
        let weights = weights.into_iter().map(whole).collect::<Option<Vec<IBig>>>()?;

        let mut least = Relaxed::ZERO;
        for (variable, column) in self.columns.iter().enumerate() {
            let cost = costs.map_or(IBig::ZERO, |costs| &costs[variable] << shift as usize);
            let price = column.iter().fold(cost, |rest, (row, entry)| rest - entry * &weights[*row]);
            if !price.is_zero() {
                let end = self.end(variable, if price.sign() == Sign::Positive { Side::Low } else { Side::High })?;
                least += end * price;
            }
        }
        Some(least / (UBig::ONE << shift as usize))
    }
}
