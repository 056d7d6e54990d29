//! One block, and its best column at given prices.

use super::knapsack;
use crate::check::Sum;
use crate::linalg::SparseMatrix;
use crate::linalg::small::{add_scaled, dot, largest_magnitude, norm, scaled, unit_vector};
use crate::lp::{self, Budget, Simplex, Status};
use crate::mip::{self, Problem, Verdict};
use crate::model::LinearProgram;
use serde::{Deserialize, Serialize};

/// A ray that gains less than this share of its terms gains only by round-off.
const NOISE: f64 = 1e-9;
/// Of the blocks' simplex, on a model in balanced units.
const TOLERANCE: f64 = 1e-9;
/// Costs or uses that differ by less than this share of themselves are the same.
const SAME: f64 = 1e-12;
/// A use below this share of its terms is 0.
const CANCELLED: f64 = 1e-13;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Region {
    Program {
        program: LinearProgram,
        integer: Vec<bool>,
    },
    /// A stock. Any number may be cut, so its patterns are rays from the origin.
    Roll {
        lengths: Vec<usize>,
        capacity: usize,
        cost: f64,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Block {
    pub region: Region,
    /// Its entries in each linking row.
    pub links: SparseMatrix,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    pub values: Vec<f64>,
    pub is_ray: bool,
    pub cost: f64,
    /// Of each linking row.
    pub uses: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Offer {
    pub column: Column,
    /// No point of the block costs less, net of the prices, once those are multiplied by `shrink`.
    pub least: f64,
    pub shrink: f64,
    /// Of a linear block's rows, which show `least`.
    pub duals: Vec<f64>,
}

impl Column {
    pub fn net_cost(&self, prices: &[f64], weight: f64) -> f64 {
        weight * self.cost - dot(prices, &self.uses)
    }

    /// Whether a master could not tell the two apart.
    pub fn is_like(&self, other: &Self) -> bool {
        let near = |a: &f64, b: &f64| (a - b).abs() <= SAME * (a.abs() + b.abs());
        self.is_ray == other.is_ray
            && near(&self.cost, &other.cost)
            && self.uses.iter().zip(&other.uses).all(|(a, b)| near(a, b))
    }
}

impl Block {
    pub fn width(&self) -> usize {
        match &self.region {
            Region::Program { program, .. } => program.column_count(),
            Region::Roll { lengths, .. } => lengths.len(),
        }
    }

    pub fn column(&self, values: Vec<f64>, is_ray: bool) -> Column {
        let cost = match &self.region {
            Region::Program { program, .. } => program.objective(&values),
            Region::Roll { cost, .. } => {
                if is_ray {
                    *cost
                } else {
                    0.0
                }
            }
        };
        let used = |link: crate::linalg::Line| {
            let sum = Sum::of(link.iter().map(|(column, entry)| entry * values[column]));
            if sum.value.abs() > CANCELLED * sum.size { sum.value } else { 0.0 }
        };
        Column { uses: self.links.lines().map(used).collect(), values, is_ray, cost }
    }
}

pub struct Pricer {
    pub block: Block,
    simplex: Option<Simplex>,
}

impl Pricer {
    pub fn new(block: Block) -> Self {
        let simplex = match &block.region {
            Region::Program { program, .. } => {
                Some(Simplex::new(program.clone(), lp::Settings::with_tolerance(TOLERANCE)))
            }
            Region::Roll { .. } => None,
        };
        Self { block, simplex }
    }

    /// Columns to start from. The first is a point.
    pub fn opening(&mut self, budget: Budget) -> Result<Vec<Column>, Status> {
        let zeros = vec![0.0; self.block.links.line_count()];
        if let Region::Roll { lengths, capacity, .. } = &self.block.region {
            let fitting = (0..lengths.len()).filter(|&piece| lengths[piece] <= *capacity);
            let alone = |piece| scaled(&unit_vector(lengths.len(), piece), (capacity / lengths[piece]) as f64);
            let origin = self.block.column(vec![0.0; lengths.len()], false);
            let pattern = |piece| match budget.is_spent() {
                true => Err(Status::Interrupted),
                false => Ok(self.block.column(alone(piece), true)),
            };
            return [Ok(origin)].into_iter().chain(fitting.map(pattern)).collect();
        }
        let cheapest = self.price(&zeros, 1.0, budget)?.column;
        Ok(if cheapest.is_ray { vec![self.price(&zeros, 0.0, budget)?.column, cheapest] } else { vec![cheapest] })
    }

    /// The column of least net cost, where the block's own costs count `weight` times.
    pub fn price(&mut self, prices: &[f64], weight: f64, budget: Budget) -> Result<Offer, Status> {
        let mut net = vec![0.0; self.block.width()];
        self.block.links.lines().zip(prices).for_each(|(link, price)| link.add_to(&mut net, -price));
        let (program, integer, simplex) = match (&self.block.region, &mut self.simplex) {
            (Region::Program { program, integer }, Some(simplex)) => (program, integer, simplex),
            (Region::Roll { lengths, capacity, cost }, _) => {
                let pattern =
                    knapsack::unlimited(lengths, &scaled(&net, -1.0), *capacity, budget).ok_or(Status::Interrupted)?;
                let worth = -dot(&net, &pattern);
                let shrink = if worth > weight * cost { weight * cost / worth } else { 1.0 };
                return Ok(Offer { column: self.block.column(pattern, true), least: 0.0, shrink, duals: Vec::new() });
            }
            _ => return Err(Status::Stalled),
        };
        add_scaled(&mut net, weight, &program.costs);
        for _ in 0..=net.len() {
            if budget.is_spent() {
                return Err(Status::Interrupted);
            }
            simplex.set_costs(&net);
            match simplex.solve(budget) {
                Status::Optimal if integer.contains(&true) => {
                    let problem = Problem::new(simplex.program().clone(), integer.clone());
                    let (point, least) = integer_optimum(&problem, budget)?;
                    return Ok(Offer {
                        column: self.block.column(point, false),
                        least,
                        shrink: 1.0,
                        duals: Vec::new(),
                    });
                }
                Status::Optimal => {
                    let column = self.block.column(simplex.values(), false);
                    return Ok(Offer {
                        least: column.net_cost(prices, weight),
                        column,
                        shrink: 1.0,
                        duals: simplex.duals(),
                    });
                }
                Status::Unbounded => {}
                status => return Err(status),
            }
            let ray = scaled(simplex.ray(), 1.0 / norm(simplex.ray()));
            let (loss, column) = (dot(&net, &ray), self.block.column(ray, true));
            // The coordinator's units make prices about 1, and none is more exact than that.
            let noise =
                NOISE * ((weight * column.cost).abs() + largest_magnitude(prices).max(1.0) * norm(&column.uses));
            if loss < -noise && noise > 0.0 {
                return Ok(Offer { column, least: f64::NEG_INFINITY, shrink: 1.0, duals: Vec::new() });
            }
            // Tilting the costs against such a ray shows the vertices that it hides.
            add_scaled(&mut net, 1.001 * loss.abs(), &column.values);
            net.iter_mut().filter(|cost| cost.abs() <= 2.0 * loss.abs()).for_each(|cost| *cost = 0.0);
        }
        Err(Status::Stalled)
    }
}

/// With the bound that proves it.
pub fn integer_optimum(problem: &Problem, budget: Budget) -> Result<(Vec<f64>, f64), Status> {
    let outcome = mip::solve(problem, &mip::Settings::for_subproblems(), budget, &mut |_| {});
    match (outcome.verdict, outcome.incumbent) {
        (Verdict::Optimal, Some(point)) => Ok((point, outcome.bound)),
        (Verdict::Infeasible, _) => Err(Status::Infeasible),
        (Verdict::Unbounded, _) => Err(Status::Unbounded),
        _ => Err(if budget.is_spent() { Status::Interrupted } else { Status::Stalled }),
    }
}
