//! The incumbent and the bound over time, and the node log.

use crate::plot::{Chart, Series};
use crate::run::Shown;
use crate::scroller;
use leeway::internal::engine::prose::{NODE_LOG_HEADER, listing, node_log_line};
use leeway::internal::mip::record::Sample;
use leeway::internal::model::Interval;
use leeway::internal::model::number::counted;
use yew::prelude::*;

pub fn view(shown: &Shown) -> Html {
    let (Some(record), Some(search)) = (shown.record(), shown.solved().and_then(|report| report.search.as_ref()))
    else {
        return Html::default();
    };
    // A clock says little about a run of a few milliseconds.
    let by_time = search.seconds >= 0.05;
    let series = |class: &str, label: &str, value: fn(&Sample) -> Option<f64>| {
        let point =
            |sample: &Sample| Some([if by_time { sample.seconds } else { sample.nodes as f64 }, value(sample)?]);
        Series {
            class: class.to_owned(),
            label: label.to_owned(),
            points: record.log.iter().filter_map(point).collect(),
            stepped: true,
        }
    };
    let series = vec![
        series("best", "best solution", |sample| sample.incumbent),
        series("colour-1", "bound", |sample| sample.bound),
    ];
    // A poor first solution would flatten everything after it.
    let core = Interval::around(series[1].points.iter().chain(series[0].points.last()).map(|point| point[1]));
    let window = if core.width() > 0.0 { core.padded(2.0) } else { Interval::FREE };
    let cuts = listing(search.cuts.iter().map(|(family, count)| format!("{count} {family}")), 8);
    let caption = match search.textbook {
        _ if !cuts.is_empty() => format!(
            "The optimum lies between the two lines. Cuts used: {cuts}; {}.",
            counted(search.restarts, "restart")
        ),
        true => {
            "The optimum lies between the two lines. This is plain branch and bound; Options has the rest.".to_owned()
        }
        false => "The optimum lies between the two lines.".to_owned(),
    };
    let source = shown.clone();
    let line = move |index: usize| source.record().map(|record| node_log_line(&record.log[index])).unwrap_or_default();
    html! {
        <>
            <Chart {series} {window} axes={[if by_time { "seconds" } else { "nodes" }, "objective"]} description="The best solution and the bound as the search goes on. The table below has the figures." />
            <p class="caption">{ caption }</p>
            { scroller::plain("Node log", &NODE_LOG_HEADER, record.log.len(), line) }
        </>
    }
}
