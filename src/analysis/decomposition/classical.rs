//! Dantzig and Wolfe's method: one master weighs all blocks' columns.

use super::block::{Column, Region};
use super::team::{Halt, Team, ending};
use super::{Coupled, GAP, Observer, Outcome, nonzeros};
use crate::linalg::small::dot;
use crate::lp::{self, Simplex, Status};
use crate::model::{Interval, LinearProgram};

/// Of the master's simplex, whose targets and prices are about 1.
const TOLERANCE: f64 = 1e-9;
/// The first phase ends once the artificial variables add up to no more than this, in the same units.
const FEASIBLE: f64 = 1e-11;
/// A column must gain this share of its cost and its uses' worth.
const LEAST_GAIN: f64 = 1e-10;

/// Its columns are the variables of no block, two artificial ones for each link, and the blocks' proposals. Its rows
/// are the links, and one for each block that makes the weights of its points add up to 1.
struct Master<'a> {
    coupled: &'a Coupled,
    simplex: Simplex,
    costs: Vec<f64>,
    artificial: std::ops::Range<usize>,
    columns: Vec<Vec<Column>>,
    /// 0 in the first phase, which only drives the artificial variables out, and 1 after it.
    weight: f64,
    outcome: Outcome,
}

impl<'a> Master<'a> {
    fn new(coupled: &'a Coupled) -> Self {
        let (count, rest) = (coupled.blocks.len() - 1, &coupled.blocks[coupled.blocks.len() - 1]);
        let mut program =
            if let Region::Program { program, .. } = &rest.region { program.clone() } else { LinearProgram::default() };
        let mut costs = std::mem::replace(&mut program.costs, vec![0.0; rest.width()]);
        for (link, own) in coupled.links.iter().zip(rest.links.lines()) {
            let artificial = [1.0, -1.0].map(|sign| (program.add_column(1.0, Interval::NONNEGATIVE), sign));
            program.add_row(own.iter().chain(artificial), link.limits());
        }
        (0..count).for_each(|_| _ = program.add_row([], Interval::point(1.0)));
        costs.resize(program.column_count(), 0.0);
        Self {
            coupled,
            artificial: rest.width()..costs.len(),
            simplex: Simplex::new(program, lp::Settings::with_tolerance(TOLERANCE).unscaled()),
            costs,
            columns: vec![Vec::new(); count],
            weight: 0.0,
            outcome: Outcome::default(),
        }
    }

    fn add(&mut self, block: usize, column: Column) {
        let mut entries = nonzeros(&column.uses);
        entries.extend((!column.is_ray).then_some((self.coupled.links.len() + block, 1.0)));
        self.simplex.add_column(self.weight * column.cost, Interval::NONNEGATIVE, &entries);
        self.costs.push(column.cost);
        self.outcome.arrivals.push(self.coupled.arrival(self.outcome.rounds.len(), block, &column, 0.0));
        self.columns[block].push(Column { values: Vec::new(), ..column });
    }

    fn start_second_phase(&mut self) {
        self.weight = 1.0;
        self.simplex.set_costs(&self.costs);
        self.artificial.clone().for_each(|column| self.simplex.set_bounds(column, Interval::point(0.0)));
    }

    fn recover(&mut self, prices: &[f64]) {
        let values = self.simplex.values();
        let weights = self.outcome.arrivals.iter_mut().zip(&values[self.artificial.end..]);
        weights.for_each(|(arrival, weight)| arrival.weight = weight.max(0.0));
        self.outcome.points = self.coupled.mixtures(&self.outcome.arrivals);
        self.outcome.points[self.columns.len()] = values[..self.artificial.start].to_vec();
        self.outcome.prices = self.coupled.prices(prices);
    }

    async fn run(&mut self, team: &mut Team<'_>, observer: Observer<'_>) -> Result<Status, Halt> {
        let (coupled, mut bound) = (self.coupled, f64::NEG_INFINITY);
        for (block, columns) in team.hire(&coupled.blocks[..self.columns.len()], None).await?.into_iter().enumerate() {
            for column in columns {
                if team.budget.is_spent() {
                    return Ok(Status::Interrupted);
                }
                self.add(block, column);
            }
        }

        while !team.budget.is_spent() {
            match self.simplex.solve(team.budget) {
                Status::Optimal => {}
                status => return Ok(status),
            }
            let (cost, duals) = (self.simplex.objective(), self.simplex.duals());
            if self.weight == 0.0 && cost <= FEASIBLE {
                self.start_second_phase();
                continue;
            }

            // The blocks answer the prices, and their answers give a bound.
            let prices: Vec<f64> =
                coupled.links.iter().zip(&duals).map(|(link, &dual)| link.signs.nearest(dual)).collect();
            let (offers, convexity) = (team.propose(&prices, self.weight).await?, &duals[prices.len()..]);
            if self.weight > 0.0 {
                // By the master's strong duality, this is the share of the variables of no block.
                let rest = cost - coupled.worth_of_targets(&prices) - convexity.iter().sum::<f64>();
                let found = rest + coupled.lagrangian(&prices, offers.iter().map(|offer| (offer.least, offer.shrink)));
                if found >= bound {
                    bound = found;
                    self.outcome.duals = coupled.duals(offers.iter().map(|offer| &offer.duals[..]), &prices);
                }
                self.recover(&prices);
            }
            self.outcome
                .close_round((self.weight > 0.0).then(|| coupled.objective(cost)), coupled.objective(bound.min(cost)));

            let before = self.costs.len();
            for (block, column) in offers.into_iter().map(|offer| offer.column).enumerate() {
                let hurdle = if column.is_ray { 0.0 } else { convexity[block] };
                let size = (self.weight * column.cost).abs() + dot(&prices, &column.uses).abs();
                if column.net_cost(&prices, self.weight) < hurdle - LEAST_GAIN * size
                    && !self.columns[block].iter().any(|held| held.is_like(&column))
                {
                    self.add(block, column);
                }
            }
            observer(&self.outcome);

            match (self.costs.len() > before, self.weight > 0.0) {
                (true, _) => {}
                // Without its artificial variables the master says whether what is left is more than round-off.
                (false, false) => self.start_second_phase(),
                (false, true) if cost - bound <= GAP * coupled.size_of(cost) => return Ok(Status::Optimal),
                (false, true) => return Ok(Status::Stalled),
            }
        }
        Ok(Status::Interrupted)
    }
}

/// The error tells of a lost worker.
pub async fn solve(coupled: &Coupled, team: &mut Team<'_>, observer: Observer<'_>) -> Result<Outcome, String> {
    let mut master = Master::new(coupled);
    let status = ending(master.run(team, observer).await)?;
    master.outcome.end(status);
    Ok(master.outcome)
}
