//! The document, its scene, and what the user has set. Nothing here knows how it is shown.

mod aim_edits;
pub mod camera;
pub mod cursor;
pub mod file_request;
pub mod finish_edits;
pub mod graph_kind;
pub mod history;
mod key_edits;
pub mod lens;
pub mod notices;
pub mod palette;
mod pasting;
mod patch;
pub mod playback;
pub mod preferences;
pub mod project;
pub mod render_settings;
pub mod saved;
mod shot_edits;
pub mod stage;
pub mod staging_edits;
pub mod storyboard;
pub mod take;
pub mod words;
