//! The page. It shows a document and sends requests to workers; it never solves.
//!
//! It is built twice. `light.rs` leaves out all but the first views, and hands over to this build when more is needed.

mod bridge;
mod controls;
mod desk;
mod editor;
mod gallery;
mod handover;
mod maker;
mod picture;
mod player;
mod plot;
mod run;
mod scroller;
mod shelf;
mod shell;
mod solid;
mod views;

const IS_WHOLE: bool = true;

fn main() {
    handover::start();
}
