//! JSON values that remember where in the text they stand.
//!
//! Values stay slices of the text until they are asked for. A tree of `serde_json::Value` would lose their lines,
//! hide a repeated field, and take many times the file's size in memory.

use std::fmt;

use serde::Deserializer as _;
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::FileError;
use super::place::{self, excerpt};
use crate::path::limits::{MAX_FIELDS, MAX_NESTING};

/// One value of a text whose syntax is sound.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    text: &'a str,
    pub(super) raw: &'a str,
}

impl<'a> Node<'a> {
    pub(super) fn root(text: &'a str) -> Result<Self, FileError> {
        if text.trim().is_empty() {
            return Err(FileError::new("the file is empty"));
        }
        if !text.trim_start().starts_with(['{', '/']) {
            return Err(FileError::at(text, 0, "this is not a path file, which is JSON and starts with {"));
        }
        if let Some(offset) = place::too_deep(text) {
            return Err(FileError::at(
                text,
                offset,
                format!("is nested deeper than the limit of {MAX_NESTING} levels"),
            ));
        }
        let raw: &RawValue = serde_json::from_str(text).map_err(|error| syntax_error(text, &error))?;
        Ok(Self { text, raw: raw.get() })
    }

    pub(super) fn error(self, cause: impl Into<String>) -> FileError {
        FileError::at(self.text, self.raw.as_ptr().addr() - self.text.as_ptr().addr(), cause)
    }

    pub(super) fn expected(self, what: &str) -> FileError {
        self.error(format!("must be {what}, not {}", excerpt(self.raw)))
    }

    pub(super) fn number(self) -> Result<f64, FileError> {
        self.raw.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(|| self.expected("a finite number"))
    }

    pub(super) fn whole_number(self) -> Result<u32, FileError> {
        let number = self.number()?;
        let whole = number as u32;
        if f64::from(whole) == number { Ok(whole) } else { Err(self.expected("a whole number from 1 up")) }
    }

    pub(super) fn flag(self) -> Result<bool, FileError> {
        self.raw.parse().map_err(|_| self.expected("true or false"))
    }

    pub(super) fn string(self) -> Result<String, FileError> {
        serde_json::from_str(self.raw).map_err(|_| self.expected("text in quotes"))
    }

    /// The choice that this string names.
    pub(super) fn word<T: Copy>(self, choices: &[T], name: fn(T) -> &'static str) -> Result<T, FileError> {
        let word = self.string().unwrap_or_default();
        choices.iter().copied().find(|&choice| name(choice).eq_ignore_ascii_case(word.trim())).ok_or_else(|| {
            let names: Vec<_> = choices.iter().map(|&choice| format!("\"{}\"", name(choice))).collect();
            self.expected(&format!("one of {}", names.join(", ")))
        })
    }

    /// A list of exactly `N` items; `shape` describes it to the user.
    pub(super) fn tuple<T: Copy + Default, const N: usize>(
        self,
        shape: &str,
        read: fn(Self) -> Result<T, FileError>,
    ) -> Result<[T; N], FileError> {
        let items = self.items(N).filter(|items| items.len() == N).ok_or_else(|| self.expected(shape))?;
        let mut values = [T::default(); N];
        for (value, item) in values.iter_mut().zip(items) {
            *value = read(item)?;
        }
        Ok(values)
    }

    /// A list of up to `most` items.
    pub(super) fn list(self, most: usize, too_long: impl FnOnce() -> String) -> Result<Vec<Self>, FileError> {
        if !self.raw.starts_with('[') {
            return Err(self.expected("a list in [ ]"));
        }
        self.items(most).ok_or_else(|| self.error(too_long()))
    }

    fn items(self, most: usize) -> Option<Vec<Self>> {
        serde_json::Deserializer::from_str(self.raw).deserialize_seq(Items { text: self.text, most }).ok()
    }

    pub(super) fn object(self) -> Result<Object<'a>, FileError> {
        if !self.raw.starts_with('{') {
            return Err(self.expected("an object in { }"));
        }
        let fields = serde_json::Deserializer::from_str(self.raw).deserialize_map(Fields { text: self.text });
        let fields = fields.map_err(|error| self.error(bare_message(&error)))?;
        for (index, (name, value)) in fields.iter().enumerate() {
            if fields[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(value.error("is given twice"));
            }
        }
        Ok(Object { node: self, fields, known: Vec::new() })
    }
}

/// An object whose fields are taken one by one. Those that remain are unknown.
pub(super) struct Object<'a> {
    node: Node<'a>,
    pub(super) fields: Vec<(String, Node<'a>)>,
    known: Vec<&'static str>,
}

impl<'a> Object<'a> {
    /// Takes a field; `null` counts as absent.
    pub(super) fn optional<T>(
        &mut self,
        name: &'static str,
        read: impl FnOnce(Node<'a>) -> Result<T, FileError>,
    ) -> Result<Option<T>, FileError> {
        self.known.push(name);
        let index = self.fields.iter().position(|(field, _)| field == name);
        index.map(|index| self.fields.remove(index).1).filter(|value| value.raw != "null").map(read).transpose()
    }

    /// Takes a field that version 2 added. In a file of version 1 the name may be a user's own, so there a value that
    /// cannot be read is left as an unknown field.
    pub(super) fn added<T>(
        &mut self,
        name: &'static str,
        is_version_1: bool,
        read: impl Fn(Node<'a>) -> Result<T, FileError>,
    ) -> Result<Option<T>, FileError> {
        if is_version_1 && self.fields.iter().any(|(field, value)| field == name && read(*value).is_err()) {
            return Ok(None);
        }
        self.optional(name, read)
    }

    pub(super) fn required<T>(
        &mut self,
        name: &'static str,
        read: impl FnOnce(Node<'a>) -> Result<T, FileError>,
    ) -> Result<T, FileError> {
        self.optional(name, read)?.ok_or_else(|| {
            let typed = self.fields.iter().find(|(field, _)| self.meant_by(field) == Some(name));
            let hint = typed.map(|(field, _)| format!(" (is {field:?} a typing error?)")).unwrap_or_default();
            self.node.error(format!("\"{name}\" is missing{hint}"))
        })
    }

    /// For an object in which a mistyped field would change the film, and so is not kept.
    pub(super) fn end(self) -> Result<(), FileError> {
        let Some((_, field)) = self.fields.first() else { return Ok(()) };
        Err(field.error(format!("unknown field; the fields here are {}", self.known.join(", "))))
    }

    /// Places an error that names one of this object's fields.
    pub(super) fn blame(&self, error: FileError) -> FileError {
        self.node.error(error.to_string())
    }

    /// The known field that `name` is a slip or two away from.
    pub(super) fn meant_by(&self, name: &str) -> Option<&'static str> {
        let name = excerpt(name).to_lowercase();
        let near = |known: &&str| strsim::osa_distance(known, &name) <= if known.len() > 5 { 2 } else { 1 };
        self.known.iter().copied().find(near)
    }
}

struct Items<'a> {
    text: &'a str,
    most: usize,
}

impl<'a> Visitor<'a> for Items<'a> {
    type Value = Vec<Node<'a>>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(raw) = list.next_element::<&RawValue>()? {
            if items.len() == self.most {
                return Err(A::Error::custom("too many items"));
            }
            items.push(Node { text: self.text, raw: raw.get() });
        }
        Ok(items)
    }
}

struct Fields<'a> {
    text: &'a str,
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Vec<(String, Node<'a>)>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut fields = Vec::new();
        while let Some((name, raw)) = object.next_entry::<String, &RawValue>()? {
            if fields.len() == MAX_FIELDS {
                return Err(A::Error::custom(format!("has more than the limit of {MAX_FIELDS} fields")));
            }
            fields.push((name, Node { text: self.text, raw: raw.get() }));
        }
        Ok(fields)
    }
}

/// Explains broken JSON, in the user's terms for the slips that are common in a file written by hand.
fn syntax_error(text: &str, error: &serde_json::Error) -> FileError {
    if error.is_eof() {
        return FileError::at(text, text.trim_end().len(), "the file ends too early; is a ] or } missing?");
    }
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = text.floor_char_boundary((line_start + error.column()).saturating_sub(1));
    let before = text[..offset].trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let rest = &text[before.len()..];
    let word = rest.split(|letter: char| !letter.is_ascii_alphabetic()).next().unwrap_or_default();
    let cause = if ["nan", "inf", "infinity"].iter().any(|name| word.eq_ignore_ascii_case(name)) {
        format!("must be a finite number, not {word}")
    } else if rest.starts_with([']', '}']) && before.trim_end().ends_with(',') {
        return FileError::at(text, before.trim_end().len() - 1, "JSON allows no comma after the last item");
    } else if rest.starts_with(['/', '#']) {
        "JSON allows no comments".to_owned()
    } else if rest.starts_with(['\'', '‘', '“', '”']) {
        "JSON needs straight double quotes".to_owned()
    } else if bare_message(error) == "invalid escape" {
        "JSON needs / or \\\\ in the place of a single \\".to_owned()
    } else {
        format!("not valid JSON at column {}: {}", error.column(), bare_message(error))
    };
    FileError::at(text, offset, cause)
}

/// serde_json's message without its position, which for a nested value does not count from the top of the file.
pub(super) fn bare_message(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.split(" at line ").next().unwrap_or(&message).to_owned()
}
