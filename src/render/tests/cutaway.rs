//! Looking into a building from outside.

use super::*;
use crate::progress::Progress;
use crate::scene::Spatial;

const HIGH: f64 = 3e6;

#[test]
fn a_cutaway_shows_and_picks_what_is_under_the_roof() {
    let double = |material| Material { double_sided: true, ..material };
    let ceiling = at(0.0, 0.0, HIGH + 2.0) * DAffine3::from_rotation_x(std::f64::consts::PI);
    // Half of the ramp is above the height of 1.
    let ramp = at(0.0, 0.0, HIGH + 1.0) * DAffine3::from_rotation_y(-0.3);
    let scene = scene_of([
        (square(3.0), double(unlit(1.0, 0.0, 0.0)), at(0.0, 0.0, HIGH)),
        (square(2.0), double(unlit(0.0, 1.0, 0.0)), ramp),
        (square(3.0), double(unlit(0.0, 0.0, 1.0)), ceiling),
    ]);
    let spatial = Spatial::new(Arc::new(scene.clone()), &Progress::default()).unwrap();
    let mut studio = Studio::new(scene);
    (studio.up, studio.pose.position.z) = (UpAxis::Z, HIGH + 5.0);
    let [floor, ramp, roof] = [[255, 0, 0], [0, 255, 0], [0, 0, 255]];
    for (cutaway, expected) in [
        (None, [roof; 2]),
        (Some(f64::INFINITY), [ramp; 2]),
        (Some(HIGH + 1.0), [ramp, floor]),
        (Some(HIGH + 0.1), [floor; 2]),
    ] {
        studio.cutaway = cutaway;
        let picture = studio.picture();
        assert_eq!([40, 60].map(|x| rgb(&picture, x, 50)), expected, "{cutaway:?}");
        let Some(height) = cutaway else { continue };
        let picked = [-0.2, 0.2].map(|x| {
            let direction = DVec3::new(x, 0.0, -1.0).normalize();
            let hit = spatial.pick_inside(studio.pose.position, direction, 0.0, None, DVec3::Z, height).unwrap();
            if hit.normal.x.abs() > 0.1 { ramp } else { floor }
        });
        assert_eq!(picked, expected, "{cutaway:?}");
    }
}

#[test]
fn a_roof_that_is_cut_away_casts_no_shadow() {
    let floor = || (square(3.0), Material::default(), at(0.0, 0.0, 0.0));
    let roof = at(0.0, 0.0, 2.0) * DAffine3::from_rotation_y(0.3);
    let mut studio = Studio::new(scene_of([floor(), (square(3.0), Material::default(), roof)]));
    (studio.up, studio.look.sun_elevation_degrees, studio.pose.position.z) = (UpAxis::Z, 80.0, 0.9);
    let shaded = rgb(&studio.picture(), 50, 50);
    studio.cutaway = Some(1.5);
    let opened = rgb(&studio.picture(), 50, 50);
    (studio.cutaway, studio.look.shadows) = (None, false);
    assert_colour(&studio.picture(), [50, 50], opened);
    assert!(shaded[1] + 20 < opened[1], "{shaded:?} and {opened:?}");
}

#[test]
fn a_cutaway_leaves_out_the_points_above_it() {
    let mut studio = Studio::new(clouds::cloud(vec![Vec3::Y, Vec3::NEG_Y], 1.0));
    studio.cutaway = Some(0.0);
    let picture = studio.picture();
    assert!(rgb(&picture, 50, 40) == BLACK && rgb(&picture, 50, 60)[0] > 100);
}
