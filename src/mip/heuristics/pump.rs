//! Fischetti, Glover and Lodi's feasibility pump: rounds, finds the nearest point of the relaxation, and rounds again.

use crate::linalg::small;
use crate::lp::Status;
use crate::mip::problem::is_fractional;
use crate::mip::search::Search;

const MOST_ROUNDS: usize = 40;

impl Search<'_, '_> {
    pub(super) fn pump(&mut self, most_iterations: usize) -> bool {
        let (mut simplex, costs, integers) =
            (self.simplex.clone(), &self.space.problem.program.costs, &self.space.integers);
        // The objective's share fades, so that early points are good and later ones feasible.
        let mut weight = (integers.len() as f64).sqrt() / small::norm(costs).max(1e-9);
        let (mut targets, start): (Vec<Vec<f64>>, _) = (Vec::new(), simplex.iterations());
        let mut found = None;
        while targets.len() < MOST_ROUNDS && simplex.iterations() - start < most_iterations {
            let point = simplex.values();
            if !integers.iter().any(|&column| is_fractional(point[column])) {
                found = Some(point);
                break;
            }
            let mut target: Vec<f64> = integers.iter().map(|&column| point[column].round()).collect();
            if targets.contains(&target) {
                for (goal, &column) in target.iter_mut().zip(integers) {
                    if (point[column] - *goal).abs() > 0.5 * self.random.f64() + 1e-6 {
                        *goal += (point[column] - *goal).signum();
                    }
                }
            }
            weight *= 0.7;
            let mut pull = small::scaled(costs, weight);
            for (&goal, &column) in target.iter().zip(integers) {
                let bounds = simplex.interval_of(column);
                pull[column] += if goal <= bounds.low {
                    1.0
                } else if goal >= bounds.high {
                    -1.0
                } else {
                    point[column] - goal
                };
            }
            targets.push(target);
            simplex.set_costs(&pull);
            if simplex.solve(self.ledger.budget) != Status::Optimal {
                break;
            }
        }
        self.ledger.counts.iterations += simplex.iterations() - start;
        let completed = found.and_then(|point| self.space.problem.completed(&point, self.ledger.budget).ok());
        completed.is_some_and(|point| self.offer(&point, "the feasibility pump"))
    }
}
