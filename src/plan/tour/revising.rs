//! What a user may ask of a proposal: to drop a shot, to take it again, or to show something.

use glam::DVec3;

use super::cuts::USUAL_SECS;
use super::moves::Take;
use super::reel::{Reel, SHORT_LIST};
use super::views::View;
use super::{Scouted, Tour};
use crate::plan::picture::Camera;
use crate::plan::{PlanError, Viewer};

impl Scouted {
    pub fn without(&self, tour: &Tour, shot: usize) -> Tour {
        let mut takes = tour.takes.clone();
        takes.remove(shot);
        Tour { refused: tour.refused.clone(), ..self.tour_of(takes) }
    }

    /// With the next best shot of the same room or kind in the place of one.
    pub fn retake(&self, viewer: &Viewer, tour: &Tour, shot: usize) -> Result<Tour, PlanError> {
        let (mut takes, mut refused) = (tour.takes.clone(), tour.refused.clone());
        let old = takes.remove(shot);
        refused.push(old.view.clone());
        let reel = Reel::new(viewer, self, takes.iter().cloned());
        let views = [&self.overviews, &self.air_views, &self.room_views].into_iter().flatten();
        let views =
            views.filter(|view| view.setting == old.view.setting && !refused.iter().any(|it| it.is_like(view, 0.8)));
        takes.insert(shot, reel.best(views, old.shot.duration(), |_| true)?.ok_or(PlanError::NoOtherTake)?);
        Ok(Tour { refused, ..self.tour_of(takes) })
    }

    /// With one more shot, which holds `point` in its picture throughout; and that shot's index.
    pub fn showing(&self, viewer: &Viewer, tour: &Tour, point: DVec3) -> Result<(Tour, usize), PlanError> {
        let offset =
            |pose| Camera { pose, aspect: viewer.aspect }.place(point - pose.position).map_or(9.0, |at| at.length());
        let shows = |pose: &crate::path::Pose| offset(*pose) < 0.85 && viewer.sight.shows(pose.position, point);
        let reel = Reel::new(viewer, self, []);
        let best = |mut views: Vec<View>, secs: f64| {
            views.retain(|view| shows(&view.pose(viewer)));
            // It should be large, and near the middle.
            let nearest = views
                .iter()
                .map(|view| view.position.distance(point))
                .fold(f64::INFINITY, f64::min)
                .max(2.5 * viewer.taste.metre);
            for view in &mut views {
                let centred = (-2.0 * offset(view.pose(viewer)).powi(2)).exp();
                view.quality *= centred * (nearest / view.position.distance(point)).min(1.0).powi(3);
            }
            let short_list = Vec::from_iter(reel.ranked(&views).into_iter().take(SHORT_LIST).map(|(_, view)| view));
            reel.best(short_list, secs, |take| take.poses(viewer).iter().all(shows))
        };
        let aimed = |view: &View| {
            let [yaw, pitch, _] = viewer.planner.up.yaw_pitch_roll(viewer.planner.up.look_along(point - view.position));
            let way = viewer.planner.up.rotation(yaw, pitch.clamp(-0.4, 0.25), 0.0) * DVec3::NEG_Z;
            View {
                place: view.place,
                ..viewer.view(view.setting, view.position, view.position + way * viewer.taste.metre)
            }
        };
        let stands = self.room_views.chunk_by(|a, b| a.place == b.place).map(|views| &views[0]);
        let in_rooms = Vec::from_iter(stands.filter(|view| viewer.sight.shows(view.position, point)).map(aimed));
        let found = match best(in_rooms, USUAL_SECS[0])? {
            None => best(viewer.air_views_of(300, self.subject.diagonal() / 1.5, |_| point), USUAL_SECS[1])?,
            found => found,
        };
        let (mut takes, new) = (tour.takes.clone(), found.ok_or(PlanError::OutOfSight)?);
        let gap = |take: &Take| take.view.middle().distance(new.view.middle());
        let shot = (0..takes.len())
            .min_by(|&a, &b| gap(&takes[a]).total_cmp(&gap(&takes[b])))
            .map_or(0, |nearest| nearest + 1);
        takes.insert(shot, new);
        Ok((Tour { refused: tour.refused.clone(), ..self.tour_of(takes) }, shot))
    }
}
