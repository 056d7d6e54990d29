//! The conflict graph of a small binary model.

use crate::plot::{Labels, circle, line, use_size};
use crate::views::Props;
use leeway::internal::engine::prose::listing;
use leeway::internal::model::Interval;
use yew::prelude::*;

#[component]
pub fn ConflictGraph(Props { shown, .. }: &Props) -> Html {
    let ((node, size), pairs) = (use_size(), &shown.report.drawings.conflicts);
    let mut literals: Vec<(usize, bool)> = pairs.iter().flatten().copied().collect();
    literals.sort_unstable_by_key(|&(column, value)| (!value, column));
    literals.dedup();
    let name =
        |(column, value): (usize, bool)| format!("{}{}", if value { "" } else { "not " }, shown.variable_name(column));
    let holds = |(column, value): (usize, bool)| {
        shown
            .solved()
            .and_then(|report| report.variables.get_index(column))
            .is_some_and(|found| (found.1.value > 0.5) == value)
    };
    let description = format!(
        "These cannot go together: {}.",
        listing(pairs.iter().map(|&[first, second]| format!("{} with {}", name(first), name(second))), 40)
    );
    let drawing = size.map(|size| {
        let radius = (0.5 * size.height - 2.2 * size.em).min(0.5 * size.width - 4.5 * size.em).max(size.em);
        let way = |literal: &(usize, bool)| {
            let turn = literals.iter().position(|other| other == literal).unwrap_or(0) as f64 / literals.len() as f64;
            [(turn * std::f64::consts::TAU).sin(), -(turn * std::f64::consts::TAU).cos()]
        };
        let place = |literal: &(usize, bool)| [0.5 * size.width + radius * way(literal)[0], 0.5 * size.height + radius * way(literal)[1]];
        let mut labels = Labels::within([Interval::new(0.0, size.width), Interval::new(0.0, size.height)], size.em);
        literals.iter().for_each(|literal| labels.avoid(place(literal), 0.45 * size.em));
        literals.iter().for_each(|literal| _ = labels.near("", &name(*literal), place(literal), way(literal)));
        html! {
            <svg role="img" aria-label={description}>
                <g>{ for pairs.iter().map(|pair| line("twig", pair.each_ref().map(place))) }</g>
                <g>{ for literals.iter().map(|literal| circle(if holds(*literal) { "optimum" } else { "vertex" }, place(literal), if holds(*literal) { 0.5 } else { 0.35 } * size.em)) }</g>
                { labels.finish() }
            </svg>
        }
    });
    html! {
        <>
            <div class="canvas conflicts" ref={node}>{ for drawing }{ crate::plot::saving() }</div>
            <p class="caption">{ "A line joins two choices that one row rules out together. The large dots are the solution's. Where each of a group is joined to all the others, at most one of it holds: that is a clique cut." }</p>
        </>
    }
}
