//! The document's music: its waveform, and its sound while the film plays.

use super::latest::Latest;
use super::tasks::{TaskKind, Tasks};
use crate::editor::model::playback::Playback;
use crate::editor::model::project::Project;
use crate::film::sound::{self, Running};
use crate::path::Audio;

/// The playhead has jumped if it is this far from the sound.
const DRIFT_SECS: f64 = 0.05;

#[derive(Default)]
pub struct Music {
    waveform: Latest<std::path::PathBuf, Result<Vec<f32>, String>>,
    playing: Option<Playing>,
}

struct Playing {
    audio: Audio,
    /// When, on the wall clock, the film would have started.
    since: f64,
    _player: Option<Running>,
}

impl Music {
    /// Returns why a new track cannot be read, once.
    pub fn update(&mut self, project: &Project, playback: &Playback, tasks: &mut Tasks, now: f64) -> Option<String> {
        let (audio, time) = (project.committed().finish.audio.as_ref(), project.cursor.time);
        let heard = audio.filter(|_| playback.is_playing() && playback.speed == 1.0);
        self.playing.take_if(|it| heard != Some(&it.audio) || (now - it.since - time).abs() > DRIFT_SECS);
        if let Some(audio) = heard.filter(|_| self.playing.is_none()) {
            let _player = sound::play(audio, project.sampler().duration(), time);
            self.playing = Some(Playing { audio: audio.clone(), since: now - time, _player });
        }
        let file = &audio?.file;
        let prepare = || {
            let file = file.clone();
            move |progress: &crate::progress::Progress| {
                let peaks = sound::peaks(&file, progress);
                progress.check().map(|()| peaks.map_err(|error| error.to_string()))
            }
        };
        let is_new = self.waveform.ask(tasks, TaskKind::ReadMusic, file, prepare).ok()?;
        self.waveform.answer()?.as_ref().err().filter(|_| is_new).cloned()
    }

    /// [`sound::PEAKS_PER_SEC`] of them for each second of the track. There are none until it has been read.
    pub fn peaks(&self, audio: &Audio) -> &[f32] {
        let answer = self.waveform.answer().filter(|_| self.waveform.has_answered(&audio.file));
        answer.and_then(|peaks| peaks.as_deref().ok()).unwrap_or_default()
    }
}
