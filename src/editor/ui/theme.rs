//! Colours, type and spacing.

use egui::{Color32, CornerRadius, FontData, FontFamily, FontId, Margin, Shadow, Stroke, TextStyle, vec2};

use crate::editor::model::palette::SHOT_COLOURS;
use crate::editor::model::project::Project;
use crate::path::ProblemKind;

pub const WELL: Color32 = Color32::from_rgb(0x13, 0x15, 0x19);
pub const PANEL: Color32 = Color32::from_rgb(0x1B, 0x1E, 0x24);
pub const POPUP: Color32 = Color32::from_rgb(0x21, 0x25, 0x2D);
pub const RAISED: Color32 = Color32::from_rgb(0x2B, 0x30, 0x3A);
pub const HOVER: Color32 = Color32::from_rgb(0x38, 0x3E, 0x4B);
pub const BORDER: Color32 = Color32::from_rgb(0x2E, 0x33, 0x3D);
pub const TEXT: Color32 = Color32::from_rgb(0xDD, 0xE1, 0xE8);
pub const WEAK: Color32 = Color32::from_rgb(0x96, 0x9E, 0xAE);
pub const ACCENT: Color32 = Color32::from_rgb(0xFF, 0xB4, 0x54);
pub const SELECTED: Color32 = Color32::from_rgb(0x4A, 0x3B, 0x29);
pub const DANGER: Color32 = Color32::from_rgb(0xFF, 0x5F, 0x5F);
pub const CAUTION: Color32 = Color32::from_rgb(0xF5, 0xD5, 0x5B);
pub const GOOD: Color32 = Color32::from_rgb(0x7F, 0xD8, 0x8F);
/// Behind controls that float over a picture.
pub const SCRIM: Color32 = Color32::from_rgba_premultiplied(0x13, 0x15, 0x1A, 0xDC);
/// X, Y and Z.
pub const AXES: [Color32; 3] =
    [Color32::from_rgb(0xF2, 0x62, 0x6B), Color32::from_rgb(0x86, 0xD1, 0x5A), Color32::from_rgb(0x55, 0x9B, 0xFF)];

/// None is near amber or red, which mean "selected" and "too close".
const SHOTS: [Color32; SHOT_COLOURS] = [
    Color32::from_rgb(0x45, 0xC2, 0xFF),
    Color32::from_rgb(0xC5, 0x92, 0xFF),
    Color32::from_rgb(0x4F, 0xE3, 0xB5),
    Color32::from_rgb(0xFF, 0x8C, 0xCB),
    Color32::from_rgb(0xB5, 0xE3, 0x5B),
];

pub fn shot_colour(project: &Project, shot: usize) -> Color32 {
    if project.document().shots.get(shot).is_some_and(|shot| shot.muted) {
        WEAK
    } else {
        SHOTS[project.shot_colour(shot)]
    }
}

pub fn problem_colour(kind: ProblemKind) -> Color32 {
    if kind == ProblemKind::Collision { DANGER } else { CAUTION }
}

/// From slow (0) to fast (1).
pub fn speed_colour(fraction: f32) -> Color32 {
    const STOPS: [Color32; 4] = [
        Color32::from_rgb(0x5A, 0x54, 0xF0),
        Color32::from_rgb(0x2F, 0xB8, 0xE8),
        Color32::from_rgb(0x6E, 0xE5, 0x7A),
        Color32::from_rgb(0xFF, 0xF3, 0x5C),
    ];
    let along = fraction.clamp(0.0, 1.0) * 3.0;
    let stop = (along as usize).min(2);
    STOPS[stop].lerp_to_gamma(STOPS[stop + 1], along - stop as f32)
}

pub fn font(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn floating_frame() -> egui::Frame {
    egui::Frame::new().fill(SCRIM).corner_radius(7).inner_margin(3)
}

/// Takes effect from the next frame.
pub fn install(context: &egui::Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(style);
    // A slow adapter can put a whole frame between the two clicks.
    context.options_mut(|options| options.input_options.max_double_click_delay = 0.4);
}

fn fonts() -> egui::FontDefinitions {
    let mut fonts = egui::FontDefinitions::default();
    let regular = FontData::from_static(crate::typeface::REGULAR);
    let bold = FontData::from_static(crate::typeface::BOLD);
    fonts.font_data.extend([("regular".into(), regular.into()), ("bold".into(), bold.into())]);
    fonts.families.entry(FontFamily::Proportional).or_default().insert(0, "regular".into());
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    let mut family = fonts.families[&FontFamily::Proportional].clone();
    family[0] = "bold".into();
    fonts.families.insert(FontFamily::Name("bold".into()), family);
    fonts
}

fn style(style: &mut egui::Style) {
    style.text_styles = [
        (TextStyle::Small, font(11.0)),
        (TextStyle::Body, font(13.0)),
        (TextStyle::Button, font(13.0)),
        (TextStyle::Heading, bold(15.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]
    .into();
    style.drag_value_text_style = TextStyle::Body;
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    style.animation_time = 0.08;

    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 6.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size = vec2(40.0, 24.0);
    spacing.window_margin = Margin::same(14);
    spacing.menu_margin = Margin::same(6);
    spacing.icon_width = 16.0;
    spacing.slider_rail_height = 4.0;
    spacing.tooltip_width = 320.0;
    spacing.combo_height = 400.0;
    // A fade would dim the selected row, which a list scrolls to its very edge.
    spacing.scroll.fade.strength = 0.0;
    spacing.scroll.dormant_handle_opacity = 0.5;

    let visuals = &mut style.visuals;
    *visuals = egui::Visuals::dark();
    visuals.panel_fill = PANEL;
    visuals.window_fill = POPUP;
    visuals.extreme_bg_color = WELL;
    visuals.faint_bg_color = PANEL;
    visuals.weak_text_color = Some(WEAK);
    visuals.hyperlink_color = ACCENT;
    visuals.warn_fg_color = CAUTION;
    visuals.error_fg_color = DANGER;
    visuals.window_stroke = Stroke::new(1.0, HOVER);
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.window_shadow = Shadow { offset: [0, 8], blur: 24, spread: 0, color: Color32::from_black_alpha(110) };
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 14, spread: 0, color: Color32::from_black_alpha(100) };
    visuals.window_highlight_topmost = false;
    visuals.selection.bg_fill = SELECTED;
    visuals.selection.stroke = Stroke::new(1.0, ACCENT);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.disabled_alpha = 0.4;
    // A blinking cursor would redraw an idle window.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);

    let widgets = &mut visuals.widgets;
    for (state, fill, text) in [
        (&mut widgets.noninteractive, PANEL, TEXT),
        (&mut widgets.inactive, RAISED, TEXT),
        (&mut widgets.hovered, HOVER, Color32::WHITE),
        (&mut widgets.active, HOVER, Color32::WHITE),
        (&mut widgets.open, HOVER, Color32::WHITE),
    ] {
        (state.bg_fill, state.weak_bg_fill) = (fill, fill);
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.3, text);
        state.corner_radius = CornerRadius::same(5);
        state.expansion = 0.0;
    }
    // A checkbox's square, which is too small to show in the fainter colour.
    widgets.inactive.bg_fill = Color32::from_rgb(0x41, 0x48, 0x57);
    widgets.hovered.bg_fill = Color32::from_rgb(0x50, 0x58, 0x69);
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, BORDER);
}
