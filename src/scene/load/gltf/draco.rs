//! Meshes compressed with Draco.

use std::collections::BTreeMap;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder, PointIndex};
use gltf::json::Index;
use gltf::json::accessor::ComponentType;
use serde::Deserialize;

use super::accessor::Elements;
use super::file::GltfFile;
use crate::scene::error::invalid;
use crate::scene::{Fault, limits};

pub const DRACO: &str = "KHR_draco_mesh_compression";

/// A decoded Draco primitive.
pub struct Draco {
    mesh: draco_core::Mesh,
    attributes: BTreeMap<String, u32>,
}

impl Draco {
    pub fn decode(file: &GltfFile, extension: &serde_json::Value) -> Result<Self, Fault> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Extension {
            buffer_view: u32,
            attributes: BTreeMap<String, u32>,
        }
        let Extension { buffer_view, attributes } =
            Extension::deserialize(extension).map_err(|error| invalid!("{DRACO}: {error}"))?;
        let limits = DecodeLimits::default().with_max_points(limits::MAX_POINTS).with_max_faces(limits::MAX_TRIANGLES);
        let mut buffer = DecoderBuffer::new(file.view(Index::new(buffer_view))?.0).with_limits(limits);
        let mut mesh = draco_core::Mesh::new();
        MeshDecoder::new()
            .decode(&mut buffer, &mut mesh)
            .map_err(|error| invalid!("the Draco data is damaged: {error}"))?;
        Ok(Self { mesh, attributes })
    }

    pub fn indices(&self) -> Vec<u32> {
        self.mesh.faces().iter().flatten().map(|point| point.0).collect()
    }

    /// The attribute of this glTF name, if it is one of those compressed.
    pub fn elements(&self, name: &str, normalized: bool) -> Result<Option<Elements<'static>>, Fault> {
        let Some(&id) = self.attributes.get(name) else { return Ok(None) };
        let damaged = || invalid!("the Draco data has no usable {name}");
        let attribute = self.mesh.attribute_by_unique_id(id).ok_or_else(damaged)?;
        let component = match attribute.data_type() {
            DataType::Int8 => ComponentType::I8,
            DataType::Uint8 => ComponentType::U8,
            DataType::Int16 => ComponentType::I16,
            DataType::Uint16 => ComponentType::U16,
            DataType::Uint32 => ComponentType::U32,
            DataType::Float32 => ComponentType::F32,
            _ => return Err(damaged()),
        };
        let (width, count) = (usize::from(attribute.num_components()), self.mesh.num_points());
        let stride = width * component.size();
        let mut bytes = limits::reserve(count * stride)?;
        for point in 0..count as u32 {
            let start = attribute.mapped_index(PointIndex(point)).0 as usize * attribute.byte_stride() as usize;
            bytes.extend_from_slice(attribute.buffer().data().get(start..start + stride).ok_or_else(damaged)?);
        }
        Ok(Some(Elements { bytes: bytes.into(), stride, component, normalized, width, count }))
    }
}
