//! Prints the figures of a drag in docs/performance.md.

use std::hint::black_box;
use std::time::Instant;

use egui::{Event, PointerButton, vec2};

use super::driver::*;
use crate::path::keying::empty_shot;
use crate::path::{Aim, Sampler, Shot, Timing};

const KEYS: u32 = 10_000;

fn median_millis(rounds: u32, mut work: impl FnMut(u32)) -> f64 {
    let time = |round| {
        let began = Instant::now();
        work(round);
        began.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..rounds).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

#[test]
#[ignore = "benchmark"]
fn dragging_a_key_of_a_long_path() {
    let aims = [Aim::Keys, Aim::Target(glam::DVec3::NEG_Y * 5.0), Aim::Targets, Aim::Ahead(2.0), Aim::Frenet];
    for (timing, aim) in [Timing::Natural, Timing::Paced, Timing::ConstantSpeed]
        .into_iter()
        .flat_map(|timing| aims.map(|aim| (timing, aim)))
    {
        let place = |key| {
            let time = f64::from(key) * 0.5;
            [time, 15.0 * (time * 0.31).sin(), 15.0 * (time * 0.23).cos()]
        };
        let mut shot =
            Shot { timing, aim, keys: shot_through(&(0..KEYS).map(place).collect::<Vec<_>>()).keys, ..empty_shot() };
        shot.keys.iter_mut().for_each(|key| key.target = (aim == Aim::Targets).then(|| key.position * 0.2 - 5.0));
        let mut user = Driver::with_shots(vec![shot]);
        let (before, from) = (user.document(), user.key_on_screen(key(0, 5_000)));
        let compile = median_millis(5, |_| drop(black_box(Sampler::new(&before))));
        user.begin_drag(from, vec2(20.0, 0.0), PointerButton::Primary, PLAIN);
        let frame = median_millis(101, |round| {
            user.send(Event::PointerMoved(from + vec2(21.0 + round as f32, 0.0)));
            let view = user.view.pictures.large().unwrap();
            black_box(crate::render::overlay_vertices(&user.view.overlays, view.pose, view.size));
        });
        assert_ne!(user.document(), before);
        let ratio = frame / compile;
        println!(
            "{timing:?} {aim:?}: {frame:.2} ms for a whole frame of the drag, {ratio:.2} times one compilation ({compile:.2} ms)"
        );
    }
}
