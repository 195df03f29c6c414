//! The director in the editor: the Tour tool, walks by Ctrl+click, and the picture's problems.

use egui::Key;
use glam::dvec3;

use super::driver::*;
use crate::editor::commands::Command;
use crate::path::{ProblemKind, Shot};

/// Two rooms with no roof, a door between them at z = 1.4, and a table in each.
fn flat(shots: Vec<Shot>) -> Driver {
    let blocks = [
        [0.0, -0.2, 0.0, 10.0, 0.0, 6.0],
        [-0.2, 0.0, 0.0, 0.0, 2.6, 6.0],
        [10.0, 0.0, 0.0, 10.2, 2.6, 6.0],
        [0.0, 0.0, -0.2, 10.0, 2.6, 0.0],
        [0.0, 0.0, 6.0, 10.0, 2.6, 6.2],
        [4.95, 0.0, 0.0, 5.05, 2.6, 1.0],
        [4.95, 0.0, 1.8, 5.05, 2.6, 6.0],
        [2.0, 0.0, 2.2, 3.4, 0.75, 3.4],
        [7.0, 0.0, 2.2, 8.4, 0.75, 3.4],
    ];
    let block = |it: &[f64; 6]| {
        let corner = |index: usize| {
            format!("v {} {} {}\n", it[3 * (index & 1)], it[1 + 3 * (index >> 1 & 1)], it[2 + 3 * (index >> 2)])
        };
        String::from_iter((0..8).map(corner))
            + "f -8 -4 -2 -6\nf -7 -5 -1 -3\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -6 -5 -7\nf -4 -3 -1 -2\n"
    };
    Driver::with_scene(&String::from_iter(blocks.iter().map(block)), shots)
}

fn plan_view(user: &mut Driver) {
    user.command(Command::PlanView);
    user.settle();
}

#[test]
fn an_empty_document_offers_a_tour_whose_shots_can_be_changed_and_kept_in_one_step() {
    let mut user = flat(vec![]);
    let before = user.document();
    plan_view(&mut user);
    user.command(Command::Cancel);
    user.settle();
    user.click("Make a tour");
    user.settle();
    let proposed = user.document();
    assert!(user.shows("of a building of 2 rooms") && (proposed.duration() - 45.0).abs() < 1e-6);
    user.click("Another take of shot 2");
    user.settle();
    assert!(user.document().shots[1].keys != proposed.shots[1].keys && user.document().shots[2] == proposed.shots[2]);
    user.click("Drop shot 2");
    user.settle();
    assert_eq!(user.document().shots.len(), proposed.shots.len() - 1);
    plan_view(&mut user);
    let table = user.on_screen(dvec3(7.7, 0.75, 2.8));
    user.click_at(table, PLAIN);
    user.settle();
    assert_eq!(user.document().shots.len(), proposed.shots.len());
    user.click("One take");
    user.settle();
    assert!(user.document().shots.len() == 1 && (user.document().duration() - 60.0).abs() < 1e-6);
    user.click("Keep");
    user.assert_one_step_from(&before);
}

#[test]
fn clicks_in_a_building_make_a_walk_through_the_door_that_needs_no_fix() {
    let mut user = flat(vec![]);
    plan_view(&mut user);
    let mut before = user.document();
    for place in [dvec3(1.0, 0.0, 4.5), dvec3(4.0, 0.0, 4.5), dvec3(6.2, 0.0, 4.5)] {
        before = user.document();
        let at = user.on_screen(place);
        user.click_at(at, CTRL);
        user.settle();
        assert!(user.document().shots[0].keys.last().unwrap().position.distance(place.with_y(1.7)) < 0.15);
    }
    assert_eq!(user.analysis.problems(), []);
    assert!(user.document().shots[0].keys.iter().any(|key| key.position.z < 2.0));
    user.assert_one_step_from(&before);
}

#[test]
fn a_blocked_view_is_listed_graphed_and_mended_and_what_is_never_shown_is_tinted() {
    let mut user = flat(vec![shot_through(&[[0.0, 1.0, 0.6], [5.0, 3.5, 0.6]])]);
    assert_eq!(Vec::from_iter(user.analysis.problems().iter().map(|it| it.kind)), [ProblemKind::BlockedView]);
    assert!(user.analysis.picture().unwrap().readings[0].1.iter().all(|reading| reading.nearness < 1.0));
    user.command(Command::Unseen);
    let tinted = |user: &mut Driver| {
        user.wait_until(|user| {
            user.view.unseen.mask.answered().is_some_and(|it| it.0 == user.analysis.stamp(&user.project))
        });
        user.view.unseen.mask.answer().unwrap().pixels.iter().filter(|pixel| pixel.a() > 0).count()
    };
    let (before, unseen) = (user.document(), tinted(&mut user));
    user.controls.send(crate::editor::commands::Action::GoToProblem(0));
    user.wait(0.1);
    user.click("Look where there is room");
    user.settle();
    assert_eq!(user.analysis.problems(), []);
    user.assert_one_step_from(&before);
    assert!(unseen > 1000);
    user.press(Key::Escape);
}
