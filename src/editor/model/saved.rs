//! How the document stands to the disk.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::history::StateId;
use super::project::Project;
use super::words::file_name;

#[derive(Default)]
pub struct Saved {
    pub file: Option<PathBuf>,
    /// The state that needs no saving; `None` for recovered work.
    pub state: Option<StateId>,
    /// What the file held when it was last read or written.
    pub fingerprint: Option<u64>,
    pub is_demo: bool,
}

fn fingerprint(file: &Path) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    std::fs::read(file).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}

impl Saved {
    /// The project is what `file` holds now.
    pub fn new(project: &Project, file: Option<PathBuf>) -> Self {
        Self { fingerprint: file.as_deref().and_then(fingerprint), file, state: Some(project.state()), is_demo: false }
    }

    pub fn is_behind(&self, project: &Project) -> bool {
        self.state != Some(project.state())
    }

    pub fn was_changed_elsewhere(&self) -> bool {
        self.file.as_deref().and_then(fingerprint).is_some_and(|now| Some(now) != self.fingerprint)
    }

    pub fn name(&self) -> String {
        self.file.as_deref().map_or(if self.is_demo { "Demo" } else { "Untitled" }.into(), file_name)
    }

    /// The file that others made from this document are named after, and put beside.
    pub fn namesake<'a>(&'a self, project: &'a Project) -> Option<&'a PathBuf> {
        self.file.as_ref().or(project.document().scene.as_ref())
    }

    pub fn suggested_stem(&self, project: &Project) -> String {
        self.namesake(project)
            .and_then(|file| file.file_stem())
            .map_or("flight".into(), |stem| stem.to_string_lossy().into_owned())
    }
}
