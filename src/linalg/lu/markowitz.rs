//! Gaussian elimination of a sparse basis: singletons first, then Markowitz pivoting on the kernel.

use super::triangle::Entry;
use crate::linalg::SparseMatrix;
use crate::linalg::indexed::NEGLIGIBLE;

pub const NONE: u32 = u32::MAX;
/// A column whose best pivot is below this depends on the others.
const SMALLEST_PIVOT: f64 = 1e-10;
/// Lines to look at before settling for the best pivot seen (Zlatev's rule).
const SEARCH_LIMIT: usize = 4;

/// The result of an elimination, with its workspace. Columns are numbered by their place in the basis.
#[derive(Clone, Debug, Default)]
pub struct Elimination {
    /// Pivot rows, in the order chosen.
    pub order: Vec<u32>,
    /// By pivot row.
    pub diagonal: Vec<f64>,
    /// By column; `NONE` for a dependent one.
    pub pivot_row: Vec<u32>,
    /// (pivot row, row, multiplier).
    pub lower: Vec<Entry>,
    /// (column, row, value).
    pub upper: Vec<Entry>,
    columns: Vec<Vec<(u32, f64)>>,
    rows: Vec<Vec<u32>>,
    column_counts: Buckets,
    row_counts: Buckets,
    multipliers: Vec<f64>,
    met: Vec<bool>,
}

impl Elimination {
    pub fn run(&mut self, matrix: &SparseMatrix, basis: &[u32], threshold: f64) {
        self.load(matrix, basis);
        while let Some((row, column)) = self.choose_pivot(threshold) {
            self.eliminate(row, column);
        }
    }

    /// Copies the basis in, pivoting at once on unit columns, which are most of a typical basis.
    fn load(&mut self, matrix: &SparseMatrix, basis: &[u32]) {
        let size = basis.len();
        self.order.clear();
        self.lower.clear();
        self.upper.clear();
        refill(&mut self.diagonal, size, 0.0);
        refill(&mut self.pivot_row, size, NONE);
        refill(&mut self.multipliers, size, 0.0);
        refill(&mut self.met, size, false);
        self.columns.resize(size, Vec::new());
        self.rows.resize(size, Vec::new());
        self.rows.iter_mut().for_each(Vec::clear);
        self.column_counts.reset(size);
        self.row_counts.reset(size);
        for (column, &variable) in basis.iter().enumerate() {
            let line = matrix.line(variable as usize);
            if let ([row], [value]) = (line.indices, line.values)
                && self.diagonal[*row as usize] == 0.0
                && value.abs() > SMALLEST_PIVOT
            {
                self.record_pivot(*row as usize, column, *value);
            }
        }
        for (column, &variable) in basis.iter().enumerate() {
            self.columns[column].clear();
            if self.pivot_row[column] != NONE {
                continue;
            }
            for (row, value) in matrix.line(variable as usize).iter() {
                if self.diagonal[row] == 0.0 {
                    self.columns[column].push((row as u32, value));
                    self.rows[row].push(column as u32);
                } else {
                    self.upper.push((column as u32, row as u32, value));
                }
            }
            self.column_counts.insert(column, self.columns[column].len());
        }
        for row in (0..size).filter(|&row| self.diagonal[row] == 0.0) {
            self.row_counts.insert(row, self.rows[row].len());
        }
    }

    fn record_pivot(&mut self, row: usize, column: usize, value: f64) {
        self.order.push(row as u32);
        self.diagonal[row] = value;
        self.pivot_row[column] = row as u32;
    }

    /// The entry with the least Markowitz count among those large enough within their column.
    fn choose_pivot(&self, threshold: f64) -> Option<(usize, usize)> {
        let floor = |column: usize| {
            let largest = self.columns[column].iter().fold(0.0, |most: f64, entry| most.max(entry.1.abs()));
            (threshold * largest).max(SMALLEST_PIVOT)
        };
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for count in 1..=self.rows.len() - self.order.len() {
            let unbeatable = (count - 1) * (count - 1);
            for column in self.column_counts.members(count) {
                let floor = floor(column);
                for &(row, value) in &self.columns[column] {
                    let fill = (count - 1) * (self.rows[row as usize].len() - 1);
                    if fill < least_fill && value.abs() >= floor {
                        (best, least_fill) = (Some((row as usize, column)), fill);
                    }
                }
                searched += 1;
                if best.is_some() && (least_fill <= unbeatable || searched >= SEARCH_LIMIT) {
                    return best;
                }
            }
            for row in self.row_counts.members(count) {
                for column in self.rows[row].iter().map(|&column| column as usize) {
                    let entries = &self.columns[column];
                    let fill = (count - 1) * (entries.len() - 1);
                    let size = || entries.iter().find(|entry| entry.0 as usize == row).map_or(0.0, |e| e.1.abs());
                    if fill < least_fill && size() >= floor(column) {
                        (best, least_fill) = (Some((row, column)), fill);
                    }
                }
                searched += 1;
                if best.is_some() && (least_fill <= unbeatable || searched >= SEARCH_LIMIT) {
                    return best;
                }
            }
        }
        best
    }

    fn eliminate(&mut self, pivot_row: usize, pivot_column: usize) {
        self.column_counts.remove(pivot_column);
        self.row_counts.remove(pivot_row);
        let mut below = std::mem::take(&mut self.columns[pivot_column]);
        let pivot = take_entry(&mut below, pivot_row);
        self.record_pivot(pivot_row, pivot_column, pivot);
        below.iter_mut().for_each(|entry| entry.1 /= pivot);
        for &(row, multiplier) in &below {
            self.lower.push((pivot_row as u32, row, multiplier));
            self.multipliers[row as usize] = multiplier;
            forget(&mut self.rows[row as usize], pivot_column);
        }
        let beside = std::mem::take(&mut self.rows[pivot_row]);
        for column in beside.iter().map(|&column| column as usize).filter(|&column| column != pivot_column) {
            let factor = take_entry(&mut self.columns[column], pivot_row);
            self.upper.push((column as u32, pivot_row as u32, factor));
            if !below.is_empty() {
                self.subtract(column, factor, &below);
            }
            self.column_counts.reinsert(column, self.columns[column].len());
        }
        for &(row, _) in &below {
            self.multipliers[row as usize] = 0.0;
            self.row_counts.reinsert(row as usize, self.rows[row as usize].len());
        }
        // Handed back so that their allocations serve the next factorisation.
        self.columns[pivot_column] = below;
        self.rows[pivot_row] = beside;
    }

    /// `column -= factor * below`, where `below` is also scattered in `self.multipliers`.
    fn subtract(&mut self, column: usize, factor: f64, below: &[(u32, f64)]) {
        let entries = &mut self.columns[column];
        let mut cancelled = false;
        for (row, value) in entries.iter_mut() {
            let multiplier = self.multipliers[*row as usize];
            *value -= factor * multiplier;
            self.met[*row as usize] = multiplier != 0.0;
            cancelled |= value.abs() < NEGLIGIBLE;
        }
        if cancelled {
            entries.retain(|&(row, value)| {
                let gone = value.abs() < NEGLIGIBLE && self.met[row as usize];
                if gone {
                    forget(&mut self.rows[row as usize], column);
                }
                !gone
            });
        }
        for &(row, multiplier) in below {
            if !std::mem::take(&mut self.met[row as usize]) {
                entries.push((row, -factor * multiplier));
                self.rows[row as usize].push(column as u32);
            }
        }
    }
}

fn refill<T: Clone>(items: &mut Vec<T>, size: usize, value: T) {
    items.clear();
    items.resize(size, value);
}

fn take_entry(entries: &mut Vec<(u32, f64)>, row: usize) -> f64 {
    entries.iter().position(|entry| entry.0 as usize == row).map_or(0.0, |place| entries.swap_remove(place).1)
}

fn forget(columns: &mut Vec<u32>, column: usize) {
    if let Some(place) = columns.iter().position(|&other| other as usize == column) {
        columns.swap_remove(place);
    }
}

/// Lines grouped by their number of entries, in doubly linked lists. Places from `size` on are the lists' heads.
#[derive(Clone, Debug, Default)]
struct Buckets {
    size: usize,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Buckets {
    fn reset(&mut self, size: usize) {
        self.size = size;
        refill(&mut self.next, 2 * size + 1, NONE);
        refill(&mut self.previous, size, NONE);
    }

    fn insert(&mut self, line: usize, count: usize) {
        let head = self.size + count;
        let first = std::mem::replace(&mut self.next[head], line as u32);
        self.next[line] = first;
        self.previous[line] = head as u32;
        if first != NONE {
            self.previous[first as usize] = line as u32;
        }
    }

    fn remove(&mut self, line: usize) {
        let (previous, next) = (self.previous[line], self.next[line]);
        self.next[previous as usize] = next;
        if next != NONE {
            self.previous[next as usize] = previous;
        }
    }

    fn reinsert(&mut self, line: usize, count: usize) {
        self.remove(line);
        self.insert(line, count);
    }

    fn members(&self, count: usize) -> impl Iterator<Item = usize> {
        let follow = |&line: &usize| Some(self.next[line]).filter(|&next| next != NONE).map(|next| next as usize);
        std::iter::successors(follow(&(self.size + count)), follow)
    }
}
