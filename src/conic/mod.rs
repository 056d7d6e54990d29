//! Second-order and semidefinite cones. Built only with the `full` feature.

mod clarabel;
pub mod curved;
pub mod lifted;
pub mod second_order;
pub mod semidefinite;
