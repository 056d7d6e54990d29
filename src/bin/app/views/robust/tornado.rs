//! Each term moved alone, against all of them moved together.

use super::PartProps;
use super::range::sides;
use crate::controls::{activity, brief, notes, show};
use crate::run::use_run;
use leeway::Analysis;
use leeway::internal::engine::report::{Answer, Swing};
use leeway::internal::model::{Interval, Sense};
use yew::prelude::*;

const MOST_BARS: usize = 40;

#[component]
pub fn Tornado(props: &PartProps) -> Html {
    let run = use_run(props.desk.text(), Some(props.desk.request(Analysis::Tornado)));
    let (Some(report), Some(Answer::Tornado(tornado))) = (props.report(), run.answer()) else { return activity(&run) };
    let joint = Interval::around(sides(report).map(|(_, extreme)| extreme.value));
    let mut swings: Vec<(&String, &Swing, Interval)> =
        tornado.terms.iter().filter_map(|(name, swing)| Some((name, swing, swing.objective?))).collect();
    swings.sort_by(|a, b| b.2.width().total_cmp(&a.2.width()));
    let scale = Interval::around(
        swings.iter().map(|swing| swing.2).chain([joint]).flat_map(<[f64; 2]>::from).filter(|end| end.is_finite()),
    );
    let place = |value: f64| if scale.width() > 0.0 { 100.0 * (value - scale.low) / scale.width() } else { 50.0 };
    let bar = |values: Interval| {
        let middle = values.nearest(report.nominal.unwrap_or(values.middle()));
        let [left, right] = if report.sense == Sense::Maximize { ["worst", "best"] } else { ["best", "worst"] };
        let part = |class: &'static str, from: f64, to: f64| html! { <i {class} style={format!("left:{:.2}%;width:{:.2}%", place(from), place(to) - place(from))} /> };
        html! {
            <>
                <td>{ brief(values.low) }</td>
                <td class="swing">{ part(left, values.low, middle) }{ part(right, middle, values.high) }{ for report.nominal.map(|value| part("now", value, value)) }</td>
                <td class="after">{ brief(values.high) }</td>
            </>
        }
    };
    let rows = swings.iter().take(MOST_BARS).map(|&(name, swing, values)| html! {
        <tr>
            <th scope="row">
                <button type="button" class="quiet" onclick={props.desk.show_curve(name.clone())}>{ name }</button>
                <small>{ format!("{} to {}{}", brief(swing.range.low), brief(swing.range.high), if swing.breaks { ", not all solvable" } else { "" }) }</small>
            </th>
            { bar(values) }
        </tr>
    });
    let caption = swings.first().filter(|_| joint.width() >= 0.0).map(|(name, _, values)| {
        format!("Alone, {name} matters most: it moves the optimal value over a range of {}. Together the terms move it over {}.", show(values.width()), show(joint.width()))
    });
    html! {
        <>
            { activity(&run) }
            <div data-figure=""><table class={classes!("tornado", run.freshness())} aria-label="The optimal value as each term moves alone">
                if joint.width() >= 0.0 { <tr class="strong"><th scope="row">{ "All together" }</th>{ bar(joint) }</tr> }
                { for rows }
            </table>{ crate::plot::saving() }</div>
            <p class="caption">{ for caption }{ for (swings.len() > MOST_BARS).then(|| format!(" The {MOST_BARS} widest are shown.")) }</p>
            { notes(&tornado.warnings.iter().filter(|warning| !report.warnings.contains(warning)).cloned().collect::<Vec<_>>()) }
        </>
    }
}
