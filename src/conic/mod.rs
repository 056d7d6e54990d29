//! Second-order and semidefinite cones. Built only with the `full` feature.

pub mod lifted;
pub mod second_order;
pub mod semidefinite;
