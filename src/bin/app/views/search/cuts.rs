//! The root's cuts one by one, each with its derivation.

use crate::controls::{activity, brief, checkbox, stepper};
use crate::picture::{Picture, Slicing};
use crate::run::use_run;
use crate::views::Props;
use leeway::Analysis;
use leeway::internal::engine::prose::listing;
use leeway::internal::geometry::HalfPlane;
use leeway::internal::mip::CutFamily;
use leeway::internal::mip::record::Derivation;
use yew::prelude::*;

const MOST_CUTS: usize = 200;

#[component]
pub fn CutsView(Props { desk, shown }: &Props) -> Html {
    let outline = shown.outline();
    let families = desk.view("families").unwrap_or(if outline.plane.is_some() { "gomory" } else { "all" });
    let is_on = |family: &CutFamily| families == "all" || families.split(',').any(|name| name == family.names().0);
    let fixed = [
        ("textbook", "on"),
        ("branching", "auto"),
        ("presolve", "off"),
        ("propagation", "off"),
        ("heuristics", "none"),
        ("node-limit", "1"),
        ("cut-rounds", "25"),
        ("cuts", families),
    ];
    let run = use_run(
        desk.text(),
        Some(
            fixed.into_iter().fold(desk.request(Analysis::Solve), |request, (name, value)| request.option(name, value)),
        ),
    );
    let switches = CutFamily::ALL.map(|family| {
        let others: Vec<CutFamily> =
            CutFamily::ALL.into_iter().filter(|other| *other != family && is_on(other)).collect();
        let toggle = desk.on(move |desk, on: bool| {
            let names: Vec<&str> = others.iter().chain(on.then_some(&family)).map(|family| family.names().0).collect();
            desk.set_view("families", Some(if names.is_empty() { "none".to_owned() } else { names.join(",") }));
            desk.set_view("cut", None);
        });
        checkbox(family.names().1, is_on(&family), toggle)
    });
    let controls = html! { <div class="controls"><fieldset class="small" aria-label="Families of cuts">{ for switches }</fieldset>{ activity(&run) }</div> };
    let Some((cutting, record)) = run
        .shown
        .as_ref()
        .filter(|cutting| cutting.source.text == shown.source.text)
        .and_then(|cutting| Some((cutting, cutting.record()?)))
    else {
        return controls;
    };
    let cuts = &record.cuts[..record.cuts.len().min(MOST_CUTS)];
    let count = desk.view("cut").and_then(|count| count.parse().ok()).unwrap_or(1).min(cuts.len());
    let variable = |column: usize| cutting.variable_name(column).to_owned();
    let source = |row: usize| match row.checked_sub(record.height) {
        Some(cut) => (format!("cut {}", cut + 1), record.cuts.get(cut).map_or(1.0, Derivation::unit)),
        None => (outline.rows.get(row).map_or("a row for a condition".to_owned(), |row| row.name.clone()), 1.0),
    };
    let story = match count.checked_sub(1).map(|index| &cuts[index]) {
        Some(cut) => {
            let values = cut
                .point
                .iter()
                .enumerate()
                .filter(|value| value.1.abs() > 1e-9 || cut.point.len() <= 3)
                .collect::<Vec<_>>();
            let point = listing(
                values.into_iter().map(|(column, &value)| format!("{} = {}", variable(column), brief(value))),
                8,
            );
            html! { <><strong>{ format!("Cut {count}, {}: {}.", cut.family.names().1, cut.inequality(&variable)) }</strong>{ format!(" It cuts off {point}. {}", cut.story(&source)) }</> }
        }
        None if cuts.is_empty() => {
            "These families find no cut: the relaxation's optimum is whole, or none of them applies.".into()
        }
        None => "The relaxation, before any cut.".into(),
    };
    let side = |cut: &Derivation| HalfPlane {
        normal: [0, 1].map(|axis| cut.entries.iter().find(|entry| entry.0 == axis).map_or(0.0, |entry| entry.1)),
        limit: cut.limit,
    };
    let slicing = Slicing {
        cuts: cuts[..count].iter().map(side).collect(),
        point: cuts[..count].last().and_then(|cut| cut.point[..].try_into().ok()),
    };
    let list = cuts.iter().enumerate().map(|(index, cut)| {
        let onclick = desk.on(move |desk, _| desk.set_view("cut", Some((index + 1).to_string())));
        html! { <li><button type="button" class="quiet" aria-current={(index + 1 == count).to_string()} {onclick}>{ cut.inequality(&variable) }</button></li> }
    });
    html! {
        <>
            { controls }
            <div class="controls">{ stepper(desk, "cut", "Cuts added", count, 0..=cuts.len()) }</div>
            if outline.plane.is_some() && record.helpers.is_empty() {
                <Picture desk={desk.clone()} shown={shown.clone()} {slicing} />
                <p class="caption story" aria-live="polite">{ story }</p>
            } else {
                <p class="caption story" aria-live="polite">{ story }</p>
                <ol class="cut-list">{ for list }</ol>
            }
        </>
    }
}
