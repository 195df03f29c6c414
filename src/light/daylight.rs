//! The colours of sun and sky.

use glam::{DVec3, Vec3};

use crate::path::{Look, UpAxis};

/// Linear colours, and a direction in eye space.
#[derive(Clone, Copy)]
pub struct Daylight {
    pub to_sun: DVec3,
    pub sun: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    pub from_above: Vec3,
    pub from_below: Vec3,
}

impl Daylight {
    pub fn new(look: &Look) -> Self {
        let elevation = look.sun_elevation_degrees.to_radians();
        let to_sun = UpAxis::Y.rotation(look.sun_azimuth_degrees.to_radians(), elevation, 0.0) * DVec3::NEG_Z;
        let height = to_sun.y as f32;
        let (risen, day, high) = (ease(-0.03, 0.04, height), ease(-0.25, 0.1, height), ease(0.0, 0.5, height));
        // At night the sky light dims but stays, so that the scene can still be seen.
        let blend = |night: [f32; 3], low: [f32; 3], noon: [f32; 3]| {
            Vec3::from(night).lerp(Vec3::from(low).lerp(noon.into(), high), day)
        };
        Self {
            to_sun,
            sun: Vec3::new(1.5, 0.75, 0.35).lerp(Vec3::new(1.25, 1.12, 0.9), high) * risen * look.sun_strength as f32,
            zenith: blend([0.004, 0.008, 0.03], [0.08, 0.14, 0.36], [0.09, 0.25, 0.64]),
            horizon: blend([0.03, 0.04, 0.08], [0.85, 0.56, 0.38], [0.64, 0.75, 0.87]),
            from_above: blend([0.16, 0.2, 0.32], [0.5, 0.5, 0.62], [0.62, 0.67, 0.76]),
            from_below: blend([0.08, 0.09, 0.13], [0.38, 0.31, 0.27], [0.5, 0.46, 0.41]),
        }
    }

    /// For a camera that sets its own exposure, and so can have a night that is really dark.
    pub fn physical(look: &Look) -> Self {
        let even = Self::new(look);
        let dusk = 0.1 + 0.9 * ease(-0.25, 0.0, even.to_sun.y as f32);
        Self { zenith: even.zenith * dusk, horizon: even.horizon * dusk, ..even }
    }
}

fn ease(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
