//! The radius, the method, and the forms that write a new model.

use crate::controls::{brief, button, control, input_of, option};
use crate::desk::Desk;
use crate::maker::Maker;
use leeway::Analysis;
use leeway::internal::engine::options::{self, Specification};
use leeway::internal::engine::report::StagedReport;
use leeway::internal::formats::failures::Risks;
use leeway::internal::formats::{coast, design, matpower, power};
use leeway::internal::model::staged::Radius;
use yew::prelude::*;

fn known(analysis: Analysis, names: &'static [&str]) -> impl Iterator<Item = &'static Specification> {
    names.iter().filter_map(move |name| options::of(analysis).find(|known| known.name == *name))
}

/// One rule for the radius takes the place of the others. An empty value leaves it to the model.
pub fn set_rule(desk: &Desk, rule: &str, value: &str) {
    Radius::RULES
        .iter()
        .for_each(|&name| desk.set_option(name, (name == rule && !value.is_empty()).then(|| value.to_owned())));
}

/// Where `radius` stands among the rungs, on a logarithmic scale between two.
pub fn position(ladder: &[f64], radius: f64) -> f64 {
    let above = ladder.partition_point(|&rung| rung < radius).min(ladder.len().max(1) - 1);
    match ladder.get(above.wrapping_sub(1)..=above) {
        Some(&[low, high]) if high != radius => {
            let share = (high / radius).ln() / (high / low).ln();
            above as f64 - if share.is_normal() { share } else { 0.5 }
        }
        _ => above as f64,
    }
}

pub fn main(desk: &Desk, analysis: Analysis, report: &StagedReport) -> Html {
    let given = desk.document().options.get("radius").and_then(|radius| radius.parse().ok());
    let (ladder, radius) = (report.ladder.clone(), given.unwrap_or(report.radius));
    let (value, max) = (position(&ladder, radius).round().to_string(), (ladder.len() - 1).to_string());
    let oninput = desk.on(move |desk, event: InputEvent| {
        ladder
            .get(input_of(&event).value_as_number() as usize)
            .into_iter()
            .for_each(|rung| set_rule(desk, "radius", &rung.to_string()))
    });
    let shown = if radius.is_finite() { brief(radius) } else { "inf".to_owned() };
    let field = |known| control(known, &shown, desk.on(|desk, value: String| set_rule(desk, "radius", &value)));
    let names = if analysis == Analysis::Relief { &["variant"] } else { &["method"] };
    html! {
        <>
            <span class="field tuner radius">
                { for known(analysis, &["radius"]).map(field) }<small>{ "average" }</small>
                <input type="range" aria-label="Radius, as a slider" aria-valuetext={shown.clone()} min="0" {max} {value} {oninput} /><small>{ "robust" }</small>
            </span>
            { for known(analysis, names).map(|known| option(desk, known)) }
        </>
    }
}

/// From the numbers of a form that ends in samples and a seed.
fn risks(numbers: &[usize]) -> Risks {
    let (samples, seed) = (numbers[numbers.len() - 2], numbers[numbers.len() - 1] as u64);
    Risks { samples, tests: 1000, rarity: 0.1, impact: 100.0, seed }
}

const SAMPLES: (&str, usize, usize) = ("Samples", 10, 1000);
const SEED: (&str, usize, usize) = ("Seed", 1, 999_999_999);

pub fn more(desk: &Desk, analysis: Analysis, report: &StagedReport, buttons: Option<Html>) -> Html {
    let is_coast = analysis == Analysis::Relief;
    let rule = |known: &'static Specification| {
        let value = desk.document().options.get(known.name).map_or("", String::as_str);
        control(known, value, desk.on(|desk, value: String| set_rule(desk, known.name, &value)))
    };
    let names: &[&str] = match &report.method[..] {
        _ if is_coast => &[
            "samples",
            "tests",
            "seed",
            "intensities",
            "separation",
            "screening",
            "gap",
            "opening",
            "capacity",
            "served",
            "price",
            "haulage",
            "shortage",
        ],
        "lift" => &["failures", "lifting", "reformulation", "penalty", "penalty-check"],
        "extensive" => &["failures"],
        _ => &["failures", "reformulation", "penalty", "penalty-check"],
    };
    let make = desk.on(move |desk, numbers: Vec<usize>| {
        let text = if is_coast {
            coast::write(numbers[0], numbers[1], numbers[2] as u64)
        } else {
            design::write(numbers[0].max(2), numbers[1], risks(&numbers))
        };
        desk.set_option("storms", None);
        desk.rewrite(text, true);
    });
    let (label, fields): (_, &[_]) = match is_coast {
        true => ("Replace by this coast", &[("Towns", 30, 200), ("Sites", 15, 200), ("Its seed", 1, SEED.2)]),
        false => ("Replace by this network", &[("Nodes", 8, 40), ("Goods", 4, 40), SAMPLES, SEED]),
    };
    let onchange = desk.on(|desk, event: Event| {
        desk.set_option("storms", Some(input_of(&event).value()).filter(|it| !it.trim().is_empty()))
    });
    html! {
        <details class="settings small">
            <summary>{ "Rules for the radius, and more" }</summary>
            <div class="controls choices">
                { for known(analysis, &["confidence", "nu", "folds"]).map(rule) }
                { button("Back to the first radius", desk.on(|desk, _| set_rule(desk, "", ""))) }
            </div>
            <div class="controls choices">
                { for known(analysis, names).map(|known| option(desk, known)) }
                if is_coast {
                    <label class="field">{ "Storms seen" }<textarea rows="2" cols="34" placeholder="landfall, reach, angle, intensity" value={desk.document().options.get("storms").cloned().unwrap_or_default()} {onchange} /></label>
                }
            </div>
            <div class="controls choices"><Maker {fields} {label} {make} />{ for buttons }</div>
        </details>
    }
}

/// Rewrites a MATPOWER case as a model in which lines fail.
#[component]
pub fn Outages(crate::views::export::ConverterProps { desk }: &crate::views::export::ConverterProps) -> Html {
    let make = desk.on(|desk, numbers: Vec<usize>| {
        if let Ok(grid) = matpower::read(desk.text()) {
            desk.set_view("file", None);
            desk.set_option("format", None);
            desk.rewrite(power::write(&grid, Some(risks(&numbers))), true);
        }
    });
    html! { <Maker fields={&[SAMPLES, SEED][..]} label="Let lines fail" {make} /> }
}
