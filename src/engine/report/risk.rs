//! The reports of the risk quadrangle.

use super::Named;
use crate::geometry::Point;
use crate::model::Interval;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiskReport {
    pub column: String,
    /// As a formula that the option `quadrangle` takes.
    pub quadrangle: String,
    pub scenarios: usize,
    pub mean: f64,
    pub statistic: Interval,
    pub risk: f64,
    pub deviation: f64,
    pub regret: f64,
    pub error: f64,
    pub coherent: bool,
    pub monotonic: bool,
    pub positively_homogeneous: bool,
    /// The worst-case weight of each row. The risk is the loss's mean under them, less `penalty`.
    pub weights: Option<Vec<f64>>,
    pub penalty: f64,
    /// With the option `plots`.
    pub plots: Option<RiskPlots>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RiskPlots {
    pub distribution: Distribution,
    /// `C + V(X − C)` against `C`, where it is finite.
    pub trade_off: Vec<Point>,
}

/// Equal bins over `range`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    pub range: Interval,
    pub probabilities: Vec<f64>,
    pub worst_case: Vec<f64>,
    /// The distribution function's corners.
    pub cumulative: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RegressReport {
    pub column: String,
    pub quadrangle: String,
    pub scenarios: usize,
    /// `optimal`, or `limit` if the fit could not be confirmed.
    pub status: super::Status,
    pub error: f64,
    /// No fit has a smaller error.
    pub bound: Option<f64>,
    pub intercept: f64,
    pub coefficients: Named<f64>,
    /// The fits of the option `compare`, by formula.
    pub others: Named<OtherFit>,
    pub means: Named<f64>,
    /// With the option `plots`: up to 1,500 rows, each with its factors and then its response.
    pub points: Vec<Vec<f64>>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OtherFit {
    pub error: f64,
    pub intercept: f64,
    pub coefficients: Named<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrontierReport {
    /// `risk`, `deviation`, `regret` or `error`.
    pub measure: String,
    /// From the least risk to the least expected loss.
    pub points: Vec<FrontierPoint>,
    /// The model's own optimum.
    pub own: Option<FrontierPoint>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrontierPoint {
    pub mean: f64,
    pub value: f64,
    pub statistic: Interval,
    pub risk: f64,
    /// The first 200 of the model's own that are not 0.
    pub variables: Named<f64>,
    pub distribution: Distribution,
}
