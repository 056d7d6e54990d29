//! A linear program for each point of a space of terms.

use crate::check::Sum;
use crate::linalg::small::scaled;
use crate::model::{Interval, LinearProgram, Sense, Side, Target, Term, Units};
use std::collections::BTreeMap;

/// A minimisation in which each term moves some costs and shifts some rows' limits, both ends together. Bounds are
/// fixed. This form is closed under taking the dual, so the worst case is the best case of another family.
#[derive(Clone, Debug)]
pub struct Family {
    /// The member at the origin.
    pub program: LinearProgram,
    pub terms: Vec<Slopes>,
    /// What its columns, rows and objective are measured in.
    pub units: Units,
}

/// What one unit of a term adds.
#[derive(Clone, Debug, Default)]
pub struct Slopes {
    pub costs: Vec<(usize, f64)>,
    pub shifts: Vec<(usize, f64)>,
    pub offset: f64,
}

impl Slopes {
    /// The term's direct effect on the objective at `values`.
    pub fn objective_rate(&self, values: &[f64]) -> f64 {
        self.offset + self.costs.iter().map(|&(column, rate)| rate * values[column]).sum::<f64>()
    }
}

/// A number that a change cancels becomes 0, and not a speck of either sign.
fn moved(number: f64, change: f64) -> f64 {
    Sum::of([number, change]).net()
}

impl Family {
    /// The family of `source`, negated if that is a maximisation, with each term measured in its entry of `units`.
    /// Columns and rows keep their numbers. Effects on the matrix are ignored.
    pub fn new(source: &LinearProgram, terms: &[Term], units: &[f64]) -> Self {
        let (sign, width) = (source.sense.sign(), source.column_count());
        let program = LinearProgram {
            sense: Sense::Minimize,
            costs: scaled(&source.costs, sign),
            offset: sign * source.offset,
            ..source.clone()
        };
        let mut family = Self::unmoved(program, terms.len());
        // By variable (columns, then rows) and side, the rate for each term.
        let mut moving: BTreeMap<usize, [Vec<(usize, f64)>; 2]> = BTreeMap::new();
        for (index, (term, unit)) in terms.iter().zip(units).enumerate() {
            for effect in &term.effects {
                let rate = effect.rate * unit;
                match effect.target {
                    Target::Offset => family.terms[index].offset += sign * rate,
                    Target::Cost(column) => family.terms[index].costs.push((column, sign * rate)),
                    Target::Bound(column, side) => moving.entry(column).or_default()[side as usize].push((index, rate)),
                    Target::Limit(row, side) => {
                        moving.entry(width + row).or_default()[side as usize].push((index, rate))
                    }
                    Target::Entry { .. } => {}
                }
            }
        }
        for (variable, ends) in moving {
            family.add_moving_interval(variable, ends);
        }
        family.units = Units::ones(&family.program, 0);
        family
    }

    /// With `count` terms that move nothing.
    pub fn unmoved(program: LinearProgram, count: usize) -> Self {
        Self { units: Units::ones(&program, 0), terms: vec![Slopes::default(); count], program }
    }

    /// A row whose ends move alike stays one row. Any other moving end becomes a row of its own.
    fn add_moving_interval(&mut self, variable: usize, ends: [Vec<(usize, f64)>; 2]) {
        let row = variable.checked_sub(self.program.column_count());
        if let Some(row) = row.filter(|&row| ends[0] == ends[1] || !self.program.limits[row].is_bounded()) {
            let rates = ends.iter().find(|rates| !rates.is_empty()).into_iter().flatten();
            return rates.for_each(|&(term, rate)| self.terms[term].shifts.push((row, rate)));
        }
        let entries: Vec<_> = row.map_or(vec![(variable, 1.0)], |row| self.program.rows.line(row).iter().collect());
        for (side, rates) in Side::BOTH.into_iter().zip(ends).filter(|(_, rates)| !rates.is_empty()) {
            let interval = match row {
                Some(row) => &mut self.program.limits[row],
                None => &mut self.program.bounds[variable],
            };
            let mut limits = Interval::FREE;
            std::mem::swap(limits.end_mut(side), interval.end_mut(side));
            let added = self.program.add_row(entries.iter().copied(), limits);
            rates.into_iter().for_each(|(term, rate)| self.terms[term].shifts.push((added, rate)));
        }
    }

    /// The terms that move a cost. They make the lowest value a non-convex problem.
    pub fn cost_terms(&self) -> Vec<usize> {
        (0..self.terms.len()).filter(|&term| !self.terms[term].costs.is_empty()).collect()
    }

    pub fn costs_at(&self, point: &[f64]) -> Vec<f64> {
        let mut costs = self.program.costs.clone();
        for (slopes, change) in self.terms.iter().zip(point) {
            slopes.costs.iter().for_each(|&(column, rate)| costs[column] = moved(costs[column], rate * change));
        }
        costs
    }

    pub fn limits_at(&self, point: &[f64]) -> Vec<Interval> {
        let mut limits = self.program.limits.clone();
        for (slopes, change) in self.terms.iter().zip(point) {
            for &(row, rate) in &slopes.shifts {
                limits[row] =
                    Interval::new(moved(limits[row].low, rate * change), moved(limits[row].high, rate * change));
            }
        }
        limits
    }

    pub fn offset_at(&self, point: &[f64]) -> f64 {
        self.program.offset + self.terms.iter().zip(point).map(|(slopes, change)| slopes.offset * change).sum::<f64>()
    }

    /// For each row, the terms that shift it.
    pub fn shifts_by_row(&self) -> Vec<Vec<(usize, f64)>> {
        let mut by_row = vec![Vec::new(); self.program.row_count()];
        for (term, slopes) in self.terms.iter().enumerate() {
            slopes.shifts.iter().for_each(|&(row, rate)| by_row[row].push((term, rate)));
        }
        by_row
    }

    /// Builds `term` in at `value`; after that it moves nothing.
    pub fn fix(&mut self, term: usize, value: f64) {
        let Slopes { costs, shifts, offset } = std::mem::take(&mut self.terms[term]);
        let program = &mut self.program;
        costs.into_iter().for_each(|(column, rate)| program.costs[column] += rate * value);
        shifts.into_iter().for_each(|(row, rate)| program.limits[row] = program.limits[row].shifted(rate * value));
        program.offset += offset * value;
    }

    /// The dual, negated: at every point with an optimum, its value is minus this family's. Its row `j` belongs to
    /// column `j` here. Also returns, for each of its columns, the variable here and the side that it prices.
    pub fn dual(&self) -> (Self, Vec<(usize, Side)>) {
        let (width, shifts) = (self.program.column_count(), self.shifts_by_row());
        let mut program = LinearProgram { offset: -self.program.offset, ..LinearProgram::default() };
        let negate =
            |slopes: &Slopes| Slopes { costs: Vec::new(), shifts: slopes.costs.clone(), offset: -slopes.offset };
        let mut terms: Vec<Slopes> = self.terms.iter().map(negate).collect();
        let (mut columns, mut priced) = (crate::linalg::SparseMatrix::default(), Vec::new());
        program.limits = self.program.costs.iter().map(|&cost| Interval::point(cost)).collect();
        for (variable, &interval) in self.program.bounds.iter().chain(&self.program.limits).enumerate() {
            let sides = if interval.is_point() { &[Side::Low][..] } else { &Side::BOTH };
            for &side in sides.iter().filter(|&&side| interval.end(side).is_finite()) {
                let signs = match side {
                    _ if interval.is_point() => Interval::FREE,
                    Side::Low => Interval::NONNEGATIVE,
                    Side::High => Interval::at_most(0.0),
                };
                let column = program.add_column(-interval.end(side), signs);
                priced.push((variable, side));
                match variable.checked_sub(width) {
                    None => columns.push([(variable, 1.0)]),
                    Some(row) => {
                        columns.push(self.program.rows.line(row).iter());
                        shifts[row].iter().for_each(|&(term, rate)| terms[term].costs.push((column, -rate)));
                    }
                }
            }
        }
        program.rows = columns.transposed(width);
        let Units { columns: of_columns, rows: of_rows, objective, .. } = &self.units;
        let of_price =
            |variable: usize| objective / of_columns.get(variable).unwrap_or_else(|| &of_rows[variable - width]);
        let units = Units {
            columns: priced.iter().map(|&(variable, _)| of_price(variable)).collect(),
            rows: (0..width).map(of_price).collect(),
            ..self.units.clone()
        };
        (Self { program, terms, units }, priced)
    }

    /// The family of directions, cut to a box. Its value is negative just where this one has an improving ray.
    pub fn rays(&self) -> Self {
        let mut program = LinearProgram { offset: 0.0, ..self.program.clone() };
        program
            .bounds
            .iter_mut()
            .for_each(|bounds| *bounds = bounds.recession().intersection(Interval::new(-1.0, 1.0)));
        program.limits.iter_mut().for_each(|limits| *limits = limits.recession());
        let costs_only = |slopes: &Slopes| Slopes {
            costs: slopes.costs.iter().copied().filter(|&(column, _)| !program.bounds[column].is_point()).collect(),
            ..Slopes::default()
        };
        Self { terms: self.terms.iter().map(costs_only).collect(), program, units: self.units.clone() }
    }

    /// Adds the columns and rows of `other` at no cost, so that members exist only where `other` is feasible.
    pub fn require_feasible(&mut self, other: &Self) {
        let (first_column, first_row) = (self.program.column_count(), self.program.row_count());
        for &bounds in &other.program.bounds {
            self.program.add_column(0.0, bounds);
        }
        for (row, &limits) in other.program.rows.lines().zip(&other.program.limits) {
            self.program.add_row(row.iter().map(|(column, entry)| (first_column + column, entry)), limits);
        }
        self.units.columns.extend(&other.units.columns);
        self.units.rows.extend(&other.units.rows);
        for (own, theirs) in self.terms.iter_mut().zip(&other.terms) {
            own.shifts.extend(theirs.shifts.iter().map(|&(row, rate)| (first_row + row, rate)));
        }
    }
}
