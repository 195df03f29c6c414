//! The fields `unit`, `models`, `hide`, `level` and `crop`.

use std::path::PathBuf;

use glam::{DQuat, DVec3};

use super::FileError;
use super::json::{Node, Object};
use super::read::{point, within};
use crate::path::limits::{MAX_HIDDEN, MAX_MODELS, UNIT};
use crate::staging::{Crop, Model, Staging, Stance};

pub(super) fn too_many(limit: usize) -> String {
    format!("has more than the limit of {limit} entries")
}

pub(super) fn read(file: &mut Object<'_>, is_version_1: bool) -> Result<Staging, FileError> {
    let models = |node: Node<'_>| node.list(MAX_MODELS, || too_many(MAX_MODELS))?.into_iter().map(model).collect();
    let names =
        |node: Node<'_>| node.list(MAX_HIDDEN, || too_many(MAX_HIDDEN))?.into_iter().map(Node::string).collect();
    Ok(Staging {
        unit: file.added("unit", is_version_1, |node| within(node, UNIT))?,
        models: file.added("models", is_version_1, models)?.unwrap_or_default(),
        hide: file.added("hide", is_version_1, names)?.unwrap_or_default(),
        // Such plain words may be a user's own in an old file, whatever their values.
        level: if is_version_1 { None } else { file.optional("level", quaternion)? },
        crop: if is_version_1 { None } else { file.optional("crop", crop)? },
    })
}

fn quaternion(node: Node<'_>) -> Result<DQuat, FileError> {
    node.tuple("a quaternion [x, y, z, w]", Node::number).map(DQuat::from_array)
}

fn crop(node: Node<'_>) -> Result<Crop, FileError> {
    let mut object = node.object()?;
    let (position, size) = (object.required("position", point)?, object.required("size", point)?);
    let rotation = object.optional("rotation", quaternion)?.unwrap_or_default();
    object.end().map(|()| Crop { position, rotation, size })
}

fn model(node: Node<'_>) -> Result<Model, FileError> {
    let mut object = node.object()?;
    let file = PathBuf::from(object.required("file", Node::string)?);
    let position = object.optional("position", point)?;
    let rotation = object.optional("rotation", quaternion)?;
    let factors = |node: Node<'_>| node.tuple("a number, or [x, y, z]", Node::number).map(DVec3::from_array);
    let scale = object.optional("scale", |node| node.number().map(DVec3::splat).or_else(|_| factors(node)))?;
    object.end()?;
    let stance = (position.is_some() || rotation.is_some() || scale.is_some()).then(|| Stance {
        position: position.unwrap_or_default(),
        rotation: rotation.unwrap_or_default(),
        scale: scale.unwrap_or(DVec3::ONE),
    });
    Ok(Model { file, stance })
}
