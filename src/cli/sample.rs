//! `flypath sample`

use std::path::PathBuf;

use clap::ValueHint;

use super::{Failure, Outcome, inputs, output, values};
use crate::exchange::{self, Frame, Placement};
use crate::path::limits::FPS;
use crate::path::{CHANNELS, Sampler};

const EXAMPLES: &str = "\
Examples:
  flypath sample tour.flypath > tour.csv       A row for each frame of the film
  flypath sample tour.flypath --fps 1000       A row for each millisecond";

/// Far more than a film has, for those who study the motion.
const MAX_FPS: f64 = 1e6;

/// Print the camera's pose at each frame, as CSV
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file
    #[arg(value_hint = ValueHint::FilePath)]
    path: PathBuf,
    /// Rows a second, such as 60 or 30000/1001 [default: the path's frame rate]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| values::rate(text, *FPS.start()..=MAX_FPS))]
    fps: Option<f64>,
    /// Add columns for the focus, the f-stop, the exposure, the sun and the lens shift
    #[arg(long)]
    all: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let document = inputs::load_path(&args.path)?;
    if document.key_count() == 0 {
        output::warn(format_args!("{}: there are no keys to sample", args.path.display()));
    }
    let sampler = Sampler::new(&document);
    let channels = Vec::from_iter(0..if args.all { CHANNELS.len() } else { 1 });
    if !args.all && document.shots.iter().any(|shot| shot.verticals && !shot.muted) {
        output::warn("a shot keeps its verticals, so its pitch is in the lens shift, which --all prints");
    }
    let as_it_is = Placement::new(exchange::Format::Csv, glam::DVec3::ZERO, document.up, document.up);
    let unlevel = document.staging.level.map(|_| as_it_is.of_path(&document));
    output::print(|out| {
        exchange::write_header(out, &channels, args.all)?;
        for time in sampler.frame_times(args.fps.unwrap_or(document.fps)) {
            let Some((shot, pose)) = sampler.shot_at(time).zip(sampler.pose(time)) else { break };
            let pose = unlevel.map_or(pose, |placement| placement.apply(pose));
            exchange::write_frame(out, &Frame { time, shot, pose }, &document.look, &channels, args.all)?;
        }
        Ok(())
    })?;
    Ok(Outcome::Success)
}
