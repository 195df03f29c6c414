//! COLMAP's binary model, respelled as its text so that one reader serves both.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use crate::exchange::report::{Fault, fail};
use crate::files;
use crate::path::limits::MAX_KEYS;

/// By their numbers, each with the count of its parameters.
const MODELS: [(&str, usize); 18] = [
    ("SIMPLE_PINHOLE", 3),
    ("PINHOLE", 4),
    ("SIMPLE_RADIAL", 4),
    ("RADIAL", 5),
    ("OPENCV", 8),
    ("OPENCV_FISHEYE", 8),
    ("FULL_OPENCV", 12),
    ("FOV", 5),
    ("SIMPLE_RADIAL_FISHEYE", 4),
    ("RADIAL_FISHEYE", 5),
    ("THIN_PRISM_FISHEYE", 12),
    ("RAD_TAN_THIN_PRISM_FISHEYE", 16),
    ("SIMPLE_DIVISION", 4),
    ("DIVISION", 5),
    ("SIMPLE_FISHEYE", 3),
    ("FISHEYE", 4),
    ("EUCM", 6),
    ("EQUIRECTANGULAR", 2),
];
/// Two pixel coordinates and a point's number.
const POINT_BYTES: u64 = 24;
const LONGEST_NAME: u64 = 4096;

struct Reader {
    file: BufReader<File>,
    length: u64,
}

impl Reader {
    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }

    fn id(&mut self) -> io::Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn count(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_le_bytes)
    }

    /// Each after a space.
    fn numbers(&mut self, count: usize) -> io::Result<String> {
        (0..count).map(|_| self.bytes().map(|bytes| format!(" {:?}", f64::from_le_bytes(bytes)))).collect()
    }
}

/// A line for each record of `images.bin` or `cameras.bin`.
fn respell(path: &Path, record: impl Fn(&mut Reader) -> io::Result<String>) -> Result<String, Fault> {
    let failed = |error: io::Error| match error.kind() {
        io::ErrorKind::UnexpectedEof => Fault::new("the file is cut short"),
        _ => Fault::new(files::describe(&error)),
    };
    let file = File::open(path).map_err(failed)?;
    let mut reader = Reader { length: file.metadata().map_err(failed)?.len(), file: BufReader::new(file) };
    let (count, mut text) = (reader.count().map_err(failed)?, String::new());
    if count > MAX_KEYS as u64 {
        fail!("it claims {count} records, and the limit is {MAX_KEYS}");
    }
    for number in 1..=count {
        let line =
            record(&mut reader).map_err(|error| failed(error).within(format_args!("record {number} of {count}")))?;
        // Writing to a string cannot fail.
        let _ = writeln!(text, "{line}");
    }
    Ok(text)
}

pub fn cameras(path: &Path) -> Result<String, Fault> {
    respell(path, |reader| {
        let (id, model) = (reader.id()?, reader.id()?);
        let unknown = || io::Error::other(format!("{model} is not the number of a camera model"));
        let (name, parameters) = MODELS.get(model as usize).ok_or_else(unknown)?;
        Ok(format!("{id} {name} {} {}{}", reader.count()?, reader.count()?, reader.numbers(*parameters)?))
    })
}

pub fn images(path: &Path) -> Result<String, Fault> {
    respell(path, |reader| {
        let (id, pose, camera, mut name) = (reader.id()?, reader.numbers(7)?, reader.id()?, Vec::new());
        reader.file.by_ref().take(LONGEST_NAME).read_until(0, &mut name)?;
        let points = reader.count()?;
        if points > reader.length / POINT_BYTES {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        reader.file.seek_relative((points * POINT_BYTES) as i64)?;
        let name =
            String::from_utf8_lossy(&name).replace(|letter: char| letter.is_control() || "#,;\"".contains(letter), "");
        Ok(format!("{id}{pose} {camera} _{name}"))
    })
}
