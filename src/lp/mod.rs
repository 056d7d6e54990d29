//! Linear programming: presolve, the simplex and interior methods, and what follows from a basis.

mod budget;
#[cfg(feature = "full")]
mod dual_model;
pub mod exact;
pub mod explain;
#[cfg(feature = "full")]
pub mod interior;
#[cfg(feature = "full")]
pub mod presolve;

mod run;
mod scaling;
mod settings;
#[cfg(feature = "full")]
mod sifting;
mod simplex;
mod trace;

pub use budget::Budget;
#[cfg(feature = "full")]
pub use dual_model::Dual;
pub use run::{Run, solve};
pub use settings::{Algorithm, Plan, Pricing, Scaling, Settings};
pub use simplex::{Basis, Ending, Place, Ranges, Simplex, Snapshot, Status};
pub use trace::{Counts, Phase, Step, Trace};
