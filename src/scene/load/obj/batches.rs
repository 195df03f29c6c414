//! An OBJ file's elements, gathered into a mesh for each object, material and form.

use std::collections::BTreeMap;

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lines::{Element, Lines};
use crate::scene::colour::byte_from_unit;
use crate::scene::error::invalid;
use crate::scene::load::vertices::{Positions, triangulate};
use crate::scene::{Fault, Mesh, Topology, limits};

/// The colour of a vertex that has none, in a file where others do.
const NO_COLOUR: Vec3 = Vec3::NEG_ONE;

/// What the statements so far say of the next element.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Setting {
    pub object: usize,
    pub material: Option<usize>,
}

/// What the elements of one mesh share.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Form {
    setting: Setting,
    /// Up to three.
    corners: u32,
    has_uvs: bool,
    has_normals: bool,
    is_coloured: bool,
    is_smoothed: bool,
}

/// For each corner of each triangle, segment or point. The lists that a form has no use for stay empty.
#[derive(Default)]
struct Batch {
    positions: Vec<u32>,
    /// The indices of the texture coordinates and the normal. In a smoothed batch, the second is the smoothing group.
    others: Vec<[u32; 2]>,
}

#[derive(Default)]
pub struct Batches {
    pub setting: Setting,
    pub smoothing_group: u32,
    /// Each with the first line where it applies.
    pub warnings: BTreeMap<&'static str, u64>,
    positions: Positions,
    /// Up to the last vertex that has one.
    colours: Vec<Vec3>,
    /// Those that are not 1.
    weights: FxHashMap<usize, f64>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
    /// The positions, texture coordinates and normals before the block in hand.
    known: [usize; 3],
    batches: Vec<Batch>,
    forms: BTreeMap<Form, usize>,
    last: Option<(Form, usize)>,
    corners: Vec<[u32; 3]>,
}

impl Batches {
    /// Takes a block's vertices, before any of its elements.
    pub fn add_vertices(&mut self, lines: &Lines) -> Result<(), Fault> {
        self.known = [self.positions.len(), self.uvs.len(), self.normals.len()];
        limits::check((self.known[0] + lines.positions.len()) as u64, limits::MAX_POINTS, "vertices")?;
        lines.positions.iter().for_each(|&position| self.positions.push(position));
        for &(vertex, colour) in &lines.colours {
            self.colours.resize(self.known[0] + vertex, NO_COLOUR);
            self.colours.push(colour);
        }
        self.weights.extend(lines.weights.iter().map(|&(vertex, weight)| (self.known[0] + vertex, weight)));
        self.uvs.extend(&lines.uvs);
        self.normals.extend(&lines.normals);
        Ok(())
    }

    /// A vertex and its weight, by an index written after `known` of the block's vertices.
    pub fn control_point(&self, index: i64, known: usize) -> Option<(DVec3, f64)> {
        let place = usize::try_from(if index < 0 { (self.known[0] + known) as i64 + index } else { index - 1 }).ok()?;
        Some((self.positions.get(place)?, self.weights.get(&place).copied().unwrap_or(1.0)))
    }

    pub fn add_element(&mut self, element: &Element, corners: &[[i32; 3]], line: u64) -> Result<(), Fault> {
        let known = [0, 1, 2].map(|list| (self.known[list] + element.known[list] as usize) as i64);
        // Indices count from 1, or back from the end.
        let place = |index: i32, known: i64| {
            let place = if index < 0 { known + i64::from(index) } else { i64::from(index) - 1 };
            (0..known).contains(&place).then_some(place as u32)
        };
        // A scan's triangles are all like the last.
        if let (&[[a, 0, 0], [b, 0, 0], [c, 0, 0]], Some((form, batch)), 0) = (corners, self.last, self.smoothing_group)
            && let (Some(a), Some(b), Some(c)) = (place(a, known[0]), place(b, known[0]), place(c, known[0]))
            && self.colours.is_empty()
            && form == (Form { setting: self.setting, corners: 3, ..Form::default() })
        {
            self.batches[batch].positions.extend([a, b, c]);
            return Ok(());
        }
        let (mut has, mut is_coloured) = ([true; 3], false);
        self.corners.clear();
        for corner in corners {
            let Some(vertex) = place(corner[0], known[0]) else {
                return Err(invalid!(
                    "line {line}: index {} is out of range: there are {} vertices",
                    corner[0],
                    known[0]
                ));
            };
            is_coloured |= self.colours.get(vertex as usize).is_some_and(|colour| *colour != NO_COLOUR);
            let mut found = [vertex, 0, 0];
            for list in 1..3 {
                match place(corner[list], known[list]) {
                    Some(place) => found[list] = place,
                    None if corner[list] == 0 || known[list] == 0 => has[list] = false,
                    None => {
                        let warning =
                            "faces go without the normals or texture coordinates whose indices are out of range";
                        self.warnings.entry(warning).or_insert(line);
                        has[list] = false;
                    }
                }
            }
            self.corners.push(found);
        }
        let is_smoothed = corners.len() >= 3 && !has[2] && self.smoothing_group > 0;
        let (setting, count) = (self.setting, element.corners.min(3));
        let form = Form { setting, corners: count, has_uvs: has[1], has_normals: has[2], is_coloured, is_smoothed };
        let batch = self.batch(form);
        if corners.len() > 3 {
            self.triangulate_corners();
        }
        let batch = &mut self.batches[batch];
        batch.positions.extend(self.corners.iter().map(|corner| corner[0]));
        if has[1] || has[2] || is_smoothed {
            let group = if is_smoothed { self.smoothing_group } else { 0 };
            let others =
                |corner: &[u32; 3]| [if has[1] { corner[1] } else { 0 }, if has[2] { corner[2] } else { group }];
            batch.others.extend(self.corners.iter().map(others));
        }
        Ok(())
    }

    fn batch(&mut self, form: Form) -> usize {
        if self.last.is_none_or(|(last, _)| last != form) {
            let index = *self.forms.entry(form).or_insert(self.batches.len());
            self.batches.resize_with(self.batches.len().max(index + 1), Batch::default);
            self.last = Some((form, index));
        }
        self.last.map_or(0, |(_, index)| index)
    }

    fn triangulate_corners(&mut self) {
        let (positions, corners) = (self.positions.settled(), &mut self.corners);
        let mut triangles = Vec::with_capacity(3 * corners.len());
        triangulate(corners, |corner| positions[corner[0] as usize], &mut triangles);
        *corners = triangles;
    }

    /// The origin, and each mesh with what it belongs to. Vertices with no element and no other use are a cloud.
    pub fn into_meshes(mut self, has_other_use: bool) -> (DVec3, Vec<(Setting, Mesh)>) {
        let (origin, positions) = self.positions.finish();
        let white = if self.colours.iter().any(|colour| colour.max_element() > 2.0) { 255.0 } else { 1.0 };
        let bytes = |colour: &Vec3| match *colour == NO_COLOUR {
            true => [u8::MAX; 4],
            false => (colour / white).extend(1.0).to_array().map(byte_from_unit),
        };
        let mut all = Mesh { colours: self.colours.iter().map(bytes).collect(), positions, ..Mesh::default() };
        if !all.colours.is_empty() {
            all.colours.resize(all.positions.len(), [u8::MAX; 4]);
        }
        let mut batches =
            Vec::from_iter(self.forms.into_iter().map(|(form, at)| (form, std::mem::take(&mut self.batches[at]))));
        match &mut batches[..] {
            [] if !has_other_use => {
                return (origin, vec![(Setting::default(), Mesh { topology: Topology::Points, ..all })]);
            }
            // A scan is one batch, whose vertices need no new numbers.
            [(form, only)] if form.corners == 3 && only.others.is_empty() => {
                all.colours.retain(|_| form.is_coloured);
                return (origin, vec![(form.setting, Mesh { indices: std::mem::take(&mut only.positions), ..all })]);
            }
            _ => {}
        }
        let mesh = |(form, batch): (Form, Batch)| (form.setting, batch.into_mesh(form, &all, &self.uvs, &self.normals));
        (origin, batches.into_par_iter().map(mesh).collect())
    }
}

impl Batch {
    fn into_mesh(mut self, form: Form, all: &Mesh, uvs: &[Vec2], normals: &[Vec3]) -> Mesh {
        let (mut numbers, mut used, mut others) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (corner, index) in self.positions.iter_mut().enumerate() {
            let key = (*index, self.others.get(corner).copied().unwrap_or_default());
            *index = *numbers.entry(key).or_insert_with(|| {
                used.push(key.0);
                others.push(key.1);
                used.len() as u32 - 1
            });
        }
        let topology = [Topology::Points, Topology::Lines, Topology::Triangles][form.corners as usize - 1];
        let mut mesh = Mesh { topology, ..all.with_vertices(&used) };
        mesh.colours.retain(|_| form.is_coloured);
        if topology != Topology::Points {
            mesh.indices = self.positions;
        }
        if form.has_uvs {
            mesh.uvs = others.iter().map(|[uv, _]| uvs[*uv as usize]).collect();
        }
        if form.has_normals {
            mesh.normals = others.iter().map(|[_, normal]| normals[*normal as usize]).collect();
        } else if form.is_smoothed {
            mesh.normals = mesh.smooth_normals(|vertex| others[vertex][1]);
        }
        mesh
    }
}
