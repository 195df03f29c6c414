//! Objects, units, further files, and a scene that changes on disk.

use egui::{Key, vec2};
use glam::{DVec3, dvec3};

use super::driver::*;
use crate::editor::commands::{Action, Command};
use crate::scene::tests::samples::Grid;

/// A floor, and a screen across the X axis.
const STAGE: &str = "o Floor\nv -20 0 -20\nv -20 0 20\nv 20 0 20\nv 20 0 -20\nf 1 2 3 4\n\
                     o Screen\nv 0 0 -6\nv 0 8 -6\nv 0 8 6\nv 0 0 6\nf 5 6 7 8\n";

fn through_the_screen() -> Driver {
    Driver::with_scene(STAGE, vec![shot_through(&[[0.0, -12.0, 0.0], [4.0, 12.0, 0.0]])])
}

fn state(user: &mut Driver) -> (u64, usize) {
    user.settle();
    (user.stage.scene().unwrap().triangle_count(), user.analysis.collisions().count())
}

fn act(user: &mut Driver, action: Action) {
    user.controls.send(action);
    user.harness.step();
    user.settle();
}

#[test]
fn an_object_is_clicked_hidden_and_isolated_and_then_is_not_in_the_way() {
    let mut user = through_the_screen();
    let (before, screen) = (user.document(), user.on_screen(dvec3(0.0, 6.0, 4.0)));
    user.click_at(screen, PLAIN);
    assert_eq!((user.stage.selected_object, state(&mut user)), (None, (4, 1)));
    user.click("Objects tab");
    user.click_at(screen, PLAIN);
    user.press_with(SHIFT, Key::H);
    assert_eq!((state(&mut user), user.document().staging.hide), ((2, 0), vec!["Screen".to_owned()]));
    user.assert_one_step_from(&before);
    user.click("Hide Screen");
    assert_eq!(state(&mut user), (4, 1));
    user.click("Isolate");
    assert_eq!(user.document().staging.hide, ["Floor"]);
    user.click("Show all");
    assert_eq!(user.document(), before);
}

#[test]
fn a_look_is_one_click_and_only_a_sky_that_can_be_read_is_taken() {
    let mut user = through_the_screen();
    let before = user.document();
    user.click("Scene tab");
    user.click("Clay");
    assert!(user.document().look.clay && user.document().look.lighting == crate::path::Lighting::Traced);
    user.wait(1.0);
    user.assert_one_step_from(&before);

    let sky = crate::light::tests::sky_file(&user.file(""), |_| glam::Vec3::ONE);
    act(&mut user, Action::Open(sky.clone()));
    assert_eq!((user.document().look.environment, user.document().look.sun_strength), (Some(sky), 0.0));
    user.click("Built-in sky");
    assert_eq!((user.document().look.environment, user.document().look.sun_strength), (None, 1.0));
    let damaged = user.file("damaged.hdr");
    std::fs::write(&damaged, "#?RADIANCE").unwrap();
    act(&mut user, Action::Open(damaged));
    assert!(user.is_modal() && user.document().look.environment.is_none());
}

#[test]
fn a_unit_is_one_click_and_lengths_are_typed_as_they_are_shown() {
    let mut user = through_the_screen();
    let before = user.document();
    user.click("Scene tab");
    user.click("In feet");
    user.settle();
    assert!((user.stage.eye_height - 1.7 / 0.3048).abs() < 1e-9 && user.document().shots == before.shots);
    user.assert_one_step_from(&before);
    user.click("Problems tab");
    user.type_into("Clearance", "0.6096");
    assert!((user.document().clearance.unwrap() - 2.0).abs() < 1e-9);
    user.command(Command::Feet);
    user.settle();
    user.type_into("Clearance", "3");
    assert!((user.document().clearance.unwrap() - 3.0).abs() < 1e-9);
}

#[test]
fn a_model_lands_in_view_upright_and_is_moved_by_the_gizmo() {
    let mut user = through_the_screen();
    let (before, file) = (user.document(), user.file("post.xyz"));
    std::fs::write(&file, "900 900 0\n901 900 0\n900 901 3\n").unwrap();
    act(&mut user, Action::AddModel(file));
    user.wait(1.0);
    let placed = user.stage.selected_bounds().unwrap();
    assert!(placed.size().abs_diff_eq(dvec3(1.0, 3.0, 1.0), 1e-6) && placed.centre().length() < 30.0, "{placed:?}");

    let (added, foot) = (user.document(), placed.centre().with_y(placed.min.y));
    let handle = user.on_screen(foot) + 45.0 * (user.on_screen(foot + DVec3::Y) - user.on_screen(foot)).normalized();
    user.drag(handle, vec2(0.0, -60.0));
    let lift = user.stage.selected_bounds().unwrap().centre() - placed.centre();
    assert!(lift.y > 0.2 && lift.with_y(0.0).length() < 1e-6, "{lift}");
    user.assert_one_step_from(&added);
    user.type_into("Scale", "2");
    assert!((user.stage.selected_bounds().unwrap().size().y - 6.0).abs() < 1e-6);
    user.click("Remove");
    user.settle();
    assert_eq!((user.document(), user.stage.scene().unwrap().point_count()), (before, 0));
}

#[test]
fn a_scene_that_changes_on_disk_is_loaded_again_and_nothing_else_changes() {
    let mut user = through_the_screen();
    user.drag(user.on_screen(dvec3(9.0, 0.0, 9.0)), vec2(80.0, 10.0));
    let (document, view) = (user.document(), user.view.camera.destination());
    std::fs::write(user.file("floor.obj"), "v 0 0 0\nf 1 2 3\n").unwrap();
    user.wait_until(|user| user.notices.list.iter().any(|notice| notice.text.contains("could not be loaded again")));
    assert_eq!(state(&mut user), (4, 1));
    std::fs::write(user.file("floor.obj"), STAGE.split("o Screen").next().unwrap()).unwrap();
    user.wait_until(|user| user.stage.scene().is_some_and(|scene| scene.triangle_count() == 2));
    assert_eq!(state(&mut user), (2, 0));
    assert!(user.document() == document && user.view.camera.destination() == view && !user.is_unsaved());
}

#[cfg(feature = "ifc")]
#[test]
fn a_route_that_a_door_blocks_offers_to_hide_the_doors() {
    let mut user = Driver::with_shots(Vec::new());
    let file = user.file("hut.ifc");
    std::fs::write(&file, crate::scene::tests::samples::HUT_IFC).unwrap();
    act(&mut user, Action::Open(file));
    let keys = [-1.0, 1.0].map(|x| crate::path::Key::new(x + 1.0, dvec3(x, 1.0, 1.5), glam::DQuat::IDENTITY));
    user.project.edit("Add keys", |document, _| document.shots.push(crate::path::Shot::new(keys.into())));
    user.command(Command::SelectAll);
    user.settle();
    user.command(Command::Route);
    user.settle();
    user.click("Hide the closed doors and try again");
    user.settle();
    user.click("Replace");
    assert_eq!((state(&mut user).1, user.document().staging.hide), (0, vec!["IfcDoor".to_owned()]));
}

#[test]
fn a_gps_track_is_imported_onto_the_open_terrain() {
    let mut user = Driver::with_shots(Vec::new());
    let (terrain, track) = (user.file("a.tif"), user.file("a.gpx"));
    std::fs::write(&terrain, Grid::UTM.heights(&[400.0; 9])).unwrap();
    std::fs::write(
        &track,
        "<gpx><rte><rtept lat='46.9536' lon='9.0001'/><rtept lat='46.9537' lon='9.0002'/></rte></gpx>",
    )
    .unwrap();
    act(&mut user, Action::Open(terrain));
    act(&mut user, Action::Open(track));
    user.settle();
    user.click("Import");
    assert!(
        user.position(key(0, 0)).abs_diff_eq(dvec3(500_007.609_1, 5_200_007.867_4, 401.7), 1e-2),
        "{}",
        user.position(key(0, 0))
    );
}
