//! The analyses that stand on the solvers.

pub mod central_path;
pub mod decomposition;
pub mod diagnosis;
pub mod interdiction;
mod local;
pub mod parametric;
pub mod risk;
pub mod robust;
pub mod section;
pub mod tableau;
pub mod two_stage;
