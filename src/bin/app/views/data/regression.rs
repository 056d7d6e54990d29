//! Several fits over the scatter.

use crate::controls::{checkbox, colour, select, show, table};
use crate::desk::Desk;
use crate::plot::{Frame, Labels, line, points, saving, use_size};
use leeway::internal::engine::options::names_in;
use leeway::internal::engine::report::RegressReport;
use leeway::internal::geometry::HalfPlane;
use leeway::internal::model::Interval;
use yew::prelude::*;

const OTHERS: [(&str, &str); 6] = [
    ("mean", "Least squares"),
    ("median", "Median"),
    ("quantile(0.1)", "10% quantile"),
    ("quantile(0.9)", "90% quantile"),
    ("huber", "Huber"),
    ("range", "Chebyshev"),
];

/// The everyday name of a fit, if it has one.
fn title(formula: &str) -> &str {
    OTHERS
        .iter()
        .find(|other| formula == other.0 || formula.strip_prefix(other.0).is_some_and(|rest| rest.starts_with('(')))
        .map_or(formula, |other| other.1)
}

#[derive(PartialEq, Properties)]
struct Props {
    report: RegressReport,
    factor: usize,
}

#[component]
fn Scatter(&Props { ref report, factor }: &Props) -> Html {
    let (node, size) = use_size();
    let drawing = size.zip(report.means.get_index(factor)).map(|(size, (name, mean))| {
        let dots = || report.points.iter().map(|row| [row[factor], row[row.len() - 1]]);
        let frame = Frame::new(size, [0, 1].map(|axis| Interval::around(dots().map(|dot| dot[axis])).padded(0.07)));
        let mut labels = Labels::new(&frame);
        let fits = report.fits().enumerate().filter_map(|(number, (formula, _, intercept, slopes))| {
            let centre = intercept + slopes.values().zip(report.means.values()).map(|(slope, mean)| slope * mean).sum::<f64>();
            let ends = HalfPlane { normal: [-slopes[factor], 1.0], limit: centre - slopes[factor] * mean }.segment_in(frame.data)?.map(|end| frame.pixel(end));
            labels.prefer_off(ends);
            Some((number, formula, ends))
        });
        let fits: Vec<_> = fits.collect();
        let mut draw = |&(number, formula, ends): &(usize, &str, _)| {
            labels.along(classes!(colour(number)), title(formula), ends, [0.0, -1.0], None);
            line(classes!("edge", colour(number)), ends)
        };
        let lines: Html = fits.iter().map(&mut draw).collect();
        let width = size.em * if report.points.len() > 300 { 0.2 } else { 0.42 };
        html! {
            <svg role="img" aria-label={format!("{} against {name}, with the fits. The table has their figures.", report.column)}>
                { frame.axes([name, &report.column]) }
                <path class="scatter" stroke-width={width.to_string()} d={dots().map(|dot| format!("M{}h0", points([frame.pixel(dot)]))).collect::<String>()} />
                <g>{ lines }</g>{ labels.finish() }
            </svg>
        }
    });
    html! { <div class="canvas" ref={node}>{ for drawing }{ saving() }</div> }
}

pub fn view(desk: &Desk, report: &RegressReport) -> Html {
    let compared: Vec<&str> =
        desk.document().options.get("compare").into_iter().flat_map(|list| names_in(list)).collect();
    let switch = |(formula, label): (&'static str, &str)| {
        let others: Vec<&str> = compared.iter().copied().filter(|other| *other != formula).collect();
        let lists = [others.join(";"), [&others[..], &[formula]].concat().join(";")];
        checkbox(
            label,
            compared.contains(&formula),
            desk.on(move |desk, on: bool| {
                desk.set_option("compare", Some(lists[usize::from(on)].clone()).filter(|list| !list.is_empty()))
            }),
        )
    };
    let factor = desk.view("factor").and_then(|name| report.means.get_index_of(name)).unwrap_or(0);
    let (names, is_alone): (Vec<String>, _) =
        (report.means.keys().cloned().collect(), desk.document().options.contains_key("factors"));
    let shown = names.get(factor).cloned().unwrap_or_default();
    let rows = report.fits().enumerate().map(|(number, (formula, error, intercept, slopes))| html! {
        <tr class={colour(number)}>
            <th scope="row" title={formula.to_owned()}><span class="swatch" />{ title(formula) }</th>
            { for [error, intercept].into_iter().chain(slopes.values().copied()).map(|value| html! { <td>{ show(value) }</td> }) }
        </tr>
    });
    let header: Vec<&str> =
        ["Fit", "Its own error", "Intercept"].into_iter().chain(names.iter().map(String::as_str)).collect();
    let only = shown.clone();
    html! {
        <>
            <div class="controls settings small">
                <fieldset aria-label="Further fits">{ for OTHERS.map(switch) }</fieldset>
                if names.len() > 1 { { select("Across", names.clone(), &shown, desk.on(|desk, name| desk.set_view("factor", Some(name)))) } }
                if names.len() > 1 || is_alone { { checkbox("This factor alone", is_alone, desk.on(move |desk, on: bool| desk.set_option("factors", on.then(|| only.clone())))) } }
            </div>
            if names.is_empty() {
                <p class="caption">{ "With no other column of numbers, the fit is a constant: the statistic." }</p>
            } else {
                <Scatter report={report.clone()} {factor} />
            }
            if names.len() > 1 { <p class="note">{ "The lines hold the other factors at their means." }</p> }
            { table("Fits", &header, rows) }
        </>
    }
}
