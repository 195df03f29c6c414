//! What `check`, `fix`, `route` and `tour` share.

use std::path::Path;
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::progress_line::with_progress;
use super::{Failure, inputs, output};
use crate::path::{Document, UpAxis};
use crate::plan::{Obstacles, Planner};
use crate::scene::{DOORS, Spatial};

pub(super) fn up_axis() -> impl TypedValueParser<Value = UpAxis> {
    let named = |name: String| UpAxis::ALL.into_iter().find(|up| up.name() == name).unwrap_or_default();
    PossibleValuesParser::new(UpAxis::ALL.map(UpAxis::name)).map(named)
}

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

    /// For a walk. The path hides them too.
    pub(super) fn hide_doors(&mut self, document: &mut Document) {
        if self.obstacles.scene().has_closed_doors() {
            self.obstacles = self.obstacles.without_doors(document.clip.as_deref());
            document.staging.hide.push(DOORS.into());
            output::note(format_args!("A walk passes through doorways, so the path hides {DOORS}."));
        }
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
