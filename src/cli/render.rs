//! `flypath render`

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{ValueEnum, ValueHint, value_parser};

use super::progress_line::with_progress;
use super::{Failure, Outcome, inputs, output, slurm, values};
use crate::film::{Film, LONGEST_STILL_SIDE, MotionBlur, PictureFormat, Projection, estimate_secs, render_film};
use crate::path::{Document, Sampler, limits};
use crate::scene::{DEMO_PATH, Scene};

const EXAMPLES: &str = "\
Examples:
  flypath render -o demo.mp4 --size 640x360                  The demo, small
  flypath render tour.flypath -o tour.mp4 --motion-blur
  flypath render tour.flypath -o poster.png --at 12 --size 9000x6000
  flypath render tour.flypath -o round.mp4 --projection equirect --size 4096x2048
  flypath render tour.flypath -o frames --frames 300..600    One machine's part of a job
  flypath render tour.flypath -o tour.mp4 --slurm 20         On a cluster";

/// Render a path to a video, a still or numbered pictures
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The path file [default: the demo]
    #[arg(value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
    /// A video (.mp4, .webm, .mov, .gif), which needs ffmpeg, a still (.png, .exr), or a folder for pictures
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
    #[arg(long, value_name = "A..B", value_parser = values::frames)]
    frames: Option<Range<u64>>,
    /// Only the frame at this time, as for a still
    #[arg(long, value_name = "SECONDS", conflicts_with = "frames")]
    #[arg(value_parser = |text: &str| values::number(text, limits::TIME_SECS))]
    at: Option<f64>,
    #[arg(long, value_enum, default_value_t = Projection::Flat)]
    projection: Projection,
    /// No sky and no ground: alpha in PNG, EXR, .webm and .mov
    #[arg(long)]
    transparent: bool,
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
    /// Say how long it would take, and write nothing
    #[arg(long)]
    estimate: bool,
    /// Draw every frame, even those that an earlier run has finished
    #[arg(long)]
    fresh: bool,
    /// Submit it to Slurm as an array of N tasks, and a job that joins their frames
    #[arg(long, value_name = "N", requires = "path", conflicts_with_all = ["estimate", "at"])]
    #[arg(value_parser = value_parser!(u64).range(1..=100_000))]
    slurm: Option<u64>,
    /// Write the output even if it is one of the inputs
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args) -> Result<Outcome, Failure> {
    let mut document = match &args.path {
        Some(file) => inputs::load_path(file)?,
        None => Document::from_json(DEMO_PATH)?.document,
    };
    let fps = args.fps.unwrap_or(document.fps);
    let film = Film {
        size: args.size.unwrap_or(args.projection.size_for(document.size)),
        fps,
        frames: args.at.map(|secs| (secs * fps).round() as u64).map(|frame| frame..frame + 1).or(args.frames),
        projection: args.projection,
        is_transparent: args.transparent,
        is_fresh: args.fresh,
        supersampling: args.supersample,
        motion_blur: args.motion_blur.then_some(MotionBlur { shutter: args.shutter, samples: args.blur_samples }),
        plain: args.plain,
        has_steady_splats: !(args.quick_splats || args.plain),
        format: args.format,
        ..Film::new(args.output, &document)
    };
    if film.still_format().is_none() && !film.size.iter().all(|side| limits::SIZE.contains(side)) {
        let longest = limits::SIZE.end();
        return Err(Failure::bad_input(format!(
            "each side of a film must be from 1 to {longest}; only a still can be larger"
        )));
    }
    document.scene = args.scene.clone().or(document.scene);
    let sources = || args.path.iter().chain(&document.named_files()).flat_map(|file| Scene::files(file)).collect();
    inputs::protect_files(&film.replaced_files(&document), sources, args.force)?;
    if let Some((tasks, path)) = args.slurm.zip(args.path) {
        let frames = film.frames_to_share(&Sampler::new(&document))?;
        output::note(slurm::submit(&path, args.scene.as_deref(), &film, &picture_flags(&film), frames, tasks)?);
        return Ok(Outcome::Success);
    }
    let scene = Arc::new(inputs::load_scene(&document)?);
    film.warnings(&document, &scene).iter().for_each(output::warn);
    if args.estimate {
        let secs = with_progress("Timing", |progress| estimate_secs(&document, scene, &film, progress))?;
        let light = if document.look.is_physical() && !film.plain { ", once the light is ready" } else { "" };
        output::print(|out| writeln!(out, "About {}{light}", super::progress_line::duration(secs)))?;
        return Ok(Outcome::Success);
    }
    let rendered = with_progress("Rendering", |progress| render_film(&document, scene, &film, progress))?;
    rendered.remark().into_iter().for_each(output::note);
    let frames = output::counted(rendered.frames as usize, "frame");
    output::note(format_args!("Rendered {frames} to {}", film.output.display()));
    Ok(Outcome::Success)
}

/// The flags that give the same pictures in another run.
fn picture_flags(film: &Film) -> String {
    let Film { size: [width, height], fps, supersampling, .. } = film;
    let projection = film.projection.to_possible_value().map(|name| format!("--projection {}", name.get_name()));
    let flags = [
        Some(format!(
            "--size {width}x{height} --fps {fps} --supersample {supersampling} --format {}",
            film.format.extension()
        )),
        projection,
        film.motion_blur.map(|it| format!("--motion-blur --shutter {} --blur-samples {}", it.shutter, it.samples)),
        film.plain.then(|| "--plain".to_owned()),
        (!film.has_steady_splats).then(|| "--quick-splats".to_owned()),
        film.is_transparent.then(|| "--transparent".to_owned()),
    ];
    Vec::from_iter(flags.into_iter().flatten()).join(" ")
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let (width, height) = text.split_once(['x', 'X', '×']).ok_or("write the size as WxH, such as 1920x1080")?;
    let side = |text: &str| {
        let pixels = text.trim().parse().ok().filter(|pixels| (1..=LONGEST_STILL_SIDE).contains(pixels));
        let longest = limits::SIZE.end();
        pixels.ok_or_else(|| {
            format!("each side must be a whole number from 1 to {longest}, or {LONGEST_STILL_SIDE} for a still")
        })
    };
    Ok([side(width)?, side(height)?])
}

#[cfg(test)]
mod tests {
    use super::values::frames;
    use super::*;

    #[test]
    fn sizes_and_frame_ranges_parse_or_are_refused() {
        assert_eq!(size("1080X1920"), Ok([1080, 1920]));
        for bad in ["", "1920", "0x9", "9x65536", "-4x4", "4.5x4", "4x4x4"] {
            assert!(size(bad).is_err(), "{bad}");
        }
        assert_eq!(["2..5", "..5", "2.."].map(frames), [Ok(2..5), Ok(0..5), Ok(2..u64::MAX)]);
        for bad in ["", "3", "5..5", "6..5", "-1..5", "1..=5", "a..b"] {
            assert!(frames(bad).is_err(), "{bad}");
        }
    }
}
