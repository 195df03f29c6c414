//! The timeline's mapping between seconds and screen positions.

use egui::Rangef;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub start: f64,
    pub secs: f64,
    pub x: Rangef,
}

impl Axis {
    /// Shows a whole film, with room to drag its last key later.
    pub fn fitting(duration: f64, x: Rangef) -> Self {
        Self { start: 0.0, secs: (duration * 1.05).max(5.0), x }
    }

    pub fn secs_per_point(&self) -> f64 {
        self.secs / f64::from(self.x.span().max(1.0))
    }

    pub fn x_of(&self, time: f64) -> f32 {
        self.x.min + ((time - self.start) / self.secs_per_point()).clamp(-1e5, 1e5) as f32
    }

    pub fn time_at(&self, x: f32) -> f64 {
        self.start + f64::from(x - self.x.min) * self.secs_per_point()
    }

    pub fn end(&self) -> f64 {
        self.start + self.secs
    }

    /// Keeps the time at `x` in place.
    pub fn zoom(&mut self, x: f32, factor: f64, duration: f64) {
        let time = self.time_at(x);
        self.secs = (self.secs * factor).clamp(0.2, duration.max(5.0) * 4.0);
        self.pan(time - self.time_at(x), duration);
    }

    pub fn pan(&mut self, secs: f64, duration: f64) {
        self.start = (self.start + secs).clamp(0.0, duration);
    }

    /// A round step between labels that are at least `points` apart.
    pub fn label_step(&self, points: f64) -> f64 {
        let least = points * self.secs_per_point();
        let steps = [0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0];
        steps.into_iter().find(|step| *step >= least).unwrap_or((least / 3600.0).ceil() * 3600.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_time_under_the_pointer() {
        let mut axis = Axis::fitting(100.0, Rangef::new(20.0, 920.0));
        let time = axis.time_at(600.0);
        axis.zoom(600.0, 0.25, 100.0);
        assert!((axis.time_at(600.0) - time).abs() < 1e-9);
        assert_eq!((axis.secs, axis.label_step(70.0)), (26.25, 5.0));
    }
}
