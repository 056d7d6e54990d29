//! Proves the answer to a small integer model in exact fractions.
//!
//! It follows the solver's tree and checks each leaf on the model as typed, without the solver's presolve and cuts.
//! Where a leaf's bound or infeasibility does not hold, it searches on. Floating point only suggests where to split
//! and which multipliers to try.

mod cases;
mod lattice;

use super::branching::Pseudocosts;
use super::problem::is_fractional;
use super::{Branch, Tree};
use crate::lp::exact::{self, Ends, ExactProgram, Verdict, float};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram, Model, Sense, Side};
use cases::{Case, Conditions, split};
use dashu_ratio::{RBig, Relaxed};

/// A path of this many splits is given up: among unbounded integers it might never end.
const DEEPEST: usize = 1000;
/// A relaxation within this share of the value to beat may well be pruned, so it is worth checking exactly.
const NEARLY_PRUNED: f64 = 1e-9;

pub struct Solution {
    /// In the model's sense.
    pub objective: RBig,
    pub values: Vec<Relaxed>,
}

pub enum Finding {
    Optimal(Solution),
    Infeasible,
    Unbounded,
    /// Time ran out, with the best exact solution until then.
    Unfinished(Option<Solution>),
}

pub struct Proof {
    pub finding: Finding,
    pub leaves: usize,
    pub pivots: usize,
}

/// `incumbent` and `tree` are the floating-point search's. Neither is trusted.
pub fn prove(model: &Model, incumbent: Option<&[f64]>, tree: &Tree, budget: Budget) -> Proof {
    let mut prover = Prover::new(model, model.program.clone(), budget);
    if let Some(point) = incumbent {
        let fixings = prover.conditions.fixings(point);
        prover.search(Node { cases: fixings, ..Node::default() }, &Tree::default());
    }
    prover.leaves = 0;
    let ending = prover.search(Node { guide: Some(0), ..Node::default() }, tree);

    let finding = match (ending, prover.best) {
        (Ending::Unbounded, _) => Finding::Unbounded,
        (Ending::Finished, Some(best)) => Finding::Optimal(best),
        (Ending::Finished, None) => Finding::Infeasible,
        (Ending::Unfinished, best) => Finding::Unfinished(best),
    };
    Proof { finding, leaves: prover.leaves, pivots: prover.pivots }
}

#[derive(Clone, Default)]
struct Node {
    /// What it adds to the model's bounds and limits.
    cases: Case,
    /// Its place in the solver's tree.
    guide: Option<usize>,
    /// The split that made it, how far that moves its column, and the value of the parent's relaxation.
    origin: Option<(Branch, f64, f64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Finished,
    Unbounded,
    Unfinished,
}

enum Step {
    Leaf,
    Split(Vec<Node>),
    End(Ending),
}

struct Prover<'a> {
    model: &'a Model,
    conditions: Conditions<'a>,
    exact: ExactProgram,
    root: Vec<Ends>,
    simplex: Simplex,
    pseudocosts: Pseudocosts,
    /// The objective of one solution differs from another's by a multiple of this.
    step: Option<RBig>,
    best: Option<Solution>,
    leaves: usize,
    pivots: usize,
    budget: Budget<'a>,
}

impl<'a> Prover<'a> {
    /// `program` is the model's, with its costs or with none.
    fn new(model: &'a Model, program: LinearProgram, budget: Budget<'a>) -> Self {
        let exact = ExactProgram::new(&program, &model.typed);
        Self {
            model,
            conditions: Conditions::of(model),
            root: lattice::rounded_ends(&exact, model),
            step: lattice::objective_step(&exact, model),
            exact,
            pseudocosts: Pseudocosts::new(program.column_count()),
            simplex: Simplex::in_any_units(program, Settings::default()),
            best: None,
            leaves: 0,
            pivots: 0,
            budget,
        }
    }

    /// Depth first, which is as good as any order once the best solution is known.
    fn search(&mut self, start: Node, tree: &Tree) -> Ending {
        let first_children = tree.first_children();
        let (mut open, mut ending) = (vec![start], Ending::Finished);
        while let Some(node) = open.pop() {
            if self.budget.is_spent() {
                return Ending::Unfinished;
            }
            let guided = node.guide.and_then(|place| self.follow(&node, tree, *first_children.get(place)?));
            match guided.map_or_else(|| self.examine(&node), Step::Split) {
                Step::Leaf => self.leaves += 1,
                Step::Split(_) if node.cases.len() > DEEPEST => ending = Ending::Unfinished,
                Step::Split(children) => open.extend(children.into_iter().rev()),
                Step::End(ending) => return ending,
            }
            if self.best.is_some() && self.exact.has_no_costs() {
                return Ending::Finished;
            }
        }
        ending
    }

    /// The solver's own split of `node`, if it is one of an integer of the model.
    fn follow(&self, node: &Node, tree: &Tree, first_child: Option<usize>) -> Option<Vec<Node>> {
        let Branch { variable, value, .. } = tree.nodes[first_child?].branch.filter(|down| down.side == Side::High)?;
        self.model.variables.get(variable).filter(|variable| variable.integer)?;
        let halves = split(variable, &Relaxed::try_from(value).ok()?).into_iter().zip(first_child?..);
        Some(halves.map(|(case, place)| Node { guide: Some(place), ..node.child(case) }).collect())
    }

    fn examine(&mut self, node: &Node) -> Step {
        self.enter(&node.cases);
        match self.simplex.solve(self.budget) {
            Status::Infeasible if self.exact.refutes(self.simplex.significant_multipliers()) => return Step::Leaf,
            Status::Optimal => {
                if let Some(step) = self.settle_by_floats(node) {
                    return step;
                }
            }
            _ => {}
        }
        self.settle_exactly(node)
    }

    fn enter(&mut self, cases: &Case) {
        self.exact.ends.clone_from(&self.root);
        cases.iter().for_each(|(variable, ends)| self.exact.narrow(*variable, ends));
        self.conditions.apply_indicators(&mut self.exact);
        for (variable, ends) in self.exact.ends.iter().enumerate() {
            let end = |side: Side| ends[side as usize].as_ref().map_or(side.infinity(), float);
            self.simplex.set_interval(variable, Interval::from(Side::BOTH.map(end)));
        }
    }

    /// Prunes by the floating-point duals or splits at a clear fraction. `None` if it takes the exact solution.
    fn settle_by_floats(&mut self, node: &Node) -> Option<Step> {
        let sign = self.model.program.sense.sign();
        let value = sign * self.simplex.objective();
        if let Some((branch, distance, before)) = node.origin {
            self.pseudocosts.learn(branch, distance, value - before);
        }

        let step = self.step.as_ref().map_or(0.0, |step| step.to_f64().value());
        let to_beat = self.best.as_ref().map(|best| sign * best.objective.to_f64().value() - step);
        if to_beat.is_some_and(|to_beat| value >= to_beat - NEARLY_PRUNED * to_beat.abs()) {
            let bound = self.exact.bound_by(self.simplex.significant_duals())?;
            return self.is_pruned(&bound.canonicalize()).then_some(Step::Leaf);
        }

        let within = |column: usize| (column, self.simplex.interval_of(column).nearest(self.simplex.value_of(column)));
        let fractional = self.conditions.integers().map(within).filter(|&(_, at)| is_fractional(at));
        let score = |&(column, at): &(usize, f64)| self.pseudocosts.score(column, at);
        let (column, at) = fractional.max_by(|a, b| score(a).total_cmp(&score(b)))?;
        let halves = split(column, &Relaxed::try_from(at).ok()?).into_iter().zip(Branch::pair(column, at));
        let child = |(case, branch): (Case, Branch)| Node {
            origin: Some((branch, (branch.value - at).abs(), value)),
            ..node.child(case)
        };
        Some(Step::Split(halves.map(child).collect()))
    }

    fn settle_exactly(&mut self, node: &Node) -> Step {
        let suspect = self.simplex.infeasible_variable();
        let Some(proof) = exact::prove_program(&self.exact, self.simplex.basis(), suspect, self.budget) else {
            return Step::End(Ending::Unfinished);
        };
        self.pivots += proof.pivots;
        let children = |cases: Vec<Case>| Step::Split(cases.into_iter().map(|case| node.child(case)).collect());
        match proof.verdict {
            Verdict::Infeasible(_) => Step::Leaf,
            Verdict::Optimal { objective, .. } if self.is_pruned(&objective) => Step::Leaf,
            Verdict::Optimal { objective, values, .. } => match self.conditions.broken_at(&values) {
                Some(cases) => children(cases),
                None => {
                    self.best = Some(Solution { objective, values });
                    Step::Leaf
                }
            },
            Verdict::Unbounded { .. } => {
                self.conditions.undecided(&self.exact).map_or_else(|| self.settle_ray(node), children)
            }
        }
    }

    /// With rational data and every condition decided, a ray makes the model unbounded if the node holds any solution.
    fn settle_ray(&mut self, node: &Node) -> Step {
        let costless = LinearProgram { costs: vec![0.0; self.model.variables.len()], ..self.model.program.clone() };
        let mut finder = Prover::new(self.model, costless, self.budget);
        match finder.search(Node { cases: node.cases.clone(), ..Node::default() }, &Tree::default()) {
            _ if finder.best.is_some() => Step::End(Ending::Unbounded),
            Ending::Finished => Step::Leaf,
            _ => Step::End(Ending::Unfinished),
        }
    }

    /// Whether no solution at or beyond `bound` is better than the best.
    fn is_pruned(&self, bound: &RBig) -> bool {
        let Some(best) = &self.best else { return false };
        let room =
            if self.model.program.sense == Sense::Minimize { &best.objective - bound } else { bound - &best.objective };
        room <= RBig::ZERO || self.step.as_ref().is_some_and(|step| room < *step)
    }
}

impl Node {
    fn child(&self, case: Case) -> Self {
        Self { cases: [self.cases.clone(), case].concat(), ..Self::default() }
    }
}
