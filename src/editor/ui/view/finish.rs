//! Dissolves, fades, titles and the logo over the camera's picture, as the film will have them.

use std::sync::Arc;

use egui::{Color32, ColorImage, Painter, Rect, TextureHandle, TextureOptions, vec2};

use super::pictures::{Slot, WHOLE};
use super::{Projection, ViewPanel};
use crate::film::{Card, Cards, Mix};
use crate::path::Pose;

#[derive(Default)]
pub struct Finish {
    cards: Cards,
    /// Those of the last frame.
    textures: Vec<(Card, TextureHandle)>,
}

impl ViewPanel<'_> {
    /// Over the picture of `pose`, which is the camera at the playhead. `size` is in pixels.
    pub(super) fn paint_finish(&mut self, painter: &Painter, rect: Rect, size: [u32; 2], pose: Pose, mix: Mix) {
        let (project, painter) = (&*self.project, painter.with_clip_rect(rect));
        let (document, time) = (project.document(), project.cursor.time);
        // Whoever has gone to a key at a cut wants to see what that key sees.
        let mix = if project.cursor.scrubbed { mix } else { mix.bare() };
        if let Some((take, share)) = mix.other
            && let Some(other) = take.pose(project.sampler(), time)
        {
            let mut faint = painter.clone();
            faint.set_opacity(share as f32);
            self.view.pictures.paint(&faint, Slot::Dissolving, Projection::new(other, rect), false).take = Some(take);
        }
        if mix.brightness < 1.0 {
            painter.rect_filled(rect, 0.0, Color32::BLACK.gamma_multiply(1.0 - mix.brightness as f32));
        }
        let Finish { cards, textures } = &mut self.view.finish;
        if let Err(error) = cards.follow_logo(&document.finish) {
            self.notices.warn(format!("The logo is not shown: {error}"));
        }
        let (earlier, scale) = (std::mem::take(textures), rect.width() / size[0] as f32);
        let longest = self.context.input(|input| input.max_texture_side);
        for card in cards.at(document, time, &mix, pose, size) {
            let sides = card.picture.size.map(|side| side as usize);
            if sides[0].max(sides[1]) > longest {
                continue;
            }
            let held = earlier.iter().find(|(old, _)| Arc::ptr_eq(&old.picture, &card.picture));
            let texture = held.map(|(_, texture)| texture.clone()).unwrap_or_else(|| {
                let image = ColorImage::from_rgba_premultiplied(sides, card.picture.bytes());
                self.context.load_texture("card", image, TextureOptions::LINEAR)
            });
            let corner = rect.min + vec2(card.corner.x as f32, card.corner.y as f32) * scale;
            let place = Rect::from_min_size(corner, texture.size_vec2() * scale);
            painter.image(texture.id(), place, WHOLE, Color32::WHITE.gamma_multiply(card.opacity as f32));
            textures.push((card, texture));
        }
    }
}
