//! Presolve: reductions that keep an optimum, each beside the step that undoes it on values, duals and basis.
//!
//! Inside, the objective is minimised, and a *variable* is a column or, from `width` on, a row's activity.

mod activity;
mod dominance;
mod fixing;
mod integral;
mod matrix;
mod parallel;
mod postsolve;
mod rows;
mod slack;
mod substitution;
mod tightening;

pub use postsolve::Postsolve;

use crate::model::{Activity, Interval, LinearProgram, Sense};

use matrix::Lines;
use postsolve::Undo;

/// A breach smaller than this is round-off.
const TOLERANCE: f64 = 1e-9;
const MOST_PASSES: usize = 200;
const MOST_ROUNDS: usize = 12;

/// Why presolve gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Infeasible,
    /// Unbounded, unless it is infeasible.
    NoOptimum,
}

type Reduced = Result<(), Obstacle>;
type Rule = fn(&mut Presolver) -> Reduced;

pub struct Presolver {
    sense: Sense,
    costs: Vec<f64>,
    offset: f64,
    bounds: Vec<Interval>,
    limits: Vec<Interval>,
    rows: Lines,
    columns: Lines,
    integer: Vec<bool>,
    /// Whether only values will be restored, which allows reductions that lose the duals.
    is_discrete: bool,
    activities: Vec<Option<Activity>>,
    undo: Vec<Box<dyn Undo>>,
    /// Counts the reductions.
    progress: usize,
    /// By column, all 0 between uses.
    scratch: Vec<f64>,
}

impl Presolver {
    pub fn new(program: &LinearProgram, integer: Option<&[bool]>) -> Self {
        let (width, sign) = (program.column_count(), program.sense.sign());
        Self {
            sense: program.sense,
            costs: program.costs.iter().map(|cost| sign * cost).collect(),
            offset: sign * program.offset,
            bounds: program.bounds.clone(),
            limits: program.limits.clone(),
            rows: Lines::of(&program.rows),
            columns: Lines::of(&program.rows.transposed(width)),
            integer: integer.map_or(vec![false; width], <[bool]>::to_vec),
            is_discrete: integer.is_some(),
            activities: vec![None; program.row_count()],
            undo: Vec::new(),
            progress: 0,
            scratch: vec![0.0; width],
        }
    }

    pub fn run(mut self) -> Result<(LinearProgram, Postsolve), Obstacle> {
        (0..self.width()).try_for_each(|column| self.restrict(column, self.bounds[column]))?;
        if self.limits.iter().any(|limits| limits.width() < 0.0) {
            return Err(Obstacle::Infeasible);
        }
        let size = self.width() + self.limits.len();
        self.run_quick_rules()?;
        let rounds: [&[Rule]; 2] = [
            &[Self::substitute_implied_free, Self::fix_dominated],
            // These take away equations that substitution could have used, so they come second.
            &[
                Self::merge_parallel_rows,
                Self::merge_parallel_columns,
                Self::absorb_slacks,
                Self::substitute_implied_free,
                Self::fix_dominated,
            ],
        ];
        for rules in rounds {
            for _ in 0..MOST_ROUNDS {
                let before = self.progress;
                for rule in rules {
                    rule(&mut self)?;
                    self.run_quick_rules()?;
                }
                if self.progress - before <= size / 100 {
                    break;
                }
            }
        }
        if self.is_discrete {
            self.finish_integral()?;
        }
        Ok(self.into_reduced())
    }

    /// The rules that look at one changed row or column, until none has changed.
    fn run_quick_rules(&mut self) -> Reduced {
        for _ in 0..MOST_PASSES {
            let (rows, columns) = (self.rows.take_changed(), self.columns.take_changed());
            if rows.is_empty() && columns.is_empty() {
                break;
            }
            for row in rows {
                if self.rows.visit(row) {
                    self.examine_row(row)?;
                }
            }
            for column in columns {
                if self.columns.visit(column) {
                    self.examine_column(column)?;
                }
            }
        }
        Ok(())
    }

    fn width(&self) -> usize {
        self.costs.len()
    }

    fn record(&mut self, step: impl Undo + 'static) {
        self.undo.push(Box::new(step));
        self.progress += 1;
    }

    fn into_reduced(mut self) -> (LinearProgram, Postsolve) {
        let (columns, rows): (Vec<usize>, Vec<usize>) = (self.columns.alive().collect(), self.rows.alive().collect());
        let (sign, width) = (self.sense.sign(), self.width());
        let mut program = LinearProgram { sense: self.sense, offset: sign * self.offset, ..LinearProgram::default() };
        let mut renumbered = vec![0; width];
        for &column in &columns {
            renumbered[column] = program.add_column(sign * self.costs[column], self.bounds[column]);
        }
        for &row in &rows {
            let limits = self.limits[row];
            program.add_row(self.row(row).iter().map(|&(column, entry)| (renumbered[column], entry)), limits);
        }
        let integer = columns.iter().map(|&column| self.integer[column]).collect();
        (program, Postsolve { columns, integer, rows, width, height: self.limits.len(), undo: self.undo })
    }
}
