//! FBX, text and binary, turned to metres with Y up.

mod cameras;
mod clips;
mod material;
mod mesh;

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;

use glam::{DAffine3, DQuat, DVec3};

pub use self::cameras::read as read_cameras;
use super::input::{Input, excerpt};
use super::vertices::plain_material;
use crate::progress::Progress;
use crate::scene::animation::unit_rotation;
use crate::scene::error::{invalid, require};
use crate::scene::{Attachment, Fault, Instance, Mesh, Node, Parts, Property, Scene, Skin, Unit, limits};

const FRAME_RATES: RangeInclusive<f64> = 1.0..=1000.0;
/// Far deeper than any skeleton.
const MAX_DEPTH: u32 = 512;

fn vector(ufbx::Vec3 { x, y, z }: ufbx::Vec3) -> DVec3 {
    DVec3::new(x, y, z)
}

fn rotation(ufbx::Quat { x, y, z, w }: ufbx::Quat) -> DQuat {
    unit_rotation([x, y, z, w].into())
}

fn parts(transform: ufbx::Transform) -> Parts {
    Parts {
        translation: vector(transform.translation),
        rotation: rotation(transform.rotation),
        scale: vector(transform.scale),
    }
}

fn affine(m: &ufbx::Matrix) -> DAffine3 {
    DAffine3::from_cols_array(&[m.m00, m.m10, m.m20, m.m01, m.m11, m.m21, m.m02, m.m12, m.m22, m.m03, m.m13, m.m23])
}

fn bounded() -> ufbx::AllocatorOpts {
    ufbx::AllocatorOpts { memory_limit: limits::MAX_FILE_BYTES as usize, ..Default::default() }
}

fn fault(error: ufbx::Error) -> Fault {
    match error.type_ {
        ufbx::ErrorType::TruncatedFile => invalid!("the file is cut short"),
        _ => invalid!("this is not valid FBX: {} {}", excerpt(&error.description), excerpt(error.info())),
    }
}

fn open(input: Input, with_geometry: bool, progress: &Progress) -> Result<ufbx::SceneRoot, Fault> {
    let bytes = input.into_text()?.into_bytes()?;
    let is_fbx = memchr::memmem::find(&bytes[..bytes.len().min(4096)], b"FBX").is_some();
    require!(is_fbx, "this is not valid FBX: it has no FBX header");
    progress.set_stage("Decoding");
    let report = |at: &ufbx::Progress| {
        progress.set(0.7 * at.bytes_read as f32 / at.bytes_total as f32);
        if progress.is_cancelled() { ufbx::ProgressResult::Cancel } else { ufbx::ProgressResult::Continue }
    };
    let options = ufbx::LoadOpts {
        file_format: ufbx::FileFormat::Fbx,
        target_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_camera_axes: ufbx::CoordinateAxes::right_handed_y_up(),
        target_unit_meters: 1.0,
        // Our nodes pass their scale on in only one way.
        inherit_mode_handling: ufbx::InheritModeHandling::HelperNodes,
        use_blender_pbr_material: true,
        generate_missing_normals: true,
        clean_skin_weights: true,
        ignore_geometry: !with_geometry,
        ignore_embedded: !with_geometry,
        node_depth_limit: MAX_DEPTH,
        temp_allocator: bounded(),
        result_allocator: bounded(),
        progress_cb: ufbx::ProgressCb::Ref(&report),
        ..Default::default()
    };
    ufbx::load_memory(&bytes, options).map_err(fault)
}

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let file = open(input, true, progress)?;
    let mut scene = Scene { unit: Unit::stated(1.0), ..Scene::default() };
    let mut order = Vec::from_iter(file.nodes.iter());
    order.sort_by_key(|node| node.node_depth);
    let number = |node: &ufbx::Node| node.element.typed_id as usize;
    let (mut nodes, mut objects, mut is_shown) = (vec![0; order.len()], Vec::<usize>::new(), Vec::<bool>::new());
    for source in &order {
        let (parent, parts) =
            (source.parent.as_deref().map(|parent| nodes[number(parent)]), parts(source.local_transform));
        nodes[number(source)] = scene.nodes.len();
        scene.nodes.push(Node { parent, parent_from_node: parts.transform(), parts });
        let above = parent.map_or(0, |parent| objects[parent]);
        objects.push(if source.is_root || source.is_scale_helper {
            above
        } else {
            scene.add_object(&source.element.name, above)
        });
        is_shown.push(source.visible && !is_stand_in(source) && parent.is_none_or(|parent| is_shown[parent]));
    }
    clips::add(&file, &nodes, &mut scene, progress)?;
    let (mut moves, mut morphing) = (vec![false; order.len()], HashSet::new());
    for channel in scene.clips.iter().flat_map(|clip| &clip.channels) {
        if let Property::Weight(_) = channel.property {
            morphing.insert(channel.node);
        } else {
            moves[channel.node] = true
        }
    }
    (0..order.len()).for_each(|node| moves[node] |= scene.nodes[node].parent.is_some_and(|parent| moves[parent]));

    let (mut geometries, mut meshes, mut materials, mut images) =
        (HashMap::new(), HashMap::new(), HashMap::new(), material::Images::default());
    for (node, source) in order.iter().enumerate().filter(|(node, _)| is_shown[*node]) {
        progress.check()?;
        let Some(geometry) = source.mesh.as_deref() else { continue };
        let (is_morphed, node_from_geometry) = (morphing.contains(&node), affine(&source.geometry_to_node));
        let key = (geometry.element.typed_id, is_morphed);
        if let std::collections::hash_map::Entry::Vacant(entry) = geometries.entry(key) {
            let read = mesh::read(geometry, is_morphed);
            entry.insert(
                read.map_err(|fault| fault.within(format_args!("mesh \"{}\"", excerpt(&source.element.name))))?,
            );
        }
        let (origin, parts) = &geometries[&key];
        let skin = mesh::skin(geometry).map(|skin| {
            let bones = skin.clusters.iter().map(|it| {
                (it.bone_node.as_deref().map_or(node, |bone| nodes[number(bone)]), affine(&it.geometry_to_bone))
            });
            let (joints, joint_from_mesh) = bones.chain([(node, node_from_geometry)]).unzip();
            scene.skins.push(Skin { joints, joint_from_mesh });
            scene.skins.len() - 1
        });
        let is_moved =
            is_morphed || skin.map_or(moves[node], |skin| scene.skins[skin].joints.iter().any(|&joint| moves[joint]));
        for (slot, part) in parts.iter().enumerate() {
            let look = source.materials.get(slot).map(|it| &**it);
            let id = look.map(|look| look.element.typed_id);
            let material = *materials.entry((id, part.colours.is_empty())).or_insert_with(|| {
                let material = look.map_or_else(|| plain_material(part), |look| images.material(look, &mut scene));
                scene.materials.push(material);
                scene.materials.len() - 1
            });
            let mesh = *meshes.entry((key, slot, id)).or_insert_with(|| {
                scene.meshes.push(Mesh { material, ..part.clone() });
                scene.meshes.len() - 1
            });
            let shift = DAffine3::from_translation(*origin);
            scene.add_instance(Instance {
                mesh,
                world_from_mesh: affine(&source.geometry_to_world) * shift,
                attachment: is_moved.then_some(Attachment { node, node_from_mesh: node_from_geometry * shift }),
                skin,
                object: objects[node],
            })?;
        }
    }
    // A take that moves only a camera is none of the scene's. Several takes are alternatives.
    if scene.instances.iter().all(|instance| instance.attachment.is_none()) {
        scene.clips.clear();
    }
    scene.usual_clip = if let [only] = &scene.clips[..] { Some(only.name.clone()) } else { None };
    warn_of_losses(&file, &mut scene);
    images.load(&mut scene, folder, progress)?;
    Ok(scene)
}

/// A coarser level of detail, or one of the hulls that Unreal collides with.
fn is_stand_in(node: &ufbx::Node) -> bool {
    let in_levels = node.parent.as_deref().filter(|parent| parent.attrib_type == ufbx::ElementType::LodGroup);
    let is_coarser = in_levels.is_some_and(|group| {
        group.children.first().is_some_and(|first| first.element.typed_id != node.element.typed_id)
    });
    is_coarser || ["UCX_", "UBX_", "USP_", "UCP_"].iter().any(|start| node.element.name.starts_with(start))
}

fn warn_of_losses(file: &ufbx::Scene, scene: &mut Scene) {
    let parts = [
        ("lights", file.lights.len()),
        ("NURBS surfaces", file.nurbs_surfaces.len() + file.nurbs_trim_surfaces.len()),
        ("curves", file.nurbs_curves.len() + file.line_curves.len()),
        ("vertex caches", file.cache_deformers.len()),
        ("collision hulls and coarser levels of detail", file.nodes.iter().filter(|node| is_stand_in(node)).count()),
    ];
    scene.warn_of_all("these parts of the file are left out", parts.into_iter().filter(|it| it.1 > 0).map(|it| it.0));
    use ufbx::WarningType::{IndexClamped, MissingGeometryData, TruncatedArray, UnsupportedVersion};
    let harmful = file
        .metadata
        .warnings
        .iter()
        .filter(|it| matches!(it.type_, TruncatedArray | MissingGeometryData | IndexClamped | UnsupportedVersion));
    scene.warn_of_all("parts of the file are damaged, and may look wrong", harmful.map(|it| excerpt(&it.description)));
}
