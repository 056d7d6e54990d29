//! Cutting planes. Each family is a `Separator`; the pool chooses among what they find.

mod aggregation;
mod clique;
mod cover;
mod flow_cover;
mod gomory;
mod implied_bound;
mod mixed_row;
mod pool;
mod rounding;
mod separation;
mod zero_half;

pub use pool::Pool;

use super::CutFamily;
use super::record::{Derivation, MOST_VALUES};
use super::search::Search;
use crate::lp::Place;
use crate::model::Interval;
use separation::Separation;

/// `entries · x ≤ limit`, with entries of length 1.
#[derive(Clone)]
pub struct Cut {
    family: CutFamily,
    entries: Vec<(usize, f64)>,
    limit: f64,
    /// The relaxation's rows that were added up for it, with their weights.
    sources: Vec<(usize, f64)>,
}

impl Cut {
    /// How far it cuts `point` off.
    fn depth(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, entry)| entry * point[column]).sum::<f64>() - self.limit
    }
}

/// Finds cuts for the families that it names.
type Separator = (&'static [CutFamily], fn(&mut Separation));

const SEPARATORS: [Separator; 5] = [
    (&[CutFamily::ImpliedBound], implied_bound::separate),
    (&[CutFamily::Clique], clique::separate),
    (&[CutFamily::Rounding, CutFamily::Cover, CutFamily::FlowCover], aggregation::separate),
    (&[CutFamily::ZeroHalf], zero_half::separate),
    (&[CutFamily::Gomory], gomory::separate),
];

impl Search<'_, '_> {
    /// One round at the root. False if it added nothing.
    pub fn add_cuts(&mut self, round: usize) -> bool {
        let mut separation =
            Separation::new(self.space, &mut self.simplex, &self.domain.bounds, &self.settings.cuts, round);
        for (families, separate) in SEPARATORS {
            if families.iter().any(|family| self.settings.cuts.contains(family)) && !self.ledger.budget.is_spent() {
                separate(&mut separation);
            }
        }
        self.pool.add(separation.found);
        // A picture follows one cut at a time.
        let most = if self.space.origin.len() == 2 {
            1
        } else {
            30 + self.space.integers.len().min(self.space.problem.program.row_count()).min(400) / 2
        };
        self.add_chosen(most, 1e-4)
    }

    /// At a node, now and then, while the relaxation has room.
    pub fn add_cuts_from_pool(&mut self) -> bool {
        let most = self.pool.room_in_tree.min(10);
        let before = self.pool.in_use.len();
        let has_added = most > 0 && self.solved.is_multiple_of(10) && self.add_chosen(most, 0.05);
        self.pool.room_in_tree -= self.pool.in_use.len() - before;
        has_added
    }

    fn add_chosen(&mut self, most: usize, least_depth: f64) -> bool {
        let point = self.simplex.values();
        let chosen = self.pool.choose(&point, &self.space.problem, most, least_depth);
        let (height, is_recorded) =
            (self.space.problem.program.row_count(), self.space.is_original() && point.len() <= MOST_VALUES);
        for &index in &chosen {
            let entry = &mut self.pool.entries[index];
            let Cut { family, entries, limit, sources } = &entry.cut;
            self.simplex.add_row(entries.iter().copied(), Interval::at_most(*limit));
            if entry.serial.is_none() {
                entry.serial = Some(self.ledger.counts.cuts.iter().sum());
                self.ledger.counts.cuts[*family as usize] += 1;
                let derivation = || Derivation {
                    family: *family,
                    entries: entries.clone(),
                    limit: *limit,
                    point: point.clone(),
                    sources: sources.clone(),
                };
                self.ledger.record.cuts.extend(is_recorded.then(derivation));
            }
        }
        self.pool.take_into_use(&chosen, height);
        !chosen.is_empty()
    }

    /// Takes out of the relaxation the cuts that have been slack `age` times in a row.
    pub fn drop_idle_cuts(&mut self, age: usize) {
        let (width, height) = (self.space.origin.len(), self.space.problem.program.row_count());
        let is_slack: Vec<bool> = (0..self.pool.in_use.len())
            .map(|cut| self.simplex.place_of(width + height + cut) == Place::Basic)
            .collect();
        let stays = self.pool.age(&is_slack, age);
        if stays.contains(&false) {
            self.simplex.retain_rows(&[vec![true; height], stays].concat());
        }
    }
}
