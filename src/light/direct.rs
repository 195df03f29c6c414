//! The light that comes straight from small sources, which a patch's own rays would mostly miss: the sun, lamps, and
//! the brightest surfaces.

use std::f32::consts::PI;

use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::luminance;
use super::patches::{Patch, Patches, Spot};
use super::sampling::{scramble, square};
use crate::progress::{Cancelled, Progress};
use crate::scene::{Beam, Lamp};

/// Any further patches that glow are left to the rays.
const MOST_GLOWS: usize = 512;
/// A patch weighs up so many sources, and sends rays to so many of those.
const MOST_WEIGHED: usize = 1024;
const SHADOW_RAYS: f32 = 24.0;

#[derive(Clone, Copy)]
enum Kind {
    Lamp(Beam),
    Glow,
}

/// In the grid's coordinates.
struct Source {
    kind: Kind,
    position: Vec3,
    /// The way that it shines.
    axis: Vec3,
    /// Its light on a matt white surface one cell away.
    strength: Vec3,
    /// The square of its size, which keeps the light finite beside it.
    spread: f32,
    range: f32,
}

/// For each patch.
pub(super) struct Lamplight {
    /// From the sources that matter most there, each of which got a ray.
    pub exact: Vec<Vec3A>,
    /// From a sample of the others, and that estimate's variance.
    pub sampled: Vec<(Vec3A, f32)>,
    /// The emission that rays are left to find.
    pub emission: Vec<Vec3A>,
}

impl Source {
    /// The way to it, how far that is, and its light if nothing is between.
    fn on(&self, spot: &Spot) -> (Vec3, f32, Vec3) {
        if let Kind::Lamp(Beam::Parallel) = self.kind {
            return (-self.axis, f32::INFINITY, self.strength * spot.normal.dot(-self.axis).max(0.0));
        }
        let (way, distance) = (self.position - spot.position).normalize_and_length();
        let shape = match self.kind {
            Kind::Glow => (-way.dot(self.axis)).max(0.0),
            Kind::Lamp(Beam::Cone([inner, outer])) => {
                ((-way.dot(self.axis) - outer) / (inner - outer).max(1e-3)).clamp(0.0, 1.0).powi(2)
            }
            Kind::Lamp(_) => 1.0,
        };
        let fading = (1.0 - (distance / self.range).powi(4)).max(0.0) / (distance * distance + self.spread);
        (way, distance, self.strength * (shape * fading * spot.normal.dot(way).max(0.0)))
    }
}

impl Patches {
    /// For each patch, the cosine of the sun's rays on it, where they reach it. `to_sun` is in the grid's axes.
    pub fn sunlit(&self, to_sun: Vec3) -> Vec<f32> {
        let lit = |spot: &Spot| {
            let cosine = spot.normal.dot(to_sun);
            if cosine > 0.0 && self.tracer.cast(spot.position, to_sun, f32::INFINITY).is_none() {
                cosine * spot.share
            } else {
                0.0
            }
        };
        self.patches.par_iter().map(|patch| self.spots(patch).iter().map(lit).sum()).collect()
    }

    pub fn lamplight(&self, progress: &Progress) -> Result<Lamplight, Cancelled> {
        let mut emission = Vec::from_iter(self.patches.iter().map(|patch| Vec3A::from(patch.emission)));
        let mut glows = Vec::from_iter((0..emission.len()).filter(|&patch| emission[patch] != Vec3A::ZERO));
        glows.sort_by_key(|&patch| !(luminance(self.patches[patch].emission) * self.patches[patch].room).to_bits());
        let mut sources = self.lamps();
        for &index in glows.iter().take(MOST_GLOWS) {
            let (patch, spot) = (&self.patches[index], self.spots(&self.patches[index])[0]);
            let (strength, spread) =
                (Vec3::from(std::mem::take(&mut emission[index])) * patch.area / PI, patch.area / PI);
            sources.push(Source {
                kind: Kind::Glow,
                position: spot.position,
                axis: spot.normal,
                strength,
                spread,
                range: f32::INFINITY,
            });
        }
        let light = |(index, patch)| progress.check().map(|()| self.lit_by(&sources, index, patch));
        let (exact, sampled) = self.patches.par_iter().enumerate().map(light).collect::<Result<_, _>>()?;
        Ok(Lamplight { exact, sampled, emission })
    }

    fn lamps(&self) -> Vec<Source> {
        let (scene, grid) = (&self.tracer.scene, &self.tracer.grid);
        let cell_metres = (grid.cell * scene.unit.metres) as f32;
        let source = |lamp: &Lamp| Source {
            kind: Kind::Lamp(lamp.beam),
            position: grid.from_world.transform_point3(lamp.position).as_vec3(),
            axis: grid.from_world.transform_vector3(lamp.axis).normalize_or_zero().as_vec3(),
            strength: lamp.intensity
                / (PI
                    * Lamp::LUMENS_PER_WATT
                    * if lamp.beam == Beam::Parallel { 1.0 } else { cell_metres * cell_metres }),
            spread: 0.25,
            range: lamp.range_metres / cell_metres,
        };
        scene.lamps.iter().map(source).collect()
    }

    /// Systematic resampling: a source with more than one ray's share of the light gets a ray for sure.
    fn lit_by(&self, sources: &[Source], index: usize, patch: &Patch) -> (Vec3A, (Vec3A, f32)) {
        /// In cells. A bulb's own shade would otherwise keep all its light in.
        const FITTING: f32 = 0.3;
        let (spot, chance, stride) =
            (&self.spots(patch)[0], square(0, scramble(index)), sources.len() / MOST_WEIGHED + 1);
        let weighed = sources.iter().skip((chance.x * stride as f32) as usize).step_by(stride);
        let lights = Vec::from_iter(weighed.map(|source| source.on(spot)).filter(|it| luminance(it.2) > 0.0));
        let ration = lights.iter().map(|it| luminance(it.2)).sum::<f32>() / SHADOW_RAYS;
        let (mut exact, mut sampled, mut variance, mut owed) = (Vec3::ZERO, Vec3::ZERO, 0.0, chance.y);
        for &(way, distance, light) in &lights {
            let odds = if lights.len() as f32 <= SHADOW_RAYS { 1.0 } else { (luminance(light) / ration).min(1.0) };
            owed += odds;
            if owed >= 1.0 {
                owed -= 1.0;
                if self.tracer.cast(spot.position, way, (distance - FITTING).max(0.0)).is_none() {
                    let light = light * stride as f32 / odds;
                    let is_sure = odds == 1.0 && stride == 1;
                    *if is_sure { &mut exact } else { &mut sampled } += light;
                    variance += if is_sure { 0.0 } else { luminance(light).powi(2) * (1.0 - odds / stride as f32) };
                }
            }
        }
        (exact.into(), (sampled.into(), variance))
    }
}
