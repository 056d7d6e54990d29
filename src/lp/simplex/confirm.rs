//! A solve whose status the checker has confirmed. When it has not, the program is solved again more tightly, in other
//! units, and at last in exact arithmetic.

use super::{Place, Simplex, Status};
use crate::check::{Checker, Doubt, Precision, Verdict};
use crate::linalg::small::{largest_magnitude, least, most};
use crate::lp::exact::{self, float};
use crate::lp::{Budget, Scaling, Settings};
use crate::model::units::typical;
use crate::model::{LinearProgram, Side, Typed, Units};
use std::ops::RangeInclusive;

/// In balanced units a typical limit is made this large. The tolerance is then well below the checker's precision,
/// and well above round-off.
const TYPICAL_LIMIT: f64 = 1024.0;
/// With its entries and its typical scaled limit in these ranges, a program needs no more than the usual scaling.
const ORDINARY_ENTRIES: RangeInclusive<f64> = 1e-7..=1e7;
const ORDINARY_LIMITS: RangeInclusive<f64> = 1e-2..=1e6;
/// The tolerance of a second attempt, on scaled values and prices.
const TIGHT_TOLERANCE: f64 = 1e-10;
/// A scaled value or price is round-off below this share of the largest, and below `LARGEST_NOISE` itself.
const NOISE: f64 = 1e-13;
const LARGEST_NOISE: f64 = 1e-9;
/// The seconds that exact arithmetic gets as the last resort.
const EXACT_PATIENCE: f64 = 5.0;

impl Simplex {
    /// With the scaling of `settings`, unless that is the default and the program is too far from 1 for it.
    pub fn in_any_units(program: LinearProgram, settings: Settings) -> Self {
        let simplex = Self::new(program, settings);
        if settings.scaling != Scaling::Geometric || simplex.is_ordinary() {
            simplex
        } else {
            Self::balanced(simplex.program, settings)
        }
    }

    fn is_ordinary(&self) -> bool {
        let intervals = self.program.bounds.iter().chain(&self.program.limits).zip(&self.scale);
        let limit = typical(intervals.flat_map(|(interval, scale)| [interval.low / scale, interval.high / scale]));
        let mut entries = self.program.rows.lines().flat_map(|row| row.values);
        ORDINARY_LIMITS.contains(&limit) && entries.all(|entry| ORDINARY_ENTRIES.contains(&entry.abs()))
    }

    /// Scaled by the program's balanced units, so that it takes the same steps in any units.
    pub fn balanced(program: LinearProgram, settings: Settings) -> Self {
        let Units { columns, rows, .. } = Units::of(&program).magnified(TYPICAL_LIMIT);
        Self::with_scale(program, settings, [columns, rows].concat())
    }

    /// The size of a step of `variable` that the method sees as 1.
    pub fn unit_of(&self, variable: usize) -> f64 {
        self.scale[variable]
    }

    /// The size of a price of `variable` that is as large, to the method, as the largest cost.
    pub fn price_unit_of(&self, variable: usize) -> f64 {
        self.largest_cost / self.scale[variable]
    }

    /// After `Stalled` from `solve_confirmed`: what the checker last held against the answer.
    pub fn doubt(&self) -> Doubt {
        self.doubt
    }

    /// `solve`, but any status that the checker does not confirm is `Stalled`.
    pub fn solve_confirmed(&mut self, budget: Budget) -> Status {
        let size = (self.width(), self.height());
        if self.checked_units.get().is_some_and(|units| (units.columns.len(), units.rows.len()) != size) {
            self.checked_units = Default::default();
        }
        let settings = self.settings;
        let tight = Settings { tolerance: TIGHT_TOLERANCE, dual_tolerance: TIGHT_TOLERANCE, ..settings };
        if let Some(status) = self.attempt(settings, budget) {
            return status;
        }
        if self.doubt != Doubt::NoAnswer
            && let Some(status) = self.attempt(tight, budget)
        {
            return status;
        }

        for (rebuild, settings) in
            [(Self::balanced as fn(_, _) -> _, settings), (Self::balanced, tight), (Self::new, tight)]
        {
            let mut other = rebuild(self.program.clone(), self.settings);
            other.restore(&self.basis());
            other.trace = std::mem::take(&mut self.trace);
            other.remark(|| "rescaled, since the answer did not hold on the model as given".to_owned());
            other.checked_units = self.checked_units.clone();
            *self = other;
            if let Some(status) = self.attempt(settings, budget) {
                return status;
            }
        }

        let given_up = || if budget.is_spent() { Status::Interrupted } else { Status::Stalled };
        self.settle_exactly(budget.at_most(EXACT_PATIENCE)).unwrap_or_else(given_up)
    }

    /// Takes the basis and the solution of `other`, which has the same program.
    pub fn adopt(&mut self, other: &Self) {
        self.restore(&other.basis());
        self.evaluate_basis();
        for (variable, scale) in self.scale.iter().enumerate() {
            self.value[variable] = other.value_of(variable) / scale;
            self.reduced_cost[variable] = other.reduced_cost_of(variable) * scale * self.cost_scale;
        }
    }

    /// The rows' duals that are more than round-off.
    pub fn significant_duals(&self) -> impl Iterator<Item = (usize, f64)> {
        let width = self.width();
        let noise = NOISE * self.largest_cost * self.cost_scale.abs();
        let rows = (0..self.height()).filter(move |row| self.reduced_cost[width + row].abs() > noise);
        rows.map(move |row| (row, self.reduced_cost_of(width + row)))
    }

    /// After `Infeasible`: Farkas's multipliers that are more than round-off.
    pub fn significant_multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let size = |row: usize| (self.certificate[row] * self.scale[self.width() + row]).abs();
        let noise = NOISE * (0..self.height()).map(size).fold(0.0, most);
        (0..self.height()).filter(move |&row| size(row) > noise).map(|row| (row, self.certificate[row]))
    }

    /// Solves with the tolerances of `settings`. `None` if that gives no status to stand by.
    fn attempt(&mut self, settings: Settings, budget: Budget) -> Option<Status> {
        let own = std::mem::replace(&mut self.settings, settings);
        let status = self.solve(budget);
        self.settings = own;
        self.remove_noise(status);
        self.check(status).inspect_err(|&doubt| self.doubt = doubt).ok().map(|()| status)
    }

    fn check(&self, status: Status) -> Verdict {
        let chosen = self.settings.tolerance.max(self.settings.dual_tolerance);
        let is_loosened = chosen > Settings::default().tolerance;
        let precision = if is_loosened { Precision::VERTEX.allowing(chosen) } else { Precision::VERTEX };
        let checker = Checker::new(&self.program, precision).sharing(&self.checked_units);
        match status {
            Status::Optimal => checker.optimum(&self.values(), &self.duals()),
            Status::Infeasible => checker.infeasibility(self.farkas_multipliers()),
            Status::Unbounded => checker.unboundedness(&self.values(), self.ray()),
            Status::Interrupted => Ok(()),
            Status::Stalled => Err(Doubt::NoAnswer),
        }
    }

    /// Sets to 0 what is only round-off, so that it is the answer as shown that gets checked.
    fn remove_noise(&mut self, status: Status) {
        let noise = |scaled: &[f64]| least(NOISE * largest_magnitude(scaled), LARGEST_NOISE);
        let width = self.width();
        if matches!(status, Status::Optimal | Status::Unbounded) {
            let value_noise = noise(&self.value);
            let basic = self.value.iter_mut().zip(&self.place).filter(|(_, place)| **place == Place::Basic);
            basic.filter(|(value, _)| value.abs() < value_noise).for_each(|(value, _)| *value = 0.0);

            let price_noise = noise(&self.cost);
            self.reduced_cost.iter_mut().filter(|price| price.abs() < price_noise).for_each(|price| *price = 0.0);
        }
        let scaled: Vec<f64> = match status {
            Status::Unbounded => self.certificate.iter().zip(&self.scale).map(|(step, unit)| step / unit).collect(),
            Status::Infeasible => {
                self.certificate.iter().zip(&self.scale[width..]).map(|(dual, unit)| dual * unit).collect()
            }
            _ => return,
        };
        let certificate_noise = noise(&scaled);
        let entries = self.certificate.iter_mut().zip(scaled);
        entries.filter(|(_, scaled)| scaled.abs() < certificate_noise).for_each(|(entry, _)| *entry = 0.0);
    }

    /// Pivots on in exact arithmetic, and takes that answer for its own.
    fn settle_exactly(&mut self, budget: Budget) -> Option<Status> {
        let proof = exact::prove(&self.program, &Typed::default(), self.basis(), self.infeasible_variable, budget)?;
        self.restore(&proof.basis);
        self.evaluate_basis();
        self.infeasible_variable = None;
        let width = self.width();
        Some(match proof.verdict {
            exact::Verdict::Optimal { values, prices, .. } => {
                for (variable, scale) in self.scale.iter().enumerate() {
                    self.value[variable] = float(&values[variable]) / scale;
                    self.reduced_cost[variable] = float(&prices[variable]) * scale * self.cost_scale;
                }
                Status::Optimal
            }
            exact::Verdict::Infeasible(causes) => {
                self.certificate = vec![0.0; self.height()];
                for cause in causes.iter().filter(|cause| cause.variable >= width) {
                    let sign = if cause.side == Side::Low { 1.0 } else { -1.0 };
                    self.certificate[cause.variable - width] += sign * float(&cause.weight);
                }
                self.infeasible_variable = causes.last().map(|cause| cause.variable);
                Status::Infeasible
            }
            exact::Verdict::Unbounded { ray } => {
                self.certificate = ray[..width].iter().map(float).collect();
                Status::Unbounded
            }
        })
    }
}
