//! One leg of a curve, as a polynomial over 0..=1.
//!
//! An ordinary leg is a cubic. The two higher terms let a leg meet a given acceleration at each end as well as a
//! velocity, which is what coming to rest smoothly takes, and keep one polynomial to a leg in every channel.

use super::vector::{Lanes, Vector};

/// A value with its first two derivatives.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Jet<T> {
    pub value: T,
    pub velocity: T,
    pub acceleration: T,
}

impl<T: Vector> Jet<T> {
    pub fn at_rest(value: T) -> Self {
        Self { value, ..Self::default() }
    }

    /// By five-point differences, good to about 1e-9 for a function that varies on the scale of 1. It must be
    /// smooth a little to either side of `at`.
    pub fn of(function: impl Fn(f64) -> T, at: f64) -> Self {
        // Near the fifth root of f64's epsilon, where rounding and truncation balance for a five-point stencil.
        const STEP: f64 = 5e-4;
        let value = function(at);
        let [far_back, back, on, far_on] = [-2.0, -1.0, 1.0, 2.0].map(|steps| function(at + steps * STEP) - value);
        Self {
            value,
            velocity: ((on - back) * 8.0 - (far_on - far_back)) * (1.0 / (12.0 * STEP)),
            acceleration: ((on + back) * 16.0 - (far_on + far_back)) * (1.0 / (12.0 * STEP * STEP)),
        }
    }

    /// With respect to a new parameter, one unit of which is `unit` of the present one.
    pub fn per(self, unit: f64) -> Self {
        Self { velocity: self.velocity * unit, acceleration: self.acceleration * (unit * unit), ..self }
    }

    /// The chain rule: this is a jet with respect to `inner`'s value.
    pub fn after(self, inner: Jet<f64>) -> Self {
        let scaled = self.per(inner.velocity);
        Self { acceleration: scaled.acceleration + self.velocity * inner.acceleration, ..scaled }
    }
}

/// Coefficients, the constant first.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Quintic<T>(pub [T; 6]);

impl<T: Vector> Quintic<T> {
    /// The cubic that moves by `step` from `start` with these end velocities.
    #[inline]
    pub fn cubic(start: T, step: T, leaving: T, arriving: T) -> Self {
        let third = leaving + arriving - step * 2.0;
        Self([start, leaving, step - leaving - third, third, T::default(), T::default()])
    }

    #[inline]
    pub fn hermite(from: Jet<T>, to: Jet<T>) -> Self {
        let second = from.acceleration * 0.5;
        let value = to.value - from.value - from.velocity - second;
        let velocity = to.velocity - from.velocity - from.acceleration;
        let acceleration = (to.acceleration - from.acceleration) * 0.5;
        Self([
            from.value,
            from.velocity,
            second,
            value * 10.0 - velocity * 4.0 + acceleration,
            velocity * 7.0 - value * 15.0 - acceleration * 2.0,
            value * 6.0 - velocity * 3.0 + acceleration,
        ])
    }

    #[inline]
    pub fn value(&self, u: f64) -> T {
        self.0[0] + self.travel(u)
    }

    /// The value less the start, which keeps its precision far from the origin.
    #[inline]
    pub fn travel(&self, u: f64) -> T {
        // Where a route doubles back exactly, this rounding picks the way that an aim turns round. Old files rely on it.
        let c = &self.0;
        (c[1] + (c[2] + (c[3] + (c[4] + c[5] * u) * u) * u) * u) * u
    }

    #[inline]
    pub fn velocity(&self, u: f64) -> T {
        let c = &self.0;
        c[1] + (c[2] * 2.0 + (c[3] * 3.0 + (c[4] * 4.0 + c[5] * (5.0 * u)) * u) * u) * u
    }

    pub fn jet(&self, u: f64) -> Jet<T> {
        let c = &self.0;
        let acceleration = c[2] * 2.0 + (c[3] * 6.0 + (c[4] * 12.0 + c[5] * (20.0 * u)) * u) * u;
        Jet { value: self.value(u), velocity: self.velocity(u), acceleration }
    }

    /// The Bezier points of the velocity over `from..=to`. Their hull holds every velocity there.
    #[cfg(feature = "app")]
    pub fn velocity_hull(&self, from: f64, to: f64) -> [T; 5] {
        let mut c: [T; 5] = std::array::from_fn(|power| self.0[power + 1] * (power + 1) as f64);
        for settled in 0..4 {
            for power in (settled..4).rev() {
                c[power] = c[power] + c[power + 1] * from;
            }
        }
        let mut scale = 1.0;
        for (term, binomial) in c.iter_mut().zip([1.0, 4.0, 6.0, 4.0, 1.0]) {
            *term = *term * (scale / binomial);
            scale *= to - from;
        }
        for settled in 0..4 {
            for index in (settled + 1..5).rev() {
                c[index] = c[index] + c[index - 1];
            }
        }
        c
    }

    /// One component's value for each lane of `u`, by Estrin's scheme, whose three parts do not wait for each other.
    #[inline(always)]
    pub fn component<L: Lanes>(&self, u: L, pick: impl Fn(&T) -> f64) -> L {
        let c = |power: usize| L::from(pick(&self.0[power]));
        let square = u * u;
        c(0) + ((c(1) * u + (c(2) + c(3) * u) * square) + (c(4) + c(5) * u) * (square * square))
    }
}

impl<T: Vector + PartialEq> Quintic<T> {
    pub fn is_cubic(&self) -> bool {
        self.0[4..] == [T::default(); 2]
    }
}

/// Where a rising function reaches `goal` in `low..=high`: Newton's method from `guess`, falling back on bisection.
/// `function` returns its value and slope. Stops within `tolerance` of the goal.
pub(crate) fn solve_rising(
    function: impl Fn(f64) -> (f64, f64),
    goal: f64,
    [mut low, mut high]: [f64; 2],
    guess: f64,
    tolerance: f64,
) -> f64 {
    // Of each method. This many halvings use up a double's digits.
    const ROUNDS: u32 = 60;
    let mut at = guess.within(low, high);
    for round in 0..2 * ROUNDS {
        let (value, slope) = function(at);
        let miss = value - goal;
        if miss.abs() <= tolerance {
            break;
        }
        *(if miss > 0.0 { &mut high } else { &mut low }) = at;
        let next = at - miss / slope;
        if next == at {
            break;
        }
        // On an S-shaped function, Newton's method can leap to and fro for ever within the bracket.
        at = if round < ROUNDS && next > low && next < high { next } else { 0.5 * (low + high) };
    }
    at
}
