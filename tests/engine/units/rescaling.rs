//! A model in other units, about another origin. Every number stays a short decimal, so the two are the same exactly.

use fastrand::Rng;
use leeway::internal::model::{Interval, LinearProgram};

/// Limits from here on would be read as none.
const TOO_LARGE: f64 = 1e19;

/// Exponents of ten. A column's new value is `(old + shift) × 10^column`, and likewise for rows and the objective.
#[derive(Debug)]
pub struct Rescaling {
    pub shift: Vec<f64>,
    pub columns: Vec<i32>,
    pub rows: Vec<i32>,
    pub objective: i32,
}

/// Exact for a short decimal, as a product of floats is not.
pub fn times_ten_to(value: f64, exponent: i32) -> f64 {
    if !value.is_finite() {
        return value;
    }
    let written = format!("{value:.14e}");
    let (digits, own) = written.split_once('e').unwrap();
    format!("{digits}e{}", own.parse::<i32>().unwrap() + exponent).parse().unwrap()
}

impl Rescaling {
    /// Multiplies all limits, all costs, some rows and some columns by 1e-6 to 1e9, and may move the origin. Columns
    /// that `is_whole` marks keep their unit.
    pub fn drawn(random: &mut Rng, program: &LinearProgram, is_whole: &[bool]) -> Self {
        loop {
            let mut exponent = |chance: f64| if random.f64() < chance { random.i32(-6..=9) } else { 0 };
            let limits = exponent(0.6);
            let objective = limits + exponent(0.6);
            let rows = (0..program.row_count()).map(|_| limits + exponent(0.3)).collect();
            let column = |column| if is_whole.get(column) == Some(&true) { 0 } else { limits - exponent(0.3) };
            let columns = (0..program.column_count()).map(column).collect();

            let reach = random.choice([0, 0, 0, 10, 1000, 1_000_000]).unwrap();
            let shift = (0..program.column_count()).map(|_| f64::from(random.i32(-reach..=reach))).collect();
            let rescaling = Self { shift, columns, rows, objective };
            let is_readable = |number: f64| number.abs() < TOO_LARGE;
            let rescaled = rescaling.applied(program);
            if is_readable(rescaled.offset) && rescaled.numbers().all(|(_, number)| is_readable(number)) {
                return rescaling;
            }
        }
    }

    pub fn applied(&self, program: &LinearProgram) -> LinearProgram {
        let moved = |interval: Interval, shift: f64, exponent: i32| {
            Interval::from([interval.low, interval.high].map(|end| times_ten_to(end + shift, exponent)))
        };
        let cost_of_shift: f64 = program.costs.iter().zip(&self.shift).map(|(cost, shift)| cost * shift).sum();
        let offset = times_ten_to(program.offset - cost_of_shift, self.objective);

        let mut rescaled = LinearProgram { sense: program.sense, offset, ..LinearProgram::default() };
        for (column, &exponent) in self.columns.iter().enumerate() {
            let cost = times_ten_to(program.costs[column], self.objective - exponent);
            rescaled.add_column(cost, moved(program.bounds[column], self.shift[column], exponent));
        }
        for ((row, &limits), &exponent) in program.rows.lines().zip(&program.limits).zip(&self.rows) {
            let entries =
                row.iter().map(|(column, entry)| (column, times_ten_to(entry, exponent - self.columns[column])));
            rescaled.add_row(entries, moved(limits, row.dot(&self.shift), exponent));
        }
        rescaled
    }

    pub fn old_objective(&self, value: f64) -> f64 {
        times_ten_to(value, -self.objective)
    }

    pub fn old_value(&self, column: usize, value: f64) -> f64 {
        value / 10f64.powi(self.columns[column]) - self.shift[column]
    }

    pub fn old_dual(&self, row: usize, dual: f64) -> f64 {
        times_ten_to(dual, self.rows[row] - self.objective)
    }
}
