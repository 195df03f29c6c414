//! A name that both a path and a scene must know.

/// The name of the clip that plays all of a scene's clips together.
pub const ALL_CLIPS: &str = "*";
