//! A node's own transform.

use glam::{DAffine3, DMat4, DQuat, DVec3};
use serde::Deserialize;

use crate::scene::animation::unit_rotation;
use crate::scene::{Node, Parts};

/// A node's transform in f64. The `gltf` crate keeps f32, which is half a metre off at map coordinates.
#[derive(Deserialize)]
pub struct ExactTransform {
    matrix: Option<[f64; 16]>,
    translation: Option<[f64; 3]>,
    rotation: Option<[f64; 4]>,
    scale: Option<[f64; 3]>,
}

impl ExactTransform {
    pub fn node(&self, parent: Option<usize>) -> Node {
        let mut parts = Parts {
            translation: self.translation.map_or(DVec3::ZERO, DVec3::from),
            rotation: self.rotation.map_or(DQuat::IDENTITY, |xyzw| unit_rotation(xyzw.into())),
            scale: self.scale.map_or(DVec3::ONE, DVec3::from),
        };
        let Some(matrix) = self.matrix else { return Node { parent, parent_from_node: parts.transform(), parts } };
        let parent_from_node = DAffine3::from_mat4(DMat4::from_cols_array(&matrix));
        let (scale, rotation, translation) = parent_from_node.to_scale_rotation_translation();
        parts = Parts { translation, rotation: unit_rotation(rotation.into()), scale };
        Node { parent, parent_from_node, parts }
    }
}
