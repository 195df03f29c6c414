//! What the editor's graphs and sphere read from a shot.

use super::support::*;
use crate::curve::RationalSpline;

#[test]
fn motion_agrees_with_differences_of_poses() {
    const RATE: f64 = 1000.0;
    let mut shot = Random(1).tour(5, UpAxis::Y);
    shot.keys[2].stop = true;
    for shot in variants(&shot) {
        let played = play(&shot);
        for time in times(0.13..played.duration() - 0.1, 3.0) {
            let near = [-1.0, 0.0, 1.0].map(|step| played.pose(time + step / RATE));
            let (moves, turns, motion) = (velocities(&near, RATE), turn_rates(&near, RATE), played.motion(time));
            let pairs = [
                (motion.speed, moves[0].midpoint(moves[1]).length()),
                (motion.acceleration, moves[0].distance(moves[1]) * RATE),
                (motion.turn_rate_degrees, turns[0].midpoint(turns[1]).length()),
                (motion.angular_acceleration_degrees, turns[0].distance(turns[1]) * RATE),
                (motion.bank_degrees, bank_degrees(&near[1], UpAxis::Y)),
            ];
            let miss = most(pairs.map(|(given, measured)| (given - measured).abs() / (1.0 + measured.abs())));
            assert_under(miss, 0.05, (time, pairs, settings(&shot)));
        }
    }
}

#[test]
fn the_public_bezier_form_is_the_samplers_curve() {
    let shot = Shot { horizon: Horizon::Free, ..Random(2).tour(7, UpAxis::Y) };
    let (key_times, rotations): (Vec<f64>, Vec<DQuat>) = shot.keys.iter().map(|key| (key.time, key.rotation)).unzip();
    let played = play(&shot);
    for (leg, bezier) in RationalSpline::new(&key_times, &rotations).unwrap().beziers().enumerate() {
        let misses = times(0.0..1.0, 20.0).map(|u| degrees_between(bezier.rotation(u), played.rotation_on(leg, u)));
        assert_under(most(misses), 1e-10, leg);
    }
}

#[test]
fn the_sphere_view_joins_the_keys() {
    for (orientation, horizon) in ORIENTATIONS.into_iter().flat_map(|method| HORIZONS.map(|horizon| (method, horizon)))
    {
        let view = play_in(&Shot { orientation, horizon, ..Random(3).tour(4, UpAxis::Z) }, UpAxis::Z).sphere_view(50);
        let (stride, lifted) = if orientation == Orientation::Rational { (6, 50) } else { (3, 0) };
        assert_eq!((view.curve.len(), view.lifted.len(), view.control_polygon.len()), (50, lifted, 3 * stride + 1));
        for (key, point) in view.keys.iter().zip(view.control_polygon.iter().step_by(stride)) {
            assert!(key.abs_diff_eq(DQuat::from_vec4(*point), 1e-12), "{orientation:?} {horizon:?}");
        }
        assert!(view.curve[49].abs_diff_eq(view.keys[3], 1e-12));
    }
}
