//! A long job at the terminal: a line that shows how far it has come, and Ctrl+C to stop it.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use super::outcome::{Failure, INTERRUPTED};
use crate::progress::{Pace, Progress};

const TERMINAL_INTERVAL: Duration = Duration::from_millis(200);
/// A log cannot rewrite its last line, so it gets few.
const LOG_INTERVAL: Duration = Duration::from_secs(5);
/// A line that wraps cannot be rewritten either.
const MAX_LABEL_CHARS: usize = 48;

/// The job that Ctrl+C cancels.
static RUNNING: Mutex<Option<Progress>> = Mutex::new(None);

/// Runs `job` with its progress on standard error; `label` stands until the job names a stage.
///
/// Ctrl+C cancels the job, which lets it clear away its unfinished files. A second Ctrl+C ends the program at once.
pub(super) fn with_progress<T, E: Into<Failure>>(
    label: &str,
    job: impl FnOnce(&Progress) -> Result<T, E>,
) -> Result<T, Failure> {
    let progress = &Progress::default();
    progress.set_stage(label);
    cancel_on_interrupt(Some(progress.clone()));
    let result = thread::scope(|scope| {
        let (_hung_up_at_the_end, end) = mpsc::channel();
        scope.spawn(move || show_until(&end, progress));
        job(progress)
    });
    cancel_on_interrupt(None);
    if progress.is_cancelled() { Err(Failure::interrupted()) } else { result.map_err(Into::into) }
}

fn cancel_on_interrupt(job: Option<Progress>) {
    static HANDLER: Once = Once::new();
    *RUNNING.lock().unwrap_or_else(PoisonError::into_inner) = job;
    HANDLER.call_once(|| {
        super::signals::on_request_to_stop(|| match &*RUNNING.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(job) if !job.is_cancelled() => job.cancel(),
            _ => process::exit(INTERRUPTED.into()),
        });
    });
}

fn show_until(end: &Receiver<()>, progress: &Progress) {
    let mut out = io::stderr();
    let is_terminal = out.is_terminal();
    let interval = if is_terminal { TERMINAL_INTERVAL } else { LOG_INTERVAL };
    let start = Instant::now();
    let mut pace = Pace::default();
    let mut width = 0;
    while end.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
        let fraction = f64::from(progress.fraction());
        let secs_left = pace.secs_left(start.elapsed().as_secs_f64(), fraction);
        let line = describe(&progress.stage(), fraction, secs_left);
        let _ = if is_terminal {
            width = line.chars().count().max(width);
            write!(out, "\r{line:width$}")
        } else {
            writeln!(out, "{line}")
        };
    }
    if width > 0 {
        let _ = write!(out, "\r{:width$}\r", "");
    }
}

pub(super) fn duration(secs: f64) -> String {
    match secs.ceil() as u64 {
        secs @ ..60 => format!("{secs} s"),
        secs @ 60..3600 => format!("{} min {:02} s", secs / 60, secs % 60),
        secs => format!("{} h {:02} min", secs / 3600, secs / 60 % 60),
    }
}

fn describe(stage: &str, fraction: f64, secs_left: Option<f64>) -> String {
    let left = secs_left.map_or(String::new(), |secs| format!(", {} left", duration(secs)));
    format!("{stage:.MAX_LABEL_CHARS$}: {}%{left}", (fraction * 100.0).floor())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_gives_time_in_units_that_suit_it() {
        assert_eq!(describe("Reading", 0.999, None), "Reading: 99%");
        assert_eq!(describe("Rendering", 0.5, Some(0.2)), "Rendering: 50%, 1 s left");
        assert_eq!(describe("Rendering", 0.5, Some(65.0)), "Rendering: 50%, 1 min 05 s left");
        assert_eq!(describe("Rendering", 0.5, Some(7500.0)), "Rendering: 50%, 2 h 05 min left");
    }
}
