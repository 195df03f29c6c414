//! Live clearance, the fix, routes and tracks.

use egui::{Key, PointerButton};
use glam::dvec3;

use super::driver::*;
use crate::editor::commands::{Action, Command};
use crate::editor::jobs::tasks::TaskKind;
use crate::editor::model::graph_kind::GraphKind;
use crate::editor::ui::theme;
use crate::path::Shot;

/// A floor with two sheets on it, across the X axis at -5 and 5, and a platform that is not joined to it.
const YARD: &str = "v -20 0 -20\nv -20 0 20\nv 20 0 20\nv 20 0 -20\nf 1 2 3 4\n\
                    v -5 0 -3\nv -5 4 -3\nv -5 4 3\nv -5 0 3\nf 5 6 7 8\n\
                    v 5 0 -3\nv 5 4 -3\nv 5 4 3\nv 5 0 3\nf 9 10 11 12\n\
                    v -3 0.1 9\nv -3 0.1 13\nv 3 0.1 13\nv 3 0.1 9\nf 13 14 15 16\n";

fn through_both_walls() -> Shot {
    shot_through(&[[0.0, -12.0, 0.0], [4.0, 0.0, 0.0], [8.0, 12.0, 0.0]])
}

fn collisions(user: &mut Driver) -> usize {
    user.settle();
    user.analysis.collisions().count()
}

fn click_floor(user: &mut Driver, x: f64, z: f64) {
    let at = user.on_screen(dvec3(x, 0.0, z));
    user.click_at(at, PLAIN);
    user.settle();
}

#[test]
fn the_marks_follow_a_drag_and_the_clearance() {
    let mut user = Driver::with_scene(YARD, vec![shot_through(&[[0.0, -12.0, 6.0], [4.0, 12.0, 6.0]])]);
    assert_eq!(collisions(&mut user), 0);
    let (from, to) = (user.key_on_screen(key(0, 1)), user.on_screen(dvec3(12.0, -6.0, 6.0)));
    user.begin_drag(from, to - from, PointerButton::Primary, PLAIN);
    assert!(collisions(&mut user) > 0 && user.is_dragging());
    user.harness.step();
    let red = crate::editor::ui::view::rgba(theme::DANGER);
    let marked = Vec::from_iter(user.view.overlays.iter().flat_map(|it| &it.lines).filter(|line| line.colour == red));
    assert!(!marked.is_empty() && marked.iter().all(|line| line.from.y.abs() < 0.21));
    user.press(Key::Escape);
    user.button(to, PointerButton::Primary, PLAIN, false);
    assert_eq!(collisions(&mut user), 0);

    let before = user.document();
    user.click("Problems tab");
    user.type_into("Clearance", "2.5");
    assert_eq!((collisions(&mut user), user.document().clearance), (1, Some(2.5)));
    user.assert_one_step_from(&before);
    user.click("Auto");
    assert_eq!((collisions(&mut user), user.document()), (0, before));
}

#[test]
fn the_graph_dips_to_nothing_at_each_thin_wall() {
    let mut user = Driver::with_scene(YARD, vec![through_both_walls()]);
    user.preferences.graph = GraphKind::Clearance;
    user.wait_until(|user| user.timeline.clearance.answer().is_some());
    let touching = user.timeline.clearance.answer().unwrap()[0].1.iter().filter(|(_, distance)| *distance < 1e-9);
    let times: Vec<f64> = touching.map(|(time, _)| (time * 3.0).round()).collect();
    assert_eq!(times, [7.0, 17.0]);
}

#[test]
fn one_click_mends_one_stretch_or_all_in_one_undo_step() {
    let mut user = Driver::with_scene(YARD, vec![through_both_walls()]);
    let before = user.document();
    user.click("Problems tab");
    assert_eq!(collisions(&mut user), 2);
    user.click("Fix all collisions");
    assert_eq!((collisions(&mut user), user.project.cursor.selection.len()), (0, 2));
    assert!(user.shows("Rerouted with 2 new keys") && !user.is_enabled(Command::Fix));
    user.assert_one_step_from(&before);

    user.command(Command::Undo);
    user.settle();
    let first = user.analysis.collisions().next().unwrap().clone();
    user.controls.send(Action::Reroute(crate::plan::Scope::Stretch { shot: 0, times: first.start..first.end }));
    assert_eq!(collisions(&mut user), 1);
    user.click("Reroute");
    assert_eq!((collisions(&mut user), user.document().key_count()), (0, 5));
}

#[test]
fn a_fix_that_is_cancelled_or_overtaken_changes_nothing() {
    let mut user = Driver::with_scene(YARD, vec![through_both_walls()]);
    user.run(Command::Fix);
    user.tasks.cancel(|kind| *kind == TaskKind::Reroute);
    assert_eq!((collisions(&mut user), user.document().key_count()), (2, 3));
    user.run(Command::Fix);
    user.project.edit("Rename", |document, _| document.shots[0].name = "Mine".into());
    assert_eq!((collisions(&mut user), user.document().shots[0].name.as_str()), (2, "Mine"));
    assert!(user.shows("was edited while"));
}

#[test]
fn a_key_that_the_fix_moves_is_named() {
    let mut user = Driver::with_scene(YARD, vec![shot_through(&[[0.0, -12.0, 0.0], [4.0, -5.1, 0.0]])]);
    user.command(Command::Fix);
    assert!(collisions(&mut user) == 0 && user.shows("Key 2 of shot 1 was too close"));
}

#[test]
fn two_clicks_make_a_route() {
    let mut user = Driver::with_scene(YARD, Vec::new());
    let before = user.document();
    user.press(Key::P);
    click_floor(&mut user, 12.0, 0.0);
    assert!(user.shows("Now click at the goal"));
    click_floor(&mut user, 0.0, 6.0);
    click_floor(&mut user, 0.0, 2.0);
    user.click("Add shot");
    let keys = user.document().shots.remove(0).keys;
    assert!(keys[0].position.distance(dvec3(12.0, 1.7, 0.0)) < 0.01, "{keys:?}");
    assert!(keys.len() > 2 && keys[keys.len() - 1].position.distance(dvec3(0.0, 1.7, 2.0)) < 0.01, "{keys:?}");
    assert_eq!((collisions(&mut user), user.document().clearance), (0, None));
    user.assert_one_step_from(&before);
}

#[test]
fn a_route_between_two_keys_replaces_what_is_between_and_escape_takes_it_back() {
    // Far brisker than a route would choose to be.
    let mut user =
        Driver::with_scene(YARD, vec![shot_through(&[[0.0, -12.0, 0.0], [0.5, 0.0, 0.0], [1.0, 12.0, 0.0]])]);
    let before = user.document();
    for is_kept in [false, true] {
        user.project.cursor.selection = [key(0, 0), key(0, 2)].into();
        user.command(Command::Route);
        assert_eq!(collisions(&mut user), 0);
        if is_kept {
            user.click("Replace")
        } else {
            user.press(Key::Escape)
        }
        assert_eq!(user.document() == before, !is_kept);
    }
    let (old, new) = (&before.shots[0].keys, user.document().shots.remove(0).keys);
    assert_eq!((&new[0], new.last(), new.contains(&old[1])), (&old[0], old.last(), false));
    user.assert_one_step_from(&before);
}

#[test]
fn a_track_keeps_its_height_and_says_when_pieces_are_not_joined() {
    let mut user = Driver::with_scene(YARD, Vec::new());
    user.press(Key::P);
    user.harness.run_steps(2);
    user.click("Travel");
    user.click("Surface: shortest");
    user.type_into("Height", "3");
    click_floor(&mut user, 14.0, 10.0);
    click_floor(&mut user, 0.0, 11.0);
    assert!(user.shows("not joined") && user.document().shots.is_empty());
    click_floor(&mut user, 0.0, 6.0);
    user.click("Add shot");
    let shot = user.document().shots.remove(0);
    assert!(shot.name == "Track" && shot.keys.iter().all(|key| (key.position.y - 3.0).abs() < 0.01), "{shot:?}");
}

#[test]
fn the_reason_for_a_failed_fix_stays_on_its_card_until_the_next_edit() {
    let cell = "v 7 0.1 7\nv 18 0.1 7\nv 7 0.1 18\nv 7 11 7\nf -4 -3 -2\nf -4 -1 -3\nf -4 -2 -1\nf -3 -1 -2\n";
    let into_it = Shot { name: "Arrival".into(), ..shot_through(&[[0.0, 10.0, 0.0], [4.0, 9.0, 9.0]]) };
    let mut user = Driver::with_scene(&format!("{YARD}{cell}"), vec![into_it]);
    user.click("Problems tab");
    assert!(user.shows("·  Arrival"));
    user.click("Reroute");
    user.settle();
    user.notices.list.clear();
    user.wait(0.1);
    assert!(user.shows("key 2 is shut in") && !user.shows("Reroute"));
    user.type_into("Clearance", "0.1");
    user.settle();
    assert!(!user.shows("shut in") && user.shows("Reroute"));
}

#[test]
fn a_rerouted_walk_looks_along_its_detour_and_a_framed_shot_at_its_subject() {
    let up = crate::path::UpAxis::Y;
    for (pitch, turns) in [(0.0, true), (-0.1, false)] {
        let mut shot = shot_through(&[[0.0, -12.0, 0.0], [8.0, 0.0, 0.0]]);
        let rotation = up.rotation(-std::f64::consts::FRAC_PI_2, pitch, 0.0);
        shot.keys.iter_mut().for_each(|key| key.rotation = rotation);
        // Too high to fly over.
        let mut user = Driver::with_scene(&YARD.replace(" 4 ", " 14 ").replace("f 1 2 3 14", "f 1 2 3 4"), vec![shot]);
        user.press_with(SHIFT, Key::P);
        assert_eq!(collisions(&mut user), 0);
        let keys = user.document().shots.remove(0).keys;
        assert_eq!([keys[0].rotation, keys[keys.len() - 1].rotation], [rotation; 2]);
        assert_eq!(keys.iter().any(|key| key.rotation.angle_between(rotation) > 0.05), turns, "{keys:?}");
    }
}

#[test]
fn collisions_on_one_leg_share_a_card_and_its_reroute() {
    let mut user = Driver::with_scene(YARD, vec![shot_through(&[[0.0, -12.0, 0.0], [8.0, 12.0, 0.0]])]);
    user.click("Problems tab");
    assert!(collisions(&mut user) == 2 && user.shows("2 collisions") && !user.shows("Problem 2"));
    user.click("Reroute");
    assert_eq!(collisions(&mut user), 0);
}
