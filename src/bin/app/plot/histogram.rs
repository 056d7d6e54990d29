//! A loss's histogram or distribution function, with its statistic and its risk marked.

use super::{Frame, Labels, line, saving, use_size};
use crate::controls::brief;
use leeway::internal::engine::report::Distribution;
use leeway::internal::model::Interval;
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Histogram,
    Cumulative,
    /// The worst-case weights over the given ones.
    Reweighed,
}

/// A class, a name and a loss.
pub type Mark = (&'static str, &'static str, f64);

#[derive(PartialEq, Properties)]
pub struct Props {
    pub distribution: Distribution,
    pub form: Form,
    pub marks: Vec<Mark>,
    pub name: String,
}

pub fn marks(mean: f64, statistic: Interval, risk: f64) -> Vec<Mark> {
    let ends = if statistic.is_point() { vec![statistic.low] } else { vec![statistic.low, statistic.high] };
    [("worst", "risk", risk)]
        .into_iter()
        .chain(ends.into_iter().map(|end| ("colour-1", "statistic", end)))
        .chain([("bound", "mean", mean)])
        .collect()
}

#[component]
pub fn Histogram(Props { distribution, form, marks, name }: &Props) -> Html {
    let ((node, size), Distribution { range, probabilities, worst_case, cumulative }) = (use_size(), distribution);
    let drawing = size.map(|size| {
        let heights = probabilities.iter().chain(worst_case.iter().filter(|_| *form == Form::Reweighed)).copied();
        let heights = if *form == Form::Cumulative { Interval::new(0.0, 1.0) } else { Interval::around(heights.chain([0.0])) };
        let near = |mark: &&Mark| range.padded(1.0).excess(mark.2) == 0.0;
        let across = Interval::around(marks.iter().filter(near).map(|mark| mark.2).chain([range.low, range.high])).padded(0.03);
        let frame = Frame::new(size, [across, Interval::new(heights.low, heights.high + 0.22 * heights.width())]);
        let bars = |class: &'static str, heights: &[f64], inset: f64| -> Html {
            let edge = |bin: f64| range.low + range.width() * bin / heights.len() as f64;
            let bar = |(bin, &height): (usize, &f64)| {
                let [left, right] = [bin as f64 + inset, bin as f64 + 1.0 - inset].map(edge);
                frame.polygon(class, &[[left, 0.0], [left, height], [right, height], [right, 0.0]])
            };
            heights.iter().enumerate().filter(|bar| bar.1.abs() > 1e-12).map(bar).collect()
        };
        let stairs = cumulative.iter().scan(0.0, |below, &[loss, share]| Some([[loss, std::mem::replace(below, share)], [loss, share]])).flatten();
        let mut labels = Labels::new(&frame);
        let mark = |(place, &(class, label, loss)): (usize, &Mark)| {
            let [foot, top] = [frame.data[1].low, frame.data[1].high].map(|height| frame.pixel([loss, height]));
            labels.near(class, &format!("{label} {}", brief(loss)), [top[0], top[1] + (0.7 + 1.3 * place as f64) * size.em], [1.0, 0.0]);
            line(classes!("edge", class), [foot, top])
        };
        let lines: Html = marks.iter().filter(near).enumerate().map(mark).collect();
        let (title, what) = match form {
            Form::Histogram => ("probability", "Histogram"),
            Form::Cumulative => ("probability of at most this", "Distribution function"),
            Form::Reweighed => ("weight", "Given and worst-case weights"),
        };
        let told: Vec<String> = marks.iter().map(|mark| format!("{} {}", mark.1, brief(mark.2))).collect();
        html! {
            <svg role="img" aria-label={format!("{what} of {name}: {}.", told.join(", "))}>
                { frame.axes([name, title]) }
                <g>{ match form {
                    Form::Histogram => bars("bin", probabilities, 0.04),
                    Form::Cumulative => frame.polyline("curve", [[across.low, 0.0]].into_iter().chain(stairs).chain([[across.high, 1.0]])),
                    Form::Reweighed => html! { <>{ bars("bin", probabilities, 0.04) }{ bars("bin worst", worst_case, 0.25) }</> },
                } }</g>
                <g>{ lines }</g>{ labels.finish() }
            </svg>
        }
    });
    html! { <div class="canvas histogram" ref={node}>{ for drawing }{ saving() }</div> }
}
