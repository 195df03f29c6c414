//! Tessellates the lines and dots of overlays.
//!
//! They are projected in f64 on the processor, which is exact at any coordinate and lets the many segments of a
//! distant curve merge into a few before they reach the vertex and index buffers.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3, DVec4, Vec2, Vec3, Vec3Swizzles};

use crate::render::view::Camera;
use crate::render::{Line, Overlay};

/// Mirrors `Vertex` in lines.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    position: Vec3,
    local: Vec3,
    shape: [f32; 4],
    colour: [u8; 4],
}

impl Vertex {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 4] =
        wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x4, 3 => Unorm8x4];
}

const DASH_PERIOD_POINTS: f32 = 11.0;
/// Lines are clipped this far outside the picture, so that their ends do not show.
const MARGIN_PIXELS: f64 = 32.0;
/// Bends of over 45 degrees, by this cosine, get round ends instead of a mitre.
const SHARPEST_MITRE: f32 = 0.7;

/// A point of a stroke: pixels from the top left, then the reversed depth.
#[derive(Clone, Copy)]
struct Joint {
    at: Vec3,
    colour: [u8; 4],
}

/// Turns overlays into triangles for one camera.
pub struct Triangles {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    camera: Camera,
    /// From offsets to the camera, with y down the picture.
    clip_from_offset: DMat4,
    pixels_per_point: f32,
}

impl Triangles {
    pub fn new(camera: &Camera, pixels_per_point: f32) -> Self {
        let flip = DMat4::from_scale(DVec3::new(1.0, -1.0, 1.0));
        let clip_from_offset = flip * camera.clip_from_camera() * DMat4::from_quat(camera.pose.rotation.conjugate());
        Self { vertices: Vec::new(), indices: Vec::new(), camera: *camera, clip_from_offset, pixels_per_point }
    }

    pub fn add(&mut self, overlay: &Overlay) {
        let most_quads = overlay.lines.len() + overlay.dots.len();
        self.vertices.reserve(4 * most_quads);
        self.indices.reserve(6 * most_quads);
        let mut stroke: Vec<Joint> = Vec::new();
        for run in overlay.lines.chunk_by(|a, b| a.to == b.from && a.width == b.width && a.dashed == b.dashed) {
            for line in run {
                let Some([from, to]) = self.clip(line.from, line.to) else { continue };
                if stroke.last().is_none_or(|last| last.at != from) {
                    self.finish_stroke(&mut stroke, &run[0]);
                    stroke.push(Joint { at: from, colour: line.colour });
                }
                stroke.push(Joint { at: to, colour: line.colour });
            }
            self.finish_stroke(&mut stroke, &run[0]);
        }
        for dot in &overlay.dots {
            let Some([at, _]) = self.clip(dot.at, dot.at) else { continue };
            let (radius, rim) = (dot.radius * self.pixels_per_point, self.pixels_per_point);
            self.add_quad([0.0, 0.0, radius, rim], dot.colour, |along, across| {
                let local = Vec3::new(along, across, 0.0) * (radius + rim + 1.0);
                (at + local, local)
            });
        }
    }

    /// The part of a segment that is in view, in pixels and reversed depth.
    fn clip(&self, from: DVec3, to: DVec3) -> Option<[Vec3; 2]> {
        let in_view = |point: DVec3| self.clip_from_offset * (point - self.camera.pose.position).extend(1.0);
        let (a, b) = (in_view(from), in_view(to));
        let edge = DVec2::ONE + 2.0 * MARGIN_PIXELS / self.camera.size;
        let inside =
            |p: DVec4| [p.w - p.z, p.w * edge.x - p.x, p.w * edge.x + p.x, p.w * edge.y - p.y, p.w * edge.y + p.y];
        let (mut start, mut end) = (0.0_f64, 1.0_f64);
        for (at_a, at_b) in inside(a).into_iter().zip(inside(b)) {
            match (at_a >= 0.0, at_b >= 0.0) {
                (true, true) => {}
                (false, false) => return None,
                (false, true) => start = start.max(at_a / (at_a - at_b)),
                (true, false) => end = end.min(at_a / (at_a - at_b)),
            }
        }
        let on_screen = |t: f64| {
            let point = a * (1.0 - t) + b * t;
            let point = point.truncate() * point.w.recip();
            ((point.xy() + 1.0) * 0.5 * self.camera.size).extend(point.z).as_vec3()
        };
        let ends = [on_screen(start), on_screen(end)];
        (start <= end && ends[0].is_finite() && ends[1].is_finite()).then_some(ends)
    }

    fn finish_stroke(&mut self, stroke: &mut Vec<Joint>, style: &Line) {
        thin(stroke);
        let radius = 0.5 * style.width * self.pixels_per_point;
        let reach = radius + 1.0;
        let dashes_per_pixel = if style.dashed { 1.0 / (DASH_PERIOD_POINTS * self.pixels_per_point) } else { 0.0 };
        let heading = |leg: usize| Some((stroke.get(leg + 1)?.at - stroke[leg].at).xy().normalize_or(Vec2::X));
        let mut travelled = 0.0;
        for (leg, ends) in stroke.windows(2).enumerate() {
            let span = (ends[1].at - ends[0].at).xy();
            let (length, direction) = (span.length(), span.normalize_or(Vec2::X));
            // Two legs share a mitre's corners, so that a translucent line is not darker at its joints.
            let mitre_with = |other: Option<Vec2>| {
                let other = other.filter(|other| other.dot(direction) > SHARPEST_MITRE)?;
                Some((direction + other).perp() / (1.0 + other.dot(direction)))
            };
            let (start, end) = (mitre_with(leg.checked_sub(1).and_then(heading)), mitre_with(heading(leg + 1)));
            let axis = [start.map_or(0.0, |_| -reach), end.map_or(length, |_| length + reach)];
            self.add_quad([axis[0], axis[1], radius, 0.0], ends[1].colour, |along, across| {
                let (joint, mitre, base) = if along < 0.0 { (ends[0], start, 0.0) } else { (ends[1], end, length) };
                let offset =
                    reach * mitre.map_or(direction.perp() * across + direction * along, |mitre| mitre * across);
                let along = base + offset.dot(direction);
                (
                    joint.at + offset.extend(0.0),
                    Vec3::new(along, across * reach, (travelled + along) * dashes_per_pixel),
                )
            });
            travelled += length;
        }
        stroke.clear();
    }

    /// `corner` gives the position and the local coordinates for the signs along and across the capsule.
    #[inline(always)]
    fn add_quad(&mut self, shape: [f32; 4], colour: [u8; 4], corner: impl Fn(f32, f32) -> (Vec3, Vec3)) {
        let first = self.vertices.len() as u32;
        self.indices.extend_from_slice(&[first, first + 1, first + 2, first + 2, first + 1, first + 3]);
        for (along, across) in [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)] {
            let (position, local) = corner(along, across);
            self.vertices.push(Vertex { position, local, shape, colour });
        }
    }
}

/// Drops the joints that change a stroke by less than can be seen.
fn thin(stroke: &mut Vec<Joint>) {
    if stroke.len() < 3 {
        return;
    }
    let mut kept = 0;
    let mut heading: Option<Vec2> = None;
    for index in 1..stroke.len() - 1 {
        let (anchor, joint, next) = (stroke[kept].at, stroke[index], stroke[index + 1]);
        let (to_joint, to_next) = ((joint.at - anchor).xy(), (next.at - anchor).xy());
        if heading.is_none() && to_joint.length_squared() > 0.25 {
            heading = Some(to_joint.normalize());
        }
        let straight = heading.is_none_or(|heading| {
            heading.perp_dot(to_next).abs() < 0.3 && (heading.dot(to_joint)..24.0).contains(&heading.dot(to_next))
        });
        let first_colour = stroke[kept + 1].colour;
        let same_colour = first_colour.iter().zip(next.colour).all(|(a, b)| a.abs_diff(b) <= 3);
        if !(straight && same_colour) {
            kept += 1;
            stroke[kept] = joint;
            stroke[kept + 1].colour = next.colour;
            heading = None;
        }
    }
    stroke[kept + 1] = stroke[stroke.len() - 1];
    stroke.truncate(kept + 2);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::path::{Pose, UpAxis};

    fn triangles(points: &[DVec3]) -> Triangles {
        let line = |ends: &[DVec3]| Line { from: ends[0], to: ends[1], colour: [255; 4], width: 2.0, dashed: false };
        let camera = Camera::new(Pose::new(DVec3::ZERO, glam::DQuat::IDENTITY, 90.0), UpAxis::Y, [400, 400], 0.01);
        let mut triangles = Triangles::new(&camera, 1.0);
        triangles.add(&Overlay { lines: points.windows(2).map(line).collect(), dots: Vec::new() });
        triangles
    }

    #[test]
    fn a_finely_divided_circle_becomes_few_quads_that_stay_on_it() {
        let on_circle = |step| DVec2::from_angle(f64::from(step) * 6e-5).extend(-2.0);
        let made = triangles(&(0..100_000).map(on_circle).collect::<Vec<_>>());
        assert!((20..200).contains(&(made.vertices.len() / 4)), "{} vertices", made.vertices.len());
        for quad in made.vertices.chunks(4) {
            let middle = quad.iter().map(|vertex| vertex.position.xy()).sum::<Vec2>() / 4.0;
            assert!((middle.distance(Vec2::splat(200.0)) - 100.0).abs() < 0.3, "{middle}");
        }
    }

    #[test]
    fn a_line_through_the_near_plane_keeps_its_visible_part() {
        let made = triangles(&[DVec3::new(0.0, -1.0, -2.0), DVec3::new(0.0, -1.0, 5.0)]);
        let heights: Vec<f32> = made.vertices.iter().map(|vertex| vertex.position.y.round()).collect();
        assert_eq!(heights, [298.0, 298.0, 434.0, 434.0]);
    }

    #[test]
    fn lines_behind_the_camera_or_not_finite_make_nothing() {
        assert!(triangles(&[DVec3::Z, DVec3::ONE, DVec3::NAN, DVec3::NEG_Z, DVec3::INFINITY]).vertices.is_empty());
    }
}
