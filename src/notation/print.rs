//! Writes a model in the notation, with the parts that the other algebraic formats share.

use super::quote_name;
use crate::model::number::counted;
use crate::model::{Affine, Amount, Curve, CurvedRow, Indicator, Interval, LinearProgram, Model, Sense, Side, Target};
use std::collections::{HashMap, HashSet};

const LINE_WIDTH: usize = 100;

/// How a format spells names and numbers.
pub struct Spelling {
    /// The nearest name that the format allows.
    pub name: fn(&str) -> String,
    pub longest_name: usize,
    pub has_fractions: bool,
    pub infinity: &'static str,
}

/// A model being written, under names that suit the format.
pub struct Printer<'a> {
    pub model: &'a Model,
    /// `Model::as_written`.
    pub program: LinearProgram,
    pub objective: String,
    pub variables: Vec<String>,
    pub rows: Vec<String>,
    pub sets: Vec<String>,
    pub text: String,
    /// How many numbers lost digits.
    pub rounded: usize,
    indicators: HashMap<usize, Indicator>,
    spelling: Spelling,
    renamed: Vec<String>,
    line_start: usize,
}

impl<'a> Printer<'a> {
    pub fn new(model: &'a Model, spelling: Spelling) -> Self {
        let mut renamed = Vec::new();
        let mut fit = |names: Vec<&str>| fitted(&names, &spelling, &mut renamed);
        let variables = fit(model.variables.iter().map(|variable| &variable.name[..]).collect());
        let rows = fit(model.rows.iter().map(|row| &row.name[..]).collect());
        let sets = fit(model.logic.sets.iter().map(|set| &set.name[..]).collect());
        let taken: HashSet<&String> = variables.iter().chain(&rows).collect();
        let wanted = fit(vec![model.objective_name.as_deref().unwrap_or("obj")]);
        let mut choices = wanted.into_iter().chain((1..).map(|number| format!("obj{number}")));
        let objective = choices.find(|name| !taken.contains(name)).unwrap_or_default();
        Self {
            model,
            program: model.as_written(),
            objective,
            variables,
            rows,
            sets,
            text: String::new(),
            rounded: 0,
            indicators: model.logic.indicators.iter().map(|indicator| (indicator.row, *indicator)).collect(),
            spelling,
            renamed,
            line_start: 0,
        }
    }

    pub fn literal(&mut self, amount: &Amount) -> String {
        if amount.value.is_infinite() {
            return format!("{}{}", if amount.value < 0.0 { "-" } else { "" }, self.spelling.infinity);
        }
        if self.spelling.has_fractions {
            return amount.to_literal();
        }
        let (decimal, is_whole) = amount.to_decimal();
        self.rounded += usize::from(!is_whole);
        decimal
    }

    pub fn number(&mut self, target: Target, value: f64) -> String {
        self.literal(&self.model.typed.at(target, value))
    }

    pub fn limits(&mut self, row: usize) -> [String; 2] {
        Side::BOTH.map(|side| self.number(Target::Limit(row, side), self.program.limits[row].end(side)))
    }

    pub fn bounds(&mut self, column: usize) -> [String; 2] {
        Side::BOTH.map(|side| self.number(Target::Bound(column, side), self.program.bounds[column].end(side)))
    }

    /// Ends the line after `text`.
    pub fn line(&mut self, text: &str) {
        self.text.extend([text, "\n"]);
        self.line_start = self.text.len();
    }

    /// Adds `word` after a space, or on a new line if this one is full.
    pub fn word(&mut self, word: &str) {
        if self.text.len() - self.line_start + word.len() > LINE_WIDTH {
            self.line("");
            self.text.push_str("   ");
        }
        self.text.extend([" ", word]);
    }

    /// Adds the variables' names with `separator` between them.
    pub fn list(&mut self, columns: &[usize], separator: &str) {
        for (place, &column) in columns.iter().enumerate() {
            self.word(&format!("{}{}", self.variables[column], if place + 1 < columns.len() { separator } else { "" }));
        }
    }

    /// Lines break after a sign, so that none starts like a new statement.
    fn term(&mut self, amount: &Amount, column: Option<usize>, is_first: bool) {
        let sign = match (amount.value < 0.0, is_first) {
            (true, true) => "-",
            (false, true) => "",
            (negative, false) => {
                self.text.push_str(if negative { " -" } else { " +" });
                ""
            }
        };
        let size = self.literal(&amount.size());
        let term = match column {
            None => format!("{sign}{size}"),
            Some(column) if size == "1" => format!("{sign}{}", self.variables[column]),
            Some(column) => format!("{sign}{size} {}", self.variables[column]),
        };
        if is_first { self.text.extend([" ", &term]) } else { self.word(&term) }
    }

    /// Readers number variables as they meet them, so zero terms are written where that keeps the order,
    /// and for every variable if `in_full`.
    pub fn objective_sum(&mut self, in_full: bool) {
        let program = &self.model.program;
        let costed = (0..program.column_count()).filter(|&column| program.costs[column] != 0.0);
        let in_rows = program.rows.lines().flat_map(|row| row.iter().map(|entry| entry.0));
        let met = costed.clone().chain(in_rows).try_fold(0, |met, column| (column <= met).then(|| met.max(column + 1)));
        let columns: Vec<usize> = match met == Some(program.column_count()) && self.indicators.is_empty() && !in_full {
            true if costed.clone().next().is_some() => costed.collect(),
            true => vec![0],
            false => (0..program.column_count()).collect(),
        };
        for (place, &column) in columns.iter().enumerate() {
            self.term(&self.model.typed.at(Target::Cost(column), program.costs[column]), Some(column), place == 0);
        }
        if program.offset != 0.0 {
            self.term(&self.model.typed.at(Target::Offset, program.offset), None, false);
        }
    }

    /// The row's name and its condition, if any.
    pub fn row_label(&mut self, indent: &str, row: usize) {
        self.text.extend([indent, &self.rows[row], ":"]);
        if let Some(indicator) = self.indicators.get(&row) {
            self.text += &format!(" {} = {} ->", self.variables[indicator.variable], u8::from(indicator.when));
        }
    }

    pub fn row_sum(&mut self, row: usize) {
        let entries = self.model.program.rows.line(row);
        for (place, (column, value)) in entries.iter().enumerate() {
            self.term(&self.model.typed.at(Target::Entry { row, column }, value), Some(column), place == 0);
        }
        if entries.is_empty() {
            self.term(&0.0.into(), Some(0), true);
        }
    }

    /// The row's sum between or before its limits.
    pub fn relation(&mut self, row: usize) {
        let (limits, [low, high]) = (self.program.limits[row], self.limits(row));
        if limits.is_bounded() && low != high {
            self.text += &format!(" {low} <=");
        }
        self.row_sum(row);
        self.text += &match limits.high.is_finite() {
            true if low == high => format!(" = {high}"),
            true => format!(" <= {high}"),
            false => format!(" >= {low}"),
        };
    }

    /// The column's bounds as a relation, unless they are the usual ones.
    pub fn bound(&mut self, column: usize) -> Option<String> {
        let ([low, high], bounds) = (self.bounds(column), self.program.bounds[column]);
        let name = &self.variables[column];
        Some(match bounds {
            Interval::NONNEGATIVE => return None,
            _ if low == high => format!("{name} = {high}"),
            Interval { high: f64::INFINITY, .. } => format!("{name} >= {low}"),
            Interval { low: 0.0, high: 0.0.. } => format!("{name} <= {high}"),
            _ => format!("{low} <= {name} <= {high}"),
        })
    }

    /// False if the notation cannot say it.
    fn cone(&mut self, number: usize, CurvedRow { curve, entries }: &CurvedRow) -> bool {
        let written = |entry: &Affine| {
            let terms = entry
                .slopes
                .iter()
                .map(|&(column, slope)| (slope, format!(" {}", self.variables[column])))
                .chain([(entry.constant, String::new())]);
            let terms = terms.filter(|term| term.0 != 0.0).map(|(size, name)| {
                format!(" {} {}{name}", if size < 0.0 { '-' } else { '+' }, Amount::from(size.abs()).to_literal())
            });
            Some(terms.collect::<String>().trim_start_matches([' ', '+']).to_owned())
                .filter(|sum| !sum.is_empty())
                .unwrap_or("0".to_owned())
        };
        let all: Vec<String> = entries.iter().map(written).collect();
        let line = match curve {
            Curve::Norm => format!("\"_cone{}\": norm2({}) <= {}", number + 1, all[1..].join(",\n    "), all[0]),
            Curve::Square => format!("\"_cone{}\": ({})^2 <= {}", number + 1, all[1..].join(")^2 +\n    ("), all[0]),
            Curve::Exponential => format!("# exp({}) <= {}", all[0], all[2]),
            Curve::Power(share) => format!("# ({})^{share} * ({})^{} >= abs({})", all[0], all[1], 1.0 - share, all[2]),
        };
        self.line(&format!("  {line}"));
        !line.starts_with('#')
    }

    /// The binary variables, and the other integer ones.
    pub fn integers(&self) -> (Vec<usize>, Vec<usize>) {
        let integers = (0..self.variables.len()).filter(|&column| self.model.variables[column].integer);
        integers.partition(|&column| self.is_zero_or_one(column))
    }

    pub fn is_zero_or_one(&self, column: usize) -> bool {
        self.model.variables[column].integer && self.program.bounds[column] == Interval::new(0.0, 1.0)
    }

    pub fn semicontinuous(&self) -> Vec<usize> {
        self.model.logic.semicontinuous.iter().map(|entry| entry.0).collect()
    }

    /// The text, and what it could not keep.
    pub fn finish(self) -> (String, Vec<String>) {
        let renamed = self.renamed.first().map(|example| {
            format!("{} had to change to suit the format, such as {example}", counted(self.renamed.len(), "name"))
        });
        let rounded = (self.rounded > 0)
            .then(|| format!("{} had to be rounded to the format's decimals", counted(self.rounded, "number")));
        (self.text, renamed.into_iter().chain(rounded).collect())
    }
}

/// Names that the format allows, all different. Those that it allows as they are stay.
fn fitted(names: &[&str], spelling: &Spelling, renamed: &mut Vec<String>) -> Vec<String> {
    let spell = |name: &str, room: usize| (spelling.name)(&name.chars().take(room).collect::<String>());
    let stays = |name: &str| spell(name, spelling.longest_name) == name;
    let mut taken: HashSet<String> = names.iter().filter(|name| stays(name)).map(|&name| name.to_owned()).collect();
    let mut serial = 0;
    let mut fit = |&name: &&str| {
        if stays(name) {
            return name.to_owned();
        }
        let mut spelt = spell(name, spelling.longest_name);
        while !taken.insert(spelt.clone()) {
            serial += 1;
            let suffix = format!("_{serial}");
            let stem: String = name.chars().take(spelling.longest_name.saturating_sub(suffix.len())).collect();
            spelt = (spelling.name)(&(stem + &suffix));
        }
        if spelt != format!("\"{name}\"") {
            renamed.push(format!("`{name}` to `{spelt}`"));
        }
        spelt
    };
    names.iter().map(&mut fit).collect()
}

fn in_notation(model: &Model) -> Printer<'_> {
    let name = |name: &str| quote_name(&name.replace('"', "'").replace(char::is_control, " "));
    Printer::new(model, Spelling { name, longest_name: usize::MAX, has_fractions: true, infinity: "inf" })
}

/// `text` with the given rows, in rising order, written anew from `model`, whose spans point into it.
pub fn with_rows(text: &str, model: &Model, rows: impl Iterator<Item = usize>) -> String {
    let (mut out, mut copied) = (in_notation(model), 0);
    for (row, span) in rows.map(|row| (row, model.rows[row].span)) {
        out.text += &text[std::mem::replace(&mut copied, span.end)..span.start];
        out.line_start = out.text.len();
        out.row_label("", row);
        out.relation(row);
    }
    out.text + &text[copied..]
}

/// The text, and what it could not keep.
pub fn print(model: &Model) -> (String, Vec<String>) {
    let mut out = in_notation(model);
    out.text += if model.program.sense == Sense::Maximize { "maximize" } else { "minimize" };
    if model.objective_name.is_some() {
        out.text += &format!(" {}:", out.objective);
    }
    out.objective_sum(false);
    out.line("");
    out.line("subject to");
    for row in 0..model.rows.len() {
        out.row_label("  ", row);
        out.relation(row);
        out.line("");
    }
    let is_readable = model.curved.iter().enumerate().fold(true, |all, (number, row)| out.cone(number, row) && all);
    let (free, bounded): (Vec<usize>, Vec<usize>) =
        (0..model.variables.len()).partition(|&column| out.program.bounds[column] == Interval::FREE);
    for column in bounded {
        if let Some(bound) = out.bound(column).filter(|_| !out.is_zero_or_one(column)) {
            // The semicolon keeps a line that starts with a minus from continuing the one above.
            if bound.starts_with('-') {
                out.text.insert(out.text.len() - 1, ';');
            }
            out.line(&format!("  {bound}"));
        }
    }
    let (binary, integer) = out.integers();
    let kinds = [("free", free), ("integer", integer), ("binary", binary), ("semicontinuous", out.semicontinuous())];
    let kinds = kinds.map(|(keyword, columns)| (keyword.to_owned(), columns));
    let sets = model.logic.sets.iter().zip(out.sets.clone());
    let sets = sets.map(|(set, name)| (format!("sos{} {name}:", set.order), set.members.clone()));
    for (heading, columns) in kinds.into_iter().chain(sets).filter(|list| !list.1.is_empty()) {
        out.text += &format!("  {heading}");
        out.list(&columns, ",");
        out.line("");
    }
    let (text, mut losses) = out.finish();
    losses.extend(
        (!is_readable)
            .then(|| "the notation has no exponential or power cones, so they are shown as comments".to_owned()),
    );
    (text, losses)
}
