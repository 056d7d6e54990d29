//! The simplex method step by step, beside the point that it moves.

mod grid;

use super::{Props, refusal};
use crate::bridge;
use crate::controls::{activity, button, checkbox, option, stepper, tabs_for};
use crate::desk::Desk;
use crate::picture::{Figure, Lesson};
use crate::player::Player;
use crate::run::use_run;
use grid::{Grid, spaced};
use leeway::Analysis;
use leeway::internal::engine::options::{self, names_in};
use leeway::internal::engine::report::{Answer, StepsReport};
use yew::prelude::*;

/// Each interior path's name in the report, its label, and its switch's.
const PATHS: [[&str; 3]; 3] = [
    ["barrier", "barrier", "Barrier"],
    ["affine", "affine scaling", "Affine scaling"],
    ["central", "central path", "Central path"],
];

/// A move that is being tried, and that joins the document only if it is allowed.
#[derive(Clone, PartialEq)]
struct Attempt {
    /// What it was tried on.
    request: leeway::Request,
    step: usize,
    moves: String,
}

fn moves_before(desk: &Desk, step: usize) -> Vec<&str> {
    let is_earlier = |written: &&str| {
        written.split(':').next().and_then(|at| at.trim().parse::<usize>().ok()).is_some_and(|at| at < step)
    };
    desk.document().options.get("moves").into_iter().flat_map(|moves| names_in(moves)).filter(is_earlier).collect()
}

fn lesson(desk: &Desk, report: &StepsReport, step: usize) -> Lesson {
    let paths = PATHS.iter().filter(|path| desk.view(path[0]).is_some());
    Lesson {
        walk: report.steps.iter().map(|tableau| tableau.point.clone()).collect(),
        reached: step,
        paths: paths.filter_map(|&[name, label, _]| Some((name, label, report.paths.get(name)?.clone()))).collect(),
        cuts: report.steps[step].cuts.clone(),
        normals: Vec::new(),
    }
}

fn switch(desk: &Desk, name: &'static str, label: &str) -> Html {
    checkbox(
        label,
        desk.view(name).is_some(),
        desk.on(move |desk, on: bool| desk.set_view(name, on.then(|| "on".to_owned()))),
    )
}

#[component]
pub fn StepsView(Props { desk, shown }: &Props) -> Html {
    let (tried, request) = (use_state(|| None::<Attempt>), desk.request(Analysis::Steps));
    let wanted: usize = desk.view("step").and_then(|step| step.parse().ok()).unwrap_or(0);
    let attempt = (*tried).clone().filter(|attempt| attempt.request == request && attempt.step == wanted);
    let run = use_run(
        desk.text(),
        Some(attempt.iter().fold(request.clone(), |request, attempt| request.option("moves", &attempt.moves))),
    );
    let report = if let Some(Answer::Steps(report)) = run.answer() { Some(report) } else { None };
    let allowed = attempt.filter(|_| run.is_current && report.is_some_and(|report| report.objection.is_none()));
    use_effect_with(allowed, {
        let (desk, tried) = (desk.clone(), tried.setter());
        move |allowed| {
            if let Some(Attempt { step, moves, .. }) = allowed {
                desk.set_option("moves", Some(moves.clone()));
                desk.set_view("step", Some((step + 1).to_string()));
                tried.set(None);
            }
        }
    });
    if let Some(refusal) = refusal(
        desk,
        &run,
        &[("diagnosis", "Diagnosis has the log of the run"), ("picture", "Picture shows a projection")],
    ) {
        return refusal;
    }
    let Some(report) = report else { return html! { <div class="controls">{ activity(&run) }</div> } };
    let last = report.steps.len() - 1;
    let (step, outline) = (wanted.min(last), shown.outline());
    let tableau = &report.steps[step];
    let attempting = desk.on(move |desk, wish: String| {
        let moves = [moves_before(desk, step), vec![&format!("{step}:{wish}")]].concat().join(";");
        desk.set_view("step", Some(step.to_string()));
        tried.set(Some(Attempt { request: request.clone(), step, moves }));
    });
    let basis: Vec<usize> = (0..tableau.rows.len()).filter_map(|row| tableau.basic(row)).collect();
    let choose = attempting.reform(move |(row, column): (usize, usize)| format!("#{column} for #{}", basis[row]));
    let is_choosing = desk.view("hand").is_some();
    let grid = Grid { tableau, as_dictionary: report.dictionary, choose: is_choosing.then_some(&choose) };
    let cuts = tableau.fractional.iter().map(|&column| {
        button(
            &format!("Cut from {}", tableau.columns[column].name),
            attempting.reform(move |_| format!("cut #{column}")),
        )
    });
    let story = match tableau.entering.zip(tableau.leaving) {
        Some(_) if is_choosing => "Choose the pivot: its column enters and its row leaves.".to_owned(),
        _ => spaced_out(&tableau.reason),
    };
    let repeat =
        tableau.repeats.filter(|_| step < last).map(|earlier| format!(" This is the basis of step {earlier} again."));
    let latex = {
        let shown = run.shown.clone();
        desk.on(move |desk, _| {
            if let Some(Answer::Steps(report)) = shown.as_ref().map(|shown| &shown.report.answer) {
                bridge::download(&format!("{}-steps.tex", desk.document().stem()), &report.to_latex());
            }
        })
    };
    let has_figure = outline.plane.is_some() || outline.space.is_some();
    html! {
        <>
            <div class="controls settings">
                { tabs_for(desk, Analysis::Steps, "simplex", &["Two-phase", "Big M", "Dual"]) }
                { for options::of(Analysis::Steps).filter(|known| ["rule", "dictionary"].contains(&known.name)).map(|known| option(desk, known)) }
                { switch(desk, "hand", "I choose the pivots") }
                { activity(&run) }
            </div>
            <div class="controls">
                <Player desk={desk.clone()} name="step" value={step} {last} />
                { stepper(desk, "step", "Step", step, 0..=last) }
                if desk.document().options.contains_key("moves") {
                    { button("Forget my moves", desk.on(|desk, _| desk.set_option("moves", None))) }
                }
            </div>
            <div class={classes!("pair", "steps", (tableau.columns.len() > 8).then_some("wide"), run.freshness())}>
                <div class="stack">
                    <h2>{ &tableau.phase }{ if shown.record().is_some() { ", on the relaxation" } else { "" } }</h2>
                    { grid.draw() }
                    <p class="caption story" aria-live="polite">{ story }{ for repeat }{ " " }{ for cuts }</p>
                    if let Some(objection) = report.objection.as_ref().filter(|objection| objection.step == step) {
                        <p class="objection" role="alert">{ spaced_out(&objection.reason) }</p>
                    }
                    if report.status == "cycling" && step == last {
                        <div class="controls">{ button("Use Bland's rule", desk.on(|desk, _| desk.set_option("rule", Some("bland".to_owned())))) }</div>
                    }
                    <details class="settings">
                        <summary>{ "Standard form" }</summary>
                        <ul class="form">{ for report.standard_form.iter().map(|line| html! { <li>{ spaced(line) }</li> }) }</ul>
                    </details>
                    <div class="controls settings small">
                        { for PATHS.iter().filter(|path| has_figure && report.paths.contains_key(path[0])).map(|path| switch(desk, path[0], path[2])) }
                        { button("Download as LaTeX", latex) }
                    </div>
                </div>
                if has_figure { <Figure desk={desk.clone()} shown={shown.clone()} lesson={lesson(desk, report, step)} /> }
            </div>
        </>
    }
}

/// A sentence with proper minus signs, and its hyphens as they are.
fn spaced_out(sentence: &str) -> String {
    sentence.replace(" -", " −").replace("M-", "M−")
}
