//! The analyses that stand on the solvers.

pub mod parametric;
pub mod robust;
