//! What a file is wanted for, and what a typed name then means.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf, is_separator};

pub struct FileRequest {
    pub title: &'static str,
    purpose: Purpose,
}

enum Purpose {
    Open {
        extensions: Vec<&'static str>,
    },
    /// With no extension, the output is a folder.
    Save {
        name: String,
        extension: Option<&'static str>,
    },
}

/// What accepting a name would do.
#[derive(Debug, PartialEq)]
pub enum Verdict {
    Wait,
    Enter(PathBuf),
    Take(PathBuf),
    Replace(PathBuf),
    Refuse(String),
}

impl FileRequest {
    pub fn open(title: &'static str, mut extensions: Vec<&'static str>) -> Self {
        let mut seen = HashSet::new();
        extensions.retain(|extension| seen.insert(*extension));
        Self { title, purpose: Purpose::Open { extensions } }
    }

    /// An `ending` with a dot is a file's, which the chosen name gets if it lacks it. Any other is a folder's.
    pub fn save(title: &'static str, stem: &str, ending: &'static str) -> Self {
        Self { title, purpose: Purpose::Save { name: format!("{stem}{ending}"), extension: ending.strip_prefix('.') } }
    }

    pub fn suggested_name(&self) -> String {
        if let Purpose::Save { name, .. } = &self.purpose { name.clone() } else { String::new() }
    }

    pub fn is_save(&self) -> bool {
        matches!(self.purpose, Purpose::Save { .. })
    }

    pub fn extensions(&self) -> &[&'static str] {
        match &self.purpose {
            Purpose::Open { extensions } => extensions,
            Purpose::Save { extension, .. } => extension.as_slice(),
        }
    }

    pub fn suits(&self, file: &Path) -> bool {
        file.extension().is_some_and(|own| self.extensions().iter().any(|wanted| own.eq_ignore_ascii_case(wanted)))
    }

    /// `scene` is never offered for replacing.
    pub fn judge(&self, typed: &Typed, scene: Option<&Path>) -> Verdict {
        let mut path = typed.folder.join(&typed.name);
        if !typed.folder.is_dir() {
            return Verdict::Refuse(format!("There is no such folder: {}", typed.folder.display()));
        }
        let wants_folder = self.extensions().is_empty();
        if path.is_dir() && (typed.name.is_empty() || !wants_folder) {
            return Verdict::Enter(if typed.name.is_empty() { typed.folder.clone() } else { path });
        }
        let Purpose::Save { extension, .. } = self.purpose else {
            return if path.exists() { Verdict::Take(path) } else { Verdict::Wait };
        };
        if let Some(extension) = extension.filter(|_| !self.suits(&path)) {
            path.add_extension(extension);
        }
        match path.metadata() {
            Err(_) => Verdict::Take(path),
            Ok(found) if found.is_dir() != wants_folder => Verdict::Refuse(format!(
                "A {} has this name. Choose another.",
                if wants_folder { "file" } else { "folder" }
            )),
            Ok(_)
                if crate::files::find_clash(std::slice::from_ref(&path), || {
                    scene.into_iter().map(Into::into).collect()
                })
                .is_some() =>
            {
                Verdict::Refuse("That is this path's scene. Choose another name.".into())
            }
            Ok(_) if path.read_dir().is_ok_and(|mut entries| entries.next().is_none()) => Verdict::Take(path),
            Ok(_) => Verdict::Replace(path),
        }
    }
}

/// The name field's text, which may be a whole path, as a folder and a name in it.
#[derive(Debug, PartialEq)]
pub struct Typed {
    pub folder: PathBuf,
    pub name: String,
}

impl Typed {
    pub fn new(text: &str, from: &Path) -> Self {
        // File managers put quotes round a path that they copy.
        let text = text.trim().trim_matches('"');
        let (way, name) = match text.split_at(text.rfind(is_separator).map_or(0, |last| last + 1)) {
            (_, "." | "..") | ("", "~") => (text, ""),
            parts => parts,
        };
        let mut folder = from.to_owned();
        for (index, step) in Path::new(way).components().enumerate() {
            match step {
                Component::ParentDir => drop(folder.pop()),
                Component::CurDir => {}
                Component::Normal(name) if index == 0 && name == "~" => folder = std::env::home_dir().unwrap_or(folder),
                step => folder.push(step),
            }
        }
        Self { folder, name: name.to_owned() }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_typed_path_may_climb_start_at_home_or_be_quoted() {
        let (from, home) = (Path::new("/films/new"), std::env::home_dir().unwrap());
        for (text, folder, name) in [
            ("a b.glb", from, "a b.glb"),
            ("../old/./a", Path::new("/films/old"), "a"),
            ("..", Path::new("/films"), ""),
            (" \"/scans/é.ply\" ", Path::new("/scans"), "é.ply"),
            ("~/a", &home, "a"),
            ("~a", from, "~a"),
        ] {
            assert_eq!(Typed::new(text, from), Typed { folder: folder.into(), name: name.into() }, "{text}");
        }
    }

    #[test]
    fn a_name_is_judged_with_the_ending_that_it_will_get() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        ["old", "empty"].into_iter().for_each(|name| fs::create_dir(at(name)).unwrap());
        ["a.glb", "scene.glb", "old/frame.png"].into_iter().for_each(|name| fs::write(at(name), name).unwrap());
        let judge = |ending, text| {
            FileRequest::save("", "", ending).judge(&Typed::new(text, folder.path()), Some(&at("scene.glb")))
        };
        assert_eq!(judge(".glb", "take 1.2"), Verdict::Take(at("take 1.2.glb")));
        assert_eq!(judge(".glb", "b.GLB"), Verdict::Take(at("b.GLB")));
        assert_eq!(judge(".glb", "a"), Verdict::Replace(at("a.glb")));
        assert_eq!(judge(".glb", "old"), Verdict::Enter(at("old")));
        assert_eq!(judge("-frames", "old"), Verdict::Replace(at("old")));
        assert_eq!(judge("-frames", "empty"), Verdict::Take(at("empty")));
        assert_eq!(judge("-frames", "v1.2"), Verdict::Take(at("v1.2")));
        for (ending, text, cause) in [
            (".glb", "scene", "path's scene"),
            ("-frames", "a.glb", "A file has this name"),
            (".glb", "no/a", "no such folder"),
        ] {
            assert!(matches!(judge(ending, text), Verdict::Refuse(refusal) if refusal.contains(cause)), "{text}");
        }
    }
}
