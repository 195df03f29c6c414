//! How well a picture is drawn, and the choice of that from how long drawing takes.

use glam::DVec2;

use crate::render::gpu::Features;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    pub shading: Shading,
    /// The scene is drawn at this fraction of the picture's width and height.
    pub scale: f64,
    pub point_budget: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shading {
    /// MSAA, PCF shadows, SSAO and every texture.
    Fine,
    /// Hard shadows from the coarsest cascade.
    Draft,
    /// Matt surfaces on a plain background, with no shadows.
    Plain,
}

impl Quality {
    pub const FINE: Self = Self { shading: Shading::Fine, scale: 1.0, point_budget: f64::INFINITY };
    /// About ten points for each pixel of one.
    pub const THUMBNAIL: Self = Self::draft(1.0, 1e5);
    pub const PLAIN: Self = Self { shading: Shading::Plain, ..Self::FINE };

    pub const fn draft(scale: f64, point_budget: f64) -> Self {
        Self { shading: Shading::Draft, scale, point_budget }
    }

    pub fn scene_size(&self, picture: [u32; 2]) -> [u32; 2] {
        picture.map(|side| (f64::from(side) * self.scale).ceil() as u32)
    }

    pub fn features(&self) -> Features {
        Features::FINE.when(self.shading == Shading::Fine) | Features::PLAIN.when(self.shading == Shading::Plain)
    }
}

/// From best to fastest. Each has about 0.6 of the pixels of the one before.
const LADDER: [Quality; 8] = [
    Quality::FINE,
    Quality::draft(1.0, 2e6),
    Quality::draft(0.8, 6e5),
    Quality::draft(0.64, 2e5),
    Quality::draft(0.5, 8e4),
    Quality::draft(0.4, 4e4),
    Quality::draft(0.3, 2e4),
    Quality::draft(0.22, 1e4),
];

/// Chooses the quality of a moving view.
pub struct Governor {
    rung: usize,
    /// Frames in a row that were too slow (positive) or had time to spare (negative).
    streak: i32,
    untimed: u32,
}

impl Governor {
    pub fn new(is_software: bool) -> Self {
        Self { rung: if is_software { 3 } else { 0 }, streak: 0, untimed: 0 }
    }

    pub fn quality(&self) -> Quality {
        LADDER[self.rung]
    }

    /// Timing a frame means waiting for it, so an adapter that keeps up is timed only now and then.
    pub fn wants_timing(&mut self) -> bool {
        self.untimed = if self.rung == 0 && self.streak <= 0 { (self.untimed + 1) % 8 } else { 0 };
        self.untimed == 0
    }

    /// `load` is a frame's time over its budget. One slow frame changes nothing: it may have compiled a shader.
    pub fn record(&mut self, load: f64) {
        // The next rung up has 1.6 times the pixels, and the step to fine quality costs about six times as much.
        let affords_better = load < if self.rung == 1 { 0.15 } else { 0.7 };
        self.streak = match (load > 1.0, affords_better) {
            (true, _) => self.streak.max(0) + 1,
            (_, true) => self.streak.min(0) - 1,
            _ => 0,
        };
        let step = match self.streak {
            2.. if load > 2.0 => 2,
            3.. => 1,
            ..=-6 => -1,
            _ => return,
        };
        self.rung = self.rung.saturating_add_signed(step).min(LADDER.len() - 1);
        self.streak = 0;
    }
}

/// Where in the pixel pass `index` of `count` samples: a lattice with one pass in each row and column, centred on zero.
pub fn jitter(index: u32, count: u32) -> DVec2 {
    let is_coprime = |stride: &u32| (2..=*stride).all(|n| !(stride.is_multiple_of(n) && count.is_multiple_of(n)));
    let row = match count {
        4 => [1, 3, 0, 2][index as usize % 4],
        _ => index * (count.isqrt()..).find(is_coprime).unwrap_or(1) % count,
    };
    (DVec2::new(index.into(), row.into()) + 0.5) / f64::from(count) - 0.5
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_governor_settles_on_the_best_quality_that_fits() {
        for (full_load, scale) in [(0.5, 1.0), (3.0, 0.5), (9.0, 0.3), (100.0, 0.22)] {
            for is_software in [false, true] {
                let mut governor = Governor::new(is_software);
                for _ in 0..100 {
                    let quality = governor.quality();
                    governor
                        .record(full_load * quality.scale.powi(2) * if quality == Quality::FINE { 5.0 } else { 1.0 });
                }
                assert_eq!(governor.quality().scale, scale, "a load of {full_load}");
            }
        }
    }

    #[test]
    fn one_slow_frame_does_not_lower_the_quality() {
        let mut governor = Governor::new(false);
        [0.8, 40.0, 0.8].into_iter().for_each(|load| governor.record(load));
        assert_eq!(governor.quality(), Quality::FINE);
    }

    #[test]
    fn jitter_does_not_move_the_picture() {
        for count in 1..=64 {
            let mean = (0..count).map(|index| jitter(index, count)).sum::<DVec2>();
            assert!(mean.length() < 1e-12, "{count} passes: {mean}");
        }
    }
}
