//! Titles, transitions, markers, music and the logo.

use egui::{Event, Key, Pos2, pos2};

use super::driver::*;
use crate::editor::commands::{Action, Command};
use crate::path::{Document, Transition, TransitionKind};

/// The cut is at 6 s.
fn two_shots() -> Driver {
    Driver::with_shots(vec![zigzag(), zigzag()])
}

fn on_band(user: &Driver, time: f64) -> Pos2 {
    pos2(user.on_ruler(time).x, user.timeline.layout.unwrap().shots.bottom() - 6.0)
}

#[test]
fn a_title_is_typed_moved_stretched_and_deleted() {
    let mut user = two_shots();
    user.click_at(user.on_ruler(2.0), PLAIN);
    let pressed = Event::Key { key: Key::N, physical_key: None, pressed: true, repeat: false, modifiers: PLAIN };
    user.harness.input_mut().events.extend([pressed, Event::Text("n".into())]);
    user.wait(0.2);
    let untyped = user.document();
    for letters in ["Ki", "tchen"] {
        user.send(Event::Text(letters.into()));
    }
    user.click("Done");
    user.assert_one_step_from(&untyped);
    let title = |user: &Driver| user.document().finish.titles.first().map(|it| (it.text.clone(), it.start, it.end));
    assert_eq!(title(&user), Some(("Kitchen".into(), 2.0, 5.0)));

    let lane = |user: &Driver, time| pos2(user.on_ruler(time).x, user.timeline.layout.unwrap().titles.center().y);
    user.drag(lane(&user, 3.5), user.along_timeline(-9.0));
    user.drag(lane(&user, 2.98), user.along_timeline(1.0));
    assert_eq!(title(&user), Some(("Kitchen".into(), 0.0, 4.0)));
    let before = user.document();
    user.click_at(lane(&user, 2.0), PLAIN);
    user.press(Key::Delete);
    assert!(title(&user).is_none() && user.document().shots == before.shots);
    user.assert_one_step_from(&before);
}

#[test]
fn words_outlive_a_drag_and_a_title_that_was_left_is_not_deleted() {
    let mut user = two_shots();
    user.press(Key::N);
    user.wait(0.2);
    user.send(Event::Text("Hall".into()));
    user.drag(pos2(user.on_ruler(1.5).x, user.timeline.layout.unwrap().titles.center().y), user.along_timeline(1.0));
    user.click_at(user.key_on_timeline(key(0, 2)), PLAIN);
    (0..2).for_each(|_| user.press(Key::Delete));
    let Document { finish, shots, .. } = user.document();
    assert_eq!((&*finish.titles[0].text, finish.titles[0].start, shots[0].keys.len()), ("Hall", 1.0, 3));
}

#[test]
fn captions_take_the_shots_names_and_are_not_doubled() {
    let named = |name: &str| crate::path::Shot { name: name.into(), ..zigzag() };
    let mut user = Driver::with_shots(["Hall", "Hall", "", "Yard"].map(named).into());
    user.command(Command::AddCaptions);
    user.project.stretch_shot(0, 7.0);
    user.command(Command::AddCaptions);
    let titles = Vec::from_iter(user.document().finish.titles.into_iter().map(|it| (it.text, it.start)));
    assert_eq!(titles, [("Hall".into(), 0.3), ("Yard".into(), 18.3)]);
}

#[test]
fn a_label_is_pinned_to_the_place_that_is_clicked() {
    let (mut user, place) = (two_shots(), glam::DVec3::new(3.0, 0.0, 9.0));
    user.press_with(SHIFT, Key::N);
    user.click_at(user.on_screen(place), PLAIN);
    assert!(user.document().finish.titles[0].point.unwrap().distance(place) < 0.1 && user.shows("Pinned to"));
}

#[test]
fn transitions_and_fades_are_dragged_and_the_preview_shows_both_shots() {
    let mut user = two_shots();
    let before = user.document();
    user.drag(on_band(&user, 6.0), user.along_timeline(0.75));
    assert_eq!(user.document().shots[1].transition, Some(Transition { kind: TransitionKind::Dissolve, secs: 1.5 }));
    assert_eq!(user.project.sampler().duration(), 12.0);
    user.assert_one_step_from(&before);
    for (time, shots) in
        [(5.5, [Some(0), None, Some(1)]), (6.5, [Some(1), None, Some(0)]), (7.0, [Some(1), None, None])]
    {
        user.click_at(user.on_ruler(time), PLAIN);
        let [large, small, other] = user.view.pictures.0.map(|request| Some(request?.take?.shot));
        assert_eq!([small, large, other], shots);
    }
    user.double_click_at(on_band(&user, 6.3));
    assert_eq!(user.document().shots[1].transition.unwrap().kind, TransitionKind::Fade);
    user.drag(on_band(&user, 6.75), user.along_timeline(-0.75));
    user.drag(on_band(&user, 0.0), user.along_timeline(1.0));
    user.drag(on_band(&user, 12.0), user.along_timeline(-2.0));
    let Document { finish, shots, .. } = user.document();
    assert_eq!((finish.fade_in_secs, finish.fade_out_secs, shots[1].transition), (1.0, 2.0, None));
}

#[test]
fn markers_are_tapped_in_during_playback_and_cuts_snap_to_them() {
    let mut user = two_shots();
    user.press(Key::Space);
    for secs in [4.5, 7.0] {
        user.wait(secs);
        user.press(Key::B);
    }
    assert!(user.playback.is_playing());
    user.press(Key::Space);
    let markers = user.document().finish.markers;
    assert!(markers.len() == 2 && (4.5..4.8).contains(&markers[0]), "{markers:?}");
    let ends = |user: &Driver| [0, 1].map(|shot| user.project.sampler().shot_range(shot).end);
    let cut = pos2(user.on_ruler(6.0).x, user.timeline.layout.unwrap().shots.center().y);
    user.drag(cut, user.along_timeline(markers[0] - 6.0) + egui::vec2(5.0, 0.0));
    assert!((ends(&user)[0] - markers[0]).abs() < 1e-9);
    user.command(Command::SnapCuts);
    assert!(ends(&user).iter().zip(&markers).all(|(end, marker)| (end - marker).abs() < 1e-9));
}

#[test]
fn music_shows_its_waveform_and_files_that_cannot_be_read_stay_out() {
    let mut user = two_shots();
    let (before, [good, bad]) = (user.document(), ["good.wav", "bad.wav"].map(|name| user.file(name)));
    std::fs::write(&bad, "no sound, no picture").unwrap();
    for action in [Action::UseMusic(bad.clone()), Action::UseLogo(bad)] {
        user.controls.send(action);
        user.settle();
        assert!(user.is_modal() && user.shows("bad.wav") && user.document() == before);
        user.press(Key::Escape);
    }
    let tone = "-loglevel error -f lavfi -i aevalsrc=0.5*sin(900*t):d=20".split(' ');
    assert!(std::process::Command::new("ffmpeg").args(tone).arg(&good).status().unwrap().success());
    user.open(good);
    user.settle();
    user.assert_one_step_from(&before);
    user.settle();
    let peaks = user.music.peaks(&user.document().finish.audio.unwrap()).to_vec();
    assert!(peaks.len() == 1000 && (peaks[500] - 0.5).abs() < 0.02);
    user.drag(pos2(user.on_ruler(5.0).x, user.timeline.layout.unwrap().music.center().y), user.along_timeline(-2.0));
    assert_eq!(user.document().finish.audio.unwrap().offset_secs, 2.0);
}

#[test]
fn a_shape_keeps_the_resolution_and_a_new_path_starts_bare() {
    let mut user = two_shots();
    user.click("Film tab");
    for (shape, size) in [("Upright", [1080, 1920]), ("Square", [1080, 1080]), ("Wide", [1920, 1080])] {
        user.click(shape);
        assert_eq!(user.document().size, size);
    }
    user.command(Command::AddTitle);
    user.controls.send(Action::Depart(crate::editor::commands::Departure::NewPath));
    user.settle();
    assert_eq!(user.document().finish, Default::default());
}
