//! What may move in a model, and within which set.
//!
//! A *point* gives each term's change from its nominal value, so the nominal data is the origin.

use super::{Interval, LinearProgram, Side, Span};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default)]
pub struct Uncertainty {
    pub terms: Vec<Term>,
    pub set: UncertaintySet,
}

/// A number that may move, with all that it moves.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub kind: TermKind,
    /// The parameter, row or variable that it belongs to.
    pub owner: String,
    pub nominal: f64,
    /// Its first mention.
    pub span: Span,
    pub effects: Vec<Effect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TermKind {
    Parameter,
    Rhs,
    Cost,
}

impl TermKind {
    /// A term as the notation writes it.
    pub fn spell(self, owner: &str) -> String {
        match self {
            Self::Parameter => owner.to_owned(),
            Self::Rhs => format!("rhs({owner})"),
            Self::Cost => format!("cost({owner})"),
        }
    }

    /// The reverse of `spell`.
    pub fn split(name: &str) -> (Self, &str) {
        let inside = |prefix: &str| name.strip_prefix(prefix)?.strip_suffix(')');
        let applied = inside("rhs(").map(|row| (Self::Rhs, row)).or(inside("cost(").map(|column| (Self::Cost, column)));
        applied.unwrap_or((Self::Parameter, name))
    }
}

impl Term {
    pub fn name(&self) -> String {
        self.kind.spell(&self.owner)
    }

    pub fn moves_matrix(&self) -> bool {
        self.effects.iter().any(|effect| matches!(effect.target, Target::Entry { .. }))
    }
}

/// One unit of a term adds `rate` to `target`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effect {
    pub target: Target,
    pub rate: f64,
}

/// One number of a linear program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Offset,
    Cost(usize),
    Limit(usize, Side),
    Bound(usize, Side),
    Entry { row: usize, column: usize },
}

impl Target {
    pub fn row(self) -> Option<usize> {
        if let Self::Limit(row, _) | Self::Entry { row, .. } = self { Some(row) } else { None }
    }

    pub fn column(self) -> Option<usize> {
        if let Self::Cost(column) | Self::Bound(column, _) | Self::Entry { column, .. } = self {
            Some(column)
        } else {
            None
        }
    }
}

impl LinearProgram {
    /// The coefficients, costs, limits and bounds that are neither 0 nor infinite.
    pub fn numbers(&self) -> impl Iterator<Item = (Target, f64)> {
        let ends = |target: fn(usize, Side) -> Target| {
            move |(index, interval): (usize, &Interval)| {
                Side::BOTH.map(|side| (target(index, side), interval.end(side)))
            }
        };
        let entries = self.rows.lines().enumerate().flat_map(|(row, entries)| {
            entries.iter().map(move |(column, entry)| (Target::Entry { row, column }, entry))
        });
        let costs = self.costs.iter().enumerate().map(|(column, &cost)| (Target::Cost(column), cost));
        let limits = self.limits.iter().enumerate().flat_map(ends(Target::Limit));
        let bounds = self.bounds.iter().enumerate().flat_map(ends(Target::Bound));
        entries.chain(costs).chain(limits).chain(bounds).filter(|number| number.1 != 0.0 && number.1.is_finite())
    }

    pub fn number(&self, target: Target) -> f64 {
        match target {
            Target::Offset => self.offset,
            Target::Cost(column) => self.costs[column],
            Target::Limit(row, side) => self.limits[row].end(side),
            Target::Bound(column, side) => self.bounds[column].end(side),
            Target::Entry { row, column } => {
                self.rows.line(row).iter().find(|entry| entry.0 == column).map_or(0.0, |entry| entry.1)
            }
        }
    }

    /// The value of `rhs(row)`: its upper limit if it has one, else its lower.
    pub fn rhs(&self, row: usize) -> f64 {
        let Interval { low, high } = self.limits[row];
        [high, low].into_iter().find(|limit| limit.is_finite()).unwrap_or(0.0)
    }

    /// What `rhs(row)` moves: every limit that the row has.
    pub fn rhs_targets(&self, row: usize) -> Vec<Target> {
        let limited = Side::BOTH.into_iter().filter(|&side| self.limits[row].end(side).is_finite());
        limited.map(|side| Target::Limit(row, side)).collect()
    }
}

impl Uncertainty {
    /// With only the terms `kept`, in that order, and all others held nominal.
    pub fn slice(&self, kept: &[usize]) -> Self {
        let renumber = |slopes: &[(usize, f64)]| -> Vec<(usize, f64)> {
            slopes
                .iter()
                .filter_map(|&(term, slope)| Some((kept.iter().position(|&other| other == term)?, slope)))
                .collect()
        };
        let mut set = self.set.clone();
        set.relations.iter_mut().for_each(|relation| relation.slopes = renumber(&relation.slopes));
        set.balls
            .iter_mut()
            .flat_map(|ball| &mut ball.entries)
            .for_each(|entry| entry.slopes = renumber(&entry.slopes));
        set.relations.retain(|relation| !relation.slopes.is_empty());
        set.balls.retain(|ball| !ball.terms().is_empty());
        Self { terms: kept.iter().map(|&term| self.terms[term].clone()).collect(), set }
    }

    /// `program` with the data at `point`.
    pub fn apply(&self, program: &LinearProgram, point: &[f64]) -> LinearProgram {
        let mut moved = program.clone();
        let mut rows: Vec<Vec<(usize, f64)>> = program.rows.lines().map(|row| row.iter().collect()).collect();
        for (term, change) in self.terms.iter().zip(point) {
            for &Effect { target, rate } in &term.effects {
                *match target {
                    Target::Offset => &mut moved.offset,
                    Target::Cost(column) => &mut moved.costs[column],
                    Target::Limit(row, side) => moved.limits[row].end_mut(side),
                    Target::Bound(column, side) => moved.bounds[column].end_mut(side),
                    Target::Entry { row, column } => {
                        let entries = &mut rows[row];
                        let place = entries.iter().position(|entry| entry.0 == column).unwrap_or_else(|| {
                            entries.push((column, 0.0));
                            entries.len() - 1
                        });
                        &mut entries[place].1
                    }
                } += rate * change;
            }
        }
        moved.rows = rows.into_iter().collect();
        moved
    }
}

/// The points that satisfy every relation and lie in every ball.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UncertaintySet {
    pub relations: Vec<Relation>,
    pub balls: Vec<Ball>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Relation {
    pub slopes: Vec<(usize, f64)>,
    pub limits: Interval,
}

/// `norm(entries) <= radius`. A ball in the ∞-norm is stored as relations.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    pub norm: Norm,
    pub entries: Vec<Affine>,
    pub radius: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Norm {
    One,
    Two,
}

impl Norm {
    pub fn of(self, values: impl Iterator<Item = f64>) -> f64 {
        match self {
            Self::One => values.map(f64::abs).sum(),
            Self::Two => values.map(|value| value * value).sum::<f64>().sqrt(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Affine {
    pub constant: f64,
    pub slopes: Vec<(usize, f64)>,
}

impl Affine {
    pub fn along(line: crate::linalg::Line) -> Self {
        Self { constant: 0.0, slopes: line.iter().collect() }
    }

    pub fn with(mut self, index: usize, slope: f64) -> Self {
        self.slopes.push((index, slope));
        self
    }

    /// This and `factor` times `other`.
    pub fn plus(mut self, other: &Self, factor: f64) -> Self {
        self.constant += factor * other.constant;
        self.slopes.extend(other.slopes.iter().map(|&(index, slope)| (index, factor * slope)));
        self
    }

    pub fn renumbered(&self, place: impl Fn(usize) -> usize) -> Self {
        Self {
            constant: self.constant,
            slopes: self.slopes.iter().map(|&(index, slope)| (place(index), slope)).collect(),
        }
    }

    /// What is at least 0 exactly when this is within `limits`.
    pub fn margins(&self, limits: Interval) -> Vec<Self> {
        let ends = [(1.0, limits.low), (-1.0, limits.high)].into_iter().filter(|end| end.1.is_finite());
        ends.map(|(sign, end)| Self { constant: -sign * end, slopes: Vec::new() }.plus(self, sign)).collect()
    }

    pub fn times(&self, factor: f64) -> Self {
        Self {
            constant: factor * self.constant,
            slopes: self.slopes.iter().map(|&(index, slope)| (index, factor * slope)).collect(),
        }
    }

    /// With each index once, in rising order.
    pub fn collected(mut self) -> Self {
        self.slopes.sort_by_key(|slope| slope.0);
        self.slopes.dedup_by(|later, earlier| (later.0 == earlier.0).then(|| earlier.1 += later.1).is_some());
        self
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant + along(&self.slopes, point)
    }
}

fn along(slopes: &[(usize, f64)], point: &[f64]) -> f64 {
    slopes.iter().map(|&(term, slope)| slope * point[term]).sum()
}

impl Relation {
    pub fn at(&self, point: &[f64]) -> f64 {
        along(&self.slopes, point)
    }
}

impl Ball {
    /// Of a Euclidean ball.
    pub fn as_cone(&self) -> super::CurvedRow {
        let radius = Affine { constant: self.radius, slopes: Vec::new() };
        super::CurvedRow { curve: super::Curve::Norm, entries: [&[radius], &self.entries[..]].concat() }
    }

    pub fn terms(&self) -> Vec<usize> {
        self.entries.iter().flat_map(|entry| &entry.slopes).map(|slope| slope.0).collect()
    }

    /// The normal and limit of the halfspace that holds the ball and touches it where its entries point `toward`.
    pub fn support(&self, toward: &[f64], dimension: usize) -> Option<(Vec<f64>, f64)> {
        let length = Some(Norm::Two.of(toward.iter().copied())).filter(|&length| length > 0.0)?;
        let (mut normal, mut limit) = (vec![0.0; dimension], self.radius);
        for (entry, value) in self.entries.iter().zip(toward) {
            let weight = if self.norm == Norm::One { value.signum() } else { value / length };
            entry.slopes.iter().for_each(|&(term, slope)| normal[term] += weight * slope);
            limit -= weight * entry.constant;
        }
        Some((normal, limit))
    }

    pub fn size_at(&self, point: &[f64]) -> f64 {
        self.norm.of(self.entries.iter().map(|entry| entry.at(point)))
    }
}

impl UncertaintySet {
    pub fn is_polyhedral(&self) -> bool {
        self.balls.iter().all(|ball| ball.norm == Norm::One)
    }

    /// The worst breach of a relation or a ball at `point`.
    pub fn excess(&self, point: &[f64]) -> f64 {
        let of_relations = self.relations.iter().map(|relation| relation.limits.excess(relation.at(point)));
        let of_balls = self.balls.iter().map(|ball| ball.size_at(point) - ball.radius);
        of_relations.chain(of_balls).fold(0.0, f64::max)
    }
}

/// What gave a bound on an extreme over the set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Nothing did: the value is attained, and that is all.
    Search,
    Convex,
    Monotone,
    Vertices,
    Regions,
    Envelope,
    Semidefinite,
}
