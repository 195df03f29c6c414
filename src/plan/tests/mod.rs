//! Every result is measured by brute force: parry's own distance to every triangle, at many instants.

mod benchmarks;
mod captures;
mod clearance;
mod composition;
mod fix;
mod house;
mod movers;
mod picture;
mod route;
mod surface;
mod tour;
mod walk;

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, Vec3, dvec3};
use parry3d::query::PointQuery;
use parry3d::shape::Triangle;

use super::{Collision, Obstacles, Planner, find_collisions};
use crate::path::{Document, Key, Sampler, Shot, Timing, UpAxis};
use crate::progress::Progress;
use crate::scene::random::Random;
use crate::scene::{ClipTime, Instance, Mesh, Scene, Spatial, Topology};

const TIMINGS: [Timing; 3] = [Timing::Natural, Timing::Paced, Timing::ConstantSpeed];

type Triangles = Vec<[Vec3; 3]>;

fn quad([a, b, c, d]: [[f32; 3]; 4]) -> Triangles {
    vec![[a, b, c].map(Vec3::from), [a, c, d].map(Vec3::from)]
}

/// Wound outward.
fn block(min: [f32; 3], max: [f32; 3]) -> Triangles {
    let corner = |index: usize| std::array::from_fn(|axis| if index >> axis & 1 == 1 { max[axis] } else { min[axis] });
    let faces = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    faces.into_iter().flat_map(|face| quad(face.map(corner))).collect()
}

fn floor(half: f32) -> Triangles {
    quad([[-half, 0.0, -half], [-half, 0.0, half], [half, 0.0, half], [half, 0.0, -half]])
}

/// No two triangles share a vertex.
fn mesh(triangles: &[[Vec3; 3]]) -> Mesh {
    let positions = triangles.as_flattened().to_vec();
    Mesh { indices: (0..positions.len() as u32).collect(), positions, ..Mesh::default() }
}

fn cloud(positions: Vec<Vec3>) -> Mesh {
    Mesh { topology: Topology::Points, positions, ..Mesh::default() }
}

fn random_point(random: &mut Random, half: f32) -> Vec3 {
    Vec3::from_array([(); 3].map(|()| random.between(-half, half)))
}

/// Loose triangles and thin slabs in a cube of side 20.
fn clutter(random: &mut Random) -> Triangles {
    let mut triangles = Triangles::new();
    for _ in 0..30 {
        let centre = random_point(random, 10.0);
        triangles.push([(); 3].map(|()| centre + random_point(random, 3.0)));
    }
    for _ in 0..6 {
        let (centre, mut half) = (random_point(random, 8.0), random_point(random, 4.0).abs());
        half[random.below(3)] = 0.01;
        triangles.extend(block((centre - half).into(), (centre + half).into()));
    }
    triangles
}

/// From `[time, x, y, z]`.
fn shot(keys: &[[f64; 4]]) -> Shot {
    Shot::new(keys.iter().map(|&[time, x, y, z]| Key::new(time, dvec3(x, y, z), DQuat::IDENTITY)).collect())
}

fn random_shot(random: &mut Random, timing: Timing) -> Shot {
    let mut time = 0.0;
    let key = |_| {
        let rotation = UpAxis::Y.rotation(random.between(-1.0, 1.0).into(), random.between(-0.5, 0.5).into(), 0.0);
        let key = Key::new(time, random_point(random, 10.0).as_dvec3(), rotation);
        time += f64::from(random.between(1.0, 3.0));
        Key { stop: random.below(6) == 0, ..key }
    };
    let keys = (0..6).map(key).collect();
    Shot { timing, loop_secs: (random.below(3) == 0).then_some(2.0), ..Shot::new(keys) }
}

struct World {
    obstacles: Obstacles,
    progress: Progress,
}

impl World {
    fn new(scene: Scene) -> Self {
        let (progress, clip) = (Progress::default(), scene.clips.first().map(|clip| clip.name.clone()));
        let spatial = Spatial::new(Arc::new(scene), &progress).unwrap();
        Self { obstacles: Obstacles::new(Arc::new(spatial), clip.as_deref()), progress }
    }

    fn placed(mesh: Mesh, world_from_mesh: DAffine3) -> Self {
        let scene = Scene {
            meshes: vec![mesh].into(),
            instances: vec![Instance::fixed(0, world_from_mesh)],
            ..Scene::default()
        };
        Self::new(scene.finish(&Progress::default()).unwrap())
    }

    fn of(parts: &[Triangles]) -> Self {
        Self::placed(mesh(&parts.concat()), DAffine3::IDENTITY)
    }

    fn from_corpus(name: &str) -> Self {
        Self::new(Scene::load(&crate::corpus::file("scenes").join(name), &Progress::default()).unwrap())
    }

    fn planner(&self, clearance: f64) -> Planner<'_> {
        Planner::new(&self.obstacles, clearance, self.obstacles.scene().up, &self.progress)
    }

    fn collisions(&self, shots: &[Shot], clearance: f64) -> Vec<Collision> {
        find_collisions(&self.planner(clearance), &Sampler::new(&Document::new(shots.to_vec())), shots.len()).unwrap()
    }

    /// The distance to the scene at each of `count + 1` even instants, or `within` where that is less.
    fn distances(&self, shot: &Shot, count: usize, within: f64) -> Vec<(f64, f64)> {
        let (scene, sampler) = (self.obstacles.scene(), Sampler::new(&Document::new(vec![shot.clone()])));
        let mut posed = elements(scene, None);
        let measure = |step: usize| {
            let time = shot.duration() * step as f64 / count as f64;
            if !scene.clips.is_empty() {
                posed = elements(scene, Some(ClipTime { clip: 0, time }));
            }
            (time, distance(&posed, sampler.pose(time).unwrap().position, within))
        };
        (0..=count).map(measure).collect()
    }

    #[track_caller]
    fn assert_clear(&self, shot: &Shot, clearance: f64) {
        Document::new(vec![shot.clone()]).validate().unwrap();
        assert_eq!(self.collisions(std::slice::from_ref(shot), clearance), []);
        let count = (50_000_000 / elements(self.obstacles.scene(), None).len()).clamp(400, 4000);
        let least = self.distances(shot, count, clearance).into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert!(least.1 >= clearance * 0.9999, "only {} clear at {} s", least.1, least.0);
    }
}

/// Every triangle in the world. A cloud's point is a triangle of no size.
fn elements(scene: &Scene, at: Option<ClipTime>) -> Vec<[DVec3; 3]> {
    let (placement, mut elements) = (scene.placement(at), Vec::new());
    for (index, instance) in scene.instances.iter().enumerate() {
        let (mesh, positions) = (&scene.meshes[instance.mesh], scene.posed_positions(index, &placement));
        let placed = |vertex: u32| placement.world_from_mesh[index].transform_point3(positions[vertex as usize].into());
        elements.extend(mesh.triangles().iter().map(|corners| corners.map(placed)));
        elements.extend((0..mesh.points().len() as u32).map(|point| [placed(point); 3]));
    }
    elements
}

fn distance(elements: &[[DVec3; 3]], point: DVec3, within: f64) -> f64 {
    elements.iter().fold(within, |least, corners| {
        let [a, b, c] = corners.map(|corner| (corner - point).as_vec3());
        if a.min(b).min(c).max_element() > least as f32 || a.max(b).max(c).min_element() < -least as f32 {
            return least;
        }
        least.min(
            if a == b { a.length() } else { Triangle::new(a, b, c).distance_to_local_point(Vec3::ZERO, true) }.into(),
        )
    })
}

/// The largest step in acceleration between samples, as a share of its peak: about 0.3 for a curve that is only C1.
fn roughness(shot: &Shot) -> f64 {
    let sampler = Sampler::new(&Document::new(vec![shot.clone()]));
    let places: Vec<DVec3> = sampler.frame_times(2000.0).map(|time| sampler.pose(time).unwrap().position).collect();
    let pushes: Vec<DVec3> = places.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect();
    let peak = pushes.iter().map(|push| push.length()).fold(0.0, f64::max);
    pushes.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max) / peak
}

fn length(shot: &Shot) -> f64 {
    crate::path::ShotSampler::new(shot, UpAxis::Y).unwrap().length()
}
