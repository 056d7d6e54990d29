//! A form of whole numbers, from which a seeded document is made.

use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Each with its label, its usual value and its largest.
    pub fields: &'static [(&'static str, usize, usize)],
    pub label: &'static str,
    pub make: Callback<Vec<usize>>,
}

#[component]
pub fn Maker(Props { fields, label, make }: &Props) -> Html {
    let nodes = use_memo(fields.len(), |&count| Vec::from_iter((0..count).map(|_| NodeRef::default())));
    let input = |(&(label, usual, most), node): (&(&'static str, usize, usize), &NodeRef)| {
        html! { <label class="field">{ label }<input type="number" required=true min="1" max={most.to_string()} ~defaultValue={usual.to_string()} ref={node} /></label> }
    };
    let inputs: Html = fields.iter().zip(nodes.iter()).map(input).collect();
    let make = make.clone();
    let onclick = Callback::from(move |_| {
        let valid = |node: &NodeRef| node.cast::<HtmlInputElement>().filter(HtmlInputElement::report_validity);
        if let Some(numbers) = nodes.iter().map(|node| Some(valid(node)?.value_as_number() as usize)).collect() {
            make.emit(numbers);
        }
    });
    html! { <>{ inputs }{ crate::controls::button(label, onclick) }</> }
}
