//! A TIFF's samples, thinned to what can be drawn, and where they lie on a map.

use std::io::{Read, Seek};

use glam::{DAffine2, DVec2, UVec2};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError};

use crate::progress::Progress;
use crate::scene::error::{invalid, require};
use crate::scene::map::GeoKeys;
use crate::scene::{Fault, Projection, limits};

const MOST_CELLS: u64 = 4 << 30;
/// Of one strip or tile, decoded.
const MOST_CHUNK_BYTES: usize = 2 << 30;

pub struct Tiff<R: Read + Seek> {
    decoder: Decoder<R>,
    pub size: UVec2,
    pub colour: ColorType,
    pub no_data: Option<f64>,
    /// From a place in the raster, whose first cell spans 0 to 1.
    pub map_from_cell: Option<DAffine2>,
    pub projection: Option<Projection>,
    pub is_in_degrees: bool,
    /// Metres in a unit across the map, and in one of height, where the file says.
    pub units: [Option<f64>; 2],
}

impl<R: Read + Seek> Tiff<R> {
    pub fn open(reader: R) -> Result<Self, Fault> {
        let mut decoder = Decoder::new(reader).map_err(fault)?;
        let size = UVec2::from(decoder.dimensions().map_err(fault)?);
        limits::check(size.as_u64vec2().element_product(), MOST_CELLS, "cells")?;
        let mut doubles = |tag| decoder.get_tag_f64_vec(tag).unwrap_or_default();
        let [scale, tie, matrix, doubles] =
            [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag, Tag::GeoDoubleParamsTag]
                .map(&mut doubles);
        let directory = decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default();
        let keys = GeoKeys { directory: &directory, doubles: &doubles };
        let map_from_cell = match (&scale[..], &tie[..], &matrix[..]) {
            (&[across, down, ..], &[column, row, _, x, y, ..], _) => Some(
                DAffine2::from_scale_angle_translation(DVec2::new(across, -down), 0.0, DVec2::new(x, y))
                    * DAffine2::from_translation(-DVec2::new(column, row)),
            ),
            (.., &[a, b, _, x, c, d, _, y, ..]) => Some(DAffine2::from_cols_array(&[a, c, b, d, x, y])),
            _ => None,
        };
        let is_sound = map_from_cell.is_none_or(|it| it.is_finite() && it.matrix2.determinant().is_normal());
        require!(is_sound, "its place on the map is damaged: the cells have no size");
        let to_corner = DAffine2::from_translation(DVec2::splat(if keys.is_pixel_point() { -0.5 } else { 0.0 }));
        let no_data = decoder.get_tag_ascii_string(Tag::GdalNodata).ok();
        let citation = decoder.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default();
        let mut roomy = Limits::default();
        (roomy.decoding_buffer_size, roomy.intermediate_buffer_size) = (MOST_CHUNK_BYTES, MOST_CHUNK_BYTES);
        Ok(Self {
            size,
            colour: decoder.colortype().map_err(fault)?,
            no_data: no_data.and_then(|text| text.trim_matches(['\0', ' ']).parse().ok()),
            map_from_cell: map_from_cell.map(|it| it * to_corner),
            projection: keys.projection().or_else(|| Projection::of_text(&citation)),
            is_in_degrees: keys.is_in_degrees(),
            units: [keys.horizontal_unit(), keys.vertical_unit()],
            decoder: decoder.with_limits(roomy),
        })
    }

    pub fn bands(&self) -> usize {
        self.colour.num_samples().into()
    }

    /// The size when only every `step`-th row and column is kept.
    pub fn thinned(&self, step: u32) -> UVec2 {
        self.size.map(|side| side.div_ceil(step))
    }

    /// Gives `take` the index in the thinned raster, the band and the value of each sample that is kept.
    pub fn for_each(
        &mut self,
        step: u32,
        progress: &Progress,
        mut take: impl FnMut(usize, usize, f64),
    ) -> Result<(), Fault> {
        let is_planar = self.decoder.get_tag_unsigned::<u16>(Tag::PlanarConfiguration).is_ok_and(|layout| layout == 2);
        let (planes, interleaved) = if is_planar { (self.bands(), 1) } else { (1, self.bands()) };
        let chunk = UVec2::from(self.decoder.chunk_dimensions()).max(UVec2::ONE);
        let (across, down) = (self.size.x.div_ceil(chunk.x), self.size.y.div_ceil(chunk.y));
        let (per_plane, width) = (across as usize * down as usize, self.thinned(step).x as usize);
        for index in 0..planes * per_plane {
            progress.check()?;
            let within = (index % per_plane) as u32;
            let corner = UVec2::new(within % across, within / across) * chunk;
            let extent = chunk.min(self.size - corner);
            let kept = |start: u32, count: u32| (start.next_multiple_of(step) - start..count).step_by(step as usize);
            if kept(corner.y, extent.y).next().is_none() {
                continue;
            }
            let samples = self.decoder.read_chunk(index as u32).map_err(fault)?;
            let (length, value) = reader_of(&samples);
            require!(
                length >= extent.element_product() as usize * interleaved,
                "its samples of {:?} are not supported",
                self.colour
            );
            for (row, column) in
                kept(corner.y, extent.y).flat_map(|row| kept(corner.x, extent.x).map(move |column| (row, column)))
            {
                let cell = ((corner.y + row) / step) as usize * width + ((corner.x + column) / step) as usize;
                let first = (row as usize * extent.x as usize + column as usize) * interleaved;
                (0..interleaved).for_each(|band| take(cell, index / per_plane + band, value(first + band)));
            }
        }
        Ok(())
    }
}

/// How many samples there are, and each as a number.
fn reader_of(samples: &DecodingResult) -> (usize, Box<dyn Fn(usize) -> f64 + '_>) {
    macro_rules! by_kind {
        ($($kind:ident)*) => {
            match samples {
                $(DecodingResult::$kind(values) => (values.len(), Box::new(|index| values[index] as f64)),)*
                DecodingResult::F16(values) => (values.len(), Box::new(|index| values[index].to_f64())),
                DecodingResult::F64(values) => (values.len(), Box::new(|index| values[index])),
            }
        };
    }
    by_kind!(U8 U16 U32 U64 F32 I8 I16 I32 I64)
}

fn fault(error: TiffError) -> Fault {
    match error {
        TiffError::IoError(error) => error.into(),
        TiffError::UnsupportedError(cause) => {
            invalid!(
                "this kind of TIFF is not supported ({cause}); save it as plain values or RGB, with deflate or LZW"
            )
        }
        error => invalid!("this is not a valid TIFF: {error}"),
    }
}
