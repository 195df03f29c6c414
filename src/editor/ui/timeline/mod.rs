//! The timeline: transport, ruler, shots, keys, titles, music and a graph, on one time axis.

mod axis;
mod clearance;
mod finish;
mod gestures;
mod graph;
mod measured;
mod plot;
mod shots;
mod tracks;
mod transport;

use egui::{Rangef, Rect, Sense, Ui, UiBuilder, WidgetType, vec2};

use self::axis::Axis;
pub use self::finish::lane_heights;
use self::gestures::Hover;
pub use self::tracks::key_shape;
use super::theme;
use super::widgets::{self, Controls};
use crate::editor::jobs::analysis::Analysis;
use crate::editor::jobs::music::Music;
use crate::editor::jobs::tasks::Tasks;
use crate::editor::model::graph_kind::GraphKind;
use crate::editor::model::playback::Playback;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::model::storyboard::Storyboard;

const TRANSPORT_HEIGHT: f32 = 38.0;
const RULER_HEIGHT: f32 = 22.0;
const SHOTS_HEIGHT: f32 = 42.0;
const KEYS_HEIGHT: f32 = 26.0;
const SIDE_MARGIN: f32 = 16.0;

#[derive(Default)]
pub struct Timeline {
    /// Of the titles and the music, in the last frame.
    pub lanes_height: f32,
    /// Where everything was in the last frame.
    pub layout: Option<Layout>,
    /// The user has zoomed or panned, so the axis no longer follows the film's length.
    zoomed: bool,
    gesture: Option<gestures::Gesture>,
    graph: graph::Graph,
    pub clearance: clearance::ClearanceGraph,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub axis: Axis,
    pub ruler: Rect,
    pub shots: Rect,
    pub keys: Rect,
    pub titles: Rect,
    pub music: Rect,
    pub graph: Rect,
}

impl Timeline {
    pub fn fit(&mut self) {
        self.zoomed = false;
    }
}

pub struct TimelinePanel<'a> {
    pub timeline: &'a mut Timeline,
    pub project: &'a mut Project,
    pub playback: &'a mut Playback,
    pub graph_kind: &'a mut GraphKind,
    pub storyboard: &'a mut Storyboard,
    pub tasks: &'a mut Tasks,
    pub controls: &'a mut Controls,
    pub stage: &'a Stage,
    pub analysis: &'a Analysis,
    pub music: &'a Music,
}

impl TimelinePanel<'_> {
    pub fn show(&mut self, ui: &mut Ui) {
        let panel = ui.available_rect_before_wrap();
        let (transport, tracks) = panel.split_top_bottom_at_y(panel.top() + TRANSPORT_HEIGHT);
        let row = UiBuilder::new()
            .max_rect(transport.shrink2(vec2(8.0, 4.0)))
            .layout(egui::Layout::left_to_right(egui::Align::Center));
        self.transport(&mut ui.new_child(row));

        let response = widgets::named(ui.allocate_rect(tracks, Sense::click_and_drag()), WidgetType::Other, "Timeline");
        let (ruler, rest) = tracks.split_top_bottom_at_y(tracks.top() + RULER_HEIGHT);
        let (shots, rest) = rest.split_top_bottom_at_y(rest.top() + SHOTS_HEIGHT);
        let (keys, rest) = rest.split_top_bottom_at_y(rest.top() + KEYS_HEIGHT);
        let [titles_height, music_height] = lane_heights(self.project.document());
        let (titles, rest) = rest.split_top_bottom_at_y(rest.top() + titles_height);
        let (music, graph) = rest.split_top_bottom_at_y(rest.top() + music_height);
        let mut layout = Layout {
            axis: self.time_axis(tracks.x_range().shrink(SIDE_MARGIN)),
            ruler,
            shots,
            keys,
            titles,
            music,
            graph,
        };
        let hover = self.timeline_input(&response, &mut layout);
        self.timeline.layout = Some(layout);

        let painter = ui.painter_at(tracks);
        painter.rect_filled(tracks.with_min_y(shots.top()), 0.0, theme::WELL);
        self.paint_ruler(&painter, &layout);
        let plot = self.paint_graph(&painter, &layout);
        self.paint_shots(&painter, &layout, hover);
        self.paint_keys(&painter, &layout, hover);
        let grip = if let Some(Hover::Grip(grip)) = hover { Some(grip) } else { None };
        self.paint_finish(
            &painter,
            &layout,
            grip,
            self.controls.can_edit && hover.is_some() && ui.rect_contains_pointer(shots),
        );
        self.paint_timeline_gesture(&painter, &layout);
        self.paint_playhead(&painter, &layout);
        plot.into_iter().for_each(|plot| plot.paint_words(&painter));
        response.context_menu(|ui| {
            let on_key = ui.data_mut(|data| data.get_temp(response.id)).unwrap_or(false);
            if on_key { self.controls.key_menu(ui, self.project) } else { self.controls.shot_menu(ui) }
        });
    }

    fn time_axis(&self, x: Rangef) -> Axis {
        let (duration, time) = (self.project.sampler().duration(), self.project.cursor.time);
        // The axis holds still under a drag, or the key would run away from the pointer.
        let kept = self.timeline.layout.filter(|_| self.timeline.zoomed || self.timeline.is_dragging());
        let mut axis = kept.map_or(Axis::fitting(duration, x), |layout| Axis { x, ..layout.axis });
        if self.playback.is_playing() && !(axis.start..=axis.end()).contains(&time) {
            axis.start = time;
        }
        axis
    }
}
