//! The game between the distributions and the columns found so far.
//!
//! It maximises `v` with `v ≤ payoffs · q` for each column, over the distributions `q`. The rows' duals are the
//! interdictor's mixture. A plan that leaves a huge arc standing can pay a billion times the game's value, so the
//! program is written in a unit near that value, and written again when the value moves away from it.

use super::Step;
use super::ambiguity::{Ambiguity, TOLERANCE};
use crate::linalg::small::dot;
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::Interval;
use crate::model::units::power_of_two;

/// The values, in units, that the tolerance suits.
const SUITED: std::ops::RangeInclusive<f64> = 1.0 / 32.0..=32.0;
/// In units. A larger payoff is cut to this, which still rules its column out wherever its scenario counts.
const HIGHEST_PAYOFF: f64 = 1e7;
/// Each change of unit can gain seven digits.
const MOST_UNITS: usize = 8;

pub struct Restricted {
    ambiguity: Ambiguity,
    /// By column and then by scenario.
    payoffs: Vec<Vec<f64>>,
    unit: f64,
    simplex: Simplex,
    /// The best against the columns, and the least that one of them pays under it.
    pub distribution: Vec<f64>,
    pub value: f64,
}

fn without_columns(ambiguity: &Ambiguity) -> Simplex {
    let mut program = ambiguity.program();
    program.add_column(1.0, Interval::FREE);
    Simplex::new(program, Settings::with_tolerance(TOLERANCE))
}

impl Restricted {
    pub fn new(ambiguity: &Ambiguity) -> Self {
        Self {
            ambiguity: ambiguity.clone(),
            payoffs: Vec::new(),
            unit: 1.0,
            simplex: without_columns(ambiguity),
            distribution: ambiguity.reference.clone(),
            value: f64::INFINITY,
        }
    }

    /// Adds a column, and solves the game again.
    pub fn add(&mut self, payoffs: Vec<f64>, budget: Budget) -> Step<()> {
        if self.payoffs.is_empty() {
            self.unit = power_of_two(dot(&payoffs, &self.distribution));
        }
        self.payoffs.push(payoffs);
        self.write(self.payoffs.len() - 1);
        self.solve(budget)?;

        for _ in 0..MOST_UNITS {
            let Some(unit) = self.better_unit() else { break };
            self.unit = unit;
            self.simplex = without_columns(&self.ambiguity);
            (0..self.payoffs.len()).for_each(|column| self.write(column));
            self.solve(budget)?;
        }
        Ok(())
    }

    /// Each column's probability.
    pub fn shares(&self) -> Vec<f64> {
        let mut duals = self.simplex.duals();
        duals.split_off(duals.len() - self.payoffs.len())
    }

    fn write(&mut self, column: usize) {
        let value = self.simplex.program().column_count() - 1;
        let entries = self.payoffs[column].iter().map(|payoff| -(payoff / self.unit).min(HIGHEST_PAYOFF));
        self.simplex.add_row(entries.enumerate().chain([(value, 1.0)]), Interval::at_most(0.0));
    }

    fn solve(&mut self, budget: Budget) -> Step<()> {
        match self.simplex.solve(budget) {
            Status::Optimal => {}
            status => return Err(status),
        }
        self.distribution = self.ambiguity.distribution(&self.simplex.values())?;
        self.value = self.payoffs.iter().map(|payoffs| dot(payoffs, &self.distribution)).fold(f64::INFINITY, f64::min);
        Ok(())
    }

    fn better_unit(&self) -> Option<f64> {
        if self.value > 0.0 {
            return (!SUITED.contains(&(self.value / self.unit))).then(|| power_of_two(self.value));
        }
        // A value of 0 may only mean that the least payoffs were lost in the tolerance.
        let least = self.payoffs.iter().flatten().copied().filter(|&payoff| payoff > 0.0).reduce(f64::min)?;
        (least / self.unit < *SUITED.start()).then(|| power_of_two(least))
    }
}
