//! What each stretch of a file is, for an editor to colour. It goes line by line, so any part of a file will do.

use super::Format;
use crate::model::Span;
use crate::notation::highlight::{self, Role};

const LP_HEADINGS: &str = "max min maximize minimize maximise minimise subject such st s.t. bounds general generals \
    binary binaries semi-continuous sos sos1 sos2 end int bin free sec sin";

pub fn roles(format: Format, text: &str) -> Vec<(Span, Role)> {
    let opening = match format {
        Format::Lw | Format::Latex => return highlight::roles(text),
        Format::Cplex => &["\\"][..],
        Format::LpSolve => &["//", "/*"],
        Format::Matpower => &["%"],
        Format::Mps | Format::FixedMps | Format::Table => &[],
    };
    let (mut roles, mut start) = (Vec::new(), 0);
    for line in text.split_inclusive('\n') {
        let is_mps = matches!(format, Format::Mps | Format::FixedMps);
        let is_comment =
            if is_mps { line.starts_with('*') } else { format == Format::Table && super::table::is_remark_line(line) };
        let comment = opening.iter().filter_map(|sign| line.find(sign)).min().or(is_comment.then_some(0));
        let mut at = start;
        for piece in line[..comment.unwrap_or(line.len())].split_inclusive([' ', '\t', '\n', ',', ';']) {
            let word = piece.trim_end_matches([' ', '\t', '\n', ',', ';']);
            let is_first = line.as_bytes()[..(at - start).min(40)].iter().all(|&byte| byte == b' ');
            let is_heading =
                || LP_HEADINGS.split(' ').any(|heading| heading.eq_ignore_ascii_case(word.trim_end_matches(':')));
            let role = match word {
                "" => None,
                "<=" | ">=" | "=" | "<" | ">" | "->" | "≤" | "≥" => Some(Role::Comparison),
                _ if word.parse::<f64>().is_ok() => Some(Role::Number),
                _ if format == Format::Table => None,
                _ if is_mps => (at == start).then_some(Role::Keyword),
                _ if is_first && is_heading() || word.eq_ignore_ascii_case("to") => Some(Role::Keyword),
                _ => word.ends_with(':').then_some(Role::Label),
            };
            roles.extend(role.map(|role| (Span::new(at, at + word.len()), role)));
            at += piece.len();
        }
        let end = line.find("*/").filter(|&end| Some(end) > comment).map_or(line.trim_end().len(), |end| end + 2);
        roles.extend(comment.map(|comment| (Span::new(start + comment, start + end), Role::Comment)));
        start += line.len();
    }
    roles
}
