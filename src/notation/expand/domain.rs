//! Sets, and going through them.

use super::Expander;
use crate::model::Amount;
use crate::notation::polynomial::to_float;
use crate::notation::scope::{Evaluated, fail};
use crate::notation::suggest::did_you_mean;
use crate::notation::syntax::{Binding, Indexing, Name, Set, Sum, Test};
use dashu_ratio::RBig;
use std::fmt::Write;
use std::rc::Rc;

const LARGEST_RANGE: f64 = 1e6;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Member {
    Number(RBig),
    Word(Rc<str>),
}

impl std::fmt::Display for Member {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Number(number) if number.is_int() => write!(formatter, "{}", number.numerator()),
            Self::Number(number) => formatter.write_str(&Amount::from(number).to_literal()),
            // Two elements must never get one name.
            Self::Word(word)
                if word.contains([',', '[', ']', '\'']) || word.parse::<f64>().is_ok_and(f64::is_finite) =>
            {
                write!(formatter, "'{}'", word.replace('\'', "''"))
            }
            Self::Word(word) => formatter.write_str(word),
        }
    }
}

pub fn element(family: &str, members: &[Member]) -> String {
    let mut name = family.to_owned();
    for (place, member) in members.iter().enumerate() {
        let _ = write!(name, "{}{member}", if place == 0 { '[' } else { ',' });
    }
    if members.is_empty() { name } else { name + "]" }
}

pub type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Expander<'a>) -> Evaluated<()>;

impl<'a> Expander<'a> {
    pub(super) fn index(&self, name: &str) -> Option<&Member> {
        self.indices.iter().rev().find(|index| index.0 == name).map(|index| &index.1)
    }

    /// An index, a member of some set, or a number.
    pub(super) fn member(&mut self, sum: &Sum) -> Evaluated<Member> {
        let Some(name) = sum.bare_name() else { return self.number(sum).map(Member::Number) };
        if let Some(member) = self.index(name) {
            return Ok(member.clone());
        }
        match Member::Word(name.into()) {
            word if self.members.contains(&word) => Ok(word),
            _ if self.numbers.contains_key(name) => self.number(sum).map(Member::Number),
            _ if !self.failed.is_empty() => Err(None),
            _ => {
                let words = self
                    .members
                    .iter()
                    .filter_map(|member| if let Member::Word(word) = member { Some(&word[..]) } else { None });
                let remedy = did_you_mean(name, words, &format!("add `for {name} in …`, or list it in a `set`"));
                fail(sum.span, format!("`{name}` is no index and no member of a set"), remedy)
            }
        }
    }

    pub(super) fn subscripts(&mut self, subscripts: &[Sum]) -> Evaluated<Vec<Member>> {
        subscripts.iter().map(|subscript| self.member(subscript)).collect()
    }

    pub(super) fn define_set(&mut self, name: &Name, set: &Set) -> Evaluated<()> {
        self.check_unused(name)?;
        let members = self.set(set)?;
        self.members.extend(members.iter().cloned());
        self.sets.insert(name.text.clone(), members);
        Ok(())
    }

    fn unknown<T>(&self, name: &Name, noun: &str) -> Evaluated<T> {
        if self.failed.contains(&name.text) {
            return Err(None);
        }
        let remedy = did_you_mean(
            &name.text,
            self.sets.keys().map(String::as_str),
            &format!("define it first, with `{noun} {}`", name.text),
        );
        fail(name.span, format!("no {noun} `{}`", name.text), remedy)
    }

    pub(super) fn set(&mut self, set: &Set) -> Evaluated<Rc<Vec<Member>>> {
        let mut members = Vec::new();
        match set {
            Set::Named(name) => {
                return self.sets.get(&name.text).cloned().map_or_else(|| self.unknown(name, "set"), Ok);
            }
            Set::Columns(name) => {
                return self
                    .tables
                    .get(&name.text)
                    .map_or_else(|| self.unknown(name, "table"), |sheet| Ok(sheet.headings.clone()));
            }
            Set::Range(range) => {
                let (first, last, step) = &**range;
                let (span, step) =
                    (first.span.to(last.span), step.as_ref().map_or(Ok(RBig::ONE), |step| self.number(step))?);
                let (first, last) = (self.number(first)?, self.number(last)?);
                if step.is_zero() || to_float(&((&last - &first) / &step)) >= LARGEST_RANGE {
                    return fail(
                        span,
                        "this range has more than a million members",
                        "shorten it, or take a larger step",
                    );
                }
                let count = (to_float(&RBig::from(((last - &first) / &step).floor())) + 1.0) as usize;
                self.spend(count, span)?;
                members.extend((0..count).map(|place| Member::Number(&first + &step * RBig::from(place))));
                self.members.extend(members.iter().cloned());
            }
            Set::List(list) => {
                let mut seen = rustc_hash::FxHashSet::default();
                for sum in list {
                    let word =
                        sum.bare_name().filter(|name| self.index(name).is_none() && !self.numbers.contains_key(*name));
                    members.push(word.map_or_else(|| self.member(sum), |word| Ok(Member::Word(word.into())))?);
                    if !seen.insert(members[members.len() - 1].clone()) {
                        return fail(
                            sum.span,
                            format!("{} is in this set twice", sum.span.quote(self.text)),
                            "list it once",
                        );
                    }
                }
                self.members.extend(seen);
            }
            Set::Those(indexing) => {
                let outer = self.indices.len();
                self.each(indexing, &mut |expander| match &expander.indices[outer..] {
                    [only] => Ok(()).inspect(|()| members.push(only.1.clone())),
                    _ => {
                        fail(indexing.span, "a set has single members", "use one index here, and put pairs in a table")
                    }
                })?;
            }
        }
        Ok(Rc::new(members))
    }

    pub(super) fn each_of(&mut self, indexings: &[&Indexing], visit: Visit<'_, 'a>) -> Evaluated<()> {
        match indexings {
            [] => visit(self),
            [first, rest @ ..] => self.each(first, &mut |expander| expander.each_of(rest, visit)),
        }
    }

    pub(super) fn each(&mut self, indexing: &Indexing, visit: Visit<'_, 'a>) -> Evaluated<()> {
        self.bind(&indexing.bindings, &mut |expander| {
            let mut holds = indexing.alternatives.is_empty();
            for tests in &indexing.alternatives {
                holds =
                    holds || tests.iter().try_fold(true, |all, test| Evaluated::Ok(all && expander.holds(test)?))?;
            }
            if holds { visit(expander) } else { Ok(()) }
        })
    }

    /// The members, or for two indices the filled cells of a table, with an index that is bound already held.
    pub(super) fn tuples(
        &mut self,
        Binding { dummies, set, span }: &Binding,
    ) -> Evaluated<(Rc<Vec<Member>>, Vec<String>)> {
        let is_bound = |expander: &Self, dummy: &Name| expander.index(&dummy.text).is_some();
        match (&dummies[..], set) {
            ([dummy], _) if is_bound(self, dummy) => {
                fail(dummy.span, format!("the index `{}` is in use already", dummy.text), "give this one another name")
            }
            ([] | [_], _) => {
                Ok((self.set(set)?, vec![dummies.first().map(|dummy| dummy.text.clone()).unwrap_or_default()]))
            }
            ([first, second], Set::Named(name)) if !is_bound(self, first) || !is_bound(self, second) => {
                let sheet = self.tables.get(&name.text).cloned().map_or_else(|| self.unknown(name, "table"), Ok)?;
                let cells = sheet.filled([first, second].map(|dummy| self.index(&dummy.text)));
                self.spend(cells.len() / 2, *span)?;
                Ok((
                    Rc::new(cells),
                    [first, second]
                        .into_iter()
                        .filter(|dummy| !is_bound(self, dummy))
                        .map(|dummy| dummy.text.clone())
                        .collect(),
                ))
            }
            _ => fail(
                *span,
                "two indices go through the filled cells of a table",
                "write `(i, j) in TABLE`, with at least one of them new",
            ),
        }
    }

    fn bind(&mut self, bindings: &[Binding], visit: Visit<'_, 'a>) -> Evaluated<()> {
        let Some((binding, rest)) = bindings.split_first() else { return visit(self) };
        let ((members, names), outer) = (self.tuples(binding)?, self.indices.len());
        self.spend(members.len() / names.len(), binding.span)?;
        self.indices.extend(names.iter().map(|name| (name.clone(), Member::Number(RBig::ZERO))));
        for tuple in members.chunks(names.len()) {
            self.indices[outer..].iter_mut().zip(tuple).for_each(|(index, member)| index.1.clone_from(member));
            self.bind(rest, visit)?;
        }
        self.indices.truncate(outer);
        Ok(())
    }

    fn holds(&mut self, Test { left, sign, right }: &Test) -> Evaluated<bool> {
        let order = self.member(left)?.cmp(&self.member(right)?);
        Ok(match sign.of(self.text) {
            "<" => order.is_lt(),
            ">" => order.is_gt(),
            "!=" | "<>" | "≠" => order.is_ne(),
            "<=" | "=<" | "≤" | "≦" | "⩽" => order.is_le(),
            ">=" | "=>" | "≥" | "≧" | "⩾" => order.is_ge(),
            _ => order.is_eq(),
        })
    }
}
