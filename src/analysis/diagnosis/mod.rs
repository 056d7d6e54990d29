//! Klotz and Newman's guidelines, applied to one model and one run of it.

mod digits;
mod formulation;
mod run;
mod search;
mod structure;

pub use digits::of_digits;

use crate::lp::interior::Fill;
use crate::lp::{Plan, Trace};
use crate::mip::Outcome;
use crate::model::{Interval, Model};

/// What is known of a model and its solve.
pub struct Evidence<'a> {
    pub model: &'a Model,
    pub plan: &'a Plan,
    pub trace: &'a Trace,
    /// The last basis's, as given, with the row that it is most sensitive to.
    pub condition: Option<(f64, Option<usize>)>,
    pub scaled_condition: Option<f64>,
    pub fill: Option<Fill>,
    /// For an integer model. The rest is then of its relaxation.
    pub search: Option<&'a Outcome>,
}

pub struct Finding {
    pub code: &'static str,
    pub message: String,
    pub advice: &'static str,
    pub rows: Vec<usize>,
    pub variables: Vec<usize>,
    pub remedies: Vec<(String, Cure)>,
}

pub enum Cure {
    Options(Vec<(&'static str, &'static str)>),
    /// Each number of this size is written another way.
    Numbers(Vec<(f64, String)>),
    Rows(Vec<RowEdit>),
    /// These variables are fixed at 0.
    Zeros(Vec<usize>),
}

/// A row gets another entry and other limits, and perhaps holds only `when` that column has a value.
pub struct RowEdit {
    pub row: usize,
    pub column: usize,
    pub entry: f64,
    pub limits: Interval,
    pub when: Option<bool>,
}

impl Finding {
    fn new(code: &'static str, message: String, advice: &'static str) -> Self {
        Self { code, message, advice, rows: Vec::new(), variables: Vec::new(), remedies: Vec::new() }
    }

    fn offer(mut self, label: &str, options: &[(&'static str, &'static str)]) -> Self {
        self.remedies.push((label.to_owned(), Cure::Options(options.to_vec())));
        self
    }

    fn at(mut self, rows: impl IntoIterator<Item = usize>, variables: impl IntoIterator<Item = usize>) -> Self {
        for (list, more) in [
            (&mut self.rows, rows.into_iter().collect::<Vec<_>>()),
            (&mut self.variables, variables.into_iter().collect()),
        ] {
            list.extend(more);
            list.sort_unstable();
            list.dedup();
        }
        self
    }

    fn offer_tight_tolerances(self) -> Self {
        self.offer(
            "Tighten the tolerances to 1e-9",
            &[("feasibility-tolerance", "1e-9"), ("optimality-tolerance", "1e-9")],
        )
    }
}

/// All but those `of_digits`. Trouble in the data comes first, since it often causes the rest.
pub fn findings(evidence: &Evidence) -> Vec<Finding> {
    let checks = [
        formulation::loose_big_m,
        formulation::elastic_variables,
        search::stuck_incumbent,
        search::stuck_bound,
        search::slow_relaxations,
        search::memory_and_data,
        structure::wide_range,
        structure::ill_conditioning,
        structure::nearly_parallel_rows,
        structure::dense_columns,
        structure::cholesky_fill,
        structure::aspect_ratio,
        run::lost_accuracy,
        run::degeneracy,
        run::excess_iterations,
        run::repeated_shifts,
        run::slow_iterations,
        run::stalling_barrier,
        run::long_crossover,
    ];
    checks.into_iter().filter_map(|check| check(evidence)).collect()
}
