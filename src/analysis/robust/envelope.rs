//! Bounds from McCormick's envelopes of the products `term × its rate`, tightened by branching on the terms.
//! Weak for round sets, but it needs only linear programs of the model's own size.

use super::Method;
use super::attack::Attack;
use super::joint::{Joint, lay_out};
use super::study::Study;
use super::tolerance::{MODEL_SIMPLEX, NEGLIGIBLE_GAIN};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::{Interval, LinearProgram};

/// `term × rate`, where `rate` is a column that holds the term's effect on the objective.
struct Product {
    term: usize,
    rate: usize,
    column: usize,
}

struct Node {
    bound: f64,
    /// The ranges of each product's two factors.
    ranges: Vec<[Interval; 2]>,
}

pub struct Envelope {
    program: LinearProgram,
    products: Vec<Product>,
    open: Vec<Node>,
    /// The lowest bound among closed nodes.
    floor: f64,
}

impl Envelope {
    /// `None` if some rate has no finite range.
    pub fn new(attack: &Attack, study: &Study, budget: Budget) -> Option<Self> {
        let family = &attack.family;
        let (mut program, _, first) = lay_out(family, study.domain);
        program.costs[first..].copy_from_slice(&family.program.costs);
        program.costs.iter_mut().zip(&family.terms).for_each(|(cost, slopes)| *cost = slopes.offset);
        program.offset = family.program.offset;
        let mut joint = Joint::new(family, study.domain, false).flattened();
        let (mut products, mut ranges) = (Vec::new(), Vec::new());
        for term in family.cost_terms() {
            let costs = &family.terms[term].costs;
            let mut lowest = |sign: f64| {
                let mut dense = vec![0.0; family.program.column_count()];
                costs.iter().for_each(|&(column, rate)| dense[column] = sign * rate);
                joint
                    .minimize(&[], &dense, budget)
                    .ok()
                    .filter(|_| !budget.is_spent())
                    .map(|_| joint.last_bound(budget))
            };
            ranges.push([study.domain.ranges[term], Interval::around([lowest(1.0)?, -lowest(-1.0)?])]);
            let (rate, column) = (program.add_column(0.0, Interval::FREE), program.add_column(1.0, Interval::FREE));
            program.add_row(
                costs.iter().map(|&(column, rate)| (first + column, rate)).chain([(rate, -1.0)]),
                Interval::point(0.0),
            );
            products.push(Product { term, rate, column });
        }
        Some(Self { program, products, open: vec![Node { bound: f64::NEG_INFINITY, ranges }], floor: f64::INFINITY })
    }

    pub fn is_finished(&self) -> bool {
        self.open.is_empty()
    }

    /// Solves up to `nodes` nodes, lowest bound first, and reports the bound.
    pub fn advance(&mut self, attack: &Attack, study: &mut Study, nodes: usize) {
        for _ in 0..nodes {
            let lowest = (0..self.open.len()).min_by(|&a, &b| self.open[a].bound.total_cmp(&self.open[b].bound));
            let Some(lowest) = lowest.filter(|_| !study.budget.is_spent() && !study.is_settled(attack.extreme)) else {
                break;
            };
            let node = self.open.swap_remove(lowest);
            self.process(node, attack, study);
        }
        let bound = self.open.iter().map(|node| node.bound).fold(self.floor, f64::min);
        if bound.is_finite() {
            study.limit(attack.extreme, bound, Method::Envelope);
        }
    }

    fn process(&mut self, node: Node, attack: &Attack, study: &mut Study) {
        let (bound, values) = match self.relax(&node, study) {
            Ok(solved) => solved,
            Err(Status::Infeasible) => return,
            Err(_) => return self.floor = self.floor.min(node.bound),
        };
        if bound < study.target(attack.extreme) {
            study.visit(&study.domain.retract(&attack.completed(&values[..study.domain.dimension()])));
        }
        let error = |product: &Product| values[product.term] * values[product.rate] - values[product.column];
        let worst = self.products.iter().map(error).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((index, _)) =
            worst.filter(|worst| worst.1 > NEGLIGIBLE_GAIN * study.size(bound) && bound < study.target(attack.extreme))
        else {
            return self.floor = self.floor.min(bound);
        };
        let (range, at) = (node.ranges[index][0], values[self.products[index].term]);
        let split = range.padded(-0.2).nearest(at);
        for half in [Interval::new(range.low, split), Interval::new(split, range.high)] {
            let mut ranges = node.ranges.clone();
            ranges[index][0] = half;
            self.open.push(Node { bound, ranges });
        }
    }

    fn relax(&self, node: &Node, study: &Study) -> Result<(f64, Vec<f64>), Status> {
        const TANGENT_ROUNDS: usize = 12;
        /// As a share of a ball's radius.
        const OUTSIDE: f64 = 1e-6;
        let mut program = self.program.clone();
        for (product, &[term, rate]) in self.products.iter().zip(&node.ranges) {
            (program.bounds[product.term], program.bounds[product.rate]) = (term, rate);
            for (a, b) in [(term.low, rate.low), (term.high, rate.high)] {
                program.add_row(
                    [(product.column, 1.0), (product.rate, -a), (product.term, -b)],
                    Interval::at_least(-a * b),
                );
            }
        }
        let mut simplex = Simplex::new(program, Settings::with_tolerance(MODEL_SIMPLEX));
        for round in 0.. {
            match simplex.solve(study.budget) {
                Status::Optimal => {}
                status => return Err(status),
            }
            let values = simplex.values();
            let outside = (round < TANGENT_ROUNDS).then(|| study.domain.separate(&values, OUTSIDE)).flatten();
            match outside {
                Some(tangent) => simplex.add_row(tangent.entries(), Interval::at_most(tangent.limit)),
                None => return Ok((simplex.objective().max(node.bound), values)),
            };
        }
        Err(Status::Stalled)
    }
}
