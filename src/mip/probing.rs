//! Tries each binary column at 0 and at 1, and keeps what propagation finds.

use super::Problem;
use super::domain::Domain;
use super::implications::{Implications, literal};
use crate::lp::Budget;
use crate::model::Interval;
use rustc_hash::FxHashMap;

/// The conflict graph takes at most this many further edges.
const MOST_EDGES: usize = 200_000;

#[derive(Default)]
pub struct Findings {
    bounds: Vec<Interval>,
    /// A column, a binary, and the column's value for each of the binary's.
    equations: Vec<(usize, usize, [f64; 2])>,
    /// A row, a binary, the value at which the row cannot be tight, and by how much.
    slacks: Vec<(usize, usize, bool, f64)>,
}

impl Findings {
    /// Returns how many changes presolve could build on. Unless it `goes_on`, only integers' bounds are set.
    pub fn apply(self, Problem { program, integer, .. }: &mut Problem, goes_on: bool) -> usize {
        let mut changes = self.equations.len() + self.slacks.len();
        for (column, bounds) in self
            .bounds
            .into_iter()
            .enumerate()
            .filter(|&(column, bounds)| integer[column] || (goes_on && bounds.is_point()))
        {
            changes += usize::from(std::mem::replace(&mut program.bounds[column], bounds) != bounds);
        }
        if !goes_on {
            return 0;
        }
        let slacks: FxHashMap<usize, _> =
            self.slacks.into_iter().map(|(row, binary, when, slack)| (row, (binary, when, slack))).collect();
        let old = std::mem::take(&mut program.rows);
        for (row, entries) in old.lines().enumerate() {
            let Some(&(binary, when, slack)) = slacks.get(&row) else {
                program.rows.push(entries.iter());
                continue;
            };
            program.rows.push(entries.iter().map(|(column, entry)| {
                (
                    column,
                    if column != binary {
                        entry
                    } else if when {
                        entry + slack
                    } else {
                        entry - slack
                    },
                )
            }));
            program.limits[row] = program.limits[row].shifted(if when { 0.0 } else { -slack });
        }
        for (column, binary, [at_zero, at_one]) in self.equations {
            program.add_row([(column, 1.0), (binary, at_zero - at_one)], Interval::point(at_zero));
        }
        changes
    }
}

/// `None` if the problem is infeasible. `effort` is a multiple of the usual work.
pub fn probe(domain: &mut Domain, implications: &mut Implications, effort: f64, budget: Budget) -> Option<Findings> {
    let (space, mut findings) = (domain.space, Findings::default());
    if effort == 0.0 {
        return Some(findings);
    }
    domain.propagate().then_some(())?;
    let mut binaries: Vec<usize> = space.integers.iter().copied().filter(|&column| domain.is_binary(column)).collect();
    binaries.sort_by_key(|&column| std::cmp::Reverse(space.columns.line(column).len()));
    let mut allowance = effort * (200_000 + 20 * space.rows.nonzeros()) as f64;
    let (mut is_taken, mut is_known) = (vec![false; domain.bounds.len()], vec![usize::MAX; 2 * domain.bounds.len()]);
    let mut is_row_taken = vec![false; space.problem.program.row_count()];
    for binary in binaries {
        if domain.work as f64 > allowance || budget.is_spent() {
            break;
        }
        if !domain.is_binary(binary) {
            continue;
        }
        let mark = domain.trail.len();
        let cases = [false, true].map(|value| {
            let holds = domain.assume(binary, Interval::point(value.into()));
            let changed = domain.trail[mark..]
                .iter()
                .filter(|change| holds && change.0 != binary)
                .map(|change| (change.0, domain.bounds[change.0]));
            let changed: FxHashMap<usize, Interval> = changed.collect();
            for (row, slack) in domain.slack_rows(binary).filter(|_| holds && !changed.is_empty()) {
                if !std::mem::replace(&mut is_row_taken[row], true) {
                    findings.slacks.push((row, binary, value, slack));
                }
            }
            domain.undo_to(mark);
            holds.then_some(changed)
        });
        let [Some(at_zero), Some(at_one)] = &cases else {
            domain.assume(binary, Interval::point(cases[0].is_none().into())).then_some(())?;
            allowance += 20_000.0 * effort;
            continue;
        };
        for (value, changed) in [(false, at_zero), (true, at_one)] {
            let own = literal(binary, value);
            implications.neighbours(own).for_each(|other| is_known[other] = own);
            for (&column, bounds) in changed.iter().filter(|change| domain.is_binary(*change.0)) {
                let excluded = literal(column, bounds.low == 0.0);
                if is_known[excluded] != own && implications.cliques.len() < MOST_EDGES {
                    implications.add_clique(vec![own, excluded]);
                }
            }
        }
        for &column in at_zero.keys().chain(at_one.keys().filter(|column| !at_zero.contains_key(column))) {
            let cases = [at_zero, at_one].map(|changed| changed.get(&column).copied().unwrap_or(domain.bounds[column]));
            if !domain.is_binary(column) {
                implications.add_bounds(column, binary, cases);
            }
            let is_tied =
                cases.iter().all(|case| case.is_point()) && (1e-3..1e6).contains(&(cases[0].low - cases[1].low).abs());
            if is_tied && !is_taken[binary] && !std::mem::replace(&mut is_taken[column], true) {
                findings.equations.push((column, binary, cases.map(|case| case.low)));
                allowance += 5000.0 * effort;
            }
            domain
                .narrow(column, Interval::new(cases[0].low.min(cases[1].low), cases[0].high.max(cases[1].high)))
                .then_some(())?;
        }
        domain.propagate().then_some(())?;
    }
    Some(Findings { bounds: domain.bounds.clone(), ..findings })
}
