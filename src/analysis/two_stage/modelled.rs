//! The two stages of a model in the notation.

use super::program::less;
use super::{Program, Stages};
use crate::check::Sum;
use crate::model::staged::{Metric, Staging};
use crate::model::{Affine, Effect, Interval, Model, Side, Target};
use std::collections::BTreeMap;

/// A row of the second stage: `sum` plus each random parameter times its shift is within `limits`.
#[derive(Clone)]
pub struct Rule {
    pub name: String,
    pub sum: Affine,
    pub shifts: BTreeMap<usize, Affine>,
    pub limits: Interval,
    /// The random parameter and the value for which alone it holds.
    pub condition: Option<(usize, bool)>,
}

impl Rule {
    pub fn holds_in(&self, scenario: &[f64]) -> bool {
        self.condition.is_none_or(|(term, when)| scenario[term] == f64::from(when))
    }
}

pub struct Modelled {
    pub(super) first: Program,
    /// The second stage's columns, cones and fixed costs.
    pub frame: Program,
    pub rules: Vec<Rule>,
    /// What each random parameter adds to the cost.
    pub costs: Vec<Affine>,
    pub metric: Metric,
    /// The model's columns, in the order of the frame's, and its rows in the first stage.
    pub columns: Vec<usize>,
    pub first_rows: Vec<usize>,
    /// What 1 in each of the frame's columns is in the model.
    pub value_units: Vec<f64>,
    /// What 0 in each of them is in the model.
    pub origin: Vec<f64>,
    pub(super) carried: f64,
    pub(super) unit: f64,
    pub(super) stride: f64,
}

/// How the random parameters move a row's entries, and each end of its interval.
#[derive(Clone, Default)]
struct Movement {
    entries: BTreeMap<usize, Affine>,
    ends: [BTreeMap<usize, f64>; 2],
}

impl Movement {
    fn is_still(&self) -> bool {
        self.entries.is_empty() && self.ends.iter().all(BTreeMap::is_empty)
    }

    /// One rule, or one for each end if they move apart.
    fn rules(&self, plain: Rule) -> Vec<Rule> {
        let Interval { low, high } = plain.limits;
        let parts = match (low.is_finite(), high.is_finite()) {
            (true, true) if self.ends[0] != self.ends[1] => {
                vec![(0, Interval::at_least(low), " low"), (1, Interval::at_most(high), " high")]
            }
            (false, false) => Vec::new(),
            (has_low, _) => vec![(usize::from(!has_low), plain.limits, "")],
        };
        let rule = |(end, limits, suffix): (usize, Interval, &str)| {
            let mut shifts = self.entries.clone();
            self.ends[end].iter().for_each(|(&term, rate)| shifts.entry(term).or_default().constant -= rate);
            Rule { name: plain.name.clone() + suffix, shifts, limits, ..plain.clone() }
        };
        parts.into_iter().map(rule).collect()
    }
}

impl Modelled {
    pub fn balanced(model: &Model, staging: &Staging) -> Self {
        let mut stages = Self::of(model, staging);
        stages.move_origin();
        stages.balance(staging);
        stages
    }

    /// In the model's own units.
    pub fn of(model: &Model, staging: &Staging) -> Self {
        let (program, width) = (&model.program, model.variables.len());
        let mut columns: Vec<usize> = (0..width).collect();
        columns.sort_by_key(|&column| staging.is_recourse[column]);
        let (mut places, shared) = (vec![0; width], staging.is_recourse.iter().filter(|&&is| !is).count());
        columns.iter().enumerate().for_each(|(place, &column)| places[column] = place);
        let unit = program.sense.sign();

        let mut costs = vec![Affine::default(); staging.terms.len()];
        // The columns' bounds, and then the rows.
        let mut movements = vec![Movement::default(); width + program.row_count()];
        for (term, effects) in staging.terms.iter().map(|term| &term.effects).enumerate() {
            for &Effect { target, rate } in effects {
                let mut shift =
                    |owner: usize, side| *movements[owner].ends[side as usize].entry(term).or_default() += rate;
                match target {
                    Target::Offset => costs[term].constant += rate / unit,
                    Target::Cost(column) => costs[term].slopes.push((places[column], rate / unit)),
                    Target::Bound(column, side) => shift(column, side),
                    Target::Limit(row, side) => shift(width + row, side),
                    Target::Entry { row, column } => {
                        movements[width + row].entries.entry(term).or_default().slopes.push((places[column], rate))
                    }
                }
            }
        }

        let mut stages = Self {
            first: Program::default(),
            frame: Program::default(),
            rules: Vec::new(),
            costs,
            metric: staging.metric,
            columns,
            first_rows: Vec::new(),
            value_units: vec![1.0; width],
            origin: vec![0.0; width],
            carried: 0.0,
            unit,
            stride: 1.0,
        };
        stages.first.linear.offset = program.offset / unit;
        stages.take_columns(model, shared, &movements);

        let conditions: BTreeMap<usize, (usize, bool)> = staging.conditions.iter().copied().collect();
        let is_late = |sum: &Affine| sum.slopes.iter().any(|slope| slope.0 >= shared);
        for (row, movement) in movements[width..].iter().enumerate() {
            let sum = Affine::along(program.rows.line(row)).renumbered(|column| places[column]);
            let (limits, condition) = (program.limits[row], conditions.get(&row).copied());
            if is_late(&sum) || condition.is_some() || !movement.is_still() {
                let name = model.rows[row].name.clone();
                stages.rules.extend(movement.rules(Rule { name, sum, shifts: BTreeMap::new(), limits, condition }));
            } else {
                stages.first.keep(sum, limits);
                stages.first_rows.push(row);
            }
        }
        for cone in model.curved.iter().map(|cone| cone.renumbered(|column| places[column])) {
            if cone.entries.iter().any(is_late) { &mut stages.frame } else { &mut stages.first }.cones.push(cone);
        }
        stages
    }

    /// A bound that moves becomes a rule.
    fn take_columns(&mut self, model: &Model, shared: usize, movements: &[Movement]) {
        for (place, &column) in self.columns.iter().enumerate() {
            let (mut bounds, mut limits) = (model.program.bounds[column], Interval::FREE);
            for side in Side::BOTH.into_iter().filter(|&side| !movements[column].ends[side as usize].is_empty()) {
                std::mem::swap(bounds.end_mut(side), limits.end_mut(side));
            }
            let (name, sum) = (format!("{} bound", model.variables[column].name), Affine::default().with(place, 1.0));
            self.rules.extend(movements[column].rules(Rule {
                name,
                sum,
                shifts: BTreeMap::new(),
                limits,
                condition: None,
            }));
            (place < shared).then(|| self.frame.column(0.0, Interval::FREE));
            let stage = if place < shared { &mut self.first } else { &mut self.frame };
            stage.column(model.program.costs[column] / self.unit, bounds);
            stage.integer[place] = model.variables[column].integer;
        }
    }

    /// For each first-stage column, whether the second stage depends on it.
    pub fn linking(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.frame.width()];
        let in_rules = self.rules.iter().flat_map(|rule| rule.shifts.values().chain([&rule.sum]));
        let sums = in_rules.chain(&self.costs).chain(self.frame.cones.iter().flat_map(|cone| &cone.entries));
        sums.flat_map(|sum| &sum.slopes).for_each(|slope| is_used[slope.0] = true);
        is_used[..self.first.width()].to_vec()
    }
}

impl Stages for Modelled {
    fn first(&self) -> &Program {
        &self.first
    }

    fn second(&self, scenario: &[f64], _decision: Option<&[f64]>) -> Program {
        let mut program = self.frame.clone();
        self.costs.iter().zip(scenario).for_each(|(cost, &value)| program.charge(cost, value));
        for rule in &self.rules {
            let mut sum = rule.sum.clone();
            let mut constant = Sum::of([sum.constant]);
            for (&term, shift) in &rule.shifts {
                sum = sum.plus(shift, scenario[term]);
                constant.add(shift.constant * scenario[term]);
            }
            let limits = if rule.holds_in(scenario) { rule.limits } else { Interval::FREE };
            program.keep(Affine { constant: 0.0, ..sum }, less(limits, constant));
        }
        program
    }

    fn distance(&self, from: &[f64], to: &[f64]) -> f64 {
        self.metric.between(from, to)
    }

    fn unit(&self) -> f64 {
        self.unit
    }

    fn carried(&self) -> f64 {
        self.carried
    }

    fn stride(&self) -> f64 {
        self.stride
    }
}
