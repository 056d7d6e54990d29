//! The syntax tree.

pub use super::lexer::Domain;
use crate::model::{Sense, Side, Span};

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    /// In the `uncertain` section.
    pub uncertain: bool,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// `subject to`, `uncertain` and the like.
    Heading,
    Objective {
        sense: Sense,
        name: Option<Name>,
        expression: Sum,
    },
    Parameter {
        name: Name,
        value: Sum,
    },
    Declaration {
        domain: Domain,
        names: Vec<Name>,
    },
    Relation(Chain),
    OrderedSet {
        order: usize,
        name: Option<Name>,
        members: Vec<Name>,
    },
    /// `subjects +- amount`, where the amount may be a percentage.
    Spread {
        subjects: Vec<Sum>,
        amount: Sum,
        percent: bool,
    },
    /// Not readable. The names in it are kept, so that their uses elsewhere raise no further errors.
    Broken {
        names: Vec<String>,
    },
}

/// Two or three sides with comparisons between them. A side is a list: `x, y >= 0`.
#[derive(Clone, Debug)]
pub struct Chain {
    pub label: Option<Name>,
    pub condition: Option<Condition>,
    pub sides: Vec<Vec<Sum>>,
    pub comparisons: Vec<Comparison>,
}

/// `variable = 0 ->` or `variable = 1 ->`, before a relation.
#[derive(Clone, Debug)]
pub struct Condition {
    pub variable: Name,
    pub when: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    AtMost,
    AtLeast,
    Equals,
}

impl Comparison {
    /// The ends of an interval that `subject <comparison> limit` sets.
    pub fn sides(self) -> &'static [Side] {
        match self {
            Self::AtMost => &[Side::High],
            Self::AtLeast => &[Side::Low],
            Self::Equals => &[Side::Low, Side::High],
        }
    }

    pub fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equals => Self::Equals,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Sum {
    pub span: Span,
    pub addends: Vec<Addend>,
}

/// A signed product. Its span includes its sign.
#[derive(Clone, Debug)]
pub struct Addend {
    pub span: Span,
    pub negative: bool,
    pub factors: Vec<Factor>,
}

#[derive(Clone, Debug)]
pub struct Factor {
    pub span: Span,
    pub link: Link,
    pub atom: Atom,
}

/// How a factor is joined to those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Times,
    Implied,
    Divides,
}

#[derive(Clone, Debug)]
pub enum Atom {
    Number,
    Infinity,
    Name(String),
    Group(Sum),
    Call(Function, Vec<Sum>),
}

/// The functions of the `uncertain` section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Rhs,
    Cost,
    Delta,
    Norm1,
    Norm2,
    NormInf,
}

impl Function {
    pub fn of(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().as_str() {
            "rhs" => Self::Rhs,
            "cost" => Self::Cost,
            "delta" => Self::Delta,
            "norm1" => Self::Norm1,
            "norm2" => Self::Norm2,
            "norminf" => Self::NormInf,
            _ => return None,
        })
    }
}

impl Sum {
    /// The only factor and whether it is negated, if that is all there is.
    pub fn sole_atom(&self) -> Option<(&Atom, bool)> {
        match &self.addends[..] {
            [Addend { factors, negative, .. }] if factors.len() == 1 => Some((&factors[0].atom, *negative)),
            _ => None,
        }
    }

    pub fn bare_name(&self) -> Option<&str> {
        match self.sole_atom()? {
            (Atom::Name(name), false) => Some(name),
            _ => None,
        }
    }

    /// Visits each name that stands for a number, which the argument of `rhs` or `cost` does not.
    pub fn for_each_name(&self, visit: &mut impl FnMut(&str, Span)) {
        for factor in self.addends.iter().flat_map(|addend| &addend.factors) {
            match &factor.atom {
                Atom::Name(name) => visit(name, factor.span),
                Atom::Group(inner) => inner.for_each_name(visit),
                Atom::Number | Atom::Infinity | Atom::Call(Function::Rhs | Function::Cost, _) => {}
                Atom::Call(_, arguments) => arguments.iter().for_each(|argument| argument.for_each_name(visit)),
            }
        }
    }
}
