//! `block` statements, which put rows together for a decomposition.

use super::Builder;
use crate::model::decomposition::RowGroup;
use crate::notation::scope::fail;
use crate::notation::suggest::did_you_mean;
use crate::notation::syntax::{Form, Statement};
use indexmap::IndexMap;
use std::collections::HashMap;

impl Builder<'_> {
    /// Statements with one name add to one block. A member is a row, or a whole family of rows.
    pub(super) fn groups(&mut self, statements: &[Statement]) {
        if !statements.iter().any(|statement| matches!(statement.form, Form::Block { .. })) {
            return;
        }
        let mut named = HashMap::<String, Vec<usize>>::new();
        for (row, name) in self.scope.right_sides.keys().enumerate() {
            let family = name.split_once('[').map(|parts| parts.0);
            family.into_iter().chain([&name[..]]).for_each(|key| named.entry(key.to_owned()).or_default().push(row));
        }
        let (mut groups, mut owners) = (IndexMap::<String, Vec<usize>>::new(), vec![None; self.model.rows.len()]);
        self.each(statements, |builder, statement| {
            let Form::Block { name, members } = &statement.form else { return Ok(()) };
            let entry =
                groups.entry(name.as_ref().map_or(format!("block {}", groups.len() + 1), |name| name.text.clone()));
            let (group, rows) = (entry.index(), entry.or_default());
            for member in members.iter().filter(|member| !builder.scope.is_doubtful(&member.text)) {
                let Some(found) = named.get(&member.text) else {
                    let remedy = did_you_mean(
                        &member.text,
                        builder.scope.right_sides.keys().map(String::as_str),
                        "a block lists rows by name",
                    );
                    return fail(member.span, format!("no row `{}`", member.text), remedy);
                };
                for &row in found {
                    match owners[row].replace(group) {
                        None => rows.push(row),
                        Some(other) if other == group => {}
                        Some(_) => {
                            return fail(
                                member.span,
                                format!("`{}` is in two blocks", member.text),
                                "a row that links blocks goes in none",
                            );
                        }
                    }
                }
            }
            Ok(())
        });
        self.model.groups = groups.into_iter().map(|(name, rows)| RowGroup { name, rows }).collect();
    }
}
