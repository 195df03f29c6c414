//! An FBX file's takes, as clips.

use glam::{DVec3, DVec4};

use super::{fault, rotation, vector};
use crate::all_clips::ALL_CLIPS;
use crate::progress::Progress;
use crate::scene::{Channel, Clip, Fault, Interpolation, Property, Scene, limits};

/// `nodes` has the scene's node for each of the file's.
pub fn add(file: &ufbx::Scene, nodes: &[usize], scene: &mut Scene, progress: &Progress) -> Result<(), Fault> {
    let mut keys = 0;
    for take in &file.anim_stacks {
        progress.check()?;
        let options = ufbx::BakeOpts {
            trim_start_time: true,
            result_allocator: super::bounded(),
            temp_allocator: super::bounded(),
            ..Default::default()
        };
        let baked = ufbx::bake_anim(file, &take.anim, options).map_err(fault);
        let Some(baked) = scene.or_warn(format_args!("the take {}", take.element.name), baked) else { continue };
        let mut channels = Vec::new();
        for moved in &baked.nodes {
            let node = nodes[moved.typed_id as usize];
            let vectors = |keys: &[ufbx::BakedVec3]| {
                Vec::from_iter(keys.iter().map(|key| (key.time, vector(key.value).extend(0.0))))
            };
            let rotations = moved.rotation_keys.iter().map(|key| (key.time, rotation(key.value).into())).collect();
            channels.extend(channel(node, Property::Translation, vectors(&moved.translation_keys)));
            channels.extend(channel(node, Property::Rotation, rotations));
            channels.extend(channel(node, Property::Scale, vectors(&moved.scale_keys)));
        }
        for (node, mesh) in file.nodes.iter().filter_map(|node| Some((node, node.mesh.as_deref()?))) {
            for (target, shape) in super::mesh::morphs(mesh).enumerate() {
                let animated = baked
                    .elements
                    .iter()
                    .filter(|it| it.element_id == shape.element.element_id)
                    .flat_map(|it| &it.props);
                for percent in animated.filter(|it| it.name == "DeformPercent") {
                    let weights =
                        percent.keys.iter().map(|key| (key.time, (DVec3::X * key.value.x / 100.0).extend(0.0)));
                    channels.extend(channel(
                        nodes[node.element.typed_id as usize],
                        Property::Weight(target),
                        weights.collect(),
                    ));
                }
            }
        }
        keys += channels.iter().map(|channel| channel.times.len() as u64).sum::<u64>();
        limits::check(keys, limits::MAX_ANIMATION_KEYS, "animation keys")?;
        // Exporters write a take even where nothing moves.
        if channels.iter().any(|channel| channel.values.iter().any(|value| *value != channel.values[0])) {
            let own = Some(&*take.element.name).filter(|name| !name.is_empty() && *name != ALL_CLIPS).unwrap_or("Take");
            let mut names = std::iter::once(own.to_owned()).chain((2..).map(|number| format!("{own} {number}")));
            let name = names.find(|name| scene.clips.iter().all(|clip| clip.name != *name)).unwrap_or_default();
            let duration = channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f64::max);
            scene.clips.push(Clip { name, duration, channels });
        }
    }
    Ok(())
}

fn channel(node: usize, property: Property, keys: Vec<(f64, DVec4)>) -> Option<Channel> {
    let is_sound = |(time, value): &(f64, DVec4)| {
        time.is_finite() && value.abs().cmplt(DVec4::splat(limits::MAX_COORDINATE)).all()
    };
    let (times, values): (Vec<_>, Vec<_>) = keys.into_iter().filter(is_sound).unzip();
    (!times.is_empty() && times.is_sorted()).then_some(Channel {
        node,
        property,
        interpolation: Interpolation::Linear,
        times,
        values,
    })
}
