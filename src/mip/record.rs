//! The record of a branch-and-cut run, in the model's own variables and sense.

use crate::model::{Interval, Side};
use serde::{Deserialize, Serialize};

/// Nodes past this many are solved and counted, but not recorded.
pub const MOST_NODES: usize = 100_000;
/// In models with at most this many variables, nodes keep their whole solution and cuts their derivation.
pub const MOST_VALUES: usize = 40;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub tree: Tree,
    pub log: Vec<Sample>,
    /// In the order added. Kept for small models that were not presolved.
    pub cuts: Vec<Derivation>,
    /// The number of rows before the cuts.
    pub height: usize,
    /// The names of the variables that stand for ordered sets and the like. They follow the model's own.
    pub helpers: Vec<String>,
}

/// Nodes in the order of their creation; the root is first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// Nodes that were created after the record was full.
    pub omitted: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub parent: Option<usize>,
    pub branch: Option<Branch>,
    /// Its turn among the nodes that were taken up, from 1.
    pub turn: Option<usize>,
    /// The value of its relaxation, or as far as that got before it was cut off.
    pub bound: Option<f64>,
    pub values: Vec<f64>,
    /// The first few of the integer variables that are fractional there, and how many there are.
    pub fractional: Vec<(u32, f32)>,
    pub fractional_count: usize,
    pub fate: Fate,
}

/// The new bound that a node adds to its parent's: `side` of `variable` becomes `value`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    pub variable: usize,
    pub side: Side,
    pub value: f64,
}

impl Branch {
    /// Down and up from `value`.
    pub fn pair(variable: usize, value: f64) -> [Self; 2] {
        [(Side::High, value.floor()), (Side::Low, value.floor() + 1.0)].map(|(side, value)| Self {
            variable,
            side,
            value,
        })
    }

    pub fn interval(self) -> Interval {
        if self.side == Side::Low { Interval::at_least(self.value) } else { Interval::at_most(self.value) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    /// Not closed before the run ended.
    Open,
    Branched,
    /// Its solution is integral, and was the best so far.
    Incumbent,
    /// It cannot beat the incumbent.
    Pruned,
    Infeasible,
    /// Propagating its bounds showed that it holds no better solution.
    Propagated,
    Unbounded,
}

/// A line of the node log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub seconds: f64,
    pub nodes: usize,
    pub open: usize,
    pub iterations: usize,
    pub incumbent: Option<f64>,
    pub bound: Option<f64>,
    pub note: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CutFamily {
    Gomory,
    Rounding,
    Cover,
    Clique,
    ImpliedBound,
    ZeroHalf,
    FlowCover,
}

impl CutFamily {
    pub const ALL: [Self; 7] =
        [Self::Gomory, Self::Rounding, Self::Cover, Self::Clique, Self::ImpliedBound, Self::ZeroHalf, Self::FlowCover];

    /// Its name as an option's value, and in a sentence.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Gomory => ("gomory", "Gomory"),
            Self::Rounding => ("mir", "mixed-integer rounding"),
            Self::Cover => ("cover", "lifted cover"),
            Self::Clique => ("clique", "clique"),
            Self::ImpliedBound => ("implied-bound", "implied bound"),
            Self::ZeroHalf => ("zero-half", "zero-half"),
            Self::FlowCover => ("flow-cover", "flow cover"),
        }
    }
}

/// `entries · x ≤ limit`, and where it came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Derivation {
    pub family: CutFamily,
    pub entries: Vec<(usize, f64)>,
    pub limit: f64,
    /// The relaxation's solution that it cuts off.
    pub point: Vec<f64>,
    /// The rows that were added up, with their weights. From `height` on they are earlier cuts, in order.
    pub sources: Vec<(usize, f64)>,
}

impl Tree {
    /// Records a new open node, if there is room.
    pub(super) fn open(&mut self, parent: Option<usize>, branch: Option<Branch>, most: usize) -> Option<usize> {
        // The root makes the count odd, so an even limit would part two siblings.
        if self.nodes.len() > most {
            self.omitted += 1;
            return None;
        }
        self.nodes.push(Node {
            parent,
            branch,
            turn: None,
            bound: None,
            values: Vec::new(),
            fractional: Vec::new(),
            fractional_count: 0,
            fate: Fate::Open,
        });
        Some(self.nodes.len() - 1)
    }

    pub(super) fn note(&mut self, node: Option<usize>, change: impl FnOnce(&mut Node)) {
        if let Some(node) = node {
            change(&mut self.nodes[node]);
        }
    }

    /// For each node, the first of its two children. The second comes next.
    pub fn first_children(&self) -> Vec<Option<usize>> {
        let mut first = vec![None; self.nodes.len()];
        for (index, pair) in self.nodes.windows(2).enumerate() {
            if let Some(parent) = pair[0].parent.filter(|_| pair[0].parent == pair[1].parent) {
                first[parent] = Some(index);
            }
        }
        first
    }

    /// The branches that lead from the root to `node`.
    pub fn path(&self, node: usize) -> Vec<Branch> {
        let ancestry = std::iter::successors(self.nodes.get(node), |node| self.nodes.get(node.parent?));
        let mut branches: Vec<Branch> = ancestry.filter_map(|node| node.branch).collect();
        branches.reverse();
        branches
    }
}
