//! Mixed-integer programming: branch and bound on the simplex, with its tree on record.

mod branching;
mod divisibility;
mod search;
mod tree;

pub use search::{Outcome, Problem, Verdict, solve};
pub use tree::{Branch, Fate, Node, Tree};
