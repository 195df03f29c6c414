//! `flypath tour`

use std::path::PathBuf;

use clap::ValueHint;

use super::planning::{self, Site};
use super::{Failure, Outcome, inputs, output, values};
use crate::path::{Document, UpAxis};
use crate::plan::{self, Style, TOUR_SECS, Viewer};

const EXAMPLES: &str = "\
Examples:
  flypath tour house.ifc -o tour.flypath                       Then: flypath render tour.flypath -o tour.mp4
  flypath tour flat.glb -o walk.flypath --style walk --seconds 90
  flypath tour -o cloister.flypath                             Of the built-in scene";

/// Propose a whole film of a scene
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The scene file, or a path file whose scene and settings to use [default: the built-in scene]
    #[arg(value_hint = ValueHint::FilePath)]
    scene: Option<PathBuf>,
    /// The path file to write
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// The film's length [default: 45 with cuts, 60 for a walk]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = |text: &str| values::number(text, TOUR_SECS))]
    seconds: Option<f64>,
    #[arg(long, value_name = "STYLE", default_value = "cuts")]
    style: Style,
    /// Name each room in a caption as the film comes to it
    #[arg(long)]
    captions: bool,
    /// The world's up axis [default: the usual one for the scene's format]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, value_parser = planning::up_axis())]
    up: Option<UpAxis>,
    /// An object or an IFC class to leave out; may be given several times
    #[arg(long, value_name = "NAME")]
    hide: Vec<String>,
    /// Allow OUT to replace the input, or a file that the scene names
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    inputs::protect_inputs(&args.output, args.scene.as_deref(), args.force)?;
    planning::require_path_name(&args.output)?;
    let path = args.scene.as_deref().filter(|file| crate::files::ending(file) == "flypath");
    let mut document = match path {
        Some(file) => inputs::load_path(file)?.settings(),
        None => Document { scene: args.scene.clone(), ..Document::default() },
    };
    document.staging.hide.extend(args.hide);
    let mut site = Site::load(&document, None)?;
    if args.style == Style::Walk {
        site.hide_doors(&mut document);
    }
    site.up = args.up.unwrap_or(if path.is_some() { document.up } else { site.obstacles.scene().up });
    if let Some(normal) = site.obstacles.scene().usual_normal().filter(|_| path.is_none() && args.up.is_none()) {
        document.level_to(normal);
        (site.up, site.obstacles) =
            (document.up, site.obstacles.restaged(site.obstacles.scene().staged(&document.staging), None));
        site.clearance = site.obstacles.scene().usual_clearance();
        output::note(format_args!(
            "The path stands the capture level, with {} up; --up leaves it as it is.",
            site.up.name()
        ));
    }
    if path.is_none() {
        document.look = crate::light::usual_look(site.obstacles.scene(), site.up);
    }
    let secs = args.seconds.unwrap_or(args.style.usual_secs());
    let (scouted, tour) = match site.plan(|planner| plan::tour(&Viewer::new(planner, &document), args.style, secs))? {
        Ok(found) => found,
        Err(error) => {
            output::note(format_args!("no tour: {error}"));
            return Ok(Outcome::Problems);
        }
    };
    (document.shots, document.up) = (tour.shots, site.up);
    if !document.finish.titles.is_empty() {
        output::warn("the path's titles keep their times, and may not suit the new shots");
    }
    if args.captions {
        plan::add_captions(&mut document, site.obstacles.scene());
    }
    document.save(&args.output)?;
    let (shots, secs) = (output::counted(document.shots.len(), "shot"), document.duration());
    output::print(|out| writeln!(out, "{}: {shots} of {}, {secs:.1} s", args.output.display(), scouted.description()))?;
    Ok(Outcome::Success)
}
