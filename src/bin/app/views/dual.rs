//! The dual beside the primal.

use super::{Props, refusal};
use crate::controls::{activity, brief, colour, show};
use crate::picture::{Figure, Lesson};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::report::{Answer, Condition, DualityReport, Pair, Problem};
use yew::prelude::*;

fn side(condition: &Condition) -> Html {
    let class = classes!((condition.slack == Some(0.0)).then_some("tight"));
    html! { <td {class}><span>{ &condition.relation }</span><small>{ condition.state() }</small></td> }
}

fn pair(pair: &Pair) -> Html {
    html! {
        <tr class={pair.row.map_or("bound".to_owned(), colour)} data-row={pair.row.map(|row| row.to_string())}>
            { side(&pair.primal) }<th scope="row"><span class="link">{ &pair.name }</span></th>{ side(&pair.dual) }
        </tr>
    }
}

fn goal(problem: &Problem) -> Html {
    html! { <td><span>{ &problem.goal }</span><small>{ problem.objective.map_or(problem.status.word().to_owned(), |value| format!("is {}", show(value))) }</small></td> }
}

/// The normals that make up the costs, and that sum in words.
fn combination(report: &DualityReport, costs: [f64; 2]) -> (Lesson, String) {
    let priced = report.pairs.iter().filter_map(|pair| {
        Some((pair, pair.price.filter(|&price| price != 0.0)?, <[f64; 2]>::try_from(&pair.normal[..]).ok()?))
    });
    let normal = |(pair, price, normal): (&Pair, f64, [f64; 2])| {
        (
            pair.row.map_or("bound".to_owned(), colour),
            format!("{} × {}", brief(price), pair.name),
            normal.map(|entry| price * entry),
        )
    };
    let vector = |[x, y]: [f64; 2]| format!("({}, {})", brief(x), brief(y));
    let terms: Vec<String> =
        priced.clone().map(|(_, price, normal)| format!("{} × {}", brief(price), vector(normal))).collect();
    let sentence = format!(
        " The objective is made of the tight limits' normals, each times its price: {} = {}.",
        vector(costs),
        terms.join(" + ")
    );
    (
        Lesson { normals: priced.map(normal).collect(), ..Lesson::default() },
        if terms.is_empty() { String::new() } else { sentence },
    )
}

#[component]
pub fn DualView(props: &Props) -> Html {
    let (Props { desk, shown }, run) = (props, use_run(props.desk.text(), Some(props.desk.request(Analysis::Duality))));
    if let Some(refusal) =
        refusal(desk, &run, &[("solution", "Solution has the shadow prices"), ("export", "Export writes the dual")])
    {
        return refusal;
    }
    let Some(Answer::Duality(report)) = run.answer() else {
        return html! { <div class="controls">{ activity(&run) }</div> };
    };
    let plane =
        shown.outline().plane.as_ref().filter(|_| shown.record().is_none() && report.primal.objective.is_some());
    let (lesson, sentence) = plane.map(|plane| combination(report, plane.costs)).unzip();
    html! {
        <div class={classes!("part", run.freshness())}>
            <p class="lead">{ report.headline() }{ if shown.record().is_some() { " The primal here is the relaxation." } else { "" } }</p>
            <div class="pair beside-table">
            <div class="table" tabindex="0" role="group" aria-label="Complementary pairs">
                <table class="duality">
                    <thead><tr><th scope="col">{ "Primal" }</th><th scope="col">{ "Pair" }</th><th scope="col">{ "Dual" }</th></tr></thead>
                    <tbody>
                        <tr class="goal">{ goal(&report.primal) }<th scope="row">{ "objective" }</th>{ goal(&report.dual) }</tr>
                        { for report.pairs.iter().map(pair) }
                    </tbody>
                </table>
            </div>
            if lesson.is_some() { <Figure desk={desk.clone()} shown={shown.clone()} {lesson} /> }
            </div>
            <p class="caption">{ "Each dual variable is named after its row, and is that row's shadow price." }{ for sentence }</p>
        </div>
    }
}
