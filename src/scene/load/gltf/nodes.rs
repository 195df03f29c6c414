//! A glTF file's node tree and skins.

use glam::{DAffine3, Mat4};

use super::file::{GltfFile, item};
use crate::scene::error::require;
use crate::scene::{Fault, Node, Skin};

/// All of a file's nodes, reordered so that parents come first.
pub struct NodeTree {
    pub nodes: Vec<Node>,
    /// For each of the file's nodes, its index in `nodes`.
    pub from_file: Vec<usize>,
}

impl NodeTree {
    /// For each node, whether it or a node above it is one of `marked`.
    pub fn with_descendants(&self, marked: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut flags = vec![false; self.nodes.len()];
        marked.for_each(|node| flags[node] = true);
        for (index, node) in self.nodes.iter().enumerate() {
            flags[index] |= node.parent.is_some_and(|parent| flags[parent]);
        }
        flags
    }
}

impl GltfFile {
    pub fn node_tree(&self) -> Result<NodeTree, Fault> {
        let count = self.root.nodes.len();
        let children = |node: usize| self.root.nodes[node].children.iter().flatten().map(|child| child.value());
        let mut parents = vec![None; count];
        for (parent, child) in (0..count).flat_map(|parent| children(parent).map(move |child| (parent, child))) {
            let is_free = item(&parents, child, "node")?.is_none();
            require!(is_free, "node {child} has two parents, so the node tree has a cycle or a shared branch");
            parents[child] = Some(parent);
        }
        let mut order: Vec<usize> = (0..count).filter(|&node| parents[node].is_none()).collect();
        let mut tree = NodeTree { nodes: Vec::with_capacity(count), from_file: vec![usize::MAX; count] };
        while let Some(&node) = order.get(tree.nodes.len()) {
            tree.from_file[node] = tree.nodes.len();
            tree.nodes.push(self.transforms[node].node(parents[node].map(|parent| tree.from_file[parent])));
            order.extend(children(node));
        }
        let unreached = tree.from_file.iter().position(|&index| index == usize::MAX);
        require!(unreached.is_none(), "the node tree has a cycle, at or above node {}", unreached.unwrap_or(0));
        Ok(tree)
    }

    pub(super) fn skin(&self, skin: &gltf::json::Skin, tree: &NodeTree) -> Result<Skin, Fault> {
        let joints = skin.joints.iter().map(|joint| item(&tree.from_file, joint.value(), "node").copied());
        let joints: Vec<usize> = joints.collect::<Result<_, _>>()?;
        require!(!joints.is_empty(), "it has no joints");
        let mut joint_from_mesh = vec![DAffine3::IDENTITY; joints.len()];
        if let Some(accessor) = skin.inverse_bind_matrices {
            let matrices = self.elements(accessor)?.floats()?;
            require!(matrices.len() >= joints.len(), "it has {} matrices for {} joints", matrices.len(), joints.len());
            for (transform, matrix) in joint_from_mesh.iter_mut().zip(&matrices) {
                *transform = DAffine3::from_mat4(Mat4::from_cols_array(matrix).as_dmat4());
                require!(transform.is_finite(), "a bind matrix has a value that is not a number");
            }
        }
        Ok(Skin { joints, joint_from_mesh })
    }
}
