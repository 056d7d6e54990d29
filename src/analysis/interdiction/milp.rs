//! Pricing by the paper's mixed-integer program (12): the reference for small networks.

use super::plans::{Found, tail};
use super::{Game, Plan, Step};
use crate::lp::Budget;
use crate::mip::{self, Problem, Settings, Verdict};
use crate::model::units::power_of_two;
use crate::model::{Interval, Model, Variable};

/// The program is written in units of the cutoff. A plan below this share of it is solved for again, in its own.
const FAR_BELOW: f64 = 0.05;

impl Game<'_> {
    pub(super) fn price_by_milp(
        &mut self,
        distribution: &[f64],
        thresholds: Interval,
        mut cutoff: f64,
        budget: Budget,
    ) -> Step<Found> {
        let mut best = None;
        loop {
            let size = power_of_two(cutoff);
            let problem = Problem::of(&self.pricing_model(distribution, thresholds, size));
            let outcome = mip::solve(&problem, &Settings::default(), budget, &mut |_| {});
            let Some(values) = outcome.incumbent else { return Ok(Found { best, is_finished: false }) };

            // The plan's value comes from its own flows.
            let plan: Plan = (0..self.network.arcs.len()).filter(|&arc| values[arc] > 0.5).collect();
            let flows = self.flows_without(&plan, budget.with_grace())?;
            let value = tail(&flows, distribution, self.level, thresholds).0;
            let is_settled = value >= FAR_BELOW * cutoff || value == 0.0;
            if value < cutoff {
                best = Some((plan, value));
                cutoff = value;
            }

            if is_settled || outcome.verdict != Verdict::Optimal {
                let is_bounded = value == 0.0 || size * outcome.bound >= cutoff * (1.0 - self.precision);
                return Ok(Found { best, is_finished: outcome.verdict == Verdict::Optimal && is_bounded });
            }
        }
    }

    /// Flows count in units of `size`, and the model is true to every plan whose value is below twice that.
    fn pricing_model(&self, distribution: &[f64], thresholds: Interval, size: f64) -> Model {
        let highest = 2.0;
        let thresholds = thresholds.scaled(1.0 / size);
        let thresholds = Interval::new(thresholds.low, thresholds.nearest(highest));
        let (mut model, unit) = (Model::default(), Interval::new(0.0, 1.0));
        let (program, arcs) = (&mut model.program, &self.network.arcs);
        arcs.iter().for_each(|_| _ = program.add_column(0.0, unit));
        program.add_row((0..arcs.len()).map(|arc| (arc, 1.0)), Interval::at_most(self.budget as f64));
        let threshold = program.add_column(1.0, thresholds);
        for (capacities, probability) in
            self.network.capacities.iter().zip(distribution).filter(|scenario| *scenario.1 > 0.0)
        {
            // A larger flow would alone lift the value above that.
            let most = highest * ((1.0 - self.level) / probability).max(1.0);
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
                let capacity = (capacity / size).min(most);
                excess.extend([(cut, -capacity), (free, capacity)]);
            }
            program.add_row(excess, Interval::NONNEGATIVE);
        }
        model.variables = (0..model.program.column_count())
            .map(|column| Variable { integer: column < arcs.len(), ..Variable::default() })
            .collect();
        model.rows.resize(model.program.row_count(), Default::default());
        model
    }
}
