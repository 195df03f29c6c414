//! `flypath info`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use glam::DVec3;
use serde_json::{Value, json};

use super::{Failure, Outcome, inputs, output};
use crate::foreign::Foreign;
use crate::path::{Document, Number, Sampler};
use crate::scene::{self, Names, Scene};

const EXAMPLES: &str = "\
Examples:
  flypath info gallery.glb              Triangles, bounds and clips of a scene
  flypath info tour.flypath --json      Shots, keys and duration, for a script";

/// Describe a scene or a path file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The scene or path file
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// List a scene's objects, by the names that a path's `hide` takes
    #[arg(long)]
    objects: bool,
}

/// One thing about a file: its name, its value for a script, and its value for a person.
type Fact = (&'static str, Value, String);

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let facts = if Scene::is_scene_file(&args.file) {
        let scene = inputs::load_scene(&Document { scene: Some(args.file.clone()), ..Document::default() })?;
        of_scene(&scene).into_iter().chain(args.objects.then(|| tree(&scene))).collect()
    } else if args.objects {
        return Err(Failure::bad_input("--objects is only for a scene"));
    } else {
        of_path(&inputs::load_path(&args.file).map_err(|failure| of_unknown_kind(&args.file).unwrap_or(failure))?)
    };
    if args.json {
        output::print_json(&facts.into_iter().map(|(name, value, _)| (name, value)).collect())?;
    } else {
        output::print(|out| facts.iter().try_for_each(|(name, _, text)| writeln!(out, "{name:11}{text}")))?;
    }
    Ok(Outcome::Success)
}

/// What is wrong with a file that was never meant as a path file. The reader's complaint would only confuse.
fn of_unknown_kind(file: &Path) -> Option<Failure> {
    let ending = file.extension()?.to_string_lossy().to_lowercase();
    (file.is_file() && Foreign::of(file).is_none() && !matches!(&*ending, "flypath" | "json")).then(|| {
        Failure::bad_input(format!(
            "{}: this is neither a path file nor a scene (.{}); `flypath convert` reads other tools' cameras",
            file.display(),
            scene::EXTENSIONS.join(", .")
        ))
    })
}

fn of_scene(scene: &Scene) -> Vec<Fact> {
    let (min, max) = (scene.bounds.min, scene.bounds.max);
    // Six figures of the scene's size, however far it is from the origin.
    let decimals = (5.0 - scene.bounds.diagonal().log10().floor()).max(0.0) as i32;
    let corner = |corner: DVec3| corner.to_array().map(|value| rounded(value, decimals).to_string()).join(",");
    let projection = scene.georeference.as_ref().and_then(|it| it.projection.as_ref()).map(|it| it.definition());
    let clips = scene.clips.iter().map(|clip| json!({"name": clip.name, "duration": clip.duration}));
    let names: Vec<_> =
        scene.clips.iter().map(|clip| format!("{:?} ({})", clip.name, seconds(clip.duration))).collect();
    vec![
        count("triangles", scene.triangle_count()),
        count("points", scene.drawn_point_count() + scene.splat_count()),
        count("splats", scene.splat_count()),
        count("objects", scene.object_count() as u64),
        ("bounds", json!([min.to_array(), max.to_array()]), format!("{} to {}", corner(min), corner(max))),
        ("up", scene.up.name().into(), scene.up.name().into()),
        ("unit", scene.unit.metres.into(), scene.unit.name() + if scene.unit.is_stated { "" } else { " (a guess)" }),
        ("projection", json!(projection), projection.unwrap_or("none").into()),
        ("clips", clips.collect(), if names.is_empty() { "none".into() } else { names.join(", ") }),
    ]
}

fn tree(scene: &Scene) -> Fact {
    let (names, mut entries, mut text) = (Names::new(scene), Vec::new(), scene.objects[0].name.clone());
    for (index, depth) in scene.outline(|_| true).into_iter().skip(1) {
        let (object, address) = (&scene.objects[index], names.address(index));
        let class = Some(&object.class).filter(|class| !class.is_empty());
        text += &format!("\n{:indent$}{address}", "", indent = 11 + 2 * depth.min(20));
        entries.push(json!({"name": object.name, "class": class, "depth": depth, "hide": address}));
    }
    ("tree", entries.into(), text)
}

fn of_path(document: &Document) -> Vec<Fact> {
    let scene = document.scene.as_ref().map(|scene| scene.display().to_string());
    let [width, height] = document.size;
    vec![
        count("shots", document.shots.len() as u64),
        count("keys", document.key_count() as u64),
        ("duration", document.duration().into(), seconds(document.duration())),
        count("frames", Sampler::new(document).film_frames(document.fps)),
        ("fps", document.fps.into(), rounded(document.fps, 3).to_string()),
        ("size", json!(document.size), format!("{width}x{height}")),
        ("up", document.up.name().into(), document.up.name().into()),
        ("scene", json!(scene), scene.unwrap_or("built in".into())),
    ]
}

fn count(name: &'static str, count: u64) -> Fact {
    (name, count.into(), count.to_string())
}

fn seconds(secs: f64) -> String {
    format!("{} s", rounded(secs, 3))
}

fn rounded(value: f64, decimals: i32) -> Number {
    let scale = 10_f64.powi(decimals);
    // Adding zero turns -0 into 0.
    Number((value * scale).round() / scale + 0.0)
}
