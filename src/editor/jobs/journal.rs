//! The recovery journal: a copy of unsaved work that outlives a crash.
//!
//! Each editor holds a lock on its own `.lock` file for as long as it lives. The system releases it however the
//! process ends, so a journal whose lock can be taken has no living owner.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use super::worker::Worker;
use crate::editor::model::history::StateId;
use crate::editor::model::project::Project;
use crate::editor::model::saved::Saved;
use crate::files::write_atomically;
use crate::path::Document;

/// Unsaved work, and the file that it belongs to.
pub struct Entry {
    pub document: Document,
    pub file: Option<PathBuf>,
}

/// One editor's files: the `.lock`, the `.flypath` with the work, and the `.origin` that names the user's file.
struct Slot {
    lock_file: PathBuf,
    _lock: File,
}

impl Slot {
    fn create(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let (lock, lock_file) =
            tempfile::Builder::new().prefix("unsaved-").suffix(".lock").tempfile_in(folder)?.keep()?;
        lock.lock()?;
        Ok(Self { lock_file, _lock: lock })
    }

    fn claim(lock_file: PathBuf) -> Option<Self> {
        // Only a slot with a journal is tried, so a lock is never taken from an editor that is just starting.
        let lock = lock_file.with_extension("flypath").exists().then(|| File::open(&lock_file).ok())??;
        lock.try_lock().ok().map(|()| Self { lock_file, _lock: lock })
    }

    fn journal(&self) -> PathBuf {
        self.lock_file.with_extension("flypath")
    }

    fn origin(&self) -> PathBuf {
        self.lock_file.with_extension("origin")
    }

    fn write(&self, entry: &Entry) -> io::Result<()> {
        let origin = entry.file.as_deref().and_then(Path::to_str).unwrap_or_default();
        write_atomically(&self.origin(), |out| out.write_all(origin.as_bytes()))?;
        entry.document.save(self.journal()).map_err(io::Error::other)
    }

    fn remove(self) {
        let files = [self.journal(), self.origin(), self.lock_file.clone()];
        // A file that cannot be removed is only offered again.
        files.iter().for_each(|file| drop(fs::remove_file(file)));
    }
}

pub struct Journal {
    worker: Worker<Option<Entry>>,
    /// Journals whose work this editor has taken over; they go once its own is written.
    adopted: Arc<Mutex<Vec<Slot>>>,
    failures: Receiver<io::Error>,
    /// The project's state when it was last followed, and whether that was unsaved.
    followed: Option<(StateId, bool)>,
}

impl Journal {
    pub fn new(folder: PathBuf, context: egui::Context) -> Self {
        let (sender, failures) = mpsc::channel();
        let (mut slot, mut has_failed) = (None::<Slot>, false);
        let adopted = Arc::<Mutex<Vec<Slot>>>::default();
        let superseded = adopted.clone();
        let worker = Worker::new(move |entry: Option<Entry>| {
            let written = match (entry, slot.take()) {
                (Some(entry), own) => {
                    own.map_or_else(|| Slot::create(&folder), Ok).and_then(|own| slot.insert(own).write(&entry))
                }
                (None, own) => {
                    own.into_iter().for_each(Slot::remove);
                    Ok(())
                }
            };
            if let (Ok(()), Ok(mut slots)) = (&written, superseded.lock()) {
                slots.drain(..).for_each(Slot::remove);
            }
            let was_failing = std::mem::replace(&mut has_failed, written.is_err());
            if let Err(error) = written
                && !was_failing
                && sender.send(error).is_ok()
            {
                context.request_repaint();
            }
        });
        Self { worker, adopted, failures, followed: None }
    }

    /// Keeps in step with the unsaved work.
    pub fn follow(&mut self, project: &Project, saved: &Saved) {
        let now = (project.state(), saved.is_behind(project));
        if self.followed.replace(now) != Some(now) {
            self.worker
                .request(now.1.then(|| Entry { document: project.committed().clone(), file: saved.file.clone() }));
        }
    }

    /// Another document counts its states from the start again.
    pub fn restart(&mut self) {
        self.followed = None;
    }

    /// For work that the user has let go.
    pub fn forget(&self) {
        self.worker.request(None);
    }

    pub fn adopt(&self, orphan: Orphan) -> Entry {
        if let Ok(mut slots) = self.adopted.lock() {
            slots.push(orphan.slot);
        }
        orphan.entry
    }

    pub fn take_failure(&self) -> Option<io::Error> {
        self.failures.try_recv().ok()
    }
}

/// The journal of an editor that ended without saving. No other editor offers it while this value lives.
pub struct Orphan {
    slot: Slot,
    pub entry: Entry,
    pub written: SystemTime,
}

impl Orphan {
    pub fn newest(folder: &Path) -> Option<Self> {
        let files = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path());
        let locks = files.filter(|file| file.extension().is_some_and(|extension| extension == "lock"));
        locks.filter_map(Slot::claim).filter_map(Self::read).max_by_key(|orphan| orphan.written)
    }

    fn read(slot: Slot) -> Option<Self> {
        let document = Document::load(slot.journal()).ok()?.document;
        let file = fs::read_to_string(slot.origin()).ok().filter(|name| !name.is_empty()).map(PathBuf::from);
        let written = fs::metadata(slot.journal()).and_then(|data| data.modified()).ok()?;
        Some(Self { slot, entry: Entry { document, file }, written })
    }

    pub fn discard(self) {
        self.slot.remove();
    }
}
