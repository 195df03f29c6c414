//! Legs, targets, the lens, flat views, the storyboard, and commands on whole shots.

use egui::{Event, Key, PointerButton, vec2};
use glam::DVec3;

use super::driver::*;
use crate::editor::commands::Command;
use crate::path::{Aim, Leg, ProblemKind, Shot, Timing, Zoom};

fn on_second_key() -> Driver {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user
}

#[test]
fn two_straight_legs_offer_to_round_their_corner() {
    let mut user = on_second_key();
    let before = user.document();
    user.click("Straight");
    user.assert_one_step_from(&before);
    assert!(!user.shows("Round the corner"));
    user.click("Shot 1 key 1");
    user.click("Straight");
    user.click("Shot 1 key 2");
    let before = user.document();
    user.click("Round the corner");
    user.type_into("Radius", "1.5");
    user.click("Round");
    let legs: Vec<_> = user.document().shots[0].keys.iter().map(|key| key.leg).collect();
    assert_eq!(legs, [Leg::Straight, Leg::Curve, Leg::Straight, Leg::Curve, Leg::Curve]);
    user.assert_one_step_from(&before);
}

#[test]
fn a_click_places_a_target_and_a_drag_moves_it() {
    let mut user = on_second_key();
    let (before, spot) = (user.document(), DVec3::new(3.0, 0.0, 9.0));
    user.press_with(SHIFT, Key::T);
    user.click_at(user.on_screen(spot), PLAIN);
    let target = |user: &Driver| user.document().shots[0].keys[1].target.unwrap();
    let pose = user.project.pose().unwrap();
    assert!(target(&user).distance(spot) < 1e-3 && pose.forward().angle_between(spot - pose.position) < 1e-3);
    user.assert_one_step_from(&before);

    let (before, from) = (user.document(), user.on_screen(target(&user)));
    user.drag(from, vec2(40.0, 10.0));
    assert!(user.on_screen(target(&user)).distance(from + vec2(40.0, 10.0)) < 0.01);
    user.assert_one_step_from(&before);
}

#[test]
fn the_lens_is_typed_or_chosen_in_millimetres() {
    let mut user = on_second_key();
    let fov = |user: &Driver| user.document().shots[0].keys[1].fov_degrees;
    user.type_into("Focal length", "10.125");
    assert!((fov(&user) - 90.0).abs() < 1e-9);
    let before = user.document();
    user.click("Usual lenses");
    user.click("50 mm");
    assert!((fov(&user) - 22.9).abs() < 0.01);
    user.assert_one_step_from(&before);
}

#[test]
fn a_click_in_the_cameras_picture_focuses_even_through_a_shifted_lens() {
    let mut shot = Shot { verticals: true, ..zigzag() };
    shot.keys[0].rotation = crate::path::UpAxis::Y.rotation(0.0, -(0.25_f64.atan()), 0.0);
    let mut user = Driver::with_shots(vec![shot]);
    user.click("Shot 1 key 1");
    user.press(Key::V);
    user.click("Focus and light");
    user.click("Click to focus");
    user.click_at(user.view.rect.unwrap().center(), PLAIN);
    let key = user.document().shots[0].keys[0].clone();
    assert!((key.focus.unwrap() - 8.0).abs() < 1e-3 && key.f_stop.is_some(), "{key:?}");
    user.click("Clear focus");
    assert_eq!(user.document().shots[0].keys[0].focus, None);
}

#[test]
fn choosing_a_dolly_zoom_sets_the_lenses_that_hold_the_subject() {
    let shot = Shot { aim: Aim::Target(DVec3::Y * 2.0), ..shot_through(&[[0.0, 0.0, 16.0], [4.0, 0.0, 8.0]]) };
    let mut user = Driver::with_shots(vec![shot]);
    user.command(Command::SideBySide);
    user.settle();
    user.click("Shot tab");
    let before = user.document();
    user.click("Zoom");
    user.click("Dolly zoom");
    let breadth =
        |time: f64| user.project.sampler().pose(time).map(|pose| pose.position.z * pose.half_height()).unwrap();
    assert!(
        user.document().shots[0].zoom == Zoom::Subject
            && [1.3, 4.0].iter().all(|&time| (breadth(time) / breadth(0.0) - 1.0).abs() < 1e-9)
    );
    user.assert_one_step_from(&before);
}

#[test]
fn an_orbit_has_four_keys_and_its_size_can_be_changed_later() {
    let mut user = Driver::with_shots(Vec::new());
    user.press(Key::O);
    user.click("Add shot");
    user.command(Command::SideBySide);
    user.settle();
    user.click("Shot tab");
    user.type_into("Radius", "7");
    user.type_into("Height", "3");
    let shot = user.document().shots[0].clone();
    let Aim::Target(centre) = shot.aim else { panic!("{:?}", shot.aim) };
    let offset = user.project.sampler().pose(1.7).unwrap().position - centre;
    assert!(shot.keys.len() == 4 && (offset.x.hypot(offset.z) - 7.0).abs() < 1e-9 && (offset.y - 3.0).abs() < 1e-9);
}

#[test]
fn in_the_plan_a_key_lands_under_the_click_and_keeps_its_height() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    let before = user.view.camera.now();
    user.press(Key::Num7);
    user.settle();
    assert!(user.view.pictures.large().unwrap().flat_at.is_some());
    user.press(Key::End);
    let at = user.on_screen(DVec3::new(-15.0, 0.0, 14.0));
    user.click_at(at, CTRL);
    assert!(user.key_on_screen(key(0, 4)).distance(at) < 0.01 && user.position(key(0, 4)).y > 1.0);

    let from = user.key_on_screen(key(0, 1));
    user.drag(from, vec2(50.0, -30.0));
    assert!(user.key_on_screen(key(0, 1)).distance(from + vec2(50.0, -30.0)) < 0.01);
    assert_eq!(user.position(key(0, 1)).y, 2.0);
    user.wheel(at, 3.0);
    assert!(user.key_on_screen(key(0, 4)).distance(at) < 0.01);
    user.press(Key::Escape);
    user.settle();
    assert!(user.view.camera.now() == before && user.view.pictures.large().unwrap().flat_at.is_none());
}

#[test]
fn side_by_side_the_picture_is_as_wide_as_the_view() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.press_with(SHIFT, Key::V);
    user.settle();
    let [view, picture] =
        [user.view.pictures.large(), user.view.pictures.small()].map(|request| request.unwrap().size[0]);
    assert!(view.abs_diff(picture) <= 2, "{view} {picture}");
}

#[test]
fn thumbnails_are_drawn_again_only_where_the_film_changed() {
    let mut user = Driver::with_shots(vec![zigzag(), zigzag()]);
    let shown: Vec<_> = user.storyboard.take_stale().map(|(_, it)| it.pose.position).collect();
    assert!(shown.len() > 12 && shown.contains(&user.position(key(0, 1))), "{shown:?}");
    user.harness.step();
    assert!(!user.storyboard.has_stale());
    user.project.edit("Raise", |document, _| document.shots[1].keys[1].position.y += 1.0);
    user.harness.step();
    assert!((2..shown.len() * 2 / 3).contains(&user.storyboard.take_stale().count()));
}

#[test]
fn a_shot_is_duplicated_reversed_muted_and_stretched() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    for command in [Command::DuplicateShot, Command::ReverseShot, Command::MuteShot] {
        let before = user.document();
        user.command(command);
        user.assert_one_step_from(&before);
    }
    let document = user.document();
    assert!(document.shots[1].muted && document.shots[1].keys[0].position == document.shots[0].keys[3].position);
    assert_eq!(user.project.sampler().duration(), 6.0);
    user.press(Key::K);
    assert_eq!(user.document(), document);

    let end = egui::pos2(user.on_ruler(6.0).x, user.timeline.layout.unwrap().shots.center().y);
    user.drag(end, user.along_timeline(-3.0));
    assert_eq!(user.times()[0], [0.0, 1.0, 2.0, 3.0]);
    user.assert_one_step_from(&document);
}

#[test]
fn keys_and_shots_are_pasted_also_into_another_window() {
    let mut user = on_second_key();
    let before = user.document();
    user.send(Event::Copy);
    user.press(Key::End);
    user.command(Command::Paste);
    assert_eq!((user.times()[0][4], user.position(key(0, 4))), (7.0, user.position(key(0, 1))));
    user.assert_one_step_from(&before);

    user.press(Key::Escape);
    let Driver { harness, .. } = &mut user;
    let editor = harness.state_mut().as_mut().unwrap();
    let text = editor.project.copy(&mut editor.notices);
    let mut other = Driver::with_shots(Vec::new());
    other.send(Event::Paste("a shopping list".into()));
    assert!(other.document().shots.is_empty());
    other.send(Event::Paste(text));
    assert_eq!(other.document().shots, user.document().shots);
}

#[test]
fn one_click_fixes_every_problem_of_a_kind() {
    let mut shot =
        Shot { timing: Timing::Paced, ..shot_through(&[[0.0, -15.0, 0.0], [4.0, -8.0, 0.0], [8.0, 15.0, 0.0]]) };
    shot.keys.iter_mut().zip([60.0, 20.0, 20.0]).for_each(|(key, height)| key.position.y = height);
    let mut user = Driver::with_shots(vec![shot.clone(), shot]);
    assert_eq!(user.analysis.problems().iter().map(|it| it.kind).collect::<Vec<_>>(), [ProblemKind::Sag; 2]);
    let before = user.document();
    user.click("Problems tab");
    user.click("Fix all sags");
    user.settle();
    assert!(user.analysis.problems().is_empty());
    user.assert_one_step_from(&before);
}

#[test]
fn a_draft_of_a_long_path_is_made_exact_on_release() {
    let places: Vec<_> = (0..300)
        .map(|key| f64::from(key) * 2.0)
        .map(|time| [time, time * 0.05 - 15.0, (time * 0.2).sin() * 12.0])
        .collect();
    let mut user = Driver::with_shots(vec![Shot { aim: Aim::Ahead(2.0), ..shot_through(&places) }]);
    let from = user.key_on_screen(key(0, 150));
    user.begin_drag(from, vec2(20.0, 0.0), PointerButton::Primary, PLAIN);
    assert!(user.project.sampler().is_draft());
    user.button(from + vec2(20.0, 0.0), PointerButton::Primary, PLAIN, false);
    user.settle();
    assert!(!user.project.sampler().is_draft());
}

#[test]
#[ignore = "needs the corpus"]
fn a_shot_follows_the_fox_and_keeps_up_with_its_edits() {
    let mut user = Driver::with_shots(vec![shot_through(&[[0.0, 200.0, 100.0], [3.0, 200.0, -100.0]])]);
    user.controls.send(crate::editor::commands::Action::ChangeScene(crate::corpus::file("scenes/khronos/Fox.glb")));
    user.settle();
    let before = user.document();
    user.command(Command::FollowObject);
    user.assert_one_step_from(&before);
    user.project.stretch_shot(0, 5.0);
    let (scene, saved) = (user.stage.scene().unwrap().clone(), user.document().to_json());
    let played = crate::path::Document::from_json(&saved).unwrap().document;
    assert_eq!(played.shots[0].followed.as_ref().unwrap().track.last().unwrap().0, 5.0);
    let pose = crate::path::Sampler::new(&played).pose(4.5).unwrap();
    assert!(pose.forward().angle_between(scene.bounds.centre() - pose.position) < 0.15);
}
