//! What a shot might be taken of, and the views that a building's rooms offer.

use std::f64::consts::TAU;

use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::rooms::{Building, Place};
use crate::path::Pose;
use crate::plan::Viewer;
use crate::plan::picture::{COARSE_GRID, Composition, Frame, Gist, Patch, Spot, median};
use crate::progress::Cancelled;
use crate::scene::random::Random;

/// In metres: about chest height, from where furniture keeps its shape.
const TRIPOD_HEIGHT: f64 = 1.5;
const ROOM_FOV_DEGREES: f64 = 63.0;
const ROOM_PITCH_DEGREES: f64 = -9.0;
const RAISED_PITCH_DEGREES: f64 = 3.0;
const AIR_FOV_DEGREES: f64 = 42.0;
/// Between the places that are tried, in metres, unless that gives more than so many.
const SPACING: f64 = 0.5;
const MOST_PLACES: f64 = 1400.0;
const HEADINGS: u32 = 16;
const KEPT_AT_A_PLACE: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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

    /// Looking up has to pay: with a vault in place of a bare floor, or with a summit that was cut off.
    pub(super) fn or_raised(self, raised: Self) -> Self {
        if raised.quality > 1.15 * self.quality { raised } else { self }
    }

    pub(super) fn pose(&self, viewer: &Viewer) -> Pose {
        self.setting.pose(viewer, self.position, self.target)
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
            Self::Room(_) => picture.indoors * picture.holds,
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
        View { place: Some(index), ..self.view(Setting::Room(place.room), position, target) }
    }

    /// The room that fills most of a view from the room `own`. From a doorway, that is another.
    fn room_shown(&self, building: &Building, view: &View, own: usize) -> usize {
        let (floor, frame) = (&building.floor, self.frame(view.pose(self), [5, 3]));
        let rank = |room: usize| (building.rooms[room].name.is_some(), building.rooms[room].is_notable);
        let vote = |(ray, spot): (usize, &Spot)| {
            let before = floor.local(spot.point.move_towards(view.position, 0.3 * floor.metre));
            let room = building.place_under(before.with_y(floor.local(view.position).y), 0.5..2.3)?.room;
            (rank(room) >= rank(own)).then(|| (room, 1.5 - frame.place(ray).x.abs()))
        };
        let votes = Vec::from_iter(frame.spots().filter_map(vote));
        let tally = |room: usize| votes.iter().filter(|it| it.0 == room).map(|it| it.1).sum::<f64>();
        votes.iter().map(|it| it.0).max_by(|&a, &b| tally(a).total_cmp(&tally(b))).unwrap_or(own)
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
            let toward = |yaw: f64, pitch: f64| self.view_from(building, index, [yaw, pitch.to_radians()]);
            let mut views = Vec::from_iter(yaws.map(|yaw| (yaw, toward(yaw, ROOM_PITCH_DEGREES))));
            views.sort_by(|(_, a), (_, b)| b.quality.total_cmp(&a.quality));
            // The best ones would all be of the same thing.
            let mut kept: Vec<View> = Vec::new();
            for (yaw, view) in views {
                let way = |view: &View| view.target - view.position;
                if kept.len() < KEPT_AT_A_PLACE && kept.iter().all(|other| way(other).angle_between(way(&view)) > 0.6) {
                    let view = view.or_raised(toward(yaw, RAISED_PITCH_DEGREES));
                    let room = self.room_shown(building, &view, building.places[index].room);
                    kept.push(View { setting: Setting::Room(room), ..view });
                }
            }
            Ok(kept)
        };
        Ok(stands.par_iter().map(look_round).collect::<Result<Vec<_>, Cancelled>>()?.concat())
    }
}
