//! Commands that add titles and markers, and fit the cuts to those markers.

use glam::DVec3;

use super::project::Project;
use crate::path::{self, Document, Retime, Title, TitleStyle};

const USUAL_TITLE_SECS: f64 = 3.0;
/// A cut goes to a marker only if its shot keeps between these shares of its length.
const STRETCH: std::ops::RangeInclusive<f64> = 0.6..=1.5;

/// The marker nearest to `time`, if any is within `reach`.
pub fn marker_near(document: &Document, time: f64, reach: f64) -> Option<f64> {
    let near = document.finish.markers.iter().copied().filter(|marker| (marker - time).abs() <= reach);
    near.min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()))
}

impl Project {
    /// At the playhead, and as a label if it has a `point`.
    pub fn add_title(&mut self, point: Option<DVec3>) {
        let (time, duration) = (self.cursor.time, self.sampler().duration());
        let (start, is_first) =
            (time.min(duration - USUAL_TITLE_SECS).max(0.0), self.document().finish.titles.is_empty());
        let (text, style) = match point {
            Some(_) => ("Label", TitleStyle::Caption),
            None if is_first || start == 0.0 => ("Title", TitleStyle::Title),
            None => ("Caption", TitleStyle::Caption),
        };
        let title = Title { text: text.into(), start, end: start + USUAL_TITLE_SECS, style, point };
        self.edit("Add title", |document, _| document.finish.titles.push(title));
        self.select_title(self.document().finish.titles.len() - 1);
    }

    /// The playhead goes to where it can be read.
    pub fn select_title(&mut self, index: usize) {
        let Some(&Title { start, end, .. }) = self.document().finish.titles.get(index) else { return };
        let fade = (0.25 * (end - start)).min(0.5);
        self.seek(self.cursor.time.max(start + fade).min(end - fade));
        self.cursor.selection.clear();
        self.cursor.title = Some(index);
    }

    pub fn selected_title(&self) -> Option<usize> {
        self.cursor
            .title
            .filter(|&index| index < self.document().finish.titles.len() && self.cursor.selection.is_empty())
    }

    pub fn delete_title(&mut self, index: usize) {
        self.edit("Delete title", |document, _| drop(document.finish.titles.remove(index)));
        self.cursor.title = None;
    }

    /// On the frame at the playhead. One that is there already goes.
    pub fn toggle_marker(&mut self) {
        let fps = self.document().fps;
        let time = (self.cursor.time * fps).round() / fps;
        let there = marker_near(self.document(), time, 0.5 / fps);
        self.edit(if there.is_some() { "Remove marker" } else { "Add marker" }, |document, _| {
            let markers = &mut document.finish.markers;
            match there {
                Some(there) => markers.retain(|&marker| marker != there),
                None => markers.insert(markers.partition_point(|&marker| marker < time), time),
            }
        });
    }

    /// Stretches each shot in turn to end on the nearest marker. Returns how many now do.
    pub fn snap_cuts(&mut self) -> usize {
        let mut snapped = 0;
        self.edit("Snap cuts to markers", |document, _| {
            let mut start = 0.0;
            for index in 0..document.shots.len() {
                let secs = if document.shots[index].muted { 0.0 } else { document.shots[index].duration() };
                let marker = marker_near(document, start + secs, secs)
                    .filter(|marker| STRETCH.contains(&((marker - start) / secs)));
                if let Some(marker) = marker.filter(|_| document.shots[index].keys.len() > 1) {
                    path::retime(&mut document.shots[index], document.up, Retime::Duration(marker - start));
                    (start, snapped) = (marker, snapped + 1);
                } else {
                    start += secs;
                }
            }
        });
        snapped
    }
}
