//! Which objects a pass draws, in what order, and with which of their triangles or points.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DAffine3, DMat4, DVec3, DVec4, Vec3};

use super::arrangement::{Arrangement, Object};
use super::camera::Projection;
use super::shaders::Features;
use super::sieve::{Candidate, Sieve, Survivors};
use crate::scene::{Bounds, Mesh, Topology};

/// Mirrors `Instance` in object.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct InstanceData {
    rows: [[f32; 4]; 3],
    extra: Vec3,
}

impl InstanceData {
    pub const ATTRIBUTES: [wgpu::VertexAttribute; 4] =
        wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x4, 3 => Float32x3];
}

/// What a draw takes from its mesh.
#[derive(Clone, PartialEq)]
pub(super) enum Part {
    Whole,
    /// A range of the list's own indices.
    Sieved(Range<u32>),
    FirstPoints(u32),
}

pub(super) struct Draw {
    pub mesh: usize,
    pub features: Features,
    pub part: Part,
    pub instances: Range<u32>,
}

/// Opaque draws come first, then the blended ones from far to near.
#[derive(Default)]
pub(super) struct DrawList {
    pub draws: Vec<Draw>,
    /// The large solid triangles among `draws`. With their depth drawn first, what they hide is never shaded.
    pub walls: Vec<Draw>,
    pub instances: Vec<InstanceData>,
    pub indices: Vec<u32>,
}

/// How densely clouds are drawn.
#[derive(Clone, Copy, Default)]
pub(super) struct PointDetail {
    pub focal_pixels: f64,
    /// A multiple of the size that suits the spacing.
    pub size: f64,
    /// A cloud is thinned until its points are this far apart.
    pub closest_pixels: f64,
    pub budget: f64,
}

pub(super) struct Pass {
    pub projection: Projection,
    pub size: [u32; 2],
    pub features: Features,
    pub points: PointDetail,
    /// The `y` in eye space of a cutaway.
    pub cut_height: Option<f64>,
}

struct Visible<'a> {
    object: &'a Object,
    mesh: &'a Mesh,
    features: Features,
    eye_from_mesh: DAffine3,
    scale: f64,
    nearest: f64,
    centre: f64,
}

impl DrawList {
    pub fn new(arrangement: &Arrangement, pass: &Pass, sieve: Option<&mut Sieve>, most_indices: usize) -> Self {
        let mut visible: Vec<_> =
            arrangement.objects.iter().filter_map(|object| see(arrangement, object, pass)).collect();
        // A software adapter pays for each hidden pixel that it shades, and a GPU for each change of state.
        let near_first = sieve.is_some() && visible.len() < 2000;
        visible.sort_by(|a, b| {
            let order = |one: &Visible<'_>| match one.features.has(Features::BLEND) {
                true => (1, -one.centre),
                false => (0, if near_first { one.centre } else { 0.0 }),
            };
            let state = |one: &Visible<'_>| (one.features, one.mesh.material, one.object.mesh);
            let (first, second) = (order(a), order(b));
            first.0.cmp(&second.0).then(first.1.total_cmp(&second.1)).then(state(a).cmp(&state(b)))
        });

        let mut sieved = vec![None; visible.len()];
        if let Some(sieve) = sieve {
            let candidate = |one: &'_ Visible<'_>| Candidate {
                mesh: arrangement.mesh(one.object.mesh),
                clip_from_mesh: (pass.projection.clip_from_eye * DMat4::from(one.eye_from_mesh)).as_mat4(),
                features: one.features,
            };
            sieved = sieve.aim(pass.size, pass.features).sift(&visible.iter().map(candidate).collect::<Vec<_>>());
        }
        let wanted_points: f64 = visible.iter().map(|one| one.wanted_points(&pass.points)).sum();
        let point_share = (pass.points.budget / wanted_points).min(1.0);

        let mut list = Self::default();
        for (one, sieved) in visible.iter().zip(sieved) {
            match sieved {
                Some(Survivors { large, small }) if large.is_empty() && small.is_empty() => {}
                Some(Survivors { large, small }) if list.indices.len() + large.len() + small.len() <= most_indices => {
                    let start = list.indices.len() as u32;
                    list.note_wall(one, start..start + large.len() as u32);
                    list.indices.extend(large);
                    list.indices.extend(small);
                    list.push(one, Part::Sieved(start..list.indices.len() as u32), Features::NONE, 0.0);
                }
                _ if one.mesh.topology == Topology::Points => {
                    let count = (one.wanted_points(&pass.points) * point_share).ceil();
                    let spread = (one.mesh.positions.len() as f64 / count).sqrt();
                    // Thinning leaves the points at random, so they must grow more than their spacing does.
                    let spacings = (0.8 + 1.2 * (spread - 1.0)) * pass.points.size;
                    let radius = spacings * f64::from(one.mesh.point_spacing) * one.scale;
                    let discs = Features::DISCS.when(radius * pass.points.focal_pixels > 0.65 * one.nearest);
                    list.push(one, Part::FirstPoints(count as u32), discs, radius);
                }
                _ => list.push(one, Part::Whole, Features::NONE, 0.0),
            }
        }
        list
    }

    /// Call just before the object is pushed.
    fn note_wall(&mut self, one: &Visible<'_>, indices: Range<u32>) {
        if !indices.is_empty() && !one.features.has(Features::SEE_THROUGH) {
            let features = one.features.only(Features::DOUBLE_SIDED | Features::MIRRORED) | Features::CASTER;
            let index = self.instances.len() as u32;
            let part = Part::Sieved(indices);
            self.walls.push(Draw { mesh: one.object.mesh, features, part, instances: index..index + 1 });
        }
    }

    /// Joins the last draw as one more instance where it can.
    fn push(&mut self, one: &Visible<'_>, part: Part, more_features: Features, point_radius: f64) {
        let index = self.instances.len() as u32;
        let matrix = DMat4::from(one.eye_from_mesh);
        let normal_factor = if one.eye_from_mesh.matrix3.determinant() < 0.0 { -1.0 } else { 1.0 } / one.scale;
        self.instances.push(InstanceData {
            rows: [0, 1, 2].map(|row| matrix.row(row).as_vec4().to_array()),
            extra: DVec3::new(one.object.first_joint as f64, normal_factor, point_radius).as_vec3(),
        });
        let (mesh, features) = (one.object.mesh, one.features | more_features);
        match self.draws.last_mut() {
            Some(last) if (last.mesh, last.features, &last.part) == (mesh, features, &part) => last.instances.end += 1,
            _ => self.draws.push(Draw { mesh, features, part, instances: index..index + 1 }),
        }
    }
}

impl Visible<'_> {
    fn wanted_points(&self, detail: &PointDetail) -> f64 {
        let count = self.mesh.points().len() as f64;
        let spacing_pixels = f64::from(self.mesh.point_spacing) * self.scale * detail.focal_pixels / self.nearest;
        let share = (spacing_pixels / detail.closest_pixels).powi(2).min(1.0);
        (count * share).max(count.min(256.0))
    }
}

fn see<'a>(arrangement: &'a Arrangement, object: &'a Object, pass: &Pass) -> Option<Visible<'a>> {
    let mesh = arrangement.mesh(object.mesh);
    let eye_from_mesh = pass.projection.eye_from_local(&object.world_from_mesh);
    let bounds = mesh.bounds.transformed(&eye_from_mesh);
    if !object.features.has(Features::SKIN) && is_outside(&bounds, &pass.projection.clip_from_eye) {
        return None;
    }
    let axes = eye_from_mesh.matrix3;
    let features = object.features | Features::MIRRORED.when(axes.determinant() < 0.0 && !mesh.triangles().is_empty());
    let mut features = features_in_pass(features, pass.features)?;
    if let Some(height) = pass.cut_height {
        // A skin may bend out of its bounds.
        let is_skin = features.has(Features::SKIN);
        if bounds.min.y > height && !is_skin {
            return None;
        }
        features = features.without(Features::DOUBLE_SIDED) | Features::CUT.when(bounds.max.y > height || is_skin);
    }
    Some(Visible {
        object,
        mesh,
        features,
        eye_from_mesh,
        scale: axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length()).max(1e-30),
        nearest: bounds.min.max(-bounds.max).max(DVec3::ZERO).length(),
        centre: bounds.centre().length(),
    })
}

/// Leaves out what the pass ignores, so that fewer shaders are compiled. `None` if the object is not in the pass.
fn features_in_pass(object: Features, pass: Features) -> Option<Features> {
    if pass.has(Features::CASTER) {
        // An unlit mesh has its light painted on, and is often a sky dome that would shade everything.
        let maps = Features::UVS | Features::SECOND_UVS | Features::BASE_MAP | Features::OPACITY_MAP;
        let cut_out = Features::MASK | Features::COLOURS | maps;
        let kept = Features::SKIN | Features::MIRRORED | cut_out.when(object.has(Features::MASK));
        let casts = !object.has(Features::UNLIT | Features::BLEND | Features::LAYER_1 | Features::LAYER_2);
        return casts.then(|| object.only(kept) | Features::DOUBLE_SIDED | pass);
    }
    if object.has(Features::UNLIT) {
        return Some(object | pass.only(Features::MULTISAMPLED));
    }
    let fine_maps = Features::NORMAL_MAP | Features::METAL_MAP.when(pass.has(Features::PLAIN));
    Some(object.without(fine_maps.when(!pass.has(Features::FINE))) | pass)
}

fn is_outside(bounds: &Bounds, clip_from_eye: &DMat4) -> bool {
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_eye.row(row));
    // A little wider than the picture, for the discs of points just outside it.
    let wide = w * 1.03;
    let (centre, half) = (bounds.centre().extend(1.0), bounds.size() / 2.0);
    let excludes = |plane: &DVec4| plane.dot(centre) + plane.truncate().abs().dot(half) < 0.0;
    [wide + x, wide - x, wide + y, wide - y, z, w - z].iter().any(excludes)
}
