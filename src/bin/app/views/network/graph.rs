//! The network, with each arc's probability of being cut, or one plan's flow and minimum cut.

use super::drawing::{Sketch, Style};
use super::editing::{ArcMaker, apply, arc_controls};
use crate::controls::{brief, select};
use crate::desk::Desk;
use crate::plot::{Frame, Labels, capture, pointer_in, saving, use_size};
use crate::run::Shown;
use leeway::internal::engine::prose::percent;
use leeway::internal::engine::report::{Answer, InterdictReport, PlanReport};
use leeway::internal::formats::network::Edit;
use leeway::internal::geometry::{Point, graph_layout};
use leeway::internal::model::{Interval, Network};
use std::rc::Rc;
use yew::prelude::*;

const CHANCES: &str = "chances of a cut";
/// More arcs than these get no capacities beside them.
const MOST_LABELLED: usize = 45;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub desk: Desk,
    pub network: Rc<Network>,
    /// A solve of this very network.
    pub shown: Option<Shown>,
}

#[derive(Clone, Copy)]
struct Drag {
    node: usize,
    frame: Frame,
    from: Point,
    to: Option<Point>,
}

fn plans(report: &InterdictReport) -> Vec<(String, &PlanReport)> {
    let mut all: Vec<(String, &PlanReport)> = Vec::new();
    for plan in report.strategies().flat_map(|strategy| &strategy.1.plans).filter(|plan| !plan.cuts.is_empty()) {
        let title = format!("cutting {}", plan.arcs.join(", "));
        all.extend((!all.iter().any(|known| known.0 == title)).then_some((title, plan)));
    }
    all
}

fn arcs(
    sketch: &Sketch,
    network: &Network,
    chances: &[f64],
    flow: Option<(&[f64], &[usize])>,
    scenario: usize,
    chosen: Option<usize>,
    labels: &mut Labels,
) -> Html {
    let (thinnest, largest) =
        ((0.1 * sketch.radius).max(0.5), flow.map_or(1.0, |flow| flow.0.iter().copied().fold(1e-300, f64::max)));
    let style = |arc: usize| match flow {
        _ if chosen == Some(arc) => Style { class: "chosen", width: 4.0 * thinnest },
        Some(_) if chances[arc] > 0.0 => Style { class: "worst removed", width: 2.0 * thinnest },
        Some((flows, cut)) => Style {
            class: if cut.contains(&arc) {
                "bottleneck"
            } else if flows[arc] > 0.0 {
                "colour-1"
            } else {
                ""
            },
            width: thinnest * (1.0 + 3.0 * flows[arc] / largest),
        },
        None => Style {
            class: if chances[arc] > 0.0 { "worst" } else { "" },
            width: thinnest * (1.0 + f64::from(chances[arc] > 0.0) + 3.0 * chances[arc]),
        },
    };
    let mut order: Vec<usize> =
        (0..chances.len()).filter(|&arc| chances[arc] > 0.0 || chances.len() <= MOST_LABELLED).collect();
    order.sort_by(|&a, &b| chances[b].total_cmp(&chances[a]));
    for arc in order {
        let capacity = brief(network.capacities[scenario][arc]);
        let (class, label) = match flow {
            Some(_) if chances[arc] > 0.0 => ("worst", "✕".to_owned()),
            Some((flows, _)) => ("corner", format!("{} of {capacity}", brief(flows[arc]))),
            None if chances[arc] > 0.0 => ("worst", percent(chances[arc])),
            None => ("corner", capacity),
        };
        let name = Some(&network.arc_names[arc])
            .filter(|name| !name.contains('→'))
            .map(|name| format!("{name}: "))
            .unwrap_or_default();
        labels.inside(class.to_owned(), &(name + &label), sketch.beside(arc));
    }
    sketch.arcs(style)
}

#[component]
pub fn Graph(Props { desk, network, shown }: &Props) -> Html {
    let ((element, size), drag, tail) = (use_size(), use_state(|| None::<Drag>), use_state_eq(|| None::<usize>));
    let ends = ["source", "sink"].map(|role| network.node(super::setting(desk, role)));
    let mut places = graph_layout::layout(network, ends[0], ends[1]);
    if let Some(Drag { node, frame, to: Some(to), .. }) = *drag {
        places[node] = frame.point(to);
    }
    let report = if let Some(Answer::Interdict(report)) = shown.as_ref().map(|shown| &shown.report.answer) {
        Some(report)
    } else {
        None
    };
    let offered = report.map(|report| plans(report)).unwrap_or_default();
    let plan = offered.iter().find(|plan| Some(&plan.0[..]) == desk.view("plan"));
    let likeliest = report
        .and_then(|report| report.randomized.worst_distribution.values().enumerate().max_by(|a, b| a.1.total_cmp(b.1)));
    let scenario = network
        .scenarios
        .iter()
        .position(|name| Some(&name[..]) == desk.view("scenario"))
        .or(likeliest.map(|found| found.0))
        .unwrap_or(0);
    let chosen = network.arc_names.iter().position(|name| Some(&name[..]) == desk.view("arc"));
    let chance = |name: &String| match plan {
        Some(plan) => f64::from(plan.1.arcs.contains(name)),
        None => report
            .iter()
            .flat_map(|report| &report.randomized.plans)
            .filter(|plan| plan.arcs.contains(name))
            .map(|plan| plan.probability)
            .sum(),
    };
    let chances: Vec<f64> = network.arc_names.iter().map(chance).collect();
    let caption = match (plan, *tail) {
        (_, Some(tail)) => {
            format!("Choose a second node to add an arc from {}.", network.nodes.get(tail).map_or("", String::as_str))
        }
        (Some((_, plan)), _) => format!(
            "With {} cut, {} flows in {}. The gold arcs are full, and with the cut ones they make a minimum cut.",
            plan.title(),
            brief(plan.flows[scenario]),
            network.scenarios[scenario]
        ),
        _ => format!(
            "Red arcs show their probability of being cut, and the others their capacity in {}. Drag a node, choose an arc, or choose two nodes to join them.",
            network.scenarios[scenario]
        ),
    };
    let sketch = size.map(|size| (Rc::new(Sketch::new(network, &places, size, drag.map(|drag| drag.frame))), size));
    let picture = sketch.map(|(sketch, size)| {
        let mut labels = Labels::within([Interval::new(0.0, size.width), Interval::new(0.0, size.height)], size.em);
        let nodes = sketch.nodes(network, |node| if *tail == Some(node) { Some("chosen") } else { ends.contains(&Some(node)).then_some("end") }, &mut labels);
        let flow = plan.map(|plan| (&plan.1.arc_flows[scenario][..], &plan.1.cuts[scenario][..]));
        let arcs = arcs(&sketch, network, &chances, flow, scenario, chosen, &mut labels);
        let (element, drag, tail, network) = (element.clone(), drag.setter(), tail.setter(), Rc::clone(network));
        let onpointerdown = desk.on(move |desk, event: PointerEvent| {
            let from = pointer_in(&element, &event);
            let nearest = |pixels: &mut dyn Iterator<Item = (usize, Point)>, reach: f64| {
                pixels.map(|(index, pixel)| (index, (pixel[0] - from[0]).hypot(pixel[1] - from[1]))).min_by(|a, b| a.1.total_cmp(&b.1)).filter(|found| found.1 <= reach).map(|found| found.0)
            };
            let mut along = (0..network.arcs.len()).flat_map(|arc| (1..20).map(move |step| (arc, f64::from(step) / 20.0))).map(|(arc, share)| (arc, sketch.along(arc, share)));
            match nearest(&mut sketch.pixels.iter().copied().enumerate(), 1.3 * sketch.radius) {
                Some(node) => (capture(&element, &event), drag.set(Some(Drag { node, frame: sketch.frame, from, to: None }))),
                None => (desk.set_view("arc", nearest(&mut along, 1.2 * size.em).map(|arc| network.arc_names[arc].clone())), tail.set(None)),
            };
        });
        html! { <svg role="img" aria-label={caption.clone()} {onpointerdown}><g>{ arcs }</g><g>{ nodes }</g>{ labels.finish() }</svg> }
    });
    let onpointermove = {
        let (element, drag) = (element.clone(), drag.clone());
        Callback::from(move |event: PointerEvent| {
            let at = pointer_in(&element, &event);
            drag.filter(|held| held.to.is_some() || (at[0] - held.from[0]).hypot(at[1] - held.from[1]) > 4.0)
                .inspect(|held| drag.set(Some(Drag { to: Some(at), ..*held })));
        })
    };
    let onpointerup = {
        let network = Rc::clone(network);
        desk.on(move |desk, _: PointerEvent| {
            match (*drag, tail.filter(|&tail| tail < network.nodes.len())) {
                (None, _) => return,
                (Some(Drag { node, frame, to: Some(to), .. }), _) => {
                    apply(desk, &Edit::Place(&network.nodes[node], frame.point(to)))
                }
                (Some(held), None) => tail.set(Some(held.node)),
                (Some(held), Some(first)) => {
                    (first != held.node)
                        .then(|| apply(desk, &Edit::Add([first, held.node].map(|node| &network.nodes[node][..]))));
                    tail.set(None);
                }
            }
            drag.set(None);
        })
    };
    let titles = [CHANCES.to_owned()].into_iter().chain(offered.iter().map(|plan| plan.0.clone())).collect();
    html! {
        <>
            <div class="controls small">
                { select("Show", titles, plan.map_or(CHANCES, |plan| &plan.0), desk.on(|desk, title| desk.set_view("plan", Some(title)))) }
                { select("Scenario", network.scenarios.clone(), &network.scenarios[scenario], desk.on(|desk, name| desk.set_view("scenario", Some(name)))) }
            </div>
            <div class="canvas network" ref={element} {onpointermove} onpointercancel={onpointerup.clone()} {onpointerup}>{ for picture }{ saving() }</div>
            <p class="caption story" aria-live="polite">{ caption }</p>
            <div class="controls settings small">{ arc_controls(desk, network, chosen, scenario) }if chosen.is_none() { <ArcMaker desk={desk.clone()} /> }</div>
        </>
    }
}
