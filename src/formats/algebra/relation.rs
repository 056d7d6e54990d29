//! Sums and relations, by ordinary algebra.

use super::tokens::{Cursor, Dialect, Kind};
use crate::formats::builder::{Builder, Parsed, fail, quadratic};
use crate::model::{Amount, Side, Span};

#[derive(Default)]
pub struct Sum {
    pub terms: Vec<(usize, Amount, Span)>,
    pub constant: Amount,
    pub is_blank: bool,
}

/// `terms` within `ends`.
pub struct Relation {
    pub terms: Vec<(usize, Amount, Span)>,
    pub ends: Vec<(Side, Amount)>,
    pub span: Span,
}

pub struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub builder: Builder<'a>,
    /// Whether a name at this place ends the sum instead of going on with it.
    pub interrupts: fn(Cursor) -> bool,
}

impl<'a> Parser<'a> {
    /// Whether a run of signs is negative, if there is one.
    fn signs(&mut self) -> Option<bool> {
        let mut negative = None;
        while self.cursor.token.kind.is_sign() {
            negative = Some(negative.unwrap_or(false) ^ (self.cursor.advance().kind == Kind::Minus));
        }
        negative
    }

    fn unsigned(&mut self) -> Parsed<Option<Amount>> {
        let token = self.cursor.token;
        let is_infinity = token.is_one_of(&["inf", "infinity"]) && self.cursor.following().token.kind != Kind::Colon;
        if token.kind != Kind::Number && !is_infinity {
            return Ok(None);
        }
        self.cursor.advance();
        match Amount::parse(token.text) {
            None => fail(token.span, format!("`{}` is not a number", token.text), "write it as `1.5` or `2e-3`"),
            amount => Ok(amount),
        }
    }

    pub fn number(&mut self, wanted: &str) -> Parsed<Amount> {
        let negative = self.signs() == Some(true);
        let Some(size) = self.unsigned()? else { return self.cursor.unexpected(wanted) };
        Ok(if negative { size.negated() } else { size })
    }

    fn at_variable(&self) -> bool {
        self.cursor.token.kind == Kind::Name && !(self.interrupts)(self.cursor)
    }

    /// In CPLEX's dialect a row has no closing sign, so its last side ends with its line.
    pub fn sum(&mut self, ends_with_line: bool) -> Parsed<Sum> {
        let mut sum = Sum { is_blank: true, ..Sum::default() };
        loop {
            let start = self.cursor.token;
            let needs_sign = !sum.is_blank && self.cursor.dialect == Dialect::Cplex;
            if (ends_with_line && !sum.is_blank && start.starts_line) || (needs_sign && !start.kind.is_sign()) {
                return Ok(sum);
            }
            let negative = self.signs();
            let size = self.unsigned()?;
            let is_product = size.is_some() && self.cursor.take(Kind::Times).is_some();
            let is_cut_off = size.is_some() && ends_with_line && self.cursor.token.starts_line;
            let awaits_variable = is_product || (negative.is_some() && size.is_none());
            let has_variable =
                !is_cut_off && (self.at_variable() || (awaits_variable && self.cursor.token.kind == Kind::Name));
            if !has_variable && awaits_variable {
                return self.cursor.unexpected("a number or a variable");
            } else if !has_variable && size.is_none() {
                return Ok(sum);
            }
            let size = size.unwrap_or(1.0.into());
            let amount = if negative == Some(true) { size.negated() } else { size };
            if has_variable {
                let name = self.cursor.advance();
                if self.cursor.token.kind == Kind::Times || name.text.ends_with("^2") {
                    return quadratic(start.span.to(name.span), "this term");
                }
                sum.terms.push((self.builder.variable(name.text), amount, start.span.to(name.span)));
            } else {
                sum.constant = sum.constant.plus(&amount.as_limit());
            }
            sum.is_blank = false;
        }
    }

    pub fn objective(&mut self) -> Parsed<()> {
        let sum = self.sum(false)?;
        self.builder.offset = sum.constant;
        sum.terms.into_iter().try_for_each(|(column, amount, span)| self.builder.add(None, column, amount, span))
    }

    fn side(&mut self, ends_with_line: bool) -> Parsed<Sum> {
        let sum = self.sum(ends_with_line)?;
        if sum.is_blank { self.cursor.unexpected("a number or a variable") } else { Ok(sum) }
    }

    /// The ends that `subject <comparison> limit` sets.
    pub fn comparison(&mut self) -> Parsed<&'static [Side]> {
        let sides: &[Side] = match self.cursor.token.kind {
            Kind::AtMost => &[Side::High],
            Kind::AtLeast => &[Side::Low],
            Kind::Equals => &Side::BOTH,
            _ => return self.cursor.unexpected("`+`, `-` or a comparison"),
        };
        self.cursor.advance();
        Ok(sides)
    }

    pub fn relation(&mut self) -> Parsed<Relation> {
        let (start, by_lines) = (self.cursor.token.span.start, self.cursor.dialect == Dialect::Cplex);
        let left = self.side(false)?;
        let first = self.comparison()?;
        let before = self.cursor;
        let mut right = self.side(by_lines)?;
        // The middle of a range may run over several lines.
        if by_lines && left.terms.is_empty() && !right.terms.is_empty() && self.cursor.token.kind.is_sign() {
            let short = std::mem::replace(&mut self.cursor, before);
            match self.side(false) {
                Ok(long) if self.cursor.token.kind == comparison_kind(first) => right = long,
                _ => self.cursor = short,
            }
        }
        let limit = |outer: &Sum, subject: &Sum| outer.constant.plus(&subject.constant.negated());
        let mirrored = |outer, subject| first.iter().map(move |side| (side.opposite(), limit(outer, subject)));
        let (terms, ends) = if self.cursor.token.kind.is_comparison() {
            let (second, last) = (self.comparison()?, self.side(by_lines)?);
            if second != first || first.len() > 1 || !left.terms.is_empty() || !last.terms.is_empty() {
                let span = Span::new(start, self.cursor.last_end);
                return fail(span, "these comparisons do not make one range", "write `low <= … <= high`, or two rows");
            }
            let ends = mirrored(&left, &right).chain([(second[0], limit(&last, &right))]).collect();
            (right.terms, ends)
        } else if left.terms.is_empty() && !right.terms.is_empty() {
            let ends = mirrored(&left, &right).collect();
            (right.terms, ends)
        } else {
            let ends = first.iter().map(|&side| (side, limit(&right, &left))).collect();
            let moved = right.terms.into_iter().map(|(column, amount, span)| (column, amount.negated(), span));
            (left.terms.into_iter().chain(moved).collect(), ends)
        };
        Ok(Relation { terms, ends, span: Span::new(start, self.cursor.last_end) })
    }

    /// `start` is where its label, if any, begins.
    pub fn add_row(&mut self, name: Option<&'a str>, start: Span, relation: Relation) -> Parsed<usize> {
        let row = self.builder.add_row(name, start.to(relation.span));
        for (side, amount) in &relation.ends {
            self.builder.limits[row].set(*side, amount, relation.span)?;
        }
        relation
            .terms
            .into_iter()
            .try_for_each(|(column, amount, span)| self.builder.add(Some(row), column, amount, span))?;
        Ok(row)
    }
}

fn comparison_kind(sides: &[Side]) -> Kind {
    if sides == [Side::High] { Kind::AtMost } else { Kind::AtLeast }
}

impl Relation {
    /// The variable and its bounds, if there is one term and it is not 0.
    pub fn as_bound(&self) -> Option<(usize, Vec<(Side, Amount)>)> {
        let [(column, factor, _)] = &self.terms[..] else { return None };
        let end = |(side, limit): &(Side, Amount)| {
            (if factor.value < 0.0 { side.opposite() } else { *side }, limit.as_limit().divided_by(factor))
        };
        (factor.value != 0.0 && factor.value.is_finite()).then(|| (*column, self.ends.iter().map(end).collect()))
    }
}
