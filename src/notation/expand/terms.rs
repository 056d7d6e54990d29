//! Writes out expressions, and computes those that must be numbers.

use super::Expander;
use super::domain::{Member, element};
use crate::model::{Amount, Span, amount};
use crate::notation::polynomial::{shortened, to_float};
use crate::notation::scope::{Evaluated, fail};
use crate::notation::suggest::did_you_mean;
use crate::notation::syntax::{Addend, Application, Atom, Factor, Function, Link, Sum};
use dashu_ratio::RBig;

impl Expander<'_> {
    pub(super) fn sum(&mut self, sum: &Sum) -> Evaluated<Sum> {
        let mut addends = Vec::with_capacity(sum.addends.len());
        for Addend { span, negative, factors } in &sum.addends {
            let mut plain = Vec::with_capacity(factors.len());
            for Factor { span, link, atom } in factors {
                plain.push(Factor { span: *span, link: *link, atom: self.atom(atom, *span)? });
            }
            addends.push(Addend { span: *span, negative: *negative, factors: plain });
        }
        self.steps += addends.len() - 1;
        Ok(Sum { span: sum.span, addends })
    }

    /// A parameter's value, in which an unknown name is no variable.
    pub(super) fn definition(&mut self, sum: &Sum) -> Evaluated<Sum> {
        let outer = std::mem::replace(&mut self.is_uncertain, true);
        let plain = self.sum(sum);
        self.is_uncertain = outer;
        plain
    }

    fn atom(&mut self, atom: &Atom, span: Span) -> Evaluated<Atom> {
        Ok(match atom {
            Atom::Name(name) => self.name(name, span)?,
            Atom::Indexed(name, subscripts) => self.indexed(name, subscripts, span)?,
            Atom::Group(inner) => Atom::Group(self.sum(inner)?),
            Atom::Call(function @ (Function::Rhs | Function::Cost), arguments) => {
                let owner = |argument: &Sum| match argument.sole_atom() {
                    Some((Atom::Indexed(name, subscripts), false)) => {
                        Ok(Sum::of(Atom::Name(element(name, &self.subscripts(subscripts)?)), argument.span))
                    }
                    _ => Ok(argument.clone()),
                };
                Atom::Call(*function, arguments.iter().map(owner).collect::<Evaluated<_>>()?)
            }
            Atom::Call(function, arguments) => Atom::Call(*function, self.sums(arguments)?),
            Atom::Total(total) => {
                let mut addends = Vec::new();
                self.each(&total.0, &mut |expander| expander.sum(&total.1).map(|term| addends.extend(term.addends)))?;
                if addends.is_empty() { Atom::Nothing } else { Atom::Group(Sum { span, addends }) }
            }
            Atom::Power(parts) => self.power(&parts[0], &parts[1], span)?,
            Atom::Apply(applied) => self.apply(applied, span)?,
            Atom::Recipe(_) => {
                return fail(
                    span,
                    "a quadrangle is not a number",
                    "apply it: `risk(quantile(0.9), loss[s] for s in S)`",
                );
            }
            Atom::Number | Atom::Infinity | Atom::Value(_) | Atom::Nothing => atom.clone(),
        })
    }

    fn name(&mut self, name: &str, span: Span) -> Evaluated<Atom> {
        match self.index(name) {
            Some(Member::Number(number)) => return Ok(Atom::Value(number.clone())),
            Some(word) => {
                return fail(
                    span,
                    format!("`{name}` is `{word}` here, which is not a number"),
                    "use it as a subscript",
                );
            }
            None if self.numbers.contains_key(name) => {}
            None if self.failed.contains(name) => return Err(None),
            None if self.families.contains_key(name) || self.sets.contains_key(name) => {
                return fail(
                    span,
                    format!("`{name}` is not one number"),
                    format!("write `{name}[i]`, with `for i in …` or in a `sum`"),
                );
            }
            None => self.note_variable(name, 0, span)?,
        }
        self.spelt_out.extend(name.ends_with(']').then(|| name.to_owned()));
        Ok(Atom::Name(name.to_owned()))
    }

    fn note_variable(&mut self, name: &str, arity: usize, span: Span) -> Evaluated<()> {
        match self.arities.get(name) {
            Some(&known) if known != arity => {
                let message = format!(
                    "`{name}` has {} here and {known} elsewhere",
                    crate::model::number::counted(arity, "subscript")
                );
                fail(
                    span,
                    message,
                    format!("give it the same number everywhere; a bound on all is `{name}[i] <= 4 for i in …`"),
                )
            }
            None if !self.is_uncertain => Ok(()).inspect(|()| _ = self.arities.insert(name.to_owned(), arity)),
            _ => Ok(()),
        }
    }

    fn indexed(&mut self, name: &str, subscripts: &[Sum], span: Span) -> Evaluated<Atom> {
        let members = self.subscripts(subscripts)?;
        if let Some(datum) = self.datum(name, &members, span)? {
            return Ok(datum);
        } else if self.failed.contains(name) || self.failed.contains("") {
            return Err(None);
        } else if self.numbers.contains_key(name) || self.sets.contains_key(name) {
            return fail(
                span,
                format!("`{name}` has no subscripts"),
                format!("remove them, or define `param {name}{{SET}} = …`"),
            );
        }
        self.note_variable(name, members.len(), span)?;
        let own = element(name, &members);
        let mut is_computed = false;
        subscripts
            .iter()
            .filter(|subscript| subscript.bare_name().is_none())
            .for_each(|subscript| subscript.for_each_name(&mut |_, _| is_computed = true));
        if members.iter().any(|member| !self.members.contains(member)) {
            match is_computed {
                true => _ = self.strays.entry(own.clone()).or_insert(span),
                false => _ = self.spelt_out.insert(own.clone()),
            }
        }
        Ok(Atom::Name(own))
    }

    pub(super) fn has_variables(&self, plain: &Sum) -> bool {
        let mut found = false;
        plain.for_each_name(&mut |name, _| found |= !self.numbers.contains_key(name));
        found
    }

    fn power(&mut self, base: &Sum, exponent: &Sum, span: Span) -> Evaluated<Atom> {
        let (base, exponent) = (self.sum(base)?, self.number(exponent)?);
        if self.has_variables(&base) {
            let factors = [(); 2].map(|()| Factor { span, link: Link::Times, atom: Atom::Group(base.clone()) }).into();
            return match exponent == 2.into() {
                true => Ok(Atom::Group(Sum { span, addends: vec![Addend { span, negative: false, factors }] })),
                false => fail(span, "the only power of a variable is its square", "write `^2`, or remove it"),
            };
        }
        let base = self.shaping_value(&base)?;
        let (size, whole) = (to_float(&base).powf(to_float(&exponent)), to_float(&exponent));
        match size.abs() {
            1e-250..1e250 if exponent.is_int() && whole.abs() <= 200.0 => {
                let power = base.pow(whole.abs() as _);
                Ok(Atom::Value(shortened(if whole < 0.0 { RBig::ONE / power } else { power })))
            }
            ..1e250 => Ok(Atom::Value(Amount::from(size).fraction())),
            _ => {
                fail(span, format!("{} is no finite number", span.quote(self.text)), "change its base or its exponent")
            }
        }
    }

    fn apply(&mut self, applied: &Application, span: Span) -> Evaluated<Atom> {
        let Application { name, arguments, over, .. } = applied;
        let misuse = |usage: &str| fail(span, format!("`{}` cannot take this", name.text), format!("write `{usage}`"));
        Ok(Atom::Value(match (&name.text[..], &arguments[..], over) {
            ("card", [set], None) => match set.bare_name().and_then(|name| self.sets.get(name)) {
                Some(members) => members.len().into(),
                None => return misuse("card(SET)"),
            },
            ("mod", [number, divisor], None) => match (self.number(number)?, self.number(divisor)?) {
                (_, divisor) if divisor.is_zero() => return misuse("mod(t, 2)"),
                (number, divisor) => &number - RBig::from((&number / &divisor).floor()) * divisor,
            },
            ("sqrt", [number], None) => match to_float(&self.number(number)?) {
                square @ 0.0..1e300 => Amount::from(square.sqrt()).fraction(),
                _ => return misuse("sqrt(2)"),
            },
            ("card" | "mod" | "sqrt", ..) => return misuse("card(SET)`, `mod(t, 2)` or `sqrt(2)"),
            ("abs" | "norm1" | "norm2" | "norminf", ..) => return self.norm(applied, span),
            _ => return self.measure(applied, span),
        }))
    }

    pub(super) fn note_number(&mut self, name: &str, plain: &Sum) {
        let mut parts = Vec::new();
        plain.for_each_name(&mut |part, _| parts.push(part.to_owned()));
        self.numbers.insert(name.to_owned(), (self.value(plain).ok(), parts));
    }

    /// A number that shapes the model, such as a subscript or a level.
    pub(super) fn number(&mut self, sum: &Sum) -> Evaluated<RBig> {
        let plain = self.definition(sum)?;
        self.shaping_value(&plain)
    }

    pub(super) fn shaping_value(&mut self, plain: &Sum) -> Evaluated<RBig> {
        self.fix_parameters(plain);
        self.value(plain)
    }

    pub(super) fn fix_parameters(&mut self, plain: &Sum) {
        plain.for_each_name(&mut |name, _| {
            self.shaping
                .extend((self.numbers.contains_key(name) && !self.shaping.contains(name)).then(|| name.to_owned()))
        });
    }

    pub(super) fn value(&self, plain: &Sum) -> Evaluated<RBig> {
        let mut total = RBig::ZERO;
        for Addend { negative, factors, span } in &plain.addends {
            let mut product = if *negative { RBig::NEG_ONE } else { RBig::ONE };
            for factor in factors {
                product = match (self.factor_value(factor)?, factor.link) {
                    (value, Link::Divides) if value.is_zero() => {
                        return fail(*span, format!("{} divides by zero", span.quote(self.text)), "change the divisor");
                    }
                    (value, Link::Divides) => shortened(product / value),
                    (value, _) => shortened(product * value),
                };
                if product.to_f64_fast().abs() > 1e300 {
                    return fail(*span, format!("{} is too large", span.quote(self.text)), "use larger units");
                }
            }
            total = shortened(total + product);
        }
        Ok(total)
    }

    fn factor_value(&self, Factor { span, atom, .. }: &Factor) -> Evaluated<RBig> {
        let no_number =
            |remedy: &str| fail(*span, format!("{} is not a number that is known here", span.quote(self.text)), remedy);
        match atom {
            Atom::Number => amount::decimal(&span.of(self.text).replace('−', "-"))
                .map_or_else(|| no_number("use at most 50 digits"), Ok),
            Atom::Value(value) => Ok(value.clone()),
            Atom::Nothing => Ok(RBig::ZERO),
            Atom::Group(inner) => self.value(inner),
            Atom::Name(name) => match self.numbers.get(name) {
                Some(known) => known.0.clone().ok_or(None),
                None => no_number(&did_you_mean(
                    name,
                    self.numbers.keys().map(String::as_str),
                    "this place takes numbers, indices and the parameters defined above",
                )),
            },
            _ => no_number("use a finite number"),
        }
    }
}
