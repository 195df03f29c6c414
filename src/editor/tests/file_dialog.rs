//! Finding a file to open, and a name to save under.

use std::fs;

use egui::{Event, Key};

use super::driver::*;
use crate::editor::commands::Command;
use crate::path::Document;

fn saving() -> Driver {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.press_with(CTRL | SHIFT, Key::S);
    user.settle();
    user
}

#[test]
fn typing_filters_the_list_and_enter_walks_into_folders_and_opens() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    fs::create_dir(user.file("Scans")).unwrap();
    for name in ["Scans/hall 10.obj", "Scans/Hall 2.obj", "Scans/roof.obj", "Scans/notes.pdf"] {
        fs::copy(user.file("floor.obj"), user.file(name)).unwrap();
    }
    user.press_with(CTRL, Key::O);
    user.settle();
    for text in ["sca", "ro"] {
        user.send(Event::Text(text.into()));
        user.settle();
        user.press(Key::Tab);
        user.settle();
    }
    let field = egui_kittest::kittest::Queryable::get_by_role(&user.harness, egui::accesskit::Role::TextInput);
    assert_eq!(field.value(), Some(format!("Scans{}roof.obj", std::path::MAIN_SEPARATOR)));
    user.type_text("Scans");
    user.settle();
    assert!(user.shows("roof.obj") && !user.shows("notes.pdf"));
    user.press_with(egui::Modifiers::CTRL, Key::H);
    assert!(user.shows("notes.pdf"));
    user.send(Event::Text("HALL".into()));
    user.settle();
    assert!(!user.shows("roof.obj"));
    user.press(Key::ArrowDown);
    user.press(Key::Enter);
    user.settle();
    assert_eq!(user.document().scene, Some(user.file("Scans/hall 10.obj")));
}

#[test]
fn enter_alone_never_replaces_a_file() {
    let mut user = saving();
    fs::write(user.file("other.flypath"), "precious").unwrap();
    user.type_text("other");
    user.press(Key::Enter);
    user.settle();
    assert!(user.shows("click Replace or press"));
    assert_eq!(fs::read_to_string(user.file("other.flypath")).unwrap(), "precious");
    user.press_with(CTRL, Key::Enter);
    assert_eq!(Document::load(user.file("other.flypath")).unwrap().document, user.document());
}

#[test]
fn a_typed_name_replaces_the_suggestion_and_comes_along_into_a_new_folder() {
    let mut user = saving();
    user.send(Event::Text("take 2".into()));
    user.click("New folder");
    user.type_text("films");
    user.settle();
    assert!(user.is_modal());
    user.click("Save");
    assert_eq!(user.saved.file, Some(user.file("films/take 2.flypath")));
}

#[test]
fn a_name_in_a_folder_that_is_not_there_is_refused_in_place() {
    let mut user = saving();
    user.type_text("missing/a");
    user.settle();
    assert!(user.is_modal() && user.shows("no such folder"));
    user.press(Key::Escape);
    assert!(!user.is_modal());
}

#[test]
fn a_double_click_on_open_folder_does_not_go_on_to_replace() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    fs::create_dir(user.file("old")).unwrap();
    fs::write(user.file("old/flight.flypath"), "precious").unwrap();
    user.command(Command::SaveAs);
    user.settle();
    user.click("old");
    user.double_click_at(egui_kittest::kittest::Queryable::get_by_label(&user.harness, "Open folder").rect().center());
    assert_eq!(fs::read_to_string(user.file("old/flight.flypath")).unwrap(), "precious");
    user.click("Replace");
    assert_eq!(user.saved.file, Some(user.file("old/flight.flypath")));
}
