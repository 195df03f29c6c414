// Averages the colour samples of each pixel, and keeps one of its depths.

@group(1) @binding(0) var colour: texture_multisampled_2d<f32>;
@group(1) @binding(1) var depth: texture_multisampled_2d<f32>;

struct Resolved {
    @location(0) colour: vec4f,
    @location(1) depth: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return cover_picture(index);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> Resolved {
    let at = vec2i(position.xy);
    let sum = textureLoad(colour, at, 0) + textureLoad(colour, at, 1) + textureLoad(colour, at, 2) + textureLoad(colour, at, 3);
    return Resolved(sum * 0.25, textureLoad(depth, at, 0).r);
}
