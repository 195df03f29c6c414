//! A COLLADA `<mesh>`: arrays of numbers, and faces that index each by itself.

use std::collections::HashMap;

use glam::{DVec3, Vec2};
use roxmltree::Node;

use super::{Library, numbers};
use crate::scene::colour::vertex_colour;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::excerpt;
use crate::scene::load::polygons::{Corner, Polygons, origin_of};
use crate::scene::{Fault, Mesh, Scene};
use crate::xml::Element;

/// Each mesh with the symbol of its material, and the origin of their positions.
pub struct Geometry<'a> {
    pub origin: DVec3,
    pub parts: Vec<(&'a str, Mesh)>,
}

struct Source {
    values: Vec<f64>,
    stride: usize,
}

impl Source {
    fn read(node: Node) -> Result<Self, Fault> {
        let accessor = node.child("technique_common").and_then(|it| it.child("accessor"));
        let count = |name, usual| accessor.and_then(|it| it.attribute(name)?.parse().ok()).unwrap_or(usual);
        let mut values = node.child("float_array").map_or(Ok(Vec::new()), numbers)?;
        values.drain(..count("offset", 0).min(values.len()));
        Ok(Self { values, stride: count("stride", 1).max(1) })
    }

    fn get<const N: usize>(&self, index: usize) -> Option<[f64; N]> {
        self.values.get(index.checked_mul(self.stride)?..)?.first_chunk().copied().filter(|_| N <= self.stride)
    }
}

pub fn read<'a>(library: &Library<'a, '_>, mesh: Node<'a, '_>, scene: &mut Scene) -> Result<Geometry<'a>, Fault> {
    let by_id = |node: Node<'a, '_>| Ok((node.attribute("id").unwrap_or_default(), Source::read(node)?));
    let sources: HashMap<_, _> = mesh.all("source").map(by_id).collect::<Result<_, Fault>>()?;
    let source_of = |input: Node| sources.get(input.attribute("source")?.trim_start_matches('#'));
    let has_semantic = |input: &Node, semantic: &str| input.attribute("semantic") == Some(semantic);
    let shared = Vec::from_iter(mesh.all("vertices").flat_map(|it| it.all("input")));
    let positions = shared.iter().find(|it| has_semantic(it, "POSITION")).and_then(|it| source_of(*it));
    let positions = positions.ok_or_else(|| invalid!("it has no positions"))?;
    let points = Vec::from_iter((0..).map_while(|index| positions.get(index).map(DVec3::from)));
    let mut geometry = Geometry { origin: origin_of(&points), parts: Vec::new() };

    for group in mesh.children().filter(|group| group.child("input").is_some() && !group.has_tag_name("vertices")) {
        library.progress.check()?;
        let kind = group.tag_name().name();
        if matches!(kind, "lines" | "linestrips") {
            scene.warn("the edges that are drawn as lines are left out");
            continue;
        }
        let offset =
            |input: Node| input.attribute("offset").and_then(|it| it.parse::<u16>().ok()).map_or(0, usize::from);
        let stride = group.all("input").map(offset).max().unwrap_or(0) + 1;
        let vertex = group.all("input").find(|it| has_semantic(it, "VERTEX")).map_or(0, offset);
        let [normals, uvs, colours] = ["NORMAL", "TEXCOORD", "COLOR"].map(|semantic| {
            let inputs = group.all("input").map(|it| (it, offset(it))).chain(shared.iter().map(|&it| (it, vertex)));
            inputs
                .filter(|(input, _)| has_semantic(input, semantic))
                .find_map(|(input, at)| Some((source_of(input)?, at)))
        });
        let corner = |indices: &[usize]| Corner {
            point: indices[vertex],
            normal: normals.and_then(|(source, at)| source.get(indices[at])).map(|it| DVec3::from(it).as_vec3()),
            uv: uvs.and_then(|(source, at)| source.get(indices[at])).map(|[u, v]| Vec2::new(u as f32, v as f32)),
            colour: colours
                .and_then(|(source, at)| source.get(indices[at]))
                .map(|it| vertex_colour(DVec3::from(it).as_vec3().extend(1.0).into())),
        };
        let mut polygons = Polygons::new(&points, geometry.origin);
        let with_holes = group.all("ph").inspect(|_| scene.warn("the holes in polygons are filled"));
        for list in group.all("p").chain(with_holes.filter_map(|it| it.child("p"))) {
            let indices = whole_numbers(list)?;
            let corners = Vec::from_iter(indices.chunks_exact(stride).map(corner));
            let mut add = |face: &[Corner]| polygons.add(face.iter().copied());
            match kind {
                "triangles" => corners.chunks(3).try_for_each(add)?,
                "tristrips" => {
                    corners.windows(3).enumerate().try_for_each(|(at, it)| add(&[it[at % 2], it[1 - at % 2], it[2]]))?
                }
                "trifans" => corners.windows(2).skip(1).try_for_each(|edge| add(&[corners[0], edge[0], edge[1]]))?,
                "polylist" => {
                    let mut rest = &corners[..];
                    for size in group.child("vcount").map_or(Ok(Vec::new()), whole_numbers)? {
                        require!(size <= rest.len(), "its faces have more corners than it lists");
                        add(&rest[..size])?;
                        rest = &rest[size..];
                    }
                }
                _ => add(&corners)?,
            }
        }
        geometry.parts.push((group.attribute("material").unwrap_or_default(), polygons.take_mesh()));
    }
    Ok(geometry)
}

/// Some exporters write -1 for a corner that lacks an attribute, which then is in no range.
fn whole_numbers(list: Node) -> Result<Vec<usize>, Fault> {
    let index = |word: &str| {
        word.parse::<isize>().map(|it| it as usize).map_err(|_| invalid!("\"{}\" is not an index", excerpt(word)))
    };
    list.text().unwrap_or_default().split_ascii_whitespace().map(index).collect()
}
