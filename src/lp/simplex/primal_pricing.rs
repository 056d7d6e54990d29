//! The primal method's choice of the entering variable.

use super::{Place, Simplex};
use crate::linalg::Stage;
use crate::lp::Pricing;

/// Partial pricing looks at this share of the variables, and further only if none of them attracts.
const PARTIAL_SHARE: usize = 10;

pub(super) struct Pricer {
    rule: Pricing,
    /// The squared length of each variable's edge, or an estimate.
    pub weight: Vec<f64>,
    /// Devex measures edges in these variables alone.
    in_reference: Vec<bool>,
    next: usize,
}

impl Simplex {
    pub(super) fn new_pricer(&self) -> Pricer {
        let rule = self.settings.pricing.unwrap_or(Pricing::Devex);
        // Exact for the basis of logical variables, and a start for any other.
        let weight = |column: crate::linalg::Line| match rule {
            Pricing::Steepest => 1.0 + crate::linalg::small::dot(column.values, column.values),
            _ => 1.0,
        };
        let in_reference = self.place.iter().map(|&place| place != Place::Basic).collect();
        Pricer { rule, weight: self.columns.lines().map(weight).collect(), in_reference, next: 0 }
    }

    pub(super) fn choose_attractive(&self, pricer: &mut Pricer) -> Option<usize> {
        let count = self.variable_count();
        let section = if pricer.rule == Pricing::Partial { count.div_ceil(PARTIAL_SHARE) } else { count };
        (0..count.div_ceil(section.max(1))).find_map(|_| {
            let range = pricer.next..count.min(pricer.next + section);
            pricer.next = range.end % count;
            let (mut best, mut merit) = (None, 0.0);
            for variable in range {
                let (attraction, weight) = (self.attraction(variable), pricer.weight[variable]);
                if attraction > self.dual_tolerance && attraction * attraction > merit * weight {
                    (best, merit) = (Some(variable), attraction * attraction / weight);
                }
            }
            best
        })
    }

    /// Before the pivot in `row`.
    pub(super) fn update_pricer(&mut self, pricer: &mut Pricer, row: usize, entering: usize) {
        match pricer.rule {
            Pricing::Devex => self.update_devex(pricer, row, entering),
            Pricing::Steepest => self.update_edges(pricer, row),
            Pricing::Partial | Pricing::Dantzig => {}
        }
    }

    /// Harris's estimate.
    fn update_devex(&self, devex: &mut Pricer, row: usize, entering: usize) {
        let in_reference = self.pivot_column.iter().filter(|&(row, _)| devex.in_reference[self.basic[row] as usize]);
        let exact = f64::from(devex.in_reference[entering]) + in_reference.map(|(_, entry)| entry * entry).sum::<f64>();
        if devex.weight[entering] > 9.0 * exact.max(1.0) {
            *devex = self.new_pricer();
            return;
        }
        let per_unit = exact / self.pivot_column.values[row].powi(2);
        for (variable, entry) in self.pivot_row.iter() {
            devex.weight[variable] = devex.weight[variable].max(entry * entry * per_unit);
        }
        devex.weight[self.basic[row] as usize] = per_unit.max(1.0);
    }

    /// Goldfarb and Reid's recurrence.
    fn update_edges(&mut self, pricer: &mut Pricer, row: usize) {
        let (pivot, entering_weight) = (self.pivot_column.values[row], 1.0 + self.pivot_column.squared_norm());
        self.scratch.copy_from(&self.pivot_column);
        self.lu.solve_transposed(&mut self.scratch, Stage::EdgeWeights);
        for (variable, entry) in self.pivot_row.iter() {
            let (ratio, overlap) = (entry / pivot, self.columns.line(variable).dot(&self.scratch.values));
            let weight = pricer.weight[variable] + ratio * (ratio * entering_weight - 2.0 * overlap);
            pricer.weight[variable] = weight.max(1.0 + ratio * ratio);
        }
        pricer.weight[self.basic[row] as usize] = (entering_weight / (pivot * pivot)).max(1.0);
    }
}
