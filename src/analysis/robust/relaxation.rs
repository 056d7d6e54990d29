//! Outer bounds from the semidefinite relaxation (the paper's (14)), and inner values from rounding it.

use super::Families;
use super::attack::Attack;
use super::lifting::{Lifting, Recipe, lift};
use super::study::Study;
use crate::conic::lifted::{Certificate, DualPoint, Progress, Run};
use crate::linalg::dense::Matrix;
use crate::linalg::small::{dot, scaled};
use std::rc::Rc;

/// First-order iterations between looks at the bound.
const STRIDE: usize = 50;
/// Strides allowed for finding a limit on the slacks.
const LIMIT_STRIDES: usize = 12;

/// A bound that moves by this share of the objective's size with the guess at the trace is no bound.
const GUESSWORK: f64 = 0.05;
/// A bound that moves by less than this share of the objective's size in three strides has come to rest.
const STEADY: f64 = 1e-3;

/// All that the proof needs to check a bound.
#[derive(Debug)]
pub struct Evidence {
    pub recipe: Recipe,
    pub dual_point: DualPoint,
    /// A limit on the sum of the slacks that the polyhedron leaves unlimited, with the dual point behind it.
    pub price_limit: Option<(f64, DualPoint)>,
}

pub struct Relaxation {
    lifting: Lifting,
    run: Run,
    /// No true point's squared forms add up to more. Without it, a dual point's infeasibility has no price.
    trace_limit: Option<f64>,
    price_limit: Option<(f64, DualPoint)>,
    /// For the best bound so far, if the trace has a limit.
    evidence: Option<Rc<Evidence>>,
    /// The bound after each stride.
    history: Vec<f64>,
    converged: bool,
    pub has_dual: bool,
}

impl Relaxation {
    pub fn new(attack: &Attack, study: &Study, families: Families, with_dual: bool) -> Option<Self> {
        let lifting = lift(attack, study, families, with_dual)?;
        let run = Run::new(&lifting.lifted, &lifting.objective);
        let price_limit = price_limit(&lifting, study);
        let of_prices =
            if lifting.unlimited.is_some() { price_limit.as_ref().map(|(limit, _)| limit * limit) } else { Some(0.0) };
        Some(Self {
            trace_limit: of_prices.map(|of_prices| lifting.known_trace + of_prices),
            price_limit,
            evidence: None,
            lifting,
            run,
            history: Vec::new(),
            converged: false,
            has_dual: with_dual,
        })
    }

    fn bound(&self) -> f64 {
        self.history.last().copied().unwrap_or(f64::NEG_INFINITY)
    }

    /// Whether the last half of the work closed less than a tenth of the way to `target`.
    pub fn has_stalled(&self, target: f64) -> bool {
        let count = self.history.len();
        self.converged
            || (count >= 16
                && self.history[count - 1] - self.history[count / 2] <= 0.1 * (target - self.history[count / 2]))
    }

    pub fn advance(&mut self, attack: &mut Attack, study: &mut Study) {
        let Some(Progress { certificate, point, trace, converged }) =
            self.run.advance(&self.lifting.lifted, STRIDE, study.budget)
        else {
            return self.converged = true;
        };
        self.converged = converged;
        let so_far = self.bound();
        let is_paid_for = self.trace_limit.is_some();
        let likely_trace = (10.0 * trace).min(self.lifting.lifted.generous_trace());
        let bound = certificate.bound(self.trace_limit.unwrap_or(likely_trace));
        // A finished bound that hangs on the guess at the trace means that the relaxation itself is unbounded.
        let is_guess = converged && bound - certificate.bound(10.0 * likely_trace) > GUESSWORK * study.size(bound);
        if let Some(trace) = self.trace_limit.filter(|_| bound > so_far) {
            let (recipe, price_limit) = (self.lifting.recipe.clone(), self.price_limit.clone());
            self.evidence = Some(Rc::new(Evidence { recipe, dual_point: certificate.dual_point(trace), price_limit }));
        }
        self.history.push(match is_paid_for {
            true => bound.max(so_far),
            false if is_guess => f64::NEG_INFINITY,
            false => bound,
        });
        // The paper's rounding (Remark 3): the first moments are nearly a feasible point.
        if converged || (self.history.len() + 1).is_power_of_two() {
            let rounded: Vec<f64> = self.lifting.terms.iter().map(|term| dot(term, &point)).collect();
            attack.improve_from_nearby(study, &rounded);
        }
        // A bound that is not paid for means little until the method has come to rest.
        if is_paid_for || self.has_stalled(study.target(attack.extreme)) || self.is_steady(study) {
            study.limit_by_relaxation(attack.extreme, self.bound(), self.evidence.clone());
        }
    }

    fn is_steady(&self, study: &Study) -> bool {
        matches!(self.history[..], [.., a, b, c] if (a - c).abs().max((b - c).abs()) <= STEADY * study.size(c))
    }
}

/// Limits the sum `s` of the slacks that the polyhedron alone leaves unlimited; with complementarity these are the
/// optimal prices. The relaxation itself bounds `s`, but its certificate needs a limit on `s` in turn. The circle is
/// broken by continuity: the true points form a connected set that holds the anchor, so if assuming `s ≤ M` proves
/// `s < M`, and the anchor has `s < M`, then no true point reaches `M`.
fn price_limit(lifting: &Lifting, study: &Study) -> Option<(f64, DualPoint)> {
    let (total, at_anchor) = lifting.unlimited.as_ref()?;
    let trace_for = |limit: f64| lifting.known_trace + limit * limit;
    let least_limit = |certificate: &Certificate| {
        let mut limits = std::iter::successors(Some(at_anchor + 0.1), |limit| Some(1.05 * limit)).take(250);
        limits.find(|&limit| -certificate.bound(trace_for(limit)) < 0.999 * limit)
    };
    let mut run = Run::new(&lifting.lifted, &Matrix::square(total.rows, &scaled(&total.entries, -1.0)));
    let mut best: Option<(f64, DualPoint)> = None;
    for _ in 0..LIMIT_STRIDES {
        let Progress { certificate, converged, .. } = run.advance(&lifting.lifted, STRIDE, study.budget)?;
        let known = best.as_ref().map_or(f64::INFINITY, |(limit, _)| *limit);
        let found = least_limit(&certificate);
        if let Some(limit) = found.filter(|&limit| limit < known) {
            best = Some((limit, certificate.dual_point(trace_for(limit))));
        }
        if found.is_some_and(|limit| limit > 0.85 * known) || converged || study.budget.is_spent() {
            break;
        }
    }
    best
}
