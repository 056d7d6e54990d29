//! The budgeted set of distributions, and the linear programs over it.

use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram, Sense};

/// The distributions `reference + spread × z`, with each `|z|` at most 1 and their sum at most `gamma`.
#[derive(Clone)]
pub struct Ambiguity {
    pub reference: Vec<f64>,
    pub spread: Vec<f64>,
    pub gamma: f64,
}

/// Round-off kept a small program from being solved.
pub struct Inaccurate;

pub fn optimise(simplex: &mut Simplex) -> Result<(), Inaccurate> {
    (simplex.solve(Budget::UNLIMITED) == Status::Optimal).then_some(()).ok_or(Inaccurate)
}

impl Ambiguity {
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
    scenarios: usize,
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
        Self { simplex: Simplex::new(program, Settings::with_tolerance(1e-9)), scenarios }
    }

    /// `flows` are by plan and then by scenario.
    pub fn worst(&mut self, flows: &[f64]) -> Result<Worst, Inaccurate> {
        let first = 3 * self.scenarios;
        flows.iter().enumerate().for_each(|(place, &flow)| self.simplex.set_cost(first + place, flow));
        optimise(&mut self.simplex)?;
        let values: Vec<f64> =
            self.simplex.values().into_iter().map(|value| if value > 1e-12 { value } else { 0.0 }).collect();
        let threshold = self.simplex.duals().pop().unwrap_or(0.0).max(0.0);
        Ok(Worst {
            value: self.simplex.objective(),
            threshold,
            distribution: values[..self.scenarios].to_vec(),
            weights: values[first..].to_vec(),
        })
    }
}
