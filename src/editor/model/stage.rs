//! The scene that the document names, as far as it has loaded.

use std::sync::Arc;

use glam::DVec3;

use super::project::Project;
use crate::path::keying::Pace;
use crate::scene::{Bounds, ClipTime, Hit, Names, Ruler, Scene, Spatial, Unit};
use crate::staging::{Sources, Staging};

pub struct Loaded {
    pub sources: Sources,
    /// As its files have it.
    pub whole: Arc<Scene>,
    /// As the document stages it.
    pub scene: Arc<Scene>,
    /// Comes after the scene, so that the picture does not wait for it.
    pub spatial: Option<Arc<Spatial>>,
    /// For each object.
    pub hidden: Vec<bool>,
    pub has_doors: bool,
    staging: Staging,
}

pub enum State {
    Loading,
    Ready(Box<Loaded>),
    /// Why there is no scene.
    Absent(String),
}

pub struct Stage {
    /// The files that were last asked for. Until they have loaded, `state` may still show fewer or more models.
    pub sources: Option<Sources>,
    pub state: State,
    /// How far above a surface a placed key stands.
    pub eye_height: f64,
    pub in_feet: bool,
    /// The cameras that a capture was made with are not shown.
    pub hides_viewpoints: bool,
    pub selected_object: Option<usize>,
}

impl Default for Stage {
    fn default() -> Self {
        Self {
            sources: None,
            state: State::Loading,
            eye_height: crate::scene::EYE_HEIGHT_METRES,
            in_feet: false,
            hides_viewpoints: false,
            selected_object: None,
        }
    }
}

impl Stage {
    pub fn loaded(&self) -> Option<&Loaded> {
        if let State::Ready(loaded) = &self.state { Some(loaded) } else { None }
    }

    pub fn is_showing(&self, sources: &Sources) -> bool {
        self.loaded().is_some_and(|loaded| loaded.sources == *sources)
    }

    pub fn scene(&self) -> Option<&Arc<Scene>> {
        self.loaded().map(|loaded| &loaded.scene)
    }

    pub fn spatial(&self) -> Option<&Arc<Spatial>> {
        self.loaded()?.spatial.as_ref()
    }

    pub fn focus(&self) -> Bounds {
        self.scene().map_or(Bounds { min: DVec3::splat(-10.0), max: DVec3::splat(10.0) }, |scene| scene.focus)
    }

    /// The length that steps and ranges follow.
    pub fn size(&self) -> f64 {
        self.focus().diagonal()
    }

    pub fn ruler(&self) -> Ruler {
        Ruler::new(self.scene().map_or(Unit::default(), |scene| scene.unit), self.in_feet)
    }

    /// How long new legs take in this scene.
    pub fn pace(&self, project: &Project) -> Pace {
        Pace { speed: self.scene().map_or(1.0, |scene| scene.usual_speed()), fps: project.document().fps }
    }

    /// Keys nearer to the eye than this are left out: one just made from the view would otherwise sit on the lens.
    pub fn nearest_shown(&self) -> f64 {
        self.size() * 1e-3
    }

    /// A new version of the same scene keeps the eye height that the user set.
    pub fn show(&mut self, sources: Sources, whole: Arc<Scene>, staging: &Staging) {
        let (scene, hidden) = (Arc::new(whole.staged(staging)), Names::new(&whole).hidden(&staging.hide));
        if self.loaded().is_none_or(|old| old.sources.scene != sources.scene || old.scene.unit != scene.unit) {
            self.eye_height = scene.usual_eye_height();
        }
        (self.sources, self.selected_object) = (Some(sources.clone()), None);
        self.state = State::Ready(Box::new(Loaded {
            has_doors: whole.has_closed_doors(),
            sources,
            whole,
            scene,
            spatial: None,
            hidden,
            staging: staging.clone(),
        }));
    }

    /// Follows an edit of the unit, the models' places or what is hidden.
    pub fn restage(&mut self, staging: &Staging) {
        let State::Ready(loaded) = &mut self.state else { return };
        if loaded.staging == *staging || !staging.models.iter().map(|model| &model.file).eq(&loaded.sources.models) {
            return;
        }
        let scene = Arc::new(loaded.whole.staged(staging));
        if scene.unit.metres != loaded.scene.unit.metres {
            self.eye_height = scene.usual_eye_height();
        }
        if loaded.staging.hide != staging.hide {
            loaded.hidden = Names::new(&loaded.whole).hidden(&staging.hide);
        }
        (loaded.scene, loaded.staging) = (scene, staging.clone());
        if let Some(spatial) = loaded.spatial.take() {
            self.take_index(spatial);
        }
    }

    /// The index may have been made for an earlier staging.
    pub fn take_index(&mut self, spatial: Arc<Spatial>) {
        if let State::Ready(loaded) = &mut self.state {
            let Loaded { scene, spatial: held, .. } = &mut **loaded;
            *held = if Arc::ptr_eq(spatial.scene(), scene) {
                Some(spatial)
            } else {
                spatial.restaged(scene.clone()).map(Arc::new)
            };
        }
    }

    /// Round what is shown of the selected object.
    pub fn selected_bounds(&self) -> Option<Bounds> {
        Some(self.scene()?.object_bounds(self.selected_object?)).filter(|bounds| !bounds.is_empty())
    }

    /// The selected object's place among the document's models, if it is one of them.
    pub fn selected_model(&self) -> Option<usize> {
        let loaded = self.loaded().filter(|loaded| self.sources.as_ref() == Some(&loaded.sources))?;
        loaded.whole.models.iter().position(|model| Some(model.object) == self.selected_object)
    }

    /// Has the document's scene loaded again if any of it could not be before.
    pub fn retry(&mut self) {
        match &self.state {
            State::Absent(_) => *self = Self::default(),
            State::Ready(loaded) if loaded.whole.models.iter().any(|model| model.fault.is_some()) => {
                self.sources = None
            }
            _ => {}
        }
    }

    /// The scene's animation at the playhead.
    pub fn clip_time(&self, project: &Project) -> Option<ClipTime> {
        self.clip_at(project, project.cursor.time)
    }

    pub fn clip_at(&self, project: &Project, time: f64) -> Option<ClipTime> {
        Some(ClipTime { clip: self.scene()?.clip_index(project.document().clip.as_deref()?)?, time })
    }

    /// The first surface along a unit vector, at the playhead. A cloud's points count within `cone` radians of it.
    pub fn cast(&self, project: &Project, from: DVec3, way: DVec3, cone: f64) -> Option<Hit> {
        self.spatial()?.pick(from, way, cone, self.clip_time(project))
    }
}
