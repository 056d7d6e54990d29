//! A small tree, with each node as a box.

use super::sight::Sight;
use super::story::fate_word;
use crate::controls::brief;
use crate::plot::{line, px, shortened, text};
use crate::run::Shown;
use leeway::internal::geometry::{Point, tree_layout};
use leeway::internal::mip::Tree;
use yew::prelude::*;

/// In the drawing's own units, where the font size is 16.
const BOX: Point = [96.0, 46.0];
const ROW_HEIGHT: f64 = 108.0;

/// `nodes` are those that no fold hides. They keep their places through a replay.
pub fn boxes(shown: &Shown, tree: &Tree, nodes: &[usize], sight: &Sight, choose: &Callback<Option<usize>>) -> Html {
    let parents: Vec<Option<usize>> =
        nodes.iter().map(|&node| nodes.binary_search(&tree.nodes[node].parent?).ok()).collect();
    let label = |node: usize| tree.nodes[node].branch.map(|branch| shortened(&shown.branch_text(branch), 23));
    let longest = nodes.iter().filter_map(|&node| label(node)).map(|label| label.chars().count()).max().unwrap_or(0);
    let column_width = (BOX[0] + 14.0).max(7.6 * longest as f64 + 8.0);
    let centre = |&(column, depth): &(f64, usize)| {
        [(column + 0.5) * column_width, 4.0 + 0.5 * BOX[1] + depth as f64 * ROW_HEIGHT]
    };
    let centres: Vec<Point> = tree_layout::layout(&parents).iter().map(centre).collect();
    let [width, height] = [(0, column_width), (1, BOX[1] + 8.0)]
        .map(|(axis, size)| centres.iter().map(|centre| centre[axis]).fold(0.0, f64::max) + 0.5 * size);
    let present = || (0..nodes.len()).filter(|&place| sight.exists(tree, nodes[place]));
    let edges = present().filter_map(|place| {
        let ([from_x, from_y], [x, y]) = (centres[parents[place]?], centres[place]);
        Some(line("twig", [[from_x, from_y + 0.5 * BOX[1]], [x, y - 0.5 * BOX[1] - 24.0]]))
    });
    let boxes = present().map(|place| {
        let (index, [x, y]) = (nodes[place], centres[place]);
        let (node, is_chosen) = (&tree.nodes[index], sight.chosen == Some(index));
        let toggle = choose.reform(move |()| (!is_chosen).then_some(index));
        let onkeydown = toggle.filter_reform(|event: KeyboardEvent| {
            matches!(event.key().as_str(), "Enter" | " ").then(|| event.prevent_default())
        });
        let fate = if sight.folded.contains(&index) { "folded" } else { fate_word(sight.fate(tree, index)) };
        let turn = node.turn.filter(|&turn| turn <= sight.turn);
        html! {
            <g class={classes!("node", fate)} role="button" tabindex="0" aria-pressed={is_chosen.to_string()}
                onclick={toggle.reform(|_| ())} onkeydown={move |event| _ = onkeydown.emit(event)}>
                <rect x={px(x - 0.5 * BOX[0])} y={px(y - 0.5 * BOX[1])} width={px(BOX[0])} height={px(BOX[1])} rx="9" />
                { for label(index).map(|label| text("twig-label", [x, y - 0.5 * BOX[1] - 12.0], &label)) }
                { text("bound", [x, y - 8.0], &turn.and(node.bound).map_or("–".to_owned(), brief)) }
                { text("fate", [x, y + 11.0], &turn.map_or(fate.to_owned(), |turn| format!("{turn} · {fate}"))) }
            </g>
        }
    });
    html! {
        <div class="tree" tabindex="0" role="group" aria-label="Branch tree">
            <svg role="group" aria-label="Nodes, each with its bound and fate" viewBox={format!("0 0 {} {}", px(width), px(height))} style={format!("min-width:{0:.1}em;max-width:{1:.1}em;min-height:{2:.1}em", width / 22.0, width / 14.0, height / 22.0)}>
                <g>{ for edges }</g>
                <g>{ for boxes }</g>
            </svg>
            { crate::plot::saving() }
        </div>
    }
}
