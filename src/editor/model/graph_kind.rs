//! What the graph under the timeline can show.

use serde::{Deserialize, Serialize};

use crate::path::{CHANNELS, ChannelKind, Look, Motion};
use crate::scene::Ruler;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub enum GraphKind {
    Speed,
    Acceleration,
    TurnRate,
    AngularAcceleration,
    Bank,
    /// One of the [`CHANNELS`].
    Channel(usize),
    Clearance,
    Nearness,
    Flow,
}

impl GraphKind {
    pub fn all() -> impl Iterator<Item = Self> {
        let motion = [Self::Speed, Self::Acceleration, Self::TurnRate, Self::AngularAcceleration, Self::Bank];
        motion.into_iter().chain((0..CHANNELS.len()).map(Self::Channel)).chain([
            Self::Clearance,
            Self::Nearness,
            Self::Flow,
        ])
    }

    /// Name, unit and meaning.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Speed => ["Speed", "", "how fast the camera travels"],
            Self::Acceleration => ["Acceleration", "", "how hard the camera is pushed. A C2 path has no jumps here"],
            Self::TurnRate => ["Turn rate", "°/s", "how fast the camera turns"],
            Self::AngularAcceleration => {
                ["Angular acceleration", "°/s²", "how fast the turn changes. A C2 path has no jumps here"]
            }
            Self::Bank => ["Bank", "°", "how far the horizon is tilted"],
            Self::Channel(index) => [CHANNELS[index].label, CHANNELS[index].unit, CHANNELS[index].meaning],
            Self::Clearance => ["Clearance", "", "the distance to the nearest part of the scene"],
            Self::Nearness => {
                ["View distance", "", "how near the view is: half of the picture is within this distance"]
            }
            Self::Flow => ["Picture flow", " widths/s", "how fast the picture moves, in its own widths a second"],
        }
    }

    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    /// What takes its values to the unit that they are shown in, and that unit.
    pub fn unit(self, ruler: Ruler) -> (f64, &'static str) {
        let per_second = match self {
            Self::Speed => 1,
            Self::Acceleration => 2,
            Self::Clearance | Self::Nearness => 0,
            Self::Channel(index) if matches!(CHANNELS[index].kind, ChannelKind::Distance) => 0,
            _ => return (1.0, self.words()[1]),
        };
        (ruler.factor, ruler.suffixes[per_second])
    }

    pub fn help(self) -> String {
        format!("Graph {}{}.", if let Self::Channel(_) = self { "the " } else { "" }, self.words()[2])
    }

    pub fn depends_on_orientation(self) -> bool {
        matches!(self, Self::TurnRate | Self::AngularAcceleration | Self::Bank)
    }

    pub(crate) fn of(self, motion: Motion, look: &Look) -> f64 {
        match self {
            Self::Speed => motion.speed,
            Self::Acceleration => motion.acceleration,
            Self::TurnRate => motion.turn_rate_degrees,
            Self::AngularAcceleration => motion.angular_acceleration_degrees,
            Self::Bank => motion.bank_degrees,
            Self::Channel(index) => {
                // A picture that is sharp throughout has no focus and no aperture to plot.
                let otherwise = || Some(CHANNELS[index].otherwise(look)).filter(|value| value.is_finite());
                motion.channels[index].or_else(otherwise).unwrap_or(0.0)
            }
            // These need the scene, and have graphs of their own.
            Self::Clearance | Self::Nearness | Self::Flow => 0.0,
        }
    }
}

/// As the preferences write it.
impl From<GraphKind> for String {
    fn from(kind: GraphKind) -> Self {
        kind.name().to_lowercase().replace(' ', "-")
    }
}

impl TryFrom<String> for GraphKind {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::all().find(|kind| String::from(*kind) == name).ok_or_else(|| format!("there is no graph of {name}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_that_released_preferences_hold_is_read() {
        let names =
            ["speed", "acceleration", "turn-rate", "angular-acceleration", "bank", "field-of-view", "clearance"];
        for name in names {
            assert_eq!(serde_json::to_value(serde_json::from_value::<GraphKind>(name.into()).unwrap()).unwrap(), name);
        }
    }
}
