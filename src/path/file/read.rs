//! From text to a document. Shapes and types are checked here; `validate` checks the values.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DQuat, DVec2, DVec3};
use serde_json::Value;

use super::json::{Node, Object};
use super::unknown::Unknowns;
use super::{FileError, Loaded, VERSION, validate};
use crate::path::limits::{self, MAX_KEYS, MAX_SHOTS};
use crate::path::look::UnknownFields;
use crate::path::{
    Aim, CHANNELS, Document, FOV, FollowSource, Followed, Height, Horizon, Key, Leg, Lighting, Look, Orientation, Shot,
    Timing, UpAxis, Zoom,
};

pub(super) fn document(text: &str) -> Result<Loaded, FileError> {
    let mut reader = Reader::default();
    let mut object = Node::root(text)?.object()?;
    // First of all, since a newer file may differ in any other way.
    reader.is_version_1 = object.optional("version", version)? == Some(1.0);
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
        staging: super::staging::read(&mut object, reader.is_version_1)?,
        finish: super::finish::read(&mut object, reader.is_version_1)?,
        shots: object.required("shots", |node| reader.shots(node))?,
        unknown: reader.unknowns.keep("file", &object)?,
    };
    Ok(Loaded { document, warnings: reader.unknowns.into_warnings() })
}

fn version(node: Node<'_>) -> Result<f64, FileError> {
    let version = node.number()?;
    if version > f64::from(VERSION) {
        return Err(node.error(format!(
            "the file has version {}, and flypath {} reads up to version {VERSION}; open it with a newer flypath",
            super::write::Number(version),
            env!("CARGO_PKG_VERSION"),
        )));
    }
    if (1..=VERSION).any(|known| version == f64::from(known)) { Ok(version) } else { Err(node.expected("1 or 2")) }
}

#[derive(Default)]
struct Reader {
    unknowns: Unknowns,
    key_count: usize,
    /// The file says so itself.
    is_version_1: bool,
}

impl Reader {
    fn look(&mut self, node: Node<'_>) -> Result<Look, FileError> {
        let mut object = node.object()?;
        let (default, is_old) = (Look::default(), self.is_version_1);
        let mut number =
            |name, range: std::ops::RangeInclusive<f64>| object.added(name, is_old, |node| within(node, range.clone()));
        let turn = number("environment_turn", limits::SUN_AZIMUTH_DEGREES)?;
        let ground = number("ground", -limits::MAX_COORDINATE..=limits::MAX_COORDINATE)?;
        let (haze, bloom) = (number("haze", limits::HAZE)?, number("bloom", limits::BLOOM)?);
        let white_balance = number("white_balance", limits::WHITE_BALANCE_KELVIN)?;
        let lighting = object.added("lighting", is_old, |node| node.word(&Lighting::ALL, Lighting::name))?;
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
            lighting: lighting.unwrap_or(default.lighting),
            environment: object.added("environment", is_old, environment)?,
            environment_turn_degrees: turn.unwrap_or(default.environment_turn_degrees),
            ground,
            haze: haze.unwrap_or(default.haze),
            clay: object.added("clay", is_old, Node::flag)?.unwrap_or(default.clay),
            auto_exposure: object.added("auto_exposure", is_old, Node::flag)?.unwrap_or(default.auto_exposure),
            white_balance_kelvin: white_balance.unwrap_or(default.white_balance_kelvin),
            bloom: bloom.unwrap_or(default.bloom),
            unknown: self.unknowns.keep("look", &object)?,
        })
    }

    fn shots(&mut self, node: Node<'_>) -> Result<Vec<Shot>, FileError> {
        node.list(MAX_SHOTS, validate::too_many_shots)?.into_iter().map(|shot| self.shot(shot)).collect()
    }

    fn shot(&mut self, node: Node<'_>) -> Result<Shot, FileError> {
        let mut object = node.object()?;
        let (aim, followed, unknown_in_aim) = object.optional("aim", |node| self.aim(node))?.unwrap_or_default();
        let is_old = self.is_version_1;
        let framing =
            |node: Node<'_>| node.tuple("[right, up]", |node| within(node, limits::FRAMING)).map(DVec2::from_array);
        let focus = |node: Node<'_>| node.word(&["keys", "target"], |word| word).map(|word| word == "target");
        let mut shot = Shot {
            name: object.optional("name", Node::string)?.unwrap_or_default(),
            loop_secs: object.optional("loop", Node::number)?,
            timing: object.optional("timing", |node| node.word(&Timing::ALL, Timing::name))?.unwrap_or_default(),
            orientation: object
                .optional("orientation", |node| node.word(&Orientation::ALL, Orientation::name))?
                .unwrap_or_default(),
            horizon: object.optional("horizon", |node| node.word(&Horizon::ALL, Horizon::name))?.unwrap_or_default(),
            aim,
            followed,
            framing: object.added("framing", is_old, framing)?.unwrap_or_default(),
            height: object.added("height", is_old, |node| node.word(&Height::ALL, Height::name))?.unwrap_or_default(),
            bank: object.added("bank", is_old, |node| within(node, limits::BANK))?.unwrap_or_default(),
            zoom: object.added("zoom", is_old, |node| node.word(&Zoom::ALL, Zoom::name))?.unwrap_or_default(),
            verticals: object.added("verticals", is_old, Node::flag)?.unwrap_or_default(),
            focuses_on_target: object.added("focus", is_old, focus)?.unwrap_or_default(),
            muted: object.added("muted", is_old, Node::flag)?.unwrap_or_default(),
            transition: object.added("transition", is_old, super::finish::read_transition)?,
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

    fn aim(&mut self, node: Node<'_>) -> Result<(Aim, Option<Arc<Followed>>, UnknownFields), FileError> {
        let mut object = node.object()?;
        let modes = ["keys", "target", "ahead", "frenet", "targets", "follow"];
        let aim = match object.required("mode", |node| node.word(&modes, |mode| mode))? {
            "target" => Aim::Target(object.required("point", point)?),
            "ahead" => Aim::Ahead(object.required("distance", Node::number)?),
            "frenet" => Aim::Frenet,
            "targets" => Aim::Targets,
            "follow" => Aim::Follow,
            _ => Aim::Keys,
        };
        let followed = (aim == Aim::Follow).then(|| followed(&mut object).map(Arc::new)).transpose()?;
        Ok((aim, followed, self.unknowns.keep("aim", &object)?))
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
        let is_old = self.is_version_1;
        key.fov_degrees = object.optional(CHANNELS[FOV].field, Node::number)?.unwrap_or(key.fov_degrees);
        for (index, channel) in CHANNELS.iter().enumerate().skip(FOV + 1) {
            key.set_channel(index, object.added(channel.field, is_old, |node| within(node, channel.range.clone()))?);
        }
        key.leg = object.added("leg", is_old, |node| node.word(&Leg::ALL, Leg::name))?.unwrap_or_default();
        key.target = object.added("target", is_old, point)?;
        key.stop = object.optional("stop", Node::flag)?.unwrap_or(false);
        key.unknown = self.unknowns.keep("key", &object)?;
        Ok(key)
    }
}

fn followed(aim: &mut Object<'_>) -> Result<Followed, FileError> {
    let point =
        |node: Node<'_>| node.tuple("[time, x, y, z]", Node::number).map(|[time, x, y, z]| (time, DVec3::new(x, y, z)));
    let too_long = || format!("has more than the limit of {MAX_KEYS} points");
    let track = aim.required("track", |node| node.list(MAX_KEYS, too_long)?.into_iter().map(point).collect())?;
    let object = aim.optional("object", Node::whole_number)?;
    let source = |object: u32| {
        let (clip, calm_secs) = (aim.required("clip", Node::string)?, aim.required("calm", Node::number)?);
        Ok(FollowSource { object: object as usize, clip, calm_secs, start: aim.required("start", Node::number)? })
    };
    Ok(Followed { track, source: object.map(source).transpose()? })
}

/// Checked as it is read, so that a file of version 1 can keep a number of its own under this name.
pub(super) fn within(node: Node<'_>, range: RangeInclusive<f64>) -> Result<f64, FileError> {
    let number = node.number()?;
    if range.contains(&number) { Ok(number) } else { Err(node.error(validate::outside(number, range))) }
}

pub(super) fn point(node: Node<'_>) -> Result<DVec3, FileError> {
    node.tuple("[x, y, z]", Node::number).map(DVec3::from_array)
}

fn environment(node: Node<'_>) -> Result<std::path::PathBuf, FileError> {
    let file = std::path::PathBuf::from(node.string()?);
    if validate::is_environment(&file) { Ok(file) } else { Err(node.expected(validate::AN_ENVIRONMENT)) }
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
