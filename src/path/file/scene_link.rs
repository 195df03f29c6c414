//! The scene's path: absolute in memory, and relative to the path file on disk.

use std::path::{self, Component, Path, PathBuf};

use crate::files;

/// The scene that `file` means by `written`.
pub(super) fn resolve(written: &Path, file: &Path) -> PathBuf {
    let folder = real_folder(file);
    let scene = join(&folder, written);
    // A path typed on Windows.
    let with_slashes = join(&folder, Path::new(&written.to_string_lossy().replace('\\', "/")));
    if !scene.exists() && with_slashes.exists() { with_slashes } else { scene }
}

/// What to write in `file` to mean `scene`.
///
/// Symbolic links give a scene several names. The one that climbs out of the fewest folders is the most likely to
/// hold when the project is moved.
pub(super) fn relative(scene: &Path, file: &Path) -> PathBuf {
    let folder = real_folder(file);
    let scene = path::absolute(scene).unwrap_or_else(|_| scene.to_owned());
    let mut ancestors: Vec<_> = scene.ancestors().skip(1).collect();
    ancestors.reverse();
    let names = ancestors.into_iter().filter_map(|ancestor| {
        way_between(&folder, &ancestor.canonicalize().ok()?.join(scene.strip_prefix(ancestor).ok()?))
    });
    let climbs = |name: &PathBuf| name.components().filter(|&part| part == Component::ParentDir).count();
    names.min_by_key(climbs).filter(|name| !name.as_os_str().is_empty()).unwrap_or(scene)
}

/// The folder that really holds the file, so that a link to a path file finds the same scene.
fn real_folder(file: &Path) -> PathBuf {
    let file = files::follow_links(file).unwrap_or_else(|_| file.to_owned());
    let folder = files::folder_of(&file);
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

/// Joins, and cancels the leading `..`s, which is sound because `folder` holds no links.
fn join(folder: &Path, mut rest: &Path) -> PathBuf {
    let mut folder = folder;
    while let (Ok(after), Some(parent)) = (rest.strip_prefix(".."), folder.parent()) {
        (folder, rest) = (parent, after);
    }
    folder.join(rest).components().collect()
}

/// `None` where the two are on different drives.
fn way_between(folder: &Path, target: &Path) -> Option<PathBuf> {
    let shared = folder.components().zip(target.components()).take_while(|(left, right)| left == right).count();
    let climb = folder.components().skip(shared).map(|_| Component::ParentDir);
    (shared > 0).then(|| climb.chain(target.components().skip(shared)).collect())
}
