//! Moving the editing view, which never changes the document.

use egui::{Key, Modifiers, PointerButton, vec2};
use glam::DVec3;

use super::driver::*;
use crate::editor::ui::view::Mode;
use crate::path::UpAxis;

const ON_FLOOR: DVec3 = DVec3::new(4.0, 0.0, 9.0);

#[test]
fn dragging_orbits_the_pivot_and_only_the_trackball_rolls() {
    for turntable in [false, true] {
        let mut user = Driver::with_shots(Vec::new());
        if turntable {
            user.click("Turntable");
        }
        let before = user.view.camera.now();
        user.drag(user.on_screen(ON_FLOOR), vec2(180.0, -40.0));
        let after = user.view.camera.now();
        assert!(after.pivot().abs_diff_eq(before.pivot(), 1e-9) && after.eye.distance(before.eye) > 10.0);
        assert_eq!(UpAxis::Y.yaw_pitch_roll(after.rotation)[2].abs() < 1e-9, turntable);
        assert!(!user.is_unsaved());
    }
}

#[test]
fn panning_and_the_wheel_keep_the_point_under_the_pointer() {
    let mut user = Driver::with_shots(Vec::new());
    for (button, modifiers) in [(PointerButton::Middle, PLAIN), (PointerButton::Primary, SHIFT)] {
        let from = user.on_screen(ON_FLOOR);
        user.drag_with(from, vec2(60.0, -30.0), button, modifiers);
        assert!(user.on_screen(ON_FLOOR).distance(from + vec2(60.0, -30.0)) < 0.1);
    }
    let (at, distance) = (user.on_screen(ON_FLOOR), user.view.camera.now().eye.distance(ON_FLOOR));
    user.wheel(at, 2.0);
    assert!(user.on_screen(ON_FLOOR).distance(at) < 0.1);
    assert!(user.view.camera.now().eye.distance(ON_FLOOR) < 0.8 * distance);
}

#[test]
fn a_right_or_alt_drag_zooms_along_the_view_axis() {
    for (button, modifiers) in [(PointerButton::Secondary, PLAIN), (PointerButton::Primary, Modifiers::ALT)] {
        let mut user = Driver::with_shots(Vec::new());
        let before = user.view.camera.now();
        user.drag_with(user.on_screen(ON_FLOOR), vec2(10.0, -80.0), button, modifiers);
        let moved = user.view.camera.now().eye - before.eye;
        assert!(moved.length() > 5.0 && moved.angle_between(before.pose().forward()) < 1e-6);
    }
}

#[test]
fn a_double_click_sets_the_pivot_and_f_frames_the_selection() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.double_click_at(user.on_screen(ON_FLOOR));
    assert!(user.view.camera.now().pivot().abs_diff_eq(ON_FLOOR, 1e-3));
    user.click("Shot 1 key 4");
    user.press(Key::F);
    user.settle();
    assert!(user.view.camera.now().pivot().abs_diff_eq(user.position(key(0, 3)), 1e-9));
}

#[test]
fn w_flies_forward_by_the_clock_and_ctrl_s_does_not_step_back() {
    let mut user = Driver::with_shots(Vec::new());
    let before = user.view.camera.now();
    user.press_with(CTRL, Key::S);
    assert_eq!(user.view.camera.now(), before);
    user.harness.key_down(Key::W);
    user.wait(1.0);
    let moved = user.view.camera.now().eye - before.eye;
    assert!(moved.angle_between(before.pose().forward()) < 1e-6);
    assert!((moved.length() / (user.stage.size() / 10.0) - 1.0).abs() < 0.05, "{moved}");
}

#[test]
fn the_axis_widget_snaps_the_view() {
    let mut user = Driver::with_shots(Vec::new());
    user.click("View from +Y");
    assert!(user.view.camera.now().pose().forward().abs_diff_eq(DVec3::NEG_Y, 1e-9));
}

#[test]
fn v_swaps_the_pictures_and_the_film_keeps_its_shape() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let film = user.view.pictures.small().unwrap();
    user.press(Key::V);
    let (large, small) = (user.view.pictures.large().unwrap(), user.view.pictures.small().unwrap());
    assert_eq!((user.view.mode, large.pose), (Mode::Film, film.pose));
    assert_eq!((large.with_overlays, small.with_overlays), (false, true));
    for [width, height] in [film.size, large.size] {
        assert!((f64::from(width) * 9.0 / 16.0 - f64::from(height)).abs() <= 1.0);
    }
}

/// A closed room of 20 by 4 by 20, whose faces look inward or outward.
fn room(inward: bool) -> String {
    let corners = (0..8).map(|at| format!("v {} {} {}\n", at % 2 * 20 - 10, at / 2 % 2 * 4, at / 4 * 20 - 10));
    let faces = [[1, 5, 6, 2], [3, 4, 8, 7], [1, 2, 4, 3], [5, 7, 8, 6], [1, 3, 7, 5], [2, 6, 8, 4]];
    let face =
        |[a, b, c, d]: [i32; 4]| if inward { format!("f {a} {b} {c} {d}\n") } else { format!("f {d} {c} {b} {a}\n") };
    corners.chain(faces.map(face)).collect()
}

#[test]
fn a_level_that_faces_inward_opens_cut_away_so_keys_land_on_its_floor() {
    let mut user = Driver::with_scene(&room(true), Vec::new());
    user.click_at(user.on_screen(DVec3::new(1.0, 0.0, 1.0)), CTRL);
    user.settle();
    assert!(user.position(key(0, 0)).abs_diff_eq(DVec3::new(1.0, 1.7, 1.0), 1e-3));
    user.press(Key::X);
    user.click_at(user.on_screen(DVec3::new(-5.0, 4.0, -5.0)), CTRL);
    user.settle();
    assert!(user.position(key(0, 1)).abs_diff_eq(DVec3::new(-5.0, 5.7, -5.0), 1e-3));
}

#[test]
fn a_key_placed_on_a_wall_or_under_a_low_ceiling_stays_in_the_room() {
    let mut user = Driver::with_scene(&room(true), Vec::new());
    user.click_at(user.on_screen(DVec3::new(1.0, 3.5, -10.0)), CTRL);
    user.settle();
    assert!(user.position(key(0, 0)).abs_diff_eq(DVec3::new(1.0, 1.7, -9.32), 1e-3));
    user.stage.eye_height = 5.0;
    user.click_at(user.on_screen(DVec3::new(1.0, 0.0, 5.0)), CTRL);
    user.settle();
    assert!(user.position(key(0, 1)).abs_diff_eq(DVec3::new(1.0, 3.4, 5.0), 1e-3));
}

#[test]
fn a_key_placed_on_a_beam_above_the_ceiling_stands_on_the_floor() {
    let beam = "v -2 4.2 -2\nv -2 4.2 2\nv 2 4.2 2\nv 2 4.2 -2\nf 9 10 11 12\n";
    let mut user = Driver::with_scene(&(room(true) + beam), Vec::new());
    user.click_at(user.on_screen(DVec3::new(1.0, 4.2, 0.5)), CTRL);
    user.settle();
    assert!(user.position(key(0, 0)).abs_diff_eq(DVec3::new(1.0, 1.7, 0.5), 1e-3));
}

#[test]
fn x_takes_the_roof_off_a_building() {
    let mut user = Driver::with_scene(&(room(false) + "v -9 0.5 -9\nv -9 0.5 9\nv 9 0.5 0\nf 9 10 11\n"), Vec::new());
    assert_eq!(user.view.cutaway, None);
    user.press(Key::X);
    user.click_at(user.on_screen(DVec3::new(1.0, 0.5, 1.0)), CTRL);
    user.settle();
    assert!(user.position(key(0, 0)).abs_diff_eq(DVec3::new(1.0, 2.2, 1.0), 1e-3));
}

#[test]
fn an_idle_editor_asks_for_no_frames() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user.wait(3.0);
    let delay = user.harness.output().viewport_output[&egui::ViewportId::ROOT].repaint_delay;
    assert_eq!(delay, std::time::Duration::MAX);
}
