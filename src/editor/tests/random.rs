//! Seeded random commands and gestures.

use egui::{Event, Key, Modifiers, PointerButton, Vec2, vec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::driver::*;
use crate::editor::commands::Command;
use crate::editor::model::history::Direction;
use crate::editor::ui::dialogs::Kind;
use crate::path::keying::KeyRef;
use crate::path::{Aim, Document, Shot, Timing};

#[derive(Clone, Copy, Debug)]
enum Place {
    /// Fractions of the window below its menus.
    Anywhere(f32, f32),
    KeyInView(usize),
    KeyOnTimeline(usize),
}

#[derive(Clone, Debug)]
enum Action {
    Command(Command),
    Key(Key),
    Type(&'static str),
    Click(Place, Modifiers, usize),
    /// A drag, perhaps with a command in the middle of it.
    Drag(Place, Vec2, PointerButton, Modifiers, Option<Command>),
    Wheel(Place, f32),
}

fn action() -> impl Strategy<Value = Action> {
    use Command::*;
    use prop::sample::select;
    // The File commands leave the document, and with it the history that is being checked.
    let commands =
        Command::GROUPS.iter().filter(|(group, _)| *group != "File").flat_map(|(_, commands)| commands.iter());
    let command = select(commands.copied().filter(|command| !matches!(command, Shortcuts | About)).collect::<Vec<_>>());
    let place = prop_oneof![
        2 => (0.0f32..1.0, 0.0f32..1.0).prop_map(|(x, y)| Place::Anywhere(x, y)),
        1 => (0usize..99).prop_map(Place::KeyInView),
        1 => (0usize..99).prop_map(Place::KeyOnTimeline),
    ];
    let modifiers = select(vec![PLAIN, PLAIN, PLAIN, SHIFT, CTRL, Modifiers::ALT]);
    let button =
        select(vec![PointerButton::Primary, PointerButton::Primary, PointerButton::Secondary, PointerButton::Middle]);
    let by = (-400f32..400.0, -200f32..200.0).prop_map(|(x, y)| vec2(x, y));
    prop_oneof![
        6 => command.clone().prop_map(Action::Command),
        2 => select(vec![Key::Enter, Key::Escape, Key::W, Key::K]).prop_map(Action::Key),
        1 => select(vec!["0", "-1", "1e30", "200", "0.00001"]).prop_map(Action::Type),
        3 => (place.clone(), modifiers.clone(), 1usize..3).prop_map(|(at, held, times)| Action::Click(at, held, times)),
        4 => (place.clone(), by, button, modifiers, prop::option::weighted(0.3, command))
            .prop_map(|(at, by, button, held, command)| Action::Drag(at, by, button, held, command)),
        1 => (place, -9f32..9.0).prop_map(|(at, clicks)| Action::Wheel(at, clicks)),
    ]
}

fn locate(user: &Driver, place: Place) -> egui::Pos2 {
    let keys: Vec<_> = KeyRef::all(user.project.document()).collect();
    let layout = user.timeline.layout.unwrap();
    let found = match place {
        Place::Anywhere(x, y) => Some(egui::pos2(8.0 + 1280.0 * x, 56.0 + 660.0 * y)),
        _ if keys.is_empty() => None,
        Place::KeyInView(index) => user.view.projection().project(keys[index % keys.len()].1.position),
        Place::KeyOnTimeline(index) => {
            let mark = layout.axis.key_marks(&user.project).nth(index % keys.len());
            mark.map(|(_, x)| egui::pos2(x, layout.keys.center().y))
        }
    };
    found.filter(|at| at.y > 56.0).unwrap_or(layout.ruler.center())
}

fn perform(user: &mut Driver, action: &Action) {
    match *action {
        Action::Command(command) => user.command(command),
        Action::Key(key) => user.press(key),
        Action::Type(text) => user.type_text(text),
        Action::Click(place, modifiers, times) => {
            let at = locate(user, place);
            user.send(Event::PointerMoved(at));
            for pressed in [true, false].repeat(times) {
                user.button(at, PointerButton::Primary, modifiers, pressed);
            }
        }
        Action::Drag(place, by, button, modifiers, command) => {
            let from = locate(user, place);
            user.begin_drag(from, by, button, modifiers);
            command.into_iter().for_each(|command| user.command(command));
            user.send(Event::PointerMoved(from + by * 1.2));
            user.button(from + by * 1.2, button, modifiers, false);
        }
        Action::Wheel(place, clicks) => user.wheel(locate(user, place), clicks),
    }
    user.hold_modifiers(PLAIN);
    user.harness.step();
    // Modal dialogs lead to the file system.
    user.dialogs.stack.retain(|dialog| dialog.kind() != Kind::Modal);
}

fn cases() -> u32 {
    std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: cases(), rng_seed: RngSeed::Fixed(2), failure_persistence: None, max_shrink_iters: 150, ..Default::default() })]

    #[test]
    fn any_use_keeps_the_document_valid_and_undoes_to_the_start(actions in prop::collection::vec(action(), 1..90)) {
        let circle = Shot { loop_secs: Some(2.0), timing: Timing::ConstantSpeed, aim: Aim::Target(glam::DVec3::ZERO), ..zigzag() };
        let mut user = Driver::with_shots(vec![zigzag(), circle]);
        let start = user.document();
        for action in &actions {
            perform(&mut user, action);
            prop_assert!(user.project.document().validate().is_ok());
            prop_assert!(user.project.pose().is_none_or(|pose| pose.position.is_finite() && pose.rotation.is_normalized()));
            prop_assert!(user.view.camera.now().eye.is_finite());
        }
        user.tasks.stop();
        user.close_tool();
        user.project.commit();
        let end = user.document();
        end.save(user.file("end.flypath")).unwrap();
        prop_assert_eq!(&Document::load(user.file("end.flypath")).unwrap().document, &end);
        let mut steps = 0;
        while user.project.next_step(Direction::Undo).is_some() {
            user.project.step(Direction::Undo);
            steps += 1;
        }
        prop_assert_eq!(user.document(), start);
        (0..steps).for_each(|_| user.project.step(Direction::Redo));
        prop_assert_eq!(user.document(), end);
    }
}
