//! Finds and reads a stage's layers and textures, on disk and in packages, and never on a network.
//!
//! A file in a package goes by the package's path with its own after it, as if the package were a folder.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Cursor};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use openusd::ar::{Asset, ResolvedPath, Resolver};

use crate::files::{ending, folder_of};
use crate::progress::Progress;
use crate::scene::Fault;
use crate::scene::error::invalid;
use crate::scene::load::input::Input;
use crate::scene::load::resources;

#[derive(Clone)]
pub struct Assets {
    state: Arc<Mutex<State>>,
    /// Of the file that was opened.
    folder: PathBuf,
    progress: Progress,
}

#[derive(Default)]
struct State {
    /// Each package's first layer.
    packages: HashMap<PathBuf, PathBuf>,
    packaged: HashMap<PathBuf, Vec<u8>>,
    on_disk: BTreeSet<PathBuf>,
}

impl Assets {
    pub fn new(file: &Path, progress: &Progress) -> Self {
        Self { state: Arc::default(), folder: folder_of(file).to_owned(), progress: progress.clone() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The files on disk that have been read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.state().on_disk.iter().cloned().collect()
    }

    pub fn read(&self, file: &Path) -> Result<Vec<u8>, Fault> {
        if let Some(bytes) = self.state().packaged.get(file) {
            return Ok(bytes.clone());
        }
        let found = resources::find(&self.folder, &file.to_string_lossy())?;
        self.state().on_disk.insert(found.clone());
        Input::open(&found, &self.progress)?.into_bytes()
    }

    /// The file itself, or the first layer of a package.
    pub fn layer_of(&self, file: PathBuf) -> Result<PathBuf, Fault> {
        if ending(&file) != "usdz" {
            return Ok(file);
        }
        if let Some(layer) = self.state().packages.get(&file) {
            return Ok(layer.clone());
        }
        let bytes = self.read(&file)?;
        let entries =
            crate::archive::unpack(Cursor::new(&bytes), bytes.len() as u64, |_| true).map_err(Fault::Invalid)?;
        let entries = Vec::from_iter(
            entries.into_iter().map(|(name, bytes)| (joined(&file, name.trim_start_matches('/')), bytes)),
        );
        let first =
            entries.iter().map(|(name, _)| name).find(|name| matches!(ending(name).as_str(), "usd" | "usda" | "usdc"));
        let first = first.ok_or_else(|| invalid!("the package holds no USD layer"))?.clone();
        let mut state = self.state();
        // An entry may not climb out of its package, and so stand in for a real file.
        state.packaged.extend(entries.into_iter().filter(|(name, _)| name.starts_with(&file)));
        state.packages.insert(file, first.clone());
        Ok(first)
    }

    /// Where `name` leads from the layer `anchor`: beside it, or else from the root of its package or of the stage.
    pub fn find(&self, name: &str, anchor: Option<&Path>) -> Option<PathBuf> {
        if let Some((package, inner)) = name.strip_suffix(']').and_then(|name| name.split_once('[')) {
            let layer = self.find(package, anchor)?;
            return self.find(inner.split('[').next()?, Some(&layer));
        }
        let package = anchor.and_then(|it| it.ancestors().skip(1).find(|it| self.state().packages.contains_key(*it)));
        let mut folders = anchor.map(folder_of).into_iter().chain(package).chain([&*self.folder]);
        let found = folders.find_map(|folder| {
            let packaged =
                Some(joined(folder, name.replace('\\', "/"))).filter(|file| self.state().packaged.contains_key(file));
            packaged.or_else(|| {
                resources::find(folder, name).ok().filter(|file| file.is_file()).map(|file| joined(Path::new(""), file))
            })
        });
        self.layer_of(found?).ok()
    }
}

/// Without `.` and `..`, so that one file has one name.
fn joined(folder: &Path, name: impl AsRef<Path>) -> PathBuf {
    let mut path = PathBuf::new();
    for part in folder.join(name).components() {
        if part == Component::ParentDir { _ = path.pop() } else { path.push(part) }
    }
    path
}

impl Resolver for Assets {
    fn create_identifier(&self, name: &str, anchor: Option<&ResolvedPath>) -> String {
        self.find(name, anchor.map(|anchor| -> &Path { anchor }))
            .map_or_else(|| name.to_owned(), |file| file.to_string_lossy().into_owned())
    }

    fn resolve(&self, name: &str) -> Option<ResolvedPath> {
        self.find(name, None).map(ResolvedPath::new)
    }

    fn resolve_for_new_asset(&self, _: &str) -> Option<ResolvedPath> {
        None
    }

    fn open_asset(&self, file: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        let checked = |bytes: Vec<u8>| {
            let is_binary = bytes.starts_with(b"PXR-USDC");
            let bytes =
                if is_binary { bytes } else { Input::from_bytes(bytes, &self.progress).into_text()?.into_bytes()? };
            super::claims::check(&bytes).map(|()| bytes)
        };
        let bytes = self.read(file).and_then(checked).map_err(|fault| io::Error::other(fault.to_string()))?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    fn get_modification_timestamp(&self, _: &str, _: &ResolvedPath) -> Option<std::time::SystemTime> {
        None
    }
}
