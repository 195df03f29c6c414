//! What the camera is about: targets, their tracks, and the plane in focus.

use egui::Color32;
use glam::DVec3;

use super::{MOST_DOTS, MOST_FRUSTA, OverlaySource, line, rgba};
use crate::editor::ui::theme;
use crate::editor::ui::view::hover::Hover;
use crate::path::keying::KeyRef;
use crate::path::{Aim, Pose};
use crate::render::{Dot, Line, Overlay};

impl OverlaySource<'_> {
    /// Where the targets of the keys, or a followed object, lead the eye.
    pub(super) fn add_subject_tracks(&self, overlay: &mut Overlay) {
        for (index, shot) in self.project.document().shots.iter().enumerate() {
            let Some(played) =
                self.project.sampler().shot(index).filter(|_| matches!(shot.aim, Aim::Targets | Aim::Follow))
            else {
                continue;
            };
            let colour = theme::shot_colour(self.project, index).lerp_to_gamma(Color32::WHITE, 0.55);
            let samples = &self.view.trace.shots[index];
            let stride = if self.project.is_editing() { samples.len() / MOST_DOTS + 1 } else { 1 };
            let points =
                Vec::from_iter(samples.iter().step_by(stride).filter_map(|sample| played.subject(sample.time)));
            overlay.lines.extend(
                points.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| line(pair[0], pair[1], colour, 1.3)),
            );
        }
    }

    pub(super) fn add_targets(&self, overlay: &mut Overlay) {
        let mut add = |at: DVec3, shot: usize, radius: f32, hover: Hover| {
            let radius = if self.view.hover == hover { radius + 2.0 } else { radius };
            let rings = [(theme::shot_colour(self.project, shot), radius), (Color32::WHITE, 2.5)];
            overlay.dots.extend(rings.map(|(colour, radius)| Dot { at, colour: rgba(colour), radius }));
        };
        for (index, shot) in self.project.document().shots.iter().enumerate() {
            if let Aim::Target(at) = shot.aim {
                add(at, index, 7.0, Hover::Target(index));
            }
        }
        // Only the current shot's, which keeps the view calm.
        if let Some((shot, targets)) = self.project.current().map(|(index, shot)| (index, shot.key_targets())) {
            let stride = targets.len() / MOST_FRUSTA + 1;
            for (key, at) in targets.into_iter().enumerate().rev() {
                if key % stride == 0 || self.project.only_selected() == Some(KeyRef { shot, key }) {
                    add(at, shot, 6.0, Hover::KeyTarget(KeyRef { shot, key }));
                }
            }
        }
    }

    /// For the camera at the playhead, which is in the shot at `index`.
    pub(super) fn add_sight(&self, overlay: &mut Overlay, pose: &Pose, index: usize) {
        if let Some(distance) = pose.focus {
            let ([width, height], half) = (self.project.document().size.map(f64::from), pose.half_height());
            let corner = |[x, y]: [f64; 2]| {
                pose.position
                    + pose.rotation
                        * DVec3::new(x * half * width / height, (y + 2.0 * pose.shift) * half, -1.0)
                        * distance
            };
            let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner);
            overlay.lines.extend(
                (0..4).map(|side| line(corners[side], corners[(side + 1) % 4], Color32::from_white_alpha(150), 1.0)),
            );
        }
        if let Some(point) =
            self.project.sampler().shot(index).and_then(|played| played.subject(self.project.time_in(index)))
        {
            overlay.lines.push(Line {
                dashed: true,
                ..line(pose.position, point, theme::shot_colour(self.project, index), 1.2)
            });
        }
    }
}
