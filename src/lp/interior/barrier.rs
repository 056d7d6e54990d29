//! The primal-dual barrier method, with Mehrotra's predictor and corrector.
//!
//! Each finite bound is a *wall*, with a gap to its variable and a price. Gaps and prices stay positive while their
//! products go to 0 together; everything else may start infeasible.

use super::form::Form;
use super::normal::Normal;
use super::{Iterate, Method};
use crate::linalg::small::{add_scaled, dot, largest_magnitude};

/// The share of the way to the boundary that a step takes.
const STEP_SHARE: f64 = 0.9995;

/// `sign × (x − bound) = gap`.
struct Wall {
    variable: usize,
    sign: f64,
    bound: f64,
}

/// A point, or a step from one.
struct Vector {
    values: Vec<f64>,
    duals: Vec<f64>,
    gaps: Vec<f64>,
    prices: Vec<f64>,
}

pub struct Barrier<'a> {
    form: &'a Form<'a>,
    walls: Vec<Wall>,
    at: Vector,
    // What is missing from the rows, from the gaps' definitions, and from the dual equations.
    row_residual: Vec<f64>,
    wall_residual: Vec<f64>,
    dual_residual: Vec<f64>,
}

impl<'a> Barrier<'a> {
    /// Starts from the least-squares solutions, moved well inside.
    pub fn new(form: &'a Form, normal: &mut Normal) -> Option<Self> {
        let ends = form.bounds.iter().enumerate().flat_map(|(variable, bounds)| {
            [(1.0, bounds.low), (-1.0, bounds.high)].map(|(sign, bound)| Wall { variable, sign, bound })
        });
        let walls: Vec<Wall> = ends.filter(|wall| wall.bound.is_finite()).collect();
        normal.factor(&vec![1.0; form.costs.len()]).then_some(())?;
        let mut values: Vec<f64> = form.bounds.iter().map(|bounds| bounds.nearest(0.0)).collect();
        let correction = normal.solve(&form.residual(&values), 1e-6);
        add_scaled(&mut values, 1.0, &normal.weighted(&correction));
        let duals = normal.solve(&form.times(&form.costs), 1e-6);
        let reduced = form.reduced_costs(&duals);
        let mut gaps: Vec<f64> = walls.iter().map(|wall| wall.sign * (values[wall.variable] - wall.bound)).collect();
        let share = |wall: &Wall| if form.bounds[wall.variable].is_bounded() { 0.5 } else { 1.0 };
        let mut prices: Vec<f64> = walls.iter().map(|wall| share(wall) * wall.sign * reduced[wall.variable]).collect();
        let raise = |sizes: &mut [f64], by: f64| sizes.iter_mut().for_each(|size| *size += by);
        for sizes in [&mut gaps, &mut prices] {
            let deficit = sizes.iter().fold(0.0, |most: f64, size| most.max(-size));
            raise(sizes, 1.5 * deficit + 1e-2);
        }
        let (product, sums) = (dot(&gaps, &prices), [&gaps, &prices].map(|sizes| sizes.iter().sum::<f64>()));
        raise(&mut gaps, 0.5 * product / sums[1]);
        raise(&mut prices, 0.5 * product / sums[0]);
        let at = Vector { values, duals, gaps, prices };
        let mut barrier =
            Self { form, walls, at, row_residual: Vec::new(), wall_residual: Vec::new(), dual_residual: Vec::new() };
        barrier.measure();
        Some(barrier)
    }

    fn measure(&mut self) {
        let Vector { values, duals, gaps, prices } = &self.at;
        self.row_residual = self.form.residual(values);
        self.dual_residual = self.form.reduced_costs(duals);
        self.walls.iter().zip(prices).for_each(|(wall, price)| self.dual_residual[wall.variable] -= wall.sign * price);
        self.wall_residual = self
            .walls
            .iter()
            .zip(gaps)
            .map(|(wall, gap)| wall.sign * (values[wall.variable] - wall.bound) - gap)
            .collect();
    }

    /// Newton's step towards feasibility that changes each product of gap and price by `wanted`.
    fn direction(&self, normal: &mut Normal, weights: &[f64], wanted: &[f64]) -> Vector {
        let Vector { gaps, prices, .. } = &self.at;
        let mut pull = self.dual_residual.clone();
        for (index, wall) in self.walls.iter().enumerate() {
            pull[wall.variable] -=
                wall.sign * (wanted[index] - prices[index] * self.wall_residual[index]) / gaps[index];
        }
        pull.iter_mut().zip(weights).for_each(|(pull, weight)| *pull *= weight);
        let mut right = self.form.times(&pull);
        add_scaled(&mut right, 1.0, &self.row_residual);
        let duals =
            normal.solve(&right, (0.01 * largest_magnitude(&self.row_residual)).max(1e-11 * self.primal_size()));
        let mut values = normal.weighted(&duals);
        add_scaled(&mut values, -1.0, &pull);
        let gap_steps: Vec<f64> = self
            .walls
            .iter()
            .zip(&self.wall_residual)
            .map(|(wall, rest)| wall.sign * values[wall.variable] + rest)
            .collect();
        let price_steps =
            (0..gaps.len()).map(|index| (wanted[index] - prices[index] * gap_steps[index]) / gaps[index]).collect();
        Vector { values, duals, gaps: gap_steps, prices: price_steps }
    }

    /// The longest primal and dual steps along `direction`, up to 1, that go `share` of the way to the boundary.
    fn lengths(&self, direction: &Vector, share: f64) -> [f64; 2] {
        [(&self.at.gaps, &direction.gaps), (&self.at.prices, &direction.prices)].map(|(sizes, steps)| {
            sizes
                .iter()
                .zip(steps)
                .filter(|pair| *pair.1 < 0.0)
                .map(|(size, step)| -share * size / step)
                .fold(1.0, f64::min)
        })
    }

    fn products(&self, direction: &Vector, [primal, dual]: [f64; 2]) -> Vec<f64> {
        let product = |index| {
            (self.at.gaps[index] + primal * direction.gaps[index])
                * (self.at.prices[index] + dual * direction.prices[index])
        };
        (0..self.walls.len()).map(|index: usize| product(index)).collect()
    }

    fn primal_size(&self) -> f64 {
        1.0 + largest_magnitude(&self.form.rhs).max(1e-2 * largest_magnitude(&self.at.values))
    }
}

impl Method for Barrier<'_> {
    fn iterate(&self) -> Iterate<'_> {
        let Vector { values, duals, prices, .. } = &self.at;
        let of_walls: f64 = self.walls.iter().zip(prices).map(|(wall, price)| wall.sign * wall.bound * price).sum();
        let primal =
            largest_magnitude(&self.row_residual).max(largest_magnitude(&self.wall_residual)) / self.primal_size();
        let infeasibility = primal.max(largest_magnitude(&self.dual_residual));
        Iterate { values, duals, dual_objective: dot(&self.form.rhs, duals) + of_walls, infeasibility }
    }

    fn step(&mut self, normal: &mut Normal) -> bool {
        let Vector { values, gaps, prices, .. } = &self.at;
        let count = self.walls.len().max(1) as f64;
        let mean = dot(gaps, prices) / count;
        // A variable with no wall near it is held as if by a distant one.
        let mut weights: Vec<f64> =
            values.iter().map(|value| mean.max(1e-12) / (100.0 * (1.0 + value.abs())).powi(2)).collect();
        self.walls.iter().enumerate().for_each(|(index, wall)| weights[wall.variable] += prices[index] / gaps[index]);
        weights.iter_mut().for_each(|weight| *weight = 1.0 / (*weight + 1e-14));
        if !normal.factor(&weights) {
            return false;
        }
        let mut wanted: Vec<f64> = gaps.iter().zip(prices).map(|(gap, price)| -gap * price).collect();
        let predictor = self.direction(normal, &weights, &wanted);
        let predicted = self.products(&predictor, self.lengths(&predictor, 1.0)).iter().sum::<f64>() / count;
        let target = mean * (predicted / mean).powi(3).clamp(1e-6, 1.0);
        wanted
            .iter_mut()
            .enumerate()
            .for_each(|(index, change)| *change += target - predictor.gaps[index] * predictor.prices[index]);
        let mut step = self.direction(normal, &weights, &wanted);
        let mut lengths = self.lengths(&step, STEP_SHARE);
        // Gondzio's correctors lengthen the step by pulling stray products back towards the target.
        for _ in 0..2 {
            if lengths[0].min(lengths[1]) > 0.8 {
                break;
            }
            let products = self.products(&step, lengths.map(|length| (1.5 * length + 0.2).min(1.0)));
            let mend = |product: f64| (product.clamp(0.1 * target, 10.0 * target) - product).max(-10.0 * target);
            wanted.iter_mut().zip(products).for_each(|(change, product)| *change += mend(product));
            let corrected = self.direction(normal, &weights, &wanted);
            let longer = self.lengths(&corrected, STEP_SHARE);
            if longer[0] * longer[1] < 1.05 * lengths[0] * lengths[1] {
                break;
            }
            (step, lengths) = (corrected, longer);
        }
        add_scaled(&mut self.at.values, lengths[0], &step.values);
        add_scaled(&mut self.at.gaps, lengths[0], &step.gaps);
        add_scaled(&mut self.at.duals, lengths[1], &step.duals);
        add_scaled(&mut self.at.prices, lengths[1], &step.prices);
        self.measure();
        true
    }
}
