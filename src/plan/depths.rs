//! How near and how far the scene lies from the camera, for the clipping planes of other tools.

use super::Obstacles;
use crate::path::{Document, Sampler};
use crate::progress::{Cancelled, Progress};
use crate::scene::Segment;

/// The renderer's own near plane is never nearer than this part of the scene's size. Where the path touches the
/// scene, the export's is as near, and no further than a centimetre.
const NEAREST_DRAWN: f64 = 2e-5;
/// A longer film is measured along chords of several frames.
const MOST_CHORDS: f64 = 100_000.0;

/// Bounds on the depth, along the view, of all that any frame shows.
pub fn seen_depths(document: &Document, obstacles: &Obstacles, progress: &Progress) -> Result<[f64; 2], Cancelled> {
    let (sampler, scene) = (Sampler::new(document), obstacles.scene());
    let aspect = f64::from(document.size[0]) / f64::from(document.size[1]);
    let (least, mut near, mut far) = ((NEAREST_DRAWN * scene.focus.diagonal()).min(0.01), f64::INFINITY, 0.0_f64);
    let mut previous = None;
    for time in sampler.frame_times(document.fps.min(MOST_CHORDS / sampler.duration())) {
        progress.check()?;
        let Some((shot, pose)) = sampler.shot_at(time).zip(sampler.pose(time)) else { continue };
        let from = previous.replace((shot, pose.position)).filter(|&(before, _)| before == shot);
        let chord = Segment::new(from.map_or(pose.position, |(_, from)| from), pose.position);
        // A point in the picture's corner is less deep than it is far.
        let slant = ((pose.fov_degrees.to_radians() / 2.0).tan() * aspect.hypot(1.0)).hypot(1.0);
        if near > least {
            near = obstacles.nearest_at(chord, near * slant, time).map_or(near, |nearest| nearest.distance / slant);
        }
        far = scene.bounds.corners().iter().map(|corner| corner.distance(pose.position)).fold(far, f64::max);
    }
    // The factors leave room for the curve between frames, and for things that move away.
    Ok([(0.5 * near).max(least), 2.0 * far])
}
