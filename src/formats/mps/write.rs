//! Writes MPS so that no reader has to guess: every disputed default is spelt out.

use crate::model::{Amount, Interval, Model, Sense, Side, Target};
use crate::notation::print::{Printer, Spelling};

const FIXED_NUMBER_WIDTH: usize = 12;

struct Writer<'a> {
    out: Printer<'a>,
    fixed: bool,
}

pub fn write(model: &Model, fixed: bool) -> Result<(String, Vec<String>), String> {
    let name = |name: &str| {
        let is_odd = |(place, letter): (usize, char)| {
            letter <= ' ' || letter.is_whitespace() || (place == 0 && "$*'".contains(letter))
        };
        name.chars().enumerate().map(|letter| if is_odd(letter) { '_' } else { letter.1 }).collect()
    };
    let spelling = Spelling { name, longest_name: if fixed { 8 } else { 255 }, has_fractions: false, infinity: "1e30" };
    let mut writer = Writer { out: Printer::new(model, spelling), fixed };
    if let Some(row) = writer.out.program.limits.iter().position(|limits| limits.width() < 0.0) {
        return Err(format!("MPS cannot hold `{}`, whose limits cross; write it as two rows", model.rows[row].name));
    }
    writer.out.line("NAME          LEEWAY");
    if model.program.sense == Sense::Maximize {
        writer.out.line("OBJSENSE\n    MAX");
    }
    writer.rows();
    writer.columns();
    writer.right_sides();
    writer.bounds();
    writer.logic();
    writer.out.line("ENDATA");
    Ok(writer.out.finish())
}

impl Writer<'_> {
    fn line(&mut self, kind: &str, first: &str, second: &str, amount: Option<Amount>) {
        let mut number = amount.as_ref().map(|amount| self.out.literal(amount)).unwrap_or_default();
        if let Some(amount) = amount.filter(|_| self.fixed && number.len() > FIXED_NUMBER_WIDTH) {
            let forms = (0..FIXED_NUMBER_WIDTH)
                .flat_map(|digits| [format!("{:.digits$}", amount.value), format!("{:.digits$e}", amount.value)]);
            let error = |form: &String| (form.parse().unwrap_or(f64::INFINITY) - amount.value).abs();
            let fitting = forms.filter(|form| form.len() <= FIXED_NUMBER_WIDTH);
            number = fitting.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(number);
            self.out.rounded += usize::from(error(&number) > 0.0 && amount.to_decimal().1);
        }
        self.out.line(format!(" {kind:2} {first:8}  {second:8}  {number}").trim_end());
    }

    fn rows(&mut self) {
        self.out.line("ROWS");
        self.line("N", &self.out.objective.clone(), "", None);
        for (row, limits) in self.out.program.limits.clone().into_iter().enumerate() {
            let kind = match limits {
                _ if limits.is_point() => "E",
                _ if limits.high.is_finite() => "L",
                _ if limits.low.is_finite() => "G",
                _ => "N",
            };
            self.line(kind, &self.out.rows[row].clone(), "", None);
        }
    }

    fn columns(&mut self) {
        let (model, mut in_integers) = (self.out.model, false);
        let marker = |kind: &str| format!("    MARKER    'MARKER'                 '{kind}'");
        self.out.line("COLUMNS");
        for (column, entries) in model.program.rows.transposed(model.variables.len()).lines().enumerate() {
            if std::mem::replace(&mut in_integers, model.variables[column].integer) != in_integers {
                self.out.line(&marker(if in_integers { "INTORG" } else { "INTEND" }));
            }
            let (name, cost) = (self.out.variables[column].clone(), model.program.costs[column]);
            if cost != 0.0 || entries.is_empty() {
                self.line("", &name, &self.out.objective.clone(), Some(model.typed.at(Target::Cost(column), cost)));
            }
            for (row, value) in entries.iter() {
                self.line(
                    "",
                    &name,
                    &self.out.rows[row].clone(),
                    Some(model.typed.at(Target::Entry { row, column }, value)),
                );
            }
        }
        if in_integers {
            self.out.line(&marker("INTEND"));
        }
    }

    fn right_sides(&mut self) {
        let (model, limits) = (self.out.model, self.out.program.limits.clone());
        let ends = |row: usize| Side::BOTH.map(|side| model.typed.at(Target::Limit(row, side), limits[row].end(side)));
        self.out.line("RHS");
        if model.program.offset != 0.0 {
            let constant = model.typed.at(Target::Offset, model.program.offset);
            self.line("", "RHS", &self.out.objective.clone(), Some(constant.negated()));
        }
        for row in 0..limits.len() {
            if let Some(rhs) = ends(row).into_iter().rfind(|end| end.value.is_finite()).filter(|rhs| rhs.value != 0.0) {
                self.line("", "RHS", &self.out.rows[row].clone(), Some(rhs));
            }
        }
        for (place, row) in
            (0..limits.len()).filter(|&row| limits[row].is_bounded() && !limits[row].is_point()).enumerate()
        {
            if place == 0 {
                self.out.line("RANGES");
            }
            let [low, high] = ends(row);
            self.line("", "RNG", &self.out.rows[row].clone(), Some(high.plus(&low.negated())));
        }
    }

    fn bounds(&mut self) {
        let model = self.out.model;
        let mut is_semicontinuous = vec![false; model.variables.len()];
        self.out.semicontinuous().into_iter().for_each(|column| is_semicontinuous[column] = true);
        self.out.line("BOUNDS");
        for (column, bounds) in self.out.program.bounds.clone().into_iter().enumerate() {
            let [low, high] = Side::BOTH.map(|side| model.typed.at(Target::Bound(column, side), bounds.end(side)));
            let lower = match bounds.low {
                f64::NEG_INFINITY => Some(("MI", None)),
                0.0 if bounds.high >= 0.0 => None,
                _ => Some(("LO", Some(low))),
            };
            // An `SC` bound of 0 would read as no bound, so an `UP` follows it.
            let entries = match bounds {
                _ if is_semicontinuous[column] => {
                    vec![lower, Some(("SC", Some(high.clone()))), (bounds.high == 0.0).then_some(("UP", Some(high)))]
                }
                Interval::FREE => vec![Some(("FR", None))],
                _ if bounds.is_point() => vec![Some(("FX", Some(high)))],
                _ if bounds.high.is_finite() => vec![lower, Some(("UP", Some(high)))],
                _ => vec![lower, model.variables[column].integer.then_some(("PL", None))],
            };
            for (kind, amount) in entries.into_iter().flatten() {
                self.line(kind, "BND", &self.out.variables[column].clone(), amount);
            }
        }
    }

    fn logic(&mut self) {
        let logic = &self.out.model.logic;
        if !logic.sets.is_empty() {
            self.out.line("SOS");
        }
        for (set, name) in logic.sets.iter().zip(self.out.sets.clone()) {
            self.line(&format!("S{}", set.order), "SOS", &name, None);
            for (place, &column) in set.members.iter().enumerate() {
                self.line("", &self.out.variables[column].clone(), &(place + 1).to_string(), None);
            }
        }
        if !logic.indicators.is_empty() {
            self.out.line("INDICATORS");
        }
        for indicator in &logic.indicators {
            let (row, column) = (self.out.rows[indicator.row].clone(), self.out.variables[indicator.variable].clone());
            self.line("IF", &row, &column, Some(f64::from(indicator.when).into()));
        }
    }
}
