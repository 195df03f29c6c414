//! How the scene is lit.

/// Fields of a path file that this version does not know, kept so that they survive a save.
pub(crate) type UnknownFields = Option<std::sync::Arc<serde_json::Map<String, serde_json::Value>>>;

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
            unknown: None,
        }
    }
}
