//! The rounds: bounds closing, columns and cuts arriving, and each small block's inner approximation growing.

use crate::controls::{brief, colour, stepper, table};
use crate::desk::Desk;
use crate::player::Player;
use crate::plot::{Chart, Frame, Labels, Series, circle, saving, use_size};
use leeway::internal::engine::report::{BlockDrawings, DecomposeReport, Decomposition};
use leeway::internal::geometry::{Plane, Point, convex_hull};
use leeway::internal::model::Interval;
use leeway::internal::model::decomposition::{Arrival, Gift, Round};
use leeway::internal::model::number::counted;
use yew::prelude::*;

const MOST_LISTED: usize = 12;
const MOST_POLYGONS: usize = 4;

/// The round in view, with its controls and its story.
fn clock(desk: &Desk, report: &DecomposeReport) -> (usize, Html) {
    let last = report.rounds.len();
    let round = desk.view("round").and_then(|round| round.parse().ok()).unwrap_or(last).min(last);
    let (count, is_benders) = (
        report.arrivals.iter().filter(|arrival| arrival.round == round).count(),
        report.method == Decomposition::Benders,
    );
    let gifts = counted(count, if is_benders { "cut" } else { "column" });
    let state = match round.checked_sub(1).map(|round| &report.rounds[round]) {
        None if is_benders => "The master starts with no cuts.".to_owned(),
        None => format!("The blocks open with {gifts}."),
        Some(Round { objective, bound }) => format!(
            "{}{}. {}",
            objective.map_or("There is no feasible solution yet".to_owned(), |value| format!(
                "The objective is {}",
                brief(value)
            )),
            bound.map(|bound| format!(", and nothing can beat {}", brief(bound))).unwrap_or_default(),
            if count == 0 { "No block has more to add.".to_owned() } else { format!("The blocks add {gifts}.") }
        ),
    };
    let controls = html! {
        <>
            <div class="controls"><Player desk={desk.clone()} name="round" value={round} {last} />{ stepper(desk, "round", "Round", round, 0..=last) }</div>
            <p class="caption story" aria-live="polite">{ state }</p>
        </>
    };
    (round, controls)
}

pub fn view(desk: &Desk, report: &DecomposeReport) -> Html {
    let (round, controls) = clock(desk, report);
    let line = |value: fn(&Round) -> Option<f64>| -> Vec<Point> {
        report
            .rounds
            .iter()
            .take(round)
            .enumerate()
            .filter_map(|(round, it)| Some([round as f64 + 1.0, value(it)?]))
            .collect()
    };
    let series = vec![
        Series::new("best", "objective", line(|it| it.objective)),
        Series::new("colour-1", "bound", line(|it| it.bound)),
    ];
    let arrival = |arrival: &Arrival| {
        html! {
            <tr class={colour(arrival.block)}><th scope="row"><span class="swatch" />{ report.block_name(arrival.block) }</th><td class="words">{ report.arrival(arrival) }</td></tr>
        }
    };
    // The last round adds nothing, so the latest few stand in view.
    let latest = report.arrivals.iter().rev().filter(|arrival| arrival.round <= round).take(MOST_LISTED);

    html! {
        <>
            <div class="pair">
                <Chart {series} axes={["round", "objective"]} description="The objective and its bound, round by round." />
                <div class="stack arrivals">{ table("The latest columns or cuts", &["Block", "Latest first"], latest.map(arrival)) }</div>
            </div>
            { controls }
        </>
    }
}

#[derive(PartialEq, Properties)]
struct Props {
    plane: Plane,
    block: usize,
    title: String,
    axes: [String; 2],
    arrivals: Vec<Arrival>,
    round: usize,
    is_last: bool,
}

#[component]
fn Polygon(Props { plane, block, title, axes, arrivals, round, is_last }: &Props) -> Html {
    let (node, size) = use_size();
    let place = |arrival: &Arrival| {
        [0, 1].map(|axis| arrival.entries.iter().find(|entry| entry.0 == axis).map_or(0.0, |entry| entry.1))
    };
    let drawing = size.map(|size| {
        let known = |kind: Gift| arrivals.iter().filter(move |arrival| arrival.kind == kind && arrival.round <= *round);
        let (frame, corners) = (Frame::new(size, plane.frame(&[])), Vec::from_iter(known(Gift::Point).map(place)));
        let far = 1e3 * frame.data.map(Interval::width).iter().sum::<f64>();
        let reached = known(Gift::Ray).map(place).flat_map(|ray| corners.iter().map(move |from| [0, 1].map(|axis| from[axis] + far * ray[axis])));
        let hull = convex_hull(corners.iter().copied().chain(reached).collect());
        let (mut labels, mixture) = (Labels::new(&frame), [0, 1].map(|axis| arrivals.iter().map(|it| it.weight * place(it)[axis]).sum()));
        let dot = |arrival: &Arrival| {
            let pixel = frame.pixel(place(arrival));
            labels.near("corner", &format!("round {}", arrival.round), pixel, [1.0, -1.0]);
            circle(if arrival.round == *round { "mark" } else { "vertex" }, pixel, 0.32 * size.em)
        };
        let (dots, clip): (Html, _) = (known(Gift::Point).map(dot).collect(), format!("block-{block}"));
        html! {
            <svg role="img" class={colour(*block)} aria-label={format!("{title}: {} of its polygon so far.", counted(corners.len(), "corner"))}>
                <clipPath id={clip.clone()}>{ frame.polygon("", &leeway::internal::geometry::Polygon::rectangle(frame.data).corners()) }</clipPath>
                { frame.axes([&axes[0], &axes[1]]) }{ frame.polygon("whole-block", &plane.region(frame.data).corners()) }
                <g clip-path={format!("url(#{clip})")}>{ frame.polygon("inner", &hull) }</g>
                <g>{ dots }</g><g>if *is_last { { circle("optimum", frame.pixel(mixture), 0.42 * size.em) } }</g>{ labels.finish() }
            </svg>
        }
    });
    html! { <section class="stack"><h2>{ title }</h2><div class="canvas chart" ref={node}>{ for drawing }{ saving() }</div></section> }
}

pub fn polygons(desk: &Desk, report: &DecomposeReport, drawings: &BlockDrawings) -> Html {
    let (round, controls) = clock(desk, report);
    let pages = drawings.planes.len().div_ceil(MOST_POLYGONS);
    let page = desk.view("page").and_then(|page| page.parse().ok()).unwrap_or(1usize).clamp(1, pages);
    let polygon = |(block, plane): &(usize, Plane)| {
        let (part, arrivals) =
            (&report.parts[*block], Vec::from_iter(report.arrivals.iter().filter(|it| it.block == *block).cloned()));
        let is_last = round == report.rounds.len() && !report.variables.is_empty();
        html! { <Polygon plane={plane.clone()} block={*block} title={part.name.clone()} axes={[0, 1].map(|axis| part.variables[axis].clone())} {arrivals} {round} {is_last} /> }
    };
    html! {
        <>
            <div class="pair">{ for drawings.planes.iter().skip((page - 1) * MOST_POLYGONS).take(MOST_POLYGONS).map(polygon) }</div>
            <p class="note">{ "Only the shaded hull of the proposed corners can be mixed. The gold point is the final mixture." }</p>
            if pages > 1 { { stepper(desk, "page", "Page", page, 1..=pages) } }
            { controls }
        </>
    }
}
