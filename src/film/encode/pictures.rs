//! A folder of numbered pictures. Each appears under its name only once it is whole.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::sync::{Mutex, PoisonError};
use std::{fs, io, panic, thread};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, ExtendedColorType, ImageEncoder, ImageError};

use crate::files;
use crate::film::error::FilmError;
use crate::film::settings::{Numbered, PictureFormat};

/// Each holds a frame in memory, and more would only wait for the adapter.
const MOST_ENCODERS: usize = 8;

pub struct Pictures {
    folder: PathBuf,
    format: PictureFormat,
}

impl Pictures {
    pub fn open(folder: &Path, format: PictureFormat) -> Result<Self, FilmError> {
        let made = match folder.exists() && !folder.is_dir() {
            true => Err(io::Error::other("it is a file, not a folder")),
            false => fs::create_dir_all(folder),
        };
        made.map_err(|error| FilmError::writing(folder, &error))?;
        Ok(Self { folder: folder.to_owned(), format })
    }

    pub fn write_all(&self, frames: Receiver<Numbered>) -> Result<(), FilmError> {
        let frames = Mutex::new(Some(frames));
        let queue = || frames.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || queue().as_ref()?.recv().ok();
        // One failure hangs up, which stops the drawing and the other encoders.
        let encode =
            || std::iter::from_fn(next).try_for_each(|frame| self.write(frame)).inspect_err(|_| *queue() = None);
        let encoders = thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2).min(MOST_ENCODERS));
        thread::scope(|scope| {
            let running: Vec<_> = (0..encoders).map(|_| scope.spawn(encode)).collect();
            running.into_iter().try_for_each(|one| one.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
        })
    }

    fn write(&self, (number, picture): Numbered) -> Result<(), FilmError> {
        let file = self.folder.join(name_of(number, self.format));
        let encode = if self.format == PictureFormat::Png { encode_png } else { encode_exr };
        files::write_atomically(&file, |out| encode(&picture, out)).map_err(|error| FilmError::writing(&file, &error))
    }
}

fn encode_png(picture: &DynamicImage, out: &mut dyn io::Write) -> io::Result<()> {
    let (pixels, mut opaque) = (picture.as_bytes().as_chunks().0, Vec::new());
    opaque.try_reserve_exact(pixels.len())?;
    opaque.extend(pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]));
    PngEncoder::new_with_quality(out, CompressionType::Fast, FilterType::Adaptive)
        .write_image(opaque.as_flattened(), picture.width(), picture.height(), ExtendedColorType::Rgb8)
        .map_err(io_error)
}

fn encode_exr(picture: &DynamicImage, out: &mut dyn io::Write) -> io::Result<()> {
    let mut bytes = io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::OpenExr).map_err(io_error)?;
    out.write_all(bytes.get_ref())
}

fn io_error(error: ImageError) -> io::Error {
    match error {
        ImageError::IoError(error) => error,
        other => io::Error::other(other),
    }
}

fn name_of(number: u64, format: PictureFormat) -> String {
    format!("frame_{number:06}.{}", format.extension())
}

/// The pictures of these frames that the folder has.
pub fn existing(folder: &Path, format: PictureFormat, frames: &Range<u64>) -> Vec<PathBuf> {
    let number =
        |entry: fs::DirEntry| entry.file_name().to_str()?.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok();
    let numbers = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(number);
    let files =
        numbers.filter(|number: &u64| frames.contains(number)).map(|number| folder.join(name_of(number, format)));
    files.filter(|file| file.exists()).collect()
}

/// Tools that read the folder would play such frames as the end of this film.
pub fn leftover_warning(folder: &Path, format: PictureFormat, frame_count: u64) -> Option<String> {
    let first = folder.join(name_of(frame_count, format));
    first.exists().then(|| format!("{} and any frames after it are left from a longer film", first.display()))
}
