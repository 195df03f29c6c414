//! The instances that a clip moves, and bounds on how far they move in a stretch of time.

use std::f64::consts::PI;
use std::ops::Range;

use glam::{DAffine3, DMat3, DVec3, DVec4};

use crate::scene::{Bounds, Channel, Clip, ClipTime, Interpolation, Placement, Property, Scene, world_from_nodes};

pub struct Movers {
    clip: usize,
    pub list: Vec<Mover>,
    /// Holds every mover at every time.
    pub range: Bounds,
}

pub struct Mover {
    pub instance: usize,
    /// Each node that carries some of its vertices, and the box that holds those in the node's own space.
    carriers: Vec<(usize, Bounds)>,
    morphs: Vec<Morph>,
}

/// A morph target that the clip animates.
struct Morph {
    /// Index into the clip's channels.
    channel: usize,
    rest_weight: f64,
    /// The farthest that a unit of weight moves a vertex, in the space of any carrier.
    reach: f64,
}

/// The movers in the middle of a stretch of time.
pub struct Moment {
    pub placement: Placement,
    /// For each mover, a box round it, and a distance that none of its points strays beyond during the stretch.
    pub extents: Vec<(Bounds, f64)>,
}

/// A point at a distance `r` from a node's origin moves by no more than `per_length * r + shift`.
#[derive(Clone, Copy, Default)]
struct Drift {
    per_length: f64,
    shift: f64,
}

impl Movers {
    /// `None` if the clip moves nothing.
    pub fn new(scene: &Scene, clip: usize) -> Option<Self> {
        let (mut moves, played) = (vec![false; scene.nodes.len()], scene.clip(clip)?);
        played.channels.iter().for_each(|channel| moves[channel.node] = true);
        for (index, node) in scene.nodes.iter().enumerate() {
            moves[index] |= node.parent.is_some_and(|parent| moves[parent]);
        }
        let mover =
            |instance| Mover { instance, carriers: carriers(scene, instance), morphs: morphs(scene, instance, played) };
        let is_moved = |mover: &Mover| !mover.morphs.is_empty() || mover.carriers.iter().any(|&(node, _)| moves[node]);
        let list: Vec<Mover> = (0..scene.instances.len()).map(mover).filter(is_moved).collect();
        list.first()?;

        // More stretches of the clip give a tighter box round what moves. Any number is safe.
        const STRETCHES: u32 = 32;
        let mut movers = Self { clip, list, range: Bounds::EMPTY };
        let step = played.duration / f64::from(STRETCHES);
        for start in (0..STRETCHES).map(|stretch| f64::from(stretch) * step) {
            for (bounds, drift) in movers.during(scene, start..start + step).extents {
                movers.range = movers.range.union(bounds.grown(drift));
            }
        }
        Some(movers)
    }

    pub fn during(&self, scene: &Scene, times: Range<f64>) -> Moment {
        let clip = scene.clip(self.clip).expect("movers are asked about their own scene");
        let middle = times.start.midpoint(times.end);
        let in_clip = clip.wrapped(middle);
        let world = world_from_nodes(&scene.nodes, &clip.channels, in_clip);

        let mut parts: Vec<_> = scene.nodes.iter().map(|_| None).collect();
        let mut changes = vec![[0.0; 3]; scene.nodes.len()];
        let reach = (times.end - times.start) / 2.0;
        for channel in &clip.channels {
            let part = match channel.property {
                Property::Translation => 0,
                Property::Rotation => 1,
                Property::Scale => 2,
                Property::Weight(_) => continue,
            };
            channel.apply(in_clip, parts[channel.node].get_or_insert(scene.nodes[channel.node].parts));
            changes[channel.node][part] = change(channel, in_clip, reach, clip.duration);
        }
        let mut drifts: Vec<Drift> = Vec::with_capacity(scene.nodes.len());
        for (index, node) in scene.nodes.iter().enumerate() {
            let local = parts[index].map_or(node.parent_from_node, |parts| parts.transform());
            let (size, [shift, turn, growth]) = (stretch(&local), changes[index]);
            let per_length = turn * size + growth;
            let (above, scale) = node.parent.map_or((Drift::default(), 1.0), |up| (drifts[up], stretch(&world[up])));
            drifts.push(Drift {
                per_length: above.per_length * (size + per_length) + scale * per_length,
                shift: above.per_length * (local.translation.length() + shift) + above.shift + scale * shift,
            });
        }

        // A skinned vertex is an average of where its joints would put it, so what bounds them all bounds it.
        let extent = |mover: &Mover| {
            let (mut swelling, mut morph_drift) = (0.0, 0.0);
            for morph in &mover.morphs {
                let channel = &clip.channels[morph.channel];
                swelling += morph.reach * (channel.sample(in_clip).x - morph.rest_weight).abs();
                morph_drift += morph.reach * change(channel, in_clip, reach, clip.duration);
            }
            mover.carriers.iter().fold((Bounds::EMPTY, 0.0_f64), |(all, most), &(node, bounds)| {
                let bounds = bounds.grown(swelling);
                let radius = bounds.min.abs().max(bounds.max.abs()).length() + morph_drift;
                let drift = drifts[node].per_length * radius + drifts[node].shift + stretch(&world[node]) * morph_drift;
                (all.union(bounds.transformed(&world[node])), most.max(drift))
            })
        };
        let placement = scene.placement(Some(ClipTime { clip: self.clip, time: middle }));
        Moment { placement, extents: self.list.iter().map(extent).collect() }
    }
}

fn carriers(scene: &Scene, instance: usize) -> Vec<(usize, Bounds)> {
    let instance = &scene.instances[instance];
    let mesh = &scene.meshes[instance.mesh];
    let Some(attachment) = &instance.attachment else { return Vec::new() };
    let Some(skin) = instance.skin.map(|skin| &scene.skins[skin]) else {
        return vec![(attachment.node, mesh.bounds.transformed(&attachment.node_from_mesh))];
    };
    let mut carriers: Vec<_> = skin.joints.iter().map(|&node| (node, Bounds::EMPTY)).collect();
    for ((position, joints), weights) in mesh.positions.iter().zip(&mesh.joints).zip(&mesh.weights) {
        for joint in (0..4).filter(|&slot| weights[slot] != 0.0).map(|slot| usize::from(joints[slot])) {
            let in_joint = skin.joint_from_mesh[joint].transform_point3(position.as_dvec3());
            carriers[joint].1 = carriers[joint].1.union(Bounds::of([in_joint]));
        }
    }
    carriers.retain(|(_, bounds)| !bounds.is_empty());
    carriers
}

fn morphs(scene: &Scene, instance: usize, clip: &Clip) -> Vec<Morph> {
    let instance = &scene.instances[instance];
    let targets = &scene.meshes[instance.mesh].morph_targets;
    let Some(attachment) = instance.attachment.as_ref().filter(|_| !targets.is_empty()) else { return Vec::new() };
    let binds =
        instance.skin.map_or(&[attachment.node_from_mesh][..], |skin| &scene.skins[skin].joint_from_mesh).to_vec();
    let scale = binds.iter().map(stretch).fold(0.0, f64::max);
    let morph = |(index, channel): (usize, &Channel)| {
        let Property::Weight(target) = channel.property else { return None };
        let target = targets.get(target).filter(|_| channel.node == attachment.node)?;
        let longest = target.positions.iter().map(|offset| offset.length()).fold(0.0, f32::max);
        Some(Morph { channel: index, rest_weight: target.rest_weight.into(), reach: scale * f64::from(longest) })
    };
    clip.channels.iter().enumerate().filter_map(morph).collect()
}

/// The most that a transform can lengthen a vector; exact unless it shears.
fn stretch(transform: &DAffine3) -> f64 {
    (DMat3::abs(&(transform.matrix3.transpose() * transform.matrix3)) * DVec3::ONE).max_element().sqrt()
}

/// How far a channel gets from its value at `time` within `reach` seconds, in a clip that repeats after `duration`.
/// For a rotation it is how far a unit vector moves.
fn change(channel: &Channel, time: f64, reach: f64, duration: f64) -> f64 {
    let between = |from: f64, to: f64| variation(channel, from, to);
    let (from, to) = (time - reach, time + reach);
    let mut most = between(from, time).max(between(time, to));
    if from <= 0.0 || to > duration {
        let jump = separation(channel, channel.sample(0.0), channel.sample(duration));
        let wrapped = between(0.0, to - duration).max(between(from + duration, duration));
        most = (most + jump + wrapped).min(between(f64::NEG_INFINITY, duration));
    }
    match (channel.property, channel.interpolation) {
        // A cubic's quaternion is normalised after it is interpolated.
        (Property::Rotation, Interpolation::CubicSpline) if most > 0.0 => {
            (PI * most / channel.sample(time).length()).min(2.0)
        }
        (Property::Rotation, _) => most.min(2.0),
        _ => most,
    }
}

fn separation(channel: &Channel, a: DVec4, b: DVec4) -> f64 {
    if channel.property != Property::Rotation || channel.interpolation == Interpolation::CubicSpline {
        return a.distance(b);
    }
    let [a, b] = [a, b].map(|rotation| rotation.normalize_or(DVec4::W));
    4.0 * (a.distance(b).min(a.distance(-b)) / 2.0).asin()
}

/// A bound on the length of the channel's curve between two times, with its jumps.
fn variation(channel: &Channel, from: f64, to: f64) -> f64 {
    let Channel { times, values, interpolation, .. } = channel;
    let first = times.partition_point(|&time| time < from).max(1);
    let spans = (first..times.len()).take_while(|&next| times[next - 1] <= to);
    let over_span = |next: usize| {
        let (start, end) = (times[next - 1], times[next]);
        let whole = if *interpolation == Interpolation::CubicSpline {
            let (leaving, arriving) = (values[3 * next - 1] * (end - start), values[3 * next] * (end - start));
            let middle = 3.0 * (values[3 * next + 1] - values[3 * next - 2]) - leaving - arriving;
            leaving.length().max(middle.length()).max(arriving.length())
        } else {
            separation(channel, values[next - 1], values[next])
        };
        if *interpolation == Interpolation::Step || start == end {
            if from < end && end <= to { whole } else { 0.0 }
        } else {
            whole * (end.min(to) - start.max(from)).max(0.0) / (end - start)
        }
    };
    spans.map(over_span).sum()
}
