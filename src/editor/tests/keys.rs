//! Placing, dragging and reframing keys in the view.

use egui::{Key, PointerButton, vec2};
use glam::DVec3;

use super::driver::*;
use crate::editor::ui::view::Mode;
use crate::path::keying::Selection;
use crate::path::{Aim, Shot, UpAxis};

#[test]
fn k_appends_at_the_end_and_inserts_at_the_playhead() {
    let mut user = Driver::with_shots(Vec::new());
    assert!(user.shows("your first key"));
    user.press(Key::K);
    assert_eq!(user.position(key(0, 0)), user.view.camera.now().eye);
    user.wheel(user.view.projection().rect.center(), 3.0);
    user.press(Key::K);
    let end = user.times()[0][1];
    let expected = user.position(key(0, 0)).distance(user.position(key(0, 1))) / user.stage.pace(&user.project).speed;
    assert!((end - expected).abs() <= FRAME_SECS, "{end} s for a leg of {expected} s");

    user.click_at(user.on_ruler(2.0), PLAIN);
    let before = user.document();
    user.press(Key::K);
    assert_eq!(user.times(), [[0.0, 2.0, end]]);
    user.assert_one_step_from(&before);
}

#[test]
fn ctrl_click_stands_a_level_key_at_eye_height() {
    let mut user = Driver::with_shots(Vec::new());
    for (x, z) in [(-5.0, 3.0), (6.0, 3.0)] {
        user.click_at(user.on_screen(DVec3::new(x, 0.0, z)), CTRL);
    }
    assert!(user.position(key(0, 1)).abs_diff_eq(DVec3::new(6.0, 1.7, 3.0), 1e-3));
    let pose = user.project.key_pose(key(0, 1)).unwrap();
    assert!(pose.forward().abs_diff_eq(DVec3::X, 1e-3), "it faces the way that it travels");
    assert!(UpAxis::Y.yaw_pitch_roll(pose.rotation)[2].abs() < 1e-9);
}

#[test]
fn a_run_of_ctrl_clicks_looks_along_its_route_but_leaves_a_key_that_was_aimed() {
    let mut user = Driver::with_shots(Vec::new());
    for (x, z) in [(-8.0, 8.0), (8.0, 8.0), (8.0, -8.0)] {
        user.click_at(user.on_screen(DVec3::new(x, 0.0, z)), CTRL);
    }
    user.type_into("Yaw", "40");
    user.click_at(user.on_screen(DVec3::new(-8.0, 0.0, -8.0)), CTRL);
    for (key, expected) in user.document().shots[0].keys.iter().zip([-90.0, -45.0, 40.0, 90.0]) {
        let yaw = UpAxis::Y.yaw_pitch_roll(key.rotation)[0].to_degrees();
        assert!((yaw - expected).abs() < 0.01, "{yaw} for {expected}");
    }
}

#[test]
fn a_double_click_on_the_path_inserts_a_key_on_it() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let point = user.project.sampler().pose(3.0).unwrap().position;
    user.double_click_at(user.on_screen(point));
    assert_eq!(user.times(), [[0.0, 2.0, 3.0, 4.0, 6.0]]);
    assert!(user.position(key(0, 2)).abs_diff_eq(point, 1e-9));
}

#[test]
fn a_dragged_key_stays_under_the_pointer_and_the_preview_follows_live() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let (before, from, by) = (user.document(), user.key_on_screen(key(0, 1)), vec2(40.0, -60.0));
    user.begin_drag(from, by, PointerButton::Primary, PLAIN);
    assert!(user.key_on_screen(key(0, 1)).distance(from + by) < 0.01);
    user.harness.step();
    assert!(user.view.pictures.small().unwrap().pose.position.abs_diff_eq(user.position(key(0, 1)), 1e-9));
    user.button(from + by, PointerButton::Primary, PLAIN, false);
    user.assert_one_step_from(&before);
}

#[test]
fn escape_cancels_a_drag_for_good() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let (before, from) = (user.document(), user.key_on_screen(key(0, 1)));
    user.begin_drag(from, vec2(40.0, 0.0), PointerButton::Primary, PLAIN);
    assert_ne!(user.document(), before);
    user.press(Key::Escape);
    user.send(egui::Event::PointerMoved(from + vec2(90.0, 9.0)));
    user.button(from + vec2(90.0, 9.0), PointerButton::Primary, PLAIN, false);
    assert_eq!(user.document(), before);
    assert!(!user.is_unsaved());
}

#[test]
fn the_gizmo_moves_along_one_axis_and_turns_about_one() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click_at(user.key_on_screen(key(0, 1)), PLAIN);
    let (before, start, centre) = (user.document(), user.position(key(0, 1)), user.key_on_screen(key(0, 1)));
    let upward = (user.on_screen(start + DVec3::Y) - centre).normalized();
    user.drag(centre + upward * 45.0, vec2(25.0, -50.0));
    let moved = user.position(key(0, 1)) - start;
    assert!(moved.y > 1.0 && moved.x.abs() < 1e-9 && moved.z.abs() < 1e-9, "{moved}");
    user.assert_one_step_from(&before);

    user.press(Key::R);
    let (before, start) = (user.document(), user.position(key(0, 1)));
    let projection = user.view.projection();
    let radius = 66.0 * projection.units_per_point(projection.depth(start));
    let on_level_ring = |degrees: f64| start + UpAxis::Y.rotation(degrees.to_radians(), 0.0, 0.0) * DVec3::Z * radius;
    let (from, to) = (user.on_screen(on_level_ring(-45.0)), user.on_screen(on_level_ring(-10.0)));
    user.drag(from, to - from);
    let [yaw, pitch, roll] = UpAxis::Y.yaw_pitch_roll(user.document().shots[0].keys[1].rotation);
    assert!(yaw > 0.2 + 0.3 && pitch.abs() < 1e-9 && roll.abs() < 1e-9, "{yaw} {pitch} {roll}");
    assert_eq!(user.position(key(0, 1)), start);
    user.assert_one_step_from(&before);
}

#[test]
fn several_keys_move_duplicate_and_go_together() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click_at(user.key_on_screen(key(0, 0)), PLAIN);
    user.click_at(user.key_on_screen(key(0, 3)), SHIFT);
    let apart = user.position(key(0, 3)) - user.position(key(0, 0));
    user.drag(user.key_on_screen(key(0, 3)), vec2(0.0, -30.0));
    assert!(user.position(key(0, 0)).y > 2.5);
    assert!((user.position(key(0, 3)) - user.position(key(0, 0))).abs_diff_eq(apart, 1e-9));

    user.press_with(CTRL, Key::D);
    assert_eq!(user.times(), [[0.0, 2.0, 4.0, 6.0, 7.0, 13.0]]);
    user.press(Key::Delete);
    assert_eq!(user.times(), [[0.0, 2.0, 4.0, 6.0]]);
}

#[test]
fn a_box_selects_the_keys_inside_it() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let band = egui::Rect::from_two_pos(user.key_on_screen(key(0, 0)), user.key_on_screen(key(0, 1))).expand(20.0);
    user.drag_with(band.min, band.size(), PointerButton::Primary, CTRL);
    assert_eq!(user.project.cursor.selection, Selection::from([key(0, 0), key(0, 1)]));
}

#[test]
fn navigating_through_a_key_reframes_it_and_the_view_comes_back() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let (before, home) = (user.document(), user.view.camera.now());
    user.double_click_at(user.key_on_screen(key(0, 2)));
    assert_eq!(user.view.mode, Mode::Through(key(0, 2)));
    user.drag(user.view.projection().rect.center(), vec2(-80.0, 0.0));
    let after = user.document().shots[0].keys[2].clone();
    assert_eq!(after.position, before.shots[0].keys[2].position);
    assert!(UpAxis::Y.yaw_pitch_roll(after.rotation)[0] > 0.5);
    user.press(Key::Enter);
    user.settle();
    assert_eq!((user.view.mode, user.view.camera.now()), (Mode::Free, home));
    user.assert_one_step_from(&before);
}

#[test]
fn a_dragged_target_stays_in_the_middle_of_the_picture() {
    let start = DVec3::new(0.0, 0.0, 12.0);
    let mut user = Driver::with_shots(vec![Shot { aim: Aim::Target(start), ..zigzag() }]);
    user.drag(user.on_screen(start), vec2(50.0, -20.0));
    let Aim::Target(target) = user.document().shots[0].aim else { panic!("the aim changed") };
    assert!(target.distance(start) > 1.0);
    let pose = user.project.pose().unwrap();
    assert!(pose.forward().angle_between(target - pose.position) < 1e-6);
}

#[test]
fn a_hold_keeps_the_camera_still() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user.press(Key::H);
    assert_eq!(user.times(), [[0.0, 2.0, 4.0, 6.0, 8.0]]);
    assert_eq!(user.project.sampler().pose(3.1).unwrap().position, user.position(key(0, 1)));
}

#[test]
fn a_hold_moves_and_turns_as_one_key_until_h_removes_it() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user.press(Key::H);
    let pose = |user: &Driver, index: usize| user.document().shots[0].keys[index].pose();
    let edits: [fn(&mut Driver); 3] = [
        |user| user.drag(user.key_on_screen(key(0, 1)), vec2(30.0, -30.0)),
        |user| user.type_into("Yaw", "70"),
        |user| {
            user.press(Key::Enter);
            user.drag(user.view.projection().rect.center(), vec2(-80.0, 0.0));
        },
    ];
    for edit in edits {
        let before = pose(&user, 1);
        edit(&mut user);
        assert!(pose(&user, 1) != before && pose(&user, 1) == pose(&user, 2));
    }
    user.press(Key::H);
    assert_eq!(user.times(), [[0.0, 2.0, 4.0, 6.0]]);
}

#[test]
fn a_duplicate_is_dragged_away_from_its_original() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user.press_with(CTRL, Key::D);
    user.drag(user.key_on_screen(key(0, 2)), vec2(30.0, -30.0));
    assert_eq!(user.position(key(0, 1)), zigzag().keys[1].position);
    assert!(user.position(key(0, 2)).distance(user.position(key(0, 1))) > 1.0);
}

#[test]
fn retiming_a_key_of_a_new_shot_or_an_orbit_keeps_the_route() {
    let mut user = Driver::with_shots(Vec::new());
    for (x, z) in [(-8.0, 8.0), (8.0, 8.0), (8.0, -8.0)] {
        user.click_at(user.on_screen(DVec3::new(x, 0.0, z)), CTRL);
    }
    user.press(Key::O);
    user.settle();
    user.click("Add shot");
    for shot in 0..2 {
        let length = |user: &Driver| user.project.sampler().shot(shot).unwrap().length();
        let (before, times) = (length(&user), user.times());
        user.drag(user.key_on_timeline(key(shot, 1)), user.along_timeline(3.0));
        assert!(user.times() != times && (length(&user) - before).abs() < 1e-6);
    }
}
