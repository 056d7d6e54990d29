//! The classical tools beside the robust range, and the paper's relaxation with its families of constraints.

use super::PartProps;
use super::range::sides;
use crate::controls::{activity, button, option, row, show, table};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::options::{self, Kind};
use leeway::internal::engine::prose::{self, percent};
use leeway::internal::engine::report::{Answer, ClassicalReport, RobustReport};
use yew::prelude::*;

const MOST_ROWS: usize = 100;

#[component]
pub fn Methods(props: &PartProps) -> Html {
    let desk = &props.desk;
    // Asked for, since it may take seconds.
    let wanted = desk.view("relaxation").is_some();
    let run = use_run(desk.text(), wanted.then(|| desk.request(Analysis::Robust).option("method", "relaxation")));
    let Some(report) = props.report() else { return Html::default() };
    let relaxed = if let Some(Answer::Robust(relaxed)) = run.answer() { Some(relaxed) } else { None };
    let bounds = relaxed.map(|relaxed| {
        let rows = sides(report).zip(sides(relaxed)).map(|((side, known), (_, outer))| {
            // A value of 0 has no size, so the range's width stands in.
            let width = sides(report).map(|(_, end)| end.value.abs()).fold(f64::MIN_POSITIVE, f64::max);
            let gap = (outer.bound - known.value).abs() / if known.value == 0.0 { width } else { known.value.abs() };
            let proof = if outer.proven { "proven" } else if outer.bound.is_finite() { "numerical" } else { "no bound" };
            row(side, [show(known.value), show(outer.bound), percent((gap * 1e6).round() / 1e6), proof.to_owned()])
        });
        let too_large = relaxed.warnings.iter().filter(|warning| !report.warnings.contains(warning)).cloned();
        html! { <>{ table("The relaxation's bounds", &["Case", "Attained", "Bound", "Gap", "Standing"], rows) }{ crate::controls::notes(&too_large.collect::<Vec<_>>()) }</> }
    });
    html! {
        <>
            <h2>{ "The classical tools" }</h2>
            { report.classical.as_ref().map_or_else(|| html! { <p class="caption">{ "They need a nominal optimum, fixed row coefficients and a finished analysis." }</p> }, |tools| classical(report, tools)) }
            <h2>{ "The semidefinite relaxation alone" }</h2>
            <p class="caption">{ "Xu and Burer bound both cases with it. Switch off a family of its constraints to see what that family is worth." }</p>
            if wanted {
                <div class="controls">
                    { for options::of(Analysis::Robust).filter(|known| matches!(known.kind, Kind::Switch)).map(|known| option(desk, known)) }
                    { activity(&run) }
                </div>
                <div class={run.freshness()}>{ for bounds }</div>
            } else {
                <div class="controls">{ button("Solve the relaxation", desk.on(|desk, _| desk.set_view("relaxation", Some("on".to_owned())))) }</div>
            }
        </>
    }
}

fn classical(report: &RobustReport, tools: &ClassicalReport) -> Html {
    let rows = report.terms.iter().take(MOST_ROWS).map(|(name, term)| {
        let basis = tools.ranges[name];
        let covered = [term.range.low, term.range.high].iter().all(|&end| basis.excess(end) <= 1e-9 * end.abs());
        row(name, [prose::range(term.range), prose::range(basis), if covered { "yes" } else { "no" }.to_owned()])
    });
    let tolerance = match report.terms.values().all(|term| term.nominal == 0.0) {
        true => "says nothing here: it is a share of the nominal values, and they are all 0.".to_owned(),
        false => {
            format!("is {}: all terms may be off by that much at once with the same basis.", percent(tools.tolerance))
        }
    };
    let rule = |side: &str, sum: f64| {
        format!(
            "{} at the {side} data, so it {}",
            percent(sum),
            if sum <= 1.0 + 1e-9 { "applies" } else { "says nothing" }
        )
    };
    html! {
        <>
            <p class="caption">{ "Each says only how far the data can move before the nominal basis changes. The robust range goes on past that." }</p>
            { table("One term at a time", &["Term", "In the set, alone", "Same basis, alone", "Covered"], rows) }
            <ul class="assurances">
                <li><strong>{ "The 100% rule " }</strong>{ format!("adds up to {}; and to {}.", rule("worst", tools.rule_at_worst), rule("best", tools.rule_at_best)) }</li>
                <li><strong>{ "Wendell's tolerance " }</strong>{ tolerance }</li>
            </ul>
        </>
    }
}
