//! Holds a decomposition's answer against the model as it was written.
//!
//! An optimum needs a point that keeps every row, and a bound that meets its objective. For prices `π` on the linking
//! rows the bound is `π · limits + Σ min (costs − π · links) · x`, with each block's minimum checked on its own. Where
//! no such bound closes the gap, and for every other status, a checked solve of the whole model must agree.

use super::{GAP, LEAST_OBJECTIVE, Outcome, Part, Restated};
use crate::check::{Checker, Doubt, Precision, Sum, safe_bound};
use crate::lp::{self, Budget, Plan, Status};
use crate::mip::{self, Problem, Verdict};
use crate::model::{Interval, LinearProgram, Sense, Side};

/// For a mixture of vertices, each of which has its own round-off.
const MIXTURE: Precision = Precision { relative: 1e-8, dust: 1e-10 };
/// A net cost below this share of its terms is 0.
const NEGLIGIBLE_COST: f64 = 1e-10;
/// The share of the objective's terms that round-off may leave in a gap.
const ROUND_OFF: f64 = 1e-12;

/// What a method promises.
#[derive(Clone, Copy)]
pub struct Claim {
    /// The relative gap and miss of the linking rows at which it stops, if it is not exact.
    pub tolerance: Option<f64>,
    /// Whether it optimises over mixtures of the blocks' integer points, and not over the points themselves.
    pub mixes_integers: bool,
}

/// The status of a checked solve, and for an optimum the bound on the objective.
fn solved(program: &LinearProgram, integer: &[bool], budget: Budget) -> (Status, f64) {
    if !integer.contains(&true) {
        let run = lp::solve(program, &Plan::default(), budget);
        return (run.status, if run.status == Status::Optimal { run.simplex.objective() } else { f64::NAN });
    }
    let problem = Problem::new(program.clone(), integer.to_vec());
    let outcome = mip::solve(&problem, &mip::Settings::for_subproblems(), budget, &mut |_| {});
    let status = match outcome.verdict {
        Verdict::Optimal => Status::Optimal,
        Verdict::Infeasible => Status::Infeasible,
        Verdict::Unbounded => Status::Unbounded,
        Verdict::Limit(_) => Status::Stalled,
    };
    (status, outcome.bound)
}

struct Review<'a> {
    restated: &'a Restated<'a>,
    claim: Claim,
    /// The model as a minimisation, in which all costs and bounds here are meant.
    program: LinearProgram,
    sign: f64,
    integer: Vec<bool>,
    budget: Budget<'a>,
}

/// `outcome`, which is in the model's units, with a status that has been checked. Any other becomes `Stalled`.
pub fn confirmed(restated: &Restated, claim: Claim, mut outcome: Outcome, budget: Budget) -> Outcome {
    let model = restated.model;
    let sign = model.program.sense.sign();
    let program = LinearProgram {
        sense: Sense::Minimize,
        costs: model.program.costs.iter().map(|cost| sign * cost).collect(),
        offset: sign * model.program.offset,
        ..model.program.clone()
    };
    let integer = model.variables.iter().map(|variable| variable.integer).collect();
    let review = Review { restated, claim, program, sign, integer, budget };

    let verdict = match outcome.status {
        Status::Interrupted => return outcome,
        Status::Optimal => review.optimum(&mut outcome).map(|()| Status::Optimal),
        claimed => review.failure(claimed),
    };
    match verdict {
        Ok(status) => outcome.end(status),
        Err(_) if budget.is_spent() => outcome.status = Status::Interrupted,
        Err(doubt) => outcome.cast_doubt(doubt),
    }
    outcome
}

impl Review<'_> {
    /// A method that stalled may yet have met a model with no optimum.
    fn failure(&self, claimed: Status) -> Result<Status, Doubt> {
        let relaxed = solved(&self.program, &[], self.budget).0;
        let status = match claimed {
            _ if relaxed == Status::Infeasible || !self.integer.contains(&true) => relaxed,
            // Mixtures have the relaxation's rays.
            Status::Unbounded if self.claim.mixes_integers => relaxed,
            Status::Stalled => Status::Stalled,
            _ => {
                let costless = LinearProgram { costs: vec![0.0; self.integer.len()], ..self.program.clone() };
                match solved(&costless, &self.integer, self.budget).0 {
                    Status::Optimal => relaxed,
                    status => status,
                }
            }
        };
        match (status, claimed) {
            (Status::Infeasible | Status::Unbounded, _) => Ok(status),
            (_, Status::Infeasible) => Err(Doubt::NoContradiction),
            (_, Status::Unbounded) => Err(Doubt::NoRay),
            _ => Err(Doubt::NoAnswer),
        }
    }

    fn optimum(&self, outcome: &mut Outcome) -> Result<(), Doubt> {
        let values = self.restated.structure.joined(&outcome.points);
        self.point(&values)?;

        let objective = self.program.objective(&values);
        let terms = Sum::of(self.program.costs.iter().zip(&values).map(|(cost, value)| cost * value)).size;
        let size = objective.abs().max(LEAST_OBJECTIVE * self.restated.cost_unit());
        let allowed = self.claim.tolerance.unwrap_or(GAP) * size + ROUND_OFF * terms;
        let meets = |bound: &f64| (objective - bound).abs() <= allowed;

        let own = outcome.checked_bound.map(|bound| self.sign * bound).or_else(|| self.lagrangian(&outcome.duals));
        let bound = own.filter(meets).or_else(|| self.whole_optimum().filter(meets)).ok_or(Doubt::Gap)?;
        // The method's own bound stands, unless it claims more than the check allows.
        if outcome.bound.is_none_or(|claimed| self.sign * claimed > bound + allowed) {
            outcome.bound = Some(self.sign * bound);
        }
        Ok(())
    }

    fn point(&self, values: &[f64]) -> Result<(), Doubt> {
        let is_fractional = |column: &usize| self.integer[*column] && values[*column].fract() != 0.0;
        if let Some(column) = (0..values.len()).find(is_fractional).filter(|_| !self.claim.mixes_integers) {
            return Err(Doubt::Breach(column));
        }
        let Some(tolerance) = self.claim.tolerance else { return Checker::new(&self.program, MIXTURE).point(values) };

        // The linking rows need hold only to the tolerance.
        let mut unlinked = self.program.clone();
        self.restated.structure.master.rows.iter().for_each(|&row| unlinked.limits[row] = Interval::FREE);
        Checker::new(&unlinked, MIXTURE).point(values)?;
        if self.restated.violation(values) <= tolerance { Ok(()) } else { Err(Doubt::NoAnswer) }
    }

    fn whole_optimum(&self) -> Option<f64> {
        let is_comparable = !self.claim.mixes_integers;
        let (status, bound) = is_comparable.then(|| solved(&self.program, &self.integer, self.budget))?;
        (status == Status::Optimal).then_some(bound)
    }

    /// `duals` are by part, and the master's are the prices.
    fn lagrangian(&self, duals: &[Vec<f64>]) -> Option<f64> {
        let structure = self.restated.structure;
        let mut bound = self.program.offset;
        let mut costs: Vec<Sum> = self.program.costs.iter().map(|&cost| Sum::of([cost])).collect();
        for (&row, price) in structure.master.rows.iter().zip(duals.last()?) {
            let price = self.sign * price;
            if price != 0.0 {
                bound += price * self.program.limits[row].end(if price > 0.0 { Side::Low } else { Side::High });
                self.program.rows.line(row).iter().for_each(|(column, entry)| costs[column].add(-price * entry));
            }
        }
        let net = |cost: &Sum| if cost.value.abs() <= NEGLIGIBLE_COST * cost.size { 0.0 } else { cost.value };
        let costs: Vec<f64> = costs.iter().map(net).collect();

        for (block, duals) in structure.blocks.iter().zip(duals) {
            bound += self.least(block, &costs, duals)?;
        }
        let rest = Part { rows: Vec::new(), ..structure.master.clone() };
        Some(bound + self.least(&rest, &costs, &[])?)
    }

    /// A bound on the part's least cost. Its `duals`, if it has given them, spare a solve.
    fn least(&self, part: &Part, costs: &[f64], duals: &[f64]) -> Option<f64> {
        let costs = part.columns.iter().map(|&column| costs[column]).collect();
        let program = LinearProgram { costs, ..part.program(&self.program) };
        let integer = part.integer(self.restated.model);
        if duals.len() == part.rows.len() && !integer.contains(&true) {
            let bound =
                safe_bound(&program, Some(&program.costs), duals.iter().map(|dual| self.sign * dual).enumerate());
            if bound.is_finite() {
                return Some(bound);
            }
        }
        let (status, bound) = solved(&program, &integer, self.budget);
        (status == Status::Optimal).then_some(bound)
    }
}
