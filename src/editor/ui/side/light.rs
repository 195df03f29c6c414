//! The document's look: a few whole ones to pick from, the sun and the sky, and out of the way, the camera's settings.

use egui::{Ui, WidgetType};
use egui_phosphor::regular as icons;

use super::SidePanel;
use crate::editor::commands::Action;
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::words::file_name;
use crate::editor::ui::widgets::{self, Number};
use crate::light::{Environment, ground_height};
use crate::path::{Lighting, Look, UpAxis, limits};

struct Preset {
    icon: &'static str,
    name: &'static str,
    help: &'static str,
    sun_elevation_degrees: f64,
    haze: f64,
    clay: bool,
}

const DAY: Preset = Preset {
    icon: icons::SUN,
    name: "Day",
    help: "Day: a high sun in a clear sky.",
    sun_elevation_degrees: 38.0,
    haze: 0.0,
    clay: false,
};
const PRESETS: [Preset; 5] = [
    DAY,
    Preset {
        icon: icons::SUN_HORIZON,
        name: "Evening",
        help: "Evening: a low, warm sun that reaches far into rooms.",
        sun_elevation_degrees: 9.0,
        ..DAY
    },
    Preset {
        icon: icons::CLOUD_FOG,
        name: "Mist",
        help: "Mist: distant things fade, which gives a landscape depth.",
        sun_elevation_degrees: 20.0,
        haze: 0.5,
        ..DAY
    },
    Preset {
        icon: icons::MOON,
        name: "Night",
        help: "Night: the scene's own lamps give the light.",
        sun_elevation_degrees: -14.0,
        ..DAY
    },
    Preset {
        icon: icons::CUBE,
        name: "Clay",
        help: "Clay: a white model, to show the shape alone.",
        clay: true,
        ..DAY
    },
];

impl Preset {
    fn applied_to(&self, look: &Look) -> Look {
        let Self { sun_elevation_degrees, haze, clay, .. } = *self;
        Look {
            lighting: Lighting::Traced,
            environment: None,
            sun_strength: 1.0,
            sun_elevation_degrees,
            haze,
            clay,
            ..look.clone()
        }
    }
}

fn sun_row(ui: &mut Ui, look: &mut Look) {
    widgets::row(ui, "Sun", |ui| {
        let width = widgets::share_of_line(ui, 2);
        let (help, range) = ("Where round the horizon the sun stands.", limits::SUN_AZIMUTH_DEGREES);
        Number { name: "Sun bearing", help, range, step: 1.0, decimals: 1, unit: "° round" }.show(
            ui,
            width,
            &mut look.sun_azimuth_degrees,
        );
        let (help, range) = ("The sun's height over the horizon.", limits::SUN_ELEVATION_DEGREES);
        Number { name: "Sun height", help, range, step: 0.4, decimals: 1, unit: "° up" }.show(
            ui,
            width,
            &mut look.sun_elevation_degrees,
        );
    });
}

fn exposure_row(ui: &mut Ui, look: &mut Look) {
    let (help, range) = ("Brightens or darkens the picture, in stops.", limits::EXPOSURE_STOPS);
    Number { name: "Exposure", help, range, step: 0.02, decimals: 2, unit: " stops" }.row(ui, &mut look.exposure);
}

fn background_controls(ui: &mut Ui, look: &mut Look) {
    let mut sky = look.background.is_none();
    if ui.checkbox(&mut sky, "Sky").on_hover_text("Turn this off for a plain background colour.").changed() {
        look.background = (!sky).then_some([32, 35, 42]);
    }
    if let Some(colour) = &mut look.background {
        widgets::named(ui.color_edit_button_srgb(colour), WidgetType::ColorButton, "Background")
            .on_hover_text("The background's colour.");
    }
}

impl SidePanel<'_> {
    pub(super) fn light_rows(&mut self, ui: &mut Ui, look: &mut Look, up: UpAxis) {
        if self
            .stage
            .scene()
            .is_some_and(|scene| scene.splat_count() > 0 && scene.triangle_count() + scene.drawn_point_count() == 0)
        {
            // Splats have their light painted on.
            exposure_row(ui, look);
            return widgets::row(ui, "Show", |ui| background_controls(ui, look));
        }
        let buttons = PRESETS.map(|it| [it.icon, it.name, it.help].map(String::from));
        if let Some(index) =
            widgets::button_row(ui, "Look", PRESETS.iter().position(|it| it.applied_to(look) == *look), &buttons)
        {
            *look = PRESETS[index].applied_to(look);
        }
        let kinds = [
            [
                "Traced",
                "Traced light",
                "Walls block the light, and it bounces. It is worked out once, while you go on.",
            ],
            ["Even", "Even light", "Sky light passes through roofs. There is nothing to wait for."],
        ];
        let on = usize::from(look.lighting == Lighting::Even);
        if let Some(index) = widgets::button_row(ui, "Lighting", Some(on), &kinds.map(|it| it.map(String::from))) {
            look.lighting = [Lighting::Traced, Lighting::Even][index];
        }
        let has_picture = look.environment.is_some();
        if has_picture {
            self.sky_row(ui, look);
            let (help, range) = ("Turns the picture, and its sun with it.", limits::SUN_AZIMUTH_DEGREES);
            Number { name: "Sky bearing", help, range, step: 1.0, decimals: 1, unit: "°" }
                .row(ui, &mut look.environment_turn_degrees);
        }
        if look.environment.is_none() || look.sun_strength > 0.0 {
            sun_row(ui, look);
        }
        exposure_row(ui, look);
        if self.stage.scene().is_some_and(|scene| scene.drawn_point_count() > 0) {
            let (help, range) = ("The size of a cloud's points.", limits::POINT_SIZE);
            Number { name: "Point size", help, range, step: 0.01, decimals: 2, unit: "×" }
                .row(ui, &mut look.point_size);
        }
        let more = egui::CollapsingHeader::new("More light settings").show_unindented(ui, |ui| {
            if !has_picture {
                self.sky_row(ui, look);
            }
            self.rare_light_rows(ui, look, up);
        });
        more.header_response
            .on_hover_text("A picture for the sky, ground, haze, shadows, background, white balance and bloom.");
    }

    fn sky_row(&mut self, ui: &mut Ui, look: &mut Look) {
        let picture =
            look.environment.as_deref().map_or("Choose an .hdr or .exr picture of a whole sky.".into(), file_name);
        let skies =
            [["Built-in", "Built-in sky", "A sky that follows the sun."], ["Picture…", "Sky picture", &picture]];
        match widgets::button_row(
            ui,
            "Sky",
            Some(usize::from(look.environment.is_some())),
            &skies.map(|it| it.map(String::from)),
        ) {
            Some(0) if look.environment.take().is_some() && look.sun_strength == 0.0 => look.sun_strength = 1.0,
            Some(1) => {
                let request = FileRequest::open("Choose a picture of the sky", Environment::EXTENSIONS.into());
                self.controls.send(Action::ChooseFile(request, Box::new(Action::UseEnvironment)));
            }
            _ => {}
        }
    }

    fn rare_light_rows(&self, ui: &mut Ui, look: &mut Look, up: UpAxis) {
        let (help, range) = ("1 is a clear day.", limits::SUN_STRENGTH);
        Number { name: "Sun strength", help, range, step: 0.01, decimals: 2, unit: "×" }
            .row(ui, &mut look.sun_strength);
        widgets::row(ui, "Show", |ui| {
            ui.checkbox(&mut look.shadows, "Shadows").on_hover_text("Let the sun cast shadows.");
            ui.add_space(4.0);
            background_controls(ui, look);
        });
        let mut has_ground = look.ground.is_some();
        if widgets::switch_row(ui, "", "Ground", "An endless ground that takes shadows.", &mut has_ground) {
            look.ground = self.stage.scene().filter(|_| has_ground).map(|scene| ground_height(scene, up));
        }
        if let Some(height) = &mut look.ground {
            let (help, range) = ("In the scene's own coordinates.", -limits::MAX_COORDINATE..=limits::MAX_COORDINATE);
            Number { name: "Ground height", help, range, step: self.stage.size() / 2000.0, decimals: 3, unit: "" }
                .row(ui, height);
        }
        let (help, range) = ("At 1, the far side of the scene is more than half hidden.", limits::HAZE);
        Number { name: "Haze", help, range, step: 0.01, decimals: 2, unit: "" }.row(ui, &mut look.haze);
        if look.is_physical() {
            let (help, range) = ("Higher is warmer.", limits::WHITE_BALANCE_KELVIN);
            Number { name: "White balance", help, range, step: 20.0, decimals: 0, unit: " K" }
                .row(ui, &mut look.white_balance_kelvin);
            let (help, range) = ("The glow round windows and lamps.", limits::BLOOM);
            Number { name: "Bloom", help, range, step: 0.02, decimals: 2, unit: "×" }.row(ui, &mut look.bloom);
            let help = "Brighten rooms as the camera enters them. Without it, all is exposed as out of doors.";
            widgets::switch_row(ui, "", "Automatic exposure", help, &mut look.auto_exposure);
        }
    }
}
