//! What a caller hands to the engine.

use super::{Error, Report};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What to find out about a model. `docs/interface.md` lists each one's options and report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Analysis {
    Solve,
    Robust,
    Curve,
    Map,
    Tornado,
    Fan,
    Link,
    Convert,
    Diagnose,
    Race,
    Steps,
    Duality,
    Section,
    Risk,
    Regress,
    Frontier,
    Interdict,
    Grid,
    Decompose,
    Synthetic,
    Relief,
    Outages,
    Design,
    Coast,
}

impl Analysis {
    pub const ALL: &[Self] = &[
        Self::Solve,
        Self::Diagnose,
        Self::Race,
        Self::Steps,
        Self::Duality,
        Self::Section,
        Self::Robust,
        Self::Curve,
        Self::Map,
        Self::Tornado,
        Self::Fan,
        Self::Risk,
        Self::Regress,
        Self::Frontier,
        Self::Interdict,
        Self::Grid,
        Self::Decompose,
        Self::Synthetic,
        Self::Relief,
        Self::Outages,
        Self::Design,
        Self::Coast,
        Self::Convert,
        Self::Link,
    ];

    /// Its name on the command line and in `window.leeway.run`.
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    /// Whether it makes a file, and reads none.
    #[doc(hidden)]
    pub fn is_generator(self) -> bool {
        matches!(self, Self::Grid | Self::Synthetic | Self::Design | Self::Coast)
    }

    /// One line on what it does.
    pub fn summary(self) -> &'static str {
        self.describe().1
    }

    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Self::Solve => ("solve", "Find the optimum, with duals and ranges"),
            Self::Robust => ("robust", "Find the best and the worst optimal value over the `uncertain` set"),
            Self::Curve => ("curve", "Trace the optimum as one cost, right-hand side or parameter moves"),
            Self::Map => ("map", "Divide the set of two uncertain terms by optimal basis"),
            Self::Tornado => ("tornado", "Move each uncertain term alone"),
            Self::Fan => ("fan", "Find the best and the worst as the set shrinks and grows"),
            Self::Convert => ("convert", "Write the model, or its dual, in another format"),
            Self::Diagnose => {
                ("diagnose", "Look for trouble in the model's numbers and in its solve, and offer remedies")
            }
            Self::Race => ("race", "Solve the linear program by each algorithm in turn"),
            Self::Steps => ("steps", "Show the simplex method step by step, in exact fractions"),
            Self::Duality => ("duality", "Set the dual beside the primal, in complementary pairs"),
            Self::Section => {
                ("section", "Project the region on two or three variables, or slice it through the optimum")
            }
            Self::Risk => ("risk", "Give the five numbers of a risk quadrangle for a table's column"),
            Self::Regress => ("regress", "Fit a table's column to the others under a quadrangle's error"),
            Self::Frontier => ("frontier", "Trace the least risk for each limit on a model's expected loss"),
            Self::Interdict => {
                ("interdict", "Find the best randomised and the best single plan to cut a network's flow")
            }
            Self::Grid => ("grid", "Write a seeded grid network for `interdict`"),
            Self::Decompose => ("decompose", "Solve a model block by block, or cut an order from stock"),
            Self::Synthetic => ("synthetic", "Write a seeded model with blocks for `decompose`"),
            Self::Relief => ("relief", "Place and stock depots on a coast, against storms near those seen"),
            Self::Outages => ("outages", "Write a MATPOWER case as a two-stage model in which lines fail"),
            Self::Design => ("design", "Write a seeded two-stage model of a network in which nodes fail"),
            Self::Coast => ("coast", "Write a seeded table of towns for `relief`"),
            Self::Link => ("link", "Print a link that opens the model in the page"),
        }
    }
}

impl std::str::FromStr for Analysis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|analysis| analysis.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|analysis| analysis.name()).collect();
            Error::new(format!("no analysis `{name}`; use one of {}", names.join(", ")))
        })
    }
}

/// A file, an analysis and its options.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    pub(super) analysis: Analysis,
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
    pub(super) options: BTreeMap<String, String>,
    pub(super) files: BTreeMap<String, String>,
}

impl Request {
    pub fn new(analysis: Analysis, contents: impl Into<Vec<u8>>) -> Self {
        Self { analysis, name: String::new(), bytes: contents.into(), options: BTreeMap::new(), files: BTreeMap::new() }
    }

    /// Gives the file's name, which is a hint at its format.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Gives the text of a table that the model reads with `table … from "name"`.
    #[must_use]
    pub fn attach(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.files.insert(name.into(), text.into());
        self
    }

    /// Sets an option by the name of its command-line flag, without the dashes.
    #[must_use]
    pub fn option(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.options.insert(name.into(), value.to_string());
        self
    }
}

/// The engine's only contact with the world. Any `Fn() -> f64` is a host that tells the time and does not listen.
pub trait Host {
    /// Seconds since any fixed moment.
    fn seconds(&self) -> f64;

    /// Whether to call `progress`.
    fn wants_progress(&self) -> bool {
        false
    }

    /// Hears the best answer so far during a long run.
    fn progress(&self, _report: &Report) {}

    /// Without one, a decomposition's agents take turns in the caller's thread.
    #[cfg(feature = "full")]
    #[doc(hidden)]
    fn pool(&self) -> Option<&dyn crate::analysis::decomposition::team::Pool> {
        None
    }
}

impl<Clock: Fn() -> f64> Host for Clock {
    fn seconds(&self) -> f64 {
        self()
    }
}
