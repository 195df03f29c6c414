//! One FBX mesh, with its skin weights and blend shapes.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::vector;
use crate::scene::colour::vertex_colour;
use crate::scene::load::polygons::{Corner, Polygons, origin_of};
use crate::scene::{Fault, Mesh, MorphTarget, limits};

pub fn skin(mesh: &ufbx::Mesh) -> Option<&ufbx::SkinDeformer> {
    mesh.skin_deformers
        .iter()
        .map(|skin| &**skin)
        .find(|skin| !skin.clusters.is_empty() && skin.clusters.len() < usize::from(u16::MAX))
}

/// In the order of the mesh's morph targets.
pub fn morphs(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels).filter(|channel| channel.target_shape.is_some())
}

/// The origin of the positions, and a mesh for each of its material slots. A vertex that no bone holds follows the
/// joint after the skin's own.
pub fn read(source: &ufbx::Mesh, is_morphed: bool) -> Result<(DVec3, Vec<Mesh>), Fault> {
    let points = Vec::from_iter(source.vertices.iter().map(|&point| vector(point)));
    let origin = if skin(source).is_some() { DVec3::ZERO } else { origin_of(&points) };
    let corner = |index: usize| Corner {
        point: source.vertex_indices[index] as usize,
        normal: source.vertex_normal.exists.then(|| vector(source.vertex_normal[index]).as_vec3()),
        uv: source.vertex_uv.exists.then(|| source.vertex_uv[index]).map(|uv| Vec2::new(uv.x as f32, uv.y as f32)),
        colour: source
            .vertex_color
            .exists
            .then(|| source.vertex_color[index])
            .map(|it| vertex_colour([it.x, it.y, it.z, 1.0].map(|it| it as f32))),
    };
    let shapes = Vec::from_iter(morphs(source).filter(|channel| is_morphed || channel.weight != 0.0));
    limits::check((shapes.len() * source.num_indices) as u64, 3 * limits::MAX_POINTS, "morphed vertices")?;
    let read_part = |part: &ufbx::MeshPart| {
        let mut polygons = Polygons::new(&points, origin);
        for face in part.face_indices.iter().map(|&face| source.faces[face as usize]) {
            polygons.add((face.index_begin as usize..).take(face.num_indices as usize).map(corner))?;
        }
        let mut mesh = polygons.take_mesh();
        if let Some(skin) = skin(source) {
            (mesh.joints, mesh.weights) = polygons.sources.iter().map(|&point| influences(skin, point)).unzip();
        }
        for (channel, shape) in shapes.iter().filter_map(|channel| Some((channel, channel.target_shape.as_deref()?))) {
            let offset = |&point: &usize| {
                Some(vector(ufbx::get_blend_shape_vertex_offset(shape, point)).as_vec3()).filter(|it| it.is_finite())
            };
            let (positions, rest_weight) = (
                Vec::from_iter(polygons.sources.iter().map(|it| offset(it).unwrap_or(Vec3::ZERO))),
                channel.weight as f32,
            );
            mesh.positions.iter_mut().zip(&positions).for_each(|(position, offset)| *position += rest_weight * *offset);
            mesh.morph_targets.extend(is_morphed.then_some(MorphTarget {
                positions,
                normals: Vec::new(),
                rest_weight,
            }));
        }
        Ok(mesh)
    };
    Ok((origin, source.material_parts.iter().map(read_part).collect::<Result<_, Fault>>()?))
}

/// The four strongest, which the library lists first.
fn influences(skin: &ufbx::SkinDeformer, point: usize) -> ([u16; 4], [f32; 4]) {
    let (mut joints, mut weights) = ([0; 4], Vec4::ZERO);
    let listed = skin
        .vertices
        .get(point)
        .map_or(0..0, |it| it.weight_begin as usize..(it.weight_begin + it.num_weights.min(4)) as usize);
    for (slot, influence) in skin.weights.get(listed).unwrap_or_default().iter().enumerate() {
        (joints[slot], weights[slot]) = (influence.cluster_index as u16, (influence.weight as f32).max(0.0));
    }
    match Some(weights / weights.element_sum()).filter(|it| it.is_finite()) {
        Some(weights) => (joints, weights.into()),
        None => ([skin.clusters.len() as u16, 0, 0, 0], Vec4::X.into()),
    }
}
