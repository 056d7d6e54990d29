//! Writes affine functions of a program's columns in terms of a few of its forms, by exact elimination.
//!
//! The equations go first, so the result holds wherever they do. The coordinates are then the constant 1 and as many of
//! the forms as are independent.

use crate::lp::Budget;
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// Coefficients by slot. A slot starts as a column, and may come to stand for a form; the constant has its own.
pub type Line = BTreeMap<usize, RBig>;

pub const CONSTANT: usize = usize::MAX;

pub struct Coordinates {
    /// The forms and then the other lines.
    pub lines: Vec<Line>,
    /// Each slot that stands for a form, with that form's place.
    pub chosen: Vec<(usize, usize)>,
}

/// `target −= factor × source`.
fn subtract(target: &mut Line, factor: &RBig, source: &Line) {
    for (&slot, entry) in source {
        let own = target.entry(slot).or_default();
        *own -= factor * entry;
        if own.is_zero() {
            target.remove(&slot);
        }
    }
}

/// The first `form_count` of `lines` are forms. Slots that are neither eliminated nor chosen stay in the other lines.
pub fn change(
    mut equations: Vec<Line>,
    mut lines: Vec<Line>,
    form_count: usize,
    budget: Budget,
) -> Option<Coordinates> {
    // The shortest first, which keeps the lines sparse.
    while let Some(shortest) = (0..equations.len()).min_by_key(|&equation| equations[equation].len()) {
        (!budget.is_spent()).then_some(())?;
        let equation = equations.swap_remove(shortest);
        let Some((slot, pivot)) = equation.iter().rfind(|(slot, _)| **slot != CONSTANT) else { continue };
        for line in equations.iter_mut().chain(&mut lines) {
            if let Some(factor) = line.get(slot).map(|entry| entry / pivot) {
                subtract(line, &factor, &equation);
            }
        }
    }

    let mut chosen: Vec<(usize, usize)> = Vec::new();
    for place in 0..form_count {
        (!budget.is_spent()).then_some(())?;
        let form = lines[place].clone();
        let is_open = |slot: usize| slot != CONSTANT && chosen.iter().all(|&(taken, _)| taken != slot);
        let Some((&slot, pivot)) = form.iter().find(|(slot, _)| is_open(**slot)) else { continue };
        for line in &mut lines {
            if let Some(factor) = line.get(&slot).map(|entry| entry / pivot) {
                subtract(line, &factor, &form);
                line.insert(slot, factor);
            }
        }
        chosen.push((slot, place));
    }
    Some(Coordinates { lines, chosen })
}
