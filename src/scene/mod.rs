//! One CPU scene, a loader for each format, and spatial queries.

mod animation;
mod assembly;
mod bounds;
mod built_in;
pub mod colour;
mod drape;
mod error;
mod finish;
mod focus;
mod free_form;
mod lamp;
mod levelling;
mod limits;
mod load;
mod map;
mod material;
mod mesh;
mod objects;
pub mod random;
mod segment;
mod shared;
mod space;
mod spatial;
pub mod splats;
mod split;
#[cfg(test)]
pub(crate) mod tests;
mod unit;
mod viewpoint;

pub use animation::{Channel, Clip, ClipTime, Interpolation, Node, Parts, Placement, Property, Skin, world_from_nodes};
pub use assembly::ModelFile;
pub use bounds::Bounds;
pub use error::{Fault, SceneError};
pub use free_form::FreeForm;
pub use lamp::{Beam, Lamp};
pub use load::cameras::{CameraFile, CameraFrame};
pub use load::{EXTENSIONS, LOOSE_SOG_EXTENSION, gltf};
pub use map::{Georeference, Projection};
pub use material::{Alpha, Material, Texture, TextureSampler, Wrap};
pub use mesh::{Attachment, Instance, Mesh, MorphTarget, Topology};
pub use objects::{DOORS, Names, Object};
pub use segment::Segment;
pub use shared::Shared;
pub use space::Space;
pub use spatial::{Hit, Nearest, Probe, Spatial};
pub use unit::{EYE_HEIGHT_METRES, Ruler, Unit};
pub use viewpoint::Viewpoint;

use crate::all_clips::ALL_CLIPS;
use crate::up_axis::UpAxis;

/// The flight through the built-in scene that the editor opens with.
pub const DEMO_PATH: &str = include_str!("../../assets/demo.flypath");

/// Everything that is drawn, in the file's own coordinates. Every index in it is in range, and every number finite.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    /// None is empty. A big mesh or cloud is cut into compact pieces, which can be culled one by one.
    pub meshes: Shared<Mesh>,
    pub instances: Vec<Instance>,
    pub materials: Vec<Material>,
    pub images: Shared<image::RgbaImage>,
    pub objects: Shared<Object>,
    /// The further files, in the path's order.
    pub models: Vec<ModelFile>,
    pub spaces: Shared<Space>,
    /// The true shapes of the main file's free-form surfaces, which are among the meshes as triangles.
    pub free_forms: Shared<FreeForm>,
    /// Where they are at rest. Only traced light uses them.
    pub lamps: Vec<Lamp>,
    pub nodes: Vec<Node>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    /// Every clip at once, if there is any.
    pub all_clips: Option<Clip>,
    /// The name of what a new path plays.
    pub usual_clip: Option<String>,
    /// Around everything at rest; never empty or of zero size.
    pub bounds: Bounds,
    /// The bounds without far outliers such as a sky dome: what the view frames, and what speeds follow.
    pub focus: Bounds,
    /// A guess from the format.
    pub up: UpAxis,
    pub unit: Unit,
    pub georeference: Option<Georeference>,
    /// For a terrain or a map picture.
    pub raster: Option<drape::Raster>,
    /// How a path has turned the main file. Its nodes alone are still as the file has them.
    pub level: glam::DQuat,
    /// Splats outside it are neither drawn nor collided with.
    pub crop: Option<crate::staging::Crop>,
    /// Where the photographs of a capture were taken.
    pub viewpoints: Shared<Viewpoint>,
    /// The other files that were read with it, such as textures.
    pub companions: Vec<std::path::PathBuf>,
    /// The eye and the target of a good first view, where the scene has one.
    pub home_view: Option<[glam::DVec3; 2]>,
    /// What could not be loaded as the file meant it.
    pub warnings: Vec<String>,
}

impl Scene {
    /// Triangles as drawn: a mesh counts once for each of its instances.
    pub fn triangle_count(&self) -> u64 {
        self.instances.iter().map(|instance| self.meshes[instance.mesh].triangles().len() as u64).sum()
    }

    /// Points of clouds as drawn, and those that stand for splats.
    pub fn point_count(&self) -> u64 {
        self.instances.iter().map(|instance| self.meshes[instance.mesh].points().len() as u64).sum()
    }

    pub fn drawn_point_count(&self) -> u64 {
        let drawn = self.instances.iter().map(|instance| &self.meshes[instance.mesh]).filter(|mesh| !mesh.is_proxy);
        drawn.map(|mesh| mesh.points().len() as u64).sum()
    }

    /// Whether the crop takes away a point of this mesh, given in the world.
    pub fn is_cropped(&self, mesh: &Mesh, point: glam::DVec3) -> bool {
        mesh.is_proxy && self.crop.is_some_and(|crop| !crop.contains(point))
    }

    /// The number by which [`Scene::clip`] gives the clip that a path names.
    pub fn clip_index(&self, name: &str) -> Option<usize> {
        let all = (name == ALL_CLIPS && self.all_clips.is_some()).then_some(self.clips.len());
        self.clips.iter().position(|clip| clip.name == name).or(all)
    }

    pub fn missing_clip_warning(&self, name: &str) -> Option<String> {
        let is_missing = self.clip_index(name).is_none();
        is_missing.then(|| format!("the scene has no animation clip named {name:?}, so it stands still"))
    }

    pub fn clip(&self, index: usize) -> Option<&Clip> {
        self.clips.iter().chain(&self.all_clips).nth(index)
    }
}
