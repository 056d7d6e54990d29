//! A model written out again in other units and from another origin. The text is exact, so repeated equations and
//! degenerate vertices stay so.

use super::power_of_ten;
use crate::exact::{self, Verdict};
use crate::files::named;
use crate::random;
use fastrand::Rng;
use leeway::internal::lp::{self, Budget, Plan, Status};
use leeway::internal::model::{Interval, LinearProgram, Model, Norm, Side, Target};

/// Numbers end at 1e20, so factors that would take one beyond this are drawn again.
const LARGEST_NUMBER: f64 = 1e18;

/// Column `j` becomes `columns[j] × (x + shifts[j])`, and term `k` becomes `terms[k]` times its change from nominal.
pub struct Restated {
    pub columns: Vec<f64>,
    pub shifts: Vec<f64>,
    pub objective: f64,
    pub terms: Vec<f64>,
    rows: Vec<f64>,
}

fn power(value: f64) -> String {
    format!("1e{}", value.log10().round())
}

impl Restated {
    pub fn plain(model: &Model) -> Self {
        let width = model.variables.len();
        let terms = vec![1.0; model.uncertainty.terms.len()];
        Self {
            columns: vec![1.0; width],
            shifts: vec![0.0; width],
            objective: 1.0,
            terms,
            rows: vec![1.0; model.rows.len()],
        }
    }

    /// The origin moves by up to `farthest` of the model's own units. It stays if the data has many digits, as a big M
    /// or a rounded third has: a float could not hold the moved limits.
    pub fn random(random: &mut Rng, model: &Model, farthest: f64) -> Self {
        let is_short = model.program.numbers().all(|(_, value)| value.to_string().len() <= 7);
        let farthest = if is_short { farthest } else { 0.0 };
        loop {
            let mut sometimes = |chance: f64| if random.f64() < chance { power_of_ten(random) } else { 1.0 };
            let limits = sometimes(0.6);
            let mut new = Self::plain(model);
            new.objective = limits * sometimes(0.6);
            new.terms.fill_with(|| sometimes(0.5));
            for units in [&mut new.rows, &mut new.columns] {
                let chance = 1.0 / units.len().max(2) as f64;
                units.fill_with(|| limits * sometimes(chance));
            }

            let distance = sometimes(0.5).min(farthest).floor();
            new.shifts.fill_with(|| distance * random::whole(random, -1, 1));
            if new.largest_number(model, distance) <= LARGEST_NUMBER {
                return new;
            }
        }
    }

    /// Roughly, if the origin moves by `distance`.
    fn largest_number(&self, model: &Model, distance: f64) -> f64 {
        let factor = |target| match target {
            Target::Offset => self.objective,
            Target::Cost(column) => self.objective * distance.max(1.0 / self.columns[column]),
            Target::Entry { row, column } => self.rows[row] * distance.max(1.0 / self.columns[column]),
            Target::Limit(row, _) => self.rows[row],
            Target::Bound(column, _) => self.columns[column],
        };
        let rates = model.uncertainty.terms.iter().zip(&self.terms).flat_map(|(term, unit)| {
            term.effects.iter().map(move |effect| (effect.target, effect.rate / unit.min(1.0)))
        });
        let numbers = model.program.numbers().chain(rates).chain([(Target::Offset, 1.0)]);
        let origins = self.columns.iter().map(|unit| unit * distance);
        numbers.map(|(target, value)| value.abs() * factor(target)).chain(origins).fold(0.0, f64::max)
    }

    /// A column's value in the model's own terms.
    pub fn own_value(&self, column: usize, value: f64) -> f64 {
        value / self.columns[column] - self.shifts[column]
    }

    /// Whether a reported objective is the model's own `expected` one. Far from the origin fewer digits are left.
    pub fn agrees(&self, reported: f64, expected: f64, model: &Model) -> bool {
        let moved: f64 = self.shifts.iter().zip(&model.program.costs).map(|(by, cost)| (by * cost).abs()).sum();
        (reported / self.objective - expected).abs() <= 1e-6 * expected.abs().max(1.0) + 1e-11 * moved
    }

    /// The relaxation, with columns `x0`, `x1`, … and terms `p0`, `p1`, ….
    pub fn text(&self, model: &Model) -> String {
        let program = &model.program;
        let column =
            |column: usize| format!("(x{column} / {} - ({}))", power(self.columns[column]), self.shifts[column]);
        let mut text: String = (0..self.terms.len()).map(|term| format!("param p{term} = 0\n")).collect();

        let costs = program.costs.iter().enumerate();
        let costs = costs
            .map(|(index, &cost)| format!("{} * {}", self.number(model, Target::Cost(index), cost), column(index)));
        text += &format!(
            "{:?} {} * ({} + {})\n",
            program.sense,
            power(self.objective),
            costs.collect::<Vec<_>>().join(" + "),
            self.number(model, Target::Offset, program.offset)
        );

        for (row, &limits) in program.limits.iter().enumerate().filter(|row| *row.1 != Interval::FREE) {
            let mut entries = vec![0.0; program.column_count()];
            program.rows.line(row).add_to(&mut entries, 1.0);
            let entries = entries.into_iter().enumerate().filter(|entry| entry.1 != 0.0 || entry.0 == 0);
            let product = |(index, entry)| {
                format!("{} * {}", self.number(model, Target::Entry { row, column: index }, entry), column(index))
            };
            let sum = format!("{} * ({})", power(self.rows[row]), entries.map(product).collect::<Vec<_>>().join(" + "));
            let end = |side| {
                format!(
                    "{} * {}",
                    power(self.rows[row]),
                    self.number(model, Target::Limit(row, side), limits.end(side))
                )
            };
            text += &format!("r{row}: {}\n", relation(&sum, limits, end));
        }

        for (index, &bounds) in program.bounds.iter().enumerate() {
            let end = |side| {
                let bound = self.number(model, Target::Bound(index, side), bounds.end(side));
                format!("{} * ({bound} + ({}))", power(self.columns[index]), self.shifts[index])
            };
            text += &if bounds.low.is_finite() { String::new() } else { format!("free x{index}\n") };
            text += &(relation(&format!("x{index}"), bounds, end) + "\n");
        }
        text + &self.set(model)
    }

    /// The number at `target`, with the terms that move it.
    fn number(&self, model: &Model, target: Target, value: f64) -> String {
        let mut parts = vec![model.typed.at(target, value).to_literal()];
        for (index, term) in model.uncertainty.terms.iter().enumerate() {
            let effects = term.effects.iter().filter(|effect| effect.target == target);
            parts.extend(effects.map(|effect| self.linear(&[(index, effect.rate)])));
        }
        format!("({})", parts.join(" + "))
    }

    fn linear(&self, slopes: &[(usize, f64)]) -> String {
        let product = |&(term, slope): &(usize, f64)| format!("({slope}) * p{term} / {}", power(self.terms[term]));
        slopes.iter().map(product).chain(["0".to_owned()]).collect::<Vec<_>>().join(" + ")
    }

    fn set(&self, model: &Model) -> String {
        let set = &model.uncertainty.set;
        let mut text = if self.terms.is_empty() { String::new() } else { "uncertain\n".to_owned() };
        for it in &set.relations {
            text += &(relation(&self.linear(&it.slopes), it.limits, |side| it.limits.end(side).to_string()) + ";\n");
        }
        for ball in &set.balls {
            let entries =
                ball.entries.iter().map(|entry| format!("{} + ({})", self.linear(&entry.slopes), entry.constant));
            let norm = if ball.norm == Norm::One { 1 } else { 2 };
            text += &format!("norm{norm}({}) <= {}\n", entries.collect::<Vec<_>>().join(", "), ball.radius);
        }
        text
    }
}

fn relation(middle: &str, limits: Interval, end: impl Fn(Side) -> String) -> String {
    match (limits.low.is_finite(), limits.high.is_finite()) {
        (true, true) if end(Side::Low) == end(Side::High) => format!("{middle} = {}", end(Side::Low)),
        (true, true) => format!("{} <= {middle} <= {}", end(Side::Low), end(Side::High)),
        (true, false) => format!("{middle} >= {}", end(Side::Low)),
        (false, true) => format!("{middle} <= {}", end(Side::High)),
        (false, false) => String::new(),
    }
}

/// The gallery's linear models, but for the largest.
pub fn gallery() -> Vec<Model> {
    super::gallery().filter(|model| model.curved.is_empty() && model.rows.len() <= 60).collect()
}

/// Every fourth seed takes one of `gallery`, without its uncertainty; the others a random model with a repeated row.
pub fn certain_model(seed: u64, random: &mut Rng, width: usize, gallery: &[Model]) -> Model {
    if seed.is_multiple_of(4) {
        return Model { uncertainty: Default::default(), ..gallery[seed as usize / 4 % gallery.len()].clone() };
    }
    let height = random.usize(1..=6);
    let mut program = random::program(random, width, height, 0.8, 0.04);
    let again: Vec<_> = program.rows.line(0).iter().map(|(column, entry)| (column, 3.0 * entry)).collect();
    program.add_row(again, program.limits[0].scaled(3.0));
    named(program)
}

/// Of a program in everyday units: by the tableau in fractions, unless that would take long.
pub fn verdict(program: &LinearProgram) -> Verdict {
    if program.row_count() + program.column_count() <= 14 {
        return exact::solve(program);
    }
    let run = lp::solve(program, &Plan::default(), Budget::UNLIMITED);
    match run.status {
        Status::Optimal => Verdict::Optimal(run.simplex.objective()),
        Status::Infeasible => Verdict::Infeasible,
        Status::Unbounded => Verdict::Unbounded,
        status => panic!("{status:?}"),
    }
}
