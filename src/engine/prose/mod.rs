//! Results in words. The page and the command line say the same sentences.

mod csv;
mod cuts;
mod decompose;
mod indexed;
mod interdict;
mod lesson;
mod reasons;
mod risk;
mod staged;
mod text;

pub use cuts::sum;
pub use indexed::Pivot;
pub use reasons::{LOG_HEADER, NODE_LOG_HEADER, duration, log_line, node_log_line, phase_name, telling_fraction};
pub use risk::ends;

use super::report::{ConstraintReport, ExtremeReport, Named, RobustReport, SolveReport, Status, VariableReport};
use crate::model::Method;
use crate::model::number::{brief, counted, show};
use crate::model::{Interval, Sense};

/// A relative gap up to this is round-off, and the headline leaves it out.
const UNSTATED_GAP: f64 = 1e-8;

/// "a", "a and b", "a, b and c"; past `most` items, "… and 3 more".
pub fn listing(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let count = items.len();
    let mut shown: Vec<String> = items.take(if count > most { most - 1 } else { most }).collect();
    let last = if count > shown.len() { Some(format!("{} more", count - shown.len())) } else { shown.pop() };
    match (shown.is_empty(), last) {
        (false, Some(last)) => format!("{} and {last}", shown.join(", ")),
        (_, last) => last.unwrap_or_default(),
    }
}

pub fn assignments(values: &Named<f64>, most: usize) -> String {
    listing(values.iter().map(|(name, value)| format!("{name} = {}", show(*value))), most)
}

pub fn range(range: Interval) -> String {
    match (range.low.is_finite(), range.high.is_finite()) {
        _ if range.is_point() => format!("exactly {}", show(range.low)),
        (true, true) => format!("between {} and {}", show(range.low), show(range.high)),
        (true, false) => format!("{} or more", show(range.low)),
        (false, true) => format!("{} or less", show(range.high)),
        (false, false) => "anything".to_owned(),
    }
}

pub fn percent(share: f64) -> String {
    match 100.0 * share {
        infinite if infinite.is_infinite() => "∞".to_owned(),
        value => format!("{}%", crate::model::number::rounded(value, 3)),
    }
}

impl SolveReport {
    pub fn headline(&self) -> String {
        let name = self.objective_name.as_deref().unwrap_or("objective");
        let (extreme, direction) =
            if self.sense == Sense::Maximize { ("maximum", "rise") } else { ("minimum", "fall") };
        match (self.status, self.objective) {
            (Status::Optimal, Some(objective)) => {
                let own = || self.variables.iter().filter(|variable| !crate::model::is_auxiliary(variable.0));
                let few = own().count() <= 4;
                let at = own().filter(|(_, variable)| few || variable.value != 0.0);
                let at: Named<f64> = at.map(|(name, variable)| (name.clone(), variable.value)).collect();
                let place = match at.len() {
                    0 => ", with every variable at 0".to_owned(),
                    _ if few => format!(", at {}", assignments(&at, 4)),
                    1..=4 => format!(", with {}; the rest are 0", assignments(&at, 4)),
                    _ => String::new(),
                };
                let gap = self.search.as_ref().and_then(|search| search.gap).filter(|&gap| gap > UNSTATED_GAP);
                let within = gap.map(|gap| format!(" within a gap of {}", percent(gap))).unwrap_or_default();
                format!("Optimal{within}: the {extreme} {name} is {}{place}.", show(objective))
            }
            (Status::Infeasible, _) if self.conflict.is_some() => {
                format!("Infeasible: {}.", self.conflict_sentence().unwrap_or_default())
            }
            (Status::Infeasible, _) if self.nodes.is_some() => {
                "Infeasible: no integer point meets all the constraints.".to_owned()
            }
            (Status::Infeasible, _) => "Infeasible: the constraints cannot all hold.".to_owned(),
            (Status::Unbounded, _) => format!("Unbounded: the {name} can {direction} without limit."),
            (_, None) if self.is_unconfirmed() => "Unconfirmed: no answer passed the check on the model.".to_owned(),
            (_, Some(value)) if self.is_unconfirmed() => {
                format!("Unconfirmed: the best {name} found is {}, but it may not be the {extreme}.", show(value))
            }
            (_, objective) => {
                let found = objective
                    .map_or("no solution yet".to_owned(), |value| format!("the best {name} so far is {}", show(value)));
                let bound =
                    self.bound.map(|bound| format!(", and none can beat {}", brief(bound, 7))).unwrap_or_default();
                let nodes = self.nodes.map(|nodes| format!(" after {}", counted(nodes, "node"))).unwrap_or_default();
                match self.search.as_ref().and_then(|search| Some((search.stopped_by.as_deref()?, search))) {
                    Some(("gap", search)) => {
                        format!("Within {} of optimal{nodes}: {found}{bound}.", percent(search.gap.unwrap_or(0.0)))
                    }
                    Some(("choice", search)) => {
                        format!("{} to branch on: {found}{bound}.", counted(search.open, "open node"))
                    }
                    _ => format!("Not finished{nodes}: {found}{bound}."),
                }
            }
        }
    }

    fn is_unconfirmed(&self) -> bool {
        self.warnings.iter().any(|warning| warning.starts_with("unconfirmed"))
    }
}

impl ConstraintReport {
    pub fn sentence(&self, name: &str) -> String {
        if let Some([down, up]) = self.dual_sides {
            let effect = |change: f64| match change {
                0.0 => "changes nothing".to_owned(),
                _ if change.is_infinite() => "leaves no solution".to_owned(),
                _ => format!(
                    "{} the objective by {} a unit",
                    if change > 0.0 { "raises" } else { "lowers" },
                    show(change.abs())
                ),
            };
            return format!(
                "The solution is degenerate, so this price is one-sided: more of {name} {}, and less {}.",
                effect(up),
                effect(-down)
            );
        }
        match (self.dual, self.rhs_range) {
            _ if self.rhs.is_infinite() => format!("{name} has no limit."),
            (_, Some(valid)) if self.slack > 0.0 => format!(
                "{name} has {} to spare: its limit changes nothing while it is {}.",
                show(self.slack),
                range(valid)
            ),
            (Some(0.0), Some(valid)) => {
                format!("{name} is tight, but moving its limit changes nothing while that is {}.", range(valid))
            }
            (Some(dual), None) if dual != 0.0 => {
                format!("At the margin, one more unit of {name} changes the objective by {}.", show(dual))
            }
            (Some(dual), Some(valid)) => {
                let effect = if dual > 0.0 { "raises" } else { "lowers" };
                format!(
                    "One more unit of {name} {effect} the objective by {}, while its limit is {}.",
                    show(dual.abs()),
                    range(valid)
                )
            }
            _ if self.slack > 0.0 => format!("{name} has {} to spare.", show(self.slack)),
            _ => format!("{name} is tight."),
        }
    }
}

impl VariableReport {
    pub fn sentence(&self, name: &str) -> Option<String> {
        let stays = format!("This solution stays optimal while the cost of {name} is {}.", range(self.cost_range?));
        Some(match self.reduced_cost? {
            0.0 => stays,
            rate => format!(
                "One more unit of {name} would {} the objective by {}. {stays}",
                if rate > 0.0 { "raise" } else { "lower" },
                show(rate.abs())
            ),
        })
    }
}

impl RobustReport {
    pub fn headline(&self) -> String {
        let name = self.objective_name.as_deref().unwrap_or("value");
        let Some((best, worst)) = self.best.as_ref().zip(self.worst.as_ref()) else {
            return if self.status == Status::Limit {
                "No data with an optimum was found."
            } else {
                "No data in the set gives the model an optimum."
            }
            .to_owned();
        };
        let subject = format!("{} {name}", if self.relaxed { "The relaxation's optimal" } else { "The optimal" });
        let nominal = self
            .nominal
            .map_or("the nominal model has no optimum".to_owned(), |value| format!("nominally it is {}", show(value)));
        let verb = if self.status == Status::Optimal { "ranges from" } else { "ranges at least from" };
        format!("{subject} {verb} {} at worst to {} at best; {nominal}.", show(worst.value), show(best.value))
    }

    /// Whether the set can break the model.
    pub fn breakage(&self) -> String {
        let clause = |verdict: Option<bool>, state: &str| match verdict {
            Some(true) => format!("Some data in the set makes the model {state}; the range covers the rest."),
            Some(false) => format!("No data in the set makes the model {state}."),
            None => format!("Whether some data makes the model {state} is undecided."),
        };
        match (self.can_be_infeasible, self.can_be_unbounded) {
            (Some(false), Some(false)) => "The model has an optimum for all data in the set.".to_owned(),
            (infeasible, unbounded) => {
                format!("{} {}", clause(infeasible, "infeasible"), clause(unbounded, "unbounded"))
            }
        }
    }
}

impl ExtremeReport {
    /// How sure the value is, and why.
    pub fn assurance(&self) -> String {
        /// A gap this small is not worth stating.
        const CLOSED: f64 = 1e-7;
        let method = match self.method {
            Method::Search => return "Attained, with no bound on how much further it can go.".to_owned(),
            Method::Convex => "one convex program",
            Method::Monotone => "one convex program, with each one-way term at its end",
            Method::Vertices => "trying every vertex of the set",
            Method::Regions => "covering the set with the regions of its optimal bases",
            Method::Envelope => "branching on McCormick envelopes",
            Method::Semidefinite => "the semidefinite relaxation",
        };
        match self.proven {
            true if self.gap == 0.0 && self.exact_value.is_some() => format!("Exact, by {method}."),
            false if self.gap <= CLOSED => format!("Found by {method}; numerical, not proven."),
            true => {
                format!("Proven to go no further than {} (gap {}), by {method}.", show(self.bound), percent(self.gap))
            }
            false => format!(
                "Numerically no further than {} (gap {}), by {method}; not proven.",
                show(self.bound),
                percent(self.gap)
            ),
        }
    }
}
