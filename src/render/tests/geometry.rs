//! Where meshes land, and that culling and batching change nothing.

use super::*;
use crate::render::{
    cull::{Candidate, TriangleCuller},
    gpu::Features,
    view::Camera,
    world::Arrangement,
};
use crate::scene::{Attachment, Channel, Clip, ClipTime, Interpolation, Node, Parts, Property, Skin, Topology};

const RED: [u8; 3] = [255, 0, 0];

#[test]
fn backs_are_culled_unless_double_sided_and_mirroring_does_not_make_a_back() {
    let (turned, mirrored) =
        (DAffine3::from_rotation_y(std::f64::consts::PI), DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0)));
    let red = || unlit(1.0, 0.0, 0.0);
    let picture = Studio::new(scene_of([
        (square(1.0), red(), at(-3.0, 0.0, 0.0) * turned),
        (square(1.0), red(), mirrored),
        (square(1.0), Material { double_sided: true, ..red() }, at(3.0, 0.0, 0.0) * turned),
    ]))
    .picture();
    assert_eq!([20, 50, 80].map(|x| rgb(&picture, x, 50)), [BLACK, RED, RED]);
}

#[test]
fn lines_are_drawn() {
    let outline = Mesh { topology: Topology::Lines, indices: vec![0, 1, 1, 2], ..square(2.05) };
    let picture = Studio::new(scene_of([(outline, unlit(1.0, 0.0, 0.0), at(0.0, 0.0, 0.0))])).picture();
    assert_eq!([(50, 70), (70, 50), (50, 50), (29, 50)].map(|(x, y)| rgb(&picture, x, y)), [RED, RED, BLACK, BLACK]);
}

#[test]
fn a_clip_moves_nodes_and_bends_skins() {
    // The top edge follows joint 1 and the bottom edge joint 0.
    let joints = [0, 0, 1, 1].map(|joint| [joint, 0, 0, 0]).into();
    let bendy = Mesh { joints, weights: vec![[1.0, 0.0, 0.0, 0.0]; 4], ..square(1.0) };
    let red = || unlit(1.0, 0.0, 0.0);
    let mut scene = scene_of([(bendy, red(), at(0.0, 0.0, 0.0)), (square(0.5), red(), at(3.0, 0.0, 0.0))]);
    let parts = Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
    scene.nodes = vec![Node { parent: None, parent_from_node: DAffine3::IDENTITY, parts }; 2];
    scene.skins = vec![Skin { joints: vec![0, 1], joint_from_mesh: vec![DAffine3::IDENTITY; 2] }; 2];
    scene.instances[0].skin = Some(1);
    scene.instances[1].attachment = Some(Attachment { node: 1, node_from_mesh: at(3.0, 0.0, 0.0) });
    let (times, values) = (vec![0.0, 4.0], vec![glam::DVec4::ZERO, glam::DVec4::Y * 4.0]);
    let rise =
        Channel { node: 1, property: Property::Translation, interpolation: Interpolation::Linear, times, values };
    scene.clips.push(Clip { name: "rise".to_owned(), duration: 4.0, channels: vec![rise] });

    let mut studio = Studio::new(scene);
    let probes = [(50, 55), (50, 25), (80, 50), (80, 30)];
    for (at, expected) in
        [(Some(ClipTime { clip: 0, time: 2.0 }), [RED, RED, BLACK, RED]), (None, [RED, BLACK, RED, BLACK])]
    {
        studio.at = at;
        let picture = studio.picture();
        assert_eq!(probes.map(|(x, y)| rgb(&picture, x, y)), expected, "{at:?}");
    }
}

/// A smooth ball of about two thousand triangles.
fn ball() -> Mesh {
    let point = |index: u32| {
        let (around, down) = ((index % 33) as f32 / 16.0, (index / 33) as f32 / 32.0);
        glam::Quat::from_euler(glam::EulerRot::YXZ, around * std::f32::consts::PI, down * std::f32::consts::PI, 0.0)
            * Vec3::Y
    };
    let positions: Vec<_> = (0..33 * 33).map(point).collect();
    let quads = (0..32 * 33).filter(|index| index % 33 < 32);
    let indices = quads.flat_map(|index| [0, 33, 34, 0, 34, 1].map(|step| index + step)).collect();
    Mesh { normals: positions.clone(), positions, indices, ..Mesh::default() }
}

fn differing_pixels(a: &RgbaImage, b: &RgbaImage) -> usize {
    a.pixels().zip(b.pixels()).filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 3)).count()
}

#[test]
fn culling_leaves_the_picture_as_it_was() {
    let wall = |place| (square(2.5), Material::default(), place);
    let floor = (square(30.0), Material::default(), at(0.0, -3.0, 0.0) * DAffine3::from_rotation_x(-1.5));
    let balls = (0..27).map(|index| {
        let cell = DVec3::new((index % 3).into(), (index / 3 % 3).into(), (index / 9).into());
        let mirror = DAffine3::from_scale(DVec3::new(if index % 2 == 0 { 1.0 } else { -1.0 }, 1.0, 1.0));
        (ball(), Material::default(), DAffine3::from_translation(cell * 3.0 - 4.0) * mirror)
    });
    let mut studio = Studio::new(scene_of(balls.chain([wall(at(-2.6, 0.0, 1.0)), wall(at(2.6, 0.0, 1.0)), floor])));
    studio.size = [161, 120];
    for step in 0..6 {
        let rotation = UpAxis::Y.rotation(f64::from(step) * 1.1, -0.1, 0.2);
        studio.pose = Pose::new(rotation * DVec3::Z * (7.0 - f64::from(step)), rotation, 70.0);
        let [whole, culled] = [None, Some(TriangleCuller::default())].map(|culler| {
            (studio.renderer.triangle_culler, studio.view) = (culler, Viewport::default());
            studio.draw(true);
            [studio.read(), studio.picture()]
        });
        assert!(whole[0].pixels().filter(|pixel| pixel[1] > 50).count() > 3000);
        assert_eq!([0, 1].map(|quality| differing_pixels(&whole[quality], &culled[quality])), [0; 2], "step {step}");
    }
}

#[test]
fn culling_drops_backs_and_what_a_wall_hides() {
    let scene = scene_of([ball(), square(1.0)].map(|mesh| (mesh, Material::default(), DAffine3::IDENTITY)));
    let projection = Camera::new(Pose::default(), UpAxis::Y, [400; 2], 0.01).projection();
    let kept = |wall_distance: f64| {
        let candidates = [(0, 4.0), (1, wall_distance)].map(|(mesh, distance)| Candidate {
            mesh: &scene.meshes[mesh],
            clip_from_mesh: (projection.clip_from_eye * glam::DMat4::from(at(0.0, 0.0, -distance))).as_mat4(),
            features: Features::empty(),
        });
        let kept = TriangleCuller::default().for_pass([400; 2], Features::empty()).cull(&candidates).remove(0).unwrap();
        (kept.large.len() + kept.small.len()) / 3
    };
    assert!((500..900).contains(&kept(9.0)), "{}", kept(9.0));
    assert_eq!(kept(2.5), 0);
}

#[test]
fn culling_drops_a_slanting_wall_behind_another_unless_a_sample_sees_it_through_a_slit() {
    let rows = |mesh: Mesh| Mesh { indices: mesh.indices.repeat(8), ..mesh };
    let scene = scene_of([rows(square(1.0)), square(5.0)].map(|mesh| (mesh, Material::default(), DAffine3::IDENTITY)));
    let projection = Camera::new(Pose::new(DVec3::ZERO, DQuat::IDENTITY, 90.0), UpAxis::Y, [100; 2], 0.01).projection();
    let kept = |pass, slit_pixels: f64| {
        // A unit spans 10 pixels at the two near walls, whose slit starts on the edge of a pixel.
        let far = at(0.0, 0.0, -7.0) * DAffine3::from_rotation_y(0.8);
        let places = [(0, far), (1, at(-5.0, 0.0, -5.0)), (1, at(5.0 + slit_pixels / 10.0, 0.0, -5.0))];
        let candidates = places.map(|(mesh, place)| Candidate {
            mesh: &scene.meshes[mesh],
            clip_from_mesh: (projection.clip_from_eye * glam::DMat4::from(place)).as_mat4(),
            features: Features::empty(),
        });
        !TriangleCuller::default().for_pass([100; 2], pass).cull(&candidates).remove(0).unwrap().large.is_empty()
    };
    let slits = [0.05, 0.2, 0.6];
    assert_eq!(slits.map(|slit| kept(Features::empty(), slit)), [false, false, true]);
    assert_eq!(slits.map(|slit| kept(Features::MSAA, slit)), [false, true, true]);
}

#[test]
fn small_meshes_are_batched_or_instanced_and_look_the_same() {
    let tile = |index: i32| {
        let turn = DAffine3::from_scale_rotation_translation(
            DVec3::new(if index % 2 == 0 { 1.0 } else { -1.5 }, 1.0, 1.0),
            DQuat::from_rotation_y(f64::from(index) * 0.02),
            DVec3::new((index % 5 - 2).into(), (index / 5 - 2).into(), 0.0) * 1.6 + DVec3::X * 5e6,
        );
        (Mesh { normals: vec![Vec3::new(0.6, 0.0, 0.8); 4], ..square(0.5) }, Material::default(), turn)
    };
    let separate = scene_of((0..25).map(tile));
    let mut batched = separate.clone();
    batched.meshes.iter_mut().for_each(|mesh| mesh.material = 0);
    let mut instanced = separate.clone();
    instanced.meshes[0].positions.resize(1000, Vec3::ZERO);
    instanced.meshes[0].normals.resize(1000, Vec3::Z);
    instanced.instances.iter_mut().for_each(|instance| instance.mesh = 0);
    assert_eq!(
        [&separate, &batched, &instanced].map(|scene| Arrangement::new(Arc::new(scene.clone())).objects.len()),
        [25, 1, 25]
    );

    let [separate, batched, instanced] = [separate, batched, instanced].map(|scene| {
        let mut studio = Studio::new(scene);
        (studio.pose.position.x, studio.renderer.triangle_culler, studio.look.shadows) = (5e6 + 0.013, None, false);
        studio.picture()
    });
    assert!(separate.pixels().filter(|pixel| pixel[1] > 50).count() > 2000);
    assert_eq!([differing_pixels(&separate, &batched), differing_pixels(&separate, &instanced)], [0; 2]);
}

#[test]
fn a_morph_is_drawn_in_its_present_shape() {
    use crate::scene::{Attachment, Channel, Clip, ClipTime, Interpolation, MorphTarget, Node, Parts, Property};

    let aside = MorphTarget { positions: vec![Vec3::X * 3.0; 4], ..MorphTarget::default() };
    let mut scene =
        scene_of([(Mesh { morph_targets: vec![aside], ..square(1.0) }, unlit(1.0, 1.0, 1.0), at(0.0, 0.0, 0.0))]);
    let parts = Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
    scene.nodes.push(Node { parent: None, parent_from_node: DAffine3::IDENTITY, parts });
    scene.instances[0].attachment = Some(Attachment { node: 0, node_from_mesh: DAffine3::IDENTITY });
    let (times, values) = (vec![0.0, 1.0], vec![glam::DVec4::ZERO, glam::DVec4::X]);
    let channel =
        Channel { node: 0, property: Property::Weight(0), interpolation: Interpolation::Linear, times, values };
    scene.clips.push(Clip { name: "aside".into(), duration: 1.0, channels: vec![channel] });
    let mut studio = Studio::new(scene);
    for (time, expected) in [(1.0, [0, 255]), (0.0, [255, 0])] {
        studio.at = Some(ClipTime { clip: 0, time });
        let picture = studio.picture();
        assert_eq!([50, 80].map(|x| rgb(&picture, x, 50)[0]), expected);
    }
}
