//! The values that curves run through, and the numbers that they are evaluated with.

use std::ops::{Add, Div, Mul, Sub};

use glam::{DVec2, DVec3, DVec4};
use wide::f64x4;

mod sealed {
    pub trait Sealed {}
}

/// A value that a [`CubicSpline`](super::CubicSpline) can run through: `f64`, [`DVec2`], [`DVec3`] or [`DVec4`].
pub trait Vector:
    sealed::Sealed + Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    /// Whether no component is infinite or NaN.
    fn is_finite(self) -> bool;
}

macro_rules! vectors {
    ($($name:ty),*) => {$(
        impl sealed::Sealed for $name {}
        impl Vector for $name {
            fn is_finite(self) -> bool {
                <$name>::is_finite(self)
            }
        }
    )*};
}
vectors!(f64, DVec2, DVec3, DVec4);

/// One sample, or several side by side. Code written over this gives the same bits either way.
pub(crate) trait Lanes:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn root(self) -> Self;
    fn within(self, low: f64, high: f64) -> Self;
}

impl Lanes for f64 {
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn within(self, low: f64, high: f64) -> Self {
        let raised = if self > low { self } else { low };
        if raised < high { raised } else { high }
    }
}

impl Lanes for f64x4 {
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn within(self, low: f64, high: f64) -> Self {
        self.fast_max(low.into()).fast_min(high.into())
    }
}
