//! Benders decomposition: the master sets the linking variables, and each block answers with a cut.

use super::block::integer_optimum;
use super::{Observer, Outcome, Structure, nonzeros};
use crate::linalg::SparseMatrix;
use crate::linalg::small::{dot, largest_magnitude, scaled};
use crate::lp::{self, Budget, Simplex, Status};
use crate::mip::Problem;
use crate::model::decomposition::{Arrival, Gift};
use crate::model::{Interval, LinearProgram, Model};

const TOLERANCE: f64 = 1e-9;

struct Subproblem {
    program: LinearProgram,
    /// Its rows' entries in the linking variables.
    links: SparseMatrix,
    simplex: Simplex,
    has_cut: bool,
}

/// The least of `factor × value` within `interval`. A factor that points to an open end is round-off.
fn least(factor: f64, interval: Interval) -> f64 {
    Some(factor * if factor > 0.0 { interval.low } else { interval.high })
        .filter(|least| least.is_finite())
        .unwrap_or(0.0)
}

impl Subproblem {
    /// At a point of the linking variables, or far along a direction of them.
    fn solve(&mut self, at: &[f64], is_direction: bool, budget: Budget) -> Status {
        let shape = |interval: Interval| if is_direction { interval.recession() } else { interval };
        for (row, (link, &limits)) in self.links.lines().zip(&self.program.limits).enumerate() {
            self.simplex.set_limits(row, shape(limits).shifted(-link.dot(at)));
        }
        self.program
            .bounds
            .iter()
            .enumerate()
            .for_each(|(column, &bounds)| self.simplex.set_bounds(column, shape(bounds)));
        self.simplex.solve(budget)
    }

    /// The constant and the slopes of the dual objective, with the costs counted `weight` times.
    fn cut(&self, multipliers: &[f64], weight: f64, width: usize) -> (f64, Vec<f64>) {
        let (mut reduced, mut slopes, mut constant) = (scaled(&self.program.costs, weight), vec![0.0; width], 0.0);
        for (row, &multiplier) in multipliers.iter().enumerate() {
            self.program.rows.line(row).add_to(&mut reduced, -multiplier);
            self.links.line(row).add_to(&mut slopes, -multiplier);
            constant += least(multiplier, self.program.limits[row]);
        }
        let noise = 1e-12
            * largest_magnitude(multipliers)
            * self.links.lines().map(|link| largest_magnitude(link.values)).fold(0.0, f64::max);
        slopes.iter_mut().filter(|slope| slope.abs() < noise).for_each(|slope| *slope = 0.0);
        (
            constant
                + reduced.iter().zip(&self.program.bounds).map(|(&cost, &bounds)| least(cost, bounds)).sum::<f64>(),
            slopes,
        )
    }
}

/// The master's columns are the linking variables, and then each block's cost as its cuts foresee it.
struct Search<'a> {
    whole: &'a LinearProgram,
    master: Simplex,
    integer: Vec<bool>,
    blocks: Vec<Subproblem>,
    /// Set once the model is known to be unbounded if it is feasible at all. Costs then count for nothing.
    is_bottomless: bool,
    budget: Budget<'a>,
    outcome: Outcome,
}

impl Search<'_> {
    fn width(&self) -> usize {
        self.integer.len() - self.blocks.len()
    }

    /// Adds the cut from the block's last solve.
    fn add_cut(&mut self, block: usize, kind: Gift) {
        let (width, sub) = (self.width(), &self.blocks[block]);
        let (constant, slopes) = match kind {
            Gift::OptimalityCut => sub.cut(&sub.simplex.duals(), 1.0, width),
            _ => {
                let multipliers = sub.simplex.farkas_multipliers();
                sub.cut(&scaled(multipliers, 1.0 / largest_magnitude(multipliers).max(1e-300)), 0.0, width)
            }
        };
        let (mut entries, mut sign) = (nonzeros(&scaled(&slopes, -1.0)), 1.0);
        if kind == Gift::OptimalityCut {
            entries.push((width + block, 1.0));
            self.master.set_bounds(width + block, Interval::FREE);
            (self.blocks[block].has_cut, sign) = (true, self.whole.sense.sign());
        }
        self.master.add_row(entries, Interval::at_least(constant));
        let (round, entries) = (self.outcome.rounds.len() + 1, nonzeros(&scaled(&slopes, sign)));
        self.outcome.arrivals.push(Arrival { round, block, kind, value: sign * constant, entries, weight: 0.0 });
    }

    fn give_up_costs(&mut self) {
        self.is_bottomless = true;
        self.master.set_costs(&[]);
        self.blocks.iter_mut().for_each(|block| block.simplex.set_costs(&[]));
    }

    /// Asks each block about the master's point or ray, and adds the cuts that it breaks. Returns its true cost, if
    /// all blocks can follow it.
    fn consult(&mut self, proposal: &[f64], is_direction: bool) -> Result<Option<f64>, Status> {
        let (linking, foreseen) = proposal.split_at(self.width());
        let mut total = Some(dot(&self.master.program().costs[..linking.len()], linking));
        for (block, &foreseen) in foreseen.iter().enumerate() {
            match self.blocks[block].solve(linking, is_direction, self.budget) {
                Status::Optimal => {
                    let cost = self.blocks[block].simplex.objective();
                    total = total.map(|total| total + cost);
                    let is_short =
                        !self.blocks[block].has_cut || cost > foreseen + 10.0 * TOLERANCE * cost.abs().max(1.0);
                    if is_short && !self.is_bottomless {
                        self.add_cut(block, Gift::OptimalityCut);
                    }
                }
                Status::Infeasible if self.blocks[block].simplex.farkas_multipliers().iter().all(|&it| it == 0.0) => {
                    return Err(Status::Infeasible);
                }
                Status::Infeasible => {
                    total = None;
                    self.add_cut(block, Gift::FeasibilityCut);
                }
                Status::Unbounded => {
                    self.give_up_costs();
                    return self.consult(proposal, is_direction);
                }
                status => return Err(status),
            }
        }
        Ok(total)
    }

    /// The cuts of the relaxation come first, since they are cheap and keep the integer master bounded.
    fn run(&mut self, observer: Observer) -> Result<Status, Status> {
        let (mut is_exact, mut best, mut bound) = (!self.integer.contains(&true), f64::INFINITY, f64::NEG_INFINITY);
        let (whole, mut last) = (self.whole, (Vec::new(), 0));
        let told = |cost: f64| whole.offset + whole.sense.sign() * cost;
        while !self.budget.is_spent() {
            let (cuts, has_bound) = (self.outcome.arrivals.len(), self.blocks.iter().all(|block| block.has_cut));
            let (proposal, lowest) = match self.master.solve(self.budget) {
                Status::Optimal if is_exact && self.integer.contains(&true) => {
                    integer_optimum(&Problem::new(self.master.program().clone(), self.integer.clone()), self.budget)?
                }
                Status::Optimal => (self.master.values(), self.master.objective()),
                Status::Unbounded => {
                    (scaled(self.master.ray(), 1.0 / largest_magnitude(self.master.ray())), f64::NEG_INFINITY)
                }
                status => return Err(status),
            };
            let cost = self.consult(&proposal, lowest.is_infinite())?.filter(|_| lowest.is_finite());
            let is_integral =
                proposal.iter().zip(&self.integer).all(|(value, &integer)| !integer || value.fract() == 0.0);
            if let Some(cost) = cost.filter(|&cost| is_integral && (cost < best || self.is_bottomless)) {
                if self.is_bottomless {
                    return Ok(Status::Unbounded);
                }
                let points = self.blocks.iter().map(|block| block.simplex.values());
                (best, self.outcome.points) = (cost, points.chain([proposal[..self.width()].to_vec()]).collect());
            }
            bound = if has_bound && !self.is_bottomless { bound.max(lowest).min(best) } else { f64::NEG_INFINITY };
            self.outcome.close_round(best.is_finite().then(|| told(best)), told(bound));
            observer(&self.outcome);
            // A cut that the master cannot tell from round-off brings the same proposal again.
            let repeats = if proposal == last.0 { last.1 + 1 } else { 0 };
            let is_stuck = self.outcome.arrivals.len() == cuts || repeats >= 2;
            last = (proposal, repeats);
            let gap = (best - bound) / told(best).abs().max(1.0);
            if gap <= TOLERANCE || (is_stuck && is_exact && gap <= 1e-6) {
                return Ok(Status::Optimal);
            } else if is_stuck && lowest.is_infinite() {
                self.give_up_costs();
            } else if is_stuck && std::mem::replace(&mut is_exact, true) {
                return Ok(Status::Stalled);
            }
        }
        Ok(Status::Interrupted)
    }
}

pub fn solve(model: &Model, structure: &Structure, budget: Budget, observer: Observer) -> Outcome {
    let (whole, settings) = (&model.program, lp::Settings::with_tolerance(TOLERANCE));
    let (mut master, mut integer) = (structure.master.program(whole), structure.master.integer(model));
    let subproblem = |part: &super::Part| {
        master.add_column(1.0, Interval::point(0.0));
        integer.push(false);
        let (program, links) = (part.program(whole), part.rows.iter().map(|&row| structure.master.entries(whole, row)));
        // Looser than the master, so that a point on a feasibility cut counts as feasible.
        Subproblem {
            simplex: Simplex::new(program.clone(), lp::Settings::default()),
            program,
            links: links.collect(),
            has_cut: false,
        }
    };
    let blocks = structure.blocks.iter().map(subproblem).collect();
    let master = Simplex::new(master, settings);
    let mut search =
        Search { whole, master, integer, blocks, is_bottomless: false, budget, outcome: Outcome::default() };
    let (Ok(status) | Err(status)) = search.run(observer);
    search.outcome.end(status);
    search.outcome
}
