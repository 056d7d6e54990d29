//! A family in units where its values, prices and objective are of a like size, however it was written.

use super::{Family, Slopes};
use crate::check::Sum;
use crate::lp::{self, Budget, Plan};
use crate::model::units::typical;
use crate::model::{Interval, Units};

/// A usual value, and the largest cost, come to about this.
const USUAL_SIZE: f64 = 8.0;
/// The origin moves to the nominal solution if that makes a typical column's unit this many times smaller.
const WORTHWHILE_SHRINKAGE: f64 = 64.0;

impl Family {
    /// The same values, divided by `units.objective`. The terms keep their units; the columns may get another origin.
    pub fn equilibrated(&self, budget: Budget) -> Self {
        let units = self.balanced_units();
        let moved = self.about(&lp::solve(&self.program, &Plan::default(), budget).simplex.values());
        let moved_units = moved.balanced_units();
        let shrinkage = typical(units.columns.iter().zip(&moved_units.columns).map(|(old, new)| old / new));
        if shrinkage >= WORTHWHILE_SHRINKAGE { moved.in_units(moved_units) } else { self.in_units(units) }
    }

    /// A cost or a limit counts as at least as large as the terms make it.
    fn balanced_units(&self) -> Units {
        let mut outline = self.program.clone();
        for Slopes { costs, shifts, .. } in &self.terms {
            costs
                .iter()
                .for_each(|&(column, rate)| outline.costs[column] = outline.costs[column].abs().max(rate.abs()));
            for &(row, rate) in shifts {
                let Interval { low, high } = outline.limits[row];
                outline.limits[row] = Interval::new(low.abs().max(rate.abs()), high.abs().max(rate.abs()));
            }
        }
        let mut units = Units::of(&outline).magnified(USUAL_SIZE);
        units.objective /= USUAL_SIZE;
        units
    }

    fn about(&self, origin: &[f64]) -> Self {
        let net = |terms: &mut dyn Iterator<Item = f64>, constant: f64| Sum::of(terms.chain([constant])).net();
        let moved = |slopes: &Slopes| Slopes {
            offset: net(&mut slopes.costs.iter().map(|&(column, rate)| rate * origin[column]), slopes.offset),
            ..slopes.clone()
        };
        let mut program = self.program.about(origin);
        program.offset =
            net(&mut self.program.costs.iter().zip(origin).map(|(cost, value)| cost * value), self.program.offset);
        Self { program, terms: self.terms.iter().map(moved).collect(), units: self.units.clone() }
    }

    fn in_units(&self, units: Units) -> Self {
        let converted = |slopes: &Slopes| Slopes {
            costs: slopes
                .costs
                .iter()
                .map(|&(column, rate)| (column, rate * units.columns[column] / units.objective))
                .collect(),
            shifts: slopes.shifts.iter().map(|&(row, rate)| (row, rate / units.rows[row])).collect(),
            offset: slopes.offset / units.objective,
        };
        Self { program: units.applied(&self.program), terms: self.terms.iter().map(converted).collect(), units }
    }
}
