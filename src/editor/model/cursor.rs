//! Where the user is in the document: the selection and the playhead.

use crate::path::keying::Selection;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cursor {
    pub selection: Selection,
    /// The playhead, in path time.
    pub time: f64,
    /// The shot that the user went to. Time alone cannot name a shot's last instant, or an empty shot.
    pub shot: Option<usize>,
    /// The playhead was moved after the selection was made, so it is what the user means by "here".
    pub scrubbed: bool,
    /// The title that is being edited.
    pub title: Option<usize>,
}
