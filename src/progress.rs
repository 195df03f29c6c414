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

/// Estimates the time left from the pace since the job first moved, so that setting up does not count.
#[derive(Default)]
pub struct Pace {
    /// Seconds and fraction.
    first: Option<(f64, f64)>,
    last_fraction: f64,
}

impl Pace {
    pub fn secs_left(&mut self, secs: f64, fraction: f64) -> Option<f64> {
        // A new stage may count from zero again.
        if fraction < self.last_fraction {
            self.first = None;
        }
        self.last_fraction = fraction;
        if fraction == 0.0 {
            return None;
        }
        let (first_secs, first_fraction) = *self.first.get_or_insert((secs, fraction));
        let (spent, done) = (secs - first_secs, fraction - first_fraction);
        (spent >= 1.0 && done > 0.0).then(|| (1.0 - fraction) * spent / done)
    }
}

impl Progress {
    /// Reports how much is done, from 0 to 1.
    pub fn set(&self, fraction: f32) {
        let fraction = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) };
        if self.1.length > 0.0 {
            self.0.fraction_bits.store((self.1.start + self.1.length * fraction).to_bits(), Ordering::Relaxed);
        }
    }

    /// A handle for one of `count` equal steps, to which that step is the whole.
    pub fn part(&self, index: usize, count: usize) -> Self {
        let length = self.1.length / count as f32;
        Self(self.0.clone(), Span { start: self.1.start + length * index as f32, length })
    }

    /// A handle for a step that is too short to report, but can be cancelled.
    pub fn unreported(&self) -> Self {
        Self(self.0.clone(), Span { start: 0.0, length: 0.0 })
    }

    /// Names the step under way, for the user to read.
    pub fn set_stage(&self, stage: &str) {
        stage.clone_into(&mut self.0.stage.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub fn fraction(&self) -> f32 {
        let done = f32::from_bits(self.0.fraction_bits.load(Ordering::Relaxed)) - self.1.start;
        if self.1.length > 0.0 { (done / self.1.length).clamp(0.0, 1.0) } else { 0.0 }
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
    fn time_left_leaves_out_the_set_up_and_starts_again_with_a_new_stage() {
        let mut pace = Pace::default();
        let readings = [(1.0, 0.0), (30.0, 0.0), (31.0, 0.25), (33.0, 0.5), (34.0, 0.125), (38.0, 0.25)];
        let estimates = readings.map(|(secs, fraction)| pace.secs_left(secs, fraction));
        assert_eq!(estimates, [None, None, None, Some(4.0), None, Some(24.0)]);
    }

    #[test]
    fn an_unreported_step_leaves_the_fraction_alone() {
        let progress = Progress::default();
        let quiet = progress.unreported();
        progress.set(0.5);
        quiet.part(1, 2).unreported().set(0.9);
        assert_eq!((progress.fraction(), quiet.fraction()), (0.5, 0.0));
    }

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
