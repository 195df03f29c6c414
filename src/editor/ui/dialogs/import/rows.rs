//! The import dialog's controls. Each shows only for a file that it bears on.

use egui::Ui;

use super::Import;
use crate::editor::ui::dialogs::dialog::DialogContext;
use crate::editor::ui::dialogs::export::EULER_ORDERS;
use crate::editor::ui::widgets::{self, Number};
use crate::exchange::{CameraAxes, Follow, Format, Imported};
use crate::path::{UpAxis, limits};

const AXES: [(CameraAxes, &str, &str); 4] = [
    (CameraAxes::OpenGl, "OpenGL", "The file's camera looks along -Z, with +Y up."),
    (CameraAxes::OpenCv, "OpenCV", "The file's camera looks along +Z, with +Y down."),
    (CameraAxes::Imu, "IMU (EuRoC)", "The file's body looks along +Z, with +X up."),
    (CameraAxes::Ros, "ROS body", "The file's body looks along +X, with +Z up."),
];

/// Shows a setting that the file decides until the user does.
fn overridable<T: Copy>(chosen: &mut Option<T>, usual: T, control: impl FnOnce(&mut T) -> bool) {
    let mut value = chosen.unwrap_or(usual);
    if control(&mut value) {
        *chosen = Some(value);
    }
}

impl Import {
    pub(super) fn format_row(&mut self, ui: &mut Ui, found: Option<Format>) {
        let help = "What kind of file this is.";
        let formats = Format::ALL.into_iter();
        let unknown = found.or(self.options.format).is_none().then_some((None, "Choose…", help));
        let formats: Vec<_> =
            unknown.into_iter().chain(formats.map(|format| (Some(format), format.label(), help))).collect();
        let mut format = self.options.format.or(found);
        if widgets::choice_row(ui, "Format", &mut format, &formats) {
            self.options.format = format;
        }
    }

    /// How to read the file.
    pub(super) fn file_rows(&mut self, ui: &mut Ui, imported: &Imported) {
        let (options, format) = (&mut self.options, imported.format);
        if format == Format::Flypath || imported.is_placed {
            return;
        }
        if imported.cameras.len() > 1 {
            let named = imported.cameras.iter().map(|name| (Some(name.clone()), &**name, "Only this camera."));
            let all = (None, "All", "Animated cameras become shots. With none, still cameras become keys.");
            widgets::choice_row(ui, "Camera", &mut options.camera, &[all].into_iter().chain(named).collect::<Vec<_>>());
        }
        if format == Format::Nerfstudio && (imported.follow == Follow::Curve || options.prefer_frames) {
            let parts = [
                (false, "Its keys", "Few keys, on flypath's own curve."),
                (true, "Its frames", "Exactly what ns-render flies."),
            ];
            widgets::choice_row(ui, "Take", &mut options.prefer_frames, &parts);
        }
        if format == Format::Chan {
            overridable(&mut options.euler_order, Default::default(), |order| {
                widgets::choice_row(ui, "Rotation order", order, &EULER_ORDERS)
            });
        }
        widgets::row(ui, "Axes, up", |ui| {
            let width = ui.available_width() - 72.0;
            overridable(&mut options.axes, format.camera_axes(), |axes| {
                widgets::choice(ui, "Camera axes", width, axes, &AXES)
            });
            let names = UpAxis::ALL.map(|up| format!("{} up", up.name().to_uppercase()));
            let ups: Vec<_> = UpAxis::ALL
                .into_iter()
                .zip(&names)
                .map(|(up, name)| (up, &**name, "Which of the file's axes points up."))
                .collect();
            overridable(&mut options.up, imported.document.up, |up| {
                widgets::choice(ui, "Up axis", ui.available_width(), up, &ups)
            });
        });
        widgets::row(ui, if imported.rate.is_some() { "Scale, rate" } else { "Scale" }, |ui| {
            let width = widgets::share_of_line(ui, 1 + usize::from(imported.rate.is_some()));
            let (help, step) = ("Multiplies the file's positions.", options.scale * 0.01);
            Number { name: "Scale", help, range: 1e-6..=1e6, step, decimals: 4, unit: "×" }.show(
                ui,
                width,
                &mut options.scale,
            );
            if let Some(usual) = imported.rate {
                let help = "Poses a second, since the file has no times.";
                let rate = Number {
                    name: "Rate",
                    help,
                    range: limits::FPS,
                    step: usual * 0.01,
                    decimals: 3,
                    unit: " a second",
                };
                overridable(&mut options.rate, usual, |value| rate.show(ui, width, value));
            }
        });
    }

    /// Where its shots go.
    pub(super) fn landing_rows(&mut self, context: &DialogContext, ui: &mut Ui, imported: &Imported) {
        let (landing, open) = (&mut self.landing, context.project.committed());
        if imported.document.scene.is_some() && imported.document.scene != open.scene {
            let scenes = [
                (false, "The open one", "Take only the camera."),
                (true, "The file's own", "Take the file's scene as well."),
            ];
            widgets::choice_row(ui, "Scene", &mut landing.takes_scene, &scenes);
        }
        if imported.document.up != open.up && !landing.takes_scene {
            let turn = format!("Turn to {} up", open.up.name().to_uppercase());
            let keep = "For a scene that was made in the file's coordinates.";
            widgets::choice_row(
                ui,
                "World",
                &mut landing.turns,
                &[(true, &turn, "Stand the path upright in this scene."), (false, "Keep coordinates", keep)],
            );
        }
        widgets::point_row(ui, "Offset", &mut landing.offset, context.stage.size());
        if open.key_count() > 0 {
            let places = [
                (false, "After this shot", "Keep the shots that are there."),
                (true, "In place of all", "Start the film again."),
            ];
            widgets::choice_row(ui, "Put it", &mut landing.replaces_all, &places);
        }
    }

    pub(super) fn fit_rows(&mut self, ui: &mut Ui, imported: &Imported, ruler: crate::scene::Ruler) {
        if imported.follow != Follow::Keys {
            return;
        }
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.fits, "Fit few keys")
                .on_hover_text("A key for every pose is exact, but hard to edit.");
            ui.add_space(8.0);
            ui.checkbox(&mut self.options.find_cuts, "Cut at jumps")
                .on_hover_text("Start a new shot where the camera jumps.");
        });
        if let Some(fitting) = self.fitting.as_mut().filter(|_| self.fits) {
            fitting.rows(ui, ruler);
        }
    }
}
