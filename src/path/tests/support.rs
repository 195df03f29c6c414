//! Shots to test with, and ways to measure them.

use std::ops::Range;

pub use glam::{DQuat, DVec3};

pub use crate::path::*;

pub const TIMINGS: [Timing; 3] = [Timing::Natural, Timing::Paced, Timing::ConstantSpeed];
pub const HORIZONS: [Horizon; 2] = [Horizon::Level, Horizon::Free];
pub const ORIENTATIONS: [Orientation; 4] =
    [Orientation::Rational, Orientation::Squad, Orientation::Shoemake, Orientation::Slerp];
pub const AIMS: [Aim; 4] = [Aim::Keys, Aim::Target(DVec3::new(3.0, -1.0, -20.0)), Aim::Ahead(2.0), Aim::Frenet];
pub const MAP_ORIGIN: DVec3 = DVec3::new(500_000.0, 300.0, 5_000_000.0);

/// SplitMix64, so that a seed means the same keys for ever.
pub struct Random(pub u64);

impl Random {
    pub fn within(&mut self, range: Range<f64>) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        range.start + (range.end - range.start) * ((mixed ^ (mixed >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.within(0.0..choices.len() as f64) as usize]
    }

    pub fn vector(&mut self) -> DVec3 {
        DVec3::from_array([(); 3].map(|()| self.within(-1.0..1.0)))
    }

    pub fn rotation(&mut self) -> DQuat {
        loop {
            let point = self.vector().extend(self.within(-1.0..1.0));
            if point.length() < 1.0 {
                return DQuat::from_vec4(point.normalize());
            }
        }
    }

    /// Level keys at uneven times, such as a person would place.
    pub fn tour(&mut self, count: usize, up: UpAxis) -> Shot {
        let (mut time, mut position, mut yaw) = (0.0, DVec3::ZERO, self.within(-180.0..180.0));
        let key = |_| {
            let rotation = facing(up, yaw, self.within(-35.0..35.0), 0.0);
            let key = Key::from_pose(time, Pose::new(position, rotation, self.within(30.0..70.0)));
            time += self.within(1.0..3.0);
            position += rotation * DVec3::NEG_Z * self.within(2.0..6.0);
            yaw += self.within(-70.0..70.0);
            key
        };
        Shot::new((0..count).map(key).collect())
    }
}

/// From degrees.
pub fn facing(up: UpAxis, yaw: f64, pitch: f64, roll: f64) -> DQuat {
    up.rotation(yaw.to_radians(), pitch.to_radians(), roll.to_radians())
}

/// Keys on the X axis, from pairs of time and x.
pub fn on_a_line(keys: &[(f64, f64)]) -> Shot {
    Shot::new(keys.iter().map(|&(time, x)| Key::new(time, DVec3::X * x, DQuat::IDENTITY)).collect())
}

/// Keys `secs` apart.
pub fn through(secs: f64, positions: &[[f64; 3]]) -> Shot {
    let key = |(key, &position)| Key::new(key as f64 * secs, DVec3::from(position), DQuat::IDENTITY);
    Shot::new(positions.iter().enumerate().map(key).collect())
}

/// Keys on one spot, `secs` apart.
pub fn turning(secs: f64, rotations: impl IntoIterator<Item = DQuat>) -> Shot {
    let key = |(key, rotation)| Key::new(key as f64 * secs, DVec3::ZERO, rotation);
    Shot::new(rotations.into_iter().enumerate().map(key).collect())
}

pub fn pan(secs: f64, yaws: &[f64]) -> Shot {
    turning(secs, yaws.iter().map(|&yaw| facing(UpAxis::Y, yaw, 0.0, 0.0)))
}

/// `shot` with each timing, horizon and aim.
pub fn variants(shot: &Shot) -> impl Iterator<Item = Shot> {
    let settings = TIMINGS.into_iter().flat_map(|timing| HORIZONS.map(|horizon| (timing, horizon)));
    settings.flat_map(|(timing, horizon)| AIMS.map(|aim| Shot { timing, horizon, aim, ..shot.clone() }))
}

pub fn settings(shot: &Shot) -> String {
    format!("{:?} {:?} {:?} {:?} loop {:?}", shot.timing, shot.orientation, shot.horizon, shot.aim, shot.loop_secs)
}

pub fn play(shot: &Shot) -> ShotSampler {
    play_in(shot, UpAxis::Y)
}

pub fn play_in(shot: &Shot, up: UpAxis) -> ShotSampler {
    ShotSampler::new(shot, up).unwrap()
}

pub fn times(span: Range<f64>, rate: f64) -> impl Iterator<Item = f64> + Clone {
    (0..=((span.end - span.start) * rate) as usize).map(move |step| span.start + step as f64 / rate)
}

pub fn poses(played: &ShotSampler, rate: f64) -> Vec<Pose> {
    times(0.0..played.duration(), rate).map(|time| played.pose(time)).collect()
}

/// The greatest, or NaN if there is one.
pub fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|a, b| if a.is_nan() || a > b { a } else { b }).unwrap()
}

pub fn least(values: impl IntoIterator<Item = f64>) -> f64 {
    -most(values.into_iter().map(|value| -value))
}

/// The greatest over the least, less one.
pub fn spread(values: impl IntoIterator<Item = f64> + Clone) -> f64 {
    most(values.clone()) / least(values) - 1.0
}

pub fn degrees_between(a: DQuat, b: DQuat) -> f64 {
    crate::curve::spherical::turn_angle(a, b).to_degrees()
}

pub fn bank_degrees(pose: &Pose, up: UpAxis) -> f64 {
    (pose.rotation * DVec3::X).dot(up.vector()).clamp(-1.0, 1.0).asin().to_degrees()
}

pub fn most_bank(played: &ShotSampler, up: UpAxis) -> f64 {
    most(poses(played, 100.0).iter().map(|pose| bank_degrees(pose, up).abs()))
}

pub fn velocities(poses: &[Pose], rate: f64) -> Vec<DVec3> {
    poses.windows(2).map(|pair| (pair[1].position - pair[0].position) * rate).collect()
}

/// In the camera's own axes, in degrees a second.
pub fn turn_rates(poses: &[Pose], rate: f64) -> Vec<DVec3> {
    let turn = |pair: &[Pose]| {
        let change = pair[0].rotation.conjugate() * pair[1].rotation;
        change.xyz() * change.w.signum() * (2.0 * rate).to_degrees()
    };
    poses.windows(2).map(turn).collect()
}

/// The largest change of acceleration between samples at 2,000 Hz over the peak acceleration, for position and for
/// orientation. A loop is sampled across its seam. A channel that never accelerates gives zero.
pub fn c2_figures(shot: &Shot, up: UpAxis) -> [f64; 2] {
    const RATE: f64 = 2000.0;
    let played = play_in(shot, up);
    let lap = |time: f64| if time > played.duration() { time - played.duration() } else { time };
    let end = played.duration() + if shot.loop_secs.is_some() { 0.1 } else { 0.0 };
    let poses: Vec<Pose> = times(0.0..end, RATE).map(|time| played.pose(lap(time))).collect();
    [velocities(&poses, RATE), turn_rates(&poses, RATE)].map(|velocities| {
        let accelerations: Vec<DVec3> = velocities.windows(2).map(|pair| (pair[1] - pair[0]) * RATE).collect();
        let peak = most(accelerations.iter().map(|acceleration| acceleration.length()));
        if peak < 1e-3 { 0.0 } else { most(accelerations.windows(2).map(|pair| pair[0].distance(pair[1]))) / peak }
    })
}

#[track_caller]
pub fn assert_under(value: f64, limit: f64, what: impl std::fmt::Debug) {
    assert!(value < limit, "{value} is not under {limit}: {what:?}");
}

#[track_caller]
pub fn assert_c2(shot: &Shot, up: UpAxis, limit: f64) {
    let figures = c2_figures(shot, up);
    assert_under(most(figures), limit, (figures, settings(shot), up));
}
