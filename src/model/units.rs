//! Units in which a program's numbers lie near 1, whatever units it was written in.
//!
//! They are powers of two, so changing to them loses no digit. Multiplying a row, a column, all limits or all costs by
//! any factor gives the same program in these units, up to a factor of 2 in each line.

use super::number::has_all_digits;
use super::{Affine, Curve, CurvedRow, Interval, LinearProgram};
use crate::linalg::balance::{Balance, Term};

/// How much each kind of number has to say, against 1 for an entry of the matrix. The matrix fixes the units' ratios
/// and the limits their size. Bounds are often stand-ins for infinity, and costs need not be alike at all.
const LIMIT_WEIGHT: f64 = 0.1;
const BOUND_WEIGHT: f64 = 0.004;
const SWITCH_WEIGHT: f64 = 0.001;
const COST_WEIGHT: f64 = 0.002;

/// A computed limit below this share of the largest is what round-off left of a 0, and says nothing about sizes.
const DUST: f64 = 1e-14;

/// Units stay within 2 to the ± this, so that products of a few of them are finite.
const LARGEST_EXPONENT: i32 = 200;

/// A true value is its unit times the value in these units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Units {
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    /// Of each cone's entries. The first entry of a sum of squares has the square of this.
    pub cones: Vec<f64>,
    /// The largest change of the objective that one unit of a column makes.
    pub objective: f64,
}

/// The power of two nearest to `value`; 1 if there is nothing to scale.
pub fn power_of_two(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7FF << 52;
    if !(value > 0.0 && value.is_finite()) {
        return 1.0;
    }
    let nearest = f64::from_bits((value * std::f64::consts::SQRT_2).to_bits() & EXPONENT);
    nearest.clamp(2f64.powi(-LARGEST_EXPONENT), 2f64.powi(LARGEST_EXPONENT))
}

/// The power of two nearest to the median size of the finite, nonzero `values`; 1 if there are none.
pub fn typical(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = values.into_iter().map(f64::abs).filter(|size| size.is_normal()).collect();
    if sizes.is_empty() {
        return 1.0;
    }
    let middle = (sizes.len() - 1) / 2;
    power_of_two(*sizes.select_nth_unstable_by(middle, f64::total_cmp).1)
}

fn largest_constant(program: &LinearProgram, cones: &[CurvedRow]) -> f64 {
    let ends = program.bounds.iter().chain(&program.limits).flat_map(|interval| [interval.low, interval.high]);
    let of_cones = cones.iter().flat_map(|cone| &cone.entries).map(|entry| entry.constant);
    ends.chain(of_cones).filter(|constant| constant.is_finite()).map(f64::abs).fold(0.0, f64::max)
}

impl Units {
    pub fn of(program: &LinearProgram) -> Self {
        Self::balanced(program, &[], &[])
    }

    /// The columns that `is_kept` marks, such as integers, keep the unit 1.
    pub fn keeping(program: &LinearProgram, is_kept: &[bool]) -> Self {
        Self::balanced(program, &[], is_kept)
    }

    pub fn with_cones(program: &LinearProgram, cones: &[CurvedRow]) -> Self {
        Self::balanced(program, cones, &[])
    }

    /// The units that `program` and as many cones are written in.
    pub fn ones(program: &LinearProgram, cone_count: usize) -> Self {
        let ones = |count: usize| vec![1.0; count];
        Self {
            columns: ones(program.column_count()),
            rows: ones(program.row_count()),
            cones: ones(cone_count),
            objective: 1.0,
        }
    }

    fn balanced(program: &LinearProgram, cones: &[CurvedRow], is_kept: &[bool]) -> Self {
        // The unknowns are the units of the columns, the rows, the cones and the objective, in that order.
        let first_row = program.column_count();
        let first_cone = first_row + program.row_count();
        let objective = first_cone + cones.len();
        let mut balance = Balance::new(objective + 1);
        let largest = largest_constant(program, cones);
        let sound =
            |constant: f64| if constant.abs() < DUST * largest && has_all_digits(constant) { 0.0 } else { constant };
        let column = |column: usize| Some(column).filter(|&column| is_kept.get(column) != Some(&true));

        for (index, (&cost, bounds)) in program.costs.iter().zip(&program.bounds).enumerate() {
            balance.add(Term::linear(cost, column(index), objective), COST_WEIGHT);
            for end in [bounds.low, bounds.high].into_iter().filter(|_| column(index).is_some()) {
                balance.add(Term::linear(sound(end), None, index), BOUND_WEIGHT);
            }
        }
        for (row, (entries, limits)) in (first_row..).zip(program.rows.lines().zip(&program.limits)) {
            // Beside a continuous column, a binary's entry is a bound on it, and often a big M.
            let is_mixed = entries.iter().any(|(index, _)| column(index).is_some());
            for (index, entry) in entries.iter() {
                let is_switch = is_mixed && column(index).is_none() && program.bounds[index].width() <= 1.0;
                balance.add(Term::linear(entry, column(index), row), if is_switch { SWITCH_WEIGHT } else { 1.0 });
            }
            for end in [limits.low, limits.high] {
                balance.add(Term::linear(sound(end), None, row), LIMIT_WEIGHT);
            }
        }
        for (owner, cone) in (first_cone..).zip(cones) {
            for (place, entry) in cone.entries.iter().enumerate() {
                let power = if cone.curve == Curve::Square && place == 0 { 2.0 } else { 1.0 };
                for &(index, slope) in &entry.slopes {
                    balance.add(Term { power, ..Term::linear(slope, column(index), owner) }, 1.0);
                }
                balance.add(Term { power, ..Term::linear(sound(entry.constant), None, owner) }, LIMIT_WEIGHT);
            }
        }

        let units: Vec<f64> = balance.solve().into_iter().map(power_of_two).collect();
        let largest_cost = program.costs.iter().zip(&units).map(|(cost, unit)| (cost * unit).abs()).fold(0.0, f64::max);
        Self {
            columns: units[..first_row].to_vec(),
            rows: units[first_row..first_cone].to_vec(),
            cones: units[first_cone..objective].to_vec(),
            objective: power_of_two(largest_cost),
        }
    }

    /// The same units, in which every value is `factor` times larger. Not for cones or kept columns.
    pub fn magnified(mut self, factor: f64) -> Self {
        self.columns.iter_mut().chain(&mut self.rows).for_each(|unit| *unit /= factor);
        self.objective /= factor;
        self
    }

    /// `program` in these units.
    pub fn applied(&self, program: &LinearProgram) -> LinearProgram {
        let divided = |intervals: &[Interval], units: &[f64]| {
            intervals.iter().zip(units).map(|(interval, unit)| interval.scaled(1.0 / unit)).collect()
        };
        let rows = program.rows.lines().zip(&self.rows);
        LinearProgram {
            sense: program.sense,
            costs: program.costs.iter().zip(&self.columns).map(|(cost, unit)| cost * unit / self.objective).collect(),
            offset: program.offset / self.objective,
            bounds: divided(&program.bounds, &self.columns),
            rows: rows
                .map(|(row, unit)| row.iter().map(move |(column, entry)| (column, entry * self.columns[column] / unit)))
                .collect(),
            limits: divided(&program.limits, &self.rows),
        }
    }

    /// The unit of the entry at `place` in cone number `index`.
    pub fn of_entry(&self, index: usize, cone: &CurvedRow, place: usize) -> f64 {
        self.cones[index].powi(if cone.curve == Curve::Square && place == 0 { 2 } else { 1 })
    }

    /// `cones` in these units.
    pub fn applied_to_cones(&self, cones: &[CurvedRow]) -> Vec<CurvedRow> {
        let divided = |entry: &Affine, unit: f64| Affine {
            constant: entry.constant / unit,
            slopes: entry.slopes.iter().map(|&(column, slope)| (column, slope * self.columns[column] / unit)).collect(),
        };
        let applied = |(index, cone): (usize, &CurvedRow)| {
            let entries = cone.entries.iter().enumerate();
            let entries = entries.map(|(place, entry)| divided(entry, self.of_entry(index, cone, place)));
            CurvedRow { curve: cone.curve, entries: entries.collect() }
        };
        cones.iter().enumerate().map(applied).collect()
    }

    /// The columns' true values, from those in these units.
    pub fn true_values(&self, values: &[f64]) -> Vec<f64> {
        values.iter().zip(&self.columns).map(|(value, unit)| value * unit).collect()
    }

    /// The rows' true duals, from those in these units.
    pub fn true_duals(&self, duals: &[f64]) -> Vec<f64> {
        duals.iter().zip(&self.rows).map(|(dual, unit)| dual * self.objective / unit).collect()
    }
}
