//! What passes between the page and its worker. Both come from one build, so none of this is a stored format.

use super::report::{Answer, SolveReport};
use super::{Error, Host, Read, Report, Request};
use crate::formats::Format;
use crate::geometry::{Plane, Space};
use crate::lp::Budget;
use crate::lp::explain::redundant_rows;
use crate::model::{Diagnostic, Parameter, Row, Span, Variable};
use crate::notation::Reading;
use serde::{Deserialize, Serialize};
use std::task::{Context, Poll, Waker};

/// Rows, and variables, up to which redundant rows are looked for.
const MOST_TESTED: usize = 120;

/// The builds for the first picture use `Message<Omitted>`, and so carry no code for the other reports.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Message<Other = Box<Report>> {
    /// The text has been read, with or without errors.
    Read(Box<Outline>),
    /// A solve that needs no drawings.
    Solved(Box<SolveReport>),
    Refused(Error),
    Progress(Other),
    Done(Other),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Omitted {}

impl Message {
    pub fn last(outcome: Result<Report, Error>) -> Self {
        match outcome {
            Ok(Report { answer: Answer::Solve(report), drawings }) if drawings.is_empty() => Self::Solved(report),
            Ok(report) => Self::Done(Box::new(report)),
            Err(error) => Self::Refused(error),
        }
    }
}

impl<Other> Message<Other> {
    /// `None` if it holds one of the other reports.
    pub fn plain<New>(self) -> Option<Message<New>> {
        match self {
            Self::Read(outline) => Some(Message::Read(outline)),
            Self::Solved(report) => Some(Message::Solved(report)),
            Self::Refused(error) => Some(Message::Refused(error)),
            Self::Progress(_) | Self::Done(_) => None,
        }
    }
}

/// What a text is, which decides the views that it gets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Subject {
    #[default]
    Linear,
    Curved,
    Semidefinite,
    Data,
    Network,
    Cutting,
    Staged,
    Coast,
}

/// A model's names and their places in its text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub format: Format,
    pub subject: Subject,
    /// For a table of data: each column's name, and whether it holds numbers.
    pub columns: Vec<(String, bool)>,
    pub has_measure: bool,
    pub is_expanded: bool,
    pub diagnostics: Vec<Diagnostic>,
    pub objective: Option<Span>,
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    pub parameters: Vec<Parameter>,
    /// The nominal value of each `cost(variable)` and of each `rhs(row)`.
    pub costs: Vec<f64>,
    pub right_sides: Vec<f64>,
    /// The uncertain terms' names.
    pub terms: Vec<String>,
    pub plane: Option<Plane>,
    pub space: Option<Space>,
    /// For a small model, whether each row could go. Those marked can all go together.
    pub redundant: Vec<bool>,
}

impl Outline {
    pub fn is_redundant(&self, row: usize) -> bool {
        self.redundant.get(row) == Some(&true)
    }

    fn of(read: Read, clock: &dyn Fn() -> f64) -> Self {
        match read {
            Read::Model(format, reading) => Self::of_model(format, reading, clock),
            Read::Semidefinite => Self { subject: Subject::Semidefinite, ..Self::default() },
            Read::Data(data) => Self {
                format: Format::Table,
                subject: match data {
                    Ok(data) if crate::formats::network::recognise(data) => Subject::Network,
                    Ok(data) if crate::formats::cutting::recognise(data) => Subject::Cutting,
                    Ok(data) if crate::formats::coast::recognise(data) => Subject::Coast,
                    _ => Subject::Data,
                },
                diagnostics: data.map_or_else(|fault| vec![fault.clone()], |data| data.warnings.clone()),
                columns: data
                    .iter()
                    .flat_map(|data| &data.columns)
                    .map(|column| (column.name.clone(), column.is_numeric()))
                    .collect(),
                ..Self::default()
            },
        }
    }

    fn of_model(format: Format, reading: &Reading, clock: &dyn Fn() -> f64) -> Self {
        let Reading { model, diagnostics } = reading;
        let is_linear = model.curved.is_empty() && model.staging.is_none();
        Self {
            format,
            subject: match model.staging {
                Some(_) => Subject::Staged,
                None if is_linear => Subject::Linear,
                None => Subject::Curved,
            },
            columns: Vec::new(),
            has_measure: !model.measures.is_empty(),
            is_expanded: model.is_expanded,
            diagnostics: diagnostics.clone(),
            objective: model.objective_span,
            variables: model.variables.clone(),
            rows: model.rows.clone(),
            parameters: model.parameters.clone(),
            costs: model.program.costs.clone(),
            right_sides: (0..model.rows.len()).map(|row| model.program.rhs(row)).collect(),
            terms: model.uncertainty.terms.iter().map(|term| term.name()).collect(),
            plane: Plane::of(&model.program).filter(|_| is_linear),
            space: Space::of(&model.program).filter(|_| is_linear),
            redundant: match model.rows.len() <= MOST_TESTED
                && model.variables.len() <= MOST_TESTED
                && !reading.has_errors()
                && is_linear
            {
                true => redundant_rows(&model.program, Budget::new(clock, 0.05)),
                false => Vec::new(),
            },
        }
    }
}

/// The host of a web worker.
pub struct Relay<'a> {
    pub clock: &'a dyn Fn() -> f64,
    /// Hears of each stage but the last.
    pub send: Option<&'a dyn Fn(Message)>,
    #[cfg(feature = "full")]
    pub pool: &'a dyn crate::analysis::decomposition::team::Pool,
}

impl Host for Relay<'_> {
    fn seconds(&self) -> f64 {
        (self.clock)()
    }

    fn wants_progress(&self) -> bool {
        cfg!(feature = "full") && self.send.is_some()
    }

    fn progress(&self, report: &Report) {
        if let Some(send) = self.send.filter(|_| self.wants_progress()) {
            send(Message::Progress(Box::new(report.clone())));
        }
    }

    #[cfg(feature = "full")]
    fn pool(&self) -> Option<&dyn crate::analysis::decomposition::team::Pool> {
        Some(self.pool)
    }
}

impl Relay<'_> {
    pub async fn serve(&self, request: &Request) -> Result<Report, Error> {
        super::run_observed(request, self, &mut |reading| {
            if let Some(send) = self.send {
                send(Message::Read(Box::new(Outline::of(reading, self.clock))));
            }
        })
        .await
    }
}

/// The engine waits only for a pool of web workers. Without one, a request is done when it is first polled.
pub fn at_once(work: impl Future<Output = Result<Report, Error>>) -> Result<Report, Error> {
    match std::pin::pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => Err(Error::new("the host's workers did not answer")),
    }
}
