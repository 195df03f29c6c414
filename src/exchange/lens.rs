//! What a calibrated lens has beyond its field of view, which is all that a path keeps of it.

use std::collections::BTreeSet;

use super::report::Note;

/// Calibration leaves the centre and the two focal lengths off by less than this share, which nobody sees.
const UNNOTICED: f64 = 0.01;

/// The traits of a file's lenses that are left out.
#[derive(Default)]
pub struct LeftOut(BTreeSet<String>);

impl LeftOut {
    /// A model or a projection by its name in COLMAP or nerfstudio.
    pub fn model(&mut self, name: &str) {
        let name = name.to_lowercase();
        let is_perspective =
            ["perspective", "pinhole", "radial", "opencv", "division"].iter().any(|it| name.ends_with(it));
        if !is_perspective {
            self.0.insert(format!("the {} projection", super::report::quote(&name)));
        }
    }

    pub fn distortion(&mut self, terms: impl IntoIterator<Item = f64>) {
        if terms.into_iter().any(|term| term != 0.0) {
            self.0.insert("distortion".into());
        }
    }

    /// All in pixels, across and then down.
    pub fn pinhole(&mut self, size: [f64; 2], focal: [Option<f64>; 2], centre: [Option<f64>; 2]) {
        if focal[0].zip(focal[1]).is_some_and(|(across, down)| (across / down - 1.0).abs() > UNNOTICED) {
            self.0.insert("pixels that are not square".into());
        }
        if (0..2).any(|axis| centre[axis].is_some_and(|centre| (centre / size[axis] - 0.5).abs() > UNNOTICED)) {
            self.0.insert("a principal point off the centre".into());
        }
    }

    pub fn note(self) -> Option<Note> {
        let traits = Vec::from_iter(self.0);
        let text = format!("the camera is an ideal perspective one, which leaves out {}", traits.join(", "));
        (!traits.is_empty()).then(|| Note::loss(text))
    }
}
