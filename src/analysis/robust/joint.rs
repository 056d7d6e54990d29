//! The convex program over the terms and the solution together.

use super::domain::Domain;
use super::tolerance::{MODEL_SIMPLEX, NEGLIGIBLE_ENTRY};
use crate::analysis::parametric::Family;
use crate::conic::curved;
use crate::lp::{self, Budget, Plan, Settings, Simplex, Status};
use crate::model::{Ball, CurvedRow, Interval, LinearProgram};

/// The pairs of a point of the set and a feasible solution there.
#[derive(Clone)]
pub struct Joint {
    simplex: Simplex,
    balls: Vec<Ball>,
    ranges: Vec<Interval>,
    /// The columns of the family's solution.
    solution: std::ops::Range<usize>,
    /// The last conic solve's outward normal for each ball.
    normals: Vec<Vec<f64>>,
}

#[derive(Clone, Debug)]
pub struct Pair {
    pub point: Vec<f64>,
    pub solution: Vec<f64>,
}

/// The linear part of a joint program, its Euclidean balls, and its first column of the solution.
pub fn lay_out(family: &Family, domain: &Domain) -> (LinearProgram, Vec<Ball>, usize) {
    let mut program = LinearProgram::default();
    let balls = domain.embed(&mut program);
    let first = program.column_count();
    for &bounds in &family.program.bounds {
        program.add_column(0.0, bounds);
    }
    for ((row, &limits), shifts) in family.program.rows.lines().zip(&family.program.limits).zip(family.shifts_by_row())
    {
        let terms = shifts.into_iter().map(|(term, rate)| (term, -rate));
        program.add_row(terms.chain(row.iter().map(|(column, entry)| (first + column, entry))), limits);
    }
    (program, balls, first)
}

impl Joint {
    /// With `bounded_only`, points at which the family is unbounded are left out too.
    pub fn new(family: &Family, domain: &Domain, bounded_only: bool) -> Self {
        let mut both = family.clone();
        if bounded_only {
            both.require_feasible(&family.dual().0);
        }
        let (program, balls, first) = lay_out(&both, domain);
        let simplex = Simplex::new(program, Settings::with_tolerance(MODEL_SIMPLEX));
        let solution = first..first + family.program.column_count();
        Self { simplex, balls, ranges: domain.ranges.clone(), solution, normals: Vec::new() }
    }

    /// The same with each Euclidean ball widened to the box around it.
    pub fn flattened(mut self) -> Self {
        self.balls.clear();
        self
    }

    pub fn confine(&mut self, term: usize, range: Interval) {
        self.simplex.set_bounds(term, range);
    }

    pub fn release(&mut self) {
        self.ranges.iter().enumerate().for_each(|(term, &range)| self.simplex.set_bounds(term, range));
    }

    /// Minimises `on_terms · point + on_solution · solution`. An empty slice stands for zeros.
    pub fn minimize(&mut self, on_terms: &[f64], on_solution: &[f64], budget: Budget) -> Result<Pair, Status> {
        self.simplex.set_costs(on_terms);
        self.solution.clone().zip(on_solution).for_each(|(column, &cost)| self.simplex.set_cost(column, cost));
        let values = match self.balls.is_empty() {
            true => match self.simplex.solve(budget) {
                Status::Optimal => self.simplex.values(),
                status => return Err(status),
            },
            false => self.minimize_conic(budget).ok_or(Status::Stalled)?,
        };
        Ok(Pair { point: values[..self.ranges.len()].to_vec(), solution: values[self.solution.clone()].to_vec() })
    }

    /// Whether it has been checked that there is no pair at all.
    pub fn is_empty(&self, budget: Budget) -> bool {
        let mut program = self.simplex.program().clone();
        program.costs.fill(0.0);
        let cones: Vec<CurvedRow> = self.balls.iter().map(Ball::as_cone).collect();
        lp::solve(&program, &Plan::default(), budget).status == Status::Infeasible
            || (!cones.is_empty() && curved::solve_briskly(&program, &cones, budget).status == Status::Infeasible)
    }

    fn minimize_conic(&mut self, budget: Budget) -> Option<Vec<f64>> {
        // A ball whose terms are all held fixed would leave the cone program without an interior.
        let program = self.simplex.program();
        let (held, live): (Vec<usize>, Vec<usize>) = (0..self.balls.len())
            .partition(|&ball| self.balls[ball].terms().iter().all(|&term| program.bounds[term].is_point()));
        self.normals = vec![Vec::new(); held.len() + live.len()];
        if live.is_empty() {
            return (self.simplex.solve(budget) == Status::Optimal).then(|| self.simplex.values());
        }
        let balls: Vec<Ball> = live.iter().map(|&ball| self.balls[ball].clone()).collect();
        let solution = crate::conic::second_order::minimize(program, &balls, budget)?;
        live.into_iter().zip(solution.normals).for_each(|(ball, normal)| self.normals[ball] = normal);
        Some(solution.values)
    }

    /// A lower bound on the last successful minimum. The cone solver's word is not taken for it: its dual
    /// point only chooses a tangent plane for each ball, and the simplex minimises within those.
    pub fn last_bound(&self, budget: Budget) -> f64 {
        if self.balls.is_empty() {
            return self.simplex.objective();
        }
        let mut outer = self.simplex.clone();
        for (normal, limit) in
            self.balls.iter().zip(&self.normals).filter_map(|(ball, normal)| ball.support(normal, self.ranges.len()))
        {
            outer.add_row(
                normal.into_iter().enumerate().filter(|entry| entry.1.abs() > NEGLIGIBLE_ENTRY),
                Interval::at_most(limit),
            );
        }
        if outer.solve(budget) == Status::Optimal { outer.objective() } else { f64::NEG_INFINITY }
    }
}
