//! Files and links: one file or folder a format, reader beside writer.

mod algebra;
mod builder;
pub mod document;
mod format;
pub mod highlight;
pub mod latex;
pub mod link;
mod mps;
pub mod sdpa;
mod sheet;
pub mod table;
pub mod text;

pub use format::Format;
