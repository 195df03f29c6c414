//! Levelling and cropping a capture of splats.

use std::rc::Rc;

use egui::Key;
use glam::{DVec3, Quat, Vec3, dvec3};

use super::driver::*;
use crate::editor::commands::Command;
use crate::scene::tests::captures::{self, turned, yard};

fn tilt() -> Quat {
    Quat::from_scaled_axis(Vec3::new(0.25, 0.0, -0.2))
}

fn on_a_tilted_yard() -> Driver {
    let folder = Rc::new(tempfile::tempdir().unwrap());
    let file = folder.path().join("yard.ply");
    std::fs::write(&file, captures::ply(&turned(yard(), tilt()), 0, "Vertical Axis: y")).unwrap();
    Driver::start(folder, Some(file))
}

/// Of the yard's ground, in degrees.
fn slope(user: &Driver) -> f64 {
    (user.document().staging.levelled_from_file() * (tilt() * Vec3::Y).as_dvec3()).angle_between(DVec3::Y).to_degrees()
}

#[test]
fn a_capture_opens_level_and_can_be_levelled_again_from_three_clicks() {
    let mut user = on_a_tilted_yard();
    assert!(slope(&user) < 0.3 && user.document().look.background == Some([0; 3]));
    user.click_at(user.on_screen(dvec3(-2.0, 0.0, 2.5)), CTRL);
    user.settle();
    let (before, in_file) = (user.document(), |user: &Driver| {
        user.document().staging.levelled_from_file().conjugate() * user.position(key(0, 0))
    });
    let place = in_file(&user);

    user.click("Scene tab");
    user.click("Level and crop…");
    user.click("Reset the level");
    user.settle();
    assert!(slope(&user) > 18.0);
    user.click("Click the ground");
    let click = |user: &mut Driver, points: [[f32; 2]; 3]| {
        for [x, z] in points {
            user.wait(1.0);
            user.click_at(user.on_screen((tilt() * Vec3::new(x, 0.0, z)).as_dvec3()), PLAIN);
        }
        user.settle();
    };
    click(&mut user, [[-3.0, 3.0], [0.0, 3.0], [3.0, 3.0]]);
    assert!(user.shows("nearly in a line") && slope(&user) > 18.0);
    click(&mut user, [[-3.0, 3.0], [3.0, 3.0], [-3.0, -2.0]]);
    user.click("Apply");
    user.settle();
    assert!(slope(&user) < 0.5 && in_file(&user).abs_diff_eq(place, 1e-9));
    assert!(user.document().up.yaw_pitch_roll(user.document().shots[0].keys[0].rotation)[2].abs() < 1e-9);
    user.assert_one_step_from(&before);
}

#[test]
fn a_face_of_the_crop_is_dragged_and_what_it_leaves_out_is_not_hit() {
    let mut user = on_a_tilted_yard();
    let before = user.document();
    let is_there = |user: &Driver| user.stage.cast(&user.project, dvec3(-3.0, 5.0, 2.0), DVec3::NEG_Y, 0.0).is_some();
    for is_kept in [false, true] {
        user.command(Command::LevelAndCrop);
        user.settle();
        user.click("Keep only a box");
        user.settle();
        let whole = user.document().staging.crop.unwrap();
        let face = whole.position - DVec3::X * whole.size.x / 2.0;
        let [from, to] = [face, face + DVec3::X * 2.0].map(|at| user.on_screen(at));
        assert!(is_there(&user));
        user.drag(from, to - from);
        user.settle();
        let crop = user.document().staging.crop.unwrap();
        assert!(
            (crop.size - whole.size).abs_diff_eq(DVec3::X * -2.0, 0.05)
                && (crop.position - whole.position).abs_diff_eq(DVec3::X, 0.05),
            "{crop:?}"
        );
        if is_kept {
            user.click("Apply")
        } else {
            user.press(Key::Escape)
        }
        user.settle();
        assert_eq!(is_there(&user), !is_kept);
    }
    user.assert_one_step_from(&before);
}

#[test]
fn an_exported_camera_comes_back_to_its_place_in_a_levelled_capture() {
    let mut user = on_a_tilted_yard();
    user.project.edit("Add", |document, _| document.shots.push(zigzag()));
    let (document, file) = (user.document(), user.file("camera.glb"));
    crate::exchange::export(
        &document,
        &file,
        &crate::exchange::ExportOptions::new(crate::exchange::Format::Gltf, &document),
    )
    .unwrap();
    user.import(file);
    user.settle();
    user.click("Import");
    user.settle();
    // The import fits few keys, which moves them a little. The tilt would move this one by 3.
    let (back, own) = (user.document().shots.last().unwrap().keys[0].clone(), &document.shots[0].keys[0]);
    assert!(
        user.document().shots.len() == 2
            && back.position.abs_diff_eq(own.position, 0.2)
            && back.rotation.angle_between(own.rotation) < 1e-2,
        "{back:?} {own:?} {}",
        user.document().shots.len()
    );
}
