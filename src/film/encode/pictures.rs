//! A folder of numbered PNG pictures. Each appears under its name only once it is whole.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::sync::{Mutex, PoisonError};
use std::{fs, io, panic, thread};

use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError, RgbaImage};

use crate::files;
use crate::film::error::FilmError;
use crate::film::settings::Numbered;

/// Each holds a frame in memory, and more would only wait for the adapter.
const MOST_ENCODERS: usize = 8;

pub struct Pictures {
    folder: PathBuf,
}

impl Pictures {
    pub fn open(folder: &Path) -> Result<Self, FilmError> {
        let made = match folder.exists() && !folder.is_dir() {
            true => Err(io::Error::other("it is a file, not a folder")),
            false => fs::create_dir_all(folder),
        };
        made.map_err(|error| FilmError::writing(folder, &error))?;
        Ok(Self { folder: folder.to_owned() })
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
        let file = self.folder.join(name_of(number));
        files::write_atomically(&file, |out| encode_png(&picture, out))
            .map_err(|error| FilmError::writing(&file, &error))
    }
}

fn encode_png(picture: &RgbaImage, out: &mut dyn io::Write) -> io::Result<()> {
    let mut opaque = Vec::new();
    opaque.try_reserve_exact(picture.len() / 4)?;
    opaque.extend(picture.as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue]));
    PngEncoder::new_with_quality(out, CompressionType::Fast, FilterType::Adaptive)
        .write_image(opaque.as_flattened(), picture.width(), picture.height(), ExtendedColorType::Rgb8)
        .map_err(|error| match error {
            ImageError::IoError(error) => error,
            other => io::Error::other(other),
        })
}

fn name_of(number: u64) -> String {
    format!("frame_{number:06}.png")
}

/// The pictures of these frames that the folder has.
pub fn existing(folder: &Path, frames: &Range<u64>) -> Vec<PathBuf> {
    let number =
        |entry: fs::DirEntry| entry.file_name().to_str()?.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok();
    let numbers = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(number);
    let files = numbers.filter(|number: &u64| frames.contains(number)).map(|number| folder.join(name_of(number)));
    files.filter(|file| file.exists()).collect()
}

/// Tools that read the folder would play such frames as the end of this film.
pub fn leftover_warning(folder: &Path, frame_count: u64) -> Option<String> {
    let first = folder.join(name_of(frame_count));
    first.exists().then(|| format!("{} and any frames after it are left from a longer film", first.display()))
}
