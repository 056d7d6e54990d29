//! Rows that are multiples of each other, and columns that are.

use super::matrix::Lines;
use super::postsolve::{Point, Undo};
use super::slack::{split, sum};
use super::{Presolver, Reduced};
use crate::model::{Interval, Side};

/// Pairs of lines with the ratio of the second to the first. Each first one comes before its multiples.
fn multiples(lines: &mut Lines, across: &Lines) -> Vec<(usize, usize, f64)> {
    let mut keyed = Vec::new();
    for line in lines.alive().collect::<Vec<_>>() {
        lines.sweep(line, across);
        let entries = &mut lines.entries[line];
        entries.sort_unstable_by_key(|entry| entry.0);
        let Some(&(_, first)) = entries.first() else { continue };
        // Single precision lets ratios that differ by round-off share a key.
        let mix = |key: u64, &(other, value): &(usize, f64)| {
            (key.rotate_left(5) ^ (other as u64) << 32 ^ u64::from(((value / first) as f32).to_bits()))
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        keyed.push((entries.iter().fold(0, mix), line));
    }
    keyed.sort_unstable();
    let pair = |kept: usize, other: usize| {
        let (first, second) = (&lines.entries[kept], &lines.entries[other]);
        let ratio = second[0].1 / first[0].1;
        let matches =
            |(a, b): (&(usize, f64), &(usize, f64))| a.0 == b.0 && (b.1 - ratio * a.1).abs() <= 1e-14 * b.1.abs();
        (first.len() == second.len() && first.iter().zip(second).all(matches)).then_some((kept, other, ratio))
    };
    keyed
        .chunk_by(|a, b| a.0 == b.0)
        .flat_map(|alike| alike[1..].iter().filter_map(|other| pair(alike[0].1, other.1)))
        .collect()
}

impl Presolver {
    pub(super) fn merge_parallel_rows(&mut self) -> Reduced {
        multiples(&mut self.rows, &self.columns)
            .into_iter()
            .try_for_each(|(kept, row, ratio)| self.fold_into_limits(row, kept, ratio))
    }

    pub(super) fn merge_parallel_columns(&mut self) -> Reduced {
        for (kept, column, ratio) in multiples(&mut self.columns, &self.rows) {
            if !self.columns.is_alive[kept] {
                continue;
            }
            let (first, second) = (self.bounds[kept], self.bounds[column]);
            let extra_cost = super::substitution::difference(self.costs[column], ratio * self.costs[kept]);
            let are_alike = self.integer[kept] == self.integer[column] && (!self.integer[kept] || ratio.abs() == 1.0);
            if extra_cost == 0.0 && are_alike && !self.integer[kept] {
                self.remove_column(column);
                self.set_bounds(kept, sum(first, second.scaled(ratio)));
                self.record(Merged { kept, column, ratio, first, second });
            } else if extra_cost.abs() > 1e-7 && are_alike {
                // The dearer way of the two is not used while the cheaper has no bound.
                let side = if extra_cost > 0.0 { Side::Low } else { Side::High };
                let way = if ratio > 0.0 { side.opposite() } else { side };
                if first.end(way).is_infinite() && second.end(side).is_finite() {
                    self.fix_at(column, side);
                } else if second.end(side).is_infinite() && first.end(way).is_finite() {
                    self.fix_at(kept, way);
                }
            }
        }
        Ok(())
    }
}

/// `kept` stood for itself plus `ratio` times `column`.
struct Merged {
    kept: usize,
    column: usize,
    ratio: f64,
    first: Interval,
    second: Interval,
}

impl Undo for Merged {
    fn undo(&self, point: &mut Point) {
        let parts = split(point.values[self.kept], point.sure_place(self.kept), self.first, self.ratio, self.second);
        for (column, part) in [self.kept, self.column].into_iter().zip(parts) {
            (point.values[column], point.places[column]) = part;
        }
        point.prices[self.column] = self.ratio * point.prices[self.kept];
    }
}
