//! From text to a document. Only shapes and types are checked here; `validate` checks the values.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DQuat, DVec3};
use serde_json::Value;

use super::json::Node;
use super::unknown::Unknowns;
use super::{FileError, Loaded, VERSION, validate};
use crate::path::channel::UnknownFields;
use crate::path::limits::{MAX_KEYS, MAX_SHOTS};
use crate::path::{Aim, CHANNELS, Document, Horizon, Key, Look, Orientation, Shot, Timing, UpAxis};

pub(super) fn document(text: &str) -> Result<Loaded, FileError> {
    let mut reader = Reader::default();
    let mut object = Node::root(text)?.object()?;
    // First of all, since a newer file may differ in any other way.
    object.optional("version", version)?;
    let default = Document::default();
    let document = Document {
        scene: object.optional("scene", Node::string)?.map(PathBuf::from),
        up: object.optional("up", |node| node.word(&UpAxis::ALL, UpAxis::name))?.unwrap_or(default.up),
        fps: object.optional("fps", Node::number)?.unwrap_or(default.fps),
        size: object
            .optional("size", |node| node.tuple("[width, height]", Node::whole_number))?
            .unwrap_or(default.size),
        look: object.optional("look", |node| reader.look(node))?.unwrap_or(default.look),
        clip: object.optional("clip", Node::string)?,
        clearance: object.optional("clearance", Node::number)?,
        shots: object.required("shots", |node| reader.shots(node))?,
        unknown: reader.unknowns.keep("file", &object)?,
    };
    Ok(Loaded { document, warnings: reader.unknowns.into_warnings() })
}

fn version(node: Node<'_>) -> Result<(), FileError> {
    let version = node.number()?;
    if version > f64::from(VERSION) {
        return Err(node.error(format!(
            "the file has version {}, and flypath {} reads up to version {VERSION}; open it with a newer flypath",
            super::write::Number(version),
            env!("CARGO_PKG_VERSION"),
        )));
    }
    if (1..=VERSION).any(|known| version == f64::from(known)) { Ok(()) } else { Err(node.expected("1 or 2")) }
}

#[derive(Default)]
struct Reader {
    unknowns: Unknowns,
    key_count: usize,
}

impl Reader {
    fn look(&mut self, node: Node<'_>) -> Result<Look, FileError> {
        let mut object = node.object()?;
        let default = Look::default();
        Ok(Look {
            sun_azimuth_degrees: object.optional("sun_azimuth", Node::number)?.unwrap_or(default.sun_azimuth_degrees),
            sun_elevation_degrees: object
                .optional("sun_elevation", Node::number)?
                .unwrap_or(default.sun_elevation_degrees),
            sun_strength: object.optional("sun_strength", Node::number)?.unwrap_or(default.sun_strength),
            shadows: object.optional("shadows", Node::flag)?.unwrap_or(default.shadows),
            exposure: object.optional("exposure", Node::number)?.unwrap_or(default.exposure),
            background: object.optional("background", background)?.unwrap_or(default.background),
            point_size: object.optional("point_size", Node::number)?.unwrap_or(default.point_size),
            unknown: self.unknowns.keep("look", &object)?,
        })
    }

    fn shots(&mut self, node: Node<'_>) -> Result<Vec<Shot>, FileError> {
        node.list(MAX_SHOTS, validate::too_many_shots)?.into_iter().map(|shot| self.shot(shot)).collect()
    }

    fn shot(&mut self, node: Node<'_>) -> Result<Shot, FileError> {
        let mut object = node.object()?;
        let (aim, unknown_in_aim) = object.optional("aim", |node| self.aim(node))?.unwrap_or_default();
        let mut shot = Shot {
            name: object.optional("name", Node::string)?.unwrap_or_default(),
            loop_secs: object.optional("loop", Node::number)?,
            timing: object.optional("timing", |node| node.word(&Timing::ALL, Timing::name))?.unwrap_or_default(),
            orientation: object
                .optional("orientation", |node| node.word(&Orientation::ALL, Orientation::name))?
                .unwrap_or_default(),
            horizon: object.optional("horizon", |node| node.word(&Horizon::ALL, Horizon::name))?.unwrap_or_default(),
            aim,
            keys: object.required("keys", |node| self.keys(node))?,
            id: Default::default(),
            unknown: self.unknowns.keep("shot", &object)?,
        };
        // `Aim` is a plain value, so its shot holds these, under a name that no unknown field can have.
        if let Some(fields) = unknown_in_aim {
            let fields = Value::Object(Arc::unwrap_or_clone(fields));
            Arc::make_mut(shot.unknown.get_or_insert_default()).insert("aim".to_owned(), fields);
        }
        Ok(shot)
    }

    fn aim(&mut self, node: Node<'_>) -> Result<(Aim, UnknownFields), FileError> {
        let mut object = node.object()?;
        let aim =
            match object.required("mode", |node| node.word(&["keys", "target", "ahead", "frenet"], |mode| mode))? {
                "target" => Aim::Target(object.required("point", point)?),
                "ahead" => Aim::Ahead(object.required("distance", Node::number)?),
                "frenet" => Aim::Frenet,
                _ => Aim::Keys,
            };
        Ok((aim, self.unknowns.keep("aim", &object)?))
    }

    fn keys(&mut self, node: Node<'_>) -> Result<Vec<Key>, FileError> {
        let keys = node.list(MAX_KEYS - self.key_count, validate::too_many_keys)?;
        self.key_count += keys.len();
        keys.into_iter().map(|key| self.key(key)).collect()
    }

    fn key(&mut self, node: Node<'_>) -> Result<Key, FileError> {
        let mut object = node.object()?;
        let (time, position) = (object.required("time", Node::number)?, object.required("position", point)?);
        let rotation = object.optional("rotation", |node| node.tuple("a quaternion [x, y, z, w]", Node::number))?;
        let mut key = Key::new(time, position, rotation.map_or(DQuat::IDENTITY, DQuat::from_array));
        for (channel, value) in CHANNELS.iter().zip(key.channels_mut()) {
            *value = object.optional(channel.field, Node::number)?.unwrap_or(*value);
        }
        key.stop = object.optional("stop", Node::flag)?.unwrap_or(false);
        key.unknown = self.unknowns.keep("key", &object)?;
        Ok(key)
    }
}

fn point(node: Node<'_>) -> Result<DVec3, FileError> {
    node.tuple("[x, y, z]", Node::number).map(DVec3::from_array)
}

fn background(node: Node<'_>) -> Result<Option<[u8; 3]>, FileError> {
    let word = node.string().unwrap_or_default();
    if word.eq_ignore_ascii_case("sky") {
        return Ok(None);
    }
    let digits = word.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let colour = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let [_, rgb @ ..] = colour.ok_or_else(|| node.expected("\"sky\" or a colour such as \"#1b1e24\""))?.to_be_bytes();
    Ok(Some(rgb))
}
