//! What each patch sees. Its rays are traced once and their ends are kept, so a further bounce, or another sky, costs
//! only sums.

use std::f32::consts::TAU;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{Vec2, Vec3, Vec3A};
use rayon::prelude::*;

use super::direct::Lamplight;
use super::nodes::Nodes;
use super::patches::{Patch, Patches, Spot};
use super::sampling::{hemisphere, scramble, square};
use super::{Sky, luminance};
use crate::progress::{Cancelled, Progress};

/// Every patch gets so many at first. All but the last bounces use no more.
const FIRST_RAYS: usize = 24;
/// The most of all patches together, at four bytes each.
const MOST_RAYS: usize = 32_000_000;
/// A patch under much open sky is lit evenly, and needs only so many.
const OPEN_RAYS: usize = 64;
/// A patch with less room than this is in a gap, or inside something, and gets no more.
const ROOM_FOR_RAYS: f32 = 0.25;
const BOUNCES: usize = 14;
const FINAL_BOUNCES: usize = 2;
/// The sky is divided into bins of equal area, so many round and so many high.
const SKY_BINS: [usize; 2] = [32, 24];
/// Smoothing moves no patch's light by more than this many standard errors, so what the rays are sure of stays sharp.
const DOUBT: f32 = 1.6;
/// Matt white, as an architect's model is.
pub const CLAY: f32 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// About a tenth of the work, to edit by until the final light is there.
    Draft,
    Final,
}

impl Effort {
    /// Of the cells.
    pub(super) fn coarseness(self) -> f64 {
        if self == Self::Draft { 2.4 } else { 1.0 }
    }

    fn most_rays(self) -> usize {
        if self == Self::Draft { 48 } else { 512 }
    }

    fn smoothing_rounds(self) -> usize {
        if self == Self::Draft { 8 } else { 28 }
    }
}

/// The end of each ray of each patch: another patch, or after those, darkness, the country round the grid, or a bin of
/// the sky.
pub(super) struct Transport {
    effort: Effort,
    ends: Vec<Box<[u32]>>,
}

/// All that the light depends on, besides the scene.
pub(super) struct Conditions {
    /// In the grid's axes.
    pub to_sun: Vec3,
    pub sun: Vec3,
    /// The radiance of the ends that are not patches.
    pub beyond: Vec<Vec3A>,
    pub ground_albedo: Vec3,
    pub is_clay: bool,
}

/// For each patch, its light as a matt white surface would show it.
pub(super) struct Solution {
    /// All but the sun's own rays, which shadow maps draw more sharply.
    pub ambient: Vec<Vec3A>,
    pub sunlight: Vec<Vec3A>,
}

impl Conditions {
    pub fn new(patches: &Patches, sky: &Sky) -> Self {
        let turn = patches.tracer.grid.from_upright.as_mat3();
        let bin = |bin: usize| {
            let corner = Vec2::new((bin % SKY_BINS[0]) as f32, (bin / SKY_BINS[0]) as f32);
            let radiance = |sample: u32| {
                let place = (corner + square(sample, 0)) / Vec2::from(SKY_BINS.map(|count| count as f32));
                let height = 2.0 * place.y - 1.0;
                let round = Vec2::from_angle(TAU * (place.x - 0.5)) * (1.0 - height * height).sqrt();
                sky.radiance(turn.transpose() * Vec3::new(round.x, height, round.y))
            };
            (1..=16).map(radiance).sum::<Vec3>() / 16.0
        };
        let beyond = [Vec3::ZERO, sky.ground_radiance].into_iter().chain((0..SKY_BINS[0] * SKY_BINS[1]).map(bin));
        let (beyond, ground_albedo) = (beyond.map(Vec3A::from).collect(), sky.ground_albedo);
        Self { to_sun: turn * sky.to_sun, sun: sky.sun, beyond, ground_albedo, is_clay: sky.is_over_clay }
    }

    /// Even black paint has a sheen, as in lighting.wgsl.
    pub fn albedo(&self, own: Option<Vec3>) -> Vec3A {
        (0.02 + 0.98 * own.map_or(self.ground_albedo, |own| if self.is_clay { Vec3::splat(CLAY) } else { own })).into()
    }
}

impl Transport {
    /// The first rays show where light comes through openings, and the others go there.
    pub fn trace(all: &Patches, effort: Effort, progress: &Progress) -> Result<Self, Cancelled> {
        let none = Self { effort, ends: vec![Box::default(); all.patches.len()] };
        let first = none.with_rays(all, |_| FIRST_RAYS, &progress.unreported())?;
        let fixed = |(patch, ends): (&Patch, &[u32])| {
            let in_the_open = ends.iter().filter(|&&end| end as usize > all.patches.len()).count();
            if patch.room < ROOM_FOR_RAYS {
                Some(FIRST_RAYS)
            } else {
                (3 * in_the_open > ends.len()).then_some(OPEN_RAYS)
            }
        };
        let fixed = Vec::from_iter(all.patches.iter().zip(first.ends.iter().map(|ends| &**ends)).map(fixed));
        let left = MOST_RAYS.saturating_sub(fixed.iter().flatten().sum());
        let most = (left / fixed.iter().filter(|it| it.is_none()).count().max(1)).max(OPEN_RAYS);
        first.with_rays(all, |patch| fixed[patch].unwrap_or(most).min(effort.most_rays()), progress)
    }

    fn with_rays(
        &self,
        all: &Patches,
        rays: impl Fn(usize) -> usize + Sync,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let (count, done) = (all.patches.len(), AtomicUsize::new(0));
        let more: usize = (0..count).map(|patch| rays(patch) - self.ends[patch].len()).sum();
        let trace = |patch: usize| {
            progress.check()?;
            let (known, spots, shift) = (&self.ends[patch], all.spots(&all.patches[patch]), scramble(patch));
            let new = known.len()..rays(patch);
            progress.set(done.fetch_add(new.len(), Ordering::Relaxed) as f32 / more as f32);
            Ok(known.iter().copied().chain(new.map(|ray| end_of(all, spots, ray as u32, shift))).collect())
        };
        Ok(Self { effort: self.effort, ends: (0..count).into_par_iter().map(trace).collect::<Result<_, _>>()? })
    }

    pub fn solve(&self, all: &Patches, nodes: &Nodes, lamplight: &Lamplight, conditions: &Conditions) -> Solution {
        let count = all.patches.len();
        let sunlit = if conditions.sun == Vec3::ZERO { vec![0.0; count] } else { all.sunlit(conditions.to_sun) };
        let sunlight = Vec::from_iter(sunlit.into_iter().map(|cosine| Vec3A::from(conditions.sun * cosine)));
        let radiance_with = |gathered: &[(Vec3A, f32)]| -> Vec<Vec3A> {
            let radiance = |index: usize| {
                let light = sunlight[index] + lamplight.exact[index] + lamplight.sampled[index].0 + gathered[index].0;
                conditions.albedo(all.patches[index].albedo) * light + lamplight.emission[index]
            };
            (0..count).into_par_iter().map(radiance).chain(conditions.beyond.par_iter().copied()).collect()
        };
        let mut gathered = vec![(Vec3A::ZERO, 0.0); count];
        for bounce in 0..BOUNCES {
            let (radiance, most) =
                (radiance_with(&gathered), if bounce + FINAL_BOUNCES < BOUNCES { FIRST_RAYS } else { usize::MAX });
            let gather = |ends: &[u32]| {
                let lights = ends.iter().map(|&end| radiance[end as usize]);
                let (sum, squares) =
                    lights.fold((Vec3A::ZERO, Vec3A::ZERO), |(sum, squares), it| (sum + it, squares + it * it));
                let (rays, mean) = (ends.len() as f32, sum / ends.len() as f32);
                (mean, luminance((squares / rays - mean * mean).into()).max(0.0) / rays)
            };
            self.ends.par_iter().map(|ends| gather(&ends[..ends.len().min(most)])).collect_into_vec(&mut gathered);
        }
        let noisy = gathered
            .iter()
            .zip(&lamplight.sampled)
            .map(|(one, other)| (one.0 + other.0, Vec3A::splat(one.1 + other.1)));
        let (noisy, variances): (Vec<_>, Vec<_>) = noisy.unzip();
        let smooth = denoise(all, nodes, &noisy, &variances, self.effort.smoothing_rounds());
        Solution {
            ambient: smooth.into_iter().zip(&lamplight.exact).map(|(smooth, exact)| smooth + exact).collect(),
            sunlight,
        }
    }
}

fn end_of(all: &Patches, spots: &[Spot], ray: u32, shift: u64) -> u32 {
    let mut turn = (ray as f32 * 0.618_034).fract();
    let is_due = |spot: &&Spot| {
        turn -= spot.share;
        turn < 0.0
    };
    let (spot, count) = (spots.iter().find(is_due).unwrap_or(&spots[0]), all.patches.len() as u32);
    let way = hemisphere(spot.normal, square(ray, shift));
    let Some(hit) = all.tracer.cast(spot.position, way, f32::INFINITY) else {
        let bin = |axis: usize, place: f32| ((place * SKY_BINS[axis] as f32) as usize).min(SKY_BINS[axis] - 1);
        return count + 2 + (bin(1, 0.5 + 0.5 * way.y) * SKY_BINS[0] + bin(0, 0.5 + way.z.atan2(way.x) / TAU)) as u32;
    };
    all.at(&hit).unwrap_or_else(|| count + u32::from(!all.tracer.covers(hit.point)))
}

fn denoise(all: &Patches, nodes: &Nodes, noisy: &[Vec3A], variances: &[Vec3A], rounds: usize) -> Vec<Vec3A> {
    let blend = &nodes.blend_for(all, noisy);
    // A patch whose rays all missed a bright window does not know its own error, but its neighbours do.
    let around = nodes.blurred(blend, &nodes.blurred(blend, variances));
    let doubts = Vec::from_iter(variances.iter().zip(around).map(|(own, around)| DOUBT * own.x.max(around.x).sqrt()));
    (0..rounds).fold(noisy.to_vec(), |light, _| {
        let mut light = nodes.blurred(blend, &light);
        light.par_iter_mut().zip(noisy).zip(&doubts).for_each(|((light, &own), doubt)| {
            let change = *light - own;
            *light = own + change * (doubt / luminance(change.abs().into())).min(1.0);
        });
        light
    })
}
