//! GeoTIFF: a grid of heights becomes a terrain, and a picture a flat map that can be draped over one.

mod raster;

use std::io::{Read, Seek};

use glam::{DAffine2, DVec2, UVec2, Vec3, Vec4, vec3};
use image::RgbaImage;
use tiff::ColorType;

use self::raster::Tiff;
use super::cloud::spread;
use super::input::Input;
use crate::progress::Progress;
use crate::scene::drape::{LARGEST_PICTURE, Raster};
use crate::scene::error::{invalid, require};
use crate::scene::{
    Alpha, Fault, Georeference, Material, Mesh, Projection, Scene, Texture, TextureSampler, Unit, Wrap, limits,
};
use crate::up_axis::UpAxis;

/// Twice as many triangles. A finer grid is thinned.
const MOST_HEIGHTS: f64 = 9e6;
/// No ground lies this deep or this high in metres or feet, so such a value marks a gap that the file does not declare.
const UNEARTHLY_HEIGHT: f64 = 32_767.0;
/// A flat map is cut into so many cells a side, to follow a projection's curves.
const SHEET_CELLS: u32 = 16;

pub fn read(input: Input, progress: &Progress) -> Result<Scene, Fault> {
    let mut tiff = Tiff::open(input.reader)?;
    let is_picture = tiff.bands() >= 3 || tiff.colour.bit_depth() <= 8;
    let mut scene = Scene { up: UpAxis::Z, ..Scene::default() };
    require!(
        tiff.map_from_cell.is_some() || !is_picture,
        "this is a plain picture, which does not say where on a map it lies"
    );
    let map_from_cell = tiff.map_from_cell.unwrap_or_else(|| {
        scene.warn("the heights do not say where on a map they lie, so each cell is one unit wide");
        DAffine2::from_scale(DVec2::new(1.0, -1.0))
    });
    let map_from_uv = map_from_cell * DAffine2::from_scale(tiff.size.as_dvec2());
    let mut projection = tiff.projection.clone();
    if tiff.is_in_degrees {
        let centre = map_from_uv.transform_point2(DVec2::splat(0.5));
        let around = Projection::around(centre).filter(|_| centre.y.abs() <= 90.0);
        projection = Some(around.ok_or_else(|| invalid!("its centre, {centre}, is no longitude and latitude"))?);
    }
    let convert = tiff.projection.as_ref().zip(projection.as_ref()).map(|(own, ours)| own.converter(ours));
    let place = |uv: DVec2| {
        let on_map = map_from_uv.transform_point2(uv);
        convert.as_ref().map_or(Some(on_map), |convert| convert(on_map)).unwrap_or(DVec2::NAN)
    };
    let metres = projection.as_ref().and_then(|it| it.metres).or(tiff.units[0]);
    let origin = place(DVec2::splat(0.5)).round();

    let longest = tiff.size.max_element().div_ceil(LARGEST_PICTURE);
    let for_heights = (tiff.size.as_dvec2().element_product() / MOST_HEIGHTS).sqrt().ceil() as u32;
    let step = if is_picture { longest } else { longest.max(for_heights) }.max(1);
    if step > 1 {
        scene.warn(format!("it has {} x {} cells, so only one in {step} each way is used", tiff.size.x, tiff.size.y));
    }
    let (mesh, image) = if is_picture {
        let flat = vec![0.0; (SHEET_CELLS as usize + 1).pow(2)];
        let uv = |node: UVec2| node.as_dvec2() / f64::from(SHEET_CELLS);
        (
            grid(UVec2::splat(SHEET_CELLS + 1), &flat, uv, |uv| place(uv) - origin, progress)?,
            picture(&mut tiff, step, progress)?,
        )
    } else {
        let factor = tiff.units[1].map_or(1.0, |height| height / metres.unwrap_or(1.0));
        let (heights, size, whole) =
            (heights(&mut tiff, step, factor, progress)?, tiff.thinned(step), tiff.size.as_dvec2());
        let mut mesh =
            grid(size, &heights, |node| ((node * step).as_dvec2() + 0.5) / whole, |uv| place(uv) - origin, progress)?;
        mesh.normals = grid_normals(&mesh);
        (mesh, tint(size, &heights))
    };
    let sampler = TextureSampler { wrap: [Wrap::Clamp; 2], nearest: false };
    let material = Material {
        base_colour: Vec4::ONE,
        base_colour_texture: Some(Texture { sampler, ..Texture::new(0) }),
        roughness: 1.0,
        alpha: if is_picture { Alpha::Mask(0.5) } else { Alpha::Opaque },
        double_sided: true,
        unlit: is_picture,
        ..Material::default()
    };
    scene.add_mesh(mesh, origin.extend(0.0), material);
    scene.images.push(image);
    if tiff.map_from_cell.is_some() {
        scene.raster = Some(Raster { is_picture, projection: tiff.projection, map_from_uv });
        scene.georeference = Some(Georeference::of(projection));
    }
    Ok(Scene { unit: metres.map_or(Unit::default(), Unit::stated), ..scene })
}

/// The first band times `factor`, with NaN in the gaps.
fn heights(tiff: &mut Tiff<impl Read + Seek>, step: u32, factor: f64, progress: &Progress) -> Result<Vec<f32>, Fault> {
    let (no_data, mut heights) =
        (tiff.no_data.map(|it| it as f32), vec![f32::NAN; tiff.thinned(step).element_product() as usize]);
    tiff.for_each(step, progress, |cell, band, value| {
        if band == 0 && Some(value as f32) != no_data && value.abs() < UNEARTHLY_HEIGHT {
            heights[cell] = (value * factor) as f32;
        }
    })?;
    require!(heights.iter().any(|height| height.is_finite()), "every cell is marked as having no height");
    Ok(heights)
}

fn picture(tiff: &mut Tiff<impl Read + Seek>, step: u32, progress: &Progress) -> Result<RgbaImage, Fault> {
    let (size, bands, colour, no_data) = (tiff.thinned(step), tiff.bands(), tiff.colour, tiff.no_data);
    require!(
        !matches!(colour, ColorType::CMYK(_) | ColorType::CMYKA(_) | ColorType::Palette(_)),
        "pictures in {colour:?} are not supported; save it as RGB"
    );
    let alpha_band = match colour {
        ColorType::RGBA(_) => Some(3),
        _ => (bands == 2).then_some(1),
    };
    let count = size.element_product() as usize;
    let (mut channels, mut shown): (Vec<[f32; 3]>, Vec<bool>) = (limits::reserve(count)?, vec![false; count]);
    channels.resize(count, [0.0; 3]);
    tiff.for_each(step, progress, |cell, band, value| match band {
        _ if Some(band) == alpha_band => shown[cell] &= value > 0.0,
        0..3 => {
            channels[cell][band..if bands < 3 { 3 } else { band + 1 }].fill(value as f32);
            shown[cell] |= Some(value) != no_data && !value.is_nan();
        }
        _ => {}
    })?;
    // A satellite's deeper values fill only a part of their range.
    let of_shown = channels
        .iter()
        .zip(&shown)
        .map(|(it, &is_shown)| if is_shown { Vec3::from(*it).element_sum() / 3.0 } else { f32::NAN });
    let stretch = spread(of_shown);
    let pixel = |(channels, is_shown): (&[f32; 3], &bool)| {
        let [r, g, b] = match (colour, *channels) {
            (ColorType::YCbCr(8), [luma, blue, red]) => {
                let (blue, red) = (blue - 128.0, red - 128.0);
                [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue]
            }
            (_, bytes) if colour.bit_depth() == 8 => bytes,
            (_, deep) => deep.map(|channel| 16.0 + 224.0 * stretch(channel)),
        };
        [r, g, b, if *is_shown { 255.0 } else { 0.0 }].map(|channel| (channel + 0.5) as u8)
    };
    RgbaImage::from_raw(size.x, size.y, channels.iter().zip(&shown).flat_map(pixel).collect()).ok_or(Fault::Empty)
}

/// Colours by height, from meadow to bare rock, for a terrain without a picture.
fn tint(size: UVec2, heights: &[f32]) -> RgbaImage {
    const TINTS: [Vec3; 4] =
        [vec3(112., 140., 96.), vec3(156., 160., 112.), vec3(172., 152., 124.), vec3(214., 208., 200.)];
    let share = spread(heights.iter().copied());
    RgbaImage::from_fn(size.x, size.y, |x, y| {
        let level = share(heights[(y * size.x + x) as usize]).max(0.0) * 2.999;
        let colour = TINTS[level as usize].lerp(TINTS[level as usize + 1], level.fract());
        colour.extend(255.0).to_array().map(|channel| channel as u8).into()
    })
}

/// Triangles between the nodes that have a height.
fn grid(
    size: UVec2,
    heights: &[f32],
    uv_of: impl Fn(UVec2) -> DVec2,
    place: impl Fn(DVec2) -> DVec2,
    progress: &Progress,
) -> Result<Mesh, Fault> {
    progress.set_stage("Meshing");
    let mut mesh = Mesh::default();
    for (y, row) in (0..).zip(heights.chunks(size.x as usize)) {
        progress.check()?;
        for (x, &height) in (0..).zip(row) {
            let uv = uv_of(UVec2::new(x, y));
            mesh.positions.push(place(uv).as_vec2().extend(height));
            mesh.uvs.push(uv.as_vec2());
        }
    }
    let [across, down] = [DVec2::X, DVec2::Y].map(|axis| place(0.5 + 0.01 * axis) - place(DVec2::splat(0.5)));
    let at = |index: u32| mesh.positions[index as usize];
    for first in (0..size.y - 1).flat_map(|y| (0..size.x - 1).map(move |x| y * size.x + x)) {
        let [a, b, c, d] = [first, first + 1, first + size.x + 1, first + size.x];
        // The flatter diagonal follows a ridge or a wall's top, where the other would notch it.
        let is_along = (at(a).z - at(c).z).abs() <= (at(b).z - at(d).z).abs() || !(at(b).z + at(d).z).is_finite();
        for [a, b, c] in if is_along { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] } {
            if (at(a) + at(b) + at(c)).is_finite() {
                mesh.indices.extend(if across.perp_dot(down) > 0.0 { [a, b, c] } else { [a, c, b] });
            }
        }
    }
    // The gaps are not damage, and no triangle uses them.
    mesh.positions.iter_mut().filter(|position| !position.is_finite()).for_each(|position| *position = Vec3::ZERO);
    Ok(mesh)
}

fn grid_normals(mesh: &Mesh) -> Vec<Vec3> {
    let mut normals = vec![Vec3::ZERO; mesh.positions.len()];
    for corners in mesh.triangles() {
        let [a, b, c] = corners.map(|vertex| mesh.positions[vertex as usize]);
        // Not by area, or a wall would tilt the light on the roof beside it.
        let normal = (b - a).cross(c - a).normalize_or_zero();
        corners.iter().for_each(|&vertex| normals[vertex as usize] += normal);
    }
    normals
}
