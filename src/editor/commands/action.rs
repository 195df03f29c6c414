//! What a panel or a dialog asks for when it has not been lent the parts to do it.

use std::path::PathBuf;

use super::Command;
use crate::editor::jobs::arrival::Arrival;
use crate::editor::jobs::journal::Orphan;
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::render_settings::RenderSettings;
use crate::exchange::ExportOptions;
use crate::path::keying::KeyRef;
use crate::path::{ProblemKind, Shot};
use crate::plan::Scope;
use crate::scene::Hit;

/// Carried out once the frame's panels are drawn, so that none of them sees the document change under it.
pub enum Action {
    Run(Command),
    LookThrough(KeyRef),
    GoToProblem(usize),
    GoHome,
    ShowShotTab,
    /// The cut after this shot.
    RemoveCut(usize),
    Reroute(Scope),
    /// Every problem of a kind that has remedies.
    RemedyAll(ProblemKind),
    /// The blocked views or the rushes that overlap these times.
    MendPicture(ProblemKind, std::ops::Range<f64>),
    /// Walks on to a place on the floor. If there is no way, the pose becomes a plain key.
    WalkTo(glam::DVec3, crate::path::Pose),
    /// A click in the view, for the open tool.
    ClickForTool(Hit),
    /// A flight that was recorded, if the view moved at all.
    OfferRecording(Option<Shot>),
    RetryScene,
    ChooseFile(FileRequest, Box<dyn FnOnce(PathBuf) -> Action>),
    Open(PathBuf),
    Import(PathBuf),
    ChangeScene(PathBuf),
    AddModel(PathBuf),
    /// A click on the scene, or beside it, with nothing else to do.
    ClickObject(Option<usize>),
    Export(PathBuf, ExportOptions),
    ExportToBlender(PathBuf),
    UseEnvironment(PathBuf),
    UseLogo(PathBuf),
    UseMusic(PathBuf),
    /// Shows the selected title's form. With `true`, its text is ready to be typed over.
    EditTitle(bool),
    Collect(PathBuf),
    Render(PathBuf, RenderSettings),
    /// Each of these three departs only once the document has been written.
    Save(Option<Departure>),
    SaveAs(Option<Departure>),
    Write(PathBuf, Option<Departure>),
    /// Asks first if anything is unsaved.
    Leave(Departure),
    /// Asks nothing.
    Depart(Departure),
    Recover(Box<Orphan>),
    Discard(Box<Orphan>),
}

/// A way of leaving the open document.
pub enum Departure {
    NewPath,
    Demo,
    Path(PathBuf),
    Scene(Box<Arrival>),
    Quit,
}
