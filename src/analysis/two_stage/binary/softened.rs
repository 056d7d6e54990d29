//! The second stage with the random parameters moved from its rows into its cost (sections 3.3.1 and 3.3.2).

use crate::analysis::two_stage::modelled::Modelled;
use crate::analysis::two_stage::{Program, Recourse, Step};
use crate::lp::Status;
use crate::model::staged::Scenario;
use crate::model::{Affine, Interval};

/// Newton's method takes at most this many steps, and none that multiplies the weight by more than `LONGEST_STEP`.
/// A weight counts as at least 1 there, which is a usual cost.
const MOST_STEPS: usize = 40;
const LONGEST_STEP: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// One stand-in for each parameter (Theorem 6). A product with a variable still goes McCormick's way.
    Penalty,
    /// One stand-in for each parameter in each row, which is the dual of (3.3.4b-ℓ).
    McCormick,
}

pub struct Softened {
    program: Program,
    costs: Vec<Affine>,
    /// A column that should be 0 while a parameter has a value.
    breaches: Vec<(usize, (usize, bool))>,
}

impl Softened {
    pub fn of(stages: &Modelled, form: Form) -> Self {
        let mut softened = Self { program: stages.frame.clone(), costs: stages.costs.clone(), breaches: Vec::new() };
        let mut stand_ins = vec![None; stages.costs.len()];
        for rule in &stages.rules {
            let mut sum = rule.sum.clone();
            for (&term, shift) in &rule.shifts {
                if form == Form::Penalty && shift.slopes.is_empty() {
                    sum = sum.with(*stand_ins[term].get_or_insert_with(|| softened.stand_in(term)), shift.constant);
                    continue;
                }
                // It may differ from the product only in the direction that makes the row harder.
                let (product, harmless) = (softened.program.column(0.0, Interval::FREE), rule.limits.recession());
                softened.keep_while((term, true), shift.clone().with(product, -1.0), harmless);
                softened.keep_while((term, false), Affine::default().with(product, -1.0), harmless);
                sum = sum.with(product, 1.0);
            }
            match rule.condition {
                Some(condition) => softened.keep_while(condition, sum, rule.limits),
                None => _ = softened.program.keep(sum, rule.limits),
            }
        }
        softened
    }

    fn breach(&mut self, condition: (usize, bool)) -> usize {
        let column = self.program.column(0.0, Interval::NONNEGATIVE);
        self.breaches.push((column, condition));
        column
    }

    fn stand_in(&mut self, term: usize) -> usize {
        let [value, rest] = [false, true].map(|when| self.breach((term, when)));
        self.program.linear.add_row([(value, 1.0), (rest, 1.0)], Interval::point(1.0));
        value
    }

    /// The indicator form of Corollary 2.
    fn keep_while(&mut self, condition: (usize, bool), sum: Affine, limits: Interval) {
        let breach = self.breach(condition);
        if limits.is_point() {
            // The two margins already keep it from being negative.
            self.program.linear.bounds[breach] = Interval::FREE;
        }
        for margin in sum.margins(limits) {
            self.program.keep(margin.with(breach, 1.0), Interval::NONNEGATIVE);
        }
    }

    /// The program, and what each parameter adds to its cost. A breach is forbidden outright where its parameter is
    /// `fixed` or the `weight` is infinite.
    pub fn weighed(&self, weight: f64, fixed: &[Option<bool>]) -> (Program, Vec<Affine>) {
        let (mut program, mut costs) = (self.program.clone(), self.costs.clone());
        for &(column, (term, when)) in &self.breaches {
            match fixed.get(term).copied().flatten() {
                Some(value) if value != when => {}
                None if weight.is_finite() => {
                    program.linear.costs[column] = if when { 0.0 } else { weight };
                    costs[term].slopes.push((column, if when { weight } else { -weight }));
                }
                _ => program.linear.bounds[column] = Interval::point(0.0),
            }
        }
        (program, costs)
    }

    /// The least weight from `weight` up at which no breach pays in the scenario, by Newton's method.
    pub fn sufficient(&self, mut weight: f64, scenario: &Scenario, recourse: &mut Recourse) -> Step<f64> {
        let cost = recourse.cost(scenario)?;
        for _ in (0..MOST_STEPS).take_while(|_| cost.is_finite()) {
            let (mut program, costs) = self.weighed(weight, &[]);
            costs.iter().zip(scenario.iter()).for_each(|(cost, &value)| program.charge(cost, value));
            program.pin(recourse.decision());
            // Beside the cost, or a usual one.
            let tolerance = 10.0 * program.accuracy() * cost.abs().max(1.0);
            weight = match recourse.solve(program) {
                Err(Status::Unbounded) => (4.0 * weight).max(1.0),
                Err(Status::Interrupted) => return Err(Status::Interrupted),
                Ok(solved) if cost - solved.objective > tolerance => {
                    let breached = self.breaches.iter().filter(|(_, (term, when))| scenario[*term] == f64::from(*when));
                    let total: f64 = breached.map(|breach| solved.values[breach.0]).sum();
                    weight
                        + ((cost - solved.objective) / total.max(f64::MIN_POSITIVE)).min(LONGEST_STEP * weight.max(1.0))
                }
                _ => break,
            };
        }
        Ok(weight)
    }
}
