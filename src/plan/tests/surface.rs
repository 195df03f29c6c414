use super::*;
use crate::plan::surface::polyline;
use crate::plan::{Method, PlanError, guide, track};

const METHODS: [Method; 3] = [Method::Shortest, Method::Plane, Method::Greedy];

/// Unit squares at these heights, with those left out that `keep` refuses.
pub fn terrain(side: u16, height: impl Fn(f32, f32) -> f32, keep: impl Fn(u16, u16) -> bool) -> Triangles {
    let corner = |x: u16, z: u16| [f32::from(x), height(x.into(), z.into()), f32::from(z)];
    let cells = (0..side).flat_map(|x| (0..side).map(move |z| (x, z))).filter(|&(x, z)| keep(x, z));
    cells.flat_map(|(x, z)| quad([corner(x, z), corner(x, z + 1), corner(x + 1, z + 1), corner(x + 1, z)])).collect()
}

pub fn hills(x: f32, z: f32) -> f32 {
    3.0 * (x / 5.0).sin() * (z / 7.0).cos() + 0.4 * (x * 0.9 + z * 1.3).sin()
}

fn track_length(world: &World, ends: [[f64; 3]; 2], method: Method) -> Result<f64, PlanError> {
    polyline(&world.planner(0.1), ends.map(DVec3::from), method).map(|points| guide::length(&points))
}

#[test]
fn shortest_tracks_have_their_known_lengths() {
    let cube = World::of(&[block([0.0; 3], [1.0; 3])]);
    let flat = World::of(&[terrain(12, |_, _| 0.0, |_, _| true)]);
    let notched = World::of(&[terrain(12, |_, _| 0.0, |x, z| !(5..7).contains(&x) || z >= 8)]);
    // Folds along one axis unroll into a plane.
    let folded = World::of(&[terrain(12, |x, _| 0.75 * (x % 2.0), |_, _| true)]);
    // The spider and the fly: the shortest way crosses five of the room's six sides.
    let room = World::of(&[block([0.0; 3], [30.0, 12.0, 12.0])]);
    for (world, ends, expected) in [
        (&cube, [[0.0; 3], [1.0; 3]], 5_f64.sqrt()),
        (&room, [[0.0, 11.0, 6.0], [30.0, 1.0, 6.0]], 40.0),
        (&flat, [[0.0, 5.0, 0.0], [12.0, -1.0, 12.0]], 288_f64.sqrt()),
        (&flat, [[0.0, 0.0, 3.0], [12.0, 0.0, 3.0]], 12.0),
        (&flat, [[0.5, 0.0, 11.5], [10.25, 0.0, 1.0]], 9.75_f64.hypot(10.5)),
        (&flat, [[0.1, 0.0, 0.5], [0.1, 0.0, 0.9]], 0.4),
        (&notched, [[2.0, 0.0, 4.0], [10.0, 0.0, 4.0]], 12.0),
        (&folded, [[0.0, 0.0, 1.0], [12.0, 0.0, 9.0]], 17.0),
    ] {
        let found = track_length(world, ends, Method::Shortest).unwrap();
        assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
    }
}

#[test]
fn tracks_lie_on_the_surface_and_none_is_shorter_than_the_shortest() {
    let (world, random) = (World::of(&[terrain(30, hills, |_, _| true)]), &mut Random(3));
    let posed = elements(world.obstacles.scene(), None);
    for _ in 0..10 {
        let ends = [(); 2].map(|()| (random_point(random, 12.0) + 15.0).as_dvec3().with_y(0.0));
        let [shortest, plane, greedy] = METHODS.map(|method| {
            let points = polyline(&world.planner(0.1), ends, method).unwrap();
            assert!(
                points.windows(2).all(|pair| distance(&posed, pair[0].midpoint(pair[1]), 1.0) < 1e-5),
                "{method:?}"
            );
            guide::length(&points)
        });
        let back = track_length(&world, [ends[1].into(), ends[0].into()], Method::Shortest).unwrap();
        assert!((shortest - back).abs() < 1e-9 && shortest <= plane + 1e-9 && shortest <= greedy + 1e-9);
        assert!(plane < 1.15 * shortest);
    }
}

#[test]
fn a_track_becomes_a_smooth_shot_at_its_height_and_goes_round_a_tree() {
    let ground = terrain(40, hills, |_, _| true);
    let upside_down: Triangles = ground.iter().map(|&[a, b, c]| [a, c, b]).collect();
    let turn_some = |(index, &[a, b, c]): (usize, &[Vec3; 3])| if index % 3 == 0 { [a, b, c] } else { [a, c, b] };
    let any_way_up: Triangles = ground.iter().enumerate().map(turn_some).collect();
    let tree = block([19.0, -5.0, 19.0], [21.0, 9.0, 21.0]);
    for parts in [vec![ground.clone()], vec![upside_down], vec![any_way_up], vec![ground, tree]] {
        let world = World::of(&parts);
        for method in METHODS {
            let shot =
                track(&world.planner(0.5), [dvec3(3.0, 0.0, 3.0), dvec3(37.0, 0.0, 37.0)], method, 1.5).unwrap().shot;
            world.assert_clear(&shot, 0.5);
            let curve = crate::path::ShotSampler::new(&shot, UpAxis::Y).unwrap();
            for at in (0..=300).map(|step| curve.position(shot.duration() * f64::from(step) / 300.0).as_vec3()) {
                let height = at.y - hills(at.x, at.z);
                assert!((0.7..2.6).contains(&height), "{method:?}: {height} at {at}");
            }
            assert!(roughness(&shot) < 0.02 && shot.keys.len() < 30, "{} keys", shot.keys.len());
        }
    }
}

#[test]
fn a_track_goes_over_a_cliff_and_under_an_overhang() {
    let world = World::of(&[block([0.0; 3], [10.0; 3])]);
    let track =
        track(&world.planner(0.4), [dvec3(3.0, 10.0, 5.0), dvec3(3.0, 0.0, 5.0)], Method::Shortest, 1.0).unwrap();
    world.assert_clear(&track.shot, 0.4);
    let ends = [&track.shot.keys[0], &track.shot.keys[track.shot.keys.len() - 1]].map(|key| key.position.y);
    assert_eq!((track.surface_length, ends), (16.0, [11.0, -1.0]));
}

#[test]
fn a_track_stays_on_top_of_crags_and_inside_a_hall() {
    let crags = |x: f32, z: f32| 2.5 * hills(x, z) + 1.5 * (x * 2.3).sin() * (z * 1.7).cos();
    let world = World::of(&[terrain(30, crags, |_, _| true)]);
    let shot =
        track(&world.planner(0.3), [dvec3(2.0, 9.0, 3.0), dvec3(27.0, 9.0, 26.0)], Method::Plane, 1.0).unwrap().shot;
    world.assert_clear(&shot, 0.3);
    assert!(shot.keys.iter().all(|key| world.obstacles.is_in_sight(key.position, key.position.with_y(99.0))));

    let hall = World::of(&[block([0.0; 3], [30.0, 6.0, 10.0])]);
    let shot =
        track(&hall.planner(0.3), [dvec3(3.0, 1.0, 5.0), dvec3(27.0, 1.0, 5.0)], Method::Shortest, 2.0).unwrap().shot;
    assert!(shot.keys.iter().all(|key| (key.position.y - 2.0).abs() < 1e-6), "{shot:?}");
}

#[test]
fn each_way_of_failing_has_its_message() {
    let ends = [[2.0, 0.0, 4.0], [10.0, 0.0, 4.0]];
    let notched = World::of(&[terrain(12, |_, _| 0.0, |x, z| !(5..7).contains(&x) || z >= 11)]);
    assert!(
        matches!(track_length(&notched, ends, Method::Greedy), Err(PlanError::Stuck { place }) if place.starts_with("5,0,"))
    );
    assert_eq!(track_length(&notched, ends, Method::Plane), Err(PlanError::CutBroken { place: "5,0,4".into() }));
    let islands = World::of(&[terrain(12, |_, _| 0.0, |x, _| x != 5)]);
    let points = World::placed(cloud(vec![Vec3::ZERO, Vec3::ONE]), DAffine3::IDENTITY);
    for method in METHODS {
        assert_eq!(track_length(&islands, ends, method), Err(PlanError::Disconnected([120, 144])));
        assert_eq!(track_length(&points, ends, method), Err(PlanError::NoSurface));
    }
}

#[test]
fn seams_that_differ_by_rounding_are_welded() {
    let (random, mut ground) = (&mut Random(4), terrain(12, |_, _| 0.0, |_, _| true));
    ground.as_flattened_mut().iter_mut().for_each(|corner| *corner += random_point(random, 1e-6));
    let found = track_length(&World::of(&[ground]), [[1.0, 0.0, 1.0], [9.0, 0.0, 7.0]], Method::Shortest).unwrap();
    assert!((found - 10.0).abs() < 1e-5, "{found}");
}
