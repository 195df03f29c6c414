//! Edits that rework a whole shot, and shots made to order.

mod long_way;
mod presets;
mod retime;
mod smooth;

pub use long_way::turn_long_way;
pub use presets::{helix, orbit};
pub use retime::{Retime, retime};
pub(super) use retime::{leg_secs, set_leg_secs};
pub use smooth::{Smoothing, smooth};
