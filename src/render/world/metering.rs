//! Suits the light to the scene, as a photographer would: a white model keeps its shading, and a dark one its detail.

use glam::{DVec2, Vec3, Vec4};

use crate::scene::colour::linear_from_srgb;
use crate::scene::{Alpha, Mesh, Scene};

/// The mean reflectance for which the light is left as it is: about that of stone, wood and foliage together.
const USUAL_REFLECTANCE: f64 = 0.33;
/// Enough for a mean within a few percent, in a few milliseconds.
const SAMPLED_INSTANCES: usize = 2000;
/// Of each instance. Their mean is then known to about a tenth of their spread.
const SAMPLED_TRIANGLES: usize = 128;

/// The factor for the light on `scene`. It never depends on the view, so a film cannot flicker.
pub fn light_gain(scene: &Scene) -> f32 {
    let mut reflected_and_area = DVec2::ZERO;
    for instance in scene.instances.iter().step_by(scene.instances.len() / SAMPLED_INSTANCES + 1) {
        let mesh = &scene.meshes[instance.mesh];
        let material = &scene.materials[mesh.material];
        if material.unlit || material.alpha == Alpha::Blend {
            continue;
        }
        let step = mesh.triangles().len() / SAMPLED_TRIANGLES + 1;
        for triangle in mesh.triangles().iter().step_by(step) {
            let corners = triangle.map(|index| index as usize);
            let [a, b, c] = corners.map(|index| instance.world_from_mesh.matrix3 * mesh.positions[index].as_dvec3());
            // A ground plane or a backdrop would outweigh the subject that stands before it.
            let area = (b - a).cross(c - a).length().min(0.01 * scene.focus.diagonal().powi(2)) * step as f64;
            let colour = colour_of(scene, mesh, corners);
            reflected_and_area += DVec2::new(colour.truncate().max_element().into(), 1.0) * area * f64::from(colour.w);
        }
    }
    let gain = USUAL_REFLECTANCE * reflected_and_area.y / reflected_and_area.x;
    if gain.is_nan() { 1.0 } else { gain.clamp(0.45, 1.4) as f32 }
}

/// The base colour near a triangle's middle.
fn colour_of(scene: &Scene, mesh: &Mesh, corners: [usize; 3]) -> Vec4 {
    let decode = |[red, green, blue, alpha]: [u8; 4]| {
        Vec3::from([red, green, blue].map(linear_from_srgb)).extend(f32::from(alpha) / 255.0)
    };
    let material = &scene.materials[mesh.material];
    let texel = material.base_colour_texture.filter(|_| !mesh.uvs.is_empty()).map(|texture| {
        let middle = corners.iter().map(|&index| mesh.uvs[index] / 3.0).sum();
        let (at, image) = (texture.transform.transform_point2(middle).fract_gl(), &scene.images[texture.image]);
        let along = |part: f32, side: u32| ((part * side as f32) as u32).min(side - 1);
        image.get_pixel(along(at.x, image.width()), along(at.y, image.height())).0
    });
    let factors = texel.into_iter().chain(mesh.colours.get(corners[0]).copied());
    let colour = factors.map(decode).fold(material.base_colour, |all, one| all * one);
    if material.alpha == Alpha::Opaque { colour.with_w(1.0) } else { colour }
}
