//! The music: cut and faded for a video, played beside the preview, and measured for the timeline.

use std::ops::Range;
use std::path::Path;

use tempfile::NamedTempFile;

use super::error::{FilmError, require_plain_file};
pub use super::ffmpeg::Running;
use super::ffmpeg::Words;
use crate::files;
use crate::path::Audio;
use crate::progress::Progress;

pub const EXTENSIONS: [&str; 9] = ["mp3", "m4a", "aac", "wav", "flac", "ogg", "opus", "aiff", "aif"];
pub const PEAKS_PER_SEC: f64 = 50.0;
/// A waveform needs only the beats, so it is measured at a low rate, and for no more than this long.
const MEASURED_RATE: f64 = 4000.0;
const MEASURED_SECS: f64 = 2.0 * 3600.0;
/// A track that starts in its middle would click.
const LEAD_IN_SECS: f64 = 0.05;

/// How loud the track is at a time of the film, as [`filter`] has it.
pub fn gain(audio: &Audio, film_secs: f64, time: f64) -> f64 {
    audio.volume * ((film_secs - time) / fade_secs(audio, film_secs)).clamp(0.0, 1.0)
}

fn fade_secs(audio: &Audio, film_secs: f64) -> f64 {
    audio.fade_secs.min(0.5 * film_secs).max(0.01)
}

/// Gives the sound of these `times` of the film. It holds nothing but numbers.
fn filter(audio: &Audio, film_secs: f64, Range { start, end }: Range<f64>) -> String {
    let (Audio { offset_secs, volume, .. }, fade) = (audio, fade_secs(audio, film_secs));
    let lead_in = if *offset_secs > 0.0 { format!("afade=t=in:d={LEAD_IN_SECS},") } else { String::new() };
    format!(
        "asetpts=N/SR/TB,atrim=start={offset_secs:.6},asetpts=N/SR/TB,{lead_in}volume={volume:.6},\
         afade=t=out:st={:.6}:d={fade:.6},apad=whole_dur={end:.6},asetpts=N/SR/TB,atrim=start={start:.6}:end={end:.6},asetpts=N/SR/TB",
        (film_secs - fade).max(0.0)
    )
}

/// A decoder's complaints about a damaged stretch are no failure.
fn decode(file: &Path, output: impl FnOnce(Words) -> Words, progress: &Progress) -> Result<Vec<u8>, FilmError> {
    require_plain_file(file)?;
    let ended = output(Words::ffmpeg().input(file).options("-map 0:a:0")).run(progress)?;
    match ended.status.success() {
        true => Ok(ended.output),
        false => Err(FilmError::reading(file, format!("ffmpeg finds no sound in it ({})", ended.complaint()))),
    }
}

/// A file that holds exactly the sound of these `times`.
pub(super) fn cut(
    audio: &Audio,
    film_secs: f64,
    times: Range<f64>,
    progress: &Progress,
) -> Result<NamedTempFile, FilmError> {
    let track = NamedTempFile::new().map_err(|error| FilmError::Ffmpeg(files::describe(&error)))?;
    let options = format!("-af {} -ar 48000 -ac 2 -map_metadata -1 -rf64 auto -f wav", filter(audio, film_secs, times));
    decode(&audio.file, |words| words.options(&options).file(track.path()), progress).map(|_| track)
}

/// The loudest sample, from 0 to 1, of each [`PEAKS_PER_SEC`]th of a second.
pub fn peaks(file: &Path, progress: &Progress) -> Result<Vec<f32>, FilmError> {
    let options = format!("-t {MEASURED_SECS} -ac 1 -ar {MEASURED_RATE} -f s16le pipe:1");
    let bytes = decode(file, |words| words.options(&options), progress)?;
    let peak = |samples: &[[u8; 2]]| samples.iter().map(|&it| i16::from_le_bytes(it).unsigned_abs()).max().unwrap_or(0);
    let stretches = bytes.as_chunks().0.chunks((MEASURED_RATE / PEAKS_PER_SEC) as usize);
    Ok(stretches.map(|samples| f32::from(peak(samples)) / 32768.0).collect())
}

/// Plays from `time` until it is dropped. With no ffplay or no sound device, nothing is heard.
pub fn play(audio: &Audio, film_secs: f64, time: f64) -> Option<Running> {
    let options = format!("-nodisp -vn -autoexit -loglevel quiet -af {}", filter(audio, film_secs, time..film_secs));
    Words::new("ffplay").options(&options).input(&audio.file).start_unheard()
}
