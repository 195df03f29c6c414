//! The exact shortest path on a mesh, after Chen and Han, with the filter of Xin and Wang.
//!
//! A window is a part of an edge that straight lines from one source reach when the faces between are unfolded. A
//! shortest path bends only at a vertex with more than a full turn of surface round it, or on a border, so those
//! become sources in their turn. Windows are taken in the order of A*, and the search ends when none can do better.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::Footstep;
use super::welded::{Spot, Surface};
use crate::plan::{PlanError, Planner};

/// About a gigabyte.
const MOST_WINDOWS: usize = 20_000_000;

/// The last thing that a path passed.
#[derive(Clone, Copy)]
enum Via {
    Start,
    Vertex(u32),
    Window(u32),
}

/// In its plane the edge runs along +X from the origin, the source is below it, and the face ahead is above.
#[derive(Clone, Copy)]
struct Window {
    edge: [u32; 2],
    /// The face that its paths have just crossed.
    behind: u32,
    span: [f64; 2],
    source: DVec2,
    /// From the start to the source.
    before: f64,
    via: Via,
}

impl Window {
    /// Where the shortest way through the window to `point` crosses the edge, and its whole length.
    fn through(&self, point: DVec2) -> (f64, f64) {
        let crossing = self.sight_line(point).clamp(self.span[0], self.span[1]);
        (crossing, self.length_to(crossing) + point.distance(DVec2::new(crossing, 0.0)))
    }

    /// Where the line from the source to `point` crosses the edge's line.
    fn sight_line(&self, point: DVec2) -> f64 {
        self.source.x + (point.x - self.source.x) * self.source.y / (self.source.y - point.y)
    }

    fn length_to(&self, x: f64) -> f64 {
        self.before + self.source.distance(DVec2::new(x, 0.0))
    }
}

/// Turns points about an edge into the plane of its windows, on the side ahead.
struct Unfolding {
    origin: DVec3,
    along: DVec3,
    length: f64,
}

impl Unfolding {
    fn new(surface: &Surface, [a, b]: [u32; 2]) -> Self {
        let (along, length) = (surface.vertex(b) - surface.vertex(a)).normalize_and_length();
        Self { origin: surface.vertex(a), along, length }
    }

    fn flatten(&self, point: DVec3) -> DVec2 {
        DVec2::new(self.along.dot(point - self.origin), self.along.cross(point - self.origin).length())
    }
}

enum Event {
    Window(Window),
    /// With the distance that it had when it was queued.
    Vertex(u32, f64),
}

/// An event, and a lower bound on the length of any path to the goal by way of it. The least comes first.
struct Queued(f64, Event);

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}

/// The shortest way known to a point.
#[derive(Clone, Copy)]
struct Reached {
    distance: f64,
    via: Via,
}

struct Search<'a> {
    surface: &'a Surface,
    goal: &'a Spot,
    vertices: Vec<Reached>,
    at_goal: Reached,
    /// For each vertex, once it has been asked.
    can_bend: Vec<Option<bool>>,
    windows: Vec<Window>,
    queue: BinaryHeap<Queued>,
}

/// Both spots must be on one piece.
pub fn shortest(planner: &Planner, surface: &Surface, [start, goal]: &[Spot; 2]) -> Result<Vec<Footstep>, PlanError> {
    let unreached = Reached { distance: f64::INFINITY, via: Via::Start };
    let mut search = Search {
        surface,
        goal,
        vertices: vec![unreached; surface.vertices.len()],
        at_goal: unreached,
        can_bend: vec![None; surface.vertices.len()],
        windows: Vec::new(),
        queue: BinaryHeap::new(),
    };
    search.radiate(start.point, &start.faces, Reached { distance: 0.0, via: Via::Start });
    let (direct, mut furthest) = (start.point.distance(goal.point), 0.0_f64);
    while let Some(Queued(_, event)) = search.queue.pop().filter(|next| next.0 < search.at_goal.distance) {
        match event {
            Event::Window(window) => search.advance(window),
            Event::Vertex(vertex, distance) if distance == search.vertices[vertex as usize].distance => {
                let source = Reached { distance, via: Via::Vertex(vertex) };
                search.radiate(surface.vertex(vertex), surface.fan(vertex), source);
                furthest = furthest.max(1.0 - surface.vertex(vertex).distance(goal.point) / direct);
                planner.progress.set(furthest as f32);
            }
            Event::Vertex(..) => {}
        }
        planner.progress.check()?;
        if search.windows.len() + search.queue.len() > MOST_WINDOWS {
            return Err(PlanError::TooDetailed);
        }
    }
    Ok(search.track(start))
}

impl Search<'_> {
    /// Sends paths from a point across the faces that hold it.
    fn radiate(&mut self, point: DVec3, faces: &[u32], source: Reached) {
        let to = |other: DVec3| Reached { distance: source.distance + point.distance(other), ..source };
        for &face in faces {
            if self.goal.faces.contains(&face) {
                self.reach_goal(to(self.goal.point));
            }
            let [a, b, c] = self.surface.face(face);
            for vertex in [a, b, c] {
                self.reach(vertex, to(self.surface.vertex(vertex)));
            }
            for edge in [[a, b], [b, c], [c, a]] {
                let unfolding = Unfolding::new(self.surface, edge);
                let (flat, span) = (unfolding.flatten(point), [0.0, unfolding.length]);
                let Reached { distance: before, via } = source;
                self.offer(Window { edge, behind: face, span, source: DVec2::new(flat.x, -flat.y), before, via });
            }
        }
    }

    fn reach_goal(&mut self, way: Reached) {
        if way.distance < self.at_goal.distance {
            self.at_goal = way;
        }
    }

    fn reach(&mut self, vertex: u32, way: Reached) {
        if way.distance < self.vertices[vertex as usize].distance - self.surface.tiny {
            self.vertices[vertex as usize] = way;
            if *self.can_bend[vertex as usize].get_or_insert_with(|| can_bend(self.surface, vertex)) {
                let bound = way.distance + self.surface.vertex(vertex).distance(self.goal.point);
                self.queue.push(Queued(bound, Event::Vertex(vertex, way.distance)));
            }
        }
    }

    fn offer(&mut self, window: Window) {
        let (tiny, unfolding) = (self.surface.tiny, Unfolding::new(self.surface, window.edge));
        if window.source.y < -tiny && window.span[1] - window.span[0] > tiny && !self.is_beaten(&window, &unfolding) {
            let (_, bound) = window.through(unfolding.flatten(self.goal.point));
            self.queue.push(Queued(bound, Event::Window(window)));
        }
    }

    /// Whether a path by way of one of the edge's ends is shorter, to every point of the window.
    fn is_beaten(&self, window: &Window, unfolding: &Unfolding) -> bool {
        let [first, second] =
            window.edge.map(|vertex| self.vertices[vertex as usize].distance + 4.0 * self.surface.tiny);
        let [low, high] = window.span;
        first + high < window.length_to(high) || second + (unfolding.length - low) < window.length_to(low)
    }

    /// Carries a window across each face ahead of it.
    fn advance(&mut self, window: Window) {
        let (surface, unfolding) = (self.surface, Unfolding::new(self.surface, window.edge));
        if self.is_beaten(&window, &unfolding) {
            return;
        }
        let via = Via::Window(self.windows.len() as u32);
        self.windows.push(window);
        let [a, b] = window.edge;
        for face in surface.faces_on(window.edge).filter(|&face| face != window.behind) {
            if self.goal.faces.contains(&face) {
                self.reach_goal(Reached { distance: window.through(unfolding.flatten(self.goal.point)).1, via });
            }
            let apex = surface.face(face).into_iter().find(|vertex| !window.edge.contains(vertex)).unwrap_or(a);
            let top = unfolding.flatten(surface.vertex(apex));
            self.reach(apex, Reached { distance: window.through(top).1, via });

            // Paths on one side of the line to the apex leave by one edge, and the rest by the other.
            let (split, [low, high]) = (window.sight_line(top), window.span);
            let base = [DVec2::ZERO, DVec2::new(unfolding.length, 0.0)];
            let sides = [
                ([a, apex], [base[0], top], [low, high.min(split)]),
                ([apex, b], [top, base[1]], [low.max(split), high]),
            ];
            for (side, (edge, [from, to], rays)) in
                sides.into_iter().enumerate().filter(|(_, (.., rays))| rays[0] < rays[1])
            {
                let (along, length) = (to - from).normalize_and_length();
                let turned = |point: DVec2| DVec2::new(along.dot(point - from), along.perp_dot(point - from));
                let mut child = Window { edge, behind: face, source: turned(window.source), via, ..window };
                if child.source.y >= -surface.tiny {
                    continue;
                }
                child.span = rays.map(|x| child.sight_line(turned(DVec2::new(x, 0.0))).clamp(0.0, length));
                // The third vertex can beat it too. If it does so at the end away from the apex, it does all along.
                let (third, x) = ([b, a][side], child.span[side]);
                let around = self.vertices[third as usize].distance + base[1 - side].distance(from + along * x);
                if around + 4.0 * surface.tiny >= child.length_to(x) {
                    self.offer(child);
                }
            }
        }
    }

    fn track(&self, start: &Spot) -> Vec<Footstep> {
        let (mut steps, mut via) = (vec![self.goal.footstep()], self.at_goal.via);
        loop {
            let (step, next) = match via {
                Via::Start => break,
                Via::Vertex(vertex) => {
                    let step = Footstep { point: self.surface.vertex(vertex), face: self.surface.fan(vertex)[0] };
                    (step, self.vertices[vertex as usize].via)
                }
                Via::Window(index) => {
                    let window = &self.windows[index as usize];
                    let unfolding = Unfolding::new(self.surface, window.edge);
                    let (crossing, _) = window.through(unfolding.flatten(steps[steps.len() - 1].point));
                    (Footstep { point: unfolding.origin + unfolding.along * crossing, face: window.behind }, window.via)
                }
            };
            steps.push(step);
            via = next;
        }
        steps.push(start.footstep());
        steps.reverse();
        steps
    }
}

/// Whether a shortest path can bend at a vertex: anywhere but on a plain peak, with one ring of faces round it that
/// falls short of a full turn. A flat vertex counts, since a path may run along its edges.
fn can_bend(surface: &Surface, vertex: u32) -> bool {
    let (fan, centre) = (surface.fan(vertex), surface.vertex(vertex));
    let (mut face, [first, mut rim]) = (fan[0], surface.opposite(fan[0], vertex));
    let (mut angle, mut previous) = (0.0, first);
    for count in 1..=fan.len() {
        let [from, to] = [previous, rim].map(|other| surface.vertex(other) - centre);
        angle += from.cross(to).length().atan2(from.dot(to));
        let mut others = surface.faces_on([vertex, rim]).filter(move |&other| other != face);
        let (Some(next), None) = (others.next(), others.next()) else { return true };
        if rim == first {
            return count < fan.len() || angle > TAU - 1e-7;
        }
        let [a, b] = surface.opposite(next, vertex);
        (face, previous, rim) = (next, rim, if a == rim { b } else { a });
    }
    true
}
