//! IFC building models, in metres with Z up, as objects by storey and class.

mod structure;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::{DAffine3, DMat3, DVec2, DVec3, Vec2, Vec3, Vec4};
use ifc_lite_processing::{
    Batching, Features, MeshData, ModelMetadata, ProcessingRequest, ProcessingResult, ProcessingSink,
    geometry_pool_builder, process,
};

use self::structure::Structure;
use super::input::Input;
use super::{images, textures};
use crate::progress::Progress;
use crate::scene::colour::decode_srgb;
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Georeference, Instance, Material, Mesh, Projection, Scene, Space, Texture, Unit};
use crate::up_axis::UpAxis;
use crate::{archive, contain};

/// These have shapes, and are air. Drawn, they would make rooms and doorways solid.
const BODILESS: [&str; 9] = [
    "IfcSpace",
    "IfcSpatialZone",
    "IfcExternalSpatialElement",
    "IfcOpeningElement",
    "IfcOpeningStandardCase",
    "IfcVoidingFeature",
    "IfcVirtualElement",
    "IfcAnnotation",
    "IfcGrid",
];
/// Elements meshed between two reports of progress.
const BATCH: usize = 256;

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let text = text_of(input)?;
    progress.set_stage("Meshing");
    let (mut result, structure) = mesh_all(&text, progress)?;
    drop(text);
    let georeference = georeference(&result.metadata);
    let mut scene = Scene { up: UpAxis::Z, unit: Unit::stated(1.0), georeference, ..Scene::default() };
    warn_of_losses(&mut scene, &result);

    let to_world = |point: DVec3| DVec3::from(result.frame.to_world(point.into()));
    for (part, name) in result.meshes.iter().filter_map(|part| Some((part, structure.spaces.get(&part.express_id)?))) {
        let corner = |index: u32| {
            let position = part.positions.as_chunks().0.get(index as usize).map_or(Vec3::ZERO, |&xyz| Vec3::from(xyz));
            to_world(DVec3::from(part.origin) + position.as_dvec3())
        };
        scene.spaces.push(Space::new(
            name.clone(),
            part.indices.as_chunks().0.iter().map(|it: &[u32; 3]| it.map(corner)).collect(),
        ));
    }
    // Classes 1 and 2 are the shapes of a library of types, which stand nowhere.
    result.meshes.retain(|it| !matches!(it.geometry_class, 1 | 2) && !BODILESS.contains(&it.ifc_type.as_str()));
    let mut parts = Vec::from_iter(result.meshes.into_iter().map(|part| (structure.storey_of(part.express_id), part)));
    let elevation = |storey: &Option<u32>| storey.map_or(f64::INFINITY, |id| structure.storeys[&id].elevation);
    parts.sort_by(|(a, left), (b, right)| {
        let rest = (a, family(&left.ifc_type), left.express_id).cmp(&(b, family(&right.ifc_type), right.express_id));
        elevation(a).total_cmp(&elevation(b)).then(rest)
    });
    let axes = DVec3::AXES.map(|axis| ((to_world(axis * 1e4) - to_world(DVec3::ZERO)) / 1e4).normalize_or(axis));
    let turn = DMat3::from_cols(axes[0], axes[1], axes[2]);
    let (mut storeys, mut classes, mut elements) = (HashMap::new(), HashMap::new(), HashMap::new());
    let (mut materials, mut looks) = (HashMap::new(), Looks::default());
    for (storey, mut part) in parts {
        progress.check()?;
        let level = storey
            .map_or(0, |id| *storeys.entry(id).or_insert_with(|| scene.add_object(&structure.storeys[&id].name, 0)));
        let name = family(&part.ifc_type);
        let class = *classes.entry((level, name.to_owned())).or_insert_with(|| scene.add_object(name, level));
        let object = *elements.entry(part.express_id).or_insert_with(|| {
            let own = part.name.clone().filter(|name| !name.trim().is_empty());
            let object = scene.add_object(
                &own.unwrap_or_else(|| format!("{} {}", name.trim_start_matches("Ifc"), part.express_id)),
                class,
            );
            scene.objects[object].class.clone_from(&part.ifc_type);
            scene.objects[object].id = part.global_id.take().unwrap_or_default();
            object
        });
        let look = (part.color.map(f32::to_bits), part.texture.as_ref().map(|texture| texture.texture_id));
        let material = *materials.entry(look).or_insert_with(|| {
            scene.materials.push(looks.material(&part));
            scene.materials.len() - 1
        });
        let placed = DAffine3::from_mat3_translation(turn, to_world(part.origin.into()));
        scene.add_instance(Instance { object, ..Instance::fixed(scene.meshes.len(), placed) })?;
        scene.meshes.push(Mesh { material, ..mesh(part) });
    }
    if !looks.names.is_empty() {
        images::load(&mut scene, &looks.names, |image| looks.bytes(image, folder, progress), progress)?;
        textures::settle_textures(&mut scene);
    }
    Ok(scene)
}

fn text_of(input: Input) -> Result<Vec<u8>, Fault> {
    let mut text = input.into_text()?.into_bytes()?;
    if archive::is_archive(&text) {
        let is_model = |name: &str| name.to_lowercase().ends_with(".ifc");
        let models =
            archive::unpack(std::io::Cursor::new(&text), text.len() as u64, is_model).map_err(Fault::Invalid)?;
        text = models.into_iter().next().ok_or_else(|| invalid!("the archive holds no .ifc file"))?.1;
    }
    let holds = |part: &[u8], mark: &[u8]| memchr::memmem::find(part, mark).is_some();
    require!(
        holds(&text[..text.len().min(4096)], b"ISO-10303-21"),
        "this is not IFC: it does not start with \"ISO-10303-21\""
    );
    // The library would show the part that is there as if it were the building.
    require!(
        holds(&text[text.len().saturating_sub(1 << 16)..], b"END-ISO-10303-21"),
        "the file is cut short: it has no \"END-ISO-10303-21\""
    );
    Ok(text)
}

fn mesh_all(text: &[u8], progress: &Progress) -> Result<(ProcessingResult, Structure), Fault> {
    struct Watcher<'a>(&'a Progress, Arc<AtomicBool>);
    impl ProcessingSink for Watcher<'_> {
        fn on_batch(&mut self, _: &[MeshData], done: usize, all: usize) {
            self.0.set(0.95 * done as f32 / all as f32);
            self.1.store(self.0.is_cancelled(), Ordering::Relaxed);
        }
    }
    progress.set(0.0);
    let mut watcher = Watcher(progress, Arc::default());
    let features = Features::default().properties(false).presentation_layers(false);
    let request = ProcessingRequest::default().batching(Batching::new(BATCH, BATCH)).features(features);
    let request = request.retain_meshes(true).instancing(false).cancel(watcher.1.clone());
    // Its threads have the deep stacks that cutting openings needs.
    let pool = geometry_pool_builder().start_handler(|_| contain::keep_thread_quiet()).build();
    let pool = pool.map_err(|error| invalid!("no thread could be started to read it: {error}"))?;
    let both = pool.join(|| process(text, &request, &mut watcher), || Structure::read(text));
    progress.check()?;
    Ok(both)
}

fn warn_of_losses(scene: &mut Scene, ProcessingResult { stats, metadata, .. }: &ProcessingResult) {
    if stats.products_with_failures > 0 {
        scene
            .warn(format!("some openings or cuts may be missing, in {} of its elements", stats.products_with_failures));
    }
    if let refused @ 1.. = stats.refused_input_elements + stats.refused_prepass_records {
        scene.warn(format!("elements or records that cannot be read are left out: {refused}"));
    }
    if metadata.length_unit_refused.is_some() {
        scene.warn("its unit of length cannot be read, so metres are taken");
    }
}

/// A class without the suffix that only tells how its shape is stored.
fn family(class: &str) -> &str {
    class.trim_end_matches("StandardCase").trim_end_matches("ElementedCase")
}

fn mesh(part: MeshData) -> Mesh {
    let vectors = |values: &[f32]| Vec::from_iter(values.as_chunks().0.iter().map(|&xyz| Vec3::from(xyz)));
    let uvs = part.uvs.unwrap_or_default().as_chunks().0.iter().map(|&uv| Vec2::from(uv)).collect();
    Mesh {
        positions: vectors(&part.positions),
        normals: vectors(&part.normals),
        uvs,
        indices: part.indices,
        ..Mesh::default()
    }
}

/// The textures that materials have asked for.
#[derive(Default)]
struct Looks {
    names: Vec<String>,
    /// For those that the file holds itself.
    embedded: HashMap<usize, image::RgbaImage>,
}

impl Looks {
    fn material(&mut self, part: &MeshData) -> Material {
        let texture = part.texture.as_ref().map(|texture| {
            let image = images::number_of(
                &mut self.names,
                &texture.url.clone().unwrap_or_else(|| texture.texture_id.to_string()),
            );
            let pixels = texture
                .rgba
                .as_ref()
                .and_then(|it| image::RgbaImage::from_raw(texture.width, texture.height, it.to_vec()));
            self.embedded.extend(pixels.map(|pixels| (image, pixels)));
            Texture::new(image)
        });
        let colour = Vec4::from(part.color);
        let tint =
            if texture.is_some() { Vec3::ONE } else { colour.truncate().map(decode_srgb).min(Vec3::splat(0.85)) };
        // A pane that is all clear would not show that it is there.
        let (opacity, roughness) = if colour.w < 1.0 { (colour.w.max(0.1), 0.1) } else { (1.0, 0.8) };
        Material {
            base_colour: tint.extend(opacity),
            base_colour_texture: texture,
            roughness,
            double_sided: true,
            ..Material::default()
        }
        .within_range()
    }

    fn bytes(&self, image: usize, folder: &Path, progress: &Progress) -> Result<Vec<u8>, Fault> {
        let Some(pixels) = self.embedded.get(&image) else {
            return super::resources::open(folder, &self.names[image], progress)?.into_bytes();
        };
        // Through a file's bytes, it meets the same limits as any other.
        let mut bytes = std::io::Cursor::new(Vec::new());
        pixels.write_to(&mut bytes, image::ImageFormat::Tiff).map_err(|error| invalid!("{error}"))?;
        Ok(bytes.into_inner())
    }
}

/// From the file's map conversion. A site's latitude and longitude are too often a template's to be believed.
fn georeference(metadata: &ModelMetadata) -> Option<Georeference> {
    /// Half the equator: a larger northing is not in metres.
    const LARGEST_NORTHING: f64 = 2e7;
    let given = metadata.georeferencing.as_ref().filter(|it| it.source.as_deref() != Some("siteLocation"))?;
    let (project_unit, mut place) = (
        metadata.length_unit_scale.unwrap_or(1.0),
        DVec3::new(given.eastings, given.northings, given.orthogonal_height),
    );
    let projection = given.crs_name.as_deref().and_then(Projection::of_text).filter(|it| it.metres.is_some());
    let of_map = projection.as_ref().and_then(|it| it.metres).unwrap_or(1.0);
    let unit = given.map_unit_scale.unwrap_or(if place.length() > LARGEST_NORTHING { project_unit } else { of_map });
    place *= unit;
    // Writers disagree on whether the scale holds the change of unit. What is left of it is the grid's, near 1.
    let scale =
        [given.scale * unit / project_unit, given.scale].into_iter().find(|it| (it - 1.0).abs() < 0.01).unwrap_or(1.0);
    let east = DVec2::new(given.x_axis_abscissa, given.x_axis_ordinate).normalize_or(DVec2::X);
    let in_metres = DAffine3::from_scale_rotation_translation(
        DVec3::splat(scale),
        glam::DQuat::from_rotation_z(east.to_angle()),
        place,
    );
    let map_from_scene = DAffine3::from_scale(DVec3::splat(of_map.recip())) * in_metres;
    (map_from_scene.is_finite() && (projection.is_some() || place != DVec3::ZERO))
        .then_some(Georeference { projection, map_from_scene })
}
