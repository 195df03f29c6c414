//! The scene, as `project.py` reads it: JSON, with arrays and pictures in files beside it.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use bytemuck::cast_slice;
use glam::{DAffine3, DQuat, DVec3, Vec2};
use serde_json::{Value, json};

use super::rows;
use crate::scene::colour::linear_from_srgb;
use crate::scene::{Alpha, Beam, Lamp, Material, Scene, Texture, Wrap};

pub(super) fn describe(scene: &Scene, blender_from_world: &DAffine3, folder: &Path) -> io::Result<Value> {
    let (rest, mut arrays) = (scene.placement(None), io::BufWriter::new(fs::File::create(folder.join("arrays.bin"))?));
    let (mut meshes, mut objects, mut numbers) = (Vec::new(), Vec::new(), rustc_hash::FxHashMap::default());
    for (index, instance) in scene.instances.iter().enumerate() {
        let (mesh, is_bent) = (&scene.meshes[instance.mesh], scene.deforms(index));
        if mesh.triangles().is_empty() {
            continue;
        }
        let number = *numbers.entry((instance.mesh, is_bent.then_some(index))).or_insert(meshes.len());
        if number == meshes.len() {
            let by_corner = |uvs: &[Vec2]| {
                Vec::from_iter(
                    mesh.indices.iter().filter_map(|&it| uvs.get(it as usize)).map(|uv| uv.with_y(1.0 - uv.y)),
                )
            };
            let linear = |&[red, green, blue, alpha]: &[u8; 4]| {
                [linear_from_srgb(red), linear_from_srgb(green), linear_from_srgb(blue), f32::from(alpha) / 255.0]
            };
            let (positions, colours) =
                (scene.posed_positions(index, &rest), Vec::from_iter(mesh.colours.iter().map(linear)));
            let (uvs, second_uvs) = (by_corner(&mesh.uvs), by_corner(&mesh.second_uvs));
            let all: [&[u8]; 6] = [
                cast_slice(&positions),
                cast_slice(&mesh.indices),
                cast_slice(if is_bent { &[] } else { &mesh.normals[..] }),
                cast_slice(&uvs),
                cast_slice(&second_uvs),
                cast_slice(&colours),
            ];
            all.iter().try_for_each(|bytes| io::Write::write_all(&mut arrays, bytes))?;
            meshes.push(json!({"material": mesh.material, "lengths": all.map(|bytes| bytes.len() / 4)}));
        }
        let matrix = rows(*blender_from_world * rest.world_from_mesh[index]);
        objects.push(json!({"name": scene.objects[instance.object].name, "mesh": number, "matrix": matrix}));
    }
    io::Write::flush(&mut arrays)?;
    for image in BTreeSet::from_iter(scene.materials.iter().flat_map(Material::textures).flatten().map(|it| it.image)) {
        scene.images[image].save(folder.join(format!("{image}.png"))).map_err(io::Error::other)?;
    }
    let lamps = Vec::from_iter(scene.lamps.iter().map(|it| lamp(it, scene.unit.metres, blender_from_world)));
    Ok(
        json!({"meshes": meshes, "objects": objects, "materials": Vec::from_iter(scene.materials.iter().map(material)), "lamps": lamps}),
    )
}

fn material(material: &Material) -> Value {
    let texture = |texture: Texture| {
        // Blender's v runs upward.
        let flip = glam::Affine2::from_cols(Vec2::X, Vec2::NEG_Y, Vec2::Y);
        let transform = flip * texture.transform * flip;
        json!({
            "file": format!("{}.png", texture.image),
            "rows": ([0, 1].map(|row| transform.matrix2.row(row).extend(transform.translation[row]).to_array())),
            "second_uvs": texture.uses_second_uvs,
            "clamps": texture.sampler.wrap == [Wrap::Clamp; 2],
            "nearest": texture.sampler.nearest,
        })
    };
    let [base, metal, normal, emissive, _, opacity] = material.textures().map(|it| it.map(texture));
    json!({
        "colour": material.base_colour.to_array(),
        "metallic": material.metallic,
        "roughness": material.roughness,
        "emission": material.emissive.to_array(),
        "normal_scale": material.normal_scale,
        "unlit": material.unlit,
        "opaque": material.alpha == Alpha::Opaque,
        "cutoff": if let Alpha::Mask(cutoff) = material.alpha { Some(cutoff) } else { None },
        "textures": {"base": base, "metal": metal, "normal": normal, "emissive": emissive, "opacity": opacity},
    })
}

fn lamp(lamp: &Lamp, unit_metres: f64, blender_from_world: &DAffine3) -> Value {
    let watts = lamp.intensity / Lamp::LUMENS_PER_WATT;
    let all_round = watts * (4.0 * std::f64::consts::PI / (unit_metres * unit_metres)) as f32;
    let (kind, light, cone) = match lamp.beam {
        Beam::AllRound => ("POINT", all_round, None),
        Beam::Cone(cosines) => ("SPOT", all_round, Some(cosines.map(f32::acos))),
        Beam::Parallel => ("SUN", watts, None),
    };
    let rotation = DQuat::from_rotation_arc(DVec3::NEG_Z, lamp.axis.normalize_or(DVec3::NEG_Z));
    let matrix = rows(*blender_from_world * DAffine3::from_rotation_translation(rotation, lamp.position));
    json!({"kind": kind, "light": light.to_array(), "cone": cone, "radius": 0.05 / unit_metres, "matrix": matrix})
}
