//! Linear programming: the simplex method and what follows from its basis.

mod budget;
mod ranging;
mod scaling;
mod simplex;

pub use budget::Budget;
pub use simplex::{Algorithm, Basis, Place, Settings, Simplex, Status};
