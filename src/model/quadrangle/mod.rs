//! The risk quadrangles of Rockafellar and Uryasev, as formulas: a few basic ones, and constructions on them.

pub mod reformulation;

use super::Interval;
use super::number::show;

/// Each quadrangle's name, with the options that give its arguments.
pub const NAMED: [(&str, &[&str]); 13] = [
    ("mean", &["lambda"]),
    ("variance", &["lambda"]),
    ("quantile", &["alpha"]),
    ("median", &[]),
    ("range", &["lambda"]),
    ("worst-case", &[]),
    ("distributed-worst-case", &[]),
    ("huber", &["beta"]),
    ("log-exp", &[]),
    ("rate", &[]),
    ("mixed-quantile", &["alpha", "weights"]),
    ("quantile-radius", &["alpha", "lambda"]),
    ("higher-order", &["alpha", "order"]),
];
pub const CONSTRUCTIONS: [&str; 4] = ["scale", "stretch", "mix", "revert"];
/// Basic quadrangles in one formula, and how deep they nest.
const MOST_PARTS: usize = 24;
/// How far weights and densities, which are of the order of 1, may miss a limit.
const ROUND_OFF: f64 = 1e-12;
/// How far typed weights may be from adding up to 1.
const TYPED_WEIGHTS: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub enum Quadrangle {
    /// Example 1: the error is the root mean square.
    Norm,
    /// Example 1′.
    Square,
    Quantile(f64),
    Range,
    WorstCase,
    /// The worst case within each group of scenarios.
    Distributed,
    Huber(f64),
    LogExp,
    Rate,
    HigherOrder {
        level: f64,
        order: f64,
    },
    /// The Scaling Theorem's (3.22): the error times a factor.
    Scaled(f64, Box<Self>),
    /// Its (3.23): the loss in other units.
    Stretched(f64, Box<Self>),
    Mixed(Vec<(f64, Self)>),
    /// The error of `−X`. The Reverting Theorem mixes a quadrangle with another's mirror image, half and half.
    Mirrored(Box<Self>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Number(f64),
    Quadrangle(Quadrangle),
}

/// Which corner of a quadrangle is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corner {
    Risk,
    Deviation,
    Regret,
    Error,
}

fn within(value: f64, what: &str, low: f64, high: f64) -> Result<f64, String> {
    let wanted = if high >= 1e9 {
        format!("above {} and below 1e9", show(low))
    } else {
        format!("strictly between {} and {}", show(low), show(high))
    };
    if low < value && value < high { Ok(value) } else { Err(format!("{what} is {}; it must be {wanted}", show(value))) }
}

impl Quadrangle {
    pub fn is_name(word: &str) -> bool {
        let word = word.replace('_', "-");
        NAMED.iter().any(|named| named.0 == word) || CONSTRUCTIONS.contains(&&word[..])
    }

    pub fn scaled(self, factor: f64) -> Result<Self, String> {
        Ok(if within(factor, "the factor λ", 0.0, 1e9)? == 1.0 { self } else { Self::Scaled(factor, Box::new(self)) })
    }

    fn quantile(level: f64) -> Result<Self, String> {
        within(level, "the level α", 0.0, 1.0).map(Self::Quantile)
    }

    fn reverted(first: Self, second: Self) -> Self {
        Self::Mixed(vec![(0.5, first), (0.5, Self::Mirrored(Box::new(second)))])
    }

    fn mixed(parts: Vec<(f64, Self)>) -> Result<Self, String> {
        let total: f64 = parts.iter().map(|part| within(part.0, "a weight", 0.0, 1e9)).sum::<Result<_, _>>()?;
        match (total - 1.0).abs() <= TYPED_WEIGHTS {
            true => Ok(Self::Mixed(parts)),
            false => Err(format!("the weights add up to {}; they must add up to 1", show(total))),
        }
    }

    /// An error says what is wrong and how to mend it, with `; ` between.
    pub fn named(name: &str, arguments: &[Argument]) -> Result<Self, String> {
        use Argument::{Number, Quadrangle as Part};
        let (name, (pairs, odd)) = (name.replace('_', "-"), arguments.as_chunks::<2>());
        let misuse = || {
            let usage = match &name[..] {
                "scale" | "stretch" => "factor, quadrangle".to_owned(),
                "mix" => "weight, quadrangle, weight, quadrangle, …".to_owned(),
                "revert" => "quadrangle, quadrangle".to_owned(),
                "mixed-quantile" => "weight, alpha, weight, alpha, …".to_owned(),
                _ => match NAMED.iter().find(|named| named.0 == name) {
                    Some(named) => named.1.join(", "),
                    None => {
                        return format!(
                            "no quadrangle `{name}`; use one of {}, or {}",
                            NAMED.map(|named| named.0).join(", "),
                            CONSTRUCTIONS.join(", ")
                        );
                    }
                },
            };
            format!("`{name}` has the wrong arguments; write `{name}({usage})`").replace("()`", "`")
        };
        let made = match (&name[..], arguments) {
            ("mean" | "variance" | "range", []) => Self::named(&name, &[Number(1.0)])?,
            ("mean", &[Number(factor)]) => Self::Norm.scaled(factor)?,
            ("variance", &[Number(factor)]) => Self::Square.scaled(factor)?,
            ("range", &[Number(factor)]) => Self::Range.scaled(factor)?,
            ("quantile", &[Number(level)]) => Self::quantile(level)?,
            ("median", []) => Self::Quantile(0.5),
            ("worst-case", []) => Self::WorstCase,
            ("distributed-worst-case", []) => Self::Distributed,
            ("huber", &[Number(width)]) => Self::Huber(within(width, "the width β", 0.0, 1e9)?),
            ("log-exp", []) => Self::LogExp,
            ("rate", []) => Self::Rate,
            ("quantile-radius", &[Number(level)]) => Self::named(&name, &[Number(level), Number(1.0)])?,
            ("quantile-radius", &[Number(level), Number(factor)]) => {
                let tail = Self::Quantile(within(level, "the level α", 0.5, 1.0)?);
                Self::reverted(tail.clone(), tail).scaled(factor)?
            }
            ("higher-order", &[Number(level), Number(order)]) => Self::HigherOrder {
                level: within(level, "the level α", 0.0, 1.0)?,
                order: within(order, "the order p", 1.0, 100.0)?,
            },
            ("scale", [Number(factor), Part(inner)]) => inner.clone().scaled(*factor)?,
            ("stretch", [Number(unit), Part(inner)]) => {
                Self::Stretched(within(*unit, "the unit", 0.0, 1e9)?, Box::new(inner.clone()))
            }
            ("revert", [Part(only)]) => Self::reverted(only.clone(), only.clone()),
            ("revert", [Part(first), Part(second)]) => Self::reverted(first.clone(), second.clone()),
            ("mix" | "mixed-quantile", [_, ..]) if odd.is_empty() => {
                let part = |pair: &[Argument; 2]| match (pair, &name[..]) {
                    ([Number(weight), Part(part)], "mix") => Ok((*weight, part.clone())),
                    ([Number(weight), Number(level)], "mixed-quantile") => Ok((*weight, Self::quantile(*level)?)),
                    _ => Err(misuse()),
                };
                Self::mixed(pairs.iter().map(part).collect::<Result<_, _>>()?)?
            }
            _ => return Err(misuse()),
        };
        match made.basics().len() <= MOST_PARTS {
            true => Ok(made),
            false => Err(format!("this is built from more than {MOST_PARTS} quadrangles; use fewer")),
        }
    }

    /// Reads a formula such as `mix(0.5, quantile(0.9), 0.5, huber(2))`.
    pub fn parse(formula: &str) -> Result<Self, String> {
        let mut open: Vec<(&str, Vec<Argument>)> = vec![("", Vec::new())];
        let unpaired =
            || format!("the brackets of `{formula}` do not pair up; write it like `scale(0.5, quantile(0.9))`");
        for piece in formula.split_inclusive(['(', ',', ')']) {
            let word = piece.trim_end_matches(['(', ',', ')']).trim();
            if piece.ends_with('(') {
                open.push((word, Vec::new()));
            } else if !word.is_empty() {
                let argument =
                    word.parse().map(Argument::Number).or_else(|_| Self::named(word, &[]).map(Argument::Quadrangle))?;
                open.last_mut().ok_or_else(unpaired)?.1.push(argument);
            }
            if piece.ends_with(')') {
                let (name, arguments) =
                    open.pop().filter(|_| (1..MOST_PARTS).contains(&open.len())).ok_or_else(unpaired)?;
                open.last_mut().ok_or_else(unpaired)?.1.push(Argument::Quadrangle(Self::named(name, &arguments)?));
            }
        }
        match (open.len(), &open[0].1[..]) {
            (1, [Argument::Quadrangle(only)]) => Ok(only.clone()),
            _ => Err(unpaired()),
        }
    }

    /// The quadrangle that says of `X / unit` what this one says of `X`, divided by `unit`.
    pub fn in_units_of(&self, unit: f64) -> Self {
        match self {
            _ if self.is_homogeneous() || unit == 1.0 => self.clone(),
            Self::Square => Self::Scaled(unit, Box::new(Self::Square)),
            Self::Huber(width) => Self::Huber(width / unit),
            Self::Scaled(factor, inner) => Self::Scaled(*factor, Box::new(inner.in_units_of(unit))),
            Self::Stretched(own, inner) => inner.in_units_of(unit / own),
            Self::Mirrored(inner) => Self::Mirrored(Box::new(inner.in_units_of(unit))),
            Self::Mixed(parts) => {
                Self::Mixed(parts.iter().map(|(weight, part)| (*weight, part.in_units_of(unit))).collect())
            }
            basic => Self::Stretched(1.0 / unit, Box::new(basic.clone())),
        }
    }

    pub fn basics(&self) -> Vec<&Self> {
        match self {
            Self::Scaled(_, inner) | Self::Stretched(_, inner) | Self::Mirrored(inner) => inner.basics(),
            Self::Mixed(parts) => parts.iter().flat_map(|part| part.1.basics()).collect(),
            basic => vec![basic],
        }
    }

    pub fn needs_groups(&self) -> bool {
        self.basics().contains(&&Self::Distributed)
    }

    pub fn is_homogeneous(&self) -> bool {
        !self.basics().iter().any(|basic| matches!(basic, Self::Square | Self::Huber(_) | Self::LogExp | Self::Rate))
    }

    /// By the Envelope Theorem: no density of the envelope is negative.
    pub fn is_monotonic(&self) -> bool {
        self.tilts().low >= -1.0 - ROUND_OFF
    }

    /// The values that a density of the risk envelope, less 1, takes over all losses.
    fn tilts(&self) -> Interval {
        match self {
            Self::Norm | Self::Square | Self::Range => Interval::FREE,
            Self::Quantile(level) => Interval::new(-1.0, level / (1.0 - level)),
            Self::Huber(_) => Interval::new(-1.0, 1.0),
            Self::WorstCase | Self::Distributed | Self::LogExp | Self::Rate | Self::HigherOrder { .. } => {
                Interval::at_least(-1.0)
            }
            Self::Scaled(factor, inner) => inner.tilts().scaled(*factor),
            Self::Stretched(_, inner) => inner.tilts(),
            Self::Mirrored(inner) => inner.tilts().scaled(-1.0),
            Self::Mixed(parts) => parts
                .iter()
                .map(|(weight, part)| part.tilts().scaled(*weight))
                .fold(Interval::point(0.0), Interval::plus),
        }
    }
}
