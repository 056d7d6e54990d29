//! Lifting in machine words, which serves most models.

use super::Column;
use super::modular::Factors;

/// A matrix whose entries' sizes add up to less than 2⁶². A residual that fits in a word then stays in one, so it
/// may be computed modulo 2⁶⁴.
pub struct Words {
    /// Row, column and value.
    entries: Vec<(usize, usize, i64)>,
    /// Of the prime, modulo 2⁶⁴: multiplying by it divides a multiple of the prime.
    inverse: i64,
}

impl Words {
    pub fn new(columns: &[&Column], prime: u32) -> Option<Self> {
        let (mut entries, mut room) = (Vec::new(), 1u64 << 62);
        for (column, list) in columns.iter().enumerate() {
            for (row, entry) in *list {
                let entry = i64::try_from(entry).ok()?;
                room = room.checked_sub(entry.unsigned_abs())?;
                entries.push((*row, column, entry));
            }
        }
        // Each of Newton's steps doubles the right bits.
        let step = |guess: i64, _| guess.wrapping_mul(2i64.wrapping_sub(guess.wrapping_mul(prime.into())));
        Some(Self { entries, inverse: (0..6).fold(1, step) })
    }

    /// As `ExactSystem::lift`.
    pub fn lift(&self, factors: &Factors, residual: &mut [i64], transposed: bool) -> Vec<u32> {
        let reduced = residual.iter().map(|value| value.rem_euclid(factors.prime.into()) as u32);
        let digits = factors.solve(reduced.collect(), transposed);
        for &(row, column, entry) in &self.entries {
            let (from, to) = if transposed { (row, column) } else { (column, row) };
            residual[to] = residual[to].wrapping_sub(entry.wrapping_mul(digits[from].into()));
        }
        residual.iter_mut().for_each(|value| *value = value.wrapping_mul(self.inverse));
        digits
    }
}
