//! The branch-and-bound tree, beside the region that it splits.

use super::Props;
use crate::controls::{brief, show};
use crate::desk::Desk;
use crate::picture::Picture;
use crate::plot::{line, px, shortened, text};
use leeway::internal::engine::page::Outline;
use leeway::internal::engine::prose::listing;
use leeway::internal::geometry::{Point, tree_layout};
use leeway::internal::mip::{Branch, Fate, Node, Tree};
use leeway::internal::model::Side;
use leeway::internal::model::number::counted;
use yew::prelude::*;

/// More nodes than these are recorded but not drawn.
const MOST_DRAWN: usize = 401;
/// In the drawing's own units, where the font size is 16.
const BOX: Point = [96.0, 46.0];
const ROW_HEIGHT: f64 = 108.0;

pub fn branch_text(branch: Branch, outline: &Outline) -> String {
    format!(
        "{} {} {}",
        outline.variables[branch.variable].name,
        if branch.side == Side::High { "≤" } else { "≥" },
        show(branch.value)
    )
}

fn fate_word(fate: Fate) -> &'static str {
    match fate {
        Fate::Open => "open",
        Fate::Branched => "branched",
        Fate::Incumbent => "integer",
        Fate::Pruned => "pruned",
        Fate::Infeasible => "infeasible",
        Fate::Unbounded => "unbounded",
    }
}

fn story(tree: &Tree, index: usize, outline: &Outline) -> String {
    let node = &tree.nodes[index];
    let place = match tree.path(index) {
        path if path.is_empty() => "At the root".to_owned(),
        path => format!("With {}", listing(path.into_iter().map(|branch| branch_text(branch, outline)), 12)),
    };
    let values =
        outline.variables.iter().zip(&node.values).filter(|(_, value)| **value != 0.0 || node.values.len() <= 4);
    let values: Vec<String> = values.map(|(variable, value)| format!("{} = {}", variable.name, show(*value))).collect();
    let at = if values.is_empty() { String::new() } else { format!(" at {}", listing(values.into_iter(), 10)) };
    let relaxation = node.bound.map(|bound| format!("the relaxation reaches {}{at}", show(bound))).unwrap_or_default();
    let split = tree.nodes.iter().find(|child| child.parent == Some(index)).and_then(|child| child.branch);
    match (node.fate, split) {
        (Fate::Branched, Some(branch)) => format!(
            "{place}, {relaxation}. It is split on {}, which must be whole.",
            outline.variables[branch.variable].name
        ),
        (Fate::Branched, None) => format!("{place}, {relaxation}. It is split further."),
        (Fate::Incumbent, _) => format!("{place}, {relaxation}. That is an integer solution, the best up to then."),
        (Fate::Pruned, _) if node.bound.is_none() => {
            format!("{place}, nothing is solved: its parent's bound cannot beat the best integer solution.")
        }
        (Fate::Pruned, _) => {
            format!("{place}, {relaxation}. That cannot beat the best integer solution, so it is pruned.")
        }
        (Fate::Infeasible, _) => format!("{place}, there is no feasible point."),
        (Fate::Unbounded, _) => format!("{place}, the relaxation is unbounded."),
        (Fate::Open, _) => format!("{place}, the search has not arrived yet."),
    }
}

#[component]
pub fn TreeView(Props { desk, shown }: &Props) -> Html {
    let (Some(tree), outline) = (&shown.report.drawings.tree, shown.outline()) else { return Html::default() };
    let nodes = &tree.nodes[..tree.nodes.len().min(MOST_DRAWN)];
    let chosen = desk.view("node").and_then(|node| node.parse::<usize>().ok()).filter(|&node| node < nodes.len());
    let positions = tree_layout::layout(&nodes.iter().map(|node| node.parent).collect::<Vec<_>>());
    let longest = nodes
        .iter()
        .filter_map(|node| node.branch)
        .map(|branch| branch_text(branch, outline).chars().count().min(24))
        .max()
        .unwrap_or(0);
    let column_width = (BOX[0] + 14.0).max(7.6 * longest as f64 + 8.0);
    let centres: Vec<Point> = positions
        .iter()
        .map(|&(column, depth)| [(column + 0.5) * column_width, 4.0 + 0.5 * BOX[1] + depth as f64 * ROW_HEIGHT])
        .collect();
    let [width, height] = [(0, column_width), (1, BOX[1] + 8.0)]
        .map(|(axis, size)| centres.iter().map(|centre| centre[axis]).fold(0.0, f64::max) + 0.5 * size);

    let edges = nodes.iter().zip(&centres).filter_map(|(node, &[x, y])| {
        let ([from_x, from_y], top) = (centres[node.parent?], y - 0.5 * BOX[1]);

        Some(line("twig", [[from_x, from_y + 0.5 * BOX[1]], [x, top - 24.0]]))
    });
    let boxes = nodes
        .iter()
        .zip(&centres)
        .enumerate()
        .map(|(index, (node, &centre))| node_box(desk, index, node, centre, chosen == Some(index), outline));
    let total = tree.nodes.len() + tree.omitted;
    let caption = match chosen {
        Some(node) => story(tree, node, outline),
        None if total > nodes.len() => format!(
            "The first {} of {total} nodes, each with its relaxation's value. Choose one to see its story.",
            nodes.len()
        ),
        None => format!(
            "{}, numbered in the order solved, each with its relaxation's value. Choose one to see its story.",
            counted(total, "node")
        ),
    };
    html! {
        <>
            <div class="pair">
                <div class="tree" tabindex="0" role="group" aria-label="Branch tree">
                    <svg viewBox={format!("0 0 {} {}", px(width), px(height))} style={format!("min-width:{0:.1}em;max-width:{1:.1}em;min-height:{2:.1}em", width / 22.0, width / 14.0, height / 22.0)}>
                        <g>{ for edges }</g>
                        <g>{ for boxes }</g>
                    </svg>
                </div>
                if outline.plane.is_some() { <Picture desk={desk.clone()} shown={shown.clone()} /> }
            </div>
            <p class="caption story" aria-live="polite">{ caption }</p>
        </>
    }
}

fn node_box(desk: &Desk, index: usize, node: &Node, [x, y]: Point, is_chosen: bool, outline: &Outline) -> Html {
    let choose = desk.on(move |desk, ()| desk.set_view("node", (!is_chosen).then(|| index.to_string())));
    let onkeydown = choose.filter_reform(|event: KeyboardEvent| {
        matches!(event.key().as_str(), "Enter" | " ").then(|| event.prevent_default())
    });
    let (value, fate) = (node.bound.map_or("–".to_owned(), brief), fate_word(node.fate));
    let branch = node.branch.map(|branch| shortened(&branch_text(branch, outline), 23));
    html! {
        <g class={classes!("node", fate)} role="button" tabindex="0" aria-pressed={is_chosen.to_string()}
            onclick={choose.reform(|_| ())} onkeydown={move |event| _ = onkeydown.emit(event)}>
            <rect x={px(x - 0.5 * BOX[0])} y={px(y - 0.5 * BOX[1])} width={px(BOX[0])} height={px(BOX[1])} rx="9" />
            { for branch.map(|branch| text("twig-label", [x, y - 0.5 * BOX[1] - 12.0], &branch)) }
            { text("bound", [x, y - 8.0], &value) }
            { text("fate", [x, y + 11.0], &node.turn.map_or(fate.to_owned(), |turn| format!("{turn} · {fate}"))) }
        </g>
    }
}
