//! From a document to text, laid out so that an edit to one key changes one line.

use std::fmt::{self, Display, Write as _};
use std::path::{MAIN_SEPARATOR, Path};

use serde_json::{Map, Value};

use crate::all_clips::ALL_CLIPS;
use crate::path::{Aim, CHANNELS, Document, Key, Look, Shot};

/// The shortest text that reads back as the same bits.
pub(crate) struct Number(pub(crate) f64);

impl Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(number) = self;
        let is_plain = *number == 0.0 || (1e-6..1e12).contains(&number.abs());
        if is_plain { write!(out, "{number}") } else { write!(out, "{number:e}") }
    }
}

struct Numbers<const N: usize>([f64; N]);

impl<const N: usize> Display for Numbers<N> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, &number) in self.0.iter().enumerate() {
            write!(out, "{}{}", if index == 0 { "[" } else { ", " }, Number(number))?;
        }
        out.write_str("]")
    }
}

/// The fields of an object, without its braces.
struct Fields {
    text: String,
    separator: &'static str,
    names: Vec<&'static str>,
}

impl Fields {
    fn new(separator: &'static str) -> Self {
        Self { text: String::new(), separator, names: Vec::new() }
    }

    fn push(&mut self, field: fmt::Arguments<'_>) {
        let separator = if self.text.is_empty() { "" } else { self.separator };
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{separator}{field}");
    }

    fn add(&mut self, name: &'static str, value: impl Display) {
        self.names.push(name);
        self.push(format_args!("\"{name}\": {value}"));
    }

    fn add_some(&mut self, name: &'static str, value: Option<impl Display>) {
        match value {
            Some(value) => self.add(name, value),
            None => self.names.push(name),
        }
    }

    /// Leaves out names that are spoken for, such as the stray `point` of an aim that has since become a target.
    fn add_unknown(&mut self, unknown: Option<&Map<String, Value>>) {
        for (name, value) in unknown.into_iter().flatten() {
            if !self.names.contains(&name.as_str()) {
                self.push(format_args!("{}: {value}", quoted(name)));
            }
        }
    }

    fn on_one_line(self) -> String {
        format!("{{{}}}", self.text)
    }
}

pub(super) fn document(document: &Document, scene: Option<&Path>) -> String {
    let mut fields = Fields::new(",\n  ");
    fields.add("version", oldest_version(document));
    fields.add_some("scene", scene.map(|scene| quoted(&scene.to_string_lossy().replace(MAIN_SEPARATOR, "/"))));
    fields.add("up", quoted(document.up.name()));
    fields.add("fps", Number(document.fps));
    fields.add("size", Numbers(document.size.map(f64::from)));
    fields.add_some("look", Some(look(&document.look)).filter(|text| *text != look(&Look::default())));
    fields.add_some("clip", document.clip.as_deref().map(quoted));
    fields.add_some("clearance", document.clearance.map(Number));
    fields.add_unknown(document.unknown.as_deref());
    fields.add("shots", list("  ", document.shots.iter().map(shot)));
    format!("{{\n  {}\n}}\n", fields.text)
}

/// The oldest version that holds all of a document. An older flypath refuses a newer file, and does not fly
/// something else.
fn oldest_version(document: &Document) -> u32 {
    if document.clip.as_deref() == Some(ALL_CLIPS) { 2 } else { 1 }
}

fn look(look: &Look) -> String {
    let colour = look.background.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
    let mut fields = Fields::new(", ");
    fields.add("sun_azimuth", Number(look.sun_azimuth_degrees));
    fields.add("sun_elevation", Number(look.sun_elevation_degrees));
    fields.add("sun_strength", Number(look.sun_strength));
    fields.add("shadows", look.shadows);
    fields.add("exposure", Number(look.exposure));
    fields.add("background", quoted(colour.as_deref().unwrap_or("sky")));
    fields.add("point_size", Number(look.point_size));
    fields.add_unknown(look.unknown.as_deref());
    fields.on_one_line()
}

fn shot(shot: &Shot) -> String {
    let unknown = shot.unknown.as_deref();
    let unknown_in_aim = unknown.and_then(|unknown| unknown.get("aim")?.as_object());
    let mut fields = Fields::new(", ");
    fields.add_some("name", (!shot.name.is_empty()).then(|| quoted(&shot.name)));
    fields.add("timing", quoted(shot.timing.name()));
    fields.add("orientation", quoted(shot.orientation.name()));
    fields.add("horizon", quoted(shot.horizon.name()));
    fields.add_some("loop", shot.loop_secs.map(Number));
    fields.add_some("aim", (shot.aim != Aim::Keys || unknown_in_aim.is_some()).then(|| aim(shot.aim, unknown_in_aim)));
    fields.add_unknown(unknown);
    fields.add("keys", list("    ", shot.keys.iter().map(key)));
    fields.on_one_line()
}

fn aim(aim: Aim, unknown: Option<&Map<String, Value>>) -> String {
    let mut fields = Fields::new(", ");
    match aim {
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

fn key(key: &Key) -> String {
    let mut fields = Fields::new(", ");
    fields.add("time", Number(key.time));
    fields.add("position", Numbers(key.position.to_array()));
    fields.add("rotation", Numbers(key.rotation.to_array()));
    CHANNELS.iter().zip(key.channels()).for_each(|(channel, value)| fields.add(channel.field, Number(value)));
    fields.add_some("stop", key.stop.then_some(true));
    fields.add_unknown(key.unknown.as_deref());
    fields.on_one_line()
}

/// One item a line, a level deeper than `indent`.
fn list(indent: &str, items: impl Iterator<Item = String>) -> String {
    let mut text = String::new();
    for item in items {
        text.extend([if text.is_empty() { "[\n" } else { ",\n" }, indent, "  ", &item]);
    }
    if text.is_empty() { "[]".to_owned() } else { text + "\n" + indent + "]" }
}

fn quoted(text: &str) -> Value {
    text.into()
}
