//! The open nodes, and the choice of the next.

use crate::lp::Basis;
use crate::mip::{Branch, Selection, Settings};
use crate::model::Interval;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The bounds that a node and its ancestors narrowed, other than by propagation.
#[derive(Default)]
pub struct Path {
    pub parent: Option<Rc<Path>>,
    pub changes: Vec<(usize, Interval)>,
}

impl Drop for Path {
    /// In a loop, since a path can be deeper than the stack.
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Rc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

pub struct Open {
    pub bound: f64,
    /// A guess at its best integer solution.
    pub estimate: f64,
    pub depth: usize,
    pub record: Option<usize>,
    /// Its parent's.
    pub path: Option<Rc<Path>>,
    /// With how far it moves the column, and the value of the parent's relaxation.
    pub branch: Option<(Branch, f64, f64)>,
    pub basis: Option<Rc<Basis>>,
}

impl Open {
    pub fn root(bound: f64) -> Self {
        Self { bound, estimate: bound, depth: 0, record: Some(0), path: None, branch: None, basis: None }
    }

    fn bytes(&self) -> usize {
        300 + self.basis.as_ref().map_or(0, |basis| basis.0.len())
            + self.path.as_ref().map_or(0, |path| 24 * path.changes.len())
    }
}

/// A float's place in their order, and a serial number for ties.
type Key = (i64, i64);

fn rank(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

pub struct Queue {
    selection: Selection,
    memory: usize,
    by_bound: BTreeMap<Key, Open>,
    /// By the selection's own measure, with the key in `by_bound`.
    by_choice: BTreeSet<(Key, Key)>,
    pushed: i64,
    popped: usize,
    bytes: usize,
}

impl Queue {
    pub fn new(settings: &Settings) -> Self {
        Self {
            selection: settings.selection,
            memory: settings.memory,
            by_bound: BTreeMap::new(),
            by_choice: BTreeSet::new(),
            pushed: 0,
            popped: 0,
            bytes: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.by_bound.len()
    }

    pub fn is_full(&self) -> bool {
        self.bytes > self.memory
    }

    pub fn least_bound(&self) -> f64 {
        self.by_bound.first_key_value().map_or(f64::INFINITY, |(_, node)| node.bound)
    }

    fn choice(&self, node: &Open, serial: i64) -> Key {
        match self.selection {
            Selection::DepthFirst => (0, -serial),
            Selection::BreadthFirst => (node.depth as i64, serial),
            Selection::BestEstimate => (rank(node.estimate), -serial),
            Selection::BestBound | Selection::Textbook => (rank(node.bound), serial),
        }
    }

    pub fn push(&mut self, mut node: Open) {
        node.basis.take_if(|_| 2 * self.bytes > self.memory);
        self.pushed += 1;
        self.bytes += node.bytes();
        let key = (rank(node.bound), self.pushed);
        self.by_choice.insert((self.choice(&node, self.pushed), key));
        self.by_bound.insert(key, node);
    }

    pub fn pop(&mut self) -> Option<Open> {
        self.popped += 1;
        let key = match self.selection {
            // The worst bounds close soonest, which frees memory.
            _ if self.is_full() => *self.by_bound.last_key_value()?.0,
            // Estimates find solutions, but only the best bound moves the proof.
            Selection::BestEstimate if self.popped.is_multiple_of(2) => *self.by_bound.first_key_value()?.0,
            _ => self.by_choice.first()?.1,
        };
        let node = self.by_bound.remove(&key)?;
        self.by_choice.remove(&(self.choice(&node, key.1), key));
        self.bytes -= node.bytes();
        Some(node)
    }
}
