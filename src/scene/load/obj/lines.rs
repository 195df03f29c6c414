//! An OBJ file as tobj needs it.
//!
//! Left alone, tobj fills polylines as faces, skips clouds, misaligns the attributes of a group whose faces differ in
//! form, and finds a bad index only when the line's number is no longer known. Here each group has faces of one form,
//! and is named by its smoothing group.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, Cursor, Read, Write};

use crate::scene::error::{invalid, require};
use crate::scene::load::input::{Input, excerpt, keyword, number, portable};
use crate::scene::{Fault, limits};

/// The channels of a vertex without colour, in a file where others have one: tobj needs it on all or on none.
pub const NO_COLOUR: f64 = -1.0;
const NO_COLOUR_TEXT: [&str; 3] = ["-1"; 3];

pub struct Lines {
    input: Input,
    state: State,
    ready: Cursor<Vec<u8>>,
    fault: Option<Fault>,
}

#[derive(Default)]
struct State {
    /// Positions, texture coordinates and normals so far.
    counts: [i64; 3],
    /// For each vertex whether it has a colour, in a file that has any.
    coloured: Option<Vec<bool>>,
    /// A colour came after vertices that were passed on without.
    needs_restart: bool,
    smoothing_group: u32,
    form: Option<Form>,
    /// For a file with no elements: how many of its vertices have been given as points.
    points_given: i64,
    materials: BTreeSet<String>,
    /// Each with the first line where it applies.
    warnings: BTreeMap<&'static str, u64>,
    line_number: u64,
    what: &'static str,
}

/// What the elements of one group share.
#[derive(Clone, Copy, PartialEq)]
struct Form {
    /// Up to three.
    corners: usize,
    /// Which of the three indices they have.
    indices: [bool; 3],
    is_coloured: bool,
    smoothing_group: u32,
}

impl Lines {
    pub fn new(input: Input) -> Self {
        Self { input, state: State::default(), ready: Cursor::default(), fault: None }
    }

    /// The cause of tobj's failure, or else the lines to try again.
    pub fn after_failure(self, error: tobj::LoadError) -> Result<Self, Fault> {
        if self.state.needs_restart {
            let state = State { coloured: Some(Vec::new()), ..State::default() };
            return Ok(Self { state, ..Self::new(self.input.restart()?) });
        }
        let fault = self.fault.unwrap_or_else(|| invalid!("{} cannot be read ({error})", self.state.what));
        Err(fault.within(format_args!("line {}", self.input.line_number)))
    }

    /// The names after `usemtl`.
    pub fn materials(&self) -> &BTreeSet<String> {
        &self.state.materials
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.state.warnings.iter().map(|(warning, line)| format!("{warning}, first on line {line}"))
    }

    fn refill(&mut self) -> Result<(), Fault> {
        self.ready.set_position(0);
        let out = self.ready.get_mut();
        out.clear();
        while out.is_empty() {
            self.state.line_number = self.input.line_number + 1;
            let Some(line) = self.input.line()? else {
                if self.state.form.is_none() && self.state.points_given < self.state.counts[0] {
                    self.state.points_given += 1;
                    writeln!(out, "f {}", self.state.points_given)?;
                }
                break;
            };
            if !line.ends_with('\\') || line.starts_with('#') {
                self.state.rewrite(&line, out)?;
                continue;
            }
            let mut joined = line.into_owned();
            while joined.ends_with('\\') {
                joined.replace_range(joined.len() - 1.., " ");
                joined.push_str(&self.input.line()?.unwrap_or_default());
            }
            self.state.rewrite(&joined, out)?;
        }
        Ok(())
    }
}

impl State {
    fn warn(&mut self, warning: &'static str) {
        self.warnings.entry(warning).or_insert(self.line_number);
    }

    fn rewrite(&mut self, line: &str, out: &mut Vec<u8>) -> Result<(), Fault> {
        let (word, rest) = keyword(line);
        // The mark in `1.#IND` starts no comment.
        let comment = rest.match_indices('#').map(|(at, _)| at).find(|&at| !rest[..at].ends_with("1."));
        let words = || rest[..comment.unwrap_or(rest.len())].split_ascii_whitespace();
        let are_numbers =
            |first, count| words().skip(first).take(count).filter(|it| number(it).is_ok()).count() == count;
        match word {
            "v" => {
                let has_colour = are_numbers(3, 3);
                if !has_colour && words().count() >= 6 {
                    self.warn("colours that are not numbers are left out");
                }
                if has_colour && self.coloured.is_none() {
                    self.needs_restart = self.counts[0] > 0;
                    require!(!self.needs_restart, "the colours start late");
                    self.coloured = Some(Vec::new());
                }
                (self.what, self.counts[0]) = ("a vertex", self.counts[0] + 1);
                limits::check(self.counts[0] as u64, limits::MAX_POINTS, "vertices")?;
                require!(words().nth(2).is_some(), "a vertex has fewer than three coordinates");
                self.coloured.iter_mut().for_each(|coloured| coloured.push(has_colour));
                let filler = NO_COLOUR_TEXT.into_iter().filter(|_| self.coloured.is_some() && !has_colour);
                write_line(out, "v", words().take(if has_colour { 6 } else { 3 }).chain(filler));
            }
            "vt" if are_numbers(0, words().take(2).count().max(1)) => {
                self.counts[1] += 1;
                write_line(out, "vt", words().take(2).chain(["0"]));
            }
            "vn" if are_numbers(0, 3) => {
                self.counts[2] += 1;
                write_line(out, "vn", words());
            }
            "vt" | "vn" => {
                self.warn("normals or texture coordinates that are not numbers are left out");
                self.counts[if word == "vt" { 1 } else { 2 }] += 1;
                write_line(out, word, ["0"; 3].into_iter());
            }
            "f" => self.element(words(), out)?,
            "l" => words().zip(words().skip(1)).try_for_each(|(a, b)| self.element([a, b].into_iter(), out))?,
            "p" => words().try_for_each(|point| self.element([point].into_iter(), out))?,
            "s" => self.smoothing_group = words().next().map_or(0, |it| it.parse().unwrap_or(u32::from(it == "on"))),
            "usemtl" if !rest.is_empty() => {
                self.materials.insert(rest.into());
                writeln!(out, "usemtl {rest}")?;
            }
            "mtllib" => writeln!(out, "mtllib {rest}")?,
            "surf" => self.warn("free-form surfaces (NURBS) are left out"),
            "curv" => self.warn("free-form curves are left out"),
            "call" => self.warn("the files that `call` includes are left out"),
            "usemap" if rest != "off" => self.warn("the textures that `usemap` names are left out"),
            "#MRGB" => self.warn("ZBrush's polypaint is left out"),
            _ => {}
        }
        Ok(())
    }

    fn element<'a>(&mut self, corners: impl Iterator<Item = &'a str> + Clone, out: &mut Vec<u8>) -> Result<(), Fault> {
        let mut form = Form { corners: 0, indices: [true; 3], is_coloured: false, smoothing_group: 0 };
        for corner in corners.clone() {
            let mut indices = corner.split('/');
            let vertices = self.counts[0];
            let index: i64 = indices
                .next()
                .and_then(|text| text.parse().ok())
                .ok_or_else(|| invalid!("\"{}\" is not a face's corner", excerpt(corner)))?;
            let Some(vertex) = place_in_list(index, vertices) else {
                return Err(invalid!("index {index} is out of range: there are {vertices} vertices"));
            };
            form.is_coloured |= self.coloured.as_ref().is_some_and(|coloured| coloured[vertex]);
            for list in 1..3 {
                let (text, known) = (indices.next().unwrap_or(""), self.counts[list]);
                if text.is_empty() || known == 0 {
                    form.indices[list] = false;
                } else if text.parse().ok().and_then(|index| place_in_list(index, known)).is_none() {
                    self.warn("faces go without the normals or texture coordinates whose indices are out of range");
                    form.indices[list] = false;
                }
            }
            form.corners = (form.corners + 1).min(3);
        }
        require!(form.corners > 0, "a face has no corners");
        self.what = "a face";
        if form.corners == 3 && !form.indices[2] {
            form.smoothing_group = self.smoothing_group;
        }
        if self.form.replace(form) != Some(form) {
            writeln!(out, "g {}", form.smoothing_group)?;
        }
        out.push(b'f');
        for corner in corners {
            for (list, index) in corner.split('/').take(3).enumerate() {
                out.push(if list == 0 { b' ' } else { b'/' });
                out.extend(if form.indices[list] { index.as_bytes() } else { b"" });
            }
        }
        out.push(b'\n');
        Ok(())
    }
}

/// Indices count from 1, or back from the end.
fn place_in_list(index: i64, length: i64) -> Option<usize> {
    Some(if index < 0 { length + index } else { index - 1 })
        .filter(|place| (0..length).contains(place))
        .map(|it| it as usize)
}

fn write_line<'a>(out: &mut Vec<u8>, keyword: &str, numbers: impl Iterator<Item = &'a str>) {
    out.extend(keyword.as_bytes());
    for number in numbers {
        out.push(b' ');
        out.extend(portable(number).as_bytes());
    }
    out.push(b'\n');
}

impl BufRead for Lines {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.ready.fill_buf()?.is_empty()
            && let Err(fault) = self.refill()
        {
            self.fault = Some(fault);
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.ready.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.ready.consume(count);
    }
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.ready.read(buffer)
    }
}
