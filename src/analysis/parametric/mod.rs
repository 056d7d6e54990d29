//! Linear programs whose costs and right-hand sides move with a few terms, and where each basis is optimal.

pub mod curve;
mod equilibration;
mod family;
pub mod map;
mod probe;
pub mod state;

pub use family::{Family, Slopes};
pub use probe::{Finding, Probe, Quadratic, Region};
