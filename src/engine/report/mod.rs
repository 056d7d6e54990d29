//! Reports. Their fields are the public JSON, described in `docs/interface.md`; an infinite number is `null` there.

mod decompose;
mod diagnose;
mod explore;
mod interdict;
mod lesson;
mod risk;
mod robust;
mod solve;
mod staged;

pub use crate::lp::{Phase, Step};
pub use decompose::{BlockDrawings, CuttingReport, DecomposeReport, Decomposition, PartReport, PatternReport};
pub use diagnose::{DiagnoseReport, Entrant, Finding, RaceReport, Remedy, Size, Sparsity, Spread};
pub use explore::{Cell, CurveReport, FanReport, FanStep, MapReport, Piece, Surface, Swing, TornadoReport};
pub use interdict::{InterdictReport, PlanReport, StrategyReport};
pub use lesson::{Condition, DualityReport, Objection, Pair, Problem, SectionReport, SectionSide, StepsReport};
pub use risk::{Distribution, FrontierPoint, FrontierReport, OtherFit, RegressReport, RiskPlots, RiskReport};
pub use robust::{ClassicalReport, ExtremeReport, RobustReport, TermReport};
pub use solve::{ConflictMember, ConstraintReport, ProofReport, SearchReport, SolveReport, Status, VariableReport};
pub use staged::{DecisionReport, Move, PenaltyReport, ScenarioReport, StagedReport, SweepPoint, Trial};

use crate::geometry::Plane;
use crate::mip::Record;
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
    Solve(Box<SolveReport>),
    Diagnose(Box<DiagnoseReport>),
    Race(RaceReport),
    Convert(ConvertReport),
    Robust(Box<RobustReport>),
    Curve(CurveReport),
    Map(MapReport),
    Tornado(TornadoReport),
    Fan(FanReport),
    Link(LinkReport),
    Steps(Box<StepsReport>),
    Duality(Box<DualityReport>),
    Section(Box<SectionReport>),
    Risk(Box<RiskReport>),
    Regress(Box<RegressReport>),
    Frontier(Box<FrontierReport>),
    Interdict(Box<InterdictReport>),
    Decompose(Box<DecomposeReport>),
    Staged(Box<StagedReport>),
}

/// What only the page needs. It is no part of the JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Drawings {
    pub record: Option<Record>,
    /// Pairs of binary variables, each with a value, that cannot go together.
    pub conflicts: Vec<[(usize, bool); 2]>,
    /// A two-variable model with the best and with the worst data.
    pub extremes: Vec<Plane>,
    pub sparsity: Option<Sparsity>,
    pub blocks: Option<Box<BlockDrawings>>,
    pub sketch: Option<Box<crate::model::staged::Sketch>>,
    /// A section, as a small model and its solve.
    pub section: Option<Box<(super::page::Outline, SolveReport)>>,
}

impl Drawings {
    /// Whether a solve has drawn nothing.
    pub fn is_empty(&self) -> bool {
        self.record.is_none() && self.conflicts.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinkReport {
    pub link: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConvertReport {
    pub format: crate::formats::Format,
    pub text: String,
    pub warnings: Vec<String>,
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
            Answer::Diagnose(report) => serde_json::to_string(report),
            Answer::Race(report) => serde_json::to_string(report),
            Answer::Convert(report) => serde_json::to_string(report),
            Answer::Steps(report) => serde_json::to_string(report),
            Answer::Duality(report) => serde_json::to_string(report),
            Answer::Section(report) => serde_json::to_string(report),
            Answer::Risk(report) => serde_json::to_string(report),
            Answer::Regress(report) => serde_json::to_string(report),
            Answer::Frontier(report) => serde_json::to_string(report),
            Answer::Interdict(report) => serde_json::to_string(report),
            Answer::Decompose(report) => serde_json::to_string(report),
            Answer::Staged(report) => serde_json::to_string(report),
            Answer::Link(report) => serde_json::to_string(report),
        };
        json.expect("reports hold only numbers, text, lists and maps with text keys")
    }
}
