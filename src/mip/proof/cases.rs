//! A model's integers and logic as choices between cases, which together lose no solution.

use crate::lp::exact::{Ends, ExactProgram};
use crate::model::{Indicator, Model, OrderedSet};
use dashu_ratio::Relaxed;

/// Variables, as the simplex numbers them, and the ends to keep each within.
pub type Case = Vec<(usize, Ends)>;

fn only(value: Relaxed) -> Ends {
    [Some(value.clone()), Some(value)]
}

fn whole(flag: bool) -> Relaxed {
    Relaxed::from(u8::from(flag))
}

/// An integer is at most `value` rounded down, or above that.
pub fn split(column: usize, value: &Relaxed) -> Vec<Case> {
    let below = Relaxed::from(value.floor());
    let above = &below + Relaxed::ONE;
    vec![vec![(column, [None, Some(below)])], vec![(column, [Some(above), None])]]
}

pub struct Conditions<'a> {
    model: &'a Model,
    /// Has the ends of each indicator's row and each semi-continuous variable while they are in force.
    written: ExactProgram,
}

impl<'a> Conditions<'a> {
    pub fn of(model: &'a Model) -> Self {
        Self { model, written: ExactProgram::new(&model.as_written(), &model.typed) }
    }

    pub fn integers(&self) -> impl Iterator<Item = usize> {
        (0..self.model.variables.len()).filter(|&column| self.model.variables[column].integer)
    }

    /// The choices that a floating-point solution made.
    pub fn fixings(&self, point: &[f64]) -> Case {
        let logic = &self.model.logic;
        let members = logic.sets.iter().flat_map(|set| set.members.iter().copied());
        let optional = logic.semicontinuous.iter().map(|&(column, _)| column).chain(members);
        let fixed = self.integers().chain(optional.filter(|&column| point[column] == 0.0));
        fixed.filter_map(|column| Some((column, only(Relaxed::try_from(point[column].round()).ok()?)))).collect()
    }

    /// Puts in force each row whose binary has been fixed to say so.
    pub fn apply_indicators(&self, program: &mut ExactProgram) {
        for indicator in &self.model.logic.indicators {
            if program.ends[indicator.variable] == only(whole(indicator.when)) {
                program.narrow(self.row_of(indicator), &self.written.ends[self.row_of(indicator)]);
            }
        }
    }

    /// Cases that all leave out `values`, unless those are a solution.
    pub fn broken_at(&self, values: &[Relaxed]) -> Option<Vec<Case>> {
        if let Some(column) = self.integers().find(|&column| !values[column].fract().is_zero()) {
            return Some(split(column, &values[column]));
        }
        let breaches = |variable: usize| self.written.breach(variable, &values[variable]).is_some();
        self.first_open(
            |indicator| values[indicator.variable] == whole(indicator.when) && breaches(self.row_of(indicator)),
            breaches,
            |column| !values[column].is_zero(),
        )
    }

    /// The cases of a logical condition that the ends of `program` leave open.
    pub fn undecided(&self, program: &ExactProgram) -> Option<Vec<Case>> {
        let is_within_written = |column: usize| {
            let ([low, high], [least, most]) = (&program.ends[column], &self.written.ends[column]);
            least.as_ref().is_none_or(|least| low.as_ref().is_some_and(|low| low >= least))
                && most.as_ref().is_none_or(|most| high.as_ref().is_some_and(|high| high <= most))
        };
        self.first_open(
            |indicator| program.ends[indicator.variable][0] != program.ends[indicator.variable][1],
            |column| !is_within_written(column),
            |column| program.ends[column] != only(Relaxed::ZERO),
        )
    }

    fn first_open(
        &self,
        is_open: impl Fn(&Indicator) -> bool,
        is_outside_written: impl Fn(usize) -> bool,
        is_nonzero: impl Fn(usize) -> bool,
    ) -> Option<Vec<Case>> {
        let logic = &self.model.logic;
        let zero = |column: usize| (column, only(Relaxed::ZERO));
        if let Some(indicator) = logic.indicators.iter().find(|indicator| is_open(indicator)) {
            return Some(split(indicator.variable, &Relaxed::ZERO));
        }
        let mut semicontinuous = logic.semicontinuous.iter().map(|&(column, _)| column);
        if let Some(column) = semicontinuous.find(|&column| is_nonzero(column) && is_outside_written(column)) {
            return Some(vec![vec![zero(column)], vec![(column, self.written.ends[column].clone())]]);
        }
        // Either a set's first nonzero member is 0 after all, or those too far behind it are.
        logic.sets.iter().find_map(|OrderedSet { members, order, .. }| {
            let first = members.iter().position(|&column| is_nonzero(column))?;
            let too_far = members.get(first + order..)?;
            let cases = || vec![vec![zero(members[first])], too_far.iter().copied().map(zero).collect()];
            too_far.iter().any(|&column| is_nonzero(column)).then(cases)
        })
    }

    fn row_of(&self, indicator: &Indicator) -> usize {
        self.model.variables.len() + indicator.row
    }
}
