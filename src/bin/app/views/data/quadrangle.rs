//! The five numbers and their relations, and the pictures behind them.

use crate::controls::brief;
use crate::plot::histogram::{Form, Histogram, marks};
use crate::plot::{Chart, Series, saving};
use leeway::internal::engine::prose::ends;
use leeway::internal::engine::report::RiskReport;
use leeway::internal::model::number;
use yew::prelude::*;

fn figure(value: f64) -> String {
    number::brief(value, 5).replacen('-', "−", 1)
}

fn diagram(report: &RiskReport) -> Html {
    let corner = |class: &'static str, name: &str, value: String, meaning: &str| html! { <td class={classes!("corner", class)}><b>{ name }</b><strong>{ value }</strong><small>{ meaning }</small></td> };
    let link = |arrow: &str, formula: &str| html! { <td class="link"><span aria-hidden="true">{ arrow }</span><small>{ formula }</small></td> };
    html! {
        <div data-figure="" class="diagram">
            <table role="presentation">
                <tr>
                    { corner("worst", "Risk R", figure(report.risk), "one number for the hazard") }
                    { link("⟷", &format!("R = D + mean, and the mean is {}", brief(report.mean))) }
                    { corner("colour-4", "Deviation D", figure(report.deviation), "how far from constant") }
                </tr>
                <tr>
                    { link("↑", "R = least C + V(X − C)") }
                    { corner("colour-1", "Statistic S", ends(report.statistic, figure), "the C that attains both") }
                    { link("↑", "D = least E(X − C)") }
                </tr>
                <tr>
                    { corner("colour-0", "Regret V", figure(report.regret), "displeasure at the outcomes") }
                    { link("⟷", "V = E + mean") }
                    { corner("colour-5", "Error E", figure(report.error), "how far from 0") }
                </tr>
            </table>
            { saving() }
        </div>
    }
}

pub fn view(tab: &str, report: &RiskReport) -> Html {
    let caption = |words: String| html! { <p class="caption">{ words }</p> };
    let Some(plots) = report.plots.as_ref().filter(|_| tab != "quadrangle") else {
        return html! { <>{ diagram(report) }{ caption(report.properties().to_owned()) }</> };
    };
    let histogram = |form: Form| {
        html! {
            <Histogram distribution={plots.distribution.clone()} {form} marks={marks(report.mean, report.statistic, report.risk)} name={report.column.clone()} />
        }
    };
    match tab {
        "distribution" => {
            html! { <><div class="pair">{ histogram(Form::Histogram) }{ histogram(Form::Cumulative) }</div>{ caption(format!("The risk lies the deviation, {}, above the mean.", brief(report.deviation))) }</> }
        }
        "weights" => {
            html! { <>{ histogram(Form::Reweighed) }{ caption(format!("Wide bars are the given probabilities, and narrow ones the worst. {}", report.envelope())) }</> }
        }
        _ => {
            let sentence = format!(
                "C + V(X − C) is least at the statistic, {}, and its least value is the risk, {}.",
                ends(report.statistic, brief),
                brief(report.risk)
            );
            let series =
                |class: &str, label: String, points| Series { class: class.to_owned(), label, points, stepped: false };
            let top = report.risk + 4.0 * report.deviation.max(0.25 * plots.distribution.range.width());
            let least = vec![[report.statistic.low, report.risk], [report.statistic.high, report.risk]];
            let series = vec![
                series(
                    "unowned",
                    String::new(),
                    plots.trade_off.iter().copied().filter(|point| point[1] <= top).collect(),
                ),
                series("worst", format!("risk {}", brief(report.risk)), least),
            ];
            html! { <><Chart {series} from_zero=false axes={["C", "C + V(X − C)"]} description={sentence.clone()} />{ caption(sentence) }</> }
        }
    }
}
