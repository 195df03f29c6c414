//! Running ffmpeg, so that it hears a cancel and ends when we do.

use std::collections::HashSet;
use std::ffi::OsString;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use super::error::FilmError;
use crate::files;
use crate::progress::Progress;

const WATCH_INTERVAL: Duration = Duration::from_millis(20);
const QUOTED_LINES: usize = 4;

/// The words of a command line. A user's text gets in only as the name of a file.
pub struct Words(Command);

impl Words {
    pub fn ffmpeg() -> Self {
        Self::new("ffmpeg").options("-nostdin -y -loglevel level+error")
    }

    pub fn new(program: &str) -> Self {
        let mut command = Command::new(program);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // ffmpeg heeds a signal to its group even where we ignore it, so it gets a group of its own and we end it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        // CREATE_NO_WINDOW, or it would open a console beside the editor.
        #[cfg(windows)]
        std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0000);
        Self(command)
    }

    pub fn options(mut self, options: &str) -> Self {
        self.0.args(options.split_whitespace());
        self
    }

    /// The prefix keeps any name from being read as an option or as another protocol.
    pub fn file(mut self, file: &Path) -> Self {
        let mut name = OsString::from("file:");
        name.push(file);
        self.0.arg(name);
        self
    }

    /// It may be a playlist, which must not reach the network.
    pub fn input(self, file: &Path) -> Self {
        self.options("-protocol_whitelist file -i").file(file)
    }

    pub fn start(mut self) -> Result<Running, FilmError> {
        self.0.spawn().map(Running).map_err(|error| match error.kind() {
            ErrorKind::NotFound => FilmError::NoFfmpeg,
            _ => FilmError::Ffmpeg(format!("it would not start ({})", files::describe(&error))),
        })
    }

    /// For a program that nobody listens to.
    pub fn start_unheard(mut self) -> Option<Running> {
        self.0.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        self.start().ok()
    }

    pub fn run(self, progress: &Progress) -> Result<Ended, FilmError> {
        self.start()?.finish(drop, progress).map(|(ended, ())| ended)
    }
}

/// Dropping it ends the program.
pub struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Ended {
    pub status: ExitStatus,
    pub output: Vec<u8>,
    log: String,
}

impl Running {
    /// Lets `feed` write to the program, and waits for both.
    pub fn finish<T: Send>(
        &mut self,
        feed: impl FnOnce(ChildStdin) -> T + Send,
        progress: &Progress,
    ) -> Result<(Ended, T), FilmError> {
        fn drain(pipe: Option<impl Read>) -> Vec<u8> {
            let mut bytes = Vec::new();
            let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
            bytes
        }
        let (input, output, log) = (self.0.stdin.take(), self.0.stdout.take(), self.0.stderr.take());
        // The pipes get threads of their own, so that a cancel is heard even when ffmpeg hangs.
        let (status, fed, [output, log]) = thread::scope(|scope| {
            let feeder = scope.spawn(|| input.map(feed));
            let readers = [scope.spawn(|| drain(output)), scope.spawn(|| drain(log))];
            let status = self.wait(progress);
            let fed = feeder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            (status, fed, readers.map(|reader| reader.join().unwrap_or_default()))
        });
        progress.check()?;
        let status = status.map_err(|error| FilmError::Ffmpeg(files::describe(&error)))?;
        let fed = fed.ok_or_else(|| FilmError::Ffmpeg("it has ended already".to_owned()))?;
        Ok((Ended { status, output, log: String::from_utf8_lossy(&log).into_owned() }, fed))
    }

    fn wait(&mut self, progress: &Progress) -> io::Result<ExitStatus> {
        while self.0.try_wait()?.is_none() {
            if progress.is_cancelled() {
                self.0.kill()?;
            }
            thread::sleep(WATCH_INTERVAL);
        }
        self.0.wait()
    }
}

impl Ended {
    /// Some versions of ffmpeg exit with success when the disk fills as it writes the end of the file.
    pub fn check_writing(&self) -> Result<(), FilmError> {
        let has_failed = !self.status.success() || self.log.to_lowercase().contains("error");
        if has_failed { Err(FilmError::Ffmpeg(self.complaint())) } else { Ok(()) }
    }

    pub fn complaint(&self) -> String {
        Some(summary(&self.log)).filter(|words| !words.is_empty()).unwrap_or(format!("it ended with {}", self.status))
    }
}

/// The first lines name the cause, and the rest are its consequences.
fn summary(log: &str) -> String {
    let lines = log.lines().map(|line| line.replace("[error] ", "").replace("[fatal] ", "").trim().to_owned());
    let mut seen = HashSet::new();
    lines.filter(|line| !line.is_empty() && seen.insert(line.clone())).take(QUOTED_LINES).collect::<Vec<_>>().join("; ")
}

#[test]
fn each_complaint_is_quoted_once() {
    let log = "[error] No space left\n[error] No space left\n\n[fatal] Giving up\n";
    assert_eq!(summary(log), "No space left; Giving up");
}
