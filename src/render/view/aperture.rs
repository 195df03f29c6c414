//! Depth of field. Each subframe is seen through another part of a thin lens, so it holds for all that is drawn.

use glam::DVec2;

use super::frame::Frame;

const SENSOR_METRES: f64 = 0.036;
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
/// The blur of things this near decides how many subframes a far focus needs.
const NEAREST_METRES: f64 = 1.0;
/// In pixels of radius.
const LEAST_VISIBLE_BLUR: f64 = 0.25;

/// In the scene's units.
#[derive(Clone, Copy)]
pub struct Aperture {
    pub radius: f64,
    pub focus: f64,
    blur_pixels: f64,
}

impl Aperture {
    /// `None` for a pinhole.
    pub fn of(frame: &Frame, unit_metres: f64) -> Option<Self> {
        let (focus, f_stop) = frame.pose.focus.zip(frame.pose.f_stop).filter(|_| frame.flat_at.is_none())?;
        let [width, height] = frame.size.map(f64::from);
        let focal_pixels = 0.5 * height / frame.pose.half_height();
        let focal_length = SENSOR_METRES / unit_metres * focal_pixels / width.max(height);
        // A lens moves out to focus near, which widens the blur. None goes further than for life size.
        let extension = 1.0 / (1.0 - focal_length / focus).max(0.5);
        let radius = 0.5 * focal_length / f_stop * extension;
        let blur_pixels = radius * focal_pixels * focus.recip().max(unit_metres / NEAREST_METRES - focus.recip());
        (blur_pixels > 0.0 && blur_pixels.is_finite()).then_some(Self { radius, focus, blur_pixels })
    }

    /// Splats have no depth to smooth the gaps between subframes by, so they take more.
    pub fn subframes(&self, has_splats: bool) -> u32 {
        let (per_pixel, most) = if has_splats { (6.0, 96) } else { (2.5, 32) };
        if self.blur_pixels < LEAST_VISIBLE_BLUR { 1 } else { ((per_pixel * self.blur_pixels) as u32).clamp(8, most) }
    }

    /// Where on the lens a subframe looks through: a sunflower's spiral, centred on the axis.
    pub fn point(&self, index: u32, count: u32) -> DVec2 {
        let seed = |index: u32| {
            DVec2::from_angle(GOLDEN_ANGLE * f64::from(index)) * ((f64::from(index) + 0.5) / f64::from(count)).sqrt()
        };
        self.radius * (seed(index) - (0..count).map(seed).sum::<DVec2>() / f64::from(count))
    }
}
