//! A primal-dual interior-point method for semidefinite, second-order and linear cones together: infeasible start,
//! Nesterov-Todd scaling, and Mehrotra's predictor-corrector.
//!
//! The dual of a `ConicProgram` maximises `−Σ constant · z` over `z` in the cones with `Σ lines[i] · z = costs[i]`.

mod cone;
mod confirmed;
mod newton;
mod nonnegative;
mod psd;
mod second_order;

pub use confirmed::solve_confirmed;

use crate::linalg::small::{add_scaled, dot, norm, scaled};
use crate::lp::{Budget, Status};
use crate::model::ConicProgram;
use newton::{Direction, Newton};

const MOST_ITERATIONS: usize = 120;
/// The method aims for this relative error in both residuals and the gap.
const AIM: f64 = 1e-8;
/// Problems without an interior stall short of the aim. This much still counts as optimal.
const ACCEPTED: f64 = 5e-6;
/// An objective this many times the size of the data is taken for a ray, if its side is feasible to `NEARLY_FEASIBLE`.
const RUNAWAY: f64 = 1e10;
const NEARLY_FEASIBLE: f64 = 1e-4;
/// Steps below this share of the Newton step make no progress.
const SHORTEST_STEP: f64 = 1e-8;
/// What the duals pay counts as at least this, where the costs are about 1.
const LEAST_PRICED: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Iterate {
    pub values: Vec<f64>,
    pub slacks: Vec<Vec<f64>>,
    /// Strictly inside the cones.
    pub duals: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub status: Status,
    /// The most accurate iterate, or the one that has grown into a ray.
    pub iterate: Iterate,
    pub objective: f64,
    pub dual_objective: f64,
    /// The largest of the relative residuals and the relative gap.
    pub error: f64,
    pub iterations: usize,
}

/// The program should be equilibrated: errors are measured against 1 plus the size of its data.
pub fn solve(program: &ConicProgram, budget: Budget) -> Solution {
    let mut iterate = start(program);
    let mut best: Option<Solution> = None;
    let mut status = Status::Stalled;
    for iterations in 0..MOST_ITERATIONS {
        let residuals = Residuals::at(program, &iterate);
        let Residuals { objective, dual_objective, error, .. } = residuals;
        if best.as_ref().is_none_or(|best| error < best.error) {
            best = Some(Solution { status, iterate: iterate.clone(), objective, dual_objective, error, iterations });
        }
        let stuck = best.as_ref().is_some_and(|best| best.error <= ACCEPTED && iterations >= best.iterations + 4);
        if let Some(status) = residuals.verdict.filter(|_| best.as_ref().is_none_or(|best| best.error > ACCEPTED)) {
            return Solution { status, iterate, objective, dual_objective, error, iterations };
        }
        if budget.is_spent() {
            status = Status::Interrupted;
            break;
        }
        if error <= AIM || stuck || step(program, &mut iterate, &residuals).is_none() {
            break;
        }
    }
    let best = best.unwrap_or(Solution {
        status,
        iterate,
        objective: f64::NAN,
        dual_objective: f64::NAN,
        error: f64::INFINITY,
        iterations: 0,
    });
    Solution { status: if best.error <= ACCEPTED { Status::Optimal } else { status }, ..best }
}

/// Multiples of the identity, large enough to dwarf a likely solution (Toh, Todd and Tütüncü).
fn start(program: &ConicProgram) -> Iterate {
    let mut iterate = Iterate { values: vec![0.0; program.costs.len()], slacks: Vec::new(), duals: Vec::new() };
    for block in &program.blocks {
        let identity = cone::identity(block);
        let least = norm(&identity).max(10.0);
        let sizes = || block.lines.lines().map(|line| norm(line.values));
        let ratios =
            sizes().zip(&block.variables).map(|(size, &variable)| (1.0 + program.costs[variable].abs()) / (1.0 + size));
        iterate.slacks.push(scaled(&identity, sizes().fold(least.max(norm(&block.constant)), f64::max)));
        iterate
            .duals
            .push(scaled(&identity, ratios.map(|ratio| ratio * dot(&identity, &identity)).fold(least, f64::max)));
    }
    iterate
}

struct Residuals {
    /// `constant + Σ x lines − slack`, by block.
    slacks: Vec<Vec<f64>>,
    /// `costs − Σ lines · z`.
    costs: Vec<f64>,
    objective: f64,
    dual_objective: f64,
    error: f64,
    /// Set once the iterate has grown into a ray.
    verdict: Option<Status>,
}

impl Residuals {
    fn at(program: &ConicProgram, iterate: &Iterate) -> Self {
        let (mut slacks, mut priced, mut dual_objective) = (Vec::new(), vec![0.0; program.costs.len()], 0.0);
        for ((block, slack), dual) in program.blocks.iter().zip(&iterate.slacks).zip(&iterate.duals) {
            let mut residual = block.apply(&iterate.values);
            add_scaled(&mut residual, 1.0, &block.constant);
            add_scaled(&mut residual, -1.0, slack);
            slacks.push(residual);
            block.add_adjoint(dual, &mut priced);
            dual_objective -= dot(&block.constant, dual);
        }
        let mut costs = program.costs.clone();
        add_scaled(&mut costs, -1.0, &priced);
        let objective = dot(&program.costs, &iterate.values);
        let constant_size =
            1.0 + program.blocks.iter().map(|block| dot(&block.constant, &block.constant)).sum::<f64>().sqrt();
        let slack_error = slacks.iter().map(|residual| dot(residual, residual)).sum::<f64>().sqrt() / constant_size;
        let cost_size = 1.0 + norm(&program.costs);
        let gap = (objective - dual_objective).abs() / (1.0 + objective.abs() + dual_objective.abs());
        let verdict = if dual_objective > RUNAWAY * constant_size * norm(&priced).max(LEAST_PRICED) {
            Some(Status::Infeasible)
        } else {
            (-objective > RUNAWAY * cost_size * constant_size && slack_error < NEARLY_FEASIBLE)
                .then_some(Status::Unbounded)
        };
        let errors = [slack_error, norm(&costs) / cost_size, gap];
        let error =
            errors.into_iter().map(|error| if error.is_nan() { f64::INFINITY } else { error }).fold(0.0, f64::max);
        Self { slacks, costs, objective, dual_objective, error, verdict }
    }
}

/// One predictor-corrector step. `None` if round-off allows no further progress.
fn step(program: &ConicProgram, iterate: &mut Iterate, residuals: &Residuals) -> Option<()> {
    let newton = Newton::new(program, iterate)?;
    let points: Vec<Vec<f64>> = newton.scalings.iter().map(|scaling| scaling.point()).collect();
    let identities: Vec<Vec<f64>> = program.blocks.iter().map(cone::identity).collect();
    let gap: f64 = points.iter().map(|point| dot(point, point)).sum();
    let degree: f64 = identities.iter().map(|identity| dot(identity, identity)).sum();

    let mut sums: Vec<Vec<f64>> = points.iter().map(|point| scaled(point, -1.0)).collect();
    let predictor = newton.solve(&residuals.slacks, &residuals.costs, &sums);
    let lengths = newton.longest_steps(&predictor).map(|length| length.min(1.0));
    let shortest = lengths[0].min(lengths[1]);
    let centring =
        (gap_after(&points, &predictor, lengths) / gap).clamp(0.0, 1.0).powf((3.0 * shortest * shortest).max(1.0));

    for (index, scaling) in newton.scalings.iter().enumerate() {
        let mut wanted = scaled(&identities[index], centring * gap / degree);
        add_scaled(
            &mut wanted,
            -1.0,
            &scaling.product(&predictor.scaled_slacks[index], &predictor.scaled_duals[index]),
        );
        add_scaled(&mut sums[index], 1.0, &scaling.divide(&wanted));
    }
    let corrector = newton.solve(&residuals.slacks, &residuals.costs, &sums);
    let [primal, dual] = newton.longest_steps(&corrector).map(|length| (length * (0.9 + 0.09 * shortest)).min(1.0));
    add_scaled(&mut iterate.values, primal, &corrector.step.values);
    iterate.slacks.iter_mut().zip(&corrector.step.slacks).for_each(|(slack, change)| add_scaled(slack, primal, change));
    iterate.duals.iter_mut().zip(&corrector.step.duals).for_each(|(value, change)| add_scaled(value, dual, change));
    (primal.max(dual) > SHORTEST_STEP).then_some(())
}

fn gap_after(points: &[Vec<f64>], direction: &Direction, [primal, dual]: [f64; 2]) -> f64 {
    let blocks = points.iter().zip(direction.scaled_slacks.iter().zip(&direction.scaled_duals));
    blocks
        .map(|(point, (slack, change))| {
            dot(point, point)
                + primal * dot(slack, point)
                + dual * dot(change, point)
                + primal * dual * dot(slack, change)
        })
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Block, Cone};

    fn at_least(variable: usize, sign: f64, limit: f64) -> Block {
        Block::new(Cone::Nonnegative, vec![-limit], vec![(variable, 0, sign)])
    }

    #[test]
    fn three_kinds_of_cone_hold_together() {
        // xy >= 1, x <= 0.8 and t >= |(x, y)|: the least t is at (0.8, 1.25).
        let product = Block::new(Cone::Semidefinite(2), vec![0.0, 1.0, 1.0, 0.0], vec![(0, 0, 1.0), (1, 3, 1.0)]);
        let length = Block::new(Cone::SecondOrder, vec![0.0; 3], vec![(2, 0, 1.0), (0, 1, 1.0), (1, 2, 1.0)]);
        let program =
            ConicProgram { costs: vec![0.0, 0.0, 1.0], blocks: vec![product, length, at_least(0, -1.0, -0.8)] };
        let solution = solve(&program, Budget::UNLIMITED);
        assert_eq!(solution.status, Status::Optimal);
        assert!((solution.objective - 0.8f64.hypot(1.25)).abs() < 1e-7, "{solution:?}");
    }

    #[test]
    fn the_largest_eigenvalue_agrees_with_jacobi_rotations() {
        for seed in 0..10 {
            let mut random = fastrand::Rng::with_seed(seed);
            let order = random.usize(2..12);
            let noise: Vec<f64> = (0..order * order).map(|_| random.f64() - 0.5).collect();
            let matrix: Vec<Vec<f64>> =
                (0..order).map(|i| (0..order).map(|j| noise[i * order + j] + noise[j * order + i]).collect()).collect();
            let diagonal = (0..order).map(|index| (0, index * (order + 1), 1.0)).collect();
            let block = Block::new(Cone::Semidefinite(order), scaled(&matrix.concat(), -1.0), diagonal);
            let largest =
                crate::linalg::small::symmetric_eigen(matrix).iter().map(|pair| pair.0).fold(f64::MIN, f64::max);
            let solution = solve(&ConicProgram { costs: vec![1.0], blocks: vec![block] }, Budget::UNLIMITED);
            assert!((solution.objective - largest).abs() < 1e-7, "seed {seed}");
        }
    }

    #[test]
    fn infeasible_and_unbounded_are_told_apart() {
        let status = |blocks| solve(&ConicProgram { costs: vec![-1.0], blocks }, Budget::UNLIMITED).status;
        assert_eq!(status(vec![at_least(0, 1.0, 2.0), at_least(0, -1.0, -1.0)]), Status::Infeasible);
        assert_eq!(status(vec![at_least(0, 1.0, 2.0)]), Status::Unbounded);
    }
}
