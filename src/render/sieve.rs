//! Finds the triangles that cannot change the picture, before a software adapter sees them.
//!
//! Such an adapter spends over a hundred nanoseconds on each triangle, on one thread. Here a few nanoseconds show that
//! it is outside the view, faces away, falls between the samples or is behind a wall.

use glam::{Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::occluders::Occluders;
use super::shaders::Features;
use crate::scene::Mesh;

/// Pixels by which the adapter's rounding may move a vertex.
const SLACK: f32 = 0.02;
/// Smaller meshes are drawn whole, which lets them be instanced.
const FEWEST_TRIANGLES: usize = 16;
/// Triangles smaller than this many pixels hide too little to be worth drawing as occluders.
const SMALLEST_OCCLUDER: f32 = 200.0;
/// Only so many triangles are searched for occluders, from the sparsest meshes.
const OCCLUDER_SEARCH: usize = 60_000;

pub(super) struct Candidate<'a> {
    pub mesh: &'a Mesh,
    pub clip_from_mesh: Mat4,
    pub features: Features,
}

#[derive(Default)]
pub(super) struct Sieve {
    /// The samples across and down the picture, taken as an even grid.
    size: Vec2,
    occluders: Occluders,
    finds_hidden: bool,
}

impl Sieve {
    /// Readies the sieve for a pass.
    pub fn aim(&mut self, size: [u32; 2], pass: Features) -> &mut Self {
        // The four samples of a pixel lie on a grid of four by four.
        let density = if pass.has(Features::MULTISAMPLED) { 4.0 } else { 1.0 };
        self.size = Vec2::new(size[0] as f32, size[1] as f32) * density;
        self.finds_hidden = !pass.has(Features::MULTISAMPLED | Features::CASTER);
        self
    }

    /// For each candidate, the indices that are worth drawing, or `None` to draw it whole.
    pub fn sift(&mut self, candidates: &[Candidate<'_>]) -> Vec<Option<Vec<u32>>> {
        let triangles: usize = candidates.iter().map(|candidate| candidate.mesh.triangles().len()).sum();
        self.finds_hidden &= triangles as f32 > self.size.element_product() / 200.0;
        if self.finds_hidden {
            self.draw_occluders(candidates);
        }
        let sift_one = |projected: &mut Vec<Vec4>, candidate: &Candidate<'_>| {
            let is_suitable =
                candidate.mesh.triangles().len() >= FEWEST_TRIANGLES && !candidate.features.has(Features::SKIN);
            is_suitable.then(|| self.survivors(candidate, projected))
        };
        candidates.par_iter().map_init(Vec::new, sift_one).collect()
    }

    fn survivors(&self, candidate: &Candidate<'_>, projected: &mut Vec<Vec4>) -> Vec<u32> {
        let mut kept = Vec::new();
        let to_pixels = self.pixels_from_mesh(candidate);
        let corners = candidate.mesh.bounds.corners().map(|corner| project(&to_pixels, corner.as_vec3()));
        let (low, high) = corners.iter().fold((corners[0], corners[0]), |(low, high), &at| (low.min(at), high.max(at)));
        if low.w > 0.0 && !self.may_show(low, high) {
            return kept;
        }
        projected.clear();
        projected.extend(candidate.mesh.positions.iter().map(|&position| project(&to_pixels, position)));
        let front = front_sign(candidate.features);
        for triangle in candidate.mesh.triangles() {
            let [a, b, c] = corners_of(triangle, projected);
            let (low, high) = (a.min(b).min(c), a.max(b).max(c));
            let shows = if low.w > 0.0 {
                front * twice_area(a, b, c) >= -SLACK * (high - low).xy().element_sum() && self.may_show(low, high)
            } else {
                high.w > 0.0
            };
            if shows {
                kept.extend_from_slice(triangle);
            }
        }
        kept
    }

    /// Whether a box in front of the camera holds a sample that no occluder covers.
    #[inline]
    fn may_show(&self, low: Vec4, high: Vec4) -> bool {
        // Truncation is the floor here, since the values are clamped to be positive first.
        let edges = Vec4::new(low.x, low.y, high.x, high.y) + Vec4::new(-SLACK, -SLACK, SLACK, SLACK) + 0.5;
        let edges = edges.clamp(Vec4::ZERO, Vec4::new(self.size.x, self.size.y, self.size.x, self.size.y)).as_ivec4();
        edges.x < edges.z && edges.y < edges.w && !(self.finds_hidden && self.occluders.hide(edges, high.z))
    }

    fn draw_occluders(&mut self, candidates: &[Candidate<'_>]) {
        let see_through = Features::MASK | Features::BLEND | Features::SKIN;
        let mut solid: Vec<_> = candidates.iter().filter(|one| !one.features.has(see_through)).collect();
        solid.retain(|one| !one.mesh.triangles().is_empty());
        solid.sort_by_key(|one| one.mesh.indices.len());
        self.occluders.clear(self.size.as_uvec2());
        let (mut searched, mut projected) = (0, Vec::new());
        for candidate in solid {
            searched += candidate.mesh.triangles().len();
            if searched > OCCLUDER_SEARCH {
                break;
            }
            let (to_pixels, front) = (self.pixels_from_mesh(candidate), front_sign(candidate.features));
            projected.clear();
            projected.extend(candidate.mesh.positions.iter().map(|&position| project(&to_pixels, position)));
            for triangle in candidate.mesh.triangles() {
                let [a, b, c] = corners_of(triangle, &projected);
                let is_large = match a.w.min(b.w).min(c.w) > 0.0 {
                    true => twice_area(a, b, c).abs() > 2.0 * SMALLEST_OCCLUDER,
                    false => a.w.max(b.w).max(c.w) > 0.0,
                };
                if is_large {
                    let corners =
                        triangle.map(|index| to_pixels * candidate.mesh.positions[index as usize].extend(1.0));
                    self.occluders.draw(corners, front);
                }
            }
        }
        self.occluders.finish();
    }

    /// To homogeneous pixels from the bottom left, and reversed depth.
    fn pixels_from_mesh(&self, candidate: &Candidate<'_>) -> Mat4 {
        let half = self.size / 2.0;
        Mat4::from_translation(half.extend(0.0)) * Mat4::from_scale(half.extend(1.0)) * candidate.clip_from_mesh
    }
}

/// Pixels, depth, and in `w` a number that is positive in front of the camera.
#[inline]
fn project(pixels_from_mesh: &Mat4, position: Vec3) -> Vec4 {
    let at = pixels_from_mesh.mul_vec4(position.extend(1.0));
    (at / at.w).with_w(at.w)
}

#[inline]
fn corners_of(&[a, b, c]: &[u32; 3], projected: &[Vec4]) -> [Vec4; 3] {
    [projected[a as usize], projected[b as usize], projected[c as usize]]
}

#[inline]
fn twice_area(a: Vec4, b: Vec4, c: Vec4) -> f32 {
    (b - a).xy().perp_dot((c - a).xy())
}

/// The sign of the area of triangles that are drawn, or zero if both are.
fn front_sign(features: Features) -> f32 {
    match (features.has(Features::DOUBLE_SIDED), features.has(Features::MIRRORED)) {
        (true, _) => 0.0,
        (false, true) => -1.0,
        (false, false) => 1.0,
    }
}
