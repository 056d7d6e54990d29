//! Zero-one uncertainty without listing the support (chapter 3).
//!
//! The thesis dualises the second stage, relaxes the hull of the result, and dualises again. The programs here are
//! what comes out, written directly in the second stage's own variables.

pub mod approximation;
mod cube;
mod flips;
mod policy;
mod softened;

pub use cube::Cube;
pub use flips::Flips;
pub use softened::Form;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub form: Form,
    /// The penalty to start from, in place of the robust problem's.
    pub penalty: Option<f64>,
    /// How many programs the check of the penalty may solve.
    pub allowance: usize,
}

/// The weight on a breach of what a random parameter decides: ρ, or McCormick's bound on the duals.
#[derive(Clone, Copy, Debug)]
pub struct Penalty {
    pub first: f64,
    pub weight: f64,
    /// Whether the answer was shown to hold over the whole support, whatever the penalty.
    pub is_checked: bool,
}
