//! A value that is worked out again, off the UI thread, whenever what it depends on changes.

use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::worker::Worker;
use crate::progress::{Cancelled, Progress};

/// Stale work may run this long. If each change cancelled the work before it, a drag would show no result at all.
const PATIENCE: Duration = Duration::from_millis(500);

pub type Job<T> = Box<dyn FnOnce(&Progress) -> Result<T, Cancelled> + Send>;

/// `K` says what a value of `T` was worked out from.
pub struct Refresher<K, T> {
    worker: Worker<(K, Job<T>, Progress)>,
    results: Receiver<(K, T)>,
    wanted: Option<K>,
    progress: Progress,
    waiting_since: Option<Instant>,
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> Refresher<K, T> {
    pub fn new(context: egui::Context) -> Self {
        let (sender, results) = mpsc::channel();
        let worker = Worker::new(move |(key, job, progress): (K, Job<T>, Progress)| {
            if job(&progress).is_ok_and(|value| sender.send((key, value)).is_ok()) {
                context.request_repaint();
            }
        });
        Self { worker, results, wanted: None, progress: Progress::default(), waiting_since: None }
    }

    /// Starts a job, unless the last one was for the same `key`.
    pub fn want(&mut self, key: K, job: impl FnOnce() -> Job<T>) {
        if self.wanted.replace(key.clone()).as_ref() == Some(&key) {
            return;
        }
        if self.waiting_since.take_if(|since| since.elapsed() > PATIENCE).is_some() {
            std::mem::take(&mut self.progress).cancel();
        }
        self.waiting_since.get_or_insert_with(Instant::now);
        self.worker.request((key, job(), self.progress.clone()));
    }

    /// The newest value that has arrived since the last call.
    pub fn take(&mut self) -> Option<(K, T)> {
        let newest = self.results.try_iter().last()?;
        self.waiting_since = (self.wanted.as_ref() != Some(&newest.0)).then(Instant::now);
        Some(newest)
    }
}

impl<K, T> Drop for Refresher<K, T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
