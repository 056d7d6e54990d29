//! A valid inequality in variables measured from their nearest bounds, which is the form that rounding and covers need.

use super::separation::Separation;
use crate::mip::implications::VariableBound;
use crate::model::Side;

/// An integer variable, as its distance from its bound on `side`.
#[derive(Clone, Copy)]
pub struct Whole {
    variable: usize,
    side: Side,
    pub weight: f64,
    pub value: f64,
    pub range: f64,
}

/// A continuous variable, as its distance from a bound on `side`. Its weight is negative.
#[derive(Clone, Copy)]
struct Loose {
    variable: usize,
    side: Side,
    bound: Option<VariableBound>,
    weight: f64,
}

/// `Σ weight × whole − slack ≤ limit`, where the slack is the sum of the continuous terms and at least 0.
#[derive(Clone)]
pub struct MixedRow {
    pub wholes: Vec<Whole>,
    pub limit: f64,
    pub slack: f64,
    /// The sum of the squares of the continuous weights that count towards a cut's length.
    pub slack_length: f64,
    loose: Vec<Loose>,
}

/// `Σ weights × wholes − slack_factor × slack ≤ limit`, on a row's own terms.
pub struct Candidate {
    pub weights: Vec<f64>,
    pub slack_factor: f64,
    pub limit: f64,
}

fn inwards(side: Side) -> f64 {
    -side.infinity().signum()
}

impl MixedRow {
    /// From `sign × entries ≤ 0`. `None` if a variable has no bound to be measured from.
    pub fn new(separation: &mut Separation, entries: &[(usize, f64)], sign: f64) -> Option<Self> {
        let mut row = Self { wholes: Vec::new(), limit: 0.0, slack: 0.0, slack_length: 0.0, loose: Vec::new() };
        for (variable, entry) in entries.iter().map(|&(variable, entry)| (variable, sign * entry)) {
            let (bounds, [low, high]) = (separation.bounds[variable], separation.nearest[variable]);
            let rests_on_binary = [low, high].iter().any(|near| near.variable_bound.is_some() && near.distance < 1e-6);
            if bounds.is_point() {
                row.limit -= entry * bounds.low;
            } else if separation.is_integer[variable] && !rests_on_binary {
                separation.scratch.add(variable, entry);
            } else {
                let is_low =
                    match (low.distance - high.distance, low.variable_bound.is_some(), high.variable_bound.is_some()) {
                        (gap, ..) if gap.abs() > 1e-7 => gap < 0.0,
                        (_, at_low, at_high) if at_low != at_high => at_low,
                        _ => entry > 0.0,
                    };
                let (side, near) = if is_low { (Side::Low, low) } else { (Side::High, high) };
                row.limit -= entry * near.variable_bound.map_or(bounds.end(side), |bound| bound.ends[0]);
                near.variable_bound.inspect(|bound| separation.scratch.add(bound.binary, entry * bound.slope()));
                let weight = entry * inwards(side);
                if weight < 0.0 {
                    row.add_loose(Loose { variable, side, bound: near.variable_bound, weight }, near.distance);
                }
            }
        }
        for (variable, entry) in separation.take_scratch() {
            let (bounds, value) = (separation.bounds[variable], separation.values[variable]);
            let side = if value - bounds.low <= bounds.high - value { Side::Low } else { Side::High };
            row.limit -= entry * bounds.end(side);
            row.wholes.push(Whole {
                variable,
                side,
                weight: entry * inwards(side),
                value: (value - bounds.end(side)).abs(),
                range: bounds.width(),
            });
        }
        (row.limit.abs() < 1e9 && row.wholes.iter().any(|whole| whole.value > 1e-6)).then_some(row)
    }

    pub fn has_slack(&self) -> bool {
        !self.loose.is_empty()
    }

    /// Measures an integer from its other bound.
    pub fn complement(&mut self, index: usize) {
        let whole = &mut self.wholes[index];
        self.limit -= whole.weight * whole.range;
        (whole.side, whole.weight, whole.value) = (whole.side.opposite(), -whole.weight, whole.range - whole.value);
    }

    /// With binaries of positive weight alone. Other integers count as continuous.
    pub fn as_knapsack(&self) -> Option<Self> {
        let mut row = self.clone();
        row.wholes.retain(|whole| whole.range == 1.0);
        for &Whole { variable, side, weight, value, .. } in
            self.wholes.iter().filter(|whole| whole.range != 1.0 && whole.weight < 0.0)
        {
            row.add_loose(Loose { variable, side, bound: None, weight }, value);
        }
        for index in 0..row.wholes.len() {
            if row.wholes[index].weight < 0.0 {
                row.complement(index);
            }
        }
        (row.limit >= 0.0).then_some(row)
    }

    fn add_loose(&mut self, loose: Loose, value: f64) {
        self.slack -= loose.weight * value;
        self.slack_length += loose.weight * loose.weight * if value > 1e-7 { 1.0 } else { 0.01 };
        self.loose.push(loose);
    }

    /// Roughly how far `candidate` cuts the point off. Terms at their bound seldom matter, and count little.
    pub fn depth(&self, Candidate { weights, slack_factor, limit }: &Candidate) -> f64 {
        let (mut excess, mut length) =
            (-limit - slack_factor * self.slack, slack_factor * slack_factor * self.slack_length);
        for (whole, weight) in self.wholes.iter().zip(weights) {
            excess += weight * whole.value;
            length += if whole.value > 1e-7 { weight * weight } else { 0.01 * weight * weight };
        }
        excess / length.sqrt().max(1e-9)
    }

    /// `candidate` in the variables themselves, with its limit.
    pub fn restore(&self, separation: &Separation, candidate: &Candidate) -> (Vec<(usize, f64)>, f64) {
        let (mut entries, mut limit) = (Vec::new(), candidate.limit);
        for (whole, weight) in self.wholes.iter().zip(&candidate.weights).filter(|pair| *pair.1 != 0.0) {
            entries.push((whole.variable, weight * inwards(whole.side)));
            limit += weight * inwards(whole.side) * separation.bounds[whole.variable].end(whole.side);
        }
        for &Loose { variable, side, bound, weight } in &self.loose {
            let entry = candidate.slack_factor * weight * inwards(side);
            entries.push((variable, entry));
            entries.extend(bound.map(|bound| (bound.binary, -entry * bound.slope())));
            limit += entry * bound.map_or(separation.bounds[variable].end(side), |bound| bound.ends[0]);
        }
        (entries, limit)
    }
}
