//! What is known so far about a family's lowest and highest value over a set. Every method reports here.

use super::domain::Domain;
use super::joint::Joint;
use super::{Extreme, Method};
use crate::analysis::parametric::{Family, Finding, Probe};
use crate::linalg::small::between;
use crate::lp::Budget;
use crate::model::Interval;

/// One extreme as a minimisation: the highest value is held negated. `bound <= extreme <= value`.
#[derive(Clone, Debug)]
pub struct Bracket {
    pub value: f64,
    pub point: Vec<f64>,
    pub bound: f64,
    pub method: Method,
    /// False if the bound rests on a dual point whose infeasibility could not be paid for.
    pub proven: bool,
}

impl Bracket {
    pub const UNKNOWN: Self = Self {
        value: f64::INFINITY,
        point: Vec::new(),
        bound: f64::NEG_INFINITY,
        method: Method::Search,
        proven: true,
    };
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
    /// `None` if no point of the set has an optimum, or none was found in time.
    pub fn new(
        family: Family,
        domain: &'a Domain,
        goal: Goal,
        budget: Budget<'a>,
        observer: Observer<'a>,
    ) -> Option<Self> {
        let mut study = Self {
            probe: Probe::new(family),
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
            let inside = Joint::new(study.probe.family(), domain, true).minimize(&[], &[], budget).ok()?;
            study.offer(&inside.point)?;
            study.anchor = study.brackets[0].point.clone();
        }
        Some(study)
    }

    pub fn bracket(&self, extreme: Extreme) -> &Bracket {
        &self.brackets[extreme as usize]
    }

    pub fn into_brackets(self) -> [Bracket; 2] {
        self.brackets
    }

    /// A bound at or above this settles `extreme`.
    pub fn target(&self, extreme: Extreme) -> f64 {
        let value = self.bracket(extreme).value;
        match self.goal {
            Goal::Gap(gap) => value - gap * value.abs().max(1.0),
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
            for extreme in Extreme::BOTH {
                let (bracket, value) = (&mut self.brackets[extreme as usize], extreme.sign() * value);
                if value < bracket.value - 1e-12 * value.abs() {
                    (bracket.value, bracket.point) = (value, point.to_vec());
                    if bracket.bound > value + 1e-6 * value.abs().max(1.0) && !bracket.proven {
                        (bracket.bound, bracket.method, bracket.proven) = (f64::NEG_INFINITY, Method::Search, true);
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
        let nearby = [1e-8, 1e-6].into_iter().find_map(|reach| {
            for (term, &value) in point.iter().enumerate() {
                mender.confine(term, Interval::new(value - reach, value + reach).intersection(domain.ranges[term]));
            }
            mender.minimize(&[], &[], self.budget).ok()
        })?;
        let nearby = domain.retract(&nearby.point);
        [0.0, 1e-7].into_iter().find_map(|share| self.visit(&between(&nearby, &self.anchor, share)).value())
    }

    /// Takes a lower bound on `extreme`, as a minimisation, if it is better than the one in hand.
    pub fn limit(&mut self, extreme: Extreme, bound: f64, method: Method, proven: bool) {
        let bracket = &mut self.brackets[extreme as usize];
        let refuted = !proven && bound > bracket.value + 1e-6 * bracket.value.abs().max(1.0);
        let proves_same = proven && !bracket.proven && bound >= bracket.bound - 1e-6 * bound.abs().max(1.0);
        if (bound > bracket.bound || proves_same) && !refuted {
            (bracket.bound, bracket.method, bracket.proven) = (bound.min(bracket.value), method, proven);
        }
        self.publish();
    }
}
