//! Follows the optimum along one term.

use super::status_of;
use crate::analysis::parametric::state::{Claim, State, column_size, objective_size};
use crate::analysis::parametric::{Family, Probe, curve};
use crate::engine::report::{Piece, Status};
use crate::lp::{self, Budget, Simplex};
use crate::model::number::{tidy_against, trimmed};
use crate::model::units::power_of_two;
use crate::model::{Effect, Interval, Model, Target, Term, Uncertainty, Units};

/// Points on the curve of a term in the matrix.
const SAMPLES: u32 = 120;
/// The default range shows this many breakpoints on each side, unless one is `FAR` times as far as the one before.
const BREAKPOINTS: usize = 3;
const FAR: f64 = 6.0;
/// The step over a breakpoint, relative to the term's size.
const STEP: f64 = 1e-5;
/// The size of a term that moves only zeros, relative to its unit. It is small, so that the breakpoints set the range.
const UNIT_SHARE: f64 = 0.125;

/// Ranges that it is given or gives are changes from the nominal value.
pub struct Tracer<'a> {
    model: &'a Model,
    term: &'a Term,
    /// The change that the probe sees as 1.
    unit: f64,
    probe: Probe,
    budget: Budget<'a>,
    /// Whether some piece has the status `limit` although there was time for it.
    pub has_doubt: bool,
}

impl<'a> Tracer<'a> {
    /// `units` are those of the model's program.
    pub fn new(model: &'a Model, term: &'a Term, units: &Units, budget: Budget<'a>) -> Self {
        let unit = power_of_two(least_change(term, |target| unit_of(target, units)));
        let probe = Probe::new(Family::new(&model.program, std::slice::from_ref(term), &[unit]));
        Self { model, term, unit, probe, budget, has_doubt: false }
    }

    /// A range that shows the nearest few breakpoints on each side.
    pub fn window(&mut self) -> Interval {
        let size = self.size();
        let [low, high] = [-1.0, 1.0].map(|direction: f64| {
            let mut reached = 0.0_f64;
            for _ in (0..BREAKPOINTS).filter(|_| !self.term.moves_matrix()) {
                let beyond = (reached + direction * STEP * size) / self.unit;
                let Some(claim) = Claim::around(&mut self.probe, &[beyond], self.budget) else { break };
                let next = direction * curve::along_axis(&claim.sides, 0).scaled(direction * self.unit).high;
                if !next.is_finite() || (reached != 0.0 && next.abs() > FAR * size.max(reached.abs())) {
                    break;
                }
                reached = next;
            }
            reached
        });

        let reach = 0.25 * (high - low).max(size);
        Interval::new(low.min(-reach), high.max(reach)).padded(0.2)
    }

    /// The nominal value's size; if that is 0, the least change that doubles one of the model's numbers.
    fn size(&self) -> f64 {
        let doubling = least_change(self.term, |target| number_at(target, self.model));
        [self.term.nominal.abs(), doubling].into_iter().find(|size| size.is_normal()).unwrap_or(UNIT_SHARE * self.unit)
    }

    /// With the values of the `traced` columns.
    pub fn pieces(&mut self, range: Interval, traced: &[usize]) -> Vec<Piece> {
        if self.term.moves_matrix() {
            return self.sampled(range, traced);
        }
        let traces = curve::trace(&mut self.probe, range.scaled(1.0 / self.unit), self.budget);
        self.has_doubt |= traces.iter().any(|trace| matches!(trace.1, State::Unconfirmed));

        let sign = self.model.program.sense.sign();
        let describe = |(part, state): (Interval, State)| {
            let mut piece = self.blank(part.scaled(self.unit), range, status_of(&state));
            if let State::Optimal(region) = state {
                let value =
                    |at| tidy_against(sign * region.value.at(&[at]), objective_size(&self.probe, &region, &[at]));
                piece.objective = Some([part.low, part.middle(), part.high].map(value));
                for &column in traced {
                    let value = |at: f64| {
                        let value = region.origin[column] + at * region.motions[0][column];
                        tidy_against(value, column_size(&region, column, &[at]))
                    };
                    piece.variables.insert(self.model.variables[column].name.clone(), [part.low, part.high].map(value));
                }
            }
            piece
        };
        traces.into_iter().map(describe).collect()
    }

    /// The term's own values on a `part` of the `whole` range.
    pub fn values_on(&self, part: Interval, whole: Interval) -> Interval {
        let size = self.term.nominal.abs() + self.unit.min(whole.width());
        [part.low, part.high].map(|change| tidy_against(self.term.nominal + change, size)).into()
    }

    fn blank(&self, part: Interval, whole: Interval, status: Status) -> Piece {
        Piece { range: self.values_on(part, whole), status, objective: None, variables: Default::default() }
    }

    fn sampled(&mut self, range: Interval, traced: &[usize]) -> Vec<Piece> {
        let changes = (0..=SAMPLES).map(|step| range.low + range.width() * f64::from(step) / f64::from(SAMPLES));
        let samples: Vec<Sample> = changes.map(|change| self.sample(change)).collect();

        let mut pieces: Vec<Piece> = Vec::new();
        for (from, to) in samples.iter().zip(&samples[1..]) {
            let status = if from.status == Status::Optimal { to.status } else { from.status };
            let mut piece = self.blank(Interval::new(from.change, to.change), range, status);
            if let (Some((start, first)), Some((end, last))) = (&from.optimum, &to.optimum) {
                piece.objective = Some([*start, 0.5 * (start + end), *end].map(trimmed));
                for &column in traced {
                    let name = self.model.variables[column].name.clone();
                    piece.variables.insert(name, [first[column], last[column]].map(trimmed));
                }
            }
            match pieces.last_mut().filter(|last| last.status == piece.status && piece.objective.is_none()) {
                Some(last) => last.range.high = piece.range.high,
                None => pieces.push(piece),
            }
        }
        pieces
    }

    fn sample(&mut self, change: f64) -> Sample {
        if self.budget.is_spent() {
            return Sample { change, status: Status::Limit, optimum: None };
        }
        let alone = Uncertainty { terms: vec![self.term.clone()], ..Uncertainty::default() };
        let mut simplex = Simplex::in_any_units(alone.apply(&self.model.program, &[change]), lp::Settings::default());
        let status = simplex.solve_confirmed(self.budget);
        self.has_doubt |= status == lp::Status::Stalled;

        let optimum = (status == lp::Status::Optimal).then(|| (simplex.net_objective(), simplex.values()));
        Sample { change, status: status.into(), optimum }
    }
}

struct Sample {
    change: f64,
    status: Status,
    /// The objective and the columns' values.
    optimum: Option<(f64, Vec<f64>)>,
}

/// The least change of `term` that moves one of its targets by that target's `size`; infinite if none has a size.
fn least_change(term: &Term, size: impl Fn(Target) -> f64) -> f64 {
    let changes = term.effects.iter().map(|&Effect { target, rate }| (size(target) / rate).abs());
    changes.filter(|change| change.is_normal()).fold(f64::INFINITY, f64::min)
}

/// 0 for the offset, which moves no breakpoint.
fn unit_of(target: Target, units: &Units) -> f64 {
    match target {
        Target::Offset => 0.0,
        Target::Cost(column) => units.objective / units.columns[column],
        Target::Limit(row, _) => units.rows[row],
        Target::Bound(column, _) => units.columns[column],
        Target::Entry { row, column } => units.rows[row] / units.columns[column],
    }
}

/// Likewise.
fn number_at(target: Target, Model { program, .. }: &Model) -> f64 {
    match target {
        Target::Offset => 0.0,
        Target::Cost(column) => program.costs[column],
        Target::Limit(row, side) => program.limits[row].end(side),
        Target::Bound(column, side) => program.bounds[column].end(side),
        Target::Entry { row, column } => {
            program.rows.line(row).iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
        }
    }
}
