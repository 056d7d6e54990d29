//! Checks the answer to a conic program in inequality form. Each block is measured by the lengths of its terms.

use super::{Doubt, Sum, Verdict, require};
use crate::linalg::dense::Matrix;
use crate::linalg::small::{add_scaled, dot, norm};
use crate::model::{Block, Cone, ConicProgram};

/// How far a block, a dual equation or the gap may be off, as a share of its terms. A program without an interior
/// allows no more.
const PRECISION: f64 = 1e-5;
/// The same for a ray or a contradiction.
const CERTIFICATE_PRECISION: f64 = 1e-8;
/// Where a sum's terms all vanish, it is measured by this share of their usual size.
const FLOOR: f64 = 1e-2;

pub struct ConicChecker<'a> {
    program: &'a ConicProgram,
    /// Each variable's usual size.
    units: &'a [f64],
}

/// How far `point` lies outside its cone.
fn breach(cone: Cone, point: &[f64]) -> f64 {
    let least = match cone {
        Cone::Nonnegative => point.iter().copied().fold(0.0, f64::min),
        Cone::SecondOrder => point[0] - norm(&point[1..]),
        Cone::Semidefinite(order) => Matrix::square(order, point).least_eigenvalue().unwrap_or(f64::NEG_INFINITY),
    };
    if point.iter().all(|entry| entry.is_finite()) { -least } else { f64::INFINITY }
}

/// The total length of a block's lines, each weighted by its variable's `size`.
fn spread(block: &Block, size: impl Fn(usize) -> f64) -> f64 {
    block.lines.lines().zip(&block.variables).map(|(line, &variable)| norm(line.values) * size(variable)).sum()
}

impl<'a> ConicChecker<'a> {
    pub fn new(program: &'a ConicProgram, units: &'a [f64]) -> Self {
        Self { program, units }
    }

    pub fn point(&self, values: &[f64]) -> Verdict {
        self.program.blocks.iter().enumerate().try_for_each(|(index, block)| {
            let mut slack = block.apply(values);
            add_scaled(&mut slack, 1.0, &block.constant);
            let size = norm(&block.constant) + spread(block, |variable| FLOOR * self.units[variable]);
            let round_off = CERTIFICATE_PRECISION * spread(block, |variable| values[variable].abs());
            require(breach(block.cone, &slack) <= PRECISION * size + round_off, Doubt::OutsideCone(index))
        })
    }

    pub fn optimum(&self, values: &[f64], duals: &[Vec<f64>]) -> Verdict {
        self.point(values)?;
        let costs = &self.program.costs;
        let unit = costs.iter().zip(self.units).map(|(cost, unit)| (cost * unit).abs()).fold(0.0, f64::max);
        if unit == 0.0 {
            return Ok(());
        }
        let (priced, bound) = self.priced(duals)?;
        for (variable, price) in priced.iter().enumerate() {
            let size = costs[variable].abs() + price.size + FLOOR * unit / self.units[variable];
            require((costs[variable] - price.value).abs() <= PRECISION * size, Doubt::Improvable(variable))?;
        }
        let objective = dot(costs, values);
        let size = objective.abs() + bound.value.abs() + FLOOR * unit;
        require((objective - bound.value).abs() <= PRECISION * size, Doubt::Gap)
    }

    pub fn infeasibility(&self, duals: &[Vec<f64>]) -> Verdict {
        let (priced, bound) = self.priced(duals)?;
        let left_over: f64 = priced.iter().zip(self.units).map(|(price, unit)| price.value.abs() * unit).sum();
        let is_positive = bound.value > CERTIFICATE_PRECISION * bound.size;
        require(is_positive && left_over <= CERTIFICATE_PRECISION * bound.value, Doubt::NoContradiction)
    }

    pub fn ray(&self, ray: &[f64]) -> Verdict {
        let change = Sum::of(self.program.costs.iter().zip(ray).map(|(cost, step)| cost * step));
        let recedes = |block: &Block| {
            breach(block.cone, &block.apply(ray))
                <= CERTIFICATE_PRECISION * spread(block, |variable| ray[variable].abs())
        };
        require(change.value < -PRECISION * change.size && self.program.blocks.iter().all(recedes), Doubt::NoRay)
    }

    /// What `duals` pay for each variable, and the bound that they give. They must lie in their cones.
    fn priced(&self, duals: &[Vec<f64>]) -> Result<(Vec<Sum>, Sum), Doubt> {
        let mut priced = vec![Sum::default(); self.program.costs.len()];
        let mut bound = Sum::default();
        for (block, dual) in self.program.blocks.iter().zip(duals) {
            let length = norm(dual);
            require(breach(block.cone, dual) <= CERTIFICATE_PRECISION * length, Doubt::Gap)?;
            bound.add(-dot(&block.constant, dual));
            for (line, &variable) in block.lines.lines().zip(&block.variables) {
                priced[variable].value += line.dot(dual);
                priced[variable].size += norm(line.values) * length;
            }
        }
        Ok((priced, bound))
    }
}
