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
mod quadratic;
mod relaxation;
mod schedule;
mod study;
mod vertices;

pub use breakage::Breakage;
pub use classical::Classical;
pub use domain::Domain;

pub use study::Bracket;

use super::parametric::Family;
use crate::lp::Budget;
use crate::model::{Method, Model, Term};
use schedule::Schedule;
use study::{Goal, Study};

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
}

impl Default for Findings {
    fn default() -> Self {
        Self { brackets: None, infeasible: Breakage::Undecided, unbounded: Breakage::Undecided, too_large: false }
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
    let family = Family::new(&model.program, &model.uncertainty.terms, units);
    let infeasible = breakage::infeasibility(&family, domain, budget.share(0.15));
    let unbounded = breakage::unboundedness(&family, domain, infeasible == Breakage::Never, budget.share(0.15));
    let has_rays = [unbounded != Breakage::Never, infeasible != Breakage::Never];
    let findings = Findings { infeasible, unbounded, ..Findings::default() };

    let mut relay = |brackets: &[Bracket; 2]| {
        if brackets[0].value.is_finite() {
            observe(&|| Findings { brackets: Some(brackets.clone()), ..findings.clone() });
        }
    };
    let Some(mut study) = Study::new(family, domain, Goal::Gap(settings.gap), budget, &mut relay) else {
        return findings;
    };
    let mut schedule = Schedule::start(&mut study, has_rays, settings.strategy != Strategy::Relaxation);
    schedule.run(&mut study, settings.strategy, settings.families);
    Findings { brackets: Some(study.into_brackets()), too_large: schedule.too_large, ..findings }
}
