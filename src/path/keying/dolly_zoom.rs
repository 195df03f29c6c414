//! Setting up a dolly zoom.

use crate::path::{CHANNELS, FOV, Shot, ShotSampler, UpAxis};

/// Gives each key the lens that shows the subject as large as the first key does. Keys whose lenses differ are taken to
/// say that already, and are left alone.
pub fn hold_size(shot: &mut Shot, up: UpAxis) {
    let is_one_lens = shot.keys.windows(2).all(|leg| leg[0].fov_degrees == leg[1].fov_degrees);
    let Some(played) = ShotSampler::new(shot, up).filter(|_| is_one_lens) else { return };
    let depth = |&time: &f64| {
        let pose = played.pose(time);
        played.subject(time).map(|subject| (subject - pose.position).dot(pose.forward())).filter(|depth| *depth > 0.0)
    };
    let Some(depths) = played.key_times().iter().map(depth).collect::<Option<Vec<_>>>() else { return };
    let breadth = depths[0] * shot.keys[0].pose().half_height();
    for (key, depth) in shot.keys.iter_mut().zip(depths).skip(1) {
        key.fov_degrees = CHANNELS[FOV].clamp(2.0 * (breadth / depth).atan().to_degrees());
    }
}
