//! Other tools' camera files: reading them into a document, baking a document into them, and fitting few keys to
//! many poses.

mod assemble;
mod bake;
mod camera_axes;
mod cameras;
mod conventions;
mod cuts;
mod detect;
mod disk;
mod export;
mod fit;
mod format;
mod formats;
mod globe;
mod import;
mod imported;
mod json;
mod lens;
mod markup;
mod report;
mod table;
#[cfg(test)]
mod tests;
mod time_unit;
mod track;
mod upright;
mod viewpoints;

pub use bake::{Frame, Placement};
pub use camera_axes::CameraAxes;
pub use conventions::EulerOrder;
pub use conventions::{focal_of_fov, fov_of_focal};
pub use detect::{EXTENSIONS, is_camera_file, output_format};
pub use export::{ExportOptions, export, export_notes, key_bounds, output_files, protect_scene, suggested_origin};
pub use fit::{Deviation, Fitted, Follow, SHORTEST_HOLD_SECS, Tolerance, fit};
pub use format::Format;
pub use formats::csv::{write_frame, write_header};
pub use globe::Site;
pub use import::import;
pub use imported::{ImportOptions, Imported};
pub use report::{ExchangeError, Note};
pub use viewpoints::load_scene;
