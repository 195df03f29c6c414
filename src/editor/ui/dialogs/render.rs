//! File > Render.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::buttons::buttons;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::remarks;
use crate::editor::commands::Action;
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::render_settings::RenderSettings;
use crate::editor::model::words;
use crate::editor::ui::{side, theme, widgets};

const CONTAINERS: [(&str, &str, &str); 3] = [
    (".mp4", "MP4 video", "H.264, which plays everywhere. It needs ffmpeg."),
    (".webm", "WebM video", "VP9, for the web. It needs ffmpeg."),
    ("-frames", "PNG pictures", "A folder of numbered pictures, without loss."),
];

const SUPERSAMPLING: [(u32, &str, &str); 3] = [
    (1, "Off", "The quickest. Edges are still smoothed."),
    (2, "2 × 2", "Draws four times the pixels, for calmer fine detail."),
    (3, "3 × 3", "Draws nine times the pixels."),
];

pub struct Render {
    pub settings: RenderSettings,
    pub stem: String,
    pub has_gpu: bool,
}

impl Dialog for Render {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn width(&self) -> f32 {
        340.0
    }

    fn title(&self) -> &str {
        "Render the film"
    }

    fn ui(&mut self, context: &mut DialogContext, ui: &mut Ui) -> Flow {
        let settings = &mut self.settings;
        widgets::choice_row(ui, "Output", &mut settings.ending, &CONTAINERS);
        let shot = context
            .project
            .current()
            .map(|(index, shot)| format!("Only {}", words::shot_name(index, shot)))
            .unwrap_or_default();
        let parts = [(false, "Whole film", "Every shot."), (true, &*shot, "The shot at the playhead.")];
        widgets::choice_row(ui, "Part", &mut settings.only_this_shot, &parts);
        side::format_rows(ui, &mut settings.size, &mut settings.fps);
        widgets::choice_row(ui, "Supersample", &mut settings.supersampling, &SUPERSAMPLING);
        widgets::row(ui, "", |ui| {
            ui.checkbox(&mut settings.blur, "Motion blur")
                .on_hover_text("Blur as a film camera does, never across a cut. Several times slower.")
        });
        if context.stage.scene().is_some_and(|scene| scene.splat_count() > 0) {
            let help =
                "Fade from one order of the splats to the next, so that none pops as the camera turns. A third slower.";
            widgets::switch_row(ui, "", "Steady splats", help, &mut settings.has_steady_splats);
        }
        let frames = settings.frames(context.project);
        let advice = if self.has_gpu { "" } else { ". There is no GPU, so try Draft 360p first." };
        widgets::note(ui, words::counted(frames.end.saturating_sub(frames.start), "frame") + advice);
        let [own, chosen] =
            [settings.own_format.0, settings.size].map(|[width, height]| f64::from(width) / f64::from(height));
        if (chosen / own - 1.0).abs() > 0.01 {
            let change = if chosen < own { "less" } else { "more" };
            remarks::remark(
                ui,
                icon::WARNING,
                theme::CAUTION,
                &format!("this shape shows {change} at the sides than the preview does"),
            );
        }
        let settings = self.settings;
        match buttons(ui, &["Render…", "Cancel"]) {
            None => Flow::Stay,
            Some(0) => {
                let request = FileRequest::save("Where should the film go?", &self.stem, settings.ending);
                Flow::Then(Action::ChooseFile(request, Box::new(move |output| Action::Render(output, settings))))
            }
            Some(_) => Flow::Close,
        }
    }
}
