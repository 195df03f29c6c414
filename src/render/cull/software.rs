//! Frustum, back-face, small-triangle and occlusion culling, before a software adapter sees the triangles.
//!
//! Such an adapter spends over a hundred nanoseconds on each triangle, on one thread. Here a few nanoseconds show that
//! it is outside the view, faces away, falls between the samples or is behind an occluder.

use glam::{Mat4, Vec2, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use super::depth_buffer::{DepthBuffer, SNAP_PIXELS};
use crate::render::gpu::Features;
use crate::scene::Mesh;

/// Smaller meshes are drawn whole, which lets them be instanced.
const FEWEST_TRIANGLES: usize = 16;
/// Triangles smaller than this part of the picture hide too little to be worth drawing as occluders.
const SMALLEST_OCCLUDER: f32 = 0.002;
/// Only so many triangles are searched for occluders, from the sparsest meshes: under a millisecond's work.
const OCCLUDER_SEARCH: usize = 60_000;

pub struct Candidate<'a> {
    pub mesh: &'a Mesh,
    pub clip_from_mesh: Mat4,
    pub features: Features,
}

/// The indices of a mesh that are worth drawing.
#[derive(Clone, Default)]
pub struct KeptTriangles {
    /// Of the triangles that cover enough to hide others.
    pub large: Vec<u32>,
    pub small: Vec<u32>,
}

#[derive(Default)]
pub struct TriangleCuller {
    /// The cells across and down the picture, of an even grid that holds every sample.
    size: Vec2,
    is_multisampled: bool,
    /// Twice the cells of the smallest occluder.
    large_area: f32,
    occluders: DepthBuffer,
    finds_hidden: bool,
}

impl TriangleCuller {
    pub fn for_pass(&mut self, size: [u32; 2], pass: Features) -> &mut Self {
        self.is_multisampled = pass.intersects(Features::MSAA);
        // The four samples of a pixel lie on a grid of four by four.
        let density = if self.is_multisampled { 4.0 } else { 1.0 };
        self.size = Vec2::new(size[0] as f32, size[1] as f32) * density;
        self.large_area = 2.0 * SMALLEST_OCCLUDER * self.size.element_product();
        self.finds_hidden = !pass.intersects(Features::DEPTH_ONLY);
        self
    }

    /// What is left of each candidate, or `None` to draw it whole.
    pub fn cull(&mut self, candidates: &[Candidate<'_>]) -> Vec<Option<KeptTriangles>> {
        self.finds_hidden = self.finds_hidden && self.occluders.clear(self.size.as_uvec2(), self.is_multisampled);
        if self.finds_hidden {
            self.draw_occluders(candidates);
        }
        let cull_one = |projected: &mut Vec<Vec4>, candidate: &Candidate<'_>| {
            let is_suitable =
                candidate.mesh.triangles().len() >= FEWEST_TRIANGLES && !candidate.features.intersects(Features::SKIN);
            is_suitable.then(|| self.kept_triangles(candidate, projected))
        };
        candidates.par_iter().map_init(Vec::new, cull_one).collect()
    }

    fn kept_triangles(&self, candidate: &Candidate<'_>, projected: &mut Vec<Vec4>) -> KeptTriangles {
        let mut kept = KeptTriangles::default();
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
            let (shows, area) = if low.w > 0.0 {
                let area = twice_area(a, b, c);
                (front * area >= -SNAP_PIXELS * (high - low).xy().element_sum() && self.may_show(low, high), area.abs())
            } else {
                (high.w > 0.0, f32::INFINITY)
            };
            if shows && area < self.large_area {
                kept.small.extend_from_slice(triangle);
            } else if shows {
                let corners = homogeneous(&to_pixels, candidate.mesh, triangle);
                if !(self.is_outside(corners) || self.finds_hidden && self.occluders.hide_triangle(corners, front)) {
                    kept.large.extend_from_slice(triangle);
                }
            }
        }
        kept
    }

    /// Whether all corners lie beyond one side of the view.
    fn is_outside(&self, corners: [Vec4; 3]) -> bool {
        let [a, b, c] = corners.map(|at| Vec4::new(at.x, at.y, at.w * self.size.x - at.x, at.w * self.size.y - at.y));
        a.max(b).max(c).min_element() < 0.0
    }

    /// Whether a box in front of the camera holds a sample that no occluder covers.
    #[inline]
    fn may_show(&self, low: Vec4, high: Vec4) -> bool {
        // Truncation is the floor here, since the values are clamped to be positive first.
        let edges = Vec4::new(low.x, low.y, high.x, high.y)
            + Vec4::new(-SNAP_PIXELS, -SNAP_PIXELS, SNAP_PIXELS, SNAP_PIXELS)
            + 0.5;
        let edges = edges.clamp(Vec4::ZERO, Vec4::new(self.size.x, self.size.y, self.size.x, self.size.y)).as_ivec4();
        edges.x < edges.z && edges.y < edges.w && !(self.finds_hidden && self.occluders.hide_box(edges, high.z))
    }

    fn draw_occluders(&mut self, candidates: &[Candidate<'_>]) {
        let see_through = Features::SEE_THROUGH | Features::SKIN;
        let mut solid: Vec<_> = candidates.iter().filter(|one| !one.features.intersects(see_through)).collect();
        solid.retain(|one| !one.mesh.triangles().is_empty());
        solid.sort_by_key(|one| one.mesh.indices.len());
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
                    true => twice_area(a, b, c).abs() > self.large_area,
                    false => a.w.max(b.w).max(c.w) > 0.0,
                };
                let corners = is_large.then(|| homogeneous(&to_pixels, candidate.mesh, triangle));
                if let Some(corners) = corners.filter(|&corners| !self.is_outside(corners)) {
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

fn homogeneous(pixels_from_mesh: &Mat4, mesh: &Mesh, triangle: &[u32; 3]) -> [Vec4; 3] {
    triangle.map(|index| pixels_from_mesh.mul_vec4(mesh.positions[index as usize].extend(1.0)))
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
    match (features.intersects(Features::DOUBLE_SIDED), features.intersects(Features::MIRRORED)) {
        (true, _) => 0.0,
        (false, true) => -1.0,
        (false, false) => 1.0,
    }
}
