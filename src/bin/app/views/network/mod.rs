//! An interdiction game: the network, the strategies, the search, and what ambiguity is worth.

mod drawing;
mod editing;
mod evidence;
mod graph;

pub use drawing::thumbnail;

use super::data::Props;
use crate::controls::{activity, button, notes, option, select, slider, tabs};
use crate::desk::Desk;
use crate::run::{Phase, use_run};
use leeway::Analysis;
use leeway::internal::engine::options::{self, Specification};
use leeway::internal::engine::report::Answer;
use leeway::internal::formats::network;
use leeway::internal::model::{Interval, Network};
use leeway::internal::notation::columns::Data;
use std::rc::Rc;
use yew::prelude::*;

/// More nodes than these are typed, not picked from a list.
const MOST_LISTED: usize = 200;

pub fn read(text: &str) -> Option<Network> {
    network::read(text, &Data::read(text, false).ok()?).ok()
}

fn known(name: &str) -> Option<&'static Specification> {
    options::of(Analysis::Interdict).find(|known| known.name == name)
}

fn setting<'a>(desk: &'a Desk, name: &str) -> &'a str {
    desk.document().options.get(name).map(String::as_str).or_else(|| known(name)?.default).unwrap_or("")
}

fn controls(desk: &Desk, network: Option<&Network>) -> Html {
    let most = network.map_or(1, |network| network.arcs.len().min(10)) as f64;
    let tracks = [
        ("budget", Interval::new(0.0, most), 1.0),
        ("alpha", Interval::new(0.0, 0.99), 0.01),
        ("gamma", Interval::new(0.0, 2.0), 0.05),
    ];
    let end = |role: &'static str| match network.filter(|network| network.nodes.len() <= MOST_LISTED) {
        Some(network) => {
            let choices = network
                .nodes
                .iter()
                .cloned()
                .chain(network.node(setting(desk, role)).is_none().then(|| setting(desk, role).to_owned()));
            Some(select(
                known(role)?.label,
                choices.collect(),
                setting(desk, role),
                desk.on(move |desk, node| desk.set_option(role, Some(node))),
            ))
        }
        None => Some(option(desk, known(role)?)),
    };
    let is_lost = network
        .is_some_and(|network| ["source", "sink"].iter().any(|role| network.node(setting(desk, role)).is_none()));
    html! {
        <>
            <div class="controls choices">{ for tracks.into_iter().filter_map(|(name, track, step)| Some(slider(desk, known(name)?, track, step))) }</div>
            <details class="settings small" open={is_lost}>
                <summary>{ "Ends, probabilities and a new grid" }</summary>
                <div class="controls choices">
                    { for ["source", "sink"].into_iter().filter_map(end) }
                    { for ["reference", "spread", "strategy"].into_iter().filter_map(|name| Some(option(desk, known(name)?))) }
                    { editing::grid_maker(desk) }
                </div>
            </details>
        </>
    }
}

#[component]
pub fn NetworkResults(Props { desk, source, children }: &Props) -> Html {
    let (tabs, tab) = tabs(
        desk,
        "tab",
        "Views",
        &[("network", "Network"), ("strategies", "Strategies"), ("tree", "Search"), ("sweep", "Value of randomising")],
    );
    let network = use_memo(desk.text().to_owned(), |text| read(text).map(Rc::new));
    // Moving a node changes no answer, so the solver is not told of it.
    let placed = desk
        .text()
        .find("\n# at ")
        .filter(|&start| desk.text()[start + 1..].lines().all(|line| line.starts_with("# at ")));
    let text = &desk.text()[..placed.map_or(desk.text().len(), |start| start + 1)];
    let run = use_run(
        text,
        Some(desk.request_on(Analysis::Interdict, text).option("flows", "on").option("sweep", tab == "sweep")),
    );
    let shown = run.shown.clone().filter(|_| !matches!(run.phase, Phase::Refused(_)));
    let report = if let Some(Answer::Interdict(report)) = shown.as_ref().map(|shown| &shown.report.answer) {
        Some(report)
    } else {
        None
    };
    let view = match (tab, shown.as_ref().zip(report), &*network) {
        ("network", _, Some(network)) => {
            let shown = shown.clone().filter(|shown| shown.source.text == text);
            html! { <graph::Graph desk={desk.clone()} network={Rc::clone(network)} {shown} /> }
        }
        ("strategies", Some((_, report)), Some(network)) => evidence::strategies(desk, report, network),
        ("tree", Some((shown, _)), _) => evidence::search(desk, shown),
        ("sweep", Some((_, report)), _) => evidence::sweep(report),
        _ => Html::default(),
    };
    let status = match report {
        Some(report) => report.headline(),
        None => if run.phase == Phase::Running { "Solving…" } else { "The game was not solved." }.to_owned(),
    };
    let place =
        run.errors().first().map(|error| button("Show the cell", crate::editor::select_span(desk, source, error.span)));
    html! {
        <>
            <div class="headline"><p role="status">{ status }</p>{ activity(&run) }{ for place }{ children.clone() }</div>
            { tabs }
            <div class="view" role="tabpanel" aria-label={tab} tabindex="0">
                { controls(desk, network.as_deref()) }
                <div class={classes!("part", (tab != "network").then(|| run.freshness()))}>{ view }{ for report.map(|report| notes(&report.warnings)) }</div>
                if let Some(shown) = shown.as_ref().filter(|_| tab == "strategies") { <div class="controls settings small">{ super::export::report_buttons(desk, &shown.report) }</div> }
            </div>
        </>
    }
}
