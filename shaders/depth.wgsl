// The scene's depth and its SSAO, as the passes after it read them.

@group(1) @binding(0) var depth: texture_2d<f32>;
@group(1) @binding(1) var occlusion: texture_2d<f32>;

// The near plane's distance over the surface's: zero for the sky.
fn depth_at(pixel: vec2i) -> f32 {
    return textureLoad(depth, clamp(pixel, vec2i(0), vec2i(globals.size) - 1), 0).r;
}
