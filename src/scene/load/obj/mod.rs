//! Wavefront OBJ.

mod lines;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use glam::{DVec3, Vec2, Vec3};
use rustc_hash::FxHashMap;

use self::lines::{Lines, NO_COLOUR};
use super::input::{Input, excerpt};
use super::vertices::{ORIGIN_SAMPLES, guess_up, origin_amid, plain_material, triangulate};
use super::{images, mtl};
use crate::progress::Progress;
use crate::scene::colour::byte_from_unit;
use crate::scene::{Fault, Material, Mesh, Scene, Topology};

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let (scene, library) = (RefCell::new(Scene::default()), RefCell::new(Vec::new()));
    let mut lines = Lines::new(input.into_text()?);
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    // tobj only numbers the materials.
    let read_libraries = |names: &Path| {
        let (mut library, names) = (library.borrow_mut(), names.to_string_lossy());
        let first = library.len();
        for name in mtl::library_names(&names) {
            let part = format!("material library {}", excerpt(name));
            library.extend(
                scene.borrow_mut().or_warn(part, mtl::read_library(folder, name, progress)).unwrap_or_default(),
            );
        }
        let numbers = library[first..].iter().map(|definition| definition.name.clone()).zip(0..).collect();
        Ok((vec![tobj::Material::default(); library.len() - first], numbers))
    };
    let models = loop {
        match tobj::load_obj_buf(&mut lines, &options, read_libraries) {
            Ok((models, _)) => break models,
            Err(error) => lines = lines.after_failure(error)?,
        }
        library.borrow_mut().clear();
    };
    let (library, mut scene) = (library.into_inner(), scene.into_inner());
    // A missing library explains its missing materials.
    if scene.warnings.is_empty() {
        for name in lines.materials().iter().filter(|name| library.iter().all(|it| it.name != **name)) {
            scene.warn(format!("material {} is not defined, so its faces are grey", excerpt(name)));
        }
    }
    lines.warnings().for_each(|warning| scene.warn(warning));

    let positions = models.iter().flat_map(|model| model.mesh.positions.as_chunks().0);
    let origin = origin_amid(&positions.take(ORIGIN_SAMPLES).map(|&xyz| xyz.into()).collect::<Vec<_>>());
    // Exporters write thousands of small groups, which draw far faster as one mesh for each material.
    let mut batches: BTreeMap<_, (Mesh, Vec<u32>)> = BTreeMap::new();
    for tobj::Model { mesh: mut group, name } in models {
        progress.check()?;
        if group.vertex_color.iter().all(|&channel| channel == NO_COLOUR) {
            group.vertex_color.clear();
        }
        let corners = group.face_arities.first().map_or(3, |&corners| corners.min(3));
        let smoothing = name.parse::<u32>().ok().filter(|&number| number > 0);
        let lacks = [&group.texcoords, &group.normals, &group.vertex_color].map(Vec::is_empty);
        let topology = [Topology::Points, Topology::Lines, Topology::Triangles][corners.max(1) as usize - 1];
        let batch = batches.entry((group.material_id, corners, lacks, smoothing.is_some()));
        let (mesh, smoothing_groups) = batch.or_insert((Mesh { topology, ..Mesh::default() }, Vec::new()));
        append(mesh, &group, origin);
        smoothing.inspect(|&number| smoothing_groups.resize(mesh.positions.len(), number));
    }
    let (mut images, mut left_out) = (Vec::new(), Vec::new());
    for ((material, ..), (mut mesh, smoothing_groups)) in batches {
        if !smoothing_groups.is_empty() {
            mesh.normals = smooth_normals(&mesh, &smoothing_groups);
        }
        let (plain, definition) = (plain_material(&mesh), material.and_then(|index| library.get(index)));
        left_out.extend(definition.into_iter().flat_map(mtl::Definition::left_out));
        let material = definition.map(|it| Material { unlit: plain.unlit, ..it.material(&mesh, &mut images) });
        scene.add_mesh(mesh, origin, material.unwrap_or(plain));
    }
    scene.warn_of_all("these statements of its materials are left out", left_out);
    images::load_files(&mut scene, folder, &images, progress)?;
    mtl::settle_textures(&mut scene);
    Ok(Scene { up: guess_up(origin), ..scene })
}

fn append(mesh: &mut Mesh, group: &tobj::Mesh, origin: DVec3) {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(group.positions.as_chunks().0.iter().map(|&xyz| (DVec3::from(xyz) - origin).as_vec3()));
    mesh.normals.extend(group.normals.as_chunks().0.iter().map(|&xyz| DVec3::from(xyz).as_vec3()));
    mesh.uvs.extend(group.texcoords.as_chunks().0.iter().map(|&[u, v]| Vec2::new(u as f32, 1.0 - v as f32)));
    let white = if group.vertex_color.iter().any(|&channel| channel > 2.0) { 255.0 } else { 1.0 };
    let byte = |channel: f64| if channel == NO_COLOUR { u8::MAX } else { byte_from_unit((channel / white) as f32) };
    mesh.colours.extend(group.vertex_color.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, white].map(byte)));
    let mut indices = group.indices.iter().map(|index| first + index);
    match mesh.topology {
        Topology::Points => {}
        Topology::Triangles if !group.face_arities.is_empty() => {
            let mut corners = Vec::new();
            for &count in &group.face_arities {
                corners.clear();
                corners.extend(indices.by_ref().take(count as usize));
                triangulate(&corners, &mesh.positions, &mut mesh.indices);
            }
        }
        _ => mesh.indices.extend(indices),
    }
}

/// Each vertex gets the area-weighted normal of the faces that meet at its place, within its smoothing group.
fn smooth_normals(mesh: &Mesh, smoothing_groups: &[u32]) -> Vec<Vec3> {
    let place = |vertex: usize| (smoothing_groups[vertex], mesh.positions[vertex].to_array().map(f32::to_bits));
    let mut sums: FxHashMap<_, Vec3> = FxHashMap::default();
    for corners in mesh.triangles() {
        let [a, b, c] = corners.map(|vertex| mesh.positions[vertex as usize]);
        corners.iter().for_each(|&vertex| *sums.entry(place(vertex as usize)).or_default() += (b - a).cross(c - a));
    }
    (0..mesh.positions.len()).map(|vertex| sums.get(&place(vertex)).copied().unwrap_or_default()).collect()
}
