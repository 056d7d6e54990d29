//! Models and tableaux as LaTeX documents that need only a base installation.

use crate::model::tableau::{Line, Tableau, moved_over};
use crate::model::{Amount, Interval, Model, Sense, Side, Target};

/// TeX holds a whole alignment in memory.
const MOST_NONZEROS: usize = 5000;
const TERMS_A_LINE: usize = 6;
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega ≤le ≥ge";

fn document(preamble: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage[margin=2cm]{{geometry}}\n\\usepackage{{amsmath}}\n{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

/// For text mode. A letter that the default fonts lack is written as its code point.
fn escaped(text: &str) -> String {
    let escape = |letter: char| match letter {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' => format!("${letter}$"),
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '⁺' => "$^+$".to_owned(),
        '⁻' => "$^-$".to_owned(),
        ' '..='~' | 'À'..='Ï' | 'Ñ'..='Ö' | 'Ø'..='Ý' | 'ß'..='ï' | 'ñ'..='ö' | 'ø'..='ý' => {
            letter.to_string()
        }
        _ => match GREEK.split(' ').find_map(|entry| entry.strip_prefix(letter)) {
            Some(command) => format!("$\\{command}$"),
            None => format!("(U+{:04X})", u32::from(letter)),
        },
    };
    text.chars().map(escape).collect()
}

/// For math mode: `x12` gets a subscript, and so does `ship[a,b]`.
fn symbol(name: &str) -> String {
    let plain = name.trim_end_matches(['⁺', '⁻']);
    let sign = match &name[plain.len()..] {
        "" => "",
        "⁺" => "^+",
        _ => "^-",
    };
    let indexed = plain.strip_suffix(']').and_then(|rest| rest.split_once('['));
    let (stem, index) =
        indexed.unwrap_or_else(|| plain.split_at(plain.trim_end_matches(|letter: char| letter.is_ascii_digit()).len()));
    let part = |part: &str, style: &str| match part.as_bytes() {
        [only] if only.is_ascii_alphanumeric() => part.to_owned(),
        all if all.iter().all(u8::is_ascii_digit) => part.to_owned(),
        _ => format!("\\{style}{{{}}}", escaped(part)),
    };
    match (stem, index) {
        ("", _) | (_, "") => format!("{}{sign}", part(plain, "textit")),
        _ => format!("{}_{{{}}}{sign}", part(stem, "textit"), part(index, "text")),
    }
}

/// A decimal, a fraction, or a sum of two with a big M.
fn number(written: &str) -> String {
    if let Some((digits, exponent)) = written.split_once('e') {
        return format!("{digits}\\cdot 10^{{{exponent}}}");
    }
    let piece = |piece: &str| {
        let (size, mark) = piece.split_at(piece.trim_end_matches(['+', '-', '(', ')']).len());
        size.split_once('/').map_or(piece.to_owned(), |(above, below)| format!("\\tfrac{{{above}}}{{{below}}}{mark}"))
    };
    written.split_inclusive(['+', '-', '(', ')']).map(piece).collect()
}

fn sum(terms: impl Iterator<Item = (Amount, Option<String>)>) -> String {
    let term = |(place, (amount, symbol)): (usize, (Amount, Option<String>))| {
        let sign = [["", "-"], [" + ", " - "]][usize::from(place > 0)][usize::from(amount.value < 0.0)];
        let turn = if place > 0 && place % TERMS_A_LINE == 0 { " \\\\\n  &\\qquad{}" } else { "" };
        match (number(&amount.size().to_literal()), symbol) {
            (size, Some(symbol)) if size == "1" => format!("{turn}{sign}{symbol}"),
            (size, Some(symbol)) => format!("{turn}{sign}{size}\\,{symbol}"),
            (size, None) => format!("{turn}{sign}{size}"),
        }
    };
    let written: String = terms.filter(|term| term.0.value != 0.0).enumerate().map(term).collect();
    if written.is_empty() { "0".to_owned() } else { written }
}

pub fn model(model: &Model) -> Result<String, String> {
    let program = model.as_written();
    if program.rows.nonzeros() + program.row_count() + program.column_count() > MOST_NONZEROS {
        return Err(format!("LaTeX is for models of up to {MOST_NONZEROS} numbers; choose the notation, LP or MPS"));
    }
    let name = |column: usize| symbol(&model.variables[column].name);
    let between = |middle: String, interval: Interval, target: &dyn Fn(Side) -> Target| {
        let end = |side: Side| {
            interval
                .end(side)
                .is_finite()
                .then(|| number(&model.typed.at(target(side), interval.end(side)).to_literal()))
        };
        match Side::BOTH.map(end) {
            [Some(low), Some(high)] if low == high => format!("{middle} = {high}"),
            [Some(low), Some(high)] => format!("{low} \\le {middle} \\le {high}"),
            [Some(low), None] => format!("{middle} \\ge {low}"),
            [None, Some(high)] => format!("{middle} \\le {high}"),
            [None, None] => format!("{middle} \\text{{ free}}"),
        }
    };
    let mut lines = Vec::new();
    for (row, entries) in program.rows.lines().enumerate() {
        let terms = entries
            .iter()
            .map(|(column, entry)| (model.typed.at(Target::Entry { row, column }, entry), Some(name(column))));
        let indicator = model.logic.indicators.iter().find(|indicator| indicator.row == row);
        let condition = indicator
            .map(|it| format!("{} = {} \\Rightarrow ", name(it.variable), u8::from(it.when)))
            .unwrap_or_default();
        let label = if model.rows[row].named {
            format!(" && \\text{{({})}}", escaped(&model.rows[row].name))
        } else {
            String::new()
        };
        lines.push(format!(
            "{condition}{}{label}",
            between(sum(terms), program.limits[row], &|side| Target::Limit(row, side))
        ));
    }
    // Variables with the same bounds share a line.
    let mut groups: Vec<(String, Vec<usize>)> = Vec::new();
    for (column, &bounds) in program.bounds.iter().enumerate() {
        let mut pattern = between("@".to_owned(), bounds, &|side| Target::Bound(column, side));
        match model.variables[column].integer {
            true if bounds == Interval::new(0.0, 1.0) => pattern = "@ \\in \\{0, 1\\}".to_owned(),
            true => pattern += " \\text{ and integer}",
            false => {}
        }
        if model.logic.semicontinuous.iter().any(|entry| entry.0 == column) {
            pattern += " \\text{, or } 0";
        }
        match groups.iter_mut().find(|group| group.0 == pattern && group.1.len() < TERMS_A_LINE) {
            Some(group) => group.1.push(column),
            None => groups.push((pattern, vec![column])),
        }
    }
    let list = |columns: &[usize]| columns.iter().map(|&column| name(column)).collect::<Vec<_>>().join(", ");
    lines.extend(groups.iter().map(|(pattern, columns)| pattern.replace('@', &list(columns))));
    lines.extend(model.logic.sets.iter().map(|set| format!("\\text{{SOS{}}}({})", set.order, list(&set.members))));
    let costs = program
        .costs
        .iter()
        .enumerate()
        .map(|(column, &cost)| (model.typed.at(Target::Cost(column), cost), Some(name(column))));
    let objective = sum(costs.chain([(model.typed.at(Target::Offset, program.offset), None)]));
    let verb = if program.sense == Sense::Maximize { "maximize" } else { "minimize" };
    let rows = lines.join(" \\\\\n  & ");
    let body = format!(
        "\\begin{{align*}}\n  \\text{{{verb}}}\\quad & {objective} \\\\\n  \\text{{subject to}}\\quad & {rows}\n\\end{{align*}}\n"
    );
    Ok(document("\\allowdisplaybreaks\n", &body))
}

fn array(tableau: &Tableau, as_dictionary: bool) -> String {
    let columns: Vec<usize> =
        if as_dictionary { tableau.nonbasic().collect() } else { (0..tableau.columns.len()).collect() };
    let name = |column: usize| symbol(&tableau.columns[column].name);
    let line = |(row, line): (Option<usize>, &Line)| {
        let cell = |&column: &usize| {
            let written = match as_dictionary {
                true => moved_over(&line.entries[column])
                    .map(|(sign, size)| format!("{{}}{sign}{}\\,{}", number(&size), name(column)))
                    .unwrap_or_default(),
                false => number(&line.entries[column]),
            };
            let is_pivot = row.is_some() && (row, Some(column)) == (tableau.leaving, tableau.entering);
            format!(" & {}", if is_pivot { format!("\\boxed{{{written}}}") } else { written })
        };
        let (name, cells, value) =
            (symbol(&line.name), columns.iter().map(cell).collect::<String>(), number(&line.value));
        let rule = if row == Some(0) { "  \\hline\n" } else { "" };
        if as_dictionary {
            format!("{rule}  {name} & = & {value}{cells} \\\\\n")
        } else {
            format!("{rule}  {name}{cells} & {value} \\\\\n")
        }
    };
    let (lines, widths) = (tableau.lines().map(line).collect::<String>(), "r".repeat(columns.len()));
    let header: String = columns.iter().map(|&column| format!(" & {}", name(column))).collect();
    match as_dictionary {
        true => format!("\\begin{{array}}{{rcr{widths}}}\n{lines}\\end{{array}}"),
        false => format!("\\begin{{array}}{{c|{widths}|r}}\n {header} & \\\\\n  \\hline\n{lines}\\end{{array}}"),
    }
}

pub fn tableaux(tableaux: &[Tableau], as_dictionary: bool) -> String {
    const PREAMBLE: &str = "\\usepackage{graphicx}\n\\renewcommand{\\arraystretch}{1.3}\n% Shrinks what is wider than the page.\n\\newcommand{\\fitted}[1]{\\sbox0{$#1$}\\begin{center}\\ifdim\\wd0>\\linewidth\\resizebox{\\linewidth}{!}{\\usebox0}\\else\\usebox0\\fi\\end{center}}\n";
    let step = |(step, tableau): (usize, &Tableau)| {
        format!(
            "\\subsection*{{Step {step}: {}}}\n\\fitted{{{}}}\n{}\n\n",
            tableau.phase,
            array(tableau, as_dictionary),
            escaped(&tableau.reason)
        )
    };
    document(PREAMBLE, &tableaux.iter().enumerate().map(step).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_numbers_are_set_as_mathematics() {
        assert_eq!(symbol("x12⁺"), "x_{12}^+");
        assert_eq!(symbol("ship[a,b]"), "\\textit{ship}_{\\text{a,b}}");
        assert_eq!(symbol("\\input{a}%α木"), "\\textit{\\textbackslash{}input\\{a\\}\\%$\\alpha$(U+6728)}");
        assert_eq!(number("(-3M/2+1/3)"), "(-\\tfrac{3M}{2}+\\tfrac{1}{3})");
        assert_eq!(number("1.5e-9"), "1.5\\cdot 10^{-9}");
    }
}
