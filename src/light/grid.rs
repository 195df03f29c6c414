//! The cells that light is kept in: where they are, and how large.

use glam::{DAffine3, DMat3, DVec2, DVec3, IVec3};

use super::rooms::Rooms;
use crate::path::UpAxis;
use crate::scene::{Bounds, Scene};
use crate::sight::Sight;

/// Cells along the side of a brick, which is the unit of the sparse texture.
pub const BRICK: i32 = 4;
/// In metres: the thickness of the thinnest usual wall.
const FINEST_CELL: f64 = 0.1;
/// A small subject still gets so many cells along its diagonal.
const FEWEST_ACROSS: f64 = 80.0;
/// A larger scene gets larger cells, so that its surfaces fill no more than about so many.
const MOST_CELLS: f64 = 500_000.0;
/// Thin triangles cross many cells that they do not fill.
const MOST_CROSSINGS: f64 = 4e6;
/// Of the box, filled or not. Its bricks are listed in one texture, six times as high.
const MOST_BRICKS: f64 = 1e6;
const LONGEST_SIDES: DVec3 = DVec3::new(2000.0, 300.0, 2000.0);
/// Cells round the scene, over which their light gives way to the open sky's. This is also in traced.wgsl.
const MARGIN: f64 = 6.0;
/// Keeps walls at round coordinates off the faces of the cells.
const OFFSET: DVec3 = DVec3::new(0.371, 0.437, 0.293);

/// Its coordinates count cells from a corner. Y is up, and X follows the scene's walls.
#[derive(Clone, Copy)]
pub struct Grid {
    pub from_world: DAffine3,
    pub from_upright: DMat3,
    /// In the scene's units.
    pub cell: f64,
    pub bricks: IVec3,
}

/// A triangle in the grid's axes, and how many of its sides are drawn.
type Sided = ([DVec3; 3], f64);

impl Grid {
    /// Its cells are `coarseness` times as large as they might be.
    pub(super) fn fit(
        scene: &Scene,
        sight: &Sight,
        rooms: &Rooms,
        up: UpAxis,
        ground: Option<f64>,
        coarseness: f64,
    ) -> Self {
        let (upright, metre) = (up.upright_from_world(), scene.visitors_metre());
        let triangles = |turn: DMat3| {
            sight.shapes().iter().map(move |shape| -> Sided {
                (shape.corners().map(|it| turn * it.as_dvec3() * sight.size()), f64::from(rooms.sides(shape)))
            })
        };
        let from_upright = DMat3::from_rotation_y(bearing_of_walls(triangles(upright)));
        let turned = DAffine3::from_mat3(from_upright * upright) * DAffine3::from_translation(-scene.focus.centre());
        let triangles = Vec::from_iter(triangles(turned.matrix3));
        let ground = ground.map(|height| height - (upright * scene.focus.centre()).y);
        let finest = (FINEST_CELL / scene.unit.metres).min(scene.focus.diagonal() / FEWEST_ACROSS);
        let cell_for = |region: Bounds| cell_size(&triangles, region, ground.is_some()).max(finest);

        let mut region = overlap(Bounds::of(triangles.iter().flat_map(|it| it.0)), scene.focus.transformed(&turned));
        if cell_for(region) > 2.0 * finest {
            // Rooms need fine cells, and the open country round them needs none.
            let rooms = Bounds::of(rooms.points.iter().map(|&point| turned.transform_point3(point)));
            let near = overlap(rooms.grown(0.15 * rooms.diagonal() + 4.0 * metre), region);
            if !rooms.is_empty() && cell_for(near) < 0.7 * cell_for(region) {
                region = near;
            }
        }
        if let Some(height) = ground.filter(|height| (region.min.y - region.size().y..region.max.y).contains(height)) {
            // A wall darkens the ground for about half of its own height.
            let reach = DVec3::new(0.5, 0.0, 0.5) * (region.max.y - height).min(region.size().with_y(0.0).length());
            region = Bounds { min: (region.min - reach).with_y(region.min.y.min(height)), max: region.max + reach };
        }
        let cell = coarseness * cell_for(region);
        let corner = region.min - (MARGIN + OFFSET) * cell;
        Self {
            from_world: DAffine3::from_scale(DVec3::splat(cell.recip())) * DAffine3::from_translation(-corner) * turned,
            from_upright,
            cell,
            bricks: (((region.max - corner) / cell + MARGIN) / f64::from(BRICK)).ceil().as_ivec3(),
        }
    }

    pub fn size(&self) -> IVec3 {
        self.bricks * BRICK
    }
}

/// Where they do not meet, it has no size.
fn overlap(one: Bounds, other: Bounds) -> Bounds {
    let min = one.min.clamp(other.min, other.max);
    Bounds { min, max: one.max.min(other.max).max(min) }
}

fn double_area([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// The turn about Y that lines most walls up with the axes.
fn bearing_of_walls(triangles: impl Iterator<Item = Sided>) -> f64 {
    let fourfold = |(corners, _): Sided| {
        let normal = double_area(corners);
        let (way, size) = DVec2::new(normal.x, normal.z).normalize_and_length();
        let twofold = way.rotate(way);
        if normal.y.abs() < 0.1 * size { twofold.rotate(twofold) * size } else { DVec2::ZERO }
    };
    triangles.map(fourfold).sum::<DVec2>().to_angle() / 4.0
}

fn cell_size(triangles: &[Sided], region: Bounds, has_ground: bool) -> f64 {
    let size = region.size();
    let (mut area, mut length) = (if has_ground { size.x * size.z } else { 0.0 }, 0.0);
    for &(corners, sides) in triangles {
        let own = Bounds::of(corners);
        if own.min.cmple(region.max).all() && own.max.cmpge(region.min).all() {
            let inside = overlap(own, region).diagonal();
            area += sides * (double_area(corners).length() / 2.0).min(inside * inside / 2.0);
            length += sides * inside;
        }
    }
    let for_box = (size.element_product() / MOST_BRICKS).cbrt().max((size / LONGEST_SIDES).max_element());
    (area / MOST_CELLS).sqrt().max(length / MOST_CROSSINGS).max(for_box / f64::from(BRICK))
}
