//! A grid's optimal power flow in the notation: the second-order cone relaxation of El Tonbari's section 3.6.1.

use super::failures::{Risks, table};
use super::matpower::{self, Grid};
use crate::model::number::rounded;
use crate::model::{Limit, Model, Span};
use crate::notation::{self, Reading};

/// The rows of one stage. `§` marks its names, `¶` its generation and `?` where a line must be up.
const STAGE: &str = "  real§{b in Buses}: sum{g in Units: at[g] = b} ¶ - pd[b] - gs[b] v§[b]!p
    = sum{l in Lines: from[l] = b} pf§[l] + sum{l in Lines: to[l] = b} pt§[l]
  reactive§{b in Buses}: sum{g in Units: at[g] = b} q§[g] - qd[b] + bs[b] v§[b]!q
    = sum{l in Lines: from[l] = b} qf§[l] + sum{l in Lines: to[l] = b} qt§[l]
  p_from§{l in Lines}: ?pf§[l] = gff[l] v§[from[l]] + gft[l] c§[l] + bft[l] s§[l]
  q_from§{l in Lines}: ?qf§[l] = -bff[l] v§[from[l]] - bft[l] c§[l] + gft[l] s§[l]
  p_to§{l in Lines}: ?pt§[l] = gtt[l] v§[to[l]] + gtf[l] c§[l] - btf[l] s§[l]
  q_to§{l in Lines}: ?qt§[l] = -btt[l] v§[to[l]] - btf[l] c§[l] - gtf[l] s§[l]
  cone§{l in Lines}: norm2(2 c§[l], 2 s§[l], v§[from[l]] - v§[to[l]]) <= v§[from[l]] + v§[to[l]]
  heat_from§{l in Lines: rating[l] > 0}: norm2(pf§[l], qf§[l]) <= rating[l]
  heat_to§{l in Lines: rating[l] > 0}: norm2(pt§[l], qt§[l]) <= rating[l]
  vlow[b]^2 <= v§[b] <= vhigh[b]^2 for b in Buses
  plow[g] <= ¶ <= phigh[g] for g in Units
  qlow[g] <= q§[g] <= qhigh[g] for g in Units
  free c§, s§, pf§, qf§, pt§, qt§
";

fn stage(grid: &Grid, mark: &str, is_soft: bool) -> String {
    let (generation, condition) =
        if mark.is_empty() { ("p[g]", "") } else { ("(p[g] + share[g] droop)", "fail[l] = 0 -> ") };
    let slack = |kind: char| if is_soft { format!(" + {kind}_short§[b] - {kind}_spare§[b]") } else { String::new() };
    let mut text =
        STAGE.replace('¶', generation).replace('?', condition).replace("!p", &slack('p')).replace("!q", &slack('q'));
    // Parallel lines see the same product of voltages.
    for (later, [from, to]) in grid.lines.iter().map(|line| line.ends).enumerate() {
        if let Some(first) = grid.lines[..later].iter().position(|line| [[from, to], [to, from]].contains(&line.ends)) {
            let (sign, first, later) = (if grid.lines[first].ends[0] == from { "" } else { "-" }, first + 1, later + 1);
            text += &format!("  c§[l{later}] = c§[l{first}]; s§[l{later}] = {sign}s§[l{first}]\n");
        }
    }
    text.replace('§', mark)
}

fn tables(grid: &Grid) -> String {
    let buses = grid.buses.iter().map(|bus| (rounded(bus[0], 9), bus[1..].to_vec()));
    let units = grid.units.iter().zip(1..).map(|(unit, number)| (format!("g{number}"), unit.to_vec()));
    let lines = grid.lines.iter().zip(1..).map(|(line, number)| {
        (format!("l{number}"), [&line.ends, &[line.rating][..], line.admittances.as_flattened()].concat())
    });
    table("table Buses", ", pd, qd, gs, bs, vlow, vhigh", buses)
        + &table("table Units", "unit, at, plow, phigh, qlow, qhigh, fixed, linear, square", units)
        + &table("table Lines", "line, from, to, rating, gff, bff, gft, bft, gtf, btf, gtt, btt", lines)
}

/// With `risks`, lines may fail, and a second stage pays for the power that is then out of balance.
pub fn write(grid: &Grid, risks: Option<Risks>) -> String {
    let squares = if grid.units.iter().any(|unit| unit[7] > 0.0) { " + square[g] p[g]^2" } else { "" };
    let title = format!(
        "# {}\n# Power flow in per-unit values. v is a voltage squared; c and s are the parts of a line's product of voltages.\n\n",
        grid.name
    );
    let cost = format!("minimize cost: sum{{g in Units}} (fixed[g] + linear[g] p[g]{squares})\n");
    let Some(risks) = risks else {
        return format!("{title}{cost}subject to\n{}{}", stage(grid, "", false), tables(grid));
    };
    let dearest = grid.units.iter().map(|unit| unit[6] + 2.0 * unit[7] * unit[2]).fold(1.0, f64::max);
    let [penalty, capacity] =
        [risks.impact * dearest, grid.units.iter().map(|unit| unit[2].abs()).sum::<f64>().max(1e-6)]
            .map(|it| rounded(it, 6));
    let imbalance = |mark| {
        "  + penalty sum{b in Buses} (p_short§[b] + p_spare§[b] + q_short§[b] + q_spare§[b])\n".replace('§', mark)
    };
    let parts = Vec::from_iter((1..=grid.lines.len()).map(|number| format!("l{number}")));
    format!(
        "{title}param penalty = {penalty}\nparam share{{g in Units}} = phigh[g] / {capacity}\n\nrandom fail\n\
         recourse droop, v2, q2, c2, s2, pf2, qf2, pt2, qt2, p_short2, p_spare2, q_short2, q_spare2\n\n\
         {cost}{}{}subject to\n{}\n  # After the failures, all generators move together.\n{}  free droop\n{}{}{}",
        imbalance(""),
        imbalance("2"),
        stage(grid, "", true),
        stage(grid, "2", true),
        String::from_iter(
            ["pf", "qf", "pt", "qt"].map(|flow| format!("  no_{flow}{{l in Lines}}: fail[l] = 1 -> {flow}2[l] = 0\n"))
        ),
        risks.data(&parts, &mut fastrand::Rng::with_seed(risks.seed)),
        tables(grid),
    )
}

/// A case file's power flow without failures.
pub fn read(text: &str) -> Reading {
    let grid = match matpower::read(text) {
        Ok(grid) => grid,
        Err(fault) => return Reading { model: Model::default(), diagnostics: vec![fault] },
    };
    // The places are in a text that the user has not seen.
    let Reading { mut model, mut diagnostics } = notation::read(&write(&grid, None));
    diagnostics.iter_mut().for_each(|diagnostic| diagnostic.span = Span::default());
    model.rows.iter_mut().for_each(|row| (row.span, row.written) = Default::default());
    model.variables.iter_mut().for_each(|variable| variable.written = Limit::default());
    Reading { model: Model { objective_span: None, parameters: Vec::new(), ..model }, diagnostics }
}
