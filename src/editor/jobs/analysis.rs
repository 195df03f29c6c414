//! Keeps the list of problems up to date, off the UI thread.

use std::sync::Arc;

use super::latest::Latest;
use super::tasks::{TaskKind, Tasks};
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::path::{Problem, ProblemKind, find_problems};
use crate::plan::{Failure, Obstacles, Planner, Readings, Viewer, all_problems, strays};
use crate::progress::Progress;
use crate::scene::{Ruler, Spatial};

/// What findings are about: the document's revision, and the number of times that the obstacles have changed.
pub type Stamp = (u64, u64);

/// The scene, as the document's clip moves it.
struct Site {
    spatial: Arc<Spatial>,
    clip: Option<String>,
    obstacles: Obstacles,
    default_clearance: f64,
}

/// What the film shows.
#[derive(Default)]
pub struct Picture {
    pub readings: Readings,
    pub blocking_distance: f64,
    problems: Vec<Problem>,
}

#[derive(Default)]
pub struct Analysis {
    findings: Latest<Stamp, Vec<Problem>>,
    /// It takes longer, and must not hold up the rest.
    picture: Latest<Stamp, Picture>,
    /// Of both, in order of time.
    problems: Vec<Problem>,
    /// `None` until the scene is loaded and indexed.
    site: Option<Site>,
    site_changes: u64,
    /// What the last fix could not mend, and what the path and the scene were after it.
    pub unmended: Option<(Stamp, Vec<Failure>)>,
}

impl Analysis {
    pub fn update(&mut self, project: &Project, stage: &Stage, tasks: &mut Tasks) {
        self.follow_scene(stage.spatial(), &project.document().clip, stage.ruler());
        // A draft has seams that the path will not have.
        if project.sampler().is_draft() {
            return;
        }
        let (stamp, surroundings) = (self.stamp(project), self.surroundings(project));
        // Only a fault stops this work, and `Tasks::reap` reports that.
        let has_picture = self.picture.ask(tasks, TaskKind::ReadPicture, &stamp, || {
            let (document, sampler, surroundings) =
                (project.document().clone(), project.sampler().clone(), surroundings.clone());
            move |progress: &Progress| {
                let Some((obstacles, clearance)) = surroundings.filter(|_| document.key_count() > 0) else {
                    return Ok(Picture::default());
                };
                let viewer = Viewer::new(&Planner::new(&obstacles, clearance, document.up, progress), &document);
                let readings = viewer.read(&document, &sampler)?;
                Ok(Picture {
                    problems: [viewer.problems(&readings), strays(obstacles.scene(), &sampler, document.shots.len())]
                        .concat(),
                    blocking_distance: viewer.blocking_distance(),
                    readings,
                })
            }
        });
        let has_findings = self.findings.ask(tasks, TaskKind::FindProblems, &stamp, || {
            let (document, sampler) = (project.document().clone(), project.sampler().clone());
            move |progress: &Progress| match &surroundings {
                Some((obstacles, clearance)) => {
                    all_problems(&Planner::new(obstacles, *clearance, document.up, progress), &document, &sampler)
                }
                None => Ok(find_problems(&document, &sampler)),
            }
        });
        if has_picture == Ok(true) || has_findings == Ok(true) {
            self.problems = self.findings.answer().cloned().unwrap_or_default();
            // Going through a wall blocks the view and whips by, and is still one problem.
            const ASIDE_SECS: f64 = 1.0;
            let is_news = |seen: &&Problem| {
                !self.problems.iter().any(|it| {
                    it.kind != ProblemKind::Sag
                        && it.start - ASIDE_SECS <= seen.start
                        && seen.end <= it.end + ASIDE_SECS
                })
            };
            let seen = Vec::from_iter(
                self.picture.answer().iter().flat_map(|picture| &picture.problems).filter(is_news).cloned(),
            );
            self.problems.extend(seen);
            self.problems.sort_by(|a, b| a.start.total_cmp(&b.start));
        }
    }

    /// They may be a few edits old.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn picture(&self) -> Option<&Picture> {
        self.picture.answer()
    }

    pub fn collisions(&self) -> impl Iterator<Item = &Problem> {
        self.problems().iter().filter(|problem| problem.kind == ProblemKind::Collision)
    }

    /// What the problems are about.
    pub fn checked(&self) -> Option<Stamp> {
        self.findings.answered().copied()
    }

    fn follow_scene(&mut self, spatial: Option<&Arc<Spatial>>, clip: &Option<String>, ruler: Ruler) {
        let known = self.site.as_ref().map(|site| (Arc::as_ptr(&site.spatial), &site.clip, site.obstacles.ruler));
        if known != spatial.map(|spatial| (Arc::as_ptr(spatial), clip, ruler)) {
            self.site_changes += 1;
            self.site = spatial.map(|spatial| Site {
                spatial: spatial.clone(),
                clip: clip.clone(),
                obstacles: Obstacles::new(spatial.clone(), clip.as_deref()).with_ruler(ruler),
                default_clearance: spatial.scene().usual_clearance(),
            });
        }
    }

    pub fn stamp(&self, project: &Project) -> Stamp {
        (project.revision(), self.site_changes)
    }

    /// The obstacles and the clearance to keep from them, once the scene is ready.
    pub fn surroundings(&self, project: &Project) -> Option<(Obstacles, f64)> {
        let site = self.site.as_ref()?;
        Some((site.obstacles.clone(), project.document().clearance.unwrap_or(site.default_clearance)))
    }

    #[cfg(test)]
    pub fn is_current(&self, project: &Project) -> bool {
        self.checked() == Some(self.stamp(project)) && self.picture.has_answered(&self.stamp(project))
    }
}
