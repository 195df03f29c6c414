//! How large a scene is in the real world, and what that means for a visitor.

use super::{Scene, Topology};

pub const EYE_HEIGHT_METRES: f64 = 1.7;
/// Passes a door of 60 cm with room to steer.
const CLEARANCE_METRES: f64 = 0.2;
const STROLL_METRES_PER_SEC: f64 = 0.6;
const WALK_METRES_PER_SEC: f64 = 1.4;
/// Nobody fits into a scene with a shorter diagonal, so it is visited as a model of something larger.
const SMALLEST_ROOM_METRES: f64 = 4.0;
const FOOT_METRES: f64 = 0.3048;

/// The length of one unit of a scene's coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub metres: f64,
    /// The file or the path says so; otherwise it is a guess.
    pub is_stated: bool,
}

impl Default for Unit {
    fn default() -> Self {
        Self { metres: 1.0, is_stated: false }
    }
}

impl Unit {
    /// Metres, name and symbol.
    pub const COMMON: [(f64, &str, &str); 6] = [
        (1.0, "metres", "m"),
        (0.01, "centimetres", "cm"),
        (0.001, "millimetres", "mm"),
        (FOOT_METRES, "feet", "ft"),
        (0.0254, "inches", "in"),
        (1000.0, "kilometres", "km"),
    ];

    /// A length that no unit has counts as not stated.
    pub fn stated(metres: f64) -> Self {
        if (1e-9..=1e9).contains(&metres) { Self { metres, is_stated: true } } else { Self::default() }
    }

    /// Such as "feet", of which the US survey has its own, or "0.25 m".
    pub fn name(self) -> String {
        let common = Self::COMMON.iter().find(|(metres, ..)| (metres / self.metres - 1.0).abs() < 1e-5);
        common.map_or_else(|| format!("{} m", self.metres), |(_, name, _)| (*name).to_owned())
    }
}

/// How lengths in a scene's units are shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ruler {
    pub factor: f64,
    /// For a length, a speed and an acceleration.
    pub suffixes: [&'static str; 3],
}

impl Ruler {
    /// As the command line takes them.
    pub const BARE: Self = Self { factor: 1.0, suffixes: [""; 3] };

    pub fn new(unit: Unit, in_feet: bool) -> Self {
        match in_feet {
            true => Self { factor: unit.metres / FOOT_METRES, suffixes: [" ft", " ft/s", " ft/s²"] },
            false => Self { factor: unit.metres, suffixes: [" m", " m/s", " m/s²"] },
        }
    }
}

/// All in the scene's units.
impl Scene {
    /// What a metre is to a visitor.
    pub fn visitors_metre(&self) -> f64 {
        let size = self.focus.diagonal();
        if size * self.unit.metres < SMALLEST_ROOM_METRES { size / 30.0 } else { self.unit.metres.recip() }
    }

    /// A round number: a person's among buildings, and more over a landscape. In a cloud it closes the gaps.
    pub fn usual_clearance(&self) -> f64 {
        let clouds = self.instances.iter().filter(|instance| self.meshes[instance.mesh].topology == Topology::Points);
        let mut spacings = Vec::from_iter(clouds.map(|cloud| {
            f64::from(self.meshes[cloud.mesh].point_spacing) * cloud.world_from_mesh.matrix3.determinant().abs().cbrt()
        }));
        spacings.sort_by(f64::total_cmp);
        let (size, spacing) = (self.focus.diagonal(), spacings.get(spacings.len() / 2).copied().unwrap_or(0.0));
        let least = (CLEARANCE_METRES * self.visitors_metre()).max(size / 1000.0);
        let most = (2.5 * spacing).min(size / 20.0).max(least) * self.unit.metres * (1.0 + 1e-9);
        let power = most.log10().floor();
        let digit = [5, 2].into_iter().find(|&digit| f64::from(digit) * 10_f64.powf(power) <= most).unwrap_or(1);
        let metres: f64 = format!("{digit}e{power}").parse().unwrap_or(most);
        format!("{:.2e}", metres / self.unit.metres).parse().unwrap_or(least)
    }

    pub fn usual_eye_height(&self) -> f64 {
        (EYE_HEIGHT_METRES * self.visitors_metre()).max(2.0 * self.usual_clearance())
    }

    /// For a walk of this length. A long one shows that a small subject stands on ground of full size.
    pub fn eye_height_for(&self, length: f64) -> f64 {
        let is_long = length * self.unit.metres >= SMALLEST_ROOM_METRES;
        if is_long { EYE_HEIGHT_METRES / self.unit.metres } else { EYE_HEIGHT_METRES * self.visitors_metre() }
    }

    /// On foot in a house. Larger scenes are flown, so that crossing one takes about twenty seconds.
    pub fn usual_speed(&self) -> f64 {
        /// Beyond this diagonal, in metres, walking is too slow.
        const LARGEST_HOUSE: f64 = 60.0;
        let metre = self.visitors_metre();
        let size = self.focus.diagonal() / metre;
        let fastest = WALK_METRES_PER_SEC * (size / LARGEST_HOUSE).max(1.0).powi(2);
        (size / 20.0).clamp(STROLL_METRES_PER_SEC, fastest) * metre
    }

    /// Metres, unless that would make its walls absurdly high.
    pub(super) fn guess_unit(&self) -> f64 {
        let (size, height) = (self.focus.diagonal(), self.focus.size().dot(self.up.vector()).abs());
        let storeys = match self.triangle_count() {
            _ if self.georeference.is_some() => 0.0,
            // A cloud has no walls to go by, but no landscape is both this large and this steep.
            0 if (3000.0..1e5).contains(&size) && height > 0.1 * size => height,
            _ => self.wall_height().unwrap_or(0.0),
        };
        match storeys {
            ..150.0 => 1.0,
            ..1500.0 => 0.01,
            _ => 0.001,
        }
    }

    /// Twice the mean height of the walls over the lowest of them, in a scene that is built and not grown.
    fn wall_height(&self) -> Option<f64> {
        /// Of instances, and of the triangles of each.
        const SAMPLES: usize = 400;
        /// Of all area. Rooms have about half, and terrain or an animal next to none.
        const LEAST_WALL_SHARE: f64 = 0.15;
        let up = self.up.vector();
        let (mut all, mut walls, mut moment, mut lowest) = (0.0, 0.0, 0.0, f64::INFINITY);
        for instance in self.instances.iter().step_by(self.instances.len() / SAMPLES + 1) {
            let mesh = &self.meshes[instance.mesh];
            let step = (mesh.triangles().len() / SAMPLES) | 1;
            for corners in mesh.triangles().iter().step_by(step) {
                let [a, b, c] =
                    corners.map(|it| instance.world_from_mesh.transform_point3(mesh.positions[it as usize].as_dvec3()));
                let across = (b - a).cross(c - a) * step as f64;
                if a.distance(self.focus.centre()) > self.focus.diagonal() {
                    continue;
                }
                all += across.length();
                if across.dot(up).abs() < 0.02 * across.length() {
                    walls += across.length();
                    moment += across.length() * (a + b + c).dot(up) / 3.0;
                    lowest = [a, b, c].iter().fold(lowest, |lowest, corner| lowest.min(corner.dot(up)));
                }
            }
        }
        (walls > LEAST_WALL_SHARE * all).then(|| 2.0 * (moment / walls - lowest))
    }
}
