//! The textbook tools, for comparison. Each says only how far the data can move while the nominal basis stays optimal.

use crate::analysis::parametric::curve::along_axis;
use crate::analysis::parametric::{Family, Probe};
use crate::lp::Budget;
use crate::model::units::power_of_two;
use crate::model::{Interval, Model};

pub struct Classical {
    /// For each term, the changes that keep the basis while all others stay nominal.
    pub ranges: Vec<Interval>,
    /// Wendell's tolerance: the share of its nominal value by which every term may be off at once.
    pub tolerance: f64,
}

impl Classical {
    /// `None` without a nominal optimum. `units` are about how far each term moves.
    pub fn of(model: &Model, units: &[f64], budget: Budget) -> Option<Self> {
        let terms = &model.uncertainty.terms;
        let units: Vec<f64> = units.iter().copied().map(power_of_two).collect();
        let mut probe = Probe::new(Family::new(&model.program, terms, &units));
        probe.solve(&vec![0.0; terms.len()], budget).value()?;
        let sides = probe.region().sides;
        let tolerances = sides.iter().map(|side| {
            side.limit
                / side.entries().map(|(term, slope)| (slope * terms[term].nominal / units[term]).abs()).sum::<f64>()
        });
        Some(Self {
            ranges: (0..terms.len()).map(|term| along_axis(&sides, term).scaled(units[term])).collect(),
            tolerance: tolerances.fold(f64::INFINITY, f64::min),
        })
    }

    /// The 100% rule: the shares of their ranges that `changes` use, added up. At most 1 keeps the basis.
    pub fn share_used(&self, changes: &[f64]) -> f64 {
        let moved = self.ranges.iter().zip(changes).filter(|(_, change)| **change != 0.0);
        moved.map(|(range, &change)| (change / if change > 0.0 { range.high } else { range.low }).abs()).sum()
    }
}
