//! Jumps, gaps, and times that repeat or run backwards.

use super::*;

fn rows(samples: impl Iterator<Item = (f64, f64)>) -> String {
    samples.map(|(time, x)| format!("{time} {x} 0 0 0 0 0 1\n")).collect()
}

fn baked(frames: u32, x: impl Fn(u32) -> f64) -> String {
    rows((0..frames).map(|frame| (f64::from(frame) / 25.0, x(frame))))
}

fn durations(imported: &Imported) -> Vec<f64> {
    imported.document.shots.iter().map(|shot| (shot.duration() * 1e9).round() / 1e9).collect()
}

#[test]
fn a_jump_becomes_a_cut_that_keeps_the_timing_and_does_not_ring() {
    let text = baked(100, |frame| f64::from(frame) * 0.04 + if frame >= 50 { 3.0 } else { 0.0 });
    let imported = read("a.path", &text);
    assert_eq!(durations(&imported), [2.0, 1.96]);
    for (time, x) in [(1.93, 1.93), (1.999, 1.999), (2.0, 5.0), (2.02, 5.02)] {
        assert!((pose_at(&imported, time).position.x - x).abs() < 1e-9, "{time}");
    }
    let uncut = try_read("a.path", text, &ImportOptions { find_cuts: false, ..ImportOptions::default() });
    assert_eq!(durations(&uncut.unwrap()), [3.96]);
}

#[test]
fn a_jump_in_angle_or_lens_alone_is_a_cut() {
    for (yaw, fov) in [(40, 50), (0, 25)] {
        let row = |frame: u32| if frame < 30 { (frame, 0, 50) } else { (frame, yaw, fov) };
        let text: String =
            (0..61).map(row).map(|(frame, yaw, fov)| format!("{frame} 0 0 0 0 {yaw} 0 {fov}\n")).collect();
        assert_eq!(durations(&read("a.chan", text)), [1.0, 1.0]);
    }
}

#[test]
fn fast_rough_or_halting_motion_is_not_cut() {
    let motions: [fn(u32) -> f64; 5] = [
        |frame| (f64::from(frame) - 50.0).tanh() * 10.0,
        |frame| f64::from(frame / 4),
        |frame| f64::from(frame.saturating_sub(50)) * 3.0,
        |frame| f64::from(frame * frame % 17),
        |frame| f64::from(frame / 60) * 1e-4,
    ];
    for (index, motion) in motions.into_iter().enumerate() {
        assert_eq!(read("a.path", baked(100, motion)).document.shots.len(), 1, "motion {index}");
    }
}

#[test]
fn a_gap_is_crossed_without_swinging_out() {
    let times = (0..100).chain(3000..3100).map(|tick| f64::from(tick) / 100.0);
    let imported = read("a.tum", rows(times.map(|time| (1.3e9 + time, time % 30.0))));
    assert_noted(&imported, "bridged 1 gap in time with a straight line: after line 100");
    assert_eq!(durations(&imported), [30.99]);
    assert!((0..3100).all(|tick| (-0.01..1.0).contains(&pose_at(&imported, f64::from(tick) / 100.0).position.x)));
}

#[test]
fn repeated_and_backward_times_are_mended_and_reported() {
    let imported = read("a.tum", rows([(5.0, 0.0), (7.0, 9.0), (7.0, 2.0), (6.0, 1.0)].into_iter()));
    let keys: Vec<_> = imported.document.shots[0].keys.iter().map(|key| (key.time, key.position.x)).collect();
    assert_eq!(keys, [(0.0, 0.0), (1.0, 1.0), (2.0, 2.0)]);
    assert_noted(&imported, "time runs backwards at line 4");
    assert_noted(&imported, "left out 1 pose whose time the next pose repeats: line 2");
}
