//! Mixed-integer programming: branch and cut on the simplex, with its run on record.
//!
//! Inside, the objective is minimised. A `Problem` is the model as given, a `Space` is what presolve leaves of it,
//! a `Search` works on one space until it ends or restarts, and the `Ledger` keeps what outlasts a search.

pub mod record;

pub use record::{Branch, CutFamily, Fate, Node, Record, Tree};

#[cfg(feature = "full")]
mod branching;
#[cfg(feature = "full")]
mod by_hand;
#[cfg(feature = "full")]
mod cuts;
#[cfg(feature = "full")]
mod domain;
#[cfg(feature = "full")]
mod heuristics;
#[cfg(feature = "full")]
mod implications;
#[cfg(feature = "full")]
mod ledger;
#[cfg(feature = "full")]
mod point;
#[cfg(feature = "full")]
mod probing;
#[cfg(feature = "full")]
mod problem;
#[cfg(feature = "full")]
pub mod proof;
#[cfg(feature = "full")]
mod rescaling;
#[cfg(feature = "full")]
mod run;
#[cfg(feature = "full")]
mod search;
#[cfg(feature = "full")]
mod settings;
#[cfg(feature = "full")]
mod space;

#[cfg(feature = "full")]
pub use {
    by_hand::branch_by_hand,
    implications::conflicting_pairs,
    ledger::{Limit, Observer, Outcome, Verdict},
    problem::Problem,
    run::solve,
    settings::{Branching, Heuristic, Selection, Settings, Witness},
};
