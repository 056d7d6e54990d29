//! A corner of a quadrangle as rows and cones, by the Regret Theorem: `R(X) = min C + V(X − C)`.
//!
//! The result's least value over its own variables is the corner's value. The losses are only symbols here.

use super::{Corner, Quadrangle};
use crate::model::{Amount, Curve};
use dashu_ratio::RBig;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    One,
    Loss(usize),
    /// The expected loss.
    Mean,
    Variable(usize),
}

pub type Linear = Vec<(RBig, Symbol)>;

/// A word, and a scenario if there is one for each.
pub type Label = (String, Option<usize>);

#[derive(Default)]
pub struct Reformulation {
    /// Each is free if its flag is set, and else at least 0.
    pub variables: Vec<(Label, bool)>,
    /// Each is 0 if its flag is set, and else at least 0.
    pub rows: Vec<(Label, Linear, bool)>,
    pub cones: Vec<(Curve, Vec<Linear>)>,
    pub value: Linear,
}

impl Reformulation {
    pub fn uses_mean(&self) -> bool {
        let rows = self.rows.iter().map(|row| &row.1).chain(self.cones.iter().flat_map(|cone| &cone.1));
        rows.chain([&self.value]).flatten().any(|term| term.1 == Symbol::Mean)
    }
}

/// `factor × X + shift`.
#[derive(Clone)]
struct Shifted {
    factor: RBig,
    shift: Linear,
}

fn exact(value: f64) -> RBig {
    Amount::from(value).fraction()
}

fn times(factor: &RBig, linear: &Linear) -> Linear {
    linear.iter().map(|(coefficient, symbol)| (factor * coefficient, *symbol)).collect()
}

fn minus(first: &Linear, second: &Linear) -> Linear {
    [first.clone(), times(&RBig::NEG_ONE, second)].concat()
}

fn constant(value: i8) -> Linear {
    vec![(value.into(), Symbol::One)]
}

impl Shifted {
    fn of(&self, symbol: Symbol) -> Linear {
        [&[(self.factor.clone(), symbol)], &self.shift[..]].concat()
    }

    fn times(&self, factor: &RBig) -> Self {
        Self { factor: factor * &self.factor, shift: times(factor, &self.shift) }
    }

    fn less(&self, amount: &Linear) -> Self {
        Self { factor: self.factor.clone(), shift: minus(&self.shift, amount) }
    }
}

struct Builder<'a> {
    made: Reformulation,
    /// The scenarios that can happen, with their probabilities.
    scenarios: Vec<(usize, &'a RBig)>,
    groups: &'a [usize],
    /// Tells apart the parts of a mixture.
    suffix: String,
}

/// `groups` numbers each scenario's group from 0, if the quadrangle needs them.
pub fn reformulate(quadrangle: &Quadrangle, corner: Corner, probabilities: &[RBig], groups: &[usize]) -> Reformulation {
    let scenarios = probabilities.iter().enumerate().filter(|scenario| !scenario.1.is_zero()).collect();
    let mut builder = Builder { made: Reformulation::default(), scenarios, groups, suffix: String::new() };
    let (loss, mean) = (Shifted { factor: RBig::ONE, shift: Vec::new() }, vec![(RBig::ONE, Symbol::Mean)]);
    let level = if matches!(corner, Corner::Risk | Corner::Deviation) {
        builder.variable("level", None, true)
    } else {
        Vec::new()
    };
    let value = [builder.regret(quadrangle, &loss.less(&level)), level].concat();
    let mut value = if matches!(corner, Corner::Deviation | Corner::Error) { minus(&value, &mean) } else { value };
    // Where the mean cancels it need not be computed.
    let of_mean = value.iter().filter(|term| term.1 == Symbol::Mean).fold(RBig::ZERO, |sum, term| sum + &term.0);
    value.retain(|term| term.1 != Symbol::Mean);
    value.extend((!of_mean.is_zero()).then_some((of_mean, Symbol::Mean)));
    Reformulation { value, ..builder.made }
}

impl Builder<'_> {
    fn variable(&mut self, word: &str, scenario: Option<usize>, is_free: bool) -> Linear {
        self.made.variables.push(((format!("{word}{}", self.suffix), scenario), is_free));
        vec![(RBig::ONE, Symbol::Variable(self.made.variables.len() - 1))]
    }

    fn row(&mut self, word: &str, scenario: Option<usize>, linear: Linear, is_equation: bool) {
        self.made.rows.push(((format!("{word}{}", self.suffix), scenario), linear, is_equation));
    }

    /// The expectation of what `each` makes of a scenario and its loss.
    fn expected(&mut self, loss: &Shifted, mut each: impl FnMut(&mut Self, Option<usize>, Linear) -> Linear) -> Linear {
        let scenarios = self.scenarios.clone();
        let term = |(scenario, probability): (usize, &RBig)| {
            times(probability, &each(self, Some(scenario), loss.of(Symbol::Loss(scenario))))
        };
        scenarios.into_iter().flat_map(term).collect()
    }

    /// A variable for the root mean square of `entries`, or for their mean square.
    fn size(&mut self, curve: Curve, entries: Vec<Linear>) -> Linear {
        let size = self.variable("size", None, false);
        let weighed = self
            .scenarios
            .iter()
            .zip(entries)
            .map(|(scenario, entry)| times(&exact(scenario.1.to_f64().value().sqrt()), &entry));
        self.made.cones.push((curve, [size.clone()].into_iter().chain(weighed).collect()));
        size
    }

    fn excess(&mut self, scenario: Option<usize>, loss: &Linear) -> Linear {
        let excess = self.variable("excess", scenario, false);
        self.row("tail", scenario, minus(&excess, loss), false);
        excess
    }

    fn at_least_size_of(&mut self, size: &Linear, scenario: Option<usize>, loss: &Linear) {
        self.row("above", scenario, minus(size, loss), false);
        self.row("below", scenario, [&size[..], loss].concat(), false);
    }

    fn regret(&mut self, quadrangle: &Quadrangle, loss: &Shifted) -> Linear {
        let (mean, mut kept) = (loss.of(Symbol::Mean), Vec::new());
        match quadrangle {
            Quadrangle::Norm | Quadrangle::Square => {
                let entries = self.scenarios.iter().map(|scenario| loss.of(Symbol::Loss(scenario.0))).collect();
                [mean, self.size(if *quadrangle == Quadrangle::Norm { Curve::Norm } else { Curve::Square }, entries)]
                    .concat()
            }
            Quadrangle::Quantile(level) => times(
                &(RBig::ONE / (RBig::ONE - exact(*level))),
                &self.expected(loss, |builder, scenario, loss| builder.excess(scenario, &loss)),
            ),
            Quadrangle::Range => {
                let radius = self.variable("radius", None, false);
                for (scenario, _) in self.scenarios.clone() {
                    self.at_least_size_of(&radius, Some(scenario), &loss.of(Symbol::Loss(scenario)));
                }
                [mean, radius].concat()
            }
            Quadrangle::WorstCase => self.expected(loss, |builder, scenario, loss| {
                builder.row("covers", scenario, minus(&Vec::new(), &loss), false);
                Vec::new()
            }),
            Quadrangle::Distributed => {
                let count = self.groups.iter().max().map_or(0, |last| last + 1);
                let worst: Vec<Linear> =
                    (1..=count).map(|group| self.variable(&format!("worst{group}_"), None, true)).collect();
                let total = self.expected(loss, |builder, scenario, loss| {
                    let worst = &worst[scenario.map_or(0, |scenario| builder.groups[scenario])];
                    builder.row("covers", scenario, minus(worst, &loss), false);
                    worst.clone()
                });
                self.row("harmless", None, minus(&Vec::new(), &total), false);
                Vec::new()
            }
            // The error is the least, over a core, of its square over 2β plus the distance to it.
            Quadrangle::Huber(width) => {
                let outside = self.expected(loss, |builder, scenario, loss| {
                    let (core, rest) =
                        (builder.variable("core", scenario, true), builder.variable("rest", scenario, false));
                    builder.at_least_size_of(&rest, scenario, &minus(&loss, &core));
                    kept.push(times(&exact((0.5 / width).sqrt()), &core));
                    rest
                });
                [mean, outside, self.size(Curve::Square, kept)].concat()
            }
            Quadrangle::LogExp | Quadrangle::Rate => self.expected(loss, |builder, scenario, loss| {
                let regret = builder.variable("regret", scenario, true);
                let entries = match quadrangle {
                    Quadrangle::LogExp => vec![loss, constant(1), [constant(1), regret.clone()].concat()],
                    _ => vec![minus(&Vec::new(), &regret), constant(1), minus(&constant(1), &loss)],
                };
                builder.made.cones.push((Curve::Exponential, entries));
                regret
            }),
            Quadrangle::HigherOrder { level, order } => {
                let size = self.norm_of_excess(loss, *order);
                times(&(RBig::ONE / (RBig::ONE - exact(*level))), &size)
            }
            Quadrangle::Scaled(factor, inner) => {
                [times(&(RBig::ONE - exact(*factor)), &mean), times(&exact(*factor), &self.regret(inner, loss))]
                    .concat()
            }
            Quadrangle::Stretched(unit, inner) => {
                times(&exact(*unit), &self.regret(inner, &loss.times(&(RBig::ONE / exact(*unit)))))
            }
            Quadrangle::Mirrored(inner) => {
                [self.regret(inner, &loss.times(&RBig::NEG_ONE)), times(&2.into(), &mean)].concat()
            }
            Quadrangle::Mixed(parts) => self.mixture(parts, loss),
        }
    }

    fn norm_of_excess(&mut self, loss: &Shifted, order: f64) -> Linear {
        if order == 2.0 {
            let entries = self
                .scenarios
                .clone()
                .into_iter()
                .map(|(scenario, _)| self.excess(Some(scenario), &loss.of(Symbol::Loss(scenario))))
                .collect();
            return self.size(Curve::Norm, entries);
        }
        let size = self.variable("size", None, false);
        let total = self.expected(loss, |builder, scenario, loss| {
            let (excess, share) = (builder.excess(scenario, &loss), builder.variable("share", scenario, false));
            builder.made.cones.push((Curve::Power(1.0 / order), vec![share.clone(), size.clone(), excess]));
            share
        });
        self.row("shares", None, minus(&size, &total), true);
        size
    }

    fn mixture(&mut self, parts: &[(f64, Quadrangle)], loss: &Shifted) -> Linear {
        // Thirds typed as decimals must still add up to 1, or the level could drift for ever.
        let total = parts.iter().fold(RBig::ZERO, |sum, part| sum + exact(part.0));
        let (outer, mut value, mut balance) = (self.suffix.clone(), Vec::new(), Vec::new());
        for (number, (weight, part)) in parts.iter().enumerate() {
            self.suffix = format!("{outer}_{}", number + 1);
            let (weight, offset) = (exact(*weight) / &total, self.variable("offset", None, true));
            value.extend(times(&weight, &self.regret(part, &loss.less(&offset))));
            balance.extend(times(&weight, &offset));
        }
        self.suffix = outer;
        self.row("balance", None, balance, true);
        value
    }
}
