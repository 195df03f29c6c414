//! Keeps quick input in order on a slow adapter.

use egui::{Event, RawInput};

/// Splits one frame's input so that each press and release gets a pass of the interface to itself.
///
/// egui looks at the state after all of a pass's events. A whole drag, or a click and then a key, can arrive during
/// one slow frame, and would be missed or run out of order.
pub fn in_steps(mut input: RawInput) -> Vec<RawInput> {
    let events = std::mem::take(&mut input.events);
    let is_step = |event: &Event| matches!(event, Event::PointerButton { .. } | Event::Key { repeat: false, .. });
    let dropped_files = std::mem::take(&mut input.dropped_files);
    // A key's letter stays with it, or a field that the key opens would get that.
    let is_letter = |before: &Event, after: &Event| matches!((before, after), (Event::Key { .. }, Event::Text(_)));
    let runs = events.chunk_by(|before, after| is_letter(before, after) || !is_step(before) && !is_step(after));
    let mut steps: Vec<RawInput> = runs.map(|run| RawInput { events: run.to_vec(), ..input.clone() }).collect();
    if steps.is_empty() || !dropped_files.is_empty() {
        steps.push(RawInput { dropped_files, ..input });
    }
    steps
}

#[cfg(test)]
mod tests {
    use egui::{Modifiers, PointerButton, pos2};

    use super::*;

    #[test]
    fn a_whole_drag_in_one_frame_becomes_press_move_and_release() {
        let button = |pressed| Event::PointerButton {
            pos: pos2(0.0, 0.0),
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let moved = Event::PointerMoved(pos2(9.0, 9.0));
        let events = vec![button(true), moved.clone(), moved, button(false)];
        let steps = in_steps(RawInput { events, ..Default::default() });
        assert_eq!(steps.iter().map(|step| step.events.len()).collect::<Vec<_>>(), [1, 2, 1]);
        assert_eq!(in_steps(RawInput::default()).len(), 1);
    }

    #[test]
    fn a_key_and_its_letter_come_in_one_step() {
        let key = |pressed| Event::Key {
            key: egui::Key::N,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers: Modifiers::NONE,
        };
        let steps =
            in_steps(RawInput { events: vec![key(true), Event::Text("n".into()), key(false)], ..Default::default() });
        assert_eq!(steps.iter().map(|step| step.events.len()).collect::<Vec<_>>(), [2, 1]);
    }
}
