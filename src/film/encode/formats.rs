//! One picture as a PNG or an EXR file, with its stamp inside.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use exr::prelude::{Encoding, Image, Layer, LayerAttributes, SpecificChannels, Text, Vec2, WritableImage};

use super::spherical;
use crate::files;
use crate::film::error::FilmError;
use crate::film::picture::Picture;
use crate::film::settings::Projection;
use crate::film::stamp::Stamp;

const STAMP_KEYWORD: &str = "flypath";
const PNG_END: &[u8; 8] = b"IEND\xAE\x42\x60\x82";

pub fn save(picture: &Picture, stamp: &Stamp, file: &Path) -> Result<(), FilmError> {
    files::write_atomically(file, |out| write_picture(picture, stamp, out))
        .map_err(|error| FilmError::writing(file, &error))
}

pub fn write_picture(picture: &Picture, stamp: &Stamp, out: &mut dyn Write) -> io::Result<()> {
    if picture.holds_light() { write_exr(picture, stamp, out) } else { write_png(picture, stamp, out) }
}

fn write_png(picture: &Picture, stamp: &Stamp, out: &mut dyn Write) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, picture.size[0], picture.size[1]);
    encoder.set_color(if stamp.is_transparent { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_compression(png::Compression::Fast);
    encoder.add_text_chunk(STAMP_KEYWORD.to_owned(), stamp.to_text())?;
    if stamp.projection == Projection::Equirect {
        encoder.add_itxt_chunk("XML:com.adobe.xmp".to_owned(), spherical::xmp(picture.size))?;
    }
    let (mut writer, pixels, mut opaque) = (encoder.write_header()?, picture.bytes().as_chunks().0, Vec::new());
    if !stamp.is_transparent {
        opaque.try_reserve_exact(pixels.len())?;
        opaque.extend(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]));
    }
    writer.write_image_data(if stamp.is_transparent { picture.bytes() } else { opaque.as_flattened() })?;
    Ok(writer.finish()?)
}

fn write_exr(picture: &Picture, stamp: &Stamp, out: &mut dyn Write) -> io::Result<()> {
    let (size, mut bytes) = ((picture.size[0] as usize, picture.size[1] as usize), io::Cursor::new(Vec::new()));
    let attributes = LayerAttributes { comments: Text::new_or_none(stamp.to_text()), ..Default::default() };
    let pixel = |Vec2(x, y): Vec2<usize>| picture.get(x as u32, y as u32);
    let written = if stamp.is_transparent {
        let channels = SpecificChannels::rgba(|at| <(f32, f32, f32, f32)>::from(pixel(at)));
        Image::from_layer(Layer::new(size, attributes, Encoding::FAST_LOSSLESS, channels))
            .write()
            .to_buffered(&mut bytes)
    } else {
        let channels = SpecificChannels::rgb(|at| <(f32, f32, f32)>::from(pixel(at).truncate()));
        Image::from_layer(Layer::new(size, attributes, Encoding::FAST_LOSSLESS, channels))
            .write()
            .to_buffered(&mut bytes)
    };
    written.map_err(io::Error::other).and_then(|()| out.write_all(bytes.get_ref()))
}

/// `None` for another program's picture, and for a PNG that a copy has cut short.
pub fn read_stamp(file: &Path) -> Option<Stamp> {
    let mut input = BufReader::new(File::open(Some(file).filter(|file| file.is_file())?).ok()?);
    if files::ending(file) == "exr" {
        let facts = exr::meta::MetaData::read_from_buffered(input, false).ok()?;
        return Stamp::from_text(&facts.headers.first()?.own_attributes.comments.as_ref()?.to_string());
    }
    let mut end = [0; PNG_END.len()];
    input.seek(SeekFrom::End(-8)).and_then(|_| input.read_exact(&mut end)).and_then(|()| input.rewind()).ok()?;
    let reader = png::Decoder::new(input).read_info().ok().filter(|_| end == *PNG_END)?;
    let chunk = reader.info().uncompressed_latin1_text.iter().find(|chunk| chunk.keyword == STAMP_KEYWORD)?;
    Stamp::from_text(&chunk.text).filter(|stamp| stamp.size == <[u32; 2]>::from(reader.info().size()))
}

pub fn load_png(file: &Path) -> Result<Picture, FilmError> {
    let mut reader = image::ImageReader::open(file).map_err(|error| FilmError::reading(file, error))?;
    reader.no_limits();
    Ok(reader.decode().map_err(|error| FilmError::reading(file, error))?.into_rgba8().into())
}
