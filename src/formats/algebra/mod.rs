//! The two LP formats, and the tokens and relations that they share.

pub mod cplex;
pub mod lp_solve;
mod relation;
mod tokens;
