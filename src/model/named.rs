//! A model as its author knows it: with names, and with the places where its parts were written.

use super::{LinearProgram, Side, Span, Uncertainty};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub program: LinearProgram,
    pub objective_name: Option<String>,
    pub objective_span: Option<Span>,
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    pub parameters: Vec<Parameter>,
    pub uncertainty: Uncertainty,
}

impl Model {
    pub fn has_integers(&self) -> bool {
        self.variables.iter().any(|variable| variable.integer)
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
}
