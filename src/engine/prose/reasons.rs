//! Why a solve ended as it did, in words.

use super::{assignments, listing};
use crate::engine::report::{ConflictMember, DiagnoseReport, RaceReport, SolveReport, Status};
use crate::lp::{Phase, Step};
use crate::mip::record::Sample;
use crate::model::Side;
use crate::model::number::{counted, rounded, show};

/// Longer fractions stay out of sentences and tables.
const LONGEST_FRACTION: usize = 24;

/// The fraction, if it is short and says more than the number as shown.
pub fn telling_fraction(exact: Option<&String>, value: f64) -> Option<&str> {
    exact.map(String::as_str).filter(|exact| {
        exact.len() <= LONGEST_FRACTION
            && exact.contains('/')
            && *exact != show(value)
            && show(value).parse() != Ok(value)
    })
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{} ms", rounded(1000.0 * seconds, 2)) } else { format!("{} s", rounded(seconds, 3)) }
}

pub fn phase_name(phase: Phase) -> &'static str {
    match phase {
        Phase::DualFeasibility => "dual phase 1",
        Phase::Dual => "dual simplex",
        Phase::PrimalFeasibility => "primal phase 1",
        Phase::Primal => "primal simplex",
        Phase::Barrier => "barrier",
        Phase::Affine => "affine scaling",
        Phase::Crossover => "crossover",
        Phase::Sifting => "sifting",
    }
}

pub const LOG_HEADER: [&str; 6] = ["Iteration", "Phase", "Objective", "Dual objective", "Infeasibility", "Note"];

pub fn log_line(step: &Step) -> [String; 6] {
    let [objective, dual] =
        [step.objective, step.dual_objective].map(|value| value.map(|value| rounded(value, 9)).unwrap_or_default());
    [
        step.iteration.to_string(),
        phase_name(step.phase).to_owned(),
        objective,
        dual,
        rounded(step.infeasibility, 3),
        step.note.clone().unwrap_or_default(),
    ]
}

pub const NODE_LOG_HEADER: [&str; 8] = ["Nodes", "Left", "Best solution", "Bound", "Gap", "Iterations", "Time", "Note"];

pub fn node_log_line(sample: &Sample) -> [String; 8] {
    let [incumbent, bound] =
        [sample.incumbent, sample.bound].map(|value| value.map(|value| rounded(value, 8)).unwrap_or_default());
    let gap = sample
        .incumbent
        .filter(|&value| value != 0.0 || sample.bound == Some(0.0))
        .zip(sample.bound)
        .map(|(value, bound)| super::percent((value - bound).abs() / value.abs().max(f64::MIN_POSITIVE)));
    let [nodes, open, iterations] = [sample.nodes, sample.open, sample.iterations].map(|count| count.to_string());
    [
        nodes,
        open,
        incumbent,
        bound,
        gap.unwrap_or_default(),
        iterations,
        duration(sample.seconds),
        sample.note.clone().unwrap_or_default(),
    ]
}

impl Status {
    pub fn word(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit => "not finished",
        }
    }
}

impl ConflictMember {
    /// `x ≤ 4`, for a row with its name in place of its sum.
    pub fn relation(&self) -> String {
        format!(
            "{} {} {}",
            self.name,
            if self.side == Side::Low { "≥" } else { "≤" },
            crate::model::number::literal(self.limit)
        )
    }
}

impl SolveReport {
    pub fn conflict_sentence(&self) -> Option<String> {
        let conflict = self.conflict.as_ref()?;
        let is_twice = |member: &ConflictMember| conflict.iter().filter(|other| other.name == member.name).count() > 1;
        let names = conflict.iter().map(|member| {
            if member.is_bound || (conflict.len() == 2 && is_twice(member)) {
                member.relation()
            } else {
                member.name.clone()
            }
        });
        Some(format!("{} cannot {}hold", listing(names, 6), ["", "", "both "].get(conflict.len()).unwrap_or(&"all ")))
    }

    pub fn repair_sentence(&self) -> Option<String> {
        let change = |(name, change): (&String, &f64)| {
            format!("{} the limit of {name} by {}", if *change > 0.0 { "raise" } else { "lower" }, show(change.abs()))
        };
        Some(format!(
            "The smallest change that mends it is to {}.",
            listing(self.repair.as_ref()?.iter().map(change), 5)
        ))
    }

    pub fn proof_sentence(&self) -> Option<String> {
        let proof = self.proof.as_ref()?;
        let effort = match (proof.leaves, proof.pivots) {
            (Some(leaves @ 2..), _) => format!(", at each of {leaves} leaves"),
            (None, 1..) => format!(", after {}", counted(proof.pivots, "exact pivot")),
            _ => String::new(),
        };
        let exact = self.objective.and_then(|value| telling_fraction(proof.objective.as_ref(), value));
        Some(format!(
            "Proved exactly{effort}{}.",
            exact.map(|exact| format!(": the optimum is {exact}")).unwrap_or_default()
        ))
    }

    /// How far a status that has no exact proof was checked.
    pub fn check_sentence(&self) -> Option<&'static str> {
        let is_checked = self.proof.is_none() && self.status != Status::Limit && self.warnings.is_empty();
        is_checked.then_some(match self.nodes {
            Some(_) => "Checked in floating point: each solution on your model, and each branch's bound on its rows.",
            None => "Checked on your model in floating point, but not proved exactly.",
        })
    }

    pub fn uniqueness_sentence(&self) -> Option<String> {
        Some(match &self.other_optimum {
            Some(other) => format!("The optimum is not unique: it is also reached with {}.", assignments(other, 5)),
            None => self.unique.map(|_| "No other point is optimal.".to_owned())?,
        })
    }
}

impl DiagnoseReport {
    pub fn headline(&self) -> String {
        let found = if self.findings.is_empty() {
            "No trouble found".to_owned()
        } else {
            counted(self.findings.len(), "finding")
        };
        let nodes = self.nodes.map(|nodes| format!("{} and ", counted(nodes, "node"))).unwrap_or_default();
        format!(
            "{found}. The run ended {} after {nodes}{} in {}.",
            self.status.word(),
            counted(self.iterations, "iteration"),
            duration(self.seconds)
        )
    }

    /// Labels with their figures.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let size = |size: crate::engine::report::Size| {
            format!(
                "{}, {}, {}",
                counted(size.rows, "row"),
                counted(size.columns, "column"),
                counted(size.nonzeros, "nonzero")
            )
        };
        let ends = |range: crate::model::Interval| format!("{} to {}", rounded(range.low, 2), rounded(range.high, 2));
        let (spread, counts) = (self.magnitudes, self.counts);
        let figure = |value: f64| if value < 1e4 { rounded(value, 2) } else { format!("{value:.1e}") };
        let condition = |(plain, scaled): (f64, f64)| format!("{}; {} after scaling", figure(plain), figure(scaled));
        let fill = |(matrix, factor): (usize, usize)| {
            format!("{factor} nonzeros from {matrix}, with {} set apart", counted(self.dense_columns, "dense column"))
        };
        let facts = [
            ("Size", Some(size(self.size))),
            ("After presolve", self.presolved.map(size)),
            ("Coefficients", spread.matrix.map(ends)),
            ("Costs", spread.costs.map(ends)),
            ("Limits", spread.limits.map(ends)),
            ("Bounds", spread.bounds.map(ends)),
            ("Condition number", self.condition.zip(self.scaled_condition).map(condition)),
            ("Cholesky factor", self.normal_nonzeros.zip(self.cholesky_nonzeros).map(fill)),
            (
                "Degenerate pivots",
                (counts.pivots > 0)
                    .then(|| format!("{} of {}", counts.primal_degenerate + counts.dual_degenerate, counts.pivots)),
            ),
        ];
        facts.into_iter().filter_map(|(label, figure)| Some((label, figure?))).collect()
    }
}

impl RaceReport {
    pub fn headline(&self) -> String {
        match self
            .entrants
            .iter()
            .filter(|entrant| entrant.status != Status::Limit)
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        {
            Some(winner) if self.entrants.iter().all(|entrant| entrant.seconds < 0.003) => format!(
                "All finish at once, so only their iterations tell them apart; each is {}.",
                winner.status.word()
            ),
            Some(winner) => format!("{} is fastest, in {}.", winner.label, duration(winner.seconds)),
            None => "No algorithm has finished.".to_owned(),
        }
    }
}
