//! What a shot looks at, and the settings of each aim.

use std::sync::Arc;

use egui::Ui;
use glam::DVec3;

use super::SidePanel;
use crate::editor::commands::Command;
use crate::editor::ui::widgets::{self, Number};
use crate::path::keying::orbits::{self, Orbit};
use crate::path::{Aim, FollowSource, Shot, limits};
use crate::plan::follow;

impl SidePanel<'_> {
    /// `settings` are those of the shot at `index`. What changes its keys too is done to the document at once.
    pub(super) fn aim_rows(&mut self, ui: &mut Ui, index: usize, settings: &mut Shot) {
        let (size, before) = (self.stage.size(), settings.aim);
        let in_front = || {
            let pose = self.project.pose().unwrap_or_default().tilted();
            let hit = self.stage.cast(self.project, pose.position, pose.forward(), 0.01);
            pose.position + pose.forward() * hit.map_or(size / 6.0, |hit| hit.distance.min(size))
        };
        let target = if let Aim::Target(_) = before { before } else { Aim::Target(in_front()) };
        let ahead = if let Aim::Ahead(_) = before { before } else { Aim::Ahead(size / 15.0) };
        let mut aims = vec![
            (Aim::Keys, "As the keys look", "Each key's own rotation."),
            (target, "At a target", "Always at one point, which you can drag in the view."),
            (Aim::Targets, "At each key's target", "At a point that glides from one key's target to the next."),
            (Aim::Follow, "At a moving object", "At something that the scene animates."),
            (ahead, "Ahead along the path", "At a point further along the route."),
            (Aim::Frenet, "Frenet frame", "Exactly along the route, like a roller coaster."),
        ];
        aims.retain(|aim| {
            aim.0 != Aim::Follow || before == Aim::Follow || self.controls.state(Command::FollowObject).is_enabled
        });
        if widgets::choice_row(ui, "Aim", &mut settings.aim, &aims) && settings.aim == Aim::Follow {
            settings.aim = before;
            self.controls.run(Command::FollowObject);
        }
        match &mut settings.aim {
            Aim::Target(point) => self.target_rows(ui, index, *point),
            Aim::Follow => self.calmness_row(ui, index),
            Aim::Ahead(distance) => {
                let (help, range) =
                    ("How far along the route the camera looks. Further is calmer.", size * 1e-4..=size * 10.0);
                widgets::Length { name: "Distance", help, range, step: size * 1e-3, ruler: self.stage.ruler() }
                    .row(ui, distance);
            }
            _ => {}
        }
        if settings.aim.has_subject() {
            self.framing_row(ui, settings);
        }
    }

    fn target_rows(&mut self, ui: &mut Ui, index: usize, mut point: DVec3) {
        let (size, up) = (self.stage.size(), self.project.document().up);
        if widgets::point_row(ui, "Target", &mut point, size) {
            self.project
                .adjust("Move target", |document, _| orbits::move_target(&mut document.shots[index], up, point));
        }
        let Some(mut orbit) = Orbit::of(&self.project.document().shots[index], up) else { return };
        let length = |name, help, least: f64| widgets::Length::large(name, help, least, self.stage);
        if length("Radius", "The orbit's distance from its target, measured level.", size * 1e-4)
            .row(ui, &mut orbit.radius)
            | length("Height", "How far above its target the orbit starts.", -size * 100.0).row(ui, &mut orbit.height)
        {
            self.project.adjust("Change orbit", |document, _| orbit.apply(&mut document.shots[index], up));
        }
    }

    fn calmness_row(&mut self, ui: &mut Ui, index: usize) {
        let source =
            self.project.document().shots[index].followed.as_ref().and_then(|followed| followed.source.clone());
        let (Some(source), Some(scene)) = (source, self.stage.scene()) else { return };
        let (help, mut calm_secs) =
            ("The camera ignores movements that are over in less time than this.", source.calm_secs);
        if (Number { name: "Calmness", help, range: limits::CALM_SECS, step: 0.01, decimals: 2, unit: " s" })
            .row(ui, &mut calm_secs)
        {
            self.project.adjust("Change calmness", |document, _| {
                let shot = &mut document.shots[index];
                shot.followed = follow::track(scene, FollowSource { calm_secs, ..source }, shot)
                    .map(Arc::new)
                    .or(shot.followed.take());
            });
        }
    }

    fn framing_row(&self, ui: &mut Ui, settings: &mut Shot) {
        let [width, height] = self.project.document().size.map(f64::from);
        let fields = [
            (
                "Subject across",
                "Where the subject is across the picture: 0 is the left edge, and 50 the middle.",
                width / height,
            ),
            ("Subject up", "Where the subject is up the picture: 0 is the bottom edge, and 50 the middle.", 1.0),
        ];
        widgets::row(ui, "In the frame", |ui| {
            let width = widgets::share_of_line(ui, 2);
            for (axis, (name, help, edge)) in fields.into_iter().enumerate() {
                let mut percent = 50.0 + 50.0 * settings.framing[axis] / edge;
                if (Number { name, help, range: 0.0..=100.0, step: 0.2, decimals: 0, unit: ["% across", "% up"][axis] })
                    .show(ui, width, &mut percent)
                {
                    settings.framing[axis] =
                        ((percent / 50.0 - 1.0) * edge).clamp(*limits::FRAMING.start(), *limits::FRAMING.end());
                }
            }
        });
    }
}
