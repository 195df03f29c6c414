//! Wavefront OBJ.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, BufRead, Cursor, Read, Write};
use std::path::Path;

use glam::{DVec3, Vec2};

use super::input::{Input, excerpt, keyword};
use super::vertices::{ORIGIN_SAMPLES, guess_up, origin_amid, plain_material, triangulate};
use super::{mtl, resources};
use crate::progress::Progress;
use crate::scene::colour::byte_from_unit;
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Material, Mesh, Scene, Topology, limits};

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let scene = RefCell::new(Scene::default());
    let mut lines = Lines { input: input.into_text()?, state: State::default(), ready: Cursor::default(), fault: None };
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let loaded = tobj::load_obj_buf(&mut lines, &options, |names| {
        Ok(mtl::read_libraries(folder, &names.to_string_lossy(), &mut scene.borrow_mut(), progress))
    });
    let (models, library) = loaded.map_err(|error| {
        let fault = lines.fault.take().unwrap_or_else(|| invalid!("{} cannot be read ({error})", lines.state.what));
        fault.within(format_args!("line {}", lines.input.line_number))
    })?;
    let (library, mut scene) = (library.unwrap_or_default(), scene.into_inner());
    if scene.warnings.is_empty() {
        for name in lines.state.materials.iter().filter(|name| library.iter().all(|it| it.name != **name)) {
            scene.warn(format!("material {} is not defined, so its faces are grey", excerpt(name)));
        }
    }

    let positions = models.iter().flat_map(|model| model.mesh.positions.as_chunks().0);
    let origin = origin_amid(&positions.take(ORIGIN_SAMPLES).map(|&xyz| xyz.into()).collect::<Vec<_>>());
    // Exporters write thousands of small groups, which draw far faster as one mesh for each material.
    let mut batches: BTreeMap<_, Mesh> = BTreeMap::new();
    for tobj::Model { mesh: group, .. } in models {
        progress.check()?;
        let corners = group.face_arities.first().map_or(3, |&corners| corners.min(3));
        let key = (
            group.material_id,
            corners,
            group.texcoords.is_empty(),
            group.normals.is_empty(),
            group.vertex_color.is_empty(),
        );
        let topology = [Topology::Points, Topology::Lines, Topology::Triangles][corners.max(1) as usize - 1];
        append(batches.entry(key).or_insert(Mesh { topology, ..Mesh::default() }), &group, origin);
    }
    let mut images = Vec::new();
    for ((material, ..), mesh) in batches {
        let plain = plain_material(&mesh);
        let material = match material.and_then(|index| library.get(index)) {
            Some(material) => Material { unlit: plain.unlit, ..mtl::convert(material, &mesh, &mut images) },
            None => plain,
        };
        scene.add_mesh(mesh, origin, material);
    }
    resources::load_image_files(&mut scene, folder, &images, progress)?;
    mtl::settle_textures(&mut scene);
    Ok(Scene { up: guess_up(origin), ..scene })
}

fn append(mesh: &mut Mesh, group: &tobj::Mesh, origin: DVec3) {
    let first = mesh.positions.len() as u32;
    mesh.positions.extend(group.positions.as_chunks().0.iter().map(|&xyz| (DVec3::from(xyz) - origin).as_vec3()));
    mesh.normals.extend(group.normals.as_chunks().0.iter().map(|&xyz| DVec3::from(xyz).as_vec3()));
    mesh.uvs.extend(group.texcoords.as_chunks().0.iter().map(|&[u, v]| Vec2::new(u as f32, 1.0 - v as f32)));
    let white = if group.vertex_color.iter().any(|&channel| channel > 2.0) { 255.0 } else { 1.0 };
    let colour = |&[r, g, b]: &[f64; 3]| [r, g, b, white].map(|channel| byte_from_unit((channel / white) as f32));
    mesh.colours.extend(group.vertex_color.as_chunks().0.iter().map(colour));
    let mut indices = group.indices.iter().map(|index| first + index);
    match mesh.topology {
        Topology::Points => {}
        Topology::Triangles if !group.face_arities.is_empty() => {
            let mut corners = Vec::new();
            for &count in &group.face_arities {
                corners.clear();
                corners.extend(indices.by_ref().take(count as usize));
                triangulate(&corners, &mesh.positions, &mut mesh.indices);
            }
        }
        _ => mesh.indices.extend(indices),
    }
}

/// The file as tobj needs it. Left alone, tobj fills polylines as faces, skips clouds, misaligns the attributes of a
/// group whose faces differ in form, and finds a bad index only when the line's number is no longer known.
struct Lines {
    input: Input,
    state: State,
    ready: Cursor<Vec<u8>>,
    fault: Option<Fault>,
}

#[derive(Default)]
struct State {
    /// Positions, texture coordinates and normals so far.
    counts: [i64; 3],
    /// Whether the first vertex had a colour; tobj needs one on all or on none.
    has_colours: bool,
    /// Of the last element: its corners up to three, and which of the three indices they have.
    form: Option<(usize, [bool; 3])>,
    /// For a file with no elements: how many of its vertices have been given as points.
    points_given: i64,
    materials: BTreeSet<String>,
    what: &'static str,
}

impl Lines {
    fn refill(&mut self) -> Result<(), Fault> {
        self.ready.set_position(0);
        let out = self.ready.get_mut();
        out.clear();
        while out.is_empty() {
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
    fn rewrite(&mut self, line: &str, out: &mut Vec<u8>) -> Result<(), Fault> {
        let (word, rest) = keyword(line);
        let values = rest.split('#').next().unwrap_or(rest);
        let words = || values.split_ascii_whitespace();
        match word {
            "v" => {
                let has_colour = words().count() >= 6;
                self.has_colours |= has_colour && self.counts[0] == 0;
                (self.what, self.counts[0]) = ("a vertex", self.counts[0] + 1);
                limits::check(self.counts[0] as u64, limits::MAX_POINTS, "vertices")?;
                let kept = words().take(if has_colour && self.has_colours { 6 } else { 3 });
                let white = ["1"; 3].into_iter().filter(|_| self.has_colours && !has_colour);
                write_line(out, "v", kept.chain(white));
            }
            "vt" => {
                (self.what, self.counts[1]) = ("a texture coordinate", self.counts[1] + 1);
                write_line(out, "vt", words().chain(["0"]));
            }
            "vn" => {
                (self.what, self.counts[2]) = ("a normal", self.counts[2] + 1);
                write_line(out, "vn", words());
            }
            "f" => self.element(words(), out)?,
            "l" => words().zip(words().skip(1)).try_for_each(|(a, b)| self.element([a, b].into_iter(), out))?,
            "p" => words().try_for_each(|point| self.element([point].into_iter(), out))?,
            "usemtl" if !rest.is_empty() => {
                self.materials.insert(rest.into());
                writeln!(out, "usemtl {rest}")?;
            }
            "mtllib" => writeln!(out, "mtllib {rest}")?,
            _ => {}
        }
        Ok(())
    }

    fn element<'a>(&mut self, corners: impl Iterator<Item = &'a str> + Clone, out: &mut Vec<u8>) -> Result<(), Fault> {
        const LISTS: [&str; 3] = ["vertices", "texture coordinates", "normals"];
        let (mut count, mut shared) = (0, [true; 3]);
        for corner in corners.clone() {
            let mut indices = corner.split('/');
            for list in 0..3 {
                let (text, known) = (indices.next().unwrap_or(""), self.counts[list]);
                if list > 0 && (text.is_empty() || known == 0) {
                    shared[list] = false;
                    continue;
                }
                let index: i64 =
                    text.parse().map_err(|_| invalid!("\"{}\" is not a face's corner", excerpt(corner)))?;
                let is_known = index != 0 && (-known..=known).contains(&index);
                require!(is_known, "index {index} is out of range: there are {known} {}", LISTS[list]);
            }
            count += 1;
        }
        require!(count > 0, "a face has no corners");
        self.what = "a face";
        let form = Some((count.min(3), shared));
        if std::mem::replace(&mut self.form, form) != form {
            out.extend(b"g\n");
        }
        out.push(b'f');
        for corner in corners {
            for (list, index) in corner.split('/').take(3).enumerate() {
                out.push(if list == 0 { b' ' } else { b'/' });
                out.extend(if shared[list] { index.as_bytes() } else { b"" });
            }
        }
        out.push(b'\n');
        Ok(())
    }
}

fn write_line<'a>(out: &mut Vec<u8>, keyword: &str, words: impl Iterator<Item = &'a str>) {
    out.extend(keyword.as_bytes());
    for word in words {
        out.push(b' ');
        out.extend(word.as_bytes());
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
