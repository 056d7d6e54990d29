//! The command line: reads a file, runs the engine, prints the report.

mod arguments;
mod complaint;

use arguments::{Arguments, Style};
use leeway::Report;
use leeway::internal::engine::report::Answer;
use leeway::internal::formats::text::{self, MOST_BYTES};
use std::io::{ErrorKind, Read, Write};
use std::process::ExitCode;
use std::time::Instant;

const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let (arguments, start) = (arguments::parse(), Instant::now());
    let outcome = read(&arguments.path)
        .map_err(|error| format!("error: cannot read {}: {error}", arguments.path))
        .and_then(|bytes| {
            let request = arguments.request(bytes.clone());
            leeway::run(&request, &|| start.elapsed().as_secs_f64())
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
