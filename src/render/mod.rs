//! Drawing scenes and overlays with wgpu.
