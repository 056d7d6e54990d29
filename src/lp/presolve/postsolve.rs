//! Carries a solution of the reduced program back.

use super::matrix::Entry;
use crate::lp::{Basis, Place, Simplex};

/// A solution on its way back, by variable. A row's price is its dual; rows' values are not kept.
pub struct Point {
    pub values: Vec<f64>,
    pub prices: Vec<f64>,
    pub places: Vec<Place>,
    has_basis: bool,
}

impl Point {
    pub fn of_row(&self, row: usize) -> usize {
        self.values.len() + row
    }

    /// Where a value is known to rest. In an integer program a rounded bound can hide that a row has room.
    pub fn sure_place(&self, variable: usize) -> Place {
        if self.has_basis { self.places[variable] } else { Place::Basic }
    }

    pub fn sum(&self, entries: &[Entry]) -> f64 {
        entries.iter().map(|&(column, entry)| entry * self.values[column]).sum()
    }
}

/// The end that a variable with one value rests on, which is the one that its price pushes against.
pub fn pushed(price: f64) -> Place {
    if price < 0.0 { Place::AtHigh } else { Place::AtLow }
}

pub trait Undo {
    fn undo(&self, point: &mut Point);
}

pub struct Postsolve {
    /// The original index of each column that is left.
    pub columns: Vec<usize>,
    /// Which of them are integers, counting those found to be.
    pub integer: Vec<bool>,
    pub rows: Vec<usize>,
    pub(super) width: usize,
    pub(super) height: usize,
    pub(super) undo: Vec<Box<dyn Undo>>,
}

impl Postsolve {
    fn restore(&self, values: &[f64], simplex: Option<&Simplex>) -> Point {
        let count = self.width + self.height;
        let mut point = Point {
            values: vec![0.0; self.width],
            prices: vec![0.0; count],
            places: vec![Place::Basic; count],
            has_basis: simplex.is_some(),
        };
        self.columns.iter().zip(values).for_each(|(&column, &value)| point.values[column] = value);
        let variables = self.columns.iter().copied().chain(self.rows.iter().map(|row| self.width + row));
        for (simplex, (reduced, variable)) in simplex.into_iter().cycle().zip(variables.enumerate()) {
            point.prices[variable] = simplex.program().sense.sign() * simplex.reduced_cost_of(reduced);
            point.places[variable] = match simplex.place_of(reduced) {
                Place::AtLow | Place::AtHigh if simplex.interval_of(reduced).is_point() => {
                    pushed(point.prices[variable])
                }
                place => place,
            };
        }
        self.undo.iter().rev().for_each(|step| step.undo(&mut point));
        point
    }

    pub fn values(&self, reduced: &[f64]) -> Vec<f64> {
        self.restore(reduced, None).values
    }

    /// The optimal basis of the original program, given `simplex` at that of the reduced one.
    pub fn basis(&self, simplex: &Simplex) -> Basis {
        Basis(self.restore(&simplex.values(), Some(simplex)).places)
    }
}
