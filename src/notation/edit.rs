//! Rewrites numbers in a model's text and leaves the rest as its author typed it.

use super::lexer::{Kind, quote_name, tokenize};
use super::parser::parse;
use super::syntax::{Addend, Atom, Form, Link, Statement, Sum};
use crate::model::{Span, number};

/// Changes to one text, collected and then applied together.
pub struct Editor<'a> {
    text: &'a str,
    statements: Vec<Statement>,
    replacements: Vec<(Span, String)>,
    follows_parameters: bool,
}

impl<'a> Editor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, statements: parse(text).0, replacements: Vec::new(), follows_parameters: false }
    }

    /// Where a number is a parameter, change the parameter, and with it all else that uses it.
    pub fn following_parameters(self) -> Self {
        Self { follows_parameters: true, ..self }
    }

    pub fn set_parameter(&mut self, name: &str, value: f64) {
        let replacement = self.definition(name).map(|definition| (definition.span, number::literal(value)));
        self.replacements.extend(replacement);
    }

    pub fn set_cell(&mut self, cell: Span, value: f64) {
        self.replacements.push((cell, number::literal(value)));
    }

    /// Adds `change` to the side of a relation that was read at `side`.
    pub fn shift_side(&mut self, side: Span, change: f64) {
        let sides = self
            .statements
            .iter()
            .filter(|statement| statement.span.start <= side.start && side.end <= statement.span.end);
        let mut sides = sides.flat_map(|statement| match &statement.form {
            Form::Relation(chain) => &chain.sides[..],
            _ => &[],
        });
        let replacement = sides
            .find_map(|list| list.iter().find(|sum| sum.span == side))
            .and_then(|sum| self.shifted(sum, None, change));
        self.replacements.extend(replacement);
    }

    pub fn shift_cost(&mut self, variable: &str, change: f64) {
        let replacement = self.statements.iter().find_map(|statement| match &statement.form {
            Form::Objective { expression, .. } => self.shifted(expression, Some(variable), change),
            _ => None,
        });
        self.replacements.extend(replacement);
    }

    /// Puts `row` on a line of its own, after the model's last relation.
    pub fn add_row(&mut self, row: &str) {
        let of_model = self.statements.iter().take_while(|statement| !statement.uncertain);
        let last =
            of_model.clone().filter(|statement| matches!(statement.form, Form::Relation(_))).last().or(of_model.last());
        let end = last.map_or(0, |statement| statement.span.end);
        let rest = self.text[end..].lines().next().unwrap_or("");
        // A comment stays with its row; another statement must not join the new one's line.
        let at = if rest.trim_start_matches([' ', '\t', ';', ',']).chars().next().is_none_or(|next| next == '#') {
            end + rest.len()
        } else {
            end
        };
        let tail = if at == end + rest.len() || rest.trim_start().starts_with([';', ',']) { "" } else { ";" };
        self.replacements.push((Span::new(at, at), format!("\n  {row}{tail}")));
    }

    /// Replaces the `uncertain` section's relations by `lines`. Comments, parameters and declarations in it stay.
    pub fn set_uncertain(&mut self, lines: &[String]) {
        let body: String = lines.iter().map(|line| format!("\n  {line}")).collect();
        let mut heading = None;
        for statement in self.statements.iter().filter(|statement| statement.uncertain) {
            match statement.form {
                Form::Heading => heading = heading.or(Some(statement.span)),
                Form::Relation(_) | Form::Spread { .. } => {
                    self.replacements.push((self.with_its_line(statement.span), String::new()))
                }
                _ => {}
            }
        }
        self.replacements.push(match heading {
            Some(heading) => {
                let end = heading.end + usize::from(self.text[heading.end..].starts_with(':'));
                (Span::new(heading.start, end), format!("uncertain{body}"))
            }
            None => (Span::new(self.text.trim_end().len(), self.text.len()), format!("\n\nuncertain{body}\n")),
        });
    }

    /// `span` with the separator after it and, if nothing else shares its line, the line break before it.
    fn with_its_line(&self, span: Span) -> Span {
        let end = span.end + usize::from(self.text[span.end..].starts_with([',', ';']));
        let before = self.text[..span.start].trim_end_matches([' ', '\t']);
        let after = self.text[end..].trim_start_matches([' ', '\t']);
        let alone = before.ends_with('\n') && (after.is_empty() || after.starts_with('\n'));
        Span::new(if alone { before.len() - 1 } else { span.start }, end)
    }

    pub fn finish(mut self) -> String {
        self.replacements.sort_by_key(|(span, _)| *span);
        let (mut text, mut copied) = (String::new(), 0);
        for (span, replacement) in &self.replacements {
            // Two edits of one parameter cannot both apply.
            if span.start >= copied {
                text.extend([&self.text[copied..span.start], replacement]);
                copied = span.end;
            }
        }
        text + &self.text[copied..]
    }

    fn definition(&self, parameter: &str) -> Option<&Sum> {
        self.statements.iter().find_map(|statement| match &statement.form {
            Form::Parameter { name, value } if name.text == parameter => Some(value),
            _ => None,
        })
    }

    /// The replacement that adds `change` to the coefficient of `variable` in `sum`, or to its constant.
    fn shifted(&self, sum: &Sum, variable: Option<&str>, change: f64) -> Option<(Span, String)> {
        if change == 0.0 {
            return None;
        }
        if let Some(replacement) = self.shifted_literal(sum, variable, change) {
            return Some(replacement);
        }
        let through_parameter = sum.addends.iter().filter(|_| self.follows_parameters).find_map(|addend| {
            let [factor] = coefficient_factors(addend, variable)? else { return None };
            let Atom::Name(name) = &factor.atom else { return None };
            self.shifted_literal(self.definition(name)?, None, if addend.negative { -change } else { change })
        });
        let name = variable.map(|name| format!(" {}", quote_name(name))).unwrap_or_default();
        let sign = if change < 0.0 { '-' } else { '+' };
        through_parameter.or(Some((
            Span::new(sum.span.end, sum.span.end),
            format!(" {sign} {}{name}", number::literal(change.abs())),
        )))
    }

    fn shifted_literal(&self, sum: &Sum, variable: Option<&str>, change: f64) -> Option<(Span, String)> {
        sum.addends.iter().rev().find_map(|addend| {
            let numbers = coefficient_factors(addend, variable)?;
            let old = numbers.iter().try_fold(if addend.negative { -1.0 } else { 1.0 }, |product, factor| {
                let value: f64 =
                    factor.span.of(self.text).parse().ok().filter(|_| matches!(factor.atom, Atom::Number))?;
                Some(if factor.link == Link::Divides { product / value } else { product * value })
            })?;
            let new = if (old + change).abs() <= 1e-12 * old.abs() { 0.0 } else { old + change };
            let sign = match (addend.span.start == sum.span.start, new < 0.0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => "+ ",
                (false, true) => "- ",
            };
            let size = number::literal(new.abs());
            let written = match (variable.and(addend.factors.last()), numbers.last()) {
                (None, _) => size,
                (Some(name), _) if size == "1" => name.span.of(self.text).to_owned(),
                (Some(name), Some(last)) => size + Span::new(last.span.end, name.span.end).of(self.text),
                (Some(name), None) => format!("{size} {}", name.span.of(self.text)),
            };
            Some((addend.span, format!("{sign}{written}")))
        })
    }
}

/// The factors that multiply `variable`, if `addend` ends in it; with no variable, all of them.
fn coefficient_factors<'a>(addend: &'a Addend, variable: Option<&str>) -> Option<&'a [super::syntax::Factor]> {
    let Some(variable) = variable else { return Some(&addend.factors) };
    let (last, rest) = addend.factors.split_last()?;
    matches!(&last.atom, Atom::Name(name) if name == variable).then_some(rest)
}

/// `text` with each number of one of the given sizes written as its partner says.
pub fn with_numbers(text: &str, numbers: &[(f64, String)]) -> String {
    let numbers: std::collections::HashMap<u64, &String> =
        numbers.iter().map(|(size, new)| (size.to_bits(), new)).collect();
    let (mut edited, mut copied, mut previous) = (String::new(), 0, Kind::Newline);
    for token in tokenize(text) {
        let follows_slash = std::mem::replace(&mut previous, token.kind) == Kind::Slash;
        let size = token.span.of(text).parse::<f64>().ok().filter(|_| token.kind == Kind::Number);
        if let Some(new) = size.and_then(|size| numbers.get(&size.to_bits())) {
            edited += &text[std::mem::replace(&mut copied, token.span.end)..token.span.start];
            edited += &if follows_slash { format!("({new})") } else { (*new).clone() };
        }
    }
    edited + &text[copied..]
}
