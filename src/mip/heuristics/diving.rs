//! Rounds one column after another, solving again each time, and takes back the last step if it fails.

use crate::lp::Ending;
use crate::mip::Branch;
use crate::mip::search::Search;

#[derive(Clone, Copy)]
pub enum Rule {
    /// The column nearest to a whole number.
    Fraction,
    /// The one that fewest rows object to.
    Locks,
    Pseudocost,
    /// Towards the incumbent.
    Guided,
    /// The least cost for each row that it helps to settle.
    VectorLength,
}

impl Search<'_, '_> {
    /// Whether to go up, and a score of which the lowest is taken.
    fn judge(&self, rule: Rule, column: usize, value: f64) -> (bool, f64) {
        let fraction = value - value.floor();
        let distance = |up: bool| if up { 1.0 - fraction } else { fraction };
        let [down_locks, up_locks] = self.space.locks[column];
        match (rule, self.incumbent_value(column)) {
            (Rule::Locks, _) => {
                let up = if down_locks == up_locks || down_locks.min(up_locks) == 0 {
                    fraction > 0.5
                } else {
                    up_locks < down_locks
                };
                (up, f64::from(if up { up_locks } else { down_locks }) + distance(up))
            }
            (Rule::Pseudocost, _) => {
                let losses = self.pseudocosts.losses(column, value);
                let up = fraction > 0.7 || (fraction >= 0.3 && losses[1] < losses[0]);
                (up, distance(up).sqrt() * (losses[usize::from(up)] + 1e-6) / (losses[usize::from(!up)] + 1e-6))
            }
            (Rule::Guided, Some(best)) => (best > value, distance(best > value)),
            (Rule::VectorLength, _) => {
                let cost = self.space.problem.program.costs[column];
                (
                    cost >= 0.0,
                    distance(cost >= 0.0) * (cost.abs() + 1e-6) / self.space.columns.line(column).len() as f64,
                )
            }
            (Rule::Fraction | Rule::Guided, _) => (fraction > 0.5, distance(fraction > 0.5)),
        }
    }

    pub(super) fn dive(&mut self, rule: Rule, most_iterations: usize) -> bool {
        let (mut spent, mut has_improved) = (0, false);
        while spent < most_iterations {
            let fractional = self.fractional();
            if fractional.is_empty() {
                return self.offer(&self.simplex.values(), "diving") || has_improved;
            }
            has_improved |= self.round_by_locks(&fractional, "diving");
            // Columns that can be rounded freely are left to the end.
            let judged = fractional.into_iter().map(|(column, value)| {
                let (up, score) = self.judge(rule, column, value);
                ((self.space.locks[column].contains(&0), score), up, Branch::pair(column, value))
            });
            let Some((_, up, branches)) =
                judged.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))
            else {
                break;
            };
            let mark = self.domain.trail.len();
            let goes_on = [up, !up].into_iter().any(|up| {
                let branch = branches[usize::from(up)];
                self.domain.undo_to(mark);
                self.domain.assume(branch.variable, branch.interval()) && {
                    let (ending, iterations) = self.solve_relaxation(most_iterations);
                    spent += iterations + 1;
                    ending == Ending::Optimal && self.simplex.objective() <= self.cutoff()
                }
            });
            if !goes_on {
                break;
            }
        }
        has_improved
    }
}
