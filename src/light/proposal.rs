//! The look that a new path starts with.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::path::{Lighting, Look, UpAxis};
use crate::scene::{Mesh, Scene};

/// In metres. What is wider is a landscape, with a ground of its own.
const WIDEST_SITE: f64 = 300.0;
/// Of each instance, only about so many triangles are looked at.
const SAMPLED_TRIANGLES: usize = 2000;

/// Traced, unless most of the scene has its light painted on: a cloud, an unlit mesh, or a scan with coloured vertices.
/// Splats stand before black, as they were trained.
pub fn usual_look(scene: &Scene, up: UpAxis) -> Look {
    if scene.splat_count() > scene.triangle_count() {
        return Look { background: Some([0; 3]), ..Look::default() };
    }
    let is_lit = |mesh: &&Mesh| {
        let is_scan = !mesh.colours.is_empty() && scene.materials.len() == 1;
        !scene.materials[mesh.material].unlit && !is_scan
    };
    let lit: usize =
        scene.instances.iter().map(|it| &scene.meshes[it.mesh]).filter(is_lit).map(|it| it.triangles().len()).sum();
    if 2 * lit as u64 <= scene.triangle_count() + scene.point_count() {
        return Look::default();
    }
    let is_lone = scene.bounds.diagonal() < (1.5 * scene.focus.diagonal()).min(WIDEST_SITE / scene.unit.metres);
    Look { lighting: Lighting::Traced, ground: is_lone.then(|| ground_height(scene, up)), ..Look::default() }
}

/// Just under the lowest large floor, so that foundations are buried; or else under everything.
pub fn ground_height(scene: &Scene, up: UpAxis) -> f64 {
    let (up, step) = (up.vector(), 0.05 * scene.visitors_metre());
    let (lowest, plan) =
        (scene.focus.min.dot(up).min(scene.focus.max.dot(up)), scene.focus.size().reject_from(up) + up);
    let mut floors = BTreeMap::<i64, f64>::new();
    for instance in scene.instances.iter() {
        let mesh = &scene.meshes[instance.mesh];
        let (stride, is_two_sided) =
            (mesh.triangles().len() / SAMPLED_TRIANGLES + 1, scene.materials[mesh.material].double_sided);
        for corners in mesh.triangles().iter().step_by(stride) {
            let [a, b, c]: [DVec3; 3] =
                corners.map(|it| instance.world_from_mesh.transform_point3(mesh.positions[it as usize].as_dvec3()));
            let (normal, twice_area) = (b - a).cross(c - a).normalize_and_length();
            if normal.dot(up) > 0.999 || is_two_sided && normal.dot(up) < -0.999 {
                *floors.entry(((a.dot(up) - lowest) / step) as i64).or_default() += twice_area / 2.0 * stride as f64;
            }
        }
    }
    let is_large = |(level, area): &(i64, f64)| *area > 0.4 * plan.element_product().abs() && (0..50).contains(level);
    let floor = floors.into_iter().find(is_large).map_or(0.0, |(level, _)| level as f64 * step);
    // A round number, for the user to read.
    let digits = (-(0.1 * step).log10().floor()).max(0.0) as usize;
    format!("{:.digits$}", lowest + floor - 0.4 * step).parse().unwrap_or(lowest)
}
