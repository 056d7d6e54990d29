//! Brings a model's two stages into balanced units.

use super::modelled::Modelled;
use super::{Program, Stages};
use crate::model::staged::{Staging, Support};
use crate::model::units::{power_of_two, typical};
use crate::model::{Affine, Interval, LinearProgram, Units};
use std::ops::RangeInclusive;

/// Units in this range suit the solvers as they are. A model that has no others keeps its own, and with them the
/// meaning of its penalty, which is one price for a breach of any row.
const ORDINARY: RangeInclusive<f64> = 1.0 / 256.0..=4096.0;
/// The usual size of a random parameter is taken from this many scenarios.
const MOST_LOOKED_AT: usize = 200;

/// The values of each random parameter in some of the scenarios.
fn values_by_term(staging: &Staging) -> Vec<Vec<f64>> {
    let Support::Table(table) = &staging.support else { return vec![vec![0.0, 1.0]; staging.terms.len()] };
    let samples = staging.samples.iter().map(|sample| &sample.0).take(MOST_LOOKED_AT);
    let scenarios = samples.chain(table.iter().take(MOST_LOOKED_AT));
    (0..staging.terms.len()).map(|term| scenarios.clone().map(|scenario| scenario[term]).collect()).collect()
}

/// With every number positive, so that sums of these cannot cancel.
fn magnitudes(sum: &Affine) -> Affine {
    Affine { constant: sum.constant.abs(), slopes: sum.slopes.iter().map(|&(column, it)| (column, it.abs())).collect() }
}

/// A power of two near the costs' geometric mean.
fn usual_cost(costs: impl Iterator<Item = f64>) -> f64 {
    let sizes: Vec<f64> = costs.filter(|cost| cost.is_normal()).map(|cost| cost.abs().log2()).collect();
    (sizes.iter().sum::<f64>() / sizes.len().max(1) as f64).floor().exp2()
}

impl Modelled {
    pub(super) fn balance(&mut self, staging: &Staging) {
        let values = values_by_term(staging);
        let sizes = Vec::from_iter(values.iter().map(|values| typical(values.iter().copied())));
        let likeness = self.likeness(&sizes);
        let mut units = match likeness.cones.is_empty() {
            true => Units::keeping(&likeness.linear, &likeness.integer),
            false => Units::with_cones(&likeness.linear, &likeness.cones),
        };
        if units.columns.iter().chain(&units.rows).chain(&units.cones).all(|unit| ORDINARY.contains(unit)) {
            units.columns.iter_mut().chain(&mut units.rows).chain(&mut units.cones).for_each(|unit| *unit = 1.0);
        }
        units.objective = usual_cost(likeness.linear.costs.iter().zip(&units.columns).map(|(cost, unit)| cost * unit));
        self.apply(units);

        let widths = Vec::from_iter(values.into_iter().map(|values| Interval::around(values).width()));
        let stride = power_of_two(self.distance(&widths, &vec![0.0; widths.len()]));
        self.stride = if ORDINARY.contains(&stride) { 1.0 } else { stride };
    }

    /// Both stages as one program whose numbers are as large as in a scenario with parameters of these `sizes`. The
    /// first stage's rows and cones come first.
    fn likeness(&self, sizes: &[f64]) -> Program {
        let mut likeness = self.frame.clone();
        let shared = self.first.width();
        likeness.linear.costs[..shared].copy_from_slice(&self.first.linear.costs);
        likeness.linear.costs.iter_mut().for_each(|cost| *cost = cost.abs());
        likeness.linear.bounds[..shared].copy_from_slice(&self.first.linear.bounds);
        likeness.integer[..shared].copy_from_slice(&self.first.integer);
        likeness.linear.rows = self.first.linear.rows.clone();
        likeness.linear.limits = self.first.linear.limits.clone();
        likeness.cones = [&self.first.cones[..], &self.frame.cones].concat();

        self.costs.iter().zip(sizes).for_each(|(cost, &size)| likeness.charge(&magnitudes(cost), size));
        for rule in &self.rules {
            let add = |sum: Affine, (&term, shift): (&usize, &Affine)| sum.plus(&magnitudes(shift), sizes[term]);
            let Affine { constant, slopes } = rule.shifts.iter().fold(magnitudes(&rule.sum), add).collected();
            let Interval { low, high } = rule.limits;
            likeness.linear.add_row(slopes, Interval::new(-low.abs() - constant, high.abs() + constant));
        }
        likeness
    }

    fn apply(&mut self, units: Units) {
        let restated = |sum: &mut Affine, unit: f64| {
            sum.constant /= unit;
            sum.slopes.iter_mut().for_each(|(column, slope)| *slope *= units.columns[*column] / unit);
        };
        let rules = self.rules.iter_mut().zip(&units.rows[self.first.linear.row_count()..]);
        for (rule, &unit) in rules {
            rule.shifts.values_mut().chain([&mut rule.sum]).for_each(|sum| restated(sum, unit));
            rule.limits = rule.limits.scaled(1.0 / unit);
        }
        self.costs.iter_mut().for_each(|cost| restated(cost, units.objective));

        let mut cones = units.applied_to_cones(&[&self.first.cones[..], &self.frame.cones].concat());
        self.frame.cones = cones.split_off(self.first.cones.len());
        self.first.cones = cones;
        // The first stage's rows and columns lead the likeness's, and the frame has no rows.
        let applied = |program: &mut LinearProgram| *program = units.applied(program);
        applied(&mut self.first.linear);
        applied(&mut self.frame.linear);

        self.unit *= units.objective;
        self.value_units = units.columns;
    }
}
