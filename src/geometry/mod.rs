//! Shapes and layouts for the pictures.

mod extent;
pub mod graph_layout;
mod halfspace;
mod hull;
pub mod labels;
mod plane;
mod polygon;
mod polytope;
mod rough;
pub mod solid;
mod space;
pub mod ticks;
pub mod tree_layout;

pub use halfspace::Halfspace;
pub use hull::convex_hull;
pub use plane::{Boundary, Owner, Plane, Vertex};
pub use polygon::{HalfPlane, Point, Polygon, Rectangle, coincide};
pub use polytope::Polytope;
pub use solid::Solid;
pub use space::{Cage, Space, Spot, Wall, same_spot};
