//! `flypath collect`

use std::path::PathBuf;

use clap::ValueHint;

use super::progress_line::with_progress;
use super::{Failure, Outcome, inputs, output};
use crate::collect::collect;

const EXAMPLES: &str = "\
Examples:
  flypath collect tour.flypath -o for-the-farm";

/// Copy a path and all that it names into one folder, to send on
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file
    #[arg(value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// A new or empty folder
    #[arg(short, long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    output: PathBuf,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let (document, stem) =
        (inputs::load_path(&args.path)?, args.path.file_stem().unwrap_or_default().to_string_lossy());
    let collected = with_progress("Copying", |progress| collect(&document, &stem, &args.output, progress))?;
    collected.warnings.iter().for_each(output::warn);
    output::note(format_args!("Collected {} in {}", output::counted(collected.files, "file"), args.output.display()));
    Ok(Outcome::Success)
}
