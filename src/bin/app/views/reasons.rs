//! Why there is no solution: the conflict and its repair, or the ray.

use super::Props;
use crate::controls::{button, colour, row, show, table};
use leeway::internal::engine::report::{ConflictMember, SolveReport, Status};
use leeway::internal::formats::Format;
use leeway::internal::model::Side;
use leeway::internal::notation::edit::Editor;
use yew::prelude::*;

const MOST_ROWS: usize = 300;

pub fn without_solution(props: &Props, report: &SolveReport) -> Html {
    let caption = |words: &str| html! { <p class="caption">{ words }</p> };
    match (&report.ray, &report.conflict, report.status) {
        (Some(ray), ..) => html! {
            <>
                { caption("From any feasible point, each step in this direction stays feasible and improves the objective. A constraint is probably missing.") }
                { table("Direction", &["Variable", "Step"], ray.iter().filter(|step| *step.1 != 0.0).take(MOST_ROWS).map(|(name, step)| row(name, [show(*step)]))) }
            </>
        },
        (_, Some(conflict), _) => html! {
            <>
                if let Some(sentence) = report.repair_sentence() { <p class="lead">{ sentence }{ " " }{ for mend(props, report) }</p> }
                { caption("Without any one of these limits, the others could hold. Turned to face one way, multiplied and added, they say that 0 is less than 0.") }
                { table("Conflict", &["In conflict", "Kind", "Multiplier"], conflict.iter().take(MOST_ROWS).map(member)) }
                if conflict.len() > MOST_ROWS { { caption(&format!("These are the first {MOST_ROWS} of {}. Export has them all.", conflict.len())) } }
            </>
        },
        (.., Status::Infeasible) if report.nodes.is_some() => caption(
            "The constraints can hold with fractions, but not with whole values. Tree shows how the search ruled them out.",
        ),
        _ => caption("There is no solution to show."),
    }
}

fn member(member: &ConflictMember) -> Html {
    let row = (!member.is_bound).then_some(member.index);
    let multiplier =
        member.exact_multiplier.clone().filter(|exact| exact.len() < 16).unwrap_or_else(|| show(member.multiplier));
    html! {
        <tr class={classes!(row.map(colour))} data-row={row.map(|row| row.to_string())}>
            <th scope="row">if row.is_some() { <span class="swatch" /> }{ member.relation() }</th>
            <td>{ if member.is_bound { "bound" } else { "row" } }</td>
            <td>{ multiplier }</td>
        </tr>
    }
}

/// A button that writes the repair into the text, if each limit stands there by itself.
fn mend(Props { desk, shown }: &Props, report: &SolveReport) -> Option<Html> {
    let outline =
        Some(shown.outline()).filter(|outline| outline.format == Format::Lw && shown.source.text == desk.text())?;
    let place = |(name, &change): (&String, &f64)| {
        let mut written = outline.rows.iter().find(|row| row.name == *name)?.written;
        Some(((*written.side(if change > 0.0 { Side::High } else { Side::Low }))?, change))
    };
    let changes: Vec<_> =
        report.repair.as_ref().filter(|repair| repair.len() <= MOST_ROWS)?.iter().map(place).collect::<Option<_>>()?;
    let apply = desk.on(move |desk, _| {
        let mut editor = Editor::new(desk.text());
        changes.iter().for_each(|&(side, change)| editor.shift_side(side, change));
        desk.rewrite(editor.finish(), true);
    });
    Some(button("Mend it", apply))
}
