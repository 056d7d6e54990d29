//! The gallery as a course. Each example is solved in turn, and drawn from its result.

use super::session::Session;
use crate::controls::colour;
use crate::gallery::{CHAPTERS, Example};
use crate::picture::optimum;
use crate::plot::{Frame, Size, circle, line};
use crate::run::{Phase, Shown, use_run};
use crate::shelf::Tab;
use crate::solid::{Scene, Sight, Stand};
use crate::views::staged;
use leeway::internal::engine::report::Answer;
use leeway::internal::geometry::{Owner, Plane, tree_layout};
use leeway::internal::mip::{Fate, Tree};
use leeway::internal::model::{Interval, is_auxiliary};
use leeway::{Analysis, Request};
use yew::prelude::*;

const SIZE: Size = Size { width: 120.0, height: 100.0, em: 9.0 };
const AREA: [Interval; 2] = [Interval::new(6.0, SIZE.width - 6.0), Interval::new(6.0, SIZE.height - 6.0)];
const MOST_NODES: usize = 25;
const MOST_BARS: usize = 24;

fn region(plane: &Plane, best: Option<[f64; 2]>) -> Html {
    let frame = Frame { data: plane.frame(&Vec::from_iter(best)), area: AREA, em: SIZE.em };
    let lines = plane.boundaries.iter().filter_map(|boundary| {
        let class = if let Owner::Row(row) = boundary.owner { colour(row) } else { "bound".to_owned() };
        Some(line(classes!("edge", class), boundary.inside.segment_in(frame.data)?.map(|end| frame.pixel(end))))
    });
    html! { <>{ frame.polygon("region", &plane.region(frame.data).corners()) }{ for lines }{ for best.map(|point| circle("optimum", frame.pixel(point), 4.0)) }</> }
}

fn branches(tree: &Tree) -> Html {
    let places = tree_layout::layout(&tree.nodes.iter().map(|node| node.parent).collect::<Vec<_>>());
    let places: Vec<[f64; 2]> = places.into_iter().map(|(column, depth)| [column, -(depth as f64)]).collect();
    let data = [0, 1].map(|axis| Interval::around(places.iter().map(|place| place[axis]).chain([-0.5])).padded(0.05));
    let frame = Frame { data, area: AREA, em: SIZE.em };
    let pixel = |node: usize| frame.pixel(places[node]);
    let twigs = tree
        .nodes
        .iter()
        .enumerate()
        .filter_map(|(index, node)| Some(line("twig", [pixel(node.parent?), pixel(index)])));
    let dots = tree.nodes.iter().enumerate().map(|(index, node)| {
        circle(if node.fate == Fate::Incumbent { "optimum" } else { "vertex" }, pixel(index), 3.0)
    });
    twigs.chain(dots).collect()
}

fn bars(values: &[f64]) -> Html {
    let data =
        [Interval::new(-0.5, values.len() as f64 - 0.5), Interval::around(values.iter().copied().chain([0.0, 1e-9]))];
    let frame = Frame { data, area: AREA, em: SIZE.em };
    let bar = |(place, &value): (usize, &f64)| {
        let [left, right] = [-0.36, 0.36].map(|side| place as f64 + side);
        frame.polygon("column", &[[left, 0.0], [left, value], [right, value], [right, 0.0]])
    };
    values.iter().enumerate().map(bar).collect()
}

fn scatter(rows: &[Vec<f64>]) -> Html {
    let frame =
        Frame { data: [0, 1].map(|axis| Interval::around(rows.iter().map(|row| row[axis]))), area: AREA, em: SIZE.em };
    rows.iter().map(|row| circle("column", frame.pixel([row[0], row[1]]), 1.5)).collect()
}

/// A request that is quickly answered.
fn request(example: &Example) -> Request {
    let of_data = |analysis| {
        example
            .document()
            .options
            .into_iter()
            .filter(|option| option.0 == "column")
            .fold(Request::new(analysis, example.text), |request, (name, value)| request.option(name, value))
    };
    match example.tab() {
        "quadrangle" => of_data(Analysis::Risk).option("plots", "on"),
        "plan" => Request::new(Analysis::Decompose, example.text),
        "regression" => of_data(Analysis::Regress).option("plots", "on"),
        _ => Request::new(Analysis::Solve, example.text)
            .option("node-limit", MOST_NODES)
            .option("textbook", "on")
            .option("proof", "off"),
    }
}

fn thumbnail(shown: &Shown, tab: &str) -> Option<Html> {
    match &shown.report.answer {
        Answer::Risk(report) => return Some(bars(&report.plots.as_ref()?.distribution.probabilities)),
        Answer::Decompose(report) => return Some(crate::views::blocks::thumbnail(report.cutting.as_ref()?, SIZE)),
        Answer::Staged(report) => {
            let network = shown
                .report
                .drawings
                .sketch
                .as_deref()
                .and_then(|sketch| staged::thumbnail("", Some((report, sketch)), SIZE));
            return network
                .or_else(|| Some(bars(&Vec::from_iter(report.scenarios.iter().map(|scenario| scenario.worst)))));
        }
        Answer::Regress(report) => return Some(scatter(&report.points)),
        _ => {}
    }
    let (outline, report) = (shown.outline(), shown.solved()?);
    let tree = shown
        .record()
        .map(|record| &record.tree)
        .filter(|tree| tree.nodes.len() > 2 && (tab == "tree" || outline.variables.len() > 3));
    Some(match (tree, &outline.plane, &outline.space) {
        (Some(tree), ..) => branches(tree),
        (_, Some(plane), _) => region(plane, optimum(report)),
        (_, _, Some(space)) => {
            let scene = Scene::of(space, [false; 3], &[]);
            let sight = Sight::new(&scene, SIZE, Stand::USUAL.eye, 1.2);
            html! { <>{ sight.solid("", &scene.solid, &space.walls) }{ for optimum(report).map(|spot| circle("optimum", sight.pixel(spot), 4.0)) }</> }
        }
        _ if report.variables.is_empty() => bars(&outline.right_sides[..outline.rows.len().min(MOST_BARS)]),
        _ => bars(
            &report
                .variables
                .iter()
                .filter(|variable| !is_auxiliary(variable.0))
                .take(MOST_BARS)
                .map(|variable| variable.1.value)
                .collect::<Vec<_>>(),
        ),
    })
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub session: Session,
    pub close: Callback<()>,
}

#[component]
pub fn Course(Props { session, close }: &Props) -> Html {
    let all = || CHAPTERS.iter().flat_map(|chapter| chapter.1);
    let (drawn, redraw) = (use_mut_ref(Vec::<Html>::new), use_force_update());
    let next = all().nth(drawn.borrow().len());
    let run = use_run("", next.map(request));
    if let Some(example) = next.filter(|_| run.phase != Phase::Running) {
        let shown = run.shown.filter(|_| run.is_current);
        drawn.borrow_mut().push(
            shown
                .and_then(|shown| thumbnail(&shown, example.tab()))
                .or_else(|| crate::views::network::thumbnail(example.text, SIZE))
                .or_else(|| staged::thumbnail(example.text, None, SIZE))
                .unwrap_or_default(),
        );
        redraw.force_update();
    }
    let mut thumbnails = drawn.borrow().clone().into_iter();
    let mut card = |example: &'static Example| {
        let session = session.clone();
        let (note, question) = example.note_and_question();
        html! {
            <button type="button" class="card example" onclick={close.reform(move |_| session.open(Tab::fresh(example.document())))}>
                <svg aria-hidden="true" viewBox="0 0 120 100">{ for thumbnails.next() }</svg>
                <strong>{ example.document().title() }</strong><span>{ note }</span><em>{ question }</em>
            </button>
        }
    };
    let chapter = |(number, (title, examples)): (usize, &(&str, &'static [Example]))| {
        html! { <><h3>{ format!("{}. {title}", number + 1) }</h3><div class="cards course">{ for examples.iter().map(&mut card) }</div></> }
    };
    CHAPTERS.iter().enumerate().map(chapter).collect()
}
