//! The agents of a consensus: their prices coming together, and all that left them.

use crate::controls::{brief, colour, row, select, stepper, table};
use crate::desk::Desk;
use crate::player::Player;
use crate::plot::{Chart, Series};
use leeway::internal::engine::report::DecomposeReport;
use leeway::internal::model::Interval;
use leeway::internal::model::decomposition::{Agreement, Exchange};
use leeway::internal::model::number::counted;
use yew::prelude::*;

const MOST_COLUMNS: usize = 5;

pub fn prices(desk: &Desk, report: &DecomposeReport, Agreement { exchanges, .. }: &Agreement) -> Html {
    let Some(last) = exchanges.last().filter(|last| !last.prices.is_empty()) else {
        return html! { <p class="caption">{ "There are no prices to agree on." }</p> };
    };
    let rows = &report.master.rows[..last.prices.len()];
    let link = rows.iter().position(|row| Some(&row[..]) == desk.view("link")).unwrap_or(0);
    let line = |value: &dyn Fn(&Exchange) -> f64| exchanges.iter().map(|it| [it.iteration as f64, value(it)]).collect();
    let name = |agent: usize| if last.sent.len() <= 5 { report.block_name(agent) } else { "" };
    let agents = (0..last.sent.len())
        .map(|agent| Series::new(&format!("{} thin", colour(agent)), name(agent), line(&|it| it.sent[agent][link])));
    let series: Vec<Series> = agents.chain([Series::new("usual", "common", line(&|it| it.prices[link]))]).collect();
    // Prices at the cap, while the first columns cannot meet the rows, would flatten all else.
    let window = Interval::new(-3.0, 3.0).scaled(last.prices[link].abs()).shifted(last.prices[link]);
    let window = if window.width() > 1e-6 { window } else { Interval::FREE };
    let logarithm =
        |class, label, value: fn(&Exchange) -> f64| Series::new(class, label, line(&|it| value(it).max(1e-12).log10()));
    let residuals = vec![
        logarithm("colour-0 thin", "disagreement", |it| it.dual_residual),
        logarithm("colour-1 thin", "violation", |it| it.primal_residual),
        logarithm("bound thin", "tolerance", |it| it.tolerance),
        logarithm("colour-4", "penalty ρ", |it| it.penalty),
    ];
    let theorems = report.theorems().into_iter().map(|[name, found, most]| row(&name, [found, most]));
    html! {
        <>
            <div class="controls">{ select("The price of", rows.to_vec(), &rows[link], desk.on(|desk, row| desk.set_view("link", Some(row)))) }</div>
            <div class="pair">
                <Chart {series} {window} axes={["iteration", "price"]} description={format!("Each agent's price of {}, which ends at {}.", rows[link], brief(last.prices[link]))} />
                <Chart series={residuals} window={Interval::at_least(last.tolerance.log10() - 3.0)} axes={["iteration", "log₁₀"]} description="The two residuals, their tolerance and the penalty." />
            </div>
            { table("The thesis's bounds", &["", "Measured", "At most"], theorems) }
        </>
    }
}

pub fn messages(
    desk: &Desk,
    report: &DecomposeReport,
    Agreement { exchanges, verdicts, iterations, .. }: &Agreement,
) -> Html {
    let last = exchanges.len();
    let number = desk.view("message").and_then(|number| number.parse().ok()).unwrap_or(1usize).clamp(1, last.max(1));
    let Some(exchange) = exchanges.get(number - 1) else { return Html::default() };
    let shown = |prices: &[f64]| {
        Vec::from_iter(
            prices.iter().take(MOST_COLUMNS).map(|&price| brief(if price.abs() < 1e-12 { 0.0 } else { price })),
        )
    };
    let header: Vec<&str> =
        ["From"].into_iter().chain(report.master.rows.iter().take(MOST_COLUMNS).map(String::as_str)).collect();
    let sent = exchange.sent.iter().enumerate().map(|(agent, prices)| row(report.block_name(agent), shown(prices)));
    let answers = verdicts.get(exchange.round - 1).into_iter().flatten().enumerate().map(|(agent, it)| {
        row(
            report.block_name(agent),
            [if it.has_new_column { "yes" } else { "no" }.to_owned(), brief(it.cost), brief(it.least)],
        )
    });
    let place = if report.workers == 0 {
        "beside the coordinator".to_owned()
    } else {
        format!("in {}", counted(report.workers, "worker"))
    };
    html! {
        <>
            <div class="controls"><Player desk={desk.clone()} name="message" value={number} first=1 {last} />{ stepper(desk, "message", "Record", number, 1..=last) }</div>
            <div class="pair messages">
                <section class="stack">
                    <h2>{ format!("Prices in iteration {}", exchange.iteration) }</h2>
                    { table("Prices sent", &header, sent.chain([row("The coordinator, to all", shown(&exchange.prices))])) }
                </section>
                <section class="stack">
                    <h2>{ format!("Scalars after round {}", exchange.round) }</h2>
                    { table("Scalars sent", &["From", "New column", "Its cost", "Its part of the bound"], answers) }
                </section>
            </div>
            <p class="caption">{ format!(
                "The agents ran {place}. Each sent {} of {}, and a few scalars after each of {}. No row, cost or column left it until the end.",
                counted(*iterations, "vector"), counted(report.master.rows.len(), "price"), counted(verdicts.len(), "round")
            ) }</p>
        </>
    }
}
