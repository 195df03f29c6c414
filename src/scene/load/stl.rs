//! STL, binary and text. The stored normals are often wrong, so triangles are shaded flat.

use std::io::{BufRead, Read};

use glam::{DVec3, Vec3};

use rayon::prelude::*;

use super::input::{Input, keyword, number};
use super::vertices::Positions;
use crate::scene::error::require;
use crate::scene::{Fault, Mesh, Scene, limits};
use crate::up_axis::UpAxis;

const HEADER_BYTES: usize = 84;
const TRIANGLE_BYTES: u64 = 50;

/// The triangles that one core welds at a time.
const BLOCK_TRIANGLES: usize = 1 << 16;

pub fn read(mut input: Input) -> Result<Scene, Fault> {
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
    let (origin, mesh) = match count {
        Some(count) if is_exact || !is_text => (DVec3::ZERO, binary(input, count)?),
        _ => {
            let (origin, positions) = text(input.into_text()?)?.finish();
            (origin, welded(positions.into_iter()))
        }
    };
    let mut scene = Scene::of_plain_mesh(mesh, origin, UpAxis::Z);
    if has_colours {
        scene.warn("the triangles' colours are left out: STL has no standard for them");
    }
    Ok(scene)
}

fn binary(mut input: Input, count: u64) -> Result<Mesh, Fault> {
    let room = (input.length() - HEADER_BYTES as u64) / TRIANGLE_BYTES;
    require!(count <= room, "the header claims {count} triangles, and the file has room for {room}");
    let corners = limits::check(3 * count, limits::MAX_POINTS, "vertices")?;
    let mut mesh = Mesh { indices: limits::reserve(corners)?, ..Mesh::default() };
    input.reader.read_exact(&mut [0; HEADER_BYTES])?;
    let block_bytes = BLOCK_TRIANGLES * TRIANGLE_BYTES as usize;
    let (mut unread, mut buffers, mut parts) =
        ((count * TRIANGLE_BYTES) as usize, [Vec::new(), Vec::new()], Vec::<Mesh>::new());
    // While one buffer is welded, the other is filled and the parts before them are joined on.
    while unread + buffers[0].len() + parts.len() > 0 {
        let ([full, empty], earlier) = (&mut buffers, std::mem::take(&mut parts));
        empty.resize(unread.min(2 * block_bytes * rayon::current_num_threads()), 0);
        unread -= empty.len();
        let join_and_read = || {
            for part in earlier {
                let first = mesh.positions.len() as u32;
                mesh.indices.extend(part.indices.iter().map(|index| first + index));
                mesh.positions.extend(part.positions);
            }
            input.reader.read_exact(empty)
        };
        let read;
        (read, parts) = rayon::join(join_and_read, || full.par_chunks(block_bytes).map(weld_records).collect());
        read?;
        buffers.swap(0, 1);
    }
    Ok(mesh)
}

fn weld_records(records: &[u8]) -> Mesh {
    let corners = records
        .as_chunks::<{ TRIANGLE_BYTES as usize }>()
        .0
        .iter()
        .flat_map(|record| record[12..48].as_chunks::<12>().0);
    welded(corners.map(|corner| Vec3::from(bytemuck::cast::<_, [[u8; 4]; 3]>(*corner).map(f32::from_le_bytes))))
}

/// Triangles that share the corners which come again soon: most of them, since neighbours are written together. That
/// leaves a third of the vertices to store and to draw.
fn welded(corners: impl Iterator<Item = Vec3>) -> Mesh {
    const RECENT_BITS: u32 = 14;
    let (mut mesh, mut recent) = (Mesh::default(), vec![u32::MAX; 1 << RECENT_BITS]);
    mesh.indices.reserve(3 * BLOCK_TRIANGLES);
    corners.for_each(|corner| {
        let mix = |hash: u32, bits: u32| (hash.rotate_left(13) ^ bits).wrapping_mul(0x9e37_79b1);
        let slot =
            &mut recent[(corner.to_array().map(f32::to_bits).into_iter().fold(0, mix) >> (32 - RECENT_BITS)) as usize];
        if mesh.positions.get(*slot as usize) != Some(&corner) {
            *slot = mesh.positions.len() as u32;
            mesh.positions.push(corner);
        }
        mesh.indices.push(*slot);
    });
    mesh
}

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
