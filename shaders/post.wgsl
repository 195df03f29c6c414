// Passes over the whole picture.

@group(1) @binding(0) var colour: texture_2d<f32>;
@group(1) @binding(1) var depth: texture_2d<f32>;
@group(1) @binding(2) var occlusion: texture_2d<f32>;
@group(1) @binding(3) var bilinear: sampler;

struct Varyings {
    @builtin(position) position: vec4f,
    // From (0, 0) at the top left to (1, 1).
    @location(0) place: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let position = cover_picture(index);
    return Varyings(position, position.xy * vec2f(0.5, -0.5) + 0.5);
}

// The near plane's distance over the surface's: zero for the sky.
fn depth_at(pixel: vec2i) -> f32 {
    return textureLoad(depth, clamp(pixel, vec2i(0), vec2i(globals.size) - 1), 0).r;
}
