//! A path and all that it names, in one folder that opens anywhere.

use std::collections::HashMap;
use std::path::{self, Component, Path, PathBuf};
use std::{fs, io};

use crate::files;
use crate::path::{Document, FileError};
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;

#[derive(Debug, thiserror::Error)]
pub enum CollectError {
    #[error("{} has files in it already; choose a new folder", .0.display())]
    NotEmpty(PathBuf),
    #[error("cannot {verb} {}: {}", path.display(), files::describe(cause))]
    File { verb: &'static str, path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Path(#[from] FileError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub struct Collected {
    /// With the path file.
    pub files: usize,
    pub warnings: Vec<String>,
}

fn failure(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> CollectError {
    let path = path.to_owned();
    move |cause| CollectError::File { verb, path, cause }
}

/// The folder appears only once it is whole, with the path in it as `stem.flypath`.
pub fn collect(document: &Document, stem: &str, folder: &Path, progress: &Progress) -> Result<Collected, CollectError> {
    if folder.exists() && !folder.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(CollectError::NotEmpty(folder.to_owned()));
    }
    let target = path::absolute(folder).map_err(failure("write", folder))?;
    let draft = tempfile::Builder::new().prefix(".flypath-").tempdir_in(files::folder_of(&target));
    let draft = draft.map_err(failure("write", folder))?;
    // One level down, where it gets the usual permissions.
    let inside = draft.path().join("folder");
    fs::create_dir(&inside).map_err(failure("write", folder))?;

    let (mut document, mut copies) = (document.clone(), HashMap::new());
    let (count, mut collected) = (document.named_files().len(), Collected { files: 1, warnings: Vec::new() });
    for (index, named) in document.named_files_mut().enumerate() {
        if !copies.contains_key(named) {
            let copy = copy_with_companions(named, &inside, &mut collected, &progress.part(index, count))?;
            copies.insert(named.clone(), copy);
        }
        *named = copies[named].clone();
    }
    document.save(inside.join(format!("{stem}.flypath")))?;
    let _ = fs::remove_dir(&target);
    fs::rename(inside, &target).map_err(failure("write", folder))?;
    Ok(collected)
}

/// Each file gets a folder, in which its textures and buffers keep their places relative to it.
fn copy_with_companions(
    named: &Path,
    into: &Path,
    collected: &mut Collected,
    progress: &Progress,
) -> Result<PathBuf, CollectError> {
    let mut group = Vec::from_iter(Scene::files(named).into_iter().map(|file| (without_climbs(&file), file)));
    // The scene itself warns of a texture that is missing.
    group.retain(|(_, file)| file == named || file.is_file());
    let own = without_climbs(named);
    let holds_all = |folder: &&Path| group.iter().all(|(file, _)| file.starts_with(folder));
    let root = own.ancestors().skip(1).find(holds_all).unwrap_or(files::folder_of(&own));
    let stem = own.file_stem().unwrap_or_default().to_string_lossy();
    let names = [stem.to_string()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
    let home = names.map(|name| into.join(name)).find(|home| !home.exists()).unwrap_or_default();
    let place = |file: &Path| home.join(file.strip_prefix(root).unwrap_or(Path::new(&files::name_of(file))));
    for (index, (plain, file)) in group.iter().enumerate() {
        progress.check()?;
        progress.set(index as f32 / group.len() as f32);
        let copy = place(plain);
        if !copy.exists() {
            fs::create_dir_all(files::folder_of(&copy))
                .and_then(|()| fs::copy(file, copy))
                .map_err(failure("copy", file))?;
            collected.files += 1;
        }
    }
    let found = Scene::files(&place(&own));
    if found.iter().filter(|file| file.is_file() && without_climbs(file).starts_with(into)).count() < group.len() {
        let name = files::name_of(named);
        collected.warnings.push(format!("{name} names files by their full paths, which another machine may not find"));
    }
    Ok(place(&own))
}

/// Absolute, with each `..` cancelled against the name before it.
fn without_climbs(file: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path::absolute(file).unwrap_or_else(|_| file.to_owned()).components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            part => plain.push(part),
        }
    }
    plain
}
