//! Exact solutions of sparse integer systems, by Dixon's lifting.
//!
//! The matrix is factored once modulo a prime `p`. Each solve with those factors gives one more digit of the solution
//! in base `p`, and enough digits determine its fractions. Eliminating in fractions would spend its time on gcds.

mod modular;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use modular::Factors;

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
}

impl<'a> ExactSystem<'a> {
    pub fn new(columns: Vec<&'a Column>) -> Option<Self> {
        let factors = PRIMES.into_iter().find_map(|prime| Factors::new(&columns, prime))?;
        Some(Self { columns, factors })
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

    /// The solution, multiplied back to check it. `None` if `gives_up` says so first.
    pub fn solve(&self, right: &[IBig], transposed: bool, gives_up: &dyn Fn() -> bool) -> Option<Fractions> {
        let prime = self.factors.prime;
        let (mut residual, mut lifted, mut modulus) = (right.to_vec(), vec![UBig::ZERO; right.len()], UBig::ONE);
        for round in 0.. {
            let mut digits = Vec::new();
            for _ in 0..(modulus.bit_len() / 62).max(2) {
                let next = self
                    .factors
                    .solve(residual.iter().map(|value| modular::reduced(value, prime)).collect(), transposed);
                self.subtract_product(
                    &mut residual,
                    &next.iter().map(|&digit| digit.into()).collect::<Vec<_>>(),
                    transposed,
                );
                residual.iter_mut().for_each(|value| *value /= prime);
                digits.push(next);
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

/// The short fractions that are congruent to `residues`, if there are any.
fn reconstruct(residues: &[UBig], modulus: &UBig) -> Option<Fractions> {
    let longest = modulus.bit_len() / 2 - 8;
    let mut found = Fractions { numerators: Vec::new(), denominator: UBig::ONE };
    for residue in residues {
        // Most entries share the denominator found so far, and then Euclid's algorithm stops at once.
        let (mut above, mut below) =
            ((modulus.clone(), IBig::ZERO), (residue * &found.denominator % modulus, IBig::ONE));
        while below.0.bit_len() > longest {
            let quotient = &above.0 / &below.0;
            let next = (&above.0 - &quotient * &below.0, &above.1 - quotient * &below.1);
            above = std::mem::replace(&mut below, next);
        }
        let (numerator, factor) = (IBig::from(below.0) * below.1.signum(), below.1.unsigned_abs());
        if !factor.is_one() {
            found.denominator *= &factor;
            (found.denominator.bit_len() <= longest).then_some(())?;
            found.numerators.iter_mut().for_each(|earlier| *earlier *= &factor);
        }
        found.numerators.push(numerator);
    }
    Some(found)
}
