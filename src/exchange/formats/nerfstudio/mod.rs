//! nerfstudio's `camera_path.json`: `keyframes` for its viewer, and the same path as frames for `ns-render`.

mod read;
mod write;

pub use read::import;
pub use write::write;

/// The field that marks a file as ours.
const GENERATOR: (&str, &str) = ("generator", "flypath");
