//! Outer bounds from the semidefinite relaxation (the paper's (14)), and inner values from rounding it.

use super::attack::Attack;
use super::lifting::{Lifting, lift};
use super::study::Study;
use super::{Families, Method};
use crate::conic::lifted::{Certificate, Progress, Run};
use crate::linalg::dense::Matrix;
use crate::linalg::small::{dot, scaled};

/// First-order iterations between looks at the bound.
const STRIDE: usize = 50;
/// Strides allowed for finding a limit on the slacks.
const LIMIT_STRIDES: usize = 12;

pub struct Relaxation {
    lifting: Lifting,
    run: Run,
    /// No true point's squared forms add up to more. Without it, a dual point's infeasibility has no price.
    trace_limit: Option<f64>,
    /// The bound after each stride.
    history: Vec<f64>,
    converged: bool,
    pub has_dual: bool,
}

impl Relaxation {
    pub fn new(attack: &Attack, study: &Study, families: Families, with_dual: bool) -> Option<Self> {
        let lifting = lift(attack, study, families, with_dual)?;
        let run = Run::new(&lifting.lifted, &lifting.objective);
        Some(Self {
            trace_limit: trace_limit(&lifting, study),
            lifting,
            run,
            history: Vec::new(),
            converged: false,
            has_dual: with_dual,
        })
    }

    /// The best bound so far, and whether it is proven.
    pub fn bound(&self) -> (f64, bool) {
        (self.history.last().copied().unwrap_or(f64::NEG_INFINITY), self.trace_limit.is_some())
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
        let (so_far, proven) = self.bound();
        let likely_trace = (10.0 * trace).min(self.lifting.lifted.generous_trace());
        let bound = certificate.bound(self.trace_limit.unwrap_or(likely_trace));
        // A finished bound that hangs on the guess at the trace means that the relaxation itself is unbounded.
        let is_guess = converged && bound - certificate.bound(10.0 * likely_trace) > 0.05 * bound.abs().max(1.0);
        self.history.push(match proven {
            true => bound.max(so_far),
            false if is_guess => f64::NEG_INFINITY,
            false => bound,
        });
        // The paper's rounding (Remark 3): the first moments are nearly a feasible point.
        if converged || (self.history.len() + 1).is_power_of_two() {
            let rounded: Vec<f64> = self.lifting.terms.iter().map(|term| dot(term, &point)).collect();
            attack.improve_from_nearby(study, &rounded);
        }
        // An unproven bound means little until the method has come to rest.
        if proven || self.has_stalled(study.target(attack.extreme)) || self.is_steady() {
            study.limit(attack.extreme, self.bound().0, Method::Semidefinite, proven);
        }
    }

    fn is_steady(&self) -> bool {
        matches!(self.history[..], [.., a, b, c] if (a - c).abs().max((b - c).abs()) <= 1e-3 * c.abs().max(1.0))
    }
}

/// Limits the sum `s` of the slacks that the polyhedron alone leaves unlimited; with complementarity these are the
/// optimal prices. The relaxation itself bounds `s`, but its certificate needs a limit on `s` in turn. The circle is
/// broken by continuity: the true points form a connected set that holds the anchor, so if assuming `s ≤ M` proves
/// `s < M`, and the anchor has `s < M`, then no true point reaches `M`.
fn trace_limit(lifting: &Lifting, study: &Study) -> Option<f64> {
    let Some((total, at_anchor)) = &lifting.unlimited else { return Some(lifting.known_trace) };
    let trace_for = |limit: f64| lifting.known_trace + limit * limit;
    let least_limit = |certificate: &Certificate| {
        let mut limits = std::iter::successors(Some(at_anchor + 0.1), |limit| Some(1.05 * limit)).take(250);
        limits.find(|&limit| -certificate.bound(trace_for(limit)) < limit)
    };
    let mut run = Run::new(&lifting.lifted, &Matrix::square(total.rows, &scaled(&total.entries, -1.0)));
    let mut best: Option<f64> = None;
    for _ in 0..LIMIT_STRIDES {
        let progress = run.advance(&lifting.lifted, STRIDE, study.budget)?;
        let found = least_limit(&progress.certificate);
        let settled = best.zip(found).is_some_and(|(best, found)| found > 0.85 * best);
        best = best.into_iter().chain(found).reduce(f64::min);
        if settled || progress.converged || study.budget.is_spent() {
            break;
        }
    }
    best.map(trace_for)
}
