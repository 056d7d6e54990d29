//! A bound that depends on a binary holds in between too.

use super::separation::Separation;
use crate::mip::CutFamily;

pub fn separate(separation: &mut Separation) {
    for (column, lists) in separation.space.implications.variable_bounds.iter().enumerate() {
        for (sign, list) in [-1.0, 1.0].into_iter().zip(lists) {
            let excess = |bound: &crate::mip::implications::VariableBound| {
                sign * (separation.values[column] - bound.at(&separation.values))
            };
            if let Some(bound) =
                list.iter().max_by(|a, b| excess(a).total_cmp(&excess(b))).filter(|bound| excess(bound) > 1e-5)
            {
                separation.submit(
                    CutFamily::ImpliedBound,
                    &[(column, sign), (bound.binary, -sign * bound.slope())],
                    sign * bound.ends[0],
                    &[],
                );
            }
        }
    }
}
