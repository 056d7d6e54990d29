//! Which part of the tree is on show, and at what moment of the run.

use crate::desk::Desk;
use leeway::internal::mip::{Fate, Tree};

#[derive(Clone, PartialEq)]
pub struct Sight {
    pub chosen: Option<usize>,
    /// The nodes whose subtrees are hidden.
    pub folded: Vec<usize>,
    /// Nodes up to this turn have been solved.
    pub turn: usize,
    pub by_bound: bool,
}

impl Default for Sight {
    fn default() -> Self {
        Self { chosen: None, folded: Vec::new(), turn: usize::MAX, by_bound: false }
    }
}

impl Sight {
    pub fn of(desk: &Desk, tree: &Tree) -> Self {
        let node = |index: &str| index.parse().ok().filter(|&index| index < tree.nodes.len());
        Self {
            chosen: desk.view("node").and_then(node),
            folded: desk.view("folded").unwrap_or("").split(',').filter_map(node).collect(),
            turn: desk.view("turn").and_then(|turn| turn.parse().ok()).unwrap_or(usize::MAX),
            by_bound: desk.view("layout") == Some("bound"),
        }
    }

    pub fn exists(&self, tree: &Tree, node: usize) -> bool {
        tree.nodes[node].parent.is_none_or(|parent| tree.nodes[parent].turn <= Some(self.turn))
    }

    pub fn fate(&self, tree: &Tree, node: usize) -> Fate {
        let node = &tree.nodes[node];
        if node.turn.unwrap_or(usize::MAX) <= self.turn { node.fate } else { Fate::Open }
    }

    /// The nodes that no fold hides, in order.
    pub fn unfolded(&self, tree: &Tree) -> Vec<usize> {
        let mut shows_children = vec![true; tree.nodes.len()];
        self.folded.iter().for_each(|&node| shows_children[node] = false);
        let mut is_shown = |node: usize| {
            let is_shown = tree.nodes[node].parent.is_none_or(|parent| shows_children[parent]);
            shows_children[node] &= is_shown;
            is_shown
        };
        (0..tree.nodes.len()).filter(|&node| is_shown(node)).collect()
    }
}
