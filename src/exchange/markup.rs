//! Reading XML with messages that name the element.

use roxmltree::{Document, Node};

use super::report::{Fault, fail, quote};
use super::track::Place;
use crate::columns::parse_number;
use crate::xml::{self, Element};

/// A document whose root has this name.
pub fn parse<'a>(text: &'a str, root: &str) -> Result<Document<'a>, Fault> {
    let document = xml::parse(text).map_err(Fault::new)?;
    match document.root_element().tag_name().name() {
        name if name == root => Ok(document),
        name => fail!("this XML starts with {}, not with \"{root}\"", quote(name)),
    }
}

pub fn finite(text: &str, name: &str) -> Result<f64, Fault> {
    let number = parse_number(text.trim()).filter(|number| number.is_finite());
    number.ok_or_else(|| Fault::new(format_args!("`{name}` is {}, not a number", quote(text))))
}

pub fn attribute(node: Node, name: &str) -> Result<Option<f64>, Fault> {
    node.attribute(name).map(|text| finite(text, name)).transpose()
}

/// The number in a child element. An empty one has none.
pub fn number(node: Node, name: &'static str) -> Result<Option<f64>, Fault> {
    node.child_text(name).filter(|text| !text.is_empty()).map(|text| finite(text, name)).transpose()
}

/// Where each line ends. Counting them afresh for each of many points would take quadratic time.
pub struct Lines(Vec<usize>);

impl Lines {
    pub fn new(document: &Document) -> Self {
        Self(memchr::memchr_iter(b'\n', document.input_text().as_bytes()).collect())
    }

    pub fn place(&self, node: Node) -> Place {
        Place::Line(1 + self.0.partition_point(|&end| end < node.range().start))
    }
}
