//! Which of two surfaces shows, where depth alone does not settle it.

use glam::Vec2;

use super::*;
use crate::scene::{Alpha, Texture, TextureSampler};

#[test]
fn of_faces_in_one_plane_the_smallest_wins_from_every_side() {
    let slant = DAffine3::from_rotation_translation(DQuat::from_rotation_y(0.4), DVec3::new(3.0, 1.0, 2.0));
    let layers = [(1.0, unlit(0.0, 0.0, 1.0)), (400.0, unlit(1.0, 1.0, 1.0)), (3.0, unlit(1.0, 0.0, 0.0))];
    let mut studio = Studio::new(scene_of(layers.map(|(half_side, material)| (square(half_side), material, slant))));
    for step in 0..24 {
        let distance: f64 = if step % 2 == 0 { 6.0 } else { 1500.0 };
        let way = slant.transform_vector3(UpAxis::Y.rotation(0.09 * f64::from(step - 12), -0.3, 0.0) * DVec3::Z);
        let fov = 2.0 * (4.0 / distance).atan().to_degrees();
        studio.pose = Pose::new(slant.translation + way * distance, UpAxis::Y.look_along(-way), fov);
        let picture = studio.picture();
        for [x, y] in (0..25).map(|index| [48 + index % 5, 48 + index / 5]) {
            assert_colour(&picture, [x, y], [0, 0, 255]);
            assert_colour(&picture, [x, y - 21], [255, 0, 0]);
        }
    }
}

#[test]
fn faces_back_to_back_each_show_on_their_own_side() {
    let two_sided = |material| Material { double_sided: true, ..material };
    let turned = DAffine3::from_scale(DVec3::new(-1.0, 1.0, -1.0));
    let [front, back] = [unlit(1.0, 0.0, 0.0), unlit(0.0, 0.0, 1.0)].map(two_sided);
    let mut studio = Studio::new(scene_of([(square(3.0), front, DAffine3::IDENTITY), (square(3.0), back, turned)]));
    assert_colour(&studio.picture(), [45, 52], [255, 0, 0]);
    studio.pose = Pose::new(DVec3::NEG_Z * 5.0, UpAxis::Y.look_along(DVec3::Z), 90.0);
    assert_colour(&studio.picture(), [45, 52], [0, 0, 255]);
}

#[test]
fn the_opaque_texels_of_a_blended_mesh_hide_what_is_behind_them() {
    // One mesh: a near square that is red and half clear on its right, and after it a far one that is blue.
    let mut mesh = square(3.0);
    mesh.uvs.iter_mut().for_each(|uv| uv.x /= 2.0);
    mesh.positions.extend(square(8.0).positions.iter().map(|position| *position - Vec3::Z));
    mesh.uvs.extend([Vec2::splat(0.9); 4]);
    mesh.indices.extend([4, 5, 6, 4, 6, 7]);
    let texture = Texture { sampler: TextureSampler { nearest: true, ..Default::default() }, ..Texture::new(0) };
    let material = Material { base_colour_texture: Some(texture), alpha: Alpha::Blend, ..unlit(1.0, 1.0, 1.0) };
    let mut scene = scene_of([(mesh, material, DAffine3::IDENTITY)]);
    let texels = [[255, 0, 0, 255], [255, 0, 0, 128], [0, 0, 255, 255], [0, 0, 255, 255]];
    scene.images.push(RgbaImage::from_raw(4, 1, texels.concat()).unwrap());
    let picture = Studio::new(scene).picture();
    assert_colour(&picture, [35, 50], [255, 0, 0]);
    assert_colour(&picture, [65, 50], [188, 0, 187]);
}
