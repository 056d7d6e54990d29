//! Checks the answer to a linear program.

use super::{Doubt, Precision, Sum, Verdict, require};
use crate::linalg::small::most;
use crate::model::{Interval, LinearProgram, Side, Units};
use std::cell::OnceCell;

/// A contradiction or a ray's gain must exceed this share of its terms, which is more than round-off leaves.
const LEAST_MARGIN: f64 = 1e-13;

/// What rounding the coefficients and adding them up can change, as a share of the terms.
const EXACT_TERMS: f64 = 4e-15;

pub struct Checker<'a> {
    program: &'a LinearProgram,
    precision: Precision,
    /// By column: whether its value is exact, as an integer's is.
    is_exact: &'a [bool],
    /// Found only when an answer does not pass without allowing for dust.
    units: OnceCell<Units>,
}

/// Each variable's value or price, and how far it may be off.
struct Measured {
    values: Vec<f64>,
    allowed: Vec<f64>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a LinearProgram, precision: Precision) -> Self {
        Self { program, precision, is_exact: &[], units: OnceCell::new() }
    }

    /// The marked columns' terms may be off by their own rounding only.
    pub fn with_exact(self, is_exact: &'a [bool]) -> Self {
        Self { is_exact, ..self }
    }

    /// Whether `point` keeps every bound and row.
    pub fn point(&self, point: &[f64]) -> Verdict {
        let check = |units: Option<&Units>| self.within(&self.values(point, units), |interval| interval);
        let has_dust = self.is_exact.is_empty() || self.is_exact.contains(&false);
        if has_dust { self.with_or_without_dust(check) } else { check(None) }
    }

    /// Whether `point` is feasible, and `duals`, in the program's own sense, show that nothing is better.
    pub fn optimum(&self, point: &[f64], duals: &[f64]) -> Verdict {
        self.with_or_without_dust(|units| {
            let values = self.values(point, units);
            self.within(&values, |interval| interval)?;

            // The gap is Σ price × (value − the end that the price favours).
            let prices = self.prices(&self.program.costs, duals, units);
            let mut gap = 0.0;
            for (variable, interval) in self.intervals().enumerate() {
                let price = self.program.sense.sign() * prices.values[variable];
                require(price.is_finite(), Doubt::NoAnswer)?;
                if price.abs() > prices.allowed[variable] {
                    let end = interval.end(favoured_side(price));
                    require(end.is_finite(), Doubt::Improvable(variable))?;
                    gap += price.abs() * most(0.0, (values.values[variable] - end).abs() - values.allowed[variable]);
                }
            }
            let objective = Sum::of(self.program.costs.iter().zip(point).map(|(cost, value)| cost * value));
            require(gap <= self.precision.relative * objective.size, Doubt::Gap)
        })
    }

    /// Whether the rows, weighted by `multipliers`, fall short of their limits for every point within the bounds.
    pub fn infeasibility(&self, multipliers: &[f64]) -> Verdict {
        if self.intervals().any(|interval| interval.width() < 0.0) {
            return Ok(());
        }
        self.with_or_without_dust(|units| {
            // With costs of 0 every feasible point has the objective 0, so no bound can be above that.
            let prices = self.prices(&[], multipliers, units);
            let mut bound = Sum::default();
            for (variable, interval) in self.intervals().enumerate() {
                let price = prices.values[variable];
                match interval.end(favoured_side(price)) {
                    end if end.is_finite() => bound.add(price * end),
                    _ => require(price.abs() <= prices.allowed[variable], Doubt::NoContradiction)?,
                }
            }
            require(bound.value > LEAST_MARGIN * bound.size, Doubt::NoContradiction)
        })
    }

    /// Whether one can go from `point` along `ray` for ever while the objective improves.
    pub fn unboundedness(&self, point: &[f64], ray: &[f64]) -> Verdict {
        self.point(point)?;
        self.with_or_without_dust(|units| {
            let steps = self.values(ray, units);
            self.within(&steps, Interval::recession).map_err(|_| Doubt::NoRay)?;

            // A step that passes for dust in the rows must not count for the objective either.
            let counted = (0..ray.len()).filter(|&column| ray[column].abs() > steps.allowed[column]);
            let change = Sum::of(counted.map(|column| self.program.costs[column] * ray[column]));
            require(self.program.sense.sign() * change.value < -LEAST_MARGIN * change.size, Doubt::NoRay)
        })
    }

    fn with_or_without_dust(&self, check: impl Fn(Option<&Units>) -> Verdict) -> Verdict {
        check(None).or_else(|_| check(Some(self.units.get_or_init(|| Units::of(self.program)))))
    }

    fn intervals(&self) -> impl Iterator<Item = Interval> {
        self.program.bounds.iter().chain(&self.program.limits).copied()
    }

    fn within(&self, measured: &Measured, shape: impl Fn(Interval) -> Interval) -> Verdict {
        self.intervals().enumerate().try_for_each(|(variable, interval)| {
            let value = measured.values[variable];
            let holds = value.is_finite() && shape(interval).excess(value) <= measured.allowed[variable];
            require(holds, Doubt::Breach(variable))
        })
    }

    /// The columns' values and then the rows' activities.
    fn values(&self, point: &[f64], units: Option<&Units>) -> Measured {
        let mut values = point.to_vec();
        let mut allowed: Vec<f64> = point.iter().map(|value| self.precision.relative * value.abs()).collect();
        if let Some(Units { columns, .. }) = units {
            let largest = point.iter().zip(columns).map(|(value, unit)| value.abs() / unit).fold(0.0, most);
            allowed
                .iter_mut()
                .zip(columns)
                .for_each(|(allowed, unit)| *allowed += self.precision.dust * largest * unit);
        }
        for (column, _) in self.is_exact.iter().enumerate().filter(|(_, is_exact)| **is_exact) {
            allowed[column] = EXACT_TERMS * point[column].abs();
        }
        for row in self.program.rows.lines() {
            values.push(row.dot(point));
            allowed.push(row.iter().map(|(column, entry)| entry.abs() * allowed[column]).sum());
        }
        Measured { values, allowed }
    }

    /// The columns' reduced costs and then the rows' `duals`. Missing `costs` are 0.
    fn prices(&self, costs: &[f64], duals: &[f64], units: Option<&Units>) -> Measured {
        let width = self.program.column_count();
        let mut values = costs.to_vec();
        values.resize(width, 0.0);
        values.extend(duals);
        let mut allowed: Vec<f64> = values.iter().map(|value| self.precision.relative * value.abs()).collect();
        if let Some(Units { columns, rows, .. }) = units {
            let sizes = values.iter().zip(columns.iter().chain(rows)).map(|(price, unit)| price.abs() * unit);
            let dust = self.precision.dust * sizes.fold(0.0, most);
            allowed[width..].iter_mut().zip(rows).for_each(|(allowed, unit)| *allowed += dust / unit);
        }
        for (variable, row) in (width..).zip(self.program.rows.lines()) {
            let (dual, error) = (values[variable], allowed[variable]);
            if dual == 0.0 && error == 0.0 {
                continue;
            }
            for (column, entry) in row.iter() {
                values[column] -= dual * entry;
                allowed[column] += error * entry.abs();
            }
        }
        Measured { values, allowed }
    }
}

/// The end at which a variable with this `price` costs least.
pub(super) fn favoured_side(price: f64) -> Side {
    if price > 0.0 { Side::Low } else { Side::High }
}
