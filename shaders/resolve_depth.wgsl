// Keeps one of each pixel's MSAA depths.

@group(1) @binding(0) var depth: texture_multisampled_2d<f32>;

@fragment
fn fragment(in: Varyings) -> @location(0) f32 {
    return textureLoad(depth, vec2i(in.position.xy), 0).r;
}
