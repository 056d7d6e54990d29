//! Single rows, and short sums of rows in which the continuous columns that are far from their bounds cancel.

use super::mixed_row::MixedRow;
use super::separation::Separation;
use super::{cover, flow_cover, rounding};
use crate::mip::CutFamily;

const MOST_ROWS: usize = 6;

/// Submits the deepest cut that rounding or a cover makes of `sign × entries ≤ 0`. Says whether there was one.
fn try_row(separation: &mut Separation, entries: &[(usize, f64)], sign: f64, sources: &[(usize, f64)]) -> bool {
    let Some(mut row) = MixedRow::new(separation, entries, sign) else { return false };
    let covered = row.as_knapsack().and_then(|knapsack| {
        let (family, lifted): (_, fn(&MixedRow) -> _) = if knapsack.has_slack() {
            (CutFamily::FlowCover, flow_cover::lifted)
        } else {
            (CutFamily::Cover, cover::lifted)
        };
        let candidate = separation.families.contains(&family).then(|| lifted(&knapsack))??;
        Some((knapsack, candidate, family))
    });
    let rounded = separation.families.contains(&CutFamily::Rounding).then(|| rounding::best(&mut row)).flatten();
    let found = rounded
        .map(|candidate| (row, candidate, CutFamily::Rounding))
        .into_iter()
        .chain(covered)
        .map(|found| (found.0.depth(&found.1), found));
    let Some((_, (row, candidate, family))) = found.filter(|found| found.0 > 1e-5).max_by(|a, b| a.0.total_cmp(&b.0))
    else {
        return false;
    };
    let (entries, limit) = row.restore(separation, &candidate);
    separation.submit(
        family,
        &entries,
        limit,
        &sources.iter().map(|&(row, weight)| (row, sign * weight)).collect::<Vec<_>>(),
    )
}

pub fn separate(separation: &mut Separation) {
    let (width, height) = (separation.width, separation.space.problem.program.row_count());
    let slack = |separation: &Separation, row: usize| {
        separation.distance(width + row) / crate::linalg::small::norm(separation.row(row).values)
    };
    let slacks: Vec<f64> = (0..height).map(|row| slack(separation, row)).collect();
    let mut starts: Vec<usize> = (0..height).filter(|&row| slacks[row] < 0.1).collect();
    starts.sort_by(|&a, &b| slacks[a].total_cmp(&slacks[b]));
    let mut allowance = 50_000 + 20 * separation.space.rows.nonzeros() as isize;
    for start in starts {
        let mut weights = vec![(start, 1.0)];
        while allowance > 0 {
            let entries = separation.combined(&weights);
            allowance -= entries.len() as isize;
            let limits = separation.bounds[width + start];
            let signs = [(1.0, limits.high), (-1.0, limits.low)]
                .into_iter()
                .filter(|side| side.1.is_finite() || weights.len() > 1);
            let found = signs.filter(|side| try_row(separation, &entries, side.0, &weights)).count();
            let next = (found == 0 && weights.len() < MOST_ROWS)
                .then(|| next_row(separation, &entries, &weights, &slacks))
                .flatten();
            let Some(next) = next else { break };
            weights.push(next);
        }
    }
}

/// A tight row, with its weight, that cancels the continuous column furthest from its bounds.
fn next_row(
    separation: &Separation,
    entries: &[(usize, f64)],
    used: &[(usize, f64)],
    slacks: &[f64],
) -> Option<(usize, f64)> {
    let is_loose = |&&(column, _): &&(usize, f64)| {
        column < separation.width && separation.distance(column) > 1e-6 && separation.bounds[column].width() != 1.0
    };
    let mut loose: Vec<(usize, f64)> = entries
        .iter()
        .filter(is_loose)
        .filter(|entry| {
            !separation.is_integer[entry.0] || !separation.space.implications.variable_bounds[entry.0][1].is_empty()
        })
        .copied()
        .collect();
    loose.sort_by(|a, b| separation.distance(b.0).total_cmp(&separation.distance(a.0)));
    loose.into_iter().take(4).find_map(|(column, entry)| {
        let rows = separation.space.columns.line(column).iter().filter(|&(row, value)| {
            slacks.get(row).is_some_and(|&slack| slack < 0.1)
                && (1e-4..1e4).contains(&(entry / value).abs())
                && used.iter().all(|known| known.0 != row)
        });
        // Changing the order each round finds other paths.
        let cost = |row: usize| {
            slacks[row]
                + 1e-6
                    * (separation.row(row).len() + (row * 7 + separation.round * 13) % 5 * separation.round.min(3))
                        as f64
        };
        rows.min_by(|a, b| cost(a.0).total_cmp(&cost(b.0))).map(|(row, value)| (row, -entry / value))
    })
}
