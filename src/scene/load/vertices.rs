//! What the formats without a node tree share: one origin for the file, polygons, and a plain material.

use glam::{DAffine3, DVec3, Vec3, Vec4};

use crate::scene::{Bounds, Fault, Instance, Material, Mesh, Scene, Topology, limits};
use crate::up_axis::UpAxis;

/// How many of a file's first positions decide its origin.
pub const ORIGIN_SAMPLES: usize = 1024;

/// A round position amid these, or zero where that is near enough. It is a median, since scans have stray points.
pub fn origin_amid(samples: &[DVec3]) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| {
        let mut values: Vec<f64> =
            samples.iter().map(|it| it[axis]).filter(|it| it.abs() < limits::MAX_COORDINATE).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.get(values.len() / 2).map_or(0.0, |median| if median.abs() < 1000.0 { 0.0 } else { median.round() })
    }))
}

/// Northings in the hundreds of thousands mean map coordinates, whose height is Z.
pub fn guess_up(origin: DVec3) -> UpAxis {
    if origin.y.abs() > 50_000.0 { UpAxis::Z } else { UpAxis::Y }
}

/// Whether a box is a speck on the globe's grid of degrees, with heights in a far smaller unit.
pub fn is_in_degrees(bounds: &Bounds) -> bool {
    let (place, size) = (bounds.centre().truncate().abs(), bounds.size());
    let width = size.x.max(size.y);
    // A mast is as thin, but it is modelled near the origin or is wider than 20 km would be in degrees.
    let is_speck = size.x.min(size.y) > 0.0 && width < 0.2_f64.max(1e-3 * size.z) && place.length() > 10.0 * width;
    place.min_element() <= 90.0 && place.max_element() <= 360.0 && is_speck && size.z > 20.0 * width
}

/// Takes f64 positions one by one, and keeps them as f32 about an origin.
#[derive(Default)]
pub struct Positions {
    first: Vec<DVec3>,
    origin: Option<DVec3>,
    local: Vec<Vec3>,
}

impl Positions {
    pub fn with_capacity(count: usize) -> Result<Self, Fault> {
        Ok(Self { local: limits::reserve(count)?, ..Self::default() })
    }

    pub fn push(&mut self, position: DVec3) {
        match self.origin {
            Some(origin) => self.local.push((position - origin).as_vec3()),
            None => {
                self.first.push(position);
                if self.first.len() == ORIGIN_SAMPLES {
                    self.settle();
                }
            }
        }
    }

    pub fn len(&self) -> usize {
        self.first.len() + self.local.len()
    }

    pub fn get(&self, index: usize) -> Option<DVec3> {
        self.first.get(index).copied().or_else(|| Some(self.origin? + self.local.get(index)?.as_dvec3()))
    }

    /// The positions so far, which then decide the origin.
    pub fn settled(&mut self) -> &[Vec3] {
        self.settle();
        &self.local
    }

    /// The origin, and the positions about it.
    pub fn finish(mut self) -> (DVec3, Vec<Vec3>) {
        (self.settle(), self.local)
    }

    fn settle(&mut self) -> DVec3 {
        let origin = *self.origin.get_or_insert_with(|| origin_amid(&self.first));
        self.local.extend(self.first.drain(..).map(|position| (position - origin).as_vec3()));
        origin
    }
}

/// Adds the corners of a polygon's triangles to `indices`.
pub fn triangulate<T: Copy>(corners: &[T], position: impl Fn(T) -> Vec3, indices: &mut Vec<T>) {
    /// Ear clipping takes quadratic time on a tangled outline.
    const MOST_CLIPPED_CORNERS: usize = 5000;
    if corners.len() <= 3 {
        return indices.extend(corners.first_chunk::<3>().into_iter().flatten());
    }
    let at = |corner: usize| position(corners[corner]) - position(corners[0]);
    let fan = || (2..corners.len()).map(|last| at(last - 1).cross(at(last)));
    let normal: Vec3 = fan().sum();
    if corners.len() <= MOST_CLIPPED_CORNERS
        && fan().any(|area| area.dot(normal) < 0.0)
        && let Some(normal) = normal.try_normalize()
    {
        let (u, v) = normal.any_orthonormal_pair();
        let mut clipped: Vec<usize> = Vec::new();
        let outline = (0..corners.len()).map(|corner| [at(corner).dot(u), at(corner).dot(v)]);
        earcut::Earcut::new().earcut(outline, &[], &mut clipped);
        for &[a, b, c] in clipped.as_chunks().0 {
            let faces_front = (at(b) - at(a)).cross(at(c) - at(a)).dot(normal) >= 0.0;
            indices.extend(if faces_front { [a, b, c] } else { [a, c, b] }.map(|corner| corners[corner]));
        }
        return;
    }
    indices.extend(corners[1..].windows(2).flat_map(|edge| [corners[0], edge[0], edge[1]]));
}

/// The material of a mesh that names none. It has two sides, since these formats promise nothing about winding.
pub fn plain_material(mesh: &Mesh) -> Material {
    let material = Material { double_sided: true, unlit: mesh.topology != Topology::Triangles, ..Material::default() };
    if mesh.colours.is_empty() { material } else { Material { base_colour: Vec4::ONE, ..material } }
}

impl Mesh {
    /// Each vertex gets the area-weighted normal of the faces that meet at its place, within its smoothing group.
    pub(super) fn smooth_normals(&self, group: impl Fn(usize) -> u32) -> Vec<Vec3> {
        let place = |vertex: usize| (group(vertex), self.positions[vertex].to_array().map(f32::to_bits));
        let mut sums: rustc_hash::FxHashMap<_, Vec3> = Default::default();
        for corners in self.triangles() {
            let [a, b, c] = corners.map(|vertex| self.positions[vertex as usize]);
            corners.iter().for_each(|&vertex| *sums.entry(place(vertex as usize)).or_default() += (b - a).cross(c - a));
        }
        (0..self.positions.len()).map(|vertex| sums.get(&place(vertex)).copied().unwrap_or_default()).collect()
    }
}

impl Scene {
    /// Adds an instance, within the limit that files which repeat their parts could otherwise run far past.
    pub(super) fn add_instance(&mut self, instance: Instance) -> Result<(), Fault> {
        limits::check(self.instances.len() as u64 + 1, limits::MAX_INSTANCES, "instances")?;
        self.instances.push(instance);
        Ok(())
    }

    /// Adds a mesh whose positions are about `origin`, with a material of its own.
    pub(super) fn add_mesh(&mut self, mesh: Mesh, origin: DVec3, material: Material) {
        self.instances.push(Instance::fixed(self.meshes.len(), DAffine3::from_translation(origin)));
        self.meshes.push(Mesh { material: self.materials.len(), ..mesh });
        self.materials.push(material);
    }

    /// Photogrammetry writes the same colours to the vertices and to the texture, so the two must not multiply.
    pub(super) fn drop_colours_under_textures(&mut self) {
        for mesh in self.meshes.iter_mut().filter(|mesh| self.materials[mesh.material].base_colour_texture.is_some()) {
            mesh.colours = Vec::new();
        }
    }

    pub(super) fn of_plain_mesh(mesh: Mesh, origin: DVec3, up: UpAxis) -> Self {
        let (mut scene, material) = (Self { up, ..Self::default() }, plain_material(&mesh));
        scene.add_mesh(mesh, origin, material);
        scene
    }
}
