//! Whole rolls from fractional ones: cut what the relaxation is sure of, and solve it again for the rest.

use super::{GAP, Outcome, knapsack, nonzeros};
use crate::check::Doubt;
use crate::linalg::small::{add_scaled, dot};
use crate::lp::{self, Budget, Simplex, Status};
use crate::mip::{self, Problem};
use crate::model::decomposition::{Arrival, CuttingOrder};
use crate::model::{Interval, LinearProgram};

/// Rounds of new patterns before each further roll is fixed.
const ROUNDS: usize = 4;
/// A plan this far above the relaxation is worth a short branch and cut over all patterns seen.
const LOOSE: f64 = 0.003;
/// A new pattern must be worth this share more than its stock costs.
const LEAST_GAIN: f64 = 1e-6;
/// Rolls within this much of a whole number count as whole.
const WHOLE: f64 = 1e-6;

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

    fn is_done(&self) -> bool {
        self.left.iter().all(|&left| left == 0.0)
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

    /// Cuts the rest from the longest stock, longest pieces first. It needs no solver, and so next to no time.
    fn finish_greedily(&mut self) {
        let longest = self.order.stocks.iter().map(|stock| stock.steps).max().unwrap_or(0);
        let mut pieces: Vec<usize> = (0..self.left.len()).collect();
        pieces.sort_by_key(|&piece| std::cmp::Reverse(self.lengths[piece]));
        while !self.is_done() {
            let mut counts = vec![0.0; self.left.len()];
            let mut room = longest;
            let mut rolls = f64::INFINITY;
            for &piece in pieces.iter().filter(|&&piece| self.left[piece] > 0.0) {
                let count = (room / self.lengths[piece]).min(self.left[piece] as usize);
                room -= count * self.lengths[piece];
                counts[piece] = count as f64;
                rolls = rolls.min((self.left[piece] / counts[piece]).floor());
            }
            self.cut(&counts, rolls);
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

    /// The relaxation for what is left, from `patterns` and a few rounds of new ones. `None` if it cannot be solved.
    fn relax(&self, patterns: &[Pattern], budget: Budget) -> Option<Vec<Pattern>> {
        let ((mut patterns, program), stocks) = (self.program(patterns), &self.order.stocks);
        let (mut simplex, capacities) =
            (Simplex::new(program, lp::Settings::default()), Vec::from_iter(stocks.iter().map(|stock| stock.steps)));
        for round in 0..=ROUNDS {
            if simplex.solve(budget) != Status::Optimal {
                return (round > 0).then_some(patterns);
            }
            patterns.iter_mut().zip(simplex.values()).for_each(|(pattern, rolls)| pattern.rolls = rolls);
            if round == ROUNDS || budget.is_spent() {
                break;
            }
            let (prices, before) = (simplex.duals(), patterns.len());
            let Some(best) = knapsack::limited(&self.lengths, &prices, &self.left, &capacities, budget) else { break };
            for pattern in best.iter().filter_map(|it| self.trimmed(it)) {
                if dot(&prices, &pattern.counts) > (1.0 + LEAST_GAIN) * stocks[pattern.stock].amount {
                    simplex.add_column(stocks[pattern.stock].amount, Interval::NONNEGATIVE, &nonzeros(&pattern.counts));
                    patterns.push(pattern);
                }
            }
            if patterns.len() == before {
                break;
            }
        }
        Some(patterns)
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

/// The worst share of a demand that `patterns` leave unmet.
pub fn violation(order: &CuttingOrder, patterns: &[Pattern]) -> f64 {
    let mut made = vec![0.0; order.pieces.len()];
    patterns.iter().for_each(|pattern| add_scaled(&mut made, pattern.rolls, &pattern.counts));
    order.pieces.iter().zip(made).map(|(piece, made)| (piece.amount - made) / piece.amount.max(1.0)).fold(0.0, f64::max)
}

/// Farley's bound: the demands' worth at `prices`, once those are so low that no pattern is worth more than its stock.
fn farley_bound(order: &CuttingOrder, prices: &[f64], budget: Budget) -> Option<f64> {
    let Dive { lengths, left: demands, .. } = Dive::new(order);
    let prices: Vec<f64> = prices.iter().map(|price| price.max(0.0)).collect();
    let mut shrink = 1f64;
    for stock in &order.stocks {
        shrink = shrink.min(stock.amount / dot(&prices, &knapsack::unlimited(&lengths, &prices, stock.steps, budget)?));
    }
    Some(shrink * dot(&prices, &demands))
}

/// Holds the relaxation's `outcome` against the order itself. The consensus has a `tolerance` of its own.
pub fn confirm(
    order: &CuttingOrder,
    patterns: &[Pattern],
    tolerance: Option<f64>,
    outcome: &mut Outcome,
    budget: Budget,
) {
    match outcome.status {
        Status::Optimal => {}
        Status::Interrupted => return,
        // Every piece fits in some stock, and every stock has a cost.
        _ => return outcome.cast_doubt(Doubt::NoAnswer),
    }
    let Some(bound) = outcome.duals.last().and_then(|prices| farley_bound(order, prices, budget)) else {
        outcome.status = Status::Interrupted;
        return;
    };

    let tolerance = tolerance.unwrap_or(GAP);
    let cost = cost(order, patterns);
    let cheapest = order.stocks.iter().map(|stock| stock.amount).fold(f64::INFINITY, f64::min);
    if violation(order, patterns) > tolerance {
        outcome.cast_doubt(Doubt::NoAnswer);
    } else if (cost - bound).abs() > tolerance * cost.max(cheapest) {
        outcome.cast_doubt(Doubt::Gap);
    }
    outcome.bound = Some(bound);
}

/// A plan that meets each demand exactly.
pub fn plan(order: &CuttingOrder, mut patterns: Vec<Pattern>, budget: Budget) -> Vec<Pattern> {
    let relaxed = cost(order, &patterns);
    let mut dive = Dive::new(order);
    let mut seen = Vec::new();
    let whole = |pattern: &Pattern| (pattern.rolls + WHOLE).floor();
    while !dive.is_done() {
        let found = if budget.is_spent() { None } else { dive.relax(&patterns, budget) };
        let Some(found) = found else {
            patterns.iter().filter(|it| whole(it) >= 1.0).for_each(|it| dive.cut(&it.counts, whole(it)));
            dive.finish_greedily();
            return dive.plan;
        };
        patterns = found;
        seen.extend(patterns.iter().cloned());
        let Some(surest) = patterns.iter().max_by(|a, b| a.rolls.total_cmp(&b.rolls)) else { break };
        dive.cut(&surest.counts, whole(surest).max(1.0));
        patterns.iter().filter(|&pattern| pattern != surest).for_each(|it| dive.cut(&it.counts, whole(it)));
    }

    let mut other = Dive::new(order);
    if cost(order, &dive.plan) > (1.0 + LOOSE) * relaxed && !budget.is_spent() {
        let (patterns, program) = other.program(&seen);
        let (problem, settings) = (
            Problem::new(program, vec![true; patterns.len()]),
            mip::Settings { node_limit: 40_000 / patterns.len(), ..mip::Settings::for_subproblems() },
        );
        let found = mip::solve(&problem, &settings, budget, &mut |_| {}).incumbent;
        patterns.iter().zip(found.unwrap_or_default()).for_each(|(pattern, rolls)| other.cut(&pattern.counts, rolls));
    }
    if other.is_done() && cost(order, &other.plan) < cost(order, &dive.plan) { other.plan } else { dive.plan }
}
