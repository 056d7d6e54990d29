//! An upper bound on the highest score over a cube, as rows of a program that is minimised.
//!
//! Dualising the continuous relaxation of the hull leaves one second-stage plan for all scenarios. Lifting a
//! parameter after Lovász and Schrijver lets the plan change with it. The plan's cost is then quadratic in the
//! parameters, and is maximised over their products with the cube's limits.

use crate::analysis::two_stage::Program;
use crate::model::{Affine, CurvedRow, Interval};
use indexmap::IndexMap;

pub struct Policy<'a> {
    /// The softened second stage, whose first `shared` columns are the target's, and what each parameter adds to its cost.
    pub stage: &'a (Program, Vec<Affine>),
    pub shared: usize,
    /// For each parameter, what more it adds to the score, in the target's columns.
    pub tolls: Vec<Affine>,
    /// Sums of the parameters that are at least 0.
    pub limits: &'a [Affine],
    pub lifted: &'a [usize],
}

/// Where the plan's columns start in the target, and where those of each change do.
struct Places {
    shared: usize,
    plan: usize,
    changes: Vec<usize>,
}

impl Places {
    fn planned(&self, sum: &Affine) -> Affine {
        sum.renumbered(|column| if column < self.shared { column } else { self.plan + column - self.shared })
    }

    fn changed(&self, sum: &Affine, start: usize) -> Affine {
        let own =
            sum.slopes.iter().filter_map(|&(column, slope)| Some((start + column.checked_sub(self.shared)?, slope)));
        Affine { constant: 0.0, slopes: own.collect() }
    }

    /// For each change, a reserve that is in the cone with the change and without. Returns what the plan has left.
    fn reserving(&self, target: &mut Program, entries: &[Affine], cone: Option<&CurvedRow>) -> Vec<Affine> {
        let mut left: Vec<Affine> = entries.iter().map(|entry| self.planned(entry)).collect();
        for &start in &self.changes {
            let bounds = if cone.is_some() { Interval::FREE } else { Interval::NONNEGATIVE };
            let reserves: Vec<usize> = entries.iter().map(|_| target.column(0.0, bounds)).collect();
            left.iter_mut().zip(&reserves).for_each(|(left, &reserve)| left.slopes.push((reserve, -1.0)));
            let mut with =
                entries.iter().zip(&reserves).map(|(entry, &reserve)| self.changed(entry, start).with(reserve, 1.0));
            match cone {
                Some(&CurvedRow { curve, .. }) => {
                    let without = reserves.iter().map(|&reserve| Affine::default().with(reserve, 1.0)).collect();
                    target.cones.extend([without, with.collect()].map(|entries| CurvedRow { curve, entries }));
                }
                None => _ = with.next().map(|sum| target.keep(sum, Interval::NONNEGATIVE)),
            }
        }
        left
    }

    fn keep(&self, target: &mut Program, sum: &Affine, limits: Interval) {
        if limits.is_point() {
            target.keep(self.planned(sum), limits);
            self.changes.iter().for_each(|&start| _ = target.keep(self.changed(sum, start), Interval::point(0.0)));
            return;
        }
        for margin in sum.margins(limits) {
            let left = self.reserving(target, &[margin], None).remove(0);
            target.keep(left, Interval::NONNEGATIVE);
        }
    }
}

impl Policy<'_> {
    /// Returns the bound, and for each parameter a row whose dual is in proportion to its worst value.
    pub fn add_to(self, target: &mut Program) -> (Affine, Vec<usize>) {
        let (places, (stage, costs)) = (self.add_plan(target), self.stage);
        let cost = stage.cost();
        // By pair of parameters; a parameter alone is its own pair.
        let mut gains: IndexMap<[usize; 2], Affine> = IndexMap::new();
        for (term, (cost, toll)) in costs.iter().zip(&self.tolls).enumerate() {
            gains.insert([term; 2], places.planned(cost).plus(toll, 1.0));
        }
        let pair = |first: usize, second: usize| [first.min(second), first.max(second)];
        for (&term, &start) in self.lifted.iter().zip(&places.changes) {
            for (other, cost) in costs.iter().enumerate().chain([(term, &cost)]) {
                gains.entry(pair(term, other)).or_default().slopes.extend(places.changed(cost, start).slopes);
            }
        }
        // The dual of the highest gain within the limits and their products.
        let mut bound = places.planned(&cost);
        let mut price = |constant: f64, slopes: &mut dyn Iterator<Item = ([usize; 2], f64)>| {
            let column = target.column(0.0, Interval::NONNEGATIVE);
            bound.slopes.push((column, constant));
            slopes.for_each(|(pair, slope)| gains[&pair].slopes.push((column, slope)));
        };
        for term in 0..costs.len() {
            price(1.0, &mut [([term; 2], -1.0)].into_iter());
        }
        for limit in self.limits {
            let alone = || limit.slopes.iter().map(|&(term, slope)| ([term; 2], slope));
            price(limit.constant, &mut alone());
            for &term in self.lifted {
                let products = limit.slopes.iter().map(|&(other, slope)| (pair(term, other), slope));
                let products = products.chain([([term; 2], limit.constant)]);
                price(0.0, &mut products.clone());
                price(limit.constant, &mut alone().chain(products.map(|(pair, slope)| (pair, -slope))));
            }
        }
        for (place, &term) in self.lifted.iter().enumerate() {
            for other in (0..costs.len()).filter(|other| !self.lifted[..=place].contains(other)) {
                let both = pair(term, other);
                both.into_iter().for_each(|one| price(0.0, &mut [([one; 2], 1.0), (both, -1.0)].into_iter()));
                price(1.0, &mut [([term; 2], -1.0), ([other; 2], -1.0), (both, 1.0)].into_iter());
            }
        }
        let rows: Vec<usize> = gains.into_values().map(|gain| target.keep(gain, Interval::at_most(0.0))).collect();
        (bound, rows[..costs.len()].to_vec())
    }

    fn add_plan(&self, target: &mut Program) -> Places {
        let (stage, shared) = (&self.stage.0, self.shared);
        let (plan, own) = (target.width(), stage.width() - shared);
        let places = Places { shared, plan, changes: (1..=self.lifted.len()).map(|copy| plan + copy * own).collect() };
        if self.lifted.is_empty() {
            target.append(stage, shared);
            return places;
        }
        (0..own * (1 + self.lifted.len())).for_each(|_| _ = target.column(0.0, Interval::FREE));
        for (column, &bounds) in stage.linear.bounds.iter().enumerate().skip(shared) {
            places.keep(target, &Affine::default().with(column, 1.0), bounds);
        }
        for (row, &limits) in stage.linear.rows.lines().zip(&stage.linear.limits) {
            places.keep(target, &Affine::along(row), limits);
        }
        for cone in stage.cones.iter().map(|cone| cone.homogeneous()) {
            let entries = places.reserving(target, &cone.entries, Some(&cone));
            target.cones.push(CurvedRow { entries, ..cone });
        }
        places
    }
}
