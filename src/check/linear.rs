//! Checks the answer to a linear program.

use super::{Doubt, Precision, Sum, Verdict, require};
use crate::linalg::small::{least, most};
use crate::model::{Interval, LinearProgram, Side, Units};
use std::sync::{Arc, OnceLock};

/// A contradiction or a ray's gain must exceed this share of its terms, which is more than round-off leaves.
const LEAST_MARGIN: f64 = 1e-13;

/// What a solve leaves in any value, as a share of it.
const ROUND_OFF: f64 = 1e-13;
/// A term of this share of a limit or a cost makes a difference to it.
const NOTICEABLE: f64 = 1e-7;

pub struct Checker<'a> {
    program: &'a LinearProgram,
    precision: Precision,
    /// Found only when an answer does not pass without allowing for dust.
    units: Arc<OnceLock<Units>>,
}

/// Each variable's value or price, and how far it may be off.
struct Measured {
    values: Vec<f64>,
    allowed: Vec<f64>,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a LinearProgram, precision: Precision) -> Self {
        Self { program, precision, units: Arc::default() }
    }

    /// For one of many checks on the same matrix, which then need its units only once.
    pub fn sharing(self, units: &Arc<OnceLock<Units>>) -> Self {
        Self { units: Arc::clone(units), ..self }
    }

    /// Whether `point` keeps every bound and row.
    pub fn point(&self, point: &[f64]) -> Verdict {
        self.with_or_without_dust(|units| {
            self.within(&self.values(point, self.errors_of_point(point, units)), |interval| interval)
        })
    }

    /// Whether `point` is feasible, and `duals`, in the program's own sense, show that nothing is better.
    pub fn optimum(&self, point: &[f64], duals: &[f64]) -> Verdict {
        self.with_or_without_dust(|units| {
            let values = self.values(point, self.errors_of_point(point, units));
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
            let allowed = self.program.costs.iter().zip(self.own_errors(point)).map(|(cost, error)| cost.abs() * error);
            require(gap <= allowed.sum(), Doubt::Gap)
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
            let steps = self.values(ray, self.errors_of_ray(ray, units));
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

    /// For each column, the size below which its entry of `vector` may be round-off.
    fn dust(&self, vector: &[f64], Units { columns, .. }: &Units) -> Vec<f64> {
        let largest = vector.iter().zip(columns).map(|(value, unit)| value.abs() / unit).fold(0.0, most);
        columns.iter().map(|unit| self.precision.dust * largest * unit).collect()
    }

    fn errors_of_ray(&self, ray: &[f64], units: Option<&Units>) -> Vec<f64> {
        let dust = units.map_or_else(|| vec![0.0; ray.len()], |units| self.dust(ray, units));
        ray.iter().zip(dust).map(|(step, dust)| self.precision.relative * step.abs() + dust).collect()
    }

    fn errors_of_point(&self, point: &[f64], units: Option<&Units>) -> Vec<f64> {
        let dust = units.map_or_else(|| vec![0.0; point.len()], |units| self.dust_of_point(point, units));
        self.own_errors(point).zip(dust).map(|(error, dust)| error + dust).collect()
    }

    /// A value whose bounds keep it far from 0 is as large as its distance from them.
    fn own_errors(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        let error = |(value, bounds): (&f64, &Interval)| {
            self.precision.relative * (value - bounds.nearest(0.0)).abs() + ROUND_OFF * value.abs()
        };
        point.iter().zip(&self.program.bounds).map(error)
    }

    fn noticeable(&self) -> f64 {
        most(NOTICEABLE, self.precision.relative)
    }

    /// A fixed column has none, and nothing is dust that makes a difference to a limit.
    fn dust_of_point(&self, point: &[f64], units: &Units) -> Vec<f64> {
        let mut dust = self.dust(point, units);
        let share = self.noticeable();
        for (row, limits) in self.program.rows.lines().zip(&self.program.limits) {
            for limit in [limits.low, limits.high].into_iter().filter(|limit| limit.is_normal()) {
                row.iter()
                    .for_each(|(column, entry)| dust[column] = least(dust[column], share * (limit / entry).abs()));
            }
        }
        dust.iter_mut()
            .zip(&self.program.bounds)
            .filter(|(_, bounds)| bounds.is_point())
            .for_each(|(dust, _)| *dust = 0.0);
        dust
    }

    /// The columns' values, which may be off by what they are `allowed`, and then the rows' activities.
    fn values(&self, point: &[f64], mut allowed: Vec<f64>) -> Measured {
        let mut values = point.to_vec();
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
            for ((allowed, unit), row) in allowed[width..].iter_mut().zip(rows).zip(self.program.rows.lines()) {
                // Nothing is dust that makes a difference to a cost.
                let rates = row.iter().filter_map(|(column, entry)| Some(costs.get(column)? / entry));
                let rates = rates.filter(|rate| rate.is_normal()).map(|rate| self.noticeable() * rate.abs());
                *allowed += rates.fold(dust / unit, least);
            }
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
