//! Bakes a document into another tool's file.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use glam::{DQuat, DVec3};

use super::bake::{Baked, Frame, Placement};
use super::disk::write_file;
use super::formats::{
    chan, colmap, csv, fbx, gltf, gpx, hlae, instant_ngp, kml, nerfstudio, supersplat, trajectory, usd,
};
use super::globe::Globe;
use super::report::{ExchangeError, Fault, Note, fail};
use super::{EulerOrder, Format};
use crate::files;
use crate::path::{CHANNELS, Document, FOV, UpAxis};
use crate::scene::{Georeference, Scene, Unit};

/// From here on, rounding to 32 bits can move a position by a thousandth of a unit.
const LARGEST_SAFE_F32: f64 = 16_384.0;

#[derive(Clone, Debug, PartialEq)]
pub struct ExportOptions {
    pub format: Format,
    pub fps: f64,
    /// The point of the scene that becomes the file's origin.
    pub origin: DVec3,
    /// Leaves the world unturned, although the format has an up axis of its own.
    pub keep_up: bool,
    pub euler_order: EulerOrder,
    /// The least and the greatest depth of the scene in any frame, where the scene is known.
    pub seen_depths: Option<[f64; 2]>,
    /// The length of the scene's unit.
    pub metres: f64,
    pub georeference: Option<Georeference>,
}

impl ExportOptions {
    pub fn new(format: Format, document: &Document) -> Self {
        Self {
            format,
            fps: document.fps,
            origin: DVec3::ZERO,
            keep_up: false,
            euler_order: EulerOrder::default(),
            seen_depths: None,
            metres: document.staging.unit.unwrap_or(1.0),
            georeference: None,
        }
    }

    /// With the unit of the path's scene, and its place on the globe.
    pub fn in_scene(self, scene: &Scene) -> Self {
        Self { metres: scene.unit.metres, georeference: scene.georeference.clone(), ..self }
    }

    /// Why the file cannot be written, whatever its name.
    pub fn obstacle(&self) -> Option<Note> {
        Globe::new(self.georeference.as_ref())
            .err()
            .filter(|_| self.format.is_geographic())
            .map(|fault| Note::loss(fault.into_cause()))
    }

    /// The up axis of the file.
    pub fn up(&self, document: &Document) -> UpAxis {
        match self.format {
            _ if self.keep_up => document.up,
            Format::Usd if document.up != UpAxis::Z => UpAxis::Y,
            format => format.fixed_up().unwrap_or(document.up),
        }
    }
}

/// Writes the file, or for COLMAP the folder, and returns the number of frames.
pub fn export(document: &Document, path: &Path, options: &ExportOptions) -> Result<usize, ExchangeError> {
    for scene in document.sources().files() {
        protect_scene(scene, path, options.format)?;
    }
    write(document, path, options).map_err(|fault| fault.in_file(path))
}

/// Everything that writing `path` in this format replaces.
pub fn output_files(path: &Path, format: Format) -> Vec<PathBuf> {
    let model = (format == Format::Colmap).then(|| colmap::model_files(colmap::output_folder(path)));
    [path.to_owned()].into_iter().chain(model.into_iter().flatten()).collect()
}

/// Refuses to write `path` if that would replace the scene, or a file that the scene names.
pub fn protect_scene(scene: &Path, path: &Path, format: Format) -> Result<(), ExchangeError> {
    let outputs = output_files(path, format);
    let Some((output, input)) = files::find_clash(&outputs, || Scene::files(scene)) else { return Ok(()) };
    let what = if input == scene { "the path's scene" } else { "a part of the path's scene" };
    Err(Fault::new(format_args!("this is {what}, which the camera would overwrite; choose another name"))
        .in_file(output))
}

fn write(document: &Document, path: &Path, options: &ExportOptions) -> Result<usize, Fault> {
    let (up, mut document) = (options.up(document), Cow::Borrowed(document));
    if !options.format.holds_shift() && document.shots.iter().any(|shot| shot.verticals) {
        // Tilted, the camera still shows what it was aimed at.
        document.to_mut().shots.iter_mut().for_each(|shot| shot.verticals = false);
    }
    let document = &*document;
    let origin = if options.format.is_geographic() { DVec3::ZERO } else { options.origin };
    let placement = Placement::new(options.format, origin, document.up, up).of_path(document);
    let fps = if options.format == Format::SuperSplat { supersplat::frame_rate(options.fps) } else { options.fps };
    let baked = Baked::new(document, fps, placement, up, options.seen_depths)?;
    let extension = files::ending(path);
    match options.format {
        Format::Gltf => {
            let bytes = gltf::encode(&baked, extension != "gltf")?;
            write_file(path, |out| out.write_all(&bytes))
        }
        Format::Usd if extension == "usdc" || extension == "usdz" => fail!("USD is written as text; name it .usda"),
        Format::Usd => write_file(path, |out| usd::write(out, &baked, options.metres)),
        Format::Fbx => write_file(path, |out| fbx::write(out, &baked, options.metres)),
        Format::Hlae => write_file(path, |out| hlae::write(out, &baked)),
        Format::InstantNgp => write_file(path, |out| instant_ngp::write(out, &baked)),
        Format::SuperSplat => write_file(path, |out| supersplat::write(out, &baked)),
        Format::Kml if extension == "kmz" => fail!("KML is written as text; name it .kml"),
        Format::Kml => {
            let views = on_globe(&baked.with_sharp_cuts(), options)?;
            write_file(path, |out| kml::write(out, &baked, &views))
        }
        Format::Gpx => {
            let places = Vec::from_iter(on_globe(&baked.frames, options)?.into_iter().map(|(_, place, _)| place));
            write_file(path, |out| gpx::write(out, &baked, &places))
        }
        Format::Nerfstudio => write_file(path, |out| nerfstudio::write(out, &baked)),
        Format::Colmap => colmap::write(path, &baked),
        Format::Tum => write_file(path, |out| trajectory::write_tum(out, &baked)),
        Format::Osg => write_file(path, |out| trajectory::write_osg(out, &baked)),
        Format::Chan => write_file(path, |out| chan::write(out, &baked, options.euler_order)),
        Format::Csv => write_file(path, |out| csv::write(out, &baked)),
        other => fail!("{} files can be imported, but not written", other.label()),
    }?;
    Ok(baked.frames.len())
}

/// Each frame with its place on the globe, and its rotation among east, north and up there.
fn on_globe(frames: &[Frame], options: &ExportOptions) -> Result<Vec<(Frame, DVec3, DQuat)>, Fault> {
    let globe = Globe::new(options.georeference.as_ref())?;
    let view = |frame: &Frame| {
        let place = (globe.to_globe)(frame.pose.position)?;
        Some((*frame, place, globe.scene_from_local(place)?.conjugate() * frame.pose.rotation))
    };
    let lost =
        |frame: &Frame| Fault::new(format_args!("at {:.2} s the camera is outside the scene's projection", frame.time));
    frames.iter().map(|frame| view(frame).ok_or_else(|| lost(frame))).collect()
}

/// The corners of the box round the keys.
pub fn key_bounds(document: &Document) -> Option<(DVec3, DVec3)> {
    let positions = document.shots.iter().flat_map(|shot| &shot.keys).map(|key| (key.position, key.position));
    positions.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// A round point near the middle of the path.
pub fn suggested_origin(document: &Document) -> DVec3 {
    key_bounds(document).map_or(DVec3::ZERO, |(min, max)| {
        let step = 10f64.powf(min.distance(max).max(1.0).log10().floor());
        (document.staging.levelled_from_file().conjugate() * min.midpoint(max) / step).round() * step + 0.0
    })
}

/// What the file will not hold of this document, and how its coordinates will differ from the scene's.
pub fn export_notes(document: &Document, options: &ExportOptions) -> Vec<Note> {
    let (format, label, fps) = (options.format, options.format.label(), options.fps);
    let mut notes = Vec::new();
    let fovs = document.shots.iter().flat_map(|shot| &shot.keys).map(|key| (key.fov_degrees, key.fov_degrees));
    let Some((narrowest, widest)) = fovs.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { return notes };
    match (format.holds_fov(), narrowest < widest) {
        _ if format == Format::Gpx => notes.push(Note::loss("GPX holds only places, and not where the camera looks; KML does")),
        (false, false) => notes.push(Note::new(format!(
            "{label} holds no field of view; set the reader's to {widest:.1} degrees, vertical"
        ))),
        (false, true) => notes.push(Note::loss(format!(
            "{label} holds no field of view, so the zoom between {narrowest:.1} and {widest:.1} degrees is lost"
        ))),
        (true, true) if format == Format::Gltf => notes.push(Note::new(
            "the zoom needs a reader with KHR_animation_pointer, such as Blender 4.2; others keep the first field of view",
        )),
        _ => {}
    }
    let playing = || document.shots.iter().filter(|shot| !shot.muted && !shot.keys.is_empty());
    if !format.holds_shift() && playing().any(|shot| shot.verticals) {
        notes.push(Note::loss(format!(
            "{label} holds no lens shift, so the camera tilts and verticals lean; USD holds it"
        )));
    }
    let is_used = |index: usize, field: &str| {
        playing().any(|shot| {
            (field == "focus" && shot.focuses_on_target) || shot.keys.iter().any(|key| key.channels()[index].is_some())
        })
    };
    let lost = CHANNELS
        .iter()
        .enumerate()
        .skip(FOV + 1)
        .filter(|(index, it)| !format.holds(it.field) && is_used(*index, it.field));
    let lost: Vec<_> = lost.map(|(_, channel)| channel.label.to_lowercase()).collect();
    if !lost.is_empty() {
        notes.push(Note::loss(format!("{label} holds no {}; a CSV table does", lost.join(", "))));
    }
    let reach = key_bounds(document)
        .map_or(0.0, |(min, max)| (min - options.origin).abs().max((max - options.origin).abs()).max_element());
    if reach >= LARGEST_SAFE_F32
        && matches!(format, Format::Gltf | Format::Fbx | Format::Chan | Format::Nerfstudio | Format::InstantNgp)
    {
        let step = (reach as f32).next_up() - reach as f32;
        let holder = if format.names_cameras() { &format!("{label} holds") } else { "this format's readers hold" };
        let text =
            format!("{holder} 32-bit positions, which move in steps of {step:.3} this far out; shift the origin");
        notes.push(Note::loss(text).see("--origin auto"));
    }
    if options.origin != DVec3::ZERO {
        let [x, y, z] = options.origin.to_array();
        notes.push(Note::new(format!("the file's origin is ({x}, {y}, {z}) in the scene; shift the scene to match")));
    }
    if options.up(document) != document.up {
        let (from, to) = (document.up.name(), options.up(document).name());
        notes.push(
            Note::new(format!("the world is turned from {from} up to {to} up, as {label} expects")).see("--keep-up"),
        );
    }
    if document.staging.level.is_some() {
        notes.push(Note::new("the camera matches the scene's file, which is not level"));
    }
    if format == Format::SuperSplat {
        notes.extend(supersplat::notes(document));
    }
    if format == Format::Fbx && options.metres != 1.0 {
        let unit = Unit::stated(options.metres).name();
        notes.push(Note::new(format!("the scene is taken to be in {unit}, and FBX holds real lengths")));
    }
    if format == Format::Chan {
        let order = options.euler_order.name();
        let text =
            format!("{label} holds no rate or rotation order; set the reader to {fps} frames a second and {order}");
        notes.push(Note::new(text).see("--order"));
    }
    notes
}
