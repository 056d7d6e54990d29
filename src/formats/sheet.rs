//! A model laid out as in a spreadsheet: variables across, one row a constraint.

use super::builder::{Builder, Parsed, fail};
use super::table::{Cell, Table};
use crate::model::{Amount, Interval, Sense, Side, Span};
use crate::notation::Reading;

/// Headings of columns, and labels of rows, that hold a spreadsheet's results.
const TOTALS: [&str; 9] = ["total", "totals", "used", "lhs", "sum", "activity", "usage", "slack", "sumproduct"];
const RESULTS: [&str; 7] =
    ["solution", "values", "decision", "decisions", "quantity", "variables", "decision variables"];

fn comparison(cell: &Cell) -> Option<&'static [Side]> {
    match cell.text.trim_start_matches('\'') {
        "<=" | "≤" | "=<" | "<" => Some(&[Side::High]),
        ">=" | "≥" | "=>" | ">" => Some(&[Side::Low]),
        "=" | "==" => Some(&Side::BOTH),
        _ => None,
    }
}

fn has_word(cell: &Cell, words: &[&str]) -> bool {
    cell.text
        .split(|letter: char| !letter.is_alphanumeric())
        .any(|word| words.iter().any(|known| word.eq_ignore_ascii_case(known)))
}

fn is_one_of(cell: &Cell, words: &[&str]) -> bool {
    words.iter().any(|word| cell.text.eq_ignore_ascii_case(word))
}

/// Whether some line has a comparison in a cell of its own, after a cell that is a number.
pub fn recognise(text: &str) -> bool {
    let end = (text.len().min(200_000)..=text.len()).find(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let table = Table::read(&text[..end]);
    table.rows.iter().any(|row| {
        row.iter()
            .position(|cell| comparison(cell).is_some())
            .is_some_and(|at| row[..at].iter().any(|cell| table.marks.number(&cell.text).is_some()))
    })
}

pub fn read(text: &str) -> Reading {
    let table = Table::read(text);
    let mut sheet = Sheet { table: &table, builder: Builder::default(), places: Vec::new(), has_objective: false };
    let outcome = sheet.read();
    sheet.builder.finish(outcome, "r")
}

struct Sheet<'a> {
    table: &'a Table,
    builder: Builder<'a>,
    /// Each variable's place in a row.
    places: Vec<usize>,
    has_objective: bool,
}

impl<'a> Sheet<'a> {
    fn read(&mut self) -> Parsed<()> {
        let rows = &self.table.rows;
        let Some(sign_place) = rows.iter().find_map(|row| row.iter().position(|cell| comparison(cell).is_some()))
        else {
            return fail(
                Span::default(),
                "this table has no constraint",
                "give each a cell with `<=`, `>=` or `=`, then its limit",
            );
        };
        let is_number = |cell: &Cell| self.table.marks.number(&cell.text).is_some();
        let first_numbers = rows
            .iter()
            .position(|row| row.iter().any(is_number) && row.iter().filter(|cell| !cell.text.is_empty()).count() > 1);
        let has_labels =
            rows[first_numbers.unwrap_or(0)..].iter().any(|row| !row[0].text.is_empty() && !is_number(&row[0]));
        let names = |row: &'a Vec<Cell>| {
            row.iter().enumerate().take(sign_place).skip(has_labels.into()).filter(|cell| !cell.1.text.is_empty())
        };
        let Some(header) = (0..first_numbers.unwrap_or(0)).max_by_key(|&row| names(&rows[row]).count()) else {
            return fail(rows[0][0].span, "the variables have no names", "add a row of names above the numbers");
        };
        for (place, name) in names(&rows[header]) {
            if is_one_of(name, &TOTALS) {
                self.builder.warn(
                    name.span,
                    format!("the column `{}` is taken for results, and left out", name.text),
                    "if it is a variable, rename it",
                );
            } else if self.builder.variable(&name.text) < self.places.len() {
                return fail(name.span, format!("two columns are named `{}`", name.text), "rename one of them");
            } else {
                self.places.push(place);
            }
        }
        let objective = rows[header + 1..].iter().find(|row| row.iter().all(|cell| comparison(cell).is_none()));
        let is_coefficient = |place: usize| objective.and_then(|row| row.get(place)).is_some_and(is_number);
        if !self.places.iter().any(|&place| is_coefficient(place))
            && (sign_place + 1..rows[header].len()).filter(|&place| is_coefficient(place)).count() > 1
        {
            return fail(
                rows[header][sign_place + 1].span,
                "the variables seem to stand to the right of the comparisons",
                "put their columns first, then the comparison, then the limit",
            );
        }
        let is_unnamed = |place: usize| rows[header].get(place).is_none_or(|name| name.text.is_empty());
        let stray = rows[header + 1..]
            .iter()
            .flat_map(|row| row.iter().enumerate().take(sign_place))
            .find(|(place, cell)| is_unnamed(*place) && is_number(cell));
        if let Some((_, cell)) = stray {
            self.builder.warn(
                cell.span,
                "this column has no name, so it is taken for results and left out",
                "if it is a variable, name it",
            );
        }
        rows[header + 1..].iter().try_for_each(|row| self.row(row, has_labels))?;
        if !self.has_objective {
            self.builder.warn(
                rows[header][0].span,
                "there is no objective, so any feasible point is optimal",
                "add a row labelled `max` or `min`",
            );
        }
        Ok(())
    }

    fn number(&mut self, cell: &Cell) -> Parsed<Amount> {
        let Some(amount) = self.table.marks.number(&cell.text) else {
            return fail(
                cell.span,
                format!("the cell `{}` is not a number", cell.text),
                "correct it, or leave it blank",
            );
        };
        if self.table.marks.is_ambiguous(&cell.text) {
            self.builder.warn(
                cell.span,
                format!("`{}` is read as {}", cell.text, amount.value),
                "if it has a decimal mark, add a 0 to show that",
            );
        }
        Ok(amount)
    }

    fn row(&mut self, row: &'a [Cell], has_labels: bool) -> Parsed<()> {
        let cells: Vec<(usize, &Cell)> = self
            .places
            .iter()
            .enumerate()
            .filter_map(|(column, &place)| Some((column, row.get(place).filter(|cell| !cell.text.is_empty())?)))
            .collect();
        let (label, span) =
            (Some(&row[0]).filter(|cell| has_labels && !cell.text.is_empty()), row[0].span.to(row[row.len() - 1].span));
        let labelled = |words: &[&str]| label.is_some_and(|label| is_one_of(label, words));
        let bound = match () {
            _ if labelled(&["lower", "lower bound", "lower bounds", "lb"]) => Some(Side::Low),
            _ if labelled(&["upper", "upper bound", "upper bounds", "ub"]) => Some(Side::High),
            _ => None,
        };
        if let Some((place, sides)) = row.iter().enumerate().find_map(|(place, cell)| Some((place, comparison(cell)?)))
        {
            let Some(limit) = row[place + 1..].iter().find(|cell| !cell.text.is_empty()) else {
                return fail(row[place].span, "this constraint has no limit", "put it in the next cell");
            };
            let (index, limit_value) =
                (self.builder.add_row(label.map(|label| &label.text[..]), span), self.number(limit)?);
            sides.iter().try_for_each(|&side| self.builder.limits[index].set(side, &limit_value, limit.span))?;
            self.coefficients(Some(index), &cells)
        } else if let Some(side) = bound {
            cells.iter().try_for_each(|&(column, cell)| {
                self.number(cell).and_then(|end| self.builder.bounds[column].set(side, &end, cell.span))
            })
        } else if labelled(&["type", "kind", "domain"]) {
            cells.iter().try_for_each(|&(column, cell)| self.kind(column, cell))
        } else if cells.iter().all(|cell| self.table.marks.number(&cell.1.text).is_none()) {
            // A heading between the blocks.
            Ok(())
        } else if labelled(&RESULTS) {
            self.builder.warn(
                span,
                "this row is taken for an old solution, and left out",
                "if it is a constraint, give it a comparison",
            );
            Ok(())
        } else {
            self.objective(row, label, span)?;
            self.coefficients(None, &cells)
        }
    }

    fn coefficients(&mut self, row: Option<usize>, cells: &[(usize, &Cell)]) -> Parsed<()> {
        cells.iter().try_for_each(|&(column, cell)| {
            self.number(cell).and_then(|amount| self.builder.add(row, column, amount, cell.span))
        })
    }

    fn objective(&mut self, row: &[Cell], label: Option<&Cell>, span: Span) -> Parsed<()> {
        const MAXIMIZE: [&str; 3] = ["max", "maximize", "maximise"];
        const MINIMIZE: [&str; 3] = ["min", "minimize", "minimise"];
        let says = |words: &[&str]| row.iter().any(|cell| has_word(cell, words));
        if std::mem::replace(&mut self.has_objective, true) {
            return fail(
                span,
                "this is a second row without a comparison",
                "add `<=`, `>=` or `=` and a limit; label bounds `lower` or `upper`",
            );
        }
        let is_stated = says(&MAXIMIZE) != says(&MINIMIZE);
        let maximizes = match (says(&["profit", "revenue", "margin", "return", "value"]), says(&["cost", "costs"])) {
            _ if is_stated => says(&MAXIMIZE),
            (gains, costs) if gains != costs => gains,
            _ => {
                return fail(
                    span,
                    "this row has no comparison, and no sense to be the objective",
                    "add a cell `max` or `min`",
                );
            }
        };
        if !is_stated {
            let message =
                format!("going by its name, this row is {}", if maximizes { "maximised" } else { "minimised" });
            self.builder.warn(span, message, "a cell `max` or `min` settles it");
        }
        let is_sense = |word: &&str| {
            MAXIMIZE.iter().chain(&MINIMIZE).any(|sense| word.trim_matches([':', '(', ')']).eq_ignore_ascii_case(sense))
        };
        let name = label
            .map(|label| label.text.split_whitespace().filter(|word| !is_sense(word)).collect::<Vec<_>>().join(" "));
        self.builder.model.objective_name = name.filter(|name| !name.is_empty());
        self.builder.model.program.sense = if maximizes { Sense::Maximize } else { Sense::Minimize };
        Ok(())
    }

    fn kind(&mut self, column: usize, cell: &Cell) -> Parsed<()> {
        match &cell.text.to_ascii_lowercase()[..] {
            "continuous" | "real" => return Ok(()),
            "free" => return self.builder.bounds[column].set(Side::Low, &f64::NEG_INFINITY.into(), cell.span),
            "integer" | "int" => {}
            "binary" | "bin" => self.builder.bounds[column].set_interval(Interval::new(0.0, 1.0)),
            _ => {
                return fail(
                    cell.span,
                    format!("`{}` is no kind of variable", cell.text),
                    "write integer, binary, free or continuous",
                );
            }
        }
        self.builder.model.variables[column].integer = true;
        Ok(())
    }
}
