//! Every control explains itself, and none is cut off in the smallest window that we promise.

use egui::accesskit::Role;
use egui::{Event, Key, Order, Rect, pos2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::driver::*;

const MENUS: [&str; 6] = ["File", "Edit", "Key", "Shot", "View", "Help"];

/// Checks the controls that are not among `known`, and returns all that are shown.
fn check_controls(user: &mut Driver, known: &[(String, Rect)]) -> Vec<(String, Rect)> {
    let roles = [Role::Button, Role::CheckBox, Role::ComboBox, Role::SpinButton, Role::Slider, Role::TextInput];
    let controls = user.harness.query_all_by(|node| roles.contains(&node.role()));
    let controls: Vec<_> =
        controls.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect();
    for (name, rect) in controls.iter().filter(|control| !known.contains(control)) {
        assert!(Rect::from_min_max(pos2(8.0, 8.0), pos2(1288.0, 728.0)).contains_rect(*rect), "{name} is cut off");
        // A menu's title and a list's row say all that there is to say.
        if MENUS.contains(&name.as_str()) || name.starts_with("Shot 1") || user.file(name).exists() && !name.is_empty()
        {
            continue;
        }
        user.send(Event::PointerGone);
        user.wait(0.1);
        user.send(Event::PointerMoved(rect.center()));
        user.wait(0.8);
        let layers = user.context.memory(|memory| memory.areas().visible_layer_ids());
        assert!(layers.iter().any(|layer| layer.order == Order::Tooltip), "\"{name}\" at {rect} has no tooltip");
    }
    controls
}

#[test]
fn every_control_is_in_the_window_and_has_a_tooltip() {
    let mut user = Driver::with_shots(vec![zigzag()]);
    user.click("Shot 1 key 2");
    user.press(Key::X);
    let mut known = check_controls(&mut user, &[]);
    assert!(known.len() > 30);
    for tab in ["Shot tab", "Scene tab", "Film tab", "Problems tab"] {
        user.click(tab);
        known = check_controls(&mut user, &known);
    }
    use crate::editor::commands::Command::*;
    for command in [Orbit, Smooth, Retime, Render, Export, Shortcuts, Open, SaveAs, Route, Record, Reduce, LevelAndCrop]
    {
        user.command(command);
        user.settle();
        assert!(
            check_controls(&mut user, &known).iter().any(|control| !known.contains(control)),
            "{command:?} opened nothing"
        );
        user.press(Key::Escape);
    }
    for name in ["ambiguous.txt", "walk.tum"] {
        let file = user.file(name);
        std::fs::write(&file, "0 0 2 0 0 0 0 1\n1 4 2 0 0 0 0 1\n2 4 2 4 0 0 0 1\n").unwrap();
        user.import(file);
        user.settle();
        assert!(check_controls(&mut user, &known).iter().any(|(name, _)| name == "Import"));
    }
}
