//! Why there is no film.

use std::io;
use std::path::{Path, PathBuf};

use crate::files;
use crate::light::LightError;
use crate::progress::Cancelled;
use crate::render::GpuError;

/// Why a film was not made, or not finished.
#[derive(Debug, thiserror::Error)]
pub enum FilmError {
    #[error("the path has no keys, so there is nothing to render")]
    NoKeys,
    #[error("none of those frames is in the film, whose frames are 0..{count}")]
    NoSuchFrames { count: u64 },
    #[error("cannot write .{0} files; give a name that ends in .mp4, .webm, .mov, .gif, .png or .exr, or a folder")]
    UnknownFormat(String),
    #[error("this kind of video cannot be transparent; choose .webm, .mov or a folder of pictures")]
    OpaqueVideo,
    #[error("cannot read {}: {cause}", path.display())]
    Reading { path: PathBuf, cause: String },
    #[error("{0}")]
    Parts(String),
    #[error("{adapter} cannot draw pictures of {} x {}; choose a smaller size", size[0], size[1])]
    TooLarge { adapter: String, size: [u32; 2] },
    #[error("EXR frames go into a folder, not into a video; give -o a name with no ending")]
    ExrVideo,
    #[error(transparent)]
    Environment(crate::light::EnvironmentError),
    #[error(transparent)]
    NoGpu(#[from] GpuError),
    #[error("frame {frame} could not be drawn: {cause}")]
    Drawing { frame: u64, cause: String },
    #[error("cannot write {}: {cause}", path.display())]
    Writing { path: PathBuf, cause: String },
    #[error(
        "a video needs ffmpeg, which was not found. Install it (on Debian or Ubuntu: `apt-get install ffmpeg`), or \
         render to a folder of PNG pictures"
    )]
    NoFfmpeg,
    #[error("ffmpeg could not make the video: {0}")]
    Ffmpeg(String),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Reading a pipe or a device could wait for ever.
pub(super) fn require_plain_file(file: &Path) -> Result<(), FilmError> {
    let facts = file.metadata().map_err(|error| FilmError::reading(file, error))?;
    if facts.is_file() { Ok(()) } else { Err(FilmError::reading(file, "it is not a plain file")) }
}

impl From<LightError> for FilmError {
    fn from(error: LightError) -> Self {
        match error {
            LightError::Environment(error) => Self::Environment(error),
            LightError::Cancelled(cancelled) => cancelled.into(),
        }
    }
}

impl FilmError {
    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Cancelled(_))
    }

    pub(super) fn reading(path: &Path, cause: impl ToString) -> Self {
        Self::Reading { path: path.to_owned(), cause: files::describe(&io::Error::other(cause.to_string())) }
    }

    pub(super) fn writing(path: &Path, error: &io::Error) -> Self {
        Self::Writing { path: path.to_owned(), cause: files::describe(error) }
    }
}
