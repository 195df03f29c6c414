//! `flypath route`

use std::path::PathBuf;

use clap::ValueHint;
use glam::DVec3;
use serde_json::json;

use super::planning::{self, Site};
use super::{Failure, Outcome, inputs, output, values};
use crate::path::limits::MAX_COORDINATE;
use crate::path::{Document, Sampler, ShotSampler, UpAxis};
use crate::plan::{self, Method, PlanError, Viewer};

const EXAMPLES: &str = "\
Examples:
  flypath route dungeon.obj --from 40,12,0 --to 20,16,-65 --clearance 0.5 -o flight.flypath
  flypath route hills.glb --from -80,0,20 --to 60,0,-45 --surface shortest --height 3 -o pass.flypath
  flypath route house.ifc --walk --from 2,-3,0 --to 6,-14,3.1 -o upstairs.flypath
  flypath route --from 0,2,50 --to 3,2,-12 -o arrival.flypath     In the built-in scene";

/// Find a way between two places: through the air, on foot or along a surface
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The scene file [default: the built-in scene]
    #[arg(value_hint = ValueHint::FilePath)]
    scene: Option<PathBuf>,
    /// The start
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    from: DVec3,
    /// The goal
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    to: DVec3,
    /// The path file to write
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// The distance to keep from the scene [default: one that suits the scene]
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = values::distance)]
    clearance: Option<f64>,
    /// Go on foot; the start and the goal are on the floor or over it
    #[arg(long, conflicts_with = "surface")]
    walk: bool,
    /// The height of the eyes over the floor [default: 1.7 m]
    #[arg(long, value_name = "H", requires = "walk", allow_negative_numbers = true, value_parser = height)]
    eye: Option<f64>,
    /// Plan among the things that this animation clip moves; * is all of them
    #[arg(long, value_name = "NAME")]
    clip: Option<String>,
    /// Travel along the surface, between the points of it that are nearest to the start and the goal
    #[arg(long, value_name = "METHOD")]
    surface: Option<Surface>,
    /// How far above the surface to fly [default: one that suits the scene]
    #[arg(long, value_name = "H", requires = "surface", allow_negative_numbers = true, value_parser = height)]
    height: Option<f64>,
    /// The world's up axis [default: the usual one for the scene's format]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = planning::up_axis())]
    up: Option<UpAxis>,
    /// An object or an IFC class to leave out, such as IfcDoor; may be given several times
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Allow OUT to replace a file that the scene names
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Surface {
    /// The exact shortest path
    Shortest,
    /// The cut by the plane that holds both ends and their mean normal
    Plane,
    /// From each vertex, the edge that points most nearly at the goal
    Greedy,
    /// A straight line in the parameters of a free-form surface
    Parametric,
}

fn height(text: &str) -> Result<f64, String> {
    let height = values::number(text, -MAX_COORDINATE..=MAX_COORDINATE)?;
    if height > 0.0 { Ok(height) } else { Err("must be more than 0, or the camera would be in the ground".to_owned()) }
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    inputs::protect_inputs(&args.output, args.scene.as_deref(), args.force)?;
    planning::require_path_name(&args.output)?;
    let mut document = Document { scene: args.scene.clone(), clip: args.clip.clone(), ..Document::default() };
    document.staging.hide.clone_from(&args.hide);
    let mut site = Site::load(&document, args.clearance)?;
    let scene = site.obstacles.scene();
    if let Some(name) = args.clip.as_ref().filter(|name| scene.clip_index(name).is_none()) {
        let names = Vec::from_iter(scene.clips.iter().map(|clip| format!("{:?}", clip.name)));
        let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        return Err(Failure::bad_input(format!("--clip: the scene has no clip {name:?}; it has {names}")));
    }
    site.up = args.up.unwrap_or(site.obstacles.scene().up);
    let ends = [args.from, args.to];
    let found = match args.surface {
        None if args.walk => {
            site.hide_doors(&mut document);
            let eye_height = args.eye.unwrap_or(site.obstacles.scene().eye_height_for(args.from.distance(args.to)));
            if args.clearance.is_none() {
                site.clearance = site.clearance.min(eye_height / 2.0);
            }
            site.plan(|planner| {
                let walked = plan::walk(&Viewer::new(planner, &document), &ends, eye_height, None)?;
                if walked.keys.len() < 2 {
                    return Err(PlanError::SamePlace);
                }
                Ok((planner.cross(walked, 0.0, Some(eye_height))?, None))
            })?
        }
        None => site.plan(|planner| Ok((planner.cross(plan::route(planner, ends)?, 0.0, None)?, None)))?,
        Some(surface) => {
            let method = match surface {
                Surface::Shortest => Method::Shortest,
                Surface::Plane => Method::Plane,
                Surface::Greedy => Method::Greedy,
                Surface::Parametric => Method::Parametric,
            };
            let height = args.height.unwrap_or(plan::default_height(site.obstacles.scene()).max(2.0 * site.clearance));
            if args.clearance.is_none() {
                site.clearance = site.clearance.min(height / 2.0);
            }
            site.plan(|planner| {
                let track = plan::track(planner, ends, method, height)?;
                Ok((planner.cross(track.shot, 0.0, None)?, Some(track.surface_length)))
            })?
        }
    };
    let (shot, surface_length) = match found {
        Ok(found) => found,
        Err(
            error @ (PlanError::SamePlace | PlanError::NoSurface | PlanError::NoFreeForm | PlanError::TooLow { .. }),
        ) => {
            return Err(error.into());
        }
        Err(error) => {
            output::note(format_args!("no route: {error}"));
            site.mention_doors("add --hide IfcDoor");
            return Ok(Outcome::Problems);
        }
    };
    (document.shots, document.up, document.clearance) = (vec![shot], site.up, Some(site.clearance));
    document.save(&args.output)?;

    let (keys, duration) = (document.key_count(), document.duration());
    let length = Sampler::new(&document).shot(0).map_or(0.0, ShotSampler::length);
    if args.json {
        let mut result = json!({"keys": keys, "length": length, "duration": duration, "clearance": site.clearance});
        if let Some(length) = surface_length {
            result["surface_length"] = length.into();
        }
        output::print_json(&result)?;
    } else {
        let (file, length) = (args.output.display(), plan::words::length(length));
        output::print(|out| writeln!(out, "{file}: {keys} keys, {length} units, {duration:.1} s"))?;
    }
    Ok(Outcome::Success)
}
