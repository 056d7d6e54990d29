//! Sparse LU factors modulo a prime. Any entry but 0 is a sound pivot, so the choice goes by sparsity alone.

use super::Column;
use dashu_int::IBig;

pub fn reduced(value: &IBig, prime: u32) -> u32 {
    (value % i64::from(prime)).rem_euclid(i64::from(prime)) as u32
}

struct Pivot {
    row: usize,
    column: usize,
    inverse: u32,
    /// The rest of the pivot row, by column.
    beside: Vec<(usize, u32)>,
    /// The multiples of it that were taken from other rows.
    multiples: Vec<(usize, u32)>,
}

pub struct Factors {
    pub prime: u32,
    pivots: Vec<Pivot>,
}

impl Factors {
    fn times(&self, left: u32, right: u32) -> u32 {
        (u64::from(left) * u64::from(right) % u64::from(self.prime)) as u32
    }

    /// `from − left × right`.
    fn less(&self, from: u32, left: u32, right: u32) -> u32 {
        ((u64::from(from) + u64::from(self.prime - left) * u64::from(right)) % u64::from(self.prime)) as u32
    }

    /// By Euclid's algorithm.
    fn inverse(&self, value: u32) -> u32 {
        let (mut above, mut below) = ((self.prime, 0i64), (value, 1i64));
        while below.0 > 1 {
            let quotient = above.0 / below.0;
            (above, below) = (below, (above.0 - quotient * below.0, above.1 - i64::from(quotient) * below.1));
        }
        below.1.rem_euclid(self.prime.into()) as u32
    }

    pub fn new(columns: &[&Column], prime: u32) -> Option<Self> {
        let size = columns.len();
        let mut factors = Self { prime, pivots: Vec::new() };
        let (mut rows, mut rows_of) = (vec![Vec::new(); size], vec![Vec::new(); size]);
        for (column, entries) in columns.iter().enumerate() {
            for (row, entry) in *entries {
                rows[*row].push((column, reduced(entry, prime)));
                rows_of[column].push(*row);
            }
        }
        let (mut waiting, mut place_of): (Vec<usize>, _) = ((0..size).collect(), vec![usize::MAX; size]);
        while !waiting.is_empty() {
            let fill = |column: usize| {
                rows_of[column].iter().map(|&row| rows[row].len() - 1).min().unwrap_or(0)
                    * rows_of[column].len().saturating_sub(1)
            };
            let next = waiting
                .iter()
                .rposition(|&column| fill(column) == 0)
                .or_else(|| (0..waiting.len()).min_by_key(|&place| fill(waiting[place])))?;
            let column = waiting.swap_remove(next);
            let mut take = |row: usize| {
                let place = rows[row].iter().position(|entry| entry.0 == column)?;
                Some((row, rows[row].swap_remove(place).1)).filter(|entry| entry.1 != 0)
            };
            let mut multiples: Vec<(usize, u32)> = rows_of[column].iter().filter_map(|&row| take(row)).collect();
            let (row, pivot) =
                multiples.swap_remove((0..multiples.len()).min_by_key(|&place| rows[multiples[place].0].len())?);
            let (beside, inverse) = (std::mem::take(&mut rows[row]), factors.inverse(pivot));
            beside.iter().for_each(|entry| rows_of[entry.0].retain(|&other| other != row));
            for (other, multiple) in &mut multiples {
                *multiple = factors.times(*multiple, inverse);
                let target = &mut rows[*other];
                target.iter().enumerate().for_each(|(place, entry)| place_of[entry.0] = place);
                for &(column, value) in &beside {
                    match target.get_mut(place_of[column]) {
                        Some(entry) => entry.1 = factors.less(entry.1, *multiple, value),
                        None => {
                            target.push((column, factors.less(0, *multiple, value)));
                            rows_of[column].push(*other);
                        }
                    }
                }
                target.iter().for_each(|entry| place_of[entry.0] = usize::MAX);
            }
            factors.pivots.push(Pivot { row, column, inverse, beside, multiples });
        }
        Some(factors)
    }

    pub fn solve(&self, mut right: Vec<u32>, transposed: bool) -> Vec<u32> {
        let mut solution = vec![0; right.len()];
        let scatter = |target: &mut [u32], entries: &[(usize, u32)], value: u32| {
            if value != 0 {
                entries.iter().for_each(|&(index, entry)| target[index] = self.less(target[index], entry, value));
            }
        };
        let gather = |from: u32, entries: &[(usize, u32)], values: &[u32]| {
            // Taking a multiple of the prime off a large sum avoids a division for each entry.
            let prime = u64::from(self.prime);
            let add = |sum: u64, &(index, entry): &(usize, u32)| {
                let sum = sum + (prime - u64::from(entry)) * u64::from(values[index]);
                sum - (sum >> 63) * (prime << 32)
            };
            (entries.iter().fold(from.into(), add) % prime) as u32
        };
        if transposed {
            for pivot in &self.pivots {
                solution[pivot.row] = self.times(right[pivot.column], pivot.inverse);
                scatter(&mut right, &pivot.beside, solution[pivot.row]);
            }
            self.pivots
                .iter()
                .rev()
                .for_each(|pivot| solution[pivot.row] = gather(solution[pivot.row], &pivot.multiples, &solution));
        } else {
            for pivot in &self.pivots {
                let value = right[pivot.row];
                scatter(&mut right, &pivot.multiples, value);
            }
            for pivot in self.pivots.iter().rev() {
                solution[pivot.column] = self.times(gather(right[pivot.row], &pivot.beside, &solution), pivot.inverse);
            }
        }
        solution
    }
}
