//! Lines and dots to draw over the picture.

use glam::DVec3;

/// Lines and dots. Sizes are in interface points; colours are sRGB with straight alpha.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    pub lines: Vec<Line>,
    pub dots: Vec<Dot>,
}

/// A line of constant width, dimmed where the scene hides it. One that starts where the last ended is joined to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    pub from: DVec3,
    pub to: DVec3,
    pub colour: [u8; 4],
    pub width: f32,
    pub dashed: bool,
}

/// A disc of constant size with a thin dark rim, dimmed where the scene hides it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dot {
    pub at: DVec3,
    pub colour: [u8; 4],
    pub radius: f32,
}
