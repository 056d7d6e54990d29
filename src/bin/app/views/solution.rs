//! The solution and its sensitivity, as tables with bars and sentences.

use super::Props;
use crate::controls::{button, colour, row, show, table};
use crate::desk::Desk;
use leeway::internal::engine::report::{Answer, ConstraintReport, SolveReport, Status, VariableReport};
use leeway::internal::model::{Interval, TermKind};
use yew::prelude::*;

/// Rows of each table shown at first, and added by each "Show more".
const PAGE: usize = 100;

#[component]
pub fn SolutionView(Props { desk, shown }: &Props) -> Html {
    let limit = use_state(|| PAGE);
    let Answer::Solve(report) = &shown.report.answer else { return Html::default() };
    if report.variables.is_empty() {
        return without_solution(report);
    }
    // Without an outline there is no term to follow, as for a semidefinite program.
    let desk = Some(desk).filter(|_| !shown.outline().variables.is_empty());
    let has_ranges = report.variables.values().any(|variable| variable.reduced_cost.is_some());
    let columns = |all: &'static [&'static str], plain: usize| if has_ranges { all } else { &all[..plain] };
    let variables = report.variables.iter().take(*limit).map(|(name, variable)| variable_rows(desk, name, variable));
    let constraints = report
        .constraints
        .iter()
        .take(*limit)
        .enumerate()
        .map(|(index, (name, constraint))| constraint_rows(desk, index, name, constraint));
    let more = {
        let limit = limit.clone();
        Callback::from(move |_| limit.set(*limit * 2))
    };
    html! {
        <>
            if report.nodes.is_some() {
                <p class="caption">{ "Shadow prices and ranges do not hold for integer models. What if and Robust analyse the relaxation." }</p>
            }
            { table("Variables", columns(&["Variable", "Value", "Cost", "Reduced cost", "Costs with the same solution"], 3), variables) }
            if !report.constraints.is_empty() {
                { table("Constraints", columns(&["Constraint", "Activity", "Limit", "Shadow price", "Limits with the same price"], 3), constraints) }
            }
            if report.variables.len().max(report.constraints.len()) > *limit {
                <p class="caption">{ format!("The first {} of each are shown. ", *limit) }{ button("Show more", more) }</p>
            }
        </>
    }
}

fn without_solution(report: &SolveReport) -> Html {
    match (&report.ray, report.status) {
        (Some(ray), _) => html! {
            <>
                <p class="caption">{ "From any feasible point, each step in this direction stays feasible and improves the objective. A constraint is probably missing." }</p>
                { table("Direction", &["Variable", "Step"], ray.iter().filter(|step| *step.1 != 0.0).take(PAGE).map(|(name, step)| row(name, [show(*step)]))) }
            </>
        },
        (_, Status::Infeasible) => {
            html! { <p class="caption">{ "There is no solution to show. What if finds the values of a limit for which the model becomes feasible." }</p> }
        }
        _ => html! { <p class="caption">{ "There is no solution to show." }</p> },
    }
}

fn variable_rows(desk: Option<&Desk>, name: &str, variable: &VariableReport) -> Html {
    html! {
        <>
            <tr>
                <th scope="row">{ name }</th>
                <td class="strong">{ show(variable.value) }</td>
                <td>{ show(variable.cost) }</td>
                if let Some(reduced_cost) = variable.reduced_cost {
                    <td>{ show(reduced_cost) }</td>
                    <td>{ for variable.cost_range.map(|range| range_bar(range, variable.cost)) }</td>
                }
            </tr>
            { for variable.sentence(name).map(|sentence| sentence_row(desk, TermKind::Cost.spell(name), sentence, None)) }
        </>
    }
}

fn constraint_rows(desk: Option<&Desk>, index: usize, name: &str, constraint: &ConstraintReport) -> Html {
    html! {
        <>
            <tr class={colour(index)} data-row={index.to_string()}>
                <th scope="row"><span class="swatch" />{ name }</th>
                <td class="strong">{ show(constraint.activity) }</td>
                <td>{ show(constraint.rhs) }</td>
                if let Some(dual) = constraint.dual {
                    <td>{ show(dual) }</td>
                    <td>{ for constraint.rhs_range.filter(|_| constraint.rhs.is_finite()).map(|range| range_bar(range, constraint.rhs)) }</td>
                }
            </tr>
            { sentence_row(desk, TermKind::Rhs.spell(name), constraint.sentence(name), Some(index)) }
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
