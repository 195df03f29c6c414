use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{VERSION_1, read};
use crate::path::Document;

fn scratch() -> (TempDir, PathBuf) {
    let guard = tempfile::Builder::new().prefix("Mes vidéos ").tempdir().unwrap();
    let folder = guard.path().canonicalize().unwrap();
    (guard, folder)
}

/// Saves a document with this scene, and returns the scene as the file has it.
fn written_scene(scene: &Path, file: &Path) -> String {
    Document { scene: Some(scene.to_owned()), ..Document::default() }.save(file).unwrap();
    read(&fs::read_to_string(file).unwrap()).scene.unwrap().to_str().unwrap().to_owned()
}

#[test]
fn marks_utf16_and_crlf_read_as_a_clean_file_does() {
    let (_guard, folder) = scratch();
    let file = folder.join("é.flypath");
    let expected = Document { scene: Some(folder.join("models/gallery.glb")), ..read(VERSION_1) };
    for mark in ["", "\u{FEFF}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = mark.to_owned() + &VERSION_1.lines().collect::<Vec<_>>().join(line_end);
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
            for bytes in [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
                fs::write(&file, bytes).unwrap();
                assert_eq!(Document::load(&file).unwrap().document, expected);
            }
        }
    }
}

#[test]
fn errors_and_warnings_name_the_file() {
    let (_guard, folder) = scratch();
    let file = folder.join("a.flypath");
    let name = file.display();
    assert_eq!(Document::load(&file).unwrap_err().io_kind(), Some(ErrorKind::NotFound));

    fs::write(&file, b"{\n\"clip\": \"caf\xE9\"}").unwrap();
    let message = Document::load(&file).unwrap_err().to_string();
    assert_eq!(message, format!("{name}: line 2 is not UTF-8 text; save the file as UTF-8"));

    fs::write(&file, "{\"shots\": [],\r\"fps\": 0}").unwrap();
    assert!(Document::load(&file).unwrap_err().to_string().starts_with(&format!("{name}: line 2: fps: ")));

    fs::write(&file, "{\"shots\": [], \"x\": 0}").unwrap();
    assert!(Document::load(&file).unwrap().warnings[0].starts_with(&format!("{name}: line 1: ")));

    fs::File::create(&file).unwrap().set_len(513 << 20).unwrap();
    assert!(Document::load(&file).unwrap_err().to_string().ends_with("over the limit of 512 MiB"));
}

#[test]
fn a_document_that_would_not_load_is_not_saved() {
    let (_guard, folder) = scratch();
    let file = folder.join("a.flypath");
    fs::write(&file, VERSION_1).unwrap();
    assert!(Document { fps: f64::NAN, ..Document::default() }.save(&file).is_err());
    let mut copied = read(&format!(r#"{{"shots": [{{"keys": [], "notes": "{}"}}]}}"#, "x".repeat(1 << 20)));
    copied.shots = vec![copied.shots[0].clone(); 17];
    assert!(copied.save(&file).unwrap_err().to_string().ends_with("unknown fields are over the limit of 16 MiB"));
    assert_eq!(fs::read_to_string(&file).unwrap(), VERSION_1);
}

#[test]
fn the_scene_is_written_relative_to_the_file() {
    let (_guard, folder) = scratch();
    fs::create_dir_all(folder.join("takes/old")).unwrap();
    let scene = folder.join("models/hall.glb");
    for (file, written) in [("a.flypath", "models/hall.glb"), ("takes/old/a.flypath", "../../models/hall.glb")] {
        assert_eq!(written_scene(&scene, &folder.join(file)), written);
        assert_eq!(Document::load(folder.join(file)).unwrap().document.scene.unwrap(), scene);
    }
}

#[test]
fn a_scene_given_from_the_current_folder_is_still_found() {
    let (_guard, folder) = scratch();
    written_scene(Path::new("Cargo.toml"), &folder.join("a.flypath"));
    let scene = Document::load(folder.join("a.flypath")).unwrap().document.scene.unwrap();
    assert_eq!(scene.canonicalize().unwrap(), Path::new("Cargo.toml").canonicalize().unwrap());
}

#[test]
fn a_scene_path_typed_on_windows_is_found() {
    let (_guard, folder) = scratch();
    fs::create_dir(folder.join("models")).unwrap();
    fs::write(folder.join("models/hall.glb"), "").unwrap();
    fs::write(folder.join("a.flypath"), r#"{"scene": "models\\hall.glb", "shots": []}"#).unwrap();
    assert_eq!(Document::load(folder.join("a.flypath")).unwrap().document.scene, Some(folder.join("models/hall.glb")));
}

#[cfg(unix)]
#[test]
fn links_do_not_lengthen_or_break_the_scene_path() {
    use std::os::unix::fs::symlink;

    let (_guard, folder) = scratch();
    fs::create_dir_all(folder.join("disk/project")).unwrap();
    fs::create_dir(folder.join("library")).unwrap();
    symlink("disk/project", folder.join("shortcut")).unwrap();
    symlink("../../library", folder.join("disk/project/models")).unwrap();
    symlink("disk/project/a.flypath", folder.join("latest.flypath")).unwrap();
    for file in ["shortcut/a.flypath", "disk/project/a.flypath", "latest.flypath"] {
        assert_eq!(written_scene(&folder.join("shortcut/models/hall.glb"), &folder.join(file)), "models/hall.glb");
        let scene = Document::load(folder.join(file)).unwrap().document.scene;
        assert_eq!(scene, Some(folder.join("disk/project/models/hall.glb")));
    }
}
