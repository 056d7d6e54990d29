//! An integer program to minimise, with a model's logic turned into binary variables.

use crate::model::{Activity, Interval, LinearProgram, Model, OrderedSet, Sense, Side};

/// A value this near to a whole number is not branched on, unless rounding it spoils the solution.
pub const INTEGRALITY: f64 = 1e-6;
/// A switch on a column with larger bounds is enforced by branching, and gets no row with a big M.
const LARGEST_M: f64 = 1e7;

pub fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRALITY
}

/// `column` is 0 while `binary` is `when`.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub binary: usize,
    pub when: bool,
    pub column: usize,
}

impl Switch {
    pub fn is_thrown(self, point: &[f64]) -> bool {
        (point[self.binary] > 0.5) == self.when
    }

    pub fn is_broken(self, point: &[f64]) -> bool {
        self.is_thrown(point) && point[self.column].abs() > INTEGRALITY
    }
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub program: LinearProgram,
    pub integer: Vec<bool>,
    pub switches: Vec<Switch>,
    /// What the model's objective was multiplied by.
    pub sign: f64,
    /// The names of the columns after the model's.
    pub helpers: Vec<String>,
}

impl Problem {
    pub fn new(mut program: LinearProgram, integer: Vec<bool>) -> Self {
        let sign = std::mem::replace(&mut program.sense, Sense::Minimize).sign();
        program.costs.iter_mut().chain([&mut program.offset]).for_each(|cost| *cost *= sign);
        for (bounds, _) in program.bounds.iter_mut().zip(&integer).filter(|column| *column.1) {
            *bounds = bounds.multiples_within(1.0);
        }
        Self { program, integer, switches: Vec::new(), sign, helpers: Vec::new() }
    }

    pub fn of(model: &Model) -> Self {
        let mut problem =
            Self::new(model.program.clone(), model.variables.iter().map(|variable| variable.integer).collect());
        for indicator in &model.logic.indicators {
            let (entries, limits) = (model.program.rows.line(indicator.row), indicator.limits);
            let range =
                Activity::of(entries.iter().map(|(column, entry)| model.program.bounds[column].scaled(entry))).range();
            let excess = Interval::new((range.low - limits.low).min(0.0), (range.high - limits.high).max(0.0));
            let excess = problem.add_helper(format!("excess of {}", model.rows[indicator.row].name), excess, false);
            problem.program.add_row(entries.iter().chain([(excess, -1.0)]), limits);
            problem.add_switch(Switch { binary: indicator.variable, when: indicator.when, column: excess });
        }
        for &(column, on) in
            model.logic.semicontinuous.iter().filter(|(_, on)| on.width() >= 0.0 && on.excess(0.0) > 0.0)
        {
            let binary =
                problem.add_helper(format!("{} in use", model.variables[column].name), Interval::new(0.0, 1.0), true);
            problem
                .program
                .add_row([(column, 1.0), (binary, -on.nearest(0.0))], Interval::NONNEGATIVE.scaled(on.nearest(0.0)));
            problem.add_switch(Switch { binary, when: false, column });
        }
        model.logic.sets.iter().filter(|set| set.members.len() > set.order).for_each(|set| problem.add_set(set, model));
        problem
    }

    fn add_helper(&mut self, name: String, bounds: Interval, is_integer: bool) -> usize {
        self.helpers.push(name);
        self.integer.push(is_integer);
        self.program.add_column(0.0, bounds)
    }

    fn add_switch(&mut self, switch: Switch) {
        let bounds = self.program.bounds[switch.column];
        for side in
            Side::BOTH.into_iter().filter(|&side| (f64::MIN_POSITIVE..=LARGEST_M).contains(&bounds.end(side).abs()))
        {
            let (end, mut limits) = (bounds.end(side), Interval::FREE);
            *limits.end_mut(side) = if switch.when { end } else { 0.0 };
            self.program.add_row([(switch.column, 1.0), (switch.binary, if switch.when { end } else { -end })], limits);
        }
        self.switches.extend((bounds.magnitude() > LARGEST_M).then_some(switch));
    }

    /// One binary for each place says that the nonzeros start there or before, so branching on it halves the set.
    fn add_set(&mut self, set: &OrderedSet, model: &Model) {
        let (unit, name) = (Interval::new(0.0, 1.0), |place: usize| &model.variables[set.members[place]].name);
        let starts = (0..set.members.len() - set.order)
            .map(|place| self.add_helper(format!("{} starts by {}", set.name, name(place)), unit, true));
        let starts: Vec<usize> = starts.collect();
        for pair in starts.windows(2) {
            self.program.add_row([(pair[0], 1.0), (pair[1], -1.0)], Interval::at_most(0.0));
        }
        for (place, &column) in set.members.iter().enumerate() {
            let binary = self.add_helper(format!("{} allows {}", set.name, name(place)), unit, true);
            let (reached, passed) = (starts.get(place), place.checked_sub(set.order).map(|before| starts[before]));
            let entries = [Some((binary, 1.0)), reached.map(|&start| (start, -1.0)), passed.map(|start| (start, 1.0))];
            self.program.add_row(entries.into_iter().flatten(), Interval::point(f64::from(reached.is_none())));
            self.add_switch(Switch { binary, when: false, column });
        }
    }

    pub fn integers(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.integer.len()).filter(|&column| self.integer[column])
    }
}
