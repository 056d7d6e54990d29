//! The budgeted set of distributions, and the linear programs over it.

use super::Step;
use crate::linalg::small::{dot, largest_magnitude};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::units::power_of_two;
use crate::model::{Interval, LinearProgram, Sense};

/// Of the linear programs, whose variables are probabilities and whose payoffs are brought near 1.
pub const TOLERANCE: f64 = 1e-9;
/// A probability below this is round-off.
const LEAST_PROBABILITY: f64 = 1e-12;

/// The distributions `reference + spread × z`, with each `|z|` at most 1 and their sum at most `gamma`.
#[derive(Clone)]
pub struct Ambiguity {
    pub reference: Vec<f64>,
    pub spread: Vec<f64>,
    pub gamma: f64,
}

fn without_round_off(probability: f64) -> f64 {
    if probability > LEAST_PROBABILITY { probability } else { 0.0 }
}

impl Ambiguity {
    /// For each scenario, whether some distribution of the set lets it happen.
    pub fn possible(&self) -> Vec<bool> {
        let scenarios = || self.reference.iter().zip(&self.spread);
        let can_move = self.gamma > 0.0 && scenarios().any(|(&reference, &spread)| reference > 0.0 && spread > 0.0);
        scenarios().map(|(&reference, &spread)| reference > 0.0 || (can_move && spread > 0.0)).collect()
    }

    /// The distribution in a solution of `program`, if it is in the set.
    pub fn distribution(&self, values: &[f64]) -> Step<Vec<f64>> {
        let read = |(&value, is_possible)| if is_possible { without_round_off(value) } else { 0.0 };
        let distribution: Vec<f64> = values.iter().zip(self.possible()).map(read).collect();

        // The sizes of the least `z` that lead there, give or take the tolerance.
        let mut spent = 0.0;
        for ((probability, reference), &spread) in distribution.iter().zip(&self.reference).zip(&self.spread) {
            let moved = (probability - reference).abs() - 10.0 * TOLERANCE * spread.max(1.0);
            if moved > spread {
                return Err(Status::Stalled);
            }
            spent += if moved > 0.0 { moved / spread } else { 0.0 };
        }

        let is_whole = (distribution.iter().sum::<f64>() - 1.0).abs() <= 10.0 * TOLERANCE;
        if is_whole && spent <= self.gamma { Ok(distribution) } else { Err(Status::Stalled) }
    }

    /// To be maximised. Its first columns are the probabilities.
    pub fn program(&self) -> LinearProgram {
        let (count, mut program) =
            (self.reference.len(), LinearProgram { sense: Sense::Maximize, ..LinearProgram::default() });
        (0..3 * count).for_each(|_| _ = program.add_column(0.0, Interval::new(0.0, 1.0)));
        for (scenario, (&reference, &spread)) in self.reference.iter().zip(&self.spread).enumerate() {
            program.add_row(
                [(scenario, 1.0), (count + scenario, -spread), (2 * count + scenario, spread)],
                Interval::point(reference),
            );
        }
        program.add_row((count..3 * count).map(|column| (column, 1.0)), Interval::at_most(self.gamma));
        program.add_row((0..count).map(|column| (column, 1.0)), Interval::point(1.0));
        program
    }
}

#[derive(Clone)]
pub struct Worst {
    pub value: f64,
    /// The `ζ` that attains the CVaR.
    pub threshold: f64,
    pub distribution: Vec<f64>,
    /// The value is the flows weighed by these, by plan and then by scenario.
    pub weights: Vec<f64>,
}

/// The worst-case CVaR of plans that are chosen with given probabilities, whatever their flows.
pub struct Adversary {
    simplex: Simplex,
    possible: Vec<bool>,
}

impl Adversary {
    pub fn new(ambiguity: &Ambiguity, level: f64, shares: &[f64]) -> Self {
        let (mut program, scenarios) = (ambiguity.program(), ambiguity.reference.len());
        let first = program.column_count();
        for (share, scenario) in shares.iter().flat_map(|share| (0..scenarios).map(move |scenario| (share, scenario))) {
            let weight = program.add_column(0.0, Interval::NONNEGATIVE);
            program.add_row([(scenario, -share / (1.0 - level)), (weight, 1.0)], Interval::at_most(0.0));
        }
        program.add_row((first..program.column_count()).map(|column| (column, 1.0)), Interval::point(1.0));
        Self { simplex: Simplex::new(program, Settings::with_tolerance(TOLERANCE)), possible: ambiguity.possible() }
    }

    /// `flows` are by plan and then by scenario.
    pub fn worst(&mut self, flows: &[f64], budget: Budget) -> Step<Worst> {
        let scenarios = self.possible.len();
        let first = 3 * scenarios;

        // A flow that cannot happen must not set the unit, or the others could pass for 0.
        let counted = |(&flow, &is_possible): (&f64, &bool)| if is_possible { flow } else { 0.0 };
        let flows: Vec<f64> = flows.iter().zip(self.possible.iter().cycle()).map(counted).collect();
        let unit = power_of_two(largest_magnitude(&flows));
        flows.iter().enumerate().for_each(|(place, &flow)| self.simplex.set_cost(first + place, flow / unit));

        match self.simplex.solve_confirmed(budget) {
            Status::Optimal => {}
            status => return Err(status),
        }

        let values: Vec<f64> = self.simplex.values().into_iter().map(without_round_off).collect();
        Ok(Worst {
            value: dot(&values[first..], &flows),
            threshold: unit * self.simplex.duals().pop().unwrap_or(0.0).max(0.0),
            distribution: values[..scenarios].to_vec(),
            weights: values[first..].to_vec(),
        })
    }
}
