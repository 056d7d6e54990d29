//! The network or the coast, with the decision on it and what one scenario does to it.

use crate::controls::{amount, brief, select};
use crate::desk::Desk;
use crate::plot::{Frame, Labels, Size, circle, line, points, px, saving, use_size};
use leeway::internal::engine::prose::percent;
use leeway::internal::engine::report::{ScenarioReport, StagedReport};
use leeway::internal::formats::coast;
use leeway::internal::geometry::{Point, graph_layout};
use leeway::internal::model::Interval;
use leeway::internal::model::relief::{ANGLES, Coast, REACHES, Storm};
use leeway::internal::model::staged::{Site, Sketch};
use leeway::internal::notation::columns::Data;
use yew::prelude::*;

const MOST_OFFERED: usize = 100;

/// A node or an arc.
#[derive(Clone, Default, PartialEq)]
struct Part {
    name: String,
    /// What the first stage puts there, if it can put anything.
    decided: Option<f64>,
    /// What the scenario does there.
    harm: f64,
    is_exposed: bool,
}

#[derive(Clone, Default, PartialEq, Properties)]
struct Atlas {
    nodes: Vec<(Point, Part)>,
    arcs: Vec<([usize; 2], Part)>,
    footprint: Vec<Point>,
}

impl Atlas {
    fn of_sketch(sketch: &Sketch, report: &StagedReport, scenario: Option<&ScenarioReport>) -> Self {
        let places = if sketch.places.is_empty() {
            graph_layout::relaxed(sketch.nodes.len(), &sketch.arcs)
        } else {
            sketch.places.clone()
        };
        let nodes = places
            .into_iter()
            .zip(&sketch.nodes)
            .map(|(place, name)| (place, Part { name: name.clone(), ..Part::default() }));
        let mut atlas = Self {
            nodes: nodes.collect(),
            arcs: sketch.arcs.iter().map(|&ends| (ends, Part::default())).collect(),
            footprint: Vec::new(),
        };
        let mut change = |name: &str, change: &dyn Fn(&mut Part)| match sketch.site_of(name) {
            Some(Site::Node(node)) => change(&mut atlas.nodes[node].1),
            Some(Site::Arc(arc)) => change(&mut atlas.arcs[arc].1),
            None => {}
        };
        for (name, variable) in report.variables.iter().filter(|it| it.1.is_linking) {
            change(name, &|part| *part.decided.get_or_insert(0.0) += variable.value);
        }
        scenario.iter().flat_map(|it| &it.values).for_each(|(name, value)| change(name, &|part| part.harm += value));
        atlas
    }

    fn of_coast(coast: &Coast, report: &StagedReport, storm: Storm) -> Self {
        let node = |town: &leeway::internal::model::relief::Town| {
            let value = |family: &str| report.variables.get(&format!("{family}[{}]", town.name)).map(|it| it.value);
            (
                town.place,
                Part {
                    name: town.name.clone(),
                    decided: value("stock").or(value("open")),
                    harm: 0.0,
                    is_exposed: town.landfall > 0.0,
                },
            )
        };
        let [x, y] = coast.towns[storm.landfall].place;
        let rim = (0..=36).map(|step| (storm.angle + 5.0 * f64::from(step)).to_radians());
        let footprint = rim.map(|turn| [x + storm.reach * turn.cos(), y + storm.reach * turn.sin()]).collect();
        let mut atlas = Self { nodes: coast.towns.iter().map(node).collect(), arcs: Vec::new(), footprint };
        coast.needs(storm).into_iter().for_each(|(town, need)| atlas.nodes[town].1.harm = need);
        atlas
    }

    /// With one scale on both axes.
    fn frame(&self, size: Size) -> Frame {
        let area = [size.width, size.height].map(|length| Interval::new(1.6 * size.em, length - 1.6 * size.em));
        let extents = [0, 1].map(|axis| Interval::around(self.nodes.iter().map(|node| node.0[axis])));
        let scale = (extents[0].width() / area[0].width()).max(extents[1].width() / area[1].width()).max(1e-9);
        let data = [0, 1].map(|axis| {
            Interval::new(-0.5, 0.5).scaled(scale * area[axis].width().max(1.0)).shifted(extents[axis].middle())
        });
        Frame { data, area, em: size.em }
    }

    fn shapes(&self, frame: &Frame, mut labels: Option<&mut Labels>) -> Html {
        let (em, pixel) = (frame.em, |node: usize| frame.pixel(self.nodes[node].0));
        let most = |sizes: &mut dyn Iterator<Item = f64>| sizes.map(f64::abs).fold(1e-300, f64::max);
        let (widest, largest) = (
            most(&mut self.arcs.iter().filter_map(|it| it.1.decided)),
            most(&mut self.nodes.iter().filter_map(|it| it.1.decided)),
        );
        let (hardest, is_coast) = (most(&mut self.nodes.iter().map(|it| it.1.harm)), !self.footprint.is_empty());
        let arc = |&([from, to], ref part): &([usize; 2], Part)| {
            // Each of two opposite arcs keeps to its right.
            let ([a, b], is_paired) = ([pixel(from), pixel(to)], self.arcs.iter().any(|other| other.0 == [to, from]));
            let aside = if is_paired { 0.26 * em / (b[0] - a[0]).hypot(b[1] - a[1]).max(1.0) } else { 0.0 };
            let ends = [a, b].map(|[x, y]| [x - aside * (b[1] - a[1]), y + aside * (b[0] - a[0])]);
            let (share, middle) = (
                part.decided.map(|value| value.abs() / widest),
                [0, 1].map(|axis| 0.5 * (ends[0][axis] + ends[1][axis])),
            );
            let class = classes!(
                "road",
                share.map(|share| if share > 1e-6 { "built" } else { "unbuilt" }),
                (part.harm != 0.0).then_some("failed")
            );
            html! { <g {class} stroke-width={px(em * (0.1 + 0.32 * share.unwrap_or(0.2)))}>{ line("", ends) }if part.harm != 0.0 { { cross(middle, 0.5 * em) } }</g> }
        };
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by_key(|&node| (self.nodes[node].1.decided.unwrap_or(0.0) == 0.0, self.nodes[node].1.harm == 0.0));
        let half = |part: &Part| {
            part.decided.filter(|&it| it != 0.0).map(|value| em * (0.3 + 0.35 * (value.abs() / largest).sqrt()))
        };
        if let Some(labels) = &mut labels {
            order.iter().for_each(|&node| labels.avoid(pixel(node), half(&self.nodes[node].1).unwrap_or(0.3 * em)));
            for (place, part) in order.iter().map(|&node| (pixel(node), &self.nodes[node].1)) {
                let amount = part.decided.filter(|&it| it != 0.0 && !(is_coast && it == 1.0));
                let label = amount.map_or(part.name.clone(), |it| {
                    format!("{}: {}", part.name, if it > 1e4 { format!("{:.0}k", it / 1e3) } else { brief(it) })
                });
                labels.near(
                    if half(part).is_some() {
                        "of-node"
                    } else if part.harm != 0.0 {
                        "worst"
                    } else {
                        "corner"
                    },
                    &label,
                    place,
                    [1.0, -1.0],
                );
            }
        }
        let node = |&node: &usize| {
            let ([x, y], part) = (pixel(node), &self.nodes[node].1);
            let depot = half(part).map(|half| html! { <rect class="depot" x={px(x - half)} y={px(y - half)} width={px(2.0 * half)} height={px(2.0 * half)} rx="2" /> });
            html! {
                <g>
                    if part.harm != 0.0 { { circle("need", [x, y], em * (0.45 + 0.75 * (part.harm.abs() / hardest).sqrt())) } }
                    { depot.unwrap_or_else(|| circle(classes!("vertex", part.is_exposed.then_some("exposed")), [x, y], 0.26 * em)) }
                    if part.harm != 0.0 && !is_coast { <g class="road failed">{ cross([x, y], 0.5 * em) }</g> }
                </g>
            }
        };
        let footprint = points(self.footprint.iter().map(|&place| frame.pixel(place)));
        html! { <><polygon class="footprint" points={footprint} /><g>{ for self.arcs.iter().map(arc) }</g><g>{ for order.iter().rev().map(node) }</g></> }
    }
}

fn cross([x, y]: Point, half: f64) -> Html {
    [half, -half].into_iter().map(|slant| line("cross", [[x - half, y - slant], [x + half, y + slant]])).collect()
}

#[component]
fn Map(atlas: &Atlas) -> Html {
    let (node, size) = use_size();
    let drawing = size.map(|size| {
        let mut labels = Labels::within([size.width, size.height].map(|length| Interval::new(0.0, length)), size.em);
        let shapes = atlas.shapes(&atlas.frame(size), Some(&mut labels));
        html! { <svg role="img" aria-label="The places, with the decision and the chosen scenario.">{ shapes }{ labels.finish() }</svg> }
    });
    html! { <div class="canvas atlas" ref={node}>{ for drawing }{ saving() }</div> }
}

fn coast_of(text: &str, intensities: Option<&String>) -> Option<Coast> {
    let count = intensities.and_then(|count| count.parse().ok()).unwrap_or(15usize).clamp(2, 200);
    coast::read(&Data::read(text, false).ok()?, count).ok()
}

fn storm_of(scenario: &ScenarioReport) -> Storm {
    Storm::of(&Vec::from_iter(scenario.values.values().copied()))
}

/// The scenario that gains the most mass.
fn most_feared(report: &StagedReport) -> Option<&ScenarioReport> {
    let gain = |it: &ScenarioReport| (it.worst - it.sampled, report.sense.sign() * it.recourse);
    report.scenarios.iter().max_by(|a, b| gain(a).partial_cmp(&gain(b)).unwrap_or(std::cmp::Ordering::Equal))
}

/// A list for each part of the storm, which the view entry `storm` holds as four numbers.
fn storm_controls(desk: &Desk, coast: &Coast, storm: Storm) -> Html {
    let landfalls = coast
        .towns
        .iter()
        .zip(0..)
        .filter(|town| town.0.landfall > 0.0)
        .map(|(town, place)| (town.name.clone(), f64::from(place)));
    type Choices = Vec<(String, f64)>;
    let lists: [(&str, Choices); 4] = [
        ("Landfall", landfalls.collect()),
        ("Reach", REACHES.map(|it| (format!("{} km", it.0), it.0)).into()),
        ("Heading", ANGLES.map(|it| (Storm { angle: it.0, ..storm }.heading().to_owned(), it.0)).into()),
        ("In need", coast.intensities.iter().map(|&it| (percent(it), it)).collect()),
    ];
    let list = |(part, (label, choices)): (usize, (&str, Choices))| {
        let chosen =
            choices.iter().find(|it| it.1 == storm.scenario()[part]).map(|it| it.0.clone()).unwrap_or_default();
        let names = choices.iter().map(|it| it.0.clone()).collect();
        let choose = desk.on(move |desk, name: String| {
            let mut parts = storm.scenario().to_vec();
            parts[part] = choices.iter().find(|it| it.0 == name).map_or(parts[part], |it| it.1);
            desk.set_view("storm", Some(Vec::from_iter(parts.iter().map(f64::to_string)).join(" ")));
        });
        select(label, names, &chosen, choose)
    };
    lists.into_iter().enumerate().map(list).collect()
}

pub fn view(desk: &Desk, text: &str, report: &StagedReport, sketch: Option<&Sketch>) -> Html {
    let scenario =
        report.scenarios.iter().find(|it| Some(&it.name[..]) == desk.view("scenario")).or(most_feared(report));
    let coast = coast_of(text, desk.document().options.get("intensities")).filter(|_| sketch.is_none());
    let own: Vec<f64> = desk.view("storm").unwrap_or("").split(' ').filter_map(|part| part.parse().ok()).collect();
    let own = coast.as_ref().and_then(|coast| {
        (own.len() == 4).then(|| Storm::of(&own)).filter(|it| it.landfall < coast.towns.len() && it.angle.abs() <= 90.0)
    });
    let storm = coast.as_ref().zip(own.or(scenario.filter(|_| coast.is_some()).map(storm_of)));
    let (atlas, story) = match (sketch, storm) {
        (Some(sketch), _) => (
            Atlas::of_sketch(sketch, report, scenario),
            "Squares and heavy lines are the decision; crosses mark what the scenario hits.".to_owned(),
        ),
        (_, Some((coast, storm))) => {
            let people: f64 = coast.needs(storm).iter().map(|need| need.1).sum();
            (
                Atlas::of_coast(coast, report, storm),
                format!("Squares are depots. This storm leaves {} people in need.", amount(people.round())),
            )
        }
        _ => return Html::default(),
    };
    let scenario = scenario.filter(|_| own.is_none());
    let names =
        report.scenarios.iter().take(MOST_OFFERED).map(|it| it.name.clone()).chain(own.map(|_| "your own".to_owned()));
    let choose = desk.on(|desk, name: String| {
        desk.set_view("storm", None);
        desk.set_view("scenario", Some(name));
    });
    let cost = scenario.map(|it| format!(" Its second stage comes to {}.", amount(it.recourse))).unwrap_or_default();
    html! {
        <>
            <Map ..atlas />
            <div class="controls choices">
                { select("Scenario", names.collect(), scenario.map_or("your own", |it| &it.name), choose) }
                { for storm.map(|(coast, storm)| storm_controls(desk, coast, storm)) }
            </div>
            <p class="caption">{ story }{ cost }</p>
        </>
    }
}

/// For the gallery: a coast needs no report.
pub fn thumbnail(text: &str, solved: Option<(&StagedReport, &Sketch)>, size: Size) -> Option<Html> {
    let atlas = match solved {
        Some((report, sketch)) => Atlas::of_sketch(sketch, report, most_feared(report)),
        None => {
            let coast = coast_of(text, None)?;
            Atlas::of_coast(
                &coast,
                &StagedReport::default(),
                coast.footprints().into_iter().max_by_key(|&it| coast.struck(it).len())?,
            )
        }
    };
    Some(atlas.shapes(&atlas.frame(Size { em: 0.7 * size.em, ..size }), None))
}
