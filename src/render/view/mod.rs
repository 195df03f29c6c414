//! How the scene is looked at: the frame that is asked for, its camera, its quality, and the textures it is drawn into.

mod aperture;
mod camera;
mod cascades;
pub mod formats;
mod frame;
mod globals;
mod quality;
mod sorting;
mod targets;

pub use aperture::Aperture;
pub use camera::{Camera, Projection};
pub use cascades::{CASCADES, Cascade, CascadeMaps};
pub use frame::{Frame, Interleave};
pub use globals::{Globals, GlobalsBinding, rows};
pub use quality::{Governor, Quality, Shading, jitter};
pub use sorting::{Sorting, Turning};
pub use targets::{TargetPlan, Targets};
