//! What every separator works from, and the last checks on a cut.
//!
//! A *variable* is a column, or from `width` on the activity of one of the relaxation's rows.

use super::Cut;
use crate::linalg::IndexedVector;
use crate::lp::Simplex;
use crate::mip::CutFamily;
use crate::mip::implications::VariableBound;
use crate::mip::space::Space;
use crate::model::{Activity, Interval, Side};

/// A cut's smallest entry is at least this share of its largest.
const SMALLEST_SHARE: f64 = 1e-5;

/// A variable's nearest bound on one side.
#[derive(Clone, Copy)]
pub struct Nearest {
    pub distance: f64,
    pub variable_bound: Option<VariableBound>,
}

pub struct Separation<'a> {
    pub space: &'a Space,
    pub simplex: &'a mut Simplex,
    pub families: &'a [CutFamily],
    pub round: usize,
    pub width: usize,
    // By variable.
    pub values: Vec<f64>,
    pub bounds: Vec<Interval>,
    pub is_integer: Vec<bool>,
    pub nearest: Vec<[Nearest; 2]>,
    pub found: Vec<Cut>,
    /// Clear between uses.
    pub scratch: IndexedVector,
}

impl<'a> Separation<'a> {
    pub fn new(
        space: &'a Space,
        simplex: &'a mut Simplex,
        bounds: &[Interval],
        families: &'a [CutFamily],
        round: usize,
    ) -> Self {
        let (program, width) = (simplex.program(), bounds.len());
        let values: Vec<f64> = (0..width + program.row_count()).map(|variable| simplex.value_of(variable)).collect();
        let (mut bounds, mut is_integer) = (bounds.to_vec(), space.problem.integer.clone());
        for (row, &limits) in program.rows.lines().zip(&program.limits) {
            let is_whole = row.iter().all(|(column, entry)| is_integer[column] && entry.fract() == 0.0);
            is_integer.push(is_whole);
            bounds.push(if is_whole { limits.multiples_within(1.0) } else { limits });
        }
        let nearest = |variable: usize, side: Side| {
            let distance = |end: f64| ((end - values[variable]) * side.infinity().signum()).max(0.0);
            let own = Nearest { distance: distance(bounds[variable].end(side)), variable_bound: None };
            let others =
                space.implications.variable_bounds.get(variable).into_iter().flat_map(|lists| &lists[side as usize]);
            let others = others
                .filter(|bound| !bounds[bound.binary].is_point())
                .map(|&bound| Nearest { distance: distance(bound.at(&values)), variable_bound: Some(bound) });
            others
                .min_by(|a, b| a.distance.total_cmp(&b.distance))
                .filter(|other| other.distance <= own.distance + 1e-9)
                .unwrap_or(own)
        };
        let nearest = (0..values.len()).map(|variable| Side::BOTH.map(|side| nearest(variable, side))).collect();
        Self {
            space,
            simplex,
            families,
            round,
            width,
            scratch: IndexedVector::new(values.len()),
            values,
            bounds,
            is_integer,
            nearest,
            found: Vec::new(),
        }
    }

    pub fn row(&self, row: usize) -> crate::linalg::Line<'_> {
        self.simplex.program().rows.line(row)
    }

    /// How far `variable` is from the nearest of all its bounds.
    pub fn distance(&self, variable: usize) -> f64 {
        self.nearest[variable][0].distance.min(self.nearest[variable][1].distance)
    }

    /// `Σ weight × (row − its activity)`, which is 0 at every point.
    pub fn combined(&mut self, weights: &[(usize, f64)]) -> Vec<(usize, f64)> {
        for &(row, weight) in weights {
            self.simplex
                .program()
                .rows
                .line(row)
                .iter()
                .for_each(|(column, entry)| self.scratch.add(column, weight * entry));
            self.scratch.add(self.width + row, -weight);
        }
        self.take_scratch()
    }

    pub fn take_scratch(&mut self) -> Vec<(usize, f64)> {
        let entries = self.scratch.iter().filter(|entry| entry.1.abs() > 1e-11).collect();
        self.scratch.clear();
        entries
    }

    /// Keeps `entries · variables ≤ limit` if it is deep, sparse and well scaled enough. Says whether it was.
    pub fn submit(
        &mut self,
        family: CutFamily,
        entries: &[(usize, f64)],
        mut limit: f64,
        sources: &[(usize, f64)],
    ) -> bool {
        for &(variable, entry) in entries {
            match variable.checked_sub(self.width) {
                Some(row) => self
                    .simplex
                    .program()
                    .rows
                    .line(row)
                    .iter()
                    .for_each(|(column, value)| self.scratch.add(column, entry * value)),
                None => self.scratch.add(variable, entry),
            }
        }
        let mut entries = self.take_scratch();
        self.tighten(&mut entries, &mut limit);
        let largest = entries
            .iter()
            .filter(|entry| !self.bounds[entry.0].is_point())
            .map(|entry| entry.1.abs())
            .fold(0.0, f64::max);
        entries.retain(|&(column, entry)| {
            let stays = entry.abs() >= SMALLEST_SHARE * largest && !self.bounds[column].is_point();
            if !stays {
                limit -= self.bounds[column].scaled(entry).low;
            }
            stays
        });
        let length = entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        entries.sort_unstable_by_key(|entry| entry.0);
        entries.iter_mut().for_each(|entry| entry.1 /= length);
        let limit = limit / length;
        let cut = Cut { family, entries, limit: limit + 1e-12 * limit.abs(), sources: sources.to_vec() };
        let is_good = cut.depth(&self.values) > 1e-4 && limit.abs() < 1e9 && cut.entries.len() <= 100 + self.width / 6;
        self.found.extend(is_good.then_some(cut));
        is_good
    }

    /// An integer column's entry need be no larger than the most by which the cut can be broken.
    fn tighten(&self, entries: &mut [(usize, f64)], limit: &mut f64) {
        let excess =
            Activity::of(entries.iter().map(|&(column, entry)| self.bounds[column].scaled(entry))).range().high
                - *limit;
        for (column, entry) in entries
            .iter_mut()
            .filter(|(column, entry)| self.is_integer[*column] && excess > 1e-6 && entry.abs() > excess)
        {
            *limit -= self.bounds[*column].scaled(*entry - excess.copysign(*entry)).high;
            *entry = excess.copysign(*entry);
        }
    }
}
