//! Turns a relation of the model into a row or into bounds.

use super::Builder;
use crate::model::amount::{Amount, HUGE};
use crate::model::{Interval, Limit, Row, Side, Span, Target};
use crate::notation::polynomial::{Polynomial, to_float};
use crate::notation::scope::{Evaluated, fail};
use crate::notation::syntax::{Atom, Chain, Name, Statement, Sum};

/// One end of an interval.
#[derive(Clone, Debug)]
pub struct End {
    side: Side,
    /// `None` is no limit.
    value: Option<Polynomial>,
    /// The expression that sets this end and no other.
    pub source: Option<Span>,
    pub statement: Span,
}

impl End {
    pub fn nominal(&self) -> f64 {
        self.amount().value
    }

    pub fn amount(&self) -> Amount {
        self.value.as_ref().map_or(self.side.infinity().into(), |value| (&value.nominal()).into())
    }

    pub fn slopes(&self) -> Vec<(usize, f64)> {
        self.value.as_ref().map_or(Vec::new(), Polynomial::slopes)
    }
}

impl Builder<'_> {
    pub(super) fn relation(
        &mut self,
        chain: &Chain,
        &Statement { span, is_repeated, .. }: &Statement,
    ) -> Evaluated<()> {
        let with_variables: Vec<bool> =
            chain.sides.iter().map(|side| side.iter().any(|sum| self.mentions_variable(sum))).collect();
        let (subject, others) = match (&with_variables[..], &chain.comparisons[..]) {
            ([true, _], &[comparison]) => (0, vec![(comparison, 1)]),
            ([false, true], &[comparison]) => (1, vec![(comparison.reversed(), 0)]),
            ([false, true, false], &[first, second]) => (1, vec![(first.reversed(), 0), (second, 2)]),
            _ if with_variables.contains(&true) => {
                return fail(span, "a range needs numbers on both outer sides", "write it as two rows");
            }
            _ => {
                return fail(
                    span,
                    format!("{} has no variable", span.quote(self.scope.text)),
                    "limits on a parameter go under `uncertain`",
                );
            }
        };
        let chance = chain.condition.as_ref().and_then(|it| Some((*self.randoms.get(&it.variable.text)?, it.when)));
        let switch = chain.condition.as_ref().filter(|_| chance.is_none()).map(|it| self.switch(it)).transpose()?;
        let is_bound = chain.label.is_none()
            && chain.condition.is_none()
            && with_variables.iter().filter(|&&has| has).count() == 1
            && chain.sides[subject].iter().all(|sum| sum.bare_name().is_some() && self.mentions_variable(sum));
        if let Some(list) =
            chain.sides.iter().enumerate().find(|(index, side)| side.len() > 1 && !(is_bound && *index == subject))
        {
            let remedy = "only an unnamed bound takes a list of variables: `x, y >= 0`";
            return fail(list.1[0].span.to(list.1[list.1.len() - 1].span), "a list cannot stand here", remedy);
        }
        for sum in &chain.sides[subject] {
            let (mut left, constant) = self.scope.sum(sum)?.split();
            let mut ends = Vec::new();
            for &(comparison, index) in &others {
                let other = &chain.sides[index][0];
                let value = match other.sole_atom() {
                    Some((Atom::Infinity, negative)) => Err(negative),
                    _ => {
                        let (variables, limit) = self.scope.sum(other)?.split();
                        left = left.minus(variables);
                        let (limit, size) = (limit.clone().minus(constant.clone()), to_float(&limit.nominal()));
                        if size.abs() >= HUGE { Err(size < 0.0) } else { Ok(limit) }
                    }
                };
                for side in comparison.sides() {
                    if value == Err(*side == Side::High) {
                        return fail(span, "nothing can reach an infinite limit", "change its sign, or use a number");
                    }
                    let source =
                        (chain.sides[subject].len() == 1 && value.is_ok() && !is_repeated).then_some(other.span);
                    ends.push(End { side: *side, value: value.clone().ok(), source, statement: span });
                }
            }
            match left.0.first().and_then(|monomial| monomial.variable).filter(|_| is_bound) {
                Some(variable) => ends.into_iter().for_each(|end| self.bound(variable, end)),
                None => {
                    self.check_size(&left, span)?;
                    self.check_label(chain.label.as_ref())?;
                    #[cfg(feature = "full")]
                    let left = match chain.label.as_ref().is_some_and(|label| crate::model::is_auxiliary(&label.text)) {
                        true => self.linear(left, span)?,
                        false => self.straightened_row(left, &mut ends, span)?,
                    };
                    let row = self.model.rows.len();
                    self.random_conditions.extend(chance.map(|condition| (row, condition)));
                    self.conditions.extend(
                        switch.zip(chain.condition.clone()).map(|(variable, condition)| (row, variable, condition)),
                    );
                    self.row(chain.label.as_ref(), &left, &ends, span);
                }
            }
        }
        Ok(())
    }

    /// `straightened`, with what that adds to the constant moved into the row's `ends`.
    #[cfg(feature = "full")]
    fn straightened_row(&mut self, left: Polynomial, ends: &mut [End], span: Span) -> Evaluated<Polynomial> {
        let sign = ends.iter().filter(|end| end.value.is_some()).map(|end| end.side.infinity().signum()).sum();
        let limit = ends.iter().find_map(|end| end.value.as_ref()).map(Polynomial::nominal).unwrap_or_default();
        let (left, added) = self.straightened(left, &-limit, sign, span)?.split();
        for value in ends.iter_mut().filter_map(|end| end.value.as_mut()).filter(|_| !added.0.is_empty()) {
            *value = std::mem::take(value).minus(added.clone());
        }
        Ok(left)
    }

    /// A new variable that equals `value`.
    #[cfg(feature = "full")]
    pub(super) fn standing_for(&mut self, value: Polynomial, span: Span) -> usize {
        let name = format!("_entry{}.value", self.scope.variables.len());
        let variable = self.scope.variables.insert_full(name.clone()).0;
        let (left, constant) = Polynomial::variable(variable).minus(value).split();
        let end = |side| End { side, value: Some(constant.clone().negated()), source: None, statement: span };
        self.row(Some(&Name::plain(name, span)), &left, &Side::BOTH.map(end), span);
        self.domains.push((variable, crate::notation::syntax::Domain::Free));
        variable
    }

    pub(super) fn mentions_variable(&self, sum: &Sum) -> bool {
        let mut found = false;
        // A sum without terms is taken to be one of variables, so that its row stays.
        sum.for_each_atom(&mut |atom| {
            found |= matches!(atom, Atom::Nothing)
                || matches!(atom, Atom::Name(name) if !self.scope.parameters.contains_key(name))
        });
        found
    }

    fn check_label(&self, label: Option<&Name>) -> Evaluated<()> {
        match label.filter(|label| self.scope.right_sides.contains_key(&label.text)) {
            Some(label) => fail(label.span, format!("two rows are named `{}`", label.text), "rename one of them"),
            None => Ok(()),
        }
    }

    /// All bounds on a variable hold together. Of two fixed ones the tighter counts; if one can move, the later
    /// becomes a row.
    fn bound(&mut self, variable: usize, end: End) {
        let tighter = |old: &End| {
            if end.side == Side::Low { end.nominal() > old.nominal() } else { end.nominal() < old.nominal() }
        };
        match self.bounds.get(&(variable, end.side)) {
            Some(old) if !old.slopes().is_empty() || !end.slopes().is_empty() => {
                let span = end.statement;
                self.row(None, &Polynomial::variable(variable), &[end], span);
            }
            Some(old) if !tighter(old) => {}
            _ => drop(self.bounds.insert((variable, end.side), end)),
        }
    }

    pub(super) fn bound_to_unit_interval(&mut self, variable: usize) {
        for (side, limit) in [(Side::Low, 0), (Side::High, 1)] {
            self.bound(
                variable,
                End { side, value: Some(Polynomial::constant(limit.into())), source: None, statement: Span::default() },
            );
        }
    }

    fn row(&mut self, label: Option<&Name>, left: &Polynomial, ends: &[End], span: Span) {
        let row = self.model.rows.len();
        let (mut limits, mut written, mut entries) = (Interval::FREE, Limit::default(), Vec::new());
        for end in ends {
            *limits.end_mut(end.side) = self.model.typed.keep(Target::Limit(row, end.side), end.amount());
            *written.side(end.side) = end.source;
            end.slopes().into_iter().for_each(|(term, rate)| self.affect(term, Target::Limit(row, end.side), rate));
        }
        for monomial in &left.0 {
            let (Some(column), coefficient) = (monomial.variable, Amount::from(&monomial.coefficient)) else {
                continue;
            };
            let target = Target::Entry { row, column };
            match monomial.term {
                Some(term) => self.affect(term, target, coefficient.value),
                None => entries.push((column, self.model.typed.keep(target, coefficient))),
            }
        }
        let name = label.map(|label| label.text.clone()).unwrap_or_else(|| {
            let mut name = format!("r{}", row + 1);
            while self.labels.contains(&name) {
                name.push('_');
            }
            name
        });
        // For a range, `rhs` is the upper limit.
        let finite = ends.iter().filter(|end| end.value.is_some()).max_by_key(|end| end.side);
        self.scope.right_sides.insert(name.clone(), finite.and_then(|end| end.value.clone()).unwrap_or_default());
        self.model.program.add_row(entries, limits);
        self.model.rows.push(Row { name, named: label.is_some(), span, written });
    }
}
