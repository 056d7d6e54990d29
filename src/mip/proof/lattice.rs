//! A sum of whole multiples of integers moves in steps of their greatest common divisor.

use crate::lp::exact::{Ends, ExactProgram};
use crate::model::Model;
use dashu_int::ops::{Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};

/// The divisor of the coefficients so far, or `None` once a continuous column has one.
fn with_term(divisor: UBig, coefficient: &IBig, is_integer: bool) -> Option<UBig> {
    if coefficient.is_zero() { Some(divisor) } else { is_integer.then(|| divisor.gcd(coefficient.unsigned_abs())) }
}

pub fn objective_step(program: &ExactProgram, model: &Model) -> Option<RBig> {
    let mut terms = program.costs.iter().zip(&model.variables);
    let divisor = terms.try_fold(UBig::ZERO, |divisor, (cost, variable)| with_term(divisor, cost, variable.integer));
    divisor
        .filter(|divisor| !divisor.is_zero())
        .map(|divisor| RBig::from_parts(divisor.into(), (&program.cost_scale).unsigned_abs()))
}

/// Every variable's ends, moved in to the nearest values that it can take.
pub fn rounded_ends(program: &ExactProgram, model: &Model) -> Vec<Ends> {
    let (columns, logicals) = program.columns.split_at(model.variables.len());
    let mut divisors = vec![Some(UBig::ZERO); logicals.len()];
    for (column, variable) in columns.iter().zip(&model.variables) {
        for (row, entry) in column {
            divisors[*row] = divisors[*row].take().and_then(|divisor| with_term(divisor, entry, variable.integer));
        }
    }

    // A logical column's one entry is what its row was multiplied by.
    let of_rows = divisors.into_iter().zip(logicals).map(|(divisor, logical)| {
        let divisor = divisor.filter(|divisor| !divisor.is_zero())?;
        Some(Relaxed::from_parts(divisor.into(), (&logical[0].1).unsigned_abs()))
    });
    let steps = model.variables.iter().map(|variable| variable.integer.then_some(Relaxed::ONE)).chain(of_rows);
    let rounded = |([low, high], step): (&Ends, Option<Relaxed>)| match step {
        Some(step) => [
            low.as_ref().map(|low| (low / &step).ceil() * &step),
            high.as_ref().map(|high| (high / &step).floor() * &step),
        ],
        None => [low.clone(), high.clone()],
    };
    program.ends.iter().zip(steps).map(rounded).collect()
}
