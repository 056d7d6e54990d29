//! The worst distribution, as mass that moves from the samples to costlier scenarios.

use crate::controls::{amount, brief, row, table};
use crate::plot::{arrow, px, saving, shortened, text, use_size};
use leeway::internal::engine::prose::percent;
use leeway::internal::engine::report::{Move, ScenarioReport, StagedReport};
use yew::prelude::*;

const MOST_DRAWN: usize = 24;
const MOST_LISTED: usize = 100;
/// A scenario's height in em.
const PITCH: f64 = 2.5;

#[derive(PartialEq, Properties)]
struct Props {
    /// Each with its place in the report.
    scenarios: Vec<(usize, ScenarioReport)>,
    moves: Vec<Move>,
}

#[component]
fn Flows(Props { scenarios, moves }: &Props) -> Html {
    let (node, size) = use_size();
    let drawing = size.map(|size| {
        let (em, edge) = (size.em, (0.8 * size.width).min(size.width - 4.5 * size.em));
        let most = scenarios.iter().map(|it| it.1.sampled.max(it.1.worst)).fold(1e-9, f64::max);
        let middle = |line: usize| em * (PITCH * line as f64 + 1.75);
        let scenario = |(line, (_, it)): (usize, &(usize, ScenarioReport))| {
            let bar = |class: &'static str, mass: f64| {
                html! { <rect {class} x="1" y={px(middle(line) - 0.35 * em)} height={px(0.7 * em)} width={px((mass / most * (edge - 0.5 * em)).max(if mass > 0.0 { 2.0 } else { 0.0 }))} /> }
            };
            let shares = if it.sampled == it.worst { percent(it.worst) } else { format!("{} → {}", percent(it.sampled), percent(it.worst)) };
            let name = shortened(&format!("{}: {}", it.name, amount(it.recourse)), (edge / (0.56 * em) - shares.chars().count() as f64 - 1.0).max(4.0) as usize);
            html! {
                <g class={if it.worst > it.sampled { "worst" } else { "colour-1" }}>
                    { text("start name", [1.0, middle(line) - em], &name) }{ text("end name shares", [edge - 0.5 * em, middle(line) - em], &shares) }
                    { bar("now", it.worst) }{ bar("before", it.sampled) }
                </g>
            }
        };
        let flow = |it: &Move| {
            let [from, to] = [it.from, it.to].map(|place| scenarios.iter().position(|scenario| scenario.0 == place));
            let (from, to) = (middle(from?), middle(to?));
            let bend = edge + (size.width - edge) * (0.55 + 0.7 * (from - to).abs() / size.height);
            let path = format!("M{} {}C{bend:.1} {from:.1} {bend:.1} {to:.1} {} {}", px(edge), px(from), px(edge + 0.7 * em), px(to));
            Some(html! { <g class="worst moved"><path d={path} stroke-width={px(em * (0.09 + 0.3 * it.mass / most))} />{ arrow([[edge + 0.9 * em, to], [edge, to]], em) }</g> })
        };
        html! {
            <svg role="img" aria-label="Each scenario's probability among the samples and under the worst distribution.">
                { for scenarios.iter().enumerate().map(scenario) }{ for moves.iter().filter_map(flow) }
            </svg>
        }
    });
    let style = format!("height: {}em", PITCH * scenarios.len() as f64 + 2.0);
    html! { <div class="canvas patterns" {style} ref={node}>{ for drawing }{ saving() }</div> }
}

pub fn view(report: &StagedReport) -> Html {
    let mut scenarios: Vec<(usize, ScenarioReport)> = report.scenarios.iter().cloned().enumerate().collect();
    scenarios.sort_by(|a, b| (b.1.worst - b.1.sampled).abs().total_cmp(&(a.1.worst - a.1.sampled).abs()));
    scenarios.truncate(MOST_LISTED);
    let by_cost = |mut some: Vec<(usize, ScenarioReport)>| {
        some.sort_by(|a, b| (report.sense.sign() * b.1.recourse).total_cmp(&(report.sense.sign() * a.1.recourse)));
        some
    };
    let (drawn, listed) = (by_cost(scenarios.iter().take(MOST_DRAWN).cloned().collect()), by_cost(scenarios));
    let line =
        |(_, it): &(usize, ScenarioReport)| row(&it.name, [percent(it.sampled), percent(it.worst), brief(it.recourse)]);
    let more = Some(report.scenarios.len() - listed.len())
        .filter(|&count| count > 0)
        .map(|count| row(&format!("{count} more in the report"), []));
    let (mass, work) =
        report.moves.iter().fold((0.0, 0.0), |sums, it| (sums.0 + it.mass, sums.1 + it.mass * it.distance));
    let story = match report.moves.is_empty() {
        true => "No mass moves.".to_owned(),
        false => format!("{} of the mass moves, which takes a radius of {}.", percent(mass), brief(work)),
    };
    let among = if report.is_conservative { " This is the worst among the scenarios met." } else { "" };
    html! {
        <>
            <p class="caption">{ format!("{story} Outlines are the samples, and bars the worst distribution. Each scenario is named with its second stage.{among}") }</p>
            <Flows scenarios={drawn} moves={report.moves.clone()} />
            <details class="small"><summary>{ "As a table" }</summary>{ table("The scenarios", &["Scenario", "Sampled", "Worst", "Second stage"], listed.iter().map(line).chain(more)) }</details>
        </>
    }
}
