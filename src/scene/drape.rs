//! Lays map pictures over terrain, by their coordinates.

use glam::{DAffine2, DVec2, UVec2, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use super::{Projection, Scene};

/// Every adapter takes a texture of this size.
pub const LARGEST_PICTURE: u32 = 8192;
/// Projections are worked out on a grid of so many cells a side, and blended in between.
const GRID_CELLS: usize = 32;

/// How the one image of a terrain or a map picture lies on its map.
#[derive(Clone, Debug)]
pub struct Raster {
    pub is_picture: bool,
    pub projection: Option<Projection>,
    pub map_from_uv: DAffine2,
}

/// Paints each picture onto the terrains that it overlaps. One that found a terrain is no longer a sheet of its own.
pub fn drape_all(scenes: Vec<&mut Scene>) {
    let rasters = scenes.into_iter().filter(|scene| scene.raster.is_some() && scene.images.len() == 1);
    let (pictures, mut terrains): (Vec<_>, Vec<_>) =
        rasters.partition(|scene| scene.raster.as_ref().is_some_and(|raster| raster.is_picture));
    for picture in pictures {
        let mut is_draped = false;
        for terrain in &mut terrains {
            if let Some(draped) = draped(terrain, picture) {
                terrain.images[0] = draped;
                is_draped = true;
            }
        }
        if is_draped {
            picture.instances.clear();
            picture.images[0] = RgbaImage::new(1, 1);
        } else if !terrains.is_empty() {
            picture.warn("this picture covers none of the terrain, so it lies flat");
        }
    }
}

/// The terrain's image with the picture over it, or `None` where they do not meet.
fn draped(terrain: &Scene, picture: &Scene) -> Option<RgbaImage> {
    let (ground, sheet) = (terrain.raster.as_ref()?, picture.raster.as_ref()?);
    let convert = ground.projection.as_ref().zip(sheet.projection.as_ref()).map(|(from, to)| from.converter(to));
    let uv_from_map = sheet.map_from_uv.inverse();
    let node = |index: usize| {
        let uv = DVec2::new((index % (GRID_CELLS + 1)) as f64, (index / (GRID_CELLS + 1)) as f64) / GRID_CELLS as f64;
        let on_map = ground.map_from_uv.transform_point2(uv);
        Some(uv_from_map.transform_point2(convert.as_ref().map_or(Some(on_map), |convert| convert(on_map))?))
    };
    let grid: Vec<DVec2> = (0..(GRID_CELLS + 1).pow(2)).map(node).collect::<Option<_>>()?;
    let (low, high) = grid.iter().fold((grid[0], grid[0]), |(low, high), &uv| (low.min(uv), high.max(uv)));
    if low.max_element() >= 1.0 || high.min_element() <= 0.0 {
        return None;
    }
    let (under, over) = (&terrain.images[0], &picture.images[0]);
    let pixels_along = |corner: usize| ((grid[corner] - grid[0]) * size_of(over).as_dvec2()).length().ceil() as u32;
    let wanted = UVec2::new(pixels_along(GRID_CELLS), pixels_along(GRID_CELLS * (GRID_CELLS + 1)));
    let size = wanted.max(size_of(under)).min(UVec2::splat(LARGEST_PICTURE));
    let mut image = RgbaImage::new(size.x, size.y);
    image.par_chunks_mut(4 * size.x as usize).enumerate().for_each(|(y, row)| {
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            let uv = (DVec2::new(x as f64, y as f64) + 0.5) / size.as_dvec2();
            let (cell, share) = ((uv * GRID_CELLS as f64).floor(), (uv * GRID_CELLS as f64).fract());
            let at = |down: usize| {
                let first = (cell.y as usize + down) * (GRID_CELLS + 1) + cell.x as usize;
                grid[first].lerp(grid[first + 1], share.x)
            };
            let in_picture = at(0).lerp(at(1), share.y);
            let is_inside = in_picture.min_element() >= 0.0 && in_picture.max_element() <= 1.0;
            let paint = if is_inside { premultiplied(over, in_picture) } else { Vec4::ZERO };
            let shows_through = 1.0 - paint.w / 255.0;
            let colour = if shows_through > 1e-3 { paint + premultiplied(under, uv) * shows_through } else { paint };
            *pixel = colour.to_array().map(|channel| (channel + 0.5) as u8);
        }
    });
    Some(image)
}

fn size_of(image: &RgbaImage) -> UVec2 {
    image.dimensions().into()
}

/// A bilinear sample, from 0 to 255.
fn premultiplied(image: &RgbaImage, uv: DVec2) -> Vec4 {
    let last = size_of(image) - 1;
    let at = (uv * size_of(image).as_dvec2() - 0.5).max(DVec2::ZERO);
    let texel = |x: u32, y: u32| {
        let place = (at.as_uvec2() + UVec2::new(x, y)).min(last);
        let colour = Vec4::from(image.get_pixel(place.x, place.y).0.map(f32::from));
        colour.with_w(255.0) * (colour.w / 255.0)
    };
    let share = at.fract().as_vec2();
    texel(0, 0).lerp(texel(1, 0), share.x).lerp(texel(0, 1).lerp(texel(1, 1), share.x), share.y)
}
