//! A video through ffmpeg. It grows under a hidden name, and takes its own only once it is whole.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{self, Path, PathBuf};
use std::process::ChildStdin;
use std::sync::mpsc::Receiver;

use tempfile::NamedTempFile;

use super::{formats, spherical};
use crate::files;
use crate::film::error::FilmError;
use crate::film::ffmpeg::{Running, Words};
use crate::film::picture::Numbered;
use crate::film::settings::Projection;
use crate::film::sound;
use crate::film::stamp::Stamp;
use crate::path::Document;
use crate::progress::Progress;

/// The delays of a GIF are hundredths of a second, and players take one of those for ten.
const FASTEST_GIF_FPS: f64 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Mp4,
    WebM,
    /// With ProRes.
    Mov,
    Gif,
}

impl Container {
    /// A folder that has the name of a newer kind stays a folder.
    pub fn of(output: &Path) -> Option<Self> {
        match &*files::ending(output) {
            "mp4" => Some(Self::Mp4),
            "webm" => Some(Self::WebM),
            "mov" if !output.is_dir() => Some(Self::Mov),
            "gif" if !output.is_dir() => Some(Self::Gif),
            _ => None,
        }
    }

    pub fn has_alpha(self) -> bool {
        matches!(self, Self::WebM | Self::Mov)
    }

    pub fn warning(self, stamp: &Stamp) -> Option<&'static str> {
        if self.needs_full_chroma(stamp.size) {
            Some(
                "an MP4 of odd width or height needs 4:4:4 colour, which many players refuse; even sizes play anywhere",
            )
        } else if stamp.projection != Projection::Flat && !self.is_marked_round(stamp) {
            Some("a GIF or a transparent WebM cannot be marked as 360 degrees, so players will show it flat")
        } else {
            (self == Self::Gif && stamp.fps > FASTEST_GIF_FPS)
                .then_some("players slow a GIF of over 50 frames a second")
        }
    }

    /// H.264 halves the colour's resolution only at even sizes.
    fn needs_full_chroma(self, size: [u32; 2]) -> bool {
        self == Self::Mp4 && size.iter().any(|side| side % 2 == 1)
    }

    /// The mark goes through an MP4, which would lose a WebM's alpha.
    fn is_marked_round(self, stamp: &Stamp) -> bool {
        stamp.projection != Projection::Flat && self != Self::Gif && !(self == Self::WebM && stamp.is_transparent)
    }

    fn codec_options(self, stamp: &Stamp) -> String {
        let (codec, pixels) = match (self, stamp.is_transparent) {
            // One palette for the whole film would need all of it in memory.
            (Self::Gif, _) => {
                return "-vf format=rgb24,split[a][b];[a]palettegen=stats_mode=single:reserve_transparent=0[p];\
                        [b][p]paletteuse=new=1:dither=bayer:bayer_scale=4"
                    .to_owned();
            }
            (Self::Mp4, _) => {
                let pixels = if self.needs_full_chroma(stamp.size) { "yuv444p" } else { "yuv420p" };
                ("libx264 -crf 18 -preset medium -c:a aac -b:a 192k", pixels)
            }
            (Self::WebM, has_alpha) => (
                "libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -c:a libopus -b:a 160k",
                if has_alpha { "yuva420p" } else { "yuv420p" },
            ),
            (Self::Mov, false) => ("prores_ks -profile:v hq -c:a pcm_s16le", "yuv422p10le"),
            (Self::Mov, true) => ("prores_ks -profile:v 4444 -c:a pcm_s16le", "yuva444p10le"),
        };
        // From ffmpeg 7.1 on, the frames' own colour properties override the options.
        format!(
            "-vf scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd,\
             setparams=color_primaries=bt709:color_trc=iec61966-2-1 \
             -pix_fmt {pixels} -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv -c:v {codec}"
        )
    }

    fn file_options(self) -> &'static str {
        match self {
            Self::Mp4 => "-movflags +faststart -f mp4",
            Self::WebM => "-fflags +bitexact -f webm",
            Self::Mov => "-f mov",
            Self::Gif => "-f gif",
        }
    }
}

/// A running ffmpeg. Dropping it ends ffmpeg and removes the draft.
pub struct Video {
    ffmpeg: Running,
    draft: NamedTempFile,
    _sound: Option<NamedTempFile>,
    target: PathBuf,
    container: Container,
    stamp: Stamp,
    frames: Range<u64>,
}

impl Video {
    pub fn start(
        output: &Path,
        container: Container,
        document: &Document,
        stamp: Stamp,
        frames: Range<u64>,
        progress: &Progress,
    ) -> Result<Self, FilmError> {
        if stamp.is_transparent && !container.has_alpha() {
            return Err(FilmError::OpaqueVideo);
        }
        let (target, draft) = make_draft(output).map_err(|error| FilmError::writing(output, &error))?;
        let [start, end, film_secs] = [frames.start, frames.end, stamp.frames].map(|count| count as f64 / stamp.fps);
        let audio = document.finish.audio.as_ref().filter(|_| container != Container::Gif);
        let sound = audio.map(|audio| sound::cut(audio, film_secs, start..end, progress)).transpose()?;

        let ([width, height], fps, pixels) =
            (stamp.size, rate(stamp.fps), if stamp.is_transparent { "rgba" } else { "rgb0" });
        let input =
            format!("-f rawvideo -pixel_format {pixels} -video_size {width}x{height} -framerate {fps} -i pipe:0");
        let words = sound.iter().fold(Words::ffmpeg().options(&input), |words, sound| words.input(sound.path()));
        let is_first_of_two = container.is_marked_round(&stamp) && container != Container::Mov;
        let file_options = if is_first_of_two { "-strict experimental -f mp4" } else { container.file_options() };
        let ffmpeg =
            words.options(&container.codec_options(&stamp)).options(file_options).file(draft.path()).start()?;
        Ok(Self { ffmpeg, draft, _sound: sound, target, container, stamp, frames })
    }

    /// Feeds ffmpeg each frame, from the `finished` files or else as it is `drawn`, and waits for it.
    pub fn write_all(
        &mut self,
        finished: &BTreeMap<u64, PathBuf>,
        drawn: Receiver<Numbered>,
        keep: impl Fn(&Numbered) + Send,
        progress: &Progress,
    ) -> Result<(), FilmError> {
        let frames = self.frames.clone();
        let feed = move |mut input: ChildStdin| {
            for number in frames.clone() {
                let picture = match finished.get(&number) {
                    Some(file) => Some(formats::load_png(file)?),
                    None => drawn.recv().ok().inspect(&keep).map(|(_, picture)| picture),
                };
                if picture.is_none_or(|picture| input.write_all(picture.bytes()).is_err()) {
                    return Ok(false);
                }
                progress.set((number - frames.start) as f32 / (frames.end - frames.start) as f32);
            }
            Ok::<_, FilmError>(true)
        };
        let (ended, is_fed) = self.ffmpeg.finish(feed, progress)?;
        let is_fed = is_fed?;
        ended.check_writing()?;
        if is_fed { Ok(()) } else { Err(FilmError::Ffmpeg("it stopped before the last frame".to_owned())) }
    }

    /// Gives the finished video its name.
    pub fn keep(self, progress: &Progress) -> Result<(), FilmError> {
        let Self { mut draft, target, container, stamp, .. } = self;
        let failed = |error| FilmError::writing(&target, &error);
        if container.is_marked_round(&stamp) {
            draft.reopen().and_then(|mut file| spherical::mark(&mut file, stamp.projection)).map_err(failed)?;
            if container != Container::Mov {
                // ffmpeg turns the mark into each container's own.
                let marked = std::mem::replace(&mut draft, files::draft_of(&target).map_err(failed)?);
                let copy = Words::ffmpeg().input(marked.path()).options("-c copy -strict unofficial");
                copy.options(container.file_options()).file(draft.path()).run(progress)?.check_writing()?;
            }
        }
        let kept = draft.as_file().sync_all().and_then(|()| draft.persist(&target).map_err(|failure| failure.error));
        // The ffmpeg of a killed run may have opened its draft only since this run began.
        files::remove_drafts(files::folder_of(&target), [target.clone()].into_iter());
        kept.map(drop).map_err(failed)
    }
}

/// The file that `output` stands for, and an empty one beside it.
fn make_draft(output: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    let target = path::absolute(files::follow_links(output)?)?;
    match target.metadata() {
        Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a plain file")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    files::remove_drafts(files::folder_of(&target), [target.clone()].into_iter());
    files::draft_of(&target).map(|draft| (target, draft))
}

/// 23.976, 29.97 and the like are short for NTSC's fractions, and editors match a clip's rate exactly.
fn rate(fps: f64) -> String {
    let ntsc = [24, 30, 48, 60, 120].into_iter().find(|&whole| (fps - f64::from(whole) / 1.001).abs() < 0.005);
    ntsc.map_or(fps.to_string(), |whole| format!("{whole}000/1001"))
}

#[test]
fn only_ntsc_rates_become_fractions() {
    let rates = [23.976, 23.98, 29.97, 60000.0 / 1001.0, 24.0, 29.9].map(rate);
    assert_eq!(rates, ["24000/1001", "24000/1001", "30000/1001", "60000/1001", "24", "29.9"]);
}
