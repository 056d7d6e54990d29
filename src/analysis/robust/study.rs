//! What is known so far about a family's lowest and highest value over a set. Every method reports here.

use super::domain::Domain;
use super::joint::Joint;
use super::relaxation::Evidence;
use super::tolerance::{CONTRADICTION, SAME_VALUE};
use super::{Extreme, Method};
use crate::analysis::parametric::{Family, Finding, Probe};
use crate::linalg::small::between;
use crate::lp::{Budget, Status};
use crate::model::Interval;
use std::rc::Rc;

const LEAST_SIZES: Interval = Interval::new(1.0 / 128.0, 1.0);
/// How far, in the terms' ranges, a point may move to get an optimum; and how far on towards the anchor.
const MENDING_REACHES: [f64; 2] = [1e-8, 1e-6];
const MENDING_SHARES: [f64; 2] = [0.0, 1e-7];

/// One extreme as a minimisation: the highest value is held negated. `bound <= extreme <= value`.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub value: f64,
    pub point: Vec<f64>,
    pub bound: f64,
    pub method: Method,
    /// False if the bound rests on a dual point whose infeasibility could not be paid for.
    is_paid_for: bool,
    /// The dual point behind a bound from the relaxation.
    pub(super) evidence: Option<Rc<Evidence>>,
    /// Whether the bound has passed a check in exact or outward-rounded arithmetic.
    pub proven: bool,
}

impl Bracket {
    pub const UNKNOWN: Self = Self {
        value: f64::INFINITY,
        point: Vec::new(),
        bound: f64::NEG_INFINITY,
        method: Method::Search,
        is_paid_for: true,
        evidence: None,
        proven: false,
    };

    pub(super) fn times(self, unit: f64) -> Self {
        Self { value: unit * self.value, bound: unit * self.bound, ..self }
    }
}

/// What a gap is measured against when the value is near 0, in the units of the equilibrated `family`. That is 1 in
/// the model's own units, unless that is more than a usual term's share or too little for floating point.
pub fn least_size(family: &Family) -> f64 {
    (1.0 / family.units.objective).clamp(LEAST_SIZES.low, LEAST_SIZES.high)
}

/// When an extreme is known well enough.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// Value and bound agree to this relative gap.
    Gap(f64),
    /// It is known whether the lowest value is below minus this. The highest is not wanted.
    Sign(f64),
}

pub type Observer<'a> = &'a mut dyn FnMut(&[Bracket; 2]);

pub struct Study<'a> {
    pub probe: Probe,
    pub domain: &'a Domain,
    /// A point with an optimum.
    pub anchor: Vec<f64>,
    pub goal: Goal,
    pub budget: Budget<'a>,
    pub random: fastrand::Rng,
    brackets: [Bracket; 2],
    /// Mends points that round-off put just outside the feasible ones; built on first need.
    mender: Option<Joint>,
    observer: Observer<'a>,
}

impl<'a> Study<'a> {
    /// The error is `Infeasible` if no point of the set has an optimum, and otherwise says why none was found.
    pub fn new(
        family: Family,
        domain: &'a Domain,
        goal: Goal,
        budget: Budget<'a>,
        observer: Observer<'a>,
    ) -> Result<Self, Status> {
        let mut study = Self {
            probe: Probe::quick(family),
            domain,
            anchor: vec![0.0; domain.dimension()],
            goal,
            budget,
            random: fastrand::Rng::with_seed(1),
            brackets: [Bracket::UNKNOWN; 2],
            mender: None,
            observer,
        };
        let origin = study.anchor.clone();
        if !matches!(study.visit(&origin), Finding::Optimal(_)) {
            let mut joint = Joint::new(study.probe.family(), domain, true);
            let inside = joint.minimize(&[], &[], budget);
            let inside =
                inside.map_err(|_| if joint.is_empty(budget) { Status::Infeasible } else { Status::Stalled })?;
            study.offer(&inside.point).ok_or(Status::Stalled)?;
            study.anchor = study.brackets[0].point.clone();
        }
        Ok(study)
    }

    pub fn bracket(&self, extreme: Extreme) -> &Bracket {
        &self.brackets[extreme as usize]
    }

    pub fn into_brackets(self) -> [Bracket; 2] {
        self.brackets
    }

    /// What differences near `value` are measured against.
    pub fn size(&self, value: f64) -> f64 {
        value.abs().max(least_size(self.probe.family()))
    }

    /// A bound at or above this settles `extreme`.
    pub fn target(&self, extreme: Extreme) -> f64 {
        let value = self.bracket(extreme).value;
        match self.goal {
            Goal::Gap(gap) => value - gap * self.size(value),
            Goal::Sign(tolerance) if extreme == Extreme::Best && value >= -tolerance => -tolerance,
            Goal::Sign(_) => f64::NEG_INFINITY,
        }
    }

    pub fn is_settled(&self, extreme: Extreme) -> bool {
        self.bracket(extreme).bound >= self.target(extreme)
    }

    pub fn unsettled(&self) -> Vec<Extreme> {
        Extreme::BOTH.into_iter().filter(|&extreme| !self.is_settled(extreme)).collect()
    }

    /// Lets the observer see the brackets. Long stretches without news call it too, as it may have skipped the last.
    pub fn publish(&mut self) {
        (self.observer)(&self.brackets);
    }

    /// Solves at `point`, which must be in the set, and keeps it if it beats either extreme so far.
    pub fn visit(&mut self, point: &[f64]) -> Finding {
        let finding = self.probe.solve(point, self.budget);
        if let Finding::Optimal(value) = finding {
            let size = self.size(value);
            for extreme in Extreme::BOTH {
                let bracket = &mut self.brackets[extreme as usize];
                let value = extreme.sign() * value;
                if value < bracket.value - SAME_VALUE * size {
                    (bracket.value, bracket.point) = (value, point.to_vec());
                    if bracket.bound > value + CONTRADICTION * size {
                        *bracket = Bracket { value, point: point.to_vec(), ..Bracket::UNKNOWN };
                    }
                    bracket.bound = bracket.bound.min(value);
                }
            }
        }
        self.publish();
        finding
    }

    /// Like `visit`, for a point that round-off may have put just outside the set or the feasible points.
    pub fn offer(&mut self, point: &[f64]) -> Option<f64> {
        let point = self.domain.retract(point);
        if let Some(value) = self.visit(&point).value() {
            return Some(value);
        }
        let (family, domain) = (self.probe.family(), self.domain);
        let mender = self.mender.get_or_insert_with(|| Joint::new(family, domain, true).flattened());
        let nearby = MENDING_REACHES.into_iter().find_map(|reach| {
            for (term, &value) in point.iter().enumerate() {
                mender.confine(term, Interval::new(value - reach, value + reach).intersection(domain.ranges[term]));
            }
            mender.minimize(&[], &[], self.budget).ok()
        })?;
        let nearby = domain.retract(&nearby.point);
        MENDING_SHARES.into_iter().find_map(|share| self.visit(&between(&nearby, &self.anchor, share)).value())
    }

    /// Takes a lower bound on `extreme`, as a minimisation, if it is better than the one in hand.
    pub fn limit(&mut self, extreme: Extreme, bound: f64, method: Method) {
        self.take(extreme, bound, method, true, None);
    }

    /// `limit`, from the relaxation. Without `evidence` the dual point's infeasibility has not been paid for.
    pub fn limit_by_relaxation(&mut self, extreme: Extreme, bound: f64, evidence: Option<Rc<Evidence>>) {
        self.take(extreme, bound, Method::Semidefinite, evidence.is_some(), evidence);
    }

    fn take(
        &mut self,
        extreme: Extreme,
        bound: f64,
        method: Method,
        is_paid_for: bool,
        evidence: Option<Rc<Evidence>>,
    ) {
        let noise = CONTRADICTION * self.size(self.bracket(extreme).value);
        let bracket = &mut self.brackets[extreme as usize];
        let is_refuted = bound > bracket.value + noise && bound.is_finite();
        let is_firmer = is_paid_for && !bracket.is_paid_for && bound >= bracket.bound - noise;
        if (bound > bracket.bound || is_firmer) && !is_refuted {
            let point = std::mem::take(&mut bracket.point);
            *bracket =
                Bracket { bound: bound.min(bracket.value), method, is_paid_for, evidence, point, ..bracket.clone() };
        }
        self.publish();
    }
}
