//! What lies behind a game's values: the strategies' flows, the search, and the effect of Γ.

use crate::controls::{brief, button, checkbox, row, show, table};
use crate::desk::Desk;
use crate::plot::histogram::{Form, Histogram};
use crate::plot::{Chart, Series};
use crate::run::Shown;
use crate::views::tree;
use leeway::internal::engine::prose::{listing, percent};
use leeway::internal::engine::report::{Distribution, InterdictReport, StrategyReport};
use leeway::internal::mip::Fate;
use leeway::internal::mip::record::Sample;
use leeway::internal::model::{Interval, Network};
use yew::prelude::*;

const BINS: usize = 30;

fn series(class: &str, label: &str, points: Vec<[f64; 2]>, stepped: bool) -> Series {
    Series { stepped, ..Series::new(class, label, points) }
}

/// The chance of more than each flow, under the reference distribution.
fn exceedance(report: &InterdictReport, range: Interval) -> Html {
    let curve = |(class, (name, strategy)): (&str, (&str, &StrategyReport))| {
        let steps = strategy.outcomes(&report.reference).into_iter().scan(1.0, |above, (flow, probability)| {
            *above -= probability;
            Some([flow, above.max(0.0)])
        });
        series(class, name, [[range.low, 1.0]].into_iter().chain(steps).chain([[range.high, 0.0]]).collect(), true)
    };
    let series: Vec<Series> = ["colour-1", "colour-0"]
        .into_iter()
        .zip(report.strategies().filter(|strategy| strategy.0 != "deterministic"))
        .map(curve)
        .collect();
    html! { <Chart {series} from_zero=false axes={["flow", "chance of more"]} description={report.comparison().unwrap_or_default()} /> }
}

pub fn strategies(desk: &Desk, report: &InterdictReport, network: &Network) -> Html {
    let is_reference = desk.view("reference").is_some();
    let flows = report.strategies().flat_map(|strategy| &strategy.1.plans).flat_map(|plan| plan.flows.iter().copied());
    let range = Interval::new(0.0, 1.08 * flows.fold(f64::MIN_POSITIVE, f64::max));
    let side = |(name, strategy): (&str, &StrategyReport)| {
        let mut probabilities = vec![0.0; BINS];
        for (flow, probability) in
            strategy.outcomes(if is_reference { &report.reference } else { &strategy.worst_distribution })
        {
            probabilities[((BINS as f64 * flow / range.high) as usize).min(BINS - 1)] += probability;
        }
        let distribution = Distribution { range, probabilities, worst_case: Vec::new(), cumulative: Vec::new() };
        let worst = strategy
            .worst_distribution
            .iter()
            .filter(|scenario| *scenario.1 > 0.0)
            .map(|(scenario, &probability)| format!("{scenario} {}", percent(probability)));
        html! {
            <section class="stack strategy">
                <h2>{ format!("The {name} strategy") }</h2>
                <Histogram {distribution} form={Form::Histogram} marks={vec![("worst", "worst CVaR", strategy.value)]} name="flow" />
                { table(&format!("Plans of the {name} strategy"), &["Arcs cut", "Probability"], strategy.plans.iter().map(|plan| row(&plan.title(), [percent(plan.probability)]))) }
                <p class="note">
                    { format!("Its worst distribution: {}.", listing(worst.collect::<Vec<_>>().into_iter(), 5)) }
                    { for strategy.out_of_sample.map(|value| format!(" On fresh scenarios its CVaR is {}.", brief(value))) }
                </p>
            </section>
        }
    };
    html! {
        <>
            if let Some(comparison) = report.comparison() { <p class="lead">{ comparison }</p>{ exceedance(report, range) } }
            <div class="controls settings small">
                { checkbox("Under the reference distribution, not the worst", is_reference, desk.on(|desk, on: bool| desk.set_view("reference", on.then(|| "on".to_owned())))) }
                if !network.loadings.is_empty() && report.randomized.out_of_sample.is_none() {
                    { button("Try both on fresh scenarios", desk.on(|desk, _| desk.set_option("simulate", Some("20000".to_owned())))) }
                }
            </div>
            <div class="pair">{ for report.strategies().filter(|strategy| strategy.0 != "given").map(side) }</div>
        </>
    }
}

pub fn search(desk: &Desk, shown: &Shown) -> Html {
    let Some(record) = shown.record() else { return Html::default() };
    let line = |value: fn(&Sample) -> Option<f64>| {
        record.log.iter().filter_map(|sample| Some([sample.nodes as f64, value(sample)?])).collect()
    };
    let series = vec![
        series("best", "best strategy", line(|sample| sample.incumbent), true),
        series("colour-1", "bound", line(|sample| sample.bound), true),
    ];
    let chosen = desk.view("node").and_then(|node| record.tree.nodes.get(node.parse::<usize>().ok()?));
    let story = match chosen.map(|node| (&node.values[..], node.bound, node.fate)) {
        Some(([low, high], Some(bound), fate)) => {
            let outcome = if fate == Fate::Branched {
                "The plans of the relaxation want different thresholds, so it is split."
            } else {
                "That rules out a better strategy, within the gap."
            };
            format!(
                "With the threshold ζ between {} and {}, no strategy is below {}. {outcome}",
                show(*low),
                show(*high),
                show(bound)
            )
        }
        _ => "Each node is an interval of the CVaR's threshold ζ, with its lower bound. Choose one to see its story."
            .to_owned(),
    };
    html! {
        <>
            <div class="pair">
                { tree::figure(desk, shown, &record.tree) }
                <Chart {series} axes={["nodes", "worst-case CVaR"]} description="The best strategy and the bound as the search goes on." />
            </div>
            <p class="caption story" aria-live="polite">{ story }</p>
        </>
    }
}

pub fn sweep(report: &InterdictReport) -> Html {
    let gain = |&[gamma, mixed, single]: &[f64; 3]| {
        [gamma, if mixed > 0.0 { 100.0 * (single / mixed - 1.0).max(0.0) } else { 0.0 }]
    };
    let Some([gamma, most]) = report.sweep.iter().map(gain).rev().max_by(|a, b| a[1].total_cmp(&b[1])) else {
        return Html::default();
    };
    let sentence = match most > 1e-6 {
        true => format!(
            "The best single plan is up to {}% worse than the best mixture, at Γ = {}. With a known distribution, randomising never helps.",
            brief(most),
            brief(gamma)
        ),
        false => "Randomising helps at none of these Γ.".to_owned(),
    };
    let values = |side: usize| report.sweep.iter().map(|point| [point[0], point[side]]).collect();
    html! {
        <>
            <div class="pair">
                <Chart series={vec![series("best", "", report.sweep.iter().map(gain).collect(), false)]} axes={["Γ", "gain in %"]} description={sentence.clone()} />
                <Chart series={vec![series("colour-0", "deterministic", values(2), false), series("colour-1", "randomised", values(1), false)]} axes={["Γ", "worst-case CVaR"]} description="Both strategies' values against Γ." />
            </div>
            <p class="caption">{ sentence }</p>
        </>
    }
}
