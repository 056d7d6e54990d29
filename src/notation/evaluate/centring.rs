//! Completes the square in exact fractions, so that `(x − 1000000)^2` does not reach the solver as three huge terms that
//! cancel.
//!
//! For any centre `m`: `xᵀQx + l·x + c = (x − m)ᵀQ(x − m) + (l + 2Qm)·x + c − mᵀQm`.

use crate::model::Affine;
use crate::notation::polynomial::{Monomial, Polynomial, to_float};
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// Each round of refinement adds about as many digits to the centre as a float has.
const MOST_ROUNDS: usize = 6;
/// What is left of a coefficient below this share of its terms is the centre's own error.
const SPECK: f64 = 1e-25;

/// A linear part whose square is one term of a form, and the variable that no later one has.
pub struct Square {
    pub pivot: usize,
    pub base: Affine,
}

/// A sum, with the total size of its terms.
#[derive(Clone, Default)]
struct Remainder(RBig, f64);

impl Remainder {
    fn add(&mut self, term: RBig) {
        self.1 += to_float(&term).abs();
        self.0 += term;
    }

    fn net(&self) -> RBig {
        if to_float(&self.0).abs() <= SPECK * self.1 { RBig::ZERO } else { self.0.clone() }
    }
}

/// Moves the centre of `squares`, which add up to `sign` times `products`, so that they take in the linear part of
/// `rest`. Nothing changes unless that makes the whole expression's `constant` smaller.
pub fn centre(squares: &mut [Square], sign: f64, products: &[Monomial], rest: &mut Polynomial, constant: &RBig) {
    let mut centre: BTreeMap<usize, RBig> = BTreeMap::new();
    for _ in 0..MOST_ROUNDS {
        let (slopes, height) = remainders(products, rest, &centre);
        let slope = |square: &Square| slopes.get(&square.pivot).map_or(0.0, |slope| to_float(&slope.net()));
        if squares.iter().any(|square| slope(square) != 0.0) {
            let wanted = squares.iter().map(|square| (square.pivot, -0.5 * sign * slope(square))).collect();
            for (variable, step) in solve(squares, wanted) {
                let Ok(step) = RBig::try_from(step) else { return };
                *centre.entry(variable).or_default() += step;
            }
            continue;
        }

        let mut lowered = Remainder::default();
        lowered.add(constant.clone());
        lowered.add(-height);
        if to_float(&lowered.net()).abs() < to_float(constant).abs() {
            let at = |variable: usize| centre.get(&variable).map_or(0.0, to_float);
            for Square { base, .. } in squares {
                base.constant = -base.slopes.iter().map(|&(variable, slope)| slope * at(variable)).sum::<f64>();
            }
            replace_linear_part(rest, &slopes, lowered.net() - constant);
        }
        return;
    }
}

/// `l + 2Qm` by variable, and `mᵀQm`.
fn remainders(
    products: &[Monomial],
    rest: &Polynomial,
    centre: &BTreeMap<usize, RBig>,
) -> (BTreeMap<usize, Remainder>, RBig) {
    let mut slopes: BTreeMap<usize, Remainder> = BTreeMap::new();
    for monomial in rest.0.iter().filter(|monomial| monomial.term.is_none()) {
        monomial.variable.inspect(|&variable| slopes.entry(variable).or_default().add(monomial.coefficient.clone()));
    }
    let mut height = RBig::ZERO;
    let at = |variable: usize| centre.get(&variable).cloned().unwrap_or_default();
    for product in products.iter().filter(|_| !centre.is_empty()) {
        let Some((first, second)) = product.variable.zip(product.partner) else { continue };
        slopes.entry(first).or_default().add(&product.coefficient * at(second));
        slopes.entry(second).or_default().add(&product.coefficient * at(first));
        height += &product.coefficient * at(first) * at(second);
    }
    (slopes, height)
}

/// The step in the pivots for which the form's product with it is `wanted` there: two triangular solves.
fn solve(squares: &[Square], mut wanted: BTreeMap<usize, f64>) -> BTreeMap<usize, f64> {
    let diagonal =
        |square: &Square| square.base.slopes.iter().find(|slope| slope.0 == square.pivot).map_or(1.0, |slope| slope.1);
    let mut bases = Vec::new();
    for square in squares {
        let base = wanted[&square.pivot] / diagonal(square);
        square.base.slopes.iter().for_each(|&(variable, slope)| *wanted.entry(variable).or_default() -= slope * base);
        bases.push(base);
    }
    let mut step = BTreeMap::new();
    for (square, base) in squares.iter().zip(bases).rev() {
        let known: f64 =
            square.base.slopes.iter().filter_map(|(variable, slope)| Some(slope * step.get(variable)?)).sum();
        step.insert(square.pivot, (base - known) / diagonal(square));
    }
    step
}

fn replace_linear_part(rest: &mut Polynomial, slopes: &BTreeMap<usize, Remainder>, added_constant: RBig) {
    rest.0.retain(|monomial| monomial.variable.is_none() || monomial.term.is_some());
    let plain =
        |variable: Option<usize>, coefficient: RBig| Monomial { variable, partner: None, term: None, coefficient };
    rest.0.extend(slopes.iter().map(|(&variable, slope)| plain(Some(variable), slope.net())));
    rest.0.push(plain(None, added_constant));
    *rest = std::mem::take(rest).collected();
}
