use super::{Named, Status};
use crate::geometry::Point;
use crate::model::number::tidy_against;
use crate::model::{Interval, Sense};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurveReport {
    pub term: String,
    pub nominal: f64,
    /// False for a term in the matrix, whose curve is sampled.
    pub exact: bool,
    pub pieces: Vec<Piece>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    pub range: Interval,
    pub status: Status,
    /// At the start, the middle and the end. The value is at most quadratic, so these three give all of it.
    pub objective: Option<[f64; 3]>,
    /// At the start and the end; linear between.
    pub variables: Named<[f64; 2]>,
}

impl Piece {
    /// The objective, or a `variable`, where the term is `at`.
    pub fn value(&self, variable: Option<&str>, at: f64) -> Option<f64> {
        let share = if self.range.width() > 0.0 { (at - self.range.low) / self.range.width() } else { 0.0 };
        let [start, middle, end] = match variable {
            Some(name) => self.variables.get(name).map(|&[start, end]| [start, 0.5 * (start + end), end])?,
            None => self.objective?,
        };
        let weighted = [
            start * (1.0 - share) * (1.0 - 2.0 * share),
            middle * 4.0 * share * (1.0 - share),
            end * share * (2.0 * share - 1.0),
        ];
        Some(tidy_sum(&weighted))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MapReport {
    pub terms: [String; 2],
    pub sense: Sense,
    pub nominal: Point,
    pub outline: Vec<Point>,
    pub cells: Vec<Cell>,
    /// Where the best and the worst of this slice are, and their values.
    pub best: Option<(Point, f64)>,
    pub worst: Option<(Point, f64)>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    /// Anticlockwise.
    pub corners: Vec<Point>,
    pub status: Status,
    pub objective: Option<Surface>,
    pub variables: Named<Surface>,
}

/// The coefficients of `1, u, v, u², uv, v²`, where `u` and `v` are the two terms' changes from nominal.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Surface(pub [f64; 6]);

impl Surface {
    pub fn at(self, [u, v]: Point) -> f64 {
        let [constant, a, b, aa, ab, bb] = self.0;
        tidy_sum(&[constant, a * u, b * v, aa * u * u, ab * u * v, bb * v * v])
    }
}

fn tidy_sum(terms: &[f64]) -> f64 {
    tidy_against(terms.iter().sum(), terms.iter().map(|term| term.abs()).sum::<f64>())
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TornadoReport {
    pub terms: Named<Swing>,
    pub warnings: Vec<String>,
}

/// One term moved alone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Swing {
    pub range: Interval,
    /// The optimal values that it reaches; `None` if it reaches no optimum.
    pub objective: Option<Interval>,
    /// Whether the model has no optimum somewhere in the range.
    pub breaks: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FanReport {
    /// By rising scale.
    pub steps: Vec<FanStep>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FanStep {
    pub scale: f64,
    pub best: f64,
    pub best_bound: f64,
    pub worst: f64,
    pub worst_bound: f64,
    pub can_be_infeasible: Option<bool>,
    pub can_be_unbounded: Option<bool>,
}
