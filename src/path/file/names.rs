//! The words that stand for a shot's settings in a path file.

use crate::path::{Height, Horizon, Leg, Lighting, Orientation, Timing, Zoom};

impl Leg {
    pub(crate) const ALL: [Self; 3] = [Self::Curve, Self::Straight, Self::Arc];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Curve => "curve",
            Self::Straight => "straight",
            Self::Arc => "arc",
        }
    }
}

impl Lighting {
    pub(crate) const ALL: [Self; 2] = [Self::Even, Self::Traced];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Even => "even",
            Self::Traced => "traced",
        }
    }
}

impl Height {
    pub(crate) const ALL: [Self; 2] = [Self::Free, Self::BetweenKeys];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Free => "free",
            Self::BetweenKeys => "between-keys",
        }
    }
}

impl Zoom {
    pub(crate) const ALL: [Self; 3] = [Self::Angle, Self::Even, Self::Subject];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Angle => "angle",
            Self::Even => "even",
            Self::Subject => "subject",
        }
    }
}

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
