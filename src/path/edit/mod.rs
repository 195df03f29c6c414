//! Edits that rework a whole shot, and shots made to order.

mod corner;
#[cfg(feature = "app")]
mod level;
mod long_way;
mod presets;
mod retime;
mod reverse;
mod smooth;

pub use corner::round_corner;
pub use long_way::turn_long_way;
#[cfg(feature = "app")]
pub(crate) use presets::arc_spiral;
pub use presets::{helix, orbit};
pub use retime::{Retime, retime};
pub(crate) use retime::{leg_secs, set_leg_secs};
pub use reverse::reverse;
pub use smooth::{Smoothing, smooth};
