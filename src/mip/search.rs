//! The branch-and-bound loop: best bound first, diving from each node taken.

use super::branching::{BranchingRule, MostFractional, Pseudocost};
use super::{Branch, Fate, Tree, divisibility};
use crate::lp::{Basis, Budget, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram, Side};
use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

const INTEGRALITY: f64 = 1e-6;
/// With at most this many integer variables, the tree is the one that a student would draw.
const TEXTBOOK_SIZE: usize = 8;
/// The search stops with `Limit` when its open nodes hold about this many bytes.
const MEMORY_LIMIT: usize = 400 << 20;
/// A dive ends after this many nodes, so that an unbounded region cannot swallow the search.
const LONGEST_DIVE: usize = 200;

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub program: &'a LinearProgram,
    pub integer: &'a [bool],
    pub settings: Settings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Optimal,
    Infeasible,
    Unbounded,
    Limit,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub verdict: Verdict,
    pub incumbent: Option<Vec<f64>>,
    /// No solution is better than this.
    pub bound: f64,
    pub nodes: usize,
    pub iterations: usize,
    pub tree: Tree,
}

/// Solves `problem`. After each node, `observe` is handed a way to see the outcome so far.
pub fn solve(problem: Problem, budget: Budget, observe: &mut dyn FnMut(&dyn Fn() -> Outcome)) -> Outcome {
    let mut outcome = Search::new(problem).run(budget, observe);
    if outcome.verdict == Verdict::Unbounded {
        // With rational data, an unbounded relaxation leaves two cases: unbounded, or no integer point at all.
        let program = LinearProgram { costs: vec![0.0; problem.integer.len()], ..problem.program.clone() };
        let search = Search::new(Problem { program: &program, ..problem }).run(budget, &mut |_| {});
        if search.verdict != Verdict::Optimal {
            outcome.verdict = search.verdict;
        }
    }
    outcome
}

/// A node that waits to be solved. Bounds are those of the minimised objective.
struct Open {
    bound: f64,
    serial: usize,
    record: Option<usize>,
    /// The bounds that differ from the root's.
    narrowed: Vec<(usize, Interval)>,
    /// With how far it moves the variable from the parent's solution.
    branch: Option<(Branch, f64)>,
    basis: Option<Rc<Basis>>,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.serial.cmp(&self.serial))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Open {}

struct Search<'a> {
    problem: Problem<'a>,
    simplex: Simplex,
    rule: Box<dyn BranchingRule>,
    sign: f64,
    /// The objective moves in multiples of this, or 0.
    objective_step: f64,
    queue: BinaryHeap<Open>,
    incumbent: Option<Vec<f64>>,
    incumbent_value: f64,
    /// The best bound among nodes that the simplex could not settle.
    abandoned_bound: f64,
    unbounded: bool,
    created: usize,
    solved: usize,
    tree: Tree,
}

impl<'a> Search<'a> {
    fn new(problem: Problem<'a>) -> Self {
        let textbook = problem.integer.iter().filter(|&&integer| integer).count() <= TEXTBOOK_SIZE;
        let costs = problem.program.costs.iter().copied().enumerate();
        Self {
            problem,
            simplex: Simplex::new(problem.program.clone(), problem.settings),
            rule: if textbook { Box::new(MostFractional) } else { Box::new(Pseudocost::new(problem.integer.len())) },
            sign: problem.program.sense.sign(),
            objective_step: if textbook { 0.0 } else { divisibility::step(costs, problem.integer).unwrap_or(0.0) },
            queue: BinaryHeap::new(),
            incumbent: None,
            incumbent_value: f64::INFINITY,
            abandoned_bound: f64::INFINITY,
            unbounded: false,
            created: 0,
            solved: 0,
            tree: Tree::default(),
        }
    }

    fn run(mut self, budget: Budget, observe: &mut dyn FnMut(&dyn Fn() -> Outcome)) -> Outcome {
        let record = self.tree.open(None, None);
        if divisibility::contradictory_row(&self.problem).is_some() {
            self.tree.note(record, |root| root.fate = Fate::Infeasible);
            return self.outcome(None);
        }
        let root =
            Open { bound: f64::NEG_INFINITY, serial: 0, record, narrowed: Vec::new(), branch: None, basis: None };
        let (mut next, mut dive) = (Some(root), 0);
        while let Some(node) = next.take().or_else(|| self.queue.pop()) {
            let node_bytes =
                150 + self.problem.integer.len() + self.problem.program.row_count() + 24 * node.narrowed.len();
            if self.solved > 0 && (budget.is_spent() || self.queue.len() > MEMORY_LIMIT / node_bytes) {
                self.queue.push(node);
                break;
            }
            next = self.process(node, budget);
            dive = if next.is_some() { dive + 1 } else { 0 };
            if dive >= LONGEST_DIVE {
                self.queue.extend(next.take());
            }
            observe(&|| self.outcome(next.as_ref()));
        }
        self.outcome(None)
    }

    fn outcome(&self, diving: Option<&Open>) -> Outcome {
        let open =
            self.queue.peek().into_iter().chain(diving).map(|node| node.bound).fold(self.abandoned_bound, f64::min);
        let verdict = match &self.incumbent {
            _ if self.unbounded => Verdict::Unbounded,
            _ if open < f64::INFINITY && self.can_improve(open) => Verdict::Limit,
            Some(_) => Verdict::Optimal,
            None => Verdict::Infeasible,
        };
        let bound = match verdict {
            Verdict::Unbounded => f64::NEG_INFINITY,
            Verdict::Limit => open,
            _ => self.incumbent_value,
        };
        let (incumbent, tree) = (self.incumbent.clone(), self.tree.clone());
        Outcome {
            verdict,
            incumbent,
            bound: self.sign * bound,
            nodes: self.solved,
            iterations: self.simplex.iterations(),
            tree,
        }
    }

    fn can_improve(&self, bound: f64) -> bool {
        let round_off = 1e-9 * self.incumbent_value.abs().min(1e3 + 1e-2 * self.incumbent_value.abs()) + 1e-12;
        self.incumbent.is_none() || bound < self.incumbent_value - (0.99 * self.objective_step).max(round_off)
    }

    /// Solves one node, and returns the child to dive into if it branched.
    fn process(&mut self, node: Open, budget: Budget) -> Option<Open> {
        if !self.can_improve(node.bound) {
            return self.close(&node, Fate::Pruned);
        }
        self.solved += 1;
        self.tree.note(node.record, |record| record.turn = Some(self.solved));
        self.enter(&node);
        match self.simplex.solve(budget) {
            Status::Optimal => {}
            Status::Infeasible => return self.close(&node, Fate::Infeasible),
            Status::Unbounded => {
                self.unbounded = true;
                return self.close(&node, Fate::Unbounded);
            }
            Status::Interrupted | Status::Stalled => return self.abandon(node.bound),
        }
        let (bound, values) = (self.sign * self.simplex.objective(), self.simplex.values());
        self.tree.note_solution(node.record, self.sign * bound, &values);
        if let Some((branch, distance)) = node.branch {
            self.rule.learn(branch, distance, bound - node.bound);
        }
        if !self.can_improve(bound) {
            return self.close(&node, Fate::Pruned);
        }
        if let Some(variable) = self.choose_variable(&values, INTEGRALITY) {
            return self.branch(&node, bound, variable, values[variable]);
        }
        let basis = self.simplex.basis();
        self.try_rounding(&values, budget);
        if !self.can_improve(bound + 1e-9 * bound.abs().max(1.0)) {
            return self.close(&node, Fate::Incumbent);
        }
        // Rounding changed the answer: a tiny fraction was leaking through a large coefficient.
        self.enter(&Open { basis: Some(Rc::new(basis)), narrowed: node.narrowed.clone(), ..node });
        let distance = |column: &usize| (values[*column] - values[*column].round()).abs();
        let unfixed = self.integer_columns().filter(|&column| self.simplex.interval_of(column).width() >= 1.0);
        match unfixed.max_by(|a, b| distance(a).total_cmp(&distance(b))) {
            Some(variable) => {
                let bounds = self.simplex.interval_of(variable);
                self.branch(&node, bound, variable, values[variable].max(bounds.low + 0.25).min(bounds.high - 0.25))
            }
            None => self.abandon(bound),
        }
    }

    fn close(&mut self, node: &Open, fate: Fate) -> Option<Open> {
        self.tree.note(node.record, |record| record.fate = fate);
        None
    }

    fn abandon(&mut self, bound: f64) -> Option<Open> {
        self.abandoned_bound = self.abandoned_bound.min(bound);
        None
    }

    fn integer_columns(&self) -> impl Iterator<Item = usize> + use<'a> {
        let integer = self.problem.integer;
        (0..integer.len()).filter(|&column| integer[column])
    }

    fn enter(&mut self, node: &Open) {
        for column in self.integer_columns() {
            let Interval { low, high } = self.problem.program.bounds[column];
            self.simplex.set_bounds(column, Interval::new((low - 1e-9).ceil(), (high + 1e-9).floor()));
        }
        node.narrowed.iter().for_each(|&(column, bounds)| self.simplex.set_bounds(column, bounds));
        if let Some(basis) = &node.basis {
            self.simplex.restore(basis);
        }
    }

    fn choose_variable(&self, values: &[f64], tolerance: f64) -> Option<usize> {
        let mut best: Option<(usize, f64)> = None;
        for column in self.integer_columns() {
            let value = self.simplex.interval_of(column).nearest(values[column]);
            if (value - value.round()).abs() > tolerance {
                let score = self.rule.score(column, value);
                if best.is_none_or(|(_, highest)| score > highest * (1.0 + 1e-9)) {
                    best = Some((column, score));
                }
            }
        }
        best.map(|(column, _)| column)
    }

    /// Rounds the integers, re-solves for the rest, and takes the point if the original rows accept it.
    fn try_rounding(&mut self, values: &[f64], budget: Budget) {
        let mut point = values.to_vec();
        self.integer_columns().for_each(|column| point[column] = values[column].round());
        if point != values && self.problem.integer.contains(&false) {
            self.integer_columns().for_each(|column| self.simplex.set_bounds(column, Interval::point(point[column])));
            if self.simplex.solve(budget) != Status::Optimal {
                return;
            }
            point = self.simplex.values();
            self.integer_columns().for_each(|column| point[column] = values[column].round());
        }
        let value = self.sign * self.problem.program.objective(&point);
        if value < self.incumbent_value && self.problem.program.violation(&point) <= INTEGRALITY {
            (self.incumbent, self.incumbent_value) = (Some(point), value);
        }
    }

    fn branch(&mut self, parent: &Open, bound: f64, variable: usize, value: f64) -> Option<Open> {
        self.close(parent, Fate::Branched);
        let (basis, bounds) = (Rc::new(self.simplex.basis()), self.simplex.interval_of(variable));
        let [down, up] = [(Side::High, value.floor()), (Side::Low, value.floor() + 1.0)].map(|(side, limit)| {
            let branch = Branch { variable, side, value: limit };
            let mut narrowed: Vec<_> = parent.narrowed.iter().copied().filter(|entry| entry.0 != variable).collect();
            narrowed.push((variable, bounds.intersection(branch.interval())));
            self.created += 1;
            let record = self.tree.open(parent.record, Some(branch));
            let branch = Some((branch, (limit - value).abs()));
            Open { bound, serial: self.created, record, narrowed, branch, basis: Some(Rc::clone(&basis)) }
        });
        let (first, second) = if value - value.floor() > 0.5 { (up, down) } else { (down, up) };
        self.queue.push(second);
        Some(first)
    }
}
