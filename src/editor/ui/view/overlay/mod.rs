//! The lines and dots that show the path in the view. Each layer is rebuilt only when what it shows has changed.

mod subjects;

use egui::Color32;
use glam::DVec3;

use super::hover::Hover;
use super::trace::{Sample, Version};
use super::{Mode, Projection, View};
use crate::editor::jobs::analysis::{Analysis, Stamp};
use crate::editor::model::preferences::Preferences;
use crate::editor::model::project::Project;
use crate::editor::model::stage::Stage;
use crate::editor::ui::theme;
use crate::path::Pose;
use crate::path::keying::{KeyRef, Selection};
use crate::render::{Dot, Line, Overlay};
use crate::scene::{Bounds, Shared, Viewpoint};

const PATH_WIDTH: f32 = 2.6;
const COLLISION_WIDTH: f32 = 5.0;
/// Sizes of the small cameras, in egui points.
const KEY_SIZE: f64 = 24.0;
const PLAYHEAD_SIZE: f64 = 38.0;
/// More than this many would only be a blur, so longer paths show every n-th.
const MOST_FRUSTA: usize = 200;
const MOST_DOTS: usize = 2000;
const MOST_TICKS: f64 = 600.0;
/// More lines than these would slow a drag down.
const MOST_COLLISION_LINES: usize = 8000;
const MOST_EDGED_LINES: usize = 6000;

/// Overlays that change at different rates.
#[derive(Clone, Copy)]
pub enum Layer {
    /// The cameras that a capture was made with.
    Viewpoints,
    Object,
    Path,
    Camera,
    Keys,
    /// For the open tool; cleared when it closes.
    Tool,
}

/// What each layer was last built from.
#[derive(Default)]
pub struct Drawn {
    viewpoints: Option<Shared<Viewpoint>>,
    object: Option<Option<Bounds>>,
    path: Option<(Option<Version>, bool, Option<Stamp>)>,
    keys: Option<(u64, Projection, Selection, Hover, bool, Option<usize>)>,
    camera: Option<(Option<Pose>, Projection, u64, Hover)>,
}

fn is_new<T: PartialEq>(drawn: &mut Option<T>, now: T) -> bool {
    let changed = drawn.as_ref() != Some(&now);
    *drawn = Some(now);
    changed
}

pub fn rgba(colour: Color32) -> [u8; 4] {
    colour.to_srgba_unmultiplied()
}

fn line(from: DVec3, to: DVec3, colour: Color32, width: f32) -> Line {
    Line { from, to, colour: rgba(colour), width, dashed: false }
}

/// The corners are in the order of [`Bounds::corners`].
pub fn box_edges(corners: [DVec3; 8]) -> impl Iterator<Item = Line> {
    let edges = (0..8).flat_map(|corner| [1, 2, 4].map(|axis| (corner, corner | axis))).filter(|(from, to)| from != to);
    edges.map(move |(from, to)| line(corners[from], corners[to], theme::ACCENT, 1.6))
}

/// A pyramid with the camera's field of view and a peak on its top side; `size` is the length of its edges.
pub fn frustum(overlay: &mut Overlay, pose: &Pose, aspect: f64, size: f64, colour: Color32, width: f32) {
    let (pose, half_height) = (pose.tilted(), pose.half_height());
    let corner = DVec3::new(half_height * aspect, half_height, -1.0).normalize() * size;
    let place = |x: f64, y: f64| pose.position + pose.rotation * (corner * DVec3::new(x, y, 1.0));
    let corners = [place(-1.0, -1.0), place(1.0, -1.0), place(1.0, 1.0), place(-1.0, 1.0)];
    let sides = (0..4).flat_map(|index| [(pose.position, corners[index]), (corners[index], corners[(index + 1) % 4])]);
    let peak = [(place(-0.35, 1.0), place(0.0, 1.55)), (place(0.0, 1.55), place(0.35, 1.0))];
    overlay.lines.extend(sides.chain(peak).map(|(from, to)| line(from, to, colour, width)));
}

impl View {
    pub fn set_overlay(&mut self, layer: Layer, mut overlay: Overlay) {
        // A dark edge keeps a line readable on a white wall as on a night sky.
        let edge = |line: &Line| Line { colour: [10, 12, 16, line.colour[3] / 2], width: line.width + 2.0, ..*line };
        if overlay.lines.len() <= MOST_EDGED_LINES {
            overlay.lines.splice(0..0, overlay.lines.iter().map(edge).collect::<Vec<_>>());
        }
        self.overlays[layer as usize] = overlay;
    }

    pub(super) fn update_overlays(
        &mut self,
        project: &Project,
        stage: &Stage,
        analysis: &Analysis,
        preferences: &Preferences,
    ) {
        self.trace.update(project);
        let (revision, hover, mut projection) = (project.revision(), self.hover, self.projection());
        projection.pose = self.parked.map_or(projection.pose, |parked| parked.pose());
        let path = is_new(&mut self.drawn.path, (self.trace.version, preferences.colour_by_speed, analysis.checked()));
        let keys = is_new(
            &mut self.drawn.keys,
            (revision, projection, project.cursor.selection.clone(), hover, preferences.ghosts, project.current_shot()),
        );
        let camera = is_new(&mut self.drawn.camera, (project.pose(), projection, revision, hover));
        let bounds = stage.selected_bounds();
        if is_new(&mut self.drawn.object, bounds) {
            // A little out, or the object's own faces would dim them.
            let edges =
                bounds.into_iter().flat_map(|bounds| box_edges(bounds.grown(bounds.diagonal() * 0.003).corners()));
            self.set_overlay(Layer::Object, Overlay { lines: edges.collect(), dots: Vec::new() });
        }
        let viewpoints =
            stage.scene().filter(|_| !stage.hides_viewpoints).map(|scene| scene.viewpoints.clone()).unwrap_or_default();
        if self.drawn.viewpoints.as_ref().is_none_or(|drawn| **drawn != *viewpoints) {
            self.set_overlay(Layer::Viewpoints, viewpoints_overlay(&viewpoints));
            self.drawn.viewpoints = Some(viewpoints);
        }
        let source = OverlaySource { view: self, project, stage, analysis, preferences };
        let rebuilt = [
            path.then(|| (Layer::Path, source.path_overlay())),
            keys.then(|| (Layer::Keys, source.keys_overlay(&projection))),
            camera.then(|| (Layer::Camera, source.camera_overlay(&projection))),
        ];
        rebuilt.into_iter().flatten().for_each(|(layer, overlay)| self.set_overlay(layer, overlay));
    }
}

/// Small and faint, so that the path's own cameras stand out.
fn viewpoints_overlay(viewpoints: &[Viewpoint]) -> Overlay {
    let (mut overlay, colour) = (Overlay::default(), theme::WEAK.gamma_multiply(0.6));
    for &Viewpoint { position, rotation, range } in viewpoints.iter().step_by(viewpoints.len() / MOST_FRUSTA + 1) {
        frustum(&mut overlay, &Pose::new(position, rotation, 40.0), 1.4, 0.05 * range, colour, 1.0);
    }
    overlay
}

struct OverlaySource<'a> {
    view: &'a View,
    project: &'a Project,
    stage: &'a Stage,
    analysis: &'a Analysis,
    preferences: &'a Preferences,
}

impl OverlaySource<'_> {
    fn path_overlay(&self) -> Overlay {
        let (shots, sampler) = (&self.view.trace.shots, self.project.sampler());
        let speed = |pair: &[Sample]| pair[0].position.distance(pair[1].position) / (pair[1].time - pair[0].time);
        let pairs =
            || shots.iter().enumerate().flat_map(|(shot, samples)| samples.windows(2).map(move |pair| (shot, pair)));
        let fastest =
            self.preferences.colour_by_speed.then(|| pairs().map(|(_, pair)| speed(pair)).fold(1e-300, f64::max));
        let mut overlay = Overlay::default();
        overlay.lines.extend(pairs().filter(|(_, pair)| pair[0].position != pair[1].position).map(|(shot, pair)| {
            let colour = fastest.map_or(theme::shot_colour(self.project, shot), |fastest| {
                theme::speed_colour((speed(pair) / fastest) as f32)
            });
            line(pair[0].position, pair[1].position, colour, PATH_WIDTH)
        }));

        let ends: Vec<_> =
            shots.iter().filter_map(|samples| Some((samples.first()?.position, samples.last()?.position))).collect();
        let cuts = ends.windows(2).map(|cut| (cut[0].1, cut[1].0)).filter(|(from, to)| from != to);
        overlay.lines.extend(
            cuts.map(|(from, to)| Line { dashed: true, ..line(from, to, Color32::from_white_alpha(190), 1.4) }),
        );

        let tick_secs = (sampler.duration() / MOST_TICKS).ceil().max(1.0);
        let ticks = (1..).map(|tick| f64::from(tick) * tick_secs).take_while(|time| *time < sampler.duration());
        let tick = |pose: Pose| Dot { at: pose.position, colour: rgba(Color32::WHITE), radius: 1.9 };
        overlay.dots.extend(ticks.filter_map(|time| sampler.pose(time)).map(tick));
        self.add_subject_tracks(&mut overlay);
        self.add_collisions(&mut overlay);
        overlay
    }

    /// The findings may be a frame old, so their times are put on the path as it is now.
    fn add_collisions(&self, overlay: &mut Overlay) {
        let (sampler, colour) = (self.project.sampler(), rgba(theme::DANGER));
        let budget = (MOST_COLLISION_LINES / self.analysis.collisions().count().max(1)).max(1);
        for problem in self.analysis.collisions() {
            let Some(curve) = sampler.shot(problem.shot) else { continue };
            let (start, secs) = (problem.start - sampler.shot_range(problem.shot).start, problem.end - problem.start);
            let keys =
                curve.key_times().iter().skip_while(|&&time| time < start).take_while(|&&time| time < start + secs);
            let steps = (32 * (keys.take(budget).count() + 1)).min(budget);
            let at = |step: usize| curve.position(start + secs * step as f64 / steps as f64);
            let lines = (0..steps).map(|step| (at(step), at(step + 1))).filter(|(from, to)| from != to);
            overlay.lines.extend(lines.map(|(from, to)| Line {
                from,
                to,
                colour,
                width: COLLISION_WIDTH,
                dashed: false,
            }));
            // From afar, the way through a thin wall is less than a pixel long.
            overlay.dots.push(Dot { at: curve.position(start + secs / 2.0), colour, radius: 3.5 });
        }
    }

    fn keys_overlay(&self, projection: &Projection) -> Overlay {
        let (project, document) = (self.project, self.project.document());
        let mut overlay = Overlay::default();
        if self.preferences.ghosts {
            let frames = project.sampler().duration() * document.fps;
            let step = (frames / MOST_FRUSTA as f64).max(document.fps / 3.0).ceil();
            let times = (0..=(frames / step) as u32).map(|ghost| f64::from(ghost) * step / document.fps);
            for pose in times.filter_map(|time| project.sampler().pose(time)) {
                self.add_camera(&mut overlay, projection, &pose, 0.8 * KEY_SIZE, Color32::from_white_alpha(130), 1.0);
            }
        }
        let (nearest, bounds) = (self.stage.nearest_shown(), projection.rect.expand(KEY_SIZE as f32));
        let in_view = |point| {
            projection.depth(point) > nearest && projection.project(point).is_some_and(|at| bounds.contains(at))
        };
        let shown: Vec<_> = KeyRef::all(document).filter(|(_, key)| in_view(key.position)).collect();
        let [stride, dot_stride] = [MOST_FRUSTA, MOST_DOTS].map(|most| shown.len().div_ceil(most).next_power_of_two());
        let few_selected = project.cursor.selection.len() <= MOST_FRUSTA;
        let mut selected_on_top = Overlay::default();
        for (at, key) in shown {
            let (selected, hovered) = (project.cursor.selection.contains(&at), self.view.hover == Hover::Key(at));
            let (stands_out, count) = (hovered || (selected && few_selected), at.shot + at.key);
            if !stands_out && count % dot_stride != 0 {
                continue;
            }
            let colour = if selected { theme::ACCENT } else { theme::shot_colour(self.project, at.shot) };
            let overlay = if selected { &mut selected_on_top } else { &mut overlay };
            if let Some(pose) = (stands_out || count % stride == 0).then(|| project.key_pose(at)).flatten() {
                self.add_camera(overlay, projection, &pose, KEY_SIZE, colour, if stands_out { 1.8 } else { 1.3 });
            }
            let radius = if hovered {
                7.0
            } else if stands_out || stride == 1 {
                5.0
            } else {
                2.5
            };
            overlay.dots.push(Dot { at: key.position, colour: rgba(colour), radius });
        }
        overlay.lines.append(&mut selected_on_top.lines);
        overlay.dots.append(&mut selected_on_top.dots);
        self.add_targets(&mut overlay);
        overlay
    }

    fn camera_overlay(&self, projection: &Projection) -> Overlay {
        let mut overlay = Overlay::default();
        if let (Some(pose), Some(index)) = (self.project.pose(), self.project.current_shot()) {
            self.add_camera(&mut overlay, projection, &pose, PLAYHEAD_SIZE, Color32::WHITE, 1.8);
            self.add_sight(&mut overlay, &pose, index);
        }
        if let (Hover::Path(shot, time), Mode::Free) = (self.view.hover, self.view.mode) {
            let dot = |sampler: &crate::path::ShotSampler| Dot {
                at: sampler.position(time),
                colour: rgba(Color32::WHITE),
                radius: 4.0,
            };
            overlay.dots.extend(self.project.sampler().shot(shot).map(dot));
        }
        overlay
    }

    /// A frustum that is `points` large on the screen.
    fn add_camera(
        &self,
        overlay: &mut Overlay,
        projection: &Projection,
        pose: &Pose,
        points: f64,
        colour: Color32,
        width: f32,
    ) {
        let ([output_width, output_height], depth) = (self.project.document().size, projection.depth(pose.position));
        if depth > self.stage.nearest_shown() {
            let aspect = f64::from(output_width) / f64::from(output_height);
            frustum(overlay, pose, aspect, points * projection.units_per_point(depth), colour, width);
        }
    }
}
