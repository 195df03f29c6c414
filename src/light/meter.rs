//! Exposure and white balance, as a camera's meter would set them.

use glam::{DVec3, Vec3, Vec4};

use super::sampling::square;
use super::{Illumination, Sky, luminance};
use crate::path::{Look, Pose, Sampler, ShotSampler, UpAxis};

/// How bright the usual light of a picture is made.
const KEY: f32 = 0.98;
/// The share, in stops, of a difference from the light out of doors that is made up. Rooms stay a little darker.
const ADAPTATION: f32 = 0.93;
/// The same for the light's colour.
const COLOUR_ADAPTATION: f32 = 0.55;
/// A place this many times darker than out of doors is brightened no further, and gets fill light instead.
const MOST_GAIN: f32 = 300.0;
/// Of fill light: in any picture, and in one with no light of its own.
const FILL: [f32; 2] = [0.1, 0.8];
/// Rooms that are looked into from outside, as in a doll's house, would be dark beside the daylight round them.
const DOLLS_HOUSE_FILL: f32 = 1.25;
/// Readings are averaged as this power, so that neither a lamp nor a black corner decides.
const POWER: f32 = 0.3;
const RAYS: u32 = 160;
/// Out of doors under the built-in sky, at its brightest.
const NOON: f32 = 1.3;
/// The camera's poses count as a bell of this half width, in seconds, sampled at this rate.
const EASING_SECS: f64 = 1.75;
const READINGS_PER_SEC: f64 = 4.0;

/// The poses that an instant's exposure goes by, each with its weight.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Metering {
    readings: Vec<(f32, Pose)>,
    /// In the place of the picture's own, where pictures of several shapes must be exposed alike.
    aspect: Option<f64>,
}

/// What is done to the light before it is tone-mapped.
#[derive(Clone, Copy)]
pub struct Exposure {
    pub gain: Vec3,
    /// Even light that is added after the gain.
    pub fill: f32,
    /// The usual light in the picture, before the gain.
    pub usual: Vec3,
    /// How that compares with the light out of doors, up to 1.
    pub openness: f32,
    /// Whether dark and bright places are brought nearer to it, as a photographer blends exposures.
    pub evens_out: bool,
}

impl Metering {
    /// From before and after, but never across a cut. It depends on no other frame, so a film can be split anywhere.
    pub fn along(sampler: &Sampler, time: f64) -> Self {
        let own = |shot: usize| Some(Self::in_shot(sampler.shot(shot)?, time - sampler.shot_range(shot).start));
        sampler.shot_at(time).and_then(own).unwrap_or_default()
    }

    pub fn in_shot(curve: &ShotSampler, time: f64) -> Self {
        // The readings stay at fixed times, so that their noise does not become flicker.
        let [first, last] = [-EASING_SECS, EASING_SECS].map(|side| ((time + side) * READINGS_PER_SEC).ceil() as i64);
        let reading = |number: i64| {
            let at = number as f64 / READINGS_PER_SEC;
            ((1.0 - ((at - time) / EASING_SECS).powi(2)).powi(3) as f32, curve.pose(at.clamp(0.0, curve.duration())))
        };
        Self { readings: (first..last).map(reading).collect(), aspect: None }
    }

    pub fn at(pose: Pose) -> Self {
        Self { readings: vec![(1.0, pose)], aspect: None }
    }

    /// As wide as a viewer of a panorama sees, whatever the camera's lens.
    pub fn for_panorama(self) -> Self {
        let widened = |(weight, pose): (f32, Pose)| (weight, Pose { fov_degrees: 90.0, ..pose.tilted() });
        Self { readings: self.readings.into_iter().map(widened).collect(), aspect: Some(2.0) }
    }
}

impl Illumination {
    pub fn exposure(&self, sky: &Sky, look: &Look, up: UpAxis, aspect: f64, metering: &Metering) -> Exposure {
        let outdoors = sky.outdoors().max(Vec3::splat(1e-9));
        let (open, darkest) = (luminance(outdoors), luminance(outdoors) / MOST_GAIN);
        let (mut sum, mut weights) = (Vec4::ZERO, 0.0);
        let aspect = metering.aspect.unwrap_or(aspect);
        for &(weight, pose) in metering.readings.iter().filter(|_| look.auto_exposure) {
            let (light, laid_open) = self.reading(sky, up, aspect, pose).unwrap_or((outdoors, 0.0));
            // As fill takes over, the gain goes back down, so that a crack of daylight does not blaze.
            let share = (luminance(light) / darkest).min(1.0);
            let kept = (share * share).max(0.4 / MOST_GAIN);
            let metered = (light + (1.0 - share) * darkest) / kept;
            sum += weight
                * metered
                    .map(|it| it.max(0.1 * darkest).ln())
                    .extend((1.0 - share * kept).max(DOLLS_HOUSE_FILL * (5.0 * laid_open - 0.25).clamp(0.0, 1.0)));
            weights += weight;
        }
        let (usual, lacking) =
            if weights > 0.0 { ((sum.truncate() / weights).exp(), sum.w / weights) } else { (outdoors, 0.0) };
        let level = luminance(usual);
        // Dusk and night should look it, except where lamps have taken over. An environment's units say nothing.
        let gloom =
            if sky.environment.is_none() { (open / NOON).min(1.0).powf(0.55 * open / (open + level)) } else { 1.0 };
        let gain = KEY * gloom / (level.powf(ADAPTATION) * open.max(level).powf(1.0 - ADAPTATION));
        // The colour of the day is kept, and only the cast of a room or its lamps is lessened.
        let cast = (usual / level) / (outdoors / open).lerp(Vec3::ONE, (level / open - 1.0).clamp(0.0, 1.0));
        let balance =
            cast.clamp(Vec3::splat(0.4), Vec3::splat(2.5)).powf(-COLOUR_ADAPTATION) * tint(look.white_balance_kelvin);
        Exposure {
            gain: gain * balance / luminance(balance),
            fill: gloom * (FILL[0] + FILL[1] * lacking),
            usual,
            openness: (level / open).min(1.0),
            evens_out: look.auto_exposure,
        }
    }

    /// The light on what the camera sees, and the share of that which is laid open. `None` where none was traced.
    fn reading(&self, sky: &Sky, up: UpAxis, aspect: f64, pose: Pose) -> Option<(Vec3, f32)> {
        let mut laid_open = 0.0;
        let (baked, mut sum, mut weights) = (self.baked.as_ref()?, Vec4::ZERO, 0.0);
        for place in (0..RAYS).map(|ray| 2.0 * square(ray, 0) - 1.0) {
            let across = DVec3::new(f64::from(place.x) * aspect, f64::from(place.y) + 2.0 * pose.shift, 0.0);
            let way = up.upright_from_world() * (pose.rotation * (across * pose.half_height() - DVec3::Z).normalize());
            let seen = baked.see(sky, pose.position, way.as_vec3());
            let weight = (2.2 - place.length_squared()) * if seen.is_some() { 1.0 } else { 0.4 };
            laid_open += f32::from(seen.as_ref().is_some_and(|seen| seen.is_laid_open)) / RAYS as f32;
            let seen = seen.filter(|seen| !seen.is_laid_open);
            let (light, albedo) = seen.map_or((sky.outdoors(), 0.5), |seen| (seen.light, luminance(seen.albedo)));
            (sum, weights) = (sum + weight * light.powf(POWER).extend(albedo.powi(3)), weights + weight);
        }
        let light = (sum.truncate() / weights).powf(POWER.recip());
        // A picture that is all in the sun should look it.
        let sunlit = luminance(light).min(luminance(sky.outdoors() + sky.sun));
        let light = light * (1.25 * luminance(sky.outdoors()) / sunlit).min(1.0);
        // Dark materials are given more light, as far as the lighter ones beside them allow.
        Some((light * (0.1 + 1.8 * (sum.w / weights).cbrt()).powf(0.65), laid_open))
    }
}

/// What makes light of this colour temperature look as daylight does, by Wien's law at the three primaries.
fn tint(kelvin: f64) -> Vec3 {
    /// The second radiation constant, in micrometres and kelvin.
    const C2: f32 = 14_388.0;
    let shift = (kelvin.recip() - Look::DAYLIGHT_KELVIN.recip()) as f32;
    (C2 * shift / Vec3::new(0.61, 0.55, 0.46)).exp()
}
