//! What tells a player that a picture or a video goes all round. ffmpeg passes this on, but cannot add it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::film::settings::Projection;

/// The box of Spherical Video, version 1.
const SPHERICAL_UUID: u128 = 0xffcc8263_f855_4a93_8814_587a02521fdd;
const RDF: &str = "xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"";

fn elements(prefix: &str, values: &[(&str, &str)]) -> String {
    values.iter().map(|(name, value)| format!("<{prefix}:{name}>{value}</{prefix}:{name}>")).collect()
}

/// Photo Sphere's.
pub fn xmp(size: [u32; 2]) -> String {
    let [width, height] = size.map(|side| side.to_string());
    let values = [
        ("ProjectionType", "equirectangular"),
        ("UsePanoramaViewer", "True"),
        ("FullPanoWidthPixels", &width),
        ("FullPanoHeightPixels", &height),
        ("CroppedAreaImageWidthPixels", &width),
        ("CroppedAreaImageHeightPixels", &height),
        ("CroppedAreaLeftPixels", "0"),
        ("CroppedAreaTopPixels", "0"),
    ];
    format!(
        "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"><rdf:RDF {RDF}><rdf:Description rdf:about=\"\" \
         xmlns:GPano=\"http://ns.google.com/photos/1.0/panorama/\">{}</rdf:Description></rdf:RDF></x:xmpmeta>",
        elements("GPano", &values)
    )
}

/// Adds to the first track of an MP4 or MOV file whose index comes last, so that no offset in that changes.
pub fn mark(file: &mut File, projection: Projection) -> io::Result<()> {
    let mut values = vec![
        ("Spherical", "true"),
        ("Stitched", "true"),
        ("StitchingSoftware", "flypath"),
        ("ProjectionType", "equirectangular"),
    ];
    values.extend((projection == Projection::EquirectStereo).then_some(("StereoMode", "top-bottom")));
    let text = format!(
        "<?xml version=\"1.0\"?><rdf:SphericalVideo {RDF} xmlns:GSpherical=\"http://ns.google.com/videos/1.0/spherical/\">\
         {}</rdf:SphericalVideo>",
        elements("GSpherical", &values)
    );
    let added = 24 + text.len() as u32;
    let movie = find_box(file, 0, b"moov")?;
    let track = find_box(file, movie.0 + 8, b"trak")?;
    let mut rest = Vec::new();
    file.seek(SeekFrom::Start(track.0 + track.1))?;
    file.read_to_end(&mut rest)?;
    file.seek(SeekFrom::Start(track.0 + track.1))?;
    file.write_all(
        &[&added.to_be_bytes()[..], b"uuid", &SPHERICAL_UUID.to_be_bytes(), text.as_bytes(), &rest].concat(),
    )?;
    [movie, track].into_iter().try_for_each(|(start, length)| {
        file.seek(SeekFrom::Start(start))?;
        file.write_all(&(length as u32 + added).to_be_bytes())
    })
}

/// The start and the length of the first box of a kind, from `start` on.
fn find_box(file: &mut File, mut start: u64, kind: &[u8; 4]) -> io::Result<(u64, u64)> {
    loop {
        let (mut short, mut name, mut long) = ([0; 4], [0; 4], [0; 8]);
        file.seek(SeekFrom::Start(start))?;
        [&mut short[..], &mut name, &mut long].into_iter().try_for_each(|field| file.read_exact(field))?;
        let length = match u32::from_be_bytes(short) {
            1 => u64::from_be_bytes(long),
            short => short.into(),
        };
        if name == *kind {
            return Ok((start, length));
        }
        start = start.saturating_add(length.max(8));
    }
}
