//! A glTF file's animations.

use std::collections::{HashMap, HashSet};

use glam::DVec4;
use gltf::json::animation as source;
use serde::Deserialize;
use serde_json::Value;

use super::accessor::valid;
use super::file::{GltfFile, item};
use super::nodes::NodeTree;
use crate::all_clips::ALL_CLIPS;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::excerpt;
use crate::scene::{Channel, Clip, Fault, Interpolation, Property, Scene, limits};

pub const POINTER: &str = "KHR_animation_pointer";

/// What a channel's `target` animates, as the steps of a JSON pointer such as `nodes`, `3`, `rotation`.
pub fn animated(target: &Value) -> Vec<String> {
    match target["extensions"][POINTER]["pointer"].as_str() {
        Some(pointer) => pointer.split('/').skip(1).map(str::to_owned).collect(),
        None => vec!["nodes".into(), target["node"].to_string(), target["path"].as_str().unwrap_or_default().into()],
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl GltfFile {
    /// Adds the animations that move or morph nodes, and warns of the channels that cannot play.
    pub(super) fn add_clips(&self, tree: &NodeTree, scene: &mut Scene) -> Result<(), Fault> {
        let (mut names, mut left_out, mut keys) = (HashSet::new(), Vec::new(), 0);
        for (index, animation) in list(&self.json["animations"]).iter().enumerate() {
            self.progress.check()?;
            let name = animation["name"].as_str().filter(|name| !name.trim().is_empty());
            let mut name = name.map_or(format!("Animation {}", index + 1), str::to_owned);
            let (mut channels, mut taken) = (Vec::new(), HashSet::new());
            for channel in list(&animation["channels"]) {
                let steps = animated(&channel["target"]);
                let steps: Vec<&str> = steps.iter().map(String::as_str).collect();
                let (node, property) = match steps[..] {
                    // A lens is the camera importer's, and the standard lets a channel have no node.
                    ["cameras", ..] | ["nodes", "null", ..] => continue,
                    ["nodes", node, "translation"] => (node, Some(Property::Translation)),
                    ["nodes", node, "rotation"] => (node, Some(Property::Rotation)),
                    ["nodes", node, "scale"] => (node, Some(Property::Scale)),
                    ["nodes", node, "weights"] => (node, None),
                    ["nodes", node, "weights", target] => {
                        (node, Some(Property::Weight(target.parse().unwrap_or(usize::MAX))))
                    }
                    _ => {
                        left_out.push(excerpt(steps.last().unwrap_or(&"")));
                        continue;
                    }
                };
                let read = item(&tree.from_file, node.parse().unwrap_or(usize::MAX), "node").and_then(|&node| {
                    let sampler = channel["sampler"].as_u64().map_or(usize::MAX, |index| index as usize);
                    self.channels(item(list(&animation["samplers"]), sampler, "sampler")?, node, property, &mut keys)
                });
                let read = scene.or_warn(format_args!("a channel of animation \"{}\"", excerpt(&name)), read);
                channels.extend(read.into_iter().flatten().filter(|it| taken.insert((it.node, it.property))));
            }
            while !names.insert(name.clone()) {
                name = format!("{name} ({})", index + 1);
            }
            let duration = channels.iter().flat_map(|channel| &channel.times).copied().fold(0.0, f64::max);
            scene.clips.extend((!channels.is_empty()).then_some(Clip { name, duration, channels }));
        }
        scene.warn_of_all("only nodes and morph targets are animated, and these stay as they are", left_out);
        scene.usual_clip = self.usual_clip_among(&scene.clips, tree);
        Ok(())
    }

    /// The name of what a new path through this file plays, without decoding its meshes.
    pub fn usual_clip(&self) -> Option<String> {
        let mut scene = Scene::default();
        self.add_clips(&self.node_tree().ok()?, &mut scene).ok()?;
        scene.usual_clip
    }

    /// Clips that each animate nodes of their own are one motion, as Blender writes it. Others are alternatives.
    fn usual_clip_among(&self, clips: &[Clip], tree: &NodeTree) -> Option<String> {
        let mut is_seen = vec![false; tree.nodes.len()];
        let with_meshes = self.root.nodes.iter().enumerate().filter(|(_, node)| node.mesh.is_some()).map(|it| it.0);
        let joints = self.root.skins.iter().flat_map(|skin| &skin.joints).map(|joint| joint.value());
        with_meshes.chain(joints).filter_map(|node| tree.from_file.get(node)).for_each(|&node| is_seen[node] = true);
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            node.parent.into_iter().for_each(|parent| is_seen[parent] |= is_seen[index]);
        }
        let mut owners = HashMap::new();
        for (index, clip) in clips.iter().enumerate() {
            for channel in clip.channels.iter().filter(|channel| is_seen[channel.node]) {
                // An object's move and its shape keys are separate actions.
                let is_shape = matches!(channel.property, Property::Weight(_));
                if *owners.entry((channel.node, is_shape)).or_insert(index) != index {
                    return None;
                }
            }
        }
        (!owners.is_empty()).then(|| if let [only] = clips { only.name.clone() } else { ALL_CLIPS.into() })
    }

    /// The channel for `property`, or with none, one for the weight of each morph target. `keys` counts all so far.
    fn channels(
        &self,
        sampler: &Value,
        node: usize,
        property: Option<Property>,
        keys: &mut u64,
    ) -> Result<Vec<Channel>, Fault> {
        let sampler = source::Sampler::deserialize(sampler).map_err(|error| invalid!("{error}"))?;
        let (interpolation, values_per_key) = match valid(sampler.interpolation, "interpolation")? {
            source::Interpolation::Step => (Interpolation::Step, 1),
            source::Interpolation::Linear => (Interpolation::Linear, 1),
            source::Interpolation::CubicSpline => (Interpolation::CubicSpline, 3),
        };
        let times: Vec<f64> = self.elements(sampler.input)?.floats()?.into_iter().map(|[time]| time.into()).collect();
        require!(!times.is_empty(), "it has no keys");
        require!(times.iter().all(|time| time.is_finite()) && times.is_sorted(), "its times are out of order");
        let output = self.elements(sampler.output)?;
        *keys += output.count as u64;
        limits::check(*keys, limits::MAX_ANIMATION_KEYS, "keys")?;
        let values: Vec<DVec4> = match property {
            Some(Property::Weight(_)) | None => {
                output.flat_floats()?.into_iter().map(|it| DVec4::X * f64::from(it)).collect()
            }
            Some(_) => output.floats()?.into_iter().map(|xyzw| glam::Vec4::from(xyzw).as_dvec4()).collect(),
        };
        let count = if property.is_some() { 1 } else { (values.len() / (values_per_key * times.len())).max(1) };
        let fits = values.len() == count * values_per_key * times.len();
        require!(fits, "it has {} values for {} times", values.len(), times.len());
        require!(values.iter().all(|value| value.is_finite()), "it has a value that is not a number");
        let channel = |target| Channel {
            node,
            property: property.unwrap_or(Property::Weight(target)),
            interpolation,
            times: times.clone(),
            values: values.iter().skip(target).step_by(count).copied().collect(),
        };
        Ok((0..count).map(channel).collect())
    }
}
