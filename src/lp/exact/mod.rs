//! Checks a basis in exact arithmetic, and pivots by Bland's rule until it proves something.

#[cfg(feature = "full")]
mod multipliers;
mod program;

use super::explain::Cause;
use super::{Basis, Budget, Place};
use crate::linalg::rational::{ExactSystem, Fractions};
use crate::model::{LinearProgram, Side, Typed};
use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign};
use dashu_ratio::{RBig, Relaxed};
pub use program::{Ends, ExactProgram, whole};

/// By variable. Fractions are left unreduced, since most are only compared.
pub enum Verdict {
    Optimal {
        objective: RBig,
        values: Vec<Relaxed>,
        prices: Vec<Relaxed>,
    },
    /// These limits cannot all hold, and any fewer can.
    Infeasible(Vec<Cause<Relaxed>>),
    Unbounded {
        ray: Vec<Relaxed>,
    },
}

pub struct Proof {
    pub verdict: Verdict,
    pub basis: Basis,
    pub pivots: usize,
}

/// The nearest float. Long fractions are rounded twice, which is within one unit of the last place and far quicker.
pub fn float(fraction: &Relaxed) -> f64 {
    let (numerator, denominator) = (fraction.numerator(), fraction.denominator());
    match denominator.bit_len() {
        _ if numerator.is_zero() => 0.0,
        ..=53 if numerator.bit_len() < 53 => numerator.to_f64().value() / denominator.to_f64().value(),
        ..=256 => fraction.to_f64().value(),
        _ => fraction.to_f64_fast(),
    }
}

/// `suspect` is the variable that the floating-point run found infeasible. `None` if time ran out.
pub fn prove(
    program: &LinearProgram,
    typed: &Typed,
    basis: Basis,
    suspect: Option<usize>,
    budget: Budget,
) -> Option<Proof> {
    prove_program(&ExactProgram::new(program, typed), basis, suspect, budget)
}

/// `prove`, for a program that is kept and changed between proofs.
pub fn prove_program(
    program: &ExactProgram,
    basis: Basis,
    mut suspect: Option<usize>,
    budget: Budget,
) -> Option<Proof> {
    let (mut places, count) = (basis.0, program.columns.len());
    let is_crossed =
        |&variable: &usize| program.end(variable, Side::Low).is_some_and(|low| program.breach(variable, low).is_some());
    if let Some(variable) = (0..count).find(is_crossed) {
        let causes = Side::BOTH.map(|side| Cause { variable, side, weight: Relaxed::ONE });
        return Some(Proof { verdict: Verdict::Infeasible(causes.into()), basis: Basis(places), pivots: 0 });
    }
    let (mut pivots, mut ignores_costs) = (0, false);
    loop {
        let basic: Vec<usize> = (0..count).filter(|&variable| places[variable] == Place::Basic).collect();
        let Some(system) = ExactSystem::new(basic.iter().map(|&variable| &program.columns[variable]).collect()) else {
            // Round-off hid that the basis is singular; the logical variables never are.
            let resting = |variable| {
                Side::BOTH
                    .into_iter()
                    .find(|&side| program.end(variable, side).is_some())
                    .map_or(Place::Free, Place::at)
            };
            let fresh: Vec<Place> = (0..count)
                .map(|variable| if variable < count - basic.len() { resting(variable) } else { Place::Basic })
                .collect();
            (std::mem::replace(&mut places, fresh) != places && pivots == 0).then_some(())?;
            continue;
        };
        match (Vertex { program, places: &places, basic, system, budget }).step(suspect.take(), &mut ignores_costs)? {
            Step::Done(verdict) => return Some(Proof { verdict, basis: Basis(places), pivots }),
            Step::Pivot { entering, leaving, side } => {
                places[entering] = Place::Basic;
                places[leaving] = Place::at(side);
            }
        }
        pivots += 1;
        (!budget.is_spent()).then_some(())?;
    }
}

enum Step {
    Done(Verdict),
    /// The two are the same for a flip between bounds.
    Pivot {
        entering: usize,
        leaving: usize,
        side: Side,
    },
}

struct Vertex<'a> {
    program: &'a ExactProgram,
    places: &'a [Place],
    basic: Vec<usize>,
    system: ExactSystem<'a>,
    budget: Budget<'a>,
}

/// The way a variable must go to lower something that rises with it at `rate`.
fn downhill(rate: &IBig) -> Option<Side> {
    (!rate.is_zero()).then(|| if rate.sign() == Sign::Positive { Side::Low } else { Side::High })
}

fn fraction(of: &Fractions, index: usize) -> Relaxed {
    Relaxed::from_parts(of.numerators[index].clone(), of.denominator.clone())
}

impl Vertex<'_> {
    /// All variables' values when the nonbasic ones have `values`.
    fn complete(&self, values: &[RBig]) -> Option<Fractions> {
        let (mut numerators, scale) = whole(values);
        let mut right = vec![IBig::ZERO; self.basic.len()];
        for (column, value) in self.program.columns.iter().zip(&numerators).filter(|pair| !pair.1.is_zero()) {
            column.iter().for_each(|(row, entry)| right[*row] -= entry * value);
        }
        let solution = self.system.solve(&right, false, &|| self.budget.is_spent())?;
        numerators.iter_mut().for_each(|value| *value *= &solution.denominator);
        self.basic.iter().zip(solution.numerators).for_each(|(&variable, value)| numerators[variable] = value);
        Some(Fractions { numerators, denominator: scale * solution.denominator })
    }

    /// The rate at which `costs · x` changes with each nonbasic variable.
    fn price_out(&self, costs: &[IBig]) -> Option<Fractions> {
        let right: Vec<IBig> = self.basic.iter().map(|&variable| costs[variable].clone()).collect();
        let duals = self.system.solve(&right, true, &|| self.budget.is_spent())?;
        let price = |variable: usize| match self.places[variable] {
            Place::Basic => IBig::ZERO,
            _ => self.program.columns[variable]
                .iter()
                .fold(&costs[variable] * &duals.denominator, |rest, (row, entry)| {
                    rest - entry * &duals.numerators[*row]
                }),
        };
        Some(Fractions { numerators: (0..costs.len()).map(price).collect(), denominator: duals.denominator })
    }

    /// The first variable whose move lowers what has these `rates`, with its way.
    fn improving(&self, rates: &[IBig]) -> impl Iterator<Item = (usize, Side)> {
        let ways = rates.iter().enumerate().filter_map(|(variable, rate)| Some((variable, downhill(rate)?)));
        ways.filter(|&(variable, side)| self.program.can_move(variable, self.places[variable], side))
    }

    fn step(&self, suspect: Option<usize>, ignores_costs: &mut bool) -> Option<Step> {
        let rest = |(variable, place): (usize, &Place)| {
            place.side().and_then(|side| self.program.end(variable, side)).cloned().unwrap_or_default().canonicalize()
        };
        let values = self.complete(&self.places.iter().enumerate().map(rest).collect::<Vec<_>>())?;
        let prices = self.price_out(&self.program.costs)?;
        let entering = self.improving(&prices.numerators).next();
        let mut breaches = suspect
            .iter()
            .chain(&self.basic)
            .filter_map(|&variable| Some((variable, self.program.breach(variable, &fraction(&values, variable))?)));
        if let Some((leaving, side)) = breaches.next() {
            // Without dual feasibility to keep, the same rule works on costs of 0.
            *ignores_costs |= entering.is_some();
            return self.dual_step(leaving, side, Some(&prices.numerators[..]).filter(|_| !*ignores_costs));
        }
        if let Some((entering, way)) = entering {
            return self.primal_step(entering, way, &values);
        }
        let (program, count) = (self.program, self.places.len());
        let total: IBig = program.costs.iter().zip(&values.numerators).map(|(cost, value)| cost * value).sum();
        let unscaled = |value: IBig, denominator| Relaxed::from_parts_signed(value, &program.cost_scale * denominator);
        Some(Step::Done(Verdict::Optimal {
            objective: unscaled(total, &values.denominator).canonicalize() + &program.offset,
            values: (0..count).map(|variable| fraction(&values, variable)).collect(),
            prices: prices.numerators.into_iter().map(|price| unscaled(price, &prices.denominator)).collect(),
        }))
    }

    fn dual_step(&self, leaving: usize, side: Side, prices: Option<&[IBig]>) -> Option<Step> {
        let mut breach = vec![IBig::ZERO; self.places.len()];
        breach[leaving] = if side == Side::Low { IBig::NEG_ONE } else { IBig::ONE };
        let rates = self.price_out(&breach)?;
        let ratio = |variable: usize| {
            Relaxed::from_parts(
                prices.map_or(IBig::ZERO, |prices| (&prices[variable]).unsigned_abs().into()),
                (&rates.numerators[variable]).unsigned_abs(),
            )
        };
        if let Some((entering, _)) = self.improving(&rates.numerators).min_by_key(|found| ratio(found.0)) {
            return Some(Step::Pivot { entering, leaving, side });
        }
        // The nonbasic variables are independent, so freeing any one of these would mend the breach.
        let cause = |(variable, rate): (usize, &IBig)| {
            Some(Cause {
                variable,
                side: downhill(rate)?,
                weight: Relaxed::from_parts(rate.unsigned_abs().into(), rates.denominator.clone()),
            })
        };
        let causes = rates.numerators.iter().enumerate().filter_map(cause).chain([Cause {
            variable: leaving,
            side,
            weight: Relaxed::ONE,
        }]);
        Some(Step::Done(Verdict::Infeasible(causes.collect())))
    }

    fn primal_step(&self, entering: usize, way: Side, values: &Fractions) -> Option<Step> {
        let mut unit = vec![RBig::ZERO; self.places.len()];
        unit[entering] = if way == Side::Low { RBig::NEG_ONE } else { RBig::ONE };
        let ray = self.complete(&unit)?;
        let block = |variable: usize| {
            let side = downhill(&ray.numerators[variable])?.opposite();
            Some((
                (self.program.end(variable, side)? - fraction(values, variable)) / fraction(&ray, variable),
                variable,
                side,
            ))
        };
        Some(match (0..unit.len()).filter_map(block).min() {
            Some((_, leaving, side)) => Step::Pivot { entering, leaving, side },
            None => Step::Done(Verdict::Unbounded {
                ray: (0..unit.len()).map(|variable| fraction(&ray, variable)).collect(),
            }),
        })
    }
}
