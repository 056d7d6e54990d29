//! Danna, Rothberg and Le Pape's relaxation-induced neighbourhood search: fix what the relaxation and the incumbent
//! agree on, and solve the rest. Without the incumbent it fixes what is already whole, which is Berthold's RENS.

use crate::mip::problem::is_fractional;
use crate::mip::search::Search;
use crate::mip::{Heuristic, Settings, run};
use crate::model::Interval;

/// With fewer of the integers fixed, the rest is about as hard as the whole.
const LEAST_FIXED: f64 = 0.4;

impl Search<'_, '_> {
    pub(super) fn search_neighbourhood(&mut self, uses_incumbent: bool) -> bool {
        let (mut part, mut fixed) = (self.space.problem.clone(), 0);
        for &column in &self.space.integers {
            let (value, bounds) = (self.simplex.value_of(column), &mut part.program.bounds[column]);
            *bounds = match self.incumbent_value(column).filter(|_| uses_incumbent) {
                Some(best) if (best - value).abs() > 1e-3 => *bounds,
                None if is_fractional(value) => Interval::new(value.floor(), value.ceil()),
                _ => Interval::point(value.round()),
            };
            fixed += usize::from(bounds.is_point());
        }
        if (fixed as f64) < LEAST_FIXED * self.space.integers.len() as f64 {
            return false;
        }
        let settings = Settings {
            heuristics: vec![Heuristic::Rounding, Heuristic::Diving],
            cut_rounds: Some(3),
            probing: 0.2,
            restarts: false,
            node_limit: 100 + self.solved.min(4000) / 10,
            gap: 1e-4,
            ..Settings::default()
        };
        let (found, _, iterations) = run::solve_part(&part, &settings, self.cutoff(), self.ledger.budget.share(0.2));
        self.ledger.counts.iterations += iterations;
        // Presolve and cuts cost time that iterations do not show.
        self.effort.heuristics += 100 + part.program.rows.nonzeros() / 10;
        found.is_some_and(|point| self.offer(&point, if uses_incumbent { "RINS" } else { "RENS" }))
    }
}
