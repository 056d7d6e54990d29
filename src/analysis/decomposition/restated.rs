//! A model in balanced units and about a near origin, which is how every method sees it, and the way back.

use super::origin::near_origin;
use super::{Outcome, Part, Structure, nonzeros};
use crate::check::Sum;
use crate::linalg::small::norm;
use crate::model::decomposition::{Agreement, Arrival, Gift, Round};
use crate::model::units::typical;
use crate::model::{Interval, LinearProgram, Model, Side, Units};

/// A limit of 0 has no size of its own, so a miss of it is measured against this share of its row's unit.
const SIZE_OF_ZERO: f64 = 1.0 / 16.0;

/// A true value is its origin, and its unit times the value here.
pub struct Restated<'a> {
    pub model: &'a Model,
    pub structure: &'a Structure,
    pub program: LinearProgram,
    origin: Vec<f64>,
    units: Units,
}

/// `program` in the steps from `origin`.
fn moved(program: &LinearProgram, origin: &[f64]) -> LinearProgram {
    let less = |interval: Interval, shift: Sum| {
        let end = |end: f64| Sum { value: end - shift.value, size: end.abs() + shift.size }.net();
        Interval::new(end(interval.low), end(interval.high))
    };
    let activities = program.rows.lines().map(|row| Sum::of(row.iter().map(|(column, entry)| entry * origin[column])));
    LinearProgram {
        offset: program.objective(origin),
        bounds: program.bounds.iter().zip(origin).map(|(&bounds, &at)| less(bounds, Sum::of([at]))).collect(),
        limits: program.limits.iter().zip(activities).map(|(&limits, activity)| less(limits, activity)).collect(),
        ..program.clone()
    }
}

impl<'a> Restated<'a> {
    pub fn new(model: &'a Model, structure: &'a Structure) -> Self {
        let is_integer: Vec<bool> = model.variables.iter().map(|variable| variable.integer).collect();
        let mut units = Units::of(&model.program);
        let near = near_origin(&units.applied(&model.program)).map(|near| units.true_values(&near));

        // Integers stay integers.
        let whole = |(&value, &is_integer): (&f64, &bool)| if is_integer { value.round() } else { value };
        let origin = match &near {
            Some(near) => near.iter().zip(&is_integer).map(whole).collect(),
            None => vec![0.0; is_integer.len()],
        };
        let program = moved(&model.program, &origin);
        if near.is_some() || is_integer.contains(&true) {
            units = Units::keeping(&program, &is_integer);
        }

        // The usual cost sets the objective's unit, so that one large penalty does not turn the others into round-off.
        units.objective = typical(program.costs.iter().zip(&units.columns).map(|(cost, unit)| cost * unit));
        Self { model, structure, program: units.applied(&program), origin, units }
    }

    /// What a usual step of a variable costs, in the model's units.
    pub fn cost_unit(&self) -> f64 {
        self.units.objective
    }

    /// What a miss of the limit is measured against, in the model's units.
    fn true_size(&self, row: usize, side: Side) -> f64 {
        let limit = self.model.program.limits[row].end(side);
        if limit == 0.0 { SIZE_OF_ZERO * self.units.rows[row] } else { limit.abs() }
    }

    /// The same in these units. A limit that is large only because the model's origin is far counts as small.
    pub(super) fn size(&self, row: usize, side: Side) -> f64 {
        let limit = self.program.limits[row].end(side);
        let own = if limit == 0.0 { SIZE_OF_ZERO } else { limit.abs() };
        own.min(self.true_size(row, side) / self.units.rows[row])
    }

    /// The worst relative miss of the master's rows at the model's `values`.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let program = &self.model.program;
        let missed = |&row: &usize| {
            let activity = program.rows.line(row).dot(values);
            let side = if activity < program.limits[row].low { Side::Low } else { Side::High };
            program.limits[row].excess(activity) / self.true_size(row, side)
        };
        self.structure.master.rows.iter().map(missed).fold(0.0, f64::max)
    }

    /// The size of the numbers that a column's value, or a row's price, was computed from.
    pub fn value_unit(&self, column: usize) -> f64 {
        self.units.columns[column]
    }

    pub fn price_unit(&self, row: usize) -> f64 {
        self.units.objective / self.units.rows[row]
    }

    /// `outcome` in the model's own units and about its own origin.
    pub fn restored(&self, outcome: &Outcome) -> Outcome {
        let cost = |cost: Option<f64>| cost.map(|cost| cost * self.units.objective);
        let master = &self.structure.master;
        let points = self.structure.parts().zip(&outcome.points);
        let duals = self.structure.parts().zip(&outcome.duals);
        Outcome {
            status: outcome.status,
            doubt: outcome.doubt,
            objective: cost(outcome.objective),
            bound: cost(outcome.bound),
            checked_bound: cost(outcome.checked_bound),
            points: points.map(|(part, point)| self.true_point(part, point)).collect(),
            prices: self.true_prices(master, &outcome.prices),
            duals: duals.map(|(part, duals)| self.true_prices(part, duals)).collect(),
            rounds: outcome
                .rounds
                .iter()
                .map(|it| Round { objective: cost(it.objective), bound: cost(it.bound) })
                .collect(),
            arrivals: outcome.arrivals.iter().map(|arrival| self.true_arrival(arrival)).collect(),
            agreement: outcome.agreement.clone().map(|agreement| self.true_agreement(agreement)),
        }
    }

    fn true_point(&self, part: &Part, point: &[f64]) -> Vec<f64> {
        let value =
            |(&column, value): (&usize, &f64)| Sum::of([self.origin[column], self.units.columns[column] * value]).net();
        part.columns.iter().zip(point).map(value).collect()
    }

    fn true_prices(&self, part: &Part, prices: &[f64]) -> Vec<f64> {
        part.rows.iter().zip(prices).map(|(&row, price)| price * self.price_unit(row)).collect()
    }

    /// The last block is the master.
    fn part(&self, block: usize) -> &Part {
        self.structure.blocks.get(block).unwrap_or(&self.structure.master)
    }

    fn cost_at_origin(&self, block: usize) -> f64 {
        self.part(block).columns.iter().map(|&column| self.model.program.costs[column] * self.origin[column]).sum()
    }

    fn true_arrival(&self, arrival: &Arrival) -> Arrival {
        let part = self.part(arrival.block);
        let cost = self.units.objective * arrival.value;
        let (value, entries) = match arrival.kind {
            Gift::Point => {
                let mut point = vec![0.0; part.columns.len()];
                arrival.entries.iter().for_each(|&(place, value)| point[place] = value);
                (cost + self.cost_at_origin(arrival.block), nonzeros(&self.true_point(part, &point)))
            }
            Gift::Ray => {
                let step = |&(place, step): &(usize, f64)| (place, step * self.units.columns[part.columns[place]]);
                let (places, steps): (Vec<usize>, Vec<f64>) = arrival.entries.iter().map(step).unzip();
                let length = norm(&steps);
                let entries = places.into_iter().zip(steps.iter().map(|step| step / length)).collect();
                return Arrival { value: cost / length, entries, weight: arrival.weight * length, ..*arrival };
            }
            Gift::OptimalityCut => {
                let (constant, slopes) = self.true_cut(arrival, self.units.objective);
                (constant + self.cost_at_origin(arrival.block), slopes)
            }
            // It has no unit of its own, so it gets that of the block's first row.
            Gift::FeasibilityCut => self.true_cut(arrival, part.rows.first().map_or(1.0, |&row| self.units.rows[row])),
        };
        Arrival { value, entries, ..*arrival }
    }

    /// The constant and the slopes of a cut whose value has this `unit`.
    fn true_cut(&self, cut: &Arrival, unit: f64) -> (f64, Vec<(usize, f64)>) {
        let columns = &self.structure.master.columns;
        let slope = |&(place, slope): &(usize, f64)| (place, slope * unit / self.units.columns[columns[place]]);
        let slopes: Vec<(usize, f64)> = cut.entries.iter().map(slope).collect();
        let at_origin: f64 = slopes.iter().map(|&(place, slope)| slope * self.origin[columns[place]]).sum();
        (unit * cut.value - at_origin, slopes)
    }

    fn true_agreement(&self, mut agreement: Agreement) -> Agreement {
        for exchange in &mut agreement.exchanges {
            for prices in exchange.sent.iter_mut().chain([&mut exchange.prices]) {
                *prices = self.true_prices(&self.structure.master, prices);
            }
        }
        for (block, verdict) in agreement.verdicts.iter_mut().flat_map(|round| round.iter_mut().enumerate()) {
            let at_origin = self.cost_at_origin(block);
            for cost in [&mut verdict.cost, &mut verdict.least, &mut verdict.estimate] {
                *cost = *cost * self.units.objective + at_origin;
            }
        }
        agreement.gap_bound = agreement.gap_bound.map(|gap| gap * self.units.objective);
        agreement
    }
}
