//! The controls and the background work that reduce many poses to few keys. Import, Record and Reduce share them.

use std::sync::Arc;

use egui::{Color32, RichText, Ui, WidgetType};
use glam::DVec3;

use super::dialog::DialogContext;
use crate::editor::jobs::latest::Latest;
use crate::editor::jobs::tasks::{TaskKind, Tasks};
use crate::editor::model::camera::Viewpoint;
use crate::editor::model::words;
use crate::editor::ui::theme;
use crate::editor::ui::view::{Layer, rgba};
use crate::editor::ui::widgets::{self, Number};
use crate::exchange::{self, Fitted, Follow, Tolerance};
use crate::path::{Document, Sampler, limits};
use crate::progress::Cancelled;
use crate::render::{Line, Overlay};
use crate::scene::Ruler;

const SLIDER_DEGREES: std::ops::RangeInclusive<f64> = 0.05..=30.0;
/// Segments in the line that shows the poses as they were.
const MOST_TRACE_LINES: f64 = 8000.0;

pub struct Fitting {
    poses: Arc<Document>,
    follow: Follow,
    pub tolerance: Tolerance,
    latest: Latest<Tolerance, Fitted>,
}

impl Fitting {
    pub fn new(poses: Document, follow: Follow, tolerance: Tolerance) -> Self {
        Self { poses: Arc::new(poses), follow, tolerance, latest: Latest::default() }
    }

    pub fn poses(&self) -> &Document {
        &self.poses
    }

    /// The newest result, which may be for an earlier tolerance.
    pub fn fitted(&self) -> Option<&Document> {
        self.latest.answer().map(|fitted| &fitted.document)
    }

    pub fn is_current(&self) -> bool {
        self.latest.has_answered(&self.tolerance)
    }

    /// Follows the tolerance, and says whether there is a new result.
    pub fn update(&mut self, tasks: &mut Tasks) -> Result<bool, Cancelled> {
        let (poses, follow, tolerance) = (self.poses.clone(), self.follow, self.tolerance);
        let work = move |progress: &_| exchange::fit(&poses, follow, tolerance, progress);
        self.latest.ask(tasks, TaskKind::FitKeys, &tolerance, || work)
    }

    pub fn rows(&mut self, ui: &mut Ui, ruler: Ruler) {
        let Tolerance { distance, degrees } = &mut self.tolerance;
        widgets::row(ui, "Smoothness", |ui| {
            ui.spacing_mut().slider_width = ui.available_width();
            let mut slid = degrees.clamp(*SLIDER_DEGREES.start(), *SLIDER_DEGREES.end());
            let response = ui.add(egui::Slider::new(&mut slid, SLIDER_DEGREES).logarithmic(true).show_value(false));
            if response.changed() {
                (*distance, *degrees) = (*distance * slid / *degrees, slid);
            }
            widgets::named(response, WidgetType::Slider, "Smoothness")
                .on_hover_text("Left follows every shake. Right is calmer, with fewer keys.");
        });
        widgets::row(ui, "Within", |ui| {
            let (width, range) = (widgets::share_of_line(ui, 2), 1e-9..=limits::MAX_COORDINATE);
            let (help, step) = ("How far the path may be from any pose.", *distance * 0.02);
            widgets::Length { name: "Distance", help, range, step, ruler }.show(ui, width, distance);
            let (help, step) = ("How far the camera may be turned from any pose.", *degrees * 0.02);
            Number { name: "Angle", help, range: 0.001..=180.0, step, decimals: decimals(*degrees), unit: "°" }
                .show(ui, width, degrees);
        });
    }

    /// What came of the fit, in two lines.
    pub fn report(&self, ui: &mut Ui, ruler: Ruler) {
        let Some(Fitted { document, deviation, notes, .. }) = self.latest.answer() else {
            return summary(ui, "Fitting keys…", "The path shows every pose meanwhile.");
        };
        if document.key_count() >= self.poses.key_count() {
            return summary(ui, "No key can go", "Fewer keys would stray further than Within allows.");
        }
        let (keys, before) = (words::counted(document.key_count(), "key"), words::counted(self.poses.key_count(), ""));
        let title = format!("{keys} in place of {}", before.trim_end_matches([' ', 's']));
        let [distance, degrees] =
            [deviation.distance * ruler.factor, deviation.degrees.max(deviation.channel_degrees())];
        let [distance, degrees] = [distance, degrees].map(|error| words::trimmed(error, decimals(error)));
        summary(ui, &title, &format!("Off by at most {distance}{} and {degrees}°", ruler.suffixes[0]));
        super::remarks::notes(ui, notes);
    }
}

/// A result in bold, with a line of detail under it.
pub fn summary(ui: &mut Ui, title: &str, detail: &str) {
    egui::Frame::new().fill(theme::WELL).corner_radius(6).inner_margin(egui::vec2(10.0, 6.0)).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(RichText::new(title).font(theme::bold(13.0)));
        widgets::note(ui, detail);
    });
}

/// Enough for three digits.
fn decimals(value: f64) -> usize {
    (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize
}

/// The corners of the box round a document's keys.
pub fn bounds(document: &Document) -> (DVec3, DVec3) {
    exchange::key_bounds(document).unwrap_or_default()
}

/// A round tolerance at which a degree and the distance matter about as much. `size` stands in for a still camera's.
pub fn usual_tolerance(document: &Document, size: f64, degrees: f64) -> Tolerance {
    let (min, max) = bounds(document);
    let distance = degrees * min.distance(max).max(1e-3 * size) / 200.0;
    let power = 10f64.powf(distance.log10().floor());
    let digit = [5.0, 2.0].into_iter().find(|digit| digit * power <= distance).unwrap_or(1.0);
    Tolerance { distance: digit * power, degrees }
}

/// Brings these shots into view. From above, walls are rarely in the way.
pub fn frame(context: &mut DialogContext, shots: &Document) {
    let ((min, max), up) = (bounds(shots), context.project.document().up);
    let radius = if min == max { 0.1 * context.stage.size() } else { 0.55 * min.distance(max) };
    let rotation = up.rotation(up.yaw_pitch_roll(context.view.camera.destination().rotation)[0], -1.05, 0.0);
    context.navigator().glide_for_tool(Viewpoint::framing(min.midpoint(max), radius, rotation));
}

/// Draws the poses as they were, as a thin line beside the fitted path.
pub fn show_original(context: &mut DialogContext, original: Option<&Document>) {
    let mut overlay = Overlay::default();
    if let Some(document) = original {
        let sampler = Sampler::new(document);
        let times = sampler.frame_times((MOST_TRACE_LINES / sampler.duration()).min(100.0));
        let points: Vec<_> =
            times.filter_map(|time| Some((sampler.shot_at(time), sampler.pose(time)?.position))).collect();
        let steps = points.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
        let colour = rgba(Color32::from_white_alpha(200));
        overlay.lines.extend(steps.map(|pair| Line {
            from: pair[0].1,
            to: pair[1].1,
            colour,
            width: 1.2,
            dashed: false,
        }));
    }
    context.view.set_overlay(Layer::Tool, overlay);
}
