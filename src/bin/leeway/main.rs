//! The command line: reads a file, runs the engine, prints the report.

mod arguments;
mod complaint;
mod threads;

use arguments::{Arguments, Style};
use leeway::internal::engine::report::Answer;
use leeway::internal::formats::Format;
use leeway::internal::formats::text::{self, MOST_BYTES};
use leeway::internal::notation;
use leeway::{Report, Request};
use std::io::{ErrorKind, Read, Write};
use std::path::{Component, Path};
use std::process::ExitCode;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let arguments = arguments::parse();
    let bytes = if arguments.reads_a_file() { read(&arguments.path) } else { Ok(Vec::new()) };
    let outcome = bytes.map_err(|error| format!("error: cannot read {}: {error}", arguments.path)).and_then(|bytes| {
        let request = with_tables(arguments.request(bytes.clone()), &arguments.path, &bytes)?;
        leeway::run(&request, &threads::Machine::start())
            .map_err(|error| complaint::render(&error, &arguments.path, &bytes))
    });
    match outcome.and_then(|report| deliver(&report, &arguments)) {
        Ok(bytes) => print(&bytes),
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(BAD_INPUT)
        }
    }
}

/// Reads one byte past the limit at most, which is enough for the engine to refuse it.
fn read(path: &str) -> std::io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == "-" { Box::new(std::io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

/// Attaches the tables that the model names. They must be in its folder or below, so that a stranger's model cannot
/// put other files into a report or a link.
fn with_tables(request: Request, path: &str, bytes: &[u8]) -> Result<Request, String> {
    let folder = Path::new(path).parent().unwrap_or(Path::new(""));
    let is_notation = Format::of_file(path).is_none_or(|format| format == Format::Lw);
    let names = is_notation
        .then(|| text::decode(bytes).ok())
        .flatten()
        .map(|text| notation::attachments(&text))
        .unwrap_or_default();
    names.into_iter().try_fold(request, |request, name| {
        if !Path::new(&name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
            return Err(format!("error: the table {name} is outside the model's folder; copy it there"));
        }
        match read(&folder.join(&name).to_string_lossy()) {
            // The engine tells of that, with its place.
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(request),
            read => read
                .map_err(|error| error.to_string())
                .and_then(|bytes| text::decode(&bytes))
                .map(|text| request.attach(&name, text))
                .map_err(|error| format!("error: cannot read {name}: {error}")),
        }
    })
}

/// Writes a converted model to its file, and returns what is left to print.
fn deliver(report: &Report, arguments: &Arguments) -> Result<Vec<u8>, String> {
    if let (Answer::Convert(converted), Some((path, encoding))) = (&report.answer, &arguments.output) {
        converted.warnings.iter().for_each(|warning| eprintln!("note: {warning}"));
        let bytes = text::encode(&converted.text, encoding, path.ends_with(".gz"))
            .map_err(|error| format!("error: {error}"))?;
        if path != "-" {
            std::fs::write(path, &bytes).map_err(|error| format!("error: cannot write {path}: {error}"))?;
        }
        if arguments.style == Style::Text {
            return Ok(if path == "-" { bytes } else { Vec::new() });
        }
    }
    Ok(Vec::from(match (arguments.style, &report.answer) {
        (Style::Json, _) => report.to_json() + "\n",
        (Style::Csv, _) => report.to_csv(),
        (Style::Latex, Answer::Steps(steps)) => steps.to_latex(),
        _ => format!("{report}\n"),
    }))
}

fn print(bytes: &[u8]) -> ExitCode {
    match std::io::stdout().write_all(bytes) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: cannot write the report: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
