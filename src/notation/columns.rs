//! A table of data under a header, read in one pass, since it may have 100,000 rows.

use super::table::{self, Marks};
use crate::model::{Amount, Diagnostic, Span};

/// The header is looked for among this many rows.
const OPENING_ROWS: usize = 30;
const MOST_CELLS: usize = 5_000_000;

pub struct Column {
    pub name: String,
    /// NaN where the cell is no number.
    pub values: Vec<Amount>,
    /// Those cells, each with its row.
    pub words: Vec<(usize, String)>,
}

pub struct Data<'a> {
    text: &'a str,
    separator: u8,
    pub columns: Vec<Column>,
    /// Where each row starts.
    starts: Vec<usize>,
    pub warnings: Vec<Diagnostic>,
}

impl Column {
    pub fn word(&self, row: usize) -> Option<&str> {
        self.words.binary_search_by_key(&row, |word| word.0).ok().map(|place| &self.words[place].1[..])
    }

    /// As a name: the word, or the number.
    pub fn label(&self, row: usize) -> String {
        self.word(row).map_or_else(|| self.values[row].to_literal(), str::to_owned)
    }

    /// Whether it is meant to hold numbers: at least half of its filled cells do.
    pub fn is_numeric(&self) -> bool {
        let numbers = self.values.len() - self.words.len();
        numbers > 0 && numbers >= self.words.iter().filter(|word| !word.1.is_empty()).count()
    }

    /// Each row's group, numbered from 0 as they first occur.
    pub fn groups(&self) -> Vec<usize> {
        let mut seen = indexmap::IndexSet::new();
        (0..self.values.len()).map(|row| seen.insert_full(self.label(row)).0).collect()
    }
}

/// Whether `text` opens like a table of data and not like a model.
pub fn recognise(text: &str) -> bool {
    let end = (text.len().min(20_000)..=text.len()).find(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let (opening, mut numeric, mut others) = (&text[..end], 0, 0);
    if opening.lines().skip_while(|line| table::is_remark_line(line)).any(|line| line.contains(['=', '≤', '≥'])) {
        return false;
    }
    for row in table::content(opening, table::separator(opening)).take(OPENING_ROWS) {
        let is_number = |cell: &table::Cell| {
            [false, true].iter().any(|&decimal_commas| Marks { decimal_commas }.number(&cell.text).is_some())
        };
        *(if row.iter().any(is_number) { &mut numeric } else { &mut others }) += 1;
    }
    numeric >= others.max(1) && numeric + others >= 2
}

impl<'a> Data<'a> {
    /// Without `has_header`, a first row of numbers is data.
    pub fn read(text: &'a str, has_header: bool) -> Result<Self, Diagnostic> {
        let separator = table::separator(text);
        let marks = Marks::of(text, separator);
        let opening: Vec<Vec<table::Cell>> = table::content(text, separator).take(OPENING_ROWS).collect();
        let has_number = |row: &[table::Cell]| row.iter().any(|cell| marks.number(&cell.text).is_some());
        let filled =
            |row: &[table::Cell]| row.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        let width = opening.iter().filter(|row| has_number(row)).map(|row| filled(row)).max().unwrap_or(0);
        let is_title = |(place, row): &(usize, &Vec<table::Cell>)| match width {
            0 | 1 => !has_number(row) && opening.get(place + 1).is_some_and(|next| !has_number(next)) && width == 1,
            _ => filled(row) == 1 && !has_number(row),
        };
        let titles = opening.iter().enumerate().take_while(is_title).count();
        let no_rows =
            || Diagnostic::error(Span::default(), "the table has no rows", "give it a header, and a row for each case");
        let first = opening.get(titles).ok_or_else(no_rows)?;
        let is_header =
            has_header || first.iter().any(|cell| !cell.text.is_empty() && marks.number(&cell.text).is_none());
        let name = |place: usize| if is_header { first[place].text.clone() } else { format!("column {}", place + 1) };
        let columns =
            (0..filled(first)).map(|place| Column { name: name(place), values: Vec::new(), words: Vec::new() });
        let mut data = Self { text, separator, columns: columns.collect(), starts: Vec::new(), warnings: Vec::new() };
        if let Some(twice) = (1..filled(first)).find(|&place| (0..place).any(|other| name(other) == name(place))) {
            return Err(Diagnostic::error(
                first[twice].span,
                format!("two columns are named `{}`", name(twice)),
                "rename one of them",
            ));
        }
        if width == 1 && titles > 0 {
            data.warnings.push(Diagnostic::warning(
                first[0].span,
                "this is read as the header, and what is above it as a title",
                "remove the title if that is wrong",
            ));
        }
        data.fill(marks, titles + usize::from(is_header))?;
        if data.starts.is_empty() { Err(no_rows()) } else { Ok(data) }
    }

    fn fill(&mut self, marks: Marks, mut skipped: usize) -> Result<(), Diagnostic> {
        let (mut reader, mut record) = (table::reader(self.text, self.separator), csv::StringRecord::new());
        while reader.read_record(&mut record).unwrap_or(false) {
            if record.iter().all(|cell| cell.trim().is_empty()) || table::is_remark(record.iter()) {
                continue;
            } else if skipped > 0 {
                skipped -= 1;
                continue;
            }
            let (row, width) = (self.starts.len(), self.columns.len());
            self.starts.push(record.position().map_or(0, |position| position.byte() as usize));
            if let Some(extra) = (width..record.len()).find(|&place| !record[place].trim().is_empty()) {
                let message = format!("row {} has more cells than the header", row + 1);
                return Err(Diagnostic::error(
                    self.span(row, extra),
                    message,
                    "name the column, or quote a number that has a comma",
                ));
            } else if self.starts.len() * width > MOST_CELLS {
                return Err(Diagnostic::error(
                    self.span(row, 0),
                    "the table has more than 5 million cells",
                    "leave out some rows or columns",
                ));
            }
            for place in 0..width {
                let cell = record.get(place).unwrap_or("").trim();
                let value = marks.number(cell).filter(|amount| amount.value.abs() < 1e100);
                if value.is_some() && self.warnings.is_empty() && marks.is_ambiguous(cell) {
                    let message =
                        format!("`{cell}` is read as {}", value.as_ref().map(Amount::to_literal).unwrap_or_default());
                    self.warnings.push(Diagnostic::warning(
                        self.span(row, place),
                        message,
                        "if that is wrong, write numbers without a mark between thousands",
                    ));
                }
                self.columns[place].words.extend(value.is_none().then(|| (row, cell.to_owned())));
                self.columns[place].values.push(value.unwrap_or(f64::NAN.into()));
            }
        }
        Ok(())
    }

    pub fn row_count(&self) -> usize {
        self.starts.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let named = |exactly: bool| {
            self.columns
                .iter()
                .position(|column| column.name == name || (!exactly && column.name.eq_ignore_ascii_case(name)))
        };
        named(true).or_else(|| named(false))
    }

    pub fn span(&self, row: usize, column: usize) -> Span {
        let (start, end) = (self.starts[row], self.starts.get(row + 1).copied().unwrap_or(self.text.len()));
        let cells = table::rows(self.text.get(start..end).unwrap_or(""), self.separator).next().unwrap_or_default();
        let span = cells.get(column).or(cells.last()).map(|cell| cell.span).unwrap_or_default();
        Span::new(start + span.start, start + span.end)
    }

    pub fn not_a_number(&self, row: usize, column: usize) -> Diagnostic {
        let Column { name, .. } = &self.columns[column];
        let word: String = self.columns[column].label(row).chars().take(40).collect();
        let what =
            if word.is_empty() { "is empty".to_owned() } else { format!("holds `{word}`, which is not a number") };
        Diagnostic::error(
            self.span(row, column),
            format!("row {}, column `{name}`, {what}", row + 1),
            "put a number there, or delete the row",
        )
    }

    pub fn numbers(&self, column: usize) -> Result<Vec<f64>, Diagnostic> {
        match self.columns[column].words.first() {
            Some(&(row, _)) => Err(self.not_a_number(row, column)),
            None => Ok(self.columns[column].values.iter().map(|amount| amount.value).collect()),
        }
    }

    /// The column's numbers, if they can weigh scenarios.
    pub fn weights(&self, column: usize) -> Result<Vec<f64>, Diagnostic> {
        let (weights, name) = (self.numbers(column)?, &self.columns[column].name);
        match weights.iter().position(|&weight| weight < 0.0) {
            Some(row) => Err(Diagnostic::error(
                self.span(row, column),
                format!("row {}, column `{name}`, is negative", row + 1),
                "a probability is at least 0",
            )),
            None if weights.iter().all(|&weight| weight == 0.0) => Err(Diagnostic::error(
                self.span(0, column),
                format!("column `{name}` is all 0"),
                "give some scenario a probability",
            )),
            None => Ok(weights),
        }
    }
}
