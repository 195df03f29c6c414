use super::house::{house, poses};
use super::*;
use crate::plan::picture::Camera;
use crate::plan::{PlanError, Style, tour};
use crate::scene::Bounds;

#[track_caller]
fn sound_tour(world: &World, style: Style, secs: f64) -> Vec<Shot> {
    let shots = tour(&world.viewer(), style, secs).unwrap().1.shots;
    let film = world.film(&shots);
    film.validate().unwrap();
    assert_eq!(world.problems(&shots), []);
    assert!((film.duration() - secs).abs() < 1e-6, "{} s", film.duration());
    assert!(poses(&film).iter().all(|pose| pose.fov_degrees <= 65.0));
    shots
}

#[test]
fn a_house_is_shown_room_by_room_from_the_ground_up_and_always_alike() {
    let world = World::of(&house());
    let (scouted, found) = tour(&world.viewer(), Style::Cuts, 24.0).unwrap();
    assert_eq!(scouted.description(), "a building of 3 rooms");
    assert_eq!(sound_tour(&world, Style::Cuts, 24.0), found.shots);
    let indoors = Vec::from_iter(found.shots.iter().filter(|shot| shot.name.starts_with("Room")));
    assert!(
        indoors.iter().any(|shot| shot.name == "Room 3")
            && indoors.iter().all(|shot| shot.verticals && shot.keys.len() == 2)
    );
    assert!(indoors.is_sorted_by_key(|shot| shot.keys[0].position.y > 3.0));
    let [walked] = &sound_tour(&world, Style::Walk, 60.0)[..] else { panic!("a walk is one shot") };
    assert!(walked.keys.iter().any(|key| key.position.x < 4.0) && walked.keys.iter().any(|key| key.position.y > 4.0));
}

#[test]
fn a_small_house_gets_longer_shots_rather_than_more() {
    let shots = sound_tour(&World::of(&house()), Style::Cuts, 60.0);
    assert_eq!(shots.len(), 8, "the fewest that last 8 s or less on average");
}

/// Whether a shot has all of these points in its picture, from start to end.
fn holds(world: &World, shot: &Shot, corners: &[DVec3]) -> bool {
    let cameras = poses(&world.film(std::slice::from_ref(shot))).into_iter();
    cameras.map(|pose| Camera { pose, aspect: 16.0 / 9.0 }).all(|camera| corners.iter().all(|&it| camera.frames(it)))
}

#[test]
fn an_overview_holds_a_long_subject_whole_from_start_to_end() {
    let huts = (0..20_u8).map(|it| 4.0 * f32::from(it)).map(|x| block([x, 0.0, 0.0], [x + 3.0, 3.0 + x % 3.0, 6.0]));
    let world = World::of(&Vec::from_iter(huts));
    let corners = world.obstacles.scene().bounds.corners();
    let whole = Vec::from_iter(sound_tour(&world, Style::Cuts, 30.0).iter().map(|shot| holds(&world, shot, &corners)));
    assert!(whole[0] && !whole[1..].contains(&true), "what lies flat is shown whole only once: {whole:?}");
}

#[test]
fn an_object_is_shown_whole_from_several_sides_with_its_parts_between() {
    let shelf = |y: f32| [block([-0.5, y, -0.5], [0.5, y + 0.1, 0.5]), block([-0.2, y, -0.2], [0.2, y + 0.3, 0.2])];
    let world = World::of(&[0.0, 0.3, 0.6, 0.9].map(shelf).concat());
    let corners = Bounds { min: dvec3(-0.45, 0.05, -0.45), max: dvec3(0.45, 1.0, 0.45) }.corners();
    let shots = sound_tour(&world, Style::Cuts, 45.0);
    let whole = Vec::from_iter((0..shots.len()).filter(|&shot| holds(&world, &shots[shot], &corners)));
    assert!(whole.len() == 3 && whole.windows(2).all(|pair| pair[1] > pair[0] + 1), "{whole:?}");
    let side = |shot: usize| shots[shot].keys[0].position.with_y(0.0);
    assert!(whole[1..].iter().any(|&shot| side(shot).angle_between(side(0)) > 1.5));
    assert_eq!(shots.iter().filter(|shot| shot.name == "Overview").count(), 1);
}

#[test]
fn a_walk_opens_from_the_air_where_the_sky_is_open() {
    let walls = [block([-0.1, 0.0, 0.0], [0.0, 2.5, 7.0]), block([8.0, 0.0, 0.0], [8.1, 2.5, 7.0])];
    let ends = [block([0.0, 0.0, -0.1], [8.0, 2.5, 0.0]), block([0.0, 0.0, 7.0], [8.0, 2.5, 7.1])];
    let tables = [[1.0, 1.0], [5.5, 1.5], [3.0, 5.0]].map(|[x, z]| block([x, 0.0, z], [x + 1.2, 0.8, z + 0.8]));
    let floor = block([0.0, -0.1, 0.0], [8.0, 0.0, 7.0]);
    let world = World::of(&Vec::from_iter(walls.into_iter().chain(ends).chain(tables).chain([floor])));
    let keys = &sound_tour(&world, Style::Walk, 40.0)[0].keys;
    assert!(keys[0].position.y > 3.0 && (keys[keys.len() - 1].position.y - 1.7).abs() < 0.1, "{keys:?}");
}

#[test]
fn a_shot_can_be_taken_again_or_dropped_and_a_point_asked_for() {
    let world = World::of(&house());
    let viewer = world.viewer();
    let (scouted, first) = tour(&viewer, Style::Cuts, 26.0).unwrap();
    let second = scouted.retake(&viewer, &first, 2).unwrap();
    let third = scouted.retake(&viewer, &second, 2).unwrap();
    let [a, b, c] = [&first, &second, &third].map(|tour| &tour.shots[2]);
    assert!(
        a.keys != b.keys
            && b.keys != c.keys
            && a.keys != c.keys
            && a.name == c.name
            && third.shots[3] == first.shots[3]
    );
    assert_eq!(scouted.without(&first, 1).shots[1].keys, first.shots[2].keys);

    let bed = dvec3(1.0, 3.33, 2.8);
    let (more, shot) = scouted.showing(&viewer, &first, bed).unwrap();
    assert_eq!((more.shots.len(), world.problems(&more.shots)), (first.shots.len() + 1, vec![]));
    assert_eq!(viewer.never_shown(&Sampler::new(&world.film(&more.shots[shot..=shot])), &[Some(bed)]), Ok(vec![false]));
    assert_eq!(scouted.showing(&viewer, &first, dvec3(1.0, 3.0, 2.8)).err(), Some(PlanError::OutOfSight));
}

#[test]
fn a_scene_with_no_rooms_is_filmed_from_the_air_at_any_length() {
    let mut random = Random(3);
    let hill = (0..150 * 150).map(|it| {
        let [x, z] = [it % 150, it / 150].map(|step| step as f32 - 75.0);
        Vec3::new(x, 20.0 * (-(x * x + z * z) / 900.0).exp() + random.between(0.0, 2.0), z)
    });
    let scan = World::placed(cloud(hill.collect()), DAffine3::IDENTITY);
    let trinket = World::placed(mesh(&clutter(&mut random)), DAffine3::from_scale(DVec3::splat(0.01)));
    for (world, secs) in [(&scan, 30.0), (&trinket, 4.0), (&trinket, 90.0), (&World::of(&[floor(5.0)]), 10.0)] {
        assert_eq!(sound_tour(world, Style::Cuts, secs)[0].name, "Overview");
        assert_eq!(sound_tour(world, Style::Walk, secs).len(), 1);
    }
    scan.progress.cancel();
    assert_eq!(tour(&scan.viewer(), Style::Cuts, 30.0).err(), Some(PlanError::Cancelled));
}

#[test]
#[ignore = "needs the corpus"]
fn the_apartments_tours_show_most_of_it_calmly() {
    let world = World::from_corpus("environments/dream-apartment.glb");
    for (style, secs, limits) in [(Style::Cuts, 45.0, [0.02, 0.25, 0.65]), (Style::Walk, 60.0, [0.05, 0.4, 0.55])] {
        let shots = sound_tour(&world, style, secs);
        let ([blocked, flow], shown) = (world.measures(&shots), world.shown(&shots));
        println!("{style:?}: {blocked:.3} blocked, a flow of {flow:.2}, {shown:.3} shown");
        assert!(
            blocked <= limits[0] && flow <= limits[1] && shown >= limits[2],
            "{style:?}: {blocked}, {flow}, {shown}"
        );
    }
}

#[cfg(feature = "ifc")]
#[test]
#[ignore = "needs the corpus"]
fn an_ifcs_shots_have_the_names_of_its_spaces_and_show_one_of_its_twin_flats() {
    let shots = sound_tour(&World::from_corpus("../formats/ifc/duplex.ifc"), Style::Cuts, 45.0);
    let names = Vec::from_iter(shots.iter().map(|shot| shot.name.as_str()));
    assert_eq!(names[0], "Overview");
    for room in ["Living Room", "Kitchen", "Bedroom 1", "Bedroom 2"] {
        assert!((1..=2).contains(&names.iter().filter(|&&name| name == room).count()), "{room} in {names:?}");
    }
    // The flats stand back to back, and meet at about y = -8.9.
    let downstairs = shots[1..].iter().map(|shot| shot.keys[0].position).filter(|position| position.z < 3.0);
    let sides = Vec::from_iter(downstairs.map(|position| position.y < -8.9));
    assert!(sides.len() > 1 && sides.iter().all(|&side| side == sides[0]), "{sides:?}");
}
