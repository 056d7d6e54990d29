//! The syntax tree.

pub use super::lexer::Domain;
use super::lexer::Purpose;
use crate::model::{Curve, Measure, Sense, Side, Span};
use dashu_ratio::RBig;

#[derive(Clone, Debug)]
pub struct Statement {
    pub span: Span,
    /// In the `uncertain` section.
    pub uncertain: bool,
    pub form: Form,
    /// What repeats it: the domain before it, and the one after.
    pub over: Option<Indexing>,
    pub each: Option<Indexing>,
    /// It shares its text with others, so that text cannot be rewritten for it alone.
    pub is_repeated: bool,
}

impl Statement {
    pub fn plain(span: Span, uncertain: bool, form: Form) -> Self {
        Self { span, uncertain, form, over: None, each: None, is_repeated: false }
    }

    pub fn sums(&self) -> Vec<&Sum> {
        match &self.form {
            Form::Objective { expression: sum, .. } | Form::Parameter { value: sum, .. } => vec![sum],
            Form::Relation(chain) => chain.sides.iter().flatten().collect(),
            Form::Spread { subjects, amount, .. } => subjects.iter().chain([amount]).collect(),
            Form::Family { values, .. } => values.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Those in its domains too.
    pub fn for_each_atom(&self, visit: &mut dyn FnMut(&Atom)) {
        self.over
            .iter()
            .chain(&self.each)
            .flat_map(Indexing::sums)
            .chain(self.sums())
            .for_each(|sum| sum.for_each_atom(visit));
    }

    /// Whether it can be evaluated without being written out first.
    pub fn is_plain(&self) -> bool {
        let mut is_plain = self.over.is_none() && self.each.is_none();
        self.for_each_atom(&mut |atom| {
            is_plain &= !matches!(atom, Atom::Indexed(..) | Atom::Total(_) | Atom::Power(_) | Atom::Apply(_))
        });
        let bare = |name: &Name| name.subscripts.is_empty();
        is_plain
            && match &self.form {
                Form::Set { .. } | Form::Table { .. } | Form::Family { .. } | Form::Staged(_) => false,
                Form::Block { name, members } => cfg!(feature = "full") && name.iter().chain(members).all(bare),
                Form::Declaration { names, .. } | Form::OrderedSet { members: names, .. } => names.iter().all(bare),
                Form::Relation(chain) => {
                    chain.label.iter().chain(chain.condition.iter().map(|condition| &condition.variable)).all(bare)
                }
                _ => true,
            }
    }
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
    Block {
        name: Option<Name>,
        members: Vec<Name>,
    },
    /// `subjects +- amount`, where the amount may be a percentage.
    Spread {
        subjects: Vec<Sum>,
        amount: Sum,
        percent: bool,
    },
    Set {
        name: Name,
        members: Set,
    },
    Table {
        name: Name,
        source: Source,
    },
    /// An indexed parameter, with a value for each element or one formula for all.
    Family {
        name: Name,
        over: Indexing,
        values: Vec<Sum>,
    },
    Staged(Staged),
    /// These three are not typed: they come from writing a function out.
    Cone {
        curve: Curve,
        entries: Vec<Sum>,
    },
    /// A variable that is at least the value of a convex function.
    Convex(Name),
    /// With its losses.
    Measure(Box<Measure>, Vec<Sum>),
    /// Not readable. The names in it are kept, so that their uses elsewhere raise no further errors.
    Broken {
        names: Vec<String>,
    },
}

/// A statement about the two stages.
#[derive(Clone, Debug)]
pub enum Staged {
    Random(Vec<Name>),
    Recourse(Vec<Name>),
    Table(Purpose, Source),
    Binary,
    Ball(Vec<(Name, Sum)>),
    /// These two are not typed: a table once it is read, and the network that the other tables describe.
    Listing(Purpose, Listing),
    Sketch(crate::model::staged::Sketch),
}

#[derive(Clone, Debug, Default)]
pub struct Listing {
    pub headings: Vec<Name>,
    pub rows: Vec<Vec<f64>>,
    /// How often each row was seen, and its weight each time.
    pub weights: Vec<(usize, f64)>,
    /// Empty unless the rows have names.
    pub labels: Vec<String>,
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
    pub subscripts: Vec<Sum>,
}

impl Name {
    pub fn plain(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), span, subscripts: Vec::new() }
    }
}

#[derive(Clone, Debug)]
pub enum Source {
    Inline(Span),
    File(Name),
}

#[derive(Clone, Debug)]
pub enum Set {
    Named(Name),
    /// First, last and step.
    Range(Box<(Sum, Sum, Option<Sum>)>),
    List(Vec<Sum>),
    Columns(Name),
    Those(Box<Indexing>),
}

/// A domain. It keeps the members that pass all tests of some alternative, or all if it has none.
#[derive(Clone, Debug)]
pub struct Indexing {
    pub span: Span,
    pub bindings: Vec<Binding>,
    pub alternatives: Vec<Vec<Test>>,
}

impl Indexing {
    fn sums(&self) -> impl Iterator<Item = &Sum> {
        self.alternatives.iter().flatten().flat_map(|test| [&test.left, &test.right])
    }
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub span: Span,
    pub dummies: Vec<Name>,
    pub set: Set,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub left: Sum,
    pub sign: Span,
    pub right: Sum,
}

#[derive(Clone, Debug)]
pub struct Application {
    pub name: Name,
    pub arguments: Vec<Sum>,
    pub over: Option<Indexing>,
    /// A norm's further entries.
    pub more: Vec<(Sum, Option<Indexing>)>,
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
    Indexed(String, Vec<Sum>),
    Total(Box<(Indexing, Sum)>),
    /// Base and exponent.
    Power(Box<[Sum; 2]>),
    Apply(Box<Application>),
    /// A quadrangle's formula.
    Recipe(Box<Application>),
    /// These two are not typed: a number from data, and a sum without terms.
    Value(RBig),
    Nothing,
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
    pub fn of(atom: Atom, span: Span) -> Self {
        Self {
            span,
            addends: vec![Addend { span, negative: false, factors: vec![Factor { span, link: Link::Times, atom }] }],
        }
    }

    pub fn term_count(&self) -> usize {
        let mut count = 0;
        self.for_each_atom(&mut |atom| count += usize::from(matches!(atom, Atom::Name(_))));
        count
    }

    pub fn for_each_atom(&self, visit: &mut dyn FnMut(&Atom)) {
        for factor in self.addends.iter().flat_map(|addend| &addend.factors) {
            visit(&factor.atom);
            let (sums, over) = match &factor.atom {
                Atom::Group(inner) => (std::slice::from_ref(inner), None),
                Atom::Call(_, sums) | Atom::Indexed(_, sums) => (&sums[..], None),
                Atom::Total(total) => (std::slice::from_ref(&total.1), Some(&total.0)),
                Atom::Power(parts) => (&parts[..], None),
                Atom::Apply(applied) | Atom::Recipe(applied) => {
                    applied.more.iter().for_each(|entry| entry.0.for_each_atom(visit));
                    (&applied.arguments[..], applied.over.as_ref())
                }
                _ => continue,
            };
            sums.iter().chain(over.into_iter().flat_map(Indexing::sums)).for_each(|sum| sum.for_each_atom(visit));
        }
    }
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
                Atom::Call(Function::Rhs | Function::Cost, _) => {}
                Atom::Call(_, arguments) => arguments.iter().for_each(|argument| argument.for_each_name(visit)),
                _ => {}
            }
        }
    }
}
