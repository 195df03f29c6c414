//! `flypath fix`

use std::path::PathBuf;

use clap::ValueHint;

use super::planning::{self, Site};
use super::{Failure, Outcome, inputs, output, values};
use crate::path::Number;
use crate::plan::{self, Scope, Viewer};

const EXAMPLES: &str = "\
Examples:
  flypath fix tour.flypath --clearance 0.5 -o clear.flypath
  flypath fix tour.flypath -o tour.flypath --force             In place, at the path's own clearance";

/// Reroute the stretches of a path that come too close to its scene
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file
    #[arg(value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// The path file to write
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// The distance to keep from the scene [default: the path's own, or one that suits the scene]
    #[arg(long, value_name = "D", allow_negative_numbers = true, value_parser = values::distance)]
    clearance: Option<f64>,
    /// Also turn away from blocked views, and slow down rushes
    #[arg(long)]
    picture: bool,
    /// Allow OUT to be the path file itself
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let mut document = inputs::load_path(&args.path)?;
    inputs::protect_inputs(&args.output, [&*args.path].into_iter().chain(document.sources().files()), args.force)?;
    planning::require_path_name(&args.output)?;
    document.clearance = args.clearance.or(document.clearance);
    let site = Site::load(&document, None)?;
    let mut fixed = site.plan(|planner| plan::fix(planner, &document, &Scope::Everything))??;
    if !fixed.failures.is_empty() {
        fixed.failures.iter().for_each(|failure| output::note(&failure.message));
        site.mention_doors(r#"add "hide": ["IfcDoor"] to the path"#);
        output::note("The path could not be cleared, so nothing was written.");
        return Ok(Outcome::Problems);
    }
    if args.picture {
        let left =
            site.plan(|planner| plan::mend_picture(&Viewer::new(planner, &document), &mut fixed.document, |_| true))??;
        fixed.cautions.extend(
            (left > 0).then(|| format!("{} of the picture could not be mended", output::counted(left, "problem"))),
        );
    }
    fixed.document.save(&args.output)?;
    fixed.moves.iter().chain(&fixed.cautions).for_each(output::warn);
    let [added, moved] = [fixed.document.key_count() - document.key_count(), fixed.moves.len()]
        .map(|count| output::counted(count, "key"));
    let (file, clearance) = (args.output.display(), Number(site.clearance));
    output::print(|out| writeln!(out, "{file}: {added} added and {moved} moved, for a clearance of {clearance}"))?;
    Ok(Outcome::Success)
}
