//! Splats in the order of their file.

use glam::{Quat, Vec3};

use crate::scene::{Fault, limits};

/// The spherical harmonic of degree 0.
pub const CONSTANT_HARMONIC: f32 = 0.282_094_8;
/// Those of degrees 1 to 3.
pub const MOST_TERMS: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Splat {
    pub centre: Vec3,
    pub rotation: Quat,
    /// Standard deviations along its own axes.
    pub scales: Vec3,
    /// sRGB, from 0 to about 1, before the harmonics add to it.
    pub colour: Vec3,
    /// Over 1, the splat has a wider opaque middle.
    pub opacity: f32,
}

/// The blur that a capture was trained with, which keeps its smallest splats from aliasing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dilation {
    /// In square pixels.
    pub variance: f32,
    /// A splat grows fainter as it is widened.
    pub is_compensated: bool,
}

impl Dilation {
    pub fn usual(is_antialiased: bool) -> Self {
        Self { variance: 0.3, is_compensated: is_antialiased }
    }
}

pub struct Capture {
    pub dilation: Dilation,
    pub(super) splats: Vec<Splat>,
    /// Of each splat's harmonics.
    pub(super) terms: usize,
    /// For each splat, each term's red, green and blue, in steps of its gain.
    pub(super) harmonics: Vec<i8>,
    pub(super) gains: Vec<f32>,
    pub(super) has_higher_terms: bool,
    pub(super) damaged: usize,
}

impl Capture {
    /// Room for `count` splats, each with `terms` harmonics besides the constant one.
    pub fn new(count: u64, terms: usize, dilation: Dilation) -> Result<Self, Fault> {
        let count = limits::check(count, limits::MAX_SPLATS, "splats")?;
        let kept = [MOST_TERMS, 8, 3].into_iter().find(|&whole| whole <= terms).unwrap_or(0);
        Ok(Self {
            dilation,
            splats: limits::reserve(count)?,
            terms: kept,
            harmonics: limits::reserve(3 * kept * count)?,
            gains: limits::reserve(count)?,
            has_higher_terms: terms > MOST_TERMS,
            damaged: 0,
        })
    }

    /// The rotation may be of any length. `term` gives a harmonic's red, green and blue.
    pub fn push(&mut self, splat: Splat, term: impl Fn(usize) -> Vec3) {
        let mut harmonics = [Vec3::ZERO; MOST_TERMS];
        (0..self.terms).for_each(|index| harmonics[index] = term(index));
        let is_near = |values: Vec3| values.abs().cmple(Vec3::splat(limits::MAX_COORDINATE as f32)).all();
        let is_sound = [splat.centre, splat.scales, splat.colour].into_iter().chain(harmonics).all(is_near);
        if !(is_sound && splat.rotation.is_finite() && splat.opacity.is_finite()) {
            self.damaged += 1;
            return;
        }
        let rotation = glam::Vec4::from(splat.rotation).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
        self.splats.push(Splat {
            rotation,
            scales: splat.scales.abs(),
            opacity: splat.opacity.clamp(0.0, 2.0),
            ..splat
        });
        let gain = harmonics.iter().fold(1e-20, |most, term| term.abs().max_element().max(most)) / 127.0;
        let steps = harmonics[..self.terms].iter().flat_map(|&term| (term / gain + 128.5).to_array());
        self.harmonics.extend(steps.map(|step| (step as i32 - 128) as i8));
        self.gains.push(gain);
    }
}
