//! File > Render.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::buttons::buttons;
use super::dialog::{Dialog, DialogContext, Flow, Kind};
use super::remarks;
use crate::editor::commands::Action;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::{TaskKind, apart};
use crate::editor::model::file_request::FileRequest;
use crate::editor::model::render_settings::{RenderSettings, STILL};
use crate::editor::model::words;
use crate::editor::ui::{side, theme, widgets};
use crate::film::{self, LONGEST_STILL_SIDE, Projection};
use crate::path::limits;
use crate::progress::Progress;

const CONTAINERS: [(&str, &str, &str); 6] = [
    (".mp4", "MP4 video", "H.264, which plays everywhere. It needs ffmpeg."),
    (".webm", "WebM video", "VP9, for the web. It needs ffmpeg."),
    (".mov", "ProRes video", "Large, and for a video editor. It needs ffmpeg."),
    (".gif", "GIF", "Silent, and best when small and short. It needs ffmpeg."),
    ("-frames", "PNG pictures", "A folder of numbered pictures, without loss."),
    (STILL, "One still", "The frame at the playhead as a PNG, at any size."),
];

const PROJECTIONS: [(Projection, &str, &str); 3] = [
    (Projection::Flat, "The camera's picture", "As the preview shows it."),
    (Projection::Equirect, "360°", "All round, for a player in which the viewer turns."),
    (Projection::EquirectStereo, "360° in stereo", "All round and for both eyes, for a headset."),
];
const PANORAMA_WIDTHS: [(u32, &str, &str); 4] = [
    (1024, "Draft 1K", "For a quick look."),
    (2048, "2K", "Soft in a player, which shows a quarter of it."),
    (4096, "4K", "What most players and headsets take."),
    (7680, "8K", "The sharpest, and slow."),
];
/// Beyond this, the dialog suggests a draft.
const LONG_SECS: f64 = 600.0;

const SUPERSAMPLING: [(u32, &str, &str); 3] = [
    (1, "Off", "The quickest. Edges are still smoothed."),
    (2, "2 × 2", "Draws four times the pixels, for calmer fine detail."),
    (3, "3 × 3", "Draws nine times the pixels."),
];

pub struct Render {
    settings: RenderSettings,
    stem: String,
    secs: Latest<RenderSettings, Result<f64, String>>,
}

impl Render {
    pub fn new(settings: RenderSettings, stem: String) -> Self {
        Self { settings, stem, secs: Latest::default() }
    }

    fn picture_rows(&mut self, ui: &mut Ui) {
        let settings = &mut self.settings;
        if widgets::choice_row(ui, "View", &mut settings.projection, &PROJECTIONS) {
            settings.size = if settings.projection == Projection::Flat { settings.own_format.0 } else { [4096; 2] };
        }
        let longest = if settings.ending == STILL { LONGEST_STILL_SIDE } else { *limits::SIZE.end() };
        if settings.projection == Projection::Flat {
            side::size_rows(ui, &mut settings.size, longest);
        } else {
            widgets::choice_row(ui, "Resolution", &mut settings.size[0], &PANORAMA_WIDTHS);
        }
        settings.size = settings.projection.size_for(settings.size).map(|side| side.min(longest));
        if settings.ending != STILL {
            side::rate_row(ui, &mut settings.fps);
        }
    }

    /// From a few frames that are drawn meanwhile.
    fn estimate(&mut self, context: &mut DialogContext) -> Option<&Result<f64, String>> {
        let (project, settings, scene) = (&*context.project, self.settings, context.stage.scene()?);
        let prepare = || {
            let (document, scene) = (project.document().clone(), scene.clone());
            let film = settings.film(project, format!("film{}", settings.ending).into());
            move |progress: &Progress| {
                let secs = apart(|| film::estimate_secs(&document, scene, &film, progress));
                progress.check().map(|()| secs.map_err(|error| error.to_string()))
            }
        };
        self.secs.ask(context.tasks, TaskKind::Estimate, &settings, prepare).ok()?;
        self.secs.answer().filter(|_| self.secs.has_answered(&settings))
    }
}

impl Dialog for Render {
    fn kind(&self) -> Kind {
        Kind::Modal
    }

    fn width(&self) -> f32 {
        340.0
    }

    fn title(&self) -> &str {
        "Render"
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
        if settings.ending != STILL {
            widgets::choice_row(ui, "Part", &mut settings.only_this_shot, &parts);
        }
        self.picture_rows(ui);
        let settings = &mut self.settings;
        widgets::choice_row(ui, "Supersample", &mut settings.supersampling, &SUPERSAMPLING);
        widgets::row(ui, "", |ui| {
            ui.checkbox(&mut settings.blur, "Motion blur")
                .on_hover_text("Blur as a film camera does, never across a cut. Several times slower.");
            if settings.can_be_transparent() {
                ui.add_space(8.0);
                ui.checkbox(&mut settings.is_transparent, "Transparent")
                    .on_hover_text("Leave out the sky and the ground.");
            }
        });
        if settings.ending != STILL && context.stage.scene().is_some_and(|scene| scene.splat_count() > 0) {
            let help =
                "Fade from one order of the splats to the next, so that none pops as the camera turns. A third slower.";
            widgets::switch_row(ui, "", "Steady splats", help, &mut settings.has_steady_splats);
        }
        let (frames, settings) = (settings.frames(context.project), *settings);
        let frames = words::counted(frames.end.saturating_sub(frames.start), "frame");
        let light = if context.project.document().look.is_physical() { ", once the light is ready" } else { "" };
        match self.estimate(context) {
            None => widgets::note(ui, format!("{frames}. Timing a few of them…")),
            Some(&Ok(secs)) => {
                let advice = if secs > LONG_SECS { " A draft size is quicker." } else { "" };
                widgets::note(ui, format!("{frames}, in about {}{light}.{advice}", words::rough_time(secs)));
            }
            Some(Err(cause)) => remarks::remark(ui, icon::WARNING, theme::CAUTION, cause),
        }
        let [own, chosen] =
            [settings.own_format.0, settings.size].map(|[width, height]| f64::from(width) / f64::from(height));
        if (chosen / own - 1.0).abs() > 0.01 && settings.projection == Projection::Flat {
            let change = if chosen < own { "less" } else { "more" };
            remarks::remark(
                ui,
                icon::WARNING,
                theme::CAUTION,
                &format!("this shape shows {change} at the sides than the preview does"),
            );
        }
        match buttons(ui, &["Render…", "Cancel"]) {
            None => Flow::Stay,
            Some(0) => {
                let request = FileRequest::save("Where should it go?", &self.stem, settings.ending);
                Flow::Then(Action::ChooseFile(request, Box::new(move |output| Action::Render(output, settings))))
            }
            Some(_) => Flow::Close,
        }
    }
}
