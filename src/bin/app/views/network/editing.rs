//! The controls that change a network's table.

use crate::controls::{button, input_of, select};
use crate::desk::Desk;
use leeway::internal::formats::network::{self, Edit};
use leeway::internal::model::Network;
use web_sys::HtmlInputElement;
use yew::prelude::*;

pub fn apply(desk: &Desk, edit: &Edit) {
    network::edited(desk.text(), edit).into_iter().for_each(|text| desk.rewrite(text, true));
}

/// What can be done to the chosen arc.
pub fn arc_controls(desk: &Desk, network: &Network, chosen: Option<usize>, scenario: usize) -> Html {
    const NONE: &str = "(none)";
    let names: Vec<String> = network
        .arc_names
        .iter()
        .enumerate()
        .filter(|arc| arc.0 < 300 || Some(arc.0) == chosen)
        .map(|arc| arc.1.clone())
        .collect();
    let picker = select(
        "Arc",
        [vec![NONE.to_owned()], names].concat(),
        chosen.map_or(NONE, |arc| &network.arc_names[arc]),
        desk.on(|desk, name| desk.set_view("arc", Some(name))),
    );
    let Some(arc) = chosen else { return picker };
    let onchange = desk.on(move |desk, event: Event| {
        let input = input_of(&event);
        if input.report_validity() {
            apply(desk, &Edit::Capacity { arc, scenario, value: input.value_as_number() });
        }
    });
    html! {
        <>
            { picker }
            <label class="field">{ format!("Capacity in {}", network.scenarios[scenario]) }<input type="number" required=true min="0" max="1e14" step="any" value={network.capacities[scenario][arc].to_string()} {onchange} /></label>
            { button("Reverse", desk.on(move |desk, _| apply(desk, &Edit::Reverse(arc)))) }
            if network.arcs.len() > 1 { { button("Remove", desk.on(move |desk, _| apply(desk, &Edit::Remove(arc)))) } }
        </>
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
}

/// The fields' values, if the browser finds them all valid.
fn values<const N: usize>(fields: &[NodeRef; N]) -> Option<[String; N]> {
    let inputs: Vec<HtmlInputElement> = fields.iter().filter_map(NodeRef::cast).collect();
    inputs
        .iter()
        .map(|input| input.report_validity().then(|| input.value().trim().to_owned()))
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()
}

#[component]
pub fn ArcMaker(Props { desk }: &Props) -> Html {
    let fields = [use_node_ref(), use_node_ref()];
    let inputs = ["New arc from", "to"].into_iter().zip(&fields).map(|(label, field)| html! { <label class="field">{ label }<input type="text" size="4" required=true pattern="[^#\\s].*" ref={field} /></label> });
    let inputs: Html = inputs.collect();
    html! { <>{ inputs }{ button("Add", desk.on(move |desk, _| values(&fields).into_iter().for_each(|[from, to]| apply(desk, &Edit::Add([&from, &to]))))) }</> }
}

pub fn grid_maker(desk: &Desk) -> Html {
    let make = desk.on(|desk, numbers: Vec<usize>| {
        ["source", "sink", "reference", "spread", "strategy"].into_iter().for_each(|name| desk.set_option(name, None));
        desk.rewrite(network::grid(numbers[0], numbers[1], numbers[2], numbers[3] as u64), true);
    });
    let fields = &[("Rows", 4, 40), ("Columns", 2, 40), ("Scenarios", 20, 100), ("Seed", 1, 999_999_999)][..];
    html! { <crate::maker::Maker {fields} label="Replace by this grid" {make} /> }
}
