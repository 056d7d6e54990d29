//! The branch-and-bound tree, beside the region that it splits.

mod boxes;
mod layout;
mod map;
mod sight;
mod story;

pub use map::TreeMap;

use super::Props;
use crate::controls::{brief, button, checkbox, stepper, tabs};
use crate::desk::Desk;
use crate::picture::Figure;
use crate::player::Player;
use crate::run::Shown;
use leeway::internal::mip::{Fate, Tree};
use leeway::internal::model::number::counted;
use sight::Sight;
use yew::prelude::*;

/// More nodes than these get no boxes.
const MOST_BOXES: usize = 63;

/// As boxes if it is small, else as a map.
pub fn figure(desk: &Desk, shown: &Shown, tree: &Tree) -> Html {
    let mut sight = Sight::of(desk, tree);
    let nodes = sight.unfolded(tree);
    sight.chosen = sight.chosen.filter(|node| nodes.binary_search(node).is_ok());
    let choose = desk.on(|desk, node: Option<usize>| desk.set_view("node", node.map(|node| node.to_string())));
    match nodes.len() <= MOST_BOXES && !sight.by_bound {
        true => boxes::boxes(shown, tree, &nodes, &sight, &choose),
        false => html! { <TreeMap shown={shown.clone()} {sight} {choose} /> },
    }
}

#[component]
pub fn TreeView(Props { desk, shown }: &Props) -> Html {
    let Some(tree) = shown.record().map(|record| &record.tree).filter(|tree| !tree.nodes.is_empty()) else {
        return Html::default();
    };
    let (mut sight, is_by_hand) =
        (Sight::of(desk, tree), desk.document().options.get("branching").is_some_and(|rule| rule == "hand"));
    let (nodes, turns) = (sight.unfolded(tree), tree.nodes.iter().filter_map(|node| node.turn).max().unwrap_or(0));
    sight.chosen = sight.chosen.filter(|node| nodes.binary_search(node).is_ok());

    // A replay tells of the node that has just been solved.
    let told = sight.chosen.or_else(|| tree.nodes.iter().position(|node| node.turn == Some(sight.turn)));
    let total = counted(tree.nodes.len() + tree.omitted, "node");
    let caption = match told {
        Some(node) => story::story(shown, tree, node),
        None if is_by_hand && tree.nodes.iter().any(|node| node.fate == Fate::Open) => {
            "Choose an open node, and then the variable to split it on.".to_owned()
        }
        None if tree.omitted > 0 => format!(
            "The first {} of {total}; the search went on without recording the rest. Choose one to see its story.",
            tree.nodes.len()
        ),
        None if nodes.len() > MOST_BOXES || sight.by_bound => format!(
            "{total}, with the integer solutions as large dots. Scroll to zoom, drag to move, and choose one to see its story."
        ),
        None => format!(
            "{total}, numbered in the order solved, each with its relaxation's value. Choose one to see its story."
        ),
    };
    let by_hand = desk.on(|desk, on: bool| {
        desk.set_option("choices", None);
        desk.set_option("branching", on.then(|| "hand".to_owned()));
    });
    html! {
        <>
            <div class="controls">
                { tabs(desk, "layout", "Layout", &[("depth", "By depth"), ("bound", "By bound")]).0 }
                { checkbox("Branch by hand", is_by_hand, by_hand) }
                if turns > 1 && !is_by_hand {
                    <Player desk={desk.clone()} name="turn" value={sight.turn.min(turns)} first=1 last={turns} />
                    { stepper(desk, "turn", "Replay", sight.turn.min(turns), 1..=turns) }
                }
                { for take_back(desk).filter(|_| is_by_hand) }
            </div>
            <div class="pair">
                { figure(desk, shown, tree) }
                if shown.outline().plane.is_some() || shown.outline().space.is_some() { <Figure desk={desk.clone()} shown={shown.clone()} node={told} is_beside=true /> }
            </div>
            <p class="caption story" aria-live="polite">{ caption }{ " " }{ for sight.chosen.map(|node| actions(desk, shown, tree, &sight, node, is_by_hand)) }</p>
        </>
    }
}

fn choices(desk: &Desk) -> Vec<&str> {
    desk.document().options.get("choices").into_iter().flat_map(|choices| choices.split(';')).collect()
}

fn choosing(desk: &Desk, choices: &[&str]) -> Callback<MouseEvent> {
    let choices = Some(choices.join(";")).filter(|choices| !choices.is_empty());
    desk.on(move |desk, _| desk.set_option("choices", choices.clone()))
}

fn take_back(desk: &Desk) -> Option<Html> {
    choices(desk).split_last().map(|(_, earlier)| button("Take back", choosing(desk, earlier)))
}

fn actions(desk: &Desk, shown: &Shown, tree: &Tree, sight: &Sight, index: usize, is_by_hand: bool) -> Html {
    match tree.nodes[index].fate {
        Fate::Open if is_by_hand => {
            let split = |&(column, value): &(u32, f32)| {
                let name = shown.variable_name(column as usize);
                button(
                    &format!("Split on {name} = {}", brief(value.into())),
                    choosing(desk, &[&choices(desk)[..], &[&format!("{index}:{name}")]].concat()),
                )
            };
            tree.nodes[index].fractional.iter().take(30).map(split).collect()
        }
        Fate::Branched => {
            let is_folded = sight.folded.contains(&index);
            let folded =
                sight.folded.iter().copied().filter(|&node| node != index).chain((!is_folded).then_some(index));
            let folded = Some(folded.map(|node| node.to_string()).collect::<Vec<_>>().join(","))
                .filter(|folded| !folded.is_empty());
            button(
                if is_folded { "Unfold" } else { "Fold" },
                desk.on(move |desk, _| desk.set_view("folded", folded.clone())),
            )
        }
        _ => Html::default(),
    }
}
