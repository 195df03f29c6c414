//! The bars along the top and the bottom of the window.

mod menus;
mod status;
mod tools;

pub use status::{hint_line, status_line};
pub use tools::top_bar;
