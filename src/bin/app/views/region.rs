//! The Picture tab: the region, or a section of it, and a switch for each row.

use super::Props;
use crate::controls::{activity, colour, input_of, option, select, tabs_for};
use crate::desk::Desk;
use crate::picture::{self, Figure};
use crate::run::{Phase, Shown, Source, use_run};
use leeway::Analysis;
use leeway::internal::engine::options::{self, names_in};
use leeway::internal::engine::report::Answer;
use std::rc::Rc;
use yew::prelude::*;

const MOST_SWITCHES: usize = 24;
/// More variables than these are typed, not picked from a list.
const MOST_LISTED: usize = 400;
const NO_THIRD: &str = "(none)";

pub fn view(props: &Props) -> Html {
    let (Props { desk, shown }, outline) = (props, props.shown.outline());
    let caption =
        outline.plane.as_ref().zip(shown.solved()).map(|(plane, report)| picture::caption(plane, report, outline));
    html! {
        <>
            if outline.plane.is_some() || (crate::IS_WHOLE && outline.space.is_some()) {
                <Figure desk={desk.clone()} shown={shown.clone()} />
            } else if crate::IS_WHOLE {
                <SectionView ..props.clone() />
            }
            if let Some(caption) = caption { <p class="caption">{ caption }</p> }
            if (1..=MOST_SWITCHES).contains(&outline.rows.len()) { { switches(desk, shown) } }
        </>
    }
}

fn switches(desk: &Desk, shown: &Shown) -> Html {
    let outline = shown.outline();
    let listed = desk.document().options.get("without").map_or("", String::as_str);
    let switch = |(row, name): (usize, &str)| {
        let is_off = |name: &&str| names_in(listed).any(|off| off == *name);
        let others: Vec<&str> =
            outline.rows.iter().map(|row| &row.name[..]).filter(|other| *other != name).filter(is_off).collect();
        let lists = [[&others[..], &[name]].concat().join(";"), others.join(";")];
        let onchange = desk.on(move |desk, event: Event| {
            let list = Some(lists[usize::from(input_of(&event).checked())].clone()).filter(|list| !list.is_empty());
            desk.set_option("without", list);
        });
        html! {
            <label class={classes!("switch", colour(row))} data-row={row.to_string()}>
                <input type="checkbox" checked={!is_off(&name)} {onchange} /><span>{ name }</span>
                if outline.is_redundant(row) { <small>{ "redundant" }</small> }
            </label>
        }
    };
    html! { <fieldset class="switches" aria-label="Constraints in force">{ for outline.rows.iter().map(|row| &row.name[..]).enumerate().map(switch) }</fieldset> }
}

#[component]
fn SectionView(Props { desk, shown }: &Props) -> Html {
    let run = use_run(desk.text(), Some(desk.request(Analysis::Section)));
    let latest = run.shown.clone().filter(|_| !matches!(run.phase, Phase::Refused(_)));
    let small = use_memo(latest.clone(), |latest| {
        let (outline, report) = latest.as_ref()?.report.drawings.section.as_deref()?.clone();
        Some(Shown {
            source: Rc::new(Source { text: String::new(), outline }),
            report: Rc::new(Answer::Solve(Box::new(report)).into()),
        })
    });
    let report = latest
        .as_ref()
        .and_then(|latest| if let Answer::Section(report) = &latest.report.answer { Some(report) } else { None });
    let names: Vec<String> =
        shown.outline().variables.iter().take(MOST_LISTED + 1).map(|variable| variable.name.clone()).collect();
    let chosen: Vec<String> =
        report.map_or_else(|| names.iter().take(2).cloned().collect(), |report| report.variables.clone());
    let picker = |(place, label): (usize, &str)| {
        let all = chosen.clone();
        let choose = desk.on(move |desk, name: String| {
            let mut all = all.clone();
            all.resize(3, NO_THIRD.to_owned());
            // Choosing another axis's variable swaps the two.
            let before = std::mem::replace(&mut all[place], name.clone());
            (0..3).filter(|&other| other != place).for_each(|other| {
                if all[other] == name {
                    all[other].clone_from(&before)
                }
            });
            all.retain(|name| name != NO_THIRD);
            desk.set_view("camera", None);
            desk.set_option("variables", Some(all.join(";")));
        });
        let is_offered = |name: &&String| place < 2 || chosen.len() > 2 || !chosen.contains(name);
        let choices = (place == 2)
            .then(|| NO_THIRD.to_owned())
            .into_iter()
            .chain(names.iter().filter(is_offered).cloned())
            .collect();
        select(label, choices, chosen.get(place).map_or(NO_THIRD, String::as_str), choose)
    };
    if names.len() < 2 {
        return html! { <p class="caption">{ "A picture needs two variables. What if shows how this one moves." }</p> };
    }
    html! {
        <>
            <div class="controls">
                { tabs_for(desk, Analysis::Section, "kind", &["Projection", "Slice"]) }
                if names.len() <= MOST_LISTED {
                    { for ["Across", "Up", "Third"].into_iter().enumerate().map(picker) }
                } else {
                    { for options::of(Analysis::Section).find(|known| known.name == "variables").map(|known| option(desk, known)) }
                }
                { activity(&run) }
            </div>
            if let Some((small, report)) = (*small).clone().zip(report) {
                <div class={classes!("part", run.freshness())}>
                    <p class="lead">{ report.headline() }{ if shown.record().is_some() { " It is that of the relaxation." } else { "" } }</p>
                    <Figure desk={desk.clone()} shown={small} />
                </div>
            }
        </>
    }
}
