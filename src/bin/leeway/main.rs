//! The command line: reads a file, runs the engine, prints the report.

mod arguments;
mod complaint;

use leeway::Report;
use leeway::internal::formats::text::MOST_BYTES;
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
    match outcome {
        Ok(report) => print(&report, arguments.json),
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

fn print(report: &Report, json: bool) -> ExitCode {
    let text = if json { report.to_json() } else { report.to_string() };
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: cannot write the report: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
