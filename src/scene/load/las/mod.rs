//! LAS and LAZ surveys.

mod claims;
mod decoder;

use std::io::{self, Read, Seek};

use glam::DVec3;

use self::decoder::Decoder;
use super::cloud::{byte_colours, cloud};
use super::input::Input;
use super::vertices::Positions;
use crate::scene::error::invalid;
use crate::scene::map::GeoKeys;
use crate::scene::{Fault, Georeference, Projection, Scene, Unit, limits};
use crate::up_axis::UpAxis;

const BATCH_BYTES: u64 = 1 << 22;
/// Where a record of any point format has its classification flags.
const FLAGS_BYTE: usize = 15;

/// Fills a buffer with the next points' records.
type Fill = Box<dyn FnMut(&mut [u8]) -> io::Result<()>>;

pub fn read(mut input: Input) -> Result<Scene, Fault> {
    let count = claims::check(&mut input)?;
    // Only decoding shows whether a compressed file has the points that it claims. Real ones take over a byte each.
    let expected = count.min(input.length() as usize);
    input.reader.rewind()?;
    let header = las::Header::new(&mut input.reader).map_err(fault)?;
    let (projection, unit) = projection(&header);
    let (format, mut batch) = (*header.point_format(), las::PointDataBuilder::new().for_header(&header).build());
    let mut fill: Fill = if format.is_compressed {
        let mut decoder = Decoder::new(input.reader, claims::coding(&header)?).map_err(|error| fault(error.into()))?;
        Box::new(move |records| decoder.fill(records))
    } else {
        Box::new(move |records| input.reader.read_exact(records))
    };
    let mut positions = Positions::with_capacity(expected)?;
    let mut intensities: Vec<f32> = limits::reserve(expected)?;
    let mut colours: Vec<[u16; 3]> = limits::reserve(if format.has_color { expected } else { 0 })?;
    // The format defines a withheld point as deleted. In LAS 1.0 the flag's bit is a part of the class.
    let withheld = match format.is_extended {
        true => 1 << 2,
        false => u8::from(header.version() > las::Version::new(1, 0)) << 7,
    };
    let mut unread = count as u64;
    while unread > 0 {
        let wanted = (BATCH_BYTES / u64::from(format.len())).min(unread);
        unread -= wanted;
        fill(batch.resize_for(wanted as usize))?;
        let is_kept = |index: usize| batch.raw_bytes()[index * batch.record_len() + FLAGS_BYTE] & withheld == 0;
        let xyz = batch.x().zip(batch.y()).zip(batch.z());
        kept(xyz, is_kept).for_each(|((x, y), z)| positions.push(DVec3::new(x, y, z)));
        intensities.extend(kept(batch.intensity(), is_kept).map(f32::from));
        colours.extend(kept(batch.rgb().into_iter().flatten(), is_kept).map(<[u16; 3]>::from));
    }
    let (origin, positions) = positions.finish();
    let scene = Scene::of_plain_mesh(cloud(positions, byte_colours(&colours), &intensities), origin, UpAxis::Z);
    let georeference = projection.map(|projection| Georeference::of(Some(projection)));
    Ok(Scene { georeference, unit: unit.map_or(Unit::default(), Unit::stated), ..scene })
}

/// The survey's projection, from well-known text or else from GeoTIFF's keys, and the metres in its unit.
fn projection(header: &las::Header) -> (Option<Projection>, Option<f64>) {
    let record =
        |id: u16| header.all_vlrs().find(|record| record.record_id == id).map_or(&[][..], |record| &record.data);
    let directory = Vec::from_iter(record(34735).as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)));
    let doubles = Vec::from_iter(record(34736).as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)));
    let keys = GeoKeys { directory: &directory, doubles: &doubles };
    let projection = Projection::of_text(&String::from_utf8_lossy(record(2112))).or_else(|| keys.projection());
    let unit = projection.as_ref().and_then(|projection| projection.metres).or(keys.horizontal_unit());
    (projection, unit)
}

fn kept<T>(values: impl Iterator<Item = T>, is_kept: impl Fn(usize) -> bool) -> impl Iterator<Item = T> {
    values.enumerate().filter_map(move |(index, value)| is_kept(index).then_some(value))
}

fn fault(error: las::Error) -> Fault {
    match error {
        las::Error::Io(error) | las::Error::LasZipError(laz::LasZipError::IoError(error)) => error.into(),
        error => invalid!("this is not valid LAS: {error}"),
    }
}
