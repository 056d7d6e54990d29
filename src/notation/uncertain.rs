//! Turns the statements of the `uncertain` section into a set.

use super::polynomial::{Polynomial, to_float};
use super::scope::{Evaluated, Scope, fail};
use super::syntax::{Atom, Chain, Comparison, Form, Function, Statement, Sum};
use crate::model::{Affine, Ball, Diagnostic, Interval, Norm, Relation, Span, UncertaintySet, number};
use std::collections::HashMap;

/// The names whose values the section restricts, each with its first mention. A name that only sets a size, as in
/// `hours +- spread` or `norm2(…) <= radius`, is not among them.
pub fn mentioned_names(statements: &[Statement]) -> HashMap<String, Span> {
    let mut mentions = HashMap::new();
    for statement in statements.iter().filter(|statement| statement.uncertain) {
        let subjects: Vec<&Sum> = match &statement.form {
            Form::Spread { subjects, .. } => subjects.iter().collect(),
            Form::Relation(chain) => match chain.sides.iter().flatten().find(|sum| norm_of(sum).is_some()) {
                Some(norm) => vec![norm],
                None => chain.sides.iter().flatten().collect(),
            },
            _ => Vec::new(),
        };
        for subject in subjects {
            subject.for_each_name(&mut |name, span| {
                mentions.entry(name.to_owned()).or_insert(span);
            });
        }
    }
    mentions
}

fn norm_of(sum: &Sum) -> Option<(Function, &[Sum])> {
    match sum.sole_atom()? {
        (Atom::Call(norm @ (Function::Norm1 | Function::Norm2 | Function::NormInf), entries), false) => {
            Some((*norm, entries))
        }
        _ => None,
    }
}

/// Adds one statement's restriction to `set`.
pub fn restrict(
    scope: &mut Scope,
    statement: &Statement,
    set: &mut UncertaintySet,
    warnings: &mut Vec<Diagnostic>,
) -> Evaluated<()> {
    let mut restriction = Restriction { scope, set, span: statement.span };
    match &statement.form {
        Form::Spread { subjects, amount, percent } => {
            let amount = restriction.size(amount)?;
            for subject in subjects {
                let value = restriction.scope.sum(subject)?;
                let nominal = to_float(&value.nominal());
                let reach = if *percent { amount * nominal.abs() / 100.0 } else { amount };
                if *percent && nominal == 0.0 {
                    let message =
                        format!("{} is 0, so a percentage of it is 0", subject.span.quote(restriction.scope.text));
                    warnings.push(Diagnostic::warning(subject.span, message, "give an amount instead: `+- 1`"));
                }
                restriction.change_within(&value, Interval::new(-reach, reach))?;
            }
            Ok(())
        }
        Form::Relation(chain) => restriction.chain(chain),
        _ => Ok(()),
    }
}

struct Restriction<'a, 'b> {
    scope: &'a mut Scope<'b>,
    set: &'a mut UncertaintySet,
    span: Span,
}

impl Restriction<'_, '_> {
    fn chain(&mut self, chain: &Chain) -> Evaluated<()> {
        for (pair, &comparison) in chain.sides.windows(2).zip(&chain.comparisons) {
            if pair.iter().all(|side| side.len() > 1) {
                return fail(self.span, "both sides are lists", "keep a list on one side only");
            }
            for (left, right) in pair[0].iter().flat_map(|left| pair[1].iter().map(move |right| (left, right))) {
                match (norm_of(left), comparison, norm_of(right)) {
                    (Some((norm, entries)), Comparison::AtMost, None) => self.ball(norm, entries, right)?,
                    (None, Comparison::AtLeast, Some((norm, entries))) => self.ball(norm, entries, left)?,
                    _ => {
                        let difference = self.scope.sum(left)?.minus(self.scope.sum(right)?);
                        let mut limits = Interval::FREE;
                        comparison
                            .sides()
                            .iter()
                            .for_each(|&side| *limits.end_mut(side) = -to_float(&difference.nominal()));
                        self.change_within(&difference, limits)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// A radius or a spread.
    fn size(&mut self, sum: &Sum) -> Evaluated<f64> {
        let value = self.scope.sum(sum)?;
        match to_float(&value.nominal()) {
            _ if value.has_terms() => fail(sum.span, "the size of a set cannot itself be uncertain", "use a number"),
            size if size < 0.0 => fail(sum.span, "the size of a set cannot be negative", "remove the sign"),
            size => Ok(size),
        }
    }

    /// Keeps the change of `value` from its nominal within `limits`.
    fn change_within(&mut self, value: &Polynomial, limits: Interval) -> Evaluated<()> {
        let slopes = value.slopes();
        if slopes.is_empty() {
            let remedy = "name a parameter, `rhs(row)` or `cost(variable)`";
            return fail(self.span, format!("{} restricts nothing", self.span.quote(self.scope.text)), remedy);
        }
        let size: f64 = slopes.iter().map(|&(term, slope)| (slope * self.scope.terms[term].nominal).abs()).sum();
        if limits.excess(0.0) > 1e-9 * size.max(1.0) {
            return self.leaves_out_nominal(&slopes);
        }
        // Round-off in a pasted limit must not push the nominal point out.
        self.set.relations.push(Relation { slopes, limits: Interval::new(limits.low.min(0.0), limits.high.max(0.0)) });
        Ok(())
    }

    fn ball(&mut self, norm: Function, arguments: &[Sum], radius: &Sum) -> Evaluated<()> {
        let radius = self.size(radius)?;
        let mut entries = Vec::new();
        for argument in arguments {
            let value = self.scope.sum(argument)?;
            if norm == Function::NormInf || radius == 0.0 {
                self.change_within(&value, Interval::new(-radius, radius).shifted(-to_float(&value.nominal())))?;
            } else {
                entries.push(Affine { constant: to_float(&value.nominal()), slopes: value.slopes() });
            }
        }
        if entries.is_empty() {
            return Ok(());
        }
        let ball = Ball { norm: if norm == Function::Norm1 { Norm::One } else { Norm::Two }, entries, radius };
        let at_nominal = ball.norm.of(ball.entries.iter().map(|entry| entry.constant));
        if at_nominal > radius * (1.0 + 1e-9) {
            let furthest = ball.entries.iter().max_by(|a, b| a.constant.abs().total_cmp(&b.constant.abs()));
            return self.leaves_out_nominal(furthest.map_or(&[], |entry| &entry.slopes));
        }
        self.set.balls.push(Ball { radius: radius.max(at_nominal), ..ball });
        Ok(())
    }

    fn leaves_out_nominal(&self, slopes: &[(usize, f64)]) -> Evaluated<()> {
        let terms = slopes.iter().take(4).map(|&(term, _)| &self.scope.terms[term]);
        let nominal: Vec<String> =
            terms.map(|term| format!("`{}` = {}", term.name(), number::show(term.nominal))).collect();
        let message = format!("this leaves out the nominal data ({})", nominal.join(", "));
        fail(self.span, message.replace(" ()", ""), "widen it, or write `delta(…)` if you mean the change")
    }
}
