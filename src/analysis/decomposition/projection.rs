//! An agent's quadratic program: the prices nearest to a wish, given what its columns say.
//!
//! It minimises `ρ/2 ‖π − wish‖² − u` with `uses · π + u ≤ cost` for each point and `uses · π ≤ cost` for each ray.
//! The dual has one weight for each column, and `π = wish − Σ weight · uses / ρ`. An active-set method solves that dual
//! warm, since one iteration of ADMM seldom changes which columns count.

use crate::linalg::SparseMatrix;
use crate::linalg::small::{dot, largest_magnitude};

/// A column enters if it gains this share of the prices' and the level's size, which the coordinator keeps about 1.
const TOLERANCE: f64 = 1e-12;
/// Rays leave no prices if one that cannot enter gains this many tolerances.
const CONTRADICTION: f64 = 1e4;
/// A column depends on the active ones if they leave less than this share of its squared length.
const DEPENDENT: f64 = 1e-12;
/// A weight that falls by less than this share of the largest change does not block an exchange.
const LEAST_PIVOT: f64 = 1e-9;

#[derive(Default)]
pub struct Projection {
    uses: SparseMatrix,
    pub costs: Vec<f64>,
    /// 1 for a point, 0 for a ray.
    convex: Vec<f64>,
    lengths: Vec<f64>,
    pub weights: Vec<f64>,
    active: Vec<usize>,
    /// The rows of the Cholesky factor of the active columns' Gram matrix, with `convex` as one more coordinate.
    factor: Vec<Vec<f64>>,
}

impl Projection {
    /// The first column must be a point.
    pub fn add(&mut self, uses: Vec<(usize, f64)>, cost: f64, is_ray: bool) {
        let convex = f64::from(u8::from(!is_ray));
        self.lengths.push(uses.iter().map(|entry| entry.1 * entry.1).fold(convex, |sum, square| sum + square).sqrt());
        self.uses.push(uses);
        self.costs.push(cost);
        self.convex.push(convex);
        self.weights.push(0.0);
        if self.active.is_empty() {
            (self.weights[0], self.active, self.factor) = (1.0, vec![0], vec![vec![self.lengths[0]]]);
        }
    }

    fn forward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (place, row) in self.factor.iter().enumerate() {
            values[place] = (values[place] - dot(&row[..place], &values[..place])) / row[place];
        }
        values
    }

    fn backward(&self, mut values: Vec<f64>) -> Vec<f64> {
        for (place, row) in self.factor.iter().enumerate().rev() {
            let value = values[place] / row[place];
            values[..place].iter_mut().zip(row).for_each(|(earlier, entry)| *earlier -= entry * value);
            values[place] = value;
        }
        values
    }

    /// Rotations bring the factor back to a triangle.
    fn drop_active(&mut self, place: usize) {
        self.weights[self.active.remove(place)] = 0.0;
        self.factor.remove(place);
        for at in place..self.factor.len() {
            let (first, second) = (self.factor[at][at], self.factor[at][at + 1]);
            let [cosine, sine] = [first, second].map(|entry| entry / first.hypot(second));
            for row in &mut self.factor[at..] {
                (row[at], row[at + 1]) = (cosine * row[at] + sine * row[at + 1], cosine * row[at + 1] - sine * row[at]);
            }
            self.factor[at].pop();
        }
    }

    /// Moves the active weights along `direction` by at most `most`, and drops one that reaches 0. Returns the step.
    fn advance(&mut self, direction: &[f64], most: f64) -> f64 {
        let noise = if most.is_finite() { 0.0 } else { LEAST_PIVOT * largest_magnitude(direction) };
        let falling = (0..direction.len()).filter(|&place| direction[place] < -noise);
        let ratios = falling.map(|place| (self.weights[self.active[place]] / -direction[place], place));
        let blocking = ratios.filter(|ratio| ratio.0 < most).min_by(|a, b| a.0.total_cmp(&b.0));
        let step = blocking.map_or(most, |blocking| blocking.0);
        for (&column, change) in self.active.iter().zip(direction).filter(|_| step.is_finite()) {
            self.weights[column] = (self.weights[column] + step * change).max(0.0);
        }
        blocking.inspect(|blocking| self.drop_active(blocking.1));
        step
    }

    /// A column that depends on the active ones takes the place of one. False if none gives way.
    fn activate(&mut self, column: usize, width: usize) -> bool {
        let mut dense = vec![0.0; width];
        self.uses.line(column).add_to(&mut dense, 1.0);
        loop {
            let product = |&other: &usize| self.uses.line(other).dot(&dense) + self.convex[other] * self.convex[column];
            let mut row = self.forward(self.active.iter().map(product).collect());
            let (square, whole) = (self.lengths[column].powi(2) - dot(&row, &row), self.lengths[column].powi(2));
            if square > DEPENDENT * whole && self.active.len() <= width {
                row.push(square.sqrt());
                self.factor.push(row);
                self.active.push(column);
                return true;
            }
            let direction: Vec<f64> = self.backward(row).into_iter().map(|share| -share).collect();
            match self.advance(&direction, f64::INFINITY) {
                f64::INFINITY => return false,
                step => self.weights[column] += step,
            }
        }
    }

    /// The prices and `u`; `None` if the rays leave no prices.
    pub fn solve(&mut self, wish: &[f64], penalty: f64) -> Option<(Vec<f64>, f64)> {
        let (mut entered, mut answer) = (usize::MAX, None);
        for _ in 0..100 + 20 * wish.len() {
            let mut prices = wish.to_vec();
            self.active
                .iter()
                .for_each(|&column| self.uses.line(column).add_to(&mut prices, -self.weights[column] / penalty));
            // A step from the present weights, and not a fresh solve, so that round-off does not pile up.
            let slack = |&column: &usize| penalty * (self.uses.line(column).dot(&prices) - self.costs[column]);
            let free = self.forward(self.active.iter().map(slack).collect());
            let convex = self.forward(self.active.iter().map(|&column| self.convex[column]).collect());
            let missing = 1.0 - dot(&self.convex, &self.weights);
            let multiplier = (missing - dot(&convex, &free)) / dot(&convex, &convex);
            let direction =
                self.backward(free.iter().zip(&convex).map(|(free, convex)| free + multiplier * convex).collect());
            if self.advance(&direction, 1.0) < 1.0 {
                continue;
            }
            self.active
                .iter()
                .zip(&direction)
                .for_each(|(&column, change)| self.uses.line(column).add_to(&mut prices, -change / penalty));
            let net = |column: usize| self.costs[column] - self.uses.line(column).dot(&prices);
            let level: f64 =
                self.active.iter().map(|&column| self.weights[column] * self.convex[column] * net(column)).sum();
            let reduced = |column: usize| (net(column) - self.convex[column] * level) / self.lengths[column];
            let idle = (0..self.costs.len()).filter(|&column| self.weights[column] == 0.0);
            let best = idle
                .map(|column| (reduced(column), column))
                .filter(|best| !best.0.is_nan())
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let noise = TOLERANCE * (1.0 + largest_magnitude(wish) + level.abs());
            answer = Some((prices, level));
            match best
                .filter(|&(reduced, column)| reduced < -noise && column != entered && !self.active.contains(&column))
            {
                Some((reduced, column)) if !self.activate(column, wish.len()) => {
                    self.weights[column] = 0.0;
                    return answer.filter(|_| reduced > -CONTRADICTION * noise);
                }
                Some((_, column)) => entered = column,
                None => break,
            }
        }
        answer
    }
}
