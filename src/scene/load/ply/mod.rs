//! PLY meshes, clouds and Gaussian splats.

mod records;
mod splats;

use std::collections::BTreeMap;
use std::path::Path;

use glam::{DVec3, Vec2, Vec4};

use super::images;
use super::input::{Input, excerpt};
use super::splats::{TRAINED_UP, base_colour};
use super::vertices::{Positions, guess_up, plain_material, triangulate};
use crate::progress::Progress;
use crate::scene::colour::byte_from_unit;
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Mesh, Scene, Texture, Topology, limits};
pub(super) use records::read_header;
use records::{Comments, Element, Record, slot};

const HOLDS_MORE: &str = "the file holds more than its header lists, and the rest is left out";

pub fn read(input: Input, folder: &Path, progress: &Progress) -> Result<Scene, Fault> {
    let mut input = input.into_text()?;
    let (header, comments) = read_header(&mut input)?;
    if splats::is_capture(&header) {
        return splats::read(input, &header, &comments, progress);
    }
    let Comments { textures, up, .. } = comments;
    let count = |name: &str| header.elements.get(name).map_or(0, |element| element.count);
    let vertex_count = limits::check(count("vertex") as u64, limits::MAX_POINTS, "vertices")?;
    limits::check(count("face") as u64, limits::MAX_TRIANGLES, "faces")?;
    let has_faces = count("face") + count("tristrips") > 0;

    let (mut scene, mut mesh, mut origin, mut faces) =
        (Scene::default(), Mesh::default(), DVec3::ZERO, Faces::default());
    let is_used = |name: &str| matches!(name, "vertex" | "face" | "tristrips");
    let needed = header.elements.keys().rposition(|name| is_used(name)).map_or(0, |last| last + 1);
    for (name, definition) in header.elements.iter().take(needed).filter(|(_, element)| element.count > 0) {
        let element = Element::new(definition, header.encoding, input.length())?;
        match name.as_str() {
            "vertex" => {
                (origin, mesh) = read_vertices(&element, vertex_count, has_faces, &mut input, &mut scene)?;
                scene.up = guess_up(origin);
                if element.has(slot::SPLAT, 3) {
                    scene.up = TRAINED_UP;
                    scene.warn("these splats have no sizes, so they are shown as coloured points");
                }
            }
            "face" | "tristrips" => {
                require!(element.has(slot::CORNERS, 1), "the faces have no list named \"vertex_indices\"");
                let has_colours = element.has(slot::COLOUR, 3);
                faces.white = element.white();
                faces.corners.reserve(3 * definition.count.min(input.length() as usize / 4));
                element
                    .for_each(&mut input, |face| faces.push(face, name == "tristrips", has_colours, vertex_count))?;
            }
            _ => element.for_each(&mut input, |_| Ok(()))?,
        }
    }

    let is_all_read = header.elements.values().skip(needed).all(|element| element.count == 0);
    if is_all_read && input.has_more()? {
        scene.warn(HOLDS_MORE);
    }
    scene.up = up.unwrap_or(scene.up);
    // PCL describes its sensor in a `camera`.
    let unused = header.elements.iter().filter(|(name, it)| it.count > 0 && !is_used(name) && *name != "camera");
    scene.warn_of_all("these elements are left out", unused.map(|(name, _)| excerpt(name)));
    if faces.has_surplus {
        scene.warn("faces have more values than the header lists, so only their corners are read");
        (faces.colours, faces.corner_uvs, faces.textures) = Default::default();
    }
    for (texture, mesh) in faces.apply(mesh, textures.len()) {
        let mut material = plain_material(&mesh);
        if texture < textures.len() && !mesh.uvs.is_empty() {
            (material.base_colour, material.base_colour_texture) = (Vec4::ONE, Some(Texture::new(texture)));
        } else if !textures.is_empty() {
            scene.warn(
                "some faces have no texture coordinates, or no `TextureFile` of their number, so they go without",
            );
        }
        scene.add_mesh(mesh, origin, material);
    }
    images::load_files(&mut scene, folder, &textures, progress)?;
    scene.drop_colours_under_textures();
    Ok(scene)
}

fn read_vertices(
    element: &Element,
    count: usize,
    has_faces: bool,
    input: &mut Input,
    scene: &mut Scene,
) -> Result<(DVec3, Mesh), Fault> {
    require!(element.has(slot::POSITION, 3), "the vertices have no x, y and z");
    let [has_normals, has_uvs] = [(slot::NORMAL, 3), (slot::UV, 2)].map(|(slot, n)| has_faces && element.has(slot, n));
    let [has_colours, is_splat] = [slot::COLOUR, slot::SPLAT].map(|slot| element.has(slot, 3));
    let has_bytes = element.white().is_some();
    let mut mesh = Mesh { topology: if has_faces { Topology::Triangles } else { Topology::Points }, ..Mesh::default() };
    let (mut positions, mut wide_colours) = (Positions::with_capacity(count)?, Vec::new());
    let (mut first_alpha, mut alphas_differ) = (None, false);
    element.for_each(input, |vertex| {
        // Most writers fill this column with one value, which may be zero.
        alphas_differ |= *first_alpha.get_or_insert(vertex.values[slot::ALPHA]) != vertex.values[slot::ALPHA];
        positions.push(vertex.get(slot::POSITION).into());
        if has_normals {
            mesh.normals.push(DVec3::from(vertex.get(slot::NORMAL)).as_vec3());
        }
        if has_uvs {
            let [u, v] = vertex.get(slot::UV);
            mesh.uvs.push(Vec2::new(u as f32, 1.0 - v as f32));
        }
        if is_splat {
            mesh.colours.push(colour(base_colour(DVec3::from(vertex.get(slot::SPLAT)).as_vec3()).into(), 1.0));
        } else if has_colours {
            let channels = vertex.get(slot::COLOUR).map(|channel| channel as f32);
            if has_bytes { mesh.colours.push(colour(channels, 255.0)) } else { wide_colours.push(channels) }
        }
        Ok(())
    })?;
    if alphas_differ {
        scene.warn("the vertices' alpha is left out, so all are opaque");
    }
    mesh.colours.extend(colours(&wide_colours, None));
    let (origin, positions) = positions.finish();
    Ok((origin, Mesh { positions, ..mesh }))
}

fn colour([red, green, blue]: [f32; 3], white: f32) -> [u8; 4] {
    [red, green, blue, white].map(|channel| byte_from_unit(channel / white))
}

/// Colours that are not bytes may run to 1, 255 or 65535, and only their values tell which.
fn colours(channels: &[[f32; 3]], white: Option<f32>) -> impl Iterator<Item = [u8; 4]> {
    let brightest = channels.as_flattened().iter().fold(0.0, |brightest, channel| channel.max(brightest));
    let white = white.unwrap_or([1.0, 255.0].into_iter().find(|white| brightest < white + 1.0).unwrap_or(65535.0));
    channels.iter().map(move |&channels| colour(channels, white))
}

/// Faces as the file gives them, which may be before their vertices.
#[derive(Default)]
struct Faces {
    corners: Vec<u32>,
    sizes: Vec<u32>,
    /// These are empty, or have an entry for each corner or face.
    corner_uvs: Vec<Vec2>,
    textures: Vec<u16>,
    colours: Vec<[f32; 3]>,
    white: Option<f32>,
    has_surplus: bool,
}

impl Faces {
    fn push(&mut self, face: &Record, is_strip: bool, has_colour: bool, vertex_count: usize) -> Result<(), Fault> {
        let checked = |&index: &i64| match u32::try_from(index) {
            Ok(index) if (index as usize) < vertex_count => Ok(index),
            _ => Err(invalid!("vertex index {index} is out of range: there are {vertex_count} vertices")),
        };
        self.has_surplus |= face.has_surplus;
        if is_strip {
            for (step, corners) in
                face.corners.split(|&index| index == -1).flat_map(|strip| strip.windows(3).enumerate())
            {
                self.corners.extend([
                    checked(&corners[step % 2])?,
                    checked(&corners[1 - step % 2])?,
                    checked(&corners[2])?,
                ]);
                self.sizes.push(3);
            }
            return Ok(());
        }
        if face.corner_uvs.len() == 2 * face.corners.len() && !face.corners.is_empty() {
            self.corner_uvs.resize(self.corners.len(), Vec2::ZERO);
            self.corner_uvs.extend(face.corner_uvs.as_chunks().0.iter().map(|&[u, v]| Vec2::new(u, 1.0 - v)));
            self.textures.resize(self.sizes.len(), 0);
            self.textures.push(face.values[slot::TEXTURE] as u16);
        }
        if has_colour {
            self.colours.push(face.get(slot::COLOUR).map(|channel| channel as f32));
        }
        for index in &face.corners {
            self.corners.push(checked(index)?);
        }
        self.sizes.push(face.corners.len() as u32);
        Ok(())
    }

    /// The vertices with these faces on them, as one mesh for each texture.
    fn apply(mut self, mut mesh: Mesh, texture_count: usize) -> Vec<(usize, Mesh)> {
        let has_uvs = texture_count > 0 && !self.corner_uvs.is_empty();
        let has_colours = self.colours.len() == self.sizes.len() && !self.colours.is_empty() && mesh.colours.is_empty();
        if has_uvs || has_colours {
            // Attributes of faces need a vertex for each corner.
            mesh = mesh.with_vertices(&self.corners);
            self.corners = (0..self.corners.len() as u32).collect();
        }
        if has_uvs {
            self.corner_uvs.resize(self.corners.len(), Vec2::ZERO);
            mesh.uvs = self.corner_uvs;
        }
        if has_colours {
            let of_faces = colours(&self.colours, self.white).zip(&self.sizes);
            mesh.colours = of_faces.flat_map(|(colour, &size)| std::iter::repeat_n(colour, size as usize)).collect();
        }
        if self.textures.is_empty() && self.sizes.iter().all(|&size| size == 3) {
            return vec![(0, Mesh { indices: self.corners, ..mesh })];
        }
        let mut by_texture: BTreeMap<u16, Vec<u32>> = BTreeMap::new();
        let mut start = 0;
        for (face, &size) in self.sizes.iter().enumerate() {
            let indices = by_texture.entry(self.textures.get(face).copied().unwrap_or(0)).or_default();
            triangulate(&self.corners[start..][..size as usize], |corner| mesh.positions[corner as usize], indices);
            start += size as usize;
        }
        if by_texture.len() <= 1 {
            let (texture, indices) = by_texture.pop_first().unwrap_or_default();
            return vec![(texture.into(), Mesh { indices, ..mesh })];
        }
        by_texture
            .into_iter()
            .map(|(texture, indices)| (texture.into(), mesh.with_indices(indices.into_iter())))
            .collect()
    }
}
