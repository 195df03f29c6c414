//! `flypath convert`

use std::path::PathBuf;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::DVec3;

use super::output::{self, counted};
use super::progress_line::with_progress;
use super::{Failure, Outcome, inputs, values};
use crate::blender;
use crate::exchange::{
    self, CameraAxes, EulerOrder, ExchangeError, ExportOptions, Format, ImportOptions, Imported, Note, Site, Tolerance,
};
use crate::path::limits::MAX_COORDINATE;
use crate::path::{Document, Number, UpAxis};
use crate::plan::{self, Obstacles};
use crate::scene::{Scene, Spatial};

const EXAMPLES: &str = "\
Examples:
  flypath convert tour.flypath camera.glb                       For Blender or three.js
  flypath convert tour.flypath tour.blend                       A Blender project with the scene, ready to render
  flypath convert tour.flypath camera.fbx                       For Unreal, Unity, Maya or 3ds Max
  flypath convert hike.gpx hike.flypath --scene valley.tif      A track onto a terrain
  flypath convert tour.flypath model --to colmap --fps 10       A COLMAP model in a folder
  flypath convert survey.flypath camera.glb --origin auto       From map coordinates
  flypath convert walk.txt walk.flypath --from tum --fit 0.01,1    A recording as few keys";

const READING: &str = "Reading other tools' files";
const WRITING: &str = "Writing other tools' files";

/// Import, export or convert a camera path
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The file to read, or the folder of a COLMAP model
    #[arg(value_name = "IN", value_hint = ValueHint::AnyPath)]
    input: PathBuf,
    /// The file to write, or the folder of a COLMAP model
    #[arg(value_name = "OUT", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// The format of IN [default: from its name and content]
    #[arg(long, value_name = "FORMAT", value_parser = format(), ignore_case = true)]
    from: Option<Format>,
    /// The format of OUT [default: from its name]
    #[arg(long, value_name = "FORMAT", value_parser = target(), ignore_case = true)]
    to: Option<Target>,
    /// Frames a second of OUT [default: the path's frame rate]
    #[arg(long, value_name = "N", value_parser = values::fps, allow_negative_numbers = true)]
    fps: Option<f64>,
    /// Reduce the poses to few keys, with at most this error in position and in angle
    #[arg(long, value_name = "DISTANCE,DEGREES", value_parser = tolerance, allow_hyphen_values = true)]
    fit: Option<Tolerance>,
    /// The order in which a .chan file's angles apply; Blender's is xyz [default: zxy, as in Nuke]
    #[arg(long, ignore_case = true)]
    order: Option<EulerOrder>,
    /// Allow OUT to replace IN, or a file that is read with it
    #[arg(long)]
    force: bool,

    /// The axes of the file's camera [default: the format's]
    #[arg(long, ignore_case = true, help_heading = READING)]
    axes: Option<CameraAxes>,
    /// The file's up axis; its coordinates stay as they are [default: the format's, or from the poses]
    #[arg(long, value_name = "AXIS", value_parser = up_axis(), allow_hyphen_values = true, help_heading = READING)]
    up: Option<UpAxis>,
    /// Multiply positions by this
    #[arg(long, value_name = "FACTOR", value_parser = positive, allow_negative_numbers = true, help_heading = READING)]
    scale: Option<f64>,
    /// Poses a second, for a file without times [default: --fps, or the format's usual rate]
    #[arg(long, value_name = "N", value_parser = values::fps, allow_negative_numbers = true, help_heading = READING)]
    rate: Option<f64>,
    /// Take only this one of the cameras in a glTF, FBX or USD file
    #[arg(long, value_name = "NAME", help_heading = READING)]
    camera: Option<String>,
    /// Take a nerfstudio path's frames, and not its keys
    #[arg(long, help_heading = READING)]
    baked: bool,
    /// Do not turn jumps into cuts
    #[arg(long, help_heading = READING)]
    no_cuts: bool,
    /// The scene for the new path file to name, or for longitudes and latitudes to lie on
    #[arg(long, value_name = "FILE", help_heading = READING)]
    scene: Option<PathBuf>,

    /// The point of the scene that becomes the file's origin; `auto` is a round one near the path
    #[arg(long, value_name = "X,Y,Z|auto", value_parser = origin, allow_hyphen_values = true, help_heading = WRITING)]
    origin: Option<Origin>,
    /// Do not turn the world to the format's up axis
    #[arg(long, help_heading = WRITING)]
    keep_up: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    Auto,
    At(DVec3),
}

#[derive(Clone, Copy)]
enum Target {
    Camera(Format),
    BlenderProject,
}

fn named(name: &str) -> Option<Format> {
    Format::ALL.into_iter().find(|format| name.eq_ignore_ascii_case(format.name()))
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|name| named(&name).ok_or("no such format"))
}

fn target() -> impl TypedValueParser<Value = Target> {
    let cameras = Format::ALL.into_iter().filter(|format| format.can_export()).map(Format::name);
    PossibleValuesParser::new(cameras.chain(["blend"]))
        .map(|name| named(&name).map_or(Target::BlenderProject, Target::Camera))
}

fn up_axis() -> impl TypedValueParser<Value = UpAxis> {
    PossibleValuesParser::new(UpAxis::ALL.map(UpAxis::name))
        .try_map(|name| UpAxis::ALL.into_iter().find(|up| up.name() == name).ok_or("no such axis"))
}

fn positive(text: &str) -> Result<f64, String> {
    values::number(text, MAX_COORDINATE.recip()..=MAX_COORDINATE)
}

fn tolerance(text: &str) -> Result<Tolerance, String> {
    let (distance, degrees) = text.split_once(',').ok_or("write a distance and an angle, such as 0.01,1")?;
    Ok(Tolerance {
        distance: positive(distance).map_err(|cause| format!("the distance: {cause}"))?,
        degrees: values::number(degrees, 1e-9..=180.0).map_err(|cause| format!("the angle: {cause}"))?,
    })
}

fn origin(text: &str) -> Result<Origin, String> {
    if text == "auto" { Ok(Origin::Auto) } else { values::point(text).map(Origin::At) }
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let target = match args.to {
        Some(target) => target,
        None if crate::files::ending(&args.output) == "blend" => Target::BlenderProject,
        None => Target::Camera(exchange::output_format(&args.output).map_err(|error| ask(error, "--to"))?),
    };
    // Like a path file, a project is one file that names a scene, and keeps the scene's coordinates.
    let to = if let Target::Camera(format) = target { format } else { Format::Flypath };
    let imported = import(&args)?;
    refuse_idle_options(&args, &imported, to)?;
    // Unlike IN, a scene is never meant to be replaced.
    for scene in args.scene.as_deref().into_iter().chain(imported.document.sources().files()) {
        exchange::protect_scene(scene, &args.output, to)?;
    }
    let sources = || [&args.input].into_iter().chain(&imported.companions).cloned().collect();
    inputs::protect_files(&exchange::output_files(&args.output, to), sources, args.force)?;
    imported.notes.iter().for_each(warn);

    let mut document = imported.document;
    if let Some(scene) = args.scene.as_ref().filter(|scene| !scene.is_file()) {
        output::warn(format_args!("{}: there is no such scene file, though the path will name it", scene.display()));
    }
    if let Some(scene) = &args.scene {
        document.clip =
            document.clip.filter(|_| imported.format == Format::Flypath).or_else(|| Scene::usual_clip_of(scene));
        document.scene = Some(scene.clone());
    }
    let mut report = Vec::new();
    if let Some(tolerance) = args.fit {
        let fitted =
            with_progress("Fitting", |progress| exchange::fit(&document, imported.follow, tolerance, progress))?;
        fitted.notes.iter().for_each(warn);
        document = fitted.document;
        let (keys, poses) = (counted(document.key_count(), "key"), counted(fitted.poses, "pose"));
        report.push(format!("Fitted {keys} to {poses}; the largest errors are {}", fitted.deviation));
    }
    let written = match target {
        Target::BlenderProject => make_project(&args, &document)?,
        Target::Camera(Format::Flypath) => save(&args, &document)?,
        Target::Camera(format) => export(&args, &document, format)?,
    };
    let (shots, secs) = (counted(document.shots.len(), "shot"), Number((document.duration() * 1e3).round() / 1e3));
    report.push(format!("Wrote {}: {written}, {shots}, {secs} s", args.output.display()));
    output::print(|out| report.iter().try_for_each(|line| writeln!(out, "{line}")))?;
    Ok(Outcome::Success)
}

/// The scene is loaded only for a file that turns out to need it.
fn import(args: &Args) -> Result<Imported, Failure> {
    let imported = match (exchange::import(&args.input, &import_options(args)), &args.scene) {
        (Err(ExchangeError::NeedsScene { .. }), Some(scene)) => {
            let scene = inputs::load_scene(&Document { scene: Some(scene.clone()), ..Document::default() })?;
            let site = Site(with_progress("Indexing", |progress| Spatial::new(scene.into(), progress))?.into());
            exchange::import(&args.input, &ImportOptions { site: Some(site), ..import_options(args) })
        }
        (Err(error @ ExchangeError::NeedsScene { .. }), None) => {
            return Err(Failure::bad_input(format!("{error}; name one with --scene")));
        }
        (imported, _) => imported,
    };
    imported.map_err(|error| ask(error, "--from"))
}

fn import_options(args: &Args) -> ImportOptions {
    ImportOptions {
        site: None,
        format: args.from,
        axes: args.axes,
        up: args.up,
        scale: args.scale.unwrap_or(1.0),
        fps: args.fps,
        rate: args.rate,
        euler_order: args.order,
        camera: args.camera.clone(),
        prefer_frames: args.baked,
        find_cuts: !args.no_cuts,
    }
}

/// An option that would do nothing is a misunderstanding, and the result would not be what was meant.
fn refuse_idle_options(args: &Args, imported: &Imported, to: Format) -> Result<(), Failure> {
    let (from, lacks_times) = (imported.format, imported.rate.is_some());
    let (is_free, in_coordinates) =
        (from != Format::Flypath && !imported.is_placed, "reading another tool's coordinates");
    let writes_coordinates = to != Format::Flypath && !to.is_geographic();
    let (imports, exports) = (from != Format::Flypath, to != Format::Flypath);
    let (reading, writing) = ("reading another tool's file", "writing another tool's coordinates");
    let options = [
        ("--axes", args.axes.is_some(), is_free, in_coordinates),
        ("--up", args.up.is_some(), is_free, in_coordinates),
        ("--scale", args.scale.is_some(), is_free, in_coordinates),
        ("--no-cuts", args.no_cuts, imports, reading),
        ("--rate", args.rate.is_some(), lacks_times, "reading a file that has no times"),
        ("--camera", args.camera.is_some(), from.names_cameras(), "reading glTF, FBX or USD"),
        ("--baked", args.baked, from == Format::Nerfstudio, "reading a nerfstudio path"),
        ("--order", args.order.is_some(), from == Format::Chan || to == Format::Chan, ".chan files"),
        (
            "--scene",
            args.scene.is_some(),
            !exports || imported.is_placed || to.is_geographic(),
            "writing a path file, or for longitudes and latitudes",
        ),
        ("--origin", args.origin.is_some(), writes_coordinates, writing),
        ("--keep-up", args.keep_up, writes_coordinates, writing),
    ];
    match options.into_iter().find(|&(_, is_given, applies, _)| is_given && !applies) {
        Some((option, .., purpose)) => Err(Failure::bad_input(format!("{option} is only for {purpose}"))),
        None => Ok(()),
    }
}

fn save(args: &Args, document: &Document) -> Result<String, Failure> {
    document.save(&args.output)?;
    Ok(counted(document.key_count(), "key"))
}

fn make_project(args: &Args, document: &Document) -> Result<String, Failure> {
    let document = Document { fps: args.fps.unwrap_or(document.fps), ..document.clone() };
    let scene = std::sync::Arc::new(inputs::load_scene(&document)?);
    let frames =
        with_progress("Exporting", |progress| blender::write_project(&document, &scene, &args.output, progress))?;
    blender::notes(&document, &scene).iter().for_each(output::warn);
    Ok(format!("{} at {} a second", counted(frames as usize, "frame"), Number(document.fps)))
}

fn export(args: &Args, document: &Document, format: Format) -> Result<String, Failure> {
    let origin = match args.origin {
        None => DVec3::ZERO,
        Some(Origin::Auto) => exchange::suggested_origin(document),
        Some(Origin::At(point)) => point,
    };
    let (keep_up, euler_order) = (args.keep_up, args.order.unwrap_or_default());
    let options = ExportOptions { origin, keep_up, euler_order, ..ExportOptions::new(format, document) };
    let options = if format.needs_scene() { in_scene(options, document)? } else { options };
    let frames = exchange::export(document, &args.output, &options)?;
    exchange::export_notes(document, &options).iter().for_each(warn);
    Ok(format!("{} at {} a second", counted(frames, "frame"), Number(options.fps)))
}

/// Where the path's scene is not at hand, the options stay as they are: most cameras can be written without it.
fn in_scene(options: ExportOptions, document: &Document) -> Result<ExportOptions, Failure> {
    if document.scene.is_none() {
        return Ok(options);
    }
    with_progress("Reading", |progress| {
        let scene = match Scene::load_all(&document.sources(), progress) {
            Ok(scene) => scene.staged(&document.staging),
            Err(error) if options.format.is_geographic() => return Err(error.into()),
            Err(_) => return Ok(options),
        };
        let options = options.in_scene(&scene);
        if options.format.is_geographic() {
            return Ok(options);
        }
        let obstacles = Obstacles::new(Spatial::new(scene.into(), progress)?.into(), document.clip.as_deref());
        Ok::<_, Failure>(ExportOptions {
            seen_depths: Some(plan::seen_depths(document, &obstacles, progress)?),
            ..options
        })
    })
}

fn warn(note: &Note) {
    output::warn(format_args!("{}{}", note.text, note.option.map_or(String::new(), |option| format!(" ({option})"))));
}

/// Adds the option that settles an ambiguity.
fn ask(error: ExchangeError, option: &str) -> Failure {
    match error {
        ExchangeError::Ambiguous { .. } => Failure::bad_input(format!("{error}; say which with {option}")),
        other => other.into(),
    }
}
