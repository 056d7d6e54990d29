//! The one door for every front end: a request goes in; progress and a report come out.

#[cfg(feature = "full")]
mod convert;
#[cfg(feature = "full")]
mod diagnose;
#[cfg(feature = "full")]
mod duality;
mod error;
#[cfg(feature = "full")]
mod explore;
pub mod options;
pub mod page;
mod plan;
pub mod prose;
pub mod report;
mod request;
#[cfg(feature = "full")]
mod robust;
#[cfg(feature = "full")]
mod section;
mod solve;
#[cfg(feature = "full")]
mod steps;

pub use error::Error;
pub use report::Report;
pub use request::{Analysis, Host, Request};

use crate::formats::document::Document;
use crate::formats::{Format, link, sdpa, text};
use crate::lp::Budget;
use crate::model::Model;
use crate::notation::Reading;
use options::Options;
use report::Answer;
use std::cell::Cell;

/// Seconds before the first progress report, and between two.
const PROGRESS_INTERVAL: f64 = 0.06;

type Read<'a> = (Format, &'a Reading);

/// Runs `request`. "Infeasible", "unbounded" and "limit" are answers; an error means bad input.
pub fn run(request: &Request, host: &dyn Host) -> Result<Report, Error> {
    run_observed(request, host, &mut |_| {})
}

/// `run`, which also shows `on_read` the reading of a linear model before the work starts.
fn run_observed(request: &Request, host: &dyn Host, on_read: &mut dyn FnMut(Option<Read>)) -> Result<Report, Error> {
    let options = Options::check(request.analysis, &request.options)?;
    // The small build only ever gets the editor's text.
    let decode = if cfg!(feature = "full") { text::decode } else { text::decode_plain };
    let text = decode(&request.bytes).map_err(Error::new)?;
    if request.analysis == Analysis::Link {
        return if cfg!(feature = "full") {
            share(text, &request.name, &options)
        } else {
            Err(Error::beyond_this_build())
        };
    }
    let clock = || host.seconds();
    let budget = Budget::new(&clock, options.number("time-limit"));
    let mut job = Job {
        text: &text,
        format: Format::Lw,
        options,
        budget,
        host,
        warnings: Vec::new(),
        last_progress: Cell::new(budget.now()),
    };
    if request.name.to_ascii_lowercase().contains(".dat-s") || sdpa::recognise(&text) {
        on_read(None);
        return match request.analysis {
            Analysis::Solve => solve::semidefinite(&job),
            _ => Err(Error::new("a semidefinite program can only be solved; use `solve`")),
        };
    }
    let (format, mut reading) = read(&request.name, &job)?;
    let switched_off = match job.options.text("without").filter(|_| cfg!(feature = "full") && !reading.has_errors()) {
        Some(names) => switch_off(&mut reading.model, names),
        None => Vec::new(),
    };
    on_read(Some((format, &reading)));
    if reading.has_errors() {
        // The text may be in a format that only the full build knows.
        return Err(if cfg!(feature = "full") {
            Error::at(&text, reading.diagnostics)
        } else {
            Error::beyond_this_build()
        });
    }
    (job.format, job.warnings) = (format, reading.diagnostics.iter().map(|warning| warning.describe(&text)).collect());
    job.warnings.extend(switched_off);
    analyse(request.analysis, &reading.model, &job)
}

/// Returns the notes that keep this from going unseen.
fn switch_off(model: &mut Model, names: &str) -> Vec<String> {
    let note = |name: &str| match model.rows.iter().position(|row| row.name == name) {
        Some(row) => {
            model.switch_off(row);
            format!("the row {name} is switched off")
        }
        None => format!("there is no row {name} to switch off"),
    };
    options::names_in(names).map(note).collect()
}

fn read(name: &str, job: &Job) -> Result<(Format, Reading), Error> {
    match job.options.text("format").and_then(Format::named) {
        Some(format) if cfg!(feature = "full") => Ok((format, format.read(job.text))),
        None if cfg!(feature = "full") => Ok(Format::detect_and_read(name, job.text)),
        None if Format::guess(name, job.text) == Format::Lw => Ok((Format::Lw, crate::notation::read(job.text))),
        _ => Err(Error::beyond_this_build()),
    }
}

/// The small build answers only where the full one would take the very same steps.
#[cfg(not(feature = "full"))]
fn analyse(analysis: Analysis, model: &Model, job: &Job) -> Result<Report, Error> {
    match analysis {
        Analysis::Solve if job.options.are_default() && plan::is_tiny(&model.program) && !model.is_discrete() => {
            solve::run(model, job)
        }
        _ => Err(Error::beyond_this_build()),
    }
}

#[cfg(feature = "full")]
fn analyse(analysis: Analysis, model: &Model, job: &Job) -> Result<Report, Error> {
    match analysis {
        Analysis::Solve | Analysis::Link => solve::run(model, job),
        Analysis::Convert => convert::run(model, job),
        Analysis::Diagnose => diagnose::run(model, job),
        Analysis::Race => Ok(diagnose::race(model, job)),
        Analysis::Steps => steps::run(model, job),
        Analysis::Duality => duality::run(model, job),
        Analysis::Section => section::run(model, job),
        Analysis::Robust => robust::run(model, job),
        Analysis::Fan => robust::fan(model, job),
        Analysis::Curve => explore::curve(model, job),
        Analysis::Tornado => explore::tornado(model, job),
        Analysis::Map => explore::map(model, job),
    }
}

fn share(text: String, name: &str, options: &Options) -> Result<Report, Error> {
    // The extension is the hint at the format; the rest of the name may be private.
    let file = Format::of_file(name).filter(|&format| format != Format::Lw || Format::guess("", &text) != format);
    let view = [
        ("tab", options.text("view").map(str::to_owned)),
        ("file", file.map(|format| format!("model.{}", format.describe().2))),
    ];
    let view = view.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
    let base =
        options.text("base").ok_or_else(|| Error::new("a link needs the site's address; give it with `--base URL`"))?;
    let document = Document { text, options: options.for_the_page(), view };
    let link = link::write(&document, base).map_err(|error| Error::new(error.to_string()))?;
    Ok(Answer::Link(report::LinkReport { link }).into())
}

/// One request under way.
struct Job<'a> {
    text: &'a str,
    format: Format,
    options: Options<'a>,
    budget: Budget<'a>,
    host: &'a dyn Host,
    warnings: Vec<String>,
    last_progress: Cell<f64>,
}

impl Job<'_> {
    /// Passes on the answer so far, if the last one was long enough ago.
    fn progress(&self, report: impl FnOnce() -> Report) {
        if self.host.wants_progress() && self.budget.now() - self.last_progress.get() >= PROGRESS_INTERVAL {
            let (start, report) = (self.budget.now(), report());
            self.host.progress(&report);
            // A large tree takes the page longer to draw than it takes to send.
            let nodes = report.drawings.record.as_ref().map_or(0, |record| record.tree.nodes.len());
            self.last_progress.set(self.budget.now() + 20.0 * (self.budget.now() - start) + 1e-5 * nodes as f64);
        }
    }
}
