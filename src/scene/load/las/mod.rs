//! LAS and LAZ surveys.

mod claims;
mod decoder;

use std::io::{self, Read, Seek};

use glam::{DVec3, Vec3, vec3};

use self::decoder::Decoder;
use super::input::Input;
use super::vertices::Positions;
use crate::scene::error::invalid;
use crate::scene::{Fault, Mesh, Scene, Topology, limits};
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
    let (format, mut batch) = (*header.point_format(), las::PointDataBuilder::new().for_header(&header).build());
    let mut fill: Fill = if format.is_compressed {
        let mut decoder = Decoder::new(input.reader, claims::coding(&header)?).map_err(|error| fault(error.into()))?;
        Box::new(move |records| decoder.fill(records))
    } else {
        Box::new(move |records| input.reader.read_exact(records))
    };
    let mut positions = Positions::with_capacity(expected)?;
    let mut intensities: Vec<u16> = limits::reserve(expected)?;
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
        intensities.extend(kept(batch.intensity(), is_kept));
        colours.extend(kept(batch.rgb().into_iter().flatten(), is_kept).map(<[u16; 3]>::from));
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

fn kept<T>(values: impl Iterator<Item = T>, is_kept: impl Fn(usize) -> bool) -> impl Iterator<Item = T> {
    values.enumerate().filter_map(move |(index, value)| is_kept(index).then_some(value))
}

fn fault(error: las::Error) -> Fault {
    match error {
        las::Error::Io(error) | las::Error::LasZipError(laz::LasZipError::IoError(error)) => error.into(),
        error => invalid!("this is not valid LAS: {error}"),
    }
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
