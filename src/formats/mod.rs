//! Files and links: one file or folder a format, reader beside writer.

mod algebra;
mod builder;
pub mod coast;
pub mod cutting;
pub mod dec;
pub mod design;
pub mod document;
pub mod failures;
mod format;
pub mod highlight;
pub mod latex;
pub mod link;
pub mod matpower;
mod mps;
pub mod network;
pub mod power;
pub mod sdpa;
mod sheet;
pub mod synthetic;

pub mod text;

pub use crate::notation::table;
pub use format::Format;
