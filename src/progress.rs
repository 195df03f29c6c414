//! How far a long job has come, and the way to stop it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// A handle shared between a job and whoever waits for it.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>, Span);

/// The stretch of the whole that a handle reports on.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: f32,
    length: f32,
}

impl Default for Span {
    fn default() -> Self {
        Self { start: 0.0, length: 1.0 }
    }
}

#[derive(Debug, Default)]
struct Shared {
    fraction_bits: AtomicU32,
    stage: Mutex<String>,
    cancelled: AtomicBool,
}

/// The job stopped because it was asked to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

impl Progress {
    /// Reports how much is done, from 0 to 1.
    pub fn set(&self, fraction: f32) {
        let fraction = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) };
        self.0.fraction_bits.store((self.1.start + self.1.length * fraction).to_bits(), Ordering::Relaxed);
    }

    /// A handle for one of `count` equal steps, to which that step is the whole.
    pub fn part(&self, index: usize, count: usize) -> Self {
        let length = self.1.length / count as f32;
        Self(self.0.clone(), Span { start: self.1.start + length * index as f32, length })
    }

    /// A handle for a step that is too short to report, but can be cancelled.
    pub fn unreported(&self) -> Self {
        Self(self.0.clone(), Span { start: self.1.start + self.1.length * self.fraction(), length: 0.0 })
    }

    /// Names the step under way, for the user to read.
    pub fn set_stage(&self, stage: &str) {
        stage.clone_into(&mut self.0.stage.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub fn fraction(&self) -> f32 {
        ((f32::from_bits(self.0.fraction_bits.load(Ordering::Relaxed)) - self.1.start) / self.1.length).clamp(0.0, 1.0)
    }

    pub fn stage(&self) -> String {
        self.0.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Asks the job to stop at its next [`Progress::check`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Ordering::Relaxed)
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clones_share_their_state() {
        let (job, watcher) = (Progress::default(), Progress::default());
        let handle = job.clone();
        job.set(1.5);
        job.set_stage("Reading");
        handle.cancel();
        assert_eq!((handle.fraction(), handle.stage().as_str(), job.check()), (1.0, "Reading", Err(Cancelled)));
        assert_eq!(watcher.check(), Ok(()));
    }
}
