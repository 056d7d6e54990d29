//! No node is closed on the simplex's word. Its duals must give the bound on the node's own rows, with round-off counted
//! against them; where they do not, the node is solved again and confirmed.

use super::Search;
use crate::check::safe_bound;
use crate::lp::{Ending, Status};

impl Search<'_, '_> {
    /// What the relaxation's `ending` proves: its value if the duals bear that out, or else a lower one. An empty
    /// relaxation has an infinite bound.
    pub fn proven_bound(&self, ending: Ending) -> f64 {
        let program = self.simplex.program();
        let by_duals = || safe_bound(program, Some(&program.costs), self.simplex.significant_duals());
        match ending {
            Ending::Optimal => {
                let (value, bound) = (self.simplex.objective(), by_duals());
                if bound >= value - 0.5 * self.margin(value) { value } else { bound }
            }
            Ending::CutOff | Ending::Unfinished => by_duals(),
            Ending::Infeasible if safe_bound(program, None, self.simplex.significant_multipliers()) > 0.0 => {
                f64::INFINITY
            }
            Ending::Infeasible | Ending::Unbounded => f64::NEG_INFINITY,
        }
    }

    /// The ending to go on with, and its bound. After `Optimal` the simplex holds the solution.
    pub(super) fn secured(&mut self, ending: Ending) -> (Ending, f64) {
        let bound = self.proven_bound(ending);
        let stands = match ending {
            Ending::Optimal => bound > self.cutoff() || bound == self.simplex.objective(),
            Ending::CutOff => bound > self.cutoff(),
            Ending::Infeasible => bound == f64::INFINITY,
            Ending::Unbounded => false,
            Ending::Unfinished => self.ledger.budget.is_spent(),
        };
        if stands { (ending, bound) } else { self.confirmed() }
    }

    /// On a copy, since confirming may change the scaling that the search relies on.
    fn confirmed(&mut self) -> (Ending, f64) {
        let mut copy = self.simplex.clone();
        let status = copy.solve_confirmed(self.ledger.budget);
        self.ledger.counts.iterations += copy.iterations().saturating_sub(self.simplex.iterations());
        match status {
            Status::Optimal => {
                self.simplex.adopt(&copy);
                (Ending::Optimal, copy.objective())
            }
            Status::Infeasible => (Ending::Infeasible, f64::INFINITY),
            Status::Unbounded => (Ending::Unbounded, f64::NEG_INFINITY),
            Status::Interrupted | Status::Stalled => (Ending::Unfinished, f64::NEG_INFINITY),
        }
    }
}
