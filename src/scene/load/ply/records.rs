//! A PLY file's header, and its elements one record at a time.

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{
    ElementDef, Encoding, Header, Property, PropertyAccess, PropertyAccessResult, PropertyType, ScalarType,
};

use crate::scene::Fault;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::{Input, excerpt, keyword, number};
use crate::up_axis::UpAxis;

/// Where each property that is used goes in a [`Record`].
pub mod slot {
    pub const POSITION: usize = 0;
    pub const NORMAL: usize = 3;
    pub const UV: usize = 6;
    pub const COLOUR: usize = 8;
    /// A splat's base colour, as the constant term of its spherical harmonics.
    pub const SPLAT: usize = 11;
    pub const TEXTURE: usize = 14;
    pub const ALPHA: usize = 15;
    pub const CORNERS: usize = 16;
    pub const CORNER_UVS: usize = 17;
    pub const UNUSED: usize = 18;
}

fn slot_of(name: &str, kind: &PropertyType) -> usize {
    let name = name.to_lowercase();
    match (name.strip_prefix("diffuse_").unwrap_or(&name), matches!(kind, PropertyType::List(..))) {
        ("vertex_indices" | "vertex_index", true) => slot::CORNERS,
        ("texcoord", true) => slot::CORNER_UVS,
        (_, true) => slot::UNUSED,
        ("x", _) => slot::POSITION,
        ("y", _) => slot::POSITION + 1,
        ("z", _) => slot::POSITION + 2,
        ("nx" | "normal_x", _) => slot::NORMAL,
        ("ny" | "normal_y", _) => slot::NORMAL + 1,
        ("nz" | "normal_z", _) => slot::NORMAL + 2,
        ("s" | "u" | "texture_u" | "texture_s", _) => slot::UV,
        ("t" | "v" | "texture_v" | "texture_t", _) => slot::UV + 1,
        ("red" | "r", _) => slot::COLOUR,
        ("green" | "g", _) => slot::COLOUR + 1,
        ("blue" | "b", _) => slot::COLOUR + 2,
        ("alpha", _) => slot::ALPHA,
        ("f_dc_0", _) => slot::SPLAT,
        ("f_dc_1", _) => slot::SPLAT + 1,
        ("f_dc_2", _) => slot::SPLAT + 2,
        ("texnumber", _) => slot::TEXTURE,
        _ => slot::UNUSED,
    }
}

/// One vertex or face.
#[derive(Default)]
pub struct Record {
    pub values: [f64; slot::UNUSED + 1],
    pub corners: Vec<i64>,
    pub corner_uvs: Vec<f32>,
    /// Its line has more values than the header lists, so only a list that comes first is sure to be what it seems.
    pub has_surplus: bool,
}

impl Record {
    pub fn get<const N: usize>(&self, first: usize) -> [f64; N] {
        std::array::from_fn(|i| self.values[first + i])
    }

    fn set_list<T: Into<f64>>(&mut self, slot: usize, values: Vec<T>) {
        let values = values.into_iter().map(Into::into);
        match slot {
            slot::CORNERS => self.corners = values.map(|index| index as i64).collect(),
            slot::CORNER_UVS => self.corner_uvs = values.map(|value| value as f32).collect(),
            _ => {}
        }
    }
}

impl PropertyAccess for Record {
    fn new() -> Self {
        Self::default()
    }

    fn set_property(&mut self, name: &str, property: Property) -> PropertyAccessResult {
        let slot = usize::from(name.as_bytes()[0]);
        match property {
            Property::Char(value) => self.values[slot] = value.into(),
            Property::UChar(value) => self.values[slot] = value.into(),
            Property::Short(value) => self.values[slot] = value.into(),
            Property::UShort(value) => self.values[slot] = value.into(),
            Property::Int(value) => self.values[slot] = value.into(),
            Property::UInt(value) => self.values[slot] = value.into(),
            Property::Float(value) => self.values[slot] = value.into(),
            Property::Double(value) => self.values[slot] = value,
            Property::ListChar(values) => self.set_list(slot, values),
            Property::ListUChar(values) => self.set_list(slot, values),
            Property::ListShort(values) => self.set_list(slot, values),
            Property::ListUShort(values) => self.set_list(slot, values),
            Property::ListInt(values) => self.set_list(slot, values),
            Property::ListUInt(values) => self.set_list(slot, values),
            Property::ListFloat(values) => self.set_list(slot, values),
            Property::ListDouble(values) => self.set_list(slot, values),
        }
        PropertyAccessResult::Set
    }
}

/// What a header says in its comments.
#[derive(Default)]
pub struct Comments {
    pub textures: Vec<String>,
    pub up: Option<UpAxis>,
}

impl Comments {
    fn read(&mut self, comment: &str) {
        let (word, rest) = keyword(comment);
        if word.eq_ignore_ascii_case("TextureFile") {
            self.textures.push(rest.to_owned());
        } else if let Some(axis) = comment.to_lowercase().strip_prefix("vertical axis:") {
            self.up = UpAxis::ALL.into_iter().find(|up| up.name() == axis.trim().trim_start_matches('+'));
        }
    }
}

pub fn read_header(input: &mut Input) -> Result<(Header, Comments), Fault> {
    let parser = Parser::<Record>::new();
    let (mut text, mut comments) = (String::new(), Comments::default());
    while !text.ends_with("end_header\n") {
        let line = input.line()?.ok_or_else(|| invalid!("the header has no \"end_header\""))?.into_owned();
        match keyword(&line) {
            ("comment" | "obj_info", comment) => comments.read(comment),
            ("", _) => {}
            // Blender 2.4 wrote its banner without "comment". Among the elements, such a line may be a mistyped one.
            (word, _)
                if text.lines().take(3).count() == 2 && !matches!(word, "element" | "property" | "end_header") => {}
            _ => {
                require!(!text.is_empty() || line == "ply", "this is not a PLY file: it does not start with \"ply\"");
                let line = line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n";
                let is_valid = parser.read_header_line(&line).is_ok();
                require!(
                    is_valid,
                    "line {}: \"{}\" does not belong in a header",
                    input.line_number,
                    excerpt(line.trim())
                );
                text += &line;
            }
        }
    }
    let header = parser.read_header(&mut Reader::new(text.as_bytes()));
    let first_line = |message: String| message.lines().next().unwrap_or("").to_owned();
    Ok((header.map_err(|error| invalid!("the header is not valid: {}", first_line(error.to_string())))?, comments))
}

/// One of the header's elements, ready to be read.
pub struct Element {
    /// Each property's name starts with its slot, so that no name is compared for each of millions of values.
    definition: ElementDef,
    encoding: Encoding,
}

impl Element {
    pub fn new(source: &ElementDef, encoding: Encoding, file_length: u64) -> Result<Self, Fault> {
        let (count, least_bytes) = (source.count as u64, source.properties.len().max(1) as u64);
        let fits = count <= file_length / least_bytes;
        require!(
            fits,
            "the header claims {count} of \"{}\", more than a file of {file_length} bytes holds",
            source.name
        );
        let mut definition = source.clone();
        let renamed = |(name, property): (&String, &ply_rs_bw::ply::PropertyDef)| {
            (format!("{}{name}", char::from(slot_of(name, &property.data_type) as u8)), property.clone())
        };
        definition.properties = source.properties.iter().map(renamed).collect();
        Ok(Self { definition, encoding })
    }

    fn slots(&self) -> impl Iterator<Item = (usize, &PropertyType)> {
        self.definition.properties.iter().map(|(name, property)| (usize::from(name.as_bytes()[0]), &property.data_type))
    }

    /// Whether there are properties for `count` slots from `first`.
    pub fn has(&self, first: usize, count: usize) -> bool {
        (first..first + count).all(|wanted| self.slots().any(|(slot, _)| slot == wanted))
    }

    /// The value of a full colour channel, where the type alone tells it.
    pub fn white(&self) -> Option<f32> {
        let is_byte = |(slot, kind): (usize, &PropertyType)| {
            slot == slot::COLOUR && *kind == PropertyType::Scalar(ScalarType::UChar)
        };
        self.slots().any(is_byte).then_some(255.0)
    }

    pub fn for_each(&self, input: &mut Input, mut take: impl FnMut(Record) -> Result<(), Fault>) -> Result<(), Fault> {
        let (parser, definition) = (Parser::<Record>::new(), &self.definition);
        let binary_fault = |error| Fault::from(std::io::Error::from(error));
        for index in 0..definition.count {
            let record = match self.encoding {
                Encoding::Ascii => self.read_text(input),
                Encoding::BinaryBigEndian => {
                    parser.read_big_endian_element(&mut input.reader, definition).map_err(binary_fault)
                }
                Encoding::BinaryLittleEndian => {
                    parser.read_little_endian_element(&mut input.reader, definition).map_err(binary_fault)
                }
            };
            record.and_then(&mut take).map_err(|fault| match self.encoding {
                Encoding::Ascii => fault.within(format_args!("line {}", input.line_number)),
                _ => fault.within(format_args!("{} {index} of {}", definition.name, definition.count)),
            })?;
        }
        Ok(())
    }

    /// The library's text parser refuses `nan`, which scanners write for a missed return, and blank lines.
    fn read_text(&self, input: &mut Input) -> Result<Record, Fault> {
        loop {
            let line = input.line()?.ok_or_else(|| invalid!("the file is cut short"))?;
            if line.is_empty() {
                continue;
            }
            let mut words = line.split_whitespace();
            let mut next =
                || number(words.next().ok_or_else(|| invalid!("this {} has too few values", self.definition.name))?);
            let mut record = Record::default();
            for (slot, kind) in self.slots() {
                match kind {
                    PropertyType::Scalar(_) => record.values[slot] = next()?,
                    PropertyType::List(..) => {
                        let length = next()?;
                        require!(length >= 0.0 && length.fract() == 0.0, "{length} is not the length of a list");
                        let values: Vec<f64> = (0..length as usize).map(|_| next()).collect::<Result<_, _>>()?;
                        if let Some(index) = values.iter().find(|it| slot == slot::CORNERS && it.fract() != 0.0) {
                            return Err(invalid!("{index} is not a vertex index"));
                        }
                        record.set_list(slot, values);
                    }
                }
            }
            // A column that the header leaves out would put the wrong numbers in the ones after it.
            record.has_surplus = words.next().is_some_and(|word| !word.starts_with('#'));
            let is_safe = !record.has_surplus || self.slots().next().is_some_and(|(slot, _)| slot == slot::CORNERS);
            require!(is_safe, "this {} has more values than the header lists", self.definition.name);
            return Ok(record);
        }
    }
}
