//! The words that stand for a shot's settings in a path file.

use crate::path::{Corner, Height, Horizon, Leg, Lighting, Orientation, Timing, TitleStyle, TransitionKind, Zoom};

impl TransitionKind {
    pub(crate) const ALL: [Self; 2] = [Self::Dissolve, Self::Fade];

    pub(crate) fn name(self) -> &'static str {
        ["dissolve", "fade"][self as usize]
    }
}

impl TitleStyle {
    pub(crate) const ALL: [Self; 3] = [Self::Title, Self::Caption, Self::Subtitle];

    pub(crate) fn name(self) -> &'static str {
        ["title", "caption", "subtitle"][self as usize]
    }
}

impl Corner {
    pub(crate) const ALL: [Self; 4] = [Self::TopLeft, Self::TopRight, Self::BottomLeft, Self::BottomRight];

    pub(crate) fn name(self) -> &'static str {
        ["top-left", "top-right", "bottom-left", "bottom-right"][self as usize]
    }
}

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
