//! The instants that one frame shows.

use super::mix::Take;
use crate::path::{Pose, Sampler};

/// Blur from the time that the shutter is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MotionBlur {
    /// The part of a frame's time, from 0 to 1.
    pub shutter: f64,
    /// The instants that are averaged.
    pub samples: u32,
}

impl Default for MotionBlur {
    /// A film camera's 180-degree shutter.
    fn default() -> Self {
        Self { shutter: 0.5, samples: 8 }
    }
}

/// `count` times and poses, spread evenly over the part of `open_secs` around `time` in which the take is seen.
pub(super) fn instants(sampler: &Sampler, take: Take, time: f64, open_secs: f64, count: u32) -> Vec<(f64, Pose)> {
    let plays = sampler.shot_range(take.shot);
    let [opens, closes] =
        [-0.5, 0.5].map(|side| (time + side * open_secs).clamp(plays.start - take.overrun, plays.end + take.overrun));
    // Neighbouring passes sample neighbouring parts of a pixel. Were their times in order too, a streak would come
    // out a pixel longer to one side than to the other.
    let order = (0..count).step_by(2).chain((1..count).step_by(2).rev());
    let times = order.map(|step| opens + (closes - opens) * (f64::from(step) + 0.5) / f64::from(count));
    times.filter_map(|time| Some((time, take.pose(sampler, time)?))).collect()
}

#[cfg(test)]
mod tests {
    use glam::{DQuat, DVec3};

    use super::*;
    use crate::path::{Document, Key, Shot};

    #[test]
    fn the_shutter_is_centred_on_the_frame_and_closes_at_a_cut() {
        let key = |time: f64, x: f64| Key::new(time, DVec3::X * x, DQuat::IDENTITY);
        let shots = [0.0, 100.0].map(|x| Shot::new(vec![key(0.0, x), key(1.0, x + 1.0)]));
        let sampler = Sampler::new(&Document::new(shots.into()));
        for (time, open_secs, expected) in [
            (0.5, 0.0, [0.5; 2]),
            (0.5, 0.4, [0.4, 0.6]),
            (0.9, 0.6, [0.7, 0.9]),
            (1.0, 0.8, [100.1, 100.3]),
            (2.0, 0.8, [100.7, 100.9]),
        ] {
            let take = Take { shot: sampler.shot_at(time).unwrap(), overrun: 0.0 };
            let found: Vec<_> =
                instants(&sampler, take, time, open_secs, 2).iter().map(|(_, at)| at.position.x).collect();
            assert!((0..2).all(|index| (found[index] - expected[index]).abs() < 1e-9), "{found:?} at {time}");
        }
    }
}
