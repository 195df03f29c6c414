//! Typed values, tool dialogs and the problem list.

use egui::Key;
use glam::DVec3;

use super::driver::*;
use crate::path::{Orientation, Shot, Timing, UpAxis};

#[test]
fn typed_values_reach_the_key_one_undo_step_each() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    for (field, text) in [
        ("Position Y", "7,5"),
        ("Yaw", "30"),
        ("Pitch", "-10°"),
        ("Roll", "5"),
        ("Field of view", "35"),
        ("Time", "1.5"),
    ] {
        let before = user.document();
        user.type_into(field, text);
        user.assert_one_step_from(&before);
    }
    let key = user.document().shots[0].keys[1].clone();
    assert_eq!((key.time, key.position, key.fov_degrees), (1.5, DVec3::new(-4.0, 7.5, 5.0), 35.0));
    let angles = DVec3::from(UpAxis::Y.yaw_pitch_roll(key.rotation)).map(f64::to_degrees);
    assert!(angles.abs_diff_eq(DVec3::new(30.0, -10.0, 5.0), 1e-9), "{angles}");
}

#[test]
fn visiting_a_field_or_typing_nonsense_changes_nothing() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user.click("Yaw");
    user.press(Key::Enter);
    user.type_into("Position X", "nan");
    assert!(!user.is_unsaved());
}

#[test]
fn letters_typed_into_a_name_are_not_shortcuts() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot tab");
    user.click("Name");
    for (key, text) in [(Key::K, "k"), (Key::Space, " "), (Key::C, "c")] {
        user.press(key);
        user.send(egui::Event::Text(text.into()));
    }
    assert_eq!(user.document().shots, [Shot { name: "k c".into(), ..zigzag() }]);
    assert!(!user.playback.is_playing());
}

#[test]
fn the_shot_tab_sets_timing_method_and_loop() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    for name in ["Shot tab", "Timing", "Constant speed", "Method", "Squad (C1)", "Closed"] {
        user.click(name);
    }
    let shot = &user.document().shots[0];
    assert_eq!(
        (shot.timing, shot.orientation, shot.loop_secs.is_some()),
        (Timing::ConstantSpeed, Orientation::Squad, true)
    );
}

#[test]
fn a_tool_previews_live_and_is_dropped_or_applied_whole() {
    for (menu, item, apply) in
        [("Key", "Smooth keys…", "Smooth"), ("Shot", "Retime shot…", "Retime"), ("Shot", "Orbit…", "Add shot")]
    {
        let mut user = Driver::with_shots(vec![zigzag()]);
        let (before, view) = (user.document(), user.view.camera.now());
        user.click(menu);
        user.click(item);
        let previewed = user.document();
        assert_ne!(previewed, before, "{item}");
        user.press(Key::Escape);
        assert_eq!(user.document(), before);
        user.settle();
        assert_eq!(user.view.camera.now(), view, "{item}");
        for name in [menu, item, apply] {
            user.click(name);
        }
        assert_eq!(user.document(), previewed);
        user.assert_one_step_from(&before);
    }
}

#[test]
fn a_click_on_a_problem_goes_there_and_its_fix_removes_it() {
    let uneven = shot_through(&[[0.0, 0.0, 0.0], [0.5, 10.0, 0.0], [10.0, 11.0, 0.0], [11.0, 12.0, 0.0]]);
    let mut user = Driver::with_shots(vec![Shot { timing: Timing::Natural, ..uneven }]);
    let (before, problem) = (user.document(), user.analysis.problems()[0].clone());
    user.click("Problems tab");
    assert!(user.shows(&problem.message));
    user.click("Problem 1");
    assert!((problem.start..=problem.end).contains(&user.project.cursor.time));
    user.click(problem.remedy.unwrap().label());
    user.settle();
    assert!(user.analysis.problems().iter().all(|left| left.kind != problem.kind));
    user.assert_one_step_from(&before);
}

#[test]
fn one_click_changes_the_up_axis() {
    let mut user = Driver::with_shots(Vec::new());
    user.click("Scene tab");
    user.click("Z up");
    assert_eq!(user.document().up, UpAxis::Z);
    assert!((user.view.camera.now().rotation * DVec3::X).z.abs() < 1e-9, "the view is level again");
}

#[test]
fn f1_lists_the_shortcuts() {
    let mut user = Driver::with_shots(Vec::new());
    user.press(Key::F1);
    assert!(user.shows("Add key from view: K") && user.shows("Key on a surface: Ctrl+click"));
    user.press(Key::F1);
    assert!(!user.is_modal());
}
