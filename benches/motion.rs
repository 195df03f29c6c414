//! Sampling and compiling, beside glam and the `splines` crate. `scripts/compare-scipy.py` adds SciPy.

use std::array::from_fn;
use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use flypath::glam::{DQuat, DVec3};
use flypath::path::{Aim, Document, Height, Key, Orientation, Pose, Sampler, Shot, Timing, UpAxis, Zoom};
use splines::{Interpolate, Interpolation, Spline};

const KEYS: usize = 100;
const SAMPLES: usize = 10_000;

/// Level keys at uneven times. The SciPy script has the same formula.
fn flight(count: usize) -> Shot {
    let key = |index: usize| {
        let i = index as f64;
        let position = DVec3::new(3.0 * i, 2.0 + (0.9 * i).sin(), 8.0 * (0.5 * i).cos());
        let rotation = UpAxis::Y.rotation(0.3 * i + 0.6 * (1.3 * i).sin(), 0.4 * (0.7 * i).sin(), 0.0);
        Key::from_pose(2.0 * i + 0.5 * (1.7 * i).sin(), Pose::new(position, rotation, 50.0 + 10.0 * i.sin()))
    };
    Shot::new((0..count).map(key).collect())
}

fn as_the_editor_makes_it(shot: &mut Shot) {
    (shot.timing, shot.height, shot.zoom) = (Timing::Paced, Height::BetweenKeys, Zoom::Even);
}

/// Straight lines and great arcs, after the same binary search.
struct LerpSlerp {
    times: Vec<f64>,
    poses: Vec<Pose>,
}

impl LerpSlerp {
    fn pose(&self, time: f64) -> Pose {
        let leg = self.times[1..self.times.len() - 1].partition_point(|&knot| knot <= time);
        let u = ((time - self.times[leg]) / (self.times[leg + 1] - self.times[leg])).clamp(0.0, 1.0);
        let (from, to) = (&self.poses[leg], &self.poses[leg + 1]);
        let fov = from.fov_degrees + (to.fov_degrees - from.fov_degrees) * u;
        Pose::new(from.position.lerp(to.position, u), from.rotation.slerp(to.rotation, u), fov)
    }
}

/// A pose as one value, so that `splines` looks its key up once. Each number goes through the crate's own formula.
#[derive(Clone, Copy)]
struct Packed([f64; 8]);

impl Interpolate<f64> for Packed {
    fn step(t: f64, threshold: f64, a: Self, b: Self) -> Self {
        Self(from_fn(|i| f64::step(t, threshold, a.0[i], b.0[i])))
    }

    fn lerp(t: f64, a: Self, b: Self) -> Self {
        Self(from_fn(|i| Interpolate::lerp(t, a.0[i], b.0[i])))
    }

    fn cosine(t: f64, a: Self, b: Self) -> Self {
        Self(from_fn(|i| f64::cosine(t, a.0[i], b.0[i])))
    }

    fn cubic_hermite(t: f64, x: (f64, Self), a: (f64, Self), b: (f64, Self), y: (f64, Self)) -> Self {
        Self(from_fn(|i| f64::cubic_hermite(t, (x.0, x.1.0[i]), (a.0, a.1.0[i]), (b.0, b.1.0[i]), (y.0, y.1.0[i]))))
    }

    fn quadratic_bezier(t: f64, a: Self, u: Self, b: Self) -> Self {
        Self(from_fn(|i| f64::quadratic_bezier(t, a.0[i], u.0[i], b.0[i])))
    }

    fn cubic_bezier(t: f64, a: Self, u: Self, v: Self, b: Self) -> Self {
        Self(from_fn(|i| f64::cubic_bezier(t, a.0[i], u.0[i], v.0[i], b.0[i])))
    }

    fn cubic_bezier_mirrored(t: f64, a: Self, u: Self, v: Self, b: Self) -> Self {
        Self(from_fn(|i| f64::cubic_bezier_mirrored(t, a.0[i], u.0[i], v.0[i], b.0[i])))
    }
}

fn sampling(criterion: &mut Criterion) {
    let shot = flight(KEYS);
    // Catmull-Rom has no value on the first and last legs.
    let (start, end) = (shot.keys[1].time, shot.keys[KEYS - 2].time);
    let times: Vec<f64> = (0..SAMPLES).map(|sample| start + (end - start) * sample as f64 / SAMPLES as f64).collect();
    let mut group = criterion.benchmark_group("sample");
    group.throughput(Throughput::Elements(SAMPLES as u64));
    macro_rules! each_time {
        ($name:expr, $pose:expr) => {
            group.bench_function($name, |bencher| {
                bencher.iter(|| {
                    for &time in &times {
                        black_box($pose(black_box(time)));
                    }
                })
            });
        };
    }

    let peer = LerpSlerp {
        times: shot.keys.iter().map(|key| key.time).collect(),
        poses: shot.keys.iter().map(Key::pose).collect(),
    };
    each_time!("glam", |time| peer.pose(time));

    let packed = |&Key { position: p, rotation: q, fov_degrees, .. }: &Key| {
        Packed([p.x, p.y, p.z, q.x, q.y, q.z, q.w, fov_degrees])
    };
    let spline = Spline::from_iter(
        shot.keys.iter().map(|key| splines::Key::new(key.time, packed(key), Interpolation::CatmullRom)),
    );
    let unpacked = |Packed(all)| Pose::new(DVec3::from_slice(&all), DQuat::from_slice(&all[3..]).normalize(), all[7]);
    each_time!("splines", |time| spline.sample(time).map(unpacked));

    let with = |change: fn(&mut Shot)| {
        let mut shot = shot.clone();
        change(&mut shot);
        Sampler::new(&Document::new(vec![shot]))
    };
    for (name, sampler) in [
        ("default", with(|_| {})),
        ("paced", with(|shot| shot.timing = Timing::Paced)),
        ("editor", with(as_the_editor_makes_it)),
        ("constant-speed", with(|shot| shot.timing = Timing::ConstantSpeed)),
        ("squad", with(|shot| shot.orientation = Orientation::Squad)),
        ("target", with(|shot| shot.aim = Aim::Target(DVec3::new(150.0, 0.0, 30.0)))),
    ] {
        each_time!(name, |time| sampler.pose(time));
    }

    for (name, sampler) in [("batch", with(|_| {})), ("editor-batch", with(as_the_editor_makes_it))] {
        let mut poses = Vec::new();
        group.bench_function(name, |bencher| bencher.iter(|| sampler.poses(black_box(&times), black_box(&mut poses))));
    }
    group.finish();
}

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compile");
    for count in [1000, 10_000, 100_000] {
        let document = Document::new(vec![flight(count)]);
        group.throughput(Throughput::Elements(count as u64));
        group.bench_function(BenchmarkId::from_parameter(count), |bencher| {
            bencher.iter(|| Sampler::new(black_box(&document)))
        });
    }
    group.finish();
}

fn main() {
    let brief = Criterion::default().warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    let mut criterion = brief.sample_size(20).nresamples(2000).configure_from_args();
    sampling(&mut criterion);
    compiling(&mut criterion);
    criterion.final_summary();
}
