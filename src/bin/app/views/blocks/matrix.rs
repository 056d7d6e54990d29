//! The matrix as written, and reordered into its blocks.

use crate::controls::colour;
use crate::plot::saving;
use crate::run::Shown;
use leeway::internal::engine::report::{BlockDrawings, DecomposeReport, Sparsity};
use std::fmt::Write;
use yew::prelude::*;

const MOST_NAMED: usize = 8;

/// `owner` gives the block of a cell at these shares of the height and the width; `None` is the border.
fn picture(title: &str, grid: &Sparsity, owner: impl Fn([f64; 2]) -> Option<usize>, behind: Html) -> Html {
    let mut paths = vec![String::new(); 9];
    let (inset, side) = if grid.columns <= 80 { (0.1, 0.8) } else { (0.0, 1.0) };
    for index in (0..grid.cells.len()).filter(|&index| grid.cells[index].is_some()) {
        let (x, y) = ((index % grid.columns) as f64, (index / grid.columns) as f64);
        let block = owner([(y + 0.5) / grid.rows as f64, (x + 0.5) / grid.columns as f64]);
        let _ =
            write!(paths[block.map_or(8, |block| block % 8)], "M{} {}h{side}v{side}h-{side}z", x + inset, y + inset);
    }
    let fit = if grid.rows.max(grid.columns) <= 30 { "xMidYMin meet" } else { "none" };
    let path = |(block, path): (usize, String)| html! { <path class={if block < 8 { colour(block) } else { "usual".to_owned() }} d={path} /> };
    html! {
        <section class="stack">
            <h2>{ title }</h2>
            <div class="canvas sparsity">
                <svg role="img" aria-label={format!("The matrix. {title}.")} viewBox={format!("0 0 {} {}", grid.columns, grid.rows)} preserveAspectRatio={fit}>
                    <rect width={grid.columns.to_string()} height={grid.rows.to_string()} />{ behind }{ for paths.into_iter().enumerate().map(path) }
                </svg>
                { saving() }
            </div>
        </section>
    }
}

pub fn view(shown: &Shown, report: &DecomposeReport, drawings: &BlockDrawings) -> Html {
    // Each block's first row and column, and the master's, and the end.
    let mut corners = vec![[0.0; 2]];
    for part in report.parts.iter().chain([&report.master]) {
        let [row, column] = corners[corners.len() - 1];
        corners.push([row + part.rows.len() as f64, column + part.variables.len() as f64]);
    }
    let (whole, grid) = (corners[corners.len() - 1], &drawings.reordered);
    let owner = |shares: [f64; 2]| {
        let [down, across] =
            [0, 1].map(|axis| corners.partition_point(|corner| corner[axis] <= shares[axis] * whole[axis]) - 1);
        (down.max(across) < report.blocks).then_some(down)
    };
    let area = |(block, ends): (usize, &[[f64; 2]])| {
        let [[top, left], [bottom, right]] =
            [ends[0], ends[1]].map(|[y, x]| [y * grid.rows as f64 / whole[0], x * grid.columns as f64 / whole[1]]);
        html! { <path class={classes!("block-area", colour(block))} d={format!("M{left} {top}H{right}V{bottom}H{left}z")} /> }
    };
    let areas: Html = corners.windows(2).take(report.blocks.min(200)).enumerate().map(area).collect();
    let blocks: std::collections::HashMap<&str, usize> = report
        .parts
        .iter()
        .enumerate()
        .flat_map(|(block, part)| part.rows.iter().map(move |row| (&row[..], block)))
        .collect();
    let rows = &shown.outline().rows;
    let written = |[down, _]: [f64; 2]| blocks.get(&rows.get((down * rows.len() as f64) as usize)?.name[..]).copied();
    let key =
        |(block, name): (usize, &str)| html! { <span class={colour(block)}><span class="swatch" />{ name }</span> };
    html! {
        <>
            <div class="pair">{ picture("As written", &drawings.as_written, written, Html::default()) }{ picture("In blocks", grid, owner, areas) }</div>
            <p class="caption legend">
                { report.structure() }
                if report.blocks <= MOST_NAMED { { for report.parts.iter().map(|part| &part.name[..]).enumerate().map(key) } }
            </p>
        </>
    }
}
