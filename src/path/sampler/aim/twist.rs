//! Limits how fast a level camera twists about its view axis.
//!
//! Once the view is given, so is the twist of a level camera, and it has no bound near the vertical. Any less twist is
//! bank. So the twist is changed as little as keeps it under the limit.

use glam::DVec3;

/// Radians a second, for twist and the swing of the view together, and for twist alone. At 168 degrees it stays under
/// the 180 of a fast-turn problem, with room for the spline's ripple.
const FASTEST: f64 = 2.93;
/// Where the swing leaves less than this share of itself, the turn is too fast anyway, and the twist may have that. At
/// right angles to the swing, it adds a sixth to the turn.
const SHARE_OF_SWING: f64 = 0.6;
/// Twist that lasts, as in a steep orbit, cannot be made up for. It may be a fifth over its mean, so that ripple is
/// left alone.
const OVER_THE_MEAN: f64 = 1.2;
/// To each side, for that mean: as far as a flip of the Frenet frame is spread, so that a flip does not count as
/// lasting.
const MEAN_REACH_SECS: f64 = 1.4;
/// Sines of pitch, 20 and 37 degrees, between which the limit fades in. Below, twist is part of a plain pan.
const SHALLOW: [f64; 2] = [0.35, 0.6];

/// What to add to each of `twists`: nothing, except round the places where they are too fast.
pub(super) fn corrections(clocks: &[f64], twists: &[f64], forwards: &[DVec3], up: DVec3, closed: bool) -> Vec<f64> {
    let steps = twists.len() - 1;
    let secs = |step: usize| (clocks[step + 1] - clocks[step]).max(0.0);
    let twist = |step: usize| twists[step + 1] - twists[step];
    let brisk = |step: usize| {
        let (swing, most) = (forwards[step].distance(forwards[step + 1]), FASTEST * secs(step));
        let pitch = forwards[step].dot(up).abs().max(forwards[step + 1].dot(up).abs());
        let panning = ((SHALLOW[1] - pitch) / (SHALLOW[1] - SHALLOW[0])).clamp(0.0, 1.0) * twist(step).abs();
        (most * most - swing * swing).max(0.0).sqrt().max((SHARE_OF_SWING * swing).min(most)).max(panning) + 1e-12
    };
    if (0..steps).all(|step| twist(step).abs() <= brisk(step)) {
        return vec![0.0; twists.len()];
    }
    let lasting = |step: usize| {
        let from = clocks.partition_point(|&clock| clock < clocks[step] - MEAN_REACH_SECS).min(step);
        let to = (clocks.partition_point(|&clock| clock <= clocks[step] + MEAN_REACH_SECS) - 1).max(step + 1);
        OVER_THE_MEAN * (twists[to] - twists[from]).abs() * secs(step) / (clocks[to] - clocks[from]).max(1e-12)
    };
    let allowed: Vec<f64> = (0..steps).map(|step| brisk(step).max(lasting(step))).collect();

    // A loop is the middle one of three laps.
    let laps = if closed { 3 } else { 1 };
    let weight = |station: usize| secs(station % steps) + secs((station + steps - 1) % steps) + 1e-12;
    let mut added = vec![0.0; laps * steps + 1];
    for sign in [1.0, -1.0] {
        let excess = |step: usize| sign * (twist(step % steps) + added[step + 1] - added[step]) - allowed[step % steps];
        let changes = isotonic_regression(laps * steps, excess, weight);
        added.iter_mut().zip(changes).for_each(|(added, change)| *added += sign * change);
    }
    let mut added = added[laps / 2 * steps..][..=steps].to_vec();
    if closed {
        added[steps] = added[0];
    }
    added
}

/// The least change, in weighted squares, to the signal with these rises that leaves it never rising. Adjacent
/// violators are pooled at their mean until there are none.
fn isotonic_regression(steps: usize, rise: impl Fn(usize) -> f64, weight: impl Fn(usize) -> f64) -> Vec<f64> {
    struct Pool {
        first: usize,
        mean: f64,
        weight: f64,
    }
    let (mut values, mut pools) = (vec![0.0], vec![Pool { first: 0, mean: 0.0, weight: weight(0) }]);
    for step in 0..steps {
        values.push(values[step] + rise(step));
        let mut pool = Pool { first: step + 1, mean: values[step + 1], weight: weight(step + 1) };
        while let Some(before) = pools.pop_if(|before| before.mean < pool.mean) {
            let weight = before.weight + pool.weight;
            pool = Pool { mean: before.mean + (pool.mean - before.mean) * pool.weight / weight, weight, ..before };
        }
        pools.push(pool);
    }
    let mut end = values.len();
    for pool in pools.iter().rev() {
        values[pool.first..end].iter_mut().for_each(|value| *value = pool.mean - *value);
        end = pool.first;
    }
    values
}
