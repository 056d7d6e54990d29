//! Whole rolls from fractional ones: cut what the relaxation is sure of, and solve it again for the rest.

use super::{knapsack, nonzeros};
use crate::linalg::small::{add_scaled, dot};
use crate::lp::{self, Budget, Simplex, Status};
use crate::mip::{self, Problem};
use crate::model::decomposition::{Arrival, CuttingOrder};
use crate::model::{Interval, LinearProgram};

/// Rounds of new patterns before each further roll is fixed.
const ROUNDS: usize = 4;
/// A plan this far above the relaxation is worth a short branch and cut over all patterns seen.
const LOOSE: f64 = 0.003;

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub stock: usize,
    pub counts: Vec<f64>,
    pub rolls: f64,
}

struct Dive<'a> {
    order: &'a CuttingOrder,
    lengths: Vec<usize>,
    left: Vec<f64>,
    plan: Vec<Pattern>,
}

impl<'a> Dive<'a> {
    fn new(order: &'a CuttingOrder) -> Self {
        let (lengths, left) = order.pieces.iter().map(|piece| (piece.steps, piece.amount)).unzip();
        Self { order, lengths, left, plan: Vec::new() }
    }
    /// Without the pieces that are no longer wanted, on the cheapest stock that holds the rest.
    fn trimmed(&self, counts: &[f64]) -> Option<Pattern> {
        let counts: Vec<f64> = counts.iter().zip(&self.left).map(|(count, left)| count.min(*left)).collect();
        let length: usize = counts.iter().zip(&self.lengths).map(|(&count, length)| count as usize * length).sum();
        let fitting = self.order.stocks.iter().enumerate().filter(|stock| length > 0 && stock.1.steps >= length);
        let (stock, _) = fitting.min_by(|a, b| a.1.amount.total_cmp(&b.1.amount))?;
        Some(Pattern { stock, counts, rolls: 0.0 })
    }

    fn cut(&mut self, counts: &[f64], mut rolls: f64) {
        while let Some(pattern) = self.trimmed(counts).filter(|_| rolls >= 1.0) {
            let room = nonzeros(&pattern.counts).into_iter().map(|(piece, count)| (self.left[piece] / count).floor());
            let taken = room.fold(rolls, f64::min);
            add_scaled(&mut self.left, -taken, &pattern.counts);
            rolls -= taken;
            match self.plan.iter_mut().find(|known| known.counts == pattern.counts) {
                Some(known) => known.rolls += taken,
                None => self.plan.push(Pattern { rolls: taken, ..pattern }),
            }
        }
    }

    /// For what is left, with a column for each of the returned patterns.
    fn program(&self, patterns: &[Pattern]) -> (Vec<Pattern>, LinearProgram) {
        let alone = (0..self.left.len()).map(|piece| crate::linalg::small::unit_vector(self.left.len(), piece));
        let mut patterns: Vec<Pattern> = patterns
            .iter()
            .map(|pattern| pattern.counts.clone())
            .chain(alone)
            .filter_map(|counts| self.trimmed(&counts))
            .collect();
        patterns.sort_by(|a, b| a.counts.partial_cmp(&b.counts).unwrap_or(std::cmp::Ordering::Equal));
        patterns.dedup();
        let (stocks, columns) = (
            &self.order.stocks,
            crate::linalg::SparseMatrix::from_iter(patterns.iter().map(|it| nonzeros(&it.counts))),
        );
        let program = LinearProgram {
            costs: patterns.iter().map(|pattern| stocks[pattern.stock].amount).collect(),
            bounds: vec![Interval::NONNEGATIVE; patterns.len()],
            rows: columns.transposed(self.left.len()),
            limits: self.left.iter().map(|&left| Interval::at_least(left)).collect(),
            ..LinearProgram::default()
        };
        (patterns, program)
    }

    /// The relaxation for what is left, from `patterns` and a few rounds of new ones.
    fn relax(&self, patterns: &[Pattern], budget: Budget) -> Vec<Pattern> {
        let ((mut patterns, program), stocks) = (self.program(patterns), &self.order.stocks);
        let (mut simplex, capacities) =
            (Simplex::new(program, lp::Settings::default()), Vec::from_iter(stocks.iter().map(|stock| stock.steps)));
        for round in 0..=ROUNDS {
            if simplex.solve(budget.with_grace()) != Status::Optimal {
                break;
            }
            patterns.iter_mut().zip(simplex.values()).for_each(|(pattern, rolls)| pattern.rolls = rolls);
            if round == ROUNDS || budget.is_spent() {
                break;
            }
            let (prices, before) = (simplex.duals(), patterns.len());
            for pattern in knapsack::limited(&self.lengths, &prices, &self.left, &capacities)
                .iter()
                .filter_map(|it| self.trimmed(it))
            {
                if dot(&prices, &pattern.counts) > (1.0 + 1e-6) * stocks[pattern.stock].amount {
                    simplex.add_column(stocks[pattern.stock].amount, Interval::NONNEGATIVE, &nonzeros(&pattern.counts));
                    patterns.push(pattern);
                }
            }
            if patterns.len() == before {
                break;
            }
        }
        patterns
    }
}

/// The patterns among `arrivals`, with their fractional numbers of rolls.
pub fn patterns(order: &CuttingOrder, arrivals: &[Arrival]) -> Vec<Pattern> {
    let pattern = |arrival: &Arrival| {
        let mut counts = vec![0.0; order.pieces.len()];
        arrival.entries.iter().for_each(|&(piece, count)| counts[piece] = count);
        Pattern { stock: arrival.block, counts, rolls: arrival.weight }
    };
    arrivals.iter().filter(|arrival| !arrival.entries.is_empty()).map(pattern).collect()
}

fn cost(order: &CuttingOrder, patterns: &[Pattern]) -> f64 {
    patterns.iter().map(|pattern| pattern.rolls * order.stocks[pattern.stock].amount).sum()
}

/// A plan that meets each demand exactly.
pub fn plan(order: &CuttingOrder, mut patterns: Vec<Pattern>, budget: Budget) -> Vec<Pattern> {
    let (mut dive, relaxed, mut seen) = (Dive::new(order), cost(order, &patterns), Vec::new());
    while dive.left.iter().any(|&left| left > 0.0) {
        patterns = dive.relax(&patterns, budget);
        seen.extend(patterns.iter().cloned());
        let Some(surest) = patterns.iter().max_by(|a, b| a.rolls.total_cmp(&b.rolls)) else { break };
        dive.cut(&surest.counts, (surest.rolls + 1e-6).floor().max(1.0));
        patterns
            .iter()
            .filter(|&pattern| pattern != surest)
            .for_each(|pattern| dive.cut(&pattern.counts, (pattern.rolls + 1e-6).floor()));
    }
    let mut other = Dive::new(order);
    if cost(order, &dive.plan) > (1.0 + LOOSE) * relaxed {
        let (patterns, program) = other.program(&seen);
        let (problem, settings) = (
            Problem::new(program, vec![true; patterns.len()]),
            mip::Settings { node_limit: 40_000 / patterns.len(), ..mip::Settings::for_subproblems() },
        );
        let found = mip::solve(&problem, &settings, budget, &mut |_| {}).incumbent;
        patterns.iter().zip(found.unwrap_or_default()).for_each(|(pattern, rolls)| other.cut(&pattern.counts, rolls));
    }
    if other.left.iter().all(|&left| left == 0.0) && cost(order, &other.plan) < cost(order, &dive.plan) {
        other.plan
    } else {
        dive.plan
    }
}
