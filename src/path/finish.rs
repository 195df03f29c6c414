//! What makes footage a film: transitions, titles, a logo and music.

use std::path::PathBuf;

use glam::DVec3;

/// Its times count from the film's start.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Finish {
    pub titles: Vec<Title>,
    pub logo: Option<Logo>,
    pub audio: Option<Audio>,
    /// Beats, which cuts snap to.
    pub markers: Vec<f64>,
    pub fade_in_secs: f64,
    pub fade_out_secs: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Title {
    pub text: String,
    pub start: f64,
    pub end: f64,
    pub style: TitleStyle,
    /// With a place in the scene it is a label there, whatever its style.
    pub point: Option<DVec3>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum TitleStyle {
    /// Large, in the middle.
    #[default]
    Title,
    /// At the bottom left.
    Caption,
    /// At the bottom, centred.
    Subtitle,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Logo {
    pub file: PathBuf,
    pub corner: Corner,
    /// The side of a square of the same area, as a share of the picture's shorter side.
    pub size: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Corner {
    TopLeft,
    TopRight,
    BottomLeft,
    BottomRight,
}

impl Logo {
    pub fn new(file: PathBuf) -> Self {
        Self { file, corner: Corner::TopRight, size: 0.12 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Audio {
    pub file: PathBuf,
    /// Where in the track the film starts.
    pub offset_secs: f64,
    pub volume: f64,
    /// Before the film's end.
    pub fade_secs: f64,
}

impl Audio {
    pub fn new(file: PathBuf) -> Self {
        Self { file, offset_secs: 0.0, volume: 1.0, fade_secs: 2.0 }
    }
}

/// Into a shot, centred on its cut.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transition {
    pub kind: TransitionKind,
    pub secs: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TransitionKind {
    Dissolve,
    /// Through black.
    Fade,
}
