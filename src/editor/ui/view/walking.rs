//! Ctrl+click: a key where the eyes are of someone who stands at the click. In a building, a walk to there.

use super::ViewPanel;
use crate::editor::commands::Action;
use crate::path::{Aim, Pose, Timing};
use crate::plan::Planner;
use crate::progress::Progress;
use crate::scene::Hit;

impl ViewPanel<'_> {
    pub(super) fn add_key_above(&mut self, surface: Hit) {
        let Some((obstacles, clearance)) = self.analysis.surroundings(self.project) else { return };
        let (progress, height) = (Progress::default(), self.stage.eye_height);
        let planner = Planner::new(&obstacles, clearance, self.project.document().up, &progress);
        let position = planner.standing_place(self.floor_at(surface, &planner), height);
        self.playback.pause();
        let view = Pose { position, ..self.view.camera.now().pose() };
        if self.goes_on_foot(position, &planner) {
            return self.controls.send(Action::WalkTo(planner.ground_under(position), view));
        }
        self.project.add_walk_key(view, 0.1 * height, self.stage.pace(self.project), self.notices);
    }

    /// Whether the key would go on the end of a shot that a walk can continue, and either end of that walk is indoors.
    fn goes_on_foot(&self, eyes: glam::DVec3, planner: &Planner) -> bool {
        let Some((index, shot)) = self.project.current() else { return planner.is_indoors(eyes) };
        let is_open = shot.aim == Aim::Keys && shot.timing == Timing::Paced && shot.loop_secs.is_none() && !shot.muted;
        let last = shot.keys.last().map_or(eyes, |key| key.position);
        let is_standing = (last.distance(planner.ground_under(last)) / self.stage.eye_height - 1.0).abs() < 0.4;
        is_open
            && is_standing
            && self.project.time_in(index) > shot.duration() - 0.02
            && [last, eyes].into_iter().any(|at| planner.is_indoors(at))
    }

    /// The floor that a click means, if it is not on one: a walk goes by walls and under beams.
    fn floor_at(&self, surface: Hit, planner: &Planner) -> Hit {
        let (project, stage, height) = (&*self.project, self.stage, self.stage.eye_height);
        let up = project.document().up.vector();
        let eyes = planner.standing_place(surface, height);
        // Three eye heights reach the top of a ground floor's wall, and not the next storey's windows.
        let ground = stage.cast(project, eyes, -up, 0.0).filter(|ground| ground.distance < 3.0 * height);
        let floor = ground
            .filter(|ground| ground.distance > 1.01 * height)
            .map_or(surface, |ground| Hit { normal: up, ..ground });
        // In a level that faces inward, a surface under open sky is the back of a beam that pokes through the ceiling.
        if self.view.cutaway_height(project, stage) != Some(f64::INFINITY)
            || stage.cast(project, eyes, up, 0.0).is_some()
        {
            return floor;
        }
        let (below, at) = (floor.point - up * 0.01 * height, stage.clip_time(project));
        stage.spatial().and_then(|spatial| spatial.pick_inside(below, -up, 0.0, at, up, f64::INFINITY)).unwrap_or(floor)
    }
}
