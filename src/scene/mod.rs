//! One CPU scene, a loader for each format, and spatial queries.
