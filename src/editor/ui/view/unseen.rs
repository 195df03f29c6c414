//! Tints what the film never shows. It is worked out off the UI thread, for the view as it stands.

use egui::{Color32, ColorImage, Painter, TextureHandle, TextureOptions, vec2};

use super::hover::Picker;
use super::{Mode, Projection, View};
use crate::editor::jobs::analysis::{Analysis, Stamp};
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::{TaskKind, Tasks};
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::plan::{Planner, Viewer};
use crate::progress::Progress;

/// Across the view, however wide that is.
const COLUMNS: usize = 280;
const TINT: Color32 = Color32::from_rgba_unmultiplied_const(0xE0, 0x30, 0xA0, 120);

#[derive(Default)]
pub struct Unseen {
    pub is_on: bool,
    /// For a path, a view and its cutaway.
    pub mask: Latest<(Stamp, Projection, Option<f64>), ColorImage>,
    texture: Option<TextureHandle>,
}

impl Unseen {
    pub(super) fn afresh(&self) -> Self {
        Self { is_on: self.is_on, ..Self::default() }
    }
}

impl View {
    pub fn update_unseen(&mut self, project: &Project, stage: &Stage, analysis: &Analysis, tasks: &mut Tasks) {
        if !self.unseen.is_on || self.mode != Mode::Free || self.is_dragging() {
            return;
        }
        let Some((picker, (obstacles, clearance))) = self.picker(project, stage).zip(analysis.surroundings(project))
        else {
            return;
        };
        let question = (analysis.stamp(project), picker.projection, picker.cutaway);
        let is_new = self.unseen.mask.ask(tasks, TaskKind::ReadPicture, &question, || {
            let (document, sampler) = (project.document().settings(), project.sampler().clone());
            move |progress: &Progress| {
                let Picker { projection: Projection { rect, .. }, .. } = picker;
                let size = [COLUMNS, (COLUMNS as f32 / rect.aspect_ratio()).clamp(1.0, 400.0) as usize];
                let point = |cell: usize| {
                    let share = vec2((cell % size[0]) as f32 + 0.5, (cell / size[0]) as f32 + 0.5)
                        / vec2(size[0] as f32, size[1] as f32);
                    progress.check().map(|()| picker.pick(rect.lerp_inside(share)).map(|hit| hit.point))
                };
                let points: Vec<_> = (0..size[0] * size[1]).map(point).collect::<Result<_, _>>()?;
                let viewer = Viewer::new(&Planner::new(&obstacles, clearance, document.up, progress), &document);
                let colours = viewer
                    .never_shown(&sampler, &points)?
                    .into_iter()
                    .map(|it| if it { TINT } else { Color32::TRANSPARENT });
                Ok(ColorImage::new(size, colours.collect()))
            }
        });
        if let Some(mask) = self.unseen.mask.answer().filter(|_| is_new == Ok(true)) {
            self.unseen.texture = Some(tasks.context.load_texture("unseen", mask.clone(), TextureOptions::LINEAR));
        }
    }

    pub(super) fn paint_unseen(&self, painter: &Painter) {
        let fits = self.unseen.is_on
            && self.unseen.mask.answered().is_some_and(|(_, projection, _)| *projection == self.projection());
        if let Some(texture) = self.unseen.texture.as_ref().filter(|_| fits) {
            painter.image(texture.id(), self.projection().rect, super::pictures::WHOLE, Color32::WHITE);
        }
    }
}
