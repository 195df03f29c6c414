//! What is in a folder, and the folders that are worth a shortcut.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use egui_phosphor::regular as icon;

use crate::editor::model::words::{self, file_name};
use crate::files::natural_order;

const RECENT_FOLDERS: usize = 4;

pub struct Entry {
    pub path: PathBuf,
    pub name: String,
    /// The name in lower case, which sorting and filtering go by.
    pub folded: String,
    pub is_folder: bool,
    pub bytes: u64,
    pub modified: Option<SystemTime>,
}

/// Folders first, then by name as people count: "shot 2" comes before "Shot 10".
pub fn read(folder: &Path) -> io::Result<Vec<Entry>> {
    let entry = |path: PathBuf| {
        let (data, name) = (path.metadata().ok()?, file_name(&path));
        let (is_folder, bytes, modified) = (data.is_dir(), data.len(), data.modified().ok());
        Some(Entry { path, folded: name.to_lowercase(), name, is_folder, bytes, modified })
    };
    let mut entries: Vec<_> = fs::read_dir(folder)?.flatten().filter_map(|found| entry(found.path())).collect();
    entries.sort_by(|a, b| b.is_folder.cmp(&a.is_folder).then_with(|| natural_order(&a.folded, &b.folded)));
    Ok(entries)
}

impl Entry {
    pub fn size_text(&self) -> String {
        let mut size = self.bytes as f64;
        for unit in ["bytes", "kB", "MB", "GB"] {
            if size < 999.5 {
                return format!("{} {unit}", words::trimmed(size, usize::from(size < 10.0)));
            }
            size /= 1000.0;
        }
        format!("{size:.1} TB")
    }

    pub fn age_text(&self) -> String {
        let Some(age) = self.modified.map(|time| time.elapsed().unwrap_or_default()) else { return String::new() };
        let spans = [(31_557_600, "year"), (2_629_800, "month"), (86_400, "day"), (3600, "hour"), (60, "minute")];
        match spans.into_iter().find(|(secs, _)| age.as_secs() >= *secs) {
            Some((secs, span)) => format!("{} ago", words::counted(age.as_secs() / secs, span)),
            None => "just now".into(),
        }
    }
}

pub struct Place {
    pub icon: &'static str,
    pub name: String,
    pub folder: PathBuf,
}

/// The user's own folders, those of recent files, and the drives.
pub fn places(recent: &[PathBuf]) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    let mut add = |icon, name: Option<&str>, folder: &Path| {
        let is_new = folder.is_dir() && places.iter().all(|place| place.folder != folder);
        let name = name.map_or_else(|| file_name(folder), str::to_owned);
        places.extend(is_new.then(|| Place { icon, name, folder: folder.to_owned() }));
        is_new
    };
    if let Some(user) = directories::UserDirs::new() {
        add(icon::HOUSE, Some("Home"), user.home_dir());
        let own = [
            (icon::DESKTOP, user.desktop_dir()),
            (icon::FILES, user.document_dir()),
            (icon::DOWNLOAD_SIMPLE, user.download_dir()),
            (icon::FILM_STRIP, user.video_dir()),
        ];
        for (icon, folder) in own.into_iter().filter_map(|(icon, folder)| Some((icon, folder?))) {
            add(icon, None, folder);
        }
    }
    if let Ok(folder) = std::env::current_dir() {
        add(icon::TERMINAL_WINDOW, None, &folder);
    }
    let mut added = 0;
    for folder in recent.iter().filter_map(|file| file.parent()) {
        added += usize::from(added < RECENT_FOLDERS && add(icon::CLOCK, None, folder));
    }
    for drive in drives() {
        add(icon::HARD_DRIVE, (drive == Path::new("/")).then_some("Computer"), &drive);
    }
    places
}

fn drives() -> Vec<PathBuf> {
    if cfg!(windows) {
        return ('C'..='Z').map(|letter| format!("{letter}:\\").into()).collect();
    }
    let user = std::env::var("USER").unwrap_or_default();
    let parents = ["/Volumes".into(), "/mnt".into(), format!("/media/{user}"), format!("/run/media/{user}")];
    let mounted = parents.into_iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    ["/".into()].into_iter().chain(mounted).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_sort_as_people_count_whatever_their_case() {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in [("Shot 10", 999_700), ("shot 2", 1500), ("atrium", 12), ("Roof", 0)] {
            fs::write(folder.path().join(name), vec![0; bytes]).unwrap();
        }
        fs::create_dir(folder.path().join("textures")).unwrap();
        let entries = read(folder.path()).unwrap();
        assert_eq!(
            entries.iter().map(|entry| &entry.name).collect::<Vec<_>>(),
            ["textures", "atrium", "Roof", "shot 2", "Shot 10"]
        );
        assert_eq!(
            entries[1..].iter().map(Entry::size_text).collect::<Vec<_>>(),
            ["12 bytes", "0 bytes", "1.5 kB", "1 MB"]
        );
    }
}
