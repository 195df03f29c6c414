//! What the Render dialog asks.

use std::path::PathBuf;

use super::project::Project;
use crate::film::{Film, MotionBlur, Projection};
use crate::path::Document;

pub const STILL: &str = ".png";

#[derive(Clone, Copy, PartialEq)]
pub struct RenderSettings {
    /// The document's size and rate. The settings are offered again until those change.
    pub own_format: ([u32; 2], f64),
    pub ending: &'static str,
    pub size: [u32; 2],
    pub fps: f64,
    pub projection: Projection,
    pub supersampling: u32,
    pub blur: bool,
    pub is_transparent: bool,
    pub has_steady_splats: bool,
    pub only_this_shot: bool,
}

impl RenderSettings {
    pub fn new(document: &Document, last: Option<Self>) -> Self {
        let Document { size, fps, .. } = *document;
        let usual = Self {
            own_format: (size, fps),
            ending: if document.duration() > 0.0 { ".mp4" } else { STILL },
            size,
            fps,
            projection: Projection::Flat,
            supersampling: 1,
            blur: false,
            is_transparent: false,
            has_steady_splats: true,
            only_this_shot: false,
        };
        last.filter(|last| last.own_format == usual.own_format).unwrap_or(usual)
    }

    pub fn can_be_transparent(&self) -> bool {
        ![".mp4", ".gif"].contains(&self.ending)
    }

    pub fn frames(&self, project: &Project) -> std::ops::Range<u64> {
        let sampler = project.sampler();
        let count = sampler.film_frames(self.fps);
        if self.ending == STILL {
            let frame = ((project.cursor.time * self.fps).round() as u64).min(count.saturating_sub(1));
            return frame..frame + 1;
        }
        let Some(shot) = project.current_shot().filter(|_| self.only_this_shot) else { return 0..count };
        let (range, first_frame_from) = (sampler.shot_range(shot), |time: f64| (time * self.fps - 1e-6).ceil() as u64);
        first_frame_from(range.start)..if range.end < sampler.duration() { first_frame_from(range.end) } else { count }
    }

    pub fn film(&self, project: &Project, output: PathBuf) -> Film {
        Film {
            size: self.size,
            fps: self.fps,
            frames: Some(self.frames(project)),
            projection: self.projection,
            supersampling: self.supersampling,
            motion_blur: self.blur.then(MotionBlur::default),
            is_transparent: self.is_transparent && self.can_be_transparent(),
            has_steady_splats: self.has_steady_splats && self.ending != STILL,
            ..Film::new(output, project.document())
        }
    }
}
