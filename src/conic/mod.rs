//! Second-order and semidefinite cones. Built only with the `conic` feature.

pub mod lifted;
pub mod second_order;
pub mod semidefinite;
