// Lays the blended splats over the solid things and the sky.

// Mirrors `Uniform` in src/render/primitives/splats/mod.rs.
struct Layer {
    // As sRGB values. Alpha is 1 where the background is this plain colour.
    background: vec4f,
    linear_background: vec4f,
    depth_unit: f32,
    second_share: f32,
}

@group(1) @binding(0) var<uniform> layer: Layer;
// Of each pixel's farthest and nearest sample.
@group(1) @binding(1) var solid_depths: texture_2d<f32>;
// From the processor: bytes, and the bits of the depth in octaves.
@group(1) @binding(2) var rasterised: texture_2d<u32>;
// From splat_quads.wgsl, for each order.
@group(1) @binding(3) var first_colours: texture_2d<f32>;
@group(1) @binding(4) var first_depths: texture_2d<f32>;
@group(1) @binding(5) var second_colours: texture_2d<f32>;
@group(1) @binding(6) var second_depths: texture_2d<f32>;

struct Laid {
    @builtin(frag_depth) depth: f32,
    @location(0) colour: vec4f,
#ifndef DIRECT
    @location(1) shares: vec4f,
#endif
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return fullscreen_triangle(index);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> Laid {
    let at = vec2i(position.xy);
#ifdef QUADS
    let splats = mix(textureLoad(first_colours, at, 0), textureLoad(second_colours, at, 0), layer.second_share);
    let depths = mix(textureLoad(first_depths, at, 0), textureLoad(second_depths, at, 0), layer.second_share);
    let octaves = depths.x / max(depths.y, 1e-7);
#else
    let words = textureLoad(rasterised, at, 0);
    let splats = unpack4x8unorm(words.x);
    let octaves = bitcast<f32>(words.y);
#endif
    if splats.a == 0.0 {
        discard;
    }
#ifdef AMONG_SOLIDS
    let solid = textureLoad(solid_depths, at, 0).g;
#else
    let solid = 0.0;
#endif
    // Over a plain background, blending goes on in sRGB, as it did in training. Over all else, it is in linear light.
    let is_plain = layer.background.a > 0.0 && solid == 0.0;
    let behind = select(0.0, 1.0 - splats.a, is_plain);
    let alpha = splats.a + behind;
    let shown = linear_from_srgb((splats.rgb + behind * layer.background.rgb) / alpha);
    let unexposed = behind * layer.linear_background.rgb;
    let found = displayed(max((shown - unexposed) * globals.exposure + unexposed, vec3f(0.0)), alpha);
    // What is mostly see-through hides nothing.
    let depth = select(solid, min(depth_from_octaves(octaves, layer.depth_unit), 1.0), splats.a >= 0.5);
#ifdef DIRECT
    return Laid(depth, found.colour);
#else
    return Laid(depth, found.colour, found.shares);
#endif
}
