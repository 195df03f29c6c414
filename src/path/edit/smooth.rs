//! Smoothing keys.

use glam::{DQuat, DVec3};

use crate::curve::vector::Vector;
use crate::path::limits::clamp_position;
use crate::path::{CHANNELS, Horizon, Key, PerChannel, Shot, UpAxis};

/// The sine of 45 degrees. A key banked further is part of a roll, and its bank is not smoothed on its own.
const UPRIGHT: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// A filter for [`smooth`]. A kernel's number is how many keys it reaches to each side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Smoothing {
    /// Halfway to the midpoint of the two neighbours. It flattens the path when repeated.
    Linear,
    /// Halfway to the cubic through the four nearest keys. It removes wobble and keeps the shape.
    Cubic,
    /// An even mean.
    Box(usize),
    /// A mean whose weights fall off in a straight line.
    Tent(usize),
    /// A mean whose weights fall off as a bell, with a deviation of half the reach.
    Gaussian(usize),
}

impl Smoothing {
    /// The weights of the keys before and after one, nearest first, given how many there are. The key's own weight
    /// is what is left of 1.
    fn weights(self, before: usize, after: usize) -> [Vec<f64>; 2] {
        let both = |weights: Vec<f64>| [weights.clone(), weights];
        // Near an end a kernel narrows on both sides, or it would drag keys along the path.
        let kernel = |reach: usize, shape: fn(f64, f64) -> f64| {
            let reach = reach.min(before).min(after);
            let weights = (1..=reach).map(|away| shape(away as f64, reach as f64));
            let total = 1.0 + 2.0 * weights.clone().sum::<f64>();
            both(weights.map(|weight| weight / total).collect())
        };
        match (self, before, after) {
            (_, 0, _) | (_, _, 0) => both(Vec::new()),
            (Self::Linear, ..) | (Self::Cubic, 1, 1) => both(vec![0.25]),
            (Self::Cubic, 1, _) => [vec![1.0 / 6.0], vec![0.5, -1.0 / 6.0]],
            (Self::Cubic, _, 1) => [vec![0.5, -1.0 / 6.0], vec![1.0 / 6.0]],
            (Self::Cubic, ..) => both(vec![1.0 / 3.0, -1.0 / 12.0]),
            (Self::Box(reach), ..) => kernel(reach, |_, _| 1.0),
            (Self::Tent(reach), ..) => kernel(reach, |away, reach| 1.0 - away / (reach + 1.0)),
            (Self::Gaussian(reach), ..) => kernel(reach, |away, reach| (-2.0 * (away / reach).powi(2)).exp()),
        }
    }
}

/// Smooths the position, rotation and field of view of the keys at the indices `selected`, `passes` times over.
///
/// Times do not change. The end keys of an open shot stay, and so does a channel where it holds. Under a level
/// horizon, level keys stay level.
///
/// ```
/// use flypath::glam::{DQuat, DVec3};
/// use flypath::path::{Key, Shot, Smoothing, smooth};
///
/// let key = |x, y| Key::new(x, DVec3::new(x, y, 0.0), DQuat::IDENTITY);
/// let mut shot = Shot::new(vec![key(0.0, 0.0), key(1.0, 4.0), key(2.0, 0.0)]);
/// smooth(&mut shot, &[1], Smoothing::Linear, 1);
/// assert_eq!(shot.keys[1].position, DVec3::new(1.0, 2.0, 0.0));
/// ```
pub fn smooth(shot: &mut Shot, selected: &[usize], method: Smoothing, passes: usize) {
    let count = shot.keys.len();
    let room = |key: usize| if shot.loop_secs.is_some() { [(count - 1) / 2; 2] } else { [key, count - 1 - key] };
    let stencil = |&key: &usize| Stencil { key, weights: method.weights(room(key)[0], room(key)[1]) };
    let stencils: Vec<Stencil> = selected.iter().filter(|&&key| key < count).map(stencil).collect();
    for _ in 0..passes {
        let keys = shot.keys.clone();
        let moves = steps(&keys, |from, to| to.position - from.position);
        let changes: PerChannel<_> = std::array::from_fn(|it| {
            let measure = |key: &Key| CHANNELS[it].measure(key.channels()[it]);
            keys.iter()
                .all(|key| key.channels()[it].is_some())
                .then(|| steps(&keys, |from, to| measure(to) - measure(from)))
        });
        let turns = steps(&keys, |from, to| turn(from.pose().rotation, to.pose().rotation));
        let up = (shot.horizon == Horizon::Level).then(|| likely_up(&keys).vector());
        let bank = |key: &Key| up.map_or(0.0, |up| (key.pose().rotation * DVec3::X).dot(up));
        let banks = steps(&keys, |from, to| bank(to) - bank(from));
        for stencil in &stencils {
            let (old, key) = (&keys[stencil.key], &mut shot.keys[stencil.key]);
            if let Some(shift) = stencil.shift_unless_held(&moves) {
                key.position = clamp_position(old.position + shift);
            }
            for (index, changes) in changes.iter().enumerate() {
                if let Some(shift) = changes.as_ref().and_then(|changes| stencil.shift_unless_held(changes)) {
                    key.set_channel(index, CHANNELS[index].moved(old.channels()[index], shift));
                }
            }
            if let Some(shift) = stencil.shift_unless_held(&turns) {
                key.rotation = DQuat::from_scaled_axis(shift) * old.pose().rotation;
                let sine = bank(old) + stencil.shift(&banks);
                if let Some(up) = up.filter(|_| sine.abs().max(bank(old).abs()) < UPRIGHT) {
                    key.rotation = with_bank(key.rotation, up, sine);
                }
            }
        }
    }
}

struct Stencil {
    key: usize,
    weights: [Vec<f64>; 2],
}

impl Stencil {
    /// How far the key moves. Neighbours are reached by summing steps, so a turn of any size adds up.
    fn shift<T: Vector>(&self, steps: &[T]) -> T {
        let side = |weights: &[f64], leg: &dyn Fn(usize) -> usize| {
            let (mut offset, mut shift) = (T::default(), T::default());
            for (away, &weight) in weights.iter().enumerate() {
                offset = offset + steps[leg(away) % steps.len()];
                shift = shift + offset * weight;
            }
            shift
        };
        side(&self.weights[1], &|away| self.key + away)
            - side(&self.weights[0], &|away| self.key + steps.len() - 1 - away)
    }

    fn shift_unless_held<T: Vector + PartialEq>(&self, steps: &[T]) -> Option<T> {
        let holds = [self.key, self.key + steps.len() - 1].iter().any(|leg| steps[leg % steps.len()] == T::default());
        (!holds && !self.weights[0].is_empty()).then(|| self.shift(steps))
    }
}

/// From each key to the next, and from the last to the first.
fn steps<T>(keys: &[Key], step: impl Fn(&Key, &Key) -> T) -> Vec<T> {
    keys.iter().zip(keys.iter().cycle().skip(1)).map(|(from, to)| step(from, to)).collect()
}

/// The short turn between two rotations, as a vector in the world.
fn turn(from: DQuat, to: DQuat) -> DVec3 {
    let change = to * from.conjugate();
    let sine = change.xyz().length();
    if sine < 1e-10 { DVec3::ZERO } else { change.xyz() * (2.0 * sine.atan2(change.w.abs()) / sine.copysign(change.w)) }
}

fn with_bank(rotation: DQuat, up: DVec3, sine: f64) -> DQuat {
    let right = rotation * DVec3::X;
    let Some(level) = right.reject_from_normalized(up).try_normalize() else { return rotation };
    let goal = level * (1.0 - sine * sine).sqrt() + up * sine;
    (DQuat::from_vec4(right.cross(goal).extend(1.0 + right.dot(goal))) * rotation).normalize()
}

/// The axis about which the keys bank least, which is up for any keys that are meant to be level.
fn likely_up(keys: &[Key]) -> UpAxis {
    let bank: DVec3 = keys.iter().map(|key| (key.pose().rotation * DVec3::X).abs()).sum();
    [UpAxis::X, UpAxis::Y, UpAxis::Z][bank.min_position()]
}
