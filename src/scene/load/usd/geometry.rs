//! USD's meshes, points and plain shapes.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DMat3, DVec3, Vec2};
use openusd::sdf::Value;
use openusd::usd::Attribute;

use super::values::{self, At};
use crate::scene::colour::vertex_colour;
use crate::scene::error::require;
use crate::scene::load::polygons::{Corner, Polygons, origin_of};
use crate::scene::{Fault, Mesh, Topology};

/// Round a sphere, a cylinder or a cone.
const SEGMENTS: usize = 32;

/// Values that belong to a whole prim, or to each of its faces, points or corners.
struct Primvar {
    values: Vec<f64>,
    indices: Vec<usize>,
    interpolation: String,
}

impl Primvar {
    fn read(prim: &At, name: &str, usual: &str) -> Result<Option<Self>, Fault> {
        let values = prim.numbers(name)?;
        let stated =
            prim.prim.attribute(name).get_metadata::<Value>("interpolation").ok().flatten().and_then(values::word);
        let (indices, interpolation) = (prim.indices(&format!("{name}:indices"))?, stated.unwrap_or(usual.into()));
        Ok((!values.is_empty()).then_some(Self { values, indices, interpolation }))
    }

    fn get<const N: usize>(&self, [face, point, corner]: [usize; 3]) -> Option<[f32; N]> {
        let element = match self.interpolation.as_str() {
            "constant" => 0,
            "uniform" => face,
            "faceVarying" => corner,
            _ => point,
        };
        let element = if self.indices.is_empty() { element } else { *self.indices.get(element)? };
        self.values.as_chunks::<N>().0.get(element).map(|values| values.map(|value| value as f32))
    }
}

/// Some of a prim's faces, and the material that is bound to them.
pub struct Part {
    pub material: Option<At>,
    pub mesh: Mesh,
}

/// The origin of a mesh's positions, and its parts. `uv_name` gives the primvar that a material reads its textures by.
pub fn mesh(
    prim: &At,
    bound: Option<At>,
    mut uv_name: impl FnMut(&At) -> Option<String>,
) -> Result<(DVec3, Vec<Part>), Fault> {
    let (points, sizes, indices) =
        (prim.vectors("points")?, prim.indices("faceVertexCounts")?, prim.indices("faceVertexIndices")?);
    let needed = sizes.iter().fold(0_usize, |sum, &size| sum.saturating_add(size));
    require!(needed <= indices.len(), "its faces have more corners than the {} that it lists", indices.len());
    let starts = Vec::from_iter(sizes.iter().scan(0, |next, size| Some(std::mem::replace(next, *next + size))));
    let normals = Primvar::read(prim, "primvars:normals", "constant")?
        .map_or_else(|| Primvar::read(prim, "normals", "vertex"), |it| Ok(Some(it)))?;
    let is_left_handed = prim.word("orientation").as_deref() == Some("leftHanded");
    let is_smooth = prim.word("subdivisionScheme").is_some_and(|scheme| scheme != "none" && scheme != "bilinear");

    // For each face, its material among these. A hole has none.
    let (mut materials, mut owners) = (vec![bound], vec![0; sizes.len()]);
    let mut assign = |faces: Vec<usize>, owner| {
        faces.into_iter().for_each(|face| owners.get_mut(face).into_iter().for_each(|it| *it = owner))
    };
    for subset in prim.children()?.into_iter().filter(|child| child.kind() == "GeomSubset") {
        if let Some(material) = super::material::bound(&subset) {
            assign(subset.indices("indices")?, materials.len());
            materials.push(Some(material));
        }
    }
    assign(prim.indices("holeIndices")?, usize::MAX);

    let is_uvs = |attribute: &&Attribute| {
        attribute.type_name().ok().flatten().is_some_and(|it| it.as_str().starts_with("texCoord2"))
    };
    let attributes = prim.prim.attributes().unwrap_or_default();
    let other_uvs = attributes
        .iter()
        .filter(is_uvs)
        .find_map(|it| Some(it.path().split_property()?.1.strip_prefix("primvars:")?.to_owned()));
    let (origin, mut parts) = (origin_of(&points), Vec::new());
    for (owner, material) in materials.into_iter().enumerate() {
        let asked = material.as_ref().and_then(&mut uv_name);
        let names = asked.iter().map(String::as_str).chain(["st"]).chain(other_uvs.as_deref());
        let uvs = names
            .filter_map(|name| Primvar::read(prim, &format!("primvars:{name}"), "constant").transpose())
            .next()
            .transpose()?;
        let colours = Primvar::read(prim, "primvars:displayColor", "constant")?;
        let mut polygons = Polygons::new(&points, origin);
        for face in (0..sizes.len()).filter(|&face| owners[face] == owner) {
            polygons.add((0..sizes[face]).map(|step| {
                let corner = starts[face] + if is_left_handed { sizes[face] - 1 - step } else { step };
                let place = [face, indices[corner], corner];
                Corner {
                    point: indices[corner],
                    normal: normals.as_ref().and_then(|it| it.get(place)).map(Into::into),
                    uv: uvs.as_ref().and_then(|it| it.get(place)).map(Vec2::from),
                    colour: colours.as_ref().and_then(|it| it.get(place)).map(opaque),
                }
            }))?;
        }
        let mut mesh = polygons.take_mesh();
        if normals.is_none() && is_smooth {
            mesh.normals = mesh.smooth_normals(|_| 0);
        }
        parts.push(Part { material, mesh });
    }
    Ok((origin, parts))
}

fn opaque([red, green, blue]: [f32; 3]) -> [u8; 4] {
    vertex_colour([red, green, blue, 1.0])
}

fn display_colours(prim: &At, count: usize) -> Result<Vec<[u8; 4]>, Fault> {
    let Some(colours) = Primvar::read(prim, "primvars:displayColor", "constant")? else { return Ok(Vec::new()) };
    Ok((0..count)
        .map(|point| colours.get([0, point, point]).or(colours.get([0; 3])).map_or([u8::MAX; 4], opaque))
        .collect())
}

pub fn cloud(prim: &At) -> Result<(DVec3, Mesh), Fault> {
    let points = prim.vectors("points")?;
    let (origin, colours) = (origin_of(&points), display_colours(prim, points.len())?);
    let positions = points.iter().map(|point| (point - origin).as_vec3()).collect();
    Ok((origin, Mesh { topology: Topology::Points, positions, colours, ..Mesh::default() }))
}

/// `None` for a prim that is none of the plain shapes. Each is an outline turned about an axis.
pub fn shape(prim: &At, kind: &str) -> Result<Option<Mesh>, Fault> {
    let size = |name: &str, usual: f64| prim.number(name).unwrap_or(usual);
    let arc = |radius: f64, height: f64, from: f64| {
        let angles = (0..=SEGMENTS / 4).map(move |step| from + TAU * step as f64 / SEGMENTS as f64);
        angles.map(move |angle| (radius * angle.cos(), height + radius * angle.sin()))
    };
    let rounded = |radius, half: f64| Vec::from_iter(arc(radius, -half, -FRAC_PI_2).chain(arc(radius, half, 0.0)));
    let drum = |radius: f64, half: f64| vec![(0.0, -half), (radius, -half), (radius, half), (0.0, half)];
    let (radius, half, corner) = (size("radius", 1.0), size("height", 2.0) / 2.0, 0.5_f64.sqrt());
    let (outline, sides, scale) = match kind {
        "Cube" => (drum(corner, 0.5), 4, DVec3::splat(size("size", 2.0))),
        "Plane" => (vec![(corner, 0.0), (0.0, 0.0)], 4, DVec3::new(size("width", 2.0), size("length", 2.0), 1.0)),
        "Sphere" => (rounded(radius, 0.0), SEGMENTS, DVec3::ONE),
        "Capsule" => (rounded(size("radius", 0.5), size("height", 1.0) / 2.0), SEGMENTS, DVec3::ONE),
        "Cylinder" => (drum(radius, half), SEGMENTS, DVec3::ONE),
        "Cone" => (vec![(0.0, -half), (radius, -half), (0.0, half)], SEGMENTS, DVec3::ONE),
        _ => return Ok(None),
    };
    let turn = match prim.word("axis").as_deref() {
        Some("X") => DMat3::from_cols(DVec3::Z, DVec3::NEG_Y, DVec3::X),
        Some("Y") => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
        _ => DMat3::IDENTITY,
    };
    let mut mesh = Mesh::default();
    let start = if sides == 4 { 0.5 } else { 0.0 };
    let point = |(radius, height): (f64, f64), side: usize| {
        let around = glam::DVec2::from_angle(TAU * ((side % sides) as f64 + start) / sides as f64) * radius;
        (turn * (around.extend(height) * scale)).as_vec3()
    };
    for (band, side) in
        outline.windows(2).filter(|band| band[0] != band[1]).flat_map(|band| (0..sides).map(move |side| (band, side)))
    {
        let [a, b, c, d] =
            [point(band[0], side), point(band[0], side + 1), point(band[1], side + 1), point(band[1], side)];
        let triangles = [(band[0].0, [a, b, c]), (band[1].0, [a, c, d])];
        mesh.positions
            .extend(triangles.into_iter().filter(|(radius, _)| radius.abs() > 1e-12).flat_map(|(_, corners)| corners));
    }
    mesh.indices = (0..mesh.positions.len() as u32).collect();
    if sides > 4 {
        // A flat cap keeps its edge.
        let axis = (turn * DVec3::Z).as_vec3();
        let is_cap = |vertex: usize| {
            mesh.positions[vertex / 3 * 3..][..3].iter().all(|it| it.dot(axis) == mesh.positions[vertex].dot(axis))
        };
        mesh.normals = mesh.smooth_normals(|vertex| is_cap(vertex).into());
    }
    Ok(Some(Mesh { colours: display_colours(prim, mesh.positions.len())?, ..mesh }))
}
