//! Writes the working tableau down.

use super::table::{Equation, Start, Table};
use crate::model::tableau::{Heading, Line, Tableau};
use dashu_ratio::RBig;

pub fn size(value: &RBig) -> RBig {
    if *value < RBig::ZERO { -value } else { value.clone() }
}

/// `entries · names + constant`.
pub fn sum<'a>(entries: &[RBig], constant: &RBig, name: impl Fn(usize) -> &'a str) -> String {
    let terms = entries.iter().enumerate().map(|(column, entry)| (entry, Some(name(column)))).chain([(constant, None)]);
    let term = |(place, (entry, name)): (usize, (&RBig, Option<&str>))| {
        let sign = [["", "-"], [" + ", " - "]][usize::from(place > 0)][usize::from(*entry < RBig::ZERO)];
        match name {
            Some(name) if size(entry) == RBig::ONE => format!("{sign}{name}"),
            Some(name) => format!("{sign}{} {name}", size(entry)),
            None => format!("{sign}{}", size(entry)),
        }
    };
    let written: String = terms.filter(|term| !term.0.is_zero()).enumerate().map(term).collect();
    if written.is_empty() { "0".to_owned() } else { written }
}

/// `times_m` M + `rest`.
pub fn with_m(times_m: &RBig, rest: &RBig) -> String {
    if times_m.is_zero() {
        return rest.to_string();
    }
    let sign = if *times_m < RBig::ZERO { "-" } else { "" };
    let count = Some(size(times_m).numerator().to_string()).filter(|count| count != "1").unwrap_or_default();
    let parts = if times_m.is_int() { String::new() } else { format!("/{}", times_m.denominator()) };
    match rest {
        _ if rest.is_zero() => format!("{sign}{count}M{parts}"),
        _ if *rest < RBig::ZERO => format!("{sign}{count}M{parts}{rest}"),
        _ => format!("{sign}{count}M{parts}+{rest}"),
    }
}

fn line(name: &str, Equation { entries, value }: &Equation) -> Line {
    Line { name: name.to_owned(), entries: entries.iter().map(RBig::to_string).collect(), value: value.to_string() }
}

impl Table {
    /// Without what happens next.
    pub fn written(&self) -> Tableau {
        let [own, first] = &self.letters;
        let (phase, objectives) = match &self.start {
            None => {
                (if self.is_feasible() { "Primal simplex" } else { "Dual simplex" }, vec![line(own, &self.objective)])
            }
            Some((Start::BigM, penalty)) => {
                let both = |times_m: &RBig, rest: &RBig| with_m(&(times_m * &self.sign), rest);
                let entries =
                    penalty.entries.iter().zip(&self.objective.entries).map(|(times_m, rest)| both(times_m, rest));
                (
                    "Big M",
                    vec![Line {
                        name: own.clone(),
                        entries: entries.collect(),
                        value: both(&penalty.value, &self.objective.value),
                    }],
                )
            }
            Some((start, objective)) => (
                if *start == Start::TwoPhase { "Phase 1" } else { "Dual phase 1" },
                vec![line(first, objective), line(own, &self.objective)],
            ),
        };
        let headings = self.columns.iter().enumerate().map(|(index, column)| Heading {
            name: column.name.clone(),
            constraint: column.constraint,
            basic_in: self.row_of(index),
        });
        Tableau {
            phase: phase.to_owned(),
            columns: headings.collect(),
            objectives,
            rows: self.rows.iter().enumerate().map(|(row, equation)| line(self.basic_name(row), equation)).collect(),
            point: self.point().iter().map(|value| value.to_f64().value()).collect(),
            cuts: self.cuts.clone(),
            ..Tableau::default()
        }
    }
}
