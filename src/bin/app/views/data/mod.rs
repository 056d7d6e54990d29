//! A table of data: its risk quadrangle, and regression.

mod choices;
mod quadrangle;
mod regression;

use crate::controls::{activity, button, notes, tabs};
use crate::desk::Desk;
use crate::run::{Phase, Source, use_run};
use leeway::Analysis;
use leeway::internal::engine::report::Answer;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Properties)]
pub struct Props {
    pub desk: Desk,
    pub source: Rc<Source>,
    /// What stands beside the headline.
    pub children: Html,
}

impl PartialEq for Props {
    fn eq(&self, other: &Self) -> bool {
        self.desk == other.desk && Rc::ptr_eq(&self.source, &other.source)
    }
}

#[component]
pub fn DataResults(Props { desk, source, children }: &Props) -> Html {
    const TABS: [(&str, &str); 5] = [
        ("quadrangle", "Quadrangle"),
        ("distribution", "Distribution"),
        ("trade-off", "Trade-off"),
        ("weights", "Worst weights"),
        ("regression", "Regression"),
    ];
    let (tabs, tab) = tabs(desk, "tab", "Views", &TABS);
    let analysis = if tab == "regression" { Analysis::Regress } else { Analysis::Risk };
    let run = use_run(desk.text(), Some(desk.request(analysis).option("plots", tab != "quadrangle")));
    let (headline, warnings, view) = match (run.answer(), analysis) {
        (Some(Answer::Risk(report)), Analysis::Risk) => {
            (report.headline(), &report.warnings[..], quadrangle::view(tab, report))
        }
        (Some(Answer::Regress(report)), Analysis::Regress) => {
            (report.headline(), &report.warnings[..], regression::view(desk, report))
        }
        _ => ("Computing…".to_owned(), &[][..], Html::default()),
    };
    let downloads =
        run.shown.as_ref().filter(|_| run.is_current).map(|shown| super::export::report_buttons(desk, &shown.report));
    let place =
        run.errors().first().map(|error| button("Show the cell", crate::editor::select_span(desk, source, error.span)));
    html! {
        <>
            <div class="headline">
                <p role="status">{ if matches!(run.phase, Phase::Refused(_)) { "The table was not analysed.".to_owned() } else { headline } }</p>
                { activity(&run) }{ for place }{ children.clone() }
            </div>
            { tabs }
            <div class="view" role="tabpanel" aria-label={tab} tabindex="0">
                { choices::controls(desk, &source.outline.columns) }
                <div class={classes!("part", run.freshness())}>{ notes(warnings) }{ view }</div>
                <div class="controls settings small">{ for downloads }</div>
            </div>
        </>
    }
}
