//! How long a film will take, from a few of its subframes.

use std::sync::Arc;
use std::time::Instant;

use super::compositor::Compositor;
use super::source::Source;
use super::stamp::Stamp;
use super::{Film, FilmError, encode};
use crate::light::Effort;
use crate::path::Document;
use crate::progress::Progress;
use crate::render::Gpu;
use crate::scene::Scene;

/// Frames that are timed, and frames whose subframes are counted.
const TIMED: u64 = 5;
const COUNTED: u64 = 60;
/// A video's frame is kept as a PNG, and ffmpeg takes about three times as long again.
const VIDEO_ENCODING: f64 = 4.0;

/// Drawing and encoding. The light is traced only as a draft, and the time for that is left out.
pub fn estimate_secs(
    document: &Document,
    scene: Arc<Scene>,
    film: &Film,
    progress: &Progress,
) -> Result<f64, FilmError> {
    let source = Source::new(document, scene, film);
    let frames = film.frames_to_draw(&source.sampler)?;
    let (count, gpu) = (frames.end - frames.start, Gpu::headless()?);
    let mut compositor = Compositor::new(&gpu, &source)?;
    let spread = |most: u64| {
        let (source, samples) = (&source, most.min(count));
        (0..samples).map(move |it| source.time(frames.start + (2 * it + 1) * count / (2 * samples)))
    };
    let (first, panels) = (source.time(frames.start), compositor.panels.count());
    compositor.light(source.light(source.mix(first).own, first), Effort::Draft, &progress.unreported())?;

    let (mut drawing, mut encoding) = (Vec::new(), Vec::new());
    for (index, time) in spread(TIMED).enumerate() {
        let instants = compositor.instants(source.mix(time).own, time, index % panels);
        let mut timed = || {
            let started = Instant::now();
            let panel = compositor.draw(&instants[..1], instants.len(), &progress.unreported())?;
            let picture = compositor.read(panel).map_err(|cause| FilmError::Drawing { frame: frames.start, cause })?;
            Ok::<_, FilmError>((started.elapsed().as_secs_f64(), picture))
        };
        // The first pays for shaders and shadow maps, which a film draws seldom.
        timed()?;
        let (secs, picture) = timed()?;
        let started = Instant::now();
        let _ = encode::write_picture(&picture, &Stamp::blank(film), &mut std::io::sink());
        let share = film.size.iter().zip(picture.size).map(|(&whole, part)| f64::from(whole) / f64::from(part));
        encoding.push(started.elapsed().as_secs_f64() * share.product::<f64>());
        drawing.push(secs);
        progress.set((index + 1) as f32 / TIMED as f32);
    }
    let subframes = spread(COUNTED).map(|time| {
        let mix = source.mix(time);
        (compositor.instants(mix.own, time, 0).len() * panels * if mix.other.is_some() { 2 } else { 1 }) as f64
    });
    let mean = |values: Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
    let drawing = mean(drawing) * mean(subframes.collect());
    let encoding = mean(encoding) * if encode::is_video(&film.output) { VIDEO_ENCODING } else { 1.0 };
    // A software adapter and the encoder share the processor.
    Ok(count as f64 * if gpu.is_software() { drawing + encoding } else { drawing.max(encoding) })
}
