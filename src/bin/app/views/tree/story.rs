//! What happened at a node, in words.

use crate::controls::{brief, show};
use crate::run::Shown;
use leeway::internal::engine::prose::listing;
use leeway::internal::mip::{Fate, Tree};

pub fn fate_word(fate: Fate) -> &'static str {
    match fate {
        Fate::Open => "open",
        Fate::Branched => "branched",
        Fate::Incumbent => "integer",
        Fate::Pruned | Fate::Propagated => "pruned",
        Fate::Infeasible => "infeasible",
        Fate::Unbounded => "unbounded",
    }
}

pub fn story(shown: &Shown, tree: &Tree, index: usize) -> String {
    let node = &tree.nodes[index];
    let place = match tree.path(index) {
        path if path.is_empty() => "At the root".to_owned(),
        path => format!("With {}", listing(path.into_iter().map(|branch| shown.branch_text(branch)), 40)),
    };
    let values = node.values.iter().enumerate().filter(|(_, value)| **value != 0.0 || node.values.len() <= 4);
    let mut values: Vec<String> =
        values.map(|(column, value)| format!("{} = {}", shown.variable_name(column), show(*value))).collect();
    if node.values.is_empty() {
        values.extend(
            node.fractional
                .iter()
                .map(|&(column, value)| format!("{} = {}", shown.variable_name(column as usize), brief(value.into()))),
        );
        values.extend(
            (node.fractional_count > values.len())
                .then(|| format!("{} more fractions", node.fractional_count - node.fractional.len())),
        );
    }
    let at = if values.is_empty() { String::new() } else { format!(" at {}", listing(values.into_iter(), 12)) };
    let relaxation = node.bound.map(|bound| format!("the relaxation reaches {}{at}", show(bound)));
    let split = tree.nodes[index..].iter().find(|child| child.parent == Some(index)).and_then(|child| child.branch);
    match (node.fate, relaxation) {
        (Fate::Branched, relaxation) => {
            let how = split.map_or("further".to_owned(), |branch| {
                format!("on {}, which must be whole", shown.variable_name(branch.variable))
            });
            format!("{place}, {}. It is split {how}.", relaxation.unwrap_or("the relaxation is unbounded".to_owned()))
        }
        (Fate::Incumbent, Some(relaxation)) => {
            format!("{place}, {relaxation}. That is an integer solution, the best up to then.")
        }
        (Fate::Pruned, Some(relaxation)) => {
            format!("{place}, {relaxation}. That cannot beat the best integer solution, so it is pruned.")
        }
        (Fate::Pruned | Fate::Incumbent, None) => {
            format!("{place}, nothing is solved: its bound already cannot beat the best integer solution.")
        }
        (Fate::Propagated, Some(relaxation)) => format!(
            "{place}, {relaxation}. Narrowing its bounds then left no integer point better than the best so far."
        ),
        (Fate::Propagated, None) => {
            format!("{place}, narrowing the bounds row by row leaves no integer point better than the best so far.")
        }
        (Fate::Infeasible, _) => format!("{place}, there is no feasible point."),
        (Fate::Unbounded, _) => format!("{place}, the relaxation is unbounded."),
        (Fate::Open, Some(relaxation)) => format!("{place}, {relaxation}. It is still open."),
        (Fate::Open, None) => format!("{place}, the search has not arrived yet."),
    }
}
