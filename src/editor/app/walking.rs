//! A run of Ctrl+clicks in a building. Each plans the whole walk again, so that it flows through the earlier ones.

use glam::DVec3;

use super::Editor;
use crate::editor::jobs::tasks::{TaskKind, apart};
use crate::editor::model::history::StateId;
use crate::path::keying::{KeyRef, empty_shot};
use crate::path::{Document, Pose};
use crate::plan::{self, PlanError, Planner};

/// After so many clicks the walk so far is left as it is, which bounds the work of the next.
const MOST_CLICKS: usize = 12;

pub(super) struct Stroll {
    /// As it was before the first click.
    before: Document,
    shot: usize,
    places: Vec<DVec3>,
    /// Any other edit ends the run.
    state: StateId,
}

impl Editor {
    pub(super) fn walk_to(&mut self, place: DVec3, plain: Pose) {
        let Some((obstacles, clearance)) = self.analysis.surroundings(&self.project) else { return };
        let (shot, state, eye_height) =
            (self.project.current_shot().unwrap_or(0), self.project.state(), self.stage.eye_height);
        let is_waiting = self.tasks.shown().any(|task| task.kind == TaskKind::Walk);
        self.stroll.take_if(|it| (it.shot, it.state) != (shot, state) || it.places.len() >= MOST_CLICKS && !is_waiting);
        let stroll = self.stroll.get_or_insert_with(|| {
            let mut before = self.project.document().clone();
            before.shots.resize_with(before.shots.len().max(1), empty_shot);
            Stroll { before, shot, places: Vec::new(), state }
        });
        stroll.places.push(place);
        let (before, places) = (stroll.before.clone(), stroll.places.clone());
        let clicks = places.len();
        self.tasks.cancel(|kind| *kind == TaskKind::Walk);
        self.start_task(
            TaskKind::Walk,
            move |progress| {
                apart(|| {
                    plan::extend_walk(
                        &Planner::new(&obstacles, clearance, before.up, progress),
                        before,
                        shot,
                        &places,
                        eye_height,
                    )
                })
            },
            move |editor, walked| {
                if editor.stroll.as_ref().is_some_and(|stroll| stroll.places.len() == clicks) {
                    editor.finish_walk(walked, plain);
                }
            },
        );
    }

    fn finish_walk(&mut self, walked: Result<Document, PlanError>, plain: Pose) {
        let Some(mut stroll) = self.stroll.take() else { return };
        if stroll.state != self.project.state() || self.project.is_editing() {
            return self
                .notices
                .warn("The path was edited while the way was being found, so it was left alone. Click again.");
        }
        match walked {
            Ok(walked) => {
                let key = walked.shots[stroll.shot].keys.len() - 1;
                self.project.edit("Walk", |document, _| *document = walked);
                self.project.go_to_key(KeyRef { shot: stroll.shot, key });
                stroll.state = self.project.state();
                self.stroll = Some(stroll);
            }
            Err(_) if self.stage.scene().is_some_and(|scene| scene.has_closed_doors()) => {
                self.notices.warn("There is no way there on foot while the doors are closed. Choose Edit > Hide doors, and click again.");
            }
            Err(error) => {
                self.project.add_walk_key(
                    plain,
                    0.1 * self.stage.eye_height,
                    self.stage.pace(&self.project),
                    &mut self.notices,
                );
                self.notices.warn(format!("A plain key was added, since {error}."));
            }
        }
    }
}
