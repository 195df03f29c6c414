//! Dialogs. A modal one takes all input. A tool takes the side panel and previews its edit while the user can still
//! navigate and play; closing it drops whatever it has not committed.

mod buttons;
mod capture;
mod corner;
mod dialog;
mod export;
mod file;
mod fitting;
mod import;
mod message;
mod orbit;
mod record;
mod reduce;
mod remarks;
mod render;
mod retime;
mod route;
mod shortcuts;
mod smooth;
mod stack;
mod tool;
mod tour;

pub use capture::LevelAndCrop;
pub use corner::Corner;
pub use dialog::{Dialog, DialogContext, Flow, Kind, show_framed};
pub use export::Export;
pub use file::Chooser;
pub use import::Import;
pub use message::Message;
pub use orbit::Orbit;
pub use record::Record;
pub use reduce::Reduce;
pub use render::Render;
pub use retime::Retime;
pub use route::Route;
pub use shortcuts::Shortcuts;
pub use smooth::Smooth;
pub use stack::Dialogs;
pub use tour::Tour;
