//! The work before branching: the first relaxation, rounds of cuts, heuristics, and the choice to restart.

use super::Search;
use crate::lp::{self, Algorithm, Ending, Place, Plan, Status};
use crate::model::LinearProgram;

/// Cutting stops after this many rounds that hardly moved the bound.
const MOST_STALLS: usize = 3;
const MOST_ROUNDS: usize = 50;
const MOST_RESTARTS: usize = 4;

impl Search<'_, '_> {
    /// Returns a program if it is worth presolving again. An empty root is left for the node's own solve to find.
    pub(super) fn prepare_root(&mut self) -> Option<LinearProgram> {
        self.domain.set_cutoff(self.cutoff());
        if !self.propagate() {
            self.domain = crate::mip::domain::Domain::new(self.space);
            return None;
        }
        self.domain.settle();
        self.solve_first_relaxation();
        self.is_root_open().then_some(())?;
        self.ledger.log(Some("relaxation".to_owned()));
        self.round_at_root();
        self.cut_root()?;
        self.run_heuristics_at_root();
        if self.is_root_open() && self.update_root_bounds() && self.wants_restart() {
            return Some(self.program_for_restart());
        }
        None
    }

    fn solve_first_relaxation(&mut self) {
        let (plan, before) = (self.settings.plan, self.ledger.counts.iterations);
        if plan.settings.algorithm != Algorithm::Dual || plan.dualize || self.settings.node_algorithm != Algorithm::Dual
        {
            let run = lp::solve(
                &self.space.problem.program,
                &Plan { crossover: true, presolve: false, ..plan },
                self.ledger.budget,
            );
            self.ledger.counts.iterations += run.trace.iterations();
            if run.status == Status::Optimal {
                self.simplex.restore(&run.simplex.basis());
            }
        }
        self.solve_relaxation(usize::MAX);
        self.ledger.counts.root_iterations =
            self.ledger.counts.root_iterations.max(self.ledger.counts.iterations - before);
    }

    /// Solves the root's relaxation again, and says whether it leaves something to branch on.
    fn is_root_open(&mut self) -> bool {
        let (ending, iterations) = self.solve_relaxation(usize::MAX);
        self.effort.nodes += iterations;
        if ending != Ending::Optimal || self.secured(ending).0 != Ending::Optimal {
            return false;
        }
        self.ledger.bound = self.ledger.bound.max(self.rounded_up(self.simplex.objective()));
        self.keep_root_prices();
        self.simplex.objective() <= self.cutoff() && !self.fractional().is_empty() && self.ledger.limit().is_none()
    }

    /// `None` if that closed the root.
    fn cut_root(&mut self) -> Option<()> {
        let (first, mut stalls) = (self.simplex.objective(), 0);
        for round in 0..self.settings.cut_rounds.unwrap_or(MOST_ROUNDS) {
            let (before, fractional) = (self.simplex.objective(), self.fractional().len());
            if (stalls >= MOST_STALLS && self.settings.cut_rounds.is_none()) || !self.add_cuts(round) {
                break;
            }
            self.audit_cuts();
            self.is_root_open().then_some(())?;
            let after = self.simplex.objective();
            let has_moved = after - before > 0.005 * (after - first) + 1e-7 * (1.0 + after.abs());
            stalls = if has_moved { 0 } else { stalls + usize::from(10 * self.fractional().len() >= 9 * fractional) };
            self.drop_idle_cuts(2);
            self.update_root_bounds();
            self.is_root_open().then_some(())?;
            if round % 4 == 3 {
                self.round_at_root();
            }
        }
        self.drop_idle_cuts(1);
        let is_open = self.is_root_open();
        let count = self.simplex.program().row_count() - self.space.problem.program.row_count();
        self.pool.room_in_tree = count + 20;
        self.ledger.log((count > 0).then(|| crate::model::number::counted(count, "cut")));
        is_open.then_some(())
    }

    pub(super) fn wants_restart(&self) -> bool {
        let fixed = self.space.integers.iter().filter(|&&column| self.domain.bounds[column].is_point()).count();
        let least_share = if self.solved == 0 { 0.12 } else { 0.3 };
        let may = self.settings.restarts && self.settings.presolve && self.space.problem.switches.is_empty();
        may && self.ledger.counts.restarts < MOST_RESTARTS
            && self.solved < 2000
            && fixed as f64 > least_share * self.space.integers.len() as f64
    }

    /// With the root's bounds, and the cuts that hold its solution as rows.
    pub(super) fn program_for_restart(&self) -> LinearProgram {
        let (mut program, relaxation) = (self.space.problem.program.clone(), self.simplex.program());
        for row in program.row_count()..relaxation.row_count() {
            if self.solved > 0 || self.simplex.place_of(relaxation.column_count() + row) != Place::Basic {
                program.add_row(relaxation.rows.line(row).iter(), relaxation.limits[row]);
            }
        }
        program.bounds.clone_from(&self.domain.bounds);
        program
    }
}
