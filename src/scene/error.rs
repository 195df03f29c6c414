//! Why a scene did not load.

use std::io;
use std::path::PathBuf;

use crate::progress::Cancelled;

/// A scene file that could not be loaded, and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub struct SceneError {
    pub path: PathBuf,
    pub fault: Fault,
}

impl SceneError {
    /// The file is sound and has nothing to draw. It may hold only a camera.
    pub fn is_empty(&self) -> bool {
        matches!(self.fault, Fault::Empty)
    }
}

/// What is wrong, without the file's name.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    #[error("{}", crate::files::describe(.0))]
    Io(io::Error),
    #[error("{0}")]
    Invalid(String),
    #[error("there is nothing to draw: no triangles, lines or points")]
    Empty,
}

impl Fault {
    /// Says where in the file the fault is.
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Cancelled(_) => self,
            _ => Self::Invalid(format!("{place}: {self}")),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Invalid("the file is cut short".into()),
            _ => Self::Io(error),
        }
    }
}

/// A [`Fault::Invalid`] from a format string.
macro_rules! invalid {
    ($($message:tt)*) => { $crate::scene::Fault::Invalid(format!($($message)*)) };
}

/// Returns a [`Fault::Invalid`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::scene::Fault::Invalid(format!($($message)*)));
        }
    };
}

pub(super) use {invalid, require};
