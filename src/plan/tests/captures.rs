//! Among splats.

use super::*;
use crate::plan::{Style, route, strays, tour};
use crate::scene::Viewpoint;
use crate::scene::tests::captures::{self, yard};

#[test]
fn a_haze_is_no_wall_and_a_route_goes_round_what_is() {
    let world = World::new(captures::scene(&yard()));
    let across = |x: f64| shot(&[[0.0, x, 1.0, -3.0], [2.0, x, 1.0, 3.0]]);
    assert_eq!([3.0, -3.0, 0.0].map(|x| world.collisions(&[across(x)], 0.3).is_empty()), [true, true, false]);
    let found = route(&world.planner(0.3), [-3.0, 3.0].map(|z| dvec3(0.0, 1.0, z))).unwrap();
    let document = world.film(&[found]);
    let off_the_block = |at: DVec3| ((at - DVec3::Y).abs() - 1.0).max(DVec3::ZERO).length();
    assert!(house::poses(&document).iter().all(|pose| off_the_block(pose.position) > 0.25));
}

#[test]
fn a_tour_keeps_near_the_cameras_of_a_capture_and_a_shot_that_does_not_is_a_problem() {
    // Low, and along one side only.
    let viewpoints = (0..12).map(|step| UpAxis::Y.rotation(0.15 * f64::from(step), -0.25, 0.0));
    let viewpoints =
        viewpoints.map(|rotation| Viewpoint { position: DVec3::Y + rotation * DVec3::Z * 6.0, rotation, range: 5.0 });
    let scene = Scene { viewpoints: Vec::from_iter(viewpoints).into(), ..captures::scene(&yard()) };
    let strays_of = |shots: &[Shot]| strays(&scene, &Sampler::new(&Document::new(shots.into())), shots.len());
    let [knowing, unknowing] = [scene.clone(), captures::scene(&yard())].map(World::new);
    for style in [Style::Cuts, Style::Walk] {
        let shots = tour(&knowing.viewer(), style, 20.0).unwrap().1.shots;
        assert_eq!((strays_of(&shots), knowing.problems(&shots)), (vec![], vec![]), "{style:?}");
        assert!(shots.iter().map(length).sum::<f64>() > 4.0);
        assert!(!strays_of(&tour(&unknowing.viewer(), style, 20.0).unwrap().1.shots).is_empty());
    }
    let [found] = &strays_of(&[shot(&[[0.0, 0.0, 2.5, 6.0], [10.0, 0.0, 2.5, 16.0]])])[..] else { panic!() };
    assert!((2.0..3.5).contains(&found.start) && found.end == 10.0, "{found:?}");
}
