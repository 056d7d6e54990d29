//! A model as its author knows it: with names, and with the places where its parts were written.

use super::{Amount, CurvedRow, Indicator, Interval, LinearProgram, Logic, Measure, Side, Span, Target, Uncertainty};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub program: LinearProgram,
    pub objective_name: Option<String>,
    pub objective_span: Option<Span>,
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    pub parameters: Vec<Parameter>,
    pub uncertainty: Uncertainty,
    pub logic: Logic,
    pub typed: Typed,
    /// With any of these, `program` is only the model's linear part.
    pub curved: Vec<CurvedRow>,
    pub measures: Vec<Measure>,
    pub groups: Vec<super::decomposition::RowGroup>,
    /// With it, `program` holds both stages once.
    pub staging: Option<Box<super::staged::Staging>>,
    /// Whether some statement stands for several, or for more than it says.
    pub is_expanded: bool,
}

/// The numbers of a program that are not the shortest decimals of their floats, such as `1/3`.
#[derive(Clone, Debug, Default)]
pub struct Typed(HashMap<Target, Amount>);

impl Typed {
    /// Notes what stands at `target`, and returns its float.
    pub fn keep(&mut self, target: Target, amount: Amount) -> f64 {
        let value = amount.value;
        if amount.exact.is_some() {
            self.0.insert(target, amount);
        } else if !self.0.is_empty() {
            self.0.remove(&target);
        }
        value
    }

    /// What was typed for the `value` at `target`.
    pub fn at(&self, target: Target, value: f64) -> Amount {
        self.0.get(&target).filter(|amount| amount.value == value).cloned().unwrap_or(value.into())
    }
}

impl Model {
    /// Whether it takes branching.
    pub fn is_discrete(&self) -> bool {
        self.variables.iter().any(|variable| variable.integer) || !self.logic.is_empty()
    }

    /// Makes `row` hold only while `variable` is `when`.
    pub fn add_indicator(&mut self, row: usize, variable: usize, when: bool) {
        let limits = std::mem::replace(&mut self.program.limits[row], Interval::FREE);
        self.logic.indicators.push(Indicator { row, variable, when, limits });
    }

    /// Takes away the row's limits. It keeps its number and its name.
    pub fn switch_off(&mut self, row: usize) {
        self.program.limits[row] = Interval::FREE;
        self.logic.indicators.retain(|indicator| indicator.row != row);
        self.uncertainty
            .terms
            .iter_mut()
            .for_each(|term| term.effects.retain(|effect| effect.target.row() != Some(row)));
    }

    pub fn is_binary(&self, variable: usize) -> bool {
        let bounds = self.program.bounds[variable];
        self.variables[variable].integer && bounds.low >= 0.0 && bounds.high <= 1.0
    }

    /// Lets `variable` be 0 as well as within its bounds.
    pub fn make_semicontinuous(&mut self, variable: usize) {
        let bounds = self.program.bounds[variable];
        self.logic.semicontinuous.push((variable, bounds));
        self.program.bounds[variable] =
            if bounds.width() < 0.0 { Interval::point(0.0) } else { Interval::around([0.0, bounds.low, bounds.high]) };
    }

    /// The program with the bounds and limits as they were written, as if every condition were in force.
    pub fn as_written(&self) -> LinearProgram {
        let mut program = self.program.clone();
        self.logic.indicators.iter().for_each(|indicator| program.limits[indicator.row] = indicator.limits);
        self.logic.semicontinuous.iter().for_each(|&(variable, bounds)| program.bounds[variable] = bounds);
        program
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub integer: bool,
    pub written: Limit,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    /// False when the name was made up for an unnamed row.
    pub named: bool,
    pub span: Span,
    pub written: Limit,
}

/// For each end of a row's or a variable's interval, the expression whose constant sets it, if it has its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limit {
    pub low: Option<Span>,
    pub high: Option<Span>,
}

impl Limit {
    pub fn side(&mut self, side: Side) -> &mut Option<Span> {
        match side {
            Side::Low => &mut self.low,
            Side::High => &mut self.high,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Parameter {
    pub name: String,
    pub value: f64,
    /// Defined by a formula in other parameters, so not to be set on its own.
    pub derived: bool,
    /// For an element of a list or a table, its place in the text, unless it shares that.
    pub cell: Option<Span>,
}
