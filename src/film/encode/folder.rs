//! A folder of numbered pictures. Each appears under its name only once it is whole.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{self, Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
use std::{fs, io, panic, thread};

use xxhash_rust::xxh3::xxh3_64;

use super::formats;
use crate::files;
use crate::film::error::FilmError;
use crate::film::picture::Numbered;
use crate::film::settings::PictureFormat;
use crate::film::stamp::Stamp;

/// Each holds a frame in memory, and more would only wait for the adapter.
const MOST_ENCODERS: usize = 8;
/// The frames of a video that was never finished are kept this long, and only while the disk has this much room.
const KEPT_FOR: Duration = Duration::from_secs(7 * 24 * 3600);
const SPARE_BYTES: u64 = 2 << 30;

pub struct Folder {
    folder: PathBuf,
    format: PictureFormat,
    stamp: Stamp,
}

impl Folder {
    /// It is made only with its first picture.
    pub fn open(folder: &Path, format: PictureFormat, stamp: Stamp) -> Result<Self, FilmError> {
        if folder.exists() && !folder.is_dir() {
            return Err(FilmError::writing(folder, &io::Error::other("it is a file, not a folder")));
        }
        Ok(Self { folder: folder.to_owned(), format, stamp })
    }

    /// In the user's cache, since half a video cannot be carried on. Without one, a video starts again.
    pub fn for_video(output: &Path, stamp: Stamp) -> Option<Self> {
        let all =
            directories::ProjectDirs::from("", "", "flypath").filter(|_| !cfg!(test))?.cache_dir().join("renders");
        for other in fs::read_dir(&all).into_iter().flatten().flatten() {
            let age = other.metadata().and_then(|facts| facts.modified()).ok().and_then(|time| time.elapsed().ok());
            if age.is_some_and(|age| age > KEPT_FOR) {
                let _ = fs::remove_dir_all(other.path());
            }
        }
        let name = xxh3_64(path::absolute(output).ok()?.as_os_str().as_encoded_bytes());
        Self::open(&all.join(format!("{name:016x}")), PictureFormat::Png, stamp).ok()
    }

    /// Those of the frames that are done, and what has changed since any others were.
    pub fn resume(&self, frames: &Range<u64>) -> (BTreeMap<u64, PathBuf>, Option<&'static str>) {
        files::remove_drafts(&self.folder, frames.clone().map(|number| name_of(number, self.format).into()));
        let (mut finished, mut change) = (existing(&self.folder, self.format, frames), None);
        finished.retain(|_, file| {
            let stamp = formats::read_stamp(file);
            change = change.or(stamp.and_then(|earlier| self.stamp.change_from(&earlier)));
            stamp == Some(self.stamp)
        });
        (finished, change)
    }

    pub fn write_all(&self, frames: Receiver<Numbered>) -> Result<(), FilmError> {
        let frames = Mutex::new(Some(frames));
        let queue = || frames.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || queue().as_ref()?.recv().ok();
        // One failure hangs up, which stops the drawing and the other encoders.
        let encode =
            || std::iter::from_fn(next).try_for_each(|frame| self.write(&frame)).inspect_err(|_| *queue() = None);
        let encoders = thread::available_parallelism().map_or(1, |cores| cores.get().div_ceil(2).min(MOST_ENCODERS));
        thread::scope(|scope| {
            let running: Vec<_> = (0..encoders).map(|_| scope.spawn(encode)).collect();
            running.into_iter().try_for_each(|one| one.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
        })
    }

    fn write(&self, (number, picture): &Numbered) -> Result<(), FilmError> {
        fs::create_dir_all(&self.folder).map_err(|error| FilmError::writing(&self.folder, &error))?;
        formats::save(picture, &self.stamp, &self.folder.join(name_of(*number, self.format)))
    }

    /// Writes a frame that is only a short cut for a later run, if there is room for it.
    pub fn keep(&self, frame: &Numbered) {
        if free_bytes(&self.folder).is_none_or(|free| free > SPARE_BYTES) {
            let _ = self.write(frame);
        }
    }

    pub fn remove(self) {
        let _ = fs::remove_dir_all(self.folder);
    }
}

#[cfg(unix)]
fn free_bytes(folder: &Path) -> Option<u64> {
    let disk = folder.ancestors().find_map(|made| nix::sys::statvfs::statvfs(made).ok())?;
    u64::try_from(u128::from(disk.blocks_available()) * u128::from(disk.fragment_size())).ok()
}

#[cfg(not(unix))]
fn free_bytes(_folder: &Path) -> Option<u64> {
    None
}

fn name_of(number: u64, format: PictureFormat) -> String {
    format!("frame_{number:06}.{}", format.extension())
}

/// The pictures of these frames that the folder has.
pub fn existing(folder: &Path, format: PictureFormat, frames: &Range<u64>) -> BTreeMap<u64, PathBuf> {
    let number =
        |entry: fs::DirEntry| entry.file_name().to_str()?.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok();
    let numbers = fs::read_dir(folder).into_iter().flatten().flatten().filter_map(number);
    let files = numbers
        .filter(|number: &u64| frames.contains(number))
        .map(|number| (number, folder.join(name_of(number, format))));
    files.filter(|(_, file)| file.exists()).collect()
}

/// Tools that read the folder would play such frames as the end of this film.
pub fn leftover_warning(folder: &Path, format: PictureFormat, frame_count: u64) -> Option<String> {
    let first = folder.join(name_of(frame_count, format));
    first.exists().then(|| format!("{} and any frames after it are left from a longer film", first.display()))
}
