//! The risk quadrangle in words.

use super::assignments;
use super::text::{aligned, table};
use crate::engine::report::{FrontierReport, Named, RegressReport, RiskReport};
use crate::model::Interval;
use crate::model::number::{brief, counted, show};

pub fn ends(statistic: Interval, number: fn(f64) -> String) -> String {
    if statistic.is_point() {
        number(statistic.low)
    } else {
        format!("{} to {}", number(statistic.low), number(statistic.high))
    }
}

impl RiskReport {
    pub fn headline(&self) -> String {
        let (statistic, rows) = (ends(self.statistic, |value| brief(value, 5)), counted(self.scenarios, "scenario"));
        format!(
            "Under {}, {} has the risk {} and the statistic {statistic}, over {rows}.",
            self.quadrangle,
            self.column,
            brief(self.risk, 5)
        )
    }

    pub fn properties(&self) -> &'static str {
        match (self.monotonic, self.positively_homogeneous) {
            (true, true) => "This risk is coherent: it is monotonic and positively homogeneous.",
            (true, false) => {
                "This risk is monotonic but not positively homogeneous, so it is coherent only in the extended sense."
            }
            (false, true) => {
                "This risk is positively homogeneous but not monotonic, so it is not coherent: a loss that is never larger can have more risk."
            }
            (false, false) => "This risk is neither monotonic nor positively homogeneous, so it is not coherent.",
        }
    }

    pub fn envelope(&self) -> String {
        let penalty = if self.penalty > 0.0 {
            format!(", less a penalty of {} for straying from the given ones", brief(self.penalty, 4))
        } else {
            String::new()
        };
        let signs = if self.monotonic { "" } else { " As it is not monotonic, a weight can be negative." };
        format!("The risk is the mean loss under the worst weights of its envelope{penalty}.{signs}")
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let numbers = [
            ("Risk", self.risk),
            ("Deviation", self.deviation),
            ("Regret", self.regret),
            ("Error", self.error),
            ("Mean", self.mean),
        ];
        let rows = [vec!["Statistic".to_owned(), ends(self.statistic, show)]]
            .into_iter()
            .chain(numbers.map(|(name, value)| vec![name.to_owned(), show(value)]));
        vec![self.headline(), aligned(&Vec::from_iter(rows)), self.properties().to_owned()]
    }
}

impl RegressReport {
    /// The formula, the error, the intercept and the coefficients of each fit.
    pub fn fits(&self) -> impl Iterator<Item = (&str, f64, f64, &Named<f64>)> + Clone {
        let others =
            self.others.iter().map(|(formula, fit)| (&formula[..], fit.error, fit.intercept, &fit.coefficients));
        [(&self.quadrangle[..], self.error, self.intercept, &self.coefficients)].into_iter().chain(others)
    }

    pub fn headline(&self) -> String {
        let term = |(name, &value): (&String, &f64)| {
            format!(" {} {} {name}", if value < 0.0 { '−' } else { '+' }, brief(value.abs(), 4))
        };
        let rest = if self.coefficients.len() > 5 { " + …" } else { "" };
        let terms: String = self.coefficients.iter().take(5).map(term).collect();
        format!(
            "Under {}, {} ≈ {}{terms}{rest}, with the error {}.",
            self.quadrangle,
            self.column,
            brief(self.intercept, 4),
            brief(self.error, 4)
        )
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let header = ["Fit", "Error", "Intercept"]
            .map(str::to_owned)
            .into_iter()
            .chain(self.coefficients.keys().cloned())
            .collect();
        let rows = self.fits().map(|(formula, error, intercept, coefficients)| {
            [formula.to_owned()]
                .into_iter()
                .chain([error, intercept].into_iter().chain(coefficients.values().copied()).map(show))
                .collect()
        });
        vec![self.headline(), aligned(&Vec::from_iter([header].into_iter().chain(rows)))]
    }
}

impl FrontierReport {
    pub fn headline(&self) -> String {
        match &self.points[..] {
            [first, .., last] => format!(
                "Lowering the expected loss from {} to {} raises the least {} from {} to {}.",
                brief(first.mean, 4),
                brief(last.mean, 4),
                self.measure,
                brief(first.value, 4),
                brief(last.value, 4)
            ),
            _ if self.warnings.iter().any(|it| it.starts_with("unconfirmed") || it.starts_with("time ran out")) => {
                format!("Not finished: only the solution with the least {} was found.", self.measure)
            }
            _ => format!("One solution has both the least {} and the least expected loss.", self.measure),
        }
    }

    pub(super) fn paragraphs(&self) -> Vec<String> {
        let rows =
            self.points.iter().map(|point| [show(point.mean), show(point.value), assignments(&point.variables, 4)]);
        vec![self.headline(), table(["Expected loss", &format!("Least {}", self.measure), "At"], rows)]
    }
}
