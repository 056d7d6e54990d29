//! The page. It shows a document and sends requests to workers; it never solves.

mod bridge;
mod controls;
mod desk;
mod editor;
mod gallery;
mod picture;
mod plot;
mod run;
mod shelf;
mod shell;
mod views;

fn main() {
    yew::Renderer::<shell::App>::new().render();
}
