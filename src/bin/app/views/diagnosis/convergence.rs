//! The iteration log, and how the run converged.

use crate::controls::colour;
use crate::plot::{Chart, Series};
use crate::run::Shown;
use crate::scroller;
use leeway::internal::engine::prose::{LOG_HEADER, log_line, phase_name};
use leeway::internal::engine::report::{Answer, DiagnoseReport, Step};
use yew::prelude::*;

/// Smaller amounts are drawn here, as round-off.
const FLOOR: f64 = 1e-12;

pub fn view(shown: &Shown, report: &DiagnoseReport) -> Html {
    let last = report.log.iter().rev().find_map(|step| step.objective).unwrap_or(0.0);
    let series = |amount: &dyn Fn(&Step) -> Option<f64>| -> Vec<Series> {
        let of_phase = |steps: &[Step]| Series {
            class: colour(steps[0].phase as usize),
            label: phase_name(steps[0].phase).to_owned(),
            points: steps
                .iter()
                .filter_map(|step| Some([step.iteration as f64, amount(step)?.max(FLOOR).log10()]))
                .collect(),
            stepped: false,
        };
        report.log.chunk_by(|a, b| a.phase == b.phase).map(of_phase).collect()
    };
    let source = shown.report.clone();
    let line = move |index: usize| {
        if let Answer::Diagnose(report) = &source.answer { log_line(&report.log[index]) } else { Default::default() }
    };
    html! {
        <>
            <div class="pair">
                <Chart series={series(&|step| Some((step.objective? - last).abs() / if last == 0.0 { 1.0 } else { last.abs() }))} axes={["iteration", "log₁₀ objective's error"]}
                    description="The objective's relative distance from its last value, by iteration. The table below has the figures." />
                <Chart series={series(&|step| Some(step.infeasibility))} axes={["iteration", "log₁₀ infeasibility"]}
                    description="The infeasibility by iteration. The table below has the figures." />
            </div>
            if report.nodes.is_some() { <p class="caption">{ "This is the relaxation's log. Search has the nodes'." }</p> }
            { scroller::plain("Iteration log", &LOG_HEADER, report.log.len(), line) }
        </>
    }
}
