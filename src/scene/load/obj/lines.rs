//! What a stretch of an OBJ file's lines says, before its indices are looked up.

use glam::{DVec3, Vec2, Vec3};

use crate::scene::Fault;
use crate::scene::error::{invalid, require};
use crate::scene::load::blocks::Block;
use crate::scene::load::input::{excerpt, keyword, number};

/// In the place of a normal's or a texture coordinate's index that is no number, and so in no range.
const UNREADABLE: i32 = i32::MAX;

#[derive(Default)]
pub struct Lines {
    pub positions: Vec<DVec3>,
    /// For those of the positions that have one.
    pub colours: Vec<(usize, Vec3)>,
    /// Likewise, for the control points of rational surfaces.
    pub weights: Vec<(usize, f64)>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// The indices of a position, a texture coordinate and a normal, as written. Zero is none.
    pub corners: Vec<[i32; 3]>,
    pub elements: Vec<Element>,
    pub statements: Vec<Statement>,
    pub warnings: Vec<(&'static str, u32)>,
}

/// A face, one segment of a line, or a point.
pub struct Element {
    pub line: u32,
    pub corners: u32,
    /// The positions, texture coordinates and normals before it in this block.
    pub known: [u32; 3],
}

/// One that changes what the elements after it are.
pub struct Statement {
    pub line: u32,
    pub keyword: &'static str,
    pub rest: String,
    /// The positions before it in this block.
    pub known: usize,
}

impl Block for Lines {
    fn parse(&mut self, line: u32, text: &str) -> Result<(), Fault> {
        let (word, rest) = match text.as_bytes() {
            [b'v' | b'f', b' ', ..] => text.split_at(1),
            _ => keyword(text),
        };
        let mut words = Words(rest);
        match word {
            "v" => return self.vertex(line, words),
            "vt" => {
                let uv = words.numbers::<1>().and_then(|[u]| Some([u, words.next().map_or(Ok(0.0), number).ok()?]));
                let [u, v] = self.or_zeros(line, uv);
                self.uvs.push(Vec2::new(u as f32, 1.0 - v as f32));
            }
            "vn" => {
                let normal = self.or_zeros(line, words.numbers());
                self.normals.push(DVec3::from(normal).as_vec3());
            }
            "f" if self.plain_face(line, rest.as_bytes()) => {}
            "f" => self.element(line, words)?,
            "l" => words.clone().zip(words.skip(1)).try_for_each(|(a, b)| self.element(line, [a, b].into_iter()))?,
            "p" => words.try_for_each(|point| self.element(line, [point].into_iter()))?,
            "curv" => self.warn("free-form curves are left out", line),
            "call" => self.warn("the files that `call` includes are left out", line),
            "usemap" if rest != "off" => self.warn("the textures that `usemap` names are left out", line),
            "#MRGB" => self.warn("ZBrush's polypaint is left out", line),
            _ => {
                let known = ["o", "g", "s", "usemtl", "mtllib"]
                    .into_iter()
                    .chain(super::free_form::KEYWORDS)
                    .find(|known| *known == word);
                let statement =
                    |keyword| Statement { line, keyword, rest: rest.to_owned(), known: self.positions.len() };
                self.statements.extend(known.map(statement));
            }
        }
        Ok(())
    }
}

impl Lines {
    fn warn(&mut self, warning: &'static str, line: u32) {
        if self.warnings.iter().all(|(known, _)| *known != warning) {
            self.warnings.push((warning, line));
        }
    }

    fn or_zeros<const N: usize>(&mut self, line: u32, numbers: Option<[f64; N]>) -> [f64; N] {
        numbers.unwrap_or_else(|| {
            self.warn("normals or texture coordinates that are not numbers are left out", line);
            [0.0; N]
        })
    }

    fn vertex(&mut self, line: u32, mut words: Words) -> Result<(), Fault> {
        let Some(position) = words.numbers::<3>() else {
            require!(words.clone().count() >= 3, "a vertex has fewer than three coordinates");
            let fault = words.find_map(|word| number(word).err());
            return Err(invalid!("a vertex cannot be read: {}", fault.map(|it| it.to_string()).unwrap_or_default()));
        };
        match words.numbers() {
            Some(colour) => self.colours.push((self.positions.len(), DVec3::from(colour).as_vec3())),
            None if words.clone().count() >= 3 => self.warn("colours that are not numbers are left out", line),
            None => {
                self.weights.extend(words.numbers().filter(|&[it]| it != 1.0).map(|[it]| (self.positions.len(), it)))
            }
        }
        self.positions.push(position.into());
        Ok(())
    }

    fn element<'a>(&mut self, line: u32, corners: impl Iterator<Item = &'a str>) -> Result<(), Fault> {
        let first = self.corners.len();
        for corner in corners {
            let mut indices = [0; 3];
            for (index, text) in indices.iter_mut().zip(corner.as_bytes().split(|&byte| byte == b'/')) {
                *index =
                    if text.is_empty() { 0 } else { whole_number(text).filter(|&it| it != 0).unwrap_or(UNREADABLE) };
            }
            if indices[0] == 0 || indices[0] == UNREADABLE {
                self.corners.truncate(first);
                return Err(match corner.split('/').next().unwrap_or_default().parse::<i128>() {
                    Ok(index) => invalid!("index {index} is out of range"),
                    Err(_) => invalid!("\"{}\" is not a face's corner", excerpt(corner)),
                });
            }
            self.corners.push(indices);
        }
        require!(self.corners.len() > first, "a face has no corners");
        self.close_element(line, first);
        Ok(())
    }

    /// Takes a face of only digits, slashes and single spaces in one pass, since a scan has millions.
    fn plain_face(&mut self, line: u32, text: &[u8]) -> bool {
        let (first, mut corner, mut slot, mut index) = (self.corners.len(), [0; 3], 0, 0);
        for &byte in text.trim_ascii_start().iter().chain(b" ") {
            match byte {
                b'0'..=b'9' if index < i32::MAX / 20 && (index > 0 || byte != b'0') => {
                    index = 10 * index + i32::from(byte - b'0')
                }
                b'/' if slot < 2 => (corner[slot], slot, index) = (index, slot + 1, 0),
                b' ' if corner[0] > 0 || slot == 0 && index > 0 => {
                    corner[slot] = index;
                    self.corners.push(corner);
                    (corner, slot, index) = ([0; 3], 0, 0);
                }
                _ => {
                    self.corners.truncate(first);
                    return false;
                }
            }
        }
        self.close_element(line, first);
        true
    }

    fn close_element(&mut self, line: u32, first_corner: usize) {
        let known = [self.positions.len() as u32, self.uvs.len() as u32, self.normals.len() as u32];
        self.elements.push(Element { line, corners: (self.corners.len() - first_corner) as u32, known });
    }
}

fn whole_number(text: &[u8]) -> Option<i32> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    // Nine digits hold every index within the limits, and cannot overflow.
    let digit = |sum: i32, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + i32::from(byte - b'0'));
    if digits.len() > 9 {
        return str::from_utf8(text).ok()?.parse().ok();
    }
    digits.iter().try_fold(0, digit).map(|number| sign * number)
}

/// The words of a line, up to its comment.
#[derive(Clone)]
struct Words<'a>(&'a str);

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let text = self.0.trim_ascii_start();
        let bytes = text.as_bytes();
        let mut end = bytes.iter().position(|&byte| byte <= b' ' || byte == b'#').unwrap_or(bytes.len());
        // The mark in `1.#IND` starts no comment.
        if bytes.get(end) == Some(&b'#') && bytes[..end].ends_with(b"1.") {
            end = bytes.iter().position(|&byte| byte <= b' ').unwrap_or(bytes.len());
        }
        let word;
        (word, self.0) = text.split_at(end);
        (end > 0).then_some(word)
    }
}

impl Words<'_> {
    /// The next `N` words, if they are all numbers. Otherwise none is taken.
    fn numbers<const N: usize>(&mut self) -> Option<[f64; N]> {
        let (mut rest, mut values) = (self.clone(), [0.0; N]);
        for value in &mut values {
            // Most numbers end at a space, and then need not be scanned twice.
            let text = rest.0.trim_ascii_start();
            *value = match fast_float2::parse_partial(text) {
                Ok((number, end)) if text.as_bytes().get(end).is_none_or(|&byte| byte == b' ') => {
                    rest.0 = &text[end..];
                    number
                }
                _ => number(rest.next()?).ok()?,
            };
        }
        *self = rest;
        Some(values)
    }
}
