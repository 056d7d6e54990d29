//! What the interior-point method needs of a cone.

use super::{nonnegative::Nonnegative, psd::Semidefinite, second_order::SecondOrder};
use crate::linalg::dense::Matrix;
use crate::model::{Block, Cone};

/// The Nesterov-Todd scaling `W` of a slack `s` and its dual `z`, which meet in `λ = W⁻ᵀ s = W z`.
pub trait Scaling {
    /// `λ`.
    fn point(&self) -> Vec<f64>;

    /// `W⁻ᵀ slack`.
    fn scale_slack(&self, slack: &[f64]) -> Vec<f64>;

    /// `W⁻¹ scaled`.
    fn unscale_dual(&self, scaled: &[f64]) -> Vec<f64>;

    /// The cone's Jordan product.
    fn product(&self, left: &[f64], right: &[f64]) -> Vec<f64>;

    /// The `u` with `product(λ, u) = right`.
    fn divide(&self, right: &[f64]) -> Vec<f64>;

    /// How far one can go from `λ` along `direction` within the cone.
    fn longest_step(&self, direction: &[f64]) -> f64;

    /// Adds the block's share, `Fᵀ W⁻¹ W⁻ᵀ F`, to the lower triangle of `schur`.
    fn add_schur(&self, block: &Block, schur: &mut Matrix) {
        let mut scaled = Matrix::zeros(block.constant.len(), block.variables.len());
        for (column, line) in block.lines.lines().enumerate() {
            line.add_to(scaled.column_mut(column), 1.0);
            let image = self.scale_slack(scaled.column(column));
            scaled.column_mut(column).copy_from_slice(&image);
        }
        let share = scaled.gram();
        for (column, &second) in block.variables.iter().enumerate() {
            for (row, &first) in block.variables.iter().enumerate().skip(column) {
                schur[(first, second)] += share[(row, column)];
            }
        }
    }
}

/// `None` if either point has left the cone's interior.
pub fn scaling(cone: Cone, slack: &[f64], dual: &[f64]) -> Option<Box<dyn Scaling>> {
    Some(match cone {
        Cone::Nonnegative => Box::new(Nonnegative::new(slack, dual)?),
        Cone::SecondOrder => Box::new(SecondOrder::new(slack, dual)?),
        Cone::Semidefinite(order) => Box::new(Semidefinite::new(order, slack, dual)?),
    })
}

/// The unit of the Jordan product. Its squared length is the cone's share in the duality measure.
pub fn identity(block: &Block) -> Vec<f64> {
    let is_one = |place: usize| match block.cone {
        Cone::Nonnegative => true,
        Cone::SecondOrder => place == 0,
        Cone::Semidefinite(order) => place.is_multiple_of(order + 1),
    };
    (0..block.constant.len()).map(|place| f64::from(is_one(place))).collect()
}
