//! The sections of an MPS file.

use super::fields::{Field, split_fixed, split_free};
use crate::formats::builder::{Builder, Parsed, fail, quadratic};
use crate::model::{Amount, Diagnostic, Interval, Sense, Side, Span};
use crate::notation::{Reading, did_you_mean};
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    Sets,
    Indicators,
    End,
}

/// What has been said of a row.
struct RowData {
    kind: u8,
    /// The right-hand side and the range, each with its place.
    given: [Option<(Amount, Span)>; 2],
    /// The column of its last entry.
    last_column: Option<usize>,
}

/// An ordered set whose members are still coming.
struct OpenSet<'a> {
    name: &'a str,
    order: usize,
    members: Vec<(usize, f64)>,
    span: Span,
}

/// The named sets of one section, and the rows or columns that they speak of.
#[derive(Default)]
struct Sets<'a> {
    first: Option<&'a str>,
    first_subjects: Vec<&'a str>,
    later_subjects: Vec<&'a str>,
    later_lines: Vec<Vec<Field<'a>>>,
    reads_all: bool,
}

#[derive(Default)]
struct Reader<'a> {
    builder: Builder<'a>,
    objective: Option<Field<'a>>,
    has_objective: bool,
    rows: Vec<RowData>,
    column: Option<(&'a str, usize)>,
    in_integers: bool,
    /// The integers that have had no bound yet, by column, with where they start.
    unbounded_integers: Vec<Option<Span>>,
    negative_uppers: Vec<(usize, Span)>,
    /// Of right-hand sides, of ranges and of bounds.
    sets: [Sets<'a>; 3],
    set: Option<OpenSet<'a>>,
}

pub fn read(text: &str, fixed: bool) -> Reading {
    let mut reader = Reader::default();
    let outcome = reader.lines(text, fixed).and_then(|()| reader.settle());
    reader.builder.finish(outcome, "R")
}

fn heading(line: &str, fields: &[Field]) -> Parsed<Option<Section>> {
    let (first, at_margin) = (fields[0], !line.starts_with([' ', '\t']));
    if !at_margin && fields.len() > 1 {
        return Ok(None);
    }
    Ok(Some(match (&first.text.to_ascii_uppercase()[..], fields.len()) {
        ("NAME", _) if at_margin => Section::Name,
        ("OBJSENSE" | "OBJSENCE", ..3) => Section::Sense,
        ("OBJNAME", ..3) => Section::ObjectiveName,
        ("ROWS" | "LAZYCONS" | "USERCUTS", 1) => Section::Rows,
        ("COLUMNS", 1) => Section::Columns,
        ("RHS", 1) => Section::RightSides,
        ("RANGES", 1) => Section::Ranges,
        ("BOUNDS", 1) => Section::Bounds,
        ("SOS" | "SETS", 1) => Section::Sets,
        ("INDICATORS", 1) => Section::Indicators,
        ("ENDATA", 1) => Section::End,
        (name @ ("QUADOBJ" | "QMATRIX" | "QSECTION" | "QCMATRIX"), ..3) | (name @ "CSECTION", _) => {
            return quadratic(first.span, &format!("the section `{name}`"));
        }
        _ => return Ok(None),
    }))
}

fn wrong_count<T>(fields: &[Field], wanted: &str) -> Parsed<T> {
    let span = fields[0].span.to(fields[fields.len() - 1].span);
    match fields {
        [only] => fail(
            span,
            format!("`{}` is no section that Leeway reads", only.text),
            format!("a line here holds {wanted}"),
        ),
        _ => fail(span, format!("this line has {} fields", fields.len()), format!("it needs {wanted}")),
    }
}

impl<'a> Reader<'a> {
    fn lines(&mut self, text: &'a str, fixed: bool) -> Parsed<()> {
        let (mut section, mut fields, mut next) = (Section::Name, Vec::new(), 0);
        while next < text.len() {
            let (start, line) = (next, split_free(text, next, &mut fields));
            next += line.len() + 1;
            if fields.is_empty() || line.starts_with('*') {
                continue;
            }
            if let Some(opened) =
                heading(line, &fields)?.filter(|&opened| opened != Section::Name || self.rows.is_empty())
            {
                if section == Section::End && opened != section {
                    return fail(
                        fields[0].span,
                        "this section comes after `ENDATA`",
                        "remove it, or move `ENDATA` to the end",
                    );
                }
                self.close_set()?;
                section = opened;
                fields.drain(..if opened == Section::Name { fields.len() } else { 1 });
            } else if fixed && !matches!(section, Section::Sense | Section::Sets | Section::End) {
                split_fixed(line, start, &mut fields)?;
            }
            let is_comment = |field: &Field| field.text.starts_with('$') && self.builder.find_row(field.text).is_none();
            if let Some(place) = fields.iter().skip(2).position(is_comment).filter(|_| section != Section::Bounds) {
                fields.truncate(place + 2);
            }
            if !fields.is_empty() {
                self.data(section, &fields)?;
            }
        }
        let end = text.trim_end().len();
        match section {
            Section::End => Ok(()),
            _ => fail(
                Span::new(end, end),
                "the file ends without `ENDATA`",
                "it may be cut off; if it is whole, add that line",
            ),
        }
    }

    fn data(&mut self, section: Section, fields: &[Field<'a>]) -> Parsed<()> {
        match section {
            Section::Name => fail(fields[0].span, "this line is in no section", "start with `ROWS`"),
            Section::End => {
                self.builder.warn(
                    fields[0].span,
                    "this comes after `ENDATA`, and is left out",
                    "if it belongs to the model, move `ENDATA` to the end",
                );
                Ok(())
            }
            Section::Sense => self.sense(fields[0]),
            Section::ObjectiveName if !self.rows.is_empty() || self.has_objective => {
                fail(fields[0].span, "`OBJNAME` comes after the rows", "move it before `ROWS`")
            }
            Section::ObjectiveName => {
                self.objective = Some(fields[0]);
                Ok(())
            }
            Section::Rows => self.row(fields),
            Section::Columns => self.entries(fields),
            Section::RightSides => self.row_values(0, fields),
            Section::Ranges => self.row_values(1, fields),
            Section::Bounds => self.bound(fields),
            Section::Sets => self.set_line(fields),
            Section::Indicators => self.indicator(fields),
        }
    }

    fn sense(&mut self, word: Field) -> Parsed<()> {
        self.builder.model.program.sense = match &word.text.to_ascii_uppercase()[..] {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            _ => return fail(word.span, format!("`{}` is no sense", word.text), "write `MAX` or `MIN`"),
        };
        Ok(())
    }

    fn row(&mut self, fields: &[Field<'a>]) -> Parsed<()> {
        let &[kind, name] = fields else { return wrong_count(fields, "a type and a name") };
        let &[letter @ (b'N' | b'L' | b'G' | b'E')] = kind.text.to_ascii_uppercase().as_bytes() else {
            return fail(kind.span, format!("`{}` is no type of row", kind.text), "use N, L, G or E");
        };
        let names_objective = self.objective.is_some_and(|objective| objective.text == name.text);
        if self.builder.find_row(name.text).is_some() || (names_objective && self.has_objective) {
            return fail(name.span, format!("two rows are named `{}`", name.text), "rename one of them");
        }
        if letter == b'N' && (names_objective || self.objective.is_none()) {
            (self.objective, self.has_objective) = (Some(name), true);
            self.builder.model.objective_name = Some(name.text.to_owned());
            return Ok(());
        }
        if letter == b'N' {
            let message = format!("`{}` is a further `N` row, and is kept as a row without limits", name.text);
            self.builder.warn(name.span, message, "to optimise it, name it under `OBJNAME`");
        }
        self.builder.add_row(Some(name.text), kind.span.to(name.span));
        self.rows.push(RowData { kind: letter, given: [None, None], last_column: None });
        Ok(())
    }

    /// `None` is the objective.
    fn find_row(&self, name: Field) -> Parsed<Option<usize>> {
        match self.builder.find_row(name.text) {
            None if self.objective.is_none_or(|objective| objective.text != name.text) => {
                let known = self.builder.model.rows.iter().map(|row| &row.name[..]);
                fail(
                    name.span,
                    format!("no row `{}`", name.text),
                    did_you_mean(name.text, known, "list it under `ROWS`"),
                )
            }
            row => Ok(row),
        }
    }

    fn entries(&mut self, fields: &[Field<'a>]) -> Parsed<()> {
        if let [.., marker, kind] = fields
            && (marker.is("'MARKER'") || (marker.is("MARKER") && kind.number().is_err()))
        {
            self.in_integers = match &kind.text.trim_matches('\'').to_ascii_uppercase()[..] {
                "INTORG" => true,
                "INTEND" => false,
                other => {
                    return fail(
                        kind.span,
                        format!("the marker `{other}` is not read"),
                        "list ordered sets in an `SOS` section",
                    );
                }
            };
            return Ok(());
        }
        if !matches!(fields.len(), 3 | 5) {
            return wrong_count(fields, "a column and one or two pairs of row and value");
        }
        let name = fields[0];
        let column = self
            .column
            .filter(|last| last.0 == name.text)
            .map_or_else(|| self.builder.variable(name.text), |last| last.1);
        self.column = Some((name.text, column));
        if column == self.unbounded_integers.len() {
            self.unbounded_integers.push(self.in_integers.then_some(name.span));
        }
        self.builder.model.variables[column].integer |= self.in_integers;
        for &[row_name, value] in fields[1..].as_chunks().0 {
            let row = self.find_row(row_name)?;
            let is_repeat = match row {
                Some(row) => self.rows[row].last_column.replace(column) == Some(column),
                None => self.builder.costs[column].value != 0.0,
            };
            if is_repeat {
                let message = format!("`{}` has two entries in `{}`, which are added", name.text, row_name.text);
                self.builder.warn(row_name.span, message, "other solvers keep one of them or refuse; write their sum");
            }
            self.builder.add(row, column, value.number()?, value.span)?;
        }
        Ok(())
    }

    /// Whether a line of the set `name` is to be read now. Those of later sets wait for `settle_later_sets`.
    fn is_first_set(
        &mut self,
        kind: usize,
        name: &'a str,
        fields: &[Field<'a>],
        subjects: impl Iterator<Item = &'a str>,
    ) -> bool {
        let sets = &mut self.sets[kind];
        if sets.reads_all {
            return true;
        }
        let is_first = *sets.first.get_or_insert(name) == name;
        (if is_first { &mut sets.first_subjects } else { &mut sets.later_subjects }).extend(subjects);
        sets.later_lines.extend((!is_first).then(|| fields.to_vec()));
        is_first
    }

    /// Sets that speak of the same rows or columns are alternatives, of which the first is meant. Others are parts of one.
    fn settle_later_sets(&mut self) -> Parsed<()> {
        for (kind, section) in [Section::RightSides, Section::Ranges, Section::Bounds].into_iter().enumerate() {
            let sets = std::mem::replace(&mut self.sets[kind], Sets { reads_all: true, ..Sets::default() });
            let Some(span) = sets.later_lines.first().map(|line| line[0].span) else { continue };
            let (first, subjects) = (sets.first.unwrap_or(""), sets.first_subjects.into_iter().collect::<HashSet<_>>());
            if sets.later_subjects.iter().any(|subject| subjects.contains(subject)) {
                let message = format!("this section holds alternatives to the set `{first}`, which are left out");
                self.builder.warn(span, message, "some solvers mix them; keep only the set that you mean");
            } else {
                let message = format!("this set is read as a part of the set `{first}`");
                self.builder.warn(span, message, "CPLEX reads the first set alone; use one name");
                sets.later_lines.iter().try_for_each(|line| self.data(section, line))?;
            }
        }
        Ok(())
    }

    /// Right-hand sides for `kind` 0, ranges for 1.
    fn row_values(&mut self, kind: usize, fields: &[Field<'a>]) -> Parsed<()> {
        if !(2..=5).contains(&fields.len()) {
            return wrong_count(fields, "a set's name and one or two pairs of row and value");
        }
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let set = set.first().map_or("", |set| set.text);
        if !self.is_first_set(kind, set, fields, pairs.iter().step_by(2).map(|row| row.text)) {
            return Ok(());
        }
        for &[name, value] in pairs.as_chunks().0 {
            let amount = value.number()?;
            match self.find_row(name)? {
                Some(row) => match &self.rows[row].given[kind] {
                    Some((old, _)) if *old != amount => {
                        return fail(
                            name.span,
                            format!("`{}` already has a value in this section", name.text),
                            "keep one of the two",
                        );
                    }

                    _ => self.rows[row].given[kind] = Some((amount, value.span)),
                },
                None if kind == 0 && amount.value != 0.0 => {
                    self.builder.offset = amount.negated();
                    let message = "a right-hand side of the objective is read as minus its constant";
                    self.builder.warn(value.span, message, "some solvers keep its sign or ignore it");
                }
                None => {}
            }
        }
        Ok(())
    }

    fn bound(&mut self, fields: &[Field<'a>]) -> Parsed<()> {
        const WANTED: &str = "a type, a set's name, a column and a value";
        let kind = fields[0].text.to_ascii_uppercase();
        let needs_value = matches!(&kind[..], "UP" | "LO" | "FX" | "LI" | "UI");
        let (set, name, value) = match fields[1..] {
            [set, name, value] => (set.text, name, Some(value)),
            [set, name] if !needs_value && self.builder.find_variable(name.text).is_some() => (set.text, name, None),
            [name, value] if needs_value || value.number().is_ok() => ("", name, Some(value)),
            [set, name] => (set.text, name, None),
            [name] if !needs_value => ("", name, None),
            _ => return wrong_count(fields, WANTED),
        };
        let column = self.builder.known_variable(name.text, name.span)?;
        if !self.is_first_set(2, set, fields, [name.text].into_iter()) {
            return Ok(());
        }
        let (amount, span) = (value.map(Field::number).transpose()?.unwrap_or_default(), value.unwrap_or(name).span);
        let ends = match &kind[..] {
            "UP" | "UI" => [None, Some(amount)],
            "LO" | "LI" => [Some(amount), None],
            "FX" => [Some(amount.clone()), Some(amount)],
            "FR" => Side::BOTH.map(|side| Some(side.infinity().into())),
            "MI" => [Some(f64::NEG_INFINITY.into()), None],
            "PL" => [None, Some(f64::INFINITY.into())],
            "BV" => [Some(0.0.into()), Some(1.0.into())],
            "SC" | "SI" => [None, Some(if amount.value == 0.0 { f64::INFINITY.into() } else { amount })],
            _ => {
                return fail(
                    fields[0].span,
                    format!("`{kind}` is no type of bound"),
                    "use UP, LO, FX, FR, MI, PL, BV, LI, UI, SC or SI",
                );
            }
        };
        let bounds = &mut self.builder.bounds[column];
        for (side, end) in Side::BOTH.into_iter().zip(ends) {
            end.map(|end| bounds.set(side, &end, span)).transpose()?;
        }
        if matches!(&kind[..], "UP" | "UI") && bounds.value(Side::High) < 0.0 {
            self.negative_uppers.push((column, span));
        }
        self.builder.model.variables[column].integer |= matches!(&kind[..], "BV" | "LI" | "UI" | "SI");
        self.builder.semicontinuous.extend(kind.starts_with('S').then_some(column));
        self.unbounded_integers[column] = None;
        Ok(())
    }

    fn set_line(&mut self, fields: &[Field<'a>]) -> Parsed<()> {
        let order = ["S1", "S2"].iter().position(|&kind| fields[0].is(kind)).map(|index| index + 1);
        let is_member = match fields {
            [.., name, weight] => self.builder.find_variable(name.text).is_some() && weight.number().is_ok(),
            _ => false,
        };
        if let Some(order) = order.filter(|_| !is_member || self.set.is_none() || fields[1].is("SOS")) {
            self.close_set()?;
            let name = fields[1..].iter().find(|field| !field.is("SOS")).map_or("", |field| field.text);
            self.set = Some(OpenSet { name, order, members: Vec::new(), span: fields[0].span });
            return Ok(());
        }
        let Some(set) = &mut self.set else {
            return fail(fields[0].span, "this is in no set", "start one with `S1 SOS` or `S2 SOS`");
        };
        let last = fields[fields.len() - 1];
        let (name, weight) = match (fields, last.text.rsplit_once(':')) {
            ([_] | [_, _], Some((name, weight))) => (Field { text: name, ..last }, Field { text: weight, ..last }),
            (&[name, weight] | &[_, name, weight], _) => (name, weight),
            _ => return wrong_count(fields, "a column and its weight"),
        };
        set.members.push((self.builder.known_variable(name.text, name.span)?, weight.number()?.value));
        Ok(())
    }

    fn close_set(&mut self) -> Parsed<()> {
        self.set.take().map_or(Ok(()), |set| self.builder.add_set(set.name, set.order, set.members, set.span))
    }

    fn indicator(&mut self, fields: &[Field<'a>]) -> Parsed<()> {
        let &[_, row, name, value] = fields else { return wrong_count(fields, "`IF`, a row, a column, and 0 or 1") };
        let (Some(row), when @ (0.0 | 1.0)) = (self.find_row(row)?, value.number()?.value) else {
            return fail(
                row.span.to(value.span),
                "this is no indicator",
                "name a constraint, a binary column, and 0 or 1",
            );
        };
        self.builder.indicators.push((row, self.builder.known_variable(name.text, name.span)?, when == 1.0, name.span));
        Ok(())
    }

    /// Applies what depends on the whole file.
    fn settle(&mut self) -> Parsed<()> {
        self.settle_later_sets()?;
        if let Some(name) = self.objective.filter(|_| !self.has_objective) {
            return Err(Diagnostic::error(name.span, format!("no `N` row `{}`", name.text), "list it under `ROWS`"));
        }
        for (column, span) in
            self.unbounded_integers.iter().enumerate().filter_map(|(column, span)| Some((column, (*span)?)))
        {
            self.builder.bounds[column].set_interval(Interval::new(0.0, 1.0));
            let message =
                format!("the integer `{}` has no bounds, so it is binary", self.builder.model.variables[column].name);
            self.builder.warn(span, message, "some solvers give it no upper bound; a `PL` bound says that");
        }
        for &(column, span) in &self.negative_uppers {
            if !self.builder.bounds[column].has(Side::Low) {
                self.builder.bounds[column].set(Side::Low, &f64::NEG_INFINITY.into(), span)?;
                let message = "a negative upper bound alone takes away the lower bound";
                self.builder.warn(span, message, "some solvers keep it at 0; an `MI` or `LO` bound settles it");
            }
        }
        for (row, limits) in self.rows.iter().zip(&mut self.builder.limits).filter(|(row, _)| row.kind != b'N') {
            let (rhs, span) = row.given[0].as_ref().map(|given| (given.0.as_limit(), given.1)).unwrap_or_default();
            let range = row.given[1].as_ref().map(|given| given.0.as_limit());
            let reach = match (row.kind, range) {
                (b'L', range) => range.map_or(f64::NEG_INFINITY.into(), |range| range.size().negated()),
                (b'G', range) => range.map_or(f64::INFINITY.into(), |range| range.size()),
                (_, range) => range.unwrap_or_default(),
            };
            let other = if reach.value.is_finite() { rhs.plus(&reach) } else { reach.clone() };
            let (low, high) = if reach.value < 0.0 { (&other, &rhs) } else { (&rhs, &other) };
            limits.set(Side::Low, low, span)?;
            limits.set(Side::High, high, span)?;
        }
        Ok(())
    }
}
