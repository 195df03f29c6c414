//! Checks what the `las` and `laz` crates take on trust: they allocate whatever a file claims, and index by it.

use std::io::{Read, Seek, SeekFrom};

use laz::laszip::ChunkTable;

use super::fault;
use crate::scene::error::{invalid, require};
use crate::scene::load::input::Input;
use crate::scene::{Fault, limits};

/// How the compression record begins in the oldest files, which are one chunk with no table.
const UNCHUNKED: [u8; 2] = [1, 0];

/// The number of points, once the file has room for all that it claims.
pub fn check(input: &mut Input) -> Result<usize, Fault> {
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
    if las::point::Format::new(header.point_data_record_format).map_err(fault)?.is_compressed {
        check_compressed(input, start, count)?;
    } else {
        let room = input.length().saturating_sub(start) / record_bytes.max(1);
        require!(count <= room, "the header claims {count} points, and the file has room for {room}");
    }
    Ok(count as usize)
}

/// How the points are compressed. A file without chunks may give them any size, which must not be acted on.
pub fn coding(header: &las::Header) -> Result<laz::LazVlr, Fault> {
    const CHUNK_SIZE: std::ops::Range<usize> = 12..16;
    let record = header.all_vlrs().find(|record| las::laz::is_laszip_vlr(record));
    let mut bytes = record.ok_or_else(|| invalid!("the compression record is missing"))?.data.clone();
    if bytes.starts_with(&UNCHUNKED) && bytes.len() >= CHUNK_SIZE.end {
        bytes[CHUNK_SIZE].copy_from_slice(&i32::MAX.to_le_bytes());
    }
    laz::LazVlr::from_buffer(bytes).map_err(|error| fault(error.into()))
}

fn check_compressed(input: &mut Input, start: u64, count: u64) -> Result<(), Fault> {
    input.reader.rewind()?;
    let header = las::Header::new(&mut input.reader).map_err(fault)?;
    let (coding, format) = (coding(&header)?, header.point_format());
    let kinds = |items: &[laz::LazItem]| items.iter().map(|item| (item.item_type(), item.size())).collect::<Vec<_>>();
    let format_id = format.to_u8().map_err(fault)? & 0x3f;
    let expected = laz::LazItemRecordBuilder::default_for_point_format_id(format_id, format.extra_bytes)
        .map_err(|error| invalid!("{error}"))?;
    require!(kinds(coding.items()) == kinds(&expected), "the compressed fields do not match the point format");
    // Each chunk begins with one raw point.
    let record_bytes = u64::from(format.len());
    if header.all_vlrs().any(|record| las::laz::is_laszip_vlr(record) && record.data.starts_with(&UNCHUNKED)) {
        require!(!format.is_extended, "the compression record is damaged");
        return check_stream(input, start + record_bytes);
    }
    let table = chunk_table(input, &coding, start, count)?;
    if format.is_extended {
        let optional = [format.has_color, format.has_nir, format.has_waveform].map(u64::from).iter().sum::<u64>();
        return check_layers(input, start + 8, count, record_bytes, 9 + optional + u64::from(format.extra_bytes));
    }
    let (mut offset, lengths) = (start + 8 + record_bytes, table.as_ref().iter().map(|chunk| chunk.byte_count));
    check_stream(input, offset)?;
    for length in lengths.take(table.len().saturating_sub(1)) {
        offset = offset.saturating_add(length);
        check_stream(input, offset)?;
    }
    Ok(())
}

/// Empty if the file has none, which only chunks of one size can do without.
fn chunk_table(input: &mut Input, coding: &laz::LazVlr, start: u64, count: u64) -> Result<ChunkTable, Fault> {
    // A writer that could not seek puts the table's offset at the very end.
    let mut offset = u64::from_le_bytes(bytes_at(input, start)?);
    if offset.cast_signed() <= start.cast_signed() {
        offset = u64::from_le_bytes(bytes_at(input, input.length() - 8)?);
    }
    if let Ok(chunks) = bytes_at(input, offset.saturating_add(4)).map(u32::from_le_bytes) {
        let most = (count + 1).min(input.length());
        require!(u64::from(chunks) <= most, "the table of {chunks} compressed chunks is damaged");
        check_stream(input, offset + 8)?;
    }
    input.reader.seek(SeekFrom::Start(start))?;
    let table = ChunkTable::read_from(&mut input.reader, coding);
    if !coding.uses_variable_size_chunks() {
        return Ok(table.unwrap_or_default());
    }
    let table = table.map_err(|error| fault(error.into()))?;
    let listed = table.as_ref().iter().map(|chunk| chunk.point_count).fold(0, u64::saturating_add);
    require!(count <= listed, "the header claims {count} points, and the compressed chunks hold {listed}");
    Ok(table)
}

/// After its raw point, a layered chunk has its count of points, the sizes of its layers, and those layers.
fn check_layers(input: &mut Input, mut offset: u64, count: u64, record_bytes: u64, layers: u64) -> Result<(), Fault> {
    let mut points = 0;
    while points < count {
        points += u64::from(u32::from_le_bytes(bytes_at(input, offset + record_bytes)?));
        let mut sizes = vec![[0; 4]; layers as usize];
        input.reader.read_exact(sizes.as_flattened_mut())?;
        offset += record_bytes + 4 + 4 * layers;
        for size in sizes.into_iter().map(u32::from_le_bytes).filter(|size| *size > 0) {
            check_stream(input, offset)?;
            offset += u64::from(size);
        }
        require!(offset <= input.length(), "the file is cut short");
    }
    Ok(())
}

/// An arithmetic decoder's value must lie inside its interval, and these four bytes alone start it outside.
fn check_stream(input: &mut Input, offset: u64) -> Result<(), Fault> {
    require!(!matches!(bytes_at(input, offset), Ok([0xFF, 0xFF, 0xFF, 0xFF])), "the data at byte {offset} is damaged");
    Ok(())
}

fn bytes_at<const N: usize>(input: &mut Input, offset: u64) -> Result<[u8; N], Fault> {
    require!(offset < input.length(), "the file is cut short");
    let mut bytes = [0; N];
    input.reader.seek(SeekFrom::Start(offset))?;
    input.reader.read_exact(&mut bytes)?;
    Ok(bytes)
}
