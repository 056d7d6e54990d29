//! Whether the set holds data that makes the model infeasible or unbounded: the paper's p⁺ or p⁻ being infinite.
//!
//! Each is the sign of the lowest value of a family of rays, so the methods for the extremes decide it too.

use super::Extreme;
use super::domain::Domain;
use super::schedule::Schedule;
use super::study::{Goal, Study};
use super::tolerance::MODEL_SIMPLEX;
use crate::analysis::parametric::{Family, Finding, Probe};
use crate::lp::Budget;
use crate::model::units::typical;

#[derive(Clone, Debug, PartialEq)]
pub enum Breakage {
    Never,
    /// At this point of the set.
    At(Vec<f64>),
    Undecided,
}

pub fn infeasibility(family: &Family, domain: &Domain, budget: Budget) -> Breakage {
    // A ray of the dual is a proof of infeasibility.
    let breaks = |finding: Finding| matches!(finding, Finding::Infeasible(_));
    decide(family, family.dual().0.rays(), domain, budget, breaks)
}

pub fn unboundedness(family: &Family, domain: &Domain, always_feasible: bool, budget: Budget) -> Breakage {
    let breaks = |finding: Finding| matches!(finding, Finding::Unbounded(_));
    let mut rays = family.rays();
    match decide(family, rays.clone(), domain, budget.share(0.5), breaks) {
        Breakage::Undecided if !always_feasible => {
            // The ray may have been found where the model is infeasible, which does not count.
            rays.require_feasible(family);
            decide(family, rays, domain, budget, breaks)
        }
        decided => decided,
    }
}

fn decide(family: &Family, rays: Family, domain: &Domain, budget: Budget, breaks: fn(Finding) -> bool) -> Breakage {
    let mut probe = Probe::quick(family.clone());
    let origin = vec![0.0; domain.dimension()];
    if breaks(probe.solve(&origin, budget)) {
        return Breakage::At(origin);
    }
    // The box is often safe as a whole, and is quicker to settle than the set within it.
    let is_box = domain.groups().next().is_none();
    if !is_box && lowest_point(&rays, &domain.enclosing_box(), budget.share(0.3), false) == Breakage::Never {
        return Breakage::Never;
    }
    match lowest_point(&rays, domain, budget, true) {
        Breakage::At(point) if !breaks(probe.solve(&point, budget)) => Breakage::Undecided,
        found => found,
    }
}

/// Where `rays` is negative. Unless `thorough`, only the shortcuts that need no search are tried.
fn lowest_point(rays: &Family, domain: &Domain, budget: Budget, thorough: bool) -> Breakage {
    const STARTS: usize = 12;
    const CELLS: usize = 2000;
    let tolerance = MODEL_SIMPLEX * typical(rays.program.costs.iter().copied()).max(1.0);
    let mut ignore = |_: &_| {};
    let Ok(mut study) = Study::new(rays.clone(), domain, Goal::Sign(tolerance), budget, &mut ignore) else {
        return Breakage::Undecided;
    };
    let mut schedule = Schedule::start(&mut study, [false; 2], true);
    schedule.solve_convex(&mut study);
    schedule.envelopes(&mut study);
    if thorough {
        let cover = schedule.try_quickly(&mut study);
        schedule.sample(&mut study, STARTS);
        cover.into_iter().for_each(|mut cover| cover.advance(&mut study, CELLS));
    }
    match study.bracket(Extreme::Best) {
        bracket if bracket.value < -tolerance => Breakage::At(bracket.point.clone()),
        bracket if bracket.bound >= -tolerance => Breakage::Never,
        _ => Breakage::Undecided,
    }
}
