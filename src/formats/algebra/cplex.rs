//! CPLEX's LP format.

use super::relation::Parser;
use super::tokens::{Cursor, Dialect, Kind};
use crate::formats::builder::{Builder, Parsed, fail};
use crate::model::{Interval, LinearProgram, Model, Sense, Side, Span, Target};
use crate::notation::Reading;
use crate::notation::print::{Printer, Spelling};

/// Few readers take a row with two limits, so it is written with a variable for its activity. This line says so.
const RANGE_NOTE: &str = "\\ Each variable named Rg and a row's name stands for that row's range.";

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Objective(Sense),
    Rows,
    Bounds,
    Integers,
    Binaries,
    Semicontinuous,
    Sets,
    Unread,
    End,
}

fn keyword(word: &str) -> Option<Section> {
    Some(match &word.to_ascii_lowercase()[..] {
        "max" | "maximize" | "maximise" | "maximum" => Section::Objective(Sense::Maximize),
        "min" | "minimize" | "minimise" | "minimum" => Section::Objective(Sense::Minimize),
        "st" | "s.t." | "st." | "s.t" => Section::Rows,
        "bounds" | "bound" => Section::Bounds,
        "general" | "generals" | "gen" | "integer" | "integers" | "int" => Section::Integers,
        "binary" | "binaries" | "bin" => Section::Binaries,
        "semi" | "semis" => Section::Semicontinuous,
        "sos" => Section::Sets,
        "pwl" | "pwlobj" | "scenario" => Section::Unread,
        "end" => Section::End,
        _ => return None,
    })
}

/// The section that opens here, and the place after its heading. What follows a word may show it to be a name.
fn heading(cursor: Cursor) -> Option<(Section, Cursor)> {
    let (word, next) = (cursor.token, cursor.following());
    let pair = |first: &str, second: &str| {
        word.is_one_of(&[first]) && next.token.is_one_of(&[second]) && !next.token.starts_line
    };
    if word.kind != Kind::Name {
        return None;
    } else if pair("subject", "to")
        || pair("such", "that")
        || (word.starts_line && (pair("lazy", "constraints") || pair("user", "cuts")))
    {
        let after = next.following();
        return Some((Section::Rows, if after.token.kind == Kind::Colon { after.following() } else { after }));
    } else if word.is_one_of(&["semi"])
        && next.token.kind == Kind::Minus
        && next.following().token.is_one_of(&["continuous"])
    {
        return Some((Section::Semicontinuous, next.following().following()));
    } else if word.starts_line
        && (pair("general", "constraints") || pair("minimize", "multi") || pair("maximize", "multi"))
    {
        return Some((Section::Unread, next));
    }
    let section = keyword(word.text).filter(|_| word.starts_line)?;
    let may_sign = matches!(section, Section::Objective(_) | Section::Rows);
    let is_used =
        next.token.kind.is_comparison() || (next.token.kind.is_sign() && !may_sign) || next.token.is_one_of(&["free"]);
    (next.token.kind != Kind::Colon && (next.token.starts_line || !is_used)).then_some((section, next))
}

/// Whether the text shows a sign that only this format has.
pub fn recognise(text: &str) -> bool {
    let last = text.lines().map(str::trim).rfind(|line| !line.is_empty() && !line.starts_with('\\'));
    text.trim_start().starts_with('\\') || last.is_some_and(|line| line.eq_ignore_ascii_case("end"))
}

pub fn read(text: &str) -> Reading {
    let interrupts = |cursor: Cursor| {
        (cursor.token.starts_line || cursor.token.is_one_of(&["subject", "such"]))
            && (heading(cursor).is_some() || cursor.following().token.kind == Kind::Colon)
    };
    let mut parser = Parser { cursor: Cursor::new(text, Dialect::Cplex), builder: Builder::default(), interrupts };
    let outcome = sections(&mut parser);
    let mut reading = parser.builder.finish(outcome, "c");
    if text.starts_with(RANGE_NOTE) {
        fold_ranges(&mut reading.model);
    }
    reading
}

fn sections(parser: &mut Parser) -> Parsed<()> {
    let Some(Section::Objective(sense)) = keyword(parser.cursor.token.text) else {
        return parser.cursor.unexpected("`Maximize` or `Minimize`");
    };
    if heading(parser.cursor).is_some_and(|found| found.0 == Section::Unread) {
        return fail(parser.cursor.token.span, "`multi-objectives` is not read", "keep one objective");
    }
    parser.cursor.advance();
    parser.cursor.take(Kind::Colon);
    parser.builder.model.program.sense = sense;
    parser.builder.model.objective_name =
        heading(parser.cursor).is_none().then(|| parser.cursor.label()).flatten().map(str::to_owned);
    parser.objective()?;
    let (mut section, mut binaries) = (Section::Objective(sense), Vec::new());
    while parser.cursor.token.kind != Kind::End {
        let span = parser.cursor.token.span;
        if let Some((opened, after)) = heading(parser.cursor).filter(|_| section != Section::End) {
            match opened {
                Section::Objective(_) => {
                    return fail(span, "this is a second objective", "remove it, or make it a row");
                }
                Section::Unread => {
                    return fail(
                        span,
                        format!("the section `{}` is not read", parser.cursor.token.text),
                        "write it as linear rows",
                    );
                }
                _ => (section, parser.cursor) = (opened, after),
            }
            continue;
        }
        match section {
            Section::Objective(_) | Section::Unread => return parser.cursor.unexpected("`+`, `-` or `Subject To`"),
            Section::End => return fail(span, "this comes after `End`", "remove it, or move `End` to the end"),
            Section::Rows => row(parser)?,
            Section::Bounds => bound(parser)?,
            Section::Sets => ordered_set(parser)?,
            Section::Semicontinuous => {
                let column = declared(parser)?;
                parser.builder.semicontinuous.push(column);
            }
            Section::Integers | Section::Binaries => {
                let column = declared(parser)?;
                parser.builder.model.variables[column].integer = true;
                binaries.extend((section == Section::Binaries).then_some(column));
            }
        }
    }
    let end = Span::new(parser.cursor.last_end, parser.cursor.last_end);
    if section != Section::End {
        parser.builder.warn(end, "the file has no `End`", "check that it is not cut off");
    }
    for column in binaries {
        let bounds = &mut parser.builder.bounds[column];
        bounds.set_interval(Interval::new(bounds.value(Side::Low).max(0.0), bounds.value(Side::High).min(1.0)));
    }
    warn_of_negative_uppers(parser);
    Ok(())
}

fn warn_of_negative_uppers(parser: &mut Parser) {
    for column in 0..parser.builder.bounds.len() {
        let (bounds, variable) = (&parser.builder.bounds[column], &mut parser.builder.model.variables[column]);
        let span = variable.written.high.take();
        if let Some(span) = span.filter(|_| bounds.value(Side::High) < 0.0 && !bounds.has(Side::Low)) {
            let message = format!("`{}` keeps its lower bound of 0, so it cannot meet this one", variable.name);
            parser.builder.warn(span, message, "some solvers drop the lower bound; write `-inf <=` before it to do so");
        }
    }
}

fn declared(parser: &mut Parser) -> Parsed<usize> {
    let name = parser.cursor.expect(Kind::Name, "a variable's name")?;
    if parser.builder.find_variable(name.text).is_none() {
        let message = format!("`{}` is declared but used nowhere", name.text);
        parser.builder.warn(name.span, message, "check its spelling");
    }
    Ok(parser.builder.variable(name.text))
}

fn row(parser: &mut Parser) -> Parsed<()> {
    let start = parser.cursor.token.span;
    let name = parser.cursor.label();
    let (switch, value) = (parser.cursor.token, parser.cursor.following().following());
    let condition = (value.following().token.kind == Kind::Implies).then(|| value.token.text.parse::<f64>());
    let switch = match condition {
        None => None,
        Some(Ok(when @ (0.0 | 1.0)))
            if switch.kind == Kind::Name && parser.cursor.following().token.kind == Kind::Equals =>
        {
            parser.cursor = value.following().following();
            Some((parser.builder.variable(switch.text), when == 1.0, switch.span))
        }
        Some(_) => {
            return fail(
                switch.span.to(value.token.span),
                "this is no condition",
                "write `name = 0 ->` or `name = 1 ->`",
            );
        }
    };
    let relation = parser.relation()?;
    if parser.cursor.token.kind != Kind::End
        && !parser.cursor.token.starts_line
        && parser.cursor.following().token.kind != Kind::Colon
    {
        return parser.cursor.unexpected("a new line");
    }
    let row = parser.add_row(name, start, relation)?;
    parser.builder.indicators.extend(switch.map(|(column, when, span)| (row, column, when, span)));
    Ok(())
}

fn bound(parser: &mut Parser) -> Parsed<()> {
    let (first, next) = (parser.cursor.token, parser.cursor.following());
    if first.kind == Kind::Name && next.token.is_one_of(&["free"]) && !next.token.starts_line {
        let column = parser.builder.variable(first.text);
        parser.builder.bounds[column].set_interval(Interval::FREE);
        parser.cursor = next.following();
        return Ok(());
    }
    let relation = parser.relation()?;
    let Some((column, ends)) = relation.as_bound() else {
        return fail(relation.span, "a bound is on one variable", "move this under `Subject To`");
    };
    for (side, amount) in ends {
        parser.builder.bounds[column].set(side, &amount, relation.span)?;
        if side == Side::High {
            parser.builder.model.variables[column].written.high = Some(relation.span);
        }
    }
    Ok(())
}

/// Turns each row `… - RgNAME = 0` back into a range, if that variable does nothing else.
fn fold_ranges(model: &mut Model) {
    let (old, program) = (std::mem::take(&mut model.program), &mut model.program);
    let columns = old.rows.transposed(old.column_count());
    let (mut limits, mut width) = (old.limits.clone(), old.column_count());
    let logic = &model.logic;
    let bound =
        logic.sets.iter().flat_map(|set| set.members.clone()).chain(logic.semicontinuous.iter().map(|entry| entry.0));
    let last_bound = bound.max();
    // They were written last in their rows, after an objective that names every other variable.
    while let Some(column) = width.checked_sub(1).filter(|&column| Some(column) > last_bound)
        && let ([row], [-1.0]) = (columns.line(column).indices, columns.line(column).values)
        && let (row, variable) = (*row as usize, &model.variables[column])
        && variable.name.strip_prefix("Rg") == Some(&model.rows[row].name)
        && (limits[row], old.costs[column], variable.integer) == (Interval::point(0.0), 0.0, false)
    {
        (limits[row], width) = (old.bounds[column], column);
        for side in Side::BOTH {
            let amount = model.typed.at(Target::Bound(column, side), limits[row].end(side));
            model.typed.keep(Target::Limit(row, side), amount);
        }
    }
    model.variables.truncate(width);
    let rows = old.rows.lines().map(|row| row.iter().filter(|entry| entry.0 < width)).collect();
    *program =
        LinearProgram { costs: old.costs[..width].to_vec(), bounds: old.bounds[..width].to_vec(), rows, limits, ..old };
}

fn ordered_set(parser: &mut Parser) -> Parsed<()> {
    let is_type = |cursor: Cursor| cursor.following().following().token.kind == Kind::Colon;
    let span = parser.cursor.token.span;
    let name = if is_type(parser.cursor) { None } else { parser.cursor.label() };
    let Some(order) =
        ["S1", "S2"].iter().position(|&kind| parser.cursor.token.is_one_of(&[kind]) && is_type(parser.cursor))
    else {
        return parser.cursor.unexpected("`S1::` or `S2::`");
    };
    parser.cursor = parser.cursor.following().following().following();
    let mut members = Vec::new();
    loop {
        let weight = parser.cursor.following().following().token.kind;
        if weight != Kind::Number && !weight.is_sign()
            || parser.cursor.token.kind != Kind::Name
            || parser.cursor.following().token.kind != Kind::Colon
        {
            return parser.builder.add_set(name.unwrap_or(""), order + 1, members, span);
        }
        let column = declared(parser)?;
        parser.cursor.advance();
        members.push((column, parser.number("a weight")?.value));
    }
}

pub fn write(model: &Model) -> (String, Vec<String>) {
    let name = |name: &str| Dialect::Cplex.spell(name, reserved);
    let mut out = Printer::new(model, Spelling { name, longest_name: 250, has_fractions: false, infinity: "inf" });
    let taken: std::collections::HashSet<&String> = out.variables.iter().collect();
    let is_ranged = |(limits, name): (&Interval, &String)| {
        limits.is_bounded() && !limits.is_point() && !taken.contains(&format!("Rg{name}"))
    };
    let ranged: Vec<bool> = model.program.limits.iter().zip(&out.rows).map(is_ranged).collect();
    if ranged.contains(&true) {
        out.line(RANGE_NOTE);
    }
    out.line(if model.program.sense == Sense::Maximize { "Maximize" } else { "Minimize" });
    out.text += &format!(" {}:", out.objective);
    out.objective_sum(ranged.contains(&true));
    out.line("\nSubject To");
    for (row, &is_ranged) in ranged.iter().enumerate() {
        out.row_label(" ", row);
        if is_ranged {
            out.row_sum(row);
            out.text += &format!(" - Rg{} = 0", out.rows[row]);
        } else {
            out.relation(row);
        }
        out.line("");
    }
    out.line("Bounds");
    for column in 0..model.variables.len() {
        let bound = match out.program.bounds[column] {
            Interval::FREE => Some(format!("{} free", out.variables[column])),
            _ => out.bound(column).filter(|_| !out.is_zero_or_one(column)),
        };
        bound.inspect(|bound| out.line(&format!(" {bound}")));
    }
    for row in (0..ranged.len()).filter(|&row| ranged[row]) {
        let [low, high] = out.limits(row);
        out.line(&format!(" {low} <= Rg{} <= {high}", out.rows[row]));
    }
    let (binary, integer) = out.integers();
    for (heading, columns) in [("Generals", integer), ("Binaries", binary), ("Semi-Continuous", out.semicontinuous())] {
        if !columns.is_empty() {
            out.line(heading);
            out.list(&columns, "");
            out.line("");
        }
    }
    for (index, set) in model.logic.sets.iter().enumerate() {
        out.text += &format!("{} {}: S{}::", if index == 0 { "SOS\n" } else { "" }, out.sets[index], set.order);
        set.members
            .iter()
            .zip(1..)
            .for_each(|(&column, weight)| out.word(&format!("{}:{weight}", out.variables[column])));
        out.line("");
    }
    out.line("End");
    out.finish()
}

fn reserved(name: &str) -> bool {
    keyword(name).is_some()
        || name.starts_with([',', ';'])
        || ["free", "subject", "such", "lazy", "user"].contains(&&name.to_ascii_lowercase()[..])
}
