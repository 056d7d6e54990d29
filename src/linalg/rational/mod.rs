//! Exact solutions of sparse integer systems, by Dixon's lifting.
//!
//! The matrix is factored once modulo a prime `p`. Each solve with those factors gives one more digit of the solution
//! in base `p`, and enough digits determine its fractions. Eliminating in fractions would spend its time on gcds.

mod modular;
mod reconstruct;
mod words;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use modular::Factors;
use reconstruct::reconstruct;
use words::Words;

pub type Column = Vec<(usize, IBig)>;

/// A matrix that is singular modulo both is taken to be singular.
const PRIMES: [u32; 2] = [2_147_482_951, 2_147_481_893];

/// Over one positive denominator.
pub struct Fractions {
    pub numerators: Vec<IBig>,
    pub denominator: UBig,
}

pub struct ExactSystem<'a> {
    columns: Vec<&'a Column>,
    factors: Factors,
    words: Option<Words>,
}

impl<'a> ExactSystem<'a> {
    pub fn new(columns: Vec<&'a Column>) -> Option<Self> {
        let factors = PRIMES.into_iter().find_map(|prime| Factors::new(&columns, prime))?;
        Some(Self { words: Words::new(&columns, factors.prime), columns, factors })
    }

    /// `target −= B x`, or with the transpose.
    fn subtract_product(&self, target: &mut [IBig], values: &[IBig], transposed: bool) {
        for (column, entries) in self.columns.iter().enumerate() {
            for (row, entry) in *entries {
                let (from, to) = if transposed { (*row, column) } else { (column, *row) };
                if !values[from].is_zero() {
                    target[to] -= entry * &values[from];
                }
            }
        }
    }

    /// The next digit of each unknown. `residual` becomes what is left to solve.
    fn lift(&self, residual: &mut [IBig], transposed: bool) -> Vec<u32> {
        let prime = self.factors.prime;
        let digits =
            self.factors.solve(residual.iter().map(|value| modular::reduced(value, prime)).collect(), transposed);
        self.subtract_product(residual, &digits.iter().map(|&digit| digit.into()).collect::<Vec<_>>(), transposed);
        residual.iter_mut().for_each(|value| *value /= prime);
        digits
    }

    /// The solution, multiplied back to check it. `None` if `gives_up` says so first.
    pub fn solve(&self, right: &[IBig], transposed: bool, gives_up: &dyn Fn() -> bool) -> Option<Fractions> {
        let prime = self.factors.prime;
        let (mut residual, mut lifted, mut modulus) = (right.to_vec(), vec![UBig::ZERO; right.len()], UBig::ONE);
        let mut short: Option<Vec<i64>> = None;
        for round in 0.. {
            let mut digits = Vec::new();
            for _ in 0..(modulus.bit_len() / 62).max(2) {
                if short.is_none() && self.words.is_some() {
                    short = residual.iter().map(|value| value.try_into().ok()).collect();
                }
                digits.push(match self.words.as_ref().zip(short.as_mut()) {
                    Some((words, short)) => words.lift(&self.factors, short, transposed),
                    None => self.lift(&mut residual, transposed),
                });
                if round > 4 && gives_up() {
                    return None;
                }
            }
            for (index, value) in lifted.iter_mut().enumerate() {
                *value +=
                    digits.iter().rev().fold(UBig::ZERO, |higher, digits| higher * prime + digits[index]) * &modulus;
            }
            modulus *= UBig::from(prime).pow(digits.len());
            if let Some(found) = reconstruct(&lifted, &modulus) {
                let mut error: Vec<IBig> = right.iter().map(|value| value * &found.denominator).collect();
                self.subtract_product(&mut error, &found.numerators, transposed);
                if error.iter().all(IBig::is_zero) {
                    return Some(found);
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn systems_of_short_and_long_entries_are_solved() {
        for seed in 0..120 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (size, shift) = (random.usize(1..12), [0, 2, 6, 30, 58][seed as usize % 5]);
            let mut number = || IBig::from(random.i64(..) >> shift | 1);
            let columns: Vec<Column> = (0..size).map(|_| (0..size).map(|row| (row, number())).collect()).collect();
            let right: Vec<IBig> = (0..size).map(|_| number().pow(1 + seed as usize % 3)).collect();
            let system = ExactSystem::new(columns.iter().collect()).unwrap();
            for transposed in [false, true] {
                let digits = std::cell::Cell::new(0);
                let found = system.solve(&right, transposed, &|| digits.replace(digits.get() + 1) > 200).unwrap();
                for (row, wanted) in right.iter().enumerate() {
                    let entry = |place: usize| if transposed { &columns[row][place].1 } else { &columns[place][row].1 };
                    let sum: IBig = (0..size).map(|place| entry(place) * &found.numerators[place]).sum();
                    assert_eq!(sum, wanted * &found.denominator, "seed {seed}");
                }
            }
        }
    }
}
