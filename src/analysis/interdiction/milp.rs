//! Pricing by the paper's mixed-integer program (12): the reference for small networks.

use super::plans::Found;
use super::{Game, Plan};
use crate::lp::Budget;
use crate::mip::{self, Problem, Settings, Verdict};
use crate::model::{Interval, Model, Variable};

impl Game<'_> {
    pub(super) fn price_by_milp(
        &self,
        distribution: &[f64],
        thresholds: Interval,
        cutoff: f64,
        budget: Budget,
    ) -> Found {
        let (mut model, unit) = (Model::default(), Interval::new(0.0, 1.0));
        let (program, arcs) = (&mut model.program, &self.network.arcs);
        arcs.iter().for_each(|_| _ = program.add_column(0.0, unit));
        program.add_row((0..arcs.len()).map(|arc| (arc, 1.0)), Interval::at_most(self.budget as f64));
        let threshold = program.add_column(1.0, thresholds);
        for (capacities, probability) in
            self.network.capacities.iter().zip(distribution).filter(|scenario| *scenario.1 > 0.0)
        {
            let side = |node: usize| {
                if node == self.source {
                    Interval::point(1.0)
                } else if node == self.sink {
                    Interval::point(0.0)
                } else {
                    unit
                }
            };
            let sides: Vec<usize> =
                (0..self.network.nodes.len()).map(|node| program.add_column(0.0, side(node))).collect();
            let mut excess = vec![
                (threshold, 1.0),
                (program.add_column(probability / (1.0 - self.level), Interval::NONNEGATIVE), 1.0),
            ];
            for (arc, (&[from, to], &capacity)) in
                arcs.iter().zip(capacities).enumerate().filter(|(_, (ends, _))| ends[0] != ends[1])
            {
                // The paper's λ and Υ: in the cut, and in it but removed.
                let [cut, free] = [(); 2].map(|()| program.add_column(0.0, unit));
                program.add_row([(cut, 1.0), (sides[from], -1.0), (sides[to], 1.0)], Interval::NONNEGATIVE);
                [arc, cut]
                    .into_iter()
                    .for_each(|most| _ = program.add_row([(most, 1.0), (free, -1.0)], Interval::NONNEGATIVE));
                excess.extend([(cut, -capacity), (free, capacity)]);
            }
            program.add_row(excess, Interval::NONNEGATIVE);
        }
        model.variables = (0..model.program.column_count())
            .map(|column| Variable { integer: column < arcs.len(), ..Variable::default() })
            .collect();
        model.rows.resize(model.program.row_count(), Default::default());
        let outcome = mip::solve(&Problem::of(&model), &Settings::default(), budget, &mut |_| {});
        let plan = |values: &Vec<f64>| {
            ((0..arcs.len()).filter(|&arc| values[arc] > 0.5).collect::<Plan>(), model.program.objective(values))
        };
        Found {
            best: outcome.incumbent.as_ref().map(plan).filter(|best| best.1 < cutoff),
            is_finished: outcome.verdict == Verdict::Optimal,
        }
    }
}
