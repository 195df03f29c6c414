//! The fields `titles`, `logo`, `audio`, `markers`, `fade_in` and `fade_out`, and a shot's `transition`.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::FileError;
use super::json::{Node, Object};
use super::read::point;
use super::staging::too_many;
use super::validate::{self, fault, within};
use super::write::{Fields, Number, Numbers, list, quoted};
use crate::path::limits::{LOGO_SIZE, MAX_MARKERS, MAX_TITLE_CHARS, MAX_TITLES, TIME_SECS, VOLUME};
use crate::path::{Audio, Corner, Finish, Logo, Title, TitleStyle, Transition, TransitionKind};

pub(super) fn read(file: &mut Object<'_>, is_version_1: bool) -> Result<Finish, FileError> {
    let titles = |node: Node<'_>| node.list(MAX_TITLES, || too_many(MAX_TITLES))?.into_iter().map(title).collect();
    let markers =
        |node: Node<'_>| node.list(MAX_MARKERS, || too_many(MAX_MARKERS))?.into_iter().map(Node::number).collect();
    let titles = file.added("titles", is_version_1, titles)?.unwrap_or_default();
    let mut finish = Finish { titles, audio: file.added("audio", is_version_1, audio)?, ..Finish::default() };
    // Such plain words may be a user's own in an old file, whatever their values.
    if !is_version_1 {
        finish.logo = file.optional("logo", logo)?;
        finish.markers = file.optional("markers", markers)?.unwrap_or_default();
        finish.fade_in_secs = file.optional("fade_in", Node::number)?.unwrap_or_default();
        finish.fade_out_secs = file.optional("fade_out", Node::number)?.unwrap_or_default();
    }
    Ok(finish)
}

/// Checks a value as it is read, so that a file of version 1 can keep an unfit one as a field of its own.
fn checked<T>(object: Object<'_>, value: T, check: fn(&T) -> Result<(), FileError>) -> Result<T, FileError> {
    check(&value).map_err(|error| object.blame(error))?;
    object.end().map(|()| value)
}

fn title(node: Node<'_>) -> Result<Title, FileError> {
    let mut object = node.object()?;
    let title = Title {
        text: object.required("text", Node::string)?,
        start: object.required("start", Node::number)?,
        end: object.required("end", Node::number)?,
        style: object.optional("style", |node| node.word(&TitleStyle::ALL, TitleStyle::name))?.unwrap_or_default(),
        point: object.optional("point", point)?,
    };
    checked(object, title, check_title)
}

fn logo(node: Node<'_>) -> Result<Logo, FileError> {
    let mut object = node.object()?;
    let usual = Logo::new(PathBuf::from(object.required("file", Node::string)?));
    let corner = object.optional("corner", |node| node.word(&Corner::ALL, Corner::name))?.unwrap_or(usual.corner);
    let size = object.optional("size", Node::number)?.unwrap_or(usual.size);
    checked(object, Logo { corner, size, ..usual }, check_logo)
}

fn audio(node: Node<'_>) -> Result<Audio, FileError> {
    let mut object = node.object()?;
    let usual = Audio::new(PathBuf::from(object.required("file", Node::string)?));
    let audio = Audio {
        offset_secs: object.optional("offset", Node::number)?.unwrap_or(usual.offset_secs),
        volume: object.optional("volume", Node::number)?.unwrap_or(usual.volume),
        fade_secs: object.optional("fade", Node::number)?.unwrap_or(usual.fade_secs),
        ..usual
    };
    checked(object, audio, check_audio)
}

pub(super) fn read_transition(node: Node<'_>) -> Result<Transition, FileError> {
    let mut object = node.object()?;
    let kind = object.required("kind", |node| node.word(&TransitionKind::ALL, TransitionKind::name))?;
    let secs = object.required("seconds", Node::number)?;
    checked(object, Transition { kind, secs }, check_transition)
}

pub(super) fn check(finish: &Finish) -> Result<(), FileError> {
    let Finish { titles, logo, audio, markers, fade_in_secs, fade_out_secs } = finish;
    for (field, count, limit) in [("titles", titles.len(), MAX_TITLES), ("markers", markers.len(), MAX_MARKERS)] {
        if count > limit {
            return fault(field, too_many(limit));
        }
    }
    for (index, title) in titles.iter().enumerate() {
        check_title(title).map_err(|error| error.in_item("titles", index))?;
    }
    logo.iter().try_for_each(check_logo).map_err(|error| error.in_field("logo"))?;
    audio.iter().try_for_each(check_audio).map_err(|error| error.in_field("audio"))?;
    markers.iter().try_for_each(|&time| within("markers", time, TIME_SECS))?;
    within("fade_in", *fade_in_secs, TIME_SECS).and(within("fade_out", *fade_out_secs, TIME_SECS))
}

fn check_title(Title { text, start, end, point, .. }: &Title) -> Result<(), FileError> {
    if text.chars().count() > MAX_TITLE_CHARS {
        return fault("text", format!("is longer than the limit of {MAX_TITLE_CHARS} characters"));
    }
    within("start", *start, TIME_SECS).and(within("end", *end, TIME_SECS))?;
    if end <= start {
        return fault("end", format!("must be later than the start, {}, not {}", Number(*start), Number(*end)));
    }
    point.map_or(Ok(()), |point| validate::point("point", point))
}

fn check_logo(logo: &Logo) -> Result<(), FileError> {
    validate::file(&logo.file).and(within("size", logo.size, LOGO_SIZE))
}

fn check_audio(audio: &Audio) -> Result<(), FileError> {
    validate::file(&audio.file).and(within("volume", audio.volume, VOLUME))?;
    within("offset", audio.offset_secs, TIME_SECS).and(within("fade", audio.fade_secs, TIME_SECS))
}

pub(super) fn check_transition(transition: &Transition) -> Result<(), FileError> {
    within("seconds", transition.secs, TIME_SECS)
}

/// Each field, with its value where that is not the default.
pub(super) fn write(finish: &Finish, name: impl Fn(&Path) -> Value) -> [(&'static str, Option<String>); 6] {
    let Finish { titles, logo, audio, markers, fade_in_secs, fade_out_secs } = finish;
    let title = |title: &Title| {
        let mut fields = Fields::new(", ");
        fields.add("text", quoted(&title.text));
        fields.add("start", Number(title.start));
        fields.add("end", Number(title.end));
        fields.add("style", quoted(title.style.name()));
        fields.add_some("point", title.point.map(|point| Numbers(point.to_array())));
        fields.on_one_line()
    };
    let logo = logo.as_ref().map(|logo| {
        let mut fields = Fields::new(", ");
        fields.add("file", name(&logo.file));
        fields.add("corner", quoted(logo.corner.name()));
        fields.add("size", Number(logo.size));
        fields.on_one_line()
    });
    let audio = audio.as_ref().map(|audio| {
        let mut fields = Fields::new(", ");
        fields.add("file", name(&audio.file));
        fields.add("offset", Number(audio.offset_secs));
        fields.add("volume", Number(audio.volume));
        fields.add("fade", Number(audio.fade_secs));
        fields.on_one_line()
    });
    let fade = |secs: f64| (secs != 0.0).then(|| Number(secs).to_string());
    let times = Vec::from_iter(markers.iter().map(|&time| Number(time).to_string()));
    [
        ("fade_in", fade(*fade_in_secs)),
        ("fade_out", fade(*fade_out_secs)),
        ("titles", (!titles.is_empty()).then(|| list("  ", titles.iter().map(title)))),
        ("logo", logo),
        ("audio", audio),
        ("markers", (!times.is_empty()).then(|| format!("[{}]", times.join(", ")))),
    ]
}

pub(super) fn write_transition(Transition { kind, secs }: Transition) -> String {
    format!("{{\"kind\": {}, \"seconds\": {}}}", quoted(kind.name()), Number(secs))
}
