//! Which of two pictures the director prefers, and what it refuses.

use super::*;
use crate::path::Pose;
use crate::plan::picture::features::{bare_wall_ahead, screening};

fn looking(from: DVec3, at: DVec3, fov_degrees: f64) -> Pose {
    Pose::new(from, UpAxis::Y.look_along(at - from), fov_degrees)
}

#[test]
fn a_tower_is_better_whole_than_cut_off() {
    let mut parts = vec![floor(200.0), block([-2.0, 0.0, -2.0], [2.0, 16.0, 2.0])];
    for (x, z) in (-6..=6_i8).flat_map(|x| (-6..=6_i8).map(move |z| (5.0 * f32::from(x), 5.0 * f32::from(z)))) {
        parts.push(block([x - 1.0, 0.0, z - 1.0], [x + 1.0, 2.0, z + 1.0]));
    }
    let world = World::of(&parts);
    let quality = |aim: f64| world.viewer().judge(looking(dvec3(17.0, 22.0, 22.0), DVec3::Y * aim, 42.0)).outdoors;
    let (whole, cut) = (quality(6.0), quality(-2.0));
    assert!(whole > cut, "{whole} and {cut}");
}

#[test]
fn a_rail_bars_the_picture_from_close_by_though_it_crosses_little_of_it() {
    let is_barred = |distance: f32| {
        // A stub that reaches a third of the way up the picture.
        let (top, half) = (1.5 - 0.2 * distance, 0.03 * distance);
        let stub = block([-half, 0.0, -distance - 0.02], [half, top, -distance]);
        let world = World::of(&[floor(10.0), block([-10.0, 0.0, -9.2], [10.0, 3.0, -9.0]), stub]);
        world.viewer().is_barred(looking(DVec3::Y * 1.5, dvec3(0.0, 1.5, -1.0), 63.0))
    };
    assert_eq!([0.6, 1.4].map(is_barred), [true, false]);
}

#[test]
fn a_picture_is_half_dark_where_daylight_reaches_only_one_side_of_it() {
    // Two rooms side by side, seen along the wall between them. Each may be open to the outside.
    let is_half_dark = |open: [bool; 2]| {
        let mut parts = vec![
            floor(6.0),
            block([-6.0, 2.7, -6.0], [6.0, 2.9, 6.0]),
            block([-6.0, 0.0, -6.2], [6.0, 2.7, -6.0]),
            block([-6.0, 0.0, 6.0], [6.0, 2.7, 6.2]),
            block([-0.05, 0.0, -6.0], [0.05, 2.7, 4.0]),
        ];
        for (x, is_open) in [-6.2, 6.0].into_iter().zip(open) {
            parts.push(block([x, 0.0, if is_open { 0.0 } else { -6.0 }], [x + 0.2, 2.7, 6.0]));
        }
        World::of(&parts).viewer().is_half_dark(looking(dvec3(0.0, 1.5, 5.0), dvec3(0.0, 1.5, 0.0), 63.0))
    };
    assert_eq!([[true, false], [true, true], [false, false]].map(is_half_dark), [true, false, false]);
}

#[test]
fn a_shot_may_dwell_on_a_ramp_but_not_on_a_heap() {
    // Both come up to the same height at the end of a passage.
    let holds = |foot: f32| {
        let mut parts = vec![
            floor(12.0),
            block([-2.2, 0.0, -12.0], [-2.0, 4.0, 2.0]),
            block([2.0, 0.0, -12.0], [2.2, 4.0, 2.0]),
            block([-2.0, 4.0, -12.0], [2.0, 4.2, 2.0]),
            block([-2.0, 0.0, -9.2], [2.0, 4.0, -9.0]),
        ];
        parts.push(quad([[-2.0, 0.0, foot], [2.0, 0.0, foot], [2.0, 2.5, -9.0], [-2.0, 2.5, -9.0]]));
        World::of(&parts).viewer().judge(looking(DVec3::Y * 1.5, dvec3(0.0, 1.5, -1.0), 40.0)).holds
    };
    let [ramp, heap] = [-3.0, -7.0].map(holds);
    assert!(heap < 0.6 * ramp, "{heap} and {ramp}");
}

fn wall_three_metres_off() -> World {
    World::of(&[block([-30.0, -30.0, -3.2], [30.0, 30.0, -3.0])])
}

#[test]
fn a_wall_is_bare_ahead_only_square_on_and_with_nothing_on_it() {
    let share = |x: f64, edge: f64| {
        let frame = wall_three_metres_off().viewer().frame(looking(DVec3::ZERO, dvec3(x, 0.0, -3.0), 40.0), [8, 4]);
        bare_wall_ahead(&frame, &[edge; 32])
    };
    assert_eq!([share(0.0, 0.0), share(2.0, 0.0), share(0.0, 0.5)], [1.0, 0.0, 0.0]);
}

#[test]
fn a_partition_screens_a_room_only_if_it_is_of_one_colour_and_short_of_the_far_end() {
    let frame = wall_three_metres_off().viewer().frame(looking(DVec3::ZERO, DVec3::NEG_Z, 40.0), [20, 12]);
    let painted = Vec::from_iter((0..240_u8).map(|ray| Vec3::splat(0.1 + 0.2 * f32::from(ray % 5))));
    let white = [Vec3::ONE; 240];
    assert_eq!(
        [screening(&frame, &white, 8.0), screening(&frame, &white, 3.2), screening(&frame, &painted, 8.0)],
        [1.0, 0.0, 0.0]
    );
}

#[test]
fn a_scan_is_better_seen_across_its_ground_than_across_its_holes() {
    // A row of bushes, with ground on one side, and on the other a river that returned one point in forty.
    let mut random = Random(5);
    let points = (0..240 * 240).filter_map(|it| {
        let [x, z] = [it % 240, it / 240].map(|step| 0.5 * step as f32 - 60.0);
        let y = if z.abs() < 4.0 && x.rem_euclid(12.0) < 7.0 { random.between(0.0, 8.0) } else { 0.0 };
        (z < 4.0 || random.below(40) == 0).then_some(Vec3::new(x, y, z))
    });
    let world = World::placed(cloud(points.collect()), DAffine3::IDENTITY);
    let quality = |z: f64| world.viewer().judge(looking(dvec3(0.0, 9.0, z), DVec3::Y * 3.0, 42.0)).outdoors;
    assert!(quality(55.0) < 0.5 * quality(-55.0), "{} and {}", quality(55.0), quality(-55.0));
}
