//! Plain data: linear programs, named models, uncertainty sets, and places in a source text.

mod activity;
pub mod amount;
mod conic;
mod curved;
pub mod decomposition;
mod diagnostic;
mod linear;
mod logic;
mod named;
pub mod network;
pub mod number;
pub mod quadrangle;
pub mod relief;
pub mod staged;
pub mod tableau;
mod uncertainty;
pub mod units;

pub use activity::Activity;
pub use amount::Amount;
pub use conic::{Block, Cone, ConicProgram};
pub use curved::{Curve, CurvedRow, Measure, is_auxiliary};
pub use diagnostic::{Diagnostic, Severity, Span};
pub use linear::{Interval, LinearProgram, Sense, Side};
pub use logic::{Indicator, Logic, OrderedSet};
pub use named::{Limit, Model, Parameter, Row, Typed, Variable};
pub use network::Network;
pub use uncertainty::{
    Affine, Ball, Effect, Method, Norm, Relation, Target, Term, TermKind, Uncertainty, UncertaintySet,
};
pub use units::Units;
