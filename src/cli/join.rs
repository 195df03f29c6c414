//! `flypath join`

use std::ops::Range;
use std::path::PathBuf;

use clap::ValueHint;

use super::progress_line::with_progress;
use super::{Failure, Outcome, inputs, output, values};
use crate::film::join;

const EXAMPLES: &str = "\
Examples:
  flypath join tour.flypath frames -o tour.mp4
  flypath join tour.flypath first-half second-half -o tour.mov";

/// Make the video, with its sound, from frames that were rendered in parts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file that was rendered
    #[arg(value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// The folders of PNG frames
    #[arg(required = true, value_hint = ValueHint::DirPath)]
    folders: Vec<PathBuf>,
    /// An .mp4, .webm, .mov or .gif file
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: PathBuf,
    /// Only the frames from A up to but not including B
    #[arg(long, value_name = "A..B", value_parser = values::frames)]
    frames: Option<Range<u64>>,
    /// Write the output even if it is one of the inputs
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    if args.path.is_dir() {
        return Err(Failure::bad_input(
            "name the path file first, which has the sound: flypath join PATH FOLDER -o OUT",
        ));
    }
    let document = inputs::load_path(&args.path)?;
    inputs::protect_inputs(
        &args.output,
        document.named_files().iter().chain([&args.path]).map(PathBuf::as_path),
        args.force,
    )?;
    let count =
        with_progress("Joining", |progress| join(&document, &args.folders, args.frames, &args.output, progress))?;
    output::note(format_args!("Joined {} into {}", output::counted(count as usize, "frame"), args.output.display()));
    Ok(Outcome::Success)
}
