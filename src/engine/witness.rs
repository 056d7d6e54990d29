//! Solves a model at the data that a robust search names, on the model itself and exactly where it can.

use crate::linalg::small::between;
use crate::lp::exact::{self, Verdict, float};
use crate::lp::{self, Budget, Plan, Status};
use crate::model::number::tidy_against;
use crate::model::{Amount, Effect, LinearProgram, Model, Side, Target, Typed};
use dashu_ratio::RBig;
use std::collections::HashMap;

/// Round-off may put data on the edge of the feasible just outside. It then moves inwards by these shares of the way.
const RETREATS: [f64; 4] = [0.0, 1e-13, 1e-11, 1e-8];
/// A term's change within this share of its unit from a fraction of it, with at most this denominator, is taken for that.
const SIMPLE: (f64, u32) = (1e-12, 100_000);
/// The same for a point from an interior method, which may just miss an edge of the data that have an optimum.
const ROUND: (f64, u32) = (2e-7, 300);
/// As the last resort, the simplex may let the data be off by about this share.
const LOOSE_TOLERANCE: f64 = 2e-7;

pub struct Witness {
    pub status: Status,
    /// Each term's change from nominal.
    pub changes: Vec<f64>,
    pub objective: f64,
    pub values: Vec<f64>,
    pub exact_objective: Option<RBig>,
}

pub struct Witnesses<'a> {
    pub model: &'a Model,
    /// How far each term can move.
    pub units: &'a [f64],
    pub is_exact: bool,
    pub budget: Budget<'a>,
}

impl Witnesses<'_> {
    /// The optimum at `changes`, or as near on the way to `inner` as there is one, or at rounder data that `is_in_set`.
    pub fn optimum_near(&self, changes: &[f64], inner: &[f64], is_in_set: impl Fn(&[f64]) -> bool) -> Option<Witness> {
        let rounder = |(&change, &unit): (&f64, &f64)| simplest_near(change, unit, ROUND).to_f64().value();
        let rounded = std::iter::once_with(|| changes.iter().zip(self.units).map(rounder).collect::<Vec<f64>>());
        let retreats = RETREATS.into_iter().map(|share| between(changes, inner, share));
        let mut nearby = retreats.chain(rounded.filter(|changes| is_in_set(changes))).map(|changes| self.at(&changes));
        nearby.find(|witness| witness.status == Status::Optimal).or_else(|| {
            let plan = Plan { settings: lp::Settings::with_tolerance(LOOSE_TOLERANCE), ..Plan::default() };
            let program = self.model.uncertainty.apply(&self.model.program, changes);
            Some(numerical(&lp::solve(&program, &plan, self.budget), changes.to_vec()))
                .filter(|witness| witness.status == Status::Optimal)
        })
    }

    pub fn at(&self, changes: &[f64]) -> Witness {
        let fractions: Vec<RBig> =
            changes.iter().zip(self.units).map(|(&change, &unit)| simplest_near(change, unit, SIMPLE)).collect();
        let changes: Vec<f64> = fractions.iter().map(|change| change.to_f64().value()).collect();
        let (program, typed) = self.program_at(&fractions, &changes);
        let run =
            lp::solve(&program, &Plan { presolve: !super::plan::is_tiny(&program), ..Plan::default() }, self.budget);
        let witness = numerical(&run, changes);

        let prove =
            || exact::prove(&program, &typed, run.simplex.basis(), run.simplex.infeasible_variable(), self.budget);
        match self.is_exact.then(prove).flatten().map(|proof| proof.verdict) {
            Some(Verdict::Optimal { objective, values, .. }) => Witness {
                status: Status::Optimal,
                objective: objective.to_f64().value(),
                values: values[..program.column_count()].iter().map(float).collect(),
                exact_objective: Some(objective),
                ..witness
            },
            Some(Verdict::Infeasible(_)) => Witness { status: Status::Infeasible, ..witness },
            Some(Verdict::Unbounded { .. }) => Witness { status: Status::Unbounded, ..witness },
            None => witness,
        }
    }

    /// With every number that moves worked out in fractions.
    fn program_at(&self, fractions: &[RBig], changes: &[f64]) -> (LinearProgram, Typed) {
        let Model { program: nominal, uncertainty, typed, .. } = self.model;
        let mut moved: HashMap<Target, RBig> = HashMap::new();
        for (term, change) in uncertainty.terms.iter().zip(fractions) {
            for &Effect { target, rate } in
                term.effects.iter().filter(|effect| nominal.number(effect.target).is_finite())
            {
                let own = moved.entry(target).or_insert_with(|| typed.at(target, nominal.number(target)).fraction());
                *own += Amount::from(rate).fraction() * change;
            }
        }

        let mut program = uncertainty.apply(nominal, changes);
        let mut typed = typed.clone();
        for (&target, number) in &moved {
            let value = typed.keep(target, Amount::from(number));
            match target {
                Target::Offset => program.offset = value,
                Target::Cost(column) => program.costs[column] = value,
                Target::Limit(row, side) => *program.limits[row].end_mut(side) = value,
                Target::Bound(column, side) => *program.bounds[column].end_mut(side) = value,
                Target::Entry { .. } => {}
            }
        }
        let entry = |row: usize, (column, entry): (usize, f64)| {
            (column, moved.get(&Target::Entry { row, column }).map_or(entry, |number| number.to_f64().value()))
        };
        program.rows = program
            .rows
            .lines()
            .enumerate()
            .map(|(row, line)| line.iter().map(move |found| entry(row, found)))
            .collect();
        (program, typed)
    }
}

fn numerical(run: &lp::Run, changes: Vec<f64>) -> Witness {
    let (objective, values) = (run.simplex.net_objective(), run.simplex.values());
    Witness { status: run.status, changes, objective, values, exact_objective: None }
}

/// `change` as a simple fraction of `unit` if it is within round-off of one, or else as its shortest decimal.
fn simplest_near(change: f64, unit: f64, (reach, most_denominator): (f64, u32)) -> RBig {
    let fraction = |number: f64| Amount::from(number).fraction();
    let share = if unit > 0.0 { change / unit } else { 0.0 };
    let [low, high] = Side::BOTH.map(|side| fraction(share + reach * side.infinity().signum()));
    let simple = RBig::simplest_in(low, high);
    match *simple.denominator() <= most_denominator.into() {
        true => simple * fraction(format!("{unit:.14e}").parse().unwrap_or(unit)),
        false => fraction(tidy_against(change, unit)),
    }
}
