//! The editor. Each module here uses only those above it in this list.
//!
//! - `model`: the document and what the user has set, with no egui in it.
//! - `jobs`: work off the UI thread.
//! - `commands`: what can be asked for.
//! - `ui`: the panels. Each borrows the parts that it names, and asks for anything else with an `Action`.
//! - `app`: owns all the parts, lends them out in the order of a frame, and carries out actions.
//! - `window`: winit, and all that touches the GPU.

mod app;
mod commands;
mod jobs;
mod model;
#[cfg(test)]
mod tests;
mod ui;
mod window;

pub use self::window::run;
