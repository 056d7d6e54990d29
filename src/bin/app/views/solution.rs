//! The solution and its sensitivity, as tables with bars and sentences.

use super::Props;
use crate::controls::{brief, button, colour, input_of, show, table};
use crate::desk::Desk;
use crate::scroller::Scroller;
use leeway::internal::engine::page::Subject;
use leeway::internal::engine::prose::{Pivot, telling_fraction};
use leeway::internal::engine::report::{ConstraintReport, VariableReport};
use leeway::internal::model::number::counted;
use leeway::internal::model::{Interval, TermKind, is_auxiliary};
use yew::prelude::*;

/// Longer tables lose their sentences, and scroll.
const MOST_TOLD: usize = 60;
const MOST_PRINTED: usize = 1500;
const VARIABLES: [&str; 5] = ["Variable", "Value", "Cost", "Reduced cost", "Costs with the same solution"];
const CONSTRAINTS: [&str; 5] = ["Constraint", "Activity", "Limit", "Shadow price", "Limits with the same price"];

#[component]
pub fn SolutionView(props: &Props) -> Html {
    let (Props { desk, shown }, filter) = (props, use_state(String::new));
    let matches = use_memo((shown.clone(), (*filter).clone()), |(shown, filter)| {
        let found = |names: &mut dyn Iterator<Item = &String>| {
            names
                .enumerate()
                .filter(|name| name.1.contains(filter) && (!is_auxiliary(name.1) || filter.starts_with('_')))
                .map(|name| name.0)
                .collect::<Vec<_>>()
        };
        shown
            .solved()
            .map(|report| [found(&mut report.variables.keys()), found(&mut report.constraints.keys())])
            .unwrap_or_default()
    });
    let Some(report) = shown.solved() else { return Html::default() };
    if report.variables.is_empty() {
        return super::reasons::without_solution(props, report);
    }
    let is_long = report.variables.len().max(report.constraints.len()) > MOST_TOLD;
    let width = if report.variables.values().any(|variable| variable.reduced_cost.is_some()) { 5 } else { 3 };
    let is_for_print = desk.view("tab") == Some("report");
    let list = |kind: usize, label: &'static str, header: &'static [&'static str]| {
        let (desk, shown, matches, count) = (desk.clone(), shown.clone(), matches.clone(), matches[kind].len());
        let row = Callback::from(move |place: usize| {
            let (desk, index) =
                (Some(&desk).filter(|_| shown.outline().subject == Subject::Linear), matches[kind][place]);
            let rows = shown.solved().and_then(|report| match kind {
                0 => report
                    .variables
                    .get_index(index)
                    .map(|(name, variable)| variable_rows(desk, name, variable, count <= MOST_TOLD)),
                _ => report.constraints.get_index(index).map(|(name, row)| {
                    constraint_rows(desk, (index, shown.outline().is_redundant(index)), name, row, count <= MOST_TOLD)
                }),
            });
            rows.unwrap_or_default()
        });
        match count {
            0 => Html::default(),
            1..=MOST_TOLD => table(label, header, (0..count).map(|place| row.emit(place))),
            _ if is_for_print => html! {
                <>
                    { table(label, header, (0..count.min(MOST_PRINTED)).map(|place| row.emit(place))) }
                    if count > MOST_PRINTED { <p class="note">{ format!("These are the first {MOST_PRINTED} of {count}. The CSV has them all.") }</p> }
                </>
            },
            _ => html! { <Scroller {label} {header} {count} {row} /> },
        }
    };
    let oninput = {
        let filter = filter.setter();
        Callback::from(move |event: InputEvent| filter.set(input_of(&event).value()))
    };
    let standing = report.proof_sentence().or(report.check_sentence().map(str::to_owned));
    let remarks = [standing, report.uniqueness_sentence()].into_iter().flatten().collect::<Vec<_>>().join(" ");
    let can_prove = report.proof.is_none() && (width == 5 || report.nodes.is_some());
    let prove = (can_prove && desk.document().options.get("proof").is_none_or(|proof| proof != "on"))
        .then(|| button("Prove it exactly", desk.on(|desk, _| desk.set_option("proof", Some("on".to_owned())))));
    html! {
        <>
            if report.nodes.is_some() {
                <p class="caption">{ "Shadow prices and ranges do not hold for integer models. What if and Robust analyse the relaxation." }</p>
            }
            if !remarks.is_empty() || prove.is_some() { <p class="caption standing">{ remarks }{ for prove }</p> }
            if is_long || !filter.is_empty() || shown.outline().has_measure {
                <div class="controls">
                    <label class="field">{ "Names with" }<input type="text" value={(*filter).clone()} {oninput} /></label>
                    <span class="note">{ format!("{} and {}.", counted(matches[0].len(), "variable"), counted(matches[1].len(), "constraint")) }</span>
                </div>
            }
            { for report.pivots().iter().filter(|_| filter.is_empty()).map(pivot) }
            { list(0, "Variables", &VARIABLES[..width]) }
            { list(1, "Constraints", &CONSTRAINTS[..if shown.outline().subject == Subject::Curved { 4 } else { width }]) }
            if shown.outline().has_measure { <p class="note">{ "The reformulation's own variables and rows start with _, and show when that is searched for." }</p> }
        </>
    }
}

fn pivot(Pivot { title, columns, rows }: &Pivot) -> Html {
    let cell = |value: &Option<f64>| html! { <td class={if *value == Some(0.0) { "zero" } else { "strong" }}>{ for value.map(brief) }</td> };
    let title = if title.is_empty() { "Variable" } else { title };
    let header: Vec<&str> = [title].into_iter().chain(columns.iter().map(String::as_str)).collect();
    let lines = rows
        .iter()
        .map(|(name, values)| html! { <tr><th scope="row">{ name }</th>{ for values.iter().map(cell) }</tr> });
    html! { <div class="pivot-table">{ table(&format!("{title} by subscript"), &header, lines) }</div> }
}

/// The number, and its fraction where that says more.
fn exactly(value: f64, exact: Option<&String>) -> Html {
    html! { <>{ show(value) }{ for telling_fraction(exact, value).map(|fraction| html! { <small class="exact">{ fraction }</small> }) }</> }
}

fn variable_rows(desk: Option<&Desk>, name: &str, variable: &VariableReport, is_told: bool) -> Html {
    html! {
        <>
            <tr title={variable.sentence(name).filter(|_| !is_told)}>
                <th scope="row">{ name }</th>
                <td class="strong">{ exactly(variable.value, variable.exact_value.as_ref()) }</td>
                <td>{ show(variable.cost) }</td>
                if let Some(reduced_cost) = variable.reduced_cost {
                    <td>{ show(reduced_cost) }</td>
                    <td>{ for variable.cost_range.map(|range| range_bar(range, variable.cost)) }</td>
                }
            </tr>
            { for variable.sentence(name).filter(|_| is_told).map(|sentence| sentence_row(desk, TermKind::Cost.spell(name), sentence, None)) }
        </>
    }
}

fn constraint_rows(
    desk: Option<&Desk>,
    (index, is_redundant): (usize, bool),
    name: &str,
    constraint: &ConstraintReport,
    is_told: bool,
) -> Html {
    html! {
        <>
            <tr class={colour(index)} data-row={index.to_string()} title={(!is_told).then(|| constraint.sentence(name))}>
                <th scope="row"><span class="swatch" />{ name }if is_redundant { <small class="mark">{ " redundant" }</small> }</th>
                <td class="strong">{ show(constraint.activity) }</td>
                <td>{ show(constraint.rhs) }</td>
                if let Some(dual) = constraint.dual {
                    if let Some([down, up]) = constraint.dual_sides {
                        <td>{ format!("↓ {}  ↑ {}", show(down), show(up)) }</td>
                    } else {
                        <td>{ exactly(dual, constraint.exact_dual.as_ref()) }</td>
                    }
                    if let Some(range) = constraint.rhs_range { <td>{ for constraint.rhs.is_finite().then(|| range_bar(range, constraint.rhs)) }</td> }
                }
            </tr>
            if is_told { { sentence_row(desk, TermKind::Rhs.spell(name), constraint.sentence(name), Some(index)) } }
        </>
    }
}

fn sentence_row(desk: Option<&Desk>, term: String, sentence: String, row: Option<usize>) -> Html {
    let link = desk.map(|desk| html! {
        <button type="button" class="quiet" aria-label={format!("What if {term} moves")} onclick={desk.show_curve(term.clone())}>{ "What if" }</button>
    });
    html! { <tr class={classes!("sentence", row.map(colour))} data-row={row.map(|row| row.to_string())}><td colspan="5">{ sentence }{ for link }</td></tr> }
}

/// `range` as a bar with a mark at `current`. An infinite end runs off the side.
fn range_bar(range: Interval, current: f64) -> Html {
    let finite = Interval::around([range.low, range.high, current].into_iter().filter(|value| value.is_finite()));
    let (from, to) =
        (if range.low.is_finite() { 0.0 } else { 45.0 }, if range.high.is_finite() { 100.0 } else { 55.0 });
    let share =
        if finite.width() > 0.0 { (current - finite.low) / finite.width() } else { f64::from(range.high.is_finite()) };
    let class = classes!(
        "range",
        range.low.is_infinite().then_some("open-low"),
        range.high.is_infinite().then_some("open-high")
    );
    html! {
        <div {class}>
            <span>{ show(range.low) }</span>
            <span class="track"><i style={format!("left:{:.1}%", from + share * (to - from))} /></span>
            <span>{ show(range.high) }</span>
        </div>
    }
}
