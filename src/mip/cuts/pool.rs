//! The cuts found so far, in the relaxation or waiting.

use super::Cut;
use crate::mip::{CutFamily, Problem};
use rustc_hash::FxHashSet;

/// Two cuts of one round have at most this cosine between them.
const MOST_PARALLEL: f64 = 0.9;
/// A waiting cut is forgotten after this many looks at which it was not broken.
const LONGEST_WAIT: usize = 12;

pub struct Entry {
    pub cut: Cut,
    /// Its number among the cuts that have been used.
    pub serial: Option<usize>,
    is_in_use: bool,
    /// Looks in a row at which it was slack.
    idle: usize,
}

#[derive(Default)]
pub struct Pool {
    pub entries: Vec<Entry>,
    /// The entry of each of the relaxation's cuts.
    pub in_use: Vec<usize>,
    /// How many more may join the relaxation during the search.
    pub room_in_tree: usize,
    waiting: Vec<usize>,
    known: FxHashSet<u64>,
    /// The number of the space's own rows.
    height: usize,
}

fn fingerprint(cut: &Cut) -> u64 {
    let mix = |key: u64, &(column, entry): &(usize, f64)| {
        (key.rotate_left(7) ^ (column as u64) << 32 ^ u64::from((entry as f32).to_bits()))
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
    };
    cut.entries.iter().fold((cut.limit as f32).to_bits().into(), mix)
}

impl Pool {
    pub fn add(&mut self, cuts: Vec<Cut>) {
        for mut cut in cuts.into_iter().filter(|cut| self.known.insert(fingerprint(cut))) {
            // Rows of the relaxation come and go, so a source that is a cut is named by its serial number.
            for (row, _) in cut.sources.iter_mut().filter(|source| source.0 >= self.height && !self.in_use.is_empty()) {
                *row = self.height + self.entries[self.in_use[*row - self.height]].serial.unwrap_or(0);
            }
            self.waiting.push(self.entries.len());
            self.entries.push(Entry { cut, serial: None, is_in_use: false, idle: 0 });
        }
    }

    /// The waiting cuts that are deepest at `point`, no two nearly parallel.
    pub fn choose(&mut self, point: &[f64], problem: &Problem, most: usize, least_depth: f64) -> Vec<usize> {
        let costs = &problem.program.costs;
        let length = crate::linalg::small::norm(costs).max(1e-9);
        let mut scored = Vec::new();
        self.waiting.retain(|&index| {
            let entry = &mut self.entries[index];
            let (cut, depth) = (&entry.cut, entry.cut.depth(point));
            entry.idle = if depth > least_depth { 0 } else { entry.idle + 1 };
            if depth > least_depth {
                let along =
                    cut.entries.iter().map(|&(column, entry)| entry * costs[column]).sum::<f64>().abs() / length;
                scored.push((depth * (1.0 + 0.3 * along) / (cut.entries.len() as f64).powf(0.25), index));
            }
            let stays = entry.idle < LONGEST_WAIT || entry.serial.is_some();
            if !stays {
                self.known.remove(&fingerprint(cut));
                (entry.cut.entries, entry.cut.sources, entry.cut.limit) = (Vec::new(), Vec::new(), 0.0);
            }
            stays
        });
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut chosen, mut by_column): (Vec<usize>, _) = (Vec::new(), vec![Vec::new(); point.len()]);
        let mut room = 500 + problem.program.rows.nonzeros() / 2 + problem.program.column_count();
        for &(score, index) in &scored {
            let entries = &self.entries[index].cut.entries;
            if chosen.len() == most || score < 0.01 * scored[0].0.min(0.1) {
                break;
            }
            let mut cosines = vec![0.0; chosen.len()];
            for &(column, entry) in entries {
                by_column[column].iter().for_each(|&(other, value): &(usize, f64)| cosines[other] += entry * value);
            }
            if entries.len() <= room && cosines.iter().all(|&cosine| cosine <= MOST_PARALLEL) {
                entries.iter().for_each(|&(column, entry)| by_column[column].push((chosen.len(), entry)));
                chosen.push(index);
                room -= entries.len();
            }
        }
        chosen
    }

    pub fn take_into_use(&mut self, chosen: &[usize], height: usize) {
        self.height = height;
        chosen.iter().for_each(|&index| self.entries[index].is_in_use = true);
        self.waiting.retain(|&index| !self.entries[index].is_in_use);
        self.in_use.extend(chosen);
    }

    /// Notes which of the relaxation's cuts are slack, and says which stay in it.
    pub fn age(&mut self, is_slack: &[bool], age: usize) -> Vec<bool> {
        let mut stays = Vec::new();
        for (index, &is_slack) in std::mem::take(&mut self.in_use).into_iter().zip(is_slack) {
            let entry = &mut self.entries[index];
            entry.idle = if is_slack { entry.idle + 1 } else { 0 };
            entry.is_in_use = entry.idle < age;
            stays.push(entry.is_in_use);
            (if entry.is_in_use { &mut self.in_use } else { &mut self.waiting }).push(index);
        }
        stays
    }

    pub fn broken_by(&self, point: &[f64]) -> impl Iterator<Item = CutFamily> {
        self.entries.iter().filter(|entry| entry.cut.depth(point) > 1e-6).map(|entry| entry.cut.family)
    }
}
