//! How far a long job has come, and the way to stop it.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// A handle shared between a job and whoever waits for it.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Shared>);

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
        self.0.fraction_bits.store(fraction.to_bits(), Ordering::Relaxed);
    }

    /// Names the step under way, for the user to read.
    pub fn set_stage(&self, stage: &str) {
        stage.clone_into(&mut self.0.stage.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.0.fraction_bits.load(Ordering::Relaxed))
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
