//! Playing by the wall clock, and stepping.

use super::project::Project;
use crate::path::keying::KeyRef;

pub struct Playback {
    /// The wall-clock time of the last advance, while playing.
    clock: Option<f64>,
    pub speed: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { clock: None, speed: 1.0 }
    }
}

impl Playback {
    pub fn is_playing(&self) -> bool {
        self.clock.is_some()
    }

    pub fn pause(&mut self) {
        self.clock = None;
    }

    /// Plays from the playhead, or from the start if the playhead is at the end.
    pub fn play(&mut self, project: &mut Project, now: f64) {
        if project.cursor.time >= project.sampler().duration() - 1e-9 {
            project.seek(0.0);
        }
        self.clock = Some(now);
    }

    pub fn advance(&mut self, project: &mut Project, now: f64, repeat: bool) {
        let Some(before) = self.clock else { return };
        let (time, duration) = (project.cursor.time + (now - before) * self.speed, project.sampler().duration());
        let wraps = repeat && duration > 0.0;
        project.seek(if wraps { time % duration } else { time });
        self.clock = (wraps || time < duration).then_some(now);
    }
}

/// Moves the playhead to the next or the previous whole frame.
pub fn step_frame(project: &mut Project, forward: bool) {
    let fps = project.document().fps;
    let frame = project.cursor.time * fps;
    project.seek(if forward { (frame + 1e-6).floor() + 1.0 } else { (frame - 1e-6).ceil() - 1.0 } / fps);
}

/// Selects the next or the previous key. Both keys at a cut are visited, though they share an instant.
pub fn step_key(project: &mut Project, forward: bool) {
    let (here, time) = (project.key_at_playhead(), project.cursor.time);
    let is_ahead = |at: &KeyRef| match here {
        Some(here) => *at != here && (*at > here) == forward,
        None => project.key_time(*at).is_some_and(|reached| (reached > time) == forward),
    };
    let found = {
        let mut keys = KeyRef::all(project.document()).map(|(at, _)| at);
        if forward { keys.find(is_ahead) } else { keys.rfind(is_ahead) }
    };
    if let Some(at) = found {
        project.go_to_key(at);
    }
}
