//! The nonnegative orthant.

use super::cone::Scaling;

pub struct Nonnegative {
    inverse: Vec<f64>,
    point: Vec<f64>,
}

fn entrywise(left: &[f64], right: &[f64], combine: fn(f64, f64) -> f64) -> Vec<f64> {
    left.iter().zip(right).map(|(&a, &b)| combine(a, b)).collect()
}

impl Nonnegative {
    pub fn new(slack: &[f64], dual: &[f64]) -> Option<Self> {
        let inside = slack.iter().chain(dual).all(|&value| value > 0.0);
        inside.then(|| Self {
            inverse: entrywise(slack, dual, |s, z| (z / s).sqrt()),
            point: entrywise(slack, dual, |s, z| (s * z).sqrt()),
        })
    }
}

impl Scaling for Nonnegative {
    fn point(&self) -> Vec<f64> {
        self.point.clone()
    }

    fn scale_slack(&self, slack: &[f64]) -> Vec<f64> {
        self.product(slack, &self.inverse)
    }

    fn unscale_dual(&self, scaled: &[f64]) -> Vec<f64> {
        self.product(scaled, &self.inverse)
    }

    fn product(&self, left: &[f64], right: &[f64]) -> Vec<f64> {
        entrywise(left, right, |a, b| a * b)
    }

    fn divide(&self, right: &[f64]) -> Vec<f64> {
        entrywise(right, &self.point, |a, b| a / b)
    }

    fn longest_step(&self, direction: &[f64]) -> f64 {
        1.0 / self.divide(direction).into_iter().fold(0.0, |most: f64, rate| if -rate > most { -rate } else { most })
    }
}
