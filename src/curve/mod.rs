//! Splines, quaternion curves and arc length.
