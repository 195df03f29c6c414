//! STL, binary and text. The stored normals are often wrong, so triangles are shaded flat.

use std::io::{BufRead, Cursor};

use glam::{DVec3, Vec3};

use super::input::{Input, keyword, number};
use super::vertices::Positions;
use crate::progress::Progress;
use crate::scene::error::require;
use crate::scene::{Fault, Mesh, Scene, limits};
use crate::up_axis::UpAxis;

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: u64 = 50;

pub fn read(mut input: Input, progress: &Progress) -> Result<Scene, Fault> {
    let length = input.length();
    let start = input.reader.fill_buf()?;
    let count = start.get(80..).and_then(|rest| rest.first_chunk()).map(|&count| u64::from(u32::from_le_bytes(count)));
    // Binary files often start with "solid" too, so the length decides first.
    let is_exact = count.is_some_and(|count| HEADER_BYTES as u64 + count * TRIANGLE_BYTES == length);
    let letters: Vec<u8> = start.iter().take(1024).filter(|&&byte| byte != 0).map(u8::to_ascii_lowercase).collect();
    let is_text = letters.windows(5).any(|word| word == b"solid") && letters.windows(5).any(|word| word == b"facet");
    // Magics names its colours in the title, and VisCAM sets the top bit of a triangle's last word.
    let mut triangles = start.get(HEADER_BYTES..).unwrap_or_default().chunks_exact(TRIANGLE_BYTES as usize);
    let has_colours =
        is_exact && (letters.windows(6).any(|word| word == b"color=") || triangles.any(|it| it[49] >= 0x80));
    let (origin, positions) = match count {
        Some(count) if is_exact || !is_text => (DVec3::ZERO, binary(input, count, progress)?),
        _ => text(input.into_text()?)?.finish(),
    };
    let mesh = Mesh { indices: (0..positions.len() as u32).collect(), positions, ..Mesh::default() };
    let mut scene = Scene::of_plain_mesh(mesh, origin, UpAxis::Z);
    if has_colours {
        scene.warn("the triangles' colours are left out: STL has no standard for them");
    }
    Ok(scene)
}

fn binary(input: Input, count: u64, progress: &Progress) -> Result<Vec<Vec3>, Fault> {
    let room = (input.length() - HEADER_BYTES as u64) / TRIANGLE_BYTES;
    require!(count <= room, "the header claims {count} triangles, and the file has room for {room}");
    let mut positions = limits::reserve(limits::check(3 * count, limits::MAX_POINTS, "vertices")?)?;
    let mut bytes = input.into_bytes()?;
    // Or stl_io may take the title for the start of a text file.
    bytes.iter_mut().take(80).for_each(|byte| *byte = b'\n');
    for triangle in stl_io::create_stl_reader(&mut Cursor::new(bytes))? {
        progress.check()?;
        positions.extend(triangle?.vertices.map(|vertex| Vec3::from(vertex.0)));
    }
    Ok(positions)
}

/// stl_io reads text only as f32, and only up to the end of the first solid.
fn text(mut input: Input) -> Result<Positions, Fault> {
    let (mut positions, mut corners, mut is_closed) = (Positions::default(), 0, false);
    while let Some(line) = input.line()? {
        let (word, rest) = keyword(&line);
        let mut read_line = || {
            if word.eq_ignore_ascii_case("vertex") {
                let values = rest.split_whitespace().map(number).collect::<Result<Vec<_>, _>>()?;
                require!(values.len() == 3, "a vertex has {} coordinates", values.len());
                positions.push(DVec3::from_slice(&values));
                (corners, is_closed) = (corners + 1, false);
            } else if word.eq_ignore_ascii_case("endfacet") {
                require!(corners == 3, "a facet has {corners} vertices");
                (corners, is_closed) = (0, false);
            } else if word.eq_ignore_ascii_case("endsolid") {
                is_closed = corners == 0;
            }
            Ok(())
        };
        read_line().map_err(|fault| fault.within(format_args!("line {}", input.line_number)))?;
    }
    require!(is_closed, "the file is cut short, or is not STL: it has no \"endsolid\"");
    Ok(positions)
}
