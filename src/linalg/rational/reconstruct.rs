//! Fractions from their residues, by Euclid's algorithm.

use super::Fractions;
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// The short fractions that are congruent to `residues`, if there are any.
pub fn reconstruct(residues: &[UBig], modulus: &UBig) -> Option<Fractions> {
    let longest = modulus.bit_len() / 2 - 8;
    let mut found = Fractions { numerators: Vec::with_capacity(residues.len()), denominator: UBig::ONE };
    for residue in residues {
        // Most entries share the denominator found so far.
        let scaled = residue * &found.denominator % modulus;
        if scaled.bit_len() <= longest {
            found.numerators.push(scaled.into());
            continue;
        }
        let (remainder, factor) = euclid([modulus.clone().into(), scaled.into()], longest);
        let (numerator, factor) = (remainder * factor.signum(), factor.unsigned_abs());
        if !factor.is_one() {
            found.denominator *= &factor;
            (found.denominator.bit_len() <= longest).then_some(())?;
            found.numerators.iter_mut().for_each(|earlier| *earlier *= &factor);
        }
        found.numerators.push(numerator);
    }
    Some(found)
}

/// The first remainder of at most `longest` bits, and the multiple of `pair[1]` that it is congruent to.
fn euclid(mut pair: [IBig; 2], longest: usize) -> (IBig, IBig) {
    let mut factors = [IBig::ZERO, IBig::ONE];
    while pair[1].bit_len() > longest {
        let steps = (pair[1].bit_len() > longest + 64).then(|| leading_steps(&pair)).flatten();
        if let Some(steps) = steps {
            (pair, factors) = [pair, factors].map(|[above, below]| steps.map(|[a, b]| a * &above + b * &below)).into();
        } else {
            let quotient = &pair[0] / &pair[1];
            for numbers in [&mut pair, &mut factors] {
                let taken = &quotient * &numbers[1];
                numbers[0] -= taken;
                numbers.swap(0, 1);
            }
        }
    }
    let ([_, remainder], [_, factor]) = (pair, factors);
    (remainder, factor)
}

/// Lehmer's shortcut: the matrix of those steps whose quotients the leading bits settle, if there are any.
fn leading_steps(pair: &[IBig; 2]) -> Option<[[i32; 2]; 2]> {
    let lead = |number: &IBig| i64::try_from(number >> (pair[0].bit_len() - 60)).ok();
    let (mut above, mut below) = ([lead(&pair[0])?, 1, 0], [lead(&pair[1])?, 0, 1]);
    // Stopping here keeps the factors within 30 bits.
    while below[0] > 1 << 31 {
        let quotient = (above[0] + above[1]) / (below[0] + below[1]);
        if quotient != (above[0] + above[2]) / (below[0] + below[2]) {
            break;
        }
        (above, below) = (below, [0, 1, 2].map(|place| above[place] - quotient * below[place]));
    }
    (above[2] != 0).then(|| [above, below].map(|row| [row[1] as i32, row[2] as i32]))
}
