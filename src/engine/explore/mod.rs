//! The analyses that move one or two terms at a time.

mod curve;
mod map;

pub(super) use curve::{curve, tornado};
pub(super) use map::map;

use super::report::Status;
use crate::analysis::parametric::curve::State;

/// Reports follow at most this many variables.
const MOST_VARIABLES: usize = 60;

fn status_of(state: &State) -> Status {
    match state {
        State::Optimal(_) => Status::Optimal,
        State::Infeasible => Status::Infeasible,
        State::Unbounded => Status::Unbounded,
        State::Unknown => Status::Limit,
    }
}
