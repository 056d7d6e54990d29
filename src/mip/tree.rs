//! The record of a branch-and-bound run.

use crate::model::{Interval, Side};
use serde::{Deserialize, Serialize};

/// Nodes past this many are solved but not recorded.
const MOST_NODES: usize = 2000;
/// Nodes keep their relaxation's solution in models with at most this many variables.
const MOST_VALUES: usize = 40;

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
    /// The optimal value of its relaxation.
    pub bound: Option<f64>,
    pub values: Vec<f64>,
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
    pub fn interval(self) -> Interval {
        if self.side == Side::Low { Interval::at_least(self.value) } else { Interval::at_most(self.value) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Fate {
    /// Not reached before the run ended.
    Open,
    Branched,
    /// Its solution is integral, and was the best so far.
    Incumbent,
    /// It cannot beat the incumbent.
    Pruned,
    Infeasible,
    Unbounded,
}

impl Tree {
    /// Records a new open node, if there is room.
    pub(super) fn open(&mut self, parent: Option<usize>, branch: Option<Branch>) -> Option<usize> {
        // The root makes the count odd, so an even limit would part two siblings.
        if self.nodes.len() > MOST_NODES {
            self.omitted += 1;
            return None;
        }
        self.nodes.push(Node { parent, branch, turn: None, bound: None, values: Vec::new(), fate: Fate::Open });
        Some(self.nodes.len() - 1)
    }

    pub(super) fn note(&mut self, node: Option<usize>, change: impl FnOnce(&mut Node)) {
        if let Some(node) = node {
            change(&mut self.nodes[node]);
        }
    }

    pub(super) fn note_solution(&mut self, node: Option<usize>, bound: f64, values: &[f64]) {
        self.note(node, |node| {
            node.bound = Some(crate::model::number::tidy(bound));
            if values.len() <= MOST_VALUES {
                node.values = values.iter().copied().map(crate::model::number::tidy).collect();
            }
        });
    }

    /// The branches that lead from the root to `node`.
    pub fn path(&self, node: usize) -> Vec<Branch> {
        let ancestry = std::iter::successors(self.nodes.get(node), |node| self.nodes.get(node.parent?));
        let mut branches: Vec<Branch> = ancestry.filter_map(|node| node.branch).collect();
        branches.reverse();
        branches
    }
}
