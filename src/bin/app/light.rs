//! The page as it first loads: the editor and the picture of a small model in the notation.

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

const IS_WHOLE: bool = false;

fn main() {
    handover::start();
}
