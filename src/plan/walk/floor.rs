//! Where someone can stand and step: a grid with any number of layers, measured only where it is asked about.
//!
//! Its coordinates are a visitor's metres, with Y up.

use glam::{DAffine3, DVec3, IVec2};
use rustc_hash::FxHashMap;

use crate::plan::picture::{Sight, Spot};
use crate::plan::{Planner, Viewer};
use crate::scene::Segment;

/// Fine enough to find a door of 60 cm, and each tread of a stair.
pub const FINEST_CELL: f64 = 0.1;
/// A stair's riser is lower, and a seat or a bed higher.
const HIGHEST_STEP: f64 = 0.26;
/// The rise over the run of the steepest stair.
const STEEPEST: f64 = 1.0;
/// The cosine of the steepest ramp.
const LEAST_LEVELNESS: f64 = 0.7;
const LEG_RADIUS: f64 = 0.19;
/// More room than this makes a place no better.
pub const AMPLE_ROOM: f64 = 0.9;
/// A threshold may have no floor of its own.
const WIDEST_GAP: f64 = 0.35;
const NEIGHBOURS: [[i32; 2]; 8] = [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

/// A place to stand.
#[derive(Clone, Copy)]
pub struct Node {
    pub feet: DVec3,
    /// How far the head must duck.
    pub stoop: f64,
    /// From the body to the nearest wall or furniture.
    pub room: f64,
    column: IVec2,
    links: Option<[Option<u32>; 8]>,
}

pub struct Floor<'a> {
    planner: Planner<'a>,
    sight: &'a Sight,
    world_from_local: DAffine3,
    local_from_world: DAffine3,
    /// In the scene's units.
    pub metre: f64,
    pub eye_height: f64,
    pub cell: f64,
    pub nodes: Vec<Node>,
    /// The heights that have been tried in each column.
    tried: FxHashMap<IVec2, Vec<(f64, Option<u32>)>>,
}

impl<'a> Floor<'a> {
    /// `eye_height` is in the scene's units. One that no person has tells that the scene's unit is not what it seems.
    pub fn new(viewer: &Viewer<'a>, eye_height: f64, cell: f64) -> Self {
        let (planner, metre) = (viewer.planner, viewer.taste.metre.clamp(eye_height / 2.0, eye_height / 0.9));
        let centre = planner.obstacles.scene().focus.centre();
        let world_from_local =
            DAffine3::from_scale_rotation_translation(DVec3::splat(metre), planner.up.world_from_y_up(), centre);
        let (local_from_world, eye_height, (nodes, tried)) =
            (world_from_local.inverse(), eye_height / metre, Default::default());
        Self { planner, sight: viewer.sight, world_from_local, local_from_world, metre, eye_height, cell, nodes, tried }
    }

    pub fn world(&self, point: DVec3) -> DVec3 {
        self.world_from_local.transform_point3(point)
    }

    pub fn local(&self, point: DVec3) -> DVec3 {
        self.local_from_world.transform_point3(point)
    }

    /// [`Sight::touch`], in and to the floor's coordinates.
    pub fn touch(&self, from: DVec3, direction: DVec3, reach: f64) -> Option<Spot> {
        let turn = self.planner.up.world_from_y_up();
        let mut spot = self.sight.touch(self.world(from), turn * direction, reach * self.metre)?;
        (spot.distance, spot.grain) = (spot.distance / self.metre, spot.grain / self.metre);
        (spot.point, spot.normal) = (from + direction * spot.distance, turn.conjugate() * spot.normal);
        Some(spot)
    }

    pub fn is_in_sight(&self, from: DVec3, to: DVec3) -> bool {
        let (direction, distance) = (to - from).normalize_and_length();
        distance == 0.0 || self.touch(from, direction, distance).is_none()
    }

    pub fn column(&self, point: DVec3) -> IVec2 {
        (glam::DVec2::new(point.x, point.z) / self.cell - 0.3).round().as_ivec2()
    }

    /// The columns are off round coordinates, where edges tend to be.
    fn in_column(&self, column: IVec2, height: f64) -> DVec3 {
        let at = (column.as_dvec2() + 0.3) * self.cell;
        DVec3::new(at.x, height, at.y)
    }

    /// The places to stand in a column between two heights, from the top down.
    pub fn layers(&mut self, column: IVec2, top: f64, bottom: f64) -> Vec<u32> {
        self.surfaces(column, top, bottom).into_iter().filter_map(|spot| self.node_at(column, spot.point.y)).collect()
    }

    /// The level surfaces there that have room over them. Someone may still not fit.
    pub fn surfaces(&self, column: IVec2, top: f64, bottom: f64) -> Vec<Spot> {
        /// A tower has fewer storeys, ceilings and shelves.
        const MOST_SURFACES: usize = 2000;
        let (mut found, mut height) = (Vec::new(), top);
        for _ in 0..MOST_SURFACES {
            let Some(spot) = self.touch(self.in_column(column, height), DVec3::NEG_Y, height - bottom) else { break };
            // Two slabs may share a face, so this sees past a back.
            let is_front = !spot.is_back || self.is_floored(spot.point);
            let has_headroom = height == top || spot.distance > self.eye_height - 0.4;
            if is_front && has_headroom && spot.normal.y > LEAST_LEVELNESS {
                found.push(spot);
            }
            height = spot.point.y - 0.01;
        }
        found
    }

    fn is_floored(&self, point: DVec3) -> bool {
        let glimpse = self.sight.see(self.world(point + 0.02 * DVec3::Y), -self.planner.up.vector());
        glimpse.spot.is_some_and(|spot| spot.distance < 0.04 * self.metre)
    }

    fn node_at(&mut self, column: IVec2, height: f64) -> Option<u32> {
        let known =
            self.tried.get(&column).and_then(|layers| layers.iter().find(|(known, _)| (known - height).abs() < 0.08));
        if let Some(&(_, node)) = known {
            return node;
        }
        let node = self.stand(column, height).map(|node| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        });
        self.tried.entry(column).or_default().push((height, node));
        node
    }

    fn stand(&self, column: IVec2, height: f64) -> Option<Node> {
        let (feet, obstacles, eyes) = (self.in_column(column, height), self.planner.obstacles, self.eye_height);
        if self.touch(feet + DVec3::Y * (HIGHEST_STEP + 0.02), DVec3::Y, eyes - 0.5).is_some() {
            return None;
        }
        let at = |height: f64| self.world(feet + DVec3::Y * height);
        let room = |low: f64, high: f64, most: f64| {
            obstacles
                .nearest(Segment::new(at(low), at(high)), most * self.metre)
                .map_or(most, |it| it.distance / self.metre)
        };
        // The floor itself bounds the room of the legs, so theirs is scaled up to match.
        let legs = Some(room(0.5, 0.9, 0.48)).filter(|&room| room >= LEG_RADIUS)? * AMPLE_ROOM / 0.48;
        let is_clear = |stoop: &f64| obstacles.is_clear(at(eyes - stoop).into(), 1.12 * self.planner.clearance);
        let stoop = [0.0, 0.1, 0.2, 0.27].into_iter().find(is_clear)?;
        let chest = Some(room(0.9, (eyes - 0.4).max(0.9), legs)).filter(|&room| room >= LEG_RADIUS)?;
        Some(Node { feet, stoop, room: chest, column, links: None })
    }

    /// The places that are one step away.
    pub fn links(&mut self, node: u32) -> impl Iterator<Item = u32> + use<> {
        let links =
            self.nodes[node as usize].links.unwrap_or_else(|| NEIGHBOURS.map(|way| self.step(node, way.into())));
        self.nodes[node as usize].links = Some(links);
        links.into_iter().flatten()
    }

    /// Those that [`Floor::links`] has found.
    pub fn known_links(&self, node: u32) -> impl Iterator<Item = u32> + use<> {
        self.nodes[node as usize].links.into_iter().flatten().flatten()
    }

    fn step(&mut self, node: u32, way: IVec2) -> Option<u32> {
        let Node { feet, column, .. } = self.nodes[node as usize];
        let rise = HIGHEST_STEP + STEEPEST * (self.cell - FINEST_CELL);
        let under =
            |steps: i32| self.touch(self.in_column(column + way * steps, feet.y + rise), DVec3::NEG_Y, 2.0 * rise);
        let height = match under(1) {
            Some(spot) => Some(spot.point.y).filter(|_| spot.normal.y > LEAST_LEVELNESS || spot.grain > 0.0)?,
            None => {
                let is_level = |spot: Spot| (spot.point.y - feet.y).abs() < 0.1;
                (2..=(WIDEST_GAP / self.cell) as i32 + 1).filter_map(under).any(is_level).then_some(feet.y)?
            }
        };
        let hips = [feet, self.in_column(column + way, height)].map(|feet| feet + 0.7 * DVec3::Y);
        // On a fine grid, a wall between two places leaves neither enough room.
        if self.cell > LEG_RADIUS && !self.is_in_sight(hips[0], hips[1]) {
            return None;
        }
        self.node_at(column + way, height)
    }

    /// Tight places, and steps up and down, cost more than their length.
    pub fn cost(&self, from: u32, to: u32) -> f64 {
        let [from, to] = [from, to].map(|node| &self.nodes[node as usize]);
        let tightness = 1.0 - from.room.midpoint(to.room) / AMPLE_ROOM;
        from.feet.distance(to.feet) * (1.0 + 5.0 * tightness * tightness + 10.0 * to.stoop)
            + 4.0 * (to.feet.y - from.feet.y).abs()
    }
}

/// What surrounds someone's head.
#[derive(Clone, Copy)]
pub struct Surroundings {
    /// To the nearest wall.
    pub openness: f64,
    pub is_indoors: bool,
}

impl Surroundings {
    /// `cast` gives the distance to what a ray meets within a reach, and the height of its normal. Y is up.
    pub fn of(cast: impl Fn(DVec3, f64) -> Option<(f64, f64)>) -> Self {
        const RAYS: u32 = 16;
        /// Across a large hall.
        const REACH: f64 = 30.0;
        let (mut openness, mut bounded, mut walls) = (REACH, 0, 0);
        for ray in 0..RAYS {
            let way = glam::DVec2::from_angle(std::f64::consts::TAU * (f64::from(ray) + 0.1) / f64::from(RAYS));
            let Some((distance, slope)) = cast(DVec3::new(way.x, 0.0, way.y), REACH) else { continue };
            // Hills and trees are hardly ever exactly upright.
            (openness, bounded, walls) = (openness.min(distance), bounded + 1, walls + u32::from(slope.abs() < 0.02));
        }
        let is_roofed = || cast(DVec3::Y, REACH).is_some();
        Self { openness, is_indoors: walls >= 13 || (walls >= 10 || bounded >= 15) && is_roofed() }
    }
}

impl Floor<'_> {
    pub fn is_on_stairs(&self, feet: DVec3) -> bool {
        let drop = |way: DVec3| {
            self.touch(feet + 0.45 * way + 0.6 * DVec3::Y, DVec3::NEG_Y, 1.2).map_or(0.0, |it| it.distance - 0.6)
        };
        [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z].into_iter().any(|way| drop(way) > 0.1 && drop(-way) < -0.1)
    }

    pub fn surroundings(&self, feet: DVec3) -> Surroundings {
        let eyes = feet + DVec3::Y * (self.eye_height - 0.1);
        Surroundings::of(|way, reach| {
            // Backs all round are the inside of a solid.
            let spot = self.touch(eyes, way, reach).filter(|spot| !spot.is_back)?;
            // A cloud has no normals, but its walls are as far off higher up and lower down, and its trees are not.
            let is_plumb = |rise: f64| {
                self.touch(eyes + rise * DVec3::Y, way, reach)
                    .is_some_and(|it| (it.distance - spot.distance).abs() < 1.5 * spot.grain)
            };
            Some((
                spot.distance,
                if spot.grain == 0.0 || is_plumb(0.3) && is_plumb(-0.2) { spot.normal.y } else { 1.0 },
            ))
        })
    }
}
