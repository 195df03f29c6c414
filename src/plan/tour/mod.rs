//! The director, which proposes a whole film.
//!
//! It finds the rooms, if there are any, and judges thousands of still views. Then it takes, one after another, the
//! move that best combines a good picture with something not yet shown.

mod aerial;
mod captured;
mod cuts;
mod flaws;
mod moves;
mod opening;
mod reel;
mod revising;
mod rooms;
mod unbroken;
mod views;

use self::moves::Take;
use self::rooms::{Building, Room};
use self::views::{Setting, View};
use super::picture::ramp;
use super::walk::floor::FINEST_CELL;
use super::{PlanError, Viewer};
use crate::path::Shot;
use crate::scene::Bounds;

pub const TOUR_SECS: std::ops::RangeInclusive<f64> = 4.0..=1800.0;
/// In square metres. With less floor among walls, a scene is no building.
const SMALLEST_BUILDING: f64 = 4.0;
/// Nor is it one if no view from that floor is this good.
const LEAST_QUALITY: f64 = 0.08;
/// A scene whose plan is this many times the floor indoors has grounds, which get a share of the film from the air.
const GROUNDS: f64 = 3.0;
const GROUNDS_SHARE: f64 = 0.35;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    /// One composed, slow move to a shot
    Cuts,
    /// One unbroken take
    Walk,
}

impl Style {
    pub fn usual_secs(self) -> f64 {
        if self == Self::Cuts { 45.0 } else { 60.0 }
    }
}

/// What the director knows of a scene.
pub struct Scouted {
    /// What the film is about.
    subject: Bounds,
    /// Of the film's time after its opening.
    air_share: f64,
    top_of_ground: Option<f64>,
    rooms: Vec<Room>,
    overviews: Vec<View>,
    air_views: Vec<View>,
    room_views: Vec<View>,
}

#[derive(Clone)]
pub struct Tour {
    pub shots: Vec<Shot>,
    /// One for each shot, but none for an unbroken tour.
    takes: Vec<Take>,
    /// What the user has asked for another take of.
    refused: Vec<View>,
}

impl Tour {
    pub fn has_takes(&self) -> bool {
        !self.takes.is_empty()
    }
}

impl Scouted {
    /// Such as "a building of 5 rooms".
    pub fn description(&self) -> String {
        match self.rooms.iter().filter(|room| room.is_notable).count() {
            _ if self.room_views.is_empty() => "a scene with no rooms, from the air".into(),
            0 | 1 => "one room".into(),
            rooms => format!("a building of {rooms} rooms"),
        }
    }

    /// From 0, for flat land or a building with rooms, to 1 for an object that stands up.
    fn uprightness(&self, viewer: &Viewer) -> f64 {
        let size = self.subject.size();
        let height = size.dot(viewer.taste.up.abs()) / size.max_element().max(1e-30);
        if self.room_views.is_empty() { ramp(0.15, 0.4, height) } else { 0.0 }
    }

    /// `viewer`, with a taste that suits what is filmed.
    pub fn suiting<'a>(&self, viewer: &Viewer<'a>) -> Viewer<'a> {
        let mut viewer = *viewer;
        viewer.taste.top_of_ground = self.top_of_ground;
        viewer.taste.flatness = 1.0 - self.uprightness(&viewer);
        if self.room_views.is_empty() {
            viewer.taste.patch_size = self.subject.diagonal() / 60.0;
        }
        viewer
    }
}

/// The same input always gives the same tour.
pub fn tour(viewer: &Viewer, style: Style, secs: f64) -> Result<(Scouted, Tour), PlanError> {
    let (scene, progress) = (viewer.planner.obstacles.scene(), viewer.planner.progress);
    progress.set_stage("Finding rooms");
    // Only a walk has to find every tread and every door.
    let mut building = Building::find(viewer, FINEST_CELL * if style == Style::Walk { 1.0 } else { 1.9 })?;
    progress.set_stage("Looking round");
    let mut room_views = if building.area >= SMALLEST_BUILDING { viewer.room_views(&building)? } else { Vec::new() };
    if room_views.iter().all(|view| viewer.judge(view.pose(viewer)).indoors < LEAST_QUALITY) {
        room_views.clear();
    }
    let (subject, plan) =
        (subject_of(viewer, &room_views), (scene.focus.size() / viewer.taste.metre + viewer.taste.up.abs()));
    let has_grounds = plan.element_product() / plan.dot(viewer.taste.up.abs()) > GROUNDS * building.area;
    let air_share = if room_views.is_empty() {
        1.0
    } else if has_grounds {
        GROUNDS_SHARE
    } else {
        0.0
    };
    let (rooms, overviews, air_views) = (building.rooms.clone(), Vec::new(), Vec::new());
    let top_of_ground = scene.top_of_ground(viewer.taste.up);
    let mut scouted = Scouted { subject, air_share, top_of_ground, rooms, overviews, air_views, room_views };
    let viewer = &scouted.suiting(viewer);
    let has_viewpoints = !scene.viewpoints.is_empty();
    scouted.overviews = [viewer.overviews(subject), viewer.captured_views(Setting::Overview)].concat();
    if air_share > 0.0 && style == Style::Cuts {
        // The outside of a level is no match for its inside.
        let best = |views: &[View]| views.iter().map(|view| view.quality).fold(0.0, f64::max);
        scouted.air_views = Some([viewer.air_views(subject), viewer.captured_views(Setting::Air)].concat())
            .filter(|views| best(views) > 0.8 * best(&scouted.room_views))
            .unwrap_or_default();
    }
    progress.check()?;
    let unbroken = |shot: Shot| Tour { shots: vec![shot], takes: Vec::new(), refused: Vec::new() };
    let tour = match style {
        Style::Cuts => scouted.cut(viewer, secs)?,
        Style::Walk if has_viewpoints => unbroken(viewer.retrace(secs)?),
        Style::Walk if scouted.room_views.is_empty() => unbroken(scouted.fly_round(viewer, secs)?),
        Style::Walk => unbroken(match scouted.walk_through(viewer, &mut building, secs) {
            Err(PlanError::NothingToTour) => scouted.fly_round(viewer, secs)?,
            walked => walked?,
        }),
    };
    Ok((scouted, tour))
}

/// The scene, or in a far larger landscape, its building.
fn subject_of(viewer: &Viewer, views: &[View]) -> Bounds {
    let focus = viewer.planner.obstacles.scene().focus;
    let rooms = Bounds::of(views.iter().flat_map(|view| [view.position]));
    if views.is_empty() || focus.diagonal() < 2.0 * (rooms.diagonal() + 10.0 * viewer.taste.metre) {
        return focus;
    }
    // Roofs and towers stand well over the rooms.
    let wider = rooms.grown(0.15 * rooms.diagonal() + 2.0 * viewer.taste.metre);
    let top = Bounds::of([wider.centre() + viewer.taste.up * rooms.diagonal()]);
    let tall = wider.union(top);
    Bounds { min: tall.min.max(focus.min), max: tall.max.min(focus.max) }
}
