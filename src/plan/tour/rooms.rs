//! The floor of a building, and its rooms: those that the file names, or else the basins of its free space.

use std::collections::{BTreeMap, VecDeque};

use glam::{DVec3, IVec2};
use rustc_hash::FxHashMap;

use crate::plan::Viewer;
use crate::plan::walk::floor::{FINEST_CELL, Floor, Surroundings};
use crate::progress::Cancelled;
use crate::scene::{Bounds, EYE_HEIGHT_METRES};

/// The scene is first sounded for floors in at most so many columns a side, and no closer than so many metres.
const SOUNDINGS: f64 = 120.0;
const CLOSEST_SOUNDINGS: f64 = 0.7;
/// A larger building gets a coarser grid.
const MOST_NODES: f64 = 150_000.0;
/// The floor is followed this many metres out of doors, which crosses a porch or a bright hall.
const FURTHEST_OUT: f64 = 2.5;
/// In square metres. Less is a cupboard, or the inside of something.
const SMALLEST_FLOOR: f64 = 1.0;
/// An opening is a door if it is narrower than this share of the smaller space beside it.
const DOOR_SHARE: f64 = 0.72;
/// In metres from its walls. A space that is nowhere more open is part of its neighbour.
const SMALLEST_ROOM: f64 = 0.6;
/// In metres. A cloud with larger points has no floor to speak of.
const COARSEST_GRAIN: f64 = 0.2;

#[derive(Clone, Default)]
pub struct Room {
    pub name: Option<String>,
    /// In square metres of floor that one can stand on.
    pub area: f64,
    /// It is more than a threshold, a nook, or the bay between two columns.
    pub is_notable: bool,
    /// That of most of its places, if it has any.
    pub part: Option<usize>,
}

impl Room {
    /// As in a row of flats.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.name.is_some() && self.name == other.name && (self.area / other.area).ln().abs() < 0.15
    }
}

/// A node of the floor that belongs to the building.
#[derive(Clone, Copy)]
pub struct Place {
    pub node: u32,
    pub room: usize,
    /// Places of one part can be walked between.
    pub part: usize,
    pub is_indoors: bool,
}

pub struct Building<'a> {
    pub floor: Floor<'a>,
    pub places: Vec<Place>,
    pub rooms: Vec<Room>,
    /// Of all the floor indoors, in square metres.
    pub area: f64,
    /// The places in each square metre of the plan.
    by_square: FxHashMap<IVec2, Vec<usize>>,
}

fn square(point: DVec3) -> IVec2 {
    IVec2::new(point.x.floor() as i32, point.z.floor() as i32)
}

impl<'a> Building<'a> {
    /// On a grid that is no finer than `finest_cell`.
    pub fn find(viewer: &Viewer<'a>, finest_cell: f64) -> Result<Self, Cancelled> {
        let (scene, progress) = (viewer.planner.obstacles.scene(), viewer.planner.progress);
        let floor = Floor::new(viewer, EYE_HEIGHT_METRES * viewer.taste.metre, FINEST_CELL);
        let bounds = Bounds::of(scene.focus.corners().map(|corner| floor.local(corner)));
        let spacing = (bounds.size().with_y(0.0).max_element() / SOUNDINGS).max(CLOSEST_SOUNDINGS);
        let mut seeds = Vec::new();
        for (x, z) in (0..SOUNDINGS as u32).flat_map(|x| (0..SOUNDINGS as u32).map(move |z| (x, z))) {
            progress.check()?;
            let at = bounds.min + DVec3::new(f64::from(x) + 0.5, 0.0, f64::from(z) + 0.5) * spacing;
            if at.x < bounds.max.x && at.z < bounds.max.z {
                let spots = floor.surfaces(floor.column(at), bounds.max.y + 1.0, bounds.min.y - 1.0).into_iter();
                let feet = spots.filter(|spot| spot.grain < COARSEST_GRAIN).map(|spot| spot.point);
                seeds.extend(feet.filter(|&feet| floor.surroundings(feet).is_indoors));
            }
        }
        let cell = (seeds.len() as f64 * spacing * spacing / MOST_NODES).sqrt().max(finest_cell);
        let floor = Floor::new(viewer, EYE_HEIGHT_METRES * viewer.taste.metre, cell);
        let mut building =
            Self { floor, places: Vec::new(), rooms: Vec::new(), area: 0.0, by_square: FxHashMap::default() };
        seeds.sort_by(|a, b| a.y.total_cmp(&b.y));
        let openness = building.flood(&seeds, viewer)?;
        building.divide(&openness);
        building.name_rooms(viewer);
        // Where the file names its rooms, what lies between them is none.
        let has_names = building.rooms.iter().any(|room| room.name.is_some());
        let mut shares = BTreeMap::<_, usize>::new();
        for place in building.places.iter().filter(|place| place.is_indoors) {
            building.area += cell * cell;
            *shares.entry((place.room, place.part)).or_default() += 1;
            if has_names && building.rooms[place.room].name.is_none() {
                continue;
            }
            building.rooms[place.room].area += cell * cell;
        }
        for (index, room) in building.rooms.iter_mut().enumerate() {
            let largest = shares.range((index, 0)..(index + 1, 0)).max_by_key(|(_, places)| **places);
            room.part = largest.map(|(&(_, part), _)| part);
            room.is_notable = room.name.is_some() || room.area > (0.015 * building.area).max(1.5);
        }
        Ok(building)
    }

    pub fn feet(&self, place: &Place) -> DVec3 {
        self.floor.nodes[place.node as usize].feet
    }

    /// The nearest place that a point is over, within a metre or so.
    pub fn place_under(&self, point: DVec3, drops: std::ops::Range<f64>) -> Option<&Place> {
        let squares = (0..9).filter_map(|it| self.by_square.get(&(square(point) + IVec2::new(it % 3 - 1, it / 3 - 1))));
        let places = squares
            .flatten()
            .map(|&index| &self.places[index])
            .filter(|it| drops.contains(&(point.y - self.feet(it).y)));
        let gap = |place: &Place| (self.feet(place) - point).with_y(0.0).length_squared();
        places.min_by(|a, b| gap(a).total_cmp(&gap(b)))
    }

    /// Finds the places that the seeds lead to, and how open each is.
    fn flood(&mut self, seeds: &[DVec3], viewer: &Viewer) -> Result<Vec<f64>, Cancelled> {
        let (mut met, mut openness) = (FxHashMap::<u32, Surroundings>::default(), Vec::new());
        for (part, seed) in seeds.iter().enumerate() {
            viewer.planner.progress.set(part as f32 / seeds.len() as f32);
            let floor = &mut self.floor;
            let starts = floor.layers(floor.column(*seed), seed.y + 0.3, seed.y - 0.3);
            let (mut waiting, mut nodes) =
                (VecDeque::from_iter(starts.into_iter().map(|node| (node, 0.0))), Vec::new());
            while let Some((node, out)) = waiting.pop_front() {
                if met.contains_key(&node) || met.len() as f64 > 3.0 * MOST_NODES {
                    continue;
                }
                viewer.planner.progress.check()?;
                let around = *met.entry(node).or_insert(floor.surroundings(floor.nodes[node as usize].feet));
                let out = if around.is_indoors { 0.0 } else { out + floor.cell };
                nodes.push(node);
                if out < FURTHEST_OUT {
                    waiting.extend(floor.links(node).map(|next| (next, out)));
                }
            }
            // The top of a bed or a table has a floor just under it.
            let sample = Vec::from_iter(
                nodes.iter().step_by(nodes.len() / 50 + 1).map(|&node| self.floor.nodes[node as usize].feet),
            );
            let raised = sample.iter().filter(|&&feet| self.place_under(feet, 0.25..2.1).is_some()).count();
            let indoors = nodes.iter().filter(|node| met[node].is_indoors).count();
            // A sheltered corner of a garden is no room.
            if indoors as f64 * self.floor.cell.powi(2) < SMALLEST_FLOOR
                || 4 * indoors < nodes.len()
                || 2 * raised > sample.len()
            {
                continue;
            }
            for node in nodes {
                self.by_square.entry(square(self.floor.nodes[node as usize].feet)).or_default().push(self.places.len());
                self.places.push(Place { node, room: 0, part, is_indoors: met[&node].is_indoors });
                openness.push(met[&node].openness);
            }
        }
        Ok(openness)
    }

    /// A watershed: rooms grow from their most open places, and those that meet at a wide opening are one.
    fn divide(&mut self, openness: &[f64]) {
        fn root(parents: &mut [usize], mut at: usize) -> usize {
            while parents[at] != at {
                parents[at] = parents[parents[at]];
                at = parents[at];
            }
            at
        }
        let mut order = Vec::from_iter(0..self.places.len());
        order.sort_by(|&a, &b| openness[b].total_cmp(&openness[a]));
        let (mut parents, mut done) = (Vec::from_iter(0..order.len()), FxHashMap::default());
        for place in order {
            let links = self.floor.known_links(self.places[place].node).filter_map(|node| done.get(&node).copied());
            let mut peaks = Vec::from_iter(links.map(|other| root(&mut parents, other)));
            peaks.sort_by(|&a, &b| openness[b].total_cmp(&openness[a]).then(a.cmp(&b)));
            parents[place] = peaks.first().copied().unwrap_or(place);
            for &peak in peaks
                .iter()
                .filter(|&&peak| openness[place] > DOOR_SHARE * openness[peak] || openness[peak] < SMALLEST_ROOM)
            {
                parents[peak] = peaks[0];
            }
            done.insert(self.places[place].node, place);
        }
        let mut numbers = FxHashMap::default();
        for (index, place) in self.places.iter_mut().enumerate() {
            let next = numbers.len();
            place.room = *numbers.entry(root(&mut parents, index)).or_insert(next);
        }
        self.rooms = vec![Room::default(); numbers.len()];
    }

    /// The file's own spaces take the place of what was found.
    fn name_rooms(&mut self, viewer: &Viewer) {
        let (spaces, up) = (&viewer.planner.obstacles.scene().spaces, viewer.planner.up.vector());
        let first = self.rooms.len();
        self.rooms.extend(spaces.iter().map(|space| Room { name: Some(space.name.clone()), ..Room::default() }));
        for place in &mut self.places {
            let point = self.floor.world(self.floor.nodes[place.node as usize].feet + DVec3::Y);
            if let Some(space) = spaces.iter().position(|space| space.holds(point, up)) {
                place.room = first + space;
            }
        }
    }
}
