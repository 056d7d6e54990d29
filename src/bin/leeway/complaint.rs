//! Errors for a terminal, each over the line that it is about.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use leeway::Error;
use leeway::internal::formats::text::decode;
use std::io::IsTerminal;

/// Errors past this many, and those on longer lines, get one line each.
const MOST_SNIPPETS: usize = 10;
const LONGEST_LINE: usize = 2000;

pub fn render(error: &Error, path: &str, bytes: &[u8]) -> String {
    let Some(text) = (!error.diagnostics().is_empty()).then(|| decode(bytes).ok()).flatten() else {
        return format!("error: {error}");
    };
    let coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
    let render = |(index, fault): (usize, &leeway::internal::model::Diagnostic)| {
        let start = text[..fault.span.start].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[fault.span.start..].find('\n').map_or(text.len(), |newline| fault.span.start + newline);
        let title = Level::ERROR.primary_title(fault.describe(&text));
        if index >= MOST_SNIPPETS || end - start > LONGEST_LINE {
            return renderer.render(&[annotate_snippets::Group::with_title(title)]);
        }
        let mark = AnnotationKind::Primary.span(fault.span.start - start..fault.span.end.min(end) - start);
        let snippet = Snippet::source(&text[start..end])
            .line_start(fault.span.line_and_column(&text).0)
            .path(path)
            .annotation(mark);
        renderer.render(&[title.element(snippet)])
    };
    error.diagnostics().iter().enumerate().map(render).collect::<Vec<_>>().join("\n")
}
