//! One node, from its bounds to its fate.

use super::Search;
use super::queue::{Open, Path};
use crate::lp::{Ending, Status};
use crate::mip::branching::Decision;
use crate::mip::ledger::Verdict;
use crate::mip::record::MOST_VALUES;
use crate::mip::{Branch, Fate, Selection, Settings, run};
use crate::model::number::tidy;
use crate::model::{Interval, Side};
use std::rc::Rc;

/// A node's record lists this many of its fractional variables.
const LISTED_FRACTIONS: usize = 5;
/// Rounding a node's solution may cost this share of its value, or of a unit cost, and still close the node.
const ROUNDING_LOSS: f64 = 1e-9;

/// What becomes of a node.
enum Result {
    Closed(Fate),
    Abandoned,
    /// On a column at a value, with the children's bounds.
    Split(usize, f64, [f64; 2]),
}

impl Search<'_, '_> {
    /// Returns the children, the one to take first in front. The domain is that of the parent if `is_child`.
    pub(super) fn process(&mut self, mut node: Open, is_child: bool) -> Option<[Open; 2]> {
        let mut path = Path {
            parent: node.path.take(),
            changes: node.branch.iter().map(|(branch, ..)| (branch.variable, branch.interval())).collect(),
        };
        let holds_witness = self.holds_witness(&path);
        let result = if node.bound > self.cutoff() {
            Result::Closed(Fate::Pruned)
        } else {
            self.solved += 1;
            self.ledger.counts.nodes += 1;
            self.ledger.record.tree.note(node.record, |record| record.turn = Some(self.solved));
            match self.enter(&node, &path, is_child) {
                true => self.evaluate(&mut node, &mut path.changes),
                false => Result::Closed(if self.settings.propagation { Fate::Propagated } else { Fate::Infeasible }),
            }
        };
        let keeps_witness =
            matches!(result, Result::Abandoned) || (matches!(result, Result::Split(..)) && self.holds_witness(&path));
        self.audit(holds_witness && !keeps_witness, "a node");
        match result {
            Result::Closed(fate) => self.ledger.record.tree.note(node.record, |record| record.fate = fate),
            Result::Abandoned => self.abandoned = self.abandoned.min(node.bound),
            Result::Split(column, value, bounds) => return Some(self.children(&node, path, column, value, bounds)),
        }
        None
    }

    fn enter(&mut self, node: &Open, path: &Path, is_child: bool) -> bool {
        if !is_child {
            self.domain.undo_to(0);
            node.basis.as_ref().inspect(|basis| self.simplex.restore(basis));
        }
        self.domain.set_cutoff(self.cutoff());
        let ancestry = std::iter::successors(Some(path), |path| path.parent.as_deref().filter(|_| !is_child));
        ancestry.flat_map(|path| &path.changes).all(|&(column, bounds)| self.domain.narrow(column, bounds))
            && self.propagate()
    }

    /// Adds to `changes` the bounds that it finds for the node's whole subtree.
    fn evaluate(&mut self, node: &mut Open, changes: &mut Vec<(usize, Interval)>) -> Result {
        for pass in 0.. {
            if pass > 0 && self.ledger.budget.is_spent() {
                break;
            }
            let (ending, iterations) = self.solve_relaxation(usize::MAX);
            self.effort.nodes += iterations;
            self.ledger.counts.node_iterations += iterations;
            let (ending, value) = self.secured(ending);
            match ending {
                Ending::Optimal | Ending::CutOff => {}
                Ending::Infeasible if pass > 0 || self.has_narrowed_by_cutoff() => return self.closed_empty(node),
                Ending::Infeasible => return Result::Closed(Fate::Infeasible),
                Ending::Unbounded => return self.settle_unbounded(),
                Ending::Unfinished => return Result::Abandoned,
            }
            if let Some((branch, distance, before)) = node.branch.filter(|_| pass == 0) {
                self.pseudocosts.learn(branch, distance, value - before);
            }
            node.bound = node.bound.max(value);
            let fractional = if ending == Ending::Optimal { self.fractional() } else { Vec::new() };
            self.note_solution(node.record, value, ending == Ending::Optimal, &fractional);
            if value > self.cutoff() {
                return Result::Closed(Fate::Pruned);
            }
            if fractional.is_empty() {
                return self.settle_integral(value);
            }
            if pass == 0 && node.depth > 0 {
                if self.add_cuts_from_pool() {
                    continue;
                }
                self.run_heuristics_at_node(node.depth, &fractional);
                if value > self.cutoff() {
                    return Result::Closed(Fate::Pruned);
                }
            }
            if !self.fix_by_reduced_costs(value, changes) {
                return Result::Closed(Fate::Propagated);
            }
            if fractional.iter().any(|&(column, value)| self.domain.bounds[column].excess(value) > 0.0) {
                continue;
            }
            match self.choose_branching(&fractional, value) {
                Decision::Split { column, value, bounds } => {
                    node.estimate = node.bound
                        + fractional
                            .iter()
                            .filter(|other| other.0 != column)
                            .map(|&(other, value)| self.pseudocosts.least_loss(other, value))
                            .sum::<f64>();
                    return Result::Split(column, value, bounds);
                }
                Decision::Narrow(branch) => {
                    changes.push((branch.variable, branch.interval()));
                    if !self.assume(branch.variable, branch.interval()) {
                        return Result::Closed(Fate::Propagated);
                    }
                }
                Decision::Close => return Result::Closed(Fate::Propagated),
            }
        }
        Result::Abandoned
    }

    fn has_narrowed_by_cutoff(&self) -> bool {
        self.settings.propagation && self.ledger.incumbent.is_some()
    }

    fn closed_empty(&mut self, node: &Open) -> Result {
        self.ledger.record.tree.note(node.record, |record| record.values.clear());
        Result::Closed(Fate::Propagated)
    }

    fn note_solution(&mut self, record: Option<usize>, value: f64, is_solved: bool, fractional: &[(usize, f64)]) {
        let (problem, space) = (self.ledger.problem, self.space);
        let width = problem.integer.len() - problem.helpers.len();
        self.ledger.record.tree.note(record, |node| {
            node.bound = Some(tidy(problem.sign * value));
            node.fractional_count = fractional.len();
            node.fractional = fractional
                .iter()
                .take(LISTED_FRACTIONS)
                .map(|&(column, value)| (space.origin[column] as u32, value as f32))
                .collect();
            // Whole solutions for a large tree would outweigh the rest of the record.
            if is_solved && width <= MOST_VALUES && record.is_some_and(|index| index * width <= 200_000) {
                node.values = space.lifted(&self.simplex.values())[..width].iter().copied().map(tidy).collect();
            }
        });
    }

    /// The relaxation's solution is integral up to the tolerance.
    fn settle_integral(&mut self, value: f64) -> Result {
        let point = self.simplex.values();
        let is_open = |column: usize| !self.domain.bounds[column].is_point();
        if let Some(switch) =
            self.space.problem.switches.iter().find(|switch| switch.is_broken(&point) && is_open(switch.binary))
        {
            return Result::Split(switch.binary, 0.5, [value; 2]);
        }
        let is_taken = self.offer(&point, "a node");
        let slack = if self.space.step.is_some() { 0.0 } else { ROUNDING_LOSS * value.abs().max(1.0) };
        if value + slack > self.cutoff() {
            return Result::Closed(if is_taken { Fate::Incumbent } else { Fate::Pruned });
        }
        // Rounding changed the answer: a tiny fraction was leaking through a large coefficient.
        self.ledger.counts.leaks += 1;
        let distance = |column: &usize| (point[*column] - point[*column].round()).abs();
        let open = self.space.integers.iter().copied().filter(|&column| !self.domain.bounds[column].is_point());
        match open.max_by(|a, b| distance(a).total_cmp(&distance(b))) {
            Some(column) => {
                let bounds = self.domain.bounds[column];
                Result::Split(column, point[column].max(bounds.low + 0.25).min(bounds.high - 0.25), [value; 2])
            }
            None => self.settle_fixed(&point),
        }
    }

    /// Every integer is fixed, so the original program decides what this node holds.
    fn settle_fixed(&mut self, point: &[f64]) -> Result {
        let budget = self.ledger.budget;
        match self.ledger.problem.completed(&self.space.lifted(point), budget) {
            Ok(point) => {
                Result::Closed(if self.ledger.offer(point, "a node") { Fate::Incumbent } else { Fate::Pruned })
            }
            // If the presolved program disagrees, round-off is to blame and nothing is proved.
            Err(Status::Infeasible) if self.space.problem.completed(point, budget) == Err(Status::Infeasible) => {
                Result::Closed(Fate::Infeasible)
            }
            Err(_) => Result::Abandoned,
        }
    }

    /// With rational data and no open switch, an unbounded relaxation means unbounded, or no integer point at all.
    fn settle_unbounded(&mut self) -> Result {
        if let Some(switch) =
            self.space.problem.switches.iter().find(|switch| !self.domain.bounds[switch.binary].is_point())
        {
            return Result::Split(switch.binary, 0.5, [f64::NEG_INFINITY; 2]);
        }
        let mut problem = self.space.problem.clone();
        problem.program.costs.fill(0.0);
        problem.program.bounds.clone_from(&self.domain.bounds);
        problem.switches.clear();
        let settings = Settings { node_limit: self.settings.node_limit, ..Settings::default() };
        match run::solve_part(&problem, &settings, f64::INFINITY, self.ledger.budget) {
            (Some(_), ..) => self.is_unbounded = true,
            (None, Verdict::Infeasible, _) => return Result::Closed(Fate::Infeasible),
            _ => return Result::Abandoned,
        }
        Result::Closed(Fate::Unbounded)
    }

    fn children(&mut self, parent: &Open, path: Path, column: usize, value: f64, bounds: [f64; 2]) -> [Open; 2] {
        self.ledger.record.tree.note(parent.record, |record| record.fate = Fate::Branched);
        let (path, basis, relaxed) = (Rc::new(path), Rc::new(self.simplex.basis()), self.simplex.objective());
        let [down, up] = Branch::pair(column, value).map(|branch| {
            let (shown, distance) =
                (Branch { variable: self.space.origin[column], ..branch }, (branch.value - value).abs());
            let bound = bounds[usize::from(branch.side == Side::Low)].max(parent.bound);
            Open {
                bound,
                estimate: (parent.estimate + self.pseudocosts.loss(branch, distance)).max(bound),
                depth: parent.depth + 1,
                record: self.ledger.record.tree.open(parent.record, Some(shown), self.settings.recorded_nodes),
                path: Some(Rc::clone(&path)),
                branch: Some((branch, distance, relaxed)),
                basis: Some(Rc::clone(&basis)),
            }
        });
        let goes_up = match self.settings.direction {
            Some(side) => side == Side::Low,
            None if self.settings.selection == Selection::Textbook => value - value.floor() > 0.5,
            None => self.prefers_up(column, value),
        };
        if goes_up { [up, down] } else { [down, up] }
    }

    /// Martin's rule: go on the way that the column has moved since the root. Up fixes more, so it wins ties.
    fn prefers_up(&self, column: usize, value: f64) -> bool {
        self.root_prices.values.get(column).is_none_or(|&at_root| value > at_root - 0.1) && value - value.floor() > 0.1
    }
}
