//! The sky, the grid, overlays, and what a view keeps between frames.

use super::*;

fn white_line(from: DVec3, to: DVec3) -> Line {
    Line { from, to, colour: [255; 4], width: 4.0, dashed: false }
}

#[test]
fn the_sky_is_above_and_the_grid_below_for_every_up_axis() {
    let mut studio = Studio::new(Scene::default());
    studio.look.background = None;
    for up in UpAxis::ALL {
        (studio.up, studio.pose, studio.grid) = (up, Pose::new(DVec3::ZERO, up.rotation(0.3, 0.0, 0.0), 90.0), false);
        let bare = studio.picture();
        let ([red, _, blue], below) = (rgb(&bare, 50, 2), rgb(&bare, 50, 97));
        assert!(blue > red && blue > 180 && below[2] < 120, "{up:?}: {red}, {blue} and {below:?}");
        studio.grid = true;
        let ruled = studio.picture();
        let changed = |rows: std::ops::Range<u32>| {
            ruled.enumerate_pixels().filter(|&(x, y, pixel)| rows.contains(&y) && pixel != bare.get_pixel(x, y)).count()
        };
        assert!(changed(0..50) == 0 && changed(50..100) > 200, "{up:?}: {}", changed(50..100));
    }
}

#[test]
fn a_line_keeps_its_width_and_is_dimmed_behind_the_scene() {
    let mut studio = Studio::new(scene_of([(square(1.0), unlit(0.0, 0.0, 0.0), at(0.0, 0.0, 1.0))]));
    let line = white_line(DVec3::new(-40.0, 0.0, -40.0), DVec3::new(4.0, 0.0, 3.0));
    let dot = Dot { at: DVec3::new(0.0, 3.0, 0.0), colour: [255, 0, 0, 255], radius: 4.0 };
    studio.view.set_overlays(&[Overlay { lines: vec![line], dots: vec![dot] }], 1.0);
    let picture = studio.picture();
    let column = |x| (40..60).map(|y| u32::from(rgb(&picture, x, y)[0])).sum::<u32>();
    assert_eq!([column(15), column(90)], [4 * 255; 2]);
    assert_colour(&picture, [45, 50], [71; 3]);
    assert_colour(&picture, [50, 20], [255, 0, 0]);
    assert_colour(&picture, [57, 20], BLACK);
}

#[test]
fn a_translucent_curve_is_no_darker_at_its_joints() {
    let mut studio = Studio::new(Scene::default());
    let point = |step: i32| (glam::DVec2::from_angle(f64::from(step) * 0.3) * 4.0).extend(0.0);
    let lines = (0..18).map(|step| Line { colour: [255, 255, 255, 128], ..white_line(point(step), point(step + 1)) });
    studio.view.set_overlays(&[Overlay { lines: lines.collect(), dots: Vec::new() }], 1.0);
    assert_eq!(studio.picture().pixels().map(|pixel| pixel[0]).max(), Some(128));
}

#[test]
fn a_view_redraws_only_what_changed() {
    let mut studio = Studio::new(scene_of([(square(1.0), unlit(1.0, 0.0, 0.0), at(0.0, 0.0, 0.0))]));
    assert!(studio.draw(true).texture_changed);
    let first = studio.picture();
    let subframes = studio.view.canvas.subframes;
    assert_eq!([studio.draw(false), studio.draw(true)], [Drawn::default(); 2]);

    studio
        .view
        .set_overlays(&[Overlay { lines: vec![white_line(DVec3::ZERO, DVec3::X * 3.0)], dots: Vec::new() }], 1.0);
    assert_eq!(studio.draw(true), Drawn::default());
    assert_colour(&studio.read(), [70, 50], [255; 3]);
    studio.view.set_overlays(&[Overlay::default()], 1.0);
    assert!(studio.picture() == first);
    assert_eq!(studio.view.canvas.subframes, subframes);

    studio.look.exposure = -1.0;
    assert_colour(&studio.picture(), [50, 50], [188, 0, 0]);
    studio.renderer.clear_scene();
    assert_colour(&studio.picture(), [50, 50], BLACK);
    studio.size = [33, 17];
    assert!(studio.draw(false).texture_changed);
}

#[test]
fn errors_and_a_lost_device_are_reported_without_a_panic() {
    let scene = scene_of([(square(1.0), Material::default(), at(0.0, 0.0, 0.0))]);
    let mut studio = Studio::new(scene.clone());
    let gpu = studio.renderer.gpu.clone();
    studio.size = [0, u32::MAX];
    studio.draw(true);
    assert_eq!(gpu.take_error(), None);

    gpu::empty_buffer(&gpu, wgpu::BufferUsages::VERTEX, u64::MAX / 2);
    assert!(gpu.take_error().is_some() && !gpu.is_lost());

    gpu.device.destroy();
    studio.size = [50, 50];
    studio.renderer.set_scene(Arc::new(scene));
    studio.draw(true);
    gpu.wait(None);
    assert!(gpu.is_lost());
    assert_eq!(studio.draw(false), Drawn::default());
    assert!(gpu.take_error().is_some());
}
