//! XML, for the scenes and camera files that are written in it.

use roxmltree::{Document, Node};

/// Deeper than any real file. The parser recurses, and must not run out of stack.
const MAX_DEPTH: usize = 400;

/// No entity is expanded, and nothing is fetched.
pub(crate) fn parse(text: &str) -> Result<Document<'_>, String> {
    check_depth(text.as_bytes())?;
    with_room_to_recurse(|| Document::parse(text.trim_start())).map_err(|error| format!("the XML is broken: {error}"))
}

pub(crate) fn with_room_to_recurse<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(64 << 20, work)
}

pub(crate) fn check_depth(text: &[u8]) -> Result<(), String> {
    let (mut depth, mut rest) = (0_usize, text);
    while let Some(start) = memchr::memchr(b'<', rest) {
        rest = &rest[start + 1..];
        let skip_to = |mark: &[u8]| memchr::memmem::find(rest, mark).unwrap_or(rest.len());
        let length = match rest {
            [b'!', b'-', b'-', ..] => skip_to(b"-->"),
            [b'!', b'[', ..] => skip_to(b"]]>"),
            [b'?', ..] => skip_to(b"?>"),
            [b'/', ..] => {
                depth = depth.saturating_sub(1);
                0
            }
            _ => {
                let length = tag_length(rest);
                depth += usize::from(!rest[..length].ends_with(b"/"));
                length
            }
        };
        rest = &rest[length..];
        if depth > MAX_DEPTH {
            return Err(format!("the XML nests deeper than the limit of {MAX_DEPTH} levels"));
        }
    }
    Ok(())
}

/// Up to the `>` that is not in quotes.
fn tag_length(tag: &[u8]) -> usize {
    let mut quote = None;
    let ends = |&byte: &u8| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    };
    tag.iter().position(ends).unwrap_or(tag.len())
}

/// Look-ups by local name, whatever the namespace.
pub(crate) trait Element: Sized {
    fn all(self, name: &'static str) -> impl Iterator<Item = Self>;

    fn child(self, name: &'static str) -> Option<Self> {
        self.all(name).next()
    }

    /// The trimmed text of a child.
    fn child_text(&self, name: &'static str) -> Option<&str>;

    fn line(self) -> usize;
}

impl Element for Node<'_, '_> {
    fn all(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.tag_name().name() == name)
    }

    fn child_text(&self, name: &'static str) -> Option<&str> {
        self.child(name).map(|child| child.text().unwrap_or_default().trim())
    }

    fn line(self) -> usize {
        self.document().text_pos_at(self.range().start).row as usize
    }
}

#[test]
fn deep_nesting_is_refused_and_long_lists_are_not() {
    for open in ["<a>", "<a b='/>'>", "<a><!-- </a> -->"] {
        assert!(parse(&open.repeat(100_000)).unwrap_err().contains("nests deeper"), "{open}");
    }
    let deep = "<a>".repeat(MAX_DEPTH) + &"<b c='>'/><!-- <d> -->".repeat(1000) + &"</a>".repeat(MAX_DEPTH);
    assert!(parse(&deep).is_ok());
}
