//! Films beside the preview. tests/program has the command and its files.

mod finish;
mod lenses;

use glam::{DAffine3, DQuat, DVec3, DVec4};
use image::RgbaImage;

use super::*;
use crate::path::{Key, Shot, UpAxis};
use crate::render::tests::{Studio, at, rgb, scene_of, square, unlit};
use crate::scene::tests::captures;
use crate::scene::{Attachment, Channel, Clip, ClipTime, Interpolation, Material, Node, Parts, Property, Texture};

/// These frames of a film at 1 frame a second.
fn frames_of(
    document: &Document,
    scene: &Scene,
    frames: std::ops::Range<u64>,
    change: impl FnOnce(&mut Film),
) -> Vec<RgbaImage> {
    let folder = tempfile::tempdir().unwrap();
    let mut film = Film { fps: 1.0, frames: Some(frames.clone()), ..Film::new(folder.path().to_owned(), document) };
    change(&mut film);
    render_film(document, Arc::new(scene.clone()), &film, &Progress::default()).unwrap();
    frames.map(|frame| image::open(folder.path().join(format!("frame_{frame:06}.png"))).unwrap().into_rgba8()).collect()
}

/// The studio's camera stands still for a second.
fn standing(studio: &Studio) -> Document {
    let shot = Shot::new([0.0, 1.0].map(|time| Key::from_pose(time, studio.pose)).into());
    Document { look: studio.look.clone(), size: studio.size, ..Document::new(vec![shot]) }
}

/// The last frame of a second in which the studio's camera stands still.
fn filmed(studio: &Studio, scene: &Scene, clip: Option<&str>, supersampling: u32) -> RgbaImage {
    let document = Document { clip: clip.map(str::to_owned), ..standing(studio) };
    frames_of(&document, scene, 1..2, |film| film.supersampling = supersampling).remove(0)
}

#[test]
fn a_frame_is_the_preview_at_rest_with_its_clip_at_the_same_time() {
    let mut scene = scene_of([0.0, 1.0].map(|z| (square(3.0 - 2.0 * z as f32), Material::default(), at(0.0, 0.0, z))));
    let parts = Parts { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };
    scene.nodes.push(Node { parent: None, parent_from_node: DAffine3::IDENTITY, parts });
    scene.instances[1].attachment = Some(Attachment { node: 0, node_from_mesh: at(0.0, 0.0, 1.0) });
    let (times, values) = (vec![0.0, 2.0], vec![DVec4::ZERO, DVec4::X * 2.0]);
    let slide =
        Channel { node: 0, property: Property::Translation, interpolation: Interpolation::Linear, times, values };
    scene.clips.push(Clip { name: "slide".to_owned(), duration: 2.0, channels: vec![slide] });

    let mut studio = Studio::new(scene.clone());
    (studio.size, studio.look.background, studio.pose.rotation) = ([90, 131], None, UpAxis::Y.rotation(0.1, 0.2, 0.3));
    let still = studio.picture();
    studio.at = Some(ClipTime { clip: 0, time: 1.0 });
    let preview = studio.picture();
    assert!(preview != still);
    assert!(filmed(&studio, &scene, Some("slide"), 1) == preview);
}

/// The camera moves so slowly that its motion explains a steady change between frames, and nothing else.
#[test]
fn steady_splats_pop_less_than_half_as_much_on_a_pan_and_on_a_dolly() {
    let scene = Arc::new(captures::scene(&captures::jumble(3000)));
    let studio = Studio::new(Scene::default());
    for radius in [0.0, 5.0] {
        let key = |time: f64| {
            let rotation = DQuat::from_rotation_y(0.001 * (time - 200.0));
            Key::new(time, DVec3::Z * (5.0 - radius) + rotation * DVec3::Z * radius, rotation)
        };
        let shot = Shot::new([0.0, 100.0, 200.0, 300.0, 400.0].map(key).into());
        let document = Document { look: studio.look.clone(), size: [96, 64], fps: 2.0, ..Document::new(vec![shot]) };
        let [quick, steady] = [false, true].map(|has_steady_splats| {
            // The frames straddle a change of orders.
            let (folder, frames) = (tempfile::tempdir().unwrap(), 255..280);
            let film = Film {
                has_steady_splats,
                frames: Some(frames.clone()),
                ..Film::new(folder.path().to_owned(), &document)
            };
            render_film(&document, scene.clone(), &film, &Progress::default()).unwrap();
            let read =
                |frame: u64| image::open(folder.path().join(format!("frame_{frame:06}.png"))).unwrap().into_bytes();
            let pictures = Vec::from_iter(frames.map(read));
            let bends = pictures.windows(3).flat_map(|it| {
                (0..it[0].len()).map(|at| f64::from(it[0][at]) - 2.0 * f64::from(it[1][at]) + f64::from(it[2][at]))
            });
            // Rounding can give two levels.
            bends.map(|bend| (bend.abs() - 2.0).max(0.0).powi(2)).sum::<f64>().sqrt()
        });
        assert!(quick > 50.0 && steady < quick / 2.0, "{quick} and {steady} at a radius of {radius}");
    }
}

#[test]
fn splats_are_supersampled_and_blurred_like_all_else() {
    let scene = captures::scene(&captures::sheet(glam::Vec3::ZERO, glam::Vec3::Z, 1.0));
    let mut studio = Studio::new(scene.clone());
    assert!(filmed(&studio, &scene, None, 1) == studio.picture());
    let sharp = filmed(&studio, &scene, None, 3);
    let key = |time: f64| {
        Key::from_pose(time, crate::path::Pose { position: DVec3::new(8.0 * (time - 1.0), 0.0, 5.0), ..studio.pose })
    };
    let document = Document {
        look: studio.look.clone(),
        size: studio.size,
        fps: 1.0,
        ..Document::new(vec![Shot::new([0.0, 2.0].map(key).into())])
    };
    let blurred = frames_of(&document, &scene, 1..2, |film| film.motion_blur = Some(MotionBlur::default())).remove(0);
    let width = |picture: &RgbaImage| (0..100).filter(|&x| rgb(picture, x, 50)[1] > 25).count();
    assert!(
        (20..=24).contains(&width(&sharp)) && (54..=60).contains(&width(&blurred)),
        "{} and {}",
        width(&sharp),
        width(&blurred)
    );
}

#[test]
fn supersampling_keeps_texture_detail_that_one_pass_blurs_away() {
    let material = Material { base_colour_texture: Some(Texture::new(0)), ..unlit(1.0, 1.0, 1.0) };
    let mut scene = scene_of([(square(3.2), material, at(0.0, 0.0, 0.0))]);
    // Stripes one pixel wide, which straddle the texels of the mipmap that suits one pass.
    scene.images.push(RgbaImage::from_fn(256, 256, |x, _| image::Rgba([255 * ((x + 2) / 4 % 2) as u8, 0, 0, 255])));
    let mut studio = Studio::new(scene.clone());
    studio.pose.position.x = 0.05;
    let contrast = |supersampling| {
        let picture = filmed(&studio, &scene, None, supersampling);
        rgb(&picture, 50, 50)[0].abs_diff(rgb(&picture, 51, 50)[0])
    };
    let (single, sixteen) = (contrast(1), contrast(4));
    assert!(single < 10 && sixteen > 100, "{single} and {sixteen}");
}

#[test]
fn a_lamp_blurs_by_its_light_and_an_unlit_colour_by_what_it_shows() {
    // The camera crosses four widths of the square while the shutter is open, so the streak has a quarter of its light.
    let streak = |material: Material| {
        let scene = scene_of([(square(0.5), material, at(0.0, 0.0, 0.0))]);
        let studio = Studio::new(scene.clone());
        let key = |time: f64| {
            let position = studio.pose.position + DVec3::X * 8.0 * (time - 1.0);
            Key::from_pose(time, crate::path::Pose { position, ..studio.pose })
        };
        let shot = Shot::new([0.0, 2.0].map(key).into());
        let document = Document { look: studio.look.clone(), size: studio.size, fps: 1.0, ..Document::new(vec![shot]) };
        let picture =
            frames_of(&document, &scene, 1..2, |film| film.motion_blur = Some(MotionBlur::default())).remove(0);
        (40..60).map(|x| u32::from(rgb(&picture, x, 50)[0])).sum::<u32>() / 20
    };
    let lamp = Material { emissive: glam::Vec3::splat(8.0), ..Material::default() };
    let (white, lamp) = (streak(unlit(1.0, 1.0, 1.0)), streak(lamp));
    // A quarter of white's light is code 137.
    assert!(white.abs_diff(137) < 6 && lamp > 230, "{white} and {lamp}");
}
