//! The bounded-variable revised simplex method, as an object that takes edits and re-solves warm.
//!
//! Inside, the problem is to minimise `c · x` with `[A −I] x = 0` and `x` within bounds, all scaled. *Variables*
//! are the columns followed by one logical variable for each row, whose value is the row's activity and whose
//! reduced cost is the row's dual.

#[cfg(feature = "full")]
mod condition;
mod confirm;
#[cfg(feature = "full")]
mod crossover;
mod driver;
mod dual;
mod dual_pricing;
mod dual_ratio;
mod edit;
mod log;
mod pivot;
mod primal;
mod primal_pricing;
mod primal_ratio;
mod ranging;
mod resume;
mod solution;
mod sweep;
#[cfg(feature = "full")]
mod sweep_dense;

pub use ranging::Ranges;
pub use resume::{Ending, Snapshot};

use super::{Settings, Trace, scaling};
use crate::check::Doubt;
use crate::linalg::{IndexedVector, Lu, SparseMatrix};
use crate::model::{LinearProgram, Side, Units};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Status {
    Optimal,
    Infeasible,
    Unbounded,
    /// The budget ran out.
    Interrupted,
    /// Round-off kept the method from an answer that it could confirm.
    Stalled,
}

/// Where a variable stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Basic,
    AtLow,
    AtHigh,
    /// Nonbasic at 0, with no bound to rest on.
    Free,
}

/// Each variable's place: enough to restart from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Basis(pub Vec<Place>);

#[derive(Clone, Debug)]
pub struct Simplex {
    program: LinearProgram,
    settings: Settings,
    /// A variable's true value is its scale times its value here.
    scale: Vec<f64>,
    /// Signed, so that the inner problem is a minimisation.
    cost_scale: f64,
    /// The most that one scaled unit of a column changes the true objective.
    largest_cost: f64,
    rows: SparseMatrix,
    /// Of `[A −I]`; empty while an edit has left it stale.
    columns: SparseMatrix,

    // The working problem, which the algorithms shift and perturb.
    cost: Vec<f64>,
    low: Vec<f64>,
    high: Vec<f64>,
    altered: bool,
    tolerance: f64,
    dual_tolerance: f64,

    place: Vec<Place>,
    /// The way a nonbasic variable may move: 1, −1, or 0 if it is basic, fixed or free.
    freedom: Vec<f64>,
    /// The basic variable of each row.
    basic: Vec<u32>,
    value: Vec<f64>,
    reduced_cost: Vec<f64>,
    lu: Lu,
    factored: bool,
    pivot_threshold: f64,
    /// By row: the squared breach of the basic variable's bounds, or 0 within tolerance.
    breach: Vec<f64>,
    /// By row: the squared norm of that row of the basis inverse.
    edge_weight: Vec<f64>,

    // The current pivot.
    pivot_column: IndexedVector,
    inverse_row: IndexedVector,
    pivot_row: IndexedVector,
    scratch: IndexedVector,
    ratio_test: dual_ratio::RatioTest,

    /// Row multipliers that prove infeasibility, or a ray, after such a status.
    certificate: Vec<f64>,
    /// The basic variable that the dual method could not bring within its bounds.
    infeasible_variable: Option<usize>,
    doubt: Doubt,
    /// The checker's, kept from one solve to the next.
    checked_units: Arc<OnceLock<Units>>,
    /// Whether the basis is one that an earlier solve left or the caller gave.
    is_warm: bool,
    trace: Trace,
    degenerate_run: usize,
    /// What the next line of the log is to mention.
    note: Option<String>,
    /// Where partial pricing goes on.
    next_row: usize,
    iteration_limit: usize,
    /// Set during `resume`.
    cutoff: Option<f64>,
    random: fastrand::Rng,
}

impl Simplex {
    pub fn new(program: LinearProgram, settings: Settings) -> Self {
        let (row_factors, mut scale) = scaling::factors(&program.rows, program.column_count(), settings.scaling);
        scale.extend(row_factors.iter().map(|factor| 1.0 / factor));
        Self::with_scale(program, settings, scale)
    }

    fn with_scale(program: LinearProgram, settings: Settings, scale: Vec<f64>) -> Self {
        let (width, height) = (program.column_count(), program.row_count());
        let mut rows = SparseMatrix::default();
        for (row, unit) in program.rows.lines().zip(&scale[width..]) {
            let factor = 1.0 / unit;
            rows.push(row.iter().map(|(column, entry)| (column, entry * factor * scale[column])));
        }
        Self {
            program,
            settings,
            scale,
            cost_scale: 1.0,
            largest_cost: 0.0,
            rows,
            columns: SparseMatrix::default(),
            cost: Vec::new(),
            low: Vec::new(),
            high: Vec::new(),
            altered: false,
            tolerance: settings.tolerance,
            dual_tolerance: settings.dual_tolerance,
            place: [vec![Place::AtLow; width], vec![Place::Basic; height]].concat(),
            freedom: Vec::new(),
            basic: (width as u32..(width + height) as u32).collect(),
            value: Vec::new(),
            reduced_cost: Vec::new(),
            lu: Lu::default(),
            factored: false,
            pivot_threshold: settings.markowitz,
            breach: Vec::new(),
            edge_weight: vec![1.0; height],
            pivot_column: IndexedVector::default(),
            inverse_row: IndexedVector::default(),
            pivot_row: IndexedVector::default(),
            scratch: IndexedVector::default(),
            ratio_test: dual_ratio::RatioTest::default(),
            certificate: Vec::new(),
            infeasible_variable: None,
            doubt: Doubt::NoAnswer,
            checked_units: Arc::default(),
            is_warm: false,
            trace: Trace::default(),
            degenerate_run: 0,
            note: None,
            next_row: 0,
            iteration_limit: 0,
            cutoff: None,
            random: fastrand::Rng::with_seed(1),
        }
    }

    pub fn program(&self) -> &LinearProgram {
        &self.program
    }

    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Pivots and bound flips since the trace was last taken.
    pub fn iterations(&self) -> usize {
        self.trace.counts.pivots
    }

    fn width(&self) -> usize {
        self.program.column_count()
    }

    fn height(&self) -> usize {
        self.basic.len()
    }

    fn variable_count(&self) -> usize {
        self.place.len()
    }
}

impl Place {
    pub fn at(side: Side) -> Self {
        if side == Side::Low { Self::AtLow } else { Self::AtHigh }
    }

    /// The bound that it rests on.
    pub fn side(self) -> Option<Side> {
        Side::BOTH.into_iter().find(|&side| Self::at(side) == self)
    }
}
