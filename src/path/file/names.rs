//! The words that stand for a shot's settings in a path file.

use crate::path::{Horizon, Orientation, Timing};

impl Timing {
    /// Every timing, the default first.
    pub const ALL: [Self; 3] = [Self::Natural, Self::Paced, Self::ConstantSpeed];

    /// The word in a path file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Natural => "natural",
            Self::Paced => "paced",
            Self::ConstantSpeed => "constant-speed",
        }
    }
}

impl Orientation {
    /// Every curve, the default first.
    pub const ALL: [Self; 4] = [Self::Rational, Self::Squad, Self::Shoemake, Self::Slerp];

    /// The word in a path file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rational => "rational",
            Self::Squad => "squad",
            Self::Shoemake => "shoemake",
            Self::Slerp => "slerp",
        }
    }
}

impl Horizon {
    /// Both settings, the default first.
    pub const ALL: [Self; 2] = [Self::Level, Self::Free];

    /// The word in a path file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Level => "level",
            Self::Free => "free",
        }
    }
}
