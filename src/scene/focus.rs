//! The part of a scene that is worth looking at.

use glam::DVec3;

use super::{Bounds, Scene};

/// How many times bigger the whole must be than its core, for the rest to count as outliers.
const OUTLIER_RATIO: f64 = 6.0;

/// The bounds without backdrops and stray points. `boxes` has each instance's bounds in the world.
pub fn without_outliers(scene: &Scene, boxes: &[Bounds]) -> Bounds {
    let core = without_backdrops(scene, boxes);
    let bounds = core.iter().map(|&instance| boxes[instance]).fold(Bounds::EMPTY, Bounds::union);
    match without_strays(scene, &core) {
        Some(dense) if dense.diagonal() > 0.0 && dense.diagonal() * OUTLIER_RATIO < bounds.diagonal() => dense,
        _ => bounds,
    }
}

fn vertex_count(scene: &Scene, instance: usize) -> usize {
    let mesh = &scene.meshes[scene.instances[instance].mesh];
    mesh.splats.as_ref().map_or(mesh.positions.len(), |splats| splats.count as usize)
}

/// The instances, less the few that dwarf all the others together: sky domes and endless floors.
fn without_backdrops(scene: &Scene, boxes: &[Bounds]) -> Vec<usize> {
    // Enough for the six sides of a sky box, a ground and a sea.
    const MOST_BACKDROPS: usize = 8;
    let mut by_size: Vec<usize> = (0..boxes.len()).filter(|&instance| !boxes[instance].is_empty()).collect();
    by_size.sort_by(|&a, &b| boxes[a].diagonal().total_cmp(&boxes[b].diagonal()));
    let all_vertices: usize = by_size.iter().map(|&instance| vertex_count(scene, instance)).sum();
    let (mut core, mut vertices) = (Bounds::EMPTY, 0);
    let first_backdrop = by_size.iter().enumerate().position(|(rank, &instance)| {
        let is_backdrop = by_size.len() - rank <= MOST_BACKDROPS
            && 3 * vertices >= all_vertices
            && boxes[instance].diagonal() > OUTLIER_RATIO * core.diagonal();
        core = core.union(boxes[instance]);
        vertices += vertex_count(scene, instance);
        is_backdrop
    });
    by_size.truncate(first_backdrop.unwrap_or(boxes.len()));
    by_size
}

/// The bounds of a sample of the clouds' points without its outer hundredths, in a scene that is only clouds.
fn without_strays(scene: &Scene, instances: &[usize]) -> Option<Bounds> {
    // A share is then known to about 1%.
    const SAMPLES: usize = 10_000;
    let step = (scene.point_count() as usize).div_ceil(SAMPLES);
    if step == 0 || scene.triangle_count() + scene.splat_count() > 0 {
        return None;
    }
    let in_world = instances.iter().map(|&index| &scene.instances[index]).flat_map(|instance| {
        let points = scene.meshes[instance.mesh].points().iter().step_by(step);
        points.map(|point| instance.world_from_mesh.transform_point3(point.as_dvec3()))
    });
    let mut samples: Vec<DVec3> = in_world.collect();
    let (low, high) = (samples.len() / 100, samples.len().checked_sub(1 + samples.len() / 100)?);
    let mut dense = Bounds::EMPTY;
    for axis in 0..3 {
        samples.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        (dense.min[axis], dense.max[axis]) = (samples[low][axis], samples[high][axis]);
    }
    Some(dense)
}
