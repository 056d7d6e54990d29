//! Attained values when a term moves a matrix coefficient. The value is then neither convex nor concave nor even
//! continuous, so this is a search and gives no bound.

use super::breakage::Breakage;
use super::domain::Domain;
use super::joint::Joint;
use super::study::Bracket;
use super::tolerance::NEGLIGIBLE_GAIN;
use super::{Extreme, Findings};
use crate::analysis::parametric::Family;
use crate::linalg::small::{between, scaled};
use crate::lp::{Budget, Place, Settings, Simplex, Status};
use crate::model::{LinearProgram, Model, Side, Target};

const STARTS: usize = 24;
const MOST_STEPS: usize = 25;
const SHARES: [f64; 6] = [1.0, 0.5, 0.2, 0.05, 0.01, 0.002];

struct Search<'a> {
    model: &'a Model,
    domain: &'a Domain,
    units: &'a [f64],
    budget: Budget<'a>,
    findings: Findings,
}

/// Steepest descent and ascent within the set, from the nominal point and from random extreme points.
pub fn search(
    model: &Model,
    domain: &Domain,
    units: &[f64],
    budget: Budget,
    observe: &mut dyn FnMut(&Findings),
) -> Findings {
    let mut set = Joint::new(&Family::unmoved(LinearProgram::default(), domain.dimension()), domain, false);
    let mut search = Search { model, domain, units, budget, findings: Findings::default() };
    let mut random = fastrand::Rng::with_seed(1);
    let mut start = vec![0.0; domain.dimension()];
    for _ in (0..STARTS).take_while(|_| !budget.is_spent()) {
        Extreme::BOTH.into_iter().for_each(|extreme| _ = search.descend(extreme, &start, &mut set));
        observe(&search.findings);
        let corner = set.minimize(&domain.random_direction(&mut random), &[], budget);
        start = corner.map_or(start, |corner| corner.point);
    }
    search.findings
}

impl Search<'_> {
    fn descend(&mut self, extreme: Extreme, start: &[f64], set: &mut Joint) -> Option<()> {
        let sign = extreme.sign();
        let mut point = start.to_vec();
        let (mut value, mut slope) = self.visit(&point)?;
        for _ in 0..MOST_STEPS {
            let corner = set.minimize(&scaled(&slope, sign), &[], self.budget).ok()?.point;
            (point, (value, slope)) = SHARES.into_iter().find_map(|share| {
                let next = between(&point, &corner, share);
                self.visit(&next)
                    .filter(|found| sign * (value - found.0) > NEGLIGIBLE_GAIN * value.abs())
                    .map(|found| (next, found))
            })?;
        }
        Some(())
    }

    /// The minimised objective and its gradient at `point`, if it has an optimum.
    fn visit(&mut self, point: &[f64]) -> Option<(f64, Vec<f64>)> {
        let point = Some(self.domain.retract(point)).filter(|_| !self.budget.is_spent())?;
        let changes: Vec<f64> = point.iter().zip(self.units).map(|(value, unit)| value * unit).collect();
        let mut simplex =
            Simplex::in_any_units(self.model.uncertainty.apply(&self.model.program, &changes), Settings::default());
        match simplex.solve_confirmed(self.budget) {
            Status::Optimal => {}
            Status::Infeasible => self.findings.infeasible = Breakage::At(point.clone()),
            Status::Unbounded => self.findings.unbounded = Breakage::At(point.clone()),
            Status::Interrupted | Status::Stalled => return None,
        }
        if [&self.findings.infeasible, &self.findings.unbounded].contains(&&Breakage::At(point.clone())) {
            return None;
        }
        let sign = self.model.program.sense.sign();
        let value = sign * simplex.net_objective();
        if self.findings.brackets.is_none() {
            self.findings.anchor = Some(point.clone());
        }
        let brackets = self.findings.brackets.get_or_insert([Bracket::UNKNOWN; 2]);
        for (bracket, extreme) in
            brackets.iter_mut().zip(Extreme::BOTH).filter(|(bracket, extreme)| extreme.sign() * value < bracket.value)
        {
            (bracket.value, bracket.point) = (extreme.sign() * value, point.clone());
        }
        let terms = self.model.uncertainty.terms.iter().zip(self.units);
        let slope = terms.map(|(term, unit)| {
            sign * unit * term.effects.iter().map(|effect| effect.rate * worth(&simplex, effect.target)).sum::<f64>()
        });
        Some((value, slope.collect()))
    }
}

/// The change of the objective per unit of `target`.
fn worth(simplex: &Simplex, target: Target) -> f64 {
    let width = simplex.program().column_count();
    let of_end = |variable: usize, side: Side| {
        let price = simplex.reduced_cost_of(variable);
        let pressed = if price * simplex.program().sense.sign() > 0.0 { Side::Low } else { Side::High };
        if simplex.place_of(variable) != Place::Basic && side == pressed { price } else { 0.0 }
    };
    match target {
        Target::Offset => 1.0,
        Target::Cost(column) => simplex.value_of(column),
        Target::Bound(column, side) => of_end(column, side),
        Target::Limit(row, side) => of_end(width + row, side),
        Target::Entry { row, column } => -simplex.reduced_cost_of(width + row) * simplex.value_of(column),
    }
}
