//! Work that runs off the UI thread, with progress and cancel.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use super::Editor;
use crate::progress::Progress;

type Finish = Box<dyn FnOnce(&mut Editor) + Send>;

pub struct Task {
    pub title: String,
    pub progress: Progress,
    started: Instant,
    result: Receiver<Finish>,
    thread: JoinHandle<()>,
}

impl Task {
    pub fn elapsed_secs(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// An estimate, once there is enough to go on.
    pub fn secs_left(&self) -> Option<f64> {
        let (done, elapsed) = (f64::from(self.progress.fraction()), self.elapsed_secs());
        (done > 0.0 && elapsed > 2.0).then(|| elapsed * (1.0 - done) / done)
    }
}

impl Editor {
    /// Runs `work` on a thread, then `finish` on the UI thread. A task that was cancelled does not finish.
    pub fn start_task<T: Send + 'static>(
        &mut self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        finish: impl FnOnce(&mut Editor, T) + Send + 'static,
    ) -> Progress {
        let progress = Progress::default();
        let (sender, result) = mpsc::channel::<Finish>();
        let (shared, context) = (progress.clone(), self.context.clone());
        let thread = thread::spawn(move || {
            let value = work(&shared);
            if sender.send(Box::new(move |editor| finish(editor, value))).is_ok() {
                context.request_repaint();
            }
        });
        let started = Instant::now();
        self.tasks.push(Task { title: title.into(), progress: progress.clone(), started, result, thread });
        progress
    }

    pub(super) fn finish_tasks(&mut self) {
        for task in std::mem::take(&mut self.tasks) {
            match task.result.try_recv() {
                Ok(_) if task.progress.is_cancelled() => {}
                Ok(finish) => finish(self),
                Err(TryRecvError::Empty) => self.tasks.push(task),
                Err(TryRecvError::Disconnected) => {
                    self.report_error(
                        task.title,
                        "This stopped because of a fault in flypath. Your path is unchanged.",
                    );
                }
            }
        }
        if !self.tasks.is_empty() {
            self.context.request_repaint_after_secs(0.2);
        }
    }

    /// Cancels every task and gives each a moment to remove its half-written files.
    pub(super) fn stop_tasks(&mut self) {
        self.tasks.iter().for_each(|task| task.progress.cancel());
        let asked = Instant::now();
        while self.tasks.iter().any(|task| !task.thread.is_finished()) && asked.elapsed().as_secs() < 10 {
            thread::sleep(std::time::Duration::from_millis(10));
        }
    }
}
