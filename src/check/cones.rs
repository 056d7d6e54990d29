//! Each kind of cone: what lies in it, and what weighted sums of its entries it keeps from being negative.

use crate::linalg::small::{dot, norm};
use crate::model::Curve;

/// Whether `entries` lie in the cone once each has moved by up to what it is `allowed`.
pub fn contains(curve: Curve, entries: &[f64], allowed: &[f64]) -> bool {
    let raised = |place: usize| entries[place] + allowed[place];
    let shrunk = |place: usize| (entries[place].abs() - allowed[place]).max(0.0);
    let sum_of_squares = || (1..entries.len()).map(|place| shrunk(place).powi(2)).sum::<f64>();
    match curve {
        Curve::Norm => raised(0) >= sum_of_squares().sqrt(),
        Curve::Square => raised(0) >= sum_of_squares(),
        Curve::Exponential => {
            let (x, z) = (entries[0] - allowed[0], raised(2));
            let holds = |y: f64| if y > 0.0 { y * (x / y).exp() <= z } else { x <= 0.0 && z >= 0.0 };
            raised(1) >= 0.0 && [entries[1] - allowed[1], entries[1], raised(1)].into_iter().any(holds)
        }
        Curve::Power(share) => raised(0).powf(share) * raised(1).powf(1.0 - share) >= shrunk(2),
    }
}

/// `contains`, for a direction in which one can go for ever within the cone.
pub fn recedes(curve: Curve, steps: &[f64], allowed: &[f64]) -> bool {
    match curve {
        Curve::Square => steps[0] >= -allowed[0] && (1..steps.len()).all(|place| steps[place].abs() <= allowed[place]),
        _ => contains(curve, steps, allowed),
    }
}

/// Weights near the given ones and a constant, such that `weights · entries + constant ≥ 0` all over the cone.
pub fn valid_cut(curve: Curve, weights: &[f64]) -> (Vec<f64>, f64) {
    let mut valid = weights.to_vec();
    let mut constant = 0.0;
    match curve {
        Curve::Norm => valid[0] = valid[0].max(norm(&weights[1..])),
        Curve::Square if weights[0] > 0.0 => constant = dot(&weights[1..], &weights[1..]) / (4.0 * weights[0]),
        // The dual cone is −u exp(v / u − 1) ≤ w with u < 0.
        Curve::Exponential if weights[0] < 0.0 && weights[2] > 0.0 => {
            valid[1] = valid[1].max(weights[0] * (1.0 + (-weights[2] / weights[0]).ln()));
        }
        // The dual cone is (u / a)^a (v / (1 − a))^(1 − a) ≥ |w|.
        Curve::Power(share) if weights[0] >= 0.0 && weights[1] >= 0.0 => {
            let most = (weights[0] / share).powf(share) * (weights[1] / (1.0 - share)).powf(1.0 - share);
            valid[2] = valid[2].clamp(-most, most);
        }
        Curve::Square | Curve::Exponential | Curve::Power(_) => valid.fill(0.0),
    }
    (valid, constant)
}
