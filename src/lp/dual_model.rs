//! The dual of a linear program, with signs such that its variables are the shadow prices.
//!
//! Each finite limit and bound has a multiplier, and each column a row. A bound of 0 needs no multiplier: it makes
//! the column's row an inequality, as in the textbook.

use super::{Basis, Place};
use crate::model::{Interval, LinearProgram, Model, Row, Sense, Side, Target, Variable};
use std::collections::HashSet;

pub struct Dual {
    pub program: LinearProgram,
    /// For each of its columns and then its rows, the primal variable and side whose price it is.
    pub prices: Vec<(usize, Side)>,
    primal_count: usize,
}

impl Dual {
    pub fn of(primal: &LinearProgram) -> Self {
        let (width, sign) = (primal.column_count(), primal.sense.sign());
        let sense = if primal.sense == Sense::Minimize { Sense::Maximize } else { Sense::Minimize };
        let mut program = LinearProgram { sense, offset: primal.offset, ..LinearProgram::default() };
        let signs = |interval: Interval, side: Side| match side {
            _ if interval.is_point() => Interval::FREE,
            Side::Low => Interval::NONNEGATIVE.scaled(sign),
            Side::High => Interval::NONNEGATIVE.scaled(-sign),
        };
        let (mut prices, mut columns) = (Vec::new(), crate::linalg::SparseMatrix::default());
        let mut slack_sides = vec![Side::Low; width];
        program.limits = primal.costs.iter().map(|&cost| Interval::point(cost)).collect();
        let intervals = primal.limits.iter().enumerate().map(|(row, limits)| (width + row, limits));
        for (variable, &interval) in intervals.chain(primal.bounds.iter().enumerate()) {
            for side in Side::BOTH.into_iter().take(if interval.is_point() { 1 } else { 2 }) {
                match (variable.checked_sub(width), interval.end(side)) {
                    (_, end) if end.is_infinite() => continue,
                    (None, 0.0) => {
                        program.limits[variable] = signs(interval, side).scaled(-1.0).shifted(primal.costs[variable]);
                        slack_sides[variable] = side;
                        continue;
                    }
                    (None, _) => columns.push([(variable, 1.0)]),
                    (Some(row), _) => columns.push(primal.rows.line(row).iter()),
                }
                program.add_column(interval.end(side), signs(interval, side));
                prices.push((variable, side));
            }
        }
        program.rows = columns.transposed(width);
        prices.extend(slack_sides.into_iter().enumerate());
        Self { program, prices, primal_count: width + primal.row_count() }
    }

    /// By complementary slackness: a variable rests on the limit whose price is basic.
    pub fn primal_basis(&self, dual: &Basis) -> Basis {
        let mut places = vec![Place::Basic; self.primal_count];
        for (&(variable, side), _) in self.prices.iter().zip(&dual.0).filter(|pair| *pair.1 == Place::Basic) {
            places[variable] = Place::at(side);
        }
        Basis(places)
    }

    /// The dual with names: a price is named after its row, and a row after its variable.
    pub fn model(primal: &Model) -> Model {
        let (dual, width) = (Self::of(&primal.program), primal.variables.len());
        let mut model = Model::default();
        let mut taken = HashSet::new();
        for (column, &(variable, side)) in dual.prices[..dual.program.column_count()].iter().enumerate() {
            let suffix = if side == Side::Low { "_low" } else { "_high" };
            let (mut name, target) = match variable.checked_sub(width) {
                Some(row) => {
                    let limits = primal.program.limits[row];
                    let suffix = if limits.is_bounded() && !limits.is_point() { suffix } else { "" };
                    for (entry, value) in primal.program.rows.line(row).iter() {
                        let amount = primal.typed.at(Target::Entry { row, column: entry }, value);
                        model.typed.keep(Target::Entry { row: entry, column }, amount);
                    }
                    (format!("{}{suffix}", primal.rows[row].name), Target::Limit(row, side))
                }
                None => (format!("{}{suffix}", primal.variables[variable].name), Target::Bound(variable, side)),
            };
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            model.typed.keep(Target::Cost(column), primal.typed.at(target, dual.program.costs[column]));
            model.variables.push(Variable { name, ..Variable::default() });
        }
        for (row, variable) in primal.variables.iter().enumerate() {
            let cost = primal.typed.at(Target::Cost(row), primal.program.costs[row]);
            for side in Side::BOTH {
                model.typed.keep(Target::Limit(row, side), cost.clone());
            }
            model.rows.push(Row { name: variable.name.clone(), named: true, ..Row::default() });
        }
        model.typed.keep(Target::Offset, primal.typed.at(Target::Offset, primal.program.offset));
        Model { program: dual.program, ..model }
    }
}
