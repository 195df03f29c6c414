use super::house::house;
use super::*;
use crate::path::{Aim, ProblemKind};
use crate::plan::mend_picture;

fn wall() -> World {
    World::of(&[quad([[-50.0, -50.0, 0.0], [50.0, -50.0, 0.0], [50.0, 50.0, 0.0], [-50.0, 50.0, 0.0]])])
}

fn kinds(world: &World, shots: &[Shot]) -> Vec<ProblemKind> {
    world.problems(shots).iter().map(|problem| problem.kind).collect()
}

#[test]
fn flow_is_the_speed_over_the_width_of_what_is_shown_and_a_cut_has_none() {
    let (world, width) = (wall(), 2.0 * 5.0 * 25_f64.to_radians().tan() * 16.0 / 9.0);
    let slide = |speed: f64, y: f64| shot(&[[0.0, 0.0, y, 5.0], [2.0, 2.0 * speed, y, 5.0]]);
    let shots = [slide(2.0, 0.0), slide(2.0, 20.0)];
    assert!((world.measures(&shots)[1] - 2.0 / width).abs() < 1e-4);
    assert_eq!(kinds(&world, &shots), []);
    assert_eq!(kinds(&world, &[slide(0.55 * width, 0.0)]), [ProblemKind::Rush]);
}

#[test]
fn a_view_is_blocked_within_arms_reach_of_a_mesh_or_a_cloud_but_not_of_a_back() {
    let grid =
        (0..200 * 200).map(|it| Vec3::new((it % 200) as f32, (it / 200) as f32, 0.0) * 0.04 - Vec3::new(4.0, 4.0, 0.0));
    for world in [wall(), World::placed(cloud(grid.collect()), DAffine3::IDENTITY)] {
        let blocked = |z: f64| world.measures(&[shot(&[[0.0, 0.0, 0.0, z], [1.0, 0.01, 0.0, z]])])[0];
        assert_eq!([0.7, 1.2].map(blocked), [1.0, 0.0]);
    }
    let mut behind = shot(&[[0.0, 0.0, 0.0, -0.5]]);
    behind.keys[0].rotation = DQuat::from_rotation_y(3.1);
    assert_eq!(kinds(&wall(), &[behind]), []);
}

#[test]
fn each_problem_of_the_picture_is_mended() {
    let world = World::of(&house());
    let along_the_wall = shot(&[[0.0, 0.5, 1.9, 5.3], [3.0, 0.5, 1.9, 3.0], [7.0, 0.5, 1.9, 0.8]]);
    let mut staring = along_the_wall.clone();
    staring.keys.iter_mut().for_each(|key| key.rotation = DQuat::from_rotation_y(1.57));
    let mut whipping = shot(&[[0.0, 2.5, 1.6, 4.0], [1.2, 2.6, 1.6, 4.0]]);
    whipping.keys[1].rotation = DQuat::from_rotation_y(1.4);
    let aimed = Shot { aim: Aim::Target(dvec3(-90.0, 1.9, 3.0)), ..along_the_wall };
    for (shot, kind) in
        [(staring, ProblemKind::BlockedView), (aimed, ProblemKind::BlockedView), (whipping, ProblemKind::Rush)]
    {
        let mut document = world.film(std::slice::from_ref(&shot));
        assert!(kinds(&world, &document.shots).contains(&kind));
        assert_eq!(mend_picture(&world.viewer(), &mut document, |_| true), Ok(0));
        assert_eq!(kinds(&world, &document.shots), []);
        assert!(shot.keys.iter().all(|key| document.shots[0].keys.iter().any(|it| it.position == key.position)));
    }
}

#[test]
fn a_descent_from_two_kilometres_to_a_doorstep_is_retimed_to_an_even_flow() {
    let world = World::of(&[floor(9000.0)]);
    let mut descent = shot(&[[0.0, 0.0, 2000.0, 2000.0], [20.0, 0.0, 2.0, 2.0]]);
    descent.keys.iter_mut().for_each(|key| key.rotation = DQuat::from_rotation_x(-0.785));
    let spread = |shot: &Shot| {
        let document = world.film(std::slice::from_ref(shot));
        let flows = world.viewer().read(&document, &Sampler::new(&document)).unwrap().remove(0).1;
        let flows = || flows.iter().map(|reading| reading.flow);
        flows().fold(0.0, f64::max) / flows().fold(f64::INFINITY, f64::min)
    };
    let retimed = world.viewer().retimed(&descent).unwrap();
    assert!(spread(&descent) > 100.0 && spread(&retimed) < 1.5, "{} in {} keys", spread(&retimed), retimed.keys.len());
    assert!((retimed.duration() - 20.0).abs() < 1e-9 && retimed.keys.len() < 25);
    assert!(retimed.keys.iter().all(|key| (key.position.y - key.position.z).abs() < 1e-6));
}

#[test]
fn what_is_behind_the_camera_or_a_wall_is_never_shown() {
    let world = World::of(&house());
    let sampler = Sampler::new(&world.film(&[shot(&[[0.0, 2.5, 1.6, 5.0], [1.0, 2.6, 1.6, 5.0]])]));
    let points = [Some(dvec3(2.5, 2.0, 0.0)), Some(dvec3(2.5, 2.0, 6.0)), Some(dvec3(6.0, 2.6, 0.0)), None];
    assert_eq!(world.viewer().never_shown(&sampler, &points), Ok(vec![false, true, true, false]));
}

#[test]
#[ignore = "needs the corpus"]
fn the_measures_of_a_walk_past_cupboard_doors_are_those_that_were_published_with_it() {
    let world = World::from_corpus("environments/dream-apartment.glb");
    let shots = Document::load(crate::corpus::file("faults/motion/tutorial_walk.flypath")).unwrap().document.shots;
    let ([blocked, flow], shown) = (world.measures(&shots), world.shown(&shots));
    assert!(
        (blocked - 0.28).abs() < 0.03 && (flow - 1.34).abs() < 0.15 && (shown - 0.16).abs() < 0.03,
        "{blocked}, {flow}, {shown}"
    );
    let mut document = world.film(&shots);
    mend_picture(&world.viewer(), &mut document, |_| true).unwrap();
    let [blocked, flow] = world.measures(&document.shots);
    assert!(blocked < 0.05 && flow < 0.5, "{blocked}, {flow}");
}

#[test]
fn a_ray_along_an_axis_hits_whatever_the_sign_of_its_zeros() {
    let world = World::of(&house());
    let drop = |way: DVec3| world.viewer().sight.touch(dvec3(2.0, 9.0, 2.0), way, 20.0).map(|spot| spot.distance);
    assert!(drop(DVec3::NEG_Y).is_some() && drop(-DVec3::Y) == drop(DVec3::NEG_Y));
}
