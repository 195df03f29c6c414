//! The places that a shot might be taken from: in the rooms, and in the air.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3, FloatExt};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::rooms::{Building, Place};
use crate::path::Pose;
use crate::plan::Viewer;
use crate::plan::picture::{COARSE_GRID, Camera, Composition, Frame, Gist, Patch, median};
use crate::progress::Cancelled;
use crate::scene::Bounds;
use crate::scene::random::Random;

/// In metres: about chest height, from where furniture keeps its shape.
const TRIPOD_HEIGHT: f64 = 1.5;
const ROOM_FOV_DEGREES: f64 = 63.0;
const ROOM_PITCH_DEGREES: f64 = -9.0;
const AIR_FOV_DEGREES: f64 = 42.0;
/// Between the places that are tried, in metres, unless that gives more than so many.
const SPACING: f64 = 0.5;
const MOST_PLACES: f64 = 1400.0;
const HEADINGS: u32 = 16;
const KEPT_AT_A_PLACE: usize = 5;
const AIR_VIEWS: usize = 1200;

#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// It looks into this room.
    Room(usize),
    Air,
    /// It holds the whole subject.
    Overview,
}

#[derive(Clone)]
pub struct View {
    pub setting: Setting,
    pub position: DVec3,
    /// On the line of sight, as far off as what the view is about.
    pub target: DVec3,
    /// Where the operator stands, as an index into the building's places.
    pub place: Option<usize>,
    pub quality: f64,
    pub gist: Gist,
    pub patches: Vec<(Patch, f32)>,
}

impl View {
    /// Whether a cut between the two would be a jump. A smaller `tolerance` asks them to be more alike.
    pub(super) fn is_like(&self, other: &Self, tolerance: f64) -> bool {
        let ways = [self, other].map(|view| view.target - view.position);
        self.position.distance(other.position) < 0.45 * tolerance * ways[0].length().min(ways[1].length()) + 1e-9
            && ways[0].angle_between(ways[1]) < 0.6 * tolerance.sqrt()
    }

    pub(super) fn middle(&self) -> DVec3 {
        self.position.midpoint(self.target)
    }
}

impl Setting {
    pub fn fov_degrees(self) -> f64 {
        if let Self::Room(_) = self { ROOM_FOV_DEGREES } else { AIR_FOV_DEGREES }
    }

    /// The camera at `position` that looks at `target`. In a room it keeps its verticals.
    pub fn pose(self, viewer: &Viewer, position: DVec3, target: DVec3) -> Pose {
        let tilted = Pose::new(position, viewer.planner.up.look_along(target - position), self.fov_degrees());
        let [yaw, pitch, _] = viewer.planner.up.yaw_pitch_roll(tilted.rotation);
        let (rotation, shift) = (viewer.planner.up.rotation(yaw, 0.0, 0.0), pitch.tan() / (2.0 * tilted.half_height()));
        if let Self::Room(_) = self { Pose { rotation, shift, ..tilted } } else { tilted }
    }

    /// For a frame whose subject is `distance` away.
    pub fn quality(self, frame: &Frame, picture: &Composition, distance: f64) -> f64 {
        match self {
            Self::Room(_) => picture.indoors,
            Self::Air => {
                picture.outdoors * (1.0 - 3.0 * frame.share(|it| it.first < 0.4 * distance || it.passed_back)).max(0.0)
            }
            Self::Overview => picture.portrait,
        }
    }
}

impl Viewer<'_> {
    pub(super) fn view(&self, setting: Setting, position: DVec3, target: DVec3) -> View {
        let frame = self.frame(setting.pose(self, position, target), COARSE_GRID);
        let picture = self.taste.judge(self.sight, &frame);
        let (direction, mut distance) = (target - position).normalize_and_length();
        if let Setting::Room(_) = setting {
            let middle = frame.spots().filter(|(ray, _)| frame.place(*ray).abs().max_element() < 0.5);
            distance = median(middle.map(|(_, spot)| spot.distance).collect()).max(self.taste.metre);
        }
        let quality = setting.quality(&frame, &picture, distance) * self.trust(position, direction);
        View {
            setting,
            position,
            target: position + direction * distance,
            place: None,
            quality,
            gist: picture.gist,
            patches: picture.patches,
        }
    }

    /// From a place in a building, toward a yaw and a pitch.
    pub(super) fn view_from(&self, building: &Building, index: usize, [yaw, pitch]: [f64; 2]) -> View {
        let (place, floor) = (&building.places[index], &building.floor);
        let position = floor.world(building.feet(place) + DVec3::Y * TRIPOD_HEIGHT);
        let target = position + self.planner.up.rotation(yaw, pitch, 0.0) * DVec3::NEG_Z * floor.metre;
        let view = self.view(Setting::Room(place.room), position, target);
        // From a doorway, the room is the one that is looked into.
        let ahead = floor.local(position.lerp(view.target, 0.6)).with_y(floor.local(position).y);
        let rank = |room: usize| (building.rooms[room].name.is_some(), building.rooms[room].is_notable);
        let room = building
            .place_under(ahead, 0.5..2.3)
            .map(|it| it.room)
            .filter(|&it| rank(it) >= rank(place.room))
            .unwrap_or(place.room);
        View { setting: Setting::Room(room), place: Some(index), ..view }
    }

    /// Indices of places that are evenly spread, each the roomiest of those round it.
    pub(super) fn stands(&self, building: &Building) -> Vec<usize> {
        let floor = &building.floor;
        let spacing = (building.places.len() as f64 / MOST_PLACES).sqrt().max(SPACING / floor.cell) * floor.cell;
        let mut stands = FxHashMap::<[i32; 3], usize>::default();
        // Where there is room enough, the one that comes first will do: corners give the best views.
        let room = |place: &Place| floor.nodes[place.node as usize].room.min(0.35);
        for (index, place) in building.places.iter().enumerate().filter(|(_, place)| place.is_indoors) {
            let best = stands
                .entry((building.feet(place) / DVec3::new(spacing, 1.5, spacing)).floor().as_ivec3().into())
                .or_insert(index);
            *best = if room(place) > room(&building.places[*best]) { index } else { *best };
        }
        let mut stands = Vec::from_iter(stands.into_values());
        stands.retain(|&index| !floor.is_on_stairs(building.feet(&building.places[index])));
        stands.sort_unstable();
        stands
    }

    pub(super) fn room_views(&self, building: &Building) -> Result<Vec<View>, Cancelled> {
        let (stands, progress) = (self.stands(building), self.planner.progress);
        let done = std::sync::atomic::AtomicUsize::new(0);
        let look_round = |&index: &usize| {
            progress.check()?;
            progress.set(done.fetch_add(1, std::sync::atomic::Ordering::Relaxed) as f32 / stands.len() as f32);
            let first = f64::from(Random(index as u64).between(0.0, 1.0));
            let yaws = (0..HEADINGS).map(|heading| TAU * (f64::from(heading) + first) / f64::from(HEADINGS));
            let mut views =
                Vec::from_iter(yaws.map(|yaw| self.view_from(building, index, [yaw, ROOM_PITCH_DEGREES.to_radians()])));
            views.sort_by(|a, b| b.quality.total_cmp(&a.quality));
            // The best ones would all be of the same thing.
            let mut kept: Vec<View> = Vec::new();
            for view in views {
                let way = |view: &View| view.target - view.position;
                if kept.len() < KEPT_AT_A_PLACE && kept.iter().all(|other| way(other).angle_between(way(&view)) > 0.6) {
                    kept.push(view);
                }
            }
            Ok(kept)
        };
        Ok(stands.par_iter().map(look_round).collect::<Result<Vec<_>, Cancelled>>()?.concat())
    }

    /// From all round, each from just far enough to hold the subject.
    pub(super) fn overviews(&self, subject: Bounds) -> Vec<View> {
        let outline = self.outline(subject);
        let centre = Bounds::of(outline.iter().copied()).centre();
        let view = |(heading, pitch): (u32, f64)| {
            let rotation = self.planner.up.rotation(TAU * (f64::from(heading) + 0.5) / 16.0, -pitch.to_radians(), 0.0);
            let (mut target, mut distance) = (centre, subject.diagonal());
            for _ in 0..12 {
                let camera = Camera {
                    pose: Pose::new(target + rotation * DVec3::Z * distance, rotation, AIR_FOV_DEGREES),
                    aspect: self.aspect,
                };
                let places = outline
                    .iter()
                    .map(|point| camera.place(point - camera.pose.position).unwrap_or(glam::DVec2::splat(9.0)));
                let shown = Bounds::of(places.map(|place| place.extend(0.0)));
                let off_centre = shown.centre().clamp_length_max(0.5) * DVec3::new(self.aspect, 1.0, 0.0);
                target += rotation * off_centre * 0.7 * distance * camera.pose.half_height();
                distance *= (shown.size().max_element() / 1.8).clamp(0.5, 2.0).powf(0.6);
            }
            let mut view = self.view(Setting::Overview, target + rotation * DVec3::Z * distance, target);
            // From there, both the sides and the plan show.
            view.quality *= 1.0 - (pitch - 26.0).abs() / 70.0;
            // Seen from its end, a long subject dwindles away.
            let depths = outline.iter().map(|point| point.distance(view.position));
            view.quality *= (depths.clone().fold(f64::INFINITY, f64::min) / depths.fold(1e-30, f64::max)).sqrt();
            view
        };
        Vec::from_iter((0..16).flat_map(|heading| [14.0, 24.0, 36.0, 50.0].map(|pitch| (heading, pitch))))
            .into_par_iter()
            .map(view)
            .collect()
    }

    /// Points of the subject that show from above and from the sides.
    fn outline(&self, subject: Bounds) -> Vec<DVec3> {
        let (mut random, reach) = (Random(1), subject.grown(0.01 * subject.diagonal()));
        let spot = |_| {
            let [x, y, z, yaw, pitch] = [(); 5].map(|()| f64::from(random.between(0.0, 1.0)));
            let direction = self.planner.up.rotation(TAU * yaw, -1.5 * pitch, 0.0) * DVec3::NEG_Z;
            let from = subject.min + subject.size() * DVec3::new(x, y, z) - direction * subject.diagonal();
            self.sight
                .see(from, direction)
                .spot
                .map(|spot| spot.point)
                .filter(|point| *point == point.clamp(reach.min, reach.max))
        };
        let points = Vec::from_iter((0..3000).filter_map(spot));
        if points.len() < 8 { subject.corners().into() } else { points }
    }

    /// Of parts of the subject, from near and far.
    pub(super) fn air_views(&self, subject: Bounds) -> Vec<View> {
        let mut outline = self.outline(subject);
        let stands = |point: &DVec3| self.taste.top_of_ground.is_none_or(|top| point.dot(self.taste.up) > top);
        if outline.iter().any(stands) {
            outline.retain(stands);
        }
        self.air_views_of(AIR_VIEWS, subject.diagonal(), |random| {
            outline[random.below(outline.len())].lerp(subject.centre(), 0.15)
        })
    }

    pub(super) fn air_views_of(
        &self,
        count: usize,
        size: f64,
        target: impl Fn(&mut Random) -> DVec3 + Sync,
    ) -> Vec<View> {
        let view = |number: usize| {
            let mut random = Random(number as u64);
            let target = target(&mut random);
            let [yaw, pitch, distance] = [(); 3].map(|()| f64::from(random.between(0.0, 1.0)));
            let rotation: DQuat = self.planner.up.rotation(TAU * yaw, -8_f64.lerp(52.0, pitch).to_radians(), 0.0);
            let position = target + rotation * DVec3::Z * size * 0.22 * 3.2_f64.powf(distance);
            let is_clear = !self.planner.progress.is_cancelled()
                && self.planner.obstacles.is_clear(position.into(), 2.0 * self.planner.clearance);
            is_clear.then(|| self.view(Setting::Air, position, target))
        };
        (0..count).into_par_iter().filter_map(view).collect()
    }
}
