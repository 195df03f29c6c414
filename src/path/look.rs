//! How the scene is lit.

/// Fields of a path file that this version does not know, kept so that they survive a save.
pub(crate) type UnknownFields = Option<std::sync::Arc<serde_json::Map<String, serde_json::Value>>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lighting {
    /// Sky light passes through roofs.
    Even,
    /// Light is blocked, and bounces.
    Traced,
}

/// How the scene is lit, and what is behind it.
///
/// ```
/// let mut document = flypath::path::Document::default();
/// document.look.background = Some([255, 255, 255]);
/// assert!(document.to_json().contains("#ffffff"));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Look {
    /// The sun's bearing in degrees, measured like a camera's yaw when it faces the sun.
    pub sun_azimuth_degrees: f64,
    /// The sun's height over the horizon in degrees.
    pub sun_elevation_degrees: f64,
    /// The sun's strength; 1 is a clear day and 0 turns it off.
    pub sun_strength: f64,
    /// Whether the sun casts shadows.
    pub shadows: bool,
    /// Exposure in stops.
    pub exposure: f64,
    /// A plain sRGB background, or `None` for the sky.
    pub background: Option<[u8; 3]>,
    /// The size of a cloud's points, as a multiple of the size that suits their spacing.
    pub point_size: f64,
    pub(crate) lighting: Lighting,
    /// An equirectangular picture in the place of the built-in sky.
    pub(crate) environment: Option<std::path::PathBuf>,
    /// Like a bearing of the sun.
    pub(crate) environment_turn_degrees: f64,
    /// The height of an endless ground, along the up axis.
    pub(crate) ground: Option<f64>,
    /// The air's optical depth across the scene.
    pub(crate) haze: f64,
    /// Everything but glass is matt white.
    pub(crate) clay: bool,
    pub(crate) auto_exposure: bool,
    pub(crate) white_balance_kelvin: f64,
    pub(crate) bloom: f64,
    pub(crate) unknown: UnknownFields,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            sun_azimuth_degrees: 230.0,
            sun_elevation_degrees: 38.0,
            sun_strength: 1.0,
            shadows: true,
            exposure: 0.0,
            background: None,
            point_size: 1.0,
            lighting: Lighting::Even,
            environment: None,
            environment_turn_degrees: 0.0,
            ground: None,
            haze: 0.0,
            clay: false,
            auto_exposure: true,
            white_balance_kelvin: Self::DAYLIGHT_KELVIN,
            bloom: 1.0,
            unknown: None,
        }
    }
}

impl Look {
    pub(crate) const DAYLIGHT_KELVIN: f64 = 6500.0;
}

#[cfg(feature = "app")]
impl Look {
    /// Its light has units of its own, which a camera must be exposed for.
    pub(crate) fn is_physical(&self) -> bool {
        self.lighting == Lighting::Traced || self.environment.is_some()
    }

    /// With the defaults for all that changes only the picture, and not the light in the scene.
    pub(crate) fn light_alone(&self) -> Self {
        let Self {
            shadows, exposure, background, point_size, haze, auto_exposure, white_balance_kelvin, bloom, ..
        } = Self::default();
        Self {
            shadows,
            exposure,
            background,
            point_size,
            haze,
            auto_exposure,
            white_balance_kelvin,
            bloom,
            ..self.clone()
        }
    }
}
