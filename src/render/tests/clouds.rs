//! Points.

use super::*;
use crate::scene::Topology;

pub fn cloud(positions: Vec<Vec3>, point_spacing: f32) -> Scene {
    let colours = vec![[200, 100, 50, 255]; positions.len()];
    let mesh = Mesh { topology: Topology::Points, positions, colours, point_spacing, ..Mesh::default() };
    scene_of([(mesh, unlit(1.0, 1.0, 1.0), at(0.0, 0.0, 0.0))])
}

#[test]
fn a_point_is_a_disc_of_its_own_colour_that_follows_the_size_setting() {
    let mut studio = Studio::new(cloud(vec![Vec3::ZERO, Vec3::splat(50.0)], 0.05));
    studio.size = [600; 2];
    for (point_size, radius) in [(1.5, 3.6), (3.0, 7.2)] {
        studio.look.point_size = point_size;
        let picture = studio.picture();
        assert_colour(&picture, [300, 300], [200, 100, 50]);
        let area: f32 = picture.pixels().map(|pixel| crate::scene::colour::linear_from_srgb(pixel[0])).sum();
        let found = (area / crate::scene::colour::linear_from_srgb(200) / std::f32::consts::PI).sqrt();
        assert!((found - radius).abs() < 0.4, "{found} at size {point_size}");
    }
}

#[test]
fn eye_dome_shading_outlines_a_step_in_a_cloud_of_one_colour() {
    let point = |index: u32| {
        let on_sheet = glam::Vec2::new((index % 150) as f32, (index / 150) as f32) * 0.05 - 3.75;
        on_sheet.extend(if on_sheet.x < 0.0 { 0.0 } else { 1.0 })
    };
    let picture = Studio::new(cloud((0..150 * 150).map(point).collect(), 0.07)).picture();
    assert_colour(&picture, [30, 50], [200, 100, 50]);
    assert_colour(&picture, [70, 50], [200, 100, 50]);
    assert!((46..53).any(|x| rgb(&picture, x, 50)[0] < 160));
}
