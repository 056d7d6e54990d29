//! Parses statements. It always returns a tree: what it cannot read becomes `Form::Broken` and an error.

use super::expression::{Cursor, Parsed};
use super::lexer::{Keyword, Kind, Tokens, name_of, tokenize};
use super::syntax::{Chain, Comparison, Condition, Domain, Form, Name, Statement};
use super::{lines, suggest};
use crate::model::{Diagnostic, Sense};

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
            statements.push(Statement { span: tokens.span(), uncertain, form: Form::Heading });
            continue;
        }
        match statement(tokens, uncertain) {
            Ok(parsed) => statements.extend(parsed),
            Err(error) => {
                let names = (0..all.len()).filter_map(|index| tokens.word(index)).map(name_of).collect();
                statements.push(Statement { span: tokens.span(), uncertain, form: Form::Broken { names } });
                diagnostics.push(misspelt_keyword(tokens).unwrap_or(error));
            }
        }
    }
    (statements, diagnostics)
}

fn misspelt_keyword(tokens: Tokens) -> Option<Diagnostic> {
    const KEYWORDS: [&str; 9] =
        ["maximize", "minimize", "subject", "uncertain", "param", "integer", "binary", "free", "such"];
    let word = tokens.word(0).filter(|word| word.len() > 3 && tokens.keyword().is_none())?;
    let like_a_keyword = matches!(tokens.kind(1), None | Some(Kind::Name | Kind::Number));
    let meant = suggest::closest(word, KEYWORDS.into_iter()).filter(|_| like_a_keyword)?;
    let meant = if matches!(meant, "subject" | "such") { "subject to" } else { meant };
    let span = tokens.all[0].span;
    Some(Diagnostic::error(
        span,
        format!("{} is not a keyword", span.quote(tokens.text)),
        format!("did you mean `{meant}`?"),
    ))
}

fn statement(tokens: Tokens, uncertain: bool) -> Parsed<Vec<Statement>> {
    let whole = |form| Statement { span: tokens.span(), uncertain, form };
    let mut cursor = Cursor::new(tokens, false);
    let Some(keyword) = tokens.keyword() else { return clauses(tokens, uncertain) };
    cursor.skip();
    cursor.take(Kind::Colon);
    let form = match keyword {
        Keyword::Objective(sense) => objective(&mut cursor, sense)?,
        Keyword::Declaration(domain) => Form::Declaration { domain, names: names(&mut cursor)? },
        Keyword::OrderedSet(order) => {
            let name =
                (cursor.rest().kind(1) == Some(Kind::Colon)).then(|| cursor.name("the set's name")).transpose()?;
            cursor.take(Kind::Colon);
            Form::OrderedSet { order, name, members: names(&mut cursor)? }
        }
        Keyword::Parameter => {
            let name = cursor.name("the parameter's name")?;
            cursor.take(Kind::Equals).ok_or_else(|| cursor.unexpected("`=` and the parameter's value"))?;
            Form::Parameter { name, value: cursor.sum()? }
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

fn names(cursor: &mut Cursor) -> Parsed<Vec<Name>> {
    let mut names = vec![cursor.name("a variable's name")?];
    while cursor.take(Kind::Comma).is_some() || cursor.peek() == Some(Kind::Name) {
        names.push(cursor.name("a variable's name")?);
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
        return cursor.finish().map(|()| vec![Statement { span: tokens.span(), uncertain, form }]);
    }
    let mut declared = Vec::new();
    for clause in split_at_commas(tokens)? {
        let form = relation(clause, uncertain)?;
        if let (Form::Relation(chain), Some(_)) = (&form, domain) {
            let bare = chain.sides.iter().find(|side| side.iter().all(|sum| sum.bare_name().is_some()));
            let bare = bare.ok_or_else(|| {
                Diagnostic::error(
                    clause.span(),
                    "a domain can follow only a bound",
                    "declare it on its own line: `integer x, y`",
                )
            })?;
            declared
                .extend(bare.iter().filter_map(|sum| Some(Name { text: sum.bare_name()?.to_owned(), span: sum.span })));
        }
        statements.push(Statement { span: clause.span(), uncertain, form });
    }
    statements.extend(domain.map(|domain| Statement {
        span: tokens.span(),
        uncertain,
        form: Form::Declaration { domain, names: declared },
    }));
    Ok(statements)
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
        Some(Kind::Name | Kind::Number) => (tokens.slice(..last), Some(domain)),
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
                if separates && !(opens_with_number && relations_before == 1 && between(Kind::Name)) {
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
    if tokens.kind(1) == Some(Kind::Colon) {
        label = Some(cursor.name("the row's name, which starts with a letter")?);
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
    let variable = cursor.name("a condition such as `open = 1`")?;
    cursor.take(Kind::Equals).ok_or_else(|| cursor.unexpected("`= 0` or `= 1`, as the condition before `->`"))?;
    let when = ["0", "1"].iter().position(|&value| value == cursor.here().of(text));
    let when = when.ok_or_else(|| cursor.unexpected("0 or 1"))? == 1;
    cursor.skip();
    cursor.take(Kind::Implies).ok_or_else(|| cursor.unexpected("`->`"))?;
    Ok(Condition { variable, when })
}
