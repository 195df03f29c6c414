//! What a pass can see: frustum culling of objects, and for a software adapter, occlusion culling of triangles.

mod depth_buffer;
mod software;

use glam::{DAffine3, DMat4, DVec3, DVec4};

pub use self::software::{Candidate, KeptTriangles, TriangleCuller};
use super::gpu::Features;
use super::view::Projection;
use super::world::{Arrangement, Object};
use crate::scene::{Bounds, Mesh};

/// Past this many objects, changes of state cost even a software adapter more than hidden pixels do.
const MOST_SORTED_BY_DEPTH: usize = 2000;

/// What the camera or the sun looks at, and with which features of a pass.
#[derive(Clone, Copy)]
pub struct Frustum {
    pub projection: Projection,
    pub size: [u32; 2],
    pub features: Features,
    /// The `y` in eye space of a cutaway.
    pub cut_height: Option<f64>,
}

/// An object that may show.
pub struct Visible<'a> {
    pub object: &'a Object,
    pub mesh: &'a Mesh,
    /// The object's, as this pass sees it.
    pub features: Features,
    pub eye_from_mesh: DAffine3,
    /// From the eye to the nearest point of its bounds, and to their centre.
    pub nearest: f64,
    pub distance: f64,
    /// Where only some of its triangles can show.
    pub triangles: Option<KeptTriangles>,
}

/// In the best order to draw them, were all opaque.
pub fn visible<'a>(
    arrangement: &'a Arrangement,
    frustum: &Frustum,
    culler: Option<&mut TriangleCuller>,
) -> Vec<Visible<'a>> {
    let mut visible: Vec<_> =
        arrangement.objects.iter().filter_map(|object| see(arrangement, object, frustum)).collect();
    // A software adapter pays for each hidden pixel that it shades, and a GPU for each change of state.
    let near_first = culler.is_some() && visible.len() < MOST_SORTED_BY_DEPTH;
    let depth = |one: &Visible<'_>| if near_first { one.distance } else { 0.0 };
    let state = |one: &Visible<'_>| (one.features, one.mesh.material, one.object.mesh);
    visible.sort_by(|a, b| depth(a).total_cmp(&depth(b)).then(state(a).cmp(&state(b))));
    if let Some(culler) = culler {
        let candidate = |one: &Visible<'a>| Candidate {
            mesh: one.mesh,
            clip_from_mesh: (frustum.projection.clip_from_eye * DMat4::from(one.eye_from_mesh)).as_mat4(),
            features: one.features,
        };
        let kept = culler.for_pass(frustum.size, frustum.features).cull(&Vec::from_iter(visible.iter().map(candidate)));
        visible.iter_mut().zip(kept).for_each(|(one, kept)| one.triangles = kept);
        visible
            .retain(|one| one.triangles.as_ref().is_none_or(|kept| !kept.large.is_empty() || !kept.small.is_empty()));
    }
    visible
}

fn see<'a>(arrangement: &'a Arrangement, object: &'a Object, frustum: &Frustum) -> Option<Visible<'a>> {
    let (mesh, is_shadow) = (arrangement.mesh(object.mesh), frustum.features.contains(Features::DEPTH_ONLY));
    let eye_from_mesh = frustum.projection.eye_from_local(&object.world_from_mesh);
    let bounds = mesh.bounds.transformed(&eye_from_mesh);
    // A skin may bend out of its bounds.
    let is_skin = object.features.contains(Features::SKIN);
    let is_above_cut = frustum.cut_height.is_some_and(|height| bounds.min.y > height);
    if is_shadow && !object.casts_shadow()
        || !is_skin && (is_above_cut || is_outside(&bounds, &frustum.projection.clip_from_eye))
    {
        return None;
    }
    let is_mirrored = eye_from_mesh.matrix3.determinant() < 0.0 && !mesh.triangles().is_empty();
    let is_lit = !object.features.contains(Features::UNLIT);
    let is_two_sided = is_shadow || is_lit && frustum.features.contains(Features::DOUBLE_SIDED);
    let mut features =
        object.features | Features::MIRRORED.when(is_mirrored) | Features::DOUBLE_SIDED.when(is_two_sided);
    if let Some(height) = frustum.cut_height {
        features = (features - Features::DOUBLE_SIDED) | Features::CUT.when(bounds.max.y > height || is_skin);
    }
    let nearest = bounds.min.max(-bounds.max).max(DVec3::ZERO).length();
    Some(Visible {
        object,
        mesh,
        features,
        eye_from_mesh,
        nearest,
        distance: bounds.centre().length(),
        triangles: None,
    })
}

pub fn is_outside(bounds: &Bounds, clip_from_eye: &DMat4) -> bool {
    let [x, y, z, w] = [0, 1, 2, 3].map(|row| clip_from_eye.row(row));
    // A little wider than the picture, for the discs of points just outside it.
    let wide = w * 1.03;
    let (centre, half) = (bounds.centre().extend(1.0), bounds.size() / 2.0);
    let excludes = |plane: &DVec4| plane.dot(centre) + plane.truncate().abs().dot(half) < 0.0;
    [wide + x, wide - x, wide + y, wide - y, z, w - z].iter().any(excludes)
}
