//! Cutting into pieces, the focus, and picking.

use glam::{DAffine3, DQuat, DVec3, Vec3};

use super::{assert_near, index, triangles};
use crate::progress::Progress;
use crate::scene::random::Random;
use crate::scene::split::PIECE_SIZE;
use crate::scene::{Instance, Material, Mesh, Scene, Topology};

const FAR: DVec3 = DVec3::new(515_369.001, 4_918_340.002, 2323.003);

/// A square of unit cells in the plane z = 0.
fn grid(cells: u32, topology: Topology) -> Mesh {
    let side = cells + 1;
    let positions = (0..side * side).map(|i| Vec3::new((i % side) as f32, (i / side) as f32, 0.0)).collect();
    let corners = (0..cells * side).filter(|i| i % side < cells && topology == Topology::Triangles);
    let indices = corners.flat_map(|i| [i, i + 1, i + side + 1, i, i + side + 1, i + side]).collect();
    Mesh { topology, positions, indices, ..Mesh::default() }
}

fn scene_of(mesh: Mesh, transforms: &[DAffine3]) -> Scene {
    let instances = transforms.iter().map(|&transform| Instance::fixed(0, transform)).collect();
    let materials = vec![Material { double_sided: true, ..Material::default() }];
    Scene { meshes: vec![mesh].into(), instances, materials, ..Scene::default() }.finish(&Progress::default()).unwrap()
}

#[test]
fn a_big_mesh_is_cut_into_compact_pieces_with_no_gaps() {
    let scene = scene_of(grid(300, Topology::Triangles), &[DAffine3::from_translation(FAR)]);
    assert_eq!((scene.meshes.len(), scene.triangle_count()), (4, 180_000));
    assert!(scene.meshes.iter().all(|piece| piece.triangles().len() <= PIECE_SIZE));
    assert!(
        scene.meshes.iter().map(|piece| piece.bounds.size().truncate().element_product()).sum::<f64>()
            < 1.05 * 90_000.0
    );
    let spatial = index(scene);
    // Rays through the corners, where six triangles meet.
    for target in (1..300).map(|step| FAR + DVec3::new(f64::from(step), f64::from(300 - step), 0.0)) {
        let origin = FAR + DVec3::new(7.3, 1.1, 90.0);
        assert_near(spatial.pick(origin, (target - origin).normalize(), 0.0, None).unwrap().point, target.into(), 1e-6);
    }
}

#[test]
fn a_cloud_knows_its_spacing_and_any_prefix_covers_it() {
    let scene = scene_of(grid(299, Topology::Points), &[DAffine3::from_translation(FAR)]);
    assert_eq!((scene.meshes.len(), scene.point_count()), (2, 90_000));
    for piece in &scene.meshes {
        assert!((piece.point_spacing - 1.0).abs() < 0.1, "{}", piece.point_spacing);
        let middle = piece.positions[..1000].iter().sum::<Vec3>() / 1000.0;
        assert_near(middle.as_dvec3(), piece.bounds.centre().into(), 10.0);
    }
    let spatial = index(scene);
    let pick =
        |x, cone| spatial.pick(FAR + DVec3::new(x, 20.0, 100.0), DVec3::NEG_Z, cone, None).map(|hit| hit.point - FAR);
    assert_near(pick(10.2, 0.0).unwrap(), [10.0, 20.0, 0.0], 1e-9);
    assert_near(pick(-2.0, 0.021).unwrap(), [0.0, 20.0, 0.0], 1e-9);
    assert_eq!(pick(-2.0, 0.019), None);
}

#[test]
fn picking_agrees_with_testing_every_triangle() {
    let mut random = Random(3);
    let mut vector = |reach: f32| Vec3::from_array([(); 3].map(|()| random.between(-reach, reach))).as_dvec3();
    let place = |_| {
        DAffine3::from_scale_rotation_translation(vector(2.0), DQuat::from_scaled_axis(vector(3.0)), FAR + vector(8.0))
    };
    let scene = scene_of(grid(6, Topology::Triangles), &(0..20).map(place).collect::<Vec<_>>());
    let (all, spatial) = (triangles(&scene), index(scene));
    let mut hits = 0;
    for _ in 0..400 {
        let (origin, direction) = (FAR + vector(9.0), vector(1.0).normalize());
        let solved =
            all.iter().map(|&[a, b, c]| glam::DMat3::from_cols(b - a, c - a, -direction).inverse() * (origin - a));
        let expected =
            solved.filter(|at| at.min_element() >= 0.0 && at.x + at.y <= 1.0).map(|at| at.z).reduce(f64::min);
        let found = spatial.pick(origin, direction, 0.01, None).map(|hit| hit.distance);
        assert!((found.unwrap_or(-1.0) - expected.unwrap_or(-1.0)).abs() < 1e-7, "{found:?} is not {expected:?}");
        hits += usize::from(found.is_some());
    }
    assert!((50..350).contains(&hits), "{hits}");
}

#[test]
fn the_focus_leaves_out_a_backdrop_and_stray_points() {
    let backdrop = DAffine3::from_scale(DVec3::splat(500.0));
    let scene =
        scene_of(grid(2, Topology::Triangles), &[DAffine3::IDENTITY, backdrop, DAffine3::from_translation(DVec3::X)]);
    assert_eq!((scene.focus.max.x, scene.bounds.max.x), (3.0, 1000.0));
    let mut cloud = grid(30, Topology::Points);
    cloud.positions.push(Vec3::splat(9000.0));
    let scene = scene_of(cloud, &[DAffine3::IDENTITY]);
    assert_eq!((scene.focus.max.x, scene.bounds.max.x), (30.0, 9000.0));
}
