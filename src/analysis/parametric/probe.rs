//! Solves a family at one point after another, and says what each answer proves about other points.

use super::Family;
use crate::check::Sum;
use crate::geometry::Halfspace;
use crate::linalg::small::{combine, dot, largest_magnitude, scaled};
use crate::lp::{Basis, Budget, Place, Settings, Simplex, Status};
use crate::model::Interval;

/// The simplex's, on scaled values and prices.
const TOLERANCE: f64 = 1e-9;
/// A sum of rates is 0 below this share of its terms.
const CANCELLED: f64 = 1e-11;

pub struct Probe {
    family: Family,
    simplex: Simplex,
    point: Vec<f64>,
    confirms: bool,
}

pub enum Finding {
    Optimal(f64),
    /// So is every point outside this halfspace; with `None`, every point.
    Infeasible(Option<Halfspace>),
    /// No point outside this halfspace has an optimum; with `None`, no point has.
    Unbounded(Option<Halfspace>),
    Unknown,
}

impl Finding {
    pub fn value(self) -> Option<f64> {
        if let Self::Optimal(value) = self { Some(value) } else { None }
    }
}

/// `constant + gradient · p + pᵀ curvature p`, with a symmetric `curvature` that is empty if it is zero.
#[derive(Clone, Debug)]
pub struct Quadratic {
    pub constant: f64,
    pub gradient: Vec<f64>,
    pub curvature: Vec<Vec<f64>>,
}

impl Quadratic {
    pub fn at(&self, point: &[f64]) -> f64 {
        let curved: f64 = self.curvature.iter().zip(point).map(|(row, entry)| entry * dot(row, point)).sum();
        self.constant + dot(&self.gradient, point) + curved
    }

    pub fn slope_at(&self, point: &[f64]) -> Vec<f64> {
        let mut slope = self.gradient.clone();
        slope.iter_mut().zip(&self.curvature).for_each(|(entry, row)| *entry += 2.0 * dot(row, point));
        slope
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let curvature = self.curvature.iter().map(|row| scaled(row, factor)).collect();
        Self { constant: factor * self.constant, gradient: scaled(&self.gradient, factor), curvature }
    }
}

/// A critical region: the points where one basis is optimal.
#[derive(Clone, Debug)]
pub struct Region {
    /// With unit normals.
    pub sides: Vec<Halfspace>,
    pub value: Quadratic,
    /// The solution is `origin + Σ point[term] × motions[term]`.
    pub origin: Vec<f64>,
    pub motions: Vec<Vec<f64>>,
}

impl Probe {
    /// For a family in any units. Each finding is confirmed by the checker.
    pub fn new(family: Family) -> Self {
        let simplex = Simplex::in_any_units(family.program.clone(), Settings::with_tolerance(TOLERANCE));
        Self { family, simplex, point: Vec::new(), confirms: true }
    }

    /// For the many steps of a search on an equilibrated family, whose result is confirmed afterwards.
    pub fn quick(family: Family) -> Self {
        let simplex = Simplex::new(family.program.clone(), Settings::with_tolerance(TOLERANCE));
        Self { family, simplex, point: Vec::new(), confirms: false }
    }

    pub fn family(&self) -> &Family {
        &self.family
    }

    /// The last solve.
    pub fn simplex(&self) -> &Simplex {
        &self.simplex
    }

    pub fn basis(&self) -> Basis {
        self.simplex.basis()
    }

    pub fn solve(&mut self, point: &[f64], budget: Budget) -> Finding {
        point.clone_into(&mut self.point);
        self.simplex.set_costs(&self.family.costs_at(point));
        self.simplex.set_offset(self.family.offset_at(point));
        for (row, limits) in self.family.limits_at(point).into_iter().enumerate() {
            self.simplex.set_limits(row, limits);
        }
        let status = if self.confirms { self.simplex.solve_confirmed(budget) } else { self.simplex.solve(budget) };
        match status {
            Status::Optimal => Finding::Optimal(self.simplex.net_objective()),
            Status::Infeasible => Finding::Infeasible(self.feasibility_cut()),
            Status::Unbounded => Finding::Unbounded(self.boundedness_cut()),
            Status::Interrupted | Status::Stalled => Finding::Unknown,
        }
    }

    fn feasibility_cut(&self) -> Option<Halfspace> {
        let (program, multipliers) = (&self.family.program, self.simplex.farkas_multipliers());
        let mut combined = vec![0.0; program.column_count()];
        program.rows.lines().zip(multipliers).for_each(|(row, &weight)| row.add_to(&mut combined, weight));
        // An infinite product comes only from a weight that is round-off.
        let most = |interval: &Interval, weight: f64| {
            Some(interval.scaled(weight).high).filter(|most| most.is_finite()).unwrap_or(0.0)
        };
        let reach: f64 = program.bounds.iter().zip(&combined).map(|(bounds, &weight)| most(bounds, weight)).sum();
        let need: f64 = program.limits.iter().zip(multipliers).map(|(limits, &weight)| -most(limits, -weight)).sum();
        let normal = self.family.terms.iter().map(|slopes| denoised_sum(&slopes.shifts, multipliers)).collect();
        Halfspace { normal, limit: reach - need }.normalized()
    }

    fn boundedness_cut(&self) -> Option<Halfspace> {
        let ray = self.simplex.ray();
        let normal = self.family.terms.iter().map(|slopes| -denoised_sum(&slopes.costs, ray)).collect();
        Halfspace { normal, limit: dot(&self.family.program.costs, ray) }.normalized()
    }

    /// The region of the last solve's basis, which must have been optimal. It holds that solve's point.
    pub fn region(&mut self) -> Region {
        let (mut sides, motions) = self.follow_basis();
        let mut drift = Drift::new(&self.family);
        for (term, slopes) in self.family.terms.iter().enumerate() {
            self.simplex
                .response_to_costs(&slopes.costs)
                .into_iter()
                .for_each(|(variable, rate)| drift.add(variable, term, rate));
        }
        for (variable, rates) in drift.moving() {
            sides.extend(self.keep_within(
                rates,
                self.simplex.reduced_cost_of(variable),
                self.simplex.optimal_reduced_costs(variable),
            ));
        }
        let origin = combine(&self.simplex.values(), &motions, &scaled(&self.point, -1.0));
        Region { sides, value: self.value_along(&origin, &motions), origin, motions }
    }

    /// Where the last solve's basis, which must have been feasible, stays so.
    pub fn feasible_sides(&mut self) -> Vec<Halfspace> {
        self.follow_basis().0
    }

    /// The sides within which the basis stays feasible, and how the columns move with each term.
    fn follow_basis(&mut self) -> (Vec<Halfspace>, Vec<Vec<f64>>) {
        let width = self.family.program.column_count();
        // How each basic variable moves relative to its own interval.
        let mut drift = Drift::new(&self.family);
        let mut motions = vec![vec![0.0; width]; self.point.len()];
        for (term, slopes) in self.family.terms.iter().enumerate() {
            let shifted = slopes.shifts.iter().map(|&(row, rate)| (width + row, rate));
            let (slack, tight): (Vec<_>, Vec<_>) =
                shifted.partition(|shift| self.simplex.place_of(shift.0) == Place::Basic);
            for (variable, rate) in self.simplex.response_to_moves(&tight) {
                drift.add(variable, term, rate);
                if variable < width {
                    motions[term][variable] = rate;
                }
            }
            slack.into_iter().for_each(|(variable, rate)| drift.add(variable, term, -rate));
        }
        let sides = |(variable, rates)| {
            self.keep_within(rates, self.simplex.value_of(variable), self.simplex.interval_of(variable))
        };
        (drift.moving().flat_map(sides).collect(), motions)
    }

    /// The sides that keep a quantity, now at `value` and moving at `rates`, within `interval`.
    fn keep_within(&self, rates: &[f64], value: f64, interval: Interval) -> impl Iterator<Item = Halfspace> + use<> {
        let room = interval.shifted(dot(rates, &self.point) - interval.nearest(value));
        let sides = [
            Halfspace { normal: rates.to_vec(), limit: room.high },
            Halfspace { normal: scaled(rates, -1.0), limit: -room.low },
        ];
        sides.into_iter().filter(|side| side.limit.is_finite()).filter_map(Halfspace::normalized)
    }

    fn value_along(&self, origin: &[f64], motions: &[Vec<f64>]) -> Quadratic {
        let Family { program, terms, .. } = &self.family;
        let gradient = terms
            .iter()
            .zip(motions)
            .map(|(slopes, motion)| slopes.objective_rate(origin) + dot(&program.costs, motion));
        let cross = |first: usize, second: usize| denoised_sum(&terms[first].costs, &motions[second]);
        let indices = || 0..terms.len();
        let mut curvature: Vec<Vec<f64>> =
            indices().map(|a| indices().map(|b| 0.5 * (cross(a, b) + cross(b, a))).collect()).collect();
        if curvature.iter().all(|row| largest_magnitude(row) == 0.0) {
            curvature.clear();
        }
        Quadratic { constant: program.objective(origin), gradient: gradient.collect(), curvature }
    }
}

/// A sparse dot product, taken as 0 where it is only what cancellation left.
fn denoised_sum(rates: &[(usize, f64)], dense: &[f64]) -> f64 {
    let sum = Sum::of(rates.iter().map(|&(index, rate)| rate * dense[index]));
    if sum.value.abs() <= CANCELLED * sum.size { 0.0 } else { sum.value }
}

/// For each variable that moves at all, a rate for each term.
struct Drift {
    rates: Vec<Vec<f64>>,
    terms: usize,
}

impl Drift {
    fn new(family: &Family) -> Self {
        Self {
            rates: vec![Vec::new(); family.program.column_count() + family.program.row_count()],
            terms: family.terms.len(),
        }
    }

    fn add(&mut self, variable: usize, term: usize, rate: f64) {
        self.rates[variable].resize(self.terms, 0.0);
        let sum = self.rates[variable][term] + rate;
        self.rates[variable][term] = if sum.abs() <= CANCELLED * rate.abs() { 0.0 } else { sum };
    }

    fn moving(&self) -> impl Iterator<Item = (usize, &[f64])> {
        self.rates.iter().map(Vec::as_slice).enumerate().filter(|(_, rates)| !rates.is_empty())
    }
}
