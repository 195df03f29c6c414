//! The curves against closed forms, SciPy's values and the published formulas.

use glam::{DQuat, DVec3, DVec4};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::arc_length::ArcLength;
use super::knots::Knots;
use super::quintic::Quintic;
use super::rational::Lifted;
use super::spherical::{ArcSpline, Method, align_signs};
use super::{CubicSpline, CurveError, RationalSpline, monotone, pole};

fn fractions(steps: u32) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| f64::from(step) / f64::from(steps))
}

fn some_keys() -> Vec<DVec4> {
    let turns = [[0.0, 0.0, 0.0], [0.3, 0.9, 0.1], [-0.4, 1.5, 0.5], [0.2, 2.4, -0.3]];
    turns.map(|turn| DQuat::from_scaled_axis(turn.into()).into()).into()
}

#[test]
fn cubic_splines_equal_scipys() {
    // From scipy.interpolate.CubicSpline, with bc_type "natural" and "periodic".
    let (times, values) = ([0.0, 0.7, 2.0, 2.4, 5.0], [1.0, -2.0, 0.5, 4.0, 3.0]);
    let natural = (
        CubicSpline::natural(&times, &values),
        [0.3, 1.5, 2.2, 4.1],
        [-0.4495080503472, -2.177124723949828, 2.238524265201053, 6.733897604185293],
    );
    let periodic = (
        CubicSpline::periodic(&times, &values, 1.5),
        [0.3, 1.5, 4.1, 6.0],
        [-0.27829440892576085, -2.263108080676576, 5.578804856155561, 2.111344952647639],
    );
    for (spline, times, expected) in [natural, periodic] {
        for (time, expected) in times.into_iter().zip(expected) {
            assert!((spline.as_ref().unwrap().value(time) - expected).abs() < 1e-13, "{time}");
        }
    }
}

#[test]
fn bad_keys_are_named() {
    let error = |times: &[f64], values: &[f64]| CubicSpline::natural(times, values).unwrap_err();
    assert_eq!(error(&[0.0], &[0.0]), CurveError::TooFewKeys);
    assert_eq!(error(&[0.0, 1.0], &[0.0]), CurveError::UnequalLengths);
    assert_eq!(error(&[0.0, 1.0, 1.0], &[0.0; 3]), CurveError::BadTime(2));
    assert_eq!(error(&[0.0, 1.0], &[0.0, f64::NAN]), CurveError::BadValue(1));
    assert_eq!(CubicSpline::periodic(&[0.0, 1.0], &[0.0; 2], 0.0).unwrap_err(), CurveError::BadTime(2));
    let zero = RationalSpline::new(&[0.0, 1.0], &[DQuat::IDENTITY, DQuat::IDENTITY * 0.0]);
    assert_eq!(zero.unwrap_err(), CurveError::BadValue(1));
}

#[test]
fn arc_length_is_exact_for_a_parabola_and_across_a_cusp() {
    let parabola = Quintic([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ZERO, DVec3::ZERO, DVec3::ZERO]);
    let parabola_length = |u: f64| (2.0 * u * (1.0 + 4.0 * u * u).sqrt() + (2.0 * u).asinh()) / 4.0;
    // x = (u - 0.3)^2, which goes back and then on.
    let cusp = Quintic([DVec3::X * 0.09, DVec3::X * -0.6, DVec3::X, DVec3::ZERO, DVec3::ZERO, DVec3::ZERO]);
    let legs = [parabola, cusp];
    let lengths = ArcLength::new(&legs);
    assert!((lengths.leg_length(1) - 0.58).abs() < 1e-10);
    for u in fractions(20) {
        assert!((lengths.distance(&legs, 0, u) - parabola_length(u)).abs() < 1e-12);
        assert!((lengths.parameter(&legs, 0, parabola_length(u)) - u).abs() < 1e-12);
    }
}

#[test]
fn the_rational_spline_is_the_published_one() {
    let (keys, knots) =
        (some_keys(), Knots { rests: vec![true, false, false, true], ..Knots::at(&[0.0, 1.0, 3.0, 4.0], false) });
    let lifted = Lifted::new(&keys, &knots);
    let pole = DQuat::from_vec4(lifted.pole);
    let off_the_sphere = |&key: &DVec4| {
        let moved = pole.conjugate() * DQuat::from_vec4(key);
        moved.xyz().extend(1.0 - moved.w) / (2.0 * (1.0 - moved.w)).sqrt()
    };
    let legs = super::cubic::through(&keys.iter().map(off_the_sphere).collect::<Vec<_>>(), &knots);
    for (leg, u) in (0..3).flat_map(|leg| fractions(8).map(move |u| (leg, u))) {
        let (vector, w) = (legs[leg].value(u).truncate(), legs[leg].value(u).w);
        let back = (2.0 * w * vector).extend(vector.length_squared() - w * w) / (vector.length_squared() + w * w);
        assert!(lifted.point(leg, u).abs_diff_eq((pole * DQuat::from_vec4(back)).into(), 1e-13));
    }
}

#[test]
fn the_pole_is_square_to_a_full_circle_and_opposite_a_point() {
    let circle: Vec<DVec4> = (0..9).map(|key| DQuat::from_rotation_y(f64::from(key) * 1.5).into()).collect();
    let pole = pole::farthest_from(&circle);
    assert!(circle.iter().all(|key| key.dot(pole).abs() < 1e-9), "{pole}");
    assert_eq!(pole::farthest_from(&[DVec4::W; 2]), -DVec4::W);
}

#[test]
fn squad_and_slerp_are_the_published_ones_at_even_times() {
    let (keys, knots) = (some_keys(), Knots::at(&[0.0, 2.0, 4.0, 6.0], false));
    let q = |key: usize| DQuat::from_vec4(keys[key]);
    let toward = |from: usize, to: usize| (q(from).conjugate() * q(to)).to_scaled_axis();
    let inner = |key: usize| q(key) * DQuat::from_scaled_axis(-(toward(key, key - 1) + toward(key, key + 1)) / 4.0);
    for u in fractions(8) {
        let slerp = q(1).slerp(q(2), u);
        let squad = slerp.slerp(inner(1).slerp(inner(2), u), 2.0 * u * (1.0 - u));
        for (method, expected) in [(Method::Slerp, slerp), (Method::Squad, squad)] {
            assert!(ArcSpline::new(method, &keys, &knots).point(1, u).abs_diff_eq(expected.into(), 1e-9), "{method:?}");
        }
    }
}

#[test]
fn shoemakes_handles_go_a_third_of_the_way_to_the_bisector() {
    let keys = some_keys();
    let spline = ArcSpline::new(Method::Shoemake, &keys, &Knots::at(&[0.0, 1.0, 2.0, 3.0], false));
    let double = |p: DVec4, q: DVec4| 2.0 * p.dot(q) * q - p;
    let bisector = DQuat::from_vec4((double(keys[0], keys[1]) + keys[2]).normalize());
    let after = DVec4::from(DQuat::from_vec4(keys[1]).slerp(bisector, 1.0 / 3.0));
    assert!(spline.controls(1)[1].abs_diff_eq(after, 1e-9));
    assert!(spline.controls(0)[2].abs_diff_eq(double(after, keys[1]), 1e-9));
}

fn rotations() -> impl Strategy<Value = Vec<DQuat>> {
    prop::collection::vec(prop::array::uniform3(-2.0..2.0).prop_map(|turn| DQuat::from_scaled_axis(turn.into())), 2..9)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_monotone_curve_is_monotone_and_c2(legs in prop::collection::vec((0.05..5.0, -3.0..9.0), 2..9), closed: bool) {
        let (widths, steps): (Vec<f64>, Vec<f64>) = legs.into_iter().unzip();
        let knots = Knots { rests: vec![false; widths.len() + 1], widths, closed };
        let legs = monotone::legs(|_| 0.0, |leg| steps[leg], &knots);
        for (index, leg) in legs.iter().enumerate() {
            prop_assert!(fractions(50).all(|u| leg.velocity(u) * steps[index] >= -1e-12));
            if let Some(next) = knots.legs_at(index + 1).1 {
                let arriving = leg.jet(1.0).per(1.0 / knots.widths[index]);
                let leaving = legs[next].jet(0.0).per(1.0 / knots.widths[next]);
                prop_assert!((arriving.velocity - leaving.velocity).abs() < 1e-9);
                prop_assert!((arriving.acceleration - leaving.acceleration).abs() < 1e-8);
            }
        }
    }

    #[test]
    fn beziers_meet_the_keys_and_measure_the_turn(rotations in rotations()) {
        let times: Vec<f64> = (0..rotations.len()).map(|key| key as f64).collect();
        let spline = RationalSpline::new(&times, &rotations).unwrap();
        let mut keys: Vec<DVec4> = rotations.iter().map(|&rotation| rotation.into()).collect();
        align_signs(&mut keys);
        for (leg, bezier) in spline.beziers().enumerate() {
            prop_assert!(bezier.rotation(1.0).abs_diff_eq(DQuat::from_vec4(keys[leg + 1]), 1e-12));
            prop_assert!(bezier.split(0.4).0.rotation(0.5).abs_diff_eq(spline.rotation(times[leg] + 0.2), 1e-12));
            let points: Vec<DQuat> = fractions(1000).map(|u| spline.rotation(times[leg] + u)).collect();
            let chords: f64 = points.windows(2).map(|pair| 2.0 * (pair[1] - pair[0]).length()).sum();
            prop_assert!((bezier.turn_angle(1e-5) - chords).abs() < 2e-5);
        }
    }
}
