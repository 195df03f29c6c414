//! The scene that the editor opens with: a hilltop cloister with a tower and a water garden.
//!
//! Metres, with +Y up and the gate toward +Z. The terrace is at height 0 and the fountain at the origin.

mod builder;
mod church;
mod cloister;
mod fields;
mod garden;
mod land;
mod masonry;
mod paint;
mod plants;
mod textures;

use glam::DVec3;

use super::{Bounds, Scene};
use crate::progress::Progress;

impl Scene {
    pub fn built_in() -> Self {
        let mut builder = builder::Builder::default();
        cloister::build(&mut builder);
        church::build(&mut builder);
        garden::build(&mut builder);
        land::build(&mut builder);
        let mut scene = builder.into_scene().finish(&Progress::default()).expect("the built-in scene is valid");
        scene.objects[0].name = "Built-in courtyard".into();
        let (eye, target) = (DVec3::new(52.0, 32.0, 72.0), DVec3::new(9.0, 4.0, 2.0));
        Self {
            focus: Bounds { min: DVec3::new(-24.0, -1.0, -36.0), max: DVec3::new(58.0, 33.0, 52.0) },
            home_view: Some([eye, target]),
            unit: super::Unit::stated(1.0),
            ..scene
        }
    }
}
