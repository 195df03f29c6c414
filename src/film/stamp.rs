//! What a frame was made from. Each picture carries this, so that no kill can leave the two at odds.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::settings::{Film, Projection};
use super::source::Source;
use crate::path::Document;
use crate::progress::{Cancelled, Progress};
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub path: u64,
    files: u64,
    settings: u64,
    /// Of the whole film.
    pub frames: u64,
    pub fps: f64,
    pub size: [u32; 2],
    pub projection: Projection,
    pub is_transparent: bool,
}

/// Without the sound, which changes no picture.
fn silent(document: &Document) -> Document {
    let mut document = document.clone();
    (document.finish.audio, document.finish.markers) = (None, Vec::new());
    document
}

/// Files count by their content alone, since they lie elsewhere on each machine.
pub fn hash_of_path(document: &Document) -> u64 {
    let mut document = Document { scene: None, ..silent(document) };
    document.named_files_mut().for_each(PathBuf::clear);
    xxh3_64(document.to_json().as_bytes())
}

fn hash_of_files(document: &Document, scene: &Scene, progress: &Progress) -> Result<u64, Cancelled> {
    let mut buffer = vec![0; 1 << 20];
    let mut hash_of = |file: &PathBuf| {
        // A pipe has been read already, and would wait for ever.
        let (mut input, mut hash) = (file.is_file().then(|| File::open(file).ok()).flatten(), Xxh3::new());
        while let Some(Ok(count @ 1..)) = input.as_mut().map(|input| input.read(&mut buffer)) {
            progress.check()?;
            hash.update(&buffer[..count]);
        }
        Ok(hash.digest())
    };
    // Companions are read in any order, and some more than once.
    let companions =
        BTreeSet::from_iter(&scene.companions).into_iter().map(&mut hash_of).collect::<Result<BTreeSet<_>, _>>()?;
    let mut hashes = silent(&document.settings()).named_files().iter().map(hash_of).collect::<Result<Vec<_>, _>>()?;
    hashes.extend(companions);
    Ok(xxh3_64(&Vec::from_iter(hashes.into_iter().flat_map(u64::to_le_bytes))))
}

impl Stamp {
    pub fn new(source: &Source<'_>, progress: &Progress) -> Result<Self, Cancelled> {
        let Source { document, scene, film, sampler, .. } = source;
        let frames = sampler.film_frames(film.fps);
        Ok(Self {
            path: hash_of_path(document),
            files: hash_of_files(document, scene, progress)?,
            frames,
            ..Self::blank(film)
        })
    }

    /// Of no path.
    pub fn blank(film: &Film) -> Self {
        let Film { size, fps, projection, is_transparent, .. } = *film;
        let settings = Film { output: PathBuf::new(), frames: None, is_fresh: false, ..film.clone() };
        let settings = xxh3_64(format!("{} {settings:?}", env!("CARGO_PKG_VERSION")).as_bytes());
        Self { path: 0, files: 0, settings, frames: 0, fps, size, projection, is_transparent }
    }

    /// What differs, to go before "changed".
    pub fn change_from(&self, earlier: &Self) -> Option<&'static str> {
        let changes = [
            (self.path != earlier.path, "the path"),
            (self.files != earlier.files, "the scene"),
            (self != earlier, "the settings"),
        ];
        changes.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }

    pub fn to_text(self) -> String {
        let Self { path, files, settings, frames, fps, size, projection, is_transparent } = self;
        // The rate is text, so that it comes back bit for bit.
        json!([path, files, settings, frames, fps.to_string(), size, projection as u8, is_transparent]).to_string()
    }

    pub fn from_text(text: &str) -> Option<Self> {
        let (path, files, settings, frames, fps, size, projection, is_transparent): (_, _, _, _, String, _, usize, _) =
            serde_json::from_str(text).ok()?;
        let fps = fps.parse().ok().filter(|fps| crate::path::limits::FPS.contains(fps))?;
        let projection = *Projection::value_variants().get(projection)?;
        Some(Self { path, files, settings, frames, fps, size, projection, is_transparent })
    }
}
