//! Opening and saving, none of which loses work.

use std::fs;
use std::rc::Rc;

use egui::Key;

use super::driver::*;
use crate::path::Document;

fn edited() -> Driver {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.press(Key::End);
    user.press(Key::K);
    user
}

fn on_disk(user: &Driver, name: &str) -> Document {
    Document::load(user.file(name)).unwrap().document
}

#[test]
fn with_no_file_the_demo_is_ready_for_space() {
    let mut user = Driver::start(Rc::new(tempfile::tempdir().unwrap()), None);
    assert_eq!((user.title().as_str(), user.document().shots.len()), ("Demo - flypath", 3));
    assert!(user.stage.scene().is_some());
    assert_eq!(user.analysis.problems().iter().map(|problem| &problem.message).collect::<Vec<_>>(), [""; 0]);
    user.press(Key::Space);
    assert!(user.playback.is_playing());
}

#[test]
fn the_title_marks_unsaved_work_until_it_is_saved_or_undone() {
    let mut user = edited();
    assert_eq!(user.title(), "flight.flypath* - flypath");
    user.press_with(CTRL, Key::Z);
    assert_eq!(user.title(), "flight.flypath - flypath");
    user.press_with(CTRL, Key::Y);
    user.press_with(CTRL, Key::S);
    assert_eq!(user.title(), "flight.flypath - flypath");
    assert_eq!(on_disk(&user, "flight.flypath"), user.document());
}

#[test]
fn save_as_adds_the_extension_and_the_file_becomes_recent() {
    let mut user = edited();
    user.press_with(CTRL | SHIFT, Key::S);
    user.settle();
    user.type_text("second take");
    user.settle();
    assert_eq!(on_disk(&user, "second take.flypath"), user.document());
    assert_eq!(on_disk(&user, "flight.flypath").shots, [zigzag()]);
    let next = Driver::start(user.folder.clone(), Some(user.file("floor.obj")));
    assert!(next.preferences.recent.contains(&user.file("second take.flypath")));
}

#[test]
fn new_and_quit_ask_before_unsaved_work_is_lost() {
    let mut user = edited();
    let work = user.document();
    for key in [Key::N, Key::Q] {
        user.press_with(CTRL, key);
        user.settle();
        user.click("Cancel");
        assert_eq!((user.document(), user.wants_to_quit), (work.clone(), false));
    }
    user.press_with(CTRL, Key::N);
    user.settle();
    user.click("Save");
    assert_eq!((on_disk(&user, "flight.flypath"), user.document().key_count()), (work, 0));
}

#[test]
fn an_unreadable_file_is_named_with_its_line_and_the_document_stays() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let (before, broken) = (user.document(), user.file("broken.flypath"));
    fs::write(&broken, "{\n\"version\": 1,\n\"shots\": [}\n").unwrap();
    user.open(broken);
    user.settle();
    assert!(user.shows("broken.flypath could not be opened") && user.shows("line 3"));
    assert_eq!((user.document(), user.title().as_str()), (before, "flight.flypath - flypath"));
}

#[test]
fn a_dropped_scene_starts_a_new_path() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);
    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &std::path::Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            fs::read(&self.0).map_err(|error| error.to_string())
        }
    }
    let mut user = Driver::with_shots(vec![zigzag()]);
    let scene = user.file("dropped.obj");
    fs::copy(user.file("floor.obj"), &scene).unwrap();
    user.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(scene.clone())));
    user.settle();
    assert_eq!((user.document().scene, user.document().key_count()), (Some(scene), 0));
}

#[test]
fn a_change_by_another_program_is_noticed_before_it_is_overwritten() {
    let mut user = edited();
    let theirs = Document { fps: 24.0, ..on_disk(&user, "flight.flypath") };
    theirs.save(user.file("flight.flypath")).unwrap();
    user.press_with(CTRL, Key::S);
    user.settle();
    assert!(user.shows("changed by another program"));
    assert_eq!(on_disk(&user, "flight.flypath"), theirs);
    user.click("Overwrite");
    assert_eq!(on_disk(&user, "flight.flypath"), user.document());
}

#[test]
fn a_failed_save_says_so_and_the_work_stays_unsaved() {
    let mut user = edited();
    fs::remove_file(user.file("flight.flypath")).unwrap();
    fs::create_dir_all(user.file("flight.flypath/in the way")).unwrap();
    user.press_with(CTRL, Key::S);
    user.settle();
    assert!(user.shows("flight.flypath could not be saved") && user.is_unsaved());
}

#[test]
fn a_path_whose_scene_has_moved_opens_and_offers_to_find_it() {
    let first = Driver::with_shots(vec![zigzag()]);
    fs::rename(first.file("floor.obj"), first.file("moved.obj")).unwrap();
    let mut user = Driver::start(first.folder.clone(), Some(first.file("flight.flypath")));
    assert_eq!(user.document().shots, [zigzag()]);
    user.click("Find the scene…");
    user.settle();
    let row = egui_kittest::kittest::Queryable::get_by_label(&user.harness, "moved.obj").rect();
    user.double_click_at(row.center());
    user.settle();
    assert_eq!(user.document().scene, Some(user.file("moved.obj")));
    assert!(user.stage.scene().is_some());
}

#[test]
fn a_path_reopens_in_the_view_that_it_was_left_in() {
    let mut first = Driver::with_shots(vec![zigzag()]);
    let home = first.view.camera.now();
    first.drag(first.view.rect.unwrap().center_top() + egui::vec2(0.0, 80.0), egui::vec2(120.0, 40.0));
    first.press(Key::X);
    first.stage.eye_height = 1.25;
    let left = (first.view.camera.now(), first.view.cutaway, 1.25);
    assert_ne!(left.0, home);
    first.harness.state_mut().take().unwrap().close();
    let reopen = || Driver::start(first.folder.clone(), Some(first.file("flight.flypath")));
    let second = reopen();
    assert_eq!((second.view.camera.now(), second.view.cutaway, second.stage.eye_height), left);

    let mut stored: serde_json::Value =
        serde_json::from_slice(&fs::read(&second.folders.preferences).unwrap()).unwrap();
    stored["views"][0]["rotation"] = serde_json::json!([0, 0, 0, 0]);
    fs::write(&second.folders.preferences, stored.to_string()).unwrap();
    assert_eq!(reopen().view.camera.now(), home);
}
