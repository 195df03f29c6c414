//! The files that commands read.

use std::path::Path;

use super::progress_line::with_progress;
use super::{Failure, output};
use crate::path::Document;
use crate::scene::Scene;

/// Reads a path file, and passes on its warnings.
pub(super) fn load_path(file: &Path) -> Result<Document, Failure> {
    if Scene::is_scene_file(file) {
        let file = file.display();
        return Err(Failure::bad_input(format!(
            "{file}: this is a scene, and a path file is needed; make one with `flypath \"{file}\"`"
        )));
    }
    let loaded = Document::load(file)?;
    loaded.warnings.iter().for_each(output::warn);
    Ok(loaded.document)
}

/// Reads a scene, or makes the built-in one, and passes on its warnings.
pub(super) fn load_scene(file: Option<&Path>) -> Result<Scene, Failure> {
    let Some(file) = file else { return Ok(Scene::built_in()) };
    let scene = with_progress("Reading", |progress| Scene::load(file, progress))?;
    for warning in &scene.warnings {
        output::warn(format_args!("{}: {warning}", file.display()));
    }
    Ok(scene)
}

/// Refuses an output that is one of the inputs under any name, links included, unless the user insists.
pub(super) fn protect_inputs<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
    force: bool,
) -> Result<(), Failure> {
    // Comparing opens both, and opening a pipe would wait for its other end.
    let can_be_compared = |path: &Path| path.is_file() || path.is_dir();
    let is_output = |input: &&Path| can_be_compared(input) && same_file::is_same_file(input, output).unwrap_or(false);
    if force || !can_be_compared(output) {
        return Ok(());
    }
    inputs.into_iter().find(is_output).map_or(Ok(()), |input| {
        Err(Failure::bad_input(format!(
            "writing {} would overwrite the input {}; choose another name, or add --force",
            output.display(),
            input.display()
        )))
    })
}
