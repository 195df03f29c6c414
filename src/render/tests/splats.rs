//! Splats, drawn by the processor and by the adapter.

use super::*;
use crate::path::{Key, Sampler, Shot};
use crate::scene::splats::{Dilation, Splat};
use crate::scene::tests::captures::{self, ball};
use crate::staging::{Crop, Staging};

/// The same scene by the tile rasteriser, and by the GPU's sort and quads.
fn both_ways(studio: &mut Studio) -> [RgbaImage; 2] {
    [true, false].map(|prefers_processor| {
        (studio.renderer.prefers_processor, studio.view.shown) = (prefers_processor, None);
        studio.picture()
    })
}

fn psnr(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let squares =
        a.pixels().zip(b.pixels()).flat_map(|(a, b)| (0..3).map(|at| f64::from(a[at].abs_diff(b[at])).powi(2)));
    10.0 * (255.0 * 255.0 * 3.0 * a.pixels().len() as f64 / squares.sum::<f64>()).log10()
}

fn with_square(mut scene: Scene, material: Material, place: DAffine3) -> Scene {
    let mesh = square(2.0);
    scene.instances.push(Instance::fixed(scene.meshes.len(), place));
    scene.meshes.push(Mesh { material: scene.materials.len(), bounds: Bounds::of_vertices(&mesh.positions), ..mesh });
    scene.materials.push(material);
    scene
}

#[test]
fn a_splat_is_a_gaussian_blended_as_srgb() {
    let flat = |x: f32, z: f32, colour: Vec3| Splat {
        scales: Vec3::new(1.0, 0.5, 0.0),
        ..ball(Vec3::new(x, -0.05, z), 0.0, colour, 0.6)
    };
    let mut studio = Studio::new(captures::scene(&[flat(0.05, -0.01, Vec3::Z), flat(0.05, 0.0, Vec3::X)]));
    // At its middle, and one standard deviation across and down.
    let (middle, out) = (0.6, 0.6 * (-0.5_f64).exp());
    for behind in [0.0, 1.0] {
        studio.look.background = Some([(255.0 * behind) as u8; 3]);
        let expected = |alpha: f64| {
            [alpha, 0.0, alpha * (1.0 - alpha)].map(|it| (255.0 * (it + behind * (1.0 - alpha).powi(2))).round() as u8)
        };
        for picture in both_ways(&mut studio) {
            assert_colour(&picture, [50, 50], expected(middle));
            assert_colour(&picture, [60, 50], expected(out));
            assert_colour(&picture, [50, 55], expected(out));
            assert_colour(&picture, [2, 2], expected(0.0));
        }
    }
    (studio.look.background, studio.look.exposure) = (Some(BLACK), -1.0);
    assert_colour(&studio.picture(), [50, 50], [111, 0, 42]);
}

#[test]
fn the_processor_and_the_adapter_draw_the_same() {
    let fine = captures::jumble(40_000).into_iter().map(|it| Splat { scales: it.scales * 0.1, ..it });
    let splats = [fine.collect(), captures::jumble(200), vec![ball(Vec3::Z * -30.0, 12.0, Vec3::Y, 0.4)]].concat();
    let scene = captures::scene_with(&splats, 15, Dilation::usual(true));
    let crop = Crop { position: DVec3::X, rotation: DQuat::from_rotation_z(0.5), size: DVec3::new(3.0, 9.0, 90.0) };
    let mut studio = Studio::new(scene.clone());
    (studio.size, studio.pose.rotation) = ([301, 203], UpAxis::Y.rotation(0.2, 0.1, 0.3));
    let turning = Document::new(vec![Shot::new(
        [0.0, 1.0].map(|it| Key::new(it, DVec3::ZERO, DQuat::from_rotation_y(2.0 + 0.15 * it))).into(),
    )]);
    let changes: [&dyn Fn(&mut Studio); 8] = [
        &|_| {},
        &|studio| studio.sorting = Turning::of(&Sampler::new(&turning), 0).map(|it| it.sorting(0.3)),
        &|studio| studio.pose.shift = 0.2,
        &|studio| {
            studio.renderer.set_scene(Arc::new(scene.staged(&Staging { crop: Some(crop), ..Staging::default() })))
        },
        &|studio| {
            studio.renderer.set_scene(Arc::new(with_square(scene.clone(), unlit(0.2, 0.3, 0.4), at(1.0, 1.0, 1.0))))
        },
        &|studio| studio.cutaway = Some(0.5),
        &|studio| (studio.flat_at, studio.pose.shift) = (Some(4.0), 0.0),
        &|studio| (studio.flat_at, studio.pose.position, studio.look.background) = (None, DVec3::NEG_Y, None),
    ];
    let mut last = RgbaImage::new(301, 203);
    for (step, change) in changes.into_iter().enumerate() {
        change(&mut studio);
        let [tiles, quads] = both_ways(&mut studio);
        let (agreement, sameness) = (psnr(&tiles, &quads), psnr(&tiles, &last));
        assert!(
            agreement > 48.0 && sameness < 44.0,
            "step {step}: {agreement:.1} dB, and {sameness:.1} dB from the step before"
        );
        last = tiles;
    }
}

#[test]
fn splats_meshes_glass_and_overlays_hide_each_other() {
    let wall = captures::sheet(Vec3::ZERO, Vec3::Z, 3.0).into_iter().map(|it| Splat { colour: Vec3::X, ..it });
    let scene = with_square(captures::scene(&Vec::from_iter(wall)), unlit(0.0, 1.0, 0.0), at(-2.5, 2.5, 1.0));
    let glass = Material {
        alpha: crate::scene::Alpha::Blend,
        base_colour: Vec4::new(0.0, 0.0, 1.0, 0.5),
        ..unlit(0.0, 0.0, 0.0)
    };
    let scene = with_square(scene, unlit(0.0, 1.0, 0.0), at(2.5, 2.5, -1.0));
    let scene = with_square(with_square(scene, glass.clone(), at(-2.5, -2.5, 1.0)), glass, at(2.5, -2.5, -1.0));
    let mut studio = Studio::new(scene);
    let dot = |x: f64, z: f64| Dot { at: DVec3::new(x * (5.0 - z) / 5.0, 0.0, z), colour: [255; 4], radius: 3.0 };
    studio.view.set_overlays(&[Overlay { lines: Vec::new(), dots: vec![dot(-1.0, 0.8), dot(1.0, -3.0)] }], 1.0);
    for picture in both_ways(&mut studio) {
        assert_colour(&picture, [35, 35], [0, 255, 0]);
        assert_colour(&picture, [65, 35], [255, 0, 0]);
        assert_colour(&picture, [35, 65], [188, 0, 188]);
        assert_colour(&picture, [65, 65], [255, 0, 0]);
        assert!(rgb(&picture, 40, 50)[1] > 240 && rgb(&picture, 60, 50)[1] < 100);
    }
}

#[test]
fn a_splat_fades_away_before_it_reaches_the_lens() {
    let far = [-9.0, 9.0].map(|x| ball(Vec3::new(x, 0.0, 9.0), 0.1, Vec3::ZERO, 0.9));
    let mut studio = Studio::new(captures::scene(&[far[0], far[1], ball(Vec3::ZERO, 0.02, Vec3::ONE, 0.9)]));
    let brightness = Vec::from_iter((0..30).map(|step| {
        studio.pose.position.z = 0.25 - 0.01 * f64::from(step);
        both_ways(&mut studio).map(|picture| rgb(&picture, 50, 50)[0])
    }));
    assert!(brightness[0].iter().all(|&it| it > 200) && brightness[29] == [0; 2]);
    assert!(
        brightness.windows(2).all(|pair| (0..2).all(|way| pair[0][way].abs_diff(pair[1][way]) < 45)),
        "{brightness:?}"
    );
}

#[test]
fn a_moving_view_draws_fewer_splats_and_much_the_same_picture() {
    let smooth = captures::yard().into_iter().map(|it| Splat { colour: 0.5 + 0.4 * it.centre.map(f32::sin), ..it });
    let mut studio = Studio::new(captures::scene(&Vec::from_iter(smooth)));
    studio.pose = Pose::new(DVec3::new(0.0, 5.0, 5.0), UpAxis::Y.rotation(0.0, -0.7, 0.0), 80.0);
    let [whole, coarse] = [1e9, 1300.0].map(|budget| {
        let (mut canvas, mut readback) = (Canvas::default(), Readback::new(&studio.renderer.gpu, studio.size, 4));
        let subframe =
            Subframe { quality: Quality::draft(1.0, budget), index: 0, count: 1, supersampling: 1, is_shown: true };
        studio.renderer.accumulate(
            &mut canvas,
            &Frame::new(studio.pose, studio.size, UpAxis::Y, &studio.look, None),
            subframe,
        );
        readback.start(&studio.renderer.gpu, canvas.picture().unwrap());
        readback.finish(&studio.renderer.gpu).unwrap()
    });
    assert!((22.0..50.0).contains(&psnr(&whole, &coarse)), "{}", psnr(&whole, &coarse));
}

#[test]
#[ignore = "needs the corpus"]
fn real_captures_match_another_renderers_pictures() {
    let folder = crate::corpus::file("splats/oracle");
    let list: serde_json::Value = serde_json::from_slice(&std::fs::read(folder.join("cameras.json")).unwrap()).unwrap();
    let cameras = list["cameras"].as_array().unwrap();
    assert!(!cameras.is_empty());
    for camera in cameras {
        let (name, numbers) = (camera["name"].as_str().unwrap(), |field: &str| {
            serde_json::from_value::<Vec<f64>>(camera[field].clone()).unwrap()
        });
        let expected = image::open(folder.join(name).with_extension("png")).unwrap().into_rgba8();
        let mut studio =
            Studio::new(Scene::load(&folder.join(camera["file"].as_str().unwrap()), &Progress::default()).unwrap());
        let (position, rotation) =
            (DVec3::from_slice(&numbers("position")), DQuat::from_slice(&numbers("quaternion_xyzw")));
        (studio.pose, studio.size) = (
            Pose::new(position, rotation, camera["vertical_fov_degrees"].as_f64().unwrap()),
            expected.dimensions().into(),
        );
        // There, the other renderer does not clamp its projection as training does.
        let least = if name == "playbot-b" { 38.0 } else { 45.0 };
        let found = both_ways(&mut studio).map(|picture| psnr(&picture, &expected));
        println!("{name}: {found:.1?} dB");
        assert!(found.iter().all(|&found| found >= least), "{name}: {found:?}");
    }
}
