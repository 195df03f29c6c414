//! The light that comes from afar: the sun, and the built-in sky or an environment.

use std::sync::Arc;

use glam::{Mat3, Vec3};

use super::environment::Panorama;
use super::sampling::{Ambient, sphere};
use super::{Daylight, Environment, luminance};
use crate::path::Look;

/// Even lighting has a weak sun, to leave room for its strong sky light. This makes it a clear day's.
const SUN_GAIN: f32 = 2.3;
/// The share of the built-in sky's light that clouds turn white.
const CLOUDS: f32 = 0.45;
/// Of the ground under the built-in sky: dry earth and paving.
pub const GROUND_ALBEDO: Vec3 = Vec3::new(0.36, 0.35, 0.31);

/// Directions have Y up.
#[derive(Clone)]
pub struct Sky {
    pub to_sun: Vec3,
    pub sun: Vec3,
    pub daylight: Daylight,
    pub environment: Option<Arc<Environment>>,
    pub environment_from_upright: Mat3,
    /// Without the sun, on what nothing shades.
    pub open: Ambient,
    /// Of a ground that looks like what lies under the horizon.
    pub ground_albedo: Vec3,
    /// The light that such a ground gives back.
    pub ground_radiance: Vec3,
    pub is_over_clay: bool,
    has_ground: bool,
}

fn turn(look: &Look) -> Mat3 {
    Mat3::from_rotation_y(look.environment_turn_degrees.to_radians() as f32)
}

impl Sky {
    /// The way to the sun, and its light. An environment's own takes the place of the look's.
    pub fn sun(look: &Look, environment: Option<&Environment>) -> [Vec3; 2] {
        let daylight = Daylight::new(look);
        let own = environment.and_then(|it| it.sun).map(|[to_sun, sun]| [turn(look) * to_sun, sun]);
        own.unwrap_or([daylight.to_sun.as_vec3(), daylight.sun * SUN_GAIN])
    }

    pub fn new(look: &Look, environment: Option<Arc<Environment>>) -> Self {
        let (daylight, [to_sun, sun]) = (Daylight::physical(look), Self::sun(look, environment.as_deref()));
        let mut sky = Self {
            to_sun,
            sun,
            daylight,
            environment,
            environment_from_upright: turn(look).transpose(),
            open: Ambient::default(),
            ground_albedo: GROUND_ALBEDO,
            ground_radiance: Vec3::ZERO,
            is_over_clay: look.clay,
            has_ground: false,
        };
        let round = |sky: &Self| Ambient::of(sphere(1024).map(|way| (way, sky.radiance(way))));
        let bare = round(&sky);
        let on_ground = bare.on(Vec3::Y) + sun * to_sun.y.max(0.0);
        if sky.environment.is_some() {
            let matching = (bare.on(Vec3::NEG_Y) / on_ground.max(Vec3::splat(1e-20))).min(Vec3::splat(0.8));
            sky.ground_albedo = if luminance(matching) > 0.02 { matching } else { GROUND_ALBEDO };
        }
        sky.has_ground = look.ground.is_some() || sky.environment.is_none();
        sky.ground_radiance = sky.ground_albedo * on_ground;
        Self { open: round(&sky), ..sky }
    }

    /// Without the sun.
    pub fn radiance(&self, way: Vec3) -> Vec3 {
        match &self.environment {
            _ if way.y < 0.0 && self.has_ground => self.ground_radiance,
            Some(environment) => environment.lighting.toward(self.environment_from_upright * way),
            None if way.y < 0.0 => Vec3::ZERO,
            None => {
                let Daylight { horizon, zenith, sun, from_above, .. } = self.daylight;
                let clear = horizon.lerp(zenith, 1.25 * way.y / (way.y + 0.25));
                let glow = 0.05 / (7.0 - 6.0 * way.dot(self.to_sun));
                let cloudy = clear.lerp(0.85 * horizon + 0.26 * sun, CLOUDS);
                // A low sun warms only its own side of the sky, and shadows stay cool.
                let coolness =
                    (1.0 - 2.0 * self.to_sun.y).clamp(0.0, 1.0) * (0.8 - 0.5 * way.dot(self.to_sun)).min(1.0);
                let cool = 0.6 * from_above + zenith;
                cloudy.lerp(cool * (luminance(cloudy) / luminance(cool)), coolness) + sun * glow
            }
        }
    }

    /// As [`Sky::radiance`], but as sharp as it is shown.
    pub fn backdrop(&self, way: Vec3) -> Vec3 {
        let shown = self.environment.as_ref().filter(|_| way.y >= 0.0 || !self.has_ground);
        shown.map_or_else(|| self.radiance(way), |it| it.shown.toward(self.environment_from_upright * way))
    }

    /// Equirectangular, and without the sun.
    pub fn picture(&self) -> image::Rgb32FImage {
        let panorama = Panorama { size: [512, 256], texels: Vec::new() };
        image::Rgb32FImage::from_fn(512, 256, |x, y| {
            self.radiance(panorama.direction((512 * y + x) as usize)).to_array().into()
        })
    }

    /// The colour of haze.
    pub fn horizon(&self) -> Vec3 {
        let round = sphere(32).map(|way| self.radiance(way.with_y(0.0).normalize().with_y(0.08)));
        if self.environment.is_some() { round.sum::<Vec3>() / 32.0 } else { self.daylight.horizon }
    }

    /// The usual light on things out of doors, in sun and in shade.
    pub(super) fn outdoors(&self) -> Vec3 {
        self.open.on(Vec3::Y * 0.5) + 0.3 * self.sun
    }
}
