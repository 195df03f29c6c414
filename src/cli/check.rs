//! `flypath check`

use std::path::PathBuf;

use clap::ValueHint;
use serde_json::json;

use super::planning::Site;
use super::{Failure, Outcome, inputs, output, values};
use crate::path::{Problem, Sampler};
use crate::plan::{self, Viewer};

const EXAMPLES: &str = "\
Examples:
  flypath check tour.flypath                    Exit status 1 if there are problems
  flypath check tour.flypath --picture          Also where the view is blocked, or rushes by
  flypath check tour.flypath --json               The same, for a script
  flypath check tour.flypath --clearance 0.3    Allow the camera this close to the scene";

/// List a path's problems
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file
    #[arg(value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// The distance to keep from the scene [default: the path's own, or one that suits the scene]
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = values::distance)]
    clearance: Option<f64>,
    /// Also look at the picture, for blocked views, rushes, and views of splats that no photograph had
    #[arg(long)]
    picture: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let document = inputs::load_path(&args.path)?;
    let site = Site::load(&document, args.clearance)?;
    let sampler = Sampler::new(&document);
    let mut problems = site.plan(|planner| plan::all_problems(planner, &document, &sampler))??;
    let mut measures = None;
    if args.picture {
        site.plan(|planner| {
            let viewer = Viewer::new(planner, &document);
            let readings = viewer.read(&document, &sampler)?;
            problems.extend(viewer.problems(&readings));
            measures = Some(viewer.measures(&readings));
            Ok::<_, Failure>(())
        })??;
        problems.extend(plan::strays(site.obstacles.scene(), &sampler, document.shots.len()));
        problems.sort_by(|a, b| a.start.total_cmp(&b.start));
    } else {
        plan::stray_warning(site.obstacles.scene(), &sampler, document.shots.len()).iter().for_each(output::warn);
    }
    if args.json { print_json(&problems, measures) } else { print_list(&problems) }?;
    Ok(if problems.is_empty() { Outcome::Success } else { Outcome::Problems })
}

fn print_json(problems: &[Problem], measures: Option<[f64; 2]>) -> Result<(), Failure> {
    let entry = |Problem { kind, shot, start, end, message, .. }: &Problem| json!({"kind": kind.name(), "shot": shot, "start": start, "end": end, "message": message});
    let mut result = json!({"problems": problems.iter().map(entry).collect::<Vec<_>>()});
    if let Some([blocked, flow]) = measures {
        result["picture"] = json!({"blocked": blocked, "flow": flow});
    }
    output::print_json(&result)
}

fn print_list(problems: &[Problem]) -> Result<(), Failure> {
    output::print(|out| {
        if problems.is_empty() {
            return writeln!(out, "No problems found.");
        }
        problems.iter().try_for_each(|Problem { kind, shot, start, end, message, .. }| {
            writeln!(out, "{start:.2} to {end:.2} s, shot {}: {}: {message}", shot + 1, kind.name())
        })
    })
}
