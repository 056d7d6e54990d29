//! The dual method's choice of the leaving row.

use super::Simplex;
use crate::linalg::Stage;
use crate::lp::Pricing;

/// Partial pricing looks at this share of the rows, and further only if none of them is infeasible.
const PARTIAL_SHARE: usize = 10;

impl Simplex {
    fn dual_pricing(&self) -> Pricing {
        self.settings.pricing.unwrap_or(Pricing::Steepest)
    }

    /// The row with the largest breach for its weight; leaves its row of the inverse in `inverse_row`.
    pub(super) fn choose_leaving(&mut self) -> Option<usize> {
        for attempt in 0.. {
            let row = self.most_infeasible()?;
            self.compute_inverse_row(row);
            if self.dual_pricing() != Pricing::Steepest {
                return Some(row);
            }
            let assumed = std::mem::replace(&mut self.edge_weight[row], self.inverse_row.squared_norm());
            // A weight that was far too small made the row look better than it is.
            if assumed >= 0.25 * self.edge_weight[row] || attempt >= 3 {
                return Some(row);
            }
        }
        None
    }

    fn most_infeasible(&mut self) -> Option<usize> {
        let height = self.height();
        let section = if self.dual_pricing() == Pricing::Partial { height.div_ceil(PARTIAL_SHARE) } else { height };
        self.next_row = if section == height { 0 } else { self.next_row / section * section % height };
        (0..height.div_ceil(section.max(1))).find_map(|_| {
            let (start, end) = (self.next_row, height.min(self.next_row + section));
            self.next_row = end % height;
            let (mut best, mut merit) = (None, 0.0);
            for (offset, (&breach, &weight)) in
                self.breach[start..end].iter().zip(&self.edge_weight[start..end]).enumerate()
            {
                if breach > merit * weight {
                    (best, merit) = (Some(start + offset), breach / weight);
                }
            }
            best
        })
    }

    /// Forrest and Goldfarb's recurrence, or Devex's estimate of it.
    pub(super) fn update_edge_weights(&mut self, pivot_row: usize) {
        let (inverse_pivot, pivot_weight) = (1.0 / self.pivot_column.values[pivot_row], self.edge_weight[pivot_row]);
        match self.dual_pricing() {
            Pricing::Steepest => {
                self.scratch.copy_from(&self.inverse_row);
                self.lu.solve(&mut self.scratch, Stage::EdgeWeights);
                for (row, entry) in self.pivot_column.iter() {
                    let ratio = entry * inverse_pivot;
                    let weight =
                        self.edge_weight[row] + ratio * (ratio * pivot_weight - 2.0 * self.scratch.values[row]);
                    self.edge_weight[row] = if weight > 1e-4 { weight } else { 1e-4 };
                }
                self.edge_weight[pivot_row] = (pivot_weight * inverse_pivot * inverse_pivot).max(1e-4);
            }
            // Estimates only grow, so in time they start afresh.
            Pricing::Devex if pivot_weight > 1e6 => self.edge_weight.fill(1.0),
            Pricing::Devex => {
                let per_unit = pivot_weight * inverse_pivot * inverse_pivot;
                for (row, entry) in self.pivot_column.iter() {
                    self.edge_weight[row] = self.edge_weight[row].max(entry * entry * per_unit);
                }
                self.edge_weight[pivot_row] = per_unit.max(1.0);
            }
            Pricing::Partial | Pricing::Dantzig => self.edge_weight[pivot_row] = 1.0,
        }
    }
}
