//! What the viewer has seen already.

use glam::{Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::{Frame, Patch, Taste, median, ramp};

/// A picture at a glance: the mean colour, and the logarithm of the distance, in three rows of five blocks.
#[derive(Clone, Copy, Default)]
pub struct Gist([[Vec4; 5]; 3]);

impl Gist {
    pub fn of(frame: &Frame, colours: &[Vec3]) -> Self {
        let (mut gist, [columns, rows]) = (Self::default(), frame.size);
        let typical = median(frame.spots().map(|(_, spot)| spot.distance).collect());
        for (ray, glimpse) in frame.glimpses.iter().enumerate() {
            let depth = glimpse.spot.map_or(1.5, |spot| (spot.distance / typical).ln().clamp(-1.5, 1.5));
            gist.0[ray / columns * 3 / rows][ray % columns * 5 / columns] +=
                (2.0 * colours[ray]).extend(depth as f32) * 15.0 / colours.len() as f32;
        }
        gist
    }

    /// From 0, for pictures that look the same or mirror each other, to 1.
    pub fn difference(&self, other: &Self) -> f64 {
        let squares = |is_mirrored: bool| {
            let block = |it: usize| {
                self.0[it / 5][it % 5].distance_squared(other.0[it / 5][if is_mirrored { 4 - it % 5 } else { it % 5 }])
            };
            (0..15).map(block).sum::<f32>()
        };
        ramp(0.08, 0.4, (squares(false).min(squares(true)) / 15.0).sqrt().into())
    }
}

/// How fresh each patch still is to the viewer, from 1 down.
#[derive(Clone, Default)]
pub struct Freshness(FxHashMap<Patch, f32>);

impl Freshness {
    /// How many patches have been shown.
    pub fn spent(&self) -> usize {
        self.0.len()
    }

    /// Makes every patch at least this fresh.
    pub fn revive(&mut self, least: f32) {
        self.0.values_mut().for_each(|freshness| *freshness = freshness.max(least));
    }

    /// The fresh area among `patches`, and the whole.
    pub fn of(&self, patches: &[(Patch, f32)]) -> (f64, f64) {
        patches.iter().fold((0.0, 0.0), |(fresh, all), (patch, area)| {
            (fresh + f64::from(area * self.0.get(patch).unwrap_or(&1.0)), all + f64::from(*area))
        })
    }

    /// What two of the frames show keeps the share `left` of its freshness.
    pub fn spend(&mut self, taste: &Taste, frames: impl IntoIterator<Item = Frame>, left: f32) {
        let mut sightings = FxHashMap::<Patch, (usize, bool)>::default();
        for (number, frame) in frames.into_iter().enumerate() {
            for (_, spot) in frame.spots() {
                let (first, is_again) = sightings.entry(taste.patch(spot)).or_insert((number, false));
                *is_again |= *first != number;
            }
        }
        for (patch, _) in sightings.into_iter().filter(|(_, (_, is_again))| *is_again) {
            *self.0.entry(patch).or_insert(1.0) *= left;
        }
    }
}
