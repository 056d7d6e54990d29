//! lp_solve's LP format, as Debian's lp_solve 5.5 reads it.

use super::relation::Parser;
use super::tokens::{Cursor, Dialect, Kind};
use crate::formats::builder::{Builder, Parsed, fail};
use crate::model::{Interval, Model, Sense, Side};
use crate::notation::Reading;
use crate::notation::print::{Printer, Spelling};

#[derive(Clone, Copy, PartialEq)]
enum Declaration {
    Integer,
    Binary,
    Free,
    Semicontinuous,
    SemicontinuousInteger,
    /// With their order, unless each set gives its own.
    Sets(Option<usize>),
}

fn sense(word: &str) -> Option<Sense> {
    match &word.to_ascii_lowercase()[..] {
        "max" | "maximize" | "maximise" => Some(Sense::Maximize),
        "min" | "minimize" | "minimise" => Some(Sense::Minimize),
        _ => None,
    }
}

fn keyword(word: &str) -> Option<Declaration> {
    Some(match &word.to_ascii_lowercase()[..] {
        "int" | "integer" => Declaration::Integer,
        "bin" | "binary" => Declaration::Binary,
        "free" => Declaration::Free,
        "sec" => Declaration::Semicontinuous,
        "sin" => Declaration::SemicontinuousInteger,
        "sos" => Declaration::Sets(None),
        "sos1" => Declaration::Sets(Some(1)),
        "sos2" => Declaration::Sets(Some(2)),
        _ => return None,
    })
}

/// Whether it starts with this format's comment, or as `max: …;` does and ends in a semicolon.
pub fn recognise(text: &str) -> bool {
    let cursor = Cursor::new(text, Dialect::LpSolve);
    let is_closed = |line: &str| line.split("//").next().unwrap_or("").trim_end().ends_with([';', '/']);
    let last = text.lines().map(str::trim).rfind(|line| !line.is_empty() && !line.starts_with("//"));
    ["/*", "//"].iter().any(|opening| text.trim_start().starts_with(opening))
        || (sense(cursor.token.text).is_some()
            && cursor.following().token.kind == Kind::Colon
            && last.is_some_and(is_closed))
}

pub fn read(text: &str) -> Reading {
    let interrupts = |cursor: Cursor| {
        let next = cursor.following().token.kind;
        next == Kind::Colon || (cursor.token.starts_line && next == Kind::Name && keyword(cursor.token.text).is_some())
    };
    let mut parser = Parser { cursor: Cursor::new(text, Dialect::LpSolve), builder: Builder::default(), interrupts };
    let outcome = statements(&mut parser);
    parser.builder.finish(outcome, "R")
}

fn statements(parser: &mut Parser) -> Parsed<()> {
    let first = parser.cursor.token;
    let stated = sense(first.text).filter(|_| parser.cursor.label().is_some());
    if stated.is_none() {
        let message = "an objective without `max:` or `min:` is maximised, as Debian's lp_solve does";
        parser.builder.warn(first.span, message, "other versions minimise it; say which you mean");
    }
    parser.builder.model.program.sense = stated.unwrap_or(Sense::Maximize);
    parser.objective()?;
    parser.cursor.expect(Kind::Semicolon, "`;` after the objective")?;
    let mut sets = None;
    while parser.cursor.token.kind != Kind::End {
        let next = parser.cursor.following();
        match keyword(parser.cursor.token.text).filter(|_| next.token.kind == Kind::Name) {
            Some(Declaration::Sets(order)) => {
                (sets, parser.cursor) = (Some(order), next);
                continue;
            }
            Some(declaration) => {
                (sets, parser.cursor) = (None, next);
                declare(parser, declaration)?;
            }
            None if parser.cursor.token.kind == Kind::Semicolon => {}
            None => match sets {
                Some(order) => ordered_set(parser, order)?,
                None => constraint(parser)?,
            },
        }
        parser.cursor.expect(Kind::Semicolon, "`;`")?;
    }
    Ok(())
}

fn constraint(parser: &mut Parser) -> Parsed<()> {
    let start = parser.cursor.token.span;
    let name = parser.cursor.label();
    if let Some(name) = name.filter(|_| parser.cursor.token.kind.is_comparison()) {
        let (sides, limit) = (parser.comparison()?, parser.number("the row's other limit")?);
        return match (parser.builder.find_row(name), sides) {
            (Some(row), &[side]) if !parser.builder.limits[row].has(side) => {
                parser.builder.limits[row].set(side, &limit, start)
            }
            (Some(_), _) => fail(start, format!("`{name}` already has this limit"), "a range adds the opposite one"),
            (None, _) => fail(start, format!("no row `{name}` above to add a range to"), "write its left side"),
        };
    }
    let relation = parser.relation()?;
    let Some((column, ends)) = relation.as_bound().filter(|_| name.is_none()) else {
        return parser.add_row(name, start, relation).map(drop);
    };
    for (side, amount) in ends {
        let bounds = &mut parser.builder.bounds[column];
        let is_looser =
            if side == Side::Low { amount.value < bounds.value(side) } else { amount.value > bounds.value(side) };
        if bounds.has(side) && is_looser {
            parser.builder.warn(
                relation.span,
                "an earlier bound is tighter, and stays",
                "other versions keep the later one",
            );
        } else {
            bounds.set(side, &amount, relation.span)?;
        }
    }
    Ok(())
}

fn declare(parser: &mut Parser, declaration: Declaration) -> Parsed<()> {
    while let Some(name) = parser.cursor.take(Kind::Name) {
        parser.cursor.take(Kind::Comma);
        let builder = &mut parser.builder;
        let Some(column) = builder.find_variable(name.text) else {
            builder.warn(name.span, format!("`{}` is declared but used nowhere", name.text), "check its spelling");
            continue;
        };
        let replacement = match declaration {
            Declaration::Binary => Some(Interval::new(0.0, 1.0)),
            Declaration::Free => Some(Interval::FREE),
            _ => None,
        };
        if replacement.is_some() && builder.bounds[column].given.contains(&true) {
            builder.warn(
                name.span,
                format!("this replaces the bounds given for `{}`", name.text),
                "remove one of the two",
            );
        }
        replacement.inspect(|&bounds| builder.bounds[column].set_interval(bounds));
        builder.model.variables[column].integer |=
            !matches!(declaration, Declaration::Free | Declaration::Semicontinuous);
        if matches!(declaration, Declaration::Semicontinuous | Declaration::SemicontinuousInteger) {
            builder.semicontinuous.push(column);
        }
    }
    Ok(())
}

fn ordered_set(parser: &mut Parser, mut order: Option<usize>) -> Parsed<()> {
    let span = parser.cursor.token.span;
    let Some(name) = parser.cursor.label() else { return parser.cursor.unexpected("a set's name and `:`") };
    let mut members = Vec::new();
    while let Some(member) = parser.cursor.take(Kind::Name) {
        let weight = parser.cursor.take(Kind::Colon).map(|_| parser.number("a weight")).transpose()?;
        members.push((
            parser.builder.variable(member.text),
            weight.map_or(members.len() as f64 + 1.0, |weight| weight.value),
        ));
        parser.cursor.take(Kind::Comma);
    }
    if parser.cursor.take(Kind::AtMost).is_some() {
        let count = parser.number("the set's order")?.value;
        parser.cursor.take(Kind::Colon).map(|_| parser.number("a priority")).transpose()?;
        order = [1, 2].into_iter().find(|&known| known as f64 == count && order.is_none_or(|order| order == known));
    }
    match order {
        Some(order) => parser.builder.add_set(name, order, members, span),
        None => fail(
            span,
            format!("the set `{name}` is neither SOS1 nor SOS2"),
            "list it under `sos1` or `sos2`, without a count",
        ),
    }
}

pub fn write(model: &Model) -> Result<(String, Vec<String>), String> {
    if let Some(indicator) = model.logic.indicators.first() {
        let name = &model.rows[indicator.row].name;
        return Err(format!("lp_solve's format has no indicator rows such as `{name}`; write CPLEX LP or MPS instead"));
    }
    let name = |name: &str| {
        Dialect::LpSolve.spell(&name.replace('^', "_"), |name| keyword(name).is_some() || sense(name).is_some())
    };
    let mut out = Printer::new(model, Spelling { name, longest_name: 250, has_fractions: false, infinity: "1e30" });
    out.text += if model.program.sense == Sense::Maximize { "max:" } else { "min:" };
    out.objective_sum(false);
    out.line(";\n");
    for row in 0..model.rows.len() {
        out.row_label("", row);
        out.relation(row);
        out.line(";");
    }
    for column in 0..model.variables.len() {
        out.bound(column).filter(|_| !out.is_zero_or_one(column)).inspect(|bound| out.line(&format!("{bound};")));
    }
    let (binary, integer) = out.integers();
    for (heading, columns) in [("\nint", integer), ("\nbin", binary), ("\nsec", out.semicontinuous())] {
        if !columns.is_empty() {
            out.text += heading;
            out.list(&columns, ",");
            out.line(";");
        }
    }
    for (index, set) in model.logic.sets.iter().enumerate() {
        out.text += &format!("\nsos{}\n{}:", set.order, out.sets[index]);
        out.list(&set.members, ",");
        out.line(";");
    }
    Ok(out.finish())
}
