//! Converts between a byte of the text and the shot, key and field that it belongs to.
//!
//! The walk checks no syntax, so it can also name the place where the JSON breaks, as it does at a `NaN`.

use crate::path::limits::MAX_NESTING;

#[derive(Clone, Debug, PartialEq)]
enum Step<Name> {
    /// Empty between one field and the next.
    Field(Name),
    Item(usize),
}

/// The way from the top of a file to one of its values.
#[derive(Clone, Debug, Default)]
pub(super) struct Place(Box<[Step<String>]>);

impl Place {
    pub(super) fn at(text: &str, offset: usize) -> Self {
        let mut walk = Walk::new(text);
        while walk.next_mark().is_some_and(|mark| mark < offset) {
            walk.pass_mark();
        }
        let owned = |step: &Step<&str>| match *step {
            Step::Field(name) => Step::Field(excerpt(name)),
            Step::Item(index) => Step::Item(index),
        };
        Self(walk.steps.iter().map(owned).collect())
    }

    /// Where this place's value starts, or its field's name.
    pub(super) fn offset_in(&self, text: &str) -> Option<usize> {
        let same = |(wanted, step): (&Step<String>, &Step<&str>)| match (wanted, step) {
            (Step::Field(wanted), Step::Field(name)) => wanted == name,
            (Step::Item(wanted), Step::Item(index)) => wanted == index,
            _ => false,
        };
        let mut walk = Walk::new(text);
        loop {
            let mark = walk.next_mark()?;
            if walk.steps.len() == self.0.len() && self.0.iter().zip(&walk.steps).all(same) {
                return Some(mark);
            }
            walk.pass_mark();
        }
    }

    pub(super) fn put_in_field(&mut self, name: &str) {
        self.0 = [&[Step::Field(name.to_owned())], &*self.0].concat().into();
    }

    pub(super) fn put_in_item(&mut self, index: usize) {
        self.0 = [&[Step::Item(index)], &*self.0].concat().into();
    }

    /// Such as `shot 2, key 5, fov`; `None` at the top of the file.
    pub(super) fn describe(&self) -> Option<String> {
        let (mut parts, mut steps) = (Vec::new(), &*self.0);
        for (list, item) in [("shots", "shot"), ("keys", "key")] {
            match steps {
                [Step::Field(name), Step::Item(index), rest @ ..] if name == list => {
                    parts.push(format!("{item} {}", index + 1));
                    steps = rest;
                }
                _ => break,
            }
        }
        let names = steps.iter().filter_map(|step| match step {
            Step::Field(name) if !name.is_empty() => Some(name.as_str()),
            _ => None,
        });
        parts.push(names.take(2).collect::<Vec<_>>().join("."));
        parts.retain(|part| !part.is_empty());
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

/// The line that holds a byte, counted from 1.
pub(super) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The first bracket that opens more than [`MAX_NESTING`] levels.
pub(super) fn too_deep(text: &str) -> Option<usize> {
    let mut walk = Walk::new(text);
    loop {
        let mark = walk.next_mark()?;
        walk.pass_mark();
        if walk.steps.len() > MAX_NESTING {
            return Some(mark);
        }
    }
}

/// Steps over the marks of a text: its brackets, commas, colons and strings.
struct Walk<'a> {
    text: &'a str,
    offset: usize,
    steps: Vec<Step<&'a str>>,
}

impl<'a> Walk<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, offset: 0, steps: Vec::new() }
    }

    fn next_mark(&mut self) -> Option<usize> {
        let is_mark = |byte: &u8| matches!(byte, b'{' | b'}' | b'[' | b']' | b',' | b':' | b'"');
        self.offset += self.text.as_bytes().get(self.offset..)?.iter().position(is_mark)?;
        Some(self.offset)
    }

    fn pass_mark(&mut self) {
        let mark = self.text.as_bytes()[self.offset];
        self.offset += 1;
        let string = if mark == b'"' { self.pass_string() } else { "" };
        match (mark, self.steps.last_mut()) {
            (b'{', _) => self.steps.push(Step::Field("")),
            (b'[', _) => self.steps.push(Step::Item(0)),
            (b'}' | b']', _) => drop(self.steps.pop()),
            (b',', Some(Step::Item(index))) => *index += 1,
            (b',', Some(Step::Field(name))) => *name = "",
            (b'"', Some(Step::Field(name))) if name.is_empty() => *name = string,
            _ => {}
        }
    }

    fn pass_string(&mut self) -> &'a str {
        let start = self.offset;
        while let Some(&byte) = self.text.as_bytes().get(self.offset) {
            self.offset += if byte == b'\\' { 2 } else { 1 };
            if byte == b'"' {
                return &self.text[start..self.offset - 1];
            }
        }
        ""
    }
}

/// The start of some text from a file, fit to print on one line.
pub(super) fn excerpt(text: &str) -> String {
    let start = &text[..text.floor_char_boundary(60)];
    let words: Vec<_> = start.split(|c: char| c.is_whitespace() || c.is_control()).filter(|w| !w.is_empty()).collect();
    words.join(" ") + if start.len() < text.len() { "…" } else { "" }
}
