//! Refuses a statement that would grow too large, before it is written out.

use super::Expander;
use crate::model::Span;
use crate::notation::scope::{Evaluated, fail};
use crate::notation::syntax::{Atom, Binding, Form, Indexing, Statement, Sum};

/// Terms, and members gone through, in the whole model.
const MOST_STEPS: usize = 2_000_000;

type Measuring<'m, 'a> = &'m dyn Fn(&mut Expander<'a>) -> Evaluated<f64>;

impl<'a> Expander<'a> {
    pub(super) fn is_exhausted(&self) -> bool {
        self.steps > MOST_STEPS
    }

    /// Counts work as it is done, for what the estimate missed.
    pub(super) fn spend(&mut self, steps: usize, span: Span) -> Evaluated<()> {
        self.steps = self.steps.saturating_add(steps);
        match self.is_exhausted() {
            true => fail(
                span,
                "the model grows past the limit of 2 million terms here",
                "use smaller sets, or go through only the filled cells of a table",
            ),
            false => Ok(()),
        }
    }

    pub(super) fn check_size(&mut self, statement: &Statement) -> Evaluated<()> {
        let own = if let Form::Family { over, .. } = &statement.form { Some(over) } else { None };
        let bindings: Vec<&Binding> =
            statement.over.iter().chain(&statement.each).chain(own).flat_map(|over| &over.bindings).collect();
        let before = self.steps;
        // A list of values is not repeated, and a fault is reported when it is met for real.
        let sums = Some(statement.sums()).filter(|sums| own.is_none() || sums.len() == 1).unwrap_or_default();
        let size = self.repeated(&bindings, &|expander| expander.size_of(&sums)).unwrap_or(0.0);
        self.indices.clear();
        self.steps = before;
        if size > (MOST_STEPS - before.min(MOST_STEPS)) as f64 {
            self.spend(usize::MAX, statement.span)
        } else {
            Ok(())
        }
    }

    /// Judged by each set's first and last member, which is exact unless an inner set depends on an outer index.
    fn repeated(&mut self, bindings: &[&Binding], inner: Measuring<'_, 'a>) -> Evaluated<f64> {
        let Some((binding, rest)) = bindings.split_first() else { return inner(self) };
        let ((members, names), outer, mut total) = (self.tuples(binding)?, self.indices.len(), 0.0);
        let mut tuples = members.chunks(names.len());
        let (count, ends) = (tuples.len(), [tuples.next(), tuples.next_back()]);
        for tuple in ends.iter().flatten() {
            self.spend(1, binding.span)?;
            self.indices.extend(names.iter().cloned().zip(tuple.iter().cloned()));
            total +=
                self.repeated(rest, inner).unwrap_or(if self.is_exhausted() { f64::INFINITY } else { 0.0 }).max(1.0);
            self.indices.truncate(outer);
            if total > MOST_STEPS as f64 {
                return Ok(total);
            }
        }
        Ok(total * count as f64 / count.clamp(1, 2) as f64)
    }

    /// What a condition lets through is not known ahead, so only the members that it is tested on count.
    fn size_over(&mut self, over: Option<&Indexing>, sums: &[&Sum]) -> Evaluated<f64> {
        let bindings: Vec<&Binding> = over.iter().flat_map(|over| &over.bindings).collect();
        let is_filtered = over.is_some_and(|over| !over.alternatives.is_empty());
        self.repeated(&bindings, &|expander| if is_filtered { Ok(1.0) } else { expander.size_of(sums) })
    }

    fn size_of(&mut self, sums: &[&Sum]) -> Evaluated<f64> {
        let mut size = 0.0;
        for addend in sums.iter().flat_map(|sum| &sum.addends) {
            let mut nested = 0.0;
            for factor in &addend.factors {
                nested += match &factor.atom {
                    Atom::Group(inner) => self.size_of(&[inner])?,
                    Atom::Power(parts) => self.size_of(&[&parts[0]])?,
                    Atom::Total(total) => self.size_over(Some(&total.0), &[&total.1])?,
                    Atom::Apply(applied) => {
                        self.size_over(applied.over.as_ref(), &Vec::from_iter(&applied.arguments))?
                    }
                    _ => 0.0,
                };
            }
            size += f64::max(nested, 1.0);
        }
        Ok(size)
    }
}
