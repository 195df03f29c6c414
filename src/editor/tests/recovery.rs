//! The journal of unsaved work. Dropping an editor without closing it stands for a crash.

use std::fs;

use egui::Key;

use super::driver::*;

fn journals(user: &Driver) -> usize {
    let files = fs::read_dir(&user.folders.recovery).into_iter().flatten().flatten();
    files.filter(|file| file.path().extension().is_some_and(|extension| extension == "flypath")).count()
}

fn with_journalled_edit() -> Driver {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.press(Key::End);
    user.press(Key::K);
    user.wait_until(|user| journals(user) == 1);
    user
}

fn start_beside(other: &Driver) -> Driver {
    Driver::start(other.folder.clone(), Some(other.file("floor.obj")))
}

fn crash(user: &mut Driver) {
    *user.harness.state_mut() = None;
}

#[test]
fn what_finishes_a_film_comes_back_after_a_crash() {
    let mut first = Driver::with_shots(vec![zigzag()]);
    let finished = first.file("finished.flypath");
    fs::write(&finished, include_str!("../../../tests/fixtures/version-2-finish.flypath")).unwrap();
    let work = crate::path::Document::load(finished).unwrap().document;
    first.project.edit("Finish", |document, _| (document.finish, document.shots) = (work.finish, work.shots));
    first.wait_until(|user| journals(user) == 1);
    let work = first.document();
    crash(&mut first);
    let mut second = start_beside(&first);
    second.click("Recover");
    second.settle();
    assert_eq!(second.document(), work);
}

#[test]
fn work_comes_back_after_a_crash_and_saves_to_its_own_file() {
    let mut first = with_journalled_edit();
    let work = first.document();
    crash(&mut first);
    let mut second = start_beside(&first);
    second.click("Recover");
    second.settle();
    assert_eq!((second.document(), second.title().as_str()), (work, "flight.flypath* - flypath"));
    second.press_with(CTRL, Key::S);
    assert!(!second.is_unsaved());
    second.wait_until(|user| journals(user) == 0);
}

#[test]
fn a_living_editors_journal_is_not_offered_to_another() {
    let first = with_journalled_edit();
    let second = start_beside(&first);
    assert!(!second.is_modal());
    assert_eq!(journals(&second), 1);
}

#[test]
fn a_journal_stays_until_it_is_discarded() {
    let mut first = with_journalled_edit();
    crash(&mut first);
    let mut second = start_beside(&first);
    second.click("Ask me next time");
    second.harness.state_mut().take().unwrap().close();
    let mut third = start_beside(&first);
    third.click("Discard");
    assert_eq!(journals(&third), 0);
}
