//! Prints the figures of "Editing" in docs/performance.md.

use std::hint::black_box;
use std::time::Instant;

use egui::{Event, PointerButton, vec2};

use super::driver::*;
use crate::path::{Sampler, Shot, Timing};

const KEYS: u32 = 10_000;

fn median_millis(mut work: impl FnMut(u32)) -> f64 {
    let time = |round| {
        let began = Instant::now();
        work(round);
        began.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..101).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

#[test]
#[ignore = "benchmark"]
fn dragging_a_key_of_a_long_path() {
    for timing in [Timing::Natural, Timing::Paced, Timing::ConstantSpeed] {
        let place = |key| {
            let time = f64::from(key) * 0.5;
            [time, 15.0 * (time * 0.31).sin(), 15.0 * (time * 0.23).cos()]
        };
        let shot = Shot { timing, ..shot_through(&(0..KEYS).map(place).collect::<Vec<_>>()) };
        let mut user = Driver::with_shots(vec![shot]);
        let (before, from) = (user.document(), user.key_on_screen(key(0, 5_000)));
        let compile = median_millis(|_| drop(black_box(Sampler::new(&before))));
        user.begin_drag(from, vec2(20.0, 0.0), PointerButton::Primary, PLAIN);
        let frame = median_millis(|round| {
            user.send(Event::PointerMoved(from + vec2(21.0 + round as f32, 0.0)));
            let view = user.view.pictures.large.unwrap();
            black_box(crate::render::overlay_vertices(&user.view.overlays, view.pose, view.size));
        });
        assert_ne!(user.document(), before);
        let ratio = frame / compile;
        println!(
            "{timing:?}: {frame:.2} ms for a whole frame of the drag, {ratio:.2} times one compilation ({compile:.2} ms)"
        );
    }
}
