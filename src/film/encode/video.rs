//! MP4 and WebM through ffmpeg. The video grows under a hidden name, and takes its own only once it is whole.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{self, Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::Receiver;
use std::thread;
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::files;
use crate::film::error::FilmError;
use crate::film::settings::{Film, Numbered};
use crate::progress::Progress;

/// A name that ends in one of these was not meant as a folder's.
const OTHER_MEDIA: [&str; 13] =
    ["avi", "exr", "gif", "jpeg", "jpg", "m4v", "mkv", "mov", "mpeg", "mpg", "ogv", "png", "wmv"];
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
const QUOTED_LINES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    Mp4,
    WebM,
}

impl Container {
    /// `None` for a folder of pictures.
    pub fn of(output: &Path) -> Result<Option<Self>, FilmError> {
        match output.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "mp4" => Ok(Some(Self::Mp4)),
            "webm" => Ok(Some(Self::WebM)),
            other if OTHER_MEDIA.contains(&other) && !output.is_dir() => {
                Err(FilmError::UnknownFormat(other.to_owned()))
            }
            _ => Ok(None),
        }
    }

    pub fn warning(self, size: [u32; 2]) -> Option<String> {
        let text =
            "an MP4 of odd width or height needs 4:4:4 colour, which many players refuse; even sizes play anywhere";
        self.needs_full_chroma(size).then(|| text.to_owned())
    }

    /// H.264 halves the colour's resolution only at even sizes.
    fn needs_full_chroma(self, size: [u32; 2]) -> bool {
        self == Self::Mp4 && size.iter().any(|side| side % 2 == 1)
    }

    fn codec_options(self) -> &'static str {
        match self {
            Self::Mp4 => "-c:v libx264 -crf 18 -preset medium -movflags +faststart -f mp4",
            Self::WebM => "-c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm",
        }
    }
}

/// A running ffmpeg. Dropping it ends ffmpeg and removes the draft.
pub struct Video {
    ffmpeg: Ffmpeg,
    draft: NamedTempFile,
    target: PathBuf,
}

struct Ffmpeg(Child);

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Video {
    pub fn start(film: &Film, container: Container) -> Result<Self, FilmError> {
        let (target, draft) = make_draft(&film.output).map_err(|error| FilmError::writing(&film.output, &error))?;
        let ffmpeg = command(film, container, draft.path()).spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => FilmError::NoFfmpeg,
            _ => FilmError::Ffmpeg(format!("it would not start ({})", files::describe(&error))),
        })?;
        Ok(Self { ffmpeg: Ffmpeg(ffmpeg), draft, target })
    }

    /// Feeds ffmpeg until the frames end, and waits for it.
    pub fn write_all(&mut self, frames: Receiver<Numbered>, progress: &Progress) -> Result<(), FilmError> {
        let child = &mut self.ffmpeg.0;
        let (input, log) = (child.stdin.take(), child.stderr.take());
        // The pipes get threads of their own, so that a cancel is heard even when ffmpeg hangs.
        let (status, is_fed, log) = thread::scope(|scope| {
            let feeder = scope.spawn(|| {
                input.is_some_and(|mut input| {
                    frames.into_iter().all(|(_, picture)| input.write_all(picture.as_bytes()).is_ok())
                })
            });
            let listener = scope.spawn(|| {
                let mut bytes = Vec::new();
                let _ = log.map(|mut log| log.read_to_end(&mut bytes));
                String::from_utf8_lossy(&bytes).into_owned()
            });
            (wait(child, progress), feeder.join().unwrap_or(false), listener.join().unwrap_or_default())
        });
        let status = status.map_err(|error| FilmError::Ffmpeg(files::describe(&error)))?;
        // Some versions of ffmpeg exit with success when the disk fills as it writes the end of the file.
        let has_failed = !status.success() || log.to_lowercase().contains("error");
        match (has_failed, is_fed, summary(&log)) {
            (false, true, _) => Ok(()),
            (false, false, _) => Err(FilmError::Ffmpeg("it stopped before the last frame".to_owned())),
            (true, _, words) if words.is_empty() => Err(FilmError::Ffmpeg(format!("it ended with {status}"))),
            (true, _, words) => Err(FilmError::Ffmpeg(words)),
        }
    }

    /// Gives the finished video its name.
    pub fn keep(self) -> Result<(), FilmError> {
        let Self { draft, target, .. } = self;
        let kept = draft.as_file().sync_all().and_then(|()| draft.persist(&target).map_err(|failure| failure.error));
        kept.map(drop).map_err(|error| FilmError::writing(&target, &error))
    }
}

/// The file that `output` stands for, and an empty one beside it.
fn make_draft(output: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    let target = path::absolute(files::follow_links(output)?)?;
    match fs::metadata(&target) {
        Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a plain file")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    let mut name = tempfile::Builder::new();
    let draft =
        name.prefix(".flypath-").suffix(".tmp").make_in(files::folder_of(&target), |at| File::create_new(at))?;
    Ok((target, draft))
}

fn command(film: &Film, container: Container, draft: &Path) -> Command {
    let ([width, height], fps) = (film.size, rate(film.fps));
    // From ffmpeg 7.1 on, the frames' own colour properties override the options.
    let pixels = if container.needs_full_chroma(film.size) { "yuv444p" } else { "yuv420p" };
    let options = format!(
        "-nostdin -y -loglevel level+error -f rawvideo -pixel_format rgba -video_size {width}x{height} \
         -framerate {fps} -i pipe:0 -vf scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd,\
         setparams=color_primaries=bt709:color_trc=iec61966-2-1 \
         -pix_fmt {pixels} -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv {}",
        container.codec_options()
    );
    // The prefix keeps any name from being read as an option or as another protocol.
    let mut output = OsString::from("file:");
    output.push(draft);
    let mut command = Command::new("ffmpeg");
    command.args(options.split(' ')).arg(output).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    // ffmpeg heeds a signal to its group even where we ignore it, so it gets a group of its own and we end it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // CREATE_NO_WINDOW, or it would open a console beside the editor.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0000);
    command
}

/// 23.976, 29.97 and the like are short for NTSC's fractions, and editors match a clip's rate exactly.
fn rate(fps: f64) -> String {
    let ntsc = [24, 30, 48, 60, 120].into_iter().find(|&whole| (fps - f64::from(whole) / 1.001).abs() < 0.005);
    ntsc.map_or(fps.to_string(), |whole| format!("{whole}000/1001"))
}

fn wait(child: &mut Child, progress: &Progress) -> io::Result<ExitStatus> {
    while child.try_wait()?.is_none() {
        if progress.is_cancelled() {
            child.kill()?;
        }
        thread::sleep(WATCH_INTERVAL);
    }
    child.wait()
}

/// The first lines name the cause, and the rest are its consequences.
fn summary(log: &str) -> String {
    let lines = log.lines().map(|line| line.replace("[error] ", "").replace("[fatal] ", "").trim().to_owned());
    let mut seen = HashSet::new();
    lines.filter(|line| !line.is_empty() && seen.insert(line.clone())).take(QUOTED_LINES).collect::<Vec<_>>().join("; ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_ntsc_rates_become_fractions() {
        let rates = [23.976, 23.98, 29.97, 60000.0 / 1001.0, 24.0, 29.9].map(rate);
        assert_eq!(rates, ["24000/1001", "24000/1001", "30000/1001", "60000/1001", "24", "29.9"]);
    }

    #[test]
    fn each_complaint_is_quoted_once() {
        let log = "[error] No space left\n[error] No space left\n\n[fatal] Giving up\n";
        assert_eq!(summary(log), "No space left; Giving up");
    }
}
