//! Scrubbing, retiming, cutting and playing.

use egui::{Key, PointerButton, pos2};

use super::driver::*;

#[test]
fn scrubbing_snaps_to_frames_and_the_preview_shows_that_instant() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.drag(user.on_ruler(1.0), user.along_timeline(2.51));
    assert_eq!(user.project.cursor.time, 3.5);
    assert_eq!(user.view.pictures.small().unwrap().pose, user.project.sampler().pose(3.5).unwrap());
}

#[test]
fn a_key_snaps_to_frames_and_never_lands_on_another() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let before = user.document();
    user.drag(user.key_on_timeline(key(0, 1)), user.along_timeline(0.51));
    assert_eq!(user.times(), [[0.0, 2.5, 4.0, 6.0]]);
    user.assert_one_step_from(&before);
    for secs in [1.5, 3.0] {
        user.drag(user.key_on_timeline(key(0, 1)), user.along_timeline(secs));
        assert_eq!(user.times(), [[0.0, 119.0 / 30.0, 4.0, 6.0]]);
    }
}

#[test]
fn a_shift_drag_pushes_the_later_keys() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.drag_with(user.key_on_timeline(key(0, 1)), user.along_timeline(3.0), PointerButton::Primary, SHIFT);
    assert_eq!(user.times(), [[0.0, 5.0, 7.0, 9.0]]);
}

#[test]
fn c_cuts_at_the_selected_key_or_the_playhead_and_a_cut_can_be_removed() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let whole = user.document();
    user.click_at(user.key_on_timeline(key(0, 1)), PLAIN);
    user.press(Key::C);
    assert_eq!(user.times(), [vec![0.0, 2.0], vec![0.0, 2.0, 4.0]]);
    user.assert_one_step_from(&whole);
    user.double_click_at(pos2(user.on_ruler(2.0).x, user.timeline.layout.unwrap().shots.center().y));
    assert_eq!(user.document(), whole);

    user.click_at(user.on_ruler(5.0), PLAIN);
    user.press(Key::C);
    assert_eq!(user.times(), [vec![0.0, 2.0, 4.0, 5.0], vec![0.0, 1.0]]);
}

#[test]
fn c_at_the_end_starts_a_shot_that_k_fills() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    [Key::End, Key::C, Key::K].into_iter().for_each(|key| user.press(key));
    assert_eq!(user.times(), [vec![0.0, 2.0, 4.0, 6.0], vec![0.0]]);
}

#[test]
fn dragging_a_block_reorders_the_shots() {
    let second = shot_through(&[[0.0, 0.0, 9.0], [3.0, 5.0, 9.0]]);
    let mut user = Driver::with_shots(vec![zigzag(), second.clone()]);
    let before = user.document();
    user.drag(pos2(user.on_ruler(7.5).x, user.timeline.layout.unwrap().shots.center().y), -user.along_timeline(6.0));
    assert_eq!(user.document().shots[0], crate::path::Shot { name: "Shot 2".into(), ..second });
    user.assert_one_step_from(&before);
}

#[test]
fn playback_follows_the_clock_and_reaches_the_last_key() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.press(Key::Space);
    let start = user.project.cursor.time;
    user.wait(2.0);
    assert!((user.project.cursor.time - start - 2.0).abs() < 1e-4);
    user.wait(5.0);
    assert!(!user.playback.is_playing());
    assert!(user.view.pictures.small().unwrap().pose.position.abs_diff_eq(user.position(key(0, 3)), 1e-9));

    user.click("Playback speed");
    user.click("2×");
    user.press(Key::L);
    user.press(Key::Space);
    let start = user.project.cursor.time;
    user.wait(4.0);
    assert!(user.playback.is_playing() && (user.project.cursor.time - start - 2.0).abs() < 1e-4);
}

#[test]
fn keys_step_by_frame_and_by_key() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let steps = [(Key::ArrowRight, 1.0 / 30.0), (Key::ArrowDown, 2.0), (Key::End, 6.0), (Key::ArrowUp, 4.0)];
    for (key, time) in steps.into_iter().chain([(Key::ArrowLeft, 119.0 / 30.0), (Key::Home, 0.0)]) {
        user.press(key);
        assert_eq!(user.project.cursor.time, time, "{key:?}");
    }
}

#[test]
fn the_wheel_zooms_about_the_pointer_until_the_timeline_is_fitted() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let (at, second) = (user.on_ruler(4.0), user.along_timeline(1.0).x);
    user.wheel(at, 4.0);
    assert!(user.on_ruler(4.0).distance(at) < 0.01 && user.along_timeline(1.0).x > 2.0 * second);
    user.click("Fit timeline");
    assert_eq!(user.along_timeline(1.0).x, second);
}

#[test]
fn a_shot_keeps_its_colour_when_it_is_moved_renamed_or_put_back() {
    use crate::editor::commands::Command;
    let mut user = Driver::with_shots(vec![zigzag(); 3]);
    let colours = |user: &Driver| [0, 1, 2].map(|shot| user.project.shot_colour(shot));
    let [first, second, third] = colours(&user);
    assert!(first != second && second != third && first != third);
    user.command(Command::ShotLater);
    assert_eq!(colours(&user), [second, first, third]);
    user.project.edit("Rename", |document, _| document.shots[1].name = "Approach".into());
    assert_eq!(colours(&user), [second, first, third]);
    (0..2).for_each(|_| user.press_with(CTRL, Key::Z));
    assert_eq!(colours(&user), [first, second, third]);

    let from = |x: f64| shot_through(&[[0.0, x, 0.0], [2.0, x, 5.0]]);
    let mut user = Driver::with_shots(vec![from(0.0), from(5.0)]);
    user.project.edit("Insert", |document, _| document.shots.insert(1, from(9.0)));
    assert_eq!(colours(&user), [first, third, second]);
    user.project.edit("Drag", |document, _| document.shots[2].keys[0].position.y = 7.0);
    assert_eq!(colours(&user), [first, third, second]);
}

#[test]
fn shift_and_the_wheel_pan_also_where_it_arrives_as_a_horizontal_scroll() {
    let starts = [egui::vec2(0.0, -1.0), egui::vec2(-1.0, 0.0)].map(|delta| {
        let mut user = Driver::with_shots(vec![zigzag()]);
        user.wheel(user.on_ruler(1.0), 4.0);
        let (before, modifiers) = (user.on_ruler(1.0).x, egui::Modifiers::SHIFT);
        user.send(egui::Event::MouseWheel {
            unit: egui::MouseWheelUnit::Line,
            delta,
            phase: egui::TouchPhase::Move,
            modifiers,
        });
        (user.on_ruler(1.0).x - before).round()
    });
    assert_eq!(starts, [-60.0; 2]);
}
