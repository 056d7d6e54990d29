//! What the search takes for round-off. It works on an equilibrated family and a domain of size 1, so each of these is
//! relative: to a usual value or price, to a term's range, or to the objective's `size`.

/// The simplex's tolerance on programs that hold the model's rows.
pub const MODEL_SIMPLEX: f64 = 1e-9;
/// The same on programs in the terms alone.
pub const SET_SIMPLEX: f64 = 1e-10;
/// A point this near to a side of the set or of a region lies on it.
pub const ON_SIDE: f64 = 1e-8;
/// An entry of a cut that is scaled to about 1 is dropped below this.
pub const NEGLIGIBLE_ENTRY: f64 = 1e-13;
/// A gain below this share of the objective's size is not worth another step.
pub const NEGLIGIBLE_GAIN: f64 = 1e-9;
/// Values within this share of the objective's size are the same.
pub const SAME_VALUE: f64 = 1e-12;
/// A bound that passes an attained value by more than this share of the objective's size is wrong.
pub const CONTRADICTION: f64 = 1e-6;
