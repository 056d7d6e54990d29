//! What the value of a binary column implies: the conflict graph, and bounds on other columns.

use super::Problem;
use crate::model::{Activity, Interval, Side};

/// A column keeps at most this many variable bounds on each side.
const MOST_BOUNDS: usize = 30;

/// A binary column being 1 (odd) or 0 (even).
pub type Literal = usize;

pub fn literal(column: usize, value: bool) -> Literal {
    2 * column + usize::from(value)
}

/// A bound that is `ends[0]` while `binary` is 0 and `ends[1]` while it is 1.
#[derive(Clone, Copy, Debug)]
pub struct VariableBound {
    pub binary: usize,
    pub ends: [f64; 2],
}

impl VariableBound {
    pub fn slope(self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    pub fn at(self, point: &[f64]) -> f64 {
        self.ends[0] + self.slope() * point[self.binary]
    }
}

#[derive(Default)]
pub struct Implications {
    /// Sets of literals of which at most one holds.
    pub cliques: Vec<Vec<Literal>>,
    /// By literal.
    pub cliques_of: Vec<Vec<u32>>,
    /// By column and side.
    pub variable_bounds: Vec<[Vec<VariableBound>; 2]>,
}

impl Implications {
    /// Those that single rows show.
    pub fn of_rows(Problem { program, integer, .. }: &Problem) -> Self {
        let width = program.column_count();
        let mut found = Self {
            cliques: Vec::new(),
            cliques_of: vec![Vec::new(); 2 * width],
            variable_bounds: vec![Default::default(); width],
        };
        let is_binary = |column: usize| integer[column] && program.bounds[column] == Interval::new(0.0, 1.0);
        for (row, &limits) in program.rows.lines().zip(&program.limits) {
            let range = Activity::of(row.iter().map(|(column, entry)| program.bounds[column].scaled(entry))).range();
            for (room, sign) in [(limits.high - range.low, 1.0), (range.high - limits.low, -1.0)]
                .into_iter()
                .filter(|side| side.0.is_finite())
            {
                let binaries = row.iter().filter(|entry| is_binary(entry.0));
                found.add_knapsack(
                    binaries.map(|(column, entry)| (entry.abs(), literal(column, sign * entry > 0.0))).collect(),
                    room,
                );
            }
            let entries: Vec<(usize, f64)> = row.iter().filter(|_| row.len() == 2).collect();
            if let (Some(&(binary, weight)), Some(&(column, entry))) =
                (entries.iter().find(|it| is_binary(it.0)), entries.iter().find(|it| !is_binary(it.0)))
            {
                found.add_bounds(
                    column,
                    binary,
                    [0.0, -weight]
                        .map(|shift| limits.shifted(shift).scaled(1.0 / entry).intersection(program.bounds[column])),
                );
            }
        }
        found
    }

    /// The heaviest items exclude each other, and a lighter one excludes the heaviest of them.
    fn add_knapsack(&mut self, mut items: Vec<(f64, Literal)>, room: f64) {
        items.sort_by(|a, b| b.0.total_cmp(&a.0));
        let room = room + 1e-6 * room.abs().max(1.0);
        let size = 1 + items.windows(2).take_while(|pair| pair[0].0 + pair[1].0 > room).count();
        if size < 2 {
            return;
        }
        self.add_clique(items[..size].iter().map(|item| item.1).collect());
        for light in items[size..].iter().take(2000 / size) {
            self.add_clique(
                items[..size]
                    .iter()
                    .take_while(|heavy| heavy.0 + light.0 > room)
                    .chain([light])
                    .map(|item| item.1)
                    .collect(),
            );
        }
    }

    pub fn add_clique(&mut self, literals: Vec<Literal>) {
        if literals.len() > 1 {
            literals.iter().for_each(|&literal| self.cliques_of[literal].push(self.cliques.len() as u32));
            self.cliques.push(literals);
        }
    }

    /// With repeats, and with `literal` itself.
    pub fn neighbours(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        self.cliques_of[literal].iter().flat_map(|&clique| &self.cliques[clique as usize]).copied()
    }

    /// `column` is within `cases[0]` while `binary` is 0, and within `cases[1]` while it is 1.
    pub fn add_bounds(&mut self, column: usize, binary: usize, cases: [Interval; 2]) {
        for side in Side::BOTH {
            let (ends, list) = (cases.map(|case| case.end(side)), &mut self.variable_bounds[column][side as usize]);
            if (1e-5..1e7).contains(&(ends[1] - ends[0]).abs()) {
                list.retain(|known| known.binary != binary);
                list.extend((list.len() < MOST_BOUNDS).then_some(VariableBound { binary, ends }));
            }
        }
    }
}

/// The edges of the conflict graph that single rows give, as pairs of a column and its value.
pub fn conflicting_pairs(problem: &Problem) -> Vec<[(usize, bool); 2]> {
    let implications = Implications::of_rows(problem);
    let pairs = (0..implications.cliques_of.len()).flat_map(|first| {
        implications.neighbours(first).filter(move |&second| first < second).map(move |second| [first, second])
    });
    let pairs: std::collections::BTreeSet<[Literal; 2]> = pairs.collect();
    pairs.into_iter().map(|pair| pair.map(|literal| (literal / 2, literal % 2 == 1))).collect()
}
