//! The analyses that move one or two terms at a time.

mod curve;
mod map;
mod tracer;

pub(super) use curve::{curve, tornado};
pub(super) use map::map;

use super::report::Status;
use crate::analysis::parametric::state::State;

/// Reports follow at most this many variables.
const MOST_VARIABLES: usize = 60;

const UNCONFIRMED: &str =
    "unconfirmed: in places round-off kept the answer from passing its check, and those have the status `limit`";

fn status_of(state: &State) -> Status {
    match state {
        State::Optimal(_) => Status::Optimal,
        State::Infeasible => Status::Infeasible,
        State::Unbounded => Status::Unbounded,
        State::Unreached | State::Unconfirmed => Status::Limit,
    }
}
