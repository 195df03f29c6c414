//! File > Render.

use std::path::PathBuf;

use egui::Ui;
use egui_phosphor::regular as icon;

use super::{FileRequest, Flow, Form, Kind, buttons, remarks};
use crate::editor::files::file_name;
use crate::editor::{Editor, side, theme, widgets};
use crate::film::{Film, MotionBlur, render_film};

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

#[derive(Clone, Copy)]
pub struct Render {
    /// The document's size and rate. The settings are offered again until those change.
    own_format: ([u32; 2], f64),
    ending: &'static str,
    size: [u32; 2],
    fps: f64,
    supersampling: u32,
    blur: bool,
    only_this_shot: bool,
}

impl Render {
    pub fn new(editor: &Editor) -> Self {
        let document = editor.project.document();
        let last = editor.last_render.filter(|last| last.own_format == (document.size, document.fps));
        last.unwrap_or(Self {
            own_format: (document.size, document.fps),
            ending: ".mp4",
            size: document.size,
            fps: document.fps,
            supersampling: 1,
            blur: false,
            only_this_shot: false,
        })
    }

    fn frames(&self, editor: &Editor) -> std::ops::Range<u64> {
        let sampler = editor.project.sampler();
        let count = sampler.film_frames(self.fps);
        let Some(shot) = editor.project.current_shot().filter(|_| self.only_this_shot) else { return 0..count };
        let (range, first_frame_from) = (sampler.shot_range(shot), |time: f64| (time * self.fps - 1e-6).ceil() as u64);
        first_frame_from(range.start)..if range.end < sampler.duration() { first_frame_from(range.end) } else { count }
    }

    fn start(self, editor: &mut Editor, output: PathBuf) {
        let (document, Some(scene)) = (editor.project.document().clone(), editor.stage.scene().cloned()) else {
            return;
        };
        editor.last_render = Some(self);
        let film = Film {
            size: self.size,
            fps: self.fps,
            frames: self.only_this_shot.then(|| self.frames(editor)),
            supersampling: self.supersampling,
            motion_blur: self.blur.then(MotionBlur::default),
            ..Film::new(output.clone(), &document)
        };
        let warnings = film.warnings(&document, &scene);
        let name = file_name(&output);
        editor.start_task(
            format!("Rendering {name}"),
            move |progress| render_film(&document, scene, &film, progress),
            move |editor, rendered| match rendered {
                Ok(frames) => {
                    editor.announce(format!("Rendered {} to {name}", widgets::counted(frames, "frame")), output)
                }
                Err(error) if error.is_cancelled() => editor.tell(format!("Cancelled {name}")),
                Err(error) => editor.report_error("The film could not be made", error),
            },
        );
        editor.tell("Rendering in the background. The status line shows how far it is.");
        editor.warn_all(&warnings);
    }
}

impl Form for Render {
    const KIND: Kind = Kind::Modal;
    const WIDTH: f32 = 340.0;

    fn title(&self) -> &str {
        "Render the film"
    }

    fn ui(&mut self, editor: &mut Editor, ui: &mut Ui) -> Flow {
        widgets::choice_row(ui, "Output", &mut self.ending, &CONTAINERS);
        let shot = editor
            .project
            .current()
            .map(|(index, shot)| format!("Only {}", widgets::shot_name(index, shot)))
            .unwrap_or_default();
        let parts = [(false, "Whole film", "Every shot."), (true, &*shot, "The shot at the playhead.")];
        widgets::choice_row(ui, "Part", &mut self.only_this_shot, &parts);
        side::format_rows(ui, &mut self.size, &mut self.fps);
        widgets::choice_row(ui, "Supersample", &mut self.supersampling, &SUPERSAMPLING);
        widgets::row(ui, "", |ui| {
            ui.checkbox(&mut self.blur, "Motion blur")
                .on_hover_text("Blur as a film camera does, never across a cut. Several times slower.")
        });
        let frames = self.frames(editor);
        let advice = if editor.has_gpu { "" } else { ". There is no GPU, so try Draft 360p first." };
        widgets::note(ui, widgets::counted(frames.end.saturating_sub(frames.start), "frame") + advice);
        let [own, chosen] = [self.own_format.0, self.size].map(|[width, height]| f64::from(width) / f64::from(height));
        if (chosen / own - 1.0).abs() > 0.01 {
            let change = if chosen < own { "less" } else { "more" };
            remarks::remark(
                ui,
                icon::WARNING,
                theme::CAUTION,
                &format!("this shape shows {change} at the sides than the preview does"),
            );
        }
        let settings = *self;
        match buttons(ui, &["Render…", "Cancel"]) {
            None => Flow::Stay,
            Some(0) => Flow::Then(Box::new(move |editor| {
                let request = FileRequest::save("Where should the film go?", &editor.suggested_stem(), settings.ending);
                editor.choose_file(request, move |editor, output| settings.start(editor, output));
            })),
            Some(_) => Flow::Close,
        }
    }
}
