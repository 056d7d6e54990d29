//! The basic quadrangles on a sample, each through the convex function `e(C) = E(X − C)`.

use super::Sample;
use super::root::crossing;
use crate::model::Interval;
use crate::model::quadrangle::Quadrangle;
use std::rc::Rc;

/// A level within this share of the worst case has reached it.
const REACHED: f64 = 1e-14;
/// Probabilities that differ by less than this share of themselves are equal.
const TIE: f64 = 1e-12;

pub struct Basic {
    kind: Quadrangle,
    sample: Rc<Sample>,
    /// For the two worst cases and the log-exponential quadrangle: the statistic.
    anchor: f64,
}

/// `log E exp X`. For a narrow loss it is barely above the mean, and is found from there so as to keep its digits.
fn log_mean_exp(sample: &Sample) -> f64 {
    let top = sample.greatest().0;
    match top - sample.mean < 1.0 {
        true => sample.mean + sample.expectation(|value| (value - sample.mean).exp_m1()).ln_1p(),
        false => top + sample.expectation(|value| (value - top).exp()).ln(),
    }
}

impl Basic {
    pub fn new(kind: Quadrangle, sample: Rc<Sample>) -> Self {
        let top = sample.greatest().0;
        let anchor = match kind {
            Quadrangle::Distributed => {
                sample.worst_by_group().iter().filter(|group| group.2 > 0.0).map(|group| group.0 * group.2).sum()
            }
            Quadrangle::LogExp => log_mean_exp(&sample),
            _ => top,
        };
        Self { kind, sample, anchor }
    }

    /// The norm of the excess over `level`, and the rate at which it falls.
    fn excess_norm(&self, level: f64, order: f64) -> (f64, f64) {
        let (largest, mut moments) = (self.anchor - level, [0.0; 2]);
        for (value, probability) in self.sample.above(level) {
            let share = (value - level) / largest;
            let lower = probability * if order == 2.0 { share } else { share.powf(order - 1.0) };
            moments = [moments[0] + lower, moments[1] + lower * share];
        }
        let norm = moments[1].powf(1.0 / order);
        if largest > 0.0 { (largest * norm, moments[0] * norm / moments[1]) } else { (0.0, 0.0) }
    }

    pub fn error(&self, at: f64) -> f64 {
        let (sample, offset) = (&self.sample, at - self.sample.mean);
        match self.kind {
            Quadrangle::Norm => (sample.variance + offset * offset).sqrt(),
            Quadrangle::Square => sample.variance + offset * offset,
            Quadrangle::Quantile(level) => sample.expected_excess(at) / (1.0 - level) + offset,
            Quadrangle::Range => (self.anchor - at).max(at - sample.least().0),
            Quadrangle::Huber(width) => sample.expectation(|value| match (value - at).abs() {
                size if size <= width => size * size / (2.0 * width),
                size => size - 0.5 * width,
            }),
            Quadrangle::LogExp => (self.anchor - at).exp_m1() + offset,
            Quadrangle::Rate if self.anchor - at < 1.0 => offset - sample.expectation(|value| (at - value).ln_1p()),
            Quadrangle::HigherOrder { level, order } => self.excess_norm(at, order).0 / (1.0 - level) + offset,
            Quadrangle::WorstCase | Quadrangle::Distributed if at >= self.anchor - REACHED * self.anchor.abs() => {
                offset
            }
            _ => f64::INFINITY,
        }
    }

    /// The slopes that `error` has.
    pub fn slopes(&self) -> Interval {
        match self.kind {
            Quadrangle::Square => Interval::FREE,
            Quadrangle::Norm | Quadrangle::Range | Quadrangle::Huber(_) => Interval::new(-1.0, 1.0),
            Quadrangle::Quantile(level) | Quadrangle::HigherOrder { level, .. } => {
                Interval::new(-level / (1.0 - level), 1.0)
            }
            _ => Interval::at_most(1.0),
        }
    }

    /// Where `error` has this slope, which must be strictly within its slopes.
    pub fn point(&self, slope: f64) -> f64 {
        let (sample, least, top) = (&self.sample, self.sample.least().0, self.anchor);
        match self.kind {
            Quadrangle::Norm => sample.mean + slope * (sample.variance / (1.0 - slope * slope)).sqrt(),
            Quadrangle::Square => sample.mean + 0.5 * slope,
            Quadrangle::Quantile(level) => sample.quantiles((1.0 - slope) * (1.0 - level))[0],
            Quadrangle::Range => 0.5 * (least + top),
            Quadrangle::LogExp => top - (-slope).ln_1p(),
            Quadrangle::Huber(width) => {
                crossing(
                    |at| sample.expectation(|value| ((at - value) / width).clamp(-1.0, 1.0)) - slope,
                    Interval::new(least - width, top + width),
                )
                .high
            }
            Quadrangle::Rate => {
                // The reciprocal is nearly straight, even beside the pole.
                let harmonic =
                    |at: f64| 1.0 / sample.expectation(|value| 1.0 / (1.0 + at - value).max(0.0)) - 1.0 / (1.0 - slope);
                crossing(harmonic, Interval::new(0.0, 1.0 / (1.0 - slope)).shifted(top - 1.0)).high
            }
            Quadrangle::HigherOrder { level, order }
                if sample.greatest().1.powf(1.0 / order) < (1.0 - slope) * (1.0 - level) * (1.0 - TIE)
                    && least < top =>
            {
                // At the top any positive value will do.
                let excess = |at: f64| {
                    if at < top { (1.0 - slope) * (1.0 - level) - self.excess_norm(at, order).1 } else { 1e-3 }
                };
                let low = (0..60)
                    .map(|doubling| top - (top - least) * 2f64.powi(doubling))
                    .find(|&at| excess(at) < 0.0)
                    .unwrap_or(least);
                crossing(excess, Interval::new(low, top)).high
            }
            _ => top,
        }
    }

    pub fn statistic(&self) -> Interval {
        let (sample, point) = (&self.sample, self.point(0.0));
        let (above, count) = (sample.above(point), sample.atoms.len());
        match self.kind {
            Quadrangle::Quantile(level) => sample.quantiles(1.0 - level).into(),
            // With no value near the middle of an even split, the error is flat there.
            Quadrangle::Huber(width) => match sample.quantiles(0.5) {
                [low, high] if high - low > 2.0 * width => Interval::new(low + width, high - width),
                _ => Interval::point(point),
            },
            Quadrangle::HigherOrder { level, order }
                if above.is_empty()
                    && count > 1
                    && (sample.greatest().1.powf(1.0 / order) + level - 1.0).abs() <= TIE =>
            {
                Interval::new(sample.atoms[count - 2].0, point)
            }
            _ => Interval::point(point),
        }
    }

    /// For each scenario, the risk identifier's density less 1.
    pub fn tilts(&self) -> Vec<f64> {
        let (sample, at) = (&self.sample, self.point(0.0));
        let each = |tilt: &dyn Fn(f64) -> f64| sample.values.iter().map(|&value| tilt(value)).collect();
        let only_at = |value: f64, (extreme, probability): (f64, f64)| f64::from(value == extreme) / probability;
        match self.kind {
            _ if sample.atoms.len() == 1 => each(&|_| 0.0),
            Quadrangle::Norm => each(&|value| (value - at) / sample.variance.sqrt()),
            Quadrangle::Square => each(&|value| 2.0 * (value - at)),
            Quadrangle::Quantile(level) => {
                let own = sample.atoms[sample.atoms.len() - sample.above(at).len() - 1].1;
                let share = ((1.0 - level - sample.probability_above(at)) / own).clamp(0.0, 1.0);
                each(&|value| if value == at { share } else { f64::from(value > at) } / (1.0 - level) - 1.0)
            }
            Quadrangle::Range => {
                each(&|value| 0.5 * (only_at(value, sample.greatest()) - only_at(value, sample.least())))
            }
            Quadrangle::Huber(width) => each(&|value| ((value - at) / width).clamp(-1.0, 1.0)),
            Quadrangle::LogExp => each(&|value| (value - at).exp_m1()),
            Quadrangle::Rate => each(&|value| 1.0 / (1.0 + at - value) - 1.0),
            Quadrangle::Distributed => {
                let worst = sample.worst_by_group();
                sample
                    .values
                    .iter()
                    .zip(&sample.groups)
                    .map(|(&value, &group)| worst[group].2 * only_at(value, (worst[group].0, worst[group].1)) - 1.0)
                    .collect()
            }
            Quadrangle::HigherOrder { level, order } if at < self.anchor => {
                let norm = self.excess_norm(at, order).0;
                each(&|value| ((value - at).max(0.0) / norm).powf(order - 1.0) / (1.0 - level) - 1.0)
            }
            _ => each(&|value| only_at(value, sample.greatest()) - 1.0),
        }
    }
}
