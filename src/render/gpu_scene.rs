//! A scene in the adapter's memory.

use std::sync::{Arc, OnceLock};

use bytemuck::Pod;
use glam::Mat4;
use wgpu::{BindingResource, BufferUsages};

use super::arrangement::Arrangement;
use super::materials::{self, GpuMaterial};
use super::pipelines::Layouts;
use super::resources::{bind, buffer, data_texture, write_level};
use super::shaders::Features;
use super::{Gpu, metering};
use crate::scene::{ClipTime, Mesh, Scene, Topology};

/// These widths are also in mesh.wgsl and cloud.wgsl.
const JOINTS_PER_ROW: usize = 256;
const POINTS_PER_ROW: usize = 1024;
/// Uploads are staged in memory until they are submitted, so that happens after this many vertices.
const STAGED_VERTICES: usize = 2_000_000;

pub(super) enum GpuMesh {
    Surface {
        /// In the order of [`super::pipelines::STREAMS`].
        streams: Box<[Option<wgpu::Buffer>; 7]>,
        /// Uploaded when first drawn; a software adapter mostly gets sieved indices instead.
        indices: OnceLock<wgpu::Buffer>,
    },
    Cloud(wgpu::BindGroup),
}

pub(super) struct GpuScene {
    pub arrangement: Arrangement,
    /// `None` for a mesh that is drawn only as part of a batch.
    pub meshes: Vec<Option<GpuMesh>>,
    pub materials: Vec<GpuMaterial>,
    pub joints: wgpu::TextureView,
    /// Mostly points, which get eye-dome shading.
    pub is_cloud: bool,
    pub has_casters: bool,
    pub light_gain: f32,
    posed_at: Option<ClipTime>,
}

impl GpuScene {
    pub fn new(gpu: &Gpu, layouts: &Layouts, scene: Arc<Scene>) -> Self {
        let materials = materials::upload(gpu, &layouts.material, &scene);
        let joints = joint_rows(&scene.placement(None).joint_matrices);
        let joints_size = [4 * JOINTS_PER_ROW as u32, (joints.len() / JOINTS_PER_ROW) as u32];
        let joints = data_texture(gpu, joints_size, wgpu::TextureFormat::Rgba32Float, &joints);
        let is_cloud = scene.point_count() > scene.triangle_count();
        let light_gain = metering::light_gain(&scene);

        let arrangement = Arrangement::new(scene);
        let mut meshes = Vec::new();
        meshes.resize_with(arrangement.mesh_count(), || None);
        let mut staged = 0;
        for object in &arrangement.objects {
            meshes[object.mesh].get_or_insert_with(|| {
                let mesh = arrangement.mesh(object.mesh);
                staged += mesh.positions.len();
                upload(gpu, layouts, mesh)
            });
            if staged > STAGED_VERTICES {
                gpu.wait(Some(gpu.run(|_| {})));
                staged = 0;
            }
        }
        let has_casters =
            arrangement.objects.iter().any(|object| !object.features.has(Features::UNLIT | Features::BLEND));
        Self { arrangement, meshes, materials, joints, is_cloud, has_casters, light_gain, posed_at: None }
    }

    /// Moves the objects and joints to where a clip puts them.
    pub fn pose(&mut self, gpu: &Gpu, layouts: &Layouts, at: Option<ClipTime>) {
        if std::mem::replace(&mut self.posed_at, at) == at {
            return;
        }
        let placement = self.arrangement.scene.placement(at);
        for mesh in self.arrangement.pose(&placement) {
            self.meshes[mesh] = Some(upload(gpu, layouts, self.arrangement.mesh(mesh)));
        }
        write_level(gpu, self.joints.texture(), 0, bytemuck::cast_slice(&joint_rows(&placement.joint_matrices)));
    }
}

fn joint_rows(skins: &[Vec<Mat4>]) -> Vec<Mat4> {
    let mut all = skins.concat();
    all.resize(all.len().max(1).next_multiple_of(JOINTS_PER_ROW), Mat4::IDENTITY);
    all
}

fn upload(gpu: &Gpu, layouts: &Layouts, mesh: &Mesh) -> GpuMesh {
    fn stream<T: Pod>(gpu: &Gpu, items: &[T]) -> Option<wgpu::Buffer> {
        (!items.is_empty()).then(|| buffer(gpu, BufferUsages::VERTEX, items))
    }
    if mesh.topology == Topology::Points {
        let colours = mesh.colours.iter().map(|&colour| u32::from_le_bytes(colour)).chain(std::iter::repeat(u32::MAX));
        let pack = |(at, colour): (&glam::Vec3, u32)| [at.x.to_bits(), at.y.to_bits(), at.z.to_bits(), colour];
        let mut texels: Vec<_> = mesh.positions.iter().zip(colours).map(pack).collect();
        let size = [texels.len().min(POINTS_PER_ROW), texels.len().div_ceil(POINTS_PER_ROW)];
        texels.resize(size[0] * size[1], [0; 4]);
        let points = data_texture(gpu, size.map(|side| side as u32), wgpu::TextureFormat::Rgba32Uint, &texels);
        return GpuMesh::Cloud(bind(gpu, &layouts.cloud, [BindingResource::TextureView(&points)]));
    }
    let streams = [
        stream(gpu, &mesh.positions),
        stream(gpu, &mesh.normals),
        stream(gpu, &mesh.uvs),
        stream(gpu, &mesh.colours),
        stream(gpu, &mesh.joints),
        stream(gpu, &mesh.weights),
        stream(gpu, &mesh.second_uvs),
    ];
    GpuMesh::Surface { streams: Box::new(streams), indices: OnceLock::new() }
}
