//! The one door for every front end: a request goes in; progress and a report come out.

mod error;
#[cfg(feature = "full")]
mod explore;
pub mod options;
pub mod page;
pub mod prose;
pub mod report;
mod request;
#[cfg(feature = "full")]
mod robust;
mod solve;

pub use error::Error;
pub use report::Report;
pub use request::{Analysis, Host, Request};

use crate::formats::document::Document;
use crate::formats::{link, sdpa, text};
use crate::lp::Budget;
use crate::model::Model;
use crate::notation::{self, Reading};
use options::Options;
use report::Answer;
use std::cell::Cell;

/// Seconds before the first progress report, and between two.
const PROGRESS_INTERVAL: f64 = 0.06;

/// Runs `request`. "Infeasible", "unbounded" and "limit" are answers; an error means bad input.
pub fn run(request: &Request, host: &dyn Host) -> Result<Report, Error> {
    run_observed(request, host, &mut |_| {})
}

/// `run`, which also shows `on_read` the reading of a text in the notation before the work starts.
fn run_observed(
    request: &Request,
    host: &dyn Host,
    on_read: &mut dyn FnMut(Option<&Reading>),
) -> Result<Report, Error> {
    let options = Options::check(request.analysis, &request.options)?;
    let text = text::decode(&request.bytes).map_err(Error::new)?;
    if request.analysis == Analysis::Link {
        return if cfg!(feature = "full") { share(text, &options) } else { Err(Error::beyond_this_build()) };
    }
    let clock = || host.seconds();
    let budget = Budget::new(&clock, options.number("time-limit"));
    let mut job =
        Job { text: &text, options, budget, host, warnings: Vec::new(), last_progress: Cell::new(budget.now()) };
    if request.name.to_ascii_lowercase().contains(".dat-s") || sdpa::recognise(&text) {
        on_read(None);
        return match request.analysis {
            Analysis::Solve => solve::semidefinite(&job),
            _ => Err(Error::new("a semidefinite program can only be solved; use `solve`")),
        };
    }
    let reading = notation::read(&text);
    on_read(Some(&reading));
    if reading.has_errors() {
        return Err(Error::at(&text, reading.diagnostics));
    }
    job.warnings = reading.diagnostics.iter().map(|warning| warning.describe(&text)).collect();
    analyse(request.analysis, &reading.model, &job)
}

#[cfg(not(feature = "full"))]
fn analyse(analysis: Analysis, model: &Model, job: &Job) -> Result<Report, Error> {
    if analysis == Analysis::Solve { Ok(solve::run(model, job)) } else { Err(Error::beyond_this_build()) }
}

#[cfg(feature = "full")]
fn analyse(analysis: Analysis, model: &Model, job: &Job) -> Result<Report, Error> {
    match analysis {
        Analysis::Solve | Analysis::Link => Ok(solve::run(model, job)),
        Analysis::Robust => robust::run(model, job),
        Analysis::Fan => robust::fan(model, job),
        Analysis::Curve => explore::curve(model, job),
        Analysis::Tornado => explore::tornado(model, job),
        Analysis::Map => explore::map(model, job),
    }
}

fn share(text: String, options: &Options) -> Result<Report, Error> {
    let view = options.text("view").map(|tab| ("tab".to_owned(), tab.to_owned())).into_iter().collect();
    let base =
        options.text("base").ok_or_else(|| Error::new("a link needs the site's address; give it with `--base URL`"))?;
    let document = Document { text, options: options.for_the_page(), view };
    let link = link::write(&document, base).map_err(|error| Error::new(error.to_string()))?;
    Ok(Answer::Link(report::LinkReport { link }).into())
}

/// One request under way.
struct Job<'a> {
    text: &'a str,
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
            self.host.progress(&report());
            self.last_progress.set(self.budget.now());
        }
    }
}
