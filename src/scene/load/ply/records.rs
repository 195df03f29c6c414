//! A PLY file's header, and its elements one record at a time.

use std::io::BufRead;

use ply_rs_bw::parser::{Parser, Reader};
use ply_rs_bw::ply::{DefaultElement, ElementDef, Encoding, Header, PropertyType, ScalarType};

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
    /// One for each slot.
    pub values: Vec<f64>,
    pub corners: Vec<i64>,
    pub corner_uvs: Vec<f32>,
    /// Its line has more values than the header lists, so only a list that comes first is sure to be what it seems.
    pub has_surplus: bool,
}

impl Record {
    pub fn get<const N: usize>(&self, first: usize) -> [f64; N] {
        std::array::from_fn(|i| self.values[first + i])
    }

    fn set_list(&mut self, slot: usize, values: impl Iterator<Item = f64>) {
        if slot == slot::CORNERS {
            self.corners.clear();
            self.corners.extend(values.map(|index| index as i64));
        } else if slot == slot::CORNER_UVS {
            self.corner_uvs.clear();
            self.corner_uvs.extend(values.map(|value| value as f32));
        }
    }
}

fn size_of(kind: &ScalarType) -> usize {
    match kind {
        ScalarType::Char | ScalarType::UChar => 1,
        ScalarType::Short | ScalarType::UShort => 2,
        ScalarType::Int | ScalarType::UInt | ScalarType::Float => 4,
        ScalarType::Double => 8,
    }
}

/// Takes one number off the front of `bytes`.
#[inline(always)]
fn take_number(bytes: &mut &[u8], kind: &ScalarType, is_big_endian: bool) -> Option<f64> {
    macro_rules! take {
        ($kind:ty) => {{
            let (first, rest) = bytes.split_first_chunk()?;
            *bytes = rest;
            f64::from(if is_big_endian { <$kind>::from_be_bytes(*first) } else { <$kind>::from_le_bytes(*first) })
        }};
    }
    Some(match kind {
        ScalarType::Char => take!(i8),
        ScalarType::UChar => take!(u8),
        ScalarType::Short => take!(i16),
        ScalarType::UShort => take!(u16),
        ScalarType::Int => take!(i32),
        ScalarType::UInt => take!(u32),
        ScalarType::Float => take!(f32),
        ScalarType::Double => take!(f64),
    })
}

/// What a header says in its comments.
#[derive(Default)]
pub struct Comments {
    pub textures: Vec<String>,
    pub up: Option<UpAxis>,
    /// Of splats.
    pub is_antialiased: bool,
    pub is_from_brush: bool,
}

impl Comments {
    fn read(&mut self, comment: &str) {
        let (word, rest) = keyword(comment);
        if word.eq_ignore_ascii_case("TextureFile") {
            self.textures.push(rest.to_owned());
        } else if let Some(axis) = comment.to_lowercase().strip_prefix("vertical axis:") {
            self.up = UpAxis::ALL.into_iter().find(|up| up.name() == axis.trim().trim_start_matches('+'));
        }
        let words = comment.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
        self.is_antialiased |= matches!(&*words, "splatrendermode: mip" | "antialiased 1");
        self.is_from_brush |= words == "exported from brush";
    }
}

pub fn read_header(input: &mut Input) -> Result<(Header, Comments), Fault> {
    let parser = Parser::<DefaultElement>::new();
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
    name: String,
    count: usize,
    /// Each with its slot.
    properties: Vec<(usize, PropertyType)>,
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
        let properties =
            source.properties.iter().map(|(name, it)| (slot_of(name, &it.data_type), it.data_type.clone()));
        Ok(Self { name: source.name.clone(), count: source.count, properties: properties.collect(), encoding })
    }

    fn slots(&self) -> impl Iterator<Item = (usize, &PropertyType)> {
        self.properties.iter().map(|(slot, kind)| (*slot, kind))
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

    fn empty_record(&self) -> Record {
        let last = self.slots().fold(slot::UNUSED, |last, (slot, _)| last.max(slot));
        Record { values: vec![0.0; last + 1], ..Record::default() }
    }

    /// Gives each record as the values of the properties that `names` lists, with spaces between.
    pub fn for_each_row(
        mut self,
        source: &ElementDef,
        names: &str,
        input: &mut Input,
        mut take: impl FnMut(&[f64]),
    ) -> Result<(), Fault> {
        for ((slot, _), name) in self.properties.iter_mut().zip(source.properties.keys()) {
            *slot = slot::UNUSED + names.split_whitespace().position(|it| it == name).map_or(0, |column| column + 1);
        }
        self.for_each(input, |record| {
            take(&record.values[slot::UNUSED + 1..]);
            Ok(())
        })
    }

    pub fn for_each(&self, input: &mut Input, mut take: impl FnMut(&Record) -> Result<(), Fault>) -> Result<(), Fault> {
        if self.encoding == Encoding::Ascii {
            let mut record = self.empty_record();
            return (0..self.count).try_for_each(|_| {
                let taken = self.read_text(input, &mut record).and_then(|()| take(&record));
                taken.map_err(|fault| fault.within(format_args!("line {}", input.line_number)))
            });
        }
        let mut done = 0;
        let taken = self.read_binary(input, &mut done, take);
        taken.map_err(|fault| fault.within(format_args!("{} {done} of {}", self.name, self.count)))
    }

    /// Decodes straight from the reader's buffer. The library's parser allocates for each record, at a tenth of the speed.
    fn read_binary(
        &self,
        input: &mut Input,
        done: &mut usize,
        mut take: impl FnMut(&Record) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        // The start of a record that the last buffer ended in.
        let (mut record, mut carried) = (self.empty_record(), Vec::new());
        while *done < self.count {
            let buffer = input.reader.fill_buf()?;
            require!(!buffer.is_empty() || self.properties.is_empty(), "the file is cut short");
            require!(carried.len() <= crate::scene::limits::MAX_LINE_BYTES, "a list is too long to be real");
            let fresh = buffer.len();
            carried.extend_from_slice(buffer);
            let mut rest = &carried[..];
            while *done < self.count
                && let Some(after) = self.decode(rest, &mut record)
            {
                take(&record)?;
                (rest, *done) = (after, *done + 1);
            }
            let left = rest.len();
            input.reader.consume(if *done < self.count { fresh } else { fresh - left });
            carried.drain(..carried.len() - left);
        }
        Ok(())
    }

    /// The bytes after one record, or `None` if they end within it.
    #[inline]
    fn decode<'a>(&self, mut bytes: &'a [u8], record: &mut Record) -> Option<&'a [u8]> {
        let is_big_endian = self.encoding == Encoding::BinaryBigEndian;
        for (slot, kind) in &self.properties {
            match kind {
                PropertyType::Scalar(kind) => record.values[*slot] = take_number(&mut bytes, kind, is_big_endian)?,
                PropertyType::List(length, kind) => {
                    let length = take_number(&mut bytes, length, is_big_endian)? as u32;
                    let mut items;
                    (items, bytes) = bytes.split_at_checked(length as usize * size_of(kind))?;
                    record.set_list(
                        *slot,
                        (0..length).map(|_| take_number(&mut items, kind, is_big_endian).unwrap_or_default()),
                    );
                }
            }
        }
        Some(bytes)
    }

    /// The library's text parser refuses `nan`, which scanners write for a missed return, and blank lines.
    fn read_text(&self, input: &mut Input, record: &mut Record) -> Result<(), Fault> {
        loop {
            let line = input.line()?.ok_or_else(|| invalid!("the file is cut short"))?;
            if line.is_empty() {
                continue;
            }
            let mut words = line.split_whitespace();
            let mut next = || number(words.next().ok_or_else(|| invalid!("this {} has too few values", self.name))?);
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
                        record.set_list(slot, values.into_iter());
                    }
                }
            }
            // A column that the header leaves out would put the wrong numbers in the ones after it.
            record.has_surplus = words.next().is_some_and(|word| !word.starts_with('#'));
            let is_safe = !record.has_surplus || self.slots().next().is_some_and(|(slot, _)| slot == slot::CORNERS);
            require!(is_safe, "this {} has more values than the header lists", self.name);
            return Ok(());
        }
    }
}
