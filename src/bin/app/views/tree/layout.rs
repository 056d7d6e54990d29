//! Places for the nodes of a large tree, and the part of them that a frame needs.

use super::sight::Sight;
use crate::plot::Frame;
use leeway::internal::geometry::{Point, Rectangle};
use leeway::internal::mip::{Fate, Tree};
use leeway::internal::model::Interval;

/// A subtree narrower than this many pixels is drawn as one stroke, so the work follows the screen, not the tree.
const NARROWEST: f64 = 2.5;

#[derive(Clone, Copy)]
struct Place {
    /// Its subtree's share of the leaves, across.
    span: Interval,
    point: Point,
    /// The heights that its subtree reaches.
    reach: Interval,
    /// Its sibling follows it.
    first_child: Option<usize>,
}

pub struct Layout {
    places: Vec<Place>,
    /// The nodes with an integer solution, which are few and always drawn.
    pub solutions: Vec<usize>,
}

#[derive(Default)]
pub struct Visible {
    pub strokes: Vec<[Point; 2]>,
    /// Each node with its pixel and its subtree's width.
    pub nodes: Vec<(usize, Point, f64)>,
}

impl Layout {
    pub fn new(tree: &Tree, sight: &Sight) -> Self {
        let (nodes, empty) = (sight.unfolded(tree), Interval::around([]));
        let mut places = vec![
            Place { span: Interval::point(0.0), point: [0.0; 2], reach: empty, first_child: None };
            tree.nodes.len()
        ];
        let mut leaves = vec![0.0_f64; tree.nodes.len()];
        for &node in nodes.iter().rev() {
            leaves[node] = leaves[node].max(1.0);
            if let Some(parent) = tree.nodes[node].parent {
                leaves[parent] += leaves[node];
                places[parent].first_child = Some(node).filter(|_| sight.exists(tree, node));
            }
        }
        for &node in &nodes {
            let parent = tree.nodes[node].parent.map(|parent| places[parent]);
            let is_second = node > 0 && tree.nodes[node - 1].parent == tree.nodes[node].parent;
            let low = if is_second { places[node - 1].span.high } else { parent.map_or(0.0, |parent| parent.span.low) };
            let above = parent.map(|parent| parent.point[1]);
            let height = if sight.by_bound {
                tree.nodes[node].bound.or(above).unwrap_or(0.0)
            } else {
                above.map_or(0.0, |above| above - 1.0)
            };
            let span = Interval::new(low, low + leaves[node]);
            places[node] =
                Place { span, point: [span.middle(), height], reach: Interval::point(height), ..places[node] };
        }
        for (&node, parent) in nodes
            .iter()
            .rev()
            .filter(|&&node| sight.exists(tree, node))
            .filter_map(|node| Some((node, tree.nodes[*node].parent?)))
        {
            let (own, other) = (places[node].reach, places[parent].reach);
            places[parent].reach = Interval::new(own.low.min(other.low), own.high.max(other.high));
        }
        Self {
            places,
            solutions: nodes.into_iter().filter(|&node| sight.fate(tree, node) == Fate::Incumbent).collect(),
        }
    }

    pub fn point(&self, node: usize) -> Point {
        self.places[node].point
    }

    pub fn first_child(&self, node: usize) -> Option<usize> {
        self.places[node].first_child
    }

    /// Of the subtree of `node`.
    pub fn extent(&self, node: usize) -> Rectangle {
        [self.places[node].span, self.places[node].reach]
    }

    pub fn visible(&self, frame: &Frame) -> Visible {
        let (mut visible, mut stack) = (Visible::default(), vec![0]);
        while let Some(node) = stack.pop() {
            let Place { span, point, reach, first_child } = self.places[node];
            let (pixel, width) = (frame.pixel(point), span.width() * frame.scale()[0]);
            if span.intersection(frame.data[0]).width() < 0.0 {
                continue;
            }
            visible.nodes.push((node, pixel, width));
            match first_child {
                Some(_) if width < NARROWEST => {
                    visible.strokes.push([reach.low, reach.high].map(|height| frame.pixel([point[0], height])))
                }
                Some(first) => {
                    visible.strokes.extend([first, first + 1].map(|child| [pixel, frame.pixel(self.point(child))]));
                    stack.extend([first, first + 1]);
                }
                None => {}
            }
        }
        visible
    }
}
