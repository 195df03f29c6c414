//! What keeps a newcomer from getting lost or being surprised.

use std::fs;

use egui::{Event, Key, vec2};
use egui_kittest::kittest::Queryable;
use glam::{DVec3, dvec3};

use super::driver::*;
use crate::editor::commands::Command;
use crate::editor::ui::theme;
use crate::path::{self, Aim, UpAxis};

/// A room of 8 by 8 by 3 with no ceiling, whose faces look inward.
const ROOM: &str = "v -4 0 -4\nv -4 0 4\nv 4 0 4\nv 4 0 -4\nv -4 3 -4\nv -4 3 4\nv 4 3 4\nv 4 3 -4\n\
                    f 1 2 3 4\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n";

fn circling() -> Driver {
    Driver::with_shots(vec![path::orbit(DVec3::ZERO, dvec3(0.0, 3.0, 9.0), UpAxis::Y, 8.0)])
}

#[test]
fn a_path_in_other_units_leaves_the_scene_in_view_and_cancel_brings_the_view_back() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let (file, view) = (user.file("tiny.tum"), user.view.camera.now());
    fs::write(&file, "0 0 0 0 0 0 0 1\n1 0.002 0 0 0 0 0 1\n2 0.004 0.001 0 0 0 0 1\n").unwrap();
    user.import(file);
    user.settle();
    assert!(user.shows("may be in other units") && user.view.camera.now() == view);
    user.type_into("Scale", "1000");
    user.settle();
    assert!(!user.shows("may be in other units") && user.view.camera.now() != view);
    user.click("Cancel");
    assert_eq!(user.view.camera.now(), view);
}

#[test]
fn an_orbit_from_a_plan_view_looks_from_the_side_and_a_click_in_a_room_fits_it() {
    let mut user = Driver::with_scene(ROOM, Vec::new());
    user.click("View from +Y");
    let view = user.view.camera.now();
    user.press(Key::O);
    user.settle();
    assert_eq!(user.view.camera.now(), view);
    let pitch = |user: &Driver| user.project.pose().unwrap().forward().y.asin().to_degrees();
    assert!((-40.0..-25.0).contains(&pitch(&user)), "{}", pitch(&user));
    user.click_at(user.on_screen(dvec3(1.0, 0.0, 0.0)), PLAIN);
    user.settle();
    assert!((-15.0..-8.0).contains(&pitch(&user)), "{}", pitch(&user));
    assert!((user.project.pose().unwrap().position.y - 1.7).abs() < 1e-6 && user.analysis.collisions().count() == 0);

    user.type_into("Radius", "3.5");
    user.settle();
    assert!(user.shows("comes too close to the scene"));
}

#[test]
fn no_tool_covers_the_view_or_the_timeline() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.harness.set_size(vec2(976.0, 576.0));
    for command in [Command::Orbit, Command::Route, Command::Smooth, Command::Retime, Command::Reduce, Command::Record]
    {
        user.command(command);
        user.settle();
        let (cancel, view) = (user.harness.get_by_label("Cancel").rect(), user.view.rect.unwrap());
        assert!(
            cancel.left() > view.right() && cancel.right() < 968.0 && cancel.bottom() < 542.0,
            "{command:?}: {cancel}"
        );
        user.press(Key::Escape);
    }
}

#[test]
fn a_key_or_a_reduction_that_meets_an_aim_says_so() {
    let mut user = circling();
    user.project.seek(1.25);
    user.press(Key::K);
    user.settle();
    assert!(user.shows("took only the view's position"));
    let mut user = Driver::with_shots(vec![path::helix(DVec3::ZERO, dvec3(0.0, 3.0, 9.0), UpAxis::Y, 1.5, 4.0, 12.0)]);
    user.command(Command::Reduce);
    user.settle();
    assert!(user.shows("no longer follows a target") && user.document().shots[0].aim == Aim::Keys);
}

#[test]
fn a_recording_starts_from_the_picture_on_the_screen() {
    for command in [Command::LookThrough, Command::Swap] {
        let mut user = Driver::with_shots(vec![zigzag()]);
        user.click("Shot 1 key 2");
        user.command(command);
        user.press_with(SHIFT, Key::R);
        assert!(user.view.camera.now().eye.abs_diff_eq(user.position(key(0, 1)), 1e-9));
    }
}

#[test]
fn a_rolled_view_and_a_lost_scene_offer_the_way_back() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let offers_level = |user: &Driver| user.harness.query_by_label("Level").is_some();
    assert!(!offers_level(&user) && !user.shows("back into view"));
    user.drag(user.view.rect.unwrap().center_top() + vec2(-100.0, 70.0), vec2(300.0, 0.0));
    user.settle();
    user.click("Level");
    assert!(!offers_level(&user));
    for away in [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y, DVec3::NEG_Z] {
        let mut view = user.view.camera.now();
        view.eye += view.rotation * away * 500.0;
        user.view.camera.set(view);
        user.settle();
        assert!(user.shows("back into view"), "{away}");
        user.press(Key::F);
        user.settle();
        assert!(!user.shows("back into view"));
    }
}

#[test]
fn an_open_menu_follows_the_pointer_and_f2_renames() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let title = user.harness.get_by_label("Shot").rect().center();
    user.click("File");
    user.send(Event::PointerMoved(title));
    user.settle();
    assert!(!user.shows("Open recent"));
    user.click("Rename shot");
    for name in ["Approach", "Arrival"] {
        user.settle();
        user.send(Event::Text(name.into()));
        user.press(Key::Enter);
        user.wait(1.5);
        assert_eq!(user.document().shots[0].name, name);
        user.press(Key::F2);
    }
}

#[test]
fn a_start_with_no_file_offers_the_last_one() {
    let first = circling();
    let mut user = Driver::start(first.folder.clone(), None);
    user.click("Reopen flight.flypath");
    assert_eq!(user.document(), first.document());
}

#[test]
fn a_name_in_another_script_borrows_a_typeface_from_the_system() {
    // Georgian, which DejaVu Sans has.
    const NAME: &str = "თბილისი";
    let mut user = Driver::with_shots(vec![path::Shot { name: NAME.into(), ..zigzag() }]);
    let is_legible = |user: &Driver| user.context.fonts_mut(|fonts| fonts.has_glyphs(&theme::bold(13.0), NAME));
    assert!(!is_legible(&user));
    let (shapes, mut seen) = (user.harness.output().shapes.clone(), Default::default());
    user.borrow_fonts_for(&shapes, &mut seen);
    user.settle();
    assert!(is_legible(&user));
    user.borrow_fonts_for(&shapes, &mut seen);
    assert!(user.is_idle());
}
