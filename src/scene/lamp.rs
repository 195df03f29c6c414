//! The scene's own lights, as glTF describes them.

use glam::{DAffine3, DVec3, Vec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lamp {
    pub beam: Beam,
    pub position: DVec3,
    /// The way that it shines, of any length.
    pub axis: DVec3,
    /// Linear colour, in candela, or in lux for a parallel beam.
    pub intensity: Vec3,
    /// Its light has faded to nothing at this distance, which may be infinite.
    pub range_metres: f32,
    /// Index into the scene's objects.
    pub object: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beam {
    AllRound,
    /// The cosines of the angles at which it starts to fade, and has faded.
    Cone([f32; 2]),
    Parallel,
}

impl Lamp {
    /// Watts are the unit of Blender's light, and of ours.
    pub const LUMENS_PER_WATT: f32 = 683.0;

    pub(super) fn transformed(self, transform: &DAffine3) -> Self {
        Self {
            position: transform.transform_point3(self.position),
            axis: transform.transform_vector3(self.axis),
            ..self
        }
    }
}
