//! Every option, defined once. The command line's flags and the page's controls are made from this table.

use super::{Analysis, Error};
use crate::notation::did_you_mean;
use Analysis::{Curve, Fan, Link, Map, Robust, Solve, Tornado};
use std::collections::BTreeMap;

pub struct Specification {
    pub name: &'static str,
    pub analyses: &'static [Analysis],
    pub kind: Kind,
    pub default: Option<&'static str>,
    pub help: &'static str,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Within these limits.
    Number(f64, f64),
    Choice(&'static [&'static str]),
    /// `on` or `off`; `true` and `false` mean the same.
    Switch,
    Text,
}

const fn option(
    name: &'static str,
    analyses: &'static [Analysis],
    kind: Kind,
    default: Option<&'static str>,
    help: &'static str,
) -> Specification {
    Specification { name, analyses, kind, default, help }
}

const SECONDS: Kind = Kind::Number(0.0, 1e9);
const VALUE: Kind = Kind::Number(-1e15, 1e15);

#[rustfmt::skip]
pub const OPTIONS: &[Specification] = &[
    option("algorithm", &[Solve], Kind::Choice(&["dual", "primal"]), Some("dual"), "The simplex method to start with"),
    option("time-limit", &[Solve], SECONDS, Some("300"), "Seconds before giving the best answer so far"),
    option("time-limit", &[Robust, Curve, Map, Tornado, Fan], SECONDS, Some("20"), "Seconds before giving the best answer so far"),
    option("gap", &[Robust, Map, Fan], Kind::Number(0.0, 1.0), Some("0.0001"), "Relative gap between value and bound at which to stop"),
    option("scale", &[Robust, Map, Tornado], Kind::Number(0.0, 1e6), Some("1"), "Enlarges the set about the nominal data by this factor"),
    option("method", &[Robust], Kind::Choice(&["auto", "exact", "relaxation"]), Some("auto"), "`exact` leaves out the semidefinite relaxation; `relaxation` uses it alone"),
    option("rlt", &[Robust], Kind::Switch, Some("on"), "Products of two linear constraints in the relaxation"),
    option("soc-rlt", &[Robust], Kind::Switch, Some("on"), "Products of a linear constraint and a ball in the relaxation"),
    option("complementarity", &[Robust], Kind::Switch, Some("on"), "Complementary slackness in the relaxation"),
    option("term", &[Curve, Map], Kind::Text, None, "A parameter, `rhs(row)` or `cost(variable)`"),
    option("second-term", &[Map], Kind::Text, None, "The term on the vertical axis"),
    option("from", &[Curve], VALUE, None, "The term's lowest value"),
    option("to", &[Curve], VALUE, None, "The term's highest value"),
    option("variable", &[Curve], Kind::Text, None, "A variable to trace in a model too large to trace all"),
    option("base", &[Link], Kind::Text, None, "The address of the site"),
    option("view", &[Link], Kind::Choice(&["picture", "solution", "tree", "robust", "curve"]), None, "The tab to open"),
];

pub fn of(analysis: Analysis) -> impl Iterator<Item = &'static Specification> {
    // A link carries the options of the analyses that the page runs on opening it.
    let carried = move |option: &Specification| {
        analysis == Link
            && option.name != "time-limit"
            && option.analyses.iter().any(|user| [Solve, Robust].contains(user))
    };
    OPTIONS.iter().filter(move |option| option.analyses.contains(&analysis) || carried(option))
}

impl Specification {
    /// What the value must be, if `value` is not that.
    pub fn objection(&self, value: &str) -> Option<String> {
        match self.kind {
            Kind::Number(low, high) => {
                let fits = value.parse().is_ok_and(|number: f64| (low..=high).contains(&number));
                (!fits).then(|| {
                    format!("a number from {} to {}", crate::model::number::show(low), crate::model::number::show(high))
                })
            }
            Kind::Choice(choices) => (!choices.contains(&value)).then(|| format!("one of {}", choices.join(", "))),
            Kind::Switch => (!["on", "off", "true", "false"].contains(&value)).then(|| "on or off".to_owned()),
            Kind::Text => None,
        }
    }
}

/// A request's options, all known and valid.
pub(super) struct Options<'a> {
    analysis: Analysis,
    given: &'a BTreeMap<String, String>,
}

impl<'a> Options<'a> {
    pub fn check(analysis: Analysis, given: &'a BTreeMap<String, String>) -> Result<Self, Error> {
        for (name, value) in given {
            let Some(option) = of(analysis).find(|option| option.name == name) else {
                let names: Vec<&str> = of(analysis).map(|option| option.name).collect();
                let remedy = did_you_mean(name, names.iter().copied(), &format!("it takes {}", names.join(", ")));
                return Err(Error::new(format!("`{}` has no option `{name}`; {remedy}", analysis.name())));
            };
            if let Some(wanted) = option.objection(value) {
                return Err(Error::new(format!("option `{name}` cannot be `{value}`; it must be {wanted}")));
            }
        }
        Ok(Self { analysis, given })
    }

    pub fn text(&self, name: &str) -> Option<&'a str> {
        self.given
            .get(name)
            .map(String::as_str)
            .or_else(|| of(self.analysis).find(|option| option.name == name)?.default)
    }

    /// NaN if it is not given and has no default.
    pub fn number(&self, name: &str) -> f64 {
        self.text(name).and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
    }

    pub fn is_on(&self, name: &str) -> bool {
        !matches!(self.text(name), Some("off" | "false"))
    }

    /// Those that a link carries.
    pub fn for_the_page(&self) -> BTreeMap<String, String> {
        let own = |name: &str| OPTIONS.iter().any(|option| option.name == name && option.analyses == [Link]);
        self.given.clone().into_iter().filter(|(name, _)| !own(name)).collect()
    }
}
