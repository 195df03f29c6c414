//! Units, hidden objects, and several files as one scene.

use glam::{DQuat, DVec3};

use super::samples::{Gltf, Grid};
use super::{assert_near, assert_warned, index, load, load_all, triangles};
use crate::scene::{ClipTime, Names, Scene};
use crate::staging::{Model, Staging, Stance};

/// An open box of 6 x 2.5 x 5 metres.
fn room(per_metre: f64) -> String {
    let corners = (0..8).map(|it| {
        [6.0 * f64::from(it & 1), 2.5 * f64::from(it >> 1 & 1), 5.0 * f64::from(it >> 2)].map(|it| it * per_metre)
    });
    String::from_iter(corners.map(|[x, y, z]| format!("v {x} {y} {z}\n")))
        + "f 1 2 6 5\nf 1 2 4 3\nf 5 6 8 7\nf 1 3 7 5\nf 2 4 8 6\n"
}

fn staging(stances: &[Option<Stance>]) -> Staging {
    Staging { models: stances.iter().map(|&stance| Model { file: "a".into(), stance }).collect(), ..Staging::default() }
}

#[test]
fn a_room_gets_a_persons_measures_in_metres_centimetres_and_millimetres() {
    for per_metre in [1.0, 100.0, 1000.0] {
        let scene = load("a.obj", room(per_metre));
        assert_eq!((scene.unit.metres, scene.unit.is_stated), (1.0 / per_metre, false));
        let measures = DVec3::new(scene.usual_eye_height(), scene.usual_clearance(), scene.usual_speed());
        assert_near(measures / per_metre, [1.7, 0.2, 0.6], 1e-9);
    }
    let in_feet = load("a.obj", room(3.28)).staged(&Staging { unit: Some(0.3048), ..Staging::default() });
    assert_eq!((in_feet.usual_clearance(), in_feet.unit.name().as_str()), (0.656, "feet"));
    let mountain = load("a.obj", "v 0 0 0\nv 9000 0 0\nv 0 0 9000\nv 3000 2500 3000\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    assert_eq!(mountain.unit.metres, 1.0);
}

/// Two floors with a chair each, twin lamps, and names that look like paths.
fn house() -> Scene {
    let groups = ["o Up\ng Chair", "g a/b", "g Lamp#2", "o Down\ng Chair", "g Up"];
    let faces =
        groups.iter().zip(0..).map(|(group, x)| format!("{group}\nv {x} 0 0\nv {x} 1 0\nv {x} 0 1\nf -3 -2 -1\n"));
    load("a.obj", String::from_iter(faces))
}

/// The X of each triangle that is left.
fn shown(scene: &Scene, hide: &[String]) -> Vec<i32> {
    let staged = scene.staged(&Staging { hide: hide.to_vec(), ..Staging::default() });
    triangles(&staged).iter().map(|corners| corners[0].x as i32).collect()
}

#[test]
fn hide_takes_names_and_paths_and_what_it_hides_is_not_met() {
    let scene = house();
    for (entry, left) in [
        ("Chair", &[1, 2, 4][..]),
        ("Down/Chair", &[0, 1, 2, 4]),
        ("Down", &[0, 1, 2]),
        ("a/b", &[0, 2, 3, 4]),
        ("a.obj", &[]),
    ] {
        assert_eq!(shown(&scene, &[entry.into()]), left, "{entry}");
    }
    let hiding = |entry: &str| scene.staged(&Staging { hide: vec![entry.into()], ..Staging::default() });
    assert_warned(&hiding("Sofa"), "does not have: Sofa");
    let (whole, ray) = (index(scene.clone()), DVec3::new(-1.0, 0.2, 0.2));
    let met =
        |entry| whole.restaged(hiding(entry).into()).unwrap().pick(ray, DVec3::X, 0.0, None).map(|hit| hit.point.x);
    assert_eq!(["Down", "Chair", "a.obj"].map(met), [Some(0.0), Some(1.0), None]);
}

#[test]
fn any_object_can_be_hidden_shown_or_isolated_by_itself() {
    let scene = house();
    let names = Names::new(&scene);
    for object in 0..scene.objects.len() {
        assert_eq!(names.find(&names.address(object)), [object], "{}", names.address(object));
        let under = scene.with_descendants([object]);
        let is_under = |x: &i32| under[scene.instances[*x as usize].object];
        assert_eq!(shown(&scene, &names.isolate(object)), Vec::from_iter((0..5).filter(is_under)));
        assert_eq!(
            shown(&scene, &names.set_hidden(&[], object, true)),
            Vec::from_iter((0..5).filter(|x| !is_under(x)))
        );
        for before in [["Chair".to_owned()], ["Up".to_owned()], ["a.obj".to_owned()]] {
            let expected = (0..5).filter(|x| is_under(x) || shown(&scene, &before).contains(x));
            assert_eq!(shown(&scene, &names.set_hidden(&before, object, false)), Vec::from_iter(expected));
        }
    }
}

#[test]
fn a_model_takes_its_stance_with_its_skin_and_its_animation() {
    let (room, skinned) = (room(1.0), Gltf::skinned().binary());
    let stance =
        Stance { position: DVec3::X * 9.0, rotation: DQuat::from_rotation_y(1.0), scale: DVec3::new(2.0, 3.0, 2.0) };
    let (alone, together) = (
        load("b.glb", &skinned),
        load_all(&[("a.obj", room.as_bytes()), ("b.glb", &skinned)]).staged(&staging(&[Some(stance)])),
    );
    for at in [None, Some(ClipTime { clip: 0, time: 0.7 })] {
        let vertex = |scene: &Scene| {
            let (last, placement) = (scene.instances.len() - 1, scene.placement(at));
            let transform =
                if at.is_some() { placement.world_from_mesh[last] } else { scene.instances[last].world_from_mesh };
            transform.transform_point3(scene.posed_positions(last, &placement)[2].as_dvec3())
        };
        assert_near(vertex(&together), stance.transform().transform_point3(vertex(&alone)).into(), 1e-5);
    }
    assert!(together.bounds.max.x > 9.0 && together.objects[together.models[0].object].name == "b.glb");
}

#[test]
fn a_model_that_fails_costs_nothing_else() {
    let scene = load_all(&[("a.obj", room(1.0).as_bytes()), ("b.obj", b"f 1 2 3"), ("c.obj", room(1.0).as_bytes())]);
    assert!(scene.models[0].fault.as_ref().is_some_and(|fault| fault.contains("b.obj: line 1")));
    assert_eq!(scene.staged(&staging(&[None, None])).triangle_count(), 20);
    let afar = Stance { position: DVec3::splat(9e11), scale: DVec3::splat(1e11), ..Stance::default() };
    assert_warned(&scene.staged(&staging(&[None, Some(afar)])), "c.obj is placed beyond");
}

#[test]
fn map_coordinates_line_up_across_projections() {
    // The same place, by PROJ 9, in the next zone of UTM.
    let next_zone = Grid { epsg: 32633, corner: [43_509.413_5, 5_217_527.377_6], cell: 10.0 }.heights(&[7.0; 9]);
    let scene = load_all(&[("a.tif", &Grid::UTM.heights(&[5.0; 9])), ("b.tif", &next_zone)]).staged(&staging(&[None]));
    assert_near(scene.object_bounds(scene.models[0].object).centre(), [500_015.0, 5_200_015.0, 7.0], 2e-3);
}

#[cfg(feature = "ifc")]
#[test]
fn a_building_and_its_terrain_line_up_whichever_is_the_scene() {
    let (terrain, hut) =
        (("a.tif", &Grid::UTM.heights(&[400.0; 9])[..]), ("b.ifc", super::samples::HUT_IFC.as_bytes()));
    for (files, centre) in [([terrain, hut], [500_010.0, 5_200_020.0, 401.25]), ([hut, terrain], [-5.0, -5.0, 0.0])] {
        let scene = load_all(&files).staged(&staging(&[None]));
        assert_near(scene.object_bounds(scene.models[0].object).centre(), centre, 1e-4);
    }
}
