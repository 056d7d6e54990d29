//! Indicator rows, ordered sets and semi-continuous variables.

use super::Builder;
use crate::model::{Diagnostic, OrderedSet};
use crate::notation::scope::{Evaluated, fail};
use crate::notation::syntax::{Condition, Domain, Name};
use std::collections::{BTreeSet, HashSet};

impl Builder<'_> {
    pub(super) fn switch(
        &mut self,
        Condition { variable: Name { text, span, .. }, .. }: &Condition,
    ) -> Evaluated<usize> {
        if self.scope.parameters.contains_key(text) {
            return fail(*span, format!("`{text}` is a parameter"), "a condition needs a binary variable");
        }
        Ok(self.scope.variables.insert_full(text.clone()).0)
    }

    pub(super) fn finish_indicators(&mut self) {
        for (row, variable, Condition { variable: Name { text, span, .. }, when }) in
            std::mem::take(&mut self.conditions)
        {
            if !self.model.is_binary(variable) {
                let message = format!("`{text}` switches a row, so it must be binary");
                self.diagnostics.push(Diagnostic::error(span, message, format!("add `binary {text}`")));
            }
            self.model.add_indicator(row, variable, when);
        }
    }

    pub(super) fn finish_semicontinuous(&mut self) {
        let declared = self.domains.iter().filter(|declared| declared.1 == Domain::Semicontinuous);
        let variables: BTreeSet<usize> = declared.map(|declared| declared.0).collect();
        variables.into_iter().for_each(|variable| self.model.make_semicontinuous(variable));
    }

    pub(super) fn ordered_set(&mut self, order: usize, name: Option<&Name>, names: &[Name]) -> Evaluated<()> {
        let mut seen = HashSet::new();
        if let Some(Name { text, span, .. }) = names.iter().find(|name| !seen.insert(&name.text)) {
            return fail(*span, format!("`{text}` is in this set twice"), "list it once");
        }
        let members = names.iter().flat_map(|name| self.known_variables(name)).collect();
        let name = name.map_or_else(|| format!("s{}", self.model.logic.sets.len() + 1), |name| name.text.clone());
        self.model.logic.sets.push(OrderedSet { name, order, members });
        Ok(())
    }
}
