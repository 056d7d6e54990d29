//! The algorithms' times on this model.

use crate::controls::{notes, show, table};
use crate::desk::Desk;
use leeway::internal::engine::prose::duration;
use leeway::internal::engine::report::{Entrant, RaceReport};
use yew::prelude::*;

pub fn view(desk: &Desk, report: &RaceReport) -> Html {
    let longest = report.entrants.iter().map(|entrant| entrant.seconds).fold(1e-9, f64::max);
    let line = |entrant: &Entrant| {
        let options = entrant.options.clone();
        html! {
            <tr>
                <th scope="row">{ &entrant.label }</th>
                <td>{ entrant.objective.map_or(entrant.status.word().to_owned(), show) }</td>
                <td>{ entrant.iterations }</td>
                <td class="strong">{ duration(entrant.seconds) }</td>
                <td class="swing"><i style={format!("left:0;width:{:.1}%", 100.0 * entrant.seconds / longest)} /></td>
                <td><button type="button" class="quiet" aria-label={format!("Use {}", entrant.label)} onclick={desk.on(move |desk, _| desk.set_options(&options))}>{ "Use" }</button></td>
            </tr>
        }
    };
    html! {
        <div class="race">
            <div data-figure="">{ table("Race", &["Algorithm", "Result", "Iterations", "Time", "Share of the slowest", "Choose"], report.entrants.iter().map(line)) }{ crate::plot::saving() }</div>
            <p class="caption">{ "They run one after another on this model with its other options, and share 20 seconds." }</p>
            { notes(&report.warnings) }
        </div>
    }
}
