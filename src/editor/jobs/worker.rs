//! A thread that only ever works on the newest request.

use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};

pub struct Worker<T> {
    running: Option<(Sender<T>, JoinHandle<()>)>,
}

impl<T: Send + 'static> Worker<T> {
    pub fn new(mut work: impl FnMut(T) + Send + 'static) -> Self {
        let (sender, requests) = mpsc::channel();
        let thread = thread::spawn(move || {
            while let Ok(request) = requests.recv() {
                work(requests.try_iter().last().unwrap_or(request));
            }
        });
        Self { running: Some((sender, thread)) }
    }

    /// Returns false if the thread has died.
    pub fn request(&self, request: T) -> bool {
        self.running.as_ref().is_some_and(|(sender, _)| sender.send(request).is_ok())
    }
}

impl<T> Drop for Worker<T> {
    /// Finishes the last request, also during a panic.
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.running.take() {
            drop(sender);
            // The thread has already printed its own panic.
            let _ = thread.join();
        }
    }
}
