//! A camera with all that moves it, and the poses that follow.

use std::collections::HashMap;

use glam::{DAffine3, DMat3, DQuat, DVec3, DVec4};

use super::channel::{Channel, LONGEST_BAKED_STEP_SECS, Moment, Target};
use crate::exchange::Deviation;
use crate::exchange::cuts::{CUT_PAIR_SECS, median_step};
use crate::exchange::report::{Fault, fail};
use crate::exchange::track::{Place, Sample};
use crate::path::{Document, Pose, limits};
use crate::scene::{Node, Parts};

/// A node at rest, and its index in the file.
pub struct Link(pub usize, pub Node);

impl Link {
    pub fn targets(&self) -> [Target; 3] {
        [Target::Translation, Target::Rotation, Target::Scale].map(|target| target(self.0))
    }

    fn parent_from_node(&self, animated: [Option<DVec4>; 3]) -> DAffine3 {
        let ([translation, rotation, scale], Self(_, rest)) = (animated, self);
        if animated == [None; 3] {
            return rest.parent_from_node;
        }
        let parts = Parts {
            translation: translation.map_or(rest.parts.translation, DVec4::truncate),
            rotation: rotation.map_or(rest.parts.rotation, |xyzw| DQuat::from_vec4(xyzw.normalize_or(DVec4::W))),
            scale: scale.map_or(rest.parts.scale, DVec4::truncate),
        };
        parts.transform()
    }
}

pub struct Rig<'a> {
    /// From the camera's node up to the root.
    pub links: &'a [Link],
    pub camera: usize,
    pub fov_radians: Option<f64>,
    pub channels: HashMap<Target, Channel>,
}

impl Rig<'_> {
    pub fn sample(&self, moment: Moment) -> Result<Sample, Fault> {
        let animated = |target: Target| self.channels.get(&target).map(|channel| channel.value(moment));
        let locals = self.links.iter().map(|link| link.parent_from_node(link.targets().map(animated)));
        let world = locals.fold(DAffine3::IDENTITY, |below, local| local * below);
        // Scale, shear and mirroring are dropped; where the camera looks is kept.
        let back = world.z_axis.normalize_or_zero();
        let Some(right) = world.y_axis.cross(back).try_normalize() else {
            fail!("at {:.3} s the camera is scaled to nothing, so it has no direction", moment.time())
        };
        let rotation = DQuat::from_mat3(&DMat3::from_cols(right, back.cross(right), back)).normalize();
        let fov_radians = animated(Target::Fov(self.camera)).map(|value| value.x).or(self.fov_radians);
        let sample = Sample::new(Place::Instant(moment.time()), moment.time(), world.translation, rotation);
        Ok(Sample { fov_degrees: fov_radians.map(f64::to_degrees), ..sample })
    }

    /// A pose at every key, and on every frame between keys that are far apart, so that the file's own curve is kept.
    pub fn bake(&self, chosen_fps: Option<f64>) -> Result<Vec<Sample>, Fault> {
        let sorted = |mut times: Vec<f64>| {
            times.sort_by(f64::total_cmp);
            times.dedup();
            times
        };
        let keys = sorted(self.channels.values().flat_map(|channel| channel.times().iter().copied()).collect());
        let steps = sorted(self.channels.values().flat_map(Channel::steps).collect());
        let own_step =
            median_step(keys.iter().copied()).filter(|step| (CUT_PAIR_SECS..=LONGEST_BAKED_STEP_SECS).contains(step));
        let fps = chosen_fps.or(own_step.map(|step| step.recip().round())).unwrap_or(Document::default().fps);
        if (keys[keys.len() - 1] - keys[0]) * fps > limits::MAX_KEYS as f64 {
            fail!("the animation has more than {} frames at {fps} a second", limits::MAX_KEYS);
        }

        let mut samples = vec![self.sample(Moment::At(keys[0]))?];
        for index in 1..keys.len() {
            let (from, to) = (keys[index - 1], keys[index]);
            let (start, end) = (samples[samples.len() - 1], self.sample(Moment::At(to))?);
            let leg_start = samples.len();
            if (to - from) * fps > 1.5 {
                for frame in (from * fps + 0.25).ceil() as i64..=(to * fps - 0.25).floor() as i64 {
                    samples.push(self.sample(Moment::At(frame as f64 / fps))?);
                }
            }
            if samples[leg_start..].iter().all(|sample| !differ(sample, &start)) {
                samples.truncate(leg_start);
            }
            let mut starts_shot = false;
            if steps.binary_search_by(|step| step.total_cmp(&to)).is_ok() {
                let before = self.sample(Moment::JustBefore(to))?;
                starts_shot = differ(&before, &end);
                samples.extend(starts_shot.then_some(before));
            } else if to - from < CUT_PAIR_SECS {
                starts_shot = self.is_cut_pair(&keys, index)?;
            }
            samples.push(Sample { starts_shot, ..end });
        }
        Ok(samples)
    }

    /// Whether the short leg that ends at this key moves the camera far faster than the legs beside it.
    fn is_cut_pair(&self, keys: &[f64], key: usize) -> Result<bool, Fault> {
        let speeds = |end: usize| -> Result<DVec3, Fault> {
            let [from, to] = [end - 1, end].map(|index| self.sample(Moment::At(keys[index])));
            let moved = deviation(&from?, &to?);
            Ok(DVec3::new(moved.distance, moved.degrees, moved.channel_degrees()) / (keys[end] - keys[end - 1]))
        };
        let mut beside = DVec3::ONE;
        for end in [key - 1, key + 1].into_iter().filter(|end| (1..keys.len()).contains(end)) {
            beside = beside.max(speeds(end)?);
        }
        Ok(speeds(key)?.cmpgt(beside * 10.0).any())
    }
}

fn deviation(a: &Sample, b: &Sample) -> Deviation {
    let pose = |sample: &Sample| Pose::new(sample.position, sample.rotation, sample.fov_degrees.unwrap_or(0.0));
    Deviation::between(pose(a), pose(b))
}

fn differ(a: &Sample, b: &Sample) -> bool {
    let apart = deviation(a, b);
    apart.distance.max(apart.degrees).max(apart.channel_degrees()) > 1e-9
}
