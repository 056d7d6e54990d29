//! An uncertainty set in units that make each term's range about 1, with what the methods ask of it.

use super::tolerance::ON_SIDE;
use crate::geometry::Halfspace;
use crate::linalg::small::{norm, scaled, unit_vector};
use crate::lp::{Budget, Settings, Simplex, Status};
use crate::model::{Affine, Ball, Interval, LinearProgram, Norm, Relation, UncertaintySet, Units};

/// Points this far outside, as a share of the set's size, still count as inside.
const TOLERANCE: f64 = 1e-9;
/// A term's reach is rounded to this share of its range.
const REACH_STEPS: f64 = 1e11;
/// A point that is moved into the set may stay this far outside, so that rounding it keeps it within the tolerance.
const WELL_INSIDE: f64 = 1e-3 * TOLERANCE;

#[derive(Clone, Debug)]
pub struct Domain {
    /// Relations have largest slope 1 and at least two terms; balls have radius 1.
    pub set: UncertaintySet,
    /// A box around the set. It is part of the set's description: relations on one term live here.
    pub ranges: Vec<Interval>,
    /// Whether an end of `ranges` already follows from `set`.
    implied: Vec<[bool; 2]>,
    /// Of the columns and rows that `embed` writes. The first columns are the terms.
    pub units: Units,
    /// The same domain before it was given units.
    stated: Option<Box<Domain>>,
}

impl Domain {
    /// The domain of `set` enlarged `factor` times, and the unit of each term. The error is a term without limit.
    pub fn new(set: &UncertaintySet, dimension: usize, factor: f64, budget: Budget) -> Result<(Self, Vec<f64>), usize> {
        let (single, joint): (Vec<_>, Vec<_>) =
            set.relations.iter().cloned().partition(|relation| relation.slopes.len() == 1);
        let mut stated = vec![Interval::FREE; dimension];
        for Relation { slopes, limits } in single {
            stated[slopes[0].0] = stated[slopes[0].0].intersection(limits.scaled(1.0 / slopes[0].1));
        }
        let mut domain = Self {
            set: UncertaintySet { relations: joint, balls: set.balls.clone() },
            ranges: stated.clone(),
            implied: Vec::new(),
            units: Units::default(),
            stated: None,
        };
        domain.enclose(budget)?;
        domain.implied = stated.iter().map(|range| [range.low.is_infinite(), range.high.is_infinite()]).collect();
        let units: Vec<f64> =
            domain.ranges.iter().map(|range| if range.magnitude() > 0.0 { range.magnitude() } else { 1.0 }).collect();
        domain.stated = Some(Box::new(domain.clone()));
        domain.measure_in(&units);
        Ok((domain, scaled(&units, factor)))
    }

    /// Makes every range finite: from balls' entries where that suffices, else by linear programs.
    fn enclose(&mut self, budget: Budget) -> Result<(), usize> {
        let mut outer = LinearProgram::default();
        for Ball { entries, radius, .. } in &self.set.balls {
            for Affine { constant, slopes } in entries {
                let limits = Interval::new(-radius, *radius).shifted(-constant);
                match slopes[..] {
                    [(term, slope)] => self.ranges[term] = self.ranges[term].intersection(limits.scaled(1.0 / slope)),
                    _ => _ = outer.add_row(slopes.iter().copied(), limits),
                }
            }
        }
        self.set.relations.iter().for_each(|relation| {
            outer.add_row(relation.slopes.iter().copied(), relation.limits);
        });
        (outer.costs, outer.bounds) = (vec![0.0; self.ranges.len()], self.ranges.clone());
        let mut simplex = Simplex::in_any_units(outer, Settings::default());
        for (term, range) in self.ranges.iter_mut().enumerate() {
            for (end, sign) in
                [(&mut range.low, 1.0), (&mut range.high, -1.0)].into_iter().filter(|end| end.0.is_infinite())
            {
                simplex.set_cost(term, sign);
                if simplex.solve_confirmed(budget) != Status::Optimal {
                    return Err(term);
                }
                *end = simplex.value_of(term);
                simplex.set_cost(term, 0.0);
            }
        }
        Ok(())
    }

    fn measure_in(&mut self, units: &[f64]) {
        self.units.columns = units.to_vec();
        self.ranges.iter_mut().zip(units).for_each(|(range, unit)| *range = range.scaled(1.0 / unit));
        for relation in &mut self.set.relations {
            let size = relation.slopes.iter().map(|&(term, slope)| (slope * units[term]).abs()).fold(0.0, f64::max);
            relation.slopes.iter_mut().for_each(|(term, slope)| *slope *= units[*term] / size);
            relation.limits = relation.limits.scaled(1.0 / size);
            self.units.rows.push(size);
        }
        for ball in &mut self.set.balls {
            for entry in &mut ball.entries {
                entry.constant /= ball.radius;
                entry.slopes.iter_mut().for_each(|(term, slope)| *slope *= units[*term] / ball.radius);
            }
            if ball.norm == Norm::One {
                self.units.columns.extend(vec![ball.radius; 2 * ball.entries.len()]);
                self.units.rows.extend(vec![ball.radius; ball.entries.len() + 1]);
            }
            ball.radius = 1.0;
        }
    }

    /// The set in the terms' own units, with every number as the model has it.
    pub fn as_stated(&self) -> &Self {
        self.stated.as_deref().unwrap_or(self)
    }

    pub fn dimension(&self) -> usize {
        self.ranges.len()
    }

    /// The box alone, which holds the set.
    pub fn enclosing_box(&self) -> Self {
        Self {
            set: UncertaintySet::default(),
            ranges: self.ranges.clone(),
            implied: vec![[false; 2]; self.dimension()],
            units: Units::default(),
            stated: None,
        }
    }

    /// The ranges without the ends that follow from the rest of the set.
    pub fn stated_range(&self, term: usize) -> Interval {
        let (Interval { low, high }, implied) = (self.ranges[term], self.implied[term]);
        Interval::new(if implied[0] { f64::NEG_INFINITY } else { low }, if implied[1] { f64::INFINITY } else { high })
    }

    /// For each term, a number that it shares with just those terms that relations and balls tie it to.
    pub fn components(&self) -> Vec<usize> {
        let mut leaders: Vec<usize> = (0..self.dimension()).collect();
        fn find(leaders: &mut [usize], mut term: usize) -> usize {
            while leaders[term] != term {
                leaders[term] = leaders[leaders[term]];
                term = leaders[term];
            }
            term
        }
        for group in self.groups() {
            for pair in group.windows(2) {
                let (first, second) = (find(&mut leaders, pair[0]), find(&mut leaders, pair[1]));
                leaders[second] = first;
            }
        }
        (0..self.dimension()).map(|term| find(&mut leaders, term)).collect()
    }

    /// The terms of each relation and of each ball.
    pub fn groups(&self) -> impl Iterator<Item = Vec<usize>> {
        let relations = self.set.relations.iter().map(|relation| relation.slopes.iter().map(|slope| slope.0).collect());
        relations.chain(self.set.balls.iter().map(Ball::terms))
    }

    /// Writes the set into an empty `program`, whose first columns become the terms. Returns the Euclidean balls,
    /// which a linear program cannot hold.
    pub fn embed(&self, program: &mut LinearProgram) -> Vec<Ball> {
        (program.costs, program.bounds) = (vec![0.0; self.dimension()], self.ranges.clone());
        for relation in &self.set.relations {
            program.add_row(relation.slopes.iter().copied(), relation.limits);
        }
        for ball in self.set.balls.iter().filter(|ball| ball.norm == Norm::One) {
            let mut parts = Vec::new();
            for entry in &ball.entries {
                let [above, below] = [(); 2].map(|()| program.add_column(0.0, Interval::NONNEGATIVE));
                program.add_row(
                    entry.slopes.iter().copied().chain([(above, -1.0), (below, 1.0)]),
                    Interval::point(-entry.constant),
                );
                parts.extend([(above, 1.0), (below, 1.0)]);
            }
            program.add_row(parts, Interval::at_most(ball.radius));
        }
        self.set.balls.iter().filter(|ball| ball.norm == Norm::Two).cloned().collect()
    }

    fn dense(&self, slopes: &[(usize, f64)]) -> Vec<f64> {
        let mut normal = vec![0.0; self.dimension()];
        slopes.iter().for_each(|&(term, slope)| normal[term] = slope);
        normal
    }

    /// The ranges and the relations.
    pub fn flat_sides(&self) -> Vec<Halfspace> {
        let ranges = self.ranges.iter().enumerate().map(|(term, range)| (unit_vector(self.dimension(), term), *range));
        let relations = self.set.relations.iter().map(|relation| (self.dense(&relation.slopes), relation.limits));
        let both = |(normal, limits): (Vec<f64>, Interval)| {
            [Halfspace { normal: scaled(&normal, -1.0), limit: -limits.low }, Halfspace { normal, limit: limits.high }]
        };
        ranges
            .chain(relations)
            .flat_map(both)
            .filter(|side| side.limit.is_finite())
            .filter_map(Halfspace::normalized)
            .collect()
    }

    /// A halfspace that holds the set and not `point`, if `point` is more than `tolerance` outside a ball.
    pub fn separate(&self, point: &[f64], tolerance: f64) -> Option<Halfspace> {
        let ball = self.set.balls.iter().find(|ball| ball.size_at(point) > 1.0 + tolerance)?;
        let values: Vec<f64> = ball.entries.iter().map(|entry| entry.at(point)).collect();
        ball.support(&values, self.dimension()).map(|(normal, limit)| Halfspace { normal, limit })?.normalized()
    }

    /// The normals of the flat faces that `point` lies on.
    pub fn active_normals(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let mut normals: Vec<_> = self
            .flat_sides()
            .into_iter()
            .filter(|side| side.excess(point) > -ON_SIDE)
            .map(|side| side.normal)
            .collect();
        for ball in self.set.balls.iter().filter(|ball| ball.size_at(point) > 1.0 - ON_SIDE) {
            let values: Vec<f64> = ball.entries.iter().map(|entry| entry.at(point)).collect();
            normals.extend(ball.support(&values, self.dimension()).map(|support| support.0));
            let kinks = ball.entries.iter().filter(|entry| ball.norm == Norm::One && entry.at(point).abs() < ON_SIDE);
            normals.extend(kinks.map(|entry| self.dense(&entry.slopes)));
        }
        normals
    }

    pub fn excess(&self, point: &[f64]) -> f64 {
        self.ranges.iter().zip(point).map(|(range, &value)| range.excess(value)).fold(self.set.excess(point), f64::max)
    }

    /// `point` if it is in the set, else the last point of the set on the way there from the origin.
    pub fn retract(&self, point: &[f64]) -> Vec<f64> {
        let point: Vec<f64> = self.ranges.iter().zip(point).map(|(range, &value)| range.nearest(value)).collect();
        if self.excess(&point) <= TOLERANCE {
            return point;
        }
        let (mut inside, mut outside) = (0.0, 1.0);
        for _ in 0..44 {
            let middle = 0.5 * (inside + outside);
            if self.excess(&scaled(&point, middle)) <= WELL_INSIDE {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        scaled(&point, inside)
    }

    /// How far `term` can move while all others stay at the origin.
    pub fn reach(&self, term: usize) -> Interval {
        let end = |limit: f64| self.retract(&scaled(&unit_vector(self.dimension(), term), limit))[term];
        let [low, high] = [self.ranges[term].low, self.ranges[term].high]
            .map(|limit| (end(limit) * REACH_STEPS).round() / REACH_STEPS);
        Interval::new(low, high)
    }

    /// A direction uniform on the sphere, from Box and Muller's normal deviates.
    pub fn random_direction(&self, random: &mut fastrand::Rng) -> Vec<f64> {
        let mut deviate = |_| (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos();
        let direction: Vec<f64> = (0..self.dimension()).map(&mut deviate).collect();
        scaled(&direction, 1.0 / norm(&direction))
    }
}
