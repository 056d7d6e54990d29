//! How to solve an integer program.

use super::record::MOST_NODES;
use super::{CutFamily, Problem};
use crate::lp::{Algorithm, Plan};
use crate::model::Side;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    MostFractional,
    Pseudocost,
    Strong,
    Reliability,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    DepthFirst,
    BreadthFirst,
    BestBound,
    /// With plunging.
    BestEstimate,
    /// The best bound, and from there straight down to a leaf.
    Textbook,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heuristic {
    Rounding,
    Diving,
    Pump,
    Rins,
}

impl Heuristic {
    pub const ALL: [Self; 4] = [Self::Rounding, Self::Diving, Self::Pump, Self::Rins];

    pub fn name(self) -> &'static str {
        match self {
            Self::Rounding => "rounding",
            Self::Diving => "diving",
            Self::Pump => "pump",
            Self::Rins => "rins",
        }
    }
}

/// For tests: gives an optimum of each presolved problem, which no cut, fixing or prune may then lose.
pub type Witness = fn(&Problem) -> Option<Vec<f64>>;

#[derive(Clone, Debug)]
pub struct Settings {
    /// For the root's relaxation.
    pub plan: Plan,
    pub node_algorithm: Algorithm,
    pub presolve: bool,
    /// The work allowed, as a multiple of the usual.
    pub probing: f64,
    /// Domain propagation and reduced-cost fixing.
    pub propagation: bool,
    pub restarts: bool,
    pub cuts: Vec<CutFamily>,
    /// `None` goes on until the bound stalls.
    pub cut_rounds: Option<usize>,
    pub heuristics: Vec<Heuristic>,
    /// The heuristics' share of the simplex iterations.
    pub heuristic_effort: f64,
    pub branching: Branching,
    /// The bound that the child taken first moves.
    pub direction: Option<Side>,
    /// By variable; a higher one is branched on first.
    pub priorities: Vec<f64>,
    pub selection: Selection,
    /// Values for some of the variables, to be completed.
    pub start: Vec<(usize, f64)>,
    pub gap: f64,
    pub node_limit: usize,
    /// Past half of these bytes, open nodes keep no basis; past all of them the search goes depth first.
    pub memory: usize,
    pub recorded_nodes: usize,
    pub witness: Option<Witness>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            plan: Plan::default(),
            node_algorithm: Algorithm::Dual,
            presolve: true,
            probing: 1.0,
            propagation: true,
            restarts: true,
            cuts: CutFamily::ALL.into(),
            cut_rounds: None,
            heuristics: Heuristic::ALL.into(),
            heuristic_effort: 0.1,
            branching: Branching::Reliability,
            direction: None,
            priorities: Vec::new(),
            selection: Selection::BestEstimate,
            start: Vec::new(),
            gap: 0.0,
            node_limit: usize::MAX,
            memory: 200 << 20,
            recorded_nodes: MOST_NODES,
            witness: None,
        }
    }
}

impl Settings {
    /// For the many small solves of a decomposition, which nobody looks into.
    pub fn for_subproblems() -> Self {
        Self { recorded_nodes: 0, restarts: false, ..Self::default() }
    }

    /// Without the steps that round a derived limit to a whole number.
    pub(super) fn without_rounding(self) -> Self {
        Self { presolve: false, probing: 0.0, restarts: false, cuts: Vec::new(), ..self }
    }

    /// Gives the tree that a student would draw.
    pub fn textbook() -> Self {
        Self {
            presolve: false,
            probing: 0.0,
            propagation: false,
            restarts: false,
            cuts: Vec::new(),
            heuristics: Vec::new(),
            branching: Branching::MostFractional,
            selection: Selection::Textbook,
            ..Self::default()
        }
    }
}
