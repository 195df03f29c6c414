//! LAS and LAZ surveys.

use std::io::{Read, Seek, SeekFrom};

use glam::{DVec3, Vec3, vec3};

use super::input::Input;
use super::vertices::Positions;
use crate::path::UpAxis;
use crate::scene::error::{invalid, require};
use crate::scene::{Fault, Mesh, Scene, Topology, limits};

const BATCH_BYTES: u64 = 1 << 22;

pub fn read(mut input: Input) -> Result<Scene, Fault> {
    let count = check_sizes(&mut input)?;
    // Only decoding shows whether a compressed file has the points that it claims. Real ones take over a byte each.
    let expected = count.min(input.length() as usize);
    input.reader.rewind()?;
    let mut reader = las::Reader::new(input.reader).map_err(fault)?;
    let format = *reader.header().point_format();
    let mut positions = Positions::with_capacity(expected)?;
    let mut intensities: Vec<u16> = limits::reserve(expected)?;
    let mut colours: Vec<[u16; 3]> = limits::reserve(if format.has_color { expected } else { 0 })?;
    while intensities.len() < count {
        let wanted = (BATCH_BYTES / u64::from(format.len())).min((count - intensities.len()) as u64);
        let batch = reader.read_points(wanted).map_err(fault)?;
        require!(!batch.is_empty(), "the header claims {count} points, and there are {}", intensities.len());
        batch.x().zip(batch.y()).zip(batch.z()).for_each(|((x, y), z)| positions.push(DVec3::new(x, y, z)));
        intensities.extend(batch.intensity());
        colours.extend(batch.rgb().into_iter().flatten().map(<[u16; 3]>::from));
    }
    let (origin, positions) = positions.finish();
    let colours = match colours.as_flattened().iter().max() {
        None | Some(0) => by_height(&positions, &intensities),
        // Colours should fill 16 bits, but many writers store 8.
        Some(&brightest) => {
            let shift = if brightest > 255 { 8 } else { 0 };
            colours.iter().map(|&[r, g, b]| [r, g, b, u16::MAX].map(|channel| (channel >> shift) as u8)).collect()
        }
    };
    let cloud = Mesh { topology: Topology::Points, positions, colours, ..Mesh::default() };
    Ok(Scene::of_plain_mesh(cloud, origin, UpAxis::Z))
}

fn fault(error: las::Error) -> Fault {
    match error {
        las::Error::Io(error) | las::Error::LasZipError(laz::LasZipError::IoError(error)) => error.into(),
        error => invalid!("this is not valid LAS: {error}"),
    }
}

fn bytes_at<const N: usize>(input: &mut Input, offset: u64) -> Result<[u8; N], Fault> {
    require!(offset < input.length(), "the file is cut short");
    let mut bytes = [0; N];
    input.reader.seek(SeekFrom::Start(offset))?;
    input.reader.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// The number of points. The `las` crate allocates whatever a file claims, so each claim is held against its length.
fn check_sizes(input: &mut Input) -> Result<usize, Fault> {
    require!(bytes_at(input, 0)? == *b"LASF", "this is not a LAS or LAZ file: it does not start with \"LASF\"");
    input.reader.rewind()?;
    let header = las::raw::Header::read_from(&mut input.reader).map_err(fault)?;
    let count = match header.number_of_point_records {
        0 => header.large_file.map_or(0, |large| large.number_of_point_records),
        count => u64::from(count),
    };
    limits::check(count, limits::MAX_POINTS, "points")?;
    if let Some(records) = header.evlr {
        let length = u64::from_le_bytes(bytes_at(input, records.start_of_first_evlr.saturating_add(20))?);
        require!(length <= input.length(), "an extended record claims {length} bytes, more than the whole file");
    }
    let (start, record_bytes) = (u64::from(header.offset_to_point_data), u64::from(header.point_data_record_length));
    let format = las::point::Format::new(header.point_data_record_format).map_err(fault)?;
    if !format.is_compressed {
        let room = input.length().saturating_sub(start) / record_bytes.max(1);
        require!(count <= room, "the header claims {count} points, and the file has room for {room}");
        return Ok(count as usize);
    }
    check_compression(input, start, count)?;
    if format.is_extended {
        // Each chunk is a raw point, its count of points, and the sizes of its layers, followed by those layers.
        let optional = [format.has_color, format.has_nir, format.has_waveform].map(u64::from).iter().sum::<u64>();
        let layers = 9 + optional + record_bytes.saturating_sub(u64::from(format.len()));
        let (mut offset, mut points) = (start + 8, 0);
        while points < count {
            offset += record_bytes;
            points += u64::from(u32::from_le_bytes(bytes_at(input, offset)?));
            offset += 4 + 4 * layers;
            for _ in 0..layers {
                let mut size = [0; 4];
                input.reader.read_exact(&mut size)?;
                offset += u64::from(u32::from_le_bytes(size));
            }
            require!(offset <= input.length(), "the file is cut short");
        }
    }
    Ok(count as usize)
}

fn check_compression(input: &mut Input, start: u64, count: u64) -> Result<(), Fault> {
    input.reader.rewind()?;
    let header = las::Header::new(&mut input.reader).map_err(fault)?;
    let items = header.laz_vlr().map_err(fault)?;
    let kinds = |items: &[laz::LazItem]| items.iter().map(|item| (item.item_type(), item.size())).collect::<Vec<_>>();
    let format = header.point_format();
    let expected = laz::LazItemRecordBuilder::default_for_point_format_id(
        format.to_u8().map_err(fault)? & 0x3f,
        format.extra_bytes,
    )
    .map_err(|error| invalid!("{error}"))?;
    require!(kinds(items.items()) == kinds(&expected), "the compressed fields do not match the point format");
    // A writer that could not seek puts the table's offset at the very end. The oldest files have no table at all.
    let mut table = u64::from_le_bytes(bytes_at(input, start)?);
    if table.cast_signed() <= start.cast_signed() {
        table = u64::from_le_bytes(bytes_at(input, input.length() - 8)?);
    }
    if let Ok(chunks) = bytes_at(input, table.saturating_add(4)).map(u32::from_le_bytes) {
        require!(
            u64::from(chunks) <= (count + 1).min(input.length()),
            "the table of {chunks} compressed chunks is damaged"
        );
    }
    if items.uses_variable_size_chunks() {
        // The decoder looks each chunk up in the table, and trusts that it is there.
        input.reader.seek(SeekFrom::Start(start))?;
        let table =
            laz::laszip::ChunkTable::read_from(&mut input.reader, &items).map_err(|error| fault(error.into()))?;
        let listed = table.as_ref().iter().map(|chunk| chunk.point_count).fold(0, u64::saturating_add);
        require!(count <= listed, "the header claims {count} points, and the compressed chunks hold {listed}");
    }
    Ok(())
}

/// Colours for a survey that has none: a tint by height, lightened by the strength of the return.
fn by_height(positions: &[Vec3], intensities: &[u16]) -> Vec<[u8; 4]> {
    const TINTS: [Vec3; 4] =
        [vec3(84., 128., 150.), vec3(122., 170., 124.), vec3(222., 196., 128.), vec3(250., 240., 226.)];
    let height = spread(positions.iter().map(|position| position.z));
    let strength = spread(intensities.iter().map(|&intensity| f32::from(intensity)));
    let colour = |(position, &intensity): (&Vec3, &u16)| {
        let level = height(position.z) * 2.999;
        let tint = TINTS[level as usize].lerp(TINTS[level as usize + 1], level.fract());
        (tint * (0.6 + 0.4 * strength(f32::from(intensity)))).extend(255.0).to_array().map(|channel| channel as u8)
    };
    positions.iter().zip(intensities).map(colour).collect()
}

/// A map from the range of most of these values to 0..=1.
fn spread(values: impl ExactSizeIterator<Item = f32>) -> impl Fn(f32) -> f32 {
    let step = values.len() / 5000 + 1;
    let mut sample: Vec<f32> = values.step_by(step).collect();
    sample.sort_unstable_by(f32::total_cmp);
    let [low, high] = [1, 49].map(|fiftieths| sample.get(sample.len() * fiftieths / 50).copied().unwrap_or(0.0));
    move |value| if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.7 }
}
