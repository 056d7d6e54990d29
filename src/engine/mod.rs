//! The one door for every front end: a request goes in; progress and a report come out.

#[cfg(feature = "full")]
mod convert;
#[cfg(feature = "full")]
mod decompose;
#[cfg(feature = "full")]
mod diagnose;
#[cfg(feature = "full")]
mod duality;
mod error;
#[cfg(feature = "full")]
mod explore;
#[cfg(feature = "full")]
mod frontier;
#[cfg(feature = "full")]
mod interdict;
pub mod options;
pub mod page;
mod plan;
pub mod prose;
pub mod report;
mod request;
#[cfg(feature = "full")]
mod risk;
#[cfg(feature = "full")]
mod robust;
#[cfg(feature = "full")]
mod section;
mod solve;
#[cfg(feature = "full")]
mod staged;
#[cfg(feature = "full")]
mod steps;
#[cfg(feature = "full")]
mod witness;

pub use error::Error;
pub use report::Report;
pub use request::{Analysis, Host, Request};

use crate::formats::document::Document;
use crate::formats::{Format, link, sdpa, text};
use crate::lp::Budget;
use crate::model::{Diagnostic, Model};
use crate::notation::columns::Data;
use crate::notation::{self, Context, Reading};
use options::Options;
use report::Answer;
use std::cell::Cell;
use std::collections::BTreeMap;

/// Seconds before the first progress report, and between two.
const PROGRESS_INTERVAL: f64 = 0.06;

/// What a text turned out to be.
enum Read<'a> {
    Model(Format, &'a Reading),
    Data(Result<&'a Data<'a>, &'a Diagnostic>),
    Semidefinite,
}

/// Runs `request`. "Infeasible", "unbounded" and "limit" are answers; an error means bad input.
pub fn run(request: &Request, host: &dyn Host) -> Result<Report, Error> {
    page::at_once(run_observed(request, host, &mut |_| {}))
}

/// `run`, which also shows `on_read` the reading of a linear model before the work starts.
async fn run_observed(request: &Request, host: &dyn Host, on_read: &mut dyn FnMut(Read)) -> Result<Report, Error> {
    let options = Options::check(request.analysis, &request.options)?;
    // The small build only ever gets the editor's text.
    let decode = if cfg!(feature = "full") { text::decode } else { text::decode_plain };
    let text = decode(&request.bytes).map_err(Error::new)?;
    if request.analysis == Analysis::Link {
        return if cfg!(feature = "full") { share(text, request, &options) } else { Err(Error::beyond_this_build()) };
    }
    #[cfg(feature = "full")]
    match request.analysis {
        Analysis::Grid => return interdict::grid(&options),
        Analysis::Synthetic => return decompose::synthetic(&options),
        Analysis::Outages | Analysis::Design | Analysis::Coast => return staged::generate(&options, &text),
        _ => {}
    }
    let clock = || host.seconds();
    let budget = Budget::new(&clock, options.number("time-limit"));
    let mut job = Job {
        text: &text,
        files: &request.files,
        format: Format::Lw,
        options,
        budget,
        host,
        warnings: Vec::new(),
        last_progress: Cell::new(budget.now()),
    };
    let is_semidefinite = request.name.to_ascii_lowercase().contains(".dat-s") || sdpa::recognise(&text);
    #[cfg(feature = "full")]
    if is_of_data(request, &job, is_semidefinite) {
        return analyse_data(request.analysis, &mut job, on_read).await;
    }
    if is_semidefinite {
        on_read(Read::Semidefinite);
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
    // What the small build takes for an error may be something that only the full one reads.
    if reading.has_errors() && !cfg!(feature = "full") {
        return Err(Error::beyond_this_build());
    }
    on_read(Read::Model(format, &reading));
    if reading.has_errors() {
        return Err(Error::at(&text, reading.diagnostics));
    }
    (job.format, job.warnings) = (format, reading.diagnostics.iter().map(|warning| warning.describe(&text)).collect());
    job.warnings.extend(switched_off);
    #[cfg(feature = "full")]
    if request.analysis == Analysis::Decompose && reading.model.staging.is_none() {
        return decompose::run(&reading.model, &job).await;
    }
    analyse(request.analysis, &reading.model, &job)
}

#[cfg(feature = "full")]
fn is_of_data(request: &Request, job: &Job, is_semidefinite: bool) -> bool {
    let named = Format::of_file(&request.name);
    let (is_table, is_model) = (named == Some(Format::Table), matches!(named, Some(Format::Mps | Format::Cplex)));
    let may_be = || {
        (is_table || !is_semidefinite)
            && job.options.text("format") == Some("auto")
            && matches!(Format::guess(&request.name, job.text), Format::Lw | Format::Table)
    };
    matches!(request.analysis, Analysis::Risk | Analysis::Regress | Analysis::Interdict | Analysis::Relief)
        || (!is_model && notation::columns::recognise(job.text) && may_be())
}

#[cfg(feature = "full")]
async fn analyse_data(analysis: Analysis, job: &mut Job<'_>, on_read: &mut dyn FnMut(Read)) -> Result<Report, Error> {
    let data = Data::read(job.text, false);
    on_read(Read::Data(data.as_ref()));
    let data = data.map_err(|fault| Error::at(job.text, vec![fault]))?;
    job.warnings = data.warnings.iter().map(|warning| warning.describe(job.text)).collect();
    match analysis {
        Analysis::Risk => risk::risk(&data, job),
        Analysis::Regress => risk::regress(&data, job),
        Analysis::Interdict => interdict::run(&data, job),
        Analysis::Decompose => decompose::cutting::run(&data, job).await,
        Analysis::Relief => staged::relief(&data, job),
        _ if crate::formats::coast::recognise(&data) => Err(Error::new("this is a coast, not a model; use `relief`")),
        _ if crate::formats::cutting::recognise(&data) => {
            Err(Error::new("this is a cutting order, not a model; use `decompose`"))
        }
        _ if crate::formats::network::recognise(&data) => {
            Err(Error::new("this is a network, not a model; use `interdict`"))
        }
        _ => Err(Error::new(
            "this is a table of data, with no comparison to make it a model; use `risk` or `regress`, or read it with `table … from`",
        )),
    }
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
        Some(format) if cfg!(feature = "full") => Ok((format, format.read_with(job.text, &job.context()))),
        None if cfg!(feature = "full") => Ok(Format::detect_and_read(name, job.text, &job.context())),
        None if Format::guess(name, job.text) == Format::Lw => Ok((Format::Lw, notation::read(job.text))),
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
    match (analysis, &model.staging) {
        (Analysis::Solve, Some(staging)) => return staged::run(model, staging, job),
        (Analysis::Convert, _) | (_, None) => {}
        _ => {
            let remedy = "use `solve`, or `convert --expand` for its extensive form";
            return Err(Error::new(format!(
                "`{}` is for models of one stage, and this has two; {remedy}",
                analysis.name()
            )));
        }
    }
    match analysis {
        Analysis::Solve => solve::run(model, job),
        Analysis::Frontier => frontier::run(model, job),
        Analysis::Convert => convert::run(model, job),
        _ if !model.curved.is_empty() => Err(Error::new(format!(
            "`{}` is for linear models, and this one has squares or cones; use `solve`",
            analysis.name()
        ))),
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
        _ => Err(Error::new(format!("`{}` takes no model", analysis.name()))),
    }
}

fn share(text: String, Request { name, files, .. }: &Request, options: &Options) -> Result<Report, Error> {
    // The extension is the hint at the format; the rest of the name may be private.
    let file = Format::of_file(name).filter(|&format| format != Format::Lw || Format::guess("", &text) != format);
    let view = [
        ("tab", options.text("view").map(str::to_owned)),
        ("file", file.map(|format| format!("model.{}", format.describe().2))),
    ];
    let view = view.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
    let base =
        options.text("base").ok_or_else(|| Error::new("a link needs the site's address; give it with `--base URL`"))?;
    let document = Document { text, options: options.for_the_page(), view, files: files.clone() };
    let link = link::write(&document, base).map_err(|error| Error::new(error.to_string()))?;
    Ok(Answer::Link(report::LinkReport { link }).into())
}

/// One request under way.
struct Job<'a> {
    text: &'a str,
    files: &'a BTreeMap<String, String>,
    format: Format,
    options: Options<'a>,
    budget: Budget<'a>,
    host: &'a dyn Host,
    warnings: Vec<String>,
    last_progress: Cell<f64>,
}

impl<'a> Job<'a> {
    fn context(&self) -> Context<'a> {
        Context { files: Some(self.files), moving: None, keeps_losses: self.options.analysis() == Analysis::Frontier }
    }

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
