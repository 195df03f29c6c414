//! Painting the storyboard's pictures.

use egui::{Color32, Painter, Pos2, Rect, TextureId, Vec2, vec2};

use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::model::storyboard::{CELL, Place, SHEET, Storyboard, Thumbnail};

/// The id that egui-wgpu gives to the third texture registered with it.
pub const SHEET_TEXTURE: TextureId = TextureId::User(3);

pub struct Thumbnails<'a> {
    pub storyboard: &'a mut Storyboard,
    pub project: &'a Project,
    pub stage: &'a Stage,
}

fn sides([width, height]: [u32; 2]) -> Vec2 {
    vec2(width as f32, height as f32)
}

impl Thumbnails<'_> {
    /// Paints the film at `time` in a shot, as large as it fits in the middle of `room`. Until it is drawn, there is a gap.
    pub fn paint(&mut self, painter: &Painter, room: Rect, place: Place, shot: usize, time: f64) {
        let (document, sampler) = (self.project.document(), self.project.sampler());
        let Some(played) = sampler.shot(shot).filter(|_| self.stage.scene().is_some()) else { return };
        let fitted = |room: Vec2| sides(document.size) * (room / sides(document.size)).min_elem();
        let size = <[f32; 2]>::from(fitted(sides(CELL))).map(|side| side.round().max(1.0) as u32);
        let at = self.stage.clip_at(self.project, sampler.shot_range(shot).start + time);
        let wanted = Thumbnail { pose: played.pose(time), size, up: document.up, look: document.look.clone(), at };
        if let Some([corner, size]) = self.storyboard.ask(place, wanted) {
            let texels = Rect::from_min_size(Pos2::ZERO + sides(corner), sides(size)).shrink(0.5);
            let [min, max] = [texels.min, texels.max].map(|at| (at.to_vec2() / sides(SHEET)).to_pos2());
            painter.image(
                SHEET_TEXTURE,
                Rect::from_center_size(room.center(), fitted(room.size())),
                Rect { min, max },
                Color32::WHITE,
            );
        }
    }
}
