//! The node tree, skins and clips, and where they put things at a given time.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use glam::{DAffine3, DQuat, DVec3, DVec4, Mat4, Vec3};

use super::{MorphTarget, Scene};

/// An instant of one clip. Past its end, the clip repeats.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClipTime {
    /// See [`Scene::clip`].
    pub clip: usize,
    pub time: f64,
}

/// A place in the node tree. Parents come before their children.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub parent: Option<usize>,
    pub parent_from_node: DAffine3,
    /// The parts of `parent_from_node`, which clips replace one at a time.
    pub parts: Parts,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parts {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Parts {
    pub fn transform(&self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }
}

/// The joints that bend a mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct Skin {
    /// Nodes; never empty. Joint matrices are relative to the first, which keeps them small enough for f32.
    pub joints: Vec<usize>,
    pub joint_from_mesh: Vec<DAffine3>,
}

/// One named animation.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// Unique in its scene, and never empty.
    pub name: String,
    pub duration: f64,
    pub channels: Vec<Channel>,
}

impl Clip {
    /// The clips on one timeline, on which each holds its end until the longest is over. Where two animate the same
    /// thing, the first does.
    pub(super) fn together(clips: &[Self]) -> Self {
        let mut taken = HashSet::new();
        let channels = clips.iter().flat_map(|clip| &clip.channels).filter(|it| taken.insert((it.node, it.property)));
        let duration = clips.iter().map(|clip| clip.duration).fold(0.0, f64::max);
        Self { name: crate::all_clips::ALL_CLIPS.into(), duration, channels: channels.cloned().collect() }
    }

    /// The time within the clip, which repeats.
    pub fn wrapped(&self, time: f64) -> f64 {
        if time > self.duration && self.duration > 0.0 { time % self.duration } else { time }
    }
}

/// One property of one node over time.
#[derive(Clone, Debug, PartialEq)]
pub struct Channel {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// Never empty, and never decreasing.
    pub times: Vec<f64>,
    /// One for each time; for a cubic spline three: the tangent in, the value and the tangent out.
    pub values: Vec<DVec4>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Property {
    Translation,
    Rotation,
    Scale,
    /// Of this morph target of the node's mesh, in `x`.
    Weight(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

impl Channel {
    /// The value at `time`, held beyond the first and last keys.
    pub fn sample(&self, time: f64) -> DVec4 {
        let is_cubic = self.interpolation == Interpolation::CubicSpline;
        let value = |key: usize| self.values[if is_cubic { 3 * key + 1 } else { key }];
        let next = self.times.partition_point(|&key_time| key_time <= time);
        let key = next.saturating_sub(1);
        if next == 0 || next == self.times.len() {
            return value(key);
        }
        let span = self.times[next] - self.times[key];
        let t = (time - self.times[key]) / span;
        match self.interpolation {
            Interpolation::Step => value(key),
            Interpolation::Linear if self.property == Property::Rotation => {
                unit_rotation(value(key)).slerp(unit_rotation(value(next)), t).into()
            }
            Interpolation::Linear => value(key).lerp(value(next), t),
            Interpolation::CubicSpline => {
                let (leaving, arriving) = (self.values[3 * key + 2], self.values[3 * next]);
                let s = 1.0 - t;
                value(key).lerp(value(next), t * t * (3.0 - 2.0 * t)) + span * s * t * (s * leaving - t * arriving)
            }
        }
    }

    /// Replaces this channel's property in `parts` with its value at `time`.
    pub fn apply(&self, time: f64, parts: &mut Parts) {
        let value = self.sample(time);
        match self.property {
            Property::Translation => parts.translation = value.truncate(),
            Property::Rotation => parts.rotation = unit_rotation(value),
            Property::Scale => parts.scale = value.truncate(),
            Property::Weight(_) => {}
        }
    }
}

pub(super) fn unit_rotation(xyzw: DVec4) -> DQuat {
    xyzw.try_normalize().map_or(DQuat::IDENTITY, DQuat::from_vec4)
}

/// Every node's transform to the world, with `channels` applied at `time`.
pub fn world_from_nodes(nodes: &[Node], channels: &[Channel], time: f64) -> Vec<DAffine3> {
    let mut moved: Vec<Option<Parts>> = vec![None; nodes.len()];
    for channel in channels.iter().filter(|channel| !matches!(channel.property, Property::Weight(_))) {
        channel.apply(time, moved[channel.node].get_or_insert(nodes[channel.node].parts));
    }
    let mut world: Vec<DAffine3> = Vec::with_capacity(nodes.len());
    for (node, moved) in nodes.iter().zip(moved) {
        let local = moved.map_or(node.parent_from_node, |parts| parts.transform());
        world.push(node.parent.map_or(local, |parent| world[parent] * local));
    }
    world
}

/// Where everything stands at one instant.
#[derive(Clone, Debug, PartialEq)]
pub struct Placement {
    /// One for each instance.
    pub world_from_mesh: Vec<DAffine3>,
    /// One list for each skin: blend a vertex by these, then apply its instance's `world_from_mesh`.
    pub joint_matrices: Vec<Vec<Mat4>>,
    /// Those that the clip sets, by node and morph target.
    pub morph_weights: BTreeMap<(usize, usize), f32>,
}

impl Scene {
    /// Instance transforms and joint matrices at `at`, or at rest.
    pub fn placement(&self, at: Option<ClipTime>) -> Placement {
        let playing = at.and_then(|at| self.clip(at.clip).map(|clip| (&clip.channels[..], clip.wrapped(at.time))));
        let (channels, time) = playing.unwrap_or_default();
        let mut world = world_from_nodes(&self.nodes, channels, time);
        if self.level != DQuat::IDENTITY {
            let own = self.models.first().map_or(world.len(), |model| model.node);
            world[..own].iter_mut().for_each(|node| *node = DAffine3::from_quat(self.level) * *node);
        }
        let skin_origin = |skin: &Skin| world[skin.joints[0]].translation;
        let world_from_mesh = self.instances.iter().map(|instance| match (instance.skin, &instance.attachment) {
            (Some(skin), _) => DAffine3::from_translation(skin_origin(&self.skins[skin])),
            (None, Some(attachment)) => world[attachment.node] * attachment.node_from_mesh,
            (None, None) => instance.world_from_mesh,
        });
        let joint_matrices = self.skins.iter().map(|skin| {
            let origin_from_world = DAffine3::from_translation(-skin_origin(skin));
            let joints = skin.joints.iter().zip(&skin.joint_from_mesh);
            joints.map(|(&node, &bind)| glam::DMat4::from(origin_from_world * world[node] * bind).as_mat4()).collect()
        });
        let morph_weights = channels.iter().filter_map(|channel| match channel.property {
            Property::Weight(target) => Some(((channel.node, target), channel.sample(time).x as f32)),
            _ => None,
        });
        Placement {
            world_from_mesh: world_from_mesh.collect(),
            joint_matrices: joint_matrices.collect(),
            morph_weights: morph_weights.collect(),
        }
    }

    /// Whether an instance's shape, and not only its place, can differ from its mesh's.
    pub fn deforms(&self, instance: usize) -> bool {
        let instance = &self.instances[instance];
        instance.skin.is_some() || !self.meshes[instance.mesh].morph_targets.is_empty()
    }

    /// One attribute of an instance's mesh, with the `offsets` of its morph targets weighted as in `placement`.
    pub fn morphed<'a>(
        &self,
        instance: usize,
        placement: &Placement,
        at_rest: &'a [Vec3],
        offsets: fn(&MorphTarget) -> &[Vec3],
    ) -> Cow<'a, [Vec3]> {
        let (instance, mut values) = (&self.instances[instance], Cow::Borrowed(at_rest));
        for (index, target) in self.meshes[instance.mesh].morph_targets.iter().enumerate() {
            let weight = instance.attachment.as_ref().and_then(|it| placement.morph_weights.get(&(it.node, index)));
            if let Some(more) = weight.map(|weight| weight - target.rest_weight).filter(|more| *more != 0.0) {
                values.to_mut().iter_mut().zip(offsets(target)).for_each(|(value, offset)| *value += more * *offset);
            }
        }
        values
    }

    /// One vertex of an instance after skinning, which its `world_from_mesh` in `placement` takes to the world.
    pub fn posed_vertex(&self, instance: usize, vertex: usize, placement: &Placement) -> Vec3 {
        self.skinned(instance, vertex, self.meshes[self.instances[instance].mesh].positions[vertex], placement)
    }

    #[inline]
    fn skinned(&self, instance: usize, vertex: usize, position: Vec3, placement: &Placement) -> Vec3 {
        let (mesh, Some(skin)) = (&self.meshes[self.instances[instance].mesh], self.instances[instance].skin) else {
            return position;
        };
        let (matrices, joints, weights) = (&placement.joint_matrices[skin], mesh.joints[vertex], mesh.weights[vertex]);
        (0..4).map(|i| weights[i] * matrices[usize::from(joints[i])].transform_point3(position)).sum()
    }

    /// An instance's vertices after morphing and skinning, which its `world_from_mesh` in `placement` takes to the world.
    pub fn posed_positions(&self, instance: usize, placement: &Placement) -> Cow<'_, [Vec3]> {
        let mesh = &self.meshes[self.instances[instance].mesh];
        let positions = self.morphed(instance, placement, &mesh.positions, |target| &target.positions);
        if self.instances[instance].skin.is_none() {
            return positions;
        }
        positions
            .iter()
            .enumerate()
            .map(|(vertex, &position)| self.skinned(instance, vertex, position, placement))
            .collect()
    }
}
