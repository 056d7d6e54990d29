//! The formats of a model, and the choice among them.

use super::algebra::{cplex, lp_solve};
use super::{matpower, mps, power, sheet};
use crate::model::{Diagnostic, Model, Span};
use crate::notation::{self, Context, Reading};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Format {
    #[default]
    Lw,
    Cplex,
    LpSolve,
    /// Free when written; either when read.
    Mps,
    FixedMps,
    Table,
    /// Only read.
    Matpower,
    /// Only written.
    Latex,
}

impl Format {
    /// Those that can be written.
    pub const WRITTEN: [Self; 6] = [Self::Lw, Self::Cplex, Self::LpSolve, Self::Mps, Self::FixedMps, Self::Latex];

    /// Its name as an option's value, its name in a sentence, and its extension.
    pub const fn describe(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Lw => ("lw", "Leeway's notation", "lw"),
            Self::Cplex => ("cplex", "CPLEX LP", "lp"),
            Self::LpSolve => ("lp-solve", "lp_solve LP", "lp"),
            Self::Mps => ("mps", "MPS", "mps"),
            Self::FixedMps => ("fixed-mps", "fixed MPS", "mps"),
            Self::Latex => ("latex", "LaTeX", "tex"),
            Self::Matpower => ("matpower", "a MATPOWER case", "m"),
            Self::Table => ("table", "a table", "csv"),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::WRITTEN.into_iter().chain([Self::Table, Self::Matpower]).find(|format| format.describe().0 == name)
    }

    /// What a file's name suggests.
    pub fn of_file(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().trim_end_matches(".gz").rsplit_once('.')?.1 {
            "lw" => Some(Self::Lw),
            "lp" => Some(Self::Cplex),
            "mps" | "fmps" => Some(Self::Mps),
            "csv" | "tsv" => Some(Self::Table),
            "m" => Some(Self::Matpower),
            _ => None,
        }
    }

    /// The format that `text` shows signs of, else the one that its file's `name` suggests.
    pub fn guess(name: &str, text: &str) -> Self {
        let is_ours = |line: &str| line.trim_start().starts_with("# ") || line.trim().eq_ignore_ascii_case("uncertain");
        let is_parameter = |line: &str| {
            matches!(
                line.split_whitespace().collect::<Vec<_>>()[..],
                ["param" | "set", _, "=", ..] | ["table", _, "from", ..]
            )
        };
        match Self::of_file(name) {
            _ if mps::recognise(text) => Self::Mps,
            _ if matpower::recognise(text) => Self::Matpower,
            Some(Self::Lw) => Self::Lw,
            _ if text.trim_start().starts_with('\\') => Self::Cplex,
            _ if text.trim_start().starts_with('/') => Self::LpSolve,
            Some(Self::Table) => Self::Table,
            _ if text.lines().any(|line| {
                is_ours(line) || (line.trim_start().starts_with(['p', 's', 't']) && is_parameter(line))
            }) =>
            {
                Self::Lw
            }
            _ if cplex::recognise(text) => Self::Cplex,
            _ if lp_solve::recognise(text) => Self::LpSolve,
            Some(Self::Cplex) if text.trim_end().ends_with(';') => Self::LpSolve,
            hint => hint.unwrap_or(Self::Lw),
        }
    }

    pub fn read(self, text: &str) -> Reading {
        self.read_with(text, &Context::default())
    }

    pub fn read_with<'a>(self, text: &'a str, context: &Context<'a>) -> Reading {
        match self {
            Self::Lw | Self::Latex => notation::read_with(text, context),
            Self::Cplex => cplex::read(text),
            Self::LpSolve => lp_solve::read(text),
            Self::Mps | Self::FixedMps => mps::read(text),
            Self::Table => sheet::read(text),
            Self::Matpower => power::read(text),
        }
    }

    /// Reads `text` in the format guessed. If that fails, another that the content shows signs of may succeed.
    pub fn detect_and_read<'a>(name: &str, text: &'a str, context: &Context<'a>) -> (Self, Reading) {
        let guess = Self::guess(name, text);
        let reading = guess.read_with(text, context);
        if !reading.has_errors() || mps::recognise(text) || matpower::recognise(text) {
            return (guess, reading);
        }
        // What is typed without a file's name may look like another format by chance.
        let by_content = Self::guess("", text);
        let other = if by_content == guess && Self::of_file(name).is_none() { Self::Lw } else { by_content };
        match (other != guess).then(|| other.read_with(text, context)).filter(|second| !second.has_errors()) {
            Some(mut second) => {
                if Self::of_file(name).is_some() {
                    let message =
                        format!("this is read as {}, since it is not {}", other.describe().1, guess.describe().1);
                    second.diagnostics.insert(
                        0,
                        Diagnostic::warning(Span::default(), message, "rename the file, or set the option `format`"),
                    );
                }
                (other, second)
            }
            None if guess != Self::Table && sheet::recognise(text) => (Self::Table, sheet::read(text)),
            None => (guess, reading),
        }
    }

    /// The text, and what it could not keep.
    pub fn write(self, model: &Model) -> Result<(String, Vec<String>), String> {
        match self {
            Self::Lw => Ok(notation::print::print(model)),
            Self::Cplex => Ok(cplex::write(model)),
            Self::LpSolve => lp_solve::write(model),
            Self::Mps | Self::FixedMps => mps::write(model, self == Self::FixedMps),
            Self::Latex => Ok((super::latex::model(model)?, Vec::new())),
            Self::Table | Self::Matpower => {
                Err(format!("a model is not written as {}; choose the notation, LP or MPS", self.describe().1))
            }
        }
    }
}
