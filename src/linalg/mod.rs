//! Sparse matrices and vectors, the LU factors of a basis, and dense algebra.

pub mod balance;
#[cfg(feature = "full")]
pub mod dense;
mod indexed;
#[cfg(feature = "full")]
pub mod ldl;
mod lu;
pub mod rational;
pub mod small;
mod sparse;

pub use indexed::IndexedVector;
pub use lu::{Lu, Stage};
pub use sparse::{Line, SparseMatrix};
