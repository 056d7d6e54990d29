//! The analyses that stand on the solvers.

pub mod diagnosis;
pub mod parametric;
pub mod robust;
