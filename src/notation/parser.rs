//! Parses statements. It always returns a tree: what it cannot read becomes `Form::Broken` and an error.

use super::expression::{Cursor, Parsed};
use super::lexer::{Keyword, Kind, Tokens, name_of, tokenize};
use super::syntax::{Atom, Chain, Comparison, Condition, Domain, Form, Name, Source, Staged, Statement, Sum};
use super::{lines, slips};
use crate::model::{Diagnostic, Sense};
use std::borrow::Cow;

pub fn parse(text: &str) -> (Vec<Statement>, Vec<Diagnostic>) {
    let (mut statements, mut diagnostics) = (Vec::new(), Vec::new());
    let mut uncertain = false;
    for all in lines::statements(text, &tokenize(text), &mut diagnostics) {
        let tokens = Tokens { text, all: &all };
        let heading = match (tokens.keyword(), tokens.kind(0)) {
            (Some(Keyword::Uncertain), _) => Some(true),
            (Some(Keyword::Heading), _) | (_, Some(Kind::SubjectTo)) => Some(false),
            _ => None,
        };
        if let Some(opens_uncertain) = heading {
            uncertain = opens_uncertain;
            statements.push(Statement::plain(tokens.span(), uncertain, Form::Heading));
            continue;
        }
        match repeated(tokens, uncertain) {
            Ok(parsed) => statements.extend(parsed),
            Err(error) => {
                let names = (0..all.len()).filter_map(|index| tokens.word(index)).map(name_of).collect();
                statements.push(Statement::plain(tokens.span(), uncertain, Form::Broken { names }));
                diagnostics.push(slips::behind(tokens).unwrap_or(error));
            }
        }
    }
    (statements, diagnostics)
}

/// A statement with the domains around it: `for {i in I} …`, `name{i in I}: …` and `… for i in I`.
fn repeated(tokens: Tokens, uncertain: bool) -> Parsed<Vec<Statement>> {
    if let Some(slip) = cfg!(feature = "full").then(|| slips::loop_without_braces(tokens)).flatten() {
        return Err(slip);
    }
    let is_labelled = tokens.word(0).is_some_and(|word| word != "sum") && tokens.has_label();
    let (mut over, mut inner) = (None, Cow::Borrowed(tokens.all));
    if tokens.kind(1) == Some(Kind::OpenBrace) && (is_labelled || tokens.kind(0) == Some(Kind::For)) {
        let mut cursor = Cursor::new(tokens.slice(1..), false);
        over = Some(cursor.bracketed(Cursor::indexing)?);
        (!is_labelled).then(|| cursor.take(Kind::Colon));
        cursor.peek().ok_or_else(|| cursor.unexpected("the statement to repeat"))?;
        inner = Cow::Owned([&tokens.all[..usize::from(is_labelled)], cursor.rest().all].concat());
    }
    let (inner, mut depth) = (Tokens { all: &inner, ..tokens }, 0);
    let end = inner.all.iter().position(|token| {
        depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        depth == 0 && token.kind == Kind::For && token.span != inner.all[0].span
    });
    let mut cursor = Cursor::new(inner.slice(end.unwrap_or(inner.all.len())..), false);
    let each = cursor.trailing_indexing()?;
    cursor.finish()?;
    let statements = statement(inner.slice(..end.unwrap_or(inner.all.len())), uncertain)?;
    let is_definition = |statement: &Statement| {
        matches!(
            statement.form,
            Form::Set { .. }
                | Form::Table { .. }
                | Form::Family { .. }
                | Form::Staged(Staged::Table(..) | Staged::Ball(_))
        )
    };
    match over.iter().chain(&each).next().filter(|_| statements.iter().any(is_definition)) {
        Some(domain) => {
            Err(Diagnostic::error(domain.span, "a definition cannot be repeated", "write `param p{i in I} = …`"))
        }
        None => Ok(statements
            .into_iter()
            .map(|statement| Statement {
                span: if over.is_some() || each.is_some() { tokens.span() } else { statement.span },
                over: over.clone(),
                each: each.clone(),
                ..statement
            })
            .collect()),
    }
}

fn parameter(cursor: &mut Cursor) -> Parsed<Form> {
    let name = cursor.name("the parameter's name")?;
    let over = matches!(cursor.peek(), Some(Kind::OpenSquare | Kind::OpenBrace))
        .then(|| cursor.bracketed(Cursor::indexing))
        .transpose()?;
    cursor.take(Kind::Equals).ok_or_else(|| cursor.unexpected("`=` and the parameter's value"))?;
    Ok(match over {
        Some(over) => Form::Family { name, over, values: cursor.list()? },
        None => Form::Parameter { name, value: cursor.sum()? },
    })
}

pub(super) fn source(cursor: &mut Cursor) -> Parsed<Source> {
    if cursor.rest().word(0) == Some("from") {
        cursor.skip();
        return cursor.name("a file's name in quotes").map(Source::File);
    }
    cursor
        .take(Kind::Block)
        .map(Source::Inline)
        .ok_or_else(|| cursor.unexpected("the table's lines below, or `from \"file.csv\"`"))
}

fn statement(tokens: Tokens, uncertain: bool) -> Parsed<Vec<Statement>> {
    let whole = |form| Statement::plain(tokens.span(), uncertain, form);
    let mut cursor = Cursor::new(tokens, false);
    let Some(keyword) = tokens.keyword() else { return clauses(tokens, uncertain) };
    cursor.skip();
    cursor.take(Kind::Colon);
    let form = match keyword {
        Keyword::Objective(sense) => objective(&mut cursor, sense)?,
        Keyword::Declaration(domain) => Form::Declaration { domain, names: names(&mut cursor)? },
        Keyword::OrderedSet(order) => {
            labelled_names(&mut cursor).map(|(name, members)| Form::OrderedSet { order, name, members })?
        }
        Keyword::Block => labelled_names(&mut cursor).map(|(name, members)| Form::Block { name, members })?,
        Keyword::Parameter => parameter(&mut cursor)?,
        Keyword::Table => Form::Table { name: cursor.name("the table's name")?, source: source(&mut cursor)? },
        #[cfg(feature = "full")]
        Keyword::Stage(word) => Form::Staged(super::staging::statement(word, &mut cursor)?),
        #[cfg(not(feature = "full"))]
        Keyword::Stage(_) => return Err(cursor.unexpected("a statement that this build reads")),
        Keyword::Set => {
            let name = cursor.name("the set's name")?;
            cursor.skip();
            cursor.is_in_domain = true;
            Form::Set { name, members: cursor.members()? }
        }
        Keyword::Uncertain | Keyword::Heading => Form::Heading,
    };
    cursor.finish()?;
    Ok(vec![whole(form)])
}

fn objective(cursor: &mut Cursor, sense: Sense) -> Parsed<Form> {
    let mut name = None;
    if matches!(cursor.rest().kind(1), Some(Kind::Colon | Kind::Equals)) {
        name = Some(cursor.name("the objective's name")?);
        cursor.skip();
    }
    let expression = cursor.sum()?;
    if cursor.peek().is_some_and(Kind::is_relation) {
        return Err(Diagnostic::error(
            cursor.here(),
            "the objective cannot hold a comparison",
            "put the constraint on a line of its own",
        ));
    }
    Ok(Form::Objective { sense, name, expression })
}

fn labelled_names(cursor: &mut Cursor) -> Parsed<(Option<Name>, Vec<Name>)> {
    let label = cursor.rest().has_label().then(|| cursor.indexed_name("a name for the list")).transpose()?;
    cursor.take(Kind::Colon);
    Ok((label, names(cursor)?))
}

pub(super) fn names(cursor: &mut Cursor) -> Parsed<Vec<Name>> {
    let mut names = vec![cursor.indexed_name("a name")?];
    while cursor.take(Kind::Comma).is_some() || cursor.peek() == Some(Kind::Name) {
        names.push(cursor.indexed_name("a name")?);
    }
    Ok(names)
}

/// A line of relations such as `x >= 0, y >= 0`, perhaps ending in a domain: `x, y >= 0 and integer`.
fn clauses(tokens: Tokens, uncertain: bool) -> Parsed<Vec<Statement>> {
    let (tokens, domain) = without_trailing_domain(tokens);
    let mut statements = Vec::new();
    if let Some(domain) = domain.filter(|_| tokens.relation_count() == 0) {
        let mut cursor = Cursor::new(tokens, false);
        let form = Form::Declaration { domain, names: names(&mut cursor)? };
        return cursor.finish().map(|()| vec![Statement::plain(tokens.span(), uncertain, form)]);
    }
    let mut declared = Vec::new();
    for clause in split_at_commas(tokens)? {
        let form = relation(clause, uncertain)?;
        if let (Form::Relation(chain), Some(_)) = (&form, domain) {
            let bare = chain.sides.iter().find(|side| side.iter().all(|sum| variable_in(sum).is_some()));
            let bare = bare.ok_or_else(|| {
                Diagnostic::error(
                    clause.span(),
                    "a domain can follow only a bound",
                    "declare it on its own line: `integer x, y`",
                )
            })?;
            declared.extend(bare.iter().filter_map(variable_in));
        }
        statements.push(Statement::plain(clause.span(), uncertain, form));
    }
    statements.extend(
        domain.map(|domain| Statement::plain(tokens.span(), uncertain, Form::Declaration { domain, names: declared })),
    );
    Ok(statements)
}

fn variable_in(sum: &Sum) -> Option<Name> {
    match sum.sole_atom()? {
        (Atom::Name(name), false) => Some(Name::plain(name, sum.span)),
        (Atom::Indexed(name, subscripts), false) => {
            Some(Name { subscripts: subscripts.clone(), ..Name::plain(name, sum.span) })
        }
        _ => None,
    }
}

fn without_trailing_domain(tokens: Tokens) -> (Tokens, Option<Domain>) {
    let last = tokens.all.len() - 1;
    let Some(Keyword::Declaration(domain)) = tokens.word(last).and_then(Keyword::of).filter(|_| last > 0) else {
        return (tokens, None);
    };
    match tokens.kind(last - 1) {
        _ if last > 1 && (tokens.kind(last - 1) == Some(Kind::Comma) || tokens.word(last - 1) == Some("and")) => {
            (tokens.slice(..last - 1), Some(domain))
        }
        Some(Kind::Name | Kind::Number | Kind::CloseSquare) => (tokens.slice(..last), Some(domain)),
        _ => (tokens, None),
    }
}

/// Splits where a comma follows a finished relation.
fn split_at_commas(tokens: Tokens) -> Parsed<Vec<Tokens>> {
    let (mut relations_before, mut relations_after) = (0, tokens.relation_count());
    // A clause that opens with a plain number, as `0 <= x, y <= 4` does, has its list in the middle.
    let (mut clauses, mut start, mut depth, mut opens_with_number) = (Vec::new(), 0, 0, true);
    for (index, token) in tokens.all.iter().enumerate() {
        match token.kind {
            Kind::Open => depth += 1,
            Kind::Close => depth -= 1,
            Kind::Name if relations_before == 0 => opens_with_number = false,
            Kind::Comma if depth == 0 && index > 0 => {
                let between = |kind| tokens.kind(index - 1) == Some(kind) && tokens.kind(index + 1) == Some(kind);
                let is_list = matches!(tokens.kind(index - 1), Some(Kind::Name | Kind::CloseSquare))
                    && tokens.kind(index + 1) == Some(Kind::Name);
                let separates = relations_before > 0 && (relations_after > 0 || index + 1 == tokens.all.len());
                if between(Kind::Number) && tokens.all[index + 1].span.start == token.span.end {
                    let span = tokens.slice(index - 1..index + 2).span();
                    let message = format!("{} has a comma inside a number", span.quote(tokens.text));
                    return Err(Diagnostic::error(
                        span,
                        message,
                        "write decimals with a point, and thousands with nothing: `1500.5`",
                    ));
                }
                if separates && !(opens_with_number && relations_before == 1 && is_list) {
                    clauses.push(tokens.slice(start..index));
                    (start, relations_before, opens_with_number) = (index + 1, 0, true);
                }
            }
            kind if kind.is_relation() || kind == Kind::PlusMinus => {
                (relations_before, relations_after) = (relations_before + 1, relations_after - 1);
            }
            _ => {}
        }
    }
    clauses.extend(Some(tokens.slice(start..)).filter(|rest| !rest.all.is_empty()));
    Ok(clauses)
}

fn relation(tokens: Tokens, uncertain: bool) -> Parsed<Form> {
    let mut cursor = Cursor::new(tokens, uncertain);
    let mut label = None;
    if tokens.has_label() {
        label = Some(cursor.indexed_name("the row's name, which starts with a letter")?);
        cursor.skip();
    }
    let has_condition = !uncertain && tokens.all.iter().any(|token| token.kind == Kind::Implies);
    let condition = has_condition.then(|| condition(&mut cursor, tokens.text)).transpose()?;
    let first = cursor.list()?;
    if let Some(sign) = cursor.take(Kind::PlusMinus) {
        if !uncertain {
            return Err(Diagnostic::error(
                sign,
                "`+-` belongs in the `uncertain` section",
                "add a line `uncertain` above this one",
            ));
        }
        let (amount, percent) = (cursor.sum()?, cursor.take(Kind::Percent).is_some());
        return cursor.finish().map(|()| Form::Spread { subjects: first, amount, percent });
    }
    let mut chain = Chain { label, condition, sides: vec![first], comparisons: Vec::new() };
    loop {
        chain.comparisons.push(match cursor.peek() {
            Some(Kind::AtMost) => Comparison::AtMost,
            Some(Kind::AtLeast) => Comparison::AtLeast,
            Some(Kind::Equals) => Comparison::Equals,
            None if chain.comparisons.is_empty() => {
                let message = format!("{} is not compared with anything", tokens.span().quote(tokens.text));
                return Err(Diagnostic::error(
                    tokens.span(),
                    message,
                    "add `<=`, `>=` or `=` and a limit, or start a comment with `#`",
                ));
            }
            None => break,
            Some(_) => return Err(cursor.unexpected("an operator or a comparison")),
        });
        cursor.skip();
        chain.sides.push(cursor.list()?);
    }
    match chain.comparisons[..] {
        [_] => Ok(Form::Relation(chain)),
        [first, second] if first == second && first != Comparison::Equals => Ok(Form::Relation(chain)),
        _ => Err(Diagnostic::error(
            tokens.span(),
            "these comparisons do not make one range",
            "write `low <= … <= high`, or one relation a line",
        )),
    }
}

fn condition(cursor: &mut Cursor, text: &str) -> Parsed<Condition> {
    let variable = cursor.indexed_name("a condition such as `open = 1`")?;
    cursor.take(Kind::Equals).ok_or_else(|| cursor.unexpected("`= 0` or `= 1`, as the condition before `->`"))?;
    let when = ["0", "1"].iter().position(|&value| value == cursor.here().of(text));
    let when = when.ok_or_else(|| cursor.unexpected("0 or 1"))? == 1;
    cursor.skip();
    cursor.take(Kind::Implies).ok_or_else(|| cursor.unexpected("`->`"))?;
    Ok(Condition { variable, when })
}
