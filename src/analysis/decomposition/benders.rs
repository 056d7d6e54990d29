//! Benders decomposition: the master sets the linking variables, and each block answers with a cut.

use super::block::integer_optimum;
use super::{GAP, LEAST_OBJECTIVE, Observer, Outcome, Restated, nonzeros};
use crate::check::{Sum, safe_bound};
use crate::linalg::SparseMatrix;
use crate::linalg::small::{dot, largest_magnitude, scaled};
use crate::lp::{self, Budget, Simplex, Status};
use crate::mip::Problem;
use crate::model::decomposition::{Arrival, Gift};
use crate::model::{Interval, LinearProgram, Side};

/// Of the master's simplex, on a model in balanced units; and the relative gap at which the search stops at once.
const TOLERANCE: f64 = 1e-9;
/// A block sends a cut if it costs more than foreseen by this share of its cost, or of one unit.
const LEAST_SHORTFALL: f64 = 1e-8;
/// A multiplier below this share of the largest is 0, and so is a slope below this share of its terms.
const NOISE: f64 = 1e-12;
/// A reduced cost below this share of its terms counts as 0 on a column with no bound to rest on.
const NEGLIGIBLE_COST: f64 = 1e-9;

struct Subproblem {
    program: LinearProgram,
    /// Its rows' entries in the linking variables.
    links: SparseMatrix,
    simplex: Simplex,
    has_cut: bool,
}

/// The dual objective as a function of the linking variables.
struct Cut {
    constant: f64,
    slopes: Vec<f64>,
    /// Whether its multipliers are feasible for the dual, so that weak duality vouches for it.
    is_valid: bool,
}

/// The end of `interval` at which `factor` times the value is least.
fn cheapest_end(factor: f64, interval: Interval) -> f64 {
    interval.end(if factor > 0.0 { Side::Low } else { Side::High })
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

    /// With the costs counted `weight` times.
    fn cut(&self, multipliers: &[f64], weight: f64, width: usize) -> Cut {
        let mut reduced: Vec<Sum> = self.program.costs.iter().map(|cost| Sum::of([weight * cost])).collect();
        let mut slopes = vec![Sum::default(); width];
        let mut constant = Sum::default();
        let noise = NOISE * largest_magnitude(multipliers);
        for (row, &multiplier) in multipliers.iter().enumerate() {
            // A multiplier that points to an open end is left out.
            let limit = cheapest_end(multiplier, self.program.limits[row]);
            if multiplier.abs() > noise && limit.is_finite() {
                constant.add(multiplier * limit);
                self.program.rows.line(row).iter().for_each(|(column, entry)| reduced[column].add(-multiplier * entry));
                self.links.line(row).iter().for_each(|(column, entry)| slopes[column].add(-multiplier * entry));
            }
        }

        let mut is_valid = true;
        for (cost, &bounds) in reduced.iter().zip(&self.program.bounds) {
            match cheapest_end(cost.value, bounds) {
                end if end.is_finite() => constant.add(cost.value * end),
                _ => is_valid &= cost.value.abs() <= NEGLIGIBLE_COST * cost.size,
            }
        }
        let slopes = slopes.iter().map(|slope| if slope.value.abs() > NOISE * slope.size { slope.value } else { 0.0 });
        Cut { constant: constant.net(), slopes: slopes.collect(), is_valid }
    }
}

/// The master's point, or its ray if `lowest` is infinite.
struct Proposal {
    values: Vec<f64>,
    lowest: f64,
    /// A bound on the master that holds however inexact its solve was.
    checked: f64,
}

/// The master's columns are the linking variables, and then each block's cost as its cuts foresee it.
struct Search<'a> {
    whole: &'a LinearProgram,
    master: Simplex,
    integer: Vec<bool>,
    blocks: Vec<Subproblem>,
    /// Set once the model is known to be unbounded if it is feasible at all. Costs then count for nothing.
    is_bottomless: bool,
    are_cuts_valid: bool,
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
        let Cut { constant, slopes, is_valid } = match kind {
            Gift::OptimalityCut => sub.cut(&sub.simplex.duals(), 1.0, width),
            _ => {
                let multipliers = sub.simplex.farkas_multipliers();
                sub.cut(&scaled(multipliers, 1.0 / largest_magnitude(multipliers).max(f64::MIN_POSITIVE)), 0.0, width)
            }
        };
        self.are_cuts_valid &= is_valid;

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
            if self.budget.is_spent() {
                return Err(Status::Interrupted);
            }
            match self.blocks[block].solve(linking, is_direction, self.budget) {
                Status::Optimal => {
                    let cost = self.blocks[block].simplex.objective();
                    total = total.map(|total| total + cost);
                    let is_short =
                        !self.blocks[block].has_cut || cost > foreseen + LEAST_SHORTFALL * cost.abs().max(1.0);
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

    /// With `is_exact`, the master's integers must be whole.
    fn propose(&mut self, is_exact: bool) -> Result<Proposal, Status> {
        let status = self.master.solve(self.budget);
        let program = self.master.program();
        match status {
            Status::Optimal if is_exact && self.integer.contains(&true) => {
                let (values, lowest) =
                    integer_optimum(&Problem::new(program.clone(), self.integer.clone()), self.budget)?;
                Ok(Proposal { values, lowest, checked: lowest })
            }
            Status::Optimal => Ok(Proposal {
                values: self.master.values(),
                lowest: self.master.objective(),
                checked: safe_bound(program, Some(&program.costs), self.master.duals().into_iter().enumerate()),
            }),
            Status::Unbounded => Ok(Proposal {
                values: scaled(self.master.ray(), 1.0 / largest_magnitude(self.master.ray())),
                lowest: f64::NEG_INFINITY,
                checked: f64::NEG_INFINITY,
            }),
            status => Err(status),
        }
    }

    /// The cuts of the relaxation come first, since they are cheap and keep the integer master bounded.
    fn run(&mut self, observer: Observer) -> Result<Status, Status> {
        let (mut is_exact, mut best, mut bound) = (!self.integer.contains(&true), f64::INFINITY, f64::NEG_INFINITY);
        let (whole, mut last) = (self.whole, (Vec::new(), 0));
        let told = |cost: f64| whole.offset + whole.sense.sign() * cost;
        let mut checked_bound = f64::NEG_INFINITY;
        while !self.budget.is_spent() {
            let (cuts, has_bound) = (self.outcome.arrivals.len(), self.blocks.iter().all(|block| block.has_cut));
            let Proposal { values: proposal, lowest, checked } = self.propose(is_exact)?;
            if has_bound && self.are_cuts_valid && !self.is_bottomless && checked > checked_bound {
                checked_bound = checked;
                self.outcome.checked_bound = Some(told(checked));
            }

            // A proposal that all blocks can follow may be the best point so far.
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
            let gap = (best - bound) / told(best).abs().max(LEAST_OBJECTIVE);
            if gap <= TOLERANCE || (is_stuck && is_exact && gap <= GAP) {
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

pub fn solve(restated: &Restated, budget: Budget, observer: Observer) -> Outcome {
    let Restated { model, structure, program: whole, .. } = restated;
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
    let master = Simplex::new(master, lp::Settings::with_tolerance(TOLERANCE));
    let mut search = Search {
        whole,
        master,
        integer,
        blocks,
        is_bottomless: false,
        are_cuts_valid: true,
        budget,
        outcome: Outcome::default(),
    };
    let (Ok(status) | Err(status)) = search.run(observer);
    search.outcome.end(status);
    search.outcome
}
