//! One video from the pictures of a job's parts.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use super::encode::{self, Container, Video};
use super::stamp::{Stamp, hash_of_path};
use super::{FilmError, PictureFormat};
use crate::path::Document;
use crate::progress::Progress;

/// Gaps beyond so many are only counted.
const NAMED_GAPS: usize = 20;

/// Makes the video that one run would have, and returns the number of frames.
pub fn join(
    document: &Document,
    folders: &[PathBuf],
    frames: Option<Range<u64>>,
    output: &Path,
    progress: &Progress,
) -> Result<u64, FilmError> {
    let no_video = || FilmError::Parts("the output must be a video: .mp4, .webm, .mov or .gif".to_owned());
    let container = Container::of(output).ok_or_else(no_video)?;
    let asked = frames.unwrap_or(0..u64::MAX);
    let (stamp, found) = find(document, folders, &asked, progress)?;
    let frames = asked.start..asked.end.min(stamp.frames);
    refuse_gaps(&found, &frames)?;
    let mut video = Video::start(output, container, document, stamp, frames.clone(), progress)?;
    video.write_all(&found, mpsc::channel().1, |_| {}, progress)?;
    progress.check()?;
    video.keep(progress).map(|()| frames.end - frames.start)
}

/// The frames of this path, which must all be of one render. Any that are left from another path, or from a longer
/// film, are passed over.
fn find(
    document: &Document,
    folders: &[PathBuf],
    frames: &Range<u64>,
    progress: &Progress,
) -> Result<(Stamp, BTreeMap<u64, PathBuf>), FilmError> {
    let (path, mut first, mut found, mut outdated) = (hash_of_path(document), None, BTreeMap::new(), None);
    for folder in folders {
        folder.read_dir().map_err(|error| FilmError::reading(folder, error))?;
        for (number, file) in encode::existing(folder, PictureFormat::Png, frames) {
            progress.check()?;
            let Some(stamp) = encode::read_stamp(&file).filter(|stamp| number < stamp.frames) else { continue };
            if stamp.path != path {
                outdated.get_or_insert(file);
                continue;
            }
            let (wanted, example): &(Stamp, PathBuf) = first.get_or_insert_with(|| (stamp, file.clone()));
            if number >= wanted.frames {
                continue;
            }
            if let Some(change) = stamp.change_from(wanted) {
                let (one, other) = (example.display(), file.display());
                return Err(FilmError::Parts(format!(
                    "{one} and {other} are of two renders: {change} changed between them"
                )));
            }
            found.insert(number, file);
        }
    }
    first.map(|(stamp, _)| (stamp, found)).ok_or_else(|| {
        FilmError::Parts(outdated.map_or("there are no PNG frames from `flypath render` there".to_owned(), |file| {
            format!("the path has changed since {} was rendered; render the frames again", file.display())
        }))
    })
}

fn refuse_gaps(found: &BTreeMap<u64, PathBuf>, frames: &Range<u64>) -> Result<(), FilmError> {
    let starts = [frames.start].into_iter().chain(found.keys().map(|number| number + 1));
    let gaps = Vec::from_iter(starts.zip(found.keys().copied().chain([frames.end])).filter(|(start, end)| start < end));
    if gaps.is_empty() {
        return Ok(());
    }
    let name = |&(start, end): &(u64, u64)| {
        if end - start == 1 { start.to_string() } else { format!("{start} to {}", end - 1) }
    };
    let mut names = Vec::from_iter(gaps.iter().take(NAMED_GAPS).map(name));
    names.extend((gaps.len() > NAMED_GAPS).then(|| format!("and {} more gaps", gaps.len() - NAMED_GAPS)));
    Err(FilmError::Parts(format!(
        "these frames are missing, damaged or out of date: {}. Render into the folder again, which draws only those",
        names.join(", ")
    )))
}
