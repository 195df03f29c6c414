//! From a document to text, laid out so that an edit to one key changes one line.

use std::fmt::{self, Display, Write as _};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use serde_json::{Map, Value};

use super::finish;
use crate::all_clips::ALL_CLIPS;
use crate::path::{Aim, CHANNELS, Document, FOV, Followed, Height, Key, Leg, Look, Shot, Zoom};
use crate::staging::{Crop, Staging, Stance};

/// The shortest text that reads back as the same bits.
pub(crate) struct Number(pub(crate) f64);

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(number) = self;
        let is_plain = *number == 0.0 || (1e-6..1e12).contains(&number.abs());
        if is_plain { write!(out, "{number}") } else { write!(out, "{number:e}") }
    }
}

pub(super) struct Numbers<const N: usize>(pub [f64; N]);

impl<const N: usize> Display for Numbers<N> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, &number) in self.0.iter().enumerate() {
            write!(out, "{}{}", if index == 0 { "[" } else { ", " }, Number(number))?;
        }
        out.write_str("]")
    }
}

/// The fields of an object, without its braces.
pub(super) struct Fields {
    text: String,
    separator: &'static str,
    names: Vec<&'static str>,
    /// The names that version 2 added, in a file of that version.
    added_names: Vec<&'static str>,
}

impl Fields {
    pub fn new(separator: &'static str) -> Self {
        Self { text: String::new(), separator, names: Vec::new(), added_names: Vec::new() }
    }

    fn push(&mut self, field: fmt::Arguments<'_>) {
        let separator = if self.text.is_empty() { "" } else { self.separator };
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{separator}{field}");
    }

    pub fn add(&mut self, name: &'static str, value: impl Display) {
        self.names.push(name);
        self.push(format_args!("\"{name}\": {value}"));
    }

    pub fn add_some(&mut self, name: &'static str, value: Option<impl Display>) {
        match value {
            Some(value) => self.add(name, value),
            None => self.names.push(name),
        }
    }

    /// A field that version 2 added, and that is left out where it has its default.
    fn add_new(&mut self, version: u32, name: &'static str, value: Option<impl Display>) {
        self.added_names.extend((version > 1).then_some(name));
        value.into_iter().for_each(|value| self.push(format_args!("\"{name}\": {value}")));
    }

    /// A user's field whose name version 2 has taken gets another.
    /// Leaves out names that are spoken for, such as the stray `point` of an aim that has since become a target.
    fn add_unknown(&mut self, unknown: Option<&Map<String, Value>>) {
        for (name, value) in unknown.into_iter().flatten() {
            if self.added_names.contains(&name.as_str()) {
                self.push(format_args!("\"own_{name}\": {value}"));
            } else if !self.names.contains(&name.as_str()) {
                self.push(format_args!("{}: {value}", quoted(name)));
            }
        }
    }

    pub fn on_one_line(self) -> String {
        format!("{{{}}}", self.text)
    }
}

fn crop(Crop { position, rotation, size }: Crop) -> String {
    let mut fields = Fields::new(", ");
    fields.add("position", Numbers(position.to_array()));
    fields.add("size", Numbers(size.to_array()));
    fields.add_some("rotation", (rotation != glam::DQuat::IDENTITY).then(|| Numbers(rotation.to_array())));
    fields.on_one_line()
}

/// `link` gives the name under which a scene file is written.
pub(super) fn document(document: &Document, link: impl Fn(&Path) -> PathBuf) -> String {
    let name = |file: &Path| quoted(&link(file).to_string_lossy().replace(MAIN_SEPARATOR, "/"));
    let mut fields = Fields::new(",\n  ");
    let version = oldest_version(document);
    fields.add("version", version);
    fields.add_some("scene", document.scene.as_deref().map(name));
    let Staging { unit, models, hide, level, crop } = &document.staging;
    let models = Vec::from_iter(models.iter().map(|each| model(name(&each.file), each.stance)));
    fields.add_new(version, "models", (!models.is_empty()).then(|| list("  ", models.into_iter())));
    let hidden = hide.iter().map(|name| quoted(name).to_string());
    fields.add_new(version, "hide", (!hide.is_empty()).then(|| list("  ", hidden)));
    fields.add_new(version, "unit", unit.map(Number));
    fields.add_new(version, "level", level.map(|level| Numbers(level.to_array())));
    fields.add_new(version, "crop", crop.map(self::crop));
    fields.add("up", quoted(document.up.name()));
    fields.add("fps", Number(document.fps));
    fields.add("size", Numbers(document.size.map(f64::from)));
    let look = |each: &Look| look(each, version, name);
    fields.add_some("look", Some(look(&document.look)).filter(|text| *text != look(&Look::default())));
    fields.add_some("clip", document.clip.as_deref().map(quoted));
    fields.add_some("clearance", document.clearance.map(Number));
    finish::write(&document.finish, name).into_iter().for_each(|(name, value)| fields.add_new(version, name, value));
    fields.add_unknown(document.unknown.as_deref());
    fields.add("shots", list("  ", document.shots.iter().map(|each| shot(each, version))));
    format!("{{\n  {}\n}}\n", fields.text)
}

/// The oldest version that holds all of a document. An older flypath refuses a newer file, and does not fly
/// something else.
fn oldest_version(document: &Document) -> u32 {
    let is_new_key = |key: &Key| {
        key.leg != Leg::Curve || key.target.is_some() || key.channels()[FOV + 1..].iter().any(Option::is_some)
    };
    let is_new_shot = |shot: &Shot| {
        let has_setting = new_settings(shot).iter().any(|(_, value)| value.is_some());
        has_setting || matches!(shot.aim, Aim::Targets | Aim::Follow) || shot.keys.iter().any(is_new_key)
    };
    let has_new_field = document.clip.as_deref() == Some(ALL_CLIPS)
        || document.staging != Staging::default()
        || document.finish != crate::path::Finish::default();
    let has_new_look = new_in_look(&document.look, |_| Value::Null).iter().any(|(_, value)| value.is_some());
    if has_new_field || has_new_look || document.shots.iter().any(is_new_shot) { 2 } else { 1 }
}

/// A shot's fields that version 2 added, with those values that are not the default.
fn new_settings(shot: &Shot) -> [(&'static str, Option<String>); 8] {
    let word = |is_set: bool, word: &str| is_set.then(|| quoted(word).to_string());
    [
        ("height", word(shot.height != Height::Free, shot.height.name())),
        ("zoom", word(shot.zoom != Zoom::Angle, shot.zoom.name())),
        ("bank", (shot.bank != 0.0).then(|| Number(shot.bank).to_string())),
        ("verticals", shot.verticals.then(|| true.to_string())),
        ("framing", (shot.framing != glam::DVec2::ZERO).then(|| Numbers(shot.framing.to_array()).to_string())),
        ("focus", word(shot.focuses_on_target, "target")),
        ("muted", shot.muted.then(|| true.to_string())),
        ("transition", shot.transition.map(finish::write_transition)),
    ]
}

fn model(file: Value, stance: Option<Stance>) -> String {
    let mut fields = Fields::new(", ");
    fields.add("file", file);
    if let Some(Stance { position, rotation, scale }) = stance {
        fields.add("position", Numbers(position.to_array()));
        fields.add("rotation", Numbers(rotation.to_array()));
        match scale == glam::DVec3::splat(scale.x) {
            true => fields.add("scale", Number(scale.x)),
            false => fields.add("scale", Numbers(scale.to_array())),
        }
    }
    fields.on_one_line()
}

/// The same for a look.
fn new_in_look(look: &Look, name: impl Fn(&Path) -> Value) -> [(&'static str, Option<String>); 9] {
    let usual = Look::default();
    let number = |of: fn(&Look) -> f64| (of(look) != of(&usual)).then(|| Number(of(look)).to_string());
    [
        ("lighting", (look.lighting != usual.lighting).then(|| quoted(look.lighting.name()).to_string())),
        ("environment", look.environment.as_deref().map(|file| name(file).to_string())),
        ("environment_turn", number(|look| look.environment_turn_degrees)),
        ("ground", look.ground.map(|height| Number(height).to_string())),
        ("haze", number(|look| look.haze)),
        ("clay", look.clay.then(|| true.to_string())),
        ("auto_exposure", (!look.auto_exposure).then(|| false.to_string())),
        ("white_balance", number(|look| look.white_balance_kelvin)),
        ("bloom", number(|look| look.bloom)),
    ]
}

fn look(look: &Look, version: u32, name: impl Fn(&Path) -> Value) -> String {
    let colour = look.background.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
    let mut fields = Fields::new(", ");
    fields.add("sun_azimuth", Number(look.sun_azimuth_degrees));
    fields.add("sun_elevation", Number(look.sun_elevation_degrees));
    fields.add("sun_strength", Number(look.sun_strength));
    fields.add("shadows", look.shadows);
    fields.add("exposure", Number(look.exposure));
    fields.add("background", quoted(colour.as_deref().unwrap_or("sky")));
    fields.add("point_size", Number(look.point_size));
    new_in_look(look, name).into_iter().for_each(|(name, value)| fields.add_new(version, name, value));
    fields.add_unknown(look.unknown.as_deref());
    fields.on_one_line()
}

fn shot(shot: &Shot, version: u32) -> String {
    let unknown = shot.unknown.as_deref();
    let unknown_in_aim = unknown.and_then(|unknown| unknown.get("aim")?.as_object());
    let mut fields = Fields::new(", ");
    fields.add_some("name", (!shot.name.is_empty()).then(|| quoted(&shot.name)));
    fields.add("timing", quoted(shot.timing.name()));
    fields.add("orientation", quoted(shot.orientation.name()));
    fields.add("horizon", quoted(shot.horizon.name()));
    new_settings(shot).into_iter().for_each(|(name, value)| fields.add_new(version, name, value));
    fields.add_some("loop", shot.loop_secs.map(Number));
    fields.add_some("aim", (shot.aim != Aim::Keys || unknown_in_aim.is_some()).then(|| aim(shot, unknown_in_aim)));
    fields.add_unknown(unknown);
    fields.add("keys", list("    ", shot.keys.iter().map(|each| key(each, version))));
    fields.on_one_line()
}

fn aim(shot: &Shot, unknown: Option<&Map<String, Value>>) -> String {
    let mut fields = Fields::new(", ");
    match shot.aim {
        Aim::Follow if let Some(Followed { track, source }) = shot.followed.as_deref() => {
            fields.add("mode", quoted("follow"));
            fields.add_some("object", source.as_ref().map(|it| it.object));
            if let Some(source) = source {
                fields.add("clip", quoted(&source.clip));
                fields.add("calm", Number(source.calm_secs));
                fields.add("start", Number(source.start));
            }
            fields.add(
                "track",
                list("    ", track.iter().map(|&(time, at)| Numbers([time, at.x, at.y, at.z]).to_string())),
            );
        }
        Aim::Targets | Aim::Follow => fields.add("mode", quoted("targets")),
        Aim::Keys => fields.add("mode", quoted("keys")),
        Aim::Frenet => fields.add("mode", quoted("frenet")),
        Aim::Target(point) => {
            fields.add("mode", quoted("target"));
            fields.add("point", Numbers(point.to_array()));
        }
        Aim::Ahead(distance) => {
            fields.add("mode", quoted("ahead"));
            fields.add("distance", Number(distance));
        }
    }
    fields.add_unknown(unknown);
    fields.on_one_line()
}

fn key(key: &Key, version: u32) -> String {
    let mut fields = Fields::new(", ");
    fields.add("time", Number(key.time));
    fields.add("position", Numbers(key.position.to_array()));
    fields.add("rotation", Numbers(key.rotation.to_array()));
    fields.add(CHANNELS[FOV].field, Number(key.fov_degrees));
    for (channel, value) in CHANNELS.iter().zip(key.channels()).skip(FOV + 1) {
        fields.add_new(version, channel.field, value.map(Number));
    }
    fields.add_new(version, "target", key.target.map(|target| Numbers(target.to_array())));
    fields.add_new(version, "leg", (key.leg != Leg::Curve).then(|| quoted(key.leg.name())));
    fields.add_some("stop", key.stop.then_some(true));
    fields.add_unknown(key.unknown.as_deref());
    fields.on_one_line()
}

/// One item a line, a level deeper than `indent`.
pub(super) fn list(indent: &str, items: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for item in items {
        text.extend([if text.is_empty() { "[\n" } else { ",\n" }, indent, "  ", &item]);
    }
    if text.is_empty() { "[]".to_owned() } else { text + "\n" + indent + "]" }
}

pub(super) fn quoted(text: &str) -> Value {
    text.into()
}
