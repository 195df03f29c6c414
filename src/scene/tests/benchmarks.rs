//! flypath's side of benches/loading.py. It is here because `scene` is not public.

use std::path::PathBuf;
use std::time::Instant;
use std::{env, fs};

use serde_json::json;

use super::index;
use crate::progress::Progress;
use crate::scene::Scene;

#[derive(serde::Deserialize)]
struct Job {
    scene: PathBuf,
    cone: f64,
    /// Origin and direction.
    rays: Vec<[[f64; 3]; 2]>,
}

fn peak_bytes() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    1024 * status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<u64>().unwrap()
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

#[test]
#[ignore = "a benchmark, which benches/loading.py runs"]
fn load_and_pick() {
    let job = env::var_os("FLYPATH_BENCH_JOB").expect("run benches/loading.py instead");
    let job: Job = serde_json::from_slice(&fs::read(job).unwrap()).unwrap();
    let idle_bytes = peak_bytes();
    let (scene, load_secs) = timed(|| Scene::load(&job.scene, &Progress::default()).unwrap());
    let count = scene.triangle_count() + scene.point_count();
    let (spatial, index_secs) = timed(|| index(scene));
    let pick = |&[origin, direction]: &[[f64; 3]; 2]| {
        timed(|| spatial.pick(origin.into(), direction.into(), job.cone, None).map(|hit| hit.distance))
    };
    let (distances, pick_secs): (Vec<_>, Vec<_>) = job.rays.iter().map(pick).unzip();
    let result = json!({
        "count": count, "load_secs": load_secs, "index_secs": index_secs, "bytes": peak_bytes() - idle_bytes,
        "pick_secs": pick_secs, "distances": distances,
    });
    println!("{result}");
}
