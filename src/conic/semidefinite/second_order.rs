//! The second-order cone.

use super::cone::Scaling;
use crate::linalg::small::{add_scaled, dot, norm, scaled};

/// `W` is `size` times the hyperbolic rotation that takes the cone's axis to `axis`.
pub struct SecondOrder {
    axis: Vec<f64>,
    size: f64,
    point: Vec<f64>,
}

/// `√(head² − |tail|²)`, or NaN outside the cone.
fn hyperbolic_length(vector: &[f64]) -> f64 {
    let tail = norm(&vector[1..]);
    (vector[0] - tail).sqrt() * (vector[0] + tail).sqrt()
}

/// Undoes the rotation that takes the cone's axis to the hyperbolic unit vector `axis`.
fn rotate_back(axis: &[f64], vector: &[f64]) -> Vec<f64> {
    let overlap = dot(&axis[1..], &vector[1..]);
    let mut image = vector.to_vec();
    add_scaled(&mut image, overlap / (1.0 + axis[0]) - vector[0], axis);
    image[0] = axis[0] * vector[0] - overlap;
    image
}

impl SecondOrder {
    pub fn new(slack: &[f64], dual: &[f64]) -> Option<Self> {
        let (slack_length, dual_length) =
            Some((hyperbolic_length(slack), hyperbolic_length(dual))).filter(|both| both.0 * both.1 > 0.0)?;
        let mut axis = scaled(slack, 1.0 / slack_length);
        add_scaled(&mut axis, -1.0 / dual_length, dual);
        axis[0] = slack[0] / slack_length + dual[0] / dual_length;
        let axis = scaled(&axis, (2.0 + 2.0 * dot(slack, dual) / (slack_length * dual_length)).sqrt().recip());
        let mut scaling = Self { axis, size: (slack_length / dual_length).sqrt(), point: Vec::new() };
        scaling.point = scaling.scale_slack(slack);
        Some(scaling)
    }
}

impl Scaling for SecondOrder {
    fn point(&self) -> Vec<f64> {
        self.point.clone()
    }

    fn scale_slack(&self, slack: &[f64]) -> Vec<f64> {
        scaled(&rotate_back(&self.axis, slack), 1.0 / self.size)
    }

    fn unscale_dual(&self, scaled: &[f64]) -> Vec<f64> {
        self.scale_slack(scaled)
    }

    fn product(&self, left: &[f64], right: &[f64]) -> Vec<f64> {
        let mut product = scaled(right, left[0]);
        add_scaled(&mut product, right[0], left);
        product[0] = dot(left, right);
        product
    }

    fn divide(&self, right: &[f64]) -> Vec<f64> {
        let point = &self.point;
        let head = (point[0] * right[0] - dot(&point[1..], &right[1..])) / hyperbolic_length(point).powi(2);
        let mut quotient = scaled(right, 1.0 / point[0]);
        add_scaled(&mut quotient, -head / point[0], point);
        quotient[0] = head;
        quotient
    }

    fn longest_step(&self, direction: &[f64]) -> f64 {
        let length = hyperbolic_length(&self.point);
        let seen_from_axis = rotate_back(&scaled(&self.point, 1.0 / length), direction);
        let outwards = norm(&seen_from_axis[1..]) - seen_from_axis[0];
        if outwards > 0.0 { length / outwards } else { f64::INFINITY }
    }
}
