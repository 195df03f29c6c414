//! The picture's shape, size and rate.

use egui::Ui;

use crate::editor::ui::widgets::{self, Number};
use crate::path::limits;

/// Width over height, with each one's name and use.
pub const SHAPES: [(f64, &str, &str); 3] = [
    (16.0 / 9.0, "Wide", "16:9, for a screen."),
    (1.0, "Square", "1:1, for a feed."),
    (9.0 / 16.0, "Upright", "9:16, for a phone."),
];

/// By the shorter side, so that they suit every shape.
const RESOLUTIONS: [(u32, &str, &str); 5] = [
    (360, "Draft 360p", "For a quick look. Wide, it is 640 × 360."),
    (720, "HD 720p", "Wide, it is 1280 × 720."),
    (1080, "Full HD 1080p", "Wide, it is 1920 × 1080."),
    (1440, "Quad HD 1440p", "Wide, it is 2560 × 1440."),
    (2160, "4K UHD", "Wide, it is 3840 × 2160."),
];

/// `longest` is the most that a side may be.
pub fn size_rows(ui: &mut Ui, size: &mut [u32; 2], longest: u32) {
    let (aspect, mut shorter) = (f64::from(size[0]) / f64::from(size[1]), size[0].min(size[1]));
    let buttons = SHAPES.map(|(_, name, help)| [name.to_owned(), name.to_owned(), help.to_owned()]);
    let shape = SHAPES.iter().position(|(shape, ..)| (shape / aspect - 1.0).abs() < 0.01);
    let chosen = widgets::button_row(ui, "Shape", shape, &buttons).map(|index| SHAPES[index].0);
    if widgets::choice_row(ui, "Resolution", &mut shorter, &RESOLUTIONS) || chosen.is_some() {
        let aspect = chosen.unwrap_or(aspect);
        let even = |share: f64| (2 * (f64::from(shorter) * share.max(1.0) / 2.0).round() as u32).min(longest);
        *size = [even(aspect), even(aspect.recip())];
    }
    widgets::row(ui, "Size", |ui| {
        let width = widgets::share_of_line(ui, 2);
        for ((name, help), side) in
            [("Width", "The film's width."), ("Height", "The film's height.")].into_iter().zip(size)
        {
            let (mut pixels, range) = (f64::from(*side), 1.0..=f64::from(longest));
            Number { name, help, range, step: 2.0, decimals: 0, unit: " px" }.show(ui, width, &mut pixels);
            *side = pixels.round() as u32;
        }
    });
}

pub fn rate_row(ui: &mut Ui, fps: &mut f64) {
    let help = "Frames a second. Changing it moves no key.";
    Number { name: "Frame rate", help, range: limits::FPS, step: 0.2, decimals: 3, unit: " fps" }.row(ui, fps);
}
