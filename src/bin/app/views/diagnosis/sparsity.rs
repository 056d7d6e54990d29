//! Where the matrix's entries are, and how large.

use crate::run::Shown;
use leeway::internal::model::number::counted;
use std::fmt::Write;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub shown: Shown,
}

const SIZES: [(&str, &str); 3] = [("colour-1", "below 0.001"), ("usual", "in between"), ("colour-0", "1000 and above")];

#[component]
pub fn SparsityView(Props { shown }: &Props) -> Html {
    let (Some(grid), outline) = (shown.report.drawings.sparsity.as_ref().filter(|grid| grid.rows > 0), shown.outline())
    else {
        return html! { <p class="caption">{ "The model has no rows." }</p> };
    };
    let mut paths = [const { String::new() }; 3];
    let side = if grid.columns <= 60 { "0.9" } else { "1" };
    for (index, power) in grid.cells.iter().enumerate().filter_map(|(index, cell)| Some((index, (*cell)?))) {
        let _ = write!(
            paths[usize::from(power > -3) + usize::from(power >= 3)],
            "M{} {}h{side}v{side}h-{side}z",
            index % grid.columns,
            index / grid.columns
        );
    }
    let (height, width) = (outline.rows.len(), outline.variables.len());
    let cell = if grid.rows < height || grid.columns < width {
        "A mark stands for a block that holds an entry."
    } else {
        "Each mark is one entry."
    };
    let caption = format!("{} down and {} across. {cell}", counted(height, "row"), counted(width, "column"));
    // Tiny matrices keep square cells; large ones fill the room.
    let fit = if grid.rows.max(grid.columns) <= 60 { "xMidYMid meet" } else { "none" };
    html! {
        <>
            <div class="canvas sparsity">
                <svg role="img" aria-label={caption.clone()} viewBox={format!("0 0 {} {}", grid.columns, grid.rows)} preserveAspectRatio={fit}>
                    <rect width={grid.columns.to_string()} height={grid.rows.to_string()} />
                    { for SIZES.iter().zip(paths).map(|(size, path)| html! { <path class={size.0} d={path} /> }) }
                </svg>
            { crate::plot::saving() }
            </div>
            <p class="caption legend">{ caption }{ for SIZES.map(|(class, words)| html! { <span {class}><span class="swatch" />{ words }</span> }) }</p>
        </>
    }
}
