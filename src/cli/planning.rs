//! What `check`, `fix` and `route` share.

use std::path::Path;
use std::sync::Arc;

use super::progress_line::with_progress;
use super::{Failure, inputs, output};
use crate::path::{Document, UpAxis};
use crate::plan::{Obstacles, Planner};
use crate::scene::Spatial;

/// Refuses an output whose ending promises some other kind of file.
pub(super) fn require_path_name(output: &Path) -> Result<(), Failure> {
    let is_path = |ending: &std::ffi::OsStr| ["flypath", "json"].iter().any(|it| ending.eq_ignore_ascii_case(it));
    if output.extension().is_none_or(is_path) {
        return Ok(());
    }
    Err(Failure::bad_input(format!(
        "{}: the result is a path file, so end its name in .flypath; `flypath convert` and `flypath render` make \
         other files from it",
        output.display()
    )))
}

/// A path's scene, ready to plan in.
pub(super) struct Site {
    pub obstacles: Obstacles,
    pub clearance: f64,
    pub up: UpAxis,
}

impl Site {
    /// `clearance` takes the place of the document's own.
    pub(super) fn load(document: &Document, clearance: Option<f64>) -> Result<Self, Failure> {
        let scene = Arc::new(inputs::load_scene(document)?);
        document.clip.iter().filter_map(|name| scene.missing_clip_warning(name)).for_each(output::warn);
        let clearance = clearance.or(document.clearance).unwrap_or_else(|| scene.usual_clearance());
        let spatial = with_progress("Indexing", |progress| Spatial::new(scene, progress))?;
        Ok(Self { obstacles: Obstacles::new(Arc::new(spatial), document.clip.as_deref()), clearance, up: document.up })
    }

    /// After a plan has failed: closed doors are the usual cause in a building.
    pub(super) fn mention_doors(&self, remedy: &str) {
        if self.obstacles.scene().has_closed_doors() {
            output::note(format_args!("The building's doors are closed, and block their doorways; {remedy}."));
        }
    }

    /// Runs `job` with its progress on standard error. Only an interruption is a failure.
    pub(super) fn plan<T>(&self, job: impl FnOnce(&Planner) -> T) -> Result<T, Failure> {
        with_progress("Checking", |progress| {
            Ok::<_, Failure>(job(&Planner::new(&self.obstacles, self.clearance, self.up, progress)))
        })
    }
}
