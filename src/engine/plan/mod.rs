//! From a request's options to the solvers' settings.

#[cfg(feature = "full")]
mod integer;

#[cfg(feature = "full")]
pub use integer::{choices, integer};

use super::options::Options;
use crate::lp::{Algorithm, Plan, Pricing, Scaling, Settings};
use crate::model::LinearProgram;

pub const ALGORITHMS: [(&str, Algorithm); 5] = [
    ("dual", Algorithm::Dual),
    ("primal", Algorithm::Primal),
    ("barrier", Algorithm::Barrier),
    ("affine", Algorithm::Affine),
    ("sifting", Algorithm::Sifting),
];

/// Presolve costs such a model more than it saves, and hides the steps that a class wants to see.
pub fn is_tiny(program: &LinearProgram) -> bool {
    program.row_count() <= 50 && program.column_count() <= 100
}

pub fn linear(program: &LinearProgram, options: &Options, record: bool) -> Plan {
    let pricing = [
        ("partial", Pricing::Partial),
        ("dantzig", Pricing::Dantzig),
        ("devex", Pricing::Devex),
        ("steepest", Pricing::Steepest),
    ];
    let (markowitz, updates) = (options.number("markowitz"), options.number("refactor") as usize);
    let (markowitz, most_updates) = match options.text("emphasis") {
        Some("numerics") => (markowitz.max(0.9), updates.min(25)),
        Some("memory") => (markowitz, updates.min(40)),
        _ => (markowitz, updates),
    };
    let settings = Settings {
        algorithm: options.choice("algorithm", &ALGORITHMS).unwrap_or_default(),
        pricing: options.choice("pricing", &pricing),
        tolerance: options.number("feasibility-tolerance"),
        dual_tolerance: options.number("optimality-tolerance"),
        scaling: options
            .choice("scaling", &[("equilibrate", Scaling::Equilibrate), ("off", Scaling::Off)])
            .unwrap_or(Scaling::Geometric),
        markowitz,
        perturbation: options.switch("perturbation"),
        harris: options.text("ratio-test") == Some("harris"),
        bound_flipping: options.is_on("bound-flipping"),
        most_updates,
        record,
    };
    Plan {
        settings,
        presolve: options.switch("presolve").unwrap_or(!is_tiny(program)),
        dualize: options.is_on("dualize"),
        barrier_tolerance: options.number("barrier-tolerance"),
        crossover: options.is_on("crossover"),
        dense_columns: options.is_on("dense-columns"),
        reorder: options.text("ordering") == Some("amd"),
    }
}
