//! One glTF primitive as a mesh.

use glam::{Vec2, Vec3, Vec4};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked;

use super::accessor::{Elements, valid};
use super::draco::{DRACO, Draco};
use super::file::{GltfFile, item};
use crate::scene::colour::vertex_colour;
use crate::scene::error::require;
use crate::scene::{Fault, Mesh, MorphTarget, Scene, Topology, limits};

/// How a node shapes its mesh.
#[derive(Clone, Copy)]
pub struct Morphing<'a> {
    pub rest_weights: &'a [f32],
    pub is_animated: bool,
}

/// The mesh, with the texture coordinates of `uv_sets`. A faulty attribute other than its positions is a warning.
pub fn read(
    file: &GltfFile,
    primitive: &Primitive,
    uv_sets: &[u32],
    morphing: Morphing,
    scene: &mut Scene,
) -> Result<Mesh, Fault> {
    let draco = primitive.extensions.as_ref().and_then(|extensions| extensions.others.get(DRACO));
    let draco = draco.map(|extension| Draco::decode(file, extension)).transpose()?;
    let attribute = |semantic: Semantic| -> Result<Option<Elements>, Fault> {
        let name = semantic.to_string();
        let Some(&index) = primitive.attributes.get(&Checked::Valid(semantic)) else { return Ok(None) };
        let normalized = item(&file.root.accessors, index.value(), "accessor")?.normalized;
        match draco.as_ref().map(|draco| draco.elements(&name, normalized)).transpose()?.flatten() {
            Some(elements) => Ok(Some(elements)),
            None => file.elements(index).map(Some),
        }
    };
    let Some(positions) = attribute(Semantic::Positions)? else { return Ok(Mesh::default()) };
    let count = limits::check(positions.count as u64, limits::MAX_POINTS, "vertices")?;
    let mut mode = valid(primitive.mode, "mode")?;
    let mut indices = match (&draco, primitive.indices) {
        (Some(draco), _) => {
            mode = Mode::Triangles;
            draco.indices()
        }
        (None, Some(accessor)) => file.elements(accessor)?.indices()?,
        (None, None) => (0..count as u32).collect(),
    };

    // Many primitives may share one big array of vertices, so each reads only its own stretch.
    if indices.is_empty() {
        return Ok(Mesh::default());
    }
    let (first, last) = indices.iter().fold((u32::MAX, 0), |(first, last), &index| (first.min(index), last.max(index)));
    require!((last as usize) < count, "vertex index {last} is out of range: there are {count} vertices");
    indices.iter_mut().for_each(|index| *index -= first);
    let used = first as usize..last as usize + 1;
    fn read<const N: usize, T>(
        elements: Result<Option<Elements>, Fault>,
        used: &std::ops::Range<usize>,
        convert: impl Fn([f32; N]) -> T,
    ) -> Result<Vec<T>, Fault> {
        elements?
            .map_or(Ok(Vec::new()), |elements| Ok(elements.floats_in(used.clone())?.into_iter().map(convert).collect()))
    }
    fn optional<T>(scene: &mut Scene, name: &str, values: Result<Vec<T>, Fault>) -> Vec<T> {
        scene.or_warn(format_args!("a mesh's {name}"), values).unwrap_or_default()
    }
    let [uvs, second_uvs] = [0, 1].map(|slot| {
        let elements = uv_sets.get(slot).map_or(Ok(None), |&set| attribute(Semantic::TexCoords(set)));
        optional(scene, "TEXCOORD", read(elements, &used, Vec2::from_array))
    });
    let joint_numbers = |joints: [f32; 4]| joints.map(|joint| joint as u16);
    let mut mesh = Mesh {
        positions: read(Ok(Some(positions)), &used, Vec3::from_array)?,
        normals: optional(scene, "NORMAL", read(attribute(Semantic::Normals), &used, Vec3::from_array)),
        uvs,
        second_uvs,
        colours: optional(scene, "COLOR_0", read(attribute(Semantic::Colors(0)), &used, vertex_colour)),
        joints: optional(scene, "JOINTS_0", read(attribute(Semantic::Joints(0)), &used, joint_numbers)),
        weights: optional(scene, "WEIGHTS_0", read(attribute(Semantic::Weights(0)), &used, unit_weights)),
        ..Mesh::default()
    };
    if primitive.attributes.contains_key(&Checked::Valid(Semantic::Joints(1))) {
        scene.warn("a vertex follows four joints at most, and JOINTS_1 is left out");
    }
    if mesh.joints.is_empty() || mesh.weights.is_empty() {
        (mesh.joints, mesh.weights) = (Vec::new(), Vec::new());
    }
    // Exporters leave anything in the slots that have no weight.
    for (joint, &weight) in mesh.joints.as_flattened_mut().iter_mut().zip(mesh.weights.as_flattened()) {
        *joint = if weight > 0.0 { *joint } else { 0 };
    }
    let weights = morphing.rest_weights.iter().copied().chain(std::iter::repeat(0.0));
    for (target, rest_weight) in primitive.targets.iter().flatten().zip(weights) {
        if rest_weight == 0.0 && !morphing.is_animated {
            continue;
        }
        let [positions, normals] = [target.positions, target.normals].map(|accessor| {
            let finite = |xyz| Some(Vec3::from_array(xyz)).filter(|offset| offset.is_finite()).unwrap_or_default();
            optional(scene, "morph target", read(accessor.map(|it| file.elements(it)).transpose(), &used, finite))
        });
        for (values, offsets) in [(&mut mesh.positions, &positions), (&mut mesh.normals, &normals)] {
            values.iter_mut().zip(offsets).for_each(|(value, offset)| *value += rest_weight * *offset);
        }
        if morphing.is_animated {
            limits::check((used.len() * mesh.morph_targets.len()) as u64, limits::MAX_POINTS, "morphed vertices")?;
            mesh.morph_targets.push(MorphTarget { positions, normals, rest_weight });
        }
    }

    (mesh.topology, mesh.indices) = as_list(mode, indices);
    if mesh.topology == Topology::Points {
        mesh = mesh.with_vertices(&mesh.indices);
    }
    Ok(mesh)
}

fn unit_weights(weights: [f32; 4]) -> [f32; 4] {
    let weights = Vec4::from(weights).max(Vec4::ZERO);
    Some(weights / weights.element_sum()).filter(|weights| weights.is_finite()).unwrap_or(Vec4::X).into()
}

/// Unrolls strips, fans and loops. There is at least one index.
fn as_list(mode: Mode, mut indices: Vec<u32>) -> (Topology, Vec<u32>) {
    if mode == Mode::LineLoop {
        indices.push(indices[0]);
    }
    match mode {
        Mode::Points => (Topology::Points, indices),
        Mode::Lines => (Topology::Lines, indices),
        Mode::LineLoop | Mode::LineStrip => (Topology::Lines, indices.windows(2).flatten().copied().collect()),
        Mode::Triangles => (Topology::Triangles, indices),
        Mode::TriangleStrip => {
            let triangles = indices.windows(3).enumerate().flat_map(|(i, at)| [at[i % 2], at[1 - i % 2], at[2]]);
            (Topology::Triangles, triangles.collect())
        }
        Mode::TriangleFan => {
            (Topology::Triangles, indices[1..].windows(2).flat_map(|at| [indices[0], at[0], at[1]]).collect())
        }
    }
}
