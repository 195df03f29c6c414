//! What can be asked of the editor. `app` carries it out.

mod action;
mod table;

pub use action::{Action, Departure};
pub use table::Command;
