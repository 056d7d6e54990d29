//! Robust sensitivity: the best and the worst optimal value over an uncertainty set, after Xu and Burer, *Robust
//! Sensitivity Analysis of the Optimal Value of Linear Programming*. `docs/robust.md` explains the methods.
//!
//! The extremes here are the paper's finite variants q⁻ and q⁺: they range over the points that have an optimum.

mod attack;
mod breakage;
mod classical;
mod cover;
mod domain;
mod envelope;
mod joint;
mod lifting;
mod matrix;
mod products;
mod proof;
mod quadratic;
mod relaxation;
mod schedule;
mod study;
mod tolerance;
mod trend;
mod vertices;

pub use breakage::Breakage;
pub use classical::Classical;
pub use domain::Domain;

pub use study::Bracket;

use super::parametric::Family;
use crate::lp::{Budget, Status};
use crate::model::number::trimmed;
use crate::model::{Method, Model, Term};
use proof::Claim;
use schedule::Schedule;
use study::{Goal, Study};

/// The proofs get this share of the time that is left. The rest is for solving at the data that was found.
const PROOF_SHARE: f64 = 0.7;

/// As the user's objective sees them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extreme {
    Best,
    Worst,
}

impl Extreme {
    pub const BOTH: [Self; 2] = [Self::Best, Self::Worst];

    /// The factor that makes this extreme of a minimisation a minimum.
    pub fn sign(self) -> f64 {
        if self == Self::Best { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Automatic,
    /// Without the semidefinite relaxation.
    Exact,
    /// The paper's method alone, to show how tight it is.
    Relaxation,
}

/// The families of constraints in the semidefinite relaxation.
#[derive(Clone, Copy, Debug)]
pub struct Families {
    pub rlt: bool,
    pub soc_rlt: bool,
    pub complementarity: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub gap: f64,
    pub strategy: Strategy,
    pub families: Families,
    /// The seconds that proving the bounds may take, and the most vertices to try. Without them no bound is proven.
    pub proof: Option<(f64, usize)>,
}

/// Points are in the domain's units, and values are those of the minimised objective.
#[derive(Clone, Debug)]
pub struct Findings {
    /// The best and the worst; `None` while no point with an optimum is known.
    pub brackets: Option<[Bracket; 2]>,
    pub infeasible: Breakage,
    pub unbounded: Breakage,
    /// The semidefinite relaxation was wanted and is too large.
    pub too_large: bool,
    /// A point with an optimum, once the search has ended.
    pub anchor: Option<Vec<f64>>,
    /// Gaps are measured against the value, or against this if that is smaller.
    pub least_size: f64,
    /// No point of the set has an optimum.
    pub is_void: bool,
}

impl Default for Findings {
    fn default() -> Self {
        Self {
            brackets: None,
            infeasible: Breakage::Undecided,
            unbounded: Breakage::Undecided,
            too_large: false,
            anchor: None,
            least_size: 1.0,
            is_void: false,
        }
    }
}

/// Analyses `model`, integrality aside, over `domain`, in which each term is measured in its entry of `units`.
pub fn analyse(
    model: &Model,
    domain: &Domain,
    units: &[f64],
    settings: Settings,
    budget: Budget,
    observe: &mut dyn FnMut(&dyn Fn() -> Findings),
) -> Findings {
    if model.uncertainty.terms.iter().any(Term::moves_matrix) {
        return matrix::search(model, domain, units, budget, &mut |findings| observe(&|| findings.clone()));
    }
    let family = Family::new(&model.program, &model.uncertainty.terms, units).equilibrated(budget);
    let unit = family.units.objective;
    let infeasible = breakage::infeasibility(&family, domain, budget.share(0.15));
    let unbounded = breakage::unboundedness(&family, domain, infeasible == Breakage::Never, budget.share(0.15));
    let has_rays = [unbounded != Breakage::Never, infeasible != Breakage::Never];
    let findings =
        Findings { infeasible, unbounded, least_size: unit * study::least_size(&family), ..Findings::default() };

    let mut relay = |brackets: &[Bracket; 2]| {
        if brackets[0].value.is_finite() {
            observe(&|| Findings {
                brackets: Some(brackets.clone().map(|bracket| bracket.times(unit))),
                ..findings.clone()
            });
        }
    };
    let mut study = match Study::new(family, domain, Goal::Gap(settings.gap), budget, &mut relay) {
        Ok(study) => study,
        Err(status) => return Findings { is_void: status == Status::Infeasible, ..findings },
    };
    let may_pin = settings.strategy != Strategy::Relaxation;
    let mut schedule = Schedule::start(&mut study, has_rays, may_pin);
    schedule.run(&mut study, settings.strategy, settings.families);

    let anchor = Some(study.anchor.clone());
    let targets = Extreme::BOTH.map(|extreme| unit * study.target(extreme));
    let mut brackets = study.into_brackets().map(|bracket| bracket.times(unit));
    if let Some((patience, most_vertices)) = settings.proof {
        let (stated, family) = as_stated(model, domain, units);
        let budget = budget.with_grace().share(PROOF_SHARE).at_most(patience);
        for (place, family) in [family.clone(), family.dual().0].iter().enumerate() {
            let own_budget = if place == 0 { budget.share(0.5) } else { budget };
            let claim = Claim::new(family, stated, may_pin && !has_rays[place], own_budget);
            prove(
                &mut brackets[place],
                &claim,
                if may_pin { most_vertices } else { 0 },
                targets[place],
                domain.set.is_polyhedral(),
            );
        }
    }
    Findings { brackets: Some(brackets), too_large: schedule.too_large, anchor, ..findings }
}

/// The set in the terms' own units, and the model's family over it.
fn as_stated<'a>(model: &Model, domain: &'a Domain, units: &[f64]) -> (&'a Domain, Family) {
    let enlargements: Vec<f64> =
        units.iter().zip(&domain.units.columns).map(|(unit, own)| trimmed(unit / own)).collect();
    (domain.as_stated(), Family::new(&model.program, &model.uncertainty.terms, &enlargements))
}

/// Puts a proven bound in place of the search's, unless it is only a weaker one that misses the `target`.
fn prove(bracket: &mut Bracket, claim: &Claim, most_vertices: usize, target: f64, is_polyhedral: bool) {
    let by_relaxation = bracket.evidence.as_ref().and_then(|evidence| claim.by_relaxation(evidence));
    let by_vertices = || (most_vertices > 0).then(|| claim.by_vertices(most_vertices, bracket.value)).flatten();
    let (bound, is_exact) = match by_relaxation {
        Some(bound) => (bound, false),
        None => match by_vertices() {
            Some(bound) => (bound, is_polyhedral),
            None => return,
        },
    };
    if is_exact || bound >= target || bracket.bound < target {
        if by_relaxation.is_none() && !matches!(bracket.method, Method::Convex | Method::Monotone) {
            bracket.method = Method::Vertices;
        }
        (bracket.bound, bracket.proven) = (bound, true);
    }
}
