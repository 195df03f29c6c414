//! The field of view as photographers give it: the focal length on a sensor whose longer side is 36 mm.

use crate::exchange::{focal_of_fov, fov_of_focal};

/// A common lens, wide open.
pub const USUAL_F_STOP: f64 = 2.8;

pub const USUAL_LENSES: [(f64, &str); 9] = [
    (14.0, "ultra wide"),
    (18.0, "small rooms"),
    (24.0, "architecture"),
    (28.0, "wide"),
    (35.0, "street"),
    (50.0, "normal"),
    (85.0, "portrait"),
    (135.0, "long"),
    (200.0, "telephoto"),
];

fn sensor_height([width, height]: [u32; 2]) -> f64 {
    36.0 * f64::from(height) / f64::from(width.max(height))
}

/// `size` is that of the picture.
pub fn millimetres(fov_degrees: f64, size: [u32; 2]) -> f64 {
    focal_of_fov(fov_degrees, sensor_height(size))
}

pub fn fov_degrees(millimetres: f64, size: [u32; 2]) -> f64 {
    fov_of_focal(millimetres, sensor_height(size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_normal_lens_has_the_angles_that_lens_makers_give() {
        assert!((fov_degrees(50.0, [3000, 2000]) - 27.0).abs() < 0.01);
        assert!((fov_degrees(50.0, [2000, 3000]) - 39.6).abs() < 0.01);
        assert!((millimetres(fov_degrees(24.0, [1920, 1080]), [1920, 1080]) - 24.0).abs() < 1e-12);
    }
}
