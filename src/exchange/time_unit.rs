//! The unit of a column of times.

use std::ops::Range;

use super::report::Note;
use super::track::Track;

/// Each unit, and how many of it make a second.
const UNITS: [(&str, f64); 4] = [("seconds", 1.0), ("milliseconds", 1e3), ("microseconds", 1e6), ("nanoseconds", 1e9)];
/// Seconds since 1970 in the years 1990 to 2099. A wider range would take more clocks that count from start-up for dates.
const DATES: Range<f64> = 6.3e8..4.1e9;
/// Thousands of years.
const IMPLAUSIBLE_SECS: f64 = 1e11;
/// No camera is tracked faster.
const SHORTEST_STEP_SECS: f64 = 5e-4;

/// Turns a track's times, which count from the file's `first`, into seconds.
///
/// `stated` is the header's unit and `usual` the format's, each as a number to the second.
pub fn to_seconds(track: &mut Track, first: f64, stated: Option<f64>, usual: f64) {
    let dated = UNITS.into_iter().find(|(_, per_second)| DATES.contains(&(first / per_second)));
    let span = track.samples.iter().map(|sample| sample.time.abs()).fold(0.0, f64::max);
    let is_too_fast = span / usual < SHORTEST_STEP_SECS * (track.samples.len() as f64 - 1.0);
    let mut per_second = stated.unwrap_or(usual);
    match dated {
        // Nanoseconds since start-up can look like milliseconds since 1970, so a coarser unit needs more evidence.
        Some((name, found)) if stated.is_none() && (found > usual || (found < usual && is_too_fast)) => {
            per_second = found;
            track.notes.push(Note::new(format!(
                "by their size, the times are taken as {name} since 1970; a unit in the header overrules this"
            )));
        }
        Some((name, found)) if found > per_second => track.notes.push(Note::loss(format!(
            "the times are taken in the header's unit, but their size suggests {name} since 1970"
        ))),
        _ if stated.is_none() && first.abs() / usual >= IMPLAUSIBLE_SECS => track.notes.push(Note::loss(format!(
            "the times start at {first:.3e}, which is no date in any usual unit; name theirs in a header, as in `time_ns`"
        ))),
        _ => {}
    }
    for sample in &mut track.samples {
        sample.time /= per_second;
    }
}
