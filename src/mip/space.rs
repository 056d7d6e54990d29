//! What presolve and probing leave of a problem, and the way back.

use super::domain::Domain;
use super::implications::Implications;
use super::{Problem, Settings, probing};
use crate::linalg::SparseMatrix;
use crate::lp::Budget;
use crate::lp::presolve::{Obstacle, Postsolve, Presolver};
use crate::model::LinearProgram;
use crate::model::number::common_step;

const MOST_PROBING_ROUNDS: usize = 4;

pub struct Space {
    pub problem: Problem,
    /// Each column's index in the original problem.
    pub origin: Vec<usize>,
    pub implications: Implications,
    /// The rows and then the objective, and the same by columns.
    pub rows: SparseMatrix,
    pub columns: SparseMatrix,
    pub integers: Vec<usize>,
    /// By column: how many rows object to its going down, and up.
    pub locks: Vec<[u32; 2]>,
    /// The objective moves in multiples of this.
    pub step: Option<f64>,
    postsolves: Vec<Postsolve>,
}

impl Space {
    /// `None` if the problem is found infeasible.
    pub fn new(problem: &Problem, settings: &Settings, budget: Budget) -> Option<Self> {
        Self::of(problem.clone(), (0..problem.integer.len()).collect(), Vec::new()).reduced(settings, budget)
    }

    /// For a restart: `program` is this space's with tighter bounds and more rows.
    pub fn narrowed(self, program: LinearProgram, settings: &Settings, budget: Budget) -> Option<Self> {
        Self::of(Problem { program, ..self.problem }, self.origin, self.postsolves).reduced(settings, budget)
    }

    fn of(problem: Problem, origin: Vec<usize>, postsolves: Vec<Postsolve>) -> Self {
        let program = &problem.program;
        let mut locks = vec![[0; 2]; program.column_count()];
        for (row, limits) in program.rows.lines().zip(&program.limits) {
            for (column, entry) in row.iter() {
                locks[column][usize::from(entry < 0.0)] += u32::from(limits.low.is_finite());
                locks[column][usize::from(entry > 0.0)] += u32::from(limits.high.is_finite());
            }
        }
        let mut rows = program.rows.clone();
        rows.push(program.costs.iter().copied().enumerate());
        let is_whole = program.costs.iter().zip(&problem.integer).all(|(&cost, &integer)| integer || cost == 0.0);
        Self {
            implications: Implications::default(),
            columns: rows.transposed(program.column_count()),
            rows,
            integers: problem.integers().collect(),
            locks,
            step: common_step(program.costs.iter().copied()).filter(|_| is_whole),
            problem,
            origin,
            postsolves,
        }
    }

    fn reduced(mut self, settings: &Settings, budget: Budget) -> Option<Self> {
        // Presolve may drop solutions for others as good, which a switch might forbid.
        let presolves = settings.presolve && self.problem.switches.is_empty();
        self.has_room().then_some(())?;
        for round in 1.. {
            if presolves {
                self = self.presolved()?;
            }
            let mut implications = Implications::of_rows(&self.problem);
            let findings = probing::probe(&mut Domain::new(&self), &mut implications, settings.probing, budget)?;
            let changes = findings.apply(&mut self.problem, presolves && round < MOST_PROBING_ROUNDS);
            if changes == 0 {
                self.implications = implications;
                break;
            }
            self = Self::of(self.problem, self.origin, self.postsolves);
        }
        Some(self)
    }

    /// Whether each interval holds a value that its sum can take. Branching alone may never find out that one does not.
    fn has_room(&self) -> bool {
        let Problem { program, integer, .. } = &self.problem;
        let holds_multiple = |(row, limits): (crate::linalg::Line, &crate::model::Interval)| {
            let step = common_step(row.values.iter().copied()).filter(|_| row.iter().all(|entry| integer[entry.0]));
            step.map_or(*limits, |step| limits.multiples_within(step)).width() >= 0.0
        };
        program.bounds.iter().all(|bounds| bounds.width() >= 0.0)
            && program.rows.lines().zip(&program.limits).all(holds_multiple)
    }

    fn presolved(mut self) -> Option<Self> {
        match Presolver::new(&self.problem.program, Some(&self.problem.integer)).run() {
            Ok((program, postsolve)) => {
                let origin = postsolve.columns.iter().map(|&column| self.origin[column]).collect();
                let problem = Problem::new(program, postsolve.integer.clone());
                self.postsolves.push(postsolve);
                Some(Self::of(problem, origin, self.postsolves))
            }
            Err(Obstacle::NoOptimum) => Some(self),
            Err(Obstacle::Infeasible) => None,
        }
    }

    pub fn is_original(&self) -> bool {
        self.postsolves.is_empty()
    }

    /// `point` in the original problem's columns.
    pub fn lifted(&self, point: &[f64]) -> Vec<f64> {
        self.postsolves.iter().rev().fold(point.to_vec(), |point, postsolve| postsolve.values(&point))
    }
}
