//! Notices when a scene's files change on disk.
//!
//! It polls, since network shares send no events, and many exporters replace a file and do not write to it.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

/// A file that has not changed for this long is taken to be written.
const INTERVAL: Duration = Duration::from_millis(500);

/// Files, each with its length and the time of its last change.
#[derive(Clone, Default, PartialEq)]
pub struct Stamps(Vec<(PathBuf, Option<(u64, SystemTime)>)>);

impl Stamps {
    pub fn add<'a>(&mut self, files: impl IntoIterator<Item = &'a Path>) {
        let stamp = |file: &Path| file.metadata().and_then(|it| Ok((it.len(), it.modified()?))).ok();
        self.0.extend(files.into_iter().map(|file| (file.to_owned(), stamp(file))));
    }

    pub fn are_current(&self) -> bool {
        *self == self.now()
    }

    fn now(&self) -> Self {
        let mut now = Self::default();
        now.add(self.0.iter().map(|(file, _)| &**file));
        now
    }
}

/// Its thread ends with it, and does not wake the window until there is news.
pub struct Watch {
    changes: Receiver<PathBuf>,
    _keeps_alive: Sender<()>,
}

impl Watch {
    pub fn new(mut known: Stamps, context: egui::Context) -> Self {
        let ((sender, changes), (keeps_alive, is_alive)) = (mpsc::channel(), mpsc::channel());
        std::thread::spawn(move || {
            let mut last = known.clone();
            while is_alive.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                let before = std::mem::replace(&mut last, known.now());
                // A file that is gone is most likely about to be written.
                let changed = last.0.iter().zip(&known.0).find(|(now, then)| now != then && now.1.is_some());
                if let Some(((file, _), _)) = changed.filter(|_| before == last) {
                    let _ = sender.send(file.clone());
                    context.request_repaint();
                    known.clone_from(&last);
                }
            }
        });
        Self { changes, _keeps_alive: keeps_alive }
    }

    /// A file that has changed since the last call.
    pub fn take_change(&self) -> Option<PathBuf> {
        self.changes.try_iter().last()
    }
}
