//! Spacing a shot's keys in time.

use crate::path::limits::{MAX_DURATION_SECS, MIN_KEY_GAP_SECS};
use crate::path::{Shot, ShotSampler, Timing, UpAxis};

/// New times change a natural spline's shape, and so its lengths. After this many rounds they have settled.
const ROUNDS: usize = 4;
/// Radians a second. Turning less than this in all is too slight to take much time from travel.
const CALM_TURN_RATE: f64 = 0.5;
/// Radians. A leg that turns less is a hold.
const NO_TURN: f64 = 1e-9;

/// A rule for [`retime`]. All but the last two keep the shot's duration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Retime {
    /// Every leg takes as long as every other.
    Equal,
    /// In proportion to each leg's length along the route.
    Distance,
    /// In proportion to the square root of the distance between keys.
    Centripetal,
    /// In proportion to the angle between keys.
    Angle,
    /// In proportion to the length of the orientation curve on the quaternion sphere.
    EvenTurn,
    /// Long legs and wide turns both get more time.
    DistanceAndTurn,
    /// Stretches all times so that the shot lasts this many seconds.
    Duration(f64),
    /// Each leg takes its length at this many units a second.
    Speed(f64),
}

/// Changes the times of a shot's keys, and of a loop's closing leg.
///
/// A leg with nothing of what the rule measures, such as a hold, keeps its time. Times stay within what a path file
/// can hold. A duration or speed that is not a positive number changes nothing.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Key, Retime, Shot, UpAxis, retime};
///
/// let key = |time, x| Key::new(time, DVec3::X * x, DQuat::IDENTITY);
/// let mut shot = Shot::new(vec![key(0.0, 0.0), key(2.0, 1.0), key(4.0, 4.0)]);
/// retime(&mut shot, UpAxis::Y, Retime::Distance);
/// assert!((shot.keys[1].time - 1.0).abs() < 1e-9);
/// ```
pub fn retime(shot: &mut Shot, up: UpAxis, rule: Retime) {
    if shot.keys.is_empty() {
        return;
    }
    match rule {
        Retime::Duration(amount) | Retime::Speed(amount) if !(amount > 0.0 && amount.is_finite()) => {}
        Retime::Duration(secs) => stretch(shot, secs.min(MAX_DURATION_SECS)),
        _ => {
            let follows_curve = matches!(rule, Retime::Distance | Retime::Speed(_) | Retime::EvenTurn);
            // The paced curves come first: they do not depend on the old times, however bad those are.
            let timings = [Timing::Paced].into_iter().chain([shot.timing; ROUNDS]);
            for timing in timings.take(if follows_curve { 1 + ROUNDS } else { 1 }) {
                let Some(sampler) = ShotSampler::new(&Shot { timing, ..shot.clone() }, up) else { return };
                respace(shot, &sampler, rule);
            }
        }
    }
}

fn stretch(shot: &mut Shot, duration: f64) {
    let old = shot.duration();
    if old > 0.0 {
        let secs: Vec<f64> = leg_secs(shot).iter().map(|secs| secs / old * duration).collect();
        shot.keys[0].time = shot.keys[0].time / old * duration;
        set_leg_secs(shot, &secs);
        end_at(shot, duration);
    }
}

fn respace(shot: &mut Shot, sampler: &ShotSampler, rule: Retime) {
    let (old, duration) = (leg_secs(shot), shot.duration());
    let each = |measure: &dyn Fn(usize) -> f64| (0..old.len()).map(measure).collect::<Vec<f64>>();
    let turn = |angle: f64| if angle > NO_TURN { angle } else { 0.0 };
    let position = |knot: usize| shot.keys[knot % shot.keys.len()].position;
    let weights = match rule {
        Retime::Equal | Retime::Duration(_) => each(&|_| 1.0),
        Retime::Distance | Retime::Speed(_) => each(&|leg| sampler.leg_length(leg)),
        Retime::Centripetal => each(&|leg| position(leg).distance(position(leg + 1)).sqrt()),
        Retime::Angle => each(&|leg| turn(sampler.leg_angle(leg))),
        Retime::EvenTurn => each(&|leg| turn(sampler.leg_turn(leg))),
        Retime::DistanceAndTurn => {
            let (turns, secs) = (each(&|leg| turn(sampler.leg_turn(leg))), old.iter().sum::<f64>());
            let speed = (sampler.length() / secs).max(f64::MIN_POSITIVE);
            let turn_rate = (turns.iter().sum::<f64>() / secs).max(CALM_TURN_RATE);
            each(&|leg| (sampler.leg_length(leg) / speed).hypot(turns[leg] / turn_rate))
        }
    };
    let shared: f64 = old.iter().zip(&weights).filter(|(_, weight)| **weight > 0.0).map(|(secs, _)| secs).sum();
    let rate = if let Retime::Speed(speed) = rule { speed } else { weights.iter().sum::<f64>() / shared };
    set_leg_secs(shot, &each(&|leg| if weights[leg] > 0.0 { weights[leg] / rate } else { old[leg] }));
    if !matches!(rule, Retime::Speed(_)) {
        end_at(shot, duration);
    }
}

/// Takes the rounding of a long sum out of the duration, where that leaves the last leg its least time.
fn end_at(shot: &mut Shot, duration: f64) {
    match (&mut shot.loop_secs, &mut shot.keys[..]) {
        (Some(secs), [.., last]) if duration - last.time >= MIN_KEY_GAP_SECS => *secs = duration - last.time,
        (None, [.., before, last]) if duration - before.time >= MIN_KEY_GAP_SECS => last.time = duration,
        _ => {}
    }
}

/// The time of each leg, a loop's closing one included.
pub(crate) fn leg_secs(shot: &Shot) -> Vec<f64> {
    shot.keys.windows(2).map(|pair| pair[1].time - pair[0].time).chain(shot.loop_secs).collect()
}

/// The inverse of [`leg_secs`], kept within the limits of a valid shot. The first key stays.
pub(crate) fn set_leg_secs(shot: &mut Shot, secs: &[f64]) {
    let Some((first, later)) = shot.keys.split_first_mut() else { return };
    let room = (MAX_DURATION_SECS - first.time - 2.0 * MIN_KEY_GAP_SECS * secs.len() as f64).max(0.0);
    let secs = secs.iter().map(|secs| secs.min(1e100));
    let fit = (room / secs.clone().sum::<f64>()).min(1.0);
    let mut secs = secs.map(|secs| (secs * fit).max(MIN_KEY_GAP_SECS));
    let mut time = first.time;
    for (key, secs) in later.iter_mut().zip(&mut secs) {
        time += secs;
        key.time = time;
    }
    shot.loop_secs = shot.loop_secs.and(secs.next());
}
