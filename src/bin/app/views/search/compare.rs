//! Two settings side by side on one model.

use crate::controls::{activity, control, row, show, table};
use crate::desk::Desk;
use crate::run::{Phase, Run, Shown, use_run};
use crate::views::Props;
use crate::views::tree::TreeMap;
use leeway::Analysis;
use leeway::internal::engine::options::{self, Specification};
use leeway::internal::engine::prose::duration;
use yew::prelude::*;

const COMPARED: [&str; 6] = ["textbook", "branching", "selection", "presolve", "cuts", "heuristics"];
/// The second setting is kept among the view's entries, under these names.
const PREFIX: &str = "other.";

fn compared() -> impl Iterator<Item = &'static Specification> {
    COMPARED.into_iter().filter_map(|name| options::of(Analysis::Solve).find(|option| option.name == name))
}

fn figures(shown: Option<&Shown>) -> [String; 5] {
    let Some(report) = shown.and_then(Shown::solved) else { return Default::default() };
    let seconds = report.search.as_ref().map_or(0.0, |search| search.seconds);
    [
        report.status.word().to_owned(),
        report.objective.map(show).unwrap_or_default(),
        report.nodes.unwrap_or(0).to_string(),
        report.iterations.to_string(),
        duration(seconds),
    ]
}

#[component]
pub fn Comparison(Props { desk, shown }: &Props) -> Html {
    // Until it is changed, the second setting is the opposite mode.
    let was_textbook = use_memo(desk.open.serial, |_| {
        shown.solved().and_then(|report| report.search.as_ref()).is_some_and(|search| search.textbook)
    });
    let second = |option: &Specification| {
        let usual = if option.name == "textbook" { if *was_textbook { "off" } else { "on" } } else { "auto" };
        desk.view(&format!("{PREFIX}{}", option.name)).unwrap_or(usual).to_owned()
    };
    let has_ended = shown
        .solved()
        .and_then(|report| report.search.as_ref())
        .is_some_and(|search| search.open == 0 || search.stopped_by.is_some());
    let request =
        compared().fold(desk.request(Analysis::Solve), |request, option| request.option(option.name, second(option)));
    // One after the other, so that neither slows the other's clock.
    let run = use_run(desk.text(), has_ended.then_some(request));
    let side = |title: &'static str,
                shown: Option<&Shown>,
                value: &dyn Fn(&Specification) -> String,
                set: fn(&Desk, &'static str, String),
                run: Option<&Run>| {
        let controls = compared()
            .map(|option| control(option, &value(option), desk.on(move |desk, value| set(desk, option.name, value))));
        html! {
            <section class="stack" aria-label={title}>
                <details><summary>{ format!("{title}: {}", summary(value)) }</summary><div class="controls small">{ for controls }</div></details>
                if let Some(run) = run.filter(|run| run.phase != Phase::Finished) { <div class="controls">{ activity(run) }</div> }
                if let Some(shown) = shown { <TreeMap shown={shown.clone()} /> }
            </section>
        }
    };
    let first =
        |option: &Specification| desk.document().options.get(option.name).map_or("auto", String::as_str).to_owned();
    html! {
        <>
            { table("The two runs", &["Setting", "Status", "Objective", "Nodes", "Iterations", "Time"], [row("First", figures(Some(shown))), row("Second", figures(run.shown.as_ref()))].into_iter()) }
            <div class="pair compare">
                { side("First", Some(shown), &first, |desk, name, value| desk.set_option(name, Some(value).filter(|value| value != "auto")), None) }
                { side("Second", run.shown.as_ref(), &second, |desk, name, value| desk.set_view(&format!("{PREFIX}{name}"), Some(value)), Some(&run)) }
            </div>
        </>
    }
}

fn summary(value: &dyn Fn(&Specification) -> String) -> String {
    let changed: Vec<String> = compared()
        .filter(|option| value(option) != "auto")
        .map(|option| format!("{} {}", option.name, value(option)))
        .collect();
    if changed.is_empty() { "the usual settings".to_owned() } else { changed.join(", ") }
}
