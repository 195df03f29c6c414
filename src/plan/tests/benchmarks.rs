//! Timings, each beside a plain way of doing the job with parry's own triangle mesh.

use std::hint::black_box;
use std::time::Instant;

use parry3d::shape::TriMesh;

use super::route::{DUNGEON_ENDS, baffled_hall};
use super::surface::{hills, terrain};
use super::*;
use crate::plan::{Method, Scope, fix, route, track};

/// The median of five runs, in milliseconds.
fn timed<T>(mut job: impl FnMut() -> T) -> f64 {
    let mut times = [(); 5].map(|()| {
        let start = Instant::now();
        black_box(job());
        start.elapsed().as_secs_f64() * 1e3
    });
    times.sort_by(f64::total_cmp);
    times[2]
}

/// Compiling and checking, beside parry's distance at each frame alone, which a thin wall can slip between.
fn compare_check(name: &str, world: &World, shot: Shot, clearance: f64) {
    let vertices: Vec<Vec3> =
        elements(world.obstacles.scene(), None).as_flattened().iter().map(|at| at.as_vec3()).collect();
    let indices = (0..vertices.len() as u32 / 3).map(|face| [3 * face, 3 * face + 1, 3 * face + 2]).collect();
    let (peer, shots) = (TriMesh::new(vertices, indices).unwrap(), [shot]);
    let ours = timed(|| world.collisions(&shots, clearance));
    let theirs = timed(|| {
        let sampler = Sampler::new(&Document::new(shots.to_vec()));
        let places = sampler.frame_times(60.0).map(|time| sampler.pose(time).unwrap().position.as_vec3());
        places.filter(|&at| peer.project_local_point_with_max_dist(at, true, clearance as f32).is_some()).count()
    });
    let count = world.collisions(&shots, clearance).len();
    println!(
        "check, {name}: {ours:.2} ms, {count} stretches; parry at 60 Hz {theirs:.2} ms; ratio {:.2}",
        ours / theirs
    );
}

#[test]
#[ignore = "benchmark"]
fn five_minutes_over_a_million_triangles() {
    let world = World::of(&[terrain(708, hills, |_, _| true)]);
    let pass = |height: f64| {
        let key = |index: u32| {
            let time = 2.0 * f64::from(index);
            let (x, z) = (354.0 + 300.0 * (time / 31.0).sin(), 354.0 + 300.0 * (time / 47.0).cos());
            [time, x, f64::from(hills(x as f32, z as f32)) + height, z]
        };
        shot(&(0..=150).map(key).collect::<Vec<_>>())
    };
    for (name, height) in [("high pass", 12.0), ("low pass", 3.0), ("ploughing", 0.0)] {
        compare_check(name, &world, pass(height), 1.0);
    }
    let low = Document::new(vec![pass(3.0)]);
    let mend = || fix(&world.planner(1.0), &low, &Scope::Everything).unwrap();
    println!("fix, low pass: {:.0} ms, {} keys added, {:?}", timed(mend), mend().added.len(), mend().failures);
    for method in [Method::Plane, Method::Greedy, Method::Shortest] {
        let walk =
            || track(&world.planner(1.0), [dvec3(250.0, 0.0, 280.0), dvec3(450.0, 0.0, 400.0)], method, 4.0).unwrap();
        println!("{method:?} track: {:.0} ms", timed(walk));
    }
}

#[test]
#[ignore = "benchmark"]
fn routes() {
    let report = |name: &str, world: &World, ends: [DVec3; 2], clearance: f64| {
        let find = || route(&world.planner(clearance), ends);
        let result = find().map(|shot| format!("{:.1} long, {} keys", length(&shot), shot.keys.len()));
        println!("route, {name}: {:.0} ms, {}", timed(find), result.unwrap_or_else(|error| error.to_string()));
    };
    let ends = [dvec3(2.0, 2.0, 5.0), dvec3(28.0, 2.0, 5.0)];
    report("four baffles", &baffled_hall(4, 2.0), ends, 0.4);
    report("sealed hall", &baffled_hall(1, 0.0), ends, 0.4);
    let dungeon = World::from_corpus("environments/dungeon.obj");
    report("dungeon", &dungeon, DUNGEON_ENDS, 0.5);
    let apartment = World::from_corpus("environments/dream-apartment.glb");
    report("apartment", &apartment, [dvec3(9.5, 1.5, -9.3), dvec3(5.8, 1.5, -5.2)], 0.2);
    let mut dragged = route(&dungeon.planner(0.5), DUNGEON_ENDS).unwrap();
    dragged.keys[3].position += DVec3::splat(4.0);
    compare_check("dungeon with a key dragged into a wall", &dungeon, dragged, 0.5);
}
