//! What the editor remembers between runs.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::graph_kind::GraphKind;
use crate::files::write_atomically;

const RECENT_FILES: usize = 10;
const REMEMBERED_VIEWS: usize = 30;

/// Where preferences and recovery files live.
#[derive(Clone)]
pub struct Folders {
    pub preferences: PathBuf,
    pub recovery: PathBuf,
}

impl Folders {
    pub fn of_platform() -> Self {
        match directories::ProjectDirs::from("", "", "flypath") {
            Some(folders) => Self {
                preferences: folders.config_dir().join("preferences.json"),
                recovery: folders.data_local_dir().join("recovery"),
            },
            None => Self::under(&std::env::temp_dir().join("flypath")),
        }
    }

    pub fn under(folder: &Path) -> Self {
        Self { preferences: folder.join("preferences.json"), recovery: folder.join("recovery") }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub window_size: [f32; 2],
    pub maximized: bool,
    pub interface_zoom: f32,
    pub side_width: f32,
    pub timeline_height: f32,
    pub turntable: bool,
    pub level_new_keys: bool,
    pub repeat: bool,
    pub grid: bool,
    pub guides: bool,
    pub colour_by_speed: bool,
    pub ghosts: bool,
    pub sphere: bool,
    pub side_by_side: bool,
    pub in_feet: bool,
    pub graph: GraphKind,
    pub recent: Vec<PathBuf>,
    pub views: Vec<LastView>,
}

/// A path reopens as it was last seen. That belongs to the user and not to the film.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LastView {
    pub file: PathBuf,
    /// The view means nothing in another scene.
    pub scene: Option<PathBuf>,
    pub eye: [f64; 3],
    pub rotation: [f64; 4],
    pub distance: f64,
    pub fov_degrees: f64,
    pub cutaway: Option<f64>,
    pub eye_height: f64,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            window_size: [1440.0, 860.0],
            maximized: false,
            interface_zoom: 1.0,
            side_width: 320.0,
            timeline_height: 200.0,
            turntable: false,
            level_new_keys: true,
            repeat: false,
            grid: true,
            guides: false,
            colour_by_speed: false,
            ghosts: false,
            sphere: false,
            side_by_side: false,
            in_feet: false,
            graph: GraphKind::Speed,
            recent: Vec::new(),
            views: Vec::new(),
        }
    }
}

impl Preferences {
    /// Whatever cannot be read gets its default, and is named in a warning.
    pub fn load(file: &Path) -> (Self, Option<String>) {
        let Ok(bytes) = fs::read(file) else { return Default::default() };
        let text = crate::files::decode_text(&bytes).map_err(|error| error.to_string());
        let parsed = text.and_then(|text| serde_json::from_str(&text).map_err(|error| error.to_string()));
        let mut faults = Vec::new();
        let mut fields: Map<String, Value> = parsed.map_err(|cause| faults.push(cause)).unwrap_or_default();
        fields.retain(|name, value| {
            Self::deserialize(&json!({name: value})).map_err(|error| faults.push(format!("{name}: {error}"))).is_ok()
        });
        let mut loaded = Self::deserialize(&Value::Object(fields)).unwrap_or_default();
        loaded.window_size = loaded.window_size.map(|side| side.clamp(480.0, 8192.0));
        loaded.interface_zoom = loaded.interface_zoom.clamp(0.5, 3.0);
        let warning = (!faults.is_empty())
            .then(|| format!("Defaults stand in for what {} has wrong: {}", file.display(), faults.join("; ")));
        (loaded, warning)
    }

    pub fn save(&self, file: &Path) -> io::Result<()> {
        if let Some(folder) = file.parent() {
            fs::create_dir_all(folder)?;
        }
        write_atomically(file, |out| Ok(serde_json::to_writer_pretty(out, self)?))
    }

    pub fn last_view(&self, file: Option<&Path>, scene: &Option<PathBuf>) -> Option<&LastView> {
        self.views.iter().find(|view| Some(&*view.file) == file && view.scene == *scene)
    }

    pub fn remember_view(&mut self, view: LastView) {
        // JSON cannot hold a name that is not Unicode.
        if view.scene.iter().chain([&view.file]).all(|name| name.to_str().is_some()) {
            self.views.retain(|other| other.file != view.file);
            self.views.insert(0, view);
            self.views.truncate(REMEMBERED_VIEWS);
        }
    }

    pub fn remember(&mut self, file: &Path) {
        // JSON cannot hold a name that is not Unicode.
        if file.to_str().is_some() {
            self.recent.retain(|recent| recent != file);
            self.recent.insert(0, file.to_owned());
            self.recent.truncate(RECENT_FILES);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_value_is_named_and_costs_no_other_preference() {
        let folder = tempfile::tempdir().unwrap();
        let load = |text: &str| {
            fs::write(folder.path().join("p"), text).unwrap();
            Preferences::load(&folder.path().join("p"))
        };
        let (loaded, warning) = load(r#"{"graph": "Speed.", "turntable": true, "from a later version": 1}"#);
        assert_eq!(loaded, Preferences { turntable: true, ..Preferences::default() });
        assert!(warning.is_some_and(|text| text.contains("graph: ") && !text.contains("later")));
        assert!(load("{\n,}").1.is_some_and(|text| text.contains("line 2")));
        assert_eq!(Preferences::load(&folder.path().join("none")), (Preferences::default(), None));
    }
}
