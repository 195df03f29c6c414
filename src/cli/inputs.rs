//! The files that commands read.

use std::path::{Path, PathBuf};

use super::progress_line::with_progress;
use super::{Failure, output};
use crate::foreign::Foreign;
use crate::path::Document;
use crate::scene::Scene;
use crate::{exchange, files};

/// Reads a path file, and passes on its warnings.
pub(super) fn load_path(file: &Path) -> Result<Document, Failure> {
    if Scene::is_scene_file(file) && Foreign::of(file).is_none() {
        let file = file.display();
        return Err(Failure::bad_input(format!(
            "{file}: this is a scene, and a path file is needed; make one with `flypath \"{file}\"`"
        )));
    }
    let loaded = Document::load(file).map_err(|error| match Foreign::of(file) {
        Some(format) => Failure::bad_input(format!("{}: {}", file.display(), format.refusal())),
        None if exchange::is_camera_file(file) && file.exists() => Failure::bad_input(format!(
            "{error}. If this is another tool's camera, `flypath convert` makes a path file of it"
        )),
        None => error.into(),
    })?;
    loaded.warnings.iter().for_each(output::warn);
    Ok(loaded.document)
}

/// Reads a path's scene as the path stages it, and passes on its warnings.
pub(super) fn load_scene(document: &Document) -> Result<Scene, Failure> {
    let whole = with_progress("Reading", |progress| exchange::load_scene(&document.sources(), progress))?;
    if let Some(fault) = whole.models.iter().find_map(|model| model.fault.clone()) {
        return Err(Failure::bad_input(fault));
    }
    let scene = whole.staged(&document.staging);
    let file = document.scene.as_ref().map_or("the built-in scene".into(), |file| file.display().to_string());
    scene.warnings.iter().for_each(|warning| output::warn(format_args!("{file}: {warning}")));
    Ok(scene)
}

/// Refuses an output that is one of the inputs, or a file that a scene among them names, unless the user insists.
pub(super) fn protect_inputs<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a Path>,
    force: bool,
) -> Result<(), Failure> {
    protect_files(&[output.to_owned()], || inputs.into_iter().flat_map(Scene::files).collect(), force)
}

/// [`protect_inputs`] for a command that writes several files. `inputs` lists every file to keep.
pub(super) fn protect_files(
    outputs: &[PathBuf],
    inputs: impl FnOnce() -> Vec<PathBuf>,
    force: bool,
) -> Result<(), Failure> {
    if force {
        return Ok(());
    }
    files::find_clash(outputs, inputs).map_or(Ok(()), |(output, input)| {
        Err(Failure::bad_input(format!(
            "writing {} would overwrite the input {}; choose another name, or add --force",
            output.display(),
            input.display()
        )))
    })
}
