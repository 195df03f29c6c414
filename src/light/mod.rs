//! Light that is blocked and bounces. It is worked out once for all that stands still, and every frame looks it up.
//!
//! Surfaces are cut into `patches` by a `grid`. Each patch's rays are traced once (`transport`), and light is passed
//! along them until it settles. It then goes to the `nodes` of the grid, which a shader blends between, but never across
//! `walls`. One unit of light shows a matt surface in its own colour, as a sky of radiance 1 all round does.

mod cache;
mod daylight;
mod direct;
mod environment;
mod grid;
mod illumination;
mod lighter;
mod meter;
mod nodes;
mod patches;
mod pieces;
mod proposal;
mod rooms;
mod sampling;
mod sky;
mod surfaces;
#[cfg(test)]
pub mod tests;
mod tracer;
mod transport;
mod walls;

pub use cache::Cache;
pub use daylight::Daylight;
pub use environment::{Environment, EnvironmentError};
pub use grid::Grid;
pub use illumination::{Baked, Illumination};
pub use lighter::{LightError, Lighter, Request};
pub use meter::{Exposure, Metering};
pub use proposal::{ground_height, usual_look};
pub use sampling::Ambient;
pub use sky::{GROUND_ALBEDO, Sky};
pub use transport::Effort;

pub fn luminance(colour: glam::Vec3) -> f32 {
    colour.dot(glam::Vec3::new(0.2126, 0.7152, 0.0722))
}
