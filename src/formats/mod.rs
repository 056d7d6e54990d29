//! Files and links: one file a format, reader beside writer.

pub mod document;
pub mod link;
pub mod sdpa;
pub mod text;
