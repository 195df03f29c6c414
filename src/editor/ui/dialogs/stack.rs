//! The open dialogs, and what dialogs remember from one time to the next.

use std::any::Any;
use std::path::PathBuf;

use super::dialog::{Dialog, Kind};
use super::record::Record;
use crate::editor::model::render_settings::RenderSettings;

#[derive(Default)]
pub struct Dialogs {
    /// The last one shows.
    pub stack: Vec<Box<dyn Dialog>>,
    pub last_opened: Option<PathBuf>,
    pub last_render: Option<RenderSettings>,
    /// What draws the window.
    pub adapter: String,
}

impl Dialogs {
    pub fn has(&self, kind: Kind) -> bool {
        self.stack.iter().any(|dialog| dialog.kind() == kind)
    }

    pub fn is_recording(&self) -> bool {
        self.stack.iter().any(|dialog| (&**dialog as &dyn Any).is::<Record>())
    }

    pub fn recording(&mut self) -> Option<&mut Record> {
        self.stack.iter_mut().find_map(|dialog| (&mut **dialog as &mut dyn Any).downcast_mut())
    }
}
