//! `KHR_lights_punctual`: point, spot and directional lights.

use glam::{DAffine3, DVec3, Vec3};

use super::file::GltfFile;
use crate::scene::error::{invalid, require};
use crate::scene::{Beam, Fault, Lamp};

pub const LAMPS: &str = "KHR_lights_punctual";
/// In candela or lux: ten thousand suns.
const BRIGHTEST: f32 = 1e9;

impl GltfFile {
    /// The light that one of the file's nodes holds, if any.
    pub(super) fn lamp(&self, node: usize, world_from_node: &DAffine3, object: usize) -> Result<Option<Lamp>, Fault> {
        let Some(index) = self.json["nodes"][node]["extensions"][LAMPS]["light"].as_u64() else { return Ok(None) };
        let light = &self.json["extensions"][LAMPS]["lights"][index as usize];
        let number = |value: &serde_json::Value, usual: f32| value.as_f64().map_or(usual, |it| it as f32);
        let cosine =
            |name: &str, usual: f32| number(&light["spot"][name], usual).clamp(0.0, std::f32::consts::PI).cos();
        let beam = match light["type"].as_str() {
            Some("point") => Beam::AllRound,
            Some("spot") => {
                Beam::Cone([cosine("innerConeAngle", 0.0), cosine("outerConeAngle", std::f32::consts::FRAC_PI_4)])
            }
            Some("directional") => Beam::Parallel,
            _ => return Err(invalid!("light {index} does not exist, or is of no known type")),
        };
        let intensity =
            Vec3::from([0, 1, 2].map(|it| number(&light["color"][it], 1.0))) * number(&light["intensity"], 1.0);
        require!(intensity.is_finite() && world_from_node.is_finite(), "light {index} has a value that is not finite");
        let lamp = Lamp {
            beam,
            position: DVec3::ZERO,
            axis: DVec3::NEG_Z,
            intensity: intensity.clamp(Vec3::ZERO, Vec3::splat(BRIGHTEST)),
            range_metres: Some(number(&light["range"], 0.0)).filter(|&it| it > 0.0).unwrap_or(f32::INFINITY),
            object,
        };
        Ok(Some(lamp.transformed(world_from_node)))
    }
}
