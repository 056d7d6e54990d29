//! The report as a file, and the model or its dual in another format.

use super::Props;
use crate::bridge;
use crate::controls::{activity, button, checkbox, notes, select};
use crate::desk::Desk;
use crate::picture::Figure;
use crate::run::{Phase, use_run};
use leeway::internal::engine::page::Subject;
use leeway::internal::engine::report::Answer;
use leeway::internal::formats::Format;
use leeway::{Analysis, Report};
use std::rc::Rc;
use yew::prelude::*;

/// The preview shows this many characters.
const PREVIEW: usize = 4000;

/// Replaces the text, as one step of undo.
fn adopt(desk: &Desk, text: &str, format: Format) {
    desk.set_view(
        "file",
        (format != Format::Lw).then(|| format!("{}.{}", desk.document().stem(), format.describe().2)),
    );
    desk.set_option("format", None);
    desk.rewrite(text.to_owned(), true);
}

pub fn report_buttons(desk: &Desk, report: &Rc<Report>) -> Html {
    let save = |extension: &'static str, write: fn(&Report) -> String| {
        let report = Rc::clone(report);
        desk.on(move |desk, _| {
            bridge::download(&format!("{}-report.{extension}", desk.document().stem()), &write(&report))
        })
    };
    html! { <>{ button("Download CSV", save("csv", Report::to_csv)) }{ button("Download JSON", save("json", Report::to_json)) }</> }
}

#[component]
pub fn ExportView(Props { desk, shown }: &Props) -> Html {
    let format = desk.view("to").and_then(Format::named).filter(|format| Format::WRITTEN.contains(format)).unwrap_or(
        if matches!(shown.outline().subject, Subject::Curved | Subject::Staged) { Format::Lw } else { Format::Cplex },
    );
    let (is_dual, is_linear) = (desk.view("dual").is_some(), !shown.outline().variables.is_empty());
    let request = desk
        .request(Analysis::Convert)
        .option("to", format.describe().0)
        .option("dual", is_dual)
        .option("expand", desk.view("expand").is_some());
    let run = use_run(desk.text(), is_linear.then_some(request));
    let with_text = |act: fn(&Desk, &str, Format)| {
        let converted = run.shown.clone().filter(|_| run.is_current);
        desk.on(move |desk, _| {
            if let Some(Answer::Convert(report)) = converted.as_ref().map(|shown| &shown.report.answer) {
                act(desk, &report.text, report.format);
            }
        })
    };
    let download = with_text(|desk, text, format| {
        bridge::download(&format!("{}.{}", desk.document().stem(), format.describe().2), text)
    });
    let choose = desk.on(|desk, title: String| {
        desk.set_view(
            "to",
            Format::WRITTEN
                .iter()
                .map(|format| format.describe())
                .find(|names| names.1 == title)
                .map(|names| names.0.to_owned()),
        )
    });
    html! {
        <>
            <h2>{ "The report" }</h2>
            <div class="controls">
                { report_buttons(desk, &shown.report) }
                if shown.solved().is_some() { { button("Print view", desk.on(|desk, _| desk.set_view("tab", Some("report".to_owned())))) } }
            </div>
            if is_linear {
                <h2>{ "The model" }</h2>
                <div class="controls">
                    { select("As", Format::WRITTEN.map(|format| format.describe().1.to_owned()).into(), format.describe().1, choose) }
                    { checkbox("Its dual", is_dual, desk.on(|desk, on: bool| desk.set_view("dual", on.then(|| "on".to_owned())))) }
                    if format == Format::Lw && shown.outline().is_expanded {
                        { checkbox("Written out", desk.view("expand").is_some(), desk.on(|desk, on: bool| desk.set_view("expand", on.then(|| "on".to_owned())))) }
                    }
                    { button("Download", download) }
                    if format != Format::Latex { { button("Put in the editor", with_text(|desk, text, format| { desk.set_view("dual", None); adopt(desk, text, format) })) } }
                    { activity(&run) }
                </div>
            }
            if let Some(Answer::Convert(report)) = run.answer().filter(|_| !matches!(run.phase, Phase::Refused(_))) {
                { notes(&report.warnings) }
                <pre class={classes!("preview", run.freshness())} tabindex="0" role="group" aria-label="Preview">{ crate::plot::shortened(&report.text, PREVIEW) }</pre>
            }
        </>
    }
}

/// The model, its picture and its solution on one sheet.
pub fn report(props: &Props) -> Html {
    let (Props { desk, shown }, outline) = (props, props.shown.outline());
    html! {
        <div class="stack report">
            <div class="controls">{ button("Print", Callback::from(|_| _ = bridge::window().print())) }</div>
            <h2>{ desk.document().title() }</h2>
            <pre class="preview">{ crate::plot::shortened(&shown.source.text, 3 * PREVIEW) }</pre>
            if outline.plane.is_some() || outline.space.is_some() { <Figure desk={desk.clone()} shown={shown.clone()} is_beside=true /> }
            <super::solution::SolutionView ..props.clone() />
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct ConverterProps {
    pub desk: Desk,
}

/// A button that rewrites the text in the notation.
#[component]
pub fn Converter(ConverterProps { desk }: &ConverterProps) -> Html {
    let is_wanted = use_state(|| false);
    let run = use_run(desk.text(), is_wanted.then(|| desk.request(Analysis::Convert)));
    use_effect_with(run.shown.clone().filter(|_| run.is_current), {
        let (desk, is_wanted) = (desk.clone(), is_wanted.setter());
        move |shown| {
            if let Some(Answer::Convert(report)) = shown.as_ref().map(|shown| &shown.report.answer) {
                is_wanted.set(false);
                // What the notation could not keep stays on record in the text.
                let lost: String = report
                    .warnings
                    .iter()
                    .filter(|note| !note.starts_with("line "))
                    .map(|note| format!("# Note: {note}.\n"))
                    .collect();
                adopt(&desk, &(lost + &report.text), Format::Lw);
            }
        }
    });
    html! { <>{ button("Convert to the notation", Callback::from(move |_| is_wanted.set(true))) }{ activity(&run) }</> }
}
