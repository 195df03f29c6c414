//! `flypath render`

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ValueHint, value_parser};

use super::progress_line::with_progress;
use super::{Failure, Outcome, inputs, output, values};
use crate::film::{Film, MotionBlur, PictureFormat, render_film};
use crate::path::{Document, limits};
use crate::scene::{DEMO_PATH, Scene};

const EXAMPLES: &str = "\
Examples:
  flypath render -o demo.mp4 --size 640x360                  The demo, small
  flypath render tour.flypath -o tour.mp4 --motion-blur
  flypath render tour.flypath -o frames --frames 300..600    One machine's part of a job";

/// Render a path to a video or to numbered pictures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file [default: the demo]
    #[arg(value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
    /// An .mp4 or .webm file, which needs ffmpeg, or a folder for pictures
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::AnyPath)]
    output: PathBuf,
    /// A scene to use in place of the path's own
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    scene: Option<PathBuf>,
    /// Width and height in pixels [default: the path's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,
    /// Frames a second, as a number or a fraction [default: the path's]
    #[arg(long, value_name = "N", value_parser = values::fps)]
    fps: Option<f64>,
    /// Only the frames from A up to but not including B, counted from 0; either may be left out
    #[arg(long, value_name = "A..B", value_parser = frames)]
    frames: Option<Range<u64>>,
    /// Of the pictures in a folder
    #[arg(long, value_enum, default_value_t = PictureFormat::Png)]
    format: PictureFormat,
    /// Shade each pixel N x N times, for calmer fine detail
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=8))]
    supersample: u32,
    /// Blur motion as a film camera does, never across a cut
    #[arg(long)]
    motion_blur: bool,
    /// The part of a frame's time that the shutter is open
    #[arg(long, value_name = "PART", requires = "motion_blur", default_value_t = MotionBlur::default().shutter)]
    #[arg(value_parser = |text: &str| values::number(text, 0.0..=1.0))]
    shutter: f64,
    /// The instants that make up a blurred frame
    #[arg(long, value_name = "N", requires = "motion_blur", default_value_t = MotionBlur::default().samples)]
    #[arg(value_parser = value_parser!(u32).range(2..=64))]
    blur_samples: u32,
    /// Sort splats once for each frame, which is quicker, and pops as the camera turns
    #[arg(long)]
    quick_splats: bool,
    /// Matt shading with no shadows, sky or antialiasing, for a quick look
    #[arg(long)]
    plain: bool,
    /// Write the output even if it is one of the inputs
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let mut document = match &args.path {
        Some(file) => inputs::load_path(file)?,
        None => Document::from_json(DEMO_PATH)?.document,
    };
    let film = Film {
        size: args.size.unwrap_or(document.size),
        fps: args.fps.unwrap_or(document.fps),
        frames: args.frames,
        supersampling: args.supersample,
        motion_blur: args.motion_blur.then_some(MotionBlur { shutter: args.shutter, samples: args.blur_samples }),
        plain: args.plain,
        has_steady_splats: !(args.quick_splats || args.plain),
        format: args.format,
        ..Film::new(args.output, &document)
    };
    document.scene = args.scene.or(document.scene);
    let sources = || {
        args.path
            .as_deref()
            .into_iter()
            .chain(document.sources().files())
            .flat_map(Scene::files)
            .chain(document.look.environment.clone())
            .collect()
    };
    inputs::protect_files(&film.replaced_files(&document), sources, args.force)?;
    let scene = inputs::load_scene(&document)?;
    film.warnings(&document, &scene).iter().for_each(output::warn);
    let count = with_progress("Rendering", |progress| render_film(&document, Arc::new(scene), &film, progress))?;
    output::note(format_args!("Rendered {} to {}", output::counted(count as usize, "frame"), film.output.display()));
    Ok(Outcome::Success)
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×']).ok_or("write the size as WxH, such as 1920x1080")?;
    let side = |text: &str| {
        let pixels = text.trim().parse().ok().filter(|pixels| limits::SIZE.contains(pixels));
        pixels.ok_or_else(|| format!("each side must be a whole number from 1 to {}", limits::SIZE.end()))
    };
    Ok([side(width)?, side(height)?])
}

fn frames(text: &str) -> Result<Range<u64>, String> {
    let (start, end) = text.split_once("..").ok_or("write the frames as A..B, such as 0..100")?;
    let number = |text: &str, when_left_out| match text.trim() {
        "" => Ok(when_left_out),
        text => text.parse().map_err(|_| format!("{text:?} is not a frame's number")),
    };
    let frames = number(start, 0)?..number(end, u64::MAX)?;
    if frames.is_empty() { Err("B must be more than A, since B is not included".to_owned()) } else { Ok(frames) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_frame_ranges_parse_or_are_refused() {
        assert_eq!(size("1080X1920"), Ok([1080, 1920]));
        for bad in ["", "1920", "0x9", "9x16385", "-4x4", "4.5x4", "4x4x4"] {
            assert!(size(bad).is_err(), "{bad}");
        }
        assert_eq!(["2..5", "..5", "2.."].map(frames), [Ok(2..5), Ok(0..5), Ok(2..u64::MAX)]);
        for bad in ["", "3", "5..5", "6..5", "-1..5", "1..=5", "a..b"] {
            assert!(frames(bad).is_err(), "{bad}");
        }
    }
}
