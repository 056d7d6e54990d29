//! A long table, of which only the rows in view are in the page.

use crate::plot::use_size;
use web_sys::Element;
use yew::prelude::*;

/// In em. The style sheet holds the rows to it.
const ROW_HEIGHT: f64 = 2.0;
/// Browsers cap an element's height, so a longer table scrolls more than one row for each row's height.
const TALLEST: f64 = 200_000.0;
const SPARE_ROWS: usize = 12;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: &'static str,
    pub header: &'static [&'static str],
    pub count: usize,
    pub row: Callback<usize, Html>,
}

#[component]
pub fn Scroller(Props { label, header, count, row }: &Props) -> Html {
    let ((node, size), scrolled) = (use_size(), use_state_eq(|| 0.0));
    let (em, visible) = size.map_or((16.0, 15.0), |size| (size.em, size.height / size.em / ROW_HEIGHT));
    let onscroll = {
        let scrolled = scrolled.setter();
        Callback::from(move |event: Event| {
            scrolled.set(
                (f64::from(event.target_unchecked_into::<Element>().scroll_top()) / em / ROW_HEIGHT / 4.0).floor()
                    * 4.0,
            )
        })
    };
    let (drawn, places) = ((visible as usize + 2 * SPARE_ROWS).min(*count), (*count).min(TALLEST as usize));
    let above = (*scrolled as usize).saturating_sub(SPARE_ROWS).min(places - drawn);
    let first = (above as f64 * (count - drawn) as f64 / (places - drawn).max(1) as f64) as usize;
    let spacer = |rows: usize| html! { <tbody aria-hidden="true"><tr style={format!("height:{}em", rows as f64 * ROW_HEIGHT)} /></tbody> };
    html! {
        <div class="table scroller" tabindex="0" role="group" aria-label={*label} ref={node} {onscroll}>
            <table aria-rowcount={(count + 1).to_string()}>
                <thead><tr>{ for header.iter().map(|title| html! { <th scope="col">{ *title }</th> }) }</tr></thead>
                { spacer(above) }
                <tbody class="rows">{ for (first..first + drawn).map(|index| row.emit(index)) }</tbody>
                { spacer(places - drawn - above) }
            </table>
        </div>
    }
}

/// A table of plain cells, the first of which names its row.
pub fn plain<const COLUMNS: usize>(
    label: &'static str,
    header: &'static [&'static str; COLUMNS],
    count: usize,
    cells: impl Fn(usize) -> [String; COLUMNS] + 'static,
) -> Html {
    let row = Callback::from(move |index| {
        let cells = cells(index);
        crate::controls::row(&cells[0], cells[1..].to_vec())
    });
    html! { <Scroller {label} header={&header[..]} {count} {row} /> }
}
