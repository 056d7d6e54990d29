//! Reports. Their fields are the public JSON, described in `docs/interface.md`; an infinite number is `null` there.

mod explore;
mod robust;
mod solve;

pub use explore::{Cell, CurveReport, FanReport, FanStep, MapReport, Piece, Surface, Swing, TornadoReport};
pub use robust::{ClassicalReport, ExtremeReport, RobustReport, TermReport};
pub use solve::{ConstraintReport, SolveReport, Status, VariableReport};

use crate::geometry::Plane;
use crate::mip::Tree;
use serde::{Deserialize, Serialize};

/// In the model's order.
pub type Named<T> = indexmap::IndexMap<String, T>;

/// An analysis's result. It displays as readable text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    #[doc(hidden)]
    pub answer: Answer,
    #[doc(hidden)]
    pub drawings: Drawings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Answer {
    Solve(SolveReport),
    Robust(Box<RobustReport>),
    Curve(CurveReport),
    Map(MapReport),
    Tornado(TornadoReport),
    Fan(FanReport),
    Link(LinkReport),
}

/// What only the page needs. It is no part of the JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Drawings {
    pub tree: Option<Tree>,
    /// A two-variable model with the best and with the worst data.
    pub extremes: Vec<Plane>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinkReport {
    pub link: String,
}

impl From<Answer> for Report {
    fn from(answer: Answer) -> Self {
        Self { answer, drawings: Drawings::default() }
    }
}

impl Report {
    /// The report as `leeway … --json` prints it.
    pub fn to_json(&self) -> String {
        let json = match &self.answer {
            Answer::Solve(report) => serde_json::to_string(report),
            Answer::Robust(report) => serde_json::to_string(report),
            Answer::Curve(report) => serde_json::to_string(report),
            Answer::Map(report) => serde_json::to_string(report),
            Answer::Tornado(report) => serde_json::to_string(report),
            Answer::Fan(report) => serde_json::to_string(report),
            Answer::Link(report) => serde_json::to_string(report),
        };
        json.expect("reports hold only numbers, text, lists and maps with text keys")
    }
}
