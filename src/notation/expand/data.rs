//! Tables and indexed parameters.

use super::Expander;
use super::domain::{Member, element};
use crate::model::{Amount, Diagnostic, Span};
use crate::notation::Context;
use crate::notation::columns::Data;
use crate::notation::scope::{Evaluated, fail};
use crate::notation::suggest::did_you_mean;
use crate::notation::syntax::{Atom, Form, Indexing, Name, Source, Statement, Sum};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Up to this many elements, each is a parameter that What if can move, whether or not it is uncertain.
const MOST_LISTED: usize = 200;

pub type Family = FxHashMap<Vec<Member>, Atom>;

pub struct Sheet<'a> {
    pub data: Data<'a>,
    /// Where its text starts in the model's, or else the place and the name of its file.
    place: Result<usize, Name>,
    pub labels: Rc<Vec<Member>>,
    pub headings: Rc<Vec<Member>>,
    rows: FxHashMap<Member, usize>,
    columns: FxHashMap<Member, usize>,
}

impl Sheet<'_> {
    /// A fault in the table, at its place in the model's text.
    pub fn placed(&self, fault: Diagnostic) -> Diagnostic {
        placed(&self.place, fault)
    }

    pub fn row(&self, label: &Member) -> Option<usize> {
        self.rows.get(label).copied()
    }

    fn is_filled(&self, row: usize, column: usize) -> bool {
        !matches!(self.data.columns[column].word(row), Some("" | "." | "-"))
    }

    /// The row and the column of each filled cell, less those that are `held`.
    pub fn filled(&self, held: [Option<&Member>; 2]) -> Vec<Member> {
        let rows = held[0]
            .map_or(&self.labels[..], std::slice::from_ref)
            .iter()
            .filter_map(|label| Some((label, self.row(label)?)));
        let columns = held[1]
            .map_or(&self.headings[..], std::slice::from_ref)
            .iter()
            .filter_map(|heading| Some((heading, *self.columns.get(heading)?)));
        let cells = rows
            .flat_map(|row| columns.clone().map(move |column| (row, column)))
            .filter(|(row, column)| self.is_filled(row.1, column.1));
        cells
            .flat_map(|(row, column)| {
                [row.0, column.0]
                    .into_iter()
                    .zip(held)
                    .filter(|member| member.1.is_none())
                    .map(|member| member.0.clone())
            })
            .collect()
    }
}

pub(super) fn placed(place: &Result<usize, Name>, fault: Diagnostic) -> Diagnostic {
    match place {
        Ok(start) => Diagnostic { span: Span::new(start + fault.span.start, start + fault.span.end), ..fault },
        Err(file) => Diagnostic { span: file.span, message: format!("in {}, {}", file.text, fault.message), ..fault },
    }
}

fn member_of(label: &str) -> Member {
    Amount::parse(label)
        .filter(|amount| amount.value.is_finite())
        .map_or_else(|| Member::Word(label.into()), |amount| Member::Number(amount.fraction()))
}

impl<'a> Expander<'a> {
    pub(super) fn check_unused(&self, Name { text, span, .. }: &Name) -> Evaluated<()> {
        match self.sets.contains_key(text) || self.families.contains_key(text) || self.numbers.contains_key(text) {
            true => fail(*span, format!("`{text}` is defined twice"), "remove or rename one of the two"),
            false => Ok(()),
        }
    }

    /// A table's text, and its place as a `Sheet` has it.
    pub(super) fn source(&self, source: &Source, context: &Context<'a>) -> Evaluated<(&'a str, Result<usize, Name>)> {
        match source {
            Source::Inline(span) => Ok((span.of(self.text), Ok(span.start))),
            Source::File(file) => match context.files.and_then(|files| files.get(&file.text)) {
                Some(text) => Ok((text, Err(file.clone()))),
                None => fail(
                    file.span,
                    format!("no file `{}` is attached", file.text),
                    "drop it on the page; on the command line, put it in the model's folder",
                ),
            },
        }
    }

    pub(super) fn table(
        &mut self,
        name: &Name,
        source: &Source,
        context: &Context<'a>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Evaluated<()> {
        self.check_unused(name)?;
        let (text, place) = self.source(source, context)?;
        let fault = |fault: Diagnostic| {
            Some(placed(
                &place,
                if fault.span == Span::default() && place.is_ok() {
                    Diagnostic { span: Span::new(0, text.len().min(1)), ..fault }
                } else {
                    fault
                },
            ))
        };
        let data = Data::read(text, true).map_err(fault)?;
        warnings.extend(data.warnings.iter().cloned().filter_map(fault));
        let first = &data.columns[0];
        let is_labelled = first.name.is_empty() || !first.is_numeric();
        let label =
            |row: usize| if is_labelled { member_of(&first.label(row)) } else { Member::Number((row + 1).into()) };
        let (labels, mut rows): (Vec<Member>, FxHashMap<Member, usize>) =
            ((0..data.row_count()).map(label).collect(), FxHashMap::default());
        if let Some(row) = (0..labels.len()).find(|&row| rows.insert(labels[row].clone(), row).is_some()) {
            return Err(fault(Diagnostic::error(
                data.span(row, 0),
                format!("two rows are labelled `{}`", labels[row]),
                "rename one of them",
            )));
        }
        let columns: Vec<(Member, usize)> = data
            .columns
            .iter()
            .enumerate()
            .skip(usize::from(is_labelled))
            .map(|(place, column)| (member_of(&column.name), place))
            .collect();
        let is_data = |column: &&(Member, usize)| {
            ["probability", "group"].iter().all(|special| data.find(special) != Some(column.1))
        };
        let headings: Vec<Member> = columns.iter().filter(is_data).map(|column| column.0.clone()).collect();
        self.members.extend(labels.iter().chain(columns.iter().map(|column| &column.0)).cloned());
        let sheet = Sheet {
            data,
            place,
            labels: labels.into(),
            headings: headings.into(),
            rows,
            columns: columns.into_iter().collect(),
        };
        self.sets.insert(name.text.clone(), sheet.labels.clone());
        self.tables.insert(name.text.clone(), Rc::new(sheet));
        Ok(())
    }

    pub(super) fn family(&mut self, name: &Name, over: &Indexing, values: &[Sum], span: Span) -> Evaluated<()> {
        self.check_unused(name)?;
        let mut count = 0;
        self.each(over, &mut |_| Ok(()).inspect(|()| count += 1))?;
        if values.len() != count && values.len() != 1 {
            return fail(
                span,
                format!("`{}` has {count} elements, but {} values", name.text, values.len()),
                "give one value for each, or one formula for all",
            );
        }
        let (is_listed, mut place) = (count <= MOST_LISTED || self.moving.contains(&name.text), 0);
        self.families.insert(name.text.clone(), Family::default());
        self.each(over, &mut |expander| {
            let members: Vec<Member> = expander.indices.iter().map(|index| index.1.clone()).collect();
            let (own, value) = (element(&name.text, &members), expander.definition(&values[place % values.len()])?);
            let mut is_constant = !is_listed;
            value.for_each_name(&mut |_, _| is_constant = false);
            place += 1;
            let atom = if is_constant {
                Atom::Value(expander.value(&value)?)
            } else {
                expander.note_number(&own, &value);
                let plain =
                    Statement::plain(span, false, Form::Parameter { name: Name::plain(&own, name.span), value });
                expander.written.push(Statement { is_repeated: values.len() < count, ..plain });
                Atom::Name(own)
            };
            expander.families.entry(name.text.clone()).or_default().insert(members, atom);
            Ok(())
        })
    }

    /// What `name[members]` is, if it is data.
    pub(super) fn datum(&mut self, name: &str, members: &[Member], span: Span) -> Evaluated<Option<Atom>> {
        let missing = |what: String, remedy: String| fail(span, format!("`{}` {what}", element(name, members)), remedy);
        if let Some(family) = self.families.get(name) {
            let remedy = || "check the subscripts against the parameter's sets, or add a condition".to_owned();
            return family
                .get(members)
                .cloned()
                .map_or_else(|| missing("is not defined".to_owned(), remedy()), |atom| Ok(Some(atom)));
        }
        let (table, heading) = match (self.tables.get_index_of(name), members) {
            (Some(table), [_, heading]) => (table, heading.clone()),
            (Some(_), _) => return missing("is not a cell".to_owned(), format!("write `{name}[row, column]`")),
            (None, _) => {
                let heading = Member::Word(name.into());
                let mut holders =
                    (0..self.tables.len()).filter(|&table| self.tables[table].columns.contains_key(&heading));
                match (holders.next(), holders.next(), members) {
                    (Some(table), None, [_]) => (table, heading),
                    (Some(_), Some(_), [_]) => {
                        return missing("could be in two tables".to_owned(), format!("write `TABLE[row, {name}]`"));
                    }
                    _ => return Ok(None),
                }
            }
        };
        let Some((title, sheet)) = self.tables.get_index(table).map(|(title, sheet)| (title, Rc::clone(sheet))) else {
            return Ok(None);
        };
        let absent = |noun: &str, member: &Member, known: &[Member]| {
            let known: Vec<String> = known.iter().take(2000).map(Member::to_string).collect();
            missing(
                format!("is not in the table, which has no {noun} `{member}`"),
                did_you_mean(
                    &member.to_string(),
                    known.iter().map(String::as_str),
                    "check the order of the subscripts, or add a condition",
                ),
            )
        };
        let Some(row) = sheet.row(&members[0]) else { return absent("row", &members[0], &sheet.labels) };
        let Some(&column) = sheet.columns.get(&heading) else { return absent("column", &heading, &sheet.headings) };
        let (amount, alias) = (&sheet.data.columns[column].values[row], &sheet.data.columns[column].name);
        if amount.value.is_nan() {
            let fault = sheet.placed(sheet.data.not_a_number(row, column));
            let remedy = if sheet.is_filled(row, column) {
                fault.remedy
            } else {
                format!("put a number there, or use only filled cells with `(i, j) in {title}`")
            };
            return Err(Some(Diagnostic { remedy, ..fault }));
        }
        let value: RBig = amount.fraction();
        if sheet.labels.len() * sheet.headings.len() > MOST_LISTED
            && !self.moving.contains(title)
            && !self.moving.contains(alias)
        {
            return Ok(Some(Atom::Value(value)));
        }
        // A cell has one name, however it is spelt.
        let own = if self.matrices.contains(title) {
            element(title, &[members[0].clone(), heading])
        } else {
            element(alias, &members[..1])
        };
        if self.numbers.insert(own.clone(), (Some(value.clone()), Vec::new())).is_none() {
            let span = sheet.placed(Diagnostic::error(sheet.data.span(row, column), "", "")).span;
            let plain = Statement::plain(
                span,
                false,
                Form::Parameter { name: Name::plain(&own, span), value: Sum::of(Atom::Value(value), span) },
            );
            self.cells.push(Statement { is_repeated: sheet.place.is_err(), ..plain });
        }
        Ok(Some(Atom::Name(own)))
    }
}
