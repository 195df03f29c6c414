//! A scan's points, and their colours where it has none.

use glam::{Vec3, vec3};

use crate::scene::{Mesh, Topology};

/// A cloud whose up axis is Z. `colours` and `intensities` are each empty, or as long as the positions.
pub fn cloud(positions: Vec<Vec3>, colours: Vec<[u8; 4]>, intensities: &[f32]) -> Mesh {
    let colours = if colours.is_empty() { by_height(&positions, intensities) } else { colours };
    Mesh { topology: Topology::Points, positions, colours, ..Mesh::default() }
}

/// Channels that should fill 16 bits, though many writers store 8. All black is no colour at all.
pub fn byte_colours(colours: &[[u16; 3]]) -> Vec<[u8; 4]> {
    let shift = match colours.as_flattened().iter().max() {
        None | Some(0) => return Vec::new(),
        Some(256..) => 8,
        Some(_) => 0,
    };
    colours.iter().map(|&[r, g, b]| [r, g, b, u16::MAX].map(|channel| (channel >> shift) as u8)).collect()
}

/// A tint by height, lightened by the strength of the return.
fn by_height(positions: &[Vec3], intensities: &[f32]) -> Vec<[u8; 4]> {
    const TINTS: [Vec3; 4] =
        [vec3(84., 128., 150.), vec3(122., 170., 124.), vec3(222., 196., 128.), vec3(250., 240., 226.)];
    let height = spread(positions.iter().map(|position| position.z));
    let strength = spread(intensities.iter().copied());
    let colour = |(index, position): (usize, &Vec3)| {
        let level = height(position.z) * 2.999;
        let tint = TINTS[level as usize].lerp(TINTS[level as usize + 1], level.fract());
        let intensity = intensities.get(index).copied().unwrap_or_default();
        (tint * (0.6 + 0.4 * strength(intensity))).extend(255.0).to_array().map(|channel| channel as u8)
    };
    positions.iter().enumerate().map(colour).collect()
}

/// A map from the range of most of these values to 0..=1.
pub fn spread<I: ExactSizeIterator<Item = f32>>(values: I) -> impl Fn(f32) -> f32 + use<I> {
    let step = values.len() / 5000 + 1;
    let mut sample: Vec<f32> = values.step_by(step).filter(|value| value.is_finite()).collect();
    sample.sort_unstable_by(f32::total_cmp);
    let [low, high] = [1, 49].map(|fiftieths| sample.get(sample.len() * fiftieths / 50).copied().unwrap_or(0.0));
    move |value| if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.7 }
}
