//! Writes out what is indexed: statements with sets, sums and functions go in, and plain ones come out.
//!
//! An element such as `x[a,1]` becomes a name of its own, and keeps the place in the text of what it came from.

mod data;
mod domain;
mod measure;
mod size;
mod staging;
mod terms;

use super::scope::{Evaluated, fail};
use super::syntax::{Atom, Chain, Condition, Form, Indexing, Name, Staged, Statement, Sum};
use super::{Context, MOST_DIAGNOSTICS};
use crate::model::{Diagnostic, Span};
use dashu_ratio::RBig;
use data::{Family, Sheet};
use domain::Member;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub struct Expansion {
    pub statements: Vec<Statement>,
    /// The parameters that shape the model, and so cannot move.
    pub shaping: FxHashSet<String>,
}

#[derive(Default)]
struct Expander<'a> {
    text: &'a str,
    sets: FxHashMap<String, Rc<Vec<Member>>>,
    members: FxHashSet<Member>,
    tables: IndexMap<String, Rc<Sheet<'a>>>,
    families: FxHashMap<String, Family>,
    /// Each parameter's nominal value, if it has one, and the parameters that it is made of.
    numbers: IndexMap<String, (Option<RBig>, Vec<String>)>,
    /// Names that the text has with two subscripts, and names whose elements must be parameters of their own.
    matrices: FxHashSet<String>,
    moving: FxHashSet<String>,
    /// Each variable's number of subscripts.
    arities: FxHashMap<String, usize>,
    /// Elements whose subscript is in no set, and those that the text spells out.
    strays: IndexMap<String, Span>,
    spelt_out: FxHashSet<String>,
    /// Definitions that failed, whose uses raise no further errors.
    failed: FxHashSet<String>,
    shaping: FxHashSet<String>,
    indices: Vec<(String, Member)>,
    steps: usize,
    functions: usize,
    /// The stems of the auxiliary names in the text.
    taken: FxHashSet<String>,
    is_in_function: bool,
    is_uncertain: bool,
    keeps_losses: bool,
    /// Tables' cells, the statements as typed, and the reformulations.
    cells: Vec<Statement>,
    written: Vec<Statement>,
    added: Vec<Statement>,
}

pub fn expand<'a>(
    text: &'a str,
    statements: &[Statement],
    context: &Context<'a>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Expansion {
    let mut expander = Expander { text, keeps_losses: context.keeps_losses, ..Expander::default() };
    expander.survey(statements, context);
    let stage = |statement: &&Statement| match statement.form {
        Form::Table { .. } => 0,
        Form::Set { .. } | Form::Parameter { .. } | Form::Family { .. } => 1,
        _ => 2 + u8::from(statement.uncertain),
    };
    let mut ordered: Vec<&Statement> = statements.iter().collect();
    ordered.sort_by_key(stage);
    for statement in ordered {
        let before = (expander.written.len(), expander.added.len());
        (expander.is_uncertain, expander.is_in_function) = (statement.uncertain, false);
        let Err(error) =
            expander.check_size(statement).and_then(|()| expander.statement(statement, context, diagnostics))
        else {
            continue;
        };
        diagnostics.extend(error);
        expander.written.truncate(before.0);
        expander.added.truncate(before.1);
        expander.indices.clear();
        expander.give_up(statement);
        if diagnostics.len() > MOST_DIAGNOSTICS || expander.is_exhausted() {
            break;
        }
    }
    for (name, span) in expander.strays.iter().filter(|stray| !expander.spelt_out.contains(stray.0)).take(5) {
        let remedy =
            format!("if it is meant, give it a value or a bound, such as `{name} = 0`; if not, add a condition");
        diagnostics.push(Diagnostic::warning(
            *span,
            format!("`{name}` has a subscript that is in no set, and is a variable like any other"),
            remedy,
        ));
    }
    for (name, (_, parts)) in expander.numbers.iter().rev() {
        if expander.shaping.contains(name) {
            expander.shaping.extend(parts.iter().cloned());
        }
    }
    if let Some(staged) = statements.iter().find(|statement| matches!(statement.form, Form::Staged(_))) {
        let sketch =
            expander.sketch().map(|sketch| Statement::plain(staged.span, false, Form::Staged(Staged::Sketch(sketch))));
        expander.added.extend(sketch);
    }
    let Expander { cells, written, added, shaping, .. } = expander;
    Expansion { statements: cells.into_iter().chain(written).chain(added).collect(), shaping }
}

fn family_of(name: &str) -> &str {
    name.split('[').next().unwrap_or(name)
}

impl<'a> Expander<'a> {
    fn survey(&mut self, statements: &[Statement], context: &Context) {
        self.moving.extend(context.moving.map(|name| family_of(name).to_owned()));
        for statement in statements {
            if let Form::Broken { names } = &statement.form {
                self.failed.extend(
                    names.iter().take(2).filter(|_| ["set", "param", "table"].contains(&&names[0][..])).cloned(),
                );
            }
            statement.for_each_atom(&mut |atom| {
                let (Atom::Name(name) | Atom::Indexed(name, _)) = atom else { return };
                self.matrices.extend(
                    matches!(atom, Atom::Indexed(_, subscripts) if subscripts.len() == 2).then(|| name.clone()),
                );
                self.taken.extend(name.split_once('.').map(|parts| parts.0.to_owned()));
                self.moving.extend(statement.uncertain.then(|| family_of(name).to_owned()));
            });
        }
    }

    /// Leaves a broken statement in place of one that failed.
    fn give_up(&mut self, statement: &Statement) {
        let mut names = Vec::new();
        match &statement.form {
            Form::Table { name, .. }
            | Form::Set { name, .. }
            | Form::Parameter { name, .. }
            | Form::Family { name, .. } => {
                self.failed.insert(name.text.clone());
                self.failed.extend(matches!(statement.form, Form::Table { .. }).then(String::new));
            }
            Form::Relation(chain) => names.extend(chain.label.iter().map(|label| label.text.clone())),
            _ => {}
        }
        statement.for_each_atom(&mut |atom| {
            if let Atom::Name(name) | Atom::Indexed(name, _) = atom {
                names.push(name.clone());
            }
        });
        self.written.push(Statement::plain(statement.span, statement.uncertain, Form::Broken { names }));
    }

    fn statement(
        &mut self,
        statement: &Statement,
        context: &Context<'a>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Evaluated<()> {
        match &statement.form {
            Form::Table { name, source } => return self.table(name, source, context, warnings),
            Form::Set { name, members } => return self.define_set(name, members),
            Form::Family { name, over, values } => return self.family(name, over, values, statement.span),
            _ => {}
        }
        // The `for` after an ordered set lists its members.
        let is_set = matches!(statement.form, Form::OrderedSet { .. });
        let over: Vec<&Indexing> = statement.over.iter().chain(statement.each.iter().filter(|_| !is_set)).collect();
        self.each_of(&over, &mut |expander| {
            let form = match &statement.form {
                Form::Staged(staged) => Form::Staged(expander.staged(staged, context, warnings)?),
                _ => expander.form(statement)?,
            };
            let plain = Statement::plain(statement.span, statement.uncertain, form);
            expander.written.push(Statement { is_repeated: !over.is_empty(), ..plain });
            Ok(())
        })
    }

    /// A row's or an ordered set's name, with the indices in force unless it has subscripts of its own.
    fn label(&mut self, label: Option<&Name>) -> Evaluated<Option<Name>> {
        let Some(label) = label else { return Ok(None) };
        let members = match label.subscripts.is_empty() {
            true => self.indices.iter().map(|index| index.1.clone()).collect(),
            false => self.subscripts(&label.subscripts)?,
        };
        Ok(Some(Name::plain(domain::element(&label.text, &members), label.span)))
    }

    fn names(&mut self, names: &[Name]) -> Evaluated<Vec<Name>> {
        let mut element =
            |name: &Name| Ok(Name::plain(domain::element(&name.text, &self.subscripts(&name.subscripts)?), name.span));
        names.iter().map(&mut element).collect()
    }

    fn sums(&mut self, sums: &[Sum]) -> Evaluated<Vec<Sum>> {
        sums.iter().map(|sum| self.sum(sum)).collect()
    }

    fn form(&mut self, statement: &Statement) -> Evaluated<Form> {
        Ok(match &statement.form {
            Form::Objective { .. } | Form::Parameter { .. } if !self.indices.is_empty() => {
                return fail(
                    statement.span,
                    "this cannot be repeated",
                    "write `sum{i in I} …` for a total, or `param p{i in I} = …`",
                );
            }
            Form::Objective { sense, name, expression } => {
                Form::Objective { sense: *sense, name: name.clone(), expression: self.sum(expression)? }
            }
            Form::Parameter { name, value } => {
                self.check_unused(name)?;
                let value = self.definition(value)?;
                self.note_number(&name.text, &value);
                Form::Parameter { name: name.clone(), value }
            }
            Form::Declaration { domain, names } => Form::Declaration { domain: *domain, names: self.names(names)? },
            Form::OrderedSet { order, name, members } => {
                let (name, mut all) = (self.label(name.as_ref())?, Vec::new());
                self.each_of(&Vec::from_iter(&statement.each), &mut |expander| {
                    expander.names(members).map(|names| all.extend(names))
                })?;
                Form::OrderedSet { order: *order, name, members: all }
            }
            Form::Block { name, members } => {
                Form::Block { name: self.label(name.as_ref())?, members: self.names(members)? }
            }
            Form::Spread { subjects, amount, percent } => {
                Form::Spread { subjects: self.sums(subjects)?, amount: self.sum(amount)?, percent: *percent }
            }
            Form::Relation(Chain { label, condition, sides, comparisons }) => {
                let condition = condition.as_ref().map(|Condition { variable, when }| {
                    Evaluated::Ok(Condition {
                        variable: self.names(std::slice::from_ref(variable))?.remove(0),
                        when: *when,
                    })
                });
                let (condition, label) = (condition.transpose()?, self.label(label.as_ref())?);
                let sides = sides.iter().map(|side| self.sums(side)).collect::<Evaluated<_>>()?;
                Form::Relation(Chain { label, condition, sides, comparisons: comparisons.clone() })
            }
            other => other.clone(),
        })
    }
}
