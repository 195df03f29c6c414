//! Finding the other files that a scene names: buffers, material libraries and images.

use std::path::{Path, PathBuf};

use super::input::Input;
use crate::progress::Progress;
use crate::scene::Fault;
use crate::scene::error::{invalid, require};

/// Opens a file that a scene in `folder` names.
pub fn open(folder: &Path, name: &str, progress: &Progress) -> Result<Input, Fault> {
    Input::open(&find(folder, name)?, progress)
}

/// Where a file that a scene in `folder` names is.
///
/// Scenes travel between machines, so either slash and any case will do, and a file that is not where its path says
/// is looked for beside the scene.
pub fn find(folder: &Path, name: &str) -> Result<PathBuf, Fault> {
    let name = name.trim_matches('"').replace('\\', "/");
    let name = name.strip_prefix("file://").filter(|rest| rest.starts_with('/')).unwrap_or(&name);
    // Windows takes //host/share for a network address, and /??/ can lead to one.
    let is_remote = name.contains("://") || name.starts_with("//") || name.starts_with("/?");
    require!(!is_remote, "it is on a network, and only local files are read");
    let alone = name.rsplit('/').next().unwrap_or(name);
    let found = Some(folder.join(name))
        .filter(|path| path.exists())
        .or_else(|| [name, alone, &format!("textures/{alone}")].iter().find_map(|name| find_in_any_case(folder, name)));
    found.ok_or_else(|| invalid!("the file is missing"))
}

fn find_in_any_case(folder: &Path, name: &str) -> Option<PathBuf> {
    name.split('/').try_fold(folder.join("."), |folder, part| {
        if matches!(part, "." | "..") {
            return Some(folder.join(part));
        }
        let part = part.to_lowercase();
        let matches =
            folder.read_dir().ok()?.flatten().filter(|it| it.file_name().to_string_lossy().to_lowercase() == part);
        matches.map(|entry| entry.path()).min()
    })
}
