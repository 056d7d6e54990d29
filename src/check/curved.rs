//! Checks the answer to a minimisation with cones, as an interior method gives it.

use super::linear::favoured_side;
use super::{Doubt, Precision, Sum, Verdict, cones, require};
use crate::linalg::small::{most, scaled};
use crate::model::{Affine, CurvedRow, Interval, LinearProgram, Units};

const PRECISION: Precision = Precision { relative: 1e-7, dust: 1e-7 };
/// The objective may be this far from its bound, as a share of its terms and of its unit.
const GAP: Precision = Precision { relative: 1e-6, dust: 1e-7 };
/// Each column adds its own error to the gap, so past this many the share grows with them, up to so many times.
const FEW_COLUMNS: f64 = 100.0;
const MOST_WIDENING: f64 = 10.0;
/// A contradiction must exceed this share of its terms.
const LEAST_CONTRADICTION: f64 = 1e-12;
/// A contradiction must hold for values of up to this many times the size that the data suggests.
const REACH: f64 = 10.0;
/// A ray whose longest step is one unit must gain this share of the objective's unit. Along a cone's edge, a gain of
/// `g` needs a breach of only `g²`.
const LEAST_GAIN: f64 = 1e-2;

/// A price for each row, and for each cone a weight for each entry.
#[derive(Clone, Debug, Default)]
pub struct Multipliers {
    pub rows: Vec<f64>,
    pub cones: Vec<Vec<f64>>,
}

pub struct CurvedChecker<'a> {
    program: &'a LinearProgram,
    cones: &'a [CurvedRow],
    units: Units,
}

/// `costs · x − Σ multiplier × slack`, which is at most the objective at every feasible point.
struct Lagrangian {
    slopes: Vec<Sum>,
    constant: Sum,
}

impl<'a> CurvedChecker<'a> {
    pub fn new(program: &'a LinearProgram, cones: &'a [CurvedRow]) -> Self {
        Self { program, cones, units: Units::with_cones(program, cones) }
    }

    pub fn units(&self) -> &Units {
        &self.units
    }

    /// Whether `point` keeps every bound, row and cone.
    pub fn point(&self, point: &[f64]) -> Verdict {
        let allowed = self.allowed(point, 1.0);
        self.within_intervals(point, &allowed, |interval| interval)?;
        self.cones.iter().enumerate().try_for_each(|(index, cone)| {
            let entries: Vec<f64> = cone.entries.iter().map(|entry| entry.at(point)).collect();
            let room = |entry: &Affine| {
                spread(entry.slopes.iter().copied(), &allowed) + PRECISION.relative * entry.constant.abs()
            };
            let room: Vec<f64> = cone.entries.iter().map(room).collect();
            require(cones::contains(cone.curve, &entries, &room), Doubt::OutsideCone(index))
        })
    }

    /// If `point` is feasible and optimal: how much better, by the `multipliers`, a point can be whose every value
    /// differs from this one's by at most its size plus a unit.
    pub fn optimum(&self, point: &[f64], multipliers: &Multipliers) -> Result<f64, Doubt> {
        self.point(point)?;
        let Lagrangian { slopes, constant } = self.lagrangian(&self.program.costs, multipliers);
        let objective = Sum::of(self.program.costs.iter().zip(point).map(|(cost, value)| cost * value));
        let share = GAP.relative * (point.len() as f64 / FEW_COLUMNS).clamp(1.0, MOST_WIDENING);
        let allowed = share * objective.size + GAP.dust * self.units.objective;

        let at_point =
            Sum::of(slopes.iter().zip(point).map(|(slope, value)| slope.value * value).chain([constant.value]));
        let mut gap = (objective.value - at_point.value).abs();
        for (column, (slope, value)) in slopes.iter().zip(point).enumerate() {
            let to_bound = (value - self.program.bounds[column].end(favoured_side(slope.value))).abs();
            let gain = slope.value.abs() * to_bound.min(value.abs() + self.units.columns[column]);
            require(gain <= allowed, Doubt::Improvable(column))?;
            gap += gain;
        }
        require(gap <= allowed, Doubt::Gap).map(|()| gap)
    }

    /// Whether the `multipliers` add the rows and cones up to a contradiction.
    pub fn infeasibility(&self, multipliers: &Multipliers) -> Verdict {
        if self.program.bounds.iter().chain(&self.program.limits).any(|interval| interval.width() < 0.0) {
            return Ok(());
        }
        let Lagrangian { slopes, constant: mut least } = self.lagrangian(&[], multipliers);
        let largest = slopes.iter().zip(&self.units.columns).map(|(slope, unit)| slope.size * unit).fold(0.0, most);
        let reaches = self.reaches();
        for (column, slope) in slopes.iter().enumerate() {
            let dust = PRECISION.dust * largest / self.units.columns[column];
            let is_negligible = slope.value.abs() <= PRECISION.relative * slope.size + dust;
            match self.program.bounds[column].end(favoured_side(slope.value)) {
                end if end.is_finite() => least.add(slope.value * end),
                _ if is_negligible => least.add(-slope.value.abs() * reaches[column]),
                _ => return Err(Doubt::NoContradiction),
            }
        }
        require(least.value > LEAST_CONTRADICTION * least.size, Doubt::NoContradiction)
    }

    /// For each column, well past the largest value that any one limit or constant gives it.
    fn reaches(&self) -> Vec<f64> {
        let mut reaches = self.units.columns.clone();
        let mut widen = |constant: f64, (column, entry): (usize, f64)| {
            if (constant / entry).is_finite() {
                reaches[column] = most(reaches[column], (constant / entry).abs());
            }
        };
        for (row, limits) in self.program.rows.lines().zip(&self.program.limits) {
            row.iter().for_each(|entry| [limits.low, limits.high].into_iter().for_each(|limit| widen(limit, entry)));
        }
        for entry in self.cones.iter().flat_map(|cone| &cone.entries) {
            entry.slopes.iter().for_each(|&slope| widen(entry.constant, slope));
        }
        scaled(&reaches, REACH)
    }

    /// Whether a feasible point stays so along `ray`, while the objective falls.
    pub fn ray(&self, ray: &[f64]) -> Verdict {
        let allowed = self.allowed(ray, self.length(ray));
        self.within_intervals(ray, &allowed, Interval::recession).map_err(|_| Doubt::NoRay)?;
        for cone in self.cones {
            let steps: Vec<f64> = cone.entries.iter().map(|entry| entry.at(ray) - entry.constant).collect();
            let room: Vec<f64> =
                cone.entries.iter().map(|entry| spread(entry.slopes.iter().copied(), &allowed)).collect();
            require(cones::recedes(cone.curve, &steps, &room), Doubt::NoRay)?;
        }
        let gain = -crate::linalg::small::dot(&self.program.costs, ray);
        require(gain > LEAST_GAIN * self.length(ray) * self.units.objective, Doubt::NoRay)
    }

    /// The largest of `values`, each in its column's unit.
    pub fn length(&self, values: &[f64]) -> f64 {
        values.iter().zip(&self.units.columns).map(|(value, unit)| value.abs() / unit).fold(0.0, most)
    }

    /// How far each of `values` may be off, where a usual value is `length` units.
    fn allowed(&self, values: &[f64], length: f64) -> Vec<f64> {
        let dust = PRECISION.dust * length;
        values
            .iter()
            .zip(&self.units.columns)
            .map(|(value, unit)| PRECISION.relative * value.abs() + dust * unit)
            .collect()
    }

    fn within_intervals(&self, values: &[f64], allowed: &[f64], shape: impl Fn(Interval) -> Interval) -> Verdict {
        let columns = values.iter().copied().zip(allowed.iter().copied());
        let rows = self.program.rows.lines().map(|row| (row.dot(values), spread(row.iter(), allowed)));
        let intervals = self.program.bounds.iter().chain(&self.program.limits);
        columns.chain(rows).zip(intervals).enumerate().try_for_each(|(variable, ((value, allowed), &interval))| {
            require(value.is_finite() && shape(interval).excess(value) <= allowed, Doubt::Breach(variable))
        })
    }

    /// Missing `costs` are 0. Multipliers that are not valid as they stand are mended or left out.
    fn lagrangian(&self, costs: &[f64], multipliers: &Multipliers) -> Lagrangian {
        let cost = |column: usize| Sum::of(costs.get(column).copied());
        let mut slopes: Vec<Sum> = (0..self.program.column_count()).map(cost).collect();
        let mut constant = Sum::default();
        for ((row, limits), &dual) in self.program.rows.lines().zip(&self.program.limits).zip(&multipliers.rows) {
            let limit = limits.end(favoured_side(dual));
            if limit.is_finite() {
                constant.add(dual * limit);
                row.iter().for_each(|(column, entry)| slopes[column].add(-dual * entry));
            }
        }
        for (cone, weights) in self.cones.iter().zip(&multipliers.cones) {
            let (weights, least) = cones::valid_cut(cone.curve, weights);
            constant.add(-least);
            for (entry, weight) in cone.entries.iter().zip(weights) {
                constant.add(-weight * entry.constant);
                entry.slopes.iter().for_each(|&(column, slope)| slopes[column].add(-weight * slope));
            }
        }
        Lagrangian { slopes, constant }
    }
}

/// How far a sum may be off, if each of its columns may be by what it is `allowed`.
fn spread(entries: impl Iterator<Item = (usize, f64)>, allowed: &[f64]) -> f64 {
    entries.map(|(column, entry)| entry.abs() * allowed[column]).sum()
}
