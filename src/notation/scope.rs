//! Evaluates expressions, and keeps the names that they refer to.

use super::polynomial::{Polynomial, to_float};
use super::suggest::did_you_mean;
use super::syntax::{Addend, Atom, Factor, Function, Link, Sum};
use crate::model::amount;
use crate::model::{Diagnostic, Span, Term, TermKind};
use dashu_ratio::RBig;
use indexmap::{IndexMap, IndexSet};
use std::collections::HashSet;

/// Multiplying out may make this many products in all.
const MOST_PRODUCTS: usize = 20_000_000;

/// `Err(None)` follows from an error that has been reported already.
pub type Evaluated<T> = Result<T, Option<Diagnostic>>;

pub fn fail<T>(span: Span, message: impl Into<String>, remedy: impl Into<String>) -> Evaluated<T> {
    Err(Some(Diagnostic::error(span, message, remedy)))
}

/// Decides what an unknown name is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Parameters,
    Model,
    Uncertain,
}

pub struct Scope<'a> {
    pub text: &'a str,
    pub section: Section,
    pub parameters: IndexMap<String, Polynomial>,
    pub variables: IndexSet<String>,
    /// What `rhs(row)` stands for, by row.
    pub right_sides: IndexMap<String, Polynomial>,
    /// What `cost(variable)` stands for, by variable.
    pub costs: Vec<Polynomial>,
    pub terms: Vec<Term>,
    /// Names in statements that could not be read.
    pub doubtful: HashSet<String>,
    products: usize,
}

impl<'a> Scope<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            section: Section::Parameters,
            parameters: IndexMap::new(),
            variables: IndexSet::new(),
            right_sides: IndexMap::new(),
            costs: Vec::new(),
            terms: Vec::new(),
            doubtful: HashSet::new(),
            products: 0,
        }
    }

    /// Whether `name`, or the family that it is an element of, is in a statement that could not be read.
    pub fn is_doubtful(&self, name: &str) -> bool {
        self.doubtful.contains(name) || name.split_once('[').is_some_and(|(family, _)| self.doubtful.contains(family))
    }

    /// Makes a new term and returns its actual value.
    pub fn add_term(&mut self, kind: TermKind, owner: &str, nominal: RBig, span: Span) -> Polynomial {
        self.terms.push(Term { kind, owner: owner.to_owned(), nominal: to_float(&nominal), span, effects: Vec::new() });
        Polynomial::term(self.terms.len() - 1, nominal)
    }

    pub fn sum(&mut self, sum: &Sum) -> Evaluated<Polynomial> {
        let mut total = Polynomial::default();
        for addend in &sum.addends {
            total.0.extend(self.addend(addend)?.0);
        }
        Ok(total.collected())
    }

    fn addend(&mut self, addend: &Addend) -> Evaluated<Polynomial> {
        let mut product = self.atom(&addend.factors[0])?;
        for (previous, factor) in addend.factors.iter().zip(&addend.factors[1..]) {
            let so_far = addend.factors[0].span.to(factor.span);
            let touching = factor.link == Link::Implied && previous.span.end == factor.span.start;
            if touching
                && product.has_variables()
                && matches!((&previous.atom, &factor.atom), (Atom::Name(_), Atom::Group(_)))
                && factor.span.of(self.text).starts_with('(')
            {
                let span = previous.span.to(factor.span);
                let known = Function::of(previous.span.of(self.text)).is_some();
                let remedy = if known {
                    "add a line `uncertain` above this one"
                } else {
                    "write a subscript as `x[1]` or `x1`, and a product as `2 x`"
                };
                return fail(span, format!("{} looks like a function or a subscript", span.quote(self.text)), remedy);
            }
            let mut next = self.atom(factor)?;
            if factor.link == Link::Divides {
                next = self.reciprocal(&next, so_far)?;
            }
            product = self.multiply(&product, &next, factor.link, so_far)?;
        }
        Ok(if addend.negative { product.negated() } else { product })
    }

    fn reciprocal(&self, divisor: &Polynomial, span: Span) -> Evaluated<Polynomial> {
        let (cause, remedy) = match divisor.nominal() {
            _ if divisor.has_variables() => ("a variable", "multiply both sides by it"),
            _ if divisor.has_terms() => ("an uncertain number", "make its reciprocal the parameter"),
            zero if zero.is_zero() => ("zero", "change the divisor"),
            number => return Ok(Polynomial::constant(RBig::ONE / number)),
        };
        fail(span, format!("{} divides by {cause}", span.quote(self.text)), remedy)
    }

    fn multiply(&mut self, left: &Polynomial, right: &Polynomial, link: Link, span: Span) -> Evaluated<Polynomial> {
        let quoted = || span.quote(self.text);
        if left.has_variables() && right.has_variables() {
            if link == Link::Implied || self.section != Section::Model || !cfg!(feature = "full") {
                let remedy = "add the missing `+` or `-`, declare the one that is a number with `param`, or write `*` for a quadratic term";
                return fail(span, format!("{} multiplies two variables", quoted()), remedy);
            } else if left.0.iter().chain(&right.0).any(|monomial| monomial.partner.is_some()) {
                return fail(
                    span,
                    format!("{} multiplies more than two variables", quoted()),
                    "keep it linear or quadratic",
                );
            }
        }
        if left.has_terms() && right.has_terms() {
            return fail(
                span,
                format!("{} multiplies two uncertain numbers", quoted()),
                "make their product one parameter",
            );
        }
        self.spend(left.0.len().saturating_mul(right.0.len()), span)?;
        let product = left.times(right);
        if product.0.iter().any(|monomial| monomial.coefficient.to_f64_fast().abs() > 1e300) {
            return fail(span, format!("{} is too large", span.quote(self.text)), "use larger units");
        }
        Ok(product)
    }

    fn spend(&mut self, products: usize, span: Span) -> Evaluated<()> {
        let already = self.products > MOST_PRODUCTS;
        self.products = self.products.saturating_add(products);
        match self.products > MOST_PRODUCTS {
            true if already => Err(None),
            true => fail(span, "the model multiplies out to more than 20 million products", "multiply fewer long sums"),
            false => Ok(()),
        }
    }

    fn atom(&mut self, factor: &Factor) -> Evaluated<Polynomial> {
        let span = factor.span;
        match &factor.atom {
            Atom::Number => self.number(span).map(Polynomial::constant),
            Atom::Infinity => fail(span, "infinity cannot take part in arithmetic", "use it alone, as a limit"),
            Atom::Name(name) => self.name(name, span),
            Atom::Group(inner) => self.sum(inner),
            Atom::Call(function, arguments) => self.call(*function, arguments, span),
            Atom::Value(value) => Ok(Polynomial::constant(value.clone())),
            Atom::Nothing => Ok(Polynomial::default()),
            _ => fail(span, "this build cannot write this out", "use the full one"),
        }
    }

    fn number(&self, span: Span) -> Evaluated<RBig> {
        let written = span.of(self.text).replace('−', "-");
        amount::decimal(&written).map_or_else(
            || {
                let remedy = "a number has at most 50 digits and an exponent within ±250";
                fail(span, format!("{} is out of range", span.quote(self.text)), remedy)
            },
            Ok,
        )
    }

    fn name(&mut self, name: &str, span: Span) -> Evaluated<Polynomial> {
        if let Some(value) = self.parameters.get(name).cloned() {
            return self.spend(value.0.len(), span).map(|()| value);
        }
        match self.section {
            Section::Model => {
                let known = self.variables.get_index_of(name);
                Ok(Polynomial::variable(known.unwrap_or_else(|| self.variables.insert_full(name.to_owned()).0)))
            }
            _ if self.is_doubtful(name) => Err(None),
            Section::Uncertain if self.variables.contains(name) => {
                let remedy = format!("write `cost({name})`, or move this line above `uncertain`");
                fail(span, format!("`{name}` is a variable, which cannot be uncertain"), remedy)
            }
            Section::Uncertain if self.right_sides.contains_key(name) => {
                fail(span, format!("`{name}` is a row"), format!("write `rhs({name})`"))
            }
            _ => {
                let remedy = did_you_mean(
                    name,
                    self.parameters.keys().map(String::as_str),
                    &format!("define it first: `param {name} = 1`"),
                );
                fail(span, format!("no parameter `{name}`"), remedy)
            }
        }
    }

    fn call(&mut self, function: Function, arguments: &[Sum], span: Span) -> Evaluated<Polynomial> {
        match (function, arguments) {
            (Function::Delta, [argument]) => {
                let actual = self.sum(argument)?;
                Ok(Polynomial(actual.0.into_iter().filter(|monomial| monomial.term.is_some()).collect()))
            }
            (Function::Rhs, [argument]) => self.datum(TermKind::Rhs, argument, span),
            (Function::Cost, [argument]) => self.datum(TermKind::Cost, argument, span),
            (Function::Delta | Function::Rhs | Function::Cost, _) => {
                fail(span, format!("{} has more than one argument", span.quote(self.text)), "write one call for each")
            }
            _ => fail(span, "a norm must stand alone on the smaller side", "write `norm2(a, b) <= 1`"),
        }
    }

    /// The actual value of a right-hand side or a cost. One that a parameter already moves is that movement, and
    /// any other becomes a term of its own.
    fn datum(&mut self, kind: TermKind, argument: &Sum, span: Span) -> Evaluated<Polynomial> {
        let (noun, advice) = match kind {
            TermKind::Rhs => ("row", "name the row where it is written: `wood: 2 x <= 9`"),
            _ => ("variable", "use a variable of the model"),
        };
        let Some(name) = argument.bare_name() else {
            return fail(
                argument.span,
                format!("{} is not a name", argument.span.quote(self.text)),
                format!("give the {noun}'s name"),
            );
        };
        let found =
            if kind == TermKind::Rhs { self.right_sides.get_index_of(name) } else { self.variables.get_index_of(name) };
        let Some(index) = found else {
            if self.is_doubtful(name) {
                return Err(None);
            }
            let remedy = match kind {
                TermKind::Rhs => did_you_mean(name, self.right_sides.keys().map(String::as_str), advice),
                _ => did_you_mean(name, self.variables.iter().map(String::as_str), advice),
            };
            return fail(argument.span, format!("no {noun} `{name}`"), remedy);
        };
        let mut value = std::mem::take(self.datum_slot(kind, index));
        if !value.has_terms() {
            value = self.add_term(kind, name, value.nominal(), span);
        }
        self.datum_slot(kind, index).clone_from(&value);
        self.spend(value.0.len(), span).map(|()| value)
    }

    fn datum_slot(&mut self, kind: TermKind, index: usize) -> &mut Polynomial {
        if kind == TermKind::Rhs { &mut self.right_sides[index] } else { &mut self.costs[index] }
    }
}
